#include "core/standard_form.h"

/* A row has at most its activity and two columns that break it. */
enum { COLUMNS_OF_A_ROW = 3 };

static uint32_t add_row(cf_standard_form *form, uint32_t coupled)
{
    form->row[form->rows] = (cf_form_row){coupled, CF_NONE, CF_NONE};
    return (uint32_t)form->rows++;
}

static void choose_rows(cf_standard_form *form, cf_form_plan plan)
{
    const cf_objective *objective = form->objective;
    const cf_coupling *coupling = &objective->coupling;
    for (uint32_t row = 0; row < coupling->rows; row++) {
        const bool has_bound = isfinite(coupling->lower[row]) || isfinite(coupling->upper[row]);
        form->row_of[row] =
            has_bound && (plan.is_live == NULL || plan.is_live[row]) ? add_row(form, row) : CF_NONE;
    }
    for (uint32_t link = 0; link < objective->link_count; link++) {
        form->link_row[link] = CF_NONE;
        if (!plan.is_shared[link] || !cf_link_is_curved(objective, link))
            continue;
        const uint32_t limit = coupling->rows > 0 ? coupling->limit_row[link] : CF_NONE;
        uint32_t row = limit != CF_NONE ? form->row_of[limit] : CF_NONE;
        if (row == CF_NONE)
            row = form->link_row[link] = add_row(form, CF_NONE);
        form->row[row].link = link;
    }
}

bool cf_form_begin(cf_standard_form *form, cf_objective *objective, cf_form_plan plan,
                   cf_pool *pool)
{
    const size_t links = objective->link_count, coupled = objective->coupling.rows;
    double *slope = CF_NEW(pool, double, links);
    *form = (cf_standard_form){.objective = objective,
                               .pool = pool,
                               .row = CF_NEW(pool, cf_form_row, coupled + links),
                               .row_of = CF_NEW(pool, uint32_t, coupled),
                               .link_row = CF_NEW(pool, uint32_t, links),
                               .link_cost = CF_NEW(pool, double, links),
                               .curve_link = CF_NEW(pool, uint32_t, links),
                               .curve_column = CF_NEW(pool, uint32_t, links)};
    if (pool->failed || !cf_evaluate_link_terms(
                            objective, links, objective->every_link,
                            &(cf_link_state){objective->links.flow, NULL, form->link_cost, slope}))
        return false;
    cf_pool_release(pool, slope);
    choose_rows(form, plan);
    return cf_sparse_begin(&form->builder, form->rows, plan.vectors, pool);
}

bool cf_form_allocate(cf_standard_form *form, size_t own_columns)
{
    cf_pool *pool = form->pool;
    const size_t most = own_columns + COLUMNS_OF_A_ROW * form->rows;
    form->own_columns = form->columns = own_columns;
    double **by_column[] = {&form->lower, &form->upper, &form->unit, &form->cost};
    for (size_t i = 0; i < CF_COUNT(by_column); i++)
        *by_column[i] = CF_NEW(pool, double, most);
    form->column = CF_NEW(pool, cf_form_column, most);
    form->right_side = CF_NEW(pool, double, form->rows);
    form->row_unit = CF_NEW(pool, double, form->rows);
    return !pool->failed;
}

double cf_form_add_links(cf_standard_form *form, cf_link_list links, double factor)
{
    const cf_objective *objective = form->objective;
    double cost = 0;
    cf_add_to_rows(&objective->coupling, links, factor, form->row_of, &form->builder);
    for (const uint32_t *link = links.begin; link != links.end; link++)
        if (form->link_row[*link] != CF_NONE)
            cf_sparse_add(&form->builder, form->link_row[*link], factor);
        else if (!cf_link_is_curved(objective, *link))
            cost += factor * form->link_cost[*link];
    return cost;
}

void cf_form_add_curve(cf_standard_form *form, uint32_t link, size_t column)
{
    form->curve_link[form->curves] = link;
    form->curve_column[form->curves++] = (uint32_t)column;
}

static uint32_t add_column(cf_standard_form *form, const cf_element *in_row, double sign,
                           double lower, double upper, double cost)
{
    form->column[form->columns] = (cf_form_column){{in_row, in_row + 1}, sign};
    form->lower[form->columns] = lower;
    form->upper[form->columns] = upper;
    form->cost[form->columns] = cost;
    form->unit[form->columns] = form->row_unit[in_row->row];
    return (uint32_t)form->columns++;
}

static void complete_row(cf_standard_form *form, const cf_element *in_row,
                         const double *breaking_price)
{
    const cf_coupling *coupling = &form->objective->coupling;
    cf_form_row *row = &form->row[in_row->row];
    const bool is_coupled = row->coupled != CF_NONE;
    const double lower = is_coupled ? coupling->lower[row->coupled] : -INFINITY,
                 upper = is_coupled ? coupling->upper[row->coupled] : INFINITY;
    if (lower == upper)
        form->right_side[in_row->row] += lower;
    else
        row->activity = add_column(form, in_row, -1, lower, upper, 0);
    if (row->link != CF_NONE)
        cf_form_add_curve(form, row->link, row->activity);
    if (is_coupled && cf_is_corner(coupling, row->coupled)) {
        add_column(form, in_row, -1, 0, INFINITY, cf_most_price(coupling, row->coupled));
        return;
    }
    for (int sign = -1; breaking_price != NULL && sign <= 1; sign += 2)
        if (isfinite(sign < 0 ? upper : lower) && breaking_price[row->coupled] < INFINITY)
            add_column(form, in_row, sign, 0, INFINITY, breaking_price[row->coupled]);
}

bool cf_form_finish(cf_standard_form *form, const double *x, const double *breaking_price)
{
    const cf_objective *objective = form->objective;
    cf_element *identity = CF_NEW(form->pool, cf_element, form->rows);
    if (identity == NULL)
        return false;
    for (size_t j = 0; j < form->own_columns; j++) {
        const cf_form_column *own = &form->column[j];
        if (x != NULL)
            cf_sparse_scatter(own->elements, own->sign * x[j], form->right_side);
        for (const cf_element *at = own->elements.begin; at != own->elements.end; at++)
            form->row_unit[at->row] = cf_max(form->unit[j], form->row_unit[at->row]);
        form->least_flow = form->lower[j] < 0 ? -INFINITY : form->least_flow;
    }
    for (uint32_t i = 0; i < form->rows; i++) {
        const cf_form_row *row = &form->row[i];
        if (row->coupled != CF_NONE)
            form->row_unit[i] = objective->coupling.unit[row->coupled];
        else if (form->row_unit[i] == 0)
            form->row_unit[i] = 1;
        if (x != NULL)
            form->right_side[i] -= row->coupled != CF_NONE
                                       ? objective->coupling.activity[row->coupled]
                                       : objective->links.flow[row->link];
        identity[i] = (cf_element){i, 1};
        complete_row(form, &identity[i], breaking_price);
    }
    form->programme.variables = form->own_columns;
    form->programme.lower = form->lower;
    form->programme.upper = form->upper;
    return true;
}

static bool *find_shared_links(const cf_programme *programme, cf_pool *pool)
{
    bool *is_loaded = CF_NEW(pool, bool, programme->links),
         *is_shared = CF_NEW(pool, bool, programme->links);
    for (size_t j = 0; !pool->failed && j < programme->variables; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        for (const uint32_t *link = links.begin; link != links.end; link++) {
            is_shared[*link] = is_loaded[*link];
            is_loaded[*link] = true;
        }
    }
    return pool->failed ? NULL : is_shared;
}

/* A total that needs every variable at a bound leaves no inside to step through. */
static void fix_if_forced(cf_standard_form *form, cf_block block)
{
    for (int side = -1; side <= 1; side += 2) {
        double room = -side * block.total, size = fabs(block.total);
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = block.coefficient[j],
                         bound = side * a > 0 ? block.upper[j] : block.lower[j];
            room += side * a * bound;
            size += fabs(a * bound);
        }
        for (size_t j = block.begin;
             isfinite(room) && room <= CF_LEAST_RESIDUAL * size && j < block.end; j++)
            form->lower[j] = form->upper[j] =
                side * block.coefficient[j] > 0 ? block.upper[j] : block.lower[j];
    }
}

bool cf_form_of_programme(cf_standard_form *form, cf_objective *objective, const double *x,
                          const double *breaking_price, cf_pool *pool)
{
    const cf_programme *programme = objective->programme;
    const size_t count = programme->variables;
    const bool *is_shared = find_shared_links(programme, pool);
    cf_objective_load_links(objective, x);
    if (is_shared == NULL ||
        !cf_form_begin(form, objective, (cf_form_plan){count, is_shared, NULL}, pool) ||
        !cf_form_allocate(form, count))
        return false;
    form->programme = *programme;
    for (size_t j = 0; j < count; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        form->cost[j] = cf_form_add_links(form, links, 1) +
                        (programme->fixed != NULL ? programme->fixed[j] : 0);
        if (!cf_sparse_end_column(&form->builder))
            return false;
        for (const uint32_t *link = links.begin; link != links.end; link++)
            if (!is_shared[*link] && cf_link_is_curved(objective, *link))
                cf_form_add_curve(form, *link, j);
    }
    for (size_t j = 0; j < count; j++) {
        form->column[j] = (cf_form_column){cf_sparse_column(&form->builder.matrix, j), 1};
        form->lower[j] = programme->lower[j];
        form->upper[j] = programme->upper[j];
        form->unit[j] = programme->unit[j];
    }
    for (size_t k = 0; k < programme->blocks; k++)
        fix_if_forced(form, cf_block_at(programme, k, false));
    return cf_form_finish(form, NULL, breaking_price);
}
