/* Demand that need not all be carried. What is left out takes the demand's bypass: a route of one
 * link of its own, which is no part of the network. So the block keeps its total, and the bypass's
 * marginal cost is what one more unit carried would be worth:
 *
 *     reference (carried / load) ^ -exponent
 *
 * Throughput has an exponent of 0, fairness of 1, and elastic demand of 1 / elasticity. */
#ifndef CF_PROBLEM_BYPASSES_H
#define CF_PROBLEM_BYPASSES_H

#include "core/objective.h"
#include "problem/network.h"

typedef struct cf_bypasses {
    const cf_network *network;
    /* By demand. The reference is inf where all must be carried, and its bypass is closed. */
    double *reference, *exponent;
    const double *weight; /* under throughput and fairness, whose value is what is carried */
    cf_cost_term term;
} cf_bypasses;

/* Sets network->bypasses, and if there are any makes their term. It must not move. */
bool cf_bypasses_create(cf_bypasses *self, const cf_model *model, const cf_cost *cost,
                        cf_network *network, cf_pool *pool);

static inline bool cf_may_leave_out(const cf_bypasses *self, size_t demand)
{
    return self->reference != NULL && self->reference[demand] < INFINITY;
}

/* Given the flows on all links. */
static inline double cf_carried(const cf_network *network, const double *flow, size_t demand)
{
    return cf_max(network->load[demand] - flow[network->links + demand], 0);
}

#endif
