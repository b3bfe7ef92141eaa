#include "method/master.h"

#include <string.h>

#include "core/interior.h"

bool cf_row_is_near(const cf_coupling *coupling, size_t row)
{
    const double margin = CF_NEAR_ROW * coupling->size[row] + coupling->unit[row],
                 activity = coupling->activity[row];
    return coupling->price[row] != 0 || activity + margin >= coupling->upper[row] ||
           activity - margin <= coupling->lower[row];
}

/* The priced cost of all the flow. */
static double size_of(const cf_flows *flows)
{
    return flows->gap.size > 0 ? flows->gap.size : 1;
}

/* Returns each shift's linear cost. */
static double *add_shifts(cf_standard_form *form, const cf_shifts *shifts)
{
    double *cost = CF_NEW(form->pool, double, shifts->count);
    for (size_t s = 0; cost != NULL && s < shifts->count; s++) {
        cost[s] = cf_form_add_links(form, cf_shift_side(shifts, s, 1), 1) -
                  (shifts->fixed != NULL ? shifts->fixed[s] : 0);
        cost[s] += cf_form_add_links(form, cf_shift_side(shifts, s, 0), -1);
        if (!cf_sparse_end_column(&form->builder))
            return NULL;
    }
    return cost;
}

static bool starts_block(const cf_part *part, size_t i)
{
    return i == 0 || part->pairs[i - 1].demand != part->pairs[i].demand;
}

static bool add_routes(cf_standard_form *form, const cf_shifts *shifts, size_t blocks, double *x)
{
    const cf_pair_source *source = &shifts->source;
    const double *cost = add_shifts(form, shifts);
    uint32_t *first = CF_NEW(form->pool, uint32_t, blocks + 1), j = 0;
    cf_programme *out = &form->programme;
    *out =
        (cf_programme){.first = first, .total = CF_NEW(form->pool, double, blocks), .plain = true};
    if (cost == NULL || form->pool->failed)
        return false;
    for (const cf_part *part = source->parts; part < source->parts + source->part_count; part++)
        for (size_t i = 0; i < part->pair_count; i++) {
            const cf_pair *pair = &part->pairs[i];
            const double load = source->load[part->demands[pair->demand]],
                         sign = pair->offer % 2 == 0 ? 1 : -1;
            const size_t shift = part->offers[pair->offer / 2].shift;
            if (starts_block(part, i)) {
                out->total[out->blocks++] = form->unit[j] = load;
                form->upper[j] = INFINITY;
                x[j++] = cf_main_flow(part, pair->demand, i, load);
            }
            form->column[j] =
                (cf_form_column){cf_sparse_column(&form->builder.matrix, shift), sign};
            form->cost[j] = sign * cost[shift];
            form->unit[j] = load;
            form->upper[j] = INFINITY;
            x[j++] = pair->flow;
            first[out->blocks] = j;
        }
    return true;
}

bool cf_form_of_shifts(cf_standard_form *form, cf_master *master, cf_flows *flows,
                       const cf_shifts *shifts, cf_pool *pool, double **x)
{
    cf_problem *problem = flows->problem;
    const cf_coupling *coupling = &problem->objective.coupling;
    const cf_pair_source *source = &shifts->source;
    size_t blocks = 0;
    for (const cf_part *part = source->parts; part < source->parts + source->part_count; part++)
        for (size_t i = 0; i < part->pair_count; i++)
            blocks += starts_block(part, i);
    if (master->is_live == NULL)
        *master = (cf_master){.is_live = CF_NEW(&problem->pool, bool, coupling->rows),
                              .breaking_cost = CF_BREAKING_COST,
                              .last_excess = INFINITY};
    bool *is_used = CF_NEW(pool, bool, problem->network.links + 1);
    double *breaking_price = CF_NEW(pool, double, coupling->rows);
    *x = CF_NEW(pool, double, blocks + shifts->pair_count);
    if (pool->failed || master->is_live == NULL)
        return false;
    for (const cf_shift *shift = shifts->shifts; shift < shifts->shifts + shifts->count; shift++)
        for (uint32_t i = 0; i < shift->length[0] + shift->length[1]; i++)
            is_used[shift->links[i]] = true;
    const double unpriced = fabs(flows->gap.product),
                 route = (unpriced > 0 ? unpriced : 1) / (double)problem->network.demands;
    for (size_t row = 0; row < coupling->rows; row++) {
        /* A curved link's limit adds no row. */
        master->is_live[row] |=
            cf_row_is_near(coupling, row) ||
            (row >= coupling->constraints && is_used[coupling->limited_link[row]] &&
             cf_link_is_curved(&problem->objective, coupling->limited_link[row]));
        breaking_price[row] = master->breaking_cost * route / coupling->unit[row];
    }
    const cf_form_plan plan = {shifts->count, blocks + shifts->pair_count, is_used,
                               master->is_live};
    return cf_form_begin(form, &problem->objective, plan, pool) &&
           add_routes(form, shifts, blocks, *x) && cf_form_finish(form, *x, breaking_price);
}

/* Empty routes are kept where the emptier of a pair has a dual below `keep`. */
static void give_to_pairs(const cf_shifts *shifts, const double *x, const double *dual, double keep)
{
    const cf_pair_source *source = &shifts->source;
    size_t j = 0, main = 0;
    for (const cf_part *part = source->parts; part < source->parts + source->part_count; part++)
        for (size_t i = 0; i < part->pair_count; i++, j++) {
            main = starts_block(part, i) ? j++ : main;
            part->pairs[i].kept = dual[x[j] > x[main] ? main : j] < keep;
            part->pairs[i].flow = x[j];
        }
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
    const double enough = may_be_last ? master->nearness * cf_min(final, excess / 20) : wanted;
    cf_standard_form form;
    cf_interior interior;
    double *x;
    if (!cf_form_of_shifts(&form, master, flows, shifts, pool, &x) ||
        !cf_interior_begin(&interior, &form,
                           (cf_interior_start){x, coupling->price,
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
    give_to_pairs(shifts, x, interior.now.z,
                  has_gained ? CF_KEPT_DUAL * product / cf_total_flow(flows) : INFINITY);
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
