/* The least of a convex quadratic within one block and its bounds: Rosen's steps, with the second
 * derivatives as the closed form's metric. Each step ends at the least cost of the free variables,
 * or at a bound. The metric's Cholesky factor gains or loses a row as a variable is freed or held.
 */
#ifndef CF_CORE_BLOCK_NEWTON_H
#define CF_CORE_BLOCK_NEWTON_H

#include "base/sparse.h"
#include "core/closed_form.h"
#include "core/constants.h"

/* One thread's workspace. */
typedef struct cf_free_set {
    size_t count;
    uint32_t variable[CF_MOST_FREE];
    double step[CF_MOST_FREE], normal[CF_MOST_FREE];
    double factor[CF_MOST_FREE * (CF_MOST_FREE + 1) / 2]; /* by rows */
} cf_free_set;

/* All arrays are by variable, and a block uses only its own part. */
typedef struct cf_quadratic {
    const cf_sparse *hessian; /* it must join no two blocks */
    const double *diagonal;   /* positive, and in place of its own */
    double *x, *gradient;     /* these move together */
    double *scratch;          /* zeroed, and left so */
} cf_quadratic;

/* x must meet the block. If more than CF_MOST_FREE variables are or would be free, it ends early.
 */
void cf_minimise_in_block(const cf_quadratic *cost, cf_block block, cf_free_set *set);

#endif
