/* The closed form against the explicit projection matrix (2) and dual formula (4) of the paper. */
#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>

#include "core/closed_form.h"
#include "core/rosen.h"
#include "support.h"

enum { BLOCKS = 5, MOST = 32 };

typedef struct sample {
    cf_programme programme;
    uint32_t first[BLOCKS + 1];
    double total[BLOCKS], coefficient[MOST], lower[MOST], upper[MOST], gradient[MOST], weight[MOST];
} sample;

/* Odd seeds give the paper's case. Some blocks are empty, and some have every variable held. */
static void draw(sample *out, uint64_t seed)
{
    const bool general = seed % 2 == 0;
    *out = (sample){0};
    for (size_t k = 0; k < BLOCKS; k++)
        out->first[k + 1] = out->first[k] + (uint32_t)pick(&seed, 5) + (k == 0);
    const size_t count = out->first[BLOCKS] + (general ? pick(&seed, 3) : 0);
    const double share_free = uniform(&seed, 0.1, 1);
    for (size_t j = 0; j < count; j++) {
        out->coefficient[j] = general ? uniform(&seed, 0.3, 3) * (pick(&seed, 2) ? 1 : -1) : 1;
        out->lower[j] = general ? uniform(&seed, -2, 0) : 0;
        out->upper[j] = general ? uniform(&seed, 0.5, 2) : INFINITY;
        out->gradient[j] = uniform(&seed, -10, 10);
        out->weight[j] = uniform(&seed, 0, 1) < share_free;
    }
    for (size_t k = 0; k < BLOCKS; k++)
        for (size_t j = out->first[k]; j < out->first[k + 1]; j++)
            out->total[k] += out->coefficient[j] * uniform(&seed, 0, 0.5);
    out->programme = (cf_programme){.variables = count,
                                    .blocks = BLOCKS,
                                    .first = out->first,
                                    .total = out->total,
                                    .coefficient = out->coefficient,
                                    .lower = out->lower,
                                    .upper = out->upper};
}

/* N at full rank: without empty blocks, and without the last bound of a block that is all held. */
static size_t build_normals(const sample *in, gsl_matrix *normals, size_t *row_of)
{
    size_t rows = 0;
    bool implied[MOST] = {false};
    for (size_t k = 0; k < BLOCKS; k++) {
        double free_count = 0;
        for (size_t j = in->first[k]; j < in->first[k + 1]; j++) {
            gsl_matrix_set(normals, rows, j, in->coefficient[j]);
            free_count += in->weight[j];
            implied[j] = j + 1 == in->first[k + 1] && free_count == 0;
        }
        rows += in->first[k + 1] > in->first[k];
    }
    for (size_t j = 0; j < in->programme.variables; j++) {
        row_of[j] = in->weight[j] == 0 && !implied[j] ? rows++ : SIZE_MAX;
        if (row_of[j] != SIZE_MAX)
            gsl_matrix_set(normals, row_of[j], j, 1);
    }
    return rows;
}

static void check_against_matrices(const sample *in, const double *direction, const double *dual)
{
    const size_t count = in->programme.variables;
    size_t row_of[MOST];
    gsl_matrix *storage = gsl_matrix_calloc(MOST + BLOCKS, count);
    const size_t rows = build_normals(in, storage, row_of);
    const gsl_matrix_view normals = gsl_matrix_submatrix(storage, 0, 0, rows, count);
    gsl_matrix *inverse = gsl_matrix_calloc(rows, rows), *duals = gsl_matrix_calloc(rows, count),
               *projection = gsl_matrix_alloc(count, count);
    gsl_blas_dgemm(CblasNoTrans, CblasTrans, 1, &normals.matrix, &normals.matrix, 0, inverse);
    gsl_linalg_cholesky_decomp1(inverse);
    gsl_linalg_cholesky_invert(inverse);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, inverse, &normals.matrix, 0, duals);
    gsl_matrix_set_identity(projection);
    gsl_blas_dgemm(CblasTrans, CblasNoTrans, -1, &normals.matrix, duals, 1, projection);
    for (size_t j = 0; j < count; j++) {
        double v = 0, u = 0;
        for (size_t i = 0; i < count; i++) {
            v -= gsl_matrix_get(projection, j, i) * in->gradient[i];
            if (row_of[j] != SIZE_MAX)
                u += gsl_matrix_get(duals, row_of[j], i) * in->gradient[i];
        }
        assert_near(direction[j], v, 1e-10);
        if (in->weight[j] == 0)
            assert_near(dual[j], u, 1e-10);
    }
    gsl_matrix_free(storage);
    gsl_matrix_free(inverse);
    gsl_matrix_free(duals);
    gsl_matrix_free(projection);
}

static void both_projectors_match_the_explicit_matrices(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        sample in;
        double direction[MOST], dual[MOST];
        draw(&in, seed);
        cf_closed_form(&in.programme, in.gradient, in.weight, direction, dual);
        check_against_matrices(&in, direction, dual);

        cf_pool pool = {0};
        cf_rosen rosen;
        assert_true(cf_rosen_create(&rosen, &pool, &in.programme, 0));
        cf_rosen_project(&rosen, in.gradient, in.weight, direction, dual);
        check_against_matrices(&in, direction, dual);
        cf_pool_clear(&pool);
    }
}

/* A point is the projection if it is feasible and no exchange between two variables brings it
 * nearer. */
static void projection_meets_its_optimality_conditions(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        sample in;
        double z[MOST], metric[MOST], weight[MOST];
        uint64_t own = seed;
        draw(&in, seed);
        for (size_t j = 0; j < in.programme.variables; j++) {
            in.gradient[j] *= seed % 5 == 0 ? 1e9 : 0.2;
            z[j] = in.gradient[j];
            metric[j] = weight[j] = uniform(&own, 0.1, 10);
        }
        cf_project(&in.programme, z, weight);
        for (size_t k = 0; k < BLOCKS; k++) {
            double sum = 0, cheapest_rise = INFINITY, dearest_fall = -INFINITY;
            for (size_t j = in.first[k]; j < in.first[k + 1]; j++) {
                const double a = in.coefficient[j], price = (z[j] - in.gradient[j]) / metric[j] / a;
                assert_true(z[j] >= in.lower[j] && z[j] <= in.upper[j]);
                sum += a * z[j];
                if (z[j] != (a > 0 ? in.upper[j] : in.lower[j]))
                    cheapest_rise = fmin(cheapest_rise, price);
                if (z[j] != (a > 0 ? in.lower[j] : in.upper[j]))
                    dearest_fall = fmax(dearest_fall, price);
            }
            assert_near(sum, in.total[k], 1e-13);
            assert_true(dearest_fall <= cheapest_rise + (seed % 5 == 0 ? 1e-3 : 1e-11));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_projectors_match_the_explicit_matrices),
        cmocka_unit_test(projection_meets_its_optimality_conditions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
