/* A file that appears whole or not at all: it is written as NAME.partN, then renamed. Such a draft
 * is locked while its run lives, so one that is not was left by a run that was killed. */
#ifndef CF_WRITE_OUTPUT_H
#define CF_WRITE_OUTPUT_H

#include "model/model.h"

enum { CF_OUTPUT_BUFFER = 1 << 16 };

typedef struct cf_output {
    cf_log *log;
    const char *path;
    char *draft; /* the temporary file, while it exists */
    int descriptor, lock;
    int error; /* the errno of the first failed write; cf_output_close() reports it */
    char *buffer;
    size_t used;
} cf_output;

/* Whether `path` is a file that the model was read from, or else `also`, which may be NULL. */
bool cf_is_input(const cf_model *model, const cf_input *also, const char *path);

/* Removes the drafts that killed runs left of `path`, and of the files "first|second|..." beside
 * it, which may be NULL. */
void cf_clear_drafts(const cf_model *model, const cf_input *also, const char *path,
                     const char *others);

/* Refuses a path that is one of those inputs. cf_output_discard() must follow, whatever else.
 */
bool cf_output_open(cf_output *out, const cf_model *model, const cf_input *also, cf_pool *pool,
                    const char *path);
bool cf_output_close(cf_output *out);
bool cf_output_publish(cf_output *out);

/* Removes the temporary file, unless it has been published. */
void cf_output_discard(cf_output *out);

void cf_output_flush(cf_output *out);

static inline void cf_put_char(cf_output *out, char c)
{
    if (out->used == CF_OUTPUT_BUFFER)
        cf_output_flush(out);
    out->buffer[out->used++] = c;
}

void cf_put_bytes(cf_output *out, const void *bytes, size_t size);
void cf_put_text(cf_output *out, const char *text);

/* Writes nothing for NaN. */
void cf_put_number(cf_output *out, double value);

/* A CSV cell of ids joined by '|', quoted and guarded so that it reads back as it is. */
void cf_put_ids(cf_output *out, const cf_names *names, const uint32_t *index, size_t count);

#endif
