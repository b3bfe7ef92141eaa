/* Which cell of a call record says what. */
#ifndef CF_READ_RECORDS_LAYOUT_H
#define CF_READ_RECORDS_LAYOUT_H

#include "read/table/binder.h"

/* Columns, of which some may be CF_NO_COLUMN. `time` completes a start that is only a date. */
typedef struct cf_record_layout {
    size_t from, to, start, time, end, duration;
    char separator;
} cf_record_layout;

/* Finds that from the file's first lines, and moves `text` on to its first record. */
bool cf_find_layout(cf_model *model, cf_pool *pool, cf_text *text, cf_record_layout *layout);

#endif
