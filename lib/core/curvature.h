/* The second derivatives of the terms that are of all the variables. */
#ifndef CF_CORE_CURVATURE_H
#define CF_CORE_CURVATURE_H

#include "core/objective.h"
#include "core/run.h"

typedef struct cf_curvature {
    cf_sparse hessian; /* it has no columns if there are no such terms */
    bool is_owned;     /* by the pool, and not by a term */
} cf_curvature;

/* Whether they can be had: from the terms, or for few variables from differences of gradients. */
bool cf_has_curvature(const cf_objective *objective);

/* Replaces them by those at x, where the cost must be finite. If the run stops meanwhile, some are
 * missing. Start it zeroed. */
bool cf_curvature_at(cf_curvature *curvature, cf_objective *objective, const double *x,
                     cf_pool *pool, cf_run *run);

/* The same a little way off x, where no entry vanishes by chance. */
bool cf_curvature_near(cf_curvature *curvature, cf_objective *objective, const double *x,
                       cf_pool *pool, cf_run *run);

/* Sets `near` to x moved within the bounds by a small share of `size`, by variable. The move is
 * random, but the same in every run. The two arrays may be one. */
void cf_probe_point(const cf_programme *programme, const double *x, const double *size,
                    double *near);

#endif
