#include "core/coupling.h"

#include <string.h>

bool cf_coupling_complete(cf_coupling *coupling, cf_pool *pool)
{
    const size_t rows = coupling->rows, links = coupling->by_link.columns;
    double **by_row[] = {&coupling->multiplier, &coupling->stiffness, &coupling->activity,
                         &coupling->size, &coupling->price};
    for (size_t i = 0; i < CF_COUNT(by_row); i++)
        *by_row[i] = CF_NEW(pool, double, rows);
    coupling->unit = cf_pool_filled(pool, rows, 1);
    coupling->target_lower = cf_pool_copy(pool, coupling->lower, rows, sizeof(double));
    coupling->target_upper = cf_pool_copy(pool, coupling->upper, rows, sizeof(double));
    coupling->limit_row = CF_NEW(pool, uint32_t, links);
    coupling->limited_link = CF_NEW(pool, uint32_t, rows);
    for (uint32_t link = 0; !pool->failed && link < links; link++) {
        const cf_sparse_vector column = cf_sparse_column(&coupling->by_link, link);
        const bool has_limit =
            column.begin != column.end && column.end[-1].row >= coupling->constraints;
        coupling->limit_row[link] = has_limit ? column.end[-1].row : CF_NONE;
        if (has_limit)
            coupling->limited_link[column.end[-1].row] = link;
    }
    return !pool->failed;
}

static void raise_limits(cf_coupling *coupling)
{
    coupling->level = 0;
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        coupling->level =
            cf_max(coupling->activity[row] / coupling->capacity[row], coupling->level);
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        coupling->upper[row] =
            cf_max(coupling->level * coupling->capacity[row], coupling->activity[row]);
}

/* The augmented Lagrangian is least at the level whose prices pay for it. They fall with the level,
 * along a convex line of straight pieces, so Newton's steps from below end there. */
static void aim_at_level(cf_coupling *coupling)
{
    double level = -INFINITY;
    for (size_t before = SIZE_MAX, priced = coupling->rows + 1; priced < before;) {
        double paid = -1, slope = 0;
        before = priced;
        priced = 0;
        for (size_t row = coupling->constraints; row < coupling->rows; row++) {
            const double capacity = coupling->capacity[row], stiffness = coupling->stiffness[row],
                         at_zero = coupling->multiplier[row] + stiffness * coupling->activity[row];
            if (at_zero >= stiffness * capacity * level) {
                paid += capacity * at_zero;
                slope += capacity * stiffness * capacity;
                priced++;
            }
        }
        level = priced > 0 ? paid / slope : level;
    }
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        coupling->target_upper[row] = level * coupling->capacity[row];
}

double cf_level_price(const cf_coupling *coupling)
{
    double sum = 0;
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        sum += coupling->price[row] * coupling->capacity[row];
    return sum;
}

void cf_coupling_price(cf_coupling *coupling, const double *flow)
{
    for (size_t row = 0; row < coupling->rows; row++)
        coupling->activity[row] = coupling->size[row] = 0;
    for (size_t link = 0; link < coupling->by_link.columns; link++) {
        const cf_sparse_vector column = cf_sparse_column(&coupling->by_link, link);
        for (const cf_element *at = column.begin; at != column.end; at++) {
            coupling->activity[at->row] += at->value * flow[link];
            coupling->size[at->row] += fabs(at->value * flow[link]);
        }
    }
    if (coupling->capacity != NULL)
        raise_limits(coupling);
    if (coupling->capacity != NULL && coupling->stiffness[coupling->constraints] > 0)
        aim_at_level(coupling);
    coupling->penalty = coupling->corner_cost = 0;
    for (size_t row = 0; row < coupling->rows; row++) {
        const double activity = coupling->activity[row], stiffness = coupling->stiffness[row],
                     price = coupling->price[row] = cf_row_price(coupling, row, activity),
                     step = price - coupling->multiplier[row];
        if (cf_is_corner(coupling, row))
            coupling->corner_cost +=
                cf_most_price(coupling, row) * cf_max(activity - coupling->upper[row], 0);
        if (stiffness > 0)
            coupling->penalty +=
                price < cf_most_price(coupling, row)
                    ? step * (price + coupling->multiplier[row]) / (2 * stiffness)
                    : price * (activity - coupling->upper[row]) - step * step / (2 * stiffness);
    }
}

static double sum_prices(const cf_coupling *coupling, size_t link, bool of_corners)
{
    double sum = 0;
    if (coupling->rows == 0)
        return 0;
    const cf_sparse_vector column = cf_sparse_column(&coupling->by_link, link);
    for (const cf_element *at = column.begin; at != column.end; at++)
        if (cf_is_corner(coupling, at->row) == of_corners)
            sum += at->value * coupling->price[at->row];
    return sum;
}

double cf_corner_price(const cf_coupling *coupling, size_t link)
{
    return sum_prices(coupling, link, true);
}

double cf_constraint_price(const cf_coupling *coupling, size_t link)
{
    return sum_prices(coupling, link, false);
}

void cf_coupling_fix_prices(cf_coupling *coupling, const double *price)
{
    for (size_t row = 0; row < coupling->rows; row++) {
        const double own = price != NULL ? price[row] : 0;
        coupling->price[row] = coupling->multiplier[row] =
            own != 0 && isfinite(own) && isfinite(cf_priced_bound(coupling, row, own))
                ? cf_min(own, cf_most_price(coupling, row))
                : 0;
        coupling->stiffness[row] = 0;
    }
}

bool cf_coupling_binds(const cf_coupling *coupling)
{
    for (size_t row = 0; row < coupling->rows; row++)
        if (coupling->price[row] != 0 || coupling->multiplier[row] != 0)
            return true;
    return false;
}

double cf_row_excess(const cf_coupling *coupling, size_t row)
{
    return cf_is_corner(coupling, row)
               ? 0
               : coupling->activity[row] -
                     cf_clamp(coupling->activity[row], coupling->lower[row], coupling->upper[row]);
}

double cf_row_violation(const cf_coupling *coupling, size_t row)
{
    const double activity = coupling->activity[row], excess = cf_row_excess(coupling, row),
                 bound = fabs(cf_clamp(activity, coupling->lower[row], coupling->upper[row]));
    if (!isfinite(activity))
        return INFINITY;
    /* A bound of 0 has no size of its own, so the terms give it one, and failing them the unit. */
    const double size = bound > 0 ? cf_max(bound, CF_CANCELLED_SHARE * coupling->size[row])
                                  : cf_max(coupling->size[row], CF_FLOOR * coupling->unit[row]);
    return excess == 0 ? 0 : fabs(excess) / size;
}

double cf_worst_violation(const cf_coupling *coupling)
{
    double worst = 0;
    for (size_t row = 0; row < coupling->rows; row++)
        worst = cf_max(cf_row_violation(coupling, row), worst);
    return worst;
}

void cf_add_to_rows(const cf_coupling *coupling, cf_link_list links, double factor,
                    const uint32_t *row_of, cf_sparse_builder *column)
{
    for (const uint32_t *link = links.begin; coupling->rows > 0 && link != links.end; link++) {
        const cf_sparse_vector own = cf_sparse_column(&coupling->by_link, *link);
        for (const cf_element *at = own.begin; at != own.end; at++) {
            const uint32_t row = row_of != NULL ? row_of[at->row] : at->row;
            if (row != CF_NONE)
                cf_sparse_add(column, row, factor * at->value);
        }
    }
}

bool cf_rows_by_variable(const cf_coupling *coupling, const cf_programme *programme,
                         bool with_blocks, cf_pool *pool, cf_sparse *matrix)
{
    cf_sparse_builder builder;
    bool ok = cf_sparse_begin(&builder, coupling->rows + (with_blocks ? programme->blocks : 0),
                              programme->variables, pool);
    for (size_t j = 0, k = 0; ok && j < programme->variables; j++) {
        while (k < programme->blocks && j >= programme->first[k + 1])
            k++;
        cf_add_to_rows(coupling, cf_links_of(programme, j), 1, NULL, &builder);
        if (with_blocks && k < programme->blocks)
            cf_sparse_add(&builder, (uint32_t)(coupling->rows + k), programme->coefficient[j]);
        ok = cf_sparse_end_column(&builder);
    }
    *matrix = builder.matrix;
    return ok;
}
