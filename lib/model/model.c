#include "model/model.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/utf8.h"
#include "base/words.h"

void cf_model_forget_built(cf_model *model)
{
    if (model->built != NULL)
        cf_pool_clear(&model->built->pool);
    cf_pool_release(&model->pool, model->built);
    model->built = NULL;
}

void cf_model_free(cf_model *model)
{
    if (model == NULL || --model->references > 0)
        return;
    while (model->plugin_count > 0)
        dlclose(model->plugins[--model->plugin_count]);
    cf_model_forget_built(model);
    cf_pool_clear(&model->lent);
    cf_pool_clear(&model->pool);
    cf_model_free(model->successor);
    free(model);
}

bool cf_model_begin(cf_model *model)
{
    if (model == NULL)
        return false;
    cf_log_reset(model->log);
    model->pool.failed = false;
    return true;
}

static void keep_warning(void *owner, const char *warning)
{
    cf_model *model = owner;
    (void)cf_names_enter(&model->warnings, &model->pool, warning);
}

void cf_model_keep_warnings(cf_model *model)
{
    model->log->keeper = (cf_keeper){keep_warning, model};
}

bool cf_model_kept_warnings(cf_model *model)
{
    model->log->keeper = (cf_keeper){0};
    return !model->pool.failed;
}

bool cf_model_has_argument(cf_model *model, const void *argument, const char *name)
{
    return argument != NULL || CF_REJECT(model->log, CF_NOWHERE, "the argument '%s' is NULL", name);
}

cf_code cf_model_outcome(const cf_model *model, bool succeeded)
{
    if (succeeded)
        return CF_OK;
    return model != NULL && model->log->code != CF_OK ? model->log->code : CF_ERROR_INPUT;
}

/* A class's id goes into lists, headings of columns and names of matrices. */
static bool check_class_id(cf_model *model, cf_place place, const char *id)
{
    const cf_names *classes = &model->tables[CF_CLASSES].ids;
    if (classes->count == CF_MAX_CLASSES)
        return CF_REJECT(model->log, place, "a model may have at most %d classes", CF_MAX_CLASSES);
    if (strpbrk(id, "|=#/,;\"\t\n") != NULL || cf_same_word(id, "none"))
        return CF_REJECT(model->log, place,
                         "'%s' cannot be a class's id, which is not 'none' and holds none of "
                         "| = # / , ; \"; rename it",
                         id);
    for (size_t i = 0; i < classes->count; i++)
        if (strcmp(cf_names_get(classes, i), id) != 0 &&
            cf_same_heading(cf_names_get(classes, i), id))
            return CF_REJECT(
                model->log, place,
                "the classes '%s' and '%s' would be alike in the heading of a column; rename one",
                cf_names_get(classes, i), id);
    return true;
}

static bool check_id(cf_model *model, cf_table_id table, cf_place place, const char *id)
{
    cf_log *log = model->log;
    const char *noun = cf_table_noun(table);
    const size_t length = id == NULL ? 0 : strlen(id);
    if (length == 0)
        return CF_REJECT(log, place, "a %s id is empty", noun);
    if (length > CF_MAX_ID_BYTES)
        return CF_REJECT(log, place, "the %s id '%.40s...' is longer than the limit of %d bytes",
                         noun, id, CF_MAX_ID_BYTES);
    for (const char *at = id; *at != '\0'; at += cf_utf8_length(at))
        if (cf_utf8_length(at) == 0)
            return CF_REJECT(log, place, "the %s id '%s' is not UTF-8", noun, id);
    /* These could not be read back from a file. */
    char copy[CF_MAX_ID_BYTES + 1];
    memcpy(copy, id, length + 1);
    if (strlen(cf_trim(copy)) != length || strchr(id, '\r') != NULL)
        return CF_REJECT(log, place,
                         "the %s id '%s' has a space at one end or a carriage return; remove it",
                         noun, id);
    if (table == CF_LINKS && strchr(id, '|') != NULL)
        return CF_REJECT(log, place,
                         "the link id '%s' holds '|', which joins the links of a route; rename it",
                         id);
    return table != CF_CLASSES || check_class_id(model, place, id);
}

static bool add_named_row(cf_model *model, cf_table *rows, cf_place place, const char *id,
                          uint32_t from, uint32_t to)
{
    if (!cf_table_add_row(rows, &model->pool, place, from, to))
        return false;
    if (cf_names_add(&rows->ids, &model->pool, id))
        return true;
    rows->rows--;
    return false;
}

/* Most ids are a few letters and digits, which need no closer look. */
static bool is_plain(const char *id)
{
    size_t length = 0;
    while (id != NULL && cf_is_in_name(id[length]))
        length++;
    return length > 0 && length <= CF_MAX_ID_BYTES && id[length] == '\0';
}

bool cf_model_add(cf_model *model, cf_table_id table, cf_place place, const char *id, uint32_t from,
                  uint32_t to)
{
    cf_table *rows = &model->tables[table];
    if (!((table > CF_FUNCTIONS && is_plain(id)) || check_id(model, table, place, id)) ||
        (table == CF_DEMANDS && !cf_model_name_demands(model)))
        return false;
    const uint32_t earlier = cf_names_find(&rows->ids, id);
    if (earlier != CF_NONE) {
        char where[40] = "";
        if (rows->line[earlier] > 0)
            cf_format(where, sizeof where, " (first on line %u)", rows->line[earlier]);
        return CF_REJECT(model->log, place, "the %s id '%s' is repeated%s; give each %s its own id",
                         cf_table_noun(table), id, where, cf_table_noun(table));
    }
    model->has_demand_ids |= table == CF_DEMANDS;
    return add_named_row(model, rows, place, id, from, to);
}

bool cf_model_add_numbered(cf_model *model, cf_table_id table, cf_place place, uint32_t from,
                           uint32_t to)
{
    char id[CF_NUMBER_SIZE];
    cf_print_whole(id, model->tables[table].rows + 1);
    model->has_demand_ids |= table == CF_DEMANDS;
    return add_named_row(model, &model->tables[table], place, id, from, to);
}

bool cf_model_find(cf_model *model, cf_table_id table, cf_place place, const char *id,
                   uint32_t *row)
{
    return (table != CF_DEMANDS || cf_model_name_demands(model)) &&
           cf_model_find_named(model, table, place, id, row);
}

static __attribute__((noinline)) bool reject_unknown(const cf_model *model, cf_table_id table,
                                                     cf_place place, const char *id)
{
    const cf_names *ids = &model->tables[table].ids;
    if (id == NULL || *id == '\0')
        return CF_REJECT(model->log, place, "a %s id is empty", cf_table_noun(table));
    cf_suggestion suggestion = {.typed = id};
    for (size_t i = 0; i < ids->count; i++)
        if (cf_same_word(id, cf_names_get(ids, i)))
            cf_suggest(&suggestion, cf_names_get(ids, i));
    return CF_REJECT(model->log, place, "the model has no %s '%.100s'%s", cf_table_noun(table), id,
                     suggestion.hint[0] != '\0' ? suggestion.hint : "; correct the id, or add it");
}

bool cf_model_find_named(const cf_model *model, cf_table_id table, cf_place place, const char *id,
                         uint32_t *row)
{
    *row = id != NULL ? cf_names_find(&model->tables[table].ids, id) : CF_NONE;
    return *row != CF_NONE || reject_unknown(model, table, place, id);
}

bool cf_model_node(cf_model *model, cf_place place, const char *id, uint32_t *node)
{
    const cf_table *nodes = &model->tables[CF_NODES];
    *node = id == NULL ? CF_NONE : cf_names_find(&nodes->ids, id);
    if (*node != CF_NONE)
        return true;
    *node = (uint32_t)nodes->rows;
    return cf_model_add(model, CF_NODES, place, id, CF_NONE, CF_NONE);
}

bool cf_model_put(cf_model *model, cf_table_id table, const char *column, double value)
{
    cf_table *rows = &model->tables[table];
    return cf_table_set(rows, &model->pool, rows->rows - 1, column, value);
}

bool cf_model_start_route(cf_model *model, cf_place place, uint32_t demand)
{
    cf_table *routes = &model->tables[CF_ROUTES];
    const size_t route = routes->rows;
    if (!CF_GROW(&model->pool, model->first_link, model->first_link_capacity, route + 2) ||
        !cf_table_add_row(routes, &model->pool, place, demand, CF_NONE))
        return false;
    model->first_link[0] = 0;
    model->first_link[route + 1] = model->first_link[route];
    return true;
}

bool cf_model_extend_route(cf_model *model, cf_place place, uint32_t link)
{
    size_t *end = &model->first_link[model->tables[CF_ROUTES].rows];
    if (*end - end[-1] >= CF_MAX_ROUTE_LINKS)
        return CF_REJECT(model->log, place, "the route is longer than the limit of %d links",
                         CF_MAX_ROUTE_LINKS);
    if (!CF_GROW(&model->pool, model->route_links, model->route_links_capacity, *end + 1))
        return false;
    model->route_links[(*end)++] = link;
    return true;
}

bool cf_model_name_demands(cf_model *model)
{
    cf_table *demands = &model->tables[CF_DEMANDS];
    if (demands->ids.count == demands->rows)
        return true;
    /* How often each id has been wanted, so that many repeats of a pair take linear time. */
    uint32_t *repeats = CF_NEW(&model->pool, uint32_t, demands->rows);
    bool ok = repeats != NULL;
    for (size_t k = demands->ids.count; ok && k < demands->rows; k++) {
        char id[2 * CF_MAX_ID_BYTES + CF_NUMBER_SIZE + 2];
        char *end = stpcpy(id, cf_model_id(model, CF_NODES, demands->from[k]));
        end = stpcpy(stpcpy(end, "-"), cf_model_id(model, CF_NODES, demands->to[k]));
        const uint32_t first = cf_names_find(&demands->ids, id);
        while (first != CF_NONE && cf_names_find(&demands->ids, id) != CF_NONE) {
            *end = '#';
            cf_print_whole(end + 1, ++repeats[first] + 1);
        }
        ok = cf_names_add(&demands->ids, &model->pool, id);
    }
    cf_pool_release(&model->pool, repeats);
    return ok;
}

const char *cf_model_label(const cf_model *model, cf_table_id table, size_t row,
                           char label[CF_LABEL_SIZE])
{
    const cf_table *rows = &model->tables[table];
    if (row < rows->ids.count)
        cf_format(label, CF_LABEL_SIZE, "%s '%.150s'", cf_table_noun(table),
                  cf_model_id(model, table, row));
    else if (table == CF_DEMANDS)
        cf_format(label, CF_LABEL_SIZE, "demand '%.70s-%.70s'",
                  cf_model_id(model, CF_NODES, rows->from[row]),
                  cf_model_id(model, CF_NODES, rows->to[row]));
    else if (table == CF_TURNS)
        cf_format(label, CF_LABEL_SIZE, "the turn from '%.70s' to '%.70s'",
                  cf_model_id(model, CF_LINKS, rows->from[row]),
                  cf_model_id(model, CF_LINKS, rows->to[row]));
    else
        cf_format(label, CF_LABEL_SIZE, "%s %zu", cf_table_noun(table), row + 1);
    return label;
}
