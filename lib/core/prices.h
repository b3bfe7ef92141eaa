/* The one rule that moves the prices of coupling rows, for every method that does not find them
 * itself: the method of multipliers. The rows enter the cost as an augmented Lagrangian, a method
 * improves the flows, and the prices that those flows then have become the multipliers. */
#ifndef CF_CORE_PRICES_H
#define CF_CORE_PRICES_H

#include "core/gap.h"
#include "core/run.h"

typedef struct cf_prices {
    cf_coupling *coupling;
    double *least_stiffness, *last_step; /* by row */
    size_t lagging; /* updates at which the gap was met but the rows were not */
} cf_prices;

/* `unit_cost` is about what one unit of a variable costs. The multipliers stay as they are. */
bool cf_prices_begin(cf_prices *prices, cf_coupling *coupling, double unit_cost, cf_pool *pool);

/* The step of the method, after a measurement that gave `gap` and the run's last record. It also
 * adapts the stiffnesses. Returns what the step is worth: the sum of its squares over those. */
double cf_prices_update(cf_prices *prices, cf_gap gap, const cf_run *run);

/* Only the step. */
void cf_prices_step(const cf_prices *prices);

/* Makes every row stiffer; false if none can be. */
bool cf_prices_stiffen(const cf_prices *prices);

/* Drops the multipliers, and makes the rows so stiff, `share` inside their bounds, that little
 * counts but meeting them. */
void cf_prices_insist(const cf_prices *prices, double share);

#endif
