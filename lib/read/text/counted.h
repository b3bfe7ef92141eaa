/* A section of REPETITA's files: a line such as NODES 12, a line of headings, and that many rows of
 * words between blanks. */
#ifndef CF_READ_TEXT_COUNTED_H
#define CF_READ_TEXT_COUNTED_H

#include "read/text/text.h"

enum { CF_MAX_COUNTED_COLUMNS = 16 };

/* Start with the log and the text, which is cut into words in place. */
typedef struct cf_counted {
    cf_log *log;
    cf_text rest;
    const char *title;
    size_t count, rows, width; /* `rows` have been read */
    const char *headings[CF_MAX_COUNTED_COLUMNS], *cells[CF_MAX_COUNTED_COLUMNS];
    cf_place place; /* of the last line */
} cf_counted;

bool cf_starts_counted(const cf_text *text, const char *title);

/* The headings must start with "first second ...". */
bool cf_open_counted(cf_counted *in, const char *title, const char *headings);

/* Moves to the next row. False at the section's end, and after an error. */
bool cf_next_counted(cf_counted *in);

/* Fails if anything follows the section, or after an error. */
bool cf_end_counted(cf_counted *in);

#endif
