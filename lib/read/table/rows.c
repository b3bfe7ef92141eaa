/* The rows of a native model's tables, by their keys. cfm_cells.c reads the other columns. */
#include <string.h>

#include "model/costs.h"
#include "model/link_index.h"
#include "model/schema.h"
#include "read/network/ways.h"
#include "read/table/fields.h"
#include "read/trips/trips.h"

typedef struct reader {
    cf_model *model;
    cf_table_id table;
    cf_sheet sheet;
    size_t key[CF_MAX_KEYS]; /* the columns of text */
    cf_cells cells;
    cf_names homes;      /* nodes: the homes named, which may be listed later */
    size_t listed_nodes; /* links: how many nodes [nodes] gave */
    cf_trips *trips;     /* demands */
    cf_link_rows rows;   /* links */
    cf_ways ways, way;   /* links: those of the present row, and the one being added */
    bool is_foreign;     /* links: another tool's table, whose ids may repeat */
    cf_link_index index; /* routes: made for the first one that is given by nodes */
} reader;

static cf_place here(const reader *in)
{
    return in->sheet.row.place;
}

static const char *key(reader *in, size_t index)
{
    return cf_sheet_id(&in->sheet, in->key[index]);
}

static bool add_node(reader *in)
{
    const char *home = key(in, 1);
    uint32_t index = *home == '\0' ? CF_NONE : cf_names_find(&in->homes, home);
    if (*home != '\0' && index == CF_NONE) {
        index = (uint32_t)in->homes.count;
        if (!cf_names_add(&in->homes, in->sheet.pool, home))
            return false;
    }
    return cf_model_add(in->model, CF_NODES, here(in), key(in, 0), index, CF_NONE);
}

static bool resolve_homes(reader *in)
{
    cf_table *nodes = &in->model->tables[CF_NODES];
    for (size_t node = 0; node < nodes->rows; node++)
        if (nodes->from[node] != CF_NONE &&
            !cf_model_find(in->model, CF_NODES, cf_table_place(nodes, node),
                           cf_names_get(&in->homes, nodes->from[node]), &nodes->from[node]))
            return false;
    return true;
}

static bool add_link(reader *in)
{
    const cf_table *links = &in->model->tables[CF_LINKS];
    const size_t nodes = in->model->tables[CF_NODES].rows;
    uint32_t from, to;
    if (!cf_model_node(in->model, here(in), key(in, 1), &from) ||
        !cf_model_node(in->model, here(in), key(in, 2), &to))
        return false;
    if (nodes > 0 && nodes == in->listed_nodes && in->model->tables[CF_NODES].rows > nodes)
        CF_WARN(in->model->log, here(in),
                "the node '%s' is not under [nodes]; it and any others like it are added",
                cf_model_id(in->model, CF_NODES, nodes));
    const char *id = in->key[0] != CF_NO_COLUMN ? key(in, 0) : NULL;
    const bool is_fault = !in->is_foreign && id != NULL &&
                          (in->ways != CF_WAYS_BOTH || in->way == CF_WAY_AB) &&
                          (*id == '\0' || cf_names_find(&links->ids, id) != CF_NONE);
    return is_fault ? cf_model_add(in->model, CF_LINKS, here(in), id, from, to)
                    : cf_link_rows_add(&in->rows, id, from, to, in->ways, in->way);
}

static bool find_node(cf_model *model, cf_place place, const char *id, uint32_t *node)
{
    return cf_model_find(model, CF_NODES, place, id, node);
}

static bool add_demand(reader *in)
{
    cf_model *model = in->model;
    uint32_t from, to;
    if (!cf_find_trip_end(in->trips, here(in), key(in, 1), &from) ||
        !cf_find_trip_end(in->trips, here(in), key(in, 2), &to))
        return false;
    if (in->key[0] == CF_NO_COLUMN)
        return cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, here(in), from, to);
    return cf_model_add(model, CF_DEMANDS, here(in), key(in, 0), from, to);
}

static bool extend_by_nodes(reader *in, char *list)
{
    cf_model *model = in->model;
    uint32_t from, to, link = CF_NONE;
    if ((in->index.links == NULL && !cf_link_index_create(&in->index, model, in->sheet.pool)) ||
        !find_node(model, here(in), cf_next_listed_id(&list), &from))
        return false;
    for (; list != NULL; from = to) {
        if (!find_node(model, here(in), cf_next_listed_id(&list), &to))
            return false;
        const size_t count = cf_links_between(&in->index, from, to, &link);
        if (count != 1)
            return CF_REJECT(model->log, here(in), "%s from '%s' to '%s'; %s",
                             count == 0 ? "no link leads" : "several links lead",
                             cf_model_id(model, CF_NODES, from), cf_model_id(model, CF_NODES, to),
                             count == 0 ? "add one, or correct the route"
                                        : "give this route by its links");
        if (!cf_model_extend_route(model, here(in), link))
            return false;
    }
    return true;
}

static bool add_route(reader *in)
{
    cf_model *model = in->model;
    uint32_t demand, link;
    if (!cf_model_find(model, CF_DEMANDS, here(in), key(in, 0), &demand) ||
        !cf_model_start_route(model, here(in), demand))
        return false;
    if (*cf_sheet_text(&in->sheet, in->key[1]) == '\0') {
        if (*cf_sheet_text(&in->sheet, in->key[2]) != '\0')
            return extend_by_nodes(in, in->sheet.row.cells[in->key[2]]);
        return CF_REJECT(model->log, here(in),
                         "the route is empty; give its 'links' or its 'nodes', joined by |");
    }
    for (char *list = in->sheet.row.cells[in->key[1]]; list != NULL;)
        if (!cf_model_find(model, CF_LINKS, here(in), cf_next_listed_id(&list), &link) ||
            !cf_model_extend_route(model, here(in), link))
            return false;
    return true;
}

static bool add_named_row(reader *in)
{
    return cf_model_add(in->model, in->table, here(in), key(in, 0), CF_NONE, CF_NONE);
}

static bool add_turn(reader *in)
{
    cf_model *model = in->model;
    uint32_t from, to;
    return cf_model_find(model, CF_LINKS, here(in), key(in, 0), &from) &&
           cf_model_find(model, CF_LINKS, here(in), key(in, 1), &to) &&
           cf_table_add_row(&model->tables[CF_TURNS], &model->pool, here(in), from, to);
}

static bool add_variable(reader *in)
{
    const char *id = key(in, 1);
    uint32_t block = CF_NONE;
    return (*id == '\0' || cf_model_find(in->model, CF_BLOCKS, here(in), id, &block)) &&
           cf_model_add(in->model, CF_VARIABLES, here(in), key(in, 0), block, CF_NONE);
}

static bool add_term(reader *in)
{
    cf_model *model = in->model;
    const bool network = cf_model_is_network(model);
    uint32_t constraint, target;
    return cf_model_find(model, CF_CONSTRAINTS, here(in), key(in, 0), &constraint) &&
           cf_model_find(model, network ? CF_LINKS : CF_VARIABLES, here(in),
                         key(in, network ? 2 : 1), &target) &&
           cf_table_add_row(&model->tables[CF_TERMS], &model->pool, here(in), constraint, target);
}

static const struct table_form {
    const char *keys[CF_MAX_KEYS];
    bool required[CF_MAX_KEYS];
    bool (*add_row)(reader *in);
} FORMS[CF_TABLE_COUNT] = {
    [CF_CLASSES] = {{"id"}, {true}, add_named_row},
    [CF_FUNCTIONS] = {{"id"}, {true}, add_named_row},
    [CF_NODES] = {{"id", "home"}, {true}, add_node},
    [CF_LINKS] = {{"id", "from", "to"}, {false, true, true}, add_link},
    [CF_TURNS] = {{"from_link", "to_link"}, {true, true}, add_turn},
    [CF_DEMANDS] = {{"id", "from", "to"}, {false, true, true}, add_demand},
    [CF_ROUTES] = {{"demand", "links", "nodes"}, {true}, add_route},
    [CF_BLOCKS] = {{"id"}, {true}, add_named_row},
    [CF_VARIABLES] = {{"id", "block"}, {true}, add_variable},
    [CF_CONSTRAINTS] = {{"id"}, {true}, add_named_row},
    [CF_TERMS] = {{"constraint", "variable", "link"}, {true}, add_term},
};

static bool bind_columns(reader *in)
{
    const struct table_form *form = &FORMS[in->table];
    in->cells = (cf_cells){.model = in->model,
                           .table = in->table,
                           .sheet = &in->sheet,
                           .keys = form->keys,
                           .direction = in->table == CF_LINKS ? in->rows.direction : CF_NO_COLUMN,
                           .empty_is_no_trips = in->table == CF_DEMANDS && !in->trips->is_native};
    if (!cf_cells_bind(&in->cells))
        return false;
    for (size_t k = 0; k < CF_MAX_KEYS; k++) {
        in->key[k] =
            form->keys[k] == NULL ? CF_NO_COLUMN : cf_sheet_column(&in->sheet, form->keys[k]);
        const bool is_own_link_id =
            in->table == CF_LINKS && !in->is_foreign && in->key[k] != CF_NO_COLUMN;
        if ((form->required[k] || is_own_link_id) &&
            !cf_sheet_require(&in->sheet, form->keys[k], &in->key[k]))
            return false;
    }
    return true;
}

static bool read_row(reader *in)
{
    return FORMS[in->table].add_row(in) && cf_cells_read(&in->cells);
}

static bool read_ways(reader *in)
{
    in->ways = CF_WAYS_UNSTATED;
    if (!cf_link_rows_start(&in->rows, &in->ways))
        return false;
    in->ways = in->ways == CF_WAYS_UNSTATED ? CF_WAY_AB : in->ways;
    for (in->way = CF_WAY_AB; in->way <= CF_WAY_BA; in->way++) {
        cf_link_rows_face(&in->rows, in->way);
        if ((in->ways & in->way) != 0 && !read_row(in))
            return false;
    }
    return true;
}

static bool read_rows(reader *in)
{
    /* Another format's trips drop their rows of 0, which may be a third of them. */
    const bool drops_zeros = in->trips != NULL && in->trips->ends != NULL;
    const size_t amount = drops_zeros ? cf_sheet_column(&in->sheet, "amount") : CF_NO_COLUMN;
    while (cf_sheet_next(&in->sheet)) {
        const char *text = drops_zeros ? cf_sheet_text(&in->sheet, amount) : "";
        if ((text[0] != '0' || text[1] != '\0') &&
            !(in->table == CF_LINKS ? read_ways(in) : read_row(in)))
            return false;
    }
    if (in->table == CF_LINKS && !in->sheet.failed)
        cf_link_rows_finish(&in->rows);
    return !in->sheet.failed && (in->table != CF_NODES || resolve_homes(in)) &&
           cf_cells_finish(&in->cells);
}

/* A table that says which links are two_way has no need of other marks of direction. */
static bool open_links(reader *in)
{
    const cf_setting *setting = cf_setting_find(in->model, "cost");
    const cf_cost *cost = setting != NULL ? cf_cost_named(in->model, setting->value) : NULL;
    const bool is_plain = cf_sheet_column(&in->sheet, "two_way") != CF_NO_COLUMN ||
                          cf_setting_find(in->model, "two_way") != NULL ||
                          (cost != NULL && cf_cost_has(cost, CF_TRAIT_TELEPHONE));
    in->rows = (cf_link_rows){.model = in->model, .sheet = &in->sheet, .direction = CF_NO_COLUMN};
    return (is_plain || cf_link_rows_open(&in->rows, in->model, &in->sheet)) &&
           cf_link_rows_adopt_names(&in->rows, &in->is_foreign) &&
           (is_plain || cf_link_rows_use_direction(&in->rows, in->is_foreign));
}

bool cf_read_demand_list(cf_trips *trips, const cf_sheet *sheet)
{
    reader in = {.model = trips->model, .table = CF_DEMANDS, .sheet = *sheet, .trips = trips};
    in.sheet.has_missing_words = true;
    if (!bind_columns(&in) || !read_rows(&in))
        return false;
    trips->has_distinct_pairs = in.key[0] != CF_NO_COLUMN;
    return true;
}

bool cf_read_cfm_table(cf_model *model, cf_pool *pool, cf_table_id table, cf_text text)
{
    if (table == CF_DEMANDS) {
        cf_trips trips = {.model = model, .pool = pool, .is_native = true, .class = CF_NONE};
        return cf_read_trip_table(&trips, text) &&
               (trips.has_distinct_pairs || cf_note_repeated_pairs(model, pool));
    }
    reader in = {.model = model, .table = table, .listed_nodes = model->tables[CF_NODES].rows};
    if (!cf_sheet_open(&in.sheet, model, pool, text,
                       table == CF_LINKS ? "id|from|to|" CF_TAIL_NAMES : FORMS[table].keys[0]) ||
        (table == CF_LINKS && !open_links(&in)))
        return false;
    in.sheet.has_missing_words = true;
    return bind_columns(&in) && read_rows(&in);
}
