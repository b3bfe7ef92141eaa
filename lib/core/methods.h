/* The algorithms on a point. Each improves a feasible point of finite cost, whose value and
 * gradient are filled in and stay so, until the run stops. False means an error; run->stop holds
 * any other ending. */
#ifndef CF_CORE_METHODS_H
#define CF_CORE_METHODS_H

#include "core/gap.h"
#include "core/run.h"

typedef bool (*cf_point_method)(cf_objective *objective, cf_point *point, cf_run *run);

/* The paper's steps, with the closed form. */
bool cf_method_berry(cf_objective *objective, cf_point *point, cf_run *run);

/* The same steps, with dense matrices. It keeps to coupling rows that have no stiffness. */
bool cf_method_rosen(cf_objective *objective, cf_point *point, cf_run *run);

/* `block` for a cost of the whole vector: all blocks at once, with learnt curvature. */
bool cf_method_quasi_newton(cf_objective *objective, cf_point *point, cf_run *run);

/* `block` for a convex cost of bounded variables without coupling rows, whose second derivatives
 * are known and pass the second function. */
bool cf_method_newton(cf_objective *objective, cf_point *point, cf_run *run);
bool cf_joins_no_blocks(const cf_programme *programme, const cf_sparse *hessian);

/* `block` for a cost with second derivatives: interior steps, which need no feasible start and
 * leave the rows with their prices. */
bool cf_method_interior(cf_objective *objective, cf_point *point, cf_run *run);

/* Whether the cost at a point very far off is below 0 by more than rounding could make it. */
bool cf_has_fallen(const cf_point *point, size_t variables);

/* Records the point last evaluated, in a run without coupling rows or within another. */
bool cf_record_point(cf_objective *objective, const cf_point *point, cf_run *run);

#endif
