#include "read/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/input_limits.h"
#include "base/words.h"
#include "read/text/binary.h"
#include "read/text/stream.h"

enum { READ_SIZE = 1 << 18, ORDINARY_SIZE = 1 << 26, ROOM = READ_SIZE + CF_FILE_SPARE };

/* The mark may follow a block that is the user's, of 512 bytes times a power of two. */
enum { HDF5_MARK_SIZE = 8, FIRST_HDF5_BLOCK = 512, LAST_HDF5_BLOCK = 8192 };

static bool starts_as_hdf5(const char *bytes, size_t size)
{
    for (size_t at = 0; at <= LAST_HDF5_BLOCK && at + HDF5_MARK_SIZE <= size;
         at = at > 0 ? 2 * at : FIRST_HDF5_BLOCK)
        if (memcmp(bytes + at, "\211HDF\r\n\032\n", HDF5_MARK_SIZE) == 0)
            return true;
    return false;
}

bool cf_is_hdf5_file(const char *path, struct stat *status)
{
    char bytes[LAST_HDF5_BLOCK + HDF5_MARK_SIZE];
    return starts_as_hdf5(bytes, cf_read_start(path, status, bytes, sizeof bytes));
}

/* Counts lines as they arrive, so that input past a limit is refused before it fills memory. */
typedef struct line_watch {
    size_t line_bytes;
    cf_place place;
    bool has_any_length;
} line_watch;

/* JSON and XML are often written as one line. */
static bool is_free_of_lines(const char *start, size_t size)
{
    size_t at = 0;
    while (at < size && strchr(" \t\r\n\xef\xbb\xbf\xfe\xff", start[at]) != NULL)
        at++;
    return at < size && (start[at] == '{' || (at + 1 < size && start[at] == '<' &&
                                              strchr("?g", start[at + 1]) != NULL));
}

static bool watch_lines(line_watch *watch, const char *at, size_t count, cf_log *log)
{
    if (watch->line_bytes == 0 && watch->place.line == 1)
        watch->has_any_length = is_free_of_lines(at, count);
    const int line_end = memchr(at, '\n', count) != NULL ? '\n' : '\r';
    for (const char *end = at + count;;) {
        const char *found = memchr(at, line_end, (size_t)(end - at));
        watch->line_bytes += (size_t)((found == NULL ? end : found + 1) - at);
        if (watch->line_bytes > CF_MAX_LINE_BYTES && !watch->has_any_length)
            return CF_REJECT(log, watch->place, "the line is longer than the limit of %d bytes",
                             CF_MAX_LINE_BYTES);
        if (found == NULL)
            return true;
        at = found + 1;
        watch->line_bytes = 0;
        if (watch->place.line++ > CF_MAX_ROWS)
            return CF_REJECT(log, watch->place, "the file is longer than the limit of %d lines",
                             CF_MAX_ROWS);
    }
}

static bool reject_size(cf_log *log, const char *path, bool unpacked)
{
    return CF_REJECT(log, ((cf_place){path, 0}), "the file%s is larger than the limit of %d bytes",
                     unpacked ? ", unpacked," : "", CF_MAX_FILE_BYTES);
}

static bool check_kind(cf_log *log, const char *path, const char *kind)
{
    if (kind == NULL)
        return true;
    const bool is_packed = cf_starts_with_word(kind, "gzip") || cf_starts_with_word(kind, "compr");
    return CF_REJECT(log, ((cf_place){path, 0}), "%s is %s", is_packed ? "the file" : "this", kind);
}

bool cf_check_not_binary(cf_log *log, const char *path, const char *start, size_t size)
{
    return check_kind(log, path, cf_binary_kind(path, start, size));
}

/* Reads to the end, and gives the size in *total. What lies beyond `keep` bytes is only checked. */
static bool read_through(cf_stream *stream, size_t keep, cf_file *file, size_t *total)
{
    cf_pool *pool = stream->pool;
    line_watch watch = {.place = {stream->path, 1}};
    file->size = *total = 0;
    for (size_t count = READ_SIZE; count == READ_SIZE;) {
        if (!CF_GROW(pool, file->data, file->capacity, file->size + ROOM))
            return false;
        char *fresh = file->data + file->size;
        if (!cf_stream_read(stream, (unsigned char *)fresh, READ_SIZE, &count))
            return false;
        file->is_binary |= file->may_be_hdf5 && *total == 0 && starts_as_hdf5(fresh, count);
        if ((!file->is_binary && *total == 0 &&
             !cf_check_not_binary(pool->log, stream->path, fresh, count)) ||
            (!file->is_binary && !watch_lines(&watch, fresh, count, pool->log)))
            return false;
        *total += count;
        if (*total > CF_MAX_FILE_BYTES)
            return reject_size(pool->log, stream->path, stream->is_gzip);
        if (*total <= keep)
            file->size = *total;
    }
    return true;
}

static bool read_once(cf_pool *pool, const char *path, int descriptor, bool may_return,
                      cf_file *file, size_t *total)
{
    cf_stream stream;
    const bool ok =
        cf_stream_begin(&stream, pool, path, descriptor) &&
        read_through(&stream, stream.is_gzip && may_return ? ORDINARY_SIZE - ROOM : SIZE_MAX, file,
                     total);
    cf_stream_end(&stream);
    return ok;
}

/* An ordinary file gets its room at once; a larger one must first show that it keeps the limits.
 * A small gzipped file can unpack to any size, so past the ordinary it is checked to its end
 * without being kept, and then read again. */
static bool read_all(cf_pool *pool, const char *path, int descriptor, const struct stat *status,
                     cf_file *file)
{
    size_t total = 0;
    if (status->st_size > CF_MAX_FILE_BYTES)
        return (file->is_binary || check_kind(pool->log, path, cf_binary_kind_of_file(path))) &&
               reject_size(pool->log, path, false);
    if ((status->st_size < ORDINARY_SIZE &&
         !CF_GROW(pool, file->data, file->capacity, (size_t)status->st_size + ROOM)) ||
        !read_once(pool, path, descriptor, S_ISREG(status->st_mode), file, &total))
        return false;
    if (total == file->size)
        return true;
    if (lseek(descriptor, 0, SEEK_SET) != 0)
        return cf_log_errno(pool->log, CF_ERROR_IO, "read", path);
    return CF_GROW(pool, file->data, file->capacity, total + ROOM) &&
           read_once(pool, path, descriptor, false, file, &total);
}

static bool reject_unopened(cf_log *log, const char *path)
{
    const int cause = errno;
    const char *slash = strrchr(path, '/');
    char folder[PATH_MAX] = ".", stand_in[CF_STAND_IN_SIZE];
    if (slash != NULL)
        cf_format(folder, sizeof folder, "%.*s", (int)(slash + 1 - path), path);
    if (cause == ENOENT &&
        cf_find_stand_in(folder, slash != NULL ? slash + 1 : path, false, stand_in))
        return CF_REJECT(log, ((cf_place){path, 0}), "cannot open it: it is not there, and %s",
                         stand_in);
    errno = cause;
    return cf_log_errno(log, cause == ENOENT || cause == ENOTDIR ? CF_ERROR_INPUT : CF_ERROR_IO,
                        "open", path);
}

int cf_file_open(cf_log *log, const char *path, struct stat *status)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        (void)reject_unopened(log, path);
    } else if (fstat(descriptor, status) != 0) {
        (void)cf_log_errno(log, CF_ERROR_IO, "read", path);
        close(descriptor);
        return -1;
    }
    return descriptor;
}

bool cf_file_load(cf_pool *pool, const char *path, cf_file *file, struct stat *status)
{
    *file = (cf_file){.is_binary = file->is_binary, .may_be_hdf5 = file->may_be_hdf5};
    const int descriptor = cf_file_open(pool->log, path, status);
    if (descriptor < 0)
        return false;
    const bool ok = read_all(pool, path, descriptor, status, file);
    close(descriptor);
    return ok;
}

bool cf_file_copy(cf_pool *pool, const char *path, const char *content, cf_file *file)
{
    *file = (cf_file){.size = strlen(content)};
    if (file->size > CF_MAX_FILE_BYTES)
        return reject_size(pool->log, path, false);
    if (!watch_lines(&(line_watch){.place = {path, 1}}, content, file->size, pool->log) ||
        !CF_GROW(pool, file->data, file->capacity, file->size + CF_FILE_SPARE))
        return false;
    memcpy(file->data, content, file->size);
    return true;
}

static bool has_gzip_suffix(const char *path)
{
    const size_t length = strlen(path);
    return length > strlen(CF_GZIP_SUFFIX) &&
           cf_same_word(path + length - strlen(CF_GZIP_SUFFIX), CF_GZIP_SUFFIX);
}

const char *cf_file_choose(cf_log *log, const char *plain, const char *gzipped)
{
    if (plain != NULL && gzipped != NULL)
        CF_WARN(log, ((cf_place){plain, 0}),
                "this file is read, and not %s beside it; remove one of the two", gzipped);
    return plain != NULL ? plain : gzipped;
}

static const char *if_there(const char *path)
{
    return access(path, F_OK) == 0 ? path : NULL;
}

const char *cf_file_find(cf_pool *pool, const char *path)
{
    char *other = cf_pool_join(pool, path, CF_GZIP_SUFFIX, "");
    if (other == NULL)
        return NULL;
    if (!has_gzip_suffix(path))
        return cf_file_choose(pool->log, if_there(path), if_there(other));
    other[strlen(path) - strlen(CF_GZIP_SUFFIX)] = '\0';
    return cf_file_choose(pool->log, if_there(other), if_there(path));
}

const char *cf_file_named(cf_pool *pool, const char *path)
{
    if (path == NULL || (has_gzip_suffix(path) && if_there(path) != NULL))
        return path;
    const char *found = cf_file_find(pool, path);
    return found != NULL || pool->failed ? found : path;
}
