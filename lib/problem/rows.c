#include "problem/rows.h"

#include <string.h>

#include "base/group.h"
#include "model/schema.h"

static bool check_constraints(const cf_model *model, const double *lower, const double *upper)
{
    const cf_table *table = &model->tables[CF_CONSTRAINTS];
    for (size_t row = 0; row < table->rows; row++) {
        char label[CF_LABEL_SIZE];
        if (lower[row] > upper[row] || lower[row] == INFINITY || upper[row] == -INFINITY)
            return CF_REJECT(model->log, cf_table_place(table, row),
                             "%s has the bounds %g and %g, and no value lies between them",
                             cf_model_label(model, CF_CONSTRAINTS, row, label), lower[row],
                             upper[row]);
    }
    return true;
}

/* `limit` is NULL if no link has one. */
static bool build_matrix(cf_coupling *coupling, const cf_model *model, const double *limit,
                         cf_pool *pool, cf_pool *scratch)
{
    const cf_table *terms = &model->tables[CF_TERMS];
    const size_t links = model->tables[cf_model_is_network(model) ? CF_LINKS : CF_VARIABLES].rows;
    const double *coefficient = cf_column_values(model, scratch, CF_TERMS, "coefficient");
    cf_groups by_link;
    cf_sparse_builder builder;
    bool ok = coefficient != NULL && cf_group(scratch, terms->to, terms->rows, links, &by_link) &&
              cf_sparse_begin(&builder, coupling->rows, links, pool);
    for (uint32_t link = 0, row = (uint32_t)coupling->constraints; ok && link < links; link++) {
        for (size_t i = by_link.first[link]; i < by_link.first[link + 1]; i++)
            cf_sparse_add(&builder, terms->from[by_link.items[i]], coefficient[by_link.items[i]]);
        if (limit != NULL && limit[link] < INFINITY) {
            coupling->lower[row] = -INFINITY;
            coupling->upper[row] = limit[link];
            cf_sparse_add(&builder, row++, 1);
        }
        ok = cf_sparse_end_column(&builder);
    }
    if (ok)
        coupling->by_link = builder.matrix;
    return ok;
}

static bool lower_rows(cf_coupling *coupling, const cf_model *model, cf_pool *pool,
                       cf_pool *scratch)
{
    const size_t constraints = model->tables[CF_CONSTRAINTS].rows;
    const bool has_limits = cf_column_is_given(model, CF_LINKS, "limit");
    *coupling = (cf_coupling){.rows = constraints, .constraints = constraints};
    if (constraints == 0 && !has_limits)
        return true;
    const double *limit = cf_column_values(model, scratch, CF_LINKS, "limit"),
                 *lower = cf_column_values(model, scratch, CF_CONSTRAINTS, "lower"),
                 *upper = cf_column_values(model, scratch, CF_CONSTRAINTS, "upper");
    if (limit == NULL || lower == NULL || upper == NULL || !check_constraints(model, lower, upper))
        return false;
    for (size_t link = 0; has_limits && link < model->tables[CF_LINKS].rows; link++)
        coupling->rows += limit[link] < INFINITY;
    coupling->lower = CF_NEW(pool, double, coupling->rows);
    coupling->upper = CF_NEW(pool, double, coupling->rows);
    if (pool->failed)
        return false;
    memcpy(coupling->lower, lower, constraints * sizeof *lower);
    memcpy(coupling->upper, upper, constraints * sizeof *upper);
    return build_matrix(coupling, model, has_limits ? limit : NULL, pool, scratch) &&
           cf_coupling_complete(coupling, pool);
}

bool cf_lower_rows(cf_coupling *coupling, const cf_model *model, cf_pool *pool)
{
    cf_pool scratch = {.log = pool->log};
    const bool ok = lower_rows(coupling, model, pool, &scratch);
    cf_pool_clear(&scratch);
    return ok;
}

void cf_set_row_units(cf_coupling *coupling, double flow_unit)
{
    if (coupling->rows == 0)
        return;
    const cf_sparse *matrix = &coupling->by_link;
    memset(coupling->unit, 0, coupling->rows * sizeof(double));
    for (const cf_element *at = matrix->elements;
         at < matrix->elements + matrix->first[matrix->columns]; at++)
        coupling->unit[at->row] = cf_max(fabs(at->value), coupling->unit[at->row]);
    for (size_t row = 0; row < coupling->rows; row++)
        coupling->unit[row] = flow_unit * (coupling->unit[row] > 0 ? coupling->unit[row] : 1);
}

void cf_take_saved_prices(cf_coupling *coupling, const double *by_constraint, const double *by_link)
{
    for (size_t row = 0; row < coupling->rows; row++)
        if (row < coupling->constraints)
            coupling->price[row] = by_constraint != NULL ? by_constraint[row] : 0;
        else
            coupling->price[row] = by_link != NULL ? by_link[coupling->limited_link[row]] : 0;
    cf_coupling_fix_prices(coupling, coupling->price);
}

const char *cf_row_label(const cf_coupling *coupling, const cf_model *model, size_t row,
                         char label[CF_LABEL_SIZE])
{
    if (row < coupling->constraints)
        return cf_model_label(model, CF_CONSTRAINTS, row, label);
    return cf_model_label(model, CF_LINKS, coupling->limited_link[row], label);
}
