#include "read/text/chunks.h"

#include <string.h>
#include <unistd.h>

#include "base/input_limits.h"

enum { READ_SIZE = 1 << 18 };

bool cf_chunks_open(cf_chunks *chunks, cf_pool *pool, const char *path)
{
    struct stat status;
    const int descriptor = cf_file_open(pool->log, path, &status);
    *chunks = (cf_chunks){.stream = {.pool = pool, .descriptor = descriptor},
                          .raw = CF_NEW(pool, unsigned char, CF_MAX_LINE_BYTES + READ_SIZE)};
    if (descriptor < 0 || chunks->raw == NULL)
        return false;
    chunks->identity = (cf_input){status.st_dev, status.st_ino};
    return cf_stream_begin(&chunks->stream, pool, path, descriptor);
}

static unsigned character_at(const cf_chunks *self, size_t at)
{
    return self->width == 1
               ? self->raw[at]
               : self->raw[at + self->low] | (unsigned)self->raw[at + 1 - self->low] << 8;
}

static bool look_at_start(cf_chunks *self)
{
    const unsigned char *raw = self->raw;
    const bool is_long = self->held >= 4,
               is_big =
                   is_long && ((raw[0] == 0xfe && raw[1] == 0xff) || (raw[0] == 0 && raw[2] == 0)),
               is_little =
                   is_long && ((raw[0] == 0xff && raw[1] == 0xfe) || (raw[1] == 0 && raw[3] == 0));
    self->width = is_big || is_little ? 2 : 1;
    self->low = is_big;
    return cf_check_not_binary(self->stream.pool->log, self->stream.path, (const char *)raw,
                               self->held);
}

/* The bytes up to the last line end, unless that is a CR which an LF may yet follow. */
static size_t whole_lines(const cf_chunks *self)
{
    const size_t end = self->held / self->width * self->width;
    for (size_t at = end; !self->is_at_end && at > 0; at -= self->width) {
        const unsigned last = character_at(self, at - self->width);
        if (last == '\n' || (last == '\r' && at < end && character_at(self, at) != '\r'))
            return at;
    }
    return self->is_at_end ? end : 0;
}

/* A zero, as a crash leaves in a log, spoils its line and no more. */
static void copy_lines(cf_chunks *self, size_t size)
{
    char *out = self->lines.data;
    if (self->width == 1)
        out = (char *)memcpy(out, self->raw, size) + size;
    for (size_t at = 0; self->width == 2 && at < size; at += 2) {
        const unsigned code = character_at(self, at), trailing = code < 0x80    ? 0
                                                                 : code < 0x800 ? 1
                                                                                : 2;
        *out++ = (char)((trailing == 0 ? 0 : trailing == 1 ? 0xc0 : 0xe0) | code >> 6 * trailing);
        for (unsigned i = trailing; i-- > 0;)
            *out++ = (char)(0x80 | (code >> 6 * i & 0x3f));
    }
    self->lines.size = (size_t)(out - self->lines.data);
    for (char *zero = self->lines.data; (zero = memchr(zero, 0, (size_t)(out - zero))) != NULL;)
        *zero = '?';
    memmove(self->raw, self->raw + size, self->held -= size);
}

bool cf_next_chunk(cf_chunks *chunks, cf_text *text)
{
    cf_pool *pool = chunks->stream.pool;
    size_t size = 0;
    while (size == 0 && !chunks->is_at_end) {
        size_t count;
        if (chunks->held > CF_MAX_LINE_BYTES)
            return CF_REJECT(pool->log, text->place,
                             "the line is longer than the limit of %d bytes", CF_MAX_LINE_BYTES);
        if (!cf_stream_read(&chunks->stream, chunks->raw + chunks->held, READ_SIZE, &count))
            return false;
        chunks->held += count;
        chunks->is_at_end = count < READ_SIZE;
        if (chunks->width == 0 && !look_at_start(chunks))
            return false;
        size = whole_lines(chunks);
    }
    if (!CF_GROW(pool, chunks->lines.data, chunks->lines.capacity, size + size / 2 + CF_FILE_SPARE))
        return false;
    copy_lines(chunks, size);
    *text = cf_lines_of(&chunks->lines, text->place);
    return true;
}

void cf_chunks_close(cf_chunks *chunks)
{
    const int descriptor = chunks->stream.descriptor;
    cf_stream_end(&chunks->stream);
    if (descriptor >= 0)
        close(descriptor);
}
