/* Runs interior steps on a whole programme, until what they give is proved optimal. */
#include <string.h>

#include "core/feasibility.h"
#include "core/interior.h"
#include "core/methods.h"
#include "core/proof.h"
#include "core/ray.h"

typedef struct answer {
    double *x, *price;
    double value, excess, gap, violation;
} answer;

typedef struct solver {
    cf_objective *objective;
    cf_point *point;
    cf_run *run;
    cf_interior interior;
    answer trial, best;
    bool is_rounded; /* the best one */
    bool began_feasible, is_diagnosed;
    double most_value; /* of an answer: a stationary point above the start is of no use */
    double mark;       /* the work that was left when it last halved */
} solver;

/* At most 1 if the answer ends the run. */
static double distance_of(const solver *self, const answer *own)
{
    const double gap = own->gap <= self->run->target
                           ? 0
                           : own->gap / cf_max(self->run->target, CF_TRACE),
                 violation = own->violation / (CF_ROW_TOLERANCE / 2);
    return isnan(own->gap) ? INFINITY : cf_max(gap, violation);
}

static bool judge(solver *self, answer *own)
{
    cf_objective *objective = self->objective;
    cf_point point = {own->x, self->point->gradient, 0};
    cf_gap gap;
    cf_coupling_fix_prices(&objective->coupling, own->price);
    own->gap = NAN;
    if (!cf_objective_evaluate(objective, &point))
        return false;
    if (point.value == INFINITY)
        return true;
    if (!cf_measure_gap(objective, &point, self->run->team, &gap, NULL))
        return false;
    own->value = objective->unpriced_value;
    gap = cf_gap_with_rows(gap, &objective->coupling);
    own->excess = gap.excess;
    own->gap = cf_gap_relative(gap);
    own->violation = cf_worst_violation(&objective->coupling);
    return true;
}

/* A gap near 1 or above says little of how far off a feasible answer is, so then its cost decides.
 */
static bool is_trial_better(const solver *self)
{
    const answer *trial = &self->trial, *best = &self->best;
    if (isnan(trial->gap) || trial->value > self->most_value)
        return false;
    if (cf_min(trial->gap, best->gap) > cf_max(self->run->target, 0.5) &&
        cf_max(trial->violation, best->violation) <= CF_ROW_TOLERANCE / 2)
        return trial->value <= best->value;
    return distance_of(self, trial) <= cf_max(distance_of(self, best), 1);
}

static bool try_answer(solver *self, bool rounded)
{
    cf_interior_read(&self->interior, rounded, self->trial.x, self->trial.price);
    if (!judge(self, &self->trial))
        return false;
    if (is_trial_better(self)) {
        const answer worse = self->best;
        self->best = self->trial;
        self->trial = worse;
        self->is_rounded = rounded;
    }
    return true;
}

static bool record(const solver *self)
{
    self->run->violation = self->best.violation > CF_ROW_TOLERANCE / 2 ? self->best.violation : 0;
    return cf_run_record(self->run, self->best.value, self->best.gap);
}

/* Steps that make no progress, or run off, suggest that there is no feasible point or no minimum.
 */
static bool diagnose(solver *self)
{
    cf_objective *objective = self->objective;
    bool is_feasible = self->began_feasible;
    self->is_diagnosed = true;
    if (!is_feasible) {
        memcpy(self->trial.x, self->point->x, objective->programme->variables * sizeof(double));
        if (!cf_find_feasible(objective, self->trial.x, self->run, &is_feasible))
            return false;
    }
    if (self->run->stop == CF_NO_FEASIBLE_POINT)
        memcpy(self->point->x, self->trial.x, objective->programme->variables * sizeof(double));
    return !is_feasible || cf_find_ray(objective, self->point, self->run);
}

/* If the variables have run off and yet there may be an optimum, their units were far too small. */
static bool check_course(solver *self)
{
    cf_interior *interior = &self->interior;
    const cf_standard_form *form = interior->form;
    double primal = 0, dual = 0;
    if (interior->is_stuck)
        return true;
    for (size_t j = 0; j < form->columns; j++)
        primal = cf_max(fabs(interior->now.x[j]) / form->unit[j], primal);
    for (size_t row = 0; row < form->rows; row++)
        dual = cf_max(fabs(interior->now.y[row]) * form->row_unit[row], dual);
    const bool is_far = primal > CF_RUNAWAY * interior->primal_size;
    if ((is_far || dual > CF_RUNAWAY * interior->dual_size) && !self->is_diagnosed &&
        !diagnose(self))
        return false;
    if (!is_far || self->run->stop != CF_GOING || primal > 1 / CF_TRACE)
        return true;
    self->mark = INFINITY;
    return cf_interior_restart(interior, (cf_interior_start){.x = self->point->x, .share = primal},
                               self->run);
}

/* How much is left to do, as a share of what there was. */
static double work_left(const cf_interior *interior)
{
    return cf_max(cf_max(interior->primal_left, interior->dual_left),
                  interior->bounds > 0 ? interior->complementarity / interior->first_complementarity
                                       : 0);
}

/* An answer that is not rounded has a trace of flow everywhere, so the steps go on a little for one
 * that is. */
static bool iterate(solver *self)
{
    cf_interior *interior = &self->interior;
    cf_run *run = self->run;
    self->mark = 1;
    size_t idle = 0, proved = 0;
    while (run->stop == CF_GOING) {
        if (!cf_interior_step(interior, run) || !check_course(self))
            return false;
        if (run->stop != CF_GOING)
            break;
        if (!interior->is_stuck && !try_answer(self, false))
            return false;
        const double left = work_left(interior);
        if (!interior->is_stuck && (left < CF_NEAR_END || distance_of(self, &self->best) <= 1) &&
            !try_answer(self, true))
            return false;
        idle = left < self->mark / 2 && left > CF_TRACE ? 0 : idle + 1;
        self->mark = idle == 0 ? left : self->mark;
        const bool has_ended = interior->is_stuck || interior->steps >= CF_MOST_INTERIOR_STEPS ||
                               idle > 4 * CF_IDLE_STEPS;
        if (distance_of(self, &self->best) <= 1 && !self->is_rounded && !has_ended &&
            proved++ < CF_ROUNDING_STEPS)
            continue;
        if (!record(self))
            return false;
        if (run->stop == CF_GOING && !self->is_diagnosed && (has_ended || idle > CF_IDLE_STEPS) &&
            !diagnose(self))
            return false;
        if (run->stop == CF_GOING && has_ended)
            run->stop = CF_STALLED;
    }
    return true;
}

/* Steps on a cost that may not be convex stay with the minimum that the point is near to. */
static cf_interior_start start_of(const solver *self)
{
    const answer *near = &self->best;
    return self->objective->may_be_concave && near->excess > 0 && near->excess < INFINITY
               ? (cf_interior_start){self->point->x, near->price, CF_PROBE, near->excess}
               : (cf_interior_start){.x = self->point->x};
}

static bool solve(solver *self, cf_pool *pool)
{
    cf_objective *objective = self->objective;
    const size_t count = objective->programme->variables, rows = objective->coupling.rows;
    self->trial = (answer){.x = CF_NEW(pool, double, count), .price = CF_NEW(pool, double, rows)};
    self->best =
        (answer){.x = cf_pool_copy(pool, self->point->x, count, sizeof(double)),
                 .price = cf_pool_copy(pool, objective->coupling.price, rows, sizeof(double))};
    cf_standard_form form;
    if (pool->failed || !judge(self, &self->best))
        return false;
    self->began_feasible = self->best.violation <= CF_ROW_TOLERANCE;
    self->most_value = objective->may_be_concave && self->began_feasible
                           ? self->best.value + self->best.excess
                           : INFINITY;
    if (!cf_form_of_programme(&form, objective, self->point->x, NULL, pool) ||
        !cf_interior_begin(&self->interior, &form, start_of(self), self->run) || !iterate(self))
        return false;
    objective->interior_steps += self->interior.steps;
    if (self->run->stop == CF_NO_MINIMUM || self->run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    memcpy(self->point->x, self->best.x, count * sizeof(double));
    cf_coupling_fix_prices(&objective->coupling, self->best.price);
    return cf_objective_evaluate(objective, self->point);
}

bool cf_method_interior(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = objective->log};
    const bool ok = solve(&(solver){.objective = objective, .point = point, .run = run}, &pool);
    cf_pool_clear(&pool);
    return ok;
}
