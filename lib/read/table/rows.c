/* The tables whose rows need no more than their keys: all but nodes, links and demands. */
#include <string.h>

#include "model/link_index.h"
#include "read/table/fields.h"

enum { MOST_KEYS = 3 };

typedef struct reader {
    cf_model *model;
    cf_binder *table;
    size_t key[MOST_KEYS];
    cf_link_index index; /* made for the first route that is given by nodes */
} reader;

static cf_place here(const reader *in)
{
    return in->table->sheet.row.place;
}

static const char *key(const reader *in, size_t index)
{
    return cf_sheet_id(&in->table->sheet, in->key[index]);
}

static bool find(const reader *in, cf_table_id table, const char *id, uint32_t *row)
{
    return table == CF_LINKS && in->table->find_link != NULL
               ? in->table->find_link(in->model, id, row)
               : cf_model_find(in->model, table, here(in), id, row);
}

static bool add_route_by_nodes(reader *in, uint32_t demand, char *list)
{
    cf_model *model = in->model;
    const cf_sheet *sheet = &in->table->sheet;
    uint32_t from, to, link = CF_NONE;
    if (strchr(list, '|') == NULL)
        return CF_REJECT_ROW(sheet,
                             "the route is empty; give its 'links' or its 'nodes', joined by |");
    if ((in->index.links == NULL && !cf_link_index_create(&in->index, model, sheet->pool)) ||
        !find(in, CF_NODES, cf_next_listed_id(sheet, &list), &from) ||
        !cf_model_start_route(model, here(in), demand))
        return false;
    for (; list != NULL; from = to) {
        if (!find(in, CF_NODES, cf_next_listed_id(sheet, &list), &to))
            return false;
        const size_t count = cf_links_between(&in->index, from, to, &link);
        if (count != 1)
            return CF_REJECT_ROW(
                sheet, "%s from '%s' to '%s'; %s",
                count == 0 ? "no link leads" : "several links lead",
                cf_model_id(model, CF_NODES, from), cf_model_id(model, CF_NODES, to),
                count == 0 ? "add one, or correct the route" : "give this route by its links");
        if (!cf_model_extend_route(model, here(in), link))
            return false;
    }
    return true;
}

static bool add_route(reader *in)
{
    cf_sheet *sheet = &in->table->sheet;
    const bool has_links = *cf_cell_name(in->table, in->key[1], CF_LINKS) != '\0';
    char *list = cf_sheet_list(sheet, in->key[has_links ? 1 : 2]);
    uint32_t demand, link;
    if (list == NULL || !find(in, CF_DEMANDS, key(in, 0), &demand))
        return false;
    if (!has_links)
        return add_route_by_nodes(in, demand, list);
    /* The first link comes first: a model with a route no longer builds links unless it has one. */
    for (bool is_first = true; list != NULL; is_first = false)
        if (!find(in, CF_LINKS, cf_next_listed_id(sheet, &list), &link) ||
            (is_first && !cf_model_start_route(in->model, here(in), demand)) ||
            !cf_model_extend_route(in->model, here(in), link))
            return false;
    return true;
}

static bool add_named_row(reader *in)
{
    return cf_model_add(in->model, in->table->naming.table, here(in), key(in, 0), CF_NONE, CF_NONE);
}

/* A row without an id, whose keys name a row of each of two tables. */
static bool add_joining_row(reader *in, cf_table_id first, cf_table_id second)
{
    uint32_t from, to;
    return find(in, first, key(in, 0), &from) && find(in, second, key(in, 1), &to) &&
           cf_table_add_row(&in->model->tables[in->table->naming.table], &in->model->pool, here(in),
                            from, to);
}

static bool add_turn(reader *in)
{
    return add_joining_row(in, CF_LINKS, CF_LINKS);
}

static bool add_term(reader *in)
{
    return add_joining_row(in, CF_CONSTRAINTS,
                           cf_model_is_network(in->model) ? CF_LINKS : CF_VARIABLES);
}

static bool add_variable(reader *in)
{
    const char *id = cf_cell_name(in->table, in->key[1], CF_BLOCKS);
    uint32_t block = CF_NONE;
    return (*id == '\0' || find(in, CF_BLOCKS, id, &block)) &&
           cf_model_add(in->model, CF_VARIABLES, here(in), key(in, 0), block, CF_NONE);
}

static const struct form {
    const char *keys[MOST_KEYS];
    size_t required; /* how many of those */
    bool (*add_row)(reader *in);
} FORMS[CF_TABLE_COUNT] = {[CF_CLASSES] = {{"id"}, 1, add_named_row},
                           [CF_FUNCTIONS] = {{"id"}, 1, add_named_row},
                           [CF_TURNS] = {{"from_link", "to_link"}, 2, add_turn},
                           [CF_ROUTES] = {{"demand", "links", "nodes"}, 1, add_route},
                           [CF_BLOCKS] = {{"id"}, 1, add_named_row},
                           [CF_VARIABLES] = {{"id", "block"}, 1, add_variable},
                           [CF_CONSTRAINTS] = {{"id"}, 1, add_named_row},
                           [CF_TERMS] = {{"constraint", "link"}, 2, add_term}};

const char *cf_first_key(cf_table_id table)
{
    return FORMS[table].keys[0];
}

bool cf_read_rows(cf_binder *table)
{
    const struct form *form = &FORMS[table->naming.table];
    reader in = {.model = table->model, .table = table};
    cf_field_list fields = {.binder = table};
    for (size_t k = 0; k < MOST_KEYS && form->keys[k] != NULL; k++) {
        const bool is_variable =
            form->add_row == add_term && k == 1 && !cf_model_is_network(in.model);
        const char *name = is_variable ? "variable" : form->keys[k];
        in.key[k] = k < form->required ? cf_bind_key(table, name) : cf_bind(table, name, "");
    }
    if (!cf_bind_fields(&fields))
        return false;
    while (cf_next_row(table))
        if (!form->add_row(&in) || !cf_read_fields(&fields))
            return false;
    return cf_finish_fields(&fields);
}
