/* The projection I - N'(NN')^-1 N for any dense matrix N, on GSL's linear algebra. */
#ifndef CF_CORE_DENSE_PROJECTION_H
#define CF_CORE_DENSE_PROJECTION_H

#include "core/run.h"

typedef struct cf_dense_projection {
    size_t rows, columns;
    double *normals;     /* N, by rows; the caller fills it and sets `rows` */
    double *multipliers; /* (NN')^-1 N g, after cf_dense_apply() */
    double *factor, *correction;
} cf_dense_projection;

bool cf_dense_create(cf_dense_projection *dense, cf_pool *pool, size_t most_rows, size_t columns);

/* Factors NN'. A row that depends on those above it is zeroed, and gets the multiplier 0.
 * That can take a minute, so it returns false as soon as `run`, which may be NULL, is stopped. */
bool cf_dense_factor(cf_dense_projection *dense, cf_run *run);

/* direction = -(I - N'(NN')^-1 N) gradient */
void cf_dense_apply(cf_dense_projection *dense, const double *gradient, double *direction);

#endif
