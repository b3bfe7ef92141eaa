#include "flows/flows.h"

#include <string.h>

bool cf_flows_create(cf_flows *flows, cf_problem *problem, cf_team *team)
{
    *flows = (cf_flows){.kind = problem->generated ? &cf_stored_flows : &cf_vector_flows,
                        .problem = problem,
                        .offers_few = problem->generated || problem->binding.metric != NULL};
    return cf_point_create(&flows->point, &problem->pool, problem->programme.variables) &&
           (!problem->generated ||
            cf_store_create(&flows->store, &problem->network, team, &problem->pool));
}

bool cf_flows_measure(cf_flows *flows)
{
    const cf_objective *objective = &flows->problem->objective;
    if (!flows->kind->measure(flows))
        return false;
    flows->least_cost = flows->gap.product - flows->gap.excess;
    flows->gap = cf_gap_with_rows(flows->gap, &objective->coupling);
    if (flows->problem->binding.metric != NULL) {
        const double size = cf_size_of_goal(flows->problem);
        flows->gap = (cf_gap){.excess = flows->gap.excess, .product = size, .size = size};
    }
    return flows->point.value < INFINITY ||
           CF_FAIL(objective->log, CF_ERROR_NUMERIC,
                   "the cost '%s' is infinite at the flows reached",
                   flows->problem->binding.cost->name);
}

typedef struct filter {
    size_t links;
    cf_route_visitor visitor;
    void *context;
} filter;

static void pass_on(void *context, const cf_route *route)
{
    const filter *self = context;
    if (route->length == 0 || route->links[0] < self->links)
        self->visitor(self->context, route);
}

void cf_visit_routes(const cf_flows *flows, cf_route_visitor visitor, void *context)
{
    flows->kind->visit(flows, pass_on, &(filter){flows->problem->network.links, visitor, context});
}

typedef struct lister {
    bool in_use;
    size_t *next_route, *next_link; /* by demand */
    cf_route_list *routes;
} lister;

static void count_route(void *context, const cf_route *route)
{
    const lister *self = context;
    if (self->in_use && route->flow == 0)
        return;
    self->next_route[route->demand + 1]++;
    self->next_link[route->demand + 1] += route->length;
}

static void copy_route(void *context, const cf_route *route)
{
    const lister *self = context;
    if (self->in_use && route->flow == 0)
        return;
    const size_t r = self->next_route[route->demand]++;
    memcpy(self->routes->links + self->next_link[route->demand], route->links,
           route->length * sizeof *route->links);
    self->routes->first_link[r + 1] = self->next_link[route->demand] += route->length;
    self->routes->demand[r] = route->demand;
    self->routes->flow[r] = route->flow;
    if (self->routes->fixed != NULL)
        self->routes->fixed[r] = route->fixed;
}

bool cf_flows_list(const cf_flows *flows, cf_pool *pool, bool in_use, cf_route_list *routes)
{
    const size_t demands = flows->problem->network.demands;
    void (*const visit)(const cf_flows *, cf_route_visitor, void *) =
        in_use ? cf_visit_routes : flows->kind->visit;
    lister self = {in_use, CF_NEW(pool, size_t, demands + 1), CF_NEW(pool, size_t, demands + 1),
                   routes};
    if (pool->failed)
        return false;
    visit(flows, count_route, &self);
    for (size_t k = 0; k < demands; k++) {
        self.next_route[k + 1] += self.next_route[k];
        self.next_link[k + 1] += self.next_link[k];
    }
    const size_t count = self.next_route[demands];
    *routes = (cf_route_list){.count = count,
                              .demand = CF_NEW(pool, uint32_t, count),
                              .links = CF_NEW(pool, uint32_t, self.next_link[demands]),
                              .first_link = CF_NEW(pool, size_t, count + 1),
                              .flow = CF_NEW(pool, double, count)};
    if (cf_has_fixed_costs(&flows->problem->network.tariffs))
        routes->fixed = CF_NEW(pool, double, count);
    if (pool->failed)
        return false;
    visit(flows, copy_route, &self);
    cf_pool_release(pool, self.next_route);
    cf_pool_release(pool, self.next_link);
    return true;
}

double cf_total_flow(const cf_flows *flows)
{
    const cf_problem *problem = flows->problem;
    double amount = 0;
    for (size_t k = 0; k < problem->network.demands; k++)
        amount += problem->network.load[k];
    return amount;
}
