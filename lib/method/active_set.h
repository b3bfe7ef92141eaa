/* Rosen's gradient projection, apart from how the projection is computed. */
#ifndef CF_METHOD_ACTIVE_SET_H
#define CF_METHOD_ACTIVE_SET_H

#include "method/methods.h"

/* Given which variables are free (weight 1) and which are held at a bound (weight 0), computes
 * the projected gradient and the trial duals of the held ones. */
typedef bool (*cf_projector)(void *state, const double *gradient, const double *weight,
                             double *direction, double *dual);

bool cf_active_set_solve(cf_objective *objective, cf_point *point, cf_run *run,
                         cf_projector project, void *state);

#endif
