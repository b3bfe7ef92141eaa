/* The costs that every model starts with. They are added to it as any plugin's are. */
#ifndef CF_COST_BUILT_IN_H
#define CF_COST_BUILT_IN_H

#include <stdbool.h>

#include <chainflow/cost.h>

extern const cf_cost cf_cost_overflow, cf_cost_linear, cf_cost_quadratic, cf_cost_bpr,
    cf_cost_conical, cf_cost_akcelik, cf_cost_kleinrock, cf_cost_utilisation, cf_cost_throughput,
    cf_cost_fair, cf_cost_fortz_thorup;

/* By demand: what one more erlang offered adds to the overflow cost, at the point last evaluated.
 * `multiplier` is the cost of one more erlang carried. It is NaN for a demand without traffic. */
void cf_overflow_cost_by_erlangs(const void *state, const double *multiplier, double *values);

#define CF_BUILT_IN_COSTS                                                                          \
    &cf_cost_overflow, &cf_cost_linear, &cf_cost_quadratic, &cf_cost_bpr, &cf_cost_conical,        \
        &cf_cost_akcelik, &cf_cost_kleinrock, &cf_cost_utilisation, &cf_cost_throughput,           \
        &cf_cost_fair, &cf_cost_fortz_thorup

/* Its objective is the value of what is carried, and is maximised. */
static inline bool cf_is_gain(const cf_cost *cost)
{
    return cost == &cf_cost_throughput || cost == &cf_cost_fair;
}

/* Its links cost nothing, and their capacities are limits. */
static inline bool cf_has_goal(const cf_cost *cost)
{
    return cf_is_gain(cost) || cost == &cf_cost_utilisation;
}

/* The parameters of the linear and quadratic costs. */
enum { CF_LINEAR, CF_QUADRATIC };

/* Those of the costs of data networks. Only throughput and fairness have the second. */
enum { CF_LINK_CAPACITY, CF_DEMAND_WEIGHT };

#endif
