/* `block` for a cost that is a sum over links: the closed form, scaled by curvature, applied to one
 * shift after another with the links' costs updated in between. */
#ifndef CF_METHOD_SWEEP_H
#define CF_METHOD_SWEEP_H

#include "core/run.h"
#include "method/sweeper.h"

/* Sweeps until the excess among the shifts is about `enough`, or sweeper->work reaches `budget`.
 * *excess is what is left. */
bool cf_sweep(cf_sweeper *sweeper, double enough, double budget, cf_run *run, double *excess);

#endif
