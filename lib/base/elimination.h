/* Plans the factoring of a symmetric matrix that is a sum of cliques: the order of its rows, from
 * SuiteSparse's AMD, and the row from which the factor is so full that dense arithmetic is quicker.
 */
#ifndef CF_BASE_ELIMINATION_H
#define CF_BASE_ELIMINATION_H

#include "base/sparse.h"

/* Rows are numbered in the order of elimination, and the first `head` of them are sparse. */
typedef struct cf_elimination {
    size_t size, head;
    uint32_t *position; /* by the caller's row */
    /* The lower triangle by rows, ascending, and only in the head's columns. */
    int *first, *columns;
    int *counts; /* by column of the head: the factor's entries below the diagonal */
    double work; /* of one factoring, in scalar multiplications */
} cf_elimination;

/* The matrix has an entry wherever two rows share a column of `cliques`. */
bool cf_plan_elimination(cf_elimination *plan, const cf_sparse *cliques, cf_pool *pool);

/* The plan, and its work, for a matrix that is taken as full. */
bool cf_plan_dense(cf_elimination *plan, size_t size, cf_pool *pool);
double cf_dense_work(size_t size);

#endif
