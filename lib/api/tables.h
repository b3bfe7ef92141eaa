/* A model's tables and rows as the caller names them. */
#ifndef CF_API_TABLES_H
#define CF_API_TABLES_H

#include "model/schema.h"

/* Starts a public call, and finds the table that it names. */
bool cf_begin_on_table(cf_model *model, const char *name, cf_table_id *table);

/* Finds a row that is about to be edited, by its id or else its number. NULL is the last row. */
bool cf_take_row(cf_model *model, cf_table_id table, const char *id, uint32_t *row);

/* The sizes of a model's tables, to which a call that fails part of the way goes back. */
typedef struct cf_extent {
    size_t rows[CF_TABLE_COUNT], ids[CF_TABLE_COUNT], columns[CF_TABLE_COUNT];
    size_t zones, warnings;
    bool has_demand_ids, links_are_built;
} cf_extent;

cf_extent cf_extent_of(const cf_model *model);
void cf_go_back(cf_model *model, const cf_extent *extent);

#endif
