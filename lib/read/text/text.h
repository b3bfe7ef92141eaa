/* Every reader takes its file through here: one place for gzip, limits, encodings and line ends. */
#ifndef CF_READ_TEXT_H
#define CF_READ_TEXT_H

#include "model/model.h"
#include "read/text/file.h"

/* Lines of valid UTF-8 without NULs, each ending in '\n'. A NUL follows the whole file. */
typedef struct cf_text {
    char *begin, *end;
    cf_place place; /* of the line at `begin` */
} cf_text;

/* Makes a file's content such lines, in place. It must have no NUL. */
cf_text cf_lines_of(cf_file *file, cf_place first);

bool cf_text_load(cf_model *model, cf_pool *pool, const char *path, cf_text *text);

/* The same for a file that the model is made from, which results will then never overwrite. */
bool cf_text_load_input(cf_model *model, cf_pool *pool, const char *path, cf_text *text);

/* The same for the content of the model's own file, which the caller has given. */
bool cf_text_copy_input(cf_model *model, cf_pool *pool, const char *content, cf_text *text);

/* The same where the file may be HDF5. Then *text has only its place, and *image has its content,
 * or no data if HDF5 can open it by its path. */
bool cf_load_text_or_hdf5(cf_model *model, cf_pool *pool, const char *path, cf_text *text,
                          bool *is_hdf5, cf_bytes *image);

/* Refuses another program's format by name; with `is_table`, any XML too. Loading an input does the
 * first. */
bool cf_check_text_kind(cf_log *log, const cf_text *text, bool is_table);

/* Cuts the first line off `text`, and terminates it in place. NULL at the end. */
char *cf_text_next_line(cf_text *text, cf_place *place);

#endif
