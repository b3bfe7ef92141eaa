/* How far a point is from optimal: g.x - min g.y over feasible y, with g the gradient at x. */
#ifndef CF_CORE_GAP_H
#define CF_CORE_GAP_H

#include "base/team.h"
#include "core/closed_form.h"
#include "core/objective.h"

typedef struct cf_gap {
    double excess;  /* g.x - min g.y */
    double product; /* g.x */
    double size;    /* the sum of |g_j x_j| */
    double unit;    /* a size of the cost that stays where the gradient vanishes; or 0 */
    /* Where a variable can move against its reduced cost without end, that minimum does not exist.
     * The excess then counts only a move by the variable's own size, and `unproved` is the largest
     * such reduced cost as a share of what the cost's curvature explains, and at most 1. */
    double unproved;
    bool is_open; /* some variable has no bound, or a far one, in the way that it would move */
} cf_gap;

/* By variable: the sum of the magnitudes that make up its gradient; and how much that changes when
 * the variables move by their own sizes. */
typedef struct cf_gradient_sizes {
    const double *terms, *change;
    double most_terms; /* in units; prices that cancel each other excuse no more than this */
    double horizon;    /* a reduced cost that is rounding counts over this many reaches, or |x| */
} cf_gradient_sizes;

/* Without `sizes`, no reduced cost counts as rounding. */
cf_gap cf_gap_at(const cf_programme *programme, const cf_point *point,
                 const cf_gradient_sizes *sizes, cf_team *team);

/* The multiplier that gives block k its least excess: the marginal cost of its total. */
double cf_gap_multiplier(const cf_programme *programme, size_t k, const cf_point *point,
                         const cf_gradient_sizes *sizes);

/* Turns a gap measured with the rows' prices in the gradient into one for the cost itself. By weak
 * duality its excess is at least the true one. */
cf_gap cf_gap_with_rows(cf_gap gap, const cf_coupling *coupling);

/* The excess over |g.x|, but at least `unproved`. Where g.x is near zero beside `unit`, that is the
 * divisor instead; and it is never less than a small share of `size`. */
double cf_gap_relative(cf_gap gap);

#endif
