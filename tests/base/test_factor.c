/* The factor of sums of outer products, judged by multiplying its solutions out again. */
#include "support.h"

#include "base/factor.h"

typedef struct shape {
    size_t rows, columns;
    size_t length, reach; /* of each column, and how far apart its rows may be */
} shape;

static cf_sparse random_columns(shape size, uint64_t *seed, cf_pool *pool)
{
    cf_sparse_builder builder;
    assert_true(cf_sparse_begin(&builder, size.rows, size.columns, pool));
    for (size_t j = 0; j < size.columns; j++) {
        cf_sparse_add(&builder, (uint32_t)(j % size.rows), 4);
        for (size_t i = 1; i < size.length; i++)
            cf_sparse_add(&builder, (uint32_t)((j + 1 + pick(seed, size.reach)) % size.rows),
                          uniform(seed, -1, 1));
        assert_true(cf_sparse_end_column(&builder));
    }
    return builder.matrix;
}

static double *product(const cf_sparse *columns, const double *x, cf_pool *pool)
{
    double *y = CF_NEW(pool, double, columns->rows);
    assert_non_null(y);
    for (size_t j = 0; j < columns->columns; j++) {
        const cf_sparse_vector v = cf_sparse_column(columns, j);
        cf_sparse_scatter(v, (double)(1 + j % 3) * cf_sparse_dot(v, x), y);
    }
    return y;
}

static bool always(void *watcher)
{
    return watcher == NULL;
}

/* Returns the number of rows that were factored as sparse. */
static size_t check_solution(shape size)
{
    cf_log log = {0};
    cf_pool pool = {.log = &log};
    uint64_t seed = size.rows;
    const cf_sparse columns = random_columns(size, &seed, &pool);
    cf_elimination plan;
    cf_factor factor;
    assert_true(cf_plan_elimination(&plan, &columns, &pool));
    assert_true(cf_factor_create(&factor, plan, &pool));
    cf_factor_clear(&factor);
    for (size_t j = 0; j < columns.columns; j++)
        cf_factor_add(&factor, cf_sparse_column(&columns, j), (double)(1 + j % 3));
    assert_true(cf_factor_compute(&factor, NULL, always, NULL));
    double *x = CF_NEW(&pool, double, size.rows);
    assert_non_null(x);
    for (size_t row = 0; row < size.rows; row++)
        x[row] = uniform(&seed, -1, 1);
    const double *wanted = product(&columns, x, &pool);
    memcpy(x, wanted, size.rows * sizeof *x);
    cf_factor_solve(&factor, x);
    const double *found = product(&columns, x, &pool);
    for (size_t row = 0; row < size.rows; row++)
        assert_near(found[row], wanted[row], 1e-7);
    cf_pool_clear(&pool);
    return plan.head;
}

static void a_band_is_factored_as_sparse(void **state)
{
    (void)state;
    assert_true(check_solution((shape){20000, 40000, 3, 4}) > 19000);
}

static void a_scattered_matrix_has_a_dense_tail(void **state)
{
    (void)state;
    assert_in_range(check_solution((shape){1500, 2000, 3, 1499}), 300, 1400);
    assert_true(check_solution((shape){150, 600, 30, 149}) < 30);
    check_solution((shape){1, 1, 1, 1});
}

static void dependent_rows_get_one_of_the_solutions(void **state)
{
    (void)state;
    check_solution((shape){300, 200, 3, 120});
    check_solution((shape){60, 25, 20, 59});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_band_is_factored_as_sparse),
        cmocka_unit_test(a_scattered_matrix_has_a_dense_tail),
        cmocka_unit_test(dependent_rows_get_one_of_the_solutions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
