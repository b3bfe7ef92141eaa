/* Flows on generated routes, in a store. */
#include <string.h>

#include "core/proof.h"
#include "flows/flows.h"
#include "flows/load.h"
#include "flows/search.h"

static bool load_links(cf_flows *flows)
{
    cf_objective *objective = &flows->problem->objective;
    memset(objective->links.flow, 0, objective->link_count * sizeof(double));
    objective->fixed_cost = 0;
    return cf_store_load_links(&flows->store, CF_ALL_BUNDLES, objective->links.flow,
                               &objective->fixed_cost);
}

static bool load_class(const cf_flows *flows, size_t class, double *flow)
{
    return cf_store_load_class(&flows->store, class, flow);
}

/* Searches need costs that are not negative. A price can make one so on its way to the optimum, and
 * is then taken as 0 for a while. *lifted is the most that this can hide of the excess. */
static bool lift_costs(cf_flows *flows, double *cost, double *lifted)
{
    enum { MOST_LIFTINGS = 40 };
    const cf_problem *problem = flows->problem;
    const cf_objective *objective = &problem->objective;
    const double *least_fixed = problem->network.tariffs.least;
    double load = NAN;
    *lifted = 0;
    for (size_t link = 0; link < problem->network.links; link++) {
        const double marginal = objective->links.marginal[link];
        cost[link] = cf_max(marginal, 0);
        if (least_fixed != NULL && cost[link] + least_fixed[link] < 0)
            return cf_reject_negative_link(problem->model, link, marginal + least_fixed[link]);
        if (marginal >= 0)
            continue;
        if (objective->coupling.rows == 0 || marginal < cf_link_price(&objective->coupling, link) ||
            flows->liftings >= MOST_LIFTINGS)
            return cf_reject_negative_link(problem->model, link, marginal);
        load = isnan(load) ? cf_total_flow(flows) : load;
        *lifted -= marginal * cf_max(load - objective->links.flow[link], 0);
    }
    memcpy(cost + problem->network.links, objective->links.marginal + problem->network.links,
           problem->network.bypasses * sizeof *cost);
    flows->liftings = isnan(load) ? 0 : flows->liftings + 1;
    return true;
}

/* Evaluates the link flows, searches there, and sets the gap. */
static bool search_at_link_flows(cf_flows *flows, cf_search *search)
{
    cf_objective *objective = &flows->problem->objective;
    double *cost = flows->store.link_cost, lifted, subsidy = 0;
    search->cost = cost;
    search->fixed_weight = 1;
    if (!cf_objective_evaluate_flows(objective, &flows->point.value) ||
        !lift_costs(flows, cost, &lifted) || !cf_store_search(&flows->store, search))
        return false;
    for (size_t link = 0; flows->liftings > 0 && link < objective->link_count; link++)
        subsidy -= cf_min(objective->links.marginal[link], 0) * objective->links.flow[link];
    const double total = search->least_cost + search->excess;
    flows->gap =
        (cf_gap){.excess = search->excess + lifted, .product = total - subsidy, .size = total};
    flows->work = search->work;
    return true;
}

static bool measure(cf_flows *flows)
{
    return search_at_link_flows(flows, &(cf_search){.slice = CF_ALL_BUNDLES,
                                                    .margin = flows->margin,
                                                    .threshold = flows->threshold});
}

static bool find_least_cost(cf_flows *flows, const double *cost, double *least)
{
    *least = -INFINITY;
    for (size_t link = 0; link < flows->problem->network.links; link++)
        if (!(cost[link] >= 0))
            return true;
    return cf_store_least_cost(&flows->store, cost, least);
}

static bool refute(cf_flows *flows, double *shortfall)
{
    cf_objective *objective = &flows->problem->objective;
    const cf_network *network = &flows->problem->network;
    double *cost = flows->store.link_cost, paid;
    cf_coupling_price(&objective->coupling, objective->links.flow);
    for (size_t link = 0; link < network->links; link++)
        cost[link] = objective->links.marginal[link] == INFINITY
                         ? INFINITY
                         : cf_constraint_price(&objective->coupling, link);
    for (size_t k = 0; k < network->bypasses; k++)
        cost[network->links + k] = cf_may_leave_out(&flows->problem->bypasses, k) ? 0 : INFINITY;
    if (!find_least_cost(flows, cost, &paid))
        return false;
    *shortfall = cf_proved_shortfall(&objective->coupling, paid);
    return true;
}

bool cf_route_demands(cf_flows *flows, size_t stages)
{
    cf_objective *objective = &flows->problem->objective;
    if (stages == 1)
        return search_at_link_flows(flows, &(cf_search){.slice = CF_ALL_BUNDLES, .margin = 1}) &&
               load_links(flows);
    for (cf_slice slice = {0, stages}; slice.first < stages; slice.first++)
        if (!search_at_link_flows(flows, &(cf_search){.slice = slice, .margin = 1}) ||
            !cf_store_load_links(&flows->store, slice, objective->links.flow,
                                 &objective->fixed_cost))
            return false;
    return true;
}

/* Followers share their leader's routes in proportion. */
static void visit(const cf_flows *flows, cf_route_visitor visitor, void *context)
{
    const cf_store *store = &flows->store;
    const cf_origins *origins = &store->origins;
    uint32_t *end = store->workspaces->links;
    for (size_t o = 0; o < origins->count; o++)
        for (cf_cursor at = cf_origin_cursor(store, o); cf_cursor_next(&at);) {
            const uint32_t leader = at.part->demands[at.position];
            cf_route route = {.demand = leader};
            route.links = cf_origin_spell(store, o, at.tip, end, &route.fixed);
            route.length = (size_t)(end - route.links);
            for (; route.demand != CF_NONE;
                 route.demand = cf_next_follower(origins, route.demand)) {
                route.flow =
                    origins->leader == NULL || at.flow == 0
                        ? at.flow
                        : at.flow * (store->network->load[route.demand] / origins->load[leader]);
                visitor(context, &route);
            }
        }
}

/* The routes are ones that their demands may take. */
static bool assign_demand(cf_store *store, size_t origin, uint32_t position,
                          const cf_route_list *routes, const uint32_t *rows, const uint32_t *end)
{
    cf_workspace *own = store->workspaces;
    cf_part *part = &store->origins.parts[origin];
    for (const uint32_t *r = rows; r < end; r++) {
        const size_t length = routes->first_link[*r + 1] - routes->first_link[*r];
        if (!(routes->flow[*r] > 0))
            continue;
        if (routes->links[routes->first_link[*r]] >= store->network->links) {
            if (!cf_origin_put(part, position, cf_bypass_tip(position), routes->flow[*r]))
                return false;
            continue;
        }
        cf_find_passages(&store->network->passages, store->origins.nodes[origin],
                         routes->links + routes->first_link[*r], length, own->links - length);
        if (!cf_origin_put(part, position, cf_trie_add(&own->editor, own->links - length, length),
                           routes->flow[*r]))
            return false;
    }
    return true;
}

static bool assign_origin(cf_store *store, size_t origin, const cf_route_list *routes,
                          cf_groups by_demand)
{
    cf_part *part = &store->origins.parts[origin];
    if (!cf_origin_open_empty(store, origin, store->workspaces))
        return false;
    for (uint32_t i = 0; i < part->demand_count; i++)
        for (uint32_t k = part->demands[i]; k != CF_NONE; k = cf_next_follower(&store->origins, k))
            if (!assign_demand(store, origin, i, routes, by_demand.items + by_demand.first[k],
                               by_demand.items + by_demand.first[k + 1]))
                return false;
    cf_origin_tidy(store, origin);
    return true;
}

static bool assign(cf_flows *flows, const cf_route_list *routes)
{
    cf_store *store = &flows->store;
    cf_pool pool = {.log = store->pool->log};
    cf_groups by_demand;
    bool ok = cf_group(&pool, routes->demand, routes->count, store->network->demands, &by_demand);
    for (size_t o = 0; ok && o < store->origins.count; o++)
        ok = assign_origin(store, o, routes, by_demand);
    cf_pool_clear(&pool);
    return cf_store_check(store) && ok;
}

static bool save(cf_flows *flows)
{
    cf_store_destroy(&flows->saved_store);
    return cf_store_copy(&flows->store, &flows->saved_store);
}

/* Fills the origin with the routes of two other stores, in those shares. */
static bool mix_origin(cf_store *store, size_t origin, const cf_store *const from[2],
                       const double shares[2])
{
    cf_cursor at[2] = {cf_origin_cursor(from[0], origin), cf_origin_cursor(from[1], origin)};
    bool more[2] = {cf_cursor_next(&at[0]), cf_cursor_next(&at[1])};
    if (!cf_origin_open_empty(store, origin, store->workspaces))
        return false;
    while (more[0] || more[1]) {
        const bool i = !more[0] || (more[1] && at[1].position < at[0].position);
        uint32_t *end = store->workspaces->links,
                 *begin = cf_trie_spell(&from[i]->tries[origin], at[i].tip, end);
        if (!cf_origin_put(
                &store->origins.parts[origin], at[i].position,
                cf_is_bypass_tip(store, at[i].position, at[i].tip)
                    ? at[i].tip
                    : cf_trie_add(&store->workspaces->editor, begin, (size_t)(end - begin)),
                shares[i] * at[i].flow))
            return false;
        more[i] = cf_cursor_next(&at[i]);
    }
    cf_origin_tidy(store, origin);
    return true;
}

static bool blend(cf_flows *flows, double share)
{
    cf_store *store = &flows->store, present;
    bool ok = cf_store_copy(store, &present);
    for (size_t o = 0; ok && o < store->origins.count; o++)
        ok = mix_origin(store, o, (const cf_store *const[]){&present, &flows->saved_store},
                        (const double[]){1 - share, share});
    cf_store_destroy(&present);
    return cf_store_check(store) && ok && load_links(flows);
}

static bool offer_pairs(cf_flows *flows, cf_pair_source *source)
{
    *source = cf_store_pairs(&flows->store);
    return true;
}

/* The pairs are the store's own, and the next search tidies them. */
static void take_pairs(cf_flows *flows)
{
    (void)flows;
}

static bool offer_point(cf_flows *flows, cf_pool *pool)
{
    cf_problem *problem = flows->problem;
    const cf_route_list *routes = &flows->offered;
    cf_groups by_demand;
    if (!cf_flows_list(flows, pool, false, &flows->offered) ||
        !cf_group(pool, routes->demand, routes->count, problem->network.demands, &by_demand))
        return false;
    flows->offered_programme = (cf_programme){
        .variables = routes->count,
        .blocks = problem->network.demands,
        .first = by_demand.first,
        .total = problem->network.load,
        .coefficient = cf_pool_filled(pool, routes->count, 1),
        .lower = CF_NEW(pool, double, routes->count),
        .upper = cf_pool_filled(pool, routes->count, INFINITY),
        .plain = true,
        .row = by_demand.items,
        .links = cf_all_links(&problem->network),
        .first_link = routes->first_link,
        .loaded = routes->links,
        .fixed = routes->fixed,
        .unit = cf_pool_filled(pool, routes->count, cf_mean_load(&problem->network))};
    problem->objective.programme = &flows->offered_programme;
    flows->point.x = routes->flow;
    flows->point.gradient = CF_NEW(pool, double, routes->count);
    return !pool->failed;
}

static bool take_point(cf_flows *flows)
{
    flows->offered.flow = flows->point.x;
    flows->problem->objective.programme = &flows->problem->programme;
    return assign(flows, &flows->offered) && load_links(flows);
}

static size_t count(const cf_flows *flows)
{
    const cf_store *store = &flows->store;
    size_t in_use = 0;
    for (size_t o = 0; o < store->origins.count; o++)
        for (cf_cursor at = cf_origin_cursor(store, o); cf_cursor_next(&at);)
            for (uint32_t k = at.part->demands[at.position]; at.flow > 0 && k != CF_NONE;
                 k = cf_next_follower(&store->origins, k))
                in_use +=
                    store->network->load[k] > 0 && !cf_is_bypass_tip(store, at.position, at.tip);
    return in_use;
}

static void destroy(cf_flows *flows)
{
    cf_store_destroy(&flows->store);
    cf_store_destroy(&flows->saved_store);
}

const cf_flows_kind cf_stored_flows = {.load_links = load_links,
                                       .load_class = load_class,
                                       .measure = measure,
                                       .find_least_cost = find_least_cost,
                                       .refute = refute,
                                       .visit = visit,
                                       .assign = assign,
                                       .save = save,
                                       .blend = blend,
                                       .offer_pairs = offer_pairs,
                                       .take_pairs = take_pairs,
                                       .offer_point = offer_point,
                                       .take_point = take_point,
                                       .count = count,
                                       .destroy = destroy};
