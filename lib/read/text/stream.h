/* The bytes of an open file, unpacked on the way if it is gzipped. */
#ifndef CF_READ_TEXT_STREAM_H
#define CF_READ_TEXT_STREAM_H

#include <zlib.h>

#include "base/pool.h"

typedef struct cf_stream {
    cf_pool *pool;
    const char *path;
    int descriptor;
    bool is_gzip, in_member;
    size_t taken; /* from the descriptor */
    unsigned char mark[2], *packed;
    z_stream zlib; /* its input is what has been taken and not yet used, even in a plain file */
} cf_stream;

/* Starts at the descriptor's offset. Call cf_stream_end() even after a failure. */
bool cf_stream_begin(cf_stream *stream, cf_pool *pool, const char *path, int descriptor);

/* *count is less than `size` only at the end, by when a gzipped file has passed its checks. */
bool cf_stream_read(cf_stream *stream, unsigned char *data, uint32_t size, size_t *count);

void cf_stream_end(cf_stream *stream);

#endif
