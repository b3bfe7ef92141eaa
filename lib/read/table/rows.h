/* The tables whose rows need no more than their keys: all but nodes, links and demands. */
#ifndef CF_READ_TABLE_ROWS_H
#define CF_READ_TABLE_ROWS_H

#include "read/table/binder.h"

/* The column by which such a table's header is known. */
const char *cf_first_key(cf_table_id table);

bool cf_read_rows(cf_binder *table);

#endif
