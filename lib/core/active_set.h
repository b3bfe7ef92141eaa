/* Rosen's gradient projection, apart from how the projection is computed. */
#ifndef CF_CORE_ACTIVE_SET_H
#define CF_CORE_ACTIVE_SET_H

#include "core/methods.h"

typedef struct cf_projector {
    /* The objective's programme, or one with more variables after its own. The cost ignores those.
     */
    const cf_programme *programme;
    void *state;
    /* Given which variables are free (weight 1) and which are held at a bound (weight 0), computes
     * the projected gradient and the trial duals of the held ones. */
    void (*project)(void *state, const double *gradient, const double *weight, double *direction,
                    double *dual);
    /* If not NULL, gives the excess at the point last projected, for rows beyond the blocks. */
    double (*excess)(void *state, const cf_point *point);
} cf_projector;

bool cf_active_set_solve(cf_objective *objective, cf_point *point, cf_run *run,
                         const cf_projector *projector);

#endif
