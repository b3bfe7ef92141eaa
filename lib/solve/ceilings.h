/* A cost with ceilings is continued as a parabola from a knee, so that a run can begin overloaded.
 * This moves the knee up until no link is past it, or shows that the demand does not fit. */
#ifndef CF_SOLVE_CEILINGS_H
#define CF_SOLVE_CEILINGS_H

#include "core/run.h"
#include "flows/flows.h"

/* Zeroed, it is ready. */
typedef struct cf_knee {
    bool is_due;
    size_t rounds;
} cf_knee;

/* After a measurement: returns 0 if no link is past the knee, and otherwise more than 1. Stops the
 * run if the demand is shown not to fit. */
double cf_review_ceilings(cf_knee *knee, const cf_flows *flows, cf_run *run);

/* Moves the knee if that is due. */
void cf_move_knee(cf_knee *knee, cf_binding *binding);

/* A link's weight in the proof that the demand does not fit, at the last measurement. */
double cf_overload_weight(const cf_problem *problem, size_t link);

/* Under any weights, a flow that fits weighs less than full links would. So this checks that even
 * the lightest weighs as much, to rounding. */
bool cf_proves_overload(cf_flows *flows, const double *weight, bool *is_proof);

#endif
