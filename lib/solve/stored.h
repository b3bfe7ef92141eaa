/* Carries routes and flows between the programme's vectors and the route store. */
#ifndef CF_SOLVE_STORED_H
#define CF_SOLVE_STORED_H

#include "solve/problem.h"

/* Fills the store with the listed routes. */
bool cf_store_listed(cf_problem *problem);

/* Makes a programme and a point, in `pool`, of the generated routes. */
bool cf_lower_store(cf_problem *problem, cf_pool *pool);

void cf_flows_from_store(cf_problem *problem);
void cf_flows_to_store(cf_problem *problem);

#endif
