#include "base/sparse.h"

#include <stdlib.h>

#include "base/names.h"

bool cf_sparse_begin(cf_sparse_builder *builder, size_t rows, size_t most_columns, cf_pool *pool)
{
    *builder = (cf_sparse_builder){.matrix = {.rows = rows,
                                              .first = CF_NEW(pool, size_t, most_columns + 1),
                                              .elements = CF_NEW(pool, cf_element, 1)},
                                   .pool = pool,
                                   .capacity = 1,
                                   .pending = CF_NEW(pool, cf_element, rows),
                                   .place = CF_NEW(pool, uint32_t, rows)};
    return !pool->failed;
}

static int by_row(const void *left, const void *right)
{
    const cf_element *a = left, *b = right;
    return (a->row > b->row) - (a->row < b->row);
}

void cf_sort_elements(cf_element *elements, size_t count)
{
    enum { MOST_FOR_INSERTION = 100 };
    if (count > MOST_FOR_INSERTION) {
        qsort(elements, count, sizeof *elements, by_row);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        const cf_element moved = elements[i];
        size_t at = i;
        for (; at > 0 && elements[at - 1].row > moved.row; at--)
            elements[at] = elements[at - 1];
        elements[at] = moved;
    }
}

bool cf_sparse_end_column(cf_sparse_builder *builder)
{
    cf_sparse *matrix = &builder->matrix;
    size_t end = matrix->first[matrix->columns];
    if (!CF_GROW(builder->pool, matrix->elements, builder->capacity, end + builder->count))
        return false;
    cf_sort_elements(builder->pending, builder->count);
    for (size_t i = 0; i < builder->count; i++) {
        builder->place[builder->pending[i].row] = 0;
        if (builder->pending[i].value != 0)
            matrix->elements[end++] = builder->pending[i];
    }
    builder->count = 0;
    matrix->first[++matrix->columns] = end;
    return true;
}

bool cf_sparse_transpose(const cf_sparse *matrix, cf_pool *pool, cf_sparse *transposed)
{
    const size_t count = matrix->first[matrix->columns];
    size_t *first = CF_NEW(pool, size_t, matrix->rows + 2);
    cf_element *elements = CF_NEW(pool, cf_element, count);
    if (first == NULL || elements == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        first[matrix->elements[i].row + 2]++;
    for (size_t row = 2; row < matrix->rows + 2; row++)
        first[row] += first[row - 1];
    for (uint32_t j = 0; j < matrix->columns; j++)
        for (size_t i = matrix->first[j]; i < matrix->first[j + 1]; i++)
            elements[first[matrix->elements[i].row + 1]++] =
                (cf_element){j, matrix->elements[i].value};
    *transposed = (cf_sparse){matrix->columns, matrix->rows, first, elements};
    return true;
}

cf_sparse_vector cf_sparse_combine(cf_sparse_vector a, double p, cf_sparse_vector b, double q,
                                   cf_element *out)
{
    cf_element *end = out;
    while (a.begin != a.end || b.begin != b.end) {
        const uint32_t a_row = a.begin != a.end ? a.begin->row : CF_NONE,
                       b_row = b.begin != b.end ? b.begin->row : CF_NONE;
        double sum = a.begin != a.end && a_row <= b_row ? p * a.begin++->value : 0;
        sum += b.begin != b.end && b_row <= a_row ? q * b.begin++->value : 0;
        *end = (cf_element){a_row < b_row ? a_row : b_row, sum};
        end += sum != 0;
    }
    return (cf_sparse_vector){out, end};
}
