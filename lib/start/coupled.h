/* First flows under coupling rows, from GLPK. They meet the rows if it could. */
#ifndef CF_START_COUPLED_H
#define CF_START_COUPLED_H

#include "flows/flows.h"
#include "start/elastic.h"

/* For both, `lp` comes with only its run, `to_optimum` and `most_work`, and leaves with the
 * outcome.
 */

/* `x` comes as the cheapest vertex of the blocks for `costs`, with its `basic` variables. */
bool cf_start_coupled(cf_elastic *lp, cf_objective *objective, const double *costs, double *x,
                      const uint32_t *basic);

/* The flows come with one route for each demand, and the objective with the link flows of those and
 * with the marginal costs to use. */
bool cf_start_generating(cf_elastic *lp, cf_flows *flows);

#endif
