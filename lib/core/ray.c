/* The steepest ray solves a linear programme: the same one with every total and finite bound at 0,
 * and with each variable kept within its unit. */
#include "core/ray.h"

#include <string.h>

#include "core/interior.h"

typedef struct cone {
    cf_programme programme;
    cf_objective objective;
    double *lower, *upper, *cost;
} cone;

/* Sets *is_steady to whether variable j's links have the same marginal costs a very long way off.
 */
static bool test_steadiness(cf_objective *objective, size_t j, double way, bool *is_steady)
{
    const cf_link_list links = cf_links_of(objective->programme, j);
    *is_steady = true;
    for (const uint32_t *link = links.begin; *is_steady && link != links.end; link++) {
        if (!cf_link_is_curved(objective, *link))
            continue;
        double far = objective->links.flow[*link] + way * objective->programme->unit[j] / CF_TRACE,
               marginal = NAN;
        if (objective->links.slope[*link] == 0 &&
            !cf_objective_evaluate_links(objective, 1, link,
                                         &(cf_link_state){&far, NULL, &marginal, &(double){0}}))
            return false;
        const double near = objective->links.marginal[*link];
        *is_steady = fabs(marginal - near) <= CF_LEAST_RESIDUAL * fabs(near);
    }
    return true;
}

/* The products add nothing along a ray. */
static bool find_steady_costs(cf_objective *objective, double *x, double *cost)
{
    const cf_sparse *products = objective->products;
    objective->products = NULL;
    const bool ok = cf_objective_evaluate(objective, &(cf_point){x, cost, 0});
    objective->products = products;
    return ok;
}

/* *may_fall says whether any variable lowers the cost in a way that is open to it. */
static bool bound_variables(cone *self, cf_objective *objective, bool *may_fall)
{
    const cf_programme *programme = objective->programme;
    *may_fall = false;
    for (size_t j = 0; j < programme->variables; j++) {
        bool can_fall = false, can_rise = false;
        if ((isinf(programme->lower[j]) && !test_steadiness(objective, j, -1, &can_fall)) ||
            (isinf(programme->upper[j]) && !test_steadiness(objective, j, 1, &can_rise)))
            return false;
        self->lower[j] = can_fall ? -programme->unit[j] : 0;
        self->upper[j] = can_rise ? programme->unit[j] : 0;
        self->cost[j] = can_fall || can_rise ? self->cost[j] : 0;
        *may_fall |= self->cost[j] > 0 ? can_fall : self->cost[j] < 0 && can_rise;
    }
    return true;
}

/* Along a ray the products are steady only if Q times it is 0. */
static bool add_product_rows(cf_coupling *rows, const cf_objective *objective, cf_pool *pool)
{
    const cf_programme *programme = objective->programme;
    const cf_sparse *products = objective->products;
    const size_t count = programme->variables, stated = rows->rows;
    uint32_t *variable = CF_NEW(pool, uint32_t, count);
    double *unit = CF_NEW(pool, double, stated + count);
    cf_sparse_builder builder;
    bool ok = cf_sparse_begin(&builder, stated + count, count, pool);
    for (uint32_t j = 0; ok && j < count; j++)
        variable[programme->loaded[j]] = j;
    for (size_t link = 0; ok && link < count; link++) {
        const cf_sparse_vector column = cf_sparse_column(products, variable[link]);
        cf_add_to_rows(rows, cf_links_of(programme, variable[link]), 1, NULL, &builder);
        for (const cf_element *at = column.begin; at != column.end; at++) {
            cf_sparse_add(&builder, (uint32_t)stated + at->row, at->value);
            unit[stated + at->row] =
                cf_max(fabs(at->value) * programme->unit[variable[link]], unit[stated + at->row]);
        }
        ok = cf_sparse_end_column(&builder);
    }
    for (size_t row = 0; ok && row < stated + count; row++)
        unit[row] = row < stated ? rows->unit[row] : unit[row] > 0 ? unit[row] : 1;
    rows->rows = rows->constraints = stated + count;
    rows->by_link = builder.matrix;
    rows->unit = unit;
    return ok;
}

static bool make_cone(cone *self, const cf_objective *objective, cf_pool *pool)
{
    cf_coupling rows = objective->coupling;
    if (objective->products != NULL && !add_product_rows(&rows, objective, pool))
        return false;
    self->programme = *objective->programme;
    self->programme.total = CF_NEW(pool, double, self->programme.blocks);
    self->programme.lower = self->lower;
    self->programme.upper = self->upper;
    self->programme.fixed = self->cost;
    self->programme.plain = false;
    rows.lower = CF_NEW(pool, double, rows.rows);
    rows.upper = CF_NEW(pool, double, rows.rows);
    for (size_t row = 0; !pool->failed && row < objective->coupling.rows; row++) {
        rows.lower[row] = isinf(objective->coupling.lower[row]) ? -INFINITY : 0;
        rows.upper[row] = isinf(objective->coupling.upper[row]) ? INFINITY : 0;
    }
    if (pool->failed || !cf_objective_without_cost(&self->objective, &self->programme, &rows, pool))
        return false;
    self->objective.coupling.upper = rows.upper;
    self->objective.coupling.corners = rows.corners;
    return true;
}

/* A ray has no scale, so each row and block is held to its own terms alone, and far more closely
 * than the cost must fall. */
static bool is_ray(cone *self, const double *direction)
{
    const cf_programme *programme = &self->programme;
    cf_coupling *rows = &self->objective.coupling;
    double fall = 0, size = 0;
    for (size_t j = 0; j < programme->variables; j++) {
        fall -= self->cost[j] * direction[j];
        size += direction[j] != 0 ? fabs(self->cost[j]) * programme->unit[j] : 0;
    }
    cf_objective_load_links(&self->objective, direction);
    cf_coupling_price(rows, self->objective.links.flow);
    bool holds = fall - rows->corner_cost > CF_DUAL_TOLERANCE * (size + rows->corner_cost);
    for (size_t row = 0; row < rows->rows; row++)
        holds &= fabs(cf_row_excess(rows, row)) <= CF_PROOF_MARGIN * rows->size[row];
    for (size_t k = 0; k < programme->blocks; k++) {
        double sum = 0, terms = 0;
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
            sum += programme->coefficient[j] * direction[j];
            terms += fabs(programme->coefficient[j] * direction[j]);
        }
        holds &= fabs(sum) <= CF_PROOF_MARGIN * terms;
    }
    return holds;
}

static bool search_cone(cone *self, cf_point *point, cf_run *run, cf_pool *pool)
{
    const size_t count = self->programme.variables;
    double *direction = CF_NEW(pool, double, count),
           *price = CF_NEW(pool, double, self->objective.coupling.rows);
    cf_standard_form form;
    cf_interior interior;
    if (pool->failed || !cf_form_of_programme(&form, &self->objective, direction, NULL, pool) ||
        !cf_interior_begin(&interior, &form, (cf_interior_start){.x = direction}, run))
        return false;
    while (!interior.is_stuck && interior.steps < CF_MOST_INTERIOR_STEPS &&
           interior.complementarity > CF_TRACE * interior.cost_unit) {
        if (!cf_interior_step(&interior, run))
            return false;
        if (interior.is_stuck)
            break;
        cf_interior_read(&interior, true, direction, price);
        if (is_ray(self, direction)) {
            memcpy(point->x, direction, count * sizeof *direction);
            run->stop = CF_NO_MINIMUM;
            break;
        }
    }
    return true;
}

bool cf_find_ray(cf_objective *objective, cf_point *point, cf_run *run)
{
    const size_t count = objective->programme->variables;
    if (objective->programme->plain || objective->point_terms > 0)
        return true;
    cf_pool pool = {.log = objective->log};
    cone self = {.lower = CF_NEW(&pool, double, count),
                 .upper = CF_NEW(&pool, double, count),
                 .cost = CF_NEW(&pool, double, count)};
    double *price = cf_pool_copy(&pool, objective->coupling.multiplier, objective->coupling.rows,
                                 sizeof(double));
    bool may_fall = false;
    cf_coupling_fix_prices(&objective->coupling, NULL);
    const bool ok = !pool.failed && find_steady_costs(objective, point->x, self.cost) &&
                    bound_variables(&self, objective, &may_fall) &&
                    (!may_fall ||
                     (make_cone(&self, objective, &pool) && search_cone(&self, point, run, &pool)));
    cf_coupling_fix_prices(&objective->coupling, price);
    cf_pool_clear(&pool);
    return ok;
}
