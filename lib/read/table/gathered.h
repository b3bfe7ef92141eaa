/* A table that a reader gathers from a file of another form, a cell at a time and with columns in
 * any order. It is then opened as a sheet, and so takes the same path as any other. */
#ifndef CF_READ_TABLE_GATHERED_H
#define CF_READ_TABLE_GATHERED_H

#include "read/table/record.h"

/* Start with the pool. */
typedef struct cf_gathered {
    cf_pool *pool;
    /* By heading: where in `text` the value for rows that give none is, or SIZE_MAX. */
    CF_MAP(size_t) columns;
    struct cf_gathered_row {
        cf_place place;
        size_t first_cell;
    } * rows;
    struct cf_gathered_cell {
        uint32_t column;
        size_t text;
    } * cells;
    size_t row_count, row_capacity, cell_count, cell_capacity;
    cf_bytes text;
} cf_gathered;

bool cf_gather_row(cf_gathered *table, cf_place place);

/* Gives the last row a cell. It may have one under each heading. */
bool cf_gather_cell(cf_gathered *table, cf_place place, const char *heading, const char *text);
bool cf_gather_default(cf_gathered *table, cf_place place, const char *heading, const char *text);

/* The text that a row itself has under a heading, or NULL. It lasts until the next cell. */
const char *cf_gathered_text(const cf_gathered *table, size_t row, const char *heading);

/* Replaces such a text. A failure shows in the pool. */
void cf_change_gathered(cf_gathered *table, size_t row, const char *heading, const char *text);

/* Makes the record that row, or past the last an empty one. */
bool cf_gathered_record(const cf_gathered *table, size_t row, cf_record *record);

#endif
