#include "core/dense_projection.h"

#include <math.h>
#include <string.h>

#include <gsl/gsl_blas.h>

#include "core/constants.h"

/* GSL sees only non-empty views of memory allocated here, and its Cholesky routine is not used,
 * since it raises an error on a singular matrix. So GSL's error handler is never called. */

bool cf_dense_create(cf_dense_projection *dense, cf_pool *pool, size_t most_rows, size_t columns)
{
    *dense = (cf_dense_projection){0,
                                   columns,
                                   CF_NEW(pool, double, most_rows *columns),
                                   CF_NEW(pool, double, most_rows),
                                   CF_NEW(pool, double, most_rows *most_rows),
                                   CF_NEW(pool, double, most_rows)};
    return !pool->failed;
}

/* Extends the factor by row i of NN'. */
static void factor_row(cf_dense_projection *dense, size_t i)
{
    double *normal = dense->normals + i * dense->columns, *row = dense->factor + i * dense->rows,
           known = 0;
    const gsl_matrix_view normals = gsl_matrix_view_array(dense->normals, i + 1, dense->columns);
    const gsl_vector_view last = gsl_vector_view_array(normal, dense->columns);
    gsl_vector_view products = gsl_vector_view_array(row, i + 1);
    gsl_blas_dgemv(CblasNoTrans, 1, &normals.matrix, &last.vector, 0, &products.vector);
    if (i > 0) {
        const gsl_matrix_view above =
            gsl_matrix_view_array_with_tda(dense->factor, i, i, dense->rows);
        gsl_vector_view border = gsl_vector_view_array(row, i);
        gsl_blas_dtrsv(CblasLower, CblasNoTrans, CblasNonUnit, &above.matrix, &border.vector);
        gsl_blas_ddot(&border.vector, &border.vector, &known);
    }
    if (row[i] - known > CF_DEPENDENT * row[i]) {
        row[i] = sqrt(row[i] - known);
        return;
    }
    memset(normal, 0, dense->columns * sizeof *normal);
    memset(row, 0, i * sizeof *row);
    row[i] = 1;
}

bool cf_dense_factor(cf_dense_projection *dense, cf_run *run)
{
    enum { WORK_BETWEEN_POLLS = 10000000 };
    for (size_t i = 0, work = 0; i < dense->rows; i++) {
        factor_row(dense, i);
        work += i * (dense->columns + i);
        if (run == NULL || work < WORK_BETWEEN_POLLS)
            continue;
        if (!cf_run_poll(run))
            return false;
        work = 0;
    }
    return true;
}

void cf_dense_apply(cf_dense_projection *dense, const double *gradient, double *direction)
{
    for (size_t j = 0; j < dense->columns; j++)
        direction[j] = -gradient[j];
    if (dense->rows == 0)
        return;
    const gsl_matrix_view normals =
        gsl_matrix_view_array(dense->normals, dense->rows, dense->columns);
    const gsl_matrix_view factor = gsl_matrix_view_array(dense->factor, dense->rows, dense->rows);
    gsl_vector_view result = gsl_vector_view_array(direction, dense->columns);
    gsl_vector_view correction = gsl_vector_view_array(dense->correction, dense->rows);
    memset(dense->multipliers, 0, dense->rows * sizeof(double));
    /* The second pass projects away the rounding error of the first. */
    for (int pass = 0; pass < 2; pass++) {
        gsl_blas_dgemv(CblasNoTrans, -1, &normals.matrix, &result.vector, 0, &correction.vector);
        gsl_blas_dtrsv(CblasLower, CblasNoTrans, CblasNonUnit, &factor.matrix, &correction.vector);
        gsl_blas_dtrsv(CblasLower, CblasTrans, CblasNonUnit, &factor.matrix, &correction.vector);
        gsl_blas_dgemv(CblasTrans, 1, &normals.matrix, &correction.vector, 1, &result.vector);
        for (size_t i = 0; i < dense->rows; i++)
            dense->multipliers[i] += dense->correction[i];
    }
}
