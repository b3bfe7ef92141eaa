#include "method/master.h"

#include <string.h>

#include "core/interior.h"

static bool is_near(const cf_coupling *coupling, size_t row)
{
    const double margin = CF_NEAR_ROW * coupling->size[row] + coupling->unit[row],
                 activity = coupling->activity[row];
    return coupling->price[row] != 0 || activity + margin >= coupling->upper[row] ||
           activity - margin <= coupling->lower[row];
}

/* Where links cost next to nothing, only its row holds a link's flow back. */
bool cf_mark_live_rows(const cf_flows *flows, const cf_shifts *shifts, bool *is_live)
{
    cf_problem *problem = flows->problem;
    const cf_coupling *coupling = &problem->objective.coupling;
    for (size_t row = 0; row < coupling->rows; row++)
        is_live[row] |= is_near(coupling, row);
    if (flows->tie_share == 0 || shifts == NULL)
        return true;
    double *reach = CF_NEW(&problem->pool, double, problem->objective.link_count + 1);
    if (reach == NULL)
        return false;
    for (const cf_shift *own = shifts->shifts; own < shifts->shifts + shifts->count; own++)
        for (uint32_t i = 0; i < own->length[0] + own->length[1]; i++)
            reach[own->links[i]] += i < own->length[0] ? -own->least : own->most;
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        is_live[row] |=
            coupling->activity[row] + reach[coupling->limited_link[row]] > coupling->upper[row];
    cf_pool_release(&problem->pool, reach);
    return true;
}

/* The priced cost of all the flow. */
static double size_of(const cf_flows *flows)
{
    return flows->gap.size > 0 ? flows->gap.size : 1;
}

bool cf_form_of_shifts(cf_master_form *form, cf_master *master, cf_flows *flows,
                       const cf_shifts *shifts, cf_pool *pool)
{
    cf_problem *problem = flows->problem;
    const cf_coupling *coupling = &problem->objective.coupling;
    if (master->is_live == NULL)
        *master = (cf_master){.is_live = CF_NEW(&problem->pool, bool, coupling->rows),
                              .breaking_cost = CF_BREAKING_COST,
                              .last_excess = INFINITY};
    double *breaking_price = CF_NEW(pool, double, coupling->rows);
    if (pool->failed || master->is_live == NULL)
        return false;
    const double unpriced = fabs(flows->gap.product),
                 route = (unpriced > 0 ? unpriced : 1) / (double)problem->network.demands;
    if (!cf_mark_live_rows(flows, shifts, master->is_live))
        return false;
    for (size_t row = 0; row < coupling->rows; row++) {
        breaking_price[row] = coupling->capacity != NULL && row >= coupling->constraints
                                  ? INFINITY
                                  : master->breaking_cost * route / coupling->unit[row];
    }
    return cf_master_form_create(form, &problem->objective, shifts, master->is_live, breaking_price,
                                 pool);
}

/* Whether the own columns' values meet the form's rows. `activity` has room for those and
 * the coupling's. */
static bool meets_rows(const cf_standard_form *form, const double *x, double *activity)
{
    cf_coupling rows = form->objective->coupling;
    rows.activity = activity + form->rows;
    for (size_t row = 0; row < form->rows; row++)
        activity[row] = -form->right_side[row];
    for (size_t j = 0; j < form->own_columns; j++)
        cf_sparse_scatter(form->column[j].elements, form->column[j].sign * x[j], activity);
    bool meets = true;
    for (size_t i = 0; i < form->rows && form->row[i].coupled != CF_NONE; i++) {
        const size_t row = form->row[i].coupled;
        rows.activity[row] = activity[i] + (form->row[i].activity == CF_NONE ? rows.lower[row] : 0);
        meets &= cf_row_violation(&rows, row) <= CF_ROW_TOLERANCE / 4;
    }
    return meets;
}

/* Steps to the point of the central path whose products add up to about `enough`. Its prices favour
 * no route at hand, and so call for fewer new ones than the optimal prices would. */
static bool find_centre(cf_interior *interior, double enough, bool must_meet_rows, cf_run *run)
{
    interior->least_complementarity = enough / 2;
    for (size_t late = 0;
         !interior->is_stuck && interior->steps < CF_MOST_INTERIOR_STEPS && late < CF_IDLE_STEPS;) {
        if (!cf_interior_step(interior, run))
            return false;
        late += interior->complementarity <= enough;
        if (late > 0 &&
            cf_max(interior->primal_left, interior->dual_left) * interior->first_complementarity <=
                enough &&
            (!must_meet_rows || interior->primal_error <= CF_ROW_TOLERANCE / 10))
            break;
    }
    return true;
}

/* The centre has a trace of flow on every route, and of a price on every row. So this goes on a
 * little for rounded flows that meet the rows. If they come, they replace x, and slack rows lose
 * their price.
 */
static bool round_answer(cf_interior *interior, cf_run *run, double *x, double *price)
{
    const cf_standard_form *form = interior->form;
    const cf_coupling *coupling = &form->objective->coupling;
    const size_t coupled = coupling->rows;
    const double spare = interior->complementarity / 10;
    double *rounded = CF_NEW(form->pool, double, form->own_columns),
           *rounded_price = CF_NEW(form->pool, double, coupled),
           *activity = CF_NEW(form->pool, double, form->rows + coupled);
    interior->least_complementarity = 0;
    for (int tries = 0; !form->pool->failed && !interior->is_stuck && tries < CF_ROUNDING_STEPS;
         tries++) {
        if (!cf_interior_step(interior, run))
            return false;
        if (interior->is_stuck)
            break;
        cf_interior_read(interior, true, rounded, rounded_price);
        if (!meets_rows(form, rounded, activity))
            continue;
        memcpy(x, rounded, form->own_columns * sizeof *x);
        for (size_t row = 0; row < coupled; row++)
            if (rounded_price[row] == 0 &&
                fabs(price[row]) * (coupling->size[row] + coupling->unit[row]) <= spare)
                price[row] = 0;
        break;
    }
    return !form->pool->failed;
}

static bool breaks_rows(const cf_interior *interior)
{
    const cf_standard_form *form = interior->form;
    bool breaks = false;
    for (size_t j = form->own_columns; j < form->columns; j++)
        breaks |= form->cost[j] > 0 && interior->reduced[j] < form->cost[j] / 100 &&
                  !cf_form_has_corner(form, form->column[j].elements.begin->row);
    return breaks;
}

static bool solve(cf_master *master, cf_flows *flows, const cf_shifts *shifts, cf_run *run,
                  cf_pool *pool)
{
    cf_objective *objective = &flows->problem->objective;
    cf_coupling *coupling = &objective->coupling;
    const double size = size_of(flows), excess = cf_clamp(flows->gap.excess, 1e-12 * size, size),
                 product = cf_min(fabs(flows->gap.product) + CF_TRACE * size, size);
    const double wanted = CF_MASTER_FORCING * excess,
                 final = cf_max(run->target, CF_LEAST_RESIDUAL) * product * CF_SPARE_GAP;
    const bool may_be_last = wanted <= 10 * final, has_gained = excess < master->last_excess / 2;
    master->last_excess = has_gained ? excess : master->last_excess;
    /* Rounding moves the marginal costs away from the centre's prices, by less the nearer that is.
     */
    master->nearness = has_gained || !may_be_last ? 1 : cf_max(master->nearness / 4, CF_NEAR_END);
    /* What tells routes apart: their cost, or the small one that breaks their ties. */
    const double telling = flows->tie_share > 0 ? flows->tie_share * product : product,
                 enough =
                     cf_min(may_be_last ? master->nearness * cf_min(final, excess / 20) : wanted,
                            flows->tie_share > 0 ? CF_MASTER_FORCING * telling : INFINITY);
    cf_master_form form;
    cf_interior interior;
    if (!cf_form_of_shifts(&form, master, flows, shifts, pool))
        return false;
    double *x = CF_NEW(pool, double, form.form.own_columns);
    if (x == NULL ||
        !cf_interior_begin(&interior, &form.form,
                           (cf_interior_start){form.x, coupling->price,
                                               cf_clamp(sqrt(excess / size), 1e-6, 0.5), excess},
                           run) ||
        !find_centre(&interior, enough, may_be_last, run))
        return false;
    const bool has_answer = !interior.is_stuck;
    if (has_answer) {
        cf_interior_read(&interior, false, x, coupling->price);
        master->was_broken = breaks_rows(&interior);
        if (may_be_last && !master->was_broken && !round_answer(&interior, run, x, coupling->price))
            return false;
        cf_coupling_fix_prices(coupling, coupling->price);
    }
    objective->interior_steps += interior.steps;
    if (!has_answer)
        return true;
    /* Dropping routes without having gained could take the rounds in a circle. */
    cf_master_form_hand_out(&form, x, interior.now.z,
                            has_gained ? CF_KEPT_DUAL * telling / cf_total_flow(flows) : INFINITY);
    flows->kind->take_pairs(flows);
    return flows->kind->load_links(flows);
}

bool cf_solve_master(cf_master *master, cf_flows *flows, const cf_shifts *shifts, cf_run *run)
{
    const cf_coupling *coupling = &flows->problem->objective.coupling;
    cf_pool pool = {.log = flows->problem->pool.log};
    /* If rows were broken and the search has found little to mend them with, that was too cheap. */
    if (master->was_broken &&
        cf_gap_with_rows((cf_gap){0}, coupling).excess > flows->gap.excess / 2)
        master->breaking_cost = cf_min(10 * master->breaking_cost, 1 / CF_PROOF_MARGIN);
    const bool ok = solve(master, flows, shifts, run, &pool);
    cf_pool_clear(&pool);
    return ok;
}
