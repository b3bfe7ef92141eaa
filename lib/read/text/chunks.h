/* A file of any size, some whole lines at a time. It may be gzipped, or UTF-16. Other bytes are
 * passed on as they are, so the text need not be UTF-8. */
#ifndef CF_READ_TEXT_CHUNKS_H
#define CF_READ_TEXT_CHUNKS_H

#include "read/text/file.h"
#include "read/text/stream.h"
#include "read/text/text.h"

typedef struct cf_chunks {
    cf_stream stream;
    cf_input identity;
    unsigned char *raw; /* what has been read and not yet given out */
    size_t held, width; /* the second is the bytes of a character, or 0 until that is known */
    size_t low;         /* which of those is the least significant */
    bool is_at_end;
    cf_file lines;
} cf_chunks;

/* Call cf_chunks_close() even after a failure. */
bool cf_chunks_open(cf_chunks *chunks, cf_pool *pool, const char *path);

/* Sets the range of `text`, which is empty at the end. The caller counts its lines. */
bool cf_next_chunk(cf_chunks *chunks, cf_text *text);

void cf_chunks_close(cf_chunks *chunks);

#endif
