/* Points from which to begin, for flows that are a vector. */
#ifndef CF_START_POINTS_H
#define CF_START_POINTS_H

#include "flows/flows.h"

/* Evaluates the equal split, which without a network also fixes the units. */
bool cf_move_to_centre(cf_flows *flows);

/* Fills x with random point number `index`, given that the flows are at the equal split. */
bool cf_random_point(const cf_flows *flows, size_t index, double *x);

/* Moves the flows to `target`, or as near to it as the cost's domain allows. */
bool cf_move_towards(cf_flows *flows, const double *target);

#endif
