/* Turns a file's bytes into UTF-8. */
#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "base/utf8.h"
#include "base/words.h"
#include "read/text/file.h"

enum { NAME_SIZE = 48 };

static bool starts_with(const cf_file *file, const char *mark, size_t length)
{
    return file->size >= length && memcmp(file->data, mark, length) == 0;
}

static cf_place place_of(const char *path, const char *begin, const char *at)
{
    cf_place place = {path, 1};
    for (; begin < at; begin++)
        place.line += *begin == '\n';
    return place;
}

/* The name of the file's 16-bit or 32-bit encoding, by its mark or its first character; or NULL. */
static const char *wide_encoding(const cf_file *file)
{
    const bool long_enough = file->size >= 4 && file->size % 2 == 0;
    const char *at = file->data;
    const bool is_wider = long_enough && file->size % 4 == 0 && at[1] == 0 && at[2] == 0;
    if (starts_with(file, "\xff\xfe\0\0", 4) || (is_wider && at[0] != 0 && at[3] == 0))
        return "UTF-32LE";
    if (starts_with(file, "\0\0\xfe\xff", 4) || (is_wider && at[0] == 0 && at[3] != 0))
        return "UTF-32BE";
    if (starts_with(file, "\xff\xfe", 2) || (long_enough && at[0] != 0 && at[1] == 0 && at[3] == 0))
        return "UTF-16LE";
    if (starts_with(file, "\xfe\xff", 2) || (long_enough && at[0] == 0 && at[1] != 0 && at[2] == 0))
        return "UTF-16BE";
    return NULL;
}

/* The first byte that is not UTF-8, or NULL. *wide says whether a multi-byte character is before
 * it. */
static const char *first_malformed(cf_file *file, bool *wide)
{
    file->data[file->size] = '\0';
    *wide = false;
    for (size_t at = 0; at < file->size;) {
        uint64_t word = UINT64_MAX;
        if (at + sizeof word <= file->size)
            memcpy(&word, file->data + at, sizeof word);
        const size_t length = (word & UINT64_C(0x8080808080808080)) == 0
                                  ? sizeof word
                                  : cf_utf8_length(file->data + at);
        if (length == 0)
            return file->data + at;
        *wide |= length > 1 && length < sizeof word;
        at += length;
    }
    return NULL;
}

/* Appends what the converter makes of the input. With none, that is what it still holds back: some
 * encodings keep a letter until they know that no accent follows. */
static bool run_converter(cf_pool *pool, iconv_t converter, char **in, size_t *in_left,
                          cf_file *file)
{
    for (;;) {
        char *out = file->data + file->size;
        size_t out_left = file->capacity - CF_FILE_SPARE - file->size;
        const bool ok = iconv(converter, in, in_left, &out, &out_left) != (size_t)-1;
        file->size = (size_t)(out - file->data);
        if (ok || errno != E2BIG)
            return ok;
        if (!CF_GROW(pool, file->data, file->capacity, 2 * file->capacity))
            return false;
    }
}

static bool convert(cf_pool *pool, cf_place place, const char *encoding, cf_file *file)
{
    cf_file converted = {.capacity = file->size + file->size / 4 + CF_FILE_SPARE};
    converted.data = CF_NEW(pool, char, converted.capacity);
    if (converted.data == NULL)
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return CF_REJECT(pool->log, place,
                         "this system cannot read the encoding '%s'; name another with --encoding",
                         encoding);
    char *in = file->data;
    size_t in_left = file->size;
    const bool ok = run_converter(pool, converter, &in, &in_left, &converted) &&
                    run_converter(pool, converter, NULL, NULL, &converted);
    iconv_close(converter);
    const char *fault =
        ok ? first_malformed(&converted, &(bool){false}) : converted.data + converted.size;
    if (fault != NULL)
        return CF_REJECT(pool->log, place_of(place.file, converted.data, fault),
                         "the text is neither UTF-8 nor %s; save it as UTF-8, or name its encoding "
                         "with --encoding",
                         encoding);
    cf_pool_release(pool, file->data);
    *file = converted;
    return true;
}

/* Whether the file is XML that declares an encoding other than Unicode or ASCII. */
static bool declares_encoding(cf_file *file, char name[NAME_SIZE])
{
    file->data[file->size] = '\0';
    const char *at = file->data + strspn(file->data, " \t\r\n");
    if (strncmp(at, "<?xml", 5) != 0)
        return false;
    const char *end = at + strcspn(at, ">");
    at = strstr(at, "encoding");
    if (at == NULL || at > end)
        return false;
    at += strlen("encoding");
    at += strspn(at, " \t\r\n=\"'");
    cf_format(name, NAME_SIZE, "%.*s", (int)strcspn(at, "\"'?>/ "), at);
    return *name != '\0' && !cf_starts_with_word(name, "UTF") &&
           cf_word_index("ascii|us-ascii", name) < 0;
}

static bool to_utf8(cf_pool *pool, cf_place place, const char *named, cf_file *file)
{
    const char *wide = wide_encoding(file);
    if (wide != NULL)
        return convert(pool, place, wide, file);
    if (memchr(file->data, '\0', file->size) != NULL)
        return named == NULL || convert(pool, place, named, file);
    char declared[NAME_SIZE];
    const bool follows_declaration = named == NULL && declares_encoding(file, declared);
    named = follows_declaration ? declared : named;
    bool partly_utf8;
    const char *malformed = first_malformed(file, &partly_utf8);
    if (malformed == NULL && partly_utf8 && follows_declaration)
        CF_TELL(pool->log, place, "the file declares %s, but is UTF-8 and is read as that", named);
    /* Encodings such as ISO-2022-JP use ASCII's bytes alone, with escapes. */
    if (malformed == NULL &&
        (partly_utf8 || named == NULL || memchr(file->data, '\x1b', file->size) == NULL))
        return true;
    if (named != NULL)
        return convert(pool, place, named, file);
    if (partly_utf8)
        return CF_REJECT(pool->log, place_of(place.file, file->data, malformed),
                         "the file starts as UTF-8 but this line is not; save it as UTF-8, or name "
                         "its encoding with --encoding");
    CF_TELL(pool->log, place, "not UTF-8, so read as Windows-1252; --encoding overrides that");
    return convert(pool, place, "WINDOWS-1252", file);
}

bool cf_decode(cf_pool *pool, cf_place place, const char *named, cf_file *file)
{
    if (!to_utf8(pool, place, named, file))
        return false;
    const char *zero = memchr(file->data, '\0', file->size);
    return zero == NULL || CF_REJECT(pool->log, place_of(place.file, file->data, zero),
                                     "the file holds a zero byte, so it is not text; export it as "
                                     "CSV from the program that made it");
}
