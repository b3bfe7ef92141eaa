/* The proof that a convex sum over links and products has no minimum: a ray along which every
 * block, bound and row stays met, and the cost falls at a steady rate. */
#ifndef CF_CORE_RAY_H
#define CF_CORE_RAY_H

#include "core/objective.h"
#include "core/run.h"

/* The programme must be known to have a feasible point, and its cost must be finite at point->x. If
 * there is such a ray, this stops the run and puts its direction there. */
bool cf_find_ray(cf_objective *objective, cf_point *point, cf_run *run);

#endif
