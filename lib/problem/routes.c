#include "problem/routes.h"

#include <math.h>
#include <string.h>

#include "problem/blocks.h"

bool cf_walk_checker_create(cf_walk_checker *checker, const cf_model *model,
                            const cf_network *network, cf_pool *pool)
{
    const size_t passages = network->passages.graph.links;
    *checker = (cf_walk_checker){.model = model,
                                 .network = network,
                                 .passages = CF_NEW(pool, uint32_t, passages + 1),
                                 .last_user = CF_NEW(pool, uint32_t, passages)};
    return !pool->failed;
}

static bool reject_turn(const cf_walk_checker *self, cf_walk walk, size_t at)
{
    char label[CF_LABEL_SIZE], class[CF_LABEL_SIZE];
    return CF_REJECT(
        self->model->log, walk.place, "a route of %s turns from '%s' to '%s', which is banned%s",
        cf_model_label(self->model, CF_DEMANDS, walk.demand, label),
        cf_model_id(self->model, CF_LINKS, walk.links[at - 1]),
        cf_model_id(self->model, CF_LINKS, walk.links[at]),
        cf_class_remark(self->model, cf_class_of(&self->network->classes, walk.demand), class));
}

static bool check_passages(cf_walk_checker *self, cf_walk walk)
{
    const cf_model *model = self->model;
    const cf_network *network = self->network;
    const uint32_t class = cf_class_of(&network->classes, walk.demand);
    char label[CF_LABEL_SIZE], remark[CF_LABEL_SIZE];
    /* A longer walk repeats a passage within this length. */
    const size_t most = network->passages.graph.links + 1,
                 found =
                     cf_find_passages(&network->passages, network->origin[walk.demand], walk.links,
                                      walk.length < most ? walk.length : most, self->passages);
    self->stamp++;
    self->fixed = 0;
    for (size_t at = 0; at < found; at++) {
        const uint32_t link = walk.links[at], *passage = &self->passages[at];
        if (self->last_user[*passage] == self->stamp)
            return CF_REJECT(model->log, walk.place,
                             "a route of %s takes the link '%s' twice; remove the loop",
                             cf_model_label(model, CF_DEMANDS, walk.demand, label),
                             cf_model_id(model, CF_LINKS, link));
        self->last_user[*passage] = self->stamp;
        if (network->classes.allowed != NULL && (network->classes.allowed[link] >> class & 1) == 0)
            return CF_REJECT(
                model->log, walk.place, "a route of %s takes the link '%s', which is not allowed%s",
                cf_model_label(model, CF_DEMANDS, walk.demand, label),
                cf_model_id(model, CF_LINKS, link), cf_class_remark(model, class, remark));
        self->fixed +=
            cf_fixed_cost(&network->tariffs, network->tariffs.of_class[class], passage, 1);
        if (self->fixed == INFINITY)
            return reject_turn(self, walk, at);
    }
    return found == walk.length || reject_turn(self, walk, found);
}

bool cf_check_walk(cf_walk_checker *checker, cf_walk walk)
{
    const cf_model *model = checker->model;
    const cf_network *network = checker->network;
    const cf_place place = walk.place;
    const uint32_t demand = walk.demand;
    char label[CF_LABEL_SIZE];
    uint32_t node = network->origin[demand], before = CF_NONE;
    if (network->max_links != NULL && (double)walk.length > network->max_links[demand])
        return CF_REJECT(model->log, place, "a route of %s has %zu links, more than its max_links",
                         cf_model_label(model, CF_DEMANDS, demand, label), walk.length);
    for (size_t at = 0; at < walk.length; at++) {
        const uint32_t link = walk.links[at];
        if (at > 0 && network->transit[node] == 0)
            return CF_REJECT(model->log, place,
                             "a route of %s passes through '%s', whose transit is false",
                             cf_model_label(model, CF_DEMANDS, demand, label),
                             cf_model_id(model, CF_NODES, node));
        if (network->tail[link] != node &&
            (network->head[link] != node || network->two_way[link] == 0))
            return CF_REJECT(
                model->log, place,
                "a route of %s is at '%s', but its next link '%s' leads from '%s' to '%s'; %s",
                cf_model_label(model, CF_DEMANDS, demand, label),
                cf_model_id(model, CF_NODES, node), cf_model_id(model, CF_LINKS, link),
                cf_model_id(model, CF_NODES, network->tail[link]),
                cf_model_id(model, CF_NODES, network->head[link]),
                network->head[link] == node ? "make the link two_way, or correct the route"
                                            : "correct the route");
        const uint32_t next =
            network->tail[link] == node ? network->head[link] : network->tail[link];
        if (next == before && network->turns.bans_u_turns && network->turns.rows == 0)
            return reject_turn(checker, walk, at);
        before = node;
        node = next;
    }
    if (node != network->destination[demand])
        return CF_REJECT(
            model->log, place,
            "a route of %s ends at '%s', not at its destination '%s'; correct the route",
            cf_model_label(model, CF_DEMANDS, demand, label), cf_model_id(model, CF_NODES, node),
            cf_model_id(model, CF_NODES, network->destination[demand]));
    return check_passages(checker, walk);
}

static bool copy_routes(const cf_model *model, cf_pool *pool, cf_network *network,
                        const cf_programme *programme)
{
    size_t in_order = 0;
    while (in_order < programme->variables && programme->row[in_order] == in_order)
        in_order++;
    network->first_link = model->first_link;
    network->route_links = model->route_links;
    if (in_order == programme->variables)
        return true;

    size_t *first_link = CF_NEW(pool, size_t, programme->variables + 1);
    uint32_t *links = CF_NEW(pool, uint32_t, model->first_link[programme->variables]);
    if (first_link == NULL || links == NULL)
        return false;
    for (size_t j = 0; j < programme->variables; j++) {
        const size_t *span = &model->first_link[programme->row[j]];
        memcpy(links + first_link[j], model->route_links + span[0],
               (span[1] - span[0]) * sizeof *links);
        first_link[j + 1] = first_link[j] + span[1] - span[0];
    }
    network->first_link = first_link;
    network->route_links = links;
    return true;
}

/* Gives each row's fixed cost. */
static double *check_routes(const cf_model *model, cf_pool *pool, const cf_network *network)
{
    const cf_table *routes = &model->tables[CF_ROUTES];
    cf_walk_checker checker;
    double *fixed = CF_NEW(pool, double, routes->rows);
    if (!cf_walk_checker_create(&checker, model, network, pool))
        return NULL;
    for (uint32_t route = 0; route < routes->rows; route++) {
        const size_t *span = &model->first_link[route];
        if (!cf_check_walk(&checker, (cf_walk){routes->from[route], model->route_links + span[0],
                                               span[1] - span[0], cf_table_place(routes, route)}))
            return NULL;
        fixed[route] = checker.fixed;
    }
    return fixed;
}

static bool apply_tariffs(cf_network *network, cf_programme *programme, const double *by_row,
                          cf_pool *pool)
{
    double *fixed = CF_NEW(pool, double, programme->variables),
           *lower = CF_NEW(pool, double, programme->variables),
           *upper = CF_NEW(pool, double, programme->variables);
    for (size_t k = 0; !pool->failed && k < network->demands; k++)
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
            fixed[j] = by_row[programme->row[j]];
            lower[j] = programme->lower[j] * cf_pce_of(&network->classes, k);
            upper[j] = programme->upper[j] * cf_pce_of(&network->classes, k);
        }
    network->route_fixed = fixed;
    programme->lower = lower;
    programme->upper = upper;
    return !pool->failed;
}

bool cf_lower_routes(const cf_model *model, cf_pool *pool, cf_network *network,
                     cf_programme *programme)
{
    cf_pool scratch = {.log = pool->log};
    const bool is_known = model->is_scenario && !cf_has_fixed_costs(&network->tariffs);
    const double *fixed = is_known ? NULL : check_routes(model, &scratch, network);
    const bool ok = (is_known || fixed != NULL) &&
                    cf_lower_blocks(model, pool, CF_ROUTES, programme) &&
                    copy_routes(model, pool, network, programme) &&
                    (fixed == NULL || !cf_has_fixed_costs(&network->tariffs) ||
                     apply_tariffs(network, programme, fixed, pool));
    cf_pool_clear(&scratch);
    if (!ok)
        return false;
    for (size_t k = 0; k < network->demands; k++)
        if (network->load[k] > 0 && programme->first[k] == programme->first[k + 1])
            cf_network_drop(model, network, k);
    programme->links = network->links;
    programme->first_link = network->first_link;
    programme->loaded = network->route_links;
    programme->fixed = network->route_fixed;
    programme->total = cf_pool_copy(pool, network->load, network->demands, sizeof(double));
    return programme->total != NULL;
}

static bool crosses(cf_link_list links, const bool *has_failed)
{
    bool any = false;
    for (const uint32_t *link = links.begin; has_failed != NULL && link != links.end; link++)
        any |= has_failed[*link];
    return any;
}

/* The arrays of a programme that is being made. */
typedef struct revision {
    size_t variables, *first_link;
    uint32_t *first, *row, *links;
    double *lower, *upper, *fixed;
} revision;

static void add_variable(revision *out, cf_link_list links, uint32_t row, double lower,
                         double upper, double fixed)
{
    const size_t j = out->variables++, length = (size_t)(links.end - links.begin);
    memcpy(out->links + out->first_link[j], links.begin, length * sizeof *out->links);
    out->first_link[j + 1] = out->first_link[j] + length;
    out->row[j] = row;
    out->lower[j] = lower;
    out->upper[j] = upper;
    if (out->fixed != NULL)
        out->fixed[j] = fixed;
}

bool cf_revise_routes(const cf_model *model, const double *bypass_cost, cf_pool *pool,
                      cf_network *network, cf_programme *programme)
{
    const size_t most = programme->variables + network->bypasses;
    revision out = {
        .first_link = CF_NEW(pool, size_t, most + 1),
        .first = CF_NEW(pool, uint32_t, programme->blocks + 1),
        .row = CF_NEW(pool, uint32_t, most),
        .links =
            CF_NEW(pool, uint32_t, programme->first_link[programme->variables] + network->bypasses),
        .lower = CF_NEW(pool, double, most),
        .upper = CF_NEW(pool, double, most),
        .fixed = programme->fixed != NULL ? CF_NEW(pool, double, most) : NULL};
    programme->coefficient = cf_pool_filled(pool, most, 1);
    if (pool->failed)
        return false;
    for (size_t k = 0; k < programme->blocks; k++) {
        const uint32_t bypass = (uint32_t)(network->links + k);
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            if (!crosses(cf_links_of(programme, j), model->has_failed))
                add_variable(&out, cf_links_of(programme, j), programme->row[j],
                             programme->lower[j], programme->upper[j],
                             out.fixed != NULL ? programme->fixed[j] : 0);
        if (out.variables == out.first[k] && network->load[k] > 0) {
            cf_network_drop(model, network, k);
            programme->total[k] = 0;
        }
        if (bypass_cost != NULL && bypass_cost[k] < INFINITY && network->load[k] > 0)
            add_variable(&out, (cf_link_list){&bypass, &bypass + 1}, CF_NONE, 0, INFINITY, 0);
        out.first[k + 1] = (uint32_t)out.variables;
    }
    programme->variables = out.variables;
    programme->first = out.first;
    programme->row = out.row;
    programme->lower = out.lower;
    programme->upper = out.upper;
    programme->first_link = network->first_link = out.first_link;
    programme->loaded = network->route_links = out.links;
    programme->fixed = network->route_fixed = out.fixed;
    return true;
}
