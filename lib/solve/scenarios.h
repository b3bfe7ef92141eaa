/* Solves of a network in other hours, or with links that have failed. Each starts from one earlier
 * solve, and has a thread to itself, so its outcome depends on no other. */
#ifndef CF_SOLVE_SCENARIOS_H
#define CF_SOLVE_SCENARIOS_H

#include "model/failures.h"
#include "solve/solver.h"

typedef struct cf_outcome {
    cf_status status;
    double objective, gap; /* NaN without flows */
    double cut_off;        /* the demand that has no route */
    double left_out;       /* that which has one, but is not carried */
    uint32_t worst_link;   /* the dearest by its price, or else the most loaded; or CF_NONE */
    size_t iterations;
} cf_outcome;

typedef struct cf_flow_scenario {
    const cf_column *hour;     /* or NULL for the view's own amounts */
    const cf_failure *failure; /* or NULL */
    bool is_solved;
    cf_outcome outcome;
} cf_flow_scenario;

/* Of a solver that has run, before its flows are tabulated. */
bool cf_find_outcome(cf_solver *solver, cf_outcome *outcome);

/* Solves those that are not yet, from `base`, which is of the same model. */
bool cf_solve_scenarios(cf_result *base, cf_flow_scenario *scenarios, size_t count,
                        const char *stage);

#endif
