/* The public function that removes rows. All is checked, and all memory found, before any goes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/tables.h"
#include "model/hierarchy.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "result/result.h"

typedef struct remover {
    cf_model *model;
    cf_pool pool;
    cf_table_id table;
    /* By row, its new number or CF_NONE; NULL for a table that keeps all its rows. */
    uint32_t *places[CF_TABLE_COUNT];
} remover;

static bool goes(const remover *self, cf_table_id table, size_t row)
{
    return row != CF_NONE && self->places[table] != NULL && self->places[table][row] == CF_NONE;
}

static bool mark(remover *self, cf_table_id table, size_t row)
{
    if (self->places[table] == NULL)
        self->places[table] = CF_NEW(&self->pool, uint32_t, self->model->tables[table].rows);
    if (self->places[table] != NULL)
        self->places[table][row] = CF_NONE;
    return self->places[table] != NULL;
}

static bool refuse(const remover *self, size_t removed, cf_table_id table, size_t row,
                   const char *advice)
{
    char label[CF_LABEL_SIZE], other[CF_LABEL_SIZE];
    return CF_REJECT(self->model->log, CF_NOWHERE, "%s cannot be removed, since %s needs it; %s",
                     cf_model_label(self->model, self->table, removed, label),
                     cf_model_label(self->model, table, row, other), advice);
}

/* The references that a row has under one of its keys. */
static uint32_t *references(const cf_model *model, cf_table_id table, size_t key, size_t row,
                            size_t *count)
{
    *count = key == CF_KEY_LIST ? model->first_link[row + 1] - model->first_link[row] : 1;
    return key == CF_KEY_LIST   ? &model->route_links[model->first_link[row]]
           : key == CF_KEY_FROM ? &model->tables[table].from[row]
                                : &model->tables[table].to[row];
}

/* Routes, turns, terms and products go with what they name; any other row holds on to it. */
static bool follow_key(remover *self, cf_table_id table, size_t key)
{
    const cf_model *model = self->model;
    const cf_key form = cf_key_of(model, table, key);
    if (form.name == NULL || form.target != self->table)
        return true;
    /* Without its last listed turn, a node would allow them all. */
    const bool is_strict = table == CF_TURNS && cf_setting_number(model, "unlisted_turns") != 0;
    for (size_t row = 0, count; row < model->tables[table].rows; row++) {
        const uint32_t *named = references(model, table, key, row, &count);
        for (size_t i = 0; i < count && !goes(self, table, row); i++) {
            if (!goes(self, self->table, named[i]))
                continue;
            if (cf_table_has_ids(table) || is_strict)
                return refuse(self, named[i], table, row,
                              is_strict ? "with unlisted_turns = ban, remove that turn first, or "
                                          "close the link with allowed = none"
                                        : "remove or change that first");
            if (!mark(self, table, row))
                return false;
        }
    }
    return true;
}

/* Refuses a row that a column of text names. An empty cell names `fallback`, if that is given. */
static bool follow_texts(const remover *self, cf_table_id table, const char *column,
                         const char *fallback)
{
    const cf_model *model = self->model;
    const double *cells = cf_text_cells(model, table, column);
    for (size_t removed = 0;
         (cells != NULL || fallback != NULL) && removed < model->tables[self->table].rows;
         removed++)
        for (size_t row = 0; goes(self, self->table, removed) && row < model->tables[table].rows;
             row++) {
            const char *text = cf_text_at(model, cells, row),
                       *id = cf_model_id(model, self->table, removed);
            text = text != NULL ? text : fallback;
            if (text != NULL &&
                (table == CF_TURNS && self->table == CF_NODES ? strcmp(text, id) == 0
                                                              : cf_word_index(text, id) >= 0))
                return refuse(self, removed, table, row, "remove or change that first");
        }
    return true;
}

static bool follow_names(const remover *self)
{
    const cf_model *model = self->model;
    const cf_setting *function = cf_setting_find(model, "function");
    function = function != NULL ? function : cf_setting_find(model, "cost");
    switch (self->table) {
    case CF_CLASSES:
        return follow_texts(self, CF_DEMANDS, "class", cf_model_id(model, CF_CLASSES, 0)) &&
               follow_texts(self, CF_LINKS, "allowed", NULL) &&
               follow_texts(self, CF_TURNS, "allowed", NULL);
    case CF_FUNCTIONS:
        return follow_texts(self, cf_costed_table(model), "function",
                            function != NULL ? function->value : NULL);
    case CF_NODES:
        return follow_texts(self, CF_TURNS, "node", NULL) &&
               follow_texts(self, CF_FAILURES, "nodes", NULL);
    case CF_LINKS:
        return follow_texts(self, CF_FAILURES, "links", NULL);
    default:
        return true;
    }
}

static bool is_emptied(const remover *self, cf_table_id table)
{
    size_t row = 0;
    while (row < self->model->tables[table].rows && goes(self, table, row))
        row++;
    return row > 0 && row == self->model->tables[table].rows;
}

static bool plan(remover *self, const char *const *ids, size_t count)
{
    cf_model *model = self->model;
    if (self->table == CF_LINKS && cf_builds_links(model))
        return CF_REJECT(model->log, CF_NOWHERE,
                         "these links are built from the nodes, so none can be removed; write the "
                         "model with write_built, and change that one");
    for (size_t i = 0; i < count; i++) {
        uint32_t row;
        if (!cf_take_row(model, self->table, ids[i], &row) || !mark(self, self->table, row))
            return false;
    }
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        for (size_t key = CF_KEY_FROM; key < CF_KEY_COUNT; key++)
            if (!follow_key(self, table, key))
                return false;
    if (self->table != CF_ROUTES && is_emptied(self, CF_ROUTES) && !is_emptied(self, CF_DEMANDS))
        return CF_REJECT(model->log, CF_NOWHERE,
                         "no listed route would be left, and the demands would get routes of the "
                         "library's choice; if that is meant, remove the routes first");
    return follow_names(self);
}

/* Results name rows by number, so they are handed to a copy of the model as it is now. */
static bool retire_results(remover *self)
{
    cf_model *model = self->model;
    if (model->results == NULL)
        return true;
    const size_t size = cf_model_pack(model, NULL, 0);
    void *bytes = cf_pool_alloc(&self->pool, size, 1);
    cf_model *copy = bytes != NULL ? calloc(1, sizeof *copy) : NULL;
    if (copy == NULL)
        return CF_NO_MEMORY(model->log);
    copy->pool.log = copy->log = model->log;
    copy->references = 1;
    copy->costs = cf_pool_copy(&copy->pool, model->costs, model->cost_count, sizeof(cf_cost *));
    copy->cost_count = model->cost_count;
    const bool ok = copy->costs != NULL &&
                    cf_model_unpack(copy, bytes, cf_model_pack(model, bytes, size), NULL) == CF_OK;
    if (ok) {
        copy->successor = model;
        model->references++;
    }
    while (ok && model->results != NULL) {
        cf_result *result = model->results;
        model->results = result->next;
        model->references--;
        cf_result_attach(result, copy);
    }
    cf_model_free(copy);
    return ok;
}

/* A link whose other direction goes is then a reverse with no first. */
static bool free_reverses(const remover *self)
{
    cf_model *model = self->model;
    const cf_table *links = &model->tables[CF_LINKS];
    const double *cells = cf_text_cells(model, CF_LINKS, "reverse_of");
    /* The first pass only makes the texts, so that the second cannot fail. */
    for (int pass = 0; self->table == CF_LINKS && cells != NULL && pass < 2; pass++)
        for (size_t link = 0; link < links->rows; link++) {
            const char *first = cf_text_at(model, cells, link),
                       *id = cf_model_id(model, CF_LINKS, link);
            if (first != NULL && goes(self, CF_LINKS, cf_names_find(&links->ids, first)) &&
                !(pass == 0 ? cf_text_number(model, CF_NOWHERE, id, &(double){0})
                            : cf_set_text(model, CF_LINKS, link, "reverse_of", id)))
                return false;
        }
    return true;
}

static void drop_class_tolls(const remover *self)
{
    cf_model *model = self->model;
    cf_table *links = &model->tables[CF_LINKS];
    for (size_t class = 0; class < model->tables[CF_CLASSES].rows; class ++)
        for (size_t c = links->column_count; goes(self, CF_CLASSES, class) && c-- > 0;) {
            cf_column *column = &links->columns[c];
            if (cf_starts_with_word(column->name, CF_TOLL_PREFIX) &&
                cf_same_heading(column->name + strlen(CF_TOLL_PREFIX),
                                cf_model_id(model, CF_CLASSES, class)))
                memmove(column, column + 1, (--links->column_count - c) * sizeof *column);
        }
}

static void renumber_zones(const remover *self, uint32_t *zone_places)
{
    cf_model *model = self->model;
    size_t kept = 0;
    for (size_t zone = 0; self->table == CF_NODES && zone < model->zone_ids.count; zone++) {
        zone_places[zone] = self->places[CF_NODES][model->zone_nodes[zone]];
        if (zone_places[zone] != CF_NONE)
            model->zone_nodes[kept++] = zone_places[zone];
    }
    cf_names_keep(&model->zone_ids, model->zone_ids.count, zone_places);
}

static void close_up_routes(const remover *self)
{
    cf_model *model = self->model;
    const uint32_t *places = self->places[CF_ROUTES];
    for (size_t route = 0, begin = 0; places != NULL && route < model->tables[CF_ROUTES].rows;
         route++) {
        const size_t length = model->first_link[route + 1] - begin;
        if (places[route] != CF_NONE) {
            size_t *first = &model->first_link[places[route]];
            memmove(model->route_links + first[0], model->route_links + begin,
                    length * sizeof *model->route_links);
            first[1] = first[0] + length;
        }
        begin += length;
    }
}

static void close_up(cf_table *table, const uint32_t *places)
{
    size_t kept = 0;
    for (size_t row = 0; row < table->rows; row++) {
        if (places[row] == CF_NONE)
            continue;
        cf_table_copy_row(table, kept++, row);
    }
    cf_names_keep(&table->ids, table->ids.count, places);
    table->rows = kept;
}

static void renumber_references(const remover *self, cf_table_id table, size_t key)
{
    const cf_key form = cf_key_of(self->model, table, key);
    if (form.name == NULL || form.target != self->table)
        return;
    for (size_t row = 0, count; row < self->model->tables[table].rows; row++) {
        uint32_t *named = references(self->model, table, key, row, &count);
        for (size_t i = 0; i < count; i++)
            named[i] = named[i] == CF_NONE ? CF_NONE : self->places[self->table][named[i]];
    }
}

static bool carry_out(remover *self)
{
    cf_model *model = self->model;
    uint32_t *zone_places = CF_NEW(&self->pool, uint32_t, model->zone_ids.count);
    if (zone_places == NULL || !retire_results(self) || !free_reverses(self))
        return false;
    drop_class_tolls(self);
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        for (uint32_t row = 0, next = 0;
             self->places[table] != NULL && row < model->tables[table].rows; row++)
            self->places[table][row] = goes(self, table, row) ? CF_NONE : next++;
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        for (size_t key = CF_KEY_FROM; key < CF_KEY_COUNT; key++)
            renumber_references(self, table, key);
    renumber_zones(self, zone_places);
    close_up_routes(self);
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        if (self->places[table] != NULL)
            close_up(&model->tables[table], self->places[table]);
    cf_model_forget_built(model);
    return true;
}

cf_code cf_model_remove_rows(cf_model *model, const char *table, const char *const *ids,
                             size_t count)
{
    remover self = {.model = model};
    if (!cf_begin_on_table(model, table, &self.table))
        return cf_model_outcome(model, false);
    self.pool.log = model->log;
    const bool ok = count == 0 || (cf_model_has_argument(model, ids, "ids") &&
                                   plan(&self, ids, count) && carry_out(&self));
    cf_pool_clear(&self.pool);
    return cf_model_outcome(model, ok);
}
