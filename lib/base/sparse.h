/* A sparse matrix by columns, and the one way to build it. */
#ifndef CF_BASE_SPARSE_H
#define CF_BASE_SPARSE_H

#include "base/pool.h"

typedef struct cf_element {
    uint32_t row;
    double value;
} cf_element;

/* Column j has elements[first[j]] up to elements[first[j + 1]], in order of their rows. */
typedef struct cf_sparse {
    size_t rows, columns;
    size_t *first;
    cf_element *elements;
} cf_sparse;

typedef struct cf_sparse_vector {
    const cf_element *begin, *end;
} cf_sparse_vector;

static inline cf_sparse_vector cf_sparse_column(const cf_sparse *matrix, size_t j)
{
    return (cf_sparse_vector){matrix->elements + matrix->first[j],
                              matrix->elements + matrix->first[j + 1]};
}

static inline size_t cf_sparse_length(cf_sparse_vector vector)
{
    return (size_t)(vector.end - vector.begin);
}

static inline double cf_sparse_dot(cf_sparse_vector vector, const double *by_row)
{
    double sum = 0;
    for (const cf_element *at = vector.begin; at != vector.end; at++)
        sum += at->value * by_row[at->row];
    return sum;
}

static inline void cf_sparse_scatter(cf_sparse_vector vector, double factor, double *by_row)
{
    for (const cf_element *at = vector.begin; at != vector.end; at++)
        by_row[at->row] += factor * at->value;
}

/* Writes p a + q b at `out`. */
cf_sparse_vector cf_sparse_combine(cf_sparse_vector a, double p, cf_sparse_vector b, double q,
                                   cf_element *out);

/* Sums what is added to each row of the next column. Sums of 0 are left out. */
typedef struct cf_sparse_builder {
    cf_sparse matrix;
    cf_pool *pool;
    size_t capacity, count;
    cf_element *pending;
    uint32_t *place; /* by row: its place in `pending` plus one, or 0 */
} cf_sparse_builder;

bool cf_sparse_begin(cf_sparse_builder *builder, size_t rows, size_t most_columns, cf_pool *pool);

static inline void cf_sparse_add(cf_sparse_builder *builder, uint32_t row, double value)
{
    if (builder->place[row] == 0) {
        builder->pending[builder->count++] = (cf_element){row, 0};
        builder->place[row] = (uint32_t)builder->count;
    }
    builder->pending[builder->place[row] - 1].value += value;
}

bool cf_sparse_end_column(cf_sparse_builder *builder);

void cf_sort_elements(cf_element *elements, size_t count);

bool cf_sparse_transpose(const cf_sparse *matrix, cf_pool *pool, cf_sparse *transposed);

#endif
