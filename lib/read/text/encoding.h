/* Turns a file's bytes into UTF-8. */
#ifndef CF_READ_TEXT_ENCODING_H
#define CF_READ_TEXT_ENCODING_H

#include "read/text/file.h"

/* Leaves valid UTF-8 without NULs. `named` is the user's encoding for files that are not Unicode,
 * or NULL. */
bool cf_decode(cf_pool *pool, cf_place place, const char *named, cf_file *file);

#endif
