/* Anderson's acceleration of an iteration x = G(x): the next x is the mix of the last few images
 * whose residuals, G(x) - x, mix to the least. */
#ifndef CF_BASE_ANDERSON_H
#define CF_BASE_ANDERSON_H

#include "base/pool.h"

enum { CF_ANDERSON_MEMORY = 5 };

typedef struct cf_anderson {
    size_t size, steps; /* setting `steps` to 0 forgets the past */
    double *image, *residual;
    /* The changes in both from step to step, and the products of those in the residual. */
    double *image_change[CF_ANDERSON_MEMORY], *residual_change[CF_ANDERSON_MEMORY];
    double products[CF_ANDERSON_MEMORY][CF_ANDERSON_MEMORY];
} cf_anderson;

bool cf_anderson_create(cf_anderson *self, size_t size, cf_pool *pool);

/* Sets `next` from the latest image, and its residual in any scaling that stays about the same. */
void cf_anderson_step(cf_anderson *self, const double *image, const double *residual, double *next);

#endif
