/* The public function that adds a sparse matrix of rows, as an LP file's reader would. */
#include <math.h>

#include "base/group.h"
#include "read/lp/lp.h"

typedef struct matrix {
    size_t rows, entries;
    const char *const *ids;
    const double *lower, *upper, *values;
    const uint32_t *row_of, *variable_of;
} matrix;

static bool check_matrix(cf_model *model, const matrix *given)
{
    const size_t variables = model->tables[CF_VARIABLES].rows;
    if (variables == 0)
        return CF_REJECT(model->log, CF_NOWHERE, "a matrix needs variables; add them first");
    if (given->rows >= CF_NONE || given->entries >= CF_NONE)
        return CF_REJECT(model->log, CF_NOWHERE, "the matrix is too large");
    if ((given->rows > 0 && (given->ids == NULL || given->lower == NULL || given->upper == NULL)) ||
        (given->entries > 0 &&
         (given->row_of == NULL || given->variable_of == NULL || given->values == NULL)))
        return CF_REJECT(model->log, CF_NOWHERE, "an array of the matrix is NULL");
    for (size_t i = 0; i < given->rows; i++)
        if (given->ids[i] == NULL || isnan(given->lower[i]) || isnan(given->upper[i]))
            return CF_REJECT(model->log, CF_NOWHERE,
                             "row %zu of the matrix lacks its id or a bound", i);
    for (size_t k = 0; k < given->entries; k++)
        if (given->row_of[k] >= given->rows || given->variable_of[k] >= variables ||
            !isfinite(given->values[k]))
            return CF_REJECT(model->log, CF_NOWHERE,
                             "entry %zu of the matrix is outside it, or is not finite", k);
    return true;
}

static bool add_matrix(cf_model *model, cf_pool *pool, const matrix *given)
{
    cf_lp lp = {.model = model, .pool = pool, .variable_ids = model->tables[CF_VARIABLES].ids};
    lp.variables = CF_NEW(pool, cf_lp_variable, lp.variable_ids.count);
    cf_groups by_row;
    if (lp.variables == NULL ||
        !cf_group(pool, given->row_of, given->entries, given->rows, &by_row))
        return false;
    for (size_t i = 0; i < given->rows; i++) {
        uint32_t row;
        if (!cf_lp_add_row(&lp, CF_NOWHERE, given->ids[i], &row))
            return false;
        lp.rows[row] = (cf_lp_row){given->lower[i], given->upper[i], 0};
        for (size_t k = by_row.first[i]; k < by_row.first[i + 1]; k++)
            if (!cf_lp_add_entry(&lp, row, given->variable_of[by_row.items[k]],
                                 given->values[by_row.items[k]]))
                return false;
    }
    return cf_lp_put_rows(&lp, &(size_t){0});
}

cf_code cf_model_add_matrix(cf_model *model, size_t rows, const char *const *ids,
                            const double *lower, const double *upper, size_t entries,
                            const uint32_t *row_of, const uint32_t *variable_of,
                            const double *values)
{
    if (!cf_model_begin(model))
        return CF_ERROR_INPUT;
    const matrix given = {rows, entries, ids, lower, upper, values, row_of, variable_of};
    cf_pool pool = {.log = model->log};
    bool ok = check_matrix(model, &given);
    if (ok && !add_matrix(model, &pool, &given)) {
        model->half_read = true;
        ok = false;
    }
    cf_pool_clear(&pool);
    return cf_model_outcome(model, ok);
}
