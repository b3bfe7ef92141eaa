#include "read/text/stream.h"

#include <errno.h>
#include <unistd.h>

#include "base/input_limits.h"

enum { PACKED_SIZE = 1 << 16, GZIP_ONLY = 16, GZIP_FIRST_BYTE = 0x1f, GZIP_SECOND_BYTE = 0x8b };

#define REJECT(stream, ...)                                                                        \
    CF_REJECT((stream)->pool->log, ((cf_place){(stream)->path, 0}), __VA_ARGS__)

/* Adds to the *count bytes at `data` until there are `size`, or the file ends. */
static bool take(cf_stream *stream, unsigned char *data, size_t size, size_t *count)
{
    while (*count < size) {
        const ssize_t more = read(stream->descriptor, data + *count, size - *count);
        if (more == 0)
            break;
        if (more < 0 && errno == EINTR)
            continue;
        if (more < 0)
            return cf_log_errno(stream->pool->log, errno == EISDIR ? CF_ERROR_INPUT : CF_ERROR_IO,
                                "read", stream->path);
        *count += (size_t)more;
        stream->taken += (size_t)more;
    }
    return true;
}

static void *allocate(void *pool, uInt count, uInt size)
{
    return cf_pool_alloc(pool, count, size);
}

static void release(void *pool, void *items)
{
    cf_pool_release(pool, items);
}

static bool explain(const cf_stream *stream, int code)
{
    if (code == Z_MEM_ERROR)
        return CF_NO_MEMORY(stream->pool->log);
    return REJECT(stream, "the gzipped file is damaged: %s",
                  stream->zlib.msg != NULL ? stream->zlib.msg : zError(code));
}

bool cf_stream_begin(cf_stream *stream, cf_pool *pool, const char *path, int descriptor)
{
    *stream = (cf_stream){.pool = pool,
                          .path = path,
                          .descriptor = descriptor,
                          .zlib = {.zalloc = allocate, .zfree = release, .opaque = pool}};
    size_t count = 0;
    if (!take(stream, stream->mark, sizeof stream->mark, &count))
        return false;
    stream->zlib.next_in = stream->mark;
    stream->zlib.avail_in = (uInt)count;
    if (stream->mark[0] != GZIP_FIRST_BYTE || stream->mark[1] != GZIP_SECOND_BYTE)
        return true;
    stream->packed = CF_NEW(pool, unsigned char, PACKED_SIZE);
    if (stream->packed == NULL)
        return false;
    const int code = inflateInit2(&stream->zlib, GZIP_ONLY + MAX_WBITS);
    stream->is_gzip = code == Z_OK;
    return stream->is_gzip || explain(stream, code);
}

/* Leaves zlib without input only at the end of the file. */
static bool refill(cf_stream *stream)
{
    size_t count = 0;
    if (stream->zlib.avail_in > 0)
        return true;
    if (!take(stream, stream->packed, PACKED_SIZE, &count))
        return false;
    stream->zlib.next_in = stream->packed;
    stream->zlib.avail_in = (uInt)count;
    /* Empty members unpack to nothing, so the limit on what is unpacked would never stop them. */
    return stream->taken <= CF_MAX_FILE_BYTES ||
           REJECT(stream, "the file is larger than the limit of %d bytes", CF_MAX_FILE_BYTES);
}

/* Passes over the zeros with which some writers fill a block, and starts the next member. */
static bool seek_member(cf_stream *stream)
{
    z_stream *zlib = &stream->zlib;
    for (; zlib->avail_in > 0 && *zlib->next_in == 0; zlib->avail_in--)
        zlib->next_in++;
    if (zlib->avail_in == 0)
        return true;
    stream->in_member = *zlib->next_in == GZIP_FIRST_BYTE && inflateReset(zlib) == Z_OK;
    return stream->in_member ||
           REJECT(stream, "the gzipped file is damaged: something else follows its end");
}

static bool unpack(cf_stream *stream)
{
    z_stream *zlib = &stream->zlib;
    while (zlib->avail_out > 0) {
        if (!refill(stream))
            return false;
        if (zlib->avail_in == 0)
            return !stream->in_member || REJECT(stream, "the gzipped file is cut short");
        if (!stream->in_member) {
            if (!seek_member(stream))
                return false;
            continue;
        }
        const int code = inflate(zlib, Z_NO_FLUSH);
        if (code != Z_OK && code != Z_STREAM_END)
            return explain(stream, code);
        stream->in_member = code == Z_OK;
    }
    return true;
}

bool cf_stream_read(cf_stream *stream, unsigned char *data, uint32_t size, size_t *count)
{
    z_stream *zlib = &stream->zlib;
    if (!stream->is_gzip) {
        for (*count = 0; *count < size && zlib->avail_in > 0; zlib->avail_in--)
            data[(*count)++] = *zlib->next_in++;
        return take(stream, data, size, count);
    }
    zlib->next_out = data;
    zlib->avail_out = size;
    const bool ok = unpack(stream);
    *count = size - zlib->avail_out;
    return ok;
}

void cf_stream_end(cf_stream *stream)
{
    if (stream->is_gzip)
        inflateEnd(&stream->zlib);
    cf_pool_release(stream->pool, stream->packed);
    *stream = (cf_stream){0};
}
