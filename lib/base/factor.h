/* A positive semidefinite matrix that is built as a sum, and its factor. SuiteSparse's LDL
 * factors the sparse head, and base/cholesky.h the dense tail. Neither calls a BLAS, so the result
 * is the same on any machine and at any number of threads. */
#ifndef CF_BASE_FACTOR_H
#define CF_BASE_FACTOR_H

#include "base/cholesky.h"
#include "base/elimination.h"

typedef struct cf_factor {
    cf_elimination plan;
    double *values; /* of the plan's entries */
    double boost;   /* the share of itself that is added to each diagonal entry */
    /* The head's L and D, and LDL's workspace. */
    int *first, *rows, *parent, *counts, *pattern, *flags;
    double *entries, *pivots;
    /* By column of the head, its entries of L in the tail's rows. */
    cf_element **border, **border_end;
    cf_cholesky tail;
    double *panel, *permuted;
    bool *is_reached;
    cf_element *sorted;
} cf_factor;

bool cf_factor_create(cf_factor *factor, cf_elimination plan, cf_pool *pool);
void cf_factor_clear(const cf_factor *factor);

/* Adds weight v v'. The rows of v must lie in one of the plan's cliques. */
void cf_factor_add(const cf_factor *factor, cf_sparse_vector v, double weight);

/* Adds to one entry and its mirror image, if the plan has that entry. */
void cf_factor_add_entry(const cf_factor *factor, uint32_t row, uint32_t column, double value);

/* `keep_going` is asked now and then; false if it stopped the work, or the matrix is not finite. */
bool cf_factor_compute(cf_factor *factor, cf_team *team, bool (*keep_going)(void *watcher),
                       void *watcher);

/* After that, for a positive diagonal: whether no pivot had to be mended. */
bool cf_factor_is_definite(const cf_factor *factor);

/* Solves in place. Where rows depend on each other, it gives one of the solutions. */
void cf_factor_solve(const cf_factor *factor, double *x);

#endif
