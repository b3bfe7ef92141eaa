/* The columns of a native table other than its keys: what each is, and reading its cells. */
#ifndef CF_READ_TABLE_FIELDS_H
#define CF_READ_TABLE_FIELDS_H

#include "read/table/sheet.h"

enum { CF_MAX_KEYS = 3 };

/* Start with the members up to `fields`. */
typedef struct cf_cells {
    cf_model *model;
    cf_table_id table;
    cf_sheet *sheet;
    const char *const *keys; /* CF_MAX_KEYS names or NULLs, of the columns that the caller reads */
    size_t direction;        /* another such column, or CF_NO_COLUMN */
    bool empty_is_no_trips;
    struct cf_field *fields;
    size_t field_count, blank_trips;
    cf_place first_blank;
    bool has_odd_zone;
} cf_cells;

bool cf_cells_bind(cf_cells *cells);

/* Fills in the table's last row from the sheet's present one. */
bool cf_cells_read(cf_cells *cells);

/* Records what became of each column, and says what was assumed. */
bool cf_cells_finish(const cf_cells *cells);

#endif
