#include "core/convexity.h"

#include "base/symmetric.h"
#include "core/clusters.h"

/* Tests the matrix with that share of the products' own diagonal added. */
static bool test_matrix(cf_objective *objective, const cf_sparse *matrix, cf_run *run,
                        cf_pool *pool, bool *is_semidefinite)
{
    const cf_programme *programme = objective->programme;
    double *diagonal = CF_NEW(pool, double, programme->variables);
    cf_clusters clusters;
    if (diagonal == NULL ||
        !cf_clusters_create(&clusters, matrix, programme->lower, programme->upper, pool))
        return false;
    objective->products_work = clusters.work;
    *is_semidefinite = true;
    for (size_t j = 0; j < programme->variables; j++) {
        const double own = cf_symmetric_diagonal(matrix, j);
        diagonal[j] = own + CF_PROOF_MARGIN * own +
                      CF_CONVEXITY_TOLERANCE * fabs(cf_symmetric_diagonal(objective->products, j));
        *is_semidefinite &= programme->lower[j] == programme->upper[j] ||
                            (clusters.slot[j] == CF_NONE ? diagonal[j] >= 0 : diagonal[j] > 0);
    }
    *is_semidefinite =
        *is_semidefinite && cf_clusters_factor(&clusters, matrix, diagonal, false, run);
    return true;
}

static bool is_equality(const cf_coupling *coupling, size_t row)
{
    return row >= coupling->rows || coupling->lower[row] == coupling->upper[row];
}

/* The least weight at which the square of a row has on each variable's diagonal as much as all the
 * products in that variable's column. */
static double weight_of(const cf_sparse *products, cf_sparse_vector row)
{
    double weight = 0;
    for (const cf_element *at = row.begin; at != row.end; at++) {
        const cf_sparse_vector column = cf_sparse_column(products, at->row);
        double size = 0;
        for (const cf_element *other = column.begin; other != column.end; other++)
            size += fabs(other->value);
        weight = cf_max(size / (at->value * at->value), weight);
    }
    return weight;
}

/* The square of an equality is constant on the feasible set, so any multiple of it may be added
 * (Finsler's lemma). Leaves `sum` without columns if the squares would be too full. */
static bool add_squares(const cf_objective *objective, cf_pool *pool, cf_sparse *sum)
{
    const size_t count = objective->programme->variables;
    cf_sparse by_variable, by_row;
    cf_sparse_builder squares;
    if (!cf_rows_by_variable(&objective->coupling, objective->programme, true, pool,
                             &by_variable) ||
        !cf_sparse_transpose(&by_variable, pool, &by_row))
        return false;
    double *weight = CF_NEW(pool, double, by_row.columns), entries = 0;
    for (size_t row = 0; weight != NULL && row < by_row.columns; row++) {
        const cf_sparse_vector own = cf_sparse_column(&by_row, row);
        if (is_equality(&objective->coupling, row))
            weight[row] = CF_SQUARE_WEIGHT * weight_of(objective->products, own);
        entries += weight[row] > 0 ? pow((double)cf_sparse_length(own), 2) : 0;
    }
    if (entries == 0 || entries > CF_MOST_SQUARED_ENTRIES)
        return !pool->failed;
    bool ok = cf_sparse_begin(&squares, count, count, pool);
    for (size_t j = 0; ok && j < count; j++) {
        const cf_sparse_vector column = cf_sparse_column(&by_variable, j);
        for (const cf_element *in = column.begin; in != column.end; in++) {
            const cf_sparse_vector row = cf_sparse_column(&by_row, in->row);
            for (const cf_element *at = row.begin; weight[in->row] > 0 && at != row.end; at++)
                cf_sparse_add(&squares, at->row, weight[in->row] * (in->value * at->value));
        }
        ok = cf_sparse_end_column(&squares);
    }
    return ok && cf_symmetric_add(objective->products, &squares.matrix, pool, sum);
}

bool cf_prove_convexity(cf_objective *objective, cf_run *run, cf_convexity *shown)
{
    cf_pool pool = {.log = objective->log};
    cf_sparse sum = {0};
    bool is_convex = false, is_if_feasible = false;
    const bool ok =
        test_matrix(objective, objective->products, run, &pool, &is_convex) &&
        (is_convex ||
         (add_squares(objective, &pool, &sum) &&
          (sum.columns == 0 || test_matrix(objective, &sum, run, &pool, &is_if_feasible))));
    *shown = is_convex ? CF_CONVEX : is_if_feasible ? CF_CONVEX_IF_FEASIBLE : CF_NOT_SHOWN_CONVEX;
    cf_pool_clear(&pool);
    return ok;
}
