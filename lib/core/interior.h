/* The primal-dual interior-point method on a standard form, with Mehrotra's predictor and corrector
 * and Gondzio's further correctors. Each bound has a slack s and a dual z, which stay positive
 * while their products go to 0 together. The equalities hold only in the limit.
 *
 * A variable's weight in the closed form is 1 / (its curvature + z / s). Second derivatives that
 * join variables make that metric a matrix. */
#ifndef CF_CORE_INTERIOR_H
#define CF_CORE_INTERIOR_H

#include "core/curvature.h"
#include "core/normal_equations.h"

/* A point, or a step from one. A step has no slacks, since those follow from x. */
typedef struct cf_iterate {
    double *x;     /* by column */
    double *y;     /* by equation: the rows' prices, and the blocks' multipliers negated */
    double *s, *z; /* by bound */
} cf_iterate;

typedef struct cf_interior {
    const cf_standard_form *form;
    cf_normal_equations *system;
    size_t equations, bounds;
    size_t lower_bounds; /* these come first */
    uint32_t *bounded;   /* by bound: its column */
    cf_iterate now, step, spare;
    double primal_length, dual_length; /* of the last step */
    double *target;                    /* by bound: the change that a step should make in s z */
    /* At `now`. The reduced cost is the marginal cost plus A' y. */
    double *marginal, *slope, *reduced;
    double *residual, *size, *tolerance; /* by equation; `size` is that of its terms */
    cf_link_state curves;
    cf_point
        joint; /* the own columns, with the gradient of the cost that is not a sum over links */
    cf_curvature curvature;
    /* The cost of a unit of a variable; and at the start, a typical x and z in units. */
    double cost_unit, primal_size, dual_size;
    double complementarity, first_complementarity; /* the sum of s z */
    double least_complementarity; /* the caller may keep the steps from aiming below this */
    double primal_error;          /* the largest residual, as a share of its size */
    double accuracy;              /* the share that a step may leave */
    double regularisation;        /* a factor of at least 1 */
    /* The shares of the first residuals that the steps have left. */
    double primal_left, dual_left;
    size_t steps;
    bool is_stuck; /* no more steps can be made */
} cf_interior;

/* Where to begin. Each slack is at least `share` of its unit. Without prices the start is
 * Mehrotra's, and x serves only as a point at which the cost is finite. With them it is near x, and
 * the products add up to about `excess`. */
typedef struct cf_interior_start {
    const double *x;     /* by own column */
    const double *price; /* by row of the coupling, or NULL */
    double share, excess;
} cf_interior_start;

/* All memory is the form's pool's. If the run stops meanwhile, the steps are stuck and have no
 * point. */
bool cf_interior_begin(cf_interior *self, const cf_standard_form *form, cf_interior_start start,
                       cf_run *run);

bool cf_interior_restart(cf_interior *self, cf_interior_start start, cf_run *run);

/* Takes a step, or sets is_stuck, as it does if the run stops meanwhile. */
bool cf_interior_step(cf_interior *self, cf_run *run);

/* Gives the own columns' values, which meet the blocks and bounds, and the prices of the coupling's
 * rows. With `rounded` they are those at the end of the last step's full length, where each bound
 * has either no slack or no dual. The steps must not be stuck. */
void cf_interior_read(const cf_interior *self, bool rounded, double *x, double *price);

/* For the files of the method. */
static inline double cf_bound_sign(const cf_interior *self, size_t b)
{
    return b < self->lower_bounds ? 1 : -1;
}

static inline const cf_sparse *cf_interior_hessian(const cf_interior *self)
{
    return self->joint.x != NULL ? &self->curvature.hessian : NULL;
}

/* Evaluates `curves` and `joint` at x + length dx; *is_finite says whether all are. */
bool cf_interior_evaluate(cf_interior *self, const double *dx, double length, bool *is_finite);

/* Sets the marginal costs, reduced costs and residuals at `now`, where those two must be. */
void cf_interior_measure(cf_interior *self);

#endif
