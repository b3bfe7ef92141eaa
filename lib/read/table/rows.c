/* The tables whose rows need no more than their keys: all but nodes, links and demands. */
#include <string.h>

#include "model/link_index.h"
#include "model/schema.h"
#include "read/table/fields.h"

typedef struct reader {
    cf_model *model;
    cf_binder *table;
    size_t key[CF_KEY_COUNT], nodes;
    cf_table_id target[CF_KEY_COUNT];
    uint32_t last[CF_KEY_COUNT]; /* what the row before referred to */
    cf_link_index index;         /* made for the first route that is given by nodes */
} reader;

static bool find(const reader *in, cf_table_id table, const char *id, uint32_t *row)
{
    return table == CF_LINKS && in->table->find_link != NULL
               ? in->table->find_link(in->model, id, row)
               : cf_model_find(in->model, table, in->table->sheet.row.place, id, row);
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
        !cf_model_start_route(model, sheet->row.place, demand))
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
        if (!cf_model_extend_route(model, sheet->row.place, link))
            return false;
    }
    return true;
}

static bool add_route(reader *in, uint32_t demand)
{
    cf_sheet *sheet = &in->table->sheet;
    const bool has_links = *cf_cell_name(in->table, in->key[CF_KEY_LIST], CF_LINKS) != '\0';
    char *list = cf_sheet_list(sheet, has_links ? in->key[CF_KEY_LIST] : in->nodes);
    uint32_t link;
    if (list == NULL)
        return false;
    if (!has_links)
        return add_route_by_nodes(in, demand, list);
    /* The first link comes first: a model with a route no longer builds links unless it has one. */
    for (bool is_first = true; list != NULL; is_first = false)
        if (!find(in, CF_LINKS, cf_next_listed_id(sheet, &list), &link) ||
            (is_first && !cf_model_start_route(in->model, sheet->row.place, demand)) ||
            !cf_model_extend_route(in->model, sheet->row.place, link))
            return false;
    return true;
}

/* Long tables of terms and products mostly name the same variable again, or the next. */
static bool find_near(reader *in, size_t key, const char *id)
{
    const cf_names *ids = &in->model->tables[in->target[key]].ids;
    for (uint32_t row = in->last[key]; in->target[key] == CF_VARIABLES && id != NULL &&
                                       row < ids->count && row <= in->last[key] + 1;
         row++)
        if (strcmp(cf_names_get(ids, row), id) == 0) {
            in->last[key] = row;
            return true;
        }
    return find(in, in->target[key], id, &in->last[key]);
}

/* Only a variable may lack the row that it refers to, which is its block. */
static bool add_row(reader *in, cf_table_id table)
{
    cf_sheet *sheet = &in->table->sheet;
    uint32_t rows[] = {CF_NONE, CF_NONE, CF_NONE};
    for (size_t k = CF_KEY_FROM; k <= CF_KEY_TO; k++) {
        const cf_table_id target = in->target[k];
        if (in->key[k] == CF_NO_COLUMN ||
            (table == CF_VARIABLES && *cf_cell_name(in->table, in->key[k], target) == '\0'))
            continue;
        if (!find_near(in, k, cf_sheet_id(sheet, in->key[k])))
            return false;
        rows[k] = in->last[k];
    }
    if (table == CF_ROUTES)
        return add_route(in, rows[CF_KEY_FROM]);
    return cf_table_has_ids(table)
               ? cf_model_add(in->model, table, sheet->row.place,
                              cf_sheet_id(sheet, in->key[CF_KEY_ID]), rows[CF_KEY_FROM], CF_NONE)
               : cf_table_add_row(&in->model->tables[table], &in->model->pool, sheet->row.place,
                                  rows[CF_KEY_FROM], rows[CF_KEY_TO]);
}

bool cf_read_rows(cf_binder *table)
{
    const cf_table_id id = table->naming.table;
    reader in = {.model = table->model, .table = table};
    cf_field_list fields = {.binder = table};
    for (size_t k = 0; k < CF_KEY_COUNT; k++) {
        const char *name = cf_key_of(in.model, id, k).name;
        in.target[k] = cf_key_of(in.model, id, k).target;
        const bool is_optional = k == CF_KEY_LIST || (id == CF_VARIABLES && k != CF_KEY_ID);
        in.key[k] = name == NULL  ? CF_NO_COLUMN
                    : is_optional ? cf_bind(table, name, "")
                                  : cf_bind_key(table, name);
    }
    in.nodes = id == CF_ROUTES ? cf_bind(table, "nodes", "") : CF_NO_COLUMN;
    for (bool ok = cf_bind_fields(&fields); ok && cf_next_row(table);)
        ok = add_row(&in, id) && cf_read_fields(&fields);
    return cf_finish_fields(&fields);
}
