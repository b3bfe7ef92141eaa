/* A sparse symmetric matrix, of which both triangles are kept. */
#ifndef CF_BASE_SYMMETRIC_H
#define CF_BASE_SYMMETRIC_H

#include "base/sparse.h"

/* Entry i stands at rows[i] and columns[i], and at its mirror image. Repeats add up. With `rows`
 * NULL, `values` is the whole matrix, of which the lower triangle is read. */
typedef struct cf_triplets {
    size_t count;
    const uint32_t *rows, *columns;
    const double *values;
    const uint32_t *place; /* renumbers the rows and columns; or NULL */
    double factor, diagonal_factor;
} cf_triplets;

bool cf_symmetric_create(cf_sparse *matrix, size_t size, cf_triplets entries, cf_pool *pool);

/* The sum of two matrices of one size. */
bool cf_symmetric_add(const cf_sparse *a, const cf_sparse *b, cf_pool *pool, cf_sparse *sum);

/* Sets `product` to the matrix times x. */
void cf_symmetric_multiply(const cf_sparse *matrix, const double *x, double *product);

double cf_symmetric_diagonal(const cf_sparse *matrix, size_t j);

#endif
