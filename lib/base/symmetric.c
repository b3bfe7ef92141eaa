#include "base/symmetric.h"

#include <string.h>

static void put(cf_sparse *matrix, uint32_t row, uint32_t column, double value)
{
    if (matrix->elements == NULL)
        matrix->first[column + 2]++;
    else
        matrix->elements[matrix->first[column + 1]++] = (cf_element){row, value};
}

static void put_pair(cf_sparse *matrix, const cf_triplets *entries, uint32_t row, uint32_t column,
                     double value)
{
    if (value == 0)
        return;
    const uint32_t i = entries->place != NULL ? entries->place[row] : row,
                   j = entries->place != NULL ? entries->place[column] : column;
    put(matrix, i, j, value * (i == j ? entries->diagonal_factor : entries->factor));
    if (i != j)
        put(matrix, j, i, value * entries->factor);
}

/* Counts the entries, or files them once the matrix has room. */
static void put_all(cf_sparse *matrix, const cf_triplets *entries)
{
    for (size_t i = 0; entries->rows != NULL && i < entries->count; i++)
        put_pair(matrix, entries, entries->rows[i], entries->columns[i], entries->values[i]);
    for (uint32_t row = 0; entries->rows == NULL && row < matrix->rows; row++)
        for (uint32_t column = 0; column <= row; column++)
            put_pair(matrix, entries, row, column, entries->values[row * matrix->rows + column]);
}

static void merge_repeats(cf_sparse *matrix)
{
    cf_element *elements = matrix->elements;
    for (size_t j = 0, begin = 0, kept = 0; j < matrix->columns; matrix->first[++j] = kept) {
        const size_t end = matrix->first[j + 1];
        size_t sorted = begin + 1;
        while (sorted < end && elements[sorted - 1].row <= elements[sorted].row)
            sorted++;
        if (sorted < end)
            cf_sort_elements(elements + begin, end - begin);
        while (begin < end) {
            cf_element sum = elements[begin++];
            while (begin < end && elements[begin].row == sum.row)
                sum.value += elements[begin++].value;
            if (sum.value != 0)
                elements[kept++] = sum;
        }
    }
}

bool cf_symmetric_create(cf_sparse *matrix, size_t size, cf_triplets entries, cf_pool *pool)
{
    *matrix = (cf_sparse){size, size, CF_NEW(pool, size_t, size + 2), NULL};
    if (matrix->first == NULL)
        return false;
    put_all(matrix, &entries);
    for (size_t j = 2; j < size + 2; j++)
        matrix->first[j] += matrix->first[j - 1];
    matrix->elements = CF_NEW(pool, cf_element, matrix->first[size + 1]);
    if (matrix->elements == NULL)
        return false;
    put_all(matrix, &entries);
    merge_repeats(matrix);
    return true;
}

bool cf_symmetric_add(const cf_sparse *a, const cf_sparse *b, cf_pool *pool, cf_sparse *sum)
{
    const size_t size = a->columns;
    *sum = (cf_sparse){size, size, CF_NEW(pool, size_t, size + 1),
                       CF_NEW(pool, cf_element, a->first[size] + b->first[size])};
    for (size_t j = 0; !pool->failed && j < size; j++)
        sum->first[j + 1] =
            (size_t)(cf_sparse_combine(cf_sparse_column(a, j), 1, cf_sparse_column(b, j), 1,
                                       sum->elements + sum->first[j])
                         .end -
                     sum->elements);
    return !pool->failed;
}

void cf_symmetric_multiply(const cf_sparse *matrix, const double *x, double *product)
{
    memset(product, 0, matrix->rows * sizeof *product);
    for (size_t j = 0; j < matrix->columns; j++)
        if (x[j] != 0)
            cf_sparse_scatter(cf_sparse_column(matrix, j), x[j], product);
}

double cf_symmetric_diagonal(const cf_sparse *matrix, size_t j)
{
    for (cf_sparse_vector rest = cf_sparse_column(matrix, j); rest.begin != rest.end;) {
        const cf_element *middle = rest.begin + cf_sparse_length(rest) / 2;
        if (middle->row == j)
            return middle->value;
        rest = middle->row < j ? (cf_sparse_vector){middle + 1, rest.end}
                               : (cf_sparse_vector){rest.begin, middle};
    }
    return 0;
}
