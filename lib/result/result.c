#include "result/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/column_use.h"
#include "model/forecast.h"
#include "model/hierarchy.h"
#include "model/hours.h"
#include "model/schema.h"

void cf_result_attach(cf_result *result, cf_model *model)
{
    result->model = model;
    model->references++;
    result->next = model->results;
    if (result->next != NULL)
        result->next->link = &result->next;
    result->link = &model->results;
    model->results = result;
}

/* What the model states of the links, where their table gives it a use. */
static bool note_links(cf_result *result)
{
    cf_provenance *noted = &result->provenance;
    noted->rows = cf_result_rows(result, "links");
    return noted->is_unpacked || ((cf_result_column(result, "links", "load") == NULL ||
                                   cf_note_capacities(noted, &result->view)) &&
                                  (cf_result_column(result, "links", "minutes") == NULL ||
                                   cf_note_minute_prices(noted, &result->view)));
}

cf_code cf_result_produce(cf_model *model, cf_result **result,
                          bool (*work)(cf_result *result, const void *argument),
                          const void *argument)
{
    if (result != NULL)
        *result = NULL;
    if (!cf_model_begin(model))
        return CF_ERROR_INPUT;
    if (result == NULL)
        return cf_model_outcome(model,
                                CF_REJECT(model->log, CF_NOWHERE, "the argument 'result' is NULL"));
    if (model->half_read)
        return cf_model_outcome(
            model, CF_REJECT(model->log, cf_model_place(model),
                             "the file was not read to its end, so the model cannot be used"));
    cf_result *made = calloc(1, sizeof *made);
    if (made == NULL)
        return cf_model_outcome(model, CF_NO_MEMORY(model->log));
    cf_result_attach(made, model);
    made->pool.log = model->log;
    cf_result_set_status(made, CF_STATUS_DONE);
    made->provenance.pool = &made->pool;
    model->log->keeper = (cf_keeper){cf_note_warning, &made->provenance};
    const bool ok =
        cf_note_given(&made->provenance, model) && work(made, argument) && note_links(made);
    model->log->keeper = (cf_keeper){0};
    if (ok && !made->pool.failed) {
        *result = made;
        return CF_OK;
    }
    const cf_code code = cf_model_outcome(model, false);
    cf_result_free(made);
    return code;
}

void cf_result_free(cf_result *result)
{
    if (result == NULL)
        return;
    cf_pool_clear(&result->view.pool);
    cf_pool_clear(&result->pool);
    *result->link = result->next;
    if (result->next != NULL)
        result->next->link = result->link;
    cf_model_free(result->model);
    free(result);
}

bool cf_result_view_model(cf_result *result)
{
    return cf_settings_check(result->model) && cf_check_set_aside_columns(result->model) &&
           cf_expand_hierarchy(result->model, &result->view) && cf_expand_hours(&result->view) &&
           cf_apply_forecast(&result->view);
}

bool cf_result_name_demands(cf_result *result)
{
    cf_model *view = &result->view;
    if (!view->demands_are_made)
        return cf_model_name_demands(result->model);
    /* The model may have grown since the run, or been replaced by a copy. */
    view->tables[CF_NODES].ids = result->model->tables[CF_NODES].ids;
    view->pool.log = result->model->log;
    view->pool.failed = false;
    return cf_model_name_demands(view);
}

const cf_names *cf_result_ids(const cf_result *result, cf_table_id table)
{
    const bool built = (table == CF_LINKS && result->view.links_are_built) ||
                       (table == CF_DEMANDS && result->view.demands_are_made);
    return &(built ? &result->view : result->model)->tables[table].ids;
}

const cf_names *cf_field_names(const cf_result *result, const cf_field *field)
{
    return field->names != NULL ? field->names : cf_result_ids(result, field->ids);
}

static size_t entry_index(const cf_result *result, const char *key)
{
    size_t index = 0;
    while (index < result->entry_count && strcmp(result->entries[index].key, key) != 0)
        index++;
    return index;
}

static void put(cf_result *result, cf_entry entry)
{
    const size_t index = entry_index(result, entry.key);
    if (index == CF_MAX_ENTRIES)
        return;
    result->entries[index] = entry;
    result->entry_count += index == result->entry_count;
}

const char *cf_status_name(cf_status status)
{
    static const char *const NAMES[] = {"optimal", "stationary",  "feasible", "infeasible",
                                        "limit",   "interrupted", "done"};
    return NAMES[status];
}

void cf_result_set_status(cf_result *result, cf_status status)
{
    result->status = status;
    put(result, (cf_entry){"status", cf_status_name(status), NAN, false});
}

void cf_result_put_number(cf_result *result, const char *key, double number)
{
    put(result, (cf_entry){key, NULL, number, false});
}

void cf_result_put_count(cf_result *result, const char *key, size_t count)
{
    put(result, (cf_entry){key, NULL, (double)count, true});
}

void cf_result_put_text(cf_result *result, const char *key, const char *text)
{
    put(result, (cf_entry){key, cf_pool_text(&result->pool, text), NAN, false});
}

cf_result_table *cf_result_add_table(cf_result *result, const char *name, size_t rows)
{
    cf_result_table *table = &result->tables[result->table_count++];
    *table = (cf_result_table){.name = name, .rows = rows};
    return table;
}

const cf_names *cf_result_copy_names(cf_result *result, const cf_names *names)
{
    cf_names *copy = CF_NEW(&result->pool, cf_names, 1);
    for (size_t i = 0; !result->pool.failed && i < names->count; i++)
        (void)cf_names_add(copy, &result->pool, cf_names_get(names, i));
    return result->pool.failed ? NULL : copy;
}

cf_result_table *cf_result_add_named_rows(cf_result *result, const char *name, const cf_names *ids)
{
    cf_result_table *table = cf_result_add_table(result, name, ids->count);
    cf_result_add_field(table,
                        (cf_field){.name = "id", .names = cf_result_copy_names(result, ids)});
    return table;
}

const cf_result_table *cf_result_find_table(const cf_result *result, const char *name)
{
    for (size_t i = 0; result != NULL && name != NULL && i < result->table_count; i++)
        if (strcmp(result->tables[i].name, name) == 0)
            return &result->tables[i];
    return NULL;
}

static size_t field_index(const cf_result_table *table, const char *name)
{
    size_t index = 0;
    while (index < table->field_count && strcmp(table->fields[index].name, name) != 0)
        index++;
    return index;
}

void cf_result_add_field(cf_result_table *table, cf_field field)
{
    const size_t index = field_index(table, field.name);
    if (index == CF_MAX_RESULT_COLUMNS)
        return;
    table->fields[index] = field;
    table->field_count += index == table->field_count;
}

double *cf_result_new_column(cf_result *result, cf_result_table *table, const char *name)
{
    double *numbers = CF_NEW(&result->pool, double, table->rows);
    cf_result_add_field(table, (cf_field){.name = name, .numbers = numbers});
    return numbers;
}

double *cf_result_new_class_column(cf_result *result, cf_result_table *table, const char *name,
                                   size_t class)
{
    const char *heading =
        cf_pool_join(&result->pool, name, ":", cf_model_id(result->model, CF_CLASSES, class));
    return heading == NULL ? NULL : cf_result_new_column(result, table, heading);
}

void cf_result_copy_column(cf_result *result, cf_result_table *table, const char *name,
                           const double *values)
{
    cf_result_add_field(table, (cf_field){.name = name,
                                          .numbers = cf_pool_copy(&result->pool, values,
                                                                  table->rows, sizeof(double))});
}

cf_result_table *cf_result_add_rows(cf_result *result, cf_table_id table)
{
    const cf_table *rows = &result->view.tables[table];
    cf_result_table *added = cf_result_add_table(result, cf_table_name(table), rows->rows);
    cf_result_add_field(added, (cf_field){.name = "id", .ids = table});
    if (table != CF_LINKS && table != CF_DEMANDS)
        return added;
    cf_result_add_field(added, (cf_field){.name = "from",
                                          .ids = CF_NODES,
                                          .index = cf_pool_copy(&result->pool, rows->from,
                                                                rows->rows, sizeof(uint32_t))});
    cf_result_add_field(added, (cf_field){.name = "to",
                                          .ids = CF_NODES,
                                          .index = cf_pool_copy(&result->pool, rows->to, rows->rows,
                                                                sizeof(uint32_t))});
    return added;
}

cf_result_table *cf_add_listed_routes(cf_result *result)
{
    const cf_model *model = &result->view;
    cf_pool *pool = &result->pool;
    const size_t count = model->tables[CF_ROUTES].rows;
    cf_result_table *routes = cf_result_add_table(result, "routes", count);
    cf_result_add_field(routes,
                        (cf_field){.name = "demand",
                                   .ids = CF_DEMANDS,
                                   .index = cf_pool_copy(pool, model->tables[CF_ROUTES].from, count,
                                                         sizeof(uint32_t))});
    cf_result_add_field(
        routes,
        (cf_field){.name = "links",
                   .ids = CF_LINKS,
                   .first = cf_pool_copy(pool, model->first_link, count + 1, sizeof(size_t)),
                   .index = cf_pool_copy(pool, model->route_links, model->first_link[count],
                                         sizeof(uint32_t))});
    return routes;
}

cf_status cf_result_status(const cf_result *result)
{
    return result == NULL ? CF_STATUS_INFEASIBLE : result->status;
}

static const cf_entry *find_entry(const cf_result *result, const char *key)
{
    if (result == NULL || key == NULL)
        return NULL;
    const size_t index = entry_index(result, key);
    return index < result->entry_count ? &result->entries[index] : NULL;
}

double cf_result_number(const cf_result *result, const char *key)
{
    const cf_entry *entry = find_entry(result, key);
    return entry == NULL ? NAN : entry->number;
}

const char *cf_result_text(const cf_result *result, const char *key)
{
    const cf_entry *entry = find_entry(result, key);
    return entry == NULL ? NULL : entry->text;
}

size_t cf_result_rows(const cf_result *result, const char *table)
{
    const cf_result_table *found = cf_result_find_table(result, table);
    return found == NULL ? 0 : found->rows;
}

const cf_field *cf_result_find_field(const cf_result *result, const char *table, const char *column)
{
    const cf_result_table *found = cf_result_find_table(result, table);
    if (found == NULL || column == NULL)
        return NULL;
    const size_t index = field_index(found, column);
    return index < found->field_count ? &found->fields[index] : NULL;
}

const double *cf_result_column(const cf_result *result, const char *table, const char *column)
{
    const cf_field *field = cf_result_find_field(result, table, column);
    return field == NULL ? NULL : field->numbers;
}

static const char *join_ids(cf_result *result, const cf_field *field, size_t row)
{
    size_t length = 0;
    for (size_t at = field->first[row]; at < field->first[row + 1]; at++) {
        const char *id = cf_names_get(cf_result_ids(result, field->ids), field->index[at]);
        if (!CF_GROW(&result->pool, result->label, result->label_capacity, length + strlen(id) + 2))
            return NULL;
        if (length > 0)
            result->label[length++] = '|';
        length = (size_t)(stpcpy(result->label + length, id) - result->label);
    }
    return length > 0 ? result->label : "";
}

const char *cf_result_cell_text(cf_result *result, const char *table, const char *column,
                                size_t row)
{
    const cf_field *field = cf_result_find_field(result, table, column);
    if (field == NULL || field->numbers != NULL || row >= cf_result_rows(result, table))
        return NULL;
    if (field->ids == CF_DEMANDS && !cf_result_name_demands(result))
        return NULL;
    if (field->first != NULL)
        return join_ids(result, field, row);
    return cf_names_get(cf_field_names(result, field), cf_field_row(field, row));
}
