#include "problem/rows.h"

#include <string.h>

#include "base/group.h"
#include "cost/built_in.h"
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
static bool build_matrix(cf_coupling *coupling, const cf_binding *binding, const double *limit,
                         cf_pool *pool, cf_pool *scratch)
{
    const cf_model *model = binding->model;
    const cf_corner *corners = binding->setup.corners;
    const size_t with_bypasses = binding->objective->programme->links;
    const cf_table *terms = &model->tables[CF_TERMS];
    const size_t links = model->tables[cf_costed_table(model)].rows;
    const double *coefficient = cf_column_values(model, scratch, CF_TERMS, "coefficient");
    cf_groups by_link;
    cf_sparse_builder builder;
    bool ok = coefficient != NULL && cf_group(scratch, terms->to, terms->rows, links, &by_link) &&
              cf_sparse_begin(&builder, coupling->rows, with_bypasses, pool);
    uint32_t corner = 0;
    for (uint32_t link = 0, row = (uint32_t)coupling->constraints; ok && link < links; link++) {
        for (size_t i = by_link.first[link]; i < by_link.first[link + 1]; i++)
            cf_sparse_add(&builder, terms->from[by_link.items[i]], coefficient[by_link.items[i]]);
        for (; corner < coupling->corners && corners[corner].link == link; corner++) {
            const uint32_t own = (uint32_t)coupling->first_corner + corner;
            coupling->lower[own] = -INFINITY;
            coupling->upper[own] = corners[corner].flow;
            coupling->rise[corner] = fabs(corners[corner].rise);
            cf_sparse_add(&builder, own, 1);
        }
        if (limit != NULL && limit[link] < INFINITY) {
            coupling->lower[row] = -INFINITY;
            coupling->upper[row] = limit[link];
            cf_sparse_add(&builder, row++, 1);
        }
        ok = cf_sparse_end_column(&builder);
    }
    for (size_t link = links; ok && link < with_bypasses; link++)
        ok = cf_sparse_end_column(&builder);
    if (ok)
        coupling->by_link = builder.matrix;
    return ok;
}

/* A closed link needs no limit. */
static bool limit_to_capacities(const cf_binding *binding, double *limit)
{
    const cf_model *model = binding->model;
    const double *capacity = binding->setup.parameters[CF_LINK_CAPACITY];
    char label[CF_LABEL_SIZE];
    for (size_t link = 0; link < binding->setup.links; link++) {
        if (limit[link] < INFINITY && binding->cost == &cf_cost_utilisation)
            return CF_REJECT(model->log, cf_table_place(&model->tables[CF_LINKS], link),
                             "%s has a limit, which the cost utilisation does not take; state it "
                             "under [constraints]",
                             cf_model_label(model, CF_LINKS, link, label));
        limit[link] = capacity[link] > 0 ? cf_min(capacity[link], limit[link]) : INFINITY;
    }
    return true;
}

static bool lower_rows(cf_coupling *coupling, const cf_binding *binding, cf_pool *pool,
                       cf_pool *scratch)
{
    const cf_model *model = binding->model;
    const cf_cost_setup *cost = &binding->setup;
    const size_t constraints = model->tables[CF_CONSTRAINTS].rows;
    const bool has_limits =
        cf_column_is_given(model, CF_LINKS, "limit") || cf_has_goal(binding->cost);
    *coupling = (cf_coupling){.rows = constraints + cost->corner_count,
                              .constraints = constraints + cost->corner_count,
                              .first_corner = constraints,
                              .corners = cost->corner_count};
    if (coupling->rows == 0 && !has_limits)
        return true;
    double *limit = cf_column_values(model, scratch, CF_LINKS, "limit");
    const double *lower = cf_column_values(model, scratch, CF_CONSTRAINTS, "lower"),
                 *upper = cf_column_values(model, scratch, CF_CONSTRAINTS, "upper");
    if (limit == NULL || lower == NULL || upper == NULL ||
        !check_constraints(model, lower, upper) ||
        (cf_has_goal(binding->cost) && !limit_to_capacities(binding, limit)))
        return false;
    for (size_t link = 0; has_limits && link < model->tables[CF_LINKS].rows; link++)
        coupling->rows += limit[link] < INFINITY;
    coupling->lower = CF_NEW(pool, double, coupling->rows);
    coupling->upper = CF_NEW(pool, double, coupling->rows);
    coupling->rise = CF_NEW(pool, double, coupling->corners);
    if (pool->failed)
        return false;
    memcpy(coupling->lower, lower, constraints * sizeof *lower);
    memcpy(coupling->upper, upper, constraints * sizeof *upper);
    if (!build_matrix(coupling, binding, has_limits ? limit : NULL, pool, scratch))
        return false;
    if (binding->cost == &cf_cost_utilisation && coupling->rows > coupling->constraints)
        coupling->capacity = cf_pool_copy(pool, coupling->upper, coupling->rows, sizeof(double));
    return cf_coupling_complete(coupling, pool);
}

bool cf_lower_rows(cf_coupling *coupling, const cf_binding *binding, cf_pool *pool)
{
    cf_pool scratch = {.log = pool->log};
    const bool ok = lower_rows(coupling, binding, pool, &scratch);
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

/* A link's corners take its price in turn. Where none was saved, a stiffness without end gives each
 * corner the price of the side that the flow is on. */
static void share_among_corners(cf_coupling *coupling, const double *by_link)
{
    for (size_t link = 0; coupling->corners > 0 && link < coupling->by_link.columns; link++) {
        const cf_sparse_vector column = cf_sparse_column(&coupling->by_link, link);
        if (column.begin == column.end)
            continue;
        double left = by_link != NULL ? cf_max(by_link[link], 0) : 0;
        for (const cf_element *at = column.begin; at != column.end; at++) {
            if (!cf_is_corner(coupling, at->row))
                continue;
            coupling->price[at->row] = coupling->multiplier[at->row] =
                cf_min(left, cf_most_price(coupling, at->row));
            left -= coupling->price[at->row];
            coupling->stiffness[at->row] = by_link != NULL ? 0 : CF_ENDLESS;
        }
    }
}

void cf_take_saved_prices(cf_coupling *coupling, const double *by_constraint,
                          const double *of_limits, const double *of_corners)
{
    for (size_t row = 0; row < coupling->first_corner; row++)
        coupling->price[row] = by_constraint != NULL ? by_constraint[row] : 0;
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        coupling->price[row] = of_limits != NULL ? of_limits[coupling->limited_link[row]] : 0;
    cf_coupling_fix_prices(coupling, coupling->price);
    share_among_corners(coupling, of_corners);
}

const char *cf_row_label(const cf_coupling *coupling, const cf_model *model, size_t row,
                         char label[CF_LABEL_SIZE])
{
    if (row < coupling->constraints)
        return cf_model_label(model, CF_CONSTRAINTS, row, label);
    return cf_model_label(model, CF_LINKS, coupling->limited_link[row], label);
}
