/* The public functions that list the tables of a model or a result, and read whole columns. */
#include <math.h>
#include <string.h>

#include "api/tables.h"
#include "base/words.h"
#include "result/result.h"

static cf_pool *begin_lending(cf_model *model)
{
    cf_pool_clear(&model->lent);
    model->lent = (cf_pool){.log = model->log};
    return &model->lent;
}

static bool lend_names(cf_pool *pool, const cf_names *names, cf_values *values)
{
    const char **texts = CF_NEW(pool, const char *, names->count);
    for (size_t i = 0; texts != NULL && i < names->count; i++)
        texts[i] = cf_names_get(names, i);
    values->texts = texts;
    values->text_count = names->count;
    return texts != NULL;
}

static bool lend_lists(cf_pool *pool, const cf_field *field, size_t rows, cf_values *values)
{
    size_t size = rows;
    for (size_t at = 0; rows > 0 && at < field->first[rows]; at++)
        size += strlen(cf_names_get(field->names, field->index[at])) + 1;
    const char **texts = CF_NEW(pool, const char *, rows);
    char *end = CF_NEW(pool, char, size);
    for (size_t row = 0; !pool->failed && row < rows; row++, end++) {
        texts[row] = end;
        for (size_t at = field->first[row]; at < field->first[row + 1]; at++)
            end = stpcpy(stpcpy(end, at > field->first[row] ? "|" : ""),
                         cf_names_get(field->names, field->index[at]));
    }
    values->texts = texts;
    values->text_count = rows;
    return !pool->failed;
}

/* The field must have its `names`. */
static bool lend_field(cf_pool *pool, const cf_field *field, size_t rows, cf_values *values)
{
    if (field->first != NULL)
        return lend_lists(pool, field, rows, values);
    int32_t *index = CF_NEW(pool, int32_t, rows);
    for (size_t row = 0; index != NULL && row < rows; row++)
        index[row] = cf_field_row(field, row) == CF_NONE ? -1 : (int32_t)cf_field_row(field, row);
    values->index = index;
    return index != NULL && lend_names(pool, field->names, values);
}

static bool lend_key(cf_model *model, cf_table_id id, size_t key, cf_values *values)
{
    const cf_table *table = &model->tables[id];
    const cf_table_id target = cf_key_of(model, id, key).target;
    const uint32_t *const index[CF_KEY_COUNT] = {NULL, table->from, table->to, model->route_links};
    const cf_field field = {.names = &model->tables[target].ids,
                            .index = index[key],
                            .first = key == CF_KEY_LIST ? model->first_link : NULL};
    return (target != CF_DEMANDS || cf_model_name_demands(model)) &&
           lend_field(begin_lending(model), &field, table->rows, values);
}

static bool lend_column(cf_model *model, const cf_column *column, size_t rows, cf_values *values)
{
    if (!column->is_text) {
        values->numbers = column->values;
        return true;
    }
    int32_t *index = CF_NEW(begin_lending(model), int32_t, rows);
    for (size_t row = 0; index != NULL && row < rows; row++)
        index[row] = isnan(column->values[row]) ? -1 : (int32_t)column->values[row];
    values->index = index;
    return index != NULL && lend_names(&model->lent, &model->texts, values);
}

static bool lend_settings(cf_model *model, bool keys, cf_values *values)
{
    const char **texts = CF_NEW(begin_lending(model), const char *, model->setting_count);
    for (size_t i = 0; texts != NULL && i < model->setting_count; i++)
        texts[i] = keys ? model->settings[i].key : model->settings[i].value;
    values->texts = texts;
    values->text_count = model->setting_count;
    return texts != NULL;
}

static bool lend_zones(cf_model *model, bool ids, cf_values *values)
{
    const cf_field nodes = {.names = &model->tables[CF_NODES].ids, .index = model->zone_nodes};
    return ids ? lend_names(begin_lending(model), &model->zone_ids, values)
               : lend_field(begin_lending(model), &nodes, model->zone_ids.count, values);
}

/* The tables that can only be read. */
static const struct listing {
    const char *name, *columns[2];
    bool (*lend)(cf_model *model, bool is_first_column, cf_values *values);
} LISTINGS[] = {{"settings", {"key", "value"}, lend_settings},
                {"zones", {"id", "node"}, lend_zones}};

static const struct listing *listing_of(const char *table)
{
    for (size_t i = 0; table != NULL && i < CF_COUNT(LISTINGS); i++)
        if (cf_same_word(table, LISTINGS[i].name))
            return &LISTINGS[i];
    return NULL;
}

size_t cf_model_rows(const cf_model *model, const char *table)
{
    if (model == NULL || table == NULL)
        return 0;
    const int id = cf_word_index(CF_TABLE_NAMES, table);
    return id >= 0                           ? model->tables[id].rows
           : cf_same_word(table, "settings") ? model->setting_count
           : cf_same_word(table, "zones")    ? model->zone_ids.count
                                             : 0;
}

const char *cf_model_column_name(const cf_model *model, const char *table, size_t number)
{
    if (model == NULL || table == NULL)
        return NULL;
    const struct listing *listing = listing_of(table);
    if (listing != NULL)
        return number < CF_COUNT(listing->columns) ? listing->columns[number] : NULL;
    const int id = cf_word_index(CF_TABLE_NAMES, table);
    if (id < 0)
        return NULL;
    for (size_t key = 0; key < CF_KEY_COUNT; key++) {
        const char *name = cf_key_of(model, (cf_table_id)id, key).name;
        if (name != NULL && number-- == 0)
            return name;
    }
    return number < model->tables[id].column_count ? model->tables[id].columns[number].name : NULL;
}

static bool read_model(cf_model *model, const char *table, const char *name, cf_values *values)
{
    cf_table_id id;
    if (!cf_model_begin(model) || !cf_model_has_argument(model, name, "column") ||
        !cf_model_has_argument(model, values, "values"))
        return false;
    *values = (cf_values){.name = name};
    const struct listing *listing = listing_of(table);
    if (listing != NULL)
        return cf_same_word(name, listing->columns[0]) || cf_same_word(name, listing->columns[1])
                   ? listing->lend(model, cf_same_word(name, listing->columns[0]), values)
                   : CF_REJECT(model->log, CF_NOWHERE, "%s have no column '%s'", listing->name,
                               name);
    if (!cf_begin_on_table(model, table, &id))
        return false;
    for (size_t key = 0; key < CF_KEY_COUNT; key++)
        if (cf_key_of(model, id, key).name != NULL &&
            strcmp(cf_key_of(model, id, key).name, name) == 0)
            return lend_key(model, id, key, values);
    const cf_column *column = cf_table_find_column(&model->tables[id], name);
    return column != NULL ? lend_column(model, column, model->tables[id].rows, values)
                          : CF_REJECT(model->log, CF_NOWHERE, "the model's %s have no column '%s'",
                                      table, name);
}

cf_code cf_model_values(cf_model *model, const char *table, const char *column, cf_values *values)
{
    return cf_model_outcome(model, read_model(model, table, column, values));
}

const char *cf_result_key(const cf_result *result, size_t number)
{
    return result != NULL && number < result->entry_count ? result->entries[number].key : NULL;
}

const char *cf_result_table_name(const cf_result *result, size_t number)
{
    return result != NULL && number < result->table_count ? result->tables[number].name : NULL;
}

const char *cf_result_column_name(const cf_result *result, const char *table, size_t number)
{
    const cf_result_table *found = cf_result_find_table(result, table);
    return found != NULL && number < found->field_count ? found->fields[number].name : NULL;
}

static bool read_result(cf_result *result, const char *table, const char *name, cf_values *values)
{
    cf_model *model = result->model;
    if (!cf_model_begin(model) || !cf_model_has_argument(model, table, "table") ||
        !cf_model_has_argument(model, name, "column") ||
        !cf_model_has_argument(model, values, "values"))
        return false;
    const cf_field *found = cf_result_find_field(result, table, name);
    if (found == NULL)
        return CF_REJECT(model->log, CF_NOWHERE, "the result has no table '%s' with a column '%s'",
                         table, name);
    *values = (cf_values){.name = found->name, .numbers = found->numbers};
    if (found->numbers != NULL)
        return true;
    cf_field field = *found;
    field.names = cf_field_names(result, found);
    return (field.ids != CF_DEMANDS || cf_result_name_demands(result)) &&
           lend_field(begin_lending(model), &field, cf_result_rows(result, table), values);
}

cf_code cf_result_values(cf_result *result, const char *table, const char *column,
                         cf_values *values)
{
    return result == NULL
               ? CF_ERROR_INPUT
               : cf_model_outcome(result->model, read_result(result, table, column, values));
}
