#include "core/active_set.h"

#include <string.h>

typedef struct walker {
    cf_objective *objective;
    const cf_programme *programme;
    const cf_projector *projector;
    cf_point *point, trial;
    double *weight, *direction, *dual, *scratch;
    double squared_norm; /* of the direction */
    double last_step;
} walker;

/* The held variable whose dual has the wrong sign by most, if that outweighs the direction. */
static size_t bound_to_release(const walker *self)
{
    const cf_programme *programme = self->programme;
    size_t worst = SIZE_MAX;
    double threshold = sqrt(self->squared_norm);
    for (size_t j = 0; j < programme->variables; j++) {
        if (self->weight[j] > 0 || programme->lower[j] == programme->upper[j])
            continue;
        const double wrong =
            self->point->x[j] == programme->lower[j] ? -self->dual[j] : self->dual[j];
        if (wrong > threshold && wrong > 1e-14 * fabs(self->point->gradient[j])) {
            worst = j;
            threshold = wrong * (1 + CF_TIE);
        }
    }
    return worst;
}

static void find_direction(walker *self)
{
    self->projector->project(self->projector->state, self->point->gradient, self->weight,
                             self->direction, self->dual);
    self->squared_norm = 0;
    double largest = 0;
    for (size_t j = 0; self->projector->excess != NULL && j < self->programme->variables; j++)
        largest = cf_max(fabs(self->point->gradient[j]), largest);
    for (size_t j = 0; j < self->programme->variables; j++) {
        /* What is left of a difference of equal numbers is no direction. Rows beyond the blocks
         * spread such rounding over all the variables. */
        if (self->weight[j] == 0 ||
            fabs(self->direction[j]) <= 1e-14 * cf_max(fabs(self->point->gradient[j]), largest))
            self->direction[j] = 0;
        self->squared_norm += self->direction[j] * self->direction[j];
    }
}

/* The step at which variable j meets a bound. */
static double step_to_bound(const walker *self, size_t j)
{
    const double v = self->direction[j];
    if (v == 0)
        return INFINITY;
    return ((v < 0 ? self->programme->lower[j] : self->programme->upper[j]) - self->point->x[j]) /
           v;
}

static void place_trial(walker *self, double step)
{
    const cf_programme *programme = self->programme;
    for (size_t j = 0; j < programme->variables; j++)
        self->trial.x[j] = cf_clamp(self->point->x[j] + step * self->direction[j],
                                    programme->lower[j], programme->upper[j]);
}

/* The derivative along the direction, taken as a change from its known value at the start: near
 * the optimum the plain product, like differences of the cost, drowns in rounding. */
static bool slope_at(walker *self, double step, double *slope)
{
    place_trial(self, step);
    if (!cf_objective_evaluate(self->objective, &self->trial))
        return false;
    *slope = -self->squared_norm;
    for (size_t j = 0; j < self->programme->variables; j++)
        if (self->direction[j] != 0)
            *slope += (self->trial.gradient[j] - self->point->gradient[j]) * self->direction[j];
    const bool rose = self->trial.value > self->point->value + 1e-11 * fabs(self->point->value);
    if (self->trial.value == INFINITY || (rose && *slope < CF_FLAT_ENOUGH * self->squared_norm))
        *slope = INFINITY;
    return true;
}

/* Finds where the derivative vanishes, up to `longest`, by secants inside a bracket. */
static bool search_line(walker *self, double longest, double *found)
{
    double low = 0, high = INFINITY, previous = 0, previous_slope = -self->squared_norm;
    double step = cf_min(self->last_step, longest);
    for (int trial = 0; trial < CF_MOST_LINE_TRIALS && low < high * (1 - 1e-12); trial++) {
        double slope;
        if (!slope_at(self, step, &slope))
            return false;
        if (fabs(slope) <= CF_FLAT_ENOUGH * self->squared_norm || (slope < 0 && step == longest)) {
            low = step;
            break;
        }
        if (slope < 0)
            low = step;
        else
            high = step;
        if (low * sqrt(self->squared_norm) > CF_ENDLESS)
            break;
        const double secant = step - slope * (step - previous) / (slope - previous_slope);
        previous = step;
        previous_slope = slope;
        if (high == INFINITY)
            step = cf_min(secant > low ? cf_min(secant, 100 * low) : 100 * low, longest);
        else
            step = secant > low && secant < high && trial % 8 != 7 ? secant : (low + high) / 2;
    }
    *found = low;
    return true;
}

/* Takes the step, holds the variables that meet a bound, and restores the blocks' totals. */
static bool move(walker *self, double step)
{
    const cf_programme *programme = self->programme;
    place_trial(self, step);
    for (size_t j = 0; j < programme->variables; j++)
        if (step_to_bound(self, j) <= step * (1 + CF_TIE)) {
            self->trial.x[j] = self->direction[j] < 0 ? programme->lower[j] : programme->upper[j];
            self->weight[j] = 0;
        }
    for (size_t j = 0; j < programme->variables; j++)
        self->scratch[j] =
            self->trial.x[j] > programme->lower[j] && self->trial.x[j] < programme->upper[j];
    for (size_t k = 0; k < programme->blocks; k++)
        cf_block_project(cf_block_at(programme, k, false), self->trial.x, self->scratch);
    if (!cf_objective_evaluate(self->objective, &self->trial))
        return false;
    if (self->trial.value == INFINITY)
        return true;
    const cf_point left = *self->point;
    memcpy(left.x, self->trial.x, programme->variables * sizeof(double));
    memcpy(left.gradient, self->trial.gradient, programme->variables * sizeof(double));
    self->point->value = self->trial.value;
    return true;
}

static bool iterate(walker *self, cf_run *run)
{
    const size_t released = bound_to_release(self);
    if (released != SIZE_MAX) {
        self->weight[released] = 1;
        find_direction(self);
    }
    if (self->squared_norm == 0) {
        if (released == SIZE_MAX)
            run->stop = CF_STALLED;
        return true;
    }
    double longest = INFINITY, step = 0;
    for (size_t j = 0; j < self->programme->variables; j++)
        longest = cf_min(step_to_bound(self, j), longest);
    if (longest > 0 && !search_line(self, longest, &step))
        return false;
    if (step == 0 && longest > 0)
        run->stop = CF_STALLED;
    if (step > 0 && step < longest)
        self->last_step = step;
    if (step * sqrt(self->squared_norm) > CF_ENDLESS)
        run->stop =
            cf_has_fallen(&self->trial, self->programme->variables) ? CF_NO_MINIMUM : CF_STALLED;
    return move(self, run->stop == CF_STALLED ? 0 : step);
}

static bool walk(walker *self, cf_run *run)
{
    const cf_programme *programme = self->programme;
    for (size_t j = 0; j < programme->variables; j++)
        self->weight[j] =
            self->point->x[j] > programme->lower[j] && self->point->x[j] < programme->upper[j];
    /* At a degenerate vertex each bound may have to be tried before the point moves. */
    run->patience += 2 * programme->variables;
    for (;;) {
        find_direction(self);
        if (run->stop == CF_NO_MINIMUM)
            return true;
        if (!(self->projector->excess != NULL
                  ? cf_run_record(run, self->point->value,
                                  self->projector->excess(self->projector->state, self->point))
                  : cf_record_point(self->objective, self->point, run)))
            return false;
        if (run->stop != CF_GOING)
            return true;
        if (!iterate(self, run))
            return false;
    }
}

bool cf_active_set_solve(cf_objective *objective, cf_point *point, cf_run *run,
                         const cf_projector *projector)
{
    cf_pool pool = {.log = objective->log};
    const size_t count = projector->programme->variables;
    walker self = {.objective = objective,
                   .programme = projector->programme,
                   .projector = projector,
                   .point = point,
                   .last_step = 1,
                   .weight = CF_NEW(&pool, double, count),
                   .direction = CF_NEW(&pool, double, count),
                   .dual = CF_NEW(&pool, double, count),
                   .scratch = CF_NEW(&pool, double, count)};
    const bool ok = cf_point_create(&self.trial, &pool, count) && walk(&self, run);
    cf_pool_clear(&pool);
    return ok;
}
