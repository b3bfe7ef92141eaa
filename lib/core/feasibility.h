/* Settles whether the coupling rows can be met, by interior steps on the programme in which only
 * breaking them costs anything. */
#ifndef CF_CORE_FEASIBILITY_H
#define CF_CORE_FEASIBILITY_H

#include "core/objective.h"
#include "core/run.h"

/* x comes as any point that meets the blocks and bounds, and leaves as the nearest to the rows that
 * was found; *is_feasible says whether it meets them. If no point can, this stops the run, and
 * leaves the coupling with the prices that prove it. */
bool cf_find_feasible(cf_objective *objective, double *x, cf_run *run, bool *is_feasible);

#endif
