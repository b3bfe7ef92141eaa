/* Starts from an earlier run. The model may have changed since: whatever still has the same ids is
 * taken over, and the rest starts cold. */
#ifndef CF_SOLVE_WARM_START_H
#define CF_SOLVE_WARM_START_H

#include "solve/problem.h"

/* Fills the empty store. *missing counts the demands that are left without a route. */
bool cf_warm_routes(cf_problem *problem, size_t *missing);

/* The point must be at the equal split beforehand. */
bool cf_warm_point(cf_problem *problem);

bool cf_warm_prices(cf_problem *problem);

#endif
