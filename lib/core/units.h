/* A unit for each variable and row: about the size that the data suggest for it. Stating a variable
 * or row at another scale multiplies its unit alike, so whatever is reckoned in units does not
 * depend on the scale. They are the geometric scaling of Curtis and Reid, anchored on totals and
 * bounds. */
#ifndef CF_CORE_UNITS_H
#define CF_CORE_UNITS_H

#include "core/objective.h"

/* Fills `unit`, by variable, and the coupling's units. The point must be the one last evaluated,
 * and without prices. */
bool cf_find_units(cf_objective *objective, const cf_point *point, double *unit);

/* The geometric mean of what a unit of each variable costs, over those that cost something; or 0.
 */
double cf_cost_unit(size_t count, const double *marginal, const double *unit);

#endif
