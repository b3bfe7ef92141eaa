#include "model/table.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"

const char *cf_table_name(cf_table_id table)
{
    static const char *const NAMES[] = {
        "classes", "functions", "nodes",       "links", "turns",    "demands", "routes",
        "blocks",  "variables", "constraints", "terms", "failures", "products"};
    return NAMES[table];
}

const char *cf_table_noun(cf_table_id table)
{
    static const char *const NOUNS[] = {"class",  "function", "node",   "link",     "turn",
                                        "demand", "route",    "block",  "variable", "constraint",
                                        "term",   "failure",  "product"};
    return NOUNS[table];
}

static bool grow(cf_table *table, cf_pool *pool)
{
    const size_t capacity = table->capacity == 0 ? 64 : 2 * table->capacity;
    if (!cf_pool_resize(pool, &table->line, capacity, sizeof *table->line) ||
        !cf_pool_resize(pool, &table->from, capacity, sizeof *table->from) ||
        !cf_pool_resize(pool, &table->to, capacity, sizeof *table->to))
        return false;
    for (size_t c = 0; c < table->column_count; c++)
        if (!cf_pool_resize(pool, &table->columns[c].values, capacity, sizeof(double)))
            return false;
    table->capacity = capacity;
    return true;
}

bool cf_table_add_row(cf_table *table, cf_pool *pool, cf_place place, uint32_t from, uint32_t to)
{
    if (table->rows >= CF_MAX_ROWS)
        return CF_REJECT(pool->log, place, "a table may have at most %d rows", CF_MAX_ROWS);
    if (table->rows == table->capacity && !grow(table, pool))
        return false;
    const size_t row = table->rows++;
    if (table->file == NULL)
        table->file = place.file;
    table->line[row] = place.file == table->file ? place.line : 0;
    table->from[row] = from;
    table->to[row] = to;
    for (size_t c = 0; c < table->column_count; c++)
        table->columns[c].values[row] = NAN;
    return true;
}

static size_t find_column(const cf_table *table, const char *name)
{
    size_t index = 0;
    while (index < table->column_count &&
           (*table->columns[index].name != *name || strcmp(table->columns[index].name, name) != 0))
        index++;
    return index;
}

const cf_column *cf_table_find_column(const cf_table *table, const char *name)
{
    const size_t index = find_column(table, name);
    return index < table->column_count ? &table->columns[index] : NULL;
}

const double *cf_table_values(const cf_table *table, const char *name)
{
    const cf_column *column = cf_table_find_column(table, name);
    return column != NULL ? column->values : NULL;
}

bool cf_table_column(cf_table *table, cf_pool *pool, const char *name, size_t *index)
{
    *index = find_column(table, name);
    if (*index < table->column_count)
        return true;
    if (!CF_GROW(pool, table->columns, table->column_capacity, *index + 1))
        return false;
    double *values = cf_pool_filled(pool, table->capacity, NAN);
    const char *own_name = cf_pool_text(pool, name);
    if (values == NULL || own_name == NULL)
        return false;
    table->columns[table->column_count++] = (cf_column){.name = own_name, .values = values};
    return true;
}

bool cf_table_set(cf_table *table, cf_pool *pool, size_t row, const char *name, double value)
{
    size_t index = find_column(table, name);
    if (index == table->column_count && !cf_table_column(table, pool, name, &index))
        return false;
    table->columns[index].values[row] = value;
    return true;
}

bool cf_table_overlay(cf_table *copy, cf_pool *pool, const char *name, double *values)
{
    const size_t index = find_column(copy, name);
    cf_column *columns = CF_NEW(pool, cf_column, copy->column_count + 1);
    if (columns == NULL || values == NULL)
        return false;
    for (size_t c = 0; c < copy->column_count; c++)
        columns[c] = copy->columns[c];
    columns[index].name = name;
    columns[index].values = values;
    copy->columns = columns;
    copy->column_count += index == copy->column_count;
    return true;
}

void cf_table_drop_column(cf_table *table, cf_pool *pool, size_t index)
{
    cf_column *column = &table->columns[index];
    cf_pool_release(pool, column->values);
    memmove(column, column + 1, (--table->column_count - index) * sizeof *column);
}

void cf_table_release(const cf_table *table, cf_pool *pool)
{
    for (size_t c = 0; c < table->column_count; c++)
        cf_pool_release(pool, table->columns[c].values);
    cf_pool_release(pool, table->line);
    cf_pool_release(pool, table->from);
    cf_pool_release(pool, table->to);
}
