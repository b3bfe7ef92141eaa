/* A dense Cholesky factor. GSL's is about ten times slower unless it is linked to a tuned BLAS, and
 * then its rounding depends on the machine and the threads. */
#ifndef CF_BASE_CHOLESKY_H
#define CF_BASE_CHOLESKY_H

#include "base/team.h"

enum { CF_PANEL = 8 };

/* The lower triangle of a symmetric matrix, in panels of CF_PANEL rows, each stored by columns. */
typedef struct cf_cholesky {
    size_t size, panels;
    double *entries;
    double *floor; /* by row, for the caller to set: a pivot below this is rounding */
} cf_cholesky;

bool cf_cholesky_create(cf_cholesky *matrix, size_t size, cf_pool *pool);
void cf_cholesky_clear(const cf_cholesky *matrix);

/* A row's first entry. The next, up to its diagonal one, follow CF_PANEL numbers apart. */
static inline double *cf_cholesky_row(const cf_cholesky *matrix, size_t row)
{
    const size_t panel = row / CF_PANEL;
    return matrix->entries + panel * (panel + 1) / 2 * CF_PANEL * CF_PANEL + row % CF_PANEL;
}

/* Replaces the matrix by its factor. A row that depends on earlier ones gets 0 in every solution.
 * `keep_going` is asked now and then; false if it stopped the work. */
bool cf_cholesky_factor(const cf_cholesky *matrix, cf_team *team, bool (*keep_going)(void *watcher),
                        void *watcher);

/* After that: whether every pivot was above its floor. */
bool cf_cholesky_is_definite(const cf_cholesky *matrix);

/* Solves in place. x has room for whole panels. */
void cf_cholesky_solve(const cf_cholesky *matrix, double *x);

#endif
