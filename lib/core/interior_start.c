/* The first point of the interior steps. */
#include <string.h>

#include "core/interior.h"
#include "core/units.h"

static void list_bounds(cf_interior *self, const double *bound)
{
    for (uint32_t j = 0; j < self->form->columns; j++)
        if (isfinite(bound[j]) && self->form->lower[j] < self->form->upper[j])
            self->bounded[self->bounds++] = j;
}

static bool allocate(cf_interior *self)
{
    const cf_standard_form *form = self->form;
    cf_pool *pool = form->pool;
    self->bounded = CF_NEW(pool, uint32_t, 2 * form->columns);
    if (self->bounded == NULL)
        return false;
    list_bounds(self, form->lower);
    self->lower_bounds = self->bounds;
    list_bounds(self, form->upper);
    double **by_column[] = {&self->now.x,    &self->step.x, &self->spare.x,
                            &self->marginal, &self->slope,  &self->reduced},
           **by_equation[] = {&self->now.y,    &self->step.y, &self->spare.y,
                              &self->residual, &self->size,   &self->tolerance},
           **by_bound[] = {&self->now.s, &self->now.z, &self->step.z, &self->spare.z,
                           &self->target},
           **by_curve[] = {&self->curves.flow, &self->curves.marginal, &self->curves.slope};
    for (size_t i = 0; i < CF_COUNT(by_column); i++)
        *by_column[i] = CF_NEW(pool, double, form->columns);
    for (size_t i = 0; i < CF_COUNT(by_equation); i++)
        *by_equation[i] = CF_NEW(pool, double, self->equations);
    for (size_t i = 0; i < CF_COUNT(by_bound); i++)
        *by_bound[i] = CF_NEW(pool, double, self->bounds);
    for (size_t i = 0; i < CF_COUNT(by_curve); i++)
        *by_curve[i] = CF_NEW(pool, double, form->curves);
    return cf_normal_allocate(self->system);
}

/* Gives each row's activity the value that the own columns make, and nothing to what breaks it. */
static void follow_own_columns(const cf_interior *self, double *x)
{
    const cf_standard_form *form = self->form;
    double *activity = self->residual;
    for (size_t row = 0; row < form->rows; row++)
        activity[row] = -form->right_side[row];
    for (size_t j = 0; j < form->own_columns; j++)
        cf_sparse_scatter(form->column[j].elements, form->column[j].sign * x[j], activity);
    memset(x + form->own_columns, 0, (form->columns - form->own_columns) * sizeof *x);
    for (size_t row = 0; row < form->rows; row++) {
        const size_t j = form->row[row].activity;
        if (j != CF_NONE)
            x[j] = activity[row];
        if (cf_form_has_corner(form, row)) {
            x[j] = cf_min(activity[row], form->upper[j]);
            x[j + 1] = activity[row] - x[j];
        }
    }
}

static double slack_of(const cf_interior *self, size_t b)
{
    const size_t j = self->bounded[b];
    return b < self->lower_bounds ? self->now.x[j] - self->form->lower[j]
                                  : self->form->upper[j] - self->now.x[j];
}

static void push_inside(const cf_interior *self, double share, size_t first, size_t end)
{
    const cf_standard_form *form = self->form;
    for (size_t j = first; j < end; j++) {
        const double margin = cf_min(share * form->unit[j], (form->upper[j] - form->lower[j]) / 2);
        self->now.x[j] = cf_clamp(self->now.x[j], form->lower[j] + margin, form->upper[j] - margin);
    }
}

/* The marginal costs at x + length dx, summed in units; inf outside the cost's domain. */
static bool measure_steepness(cf_interior *self, const double *dx, double length, double *steepness)
{
    const cf_standard_form *form = self->form;
    bool is_finite;
    if (!cf_interior_evaluate(self, dx, length, &is_finite))
        return false;
    *steepness = is_finite ? 0 : INFINITY;
    for (size_t c = 0; is_finite && c < form->curves; c++)
        *steepness += fabs(self->curves.marginal[c]) * form->unit[form->curve_column[c]];
    for (size_t j = 0; is_finite && self->joint.x != NULL && j < form->own_columns; j++)
        *steepness += fabs(self->joint.gradient[j]) * form->unit[j];
    return true;
}

/* Goes back towards the given point until the cost is finite; and from a far start, until it no
 * longer rises like an exponential, down which Newton's steps would creep. */
static bool enter_domain(cf_interior *self, cf_interior_start start)
{
    const cf_standard_form *form = self->form;
    double *back = memcpy(self->step.x, start.x, form->own_columns * sizeof(double)),
           here = INFINITY;
    follow_own_columns(self, back);
    for (size_t j = 0; j < form->columns; j++)
        back[j] = cf_clamp(back[j], form->lower[j], form->upper[j]) - self->now.x[j];
    for (int halvings = 0; halvings < CF_MOST_HALVINGS; halvings++) {
        double halfway = INFINITY;
        if ((start.price == NULL && !measure_steepness(self, back, 0.5, &halfway)) ||
            !measure_steepness(self, back, 0, &here))
            return false;
        if (here < INFINITY && (here <= CF_MOST_STEEPENING * halfway || halfway == 0))
            break;
        for (size_t j = 0; j < form->columns; j++)
            self->now.x[j] += back[j] /= 2;
        here = INFINITY;
    }
    self->is_stuck |= here == INFINITY;
    return true;
}

/* Mehrotra's: the shortest move, in units, that meets the equalities; then far enough inside the
 * bounds to make up for the most that any is broken by. */
static void estimate_point(cf_interior *self, double least_size)
{
    const cf_standard_form *form = self->form;
    double *x = self->now.x, worst = 0, sum = 0;
    for (size_t j = 0; j < form->columns; j++) {
        const double nearer =
            fabs(form->lower[j]) <= fabs(form->upper[j]) ? form->lower[j] : form->upper[j];
        x[j] = j >= form->own_columns && fabs(nearer) <= CF_FAR * form->unit[j]
                   ? nearer
                   : cf_clamp(0, form->lower[j], form->upper[j]);
    }
    cf_interior_measure(self);
    cf_normal_solve(self->system, self->residual, NULL, self->step.x, self->step.y);
    for (size_t j = 0; j < form->columns; j++) {
        x[j] += self->step.x[j];
        sum += fabs(self->step.x[j]) / form->unit[j];
    }
    for (size_t b = 0; b < self->bounds; b++)
        worst = cf_max(-slack_of(self, b) / form->unit[self->bounded[b]], worst);
    self->primal_size = cf_max(1.5 * worst + sum / (double)form->columns, least_size);
    push_inside(self, self->primal_size, 0, form->columns);
}

/* The prices that leave the least reduced costs, in units. Returns a product that outweighs those.
 */
static double estimate_prices(cf_interior *self)
{
    const cf_standard_form *form = self->form;
    double worst = 0, sum = 0;
    memcpy(self->step.x, self->marginal, form->columns * sizeof(double));
    memset(self->residual, 0, self->equations * sizeof(double));
    cf_normal_solve(self->system, self->residual, NULL, self->step.x, self->now.y);
    cf_interior_measure(self);
    for (size_t j = 0; j < form->columns; j++) {
        const double reduced =
            form->lower[j] < form->upper[j] ? self->reduced[j] * form->unit[j] : 0;
        sum += fabs(reduced);
        if (isinf(reduced > 0 ? form->lower[j] : form->upper[j]))
            worst = cf_max(fabs(reduced), worst);
    }
    self->dual_size = cf_max(1.5 * worst + sum / (double)form->columns, self->cost_unit);
    return self->primal_size * self->dual_size;
}

/* Each block gets the multiplier of its fullest column, and a curved link's row its marginal cost.
 */
static void take_prices(cf_interior *self, const double *price)
{
    const cf_standard_form *form = self->form;
    for (size_t i = 0; i < form->rows; i++) {
        const cf_form_row *row = &form->row[i];
        self->now.y[i] = (row->coupled != CF_NONE ? price[row->coupled] : 0) +
                         (row->link != CF_NONE ? self->marginal[row->activity] : 0);
    }
    cf_interior_measure(self);
    for (size_t k = 0; k < form->programme.blocks; k++) {
        const cf_block block = cf_form_block(form, k);
        double least = INFINITY;
        for (size_t j = block.begin; j < block.end; j++)
            least = cf_min(self->reduced[j] / cf_coefficient(block, j), least);
        self->now.y[form->rows + k] = block.begin < block.end ? -least : 0;
    }
    cf_interior_measure(self);
}

/* In the paper's blocks the totals can be kept, by taking from each column in proportion. */
static void move_near(cf_interior *self, cf_interior_start start)
{
    const cf_standard_form *form = self->form;
    double *x = memcpy(self->now.x, start.x, form->own_columns * sizeof(double));
    push_inside(self, start.share, 0, form->own_columns);
    for (size_t k = 0; form->programme.plain && k < form->programme.blocks; k++) {
        const cf_block block = cf_block_at(&form->programme, k, true);
        double sum = 0;
        for (size_t j = block.begin; j < block.end; j++)
            sum += x[j];
        for (size_t j = block.begin; sum > 0 && j < block.end; j++)
            x[j] *= block.total / sum;
    }
    follow_own_columns(self, x);
    push_inside(self, start.share, form->own_columns, form->columns);
    self->primal_size = 1;
}

static void choose_duals(cf_interior *self, double product)
{
    const cf_standard_form *form = self->form;
    for (size_t b = 0; b < self->bounds; b++) {
        const size_t j = self->bounded[b];
        const double wanted = cf_max(cf_bound_sign(self, b) * self->reduced[j], 0);
        /* A column that breaks a row is dear, and so begins small. */
        if (j >= form->own_columns && form->cost[j] > 0 && wanted > 0 &&
            !cf_form_has_corner(form, form->column[j].elements.begin->row))
            self->now.x[j] = cf_min(product / wanted, self->now.x[j]);
        const double s = self->now.s[b] = cf_max(slack_of(self, b), CF_TRACE * form->unit[j]);
        self->now.z[b] = cf_clamp(wanted, product / s, CF_FAR * product / s);
    }
    cf_interior_measure(self);
}

bool cf_interior_begin(cf_interior *self, const cf_standard_form *form, cf_interior_start start,
                       cf_run *run)
{
    *self = (cf_interior){.form = form,
                          .system = CF_NEW(form->pool, cf_normal_equations, 1),
                          .equations = form->rows + form->programme.blocks};
    if (!form->objective->is_separable &&
        !(cf_point_create(&self->joint, form->pool, form->own_columns) &&
          cf_curvature_near(&self->curvature, form->objective, start.x, form->pool, run)))
        return false;
    if (self->system == NULL ||
        (cf_run_poll(run) && !cf_normal_plan(self->system, form, cf_interior_hessian(self))))
        return false;
    self->is_stuck = !cf_run_poll(run);
    return self->is_stuck || (allocate(self) && cf_interior_restart(self, start, run));
}

bool cf_interior_restart(cf_interior *self, cf_interior_start start, cf_run *run)
{
    const cf_standard_form *form = self->form;
    cf_normal_equations *system = self->system;
    self->primal_length = self->dual_length = self->primal_left = self->dual_left = 1;
    memset(system->softness, 0, self->equations * sizeof(double));
    /* Of a row that repeats a block, the closed form leaves only rounding. */
    for (size_t row = 0; row < form->rows; row++)
        system->softness[row] = CF_LEAST_SOFTNESS * form->row_unit[row] * form->row_unit[row];
    memset(self->step.x, 0, form->columns * sizeof(double));
    memset(self->now.y, 0, self->equations * sizeof(double));
    for (size_t j = 0; j < form->columns; j++)
        system->weight[j] = form->lower[j] < form->upper[j] ? form->unit[j] * form->unit[j] : 0;
    self->is_stuck = start.price == NULL && !cf_normal_factor(system, NULL, run);
    if (self->is_stuck)
        return true;
    if (start.price != NULL)
        move_near(self, start);
    else
        estimate_point(self, cf_max(start.share, 1));
    if (!enter_domain(self, start))
        return false;
    if (self->is_stuck)
        return true;
    cf_interior_measure(self);
    const double own = cf_cost_unit(form->own_columns, self->marginal, form->unit),
                 any = own > 0 ? own : cf_cost_unit(form->columns, self->marginal, form->unit);
    self->dual_size = self->cost_unit = any > 0 ? any : 1;
    if (start.price != NULL) {
        const double product = start.excess / (double)(self->bounds + 1);
        self->dual_size = cf_max(product, self->cost_unit);
        take_prices(self, start.price);
        choose_duals(self, product);
    } else {
        choose_duals(self, estimate_prices(self));
    }
    self->first_complementarity = self->complementarity;
    memset(self->step.x, 0, form->columns * sizeof(double));
    memset(self->step.y, 0, self->equations * sizeof(double));
    return true;
}
