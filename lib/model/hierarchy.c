#include "model/hierarchy.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/team.h"
#include "model/alternates.h"
#include "model/costs.h"
#include "model/demand_model.h"
#include "model/link_index.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"

enum { MOST_NODES = 4, ROUTE_KINDS = 3 };

typedef struct path {
    uint32_t nodes[MOST_NODES];
    size_t count;
} path;

typedef struct deriver {
    const cf_model *stated;
    cf_model *model; /* the view */
    cf_pool *pool;   /* for scratch */
    cf_link_index index;
    cf_names pairs;       /* the ends of the stated links, then of the others that are built */
    uint32_t *stated_row; /* by pair, for those of stated links */
    size_t stated_pairs;
    uint32_t *row_in_view; /* by stated link */
    const double *x, *y;
    bool *is_tandem, two_way;
} deriver;

/* The path through the stops that exist, or an empty one if it would come back to a node. */
static path path_through(uint32_t origin, uint32_t first, uint32_t second, uint32_t destination)
{
    const uint32_t stops[MOST_NODES] = {origin, first, second, destination};
    path result = {{0}, 0};
    for (size_t i = 0; i < MOST_NODES; i++) {
        if (stops[i] == CF_NONE || (result.count > 0 && stops[i] == result.nodes[result.count - 1]))
            continue;
        for (size_t earlier = 0; earlier < result.count; earlier++)
            if (result.nodes[earlier] == stops[i])
                return (path){{0}, 0};
        result.nodes[result.count++] = stops[i];
    }
    return result;
}

/* The demand's distinct paths, in the order tried. */
static size_t paths_of(const cf_model *model, size_t demand, path paths[ROUTE_KINDS])
{
    const uint32_t from = model->tables[CF_DEMANDS].from[demand],
                   to = model->tables[CF_DEMANDS].to[demand], *home = model->tables[CF_NODES].from;
    const path kinds[ROUTE_KINDS] = {path_through(from, CF_NONE, CF_NONE, to),
                                     path_through(from, CF_NONE, home[to], to),
                                     path_through(from, home[from], home[to], to)};
    size_t count = 0;
    for (size_t i = 0; i < ROUTE_KINDS; i++)
        if (kinds[i].count > (count > 0 ? paths[count - 1].count : 1))
            paths[count++] = kinds[i];
    return count;
}

/* Numbers the pair of nodes; a new one gets the next number. */
static bool number_pair(deriver *self, uint32_t from, uint32_t to, size_t *number)
{
    char key[2 * CF_NUMBER_SIZE];
    const bool swapped = self->two_way && from > to;
    const size_t length = cf_print_whole(key, swapped ? to : from);
    key[length] = ' ';
    cf_print_whole(key + length + 1, swapped ? from : to);
    const uint32_t known = cf_names_find(&self->pairs, key);
    *number = known != CF_NONE ? known : self->pairs.count;
    return known != CF_NONE || cf_names_add(&self->pairs, self->pool, key);
}

static bool copy_link(deriver *self, uint32_t link)
{
    const cf_table *links = &self->stated->tables[CF_LINKS];
    if (self->row_in_view[link] != CF_NONE)
        return true;
    self->row_in_view[link] = (uint32_t)self->model->tables[CF_LINKS].rows;
    bool ok = cf_model_add(self->model, CF_LINKS, CF_NOWHERE, cf_names_get(&links->ids, link),
                           links->from[link], links->to[link]);
    for (size_t c = 0; ok && c < links->column_count; c++)
        ok = cf_model_put(self->model, CF_LINKS, links->columns[c].name,
                          links->columns[c].values[link]);
    return ok;
}

/* A link that the caller has edited takes the place of the one that would be built. */
static bool build_link(deriver *self, uint32_t from, uint32_t to)
{
    cf_model *model = self->model;
    char id[2 * CF_MAX_ID_BYTES + 2];
    const size_t known = self->pairs.count;
    size_t pair;
    if (!number_pair(self, from, to, &pair))
        return false;
    if (pair < known)
        return pair >= self->stated_pairs || copy_link(self, self->stated_row[pair]);
    stpcpy(stpcpy(stpcpy(id, cf_model_id(model, CF_NODES, from)), "-"),
           cf_model_id(model, CF_NODES, to));
    return cf_model_add(model, CF_LINKS, CF_NOWHERE, id, from, to);
}

static bool note_stated_links(deriver *self)
{
    const cf_table *links = &self->stated->tables[CF_LINKS];
    self->stated_row = CF_NEW(self->pool, uint32_t, links->rows);
    self->row_in_view = CF_NEW(self->pool, uint32_t, links->rows);
    for (uint32_t link = 0; !self->pool->failed && link < links->rows; link++) {
        size_t pair;
        if (!number_pair(self, links->from[link], links->to[link], &pair))
            return false;
        self->stated_row[pair] = link;
        self->row_in_view[link] = CF_NONE;
    }
    self->stated_pairs = self->pairs.count;
    return !self->pool->failed;
}

static uint32_t *renumbered(const deriver *self, const uint32_t *links, size_t count)
{
    uint32_t *copy = CF_NEW(&self->model->pool, uint32_t, count);
    for (size_t i = 0; copy != NULL && i < count; i++)
        copy[i] = self->row_in_view[links[i]];
    return copy;
}

/* Keeps the edited links that no demand needs any more, and what refers to edited links. */
static bool keep_edits(deriver *self)
{
    const cf_model *stated = self->stated;
    cf_model *model = self->model;
    for (uint32_t link = 0; link < stated->tables[CF_LINKS].rows; link++)
        if (!copy_link(self, link))
            return false;
    const size_t routes = stated->tables[CF_ROUTES].rows;
    model->tables[CF_TERMS].to =
        renumbered(self, stated->tables[CF_TERMS].to, stated->tables[CF_TERMS].rows);
    if (routes > 0)
        model->route_links = renumbered(self, stated->route_links, stated->first_link[routes]);
    return !model->pool.failed;
}

/* Each end at a tandem bears half of the cost of switching a call there. */
static bool price_links(deriver *self)
{
    cf_model *model = self->model;
    cf_table *links = &model->tables[CF_LINKS];
    const double circuit = cf_setting_number(model, "circuit_cost"),
                 distance = cf_setting_number(model, "distance_cost"),
                 switching = cf_setting_number(model, "switching_cost");
    size_t column;
    if (!cf_table_column(links, &model->pool, "cost", &column))
        return false;
    for (size_t link = 0; link < links->rows; link++) {
        double *cost = &links->columns[column].values[link];
        if (!isnan(*cost))
            continue;
        const uint32_t from = links->from[link], to = links->to[link];
        const uint32_t unplaced = isinf(self->x[from] + self->y[from]) ? from : to;
        if (distance > 0 && isinf(self->x[unplaced] + self->y[unplaced]))
            return CF_REJECT(model->log, cf_table_place(&model->tables[CF_NODES], unplaced),
                             "the node '%s' has no x and y to build links from; give them, or set "
                             "distance_cost = 0",
                             cf_model_id(model, CF_NODES, unplaced));
        const double length =
            distance > 0 ? hypot(self->x[from] - self->x[to], self->y[from] - self->y[to]) : 0;
        *cost = circuit + distance * length +
                switching * (self->is_tandem[from] + self->is_tandem[to]) / 2;
    }
    CF_TELL(model->log, cf_model_place(model),
            "%zu links are built from the nodes, with circuit_cost = %g, distance_cost = %g and "
            "switching_cost = %g",
            links->rows, circuit, distance, switching);
    return true;
}

static bool build_links(deriver *self)
{
    cf_model *model = self->model;
    const cf_table *nodes = &model->tables[CF_NODES];
    const cf_setting *two_way = cf_setting_find(model, "two_way");
    double flag = 0;
    self->x = cf_column_values(model, self->pool, CF_NODES, "x");
    self->y = cf_column_values(model, self->pool, CF_NODES, "y");
    self->is_tandem = CF_NEW(self->pool, bool, nodes->rows);
    if (self->x == NULL || self->y == NULL || self->is_tandem == NULL)
        return false;
    self->two_way = two_way != NULL && cf_parse_flag(two_way->value, &flag) && flag == 1;
    for (size_t node = 0; node < nodes->rows; node++)
        if (nodes->from[node] != CF_NONE)
            self->is_tandem[nodes->from[node]] = true;
    model->tables[CF_LINKS] = (cf_table){0};
    if (!note_stated_links(self))
        return false;
    for (size_t demand = 0; demand < model->tables[CF_DEMANDS].rows; demand++) {
        path paths[ROUTE_KINDS];
        for (size_t p = 0, count = paths_of(model, demand, paths); p < count; p++)
            for (size_t i = 1; i < paths[p].count; i++)
                if (!build_link(self, paths[p].nodes[i - 1], paths[p].nodes[i]))
                    return false;
    }
    return keep_edits(self) && price_links(self);
}

static bool add_route(deriver *self, uint32_t demand, const path *stops)
{
    cf_model *model = self->model;
    uint32_t links[MOST_NODES];
    for (size_t i = 1; i < stops->count; i++) {
        const size_t count =
            cf_links_between(&self->index, stops->nodes[i - 1], stops->nodes[i], &links[i]);
        if (count == 0)
            return true;
        if (count > 1)
            return CF_REJECT(model->log, cf_table_place(&model->tables[CF_LINKS], links[i]),
                             "several links lead from '%s' to '%s', so routes cannot be derived; "
                             "list the routes",
                             cf_model_id(model, CF_NODES, stops->nodes[i - 1]),
                             cf_model_id(model, CF_NODES, stops->nodes[i]));
    }
    bool ok = cf_model_start_route(model, CF_NOWHERE, demand);
    for (size_t i = 1; ok && i < stops->count; i++)
        ok = cf_model_extend_route(model, CF_NOWHERE, links[i]);
    return ok;
}

static bool derive_routes(deriver *self)
{
    cf_model *model = self->model;
    model->tables[CF_ROUTES] = (cf_table){0};
    model->first_link = NULL;
    model->route_links = NULL;
    model->first_link_capacity = model->route_links_capacity = 0;
    if (cf_setting_find(model, "alternates") != NULL)
        return cf_add_alternates(model, self->pool);
    if (!cf_link_index_create(&self->index, model, self->pool))
        return false;
    for (uint32_t demand = 0; demand < model->tables[CF_DEMANDS].rows; demand++) {
        path paths[ROUTE_KINDS];
        for (size_t p = 0, count = paths_of(model, demand, paths); p < count; p++)
            if (!add_route(self, demand, &paths[p]))
                return false;
    }
    bool has_homes = false;
    for (size_t node = 0; node < model->tables[CF_NODES].rows; node++)
        has_homes |= model->tables[CF_NODES].from[node] != CF_NONE;
    if (has_homes)
        CF_TELL(model->log, cf_model_place(model),
                "no routes are listed, so calls go direct, then by the destination's home, then by "
                "both homes");
    else
        CF_WARN(
            model->log, cf_model_place(model),
            "no routes are listed and no node has a 'home' tandem, so calls can only go direct; "
            "the setting alternates = K gives each demand its K + 1 cheapest routes");
    return true;
}

static bool lacks_routes(const cf_model *model)
{
    return cf_model_is_network(model) && model->tables[CF_ROUTES].rows == 0 &&
           cf_has_demands(model);
}

static bool derives_routes(const cf_model *model)
{
    const cf_setting *setting = cf_setting_find(model, "cost");
    const cf_cost *cost = setting == NULL ? NULL : cf_cost_named(model, setting->value);
    return cost != NULL && cf_cost_has(cost, CF_TRAIT_TELEPHONE) && lacks_routes(model);
}

bool cf_builds_links(const cf_model *model)
{
    return model->links_are_built || (model->tables[CF_LINKS].rows == 0 && derives_routes(model));
}

bool cf_expand_hierarchy(const cf_model *model, cf_model *view)
{
    cf_pool scratch = {.log = model->log};
    deriver self = {.stated = model, .model = view, .pool = &scratch};
    *view = *model;
    view->pool = (cf_pool){.log = model->log};
    view->started = cf_now();
    view->links_are_built = cf_builds_links(model);
    const cf_setting *alternates = cf_setting_find(model, "alternates");
    const bool lists = alternates != NULL && lacks_routes(model) && !derives_routes(model);
    if (alternates == NULL && cf_setting_number(model, "disjoint") == 1)
        CF_WARN(model->log, cf_model_place(model),
                "the setting 'disjoint' has no effect without 'alternates'");
    if (lists && cf_cost_of(model) == NULL)
        return false;
    if (lists &&
        (model->tables[CF_TURNS].rows > 0 || cf_text_cells(model, CF_LINKS, "allowed") != NULL))
        return CF_REJECT(model->log, cf_model_place(model),
                         "the routes of the setting 'alternates' know no turns and no 'allowed'; "
                         "remove the setting, or list the routes");
    if (alternates != NULL && !lacks_routes(model))
        CF_WARN(model->log,
                alternates->place.file != NULL ? alternates->place : cf_model_place(model),
                "the setting 'alternates' has no effect: it is for networks that list no routes");
    const bool ok = cf_make_demands(view) && (!view->links_are_built || build_links(&self)) &&
                    (!(lists || derives_routes(model)) || derive_routes(&self));
    cf_pool_clear(&scratch);
    return ok;
}
