/* Berry's closed form of Rosen's projection: the kernel of every method but the reference.
 *
 * Each variable has a weight w_j: 1/d_j, for a diagonal metric d, while it is free, and 0 while it
 * is held at a bound. With gradient g and coefficients a, a block has
 *
 *     multiplier          lambda = sum(a_j g_j w_j) / sum(a_j^2 w_j)
 *     projected gradient  v_j    = (a_j lambda - g_j) w_j
 *     trial duals         u_j    = g_j - a_j lambda
 *
 * The paper is a = d = 1. Where `plain` is a constant, the compiler drops the general case. */
#ifndef CF_CORE_CLOSED_FORM_H
#define CF_CORE_CLOSED_FORM_H

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "core/programme.h"

/* The fewest blocks that are worth a thread. */
enum { CF_BLOCK_GRAIN = 4000 };

typedef struct cf_block {
    size_t begin, end;
    double total;
    const double *coefficient, *lower, *upper;
    bool plain;
} cf_block;

CF_INLINE cf_block cf_block_at(const cf_programme *programme, size_t k, bool plain)
{
    return (cf_block){programme->first[k],
                      programme->first[k + 1],
                      programme->total[k],
                      programme->coefficient,
                      programme->lower,
                      programme->upper,
                      plain};
}

CF_INLINE double cf_coefficient(cf_block block, size_t j)
{
    return block.plain ? 1 : block.coefficient[j];
}

CF_INLINE double cf_lower_bound(cf_block block, size_t j)
{
    return block.plain ? 0 : block.lower[j];
}

CF_INLINE double cf_upper_bound(cf_block block, size_t j)
{
    return block.plain ? INFINITY : block.upper[j];
}

/* With nothing free, the block's last bound follows from its other constraints and so has the
 * dual 0. That fixes lambda. */
CF_INLINE double cf_block_multiplier(cf_block block, const double *gradient, const double *weight)
{
    double numerator = 0, denominator = 0;
    for (size_t j = block.begin; j < block.end; j++) {
        const double a = cf_coefficient(block, j);
        numerator += a * weight[j] * gradient[j];
        denominator += a * weight[j] * a;
    }
    if (denominator > 0)
        return numerator / denominator;
    return block.end > block.begin ? gradient[block.end - 1] / cf_coefficient(block, block.end - 1)
                                   : 0;
}

/* The closed form on two variables: how much flow to move from the first to the second, where
 * `curvature` is d_1 + d_2. Flat costs give an infinite answer, for the bounds to cut. */
CF_INLINE double cf_pair_shift(double gradient_difference, double curvature)
{
    return gradient_difference / cf_max(curvature, 1e-300);
}

/* Moves z to the nearest point, in the metric, that meets the block's total and bounds. It applies
 * the closed form, holds the variables on the side that is violated more, and repeats (Bitran and
 * Hax). Variables of weight 0 stay as they are; those that get held have their weight zeroed. */
CF_INLINE void cf_block_project(cf_block block, double *z, double *weight)
{
    for (;;) {
        double shortfall = block.total, denominator = 0;
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = cf_coefficient(block, j);
            shortfall -= a * z[j];
            denominator += a * weight[j] * a;
        }
        if (!(denominator > 0))
            return;
        const double multiplier = shortfall / denominator;
        double too_low = 0, too_high = 0, size = fabs(block.total);
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = cf_coefficient(block, j);
            z[j] += multiplier * a * weight[j];
            const double correction =
                a * (cf_clamp(z[j], cf_lower_bound(block, j), cf_upper_bound(block, j)) - z[j]);
            too_low += cf_max(correction, 0);
            too_high -= cf_min(correction, 0);
            size += fabs(a * z[j]);
        }
        /* After a very long move, one more pass removes what rounding has left. */
        if (!(too_low + too_high > 0 || fabs(shortfall) > 16 * size))
            return;
        for (size_t j = block.begin; j < block.end; j++) {
            const double bounded =
                cf_clamp(z[j], cf_lower_bound(block, j), cf_upper_bound(block, j));
            if (bounded != z[j] &&
                (cf_coefficient(block, j) * (bounded - z[j]) > 0) == (too_low >= too_high)) {
                z[j] = bounded;
                weight[j] = 0;
            }
        }
    }
}

/* Makes up what rounding has left of a block's total. The variables that have a weight do so if
 * they can, and otherwise all do. */
void cf_meet_total(cf_block block, const double *unit, double *x, double *weight);

/* How far a block is from its total, as a share of its size. It holds, like a row, if that is at
 * most CF_ROW_TOLERANCE. */
double cf_block_violation(const cf_programme *programme, size_t k, const double *x, double *sum);

/* cf_block_project() for a whole point. */
void cf_project(const cf_programme *programme, double *z, double *weight);

/* The paper's formulas for a whole point. A variable in no block has lambda = 0. */
void cf_closed_form(const cf_programme *programme, const double *gradient, const double *weight,
                    double *direction, double *dual);

#endif
