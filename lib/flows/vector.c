/* Flows as a vector, with an entry for each listed route or variable. */
#include <string.h>

#include "core/proof.h"
#include "flows/flows.h"

enum { PART_SIZE = 1024 };

/* Routes go by their variables. */
typedef struct cf_listed_pairs {
    cf_part *parts;
    size_t part_count;
    uint64_t *prints; /* by variable */
    bool *is_kept;    /* likewise */
    cf_pairing pairing;
} cf_listed_pairs;

static cf_route route_of(const cf_flows *flows, uint32_t demand, size_t j)
{
    const cf_network *network = &flows->problem->network;
    return (cf_route){demand, network->route_links + network->first_link[j],
                      network->first_link[j + 1] - network->first_link[j], flows->point.x[j],
                      network->route_fixed != NULL ? network->route_fixed[j] : 0};
}

static bool load_links(cf_flows *flows)
{
    cf_objective_load_links(&flows->problem->objective, flows->point.x);
    return true;
}

static bool load_class(const cf_flows *flows, size_t class, double *flow)
{
    const cf_programme *programme = &flows->problem->programme;
    const cf_network *network = &flows->problem->network;
    for (size_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k];
             cf_class_of(&network->classes, k) == class && j < programme->first[k + 1]; j++)
            for (size_t at = network->first_link[j];
                 programme->row[j] != CF_NONE && at < network->first_link[j + 1]; at++)
                flow[network->route_links[at]] += flows->point.x[j];
    return true;
}

/* The cost's last evaluation may have been a trial that a method turned down, so it comes again. */
static bool measure(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    if (!(problem->objective.is_separable || load_links(flows)) ||
        !cf_objective_evaluate(&problem->objective, &flows->point) ||
        !cf_measure_gap(&problem->objective, &flows->point, problem->team, &flows->gap, NULL))
        return false;
    flows->work = problem->is_network ? problem->network.first_link[problem->programme.variables]
                                      : problem->programme.variables;
    return true;
}

static bool find_least_cost(cf_flows *flows, const double *cost, double *least)
{
    cf_problem *problem = flows->problem;
    const cf_point point = {flows->point.x,
                            CF_NEW(&problem->pool, double, problem->programme.variables), 0};
    if (point.gradient == NULL)
        return false;
    cf_add_over_links(&problem->programme, cost, point.gradient);
    const cf_gap gap = cf_gap_at(&problem->programme, &point, NULL, problem->team);
    *least = gap.unproved == 0 ? gap.product - gap.excess : -INFINITY;
    cf_pool_release(&problem->pool, point.gradient);
    return true;
}

static bool refute(cf_flows *flows, double *shortfall)
{
    cf_objective *objective = &flows->problem->objective;
    cf_coupling_price(&objective->coupling, objective->links.flow);
    return cf_refute(objective, objective->coupling.price, flows->point.x, shortfall);
}

static void visit(const cf_flows *flows, cf_route_visitor visitor, void *context)
{
    const cf_programme *programme = &flows->problem->programme;
    for (uint32_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
            const cf_route route = route_of(flows, k, j);
            visitor(context, &route);
        }
}

/* The variable of the list's route r, or CF_NONE. Of equal routes it is the one in the same row. */
static uint32_t find_variable(const cf_flows *flows, const cf_route_list *routes, size_t r)
{
    const cf_programme *programme = &flows->problem->programme;
    const uint32_t k = routes->demand[r];
    const size_t length = routes->first_link[r + 1] - routes->first_link[r];
    uint32_t found = CF_NONE;
    for (uint32_t j = k == CF_NONE ? 0 : programme->first[k];
         k != CF_NONE && j < programme->first[k + 1]; j++) {
        const cf_route own = route_of(flows, k, j);
        if ((found == CF_NONE || programme->row[j] == r) && own.length == length &&
            memcmp(own.links, routes->links + routes->first_link[r], length * sizeof *own.links) ==
                0)
            found = j;
    }
    return found;
}

static bool assign(cf_flows *flows, const cf_route_list *routes)
{
    memset(flows->point.x, 0, flows->problem->programme.variables * sizeof(double));
    for (size_t r = 0; r < routes->count; r++) {
        const uint32_t j = routes->flow[r] != 0 ? find_variable(flows, routes, r) : CF_NONE;
        if (j != CF_NONE)
            flows->point.x[j] += routes->flow[r];
    }
    return true;
}

static bool save(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    cf_pool_release(&problem->pool, flows->saved_x);
    flows->saved_x =
        cf_pool_copy(&problem->pool, flows->point.x, problem->programme.variables, sizeof(double));
    return flows->saved_x != NULL;
}

static bool blend(cf_flows *flows, double share)
{
    const cf_programme *programme = &flows->problem->programme;
    for (size_t j = 0; j < programme->variables; j++)
        flows->point.x[j] = cf_clamp((1 - share) * flows->point.x[j] + share * flows->saved_x[j],
                                     programme->lower[j], programme->upper[j]);
    return true;
}

static bool prepare_pairs(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    cf_pool *pool = &problem->pool;
    const size_t demands = problem->network.demands, count = (demands + PART_SIZE - 1) / PART_SIZE;
    uint32_t *numbers = CF_NEW(pool, uint32_t, demands), *main = CF_NEW(pool, uint32_t, demands);
    const cf_listed_pairs own = {.parts = CF_NEW(pool, cf_part, count),
                                 .part_count = count,
                                 .prints = CF_NEW(pool, uint64_t, problem->programme.variables),
                                 .is_kept = CF_NEW(pool, bool, problem->programme.variables)};
    uint64_t *by_link = CF_NEW(pool, uint64_t, problem->programme.links);
    if (pool->failed)
        return false;
    for (uint32_t k = 0; k < demands; k++) {
        numbers[k] = k;
        if (k % PART_SIZE == 0)
            own.parts[k / PART_SIZE] = (cf_part){.demands = numbers + k, .main = main + k};
        own.parts[k / PART_SIZE].demand_count++;
    }
    for (size_t link = 0; link < problem->programme.links; link++)
        by_link[link] = cf_fingerprint(link, 0);
    for (size_t j = 0; j < problem->programme.variables; j++) {
        const cf_route route = route_of(flows, 0, j);
        own.prints[j] = route.fixed != 0 ? cf_fingerprint(problem->network.links, route.fixed) : 0;
        for (size_t i = 0; i < route.length; i++)
            own.prints[j] += by_link[route.links[i]];
    }
    flows->pairs = cf_pool_copy(pool, &own, 1, sizeof own);
    return flows->pairs != NULL;
}

static bool pair_part(const cf_flows *flows, cf_part *part)
{
    const uint32_t *first = flows->problem->programme.first + part->demands[0];
    cf_pairing *pairing = &flows->pairs->pairing;
    const double *x = flows->point.x, *gradient = flows->point.gradient;
    if (!cf_pairing_begin(pairing, first[part->demand_count] - first[0]))
        return false;
    for (uint32_t i = 0; i < part->demand_count; i++) {
        uint32_t main = first[i];
        for (uint32_t j = main + 1; j < first[i + 1]; j++)
            main = x[j] > x[main] ? j : main;
        uint32_t cheapest = main;
        for (uint32_t j = first[i]; flows->offers_few && j < first[i + 1]; j++)
            cheapest = gradient[j] < gradient[cheapest] * (1 - flows->margin) ? j : cheapest;
        size_t count = 1;
        for (uint32_t j = first[i]; j < first[i + 1]; j++)
            if (!flows->offers_few || j == main || j == cheapest || x[j] > 0 ||
                flows->pairs->is_kept[j])
                pairing->choices[j == main ? 0 : count++] =
                    (cf_choice){j, x[j], flows->pairs->prints[j]};
        part->main[i] = main;
        if (count > 1 && x[main] > 0)
            cf_pairing_add(pairing, i, count);
    }
    return cf_pairing_end(pairing, part);
}

// NOLINTNEXTLINE(readability-non-const-parameter): other owners write there
static cf_route_pair spell_pair(const void *owner, size_t part, uint32_t first, uint32_t second,
                                uint32_t *scratch)
{
    const cf_route a = route_of(owner, 0, first), b = route_of(owner, 0, second);
    (void)part;
    (void)scratch;
    return (cf_route_pair){
        {a.links, b.links}, {a.links + a.length, b.links + b.length}, a.fixed - b.fixed};
}

static bool offer_pairs(cf_flows *flows, cf_pair_source *source)
{
    const cf_problem *problem = flows->problem;
    if (flows->pairs == NULL && !prepare_pairs(flows))
        return false;
    *source = (cf_pair_source){flows->pairs->parts, flows->pairs->part_count,
                               &problem->network,   problem->programme.total,
                               problem->team,       flows,
                               spell_pair,          {0}};
    for (size_t p = 0; p < source->part_count; p++)
        if (!pair_part(flows, &source->parts[p]))
            return CF_NO_MEMORY(problem->model->log);
    return true;
}

static void take_pairs(cf_flows *flows)
{
    const cf_listed_pairs *own = flows->pairs;
    memset(own->is_kept, 0, flows->problem->programme.variables * sizeof(bool));
    for (const cf_part *part = own->parts; part < own->parts + own->part_count; part++)
        for (size_t i = 0; i < part->pair_count; i++) {
            const uint32_t position = part->pairs[i].demand;
            flows->point.x[part->pairs[i].route] = part->pairs[i].flow;
            own->is_kept[part->pairs[i].route] = part->pairs[i].kept;
            own->is_kept[part->main[position]] |= part->pairs[i].kept;
            if (i == 0 || part->pairs[i - 1].demand != position)
                flows->point.x[part->main[position]] = cf_main_flow(
                    part, position, i, flows->problem->programme.total[part->demands[position]]);
        }
}

static bool offer_point(cf_flows *flows, cf_pool *pool)
{
    (void)flows;
    (void)pool;
    return true;
}

static size_t count(const cf_flows *flows)
{
    const cf_problem *problem = flows->problem;
    return problem->is_network ? problem->model->tables[CF_ROUTES].rows
                               : problem->programme.variables;
}

static void destroy(cf_flows *flows)
{
    if (flows->pairs == NULL)
        return;
    for (size_t p = 0; p < flows->pairs->part_count; p++)
        cf_pool_clear(&flows->pairs->parts[p].pool);
    cf_pool_clear(&flows->pairs->pairing.pool);
}

const cf_flows_kind cf_vector_flows = {.load_links = load_links,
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
                                       .take_point = load_links,
                                       .count = count,
                                       .destroy = destroy};
