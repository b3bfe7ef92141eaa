/* Where the branches of a formula meet, on each of its rows. A cost gives the solver its corners
 * apart from the rest, so this takes them out of the formula's own values. */
#ifndef CF_FORMULA_CORNERS_H
#define CF_FORMULA_CORNERS_H

#include <chainflow/cost.h>

#include "base/pool.h"

/* Between `left` and `right`, rounding decides the branch. So the formula is evaluated at
 * `stand_in`, one of the two, instead. */
typedef struct cf_sliver {
    uint32_t row;
    double left, right, stand_in;
    double rise; /* of the marginal cost across it */
} cf_sliver;

/* Start it zeroed, and add slivers in order of row and then of flow. */
typedef struct cf_corners {
    cf_sliver *slivers;
    size_t count, capacity;
    size_t *first; /* by row, once they are listed; NULL if there are none */
} cf_corners;

/* Ends the adding, and gives the setup the slivers that have a rise. */
bool cf_list_corners(cf_corners *corners, cf_cost_setup *setup, cf_pool *pool);

/* The flow at which to evaluate the formula. */
double cf_flow_beside_corners(const cf_corners *corners, uint32_t row, double flow);

/* Takes the corners out of what the formula gave at such a flow. `value` may be NULL. */
void cf_remove_corners(const cf_corners *corners, uint32_t row, double flow, double *value,
                       double *marginal);

#endif
