/* One row of a table, cut into cells. */
#ifndef CF_READ_TABLE_RECORD_H
#define CF_READ_TABLE_RECORD_H

#include "read/text/text.h"

typedef struct cf_record {
    char **cells;          /* unquoted and trimmed; empty ones at the end are left off */
    size_t count, written; /* the second counts those too */
    cf_place place;
    const char *fault;   /* why the record is malformed, or NULL */
    size_t width;        /* the table's, which the caller sets */
    size_t row_comments; /* those that look like rows */
    cf_place first_row_comment;
    bool swallows_row; /* a line inside a quoted cell has a row's separators */
    char *buffer;
    size_t cell_capacity, buffer_capacity;
} cf_record;

/* Cuts the next record off `text`, whose characters stay as they are. Empty records and comments
 * are passed over; `count` is 0 at the end. False when out of memory. */
bool cf_record_next(cf_record *record, cf_pool *pool, cf_text *text, char separator);

#endif
