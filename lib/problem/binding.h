/* A model's cost, bound to it as a term of the objective. It checks all that the cost returns. */
#ifndef CF_PROBLEM_BINDING_H
#define CF_PROBLEM_BINDING_H

#include "base/team.h"
#include "core/objective.h"
#include "problem/network.h"
#include "problem/ranges.h"

typedef struct cf_binding {
    const cf_model *model;
    const cf_cost *cost;
    cf_cost_setup setup;
    void *state;
    int (*evaluate_links)(void *state, size_t count, const uint32_t *links, const double *flow,
                          double *value, double *marginal, double *slope);
    bool created, is_network;
    cf_objective *objective;
    cf_cost_term term;
    double sign; /* -1 if the cost is maximised; the setup's `convex` is then of its negative */
    /* Without a network, by the model's row: the values that the variable can take, and its number
     * in the programme. */
    const cf_bounds *ranges;
    uint32_t *place;
    const double *squares; /* second derivatives that the term leaves to the products; or NULL */
    /* From this share of its ceiling on, a link's marginal cost is continued in a straight line. */
    double knee;
    double *below_knee; /* room for a flow on each link */
    /* Where links cost nothing, each costs this times its metric, so that short routes win ties. */
    double tie_break;
    const double *metric;
} cf_binding;

/* Creates the model's cost, which may lower the totals of the objective's programme, and makes it
 * the objective's term. `network` may be NULL. The binding must not move. */
bool cf_binding_create(cf_binding *binding, const cf_model *model, cf_pool *pool,
                       cf_objective *objective, const cf_network *network, cf_team *team);
void cf_binding_destroy(cf_binding *binding);

/* One of the cost's outputs, at the point last evaluated and loaded. */
bool cf_binding_output(const cf_binding *binding, const char *name, double *values);

#endif
