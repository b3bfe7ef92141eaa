/* Brings together what one run needs. */
#ifndef CF_SOLVE_SOLVER_H
#define CF_SOLVE_SOLVER_H

#include "method/plan.h"
#include "solve/select_link.h"
#include "start/first_point.h"

typedef struct cf_solver {
    cf_problem problem;
    cf_flows flows;
    cf_run run;
    const cf_algorithm *algorithm;
    cf_starter starter;
    cf_selection selection;
    double start_seconds;
    size_t inner_iterations; /* of the algorithm, where rounds run it */
} cf_solver;

/* Checks and lowers the result's model; run.stop shows an infeasibility that is plain already.
 * `earlier` may be NULL. The solver must not move, and cf_solver_close() must follow whatever
 * happens. */
bool cf_solver_open(cf_solver *solver, cf_result *result, const cf_saved *earlier);
void cf_solver_close(cf_solver *solver);

/* The same for a view that is made already. `pool` gets the run's history. */
bool cf_solver_open_view(cf_solver *solver, const cf_model *view, cf_pool *pool,
                         const cf_saved *earlier);

/* Once it has run. */
cf_status cf_status_of(const cf_solver *solver);

/* Puts the problem's sizes, its account of the demand, and any infeasibility in the summary. */
void cf_summarise_problem(const cf_solver *solver, cf_result *result);

#endif
