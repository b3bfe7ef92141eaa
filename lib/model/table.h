/* A model's tables: rows with an id, up to two references to other rows, and named numbers. */
#ifndef CF_MODEL_TABLE_H
#define CF_MODEL_TABLE_H

#include "base/names.h"

/* In the order in which they can be filled: a table refers only to those before it. */
typedef enum cf_table_id {
    CF_CLASSES,
    CF_FUNCTIONS,
    CF_NODES,   /* from: the home tandem */
    CF_LINKS,   /* from, to: nodes */
    CF_TURNS,   /* from, to: links */
    CF_DEMANDS, /* from, to: nodes */
    CF_ROUTES,  /* from: the demand */
    CF_BLOCKS,
    CF_VARIABLES, /* from: the block */
    CF_CONSTRAINTS,
    CF_TERMS, /* from: the constraint; to: the variable, or in a network the link */
    CF_FAILURES,
    CF_PRODUCTS, /* from, to: variables */
    CF_TABLE_COUNT
} cf_table_id;

#define CF_TABLE_NAMES                                                                             \
    "classes|functions|nodes|links|turns|demands|routes|blocks|variables|constraints|terms|"       \
    "failures|products"

typedef struct cf_column {
    const char *name;
    double *values;    /* NaN where the cell is empty */
    bool is_text;      /* the values then number the model's texts; see model/text_cells.h */
    const char *fault; /* why it was set aside, or NULL; see model/column_use.h */
} cf_column;

typedef struct cf_table {
    size_t rows, capacity;
    cf_names ids; /* empty without an id column, and for demands until cf_model_name_demands() */
    const char *file;
    uint32_t *line;      /* 0 for a row that no file gave */
    uint32_t *from, *to; /* CF_NONE where there is no reference */
    cf_column *columns;
    size_t column_count, column_capacity;
} cf_table;

const char *cf_table_name(cf_table_id table);

/* What one row is called, such as "link". */
const char *cf_table_noun(cf_table_id table);

/* Adds a row with empty cells. */
bool cf_table_add_row(cf_table *table, cf_pool *pool, cf_place place, uint32_t from, uint32_t to);

/* Copies a row's line, references and cells over another's. The ids are left to the caller. */
static inline void cf_table_copy_row(cf_table *table, size_t target, size_t source)
{
    table->line[target] = table->line[source];
    table->from[target] = table->from[source];
    table->to[target] = table->to[source];
    for (size_t c = 0; c < table->column_count; c++)
        table->columns[c].values[target] = table->columns[c].values[source];
}

/* Routes, terms, products and turns have no ids, and go by their numbers. */
static inline bool cf_table_has_ids(cf_table_id table)
{
    return table != CF_ROUTES && table != CF_TERMS && table != CF_TURNS && table != CF_PRODUCTS;
}

const cf_column *cf_table_find_column(const cf_table *table, const char *name);

/* A column's cells, or NULL if there is no such column. */
const double *cf_table_values(const cf_table *table, const char *name);

/* Finds or adds a column. */
bool cf_table_column(cf_table *table, cf_pool *pool, const char *name, size_t *index);

bool cf_table_set(cf_table *table, cf_pool *pool, size_t row, const char *name, double value);

/* For a copy of a table: makes `values` its column `name`, and leaves the original as it is. */
bool cf_table_overlay(cf_table *copy, cf_pool *pool, const char *name, double *values);

static inline cf_place cf_table_place(const cf_table *table, size_t row)
{
    return table->line[row] == 0 ? CF_NOWHERE : (cf_place){table->file, table->line[row]};
}

void cf_table_drop_column(cf_table *table, cf_pool *pool, size_t index);

/* Frees the cells of a table that is not needed again. */
void cf_table_release(const cf_table *table, cf_pool *pool);

#endif
