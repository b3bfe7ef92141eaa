/* Limited-memory BFGS on the face of the free variables, with the closed form as its projector
 * and as its first guess at the inverse Hessian. Each step is projected back into the bounds, so
 * any number of them can change at once.
 *
 * An iteration is three passes over the blocks: survey, scale and step. The two-loop recursion
 * runs between them, on stored inner products. */

#include <string.h>

#include "base/vector.h"
#include "core/methods.h"
#include "core/units.h"

enum { MEMORY = CF_BFGS_MEMORY, STRIP = 256, SMALL_BLOCK = 3 };

/* A past step s, and the change y that it made in the reduced gradient. */
typedef struct pair {
    double *step, *change;
    double curvature;          /* s.y */
    double with_newer[MEMORY]; /* s with the y of the pair in each other slot */
    double alpha, factor;      /* the two loops' coefficients */
} pair;

typedef struct solver {
    cf_objective *objective;
    const cf_programme *programme;
    cf_team *team;
    size_t units; /* the blocks, then each variable that is in none */
    cf_point now, trial;
    double *metric;  /* the inverse of each variable's curvature, up to the factor `scale` */
    double *weight;  /* the metric on the face, 0 off it */
    double *reduced; /* the gradient's part in the face */
    double *direction, *scratch;
    double *step_energy, *change_energy; /* fading sums of s_j^2 and y_j^2 */
    double step_norm, change_norm;       /* of the newest pair, squared and in the metric */
    double least_metric, most_metric;
    double scale, length;
    pair pairs[MEMORY]; /* oldest first; pairs[stored] is the one being formed */
    size_t stored;
    pair newest;
    bool has_second_loop; /* `direction` is complete */
    bool moved;           /* `trial` holds the point before `now` */

} solver;

static size_t first_variable(const solver *self, size_t unit)
{
    const cf_programme *programme = self->programme;
    return unit <= programme->blocks
               ? programme->first[unit]
               : programme->first[programme->blocks] + (unit - programme->blocks);
}

/* Frees the variables that are off their bounds or whose trial duals have the wrong sign. */
CF_INLINE double choose_face(cf_block block, const double *x, const double *gradient,
                             const double *metric, double *weight)
{
    for (size_t j = block.begin; j < block.end; j++)
        weight[j] = cf_lower_bound(block, j) < cf_upper_bound(block, j) ? metric[j] : 0;
    for (;;) {
        const double multiplier = cf_block_multiplier(block, gradient, weight);
        double too_low = 0, too_high = 0;
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = cf_coefficient(block, j),
                         v = (a * multiplier - gradient[j]) * weight[j];
            const double blocked =
                x[j] == (v < 0 ? cf_lower_bound(block, j) : cf_upper_bound(block, j)) ? a * v : 0;
            too_low -= cf_min(blocked, 0);
            too_high += cf_max(blocked, 0);
        }
        if (!(too_low + too_high > 0))
            return multiplier;
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = cf_coefficient(block, j),
                         v = (a * multiplier - gradient[j]) * weight[j];
            if (x[j] == (v < 0 ? cf_lower_bound(block, j) : cf_upper_bound(block, j)) &&
                (too_low >= too_high ? a * v < 0 : a * v > 0))
                weight[j] = 0;
        }
    }
}

CF_INLINE void survey_block(solver *self, cf_block block, double *change)
{
    const double *gradient = self->now.gradient, *before = self->trial.gradient;
    const double multiplier = choose_face(block, self->now.x, gradient, self->metric, self->weight);
    const double shift = multiplier - cf_block_multiplier(block, before, self->weight);
    for (size_t j = block.begin; j < block.end; j++) {
        const double a = cf_coefficient(block, j);
        self->reduced[j] = self->weight[j] > 0 ? gradient[j] - a * multiplier : 0;
        change[j] = self->weight[j] > 0 ? gradient[j] - before[j] - a * shift : 0;
    }
}

/* The same for a small block of the paper's kind, without branches. It frees the routes in use,
 * and at once every route that is cheaper than their multiplier. */
CF_INLINE void survey_plain(solver *self, size_t begin, size_t count, double *change)
{
    const double *x = self->now.x + begin, *gradient = self->now.gradient + begin,
                 *before = self->trial.gradient + begin, *metric = self->metric + begin;
    double weight[SMALL_BLOCK], numerator = 0, denominator = 0;
    for (size_t j = 0; j < count; j++) {
        weight[j] = metric[j] * (x[j] > 0);
        numerator += weight[j] * gradient[j];
        denominator += weight[j];
    }
    const double used_numerator = numerator, used_denominator = denominator;
    double old_numerator = 0;
    for (size_t j = 0; j < count; j++) {
        const double added =
            metric[j] * ((x[j] <= 0) & (gradient[j] * used_denominator < used_numerator));
        weight[j] += added;
        numerator += added * gradient[j];
        denominator += added;
        old_numerator += weight[j] * before[j];
    }
    const double inverse = 1 / cf_max(denominator, 1e-300), multiplier = numerator * inverse,
                 shift = (numerator - old_numerator) * inverse;
    for (size_t j = 0; j < count; j++) {
        const double is_free = weight[j] > 0;
        self->weight[begin + j] = weight[j];
        self->reduced[begin + j] = is_free * (gradient[j] - multiplier);
        change[begin + j] = is_free * (gradient[j] - before[j] - shift);
    }
}

static void survey_loose(solver *self, size_t j, double *change)
{
    const double gradient = self->now.gradient[j];
    const bool held =
        self->now.x[j] == (gradient > 0 ? self->programme->lower[j] : self->programme->upper[j]);
    self->weight[j] =
        held || self->programme->lower[j] == self->programme->upper[j] ? 0 : self->metric[j];
    self->reduced[j] = self->weight[j] > 0 ? gradient : 0;
    change[j] = self->weight[j] > 0 ? gradient - self->trial.gradient[j] : 0;
}

enum { WITH_REDUCED = 0, WITH_CHANGE = MEMORY, CHANGE_NORM = 2 * MEMORY, STEP_NORM };

CF_VECTORISED static void form_step(size_t count, const double *restrict now,
                                    const double *restrict before, const double *restrict metric,
                                    double *restrict step, double *restrict scaled)
{
    for (size_t j = 0; j < count; j++) {
        step[j] = now[j] - before[j];
        scaled[j] = step[j] / metric[j];
    }
}

/* The squared length of a change of gradient in the metric. */
static double change_norm(solver *self, const double *change, size_t low, size_t count)
{
    for (size_t j = low; j < low + count; j++)
        self->scratch[j] = change[j] * self->metric[j];
    return cf_dot(count, change + low, self->scratch + low);
}

static void survey(void *context, size_t begin, size_t end, double *sums)
{
    solver *self = context;
    const cf_programme *programme = self->programme;
    pair *newest = &self->pairs[self->stored];
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        for (size_t unit = begin; unit < stop; unit++) {
            const size_t size =
                programme->plain ? programme->first[unit + 1] - programme->first[unit] : 0;
            if (size == 3)
                survey_plain(self, programme->first[unit], 3, newest->change);
            else if (size == 2)
                survey_plain(self, programme->first[unit], 2, newest->change);
            else if (programme->plain)
                survey_block(self, cf_block_at(programme, unit, true), newest->change);
            else if (unit < programme->blocks)
                survey_block(self, cf_block_at(programme, unit, false), newest->change);
            else
                survey_loose(self, first_variable(self, unit), newest->change);
        }
        const size_t low = first_variable(self, begin), count = first_variable(self, stop) - low;
        form_step(count, self->now.x + low, self->trial.x + low, self->metric + low,
                  newest->step + low, self->scratch + low);
        sums[STEP_NORM] += cf_dot(count, newest->step + low, self->scratch + low);
        sums[CHANGE_NORM] += change_norm(self, newest->change, low, count);
        for (size_t i = 0; i <= self->stored; i++) {
            sums[WITH_REDUCED + i] += cf_dot(count, self->pairs[i].step + low, self->reduced + low);
            sums[WITH_CHANGE + i] += cf_dot(count, self->pairs[i].step + low, newest->change + low);
        }
    }
}

/* Replaces z by the closed form's -v for the gradient z. */
CF_INLINE void apply_closed_form(cf_block block, double *z, const double *weight)
{
    const double multiplier = cf_block_multiplier(block, z, weight);
    for (size_t j = block.begin; j < block.end; j++)
        z[j] = (z[j] - cf_coefficient(block, j) * multiplier) * weight[j];
}

/* Nudges each free variable's metric towards the ratio of how far it has been moving to how much
 * its gradient has been changing. Unlike a secant, that ratio has a meaning where the cost is
 * concave. On telephone networks it cuts the iterations to a third. */
CF_VECTORISED static void learn_metric(const solver *self, size_t low, size_t high)
{
    const double *step = self->newest.step, *change = self->newest.change;
    double *metric = self->metric, *weight = self->weight, *step_energy = self->step_energy,
           *change_energy = self->change_energy;
    const double least = self->least_metric, most = self->most_metric;
    const double per_step = 1 / self->step_norm, per_change = 1 / self->change_norm;
#pragma omp simd
    for (size_t j = low; j < high; j++) {
        const bool is_free = weight[j] > 0;
        const double moved = 0.5 * step_energy[j] + step[j] * step[j] * per_step,
                     changed = 0.5 * change_energy[j] + change[j] * change[j] * per_change;
        const double squared_ratio =
            cf_clamp(moved / cf_max(changed * metric[j] * metric[j], 1e-300), 1.0 / 16, 16);
        const double learnt = cf_clamp(metric[j] * sqrt(sqrt(sqrt(squared_ratio))), least, most);
        const double next = (is_free & (step[j] != 0)) ? learnt : metric[j];
        step_energy[j] = is_free ? moved : step_energy[j];
        change_energy[j] = is_free ? changed : change_energy[j];
        metric[j] = next;
        weight[j] = is_free ? next : 0;
    }
}

static void scale_direction(void *context, size_t begin, size_t end, double *sums)
{
    solver *self = context;
    const cf_programme *programme = self->programme;
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        const size_t low = first_variable(self, begin), count = first_variable(self, stop) - low;
        if (self->step_norm > 0 && self->change_norm > 0) {
            learn_metric(self, low, low + count);
            sums[CHANGE_NORM] += change_norm(self, self->newest.change, low, count);
        }
        memcpy(self->direction + low, self->reduced + low, count * sizeof(double));
        for (size_t i = 0; i < self->stored; i++)
            cf_add_multiple(count, -self->pairs[i].alpha, self->pairs[i].change + low,
                            self->direction + low);
        for (size_t unit = begin; unit < stop; unit++) {
            if (programme->plain)
                apply_closed_form(cf_block_at(programme, unit, true), self->direction,
                                  self->weight);
            else if (unit < programme->blocks)
                apply_closed_form(cf_block_at(programme, unit, false), self->direction,
                                  self->weight);
            else
                self->direction[first_variable(self, unit)] *=
                    self->weight[first_variable(self, unit)];
        }
        for (size_t i = 0; i < self->stored; i++)
            sums[i] += cf_dot(count, self->pairs[i].change + low, self->direction + low);
    }
}

/* The second loop of the recursion. */
static void run_second_loop(solver *self, size_t low, size_t count)
{
    for (size_t j = low; j < low + count; j++)
        self->direction[j] *= -self->scale;
    for (size_t i = 0; i < self->stored; i++)
        cf_add_multiple(count, -self->pairs[i].factor, self->pairs[i].step + low,
                        self->direction + low);
}

static void step(void *context, size_t begin, size_t end, double *sums)
{
    solver *self = context;
    const cf_programme *programme = self->programme;
    double *x = self->trial.x;
    const double length = self->length;
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        const size_t low = first_variable(self, begin), high = first_variable(self, stop);
        if (!self->has_second_loop)
            run_second_loop(self, low, high - low);
        for (size_t j = low; j < high; j++)
            x[j] = self->now.x[j] + (self->weight[j] > 0 ? length : 0) * self->direction[j];
        memcpy(self->scratch + low, self->weight + low, (high - low) * sizeof(double));
        for (size_t unit = begin; unit < stop; unit++) {
            const size_t j = first_variable(self, unit);
            if (programme->plain)
                cf_block_project(cf_block_at(programme, unit, true), x, self->scratch);
            else if (unit < programme->blocks)
                cf_block_project(cf_block_at(programme, unit, false), x, self->scratch);
            else
                x[j] = cf_clamp(x[j], programme->lower[j], programme->upper[j]);
        }
        for (size_t j = low; j < high; j++)
            self->scratch[j] = x[j] - self->now.x[j];
        sums[0] += cf_dot(high - low, self->scratch + low, self->reduced + low);
    }
}

static void run_pass(solver *self, cf_range_task pass, double *sums)
{
    cf_parallel_ranges(self->team, self->units, CF_BLOCK_GRAIN, pass, self, sums);
}

static void forget_oldest(solver *self)
{
    const pair oldest = self->pairs[0];
    memmove(self->pairs, self->pairs + 1, (MEMORY - 1) * sizeof(pair));
    self->pairs[MEMORY - 1] = oldest;
    self->stored--;
    for (size_t i = 0; i < self->stored; i++)
        memmove(self->pairs[i].with_newer, self->pairs[i].with_newer + 1,
                (MEMORY - 1) * sizeof(double));
}

static void find_direction(solver *self)
{
    double sums[CF_MAX_SUMS];
    if (self->stored == MEMORY)
        forget_oldest(self);
    run_pass(self, survey, sums);
    const size_t newest = self->stored;
    const double curvature = sums[WITH_CHANGE + newest];
    self->newest = self->pairs[newest];
    self->step_norm = self->moved ? sums[STEP_NORM] : 0;
    self->change_norm = self->moved ? sums[CHANGE_NORM] : 0;
    const bool curved = self->moved && self->change_norm > 0 &&
                        curvature > 1e-8 * sqrt(self->step_norm * self->change_norm);
    if (curved) {
        self->pairs[newest].curvature = curvature;
        for (size_t i = 0; i < newest; i++)
            self->pairs[i].with_newer[newest] = sums[WITH_CHANGE + i];
        self->stored++;
    }
    for (size_t i = self->stored; i-- > 0;) {
        pair *own = &self->pairs[i];
        own->alpha = sums[WITH_REDUCED + i];
        for (size_t j = i + 1; j < self->stored; j++)
            own->alpha -= self->pairs[j].alpha * own->with_newer[j];
        own->alpha /= own->curvature;
    }
    run_pass(self, scale_direction, sums);
    if (self->moved)
        self->scale = curved ? curvature / sums[CHANGE_NORM]
                             : cf_min(2 * self->scale, CF_ENDLESS * CF_ENDLESS);
    for (size_t i = 0; i < self->stored; i++) {
        double beta = self->scale * sums[i];
        for (size_t j = 0; j < i; j++)
            beta += self->pairs[j].factor * self->pairs[j].with_newer[i];
        self->pairs[i].factor = self->pairs[i].alpha - beta / self->pairs[i].curvature;
    }
    self->has_second_loop = false;
}

/* The cost's change from `now` to `trial`. Where that drowns in rounding, the trapezoid rule on
 * the gradients gives it. */
static double change_in_cost(const solver *self, double predicted)
{
    const double change = self->trial.value - self->now.value;
    if (fabs(change) > 1e-11 * fabs(self->now.value))
        return change;
    double bend = 0;
    for (size_t j = 0; j < self->programme->variables; j++)
        bend += (self->trial.gradient[j] - self->now.gradient[j]) * self->scratch[j];
    return predicted + bend / 2;
}

static bool search(solver *self)
{
    self->moved = false;
    self->length = 1;
    for (int trial = 0; trial < CF_MOST_HALVINGS && !self->moved; trial++) {
        double sums[CF_MAX_SUMS];
        run_pass(self, step, sums);
        self->has_second_loop = true;
        const double predicted = sums[0];
        if (!(predicted < 0)) {
            if (trial > 3)
                break;
            self->length *= 0.2;
            continue;
        }
        if (!cf_objective_evaluate(self->objective, &self->trial))
            return false;
        const double change = change_in_cost(self, predicted);
        self->moved = change <= 1e-4 * predicted;
        if (!self->moved)
            self->length *= cf_clamp(predicted / (2 * (predicted - change)), 0.1, 0.5);
    }
    return true;
}

/* The squares of the variables' sizes, over their geometric mean. The size is the distance between
 * the bounds, or if that is far the unit. */
static void guess_metric(solver *self)
{
    const cf_programme *programme = self->programme;
    const size_t count = programme->unit != NULL && !programme->plain ? programme->variables : 0;
    double *size = self->scratch, least = 1, most = 1;
    for (size_t j = 0; j < count; j++) {
        const double range = programme->upper[j] - programme->lower[j];
        size[j] = range > 0 && range < CF_FAR * programme->unit[j] ? range : programme->unit[j];
    }
    const double mean = cf_cost_unit(count, self->metric, size);
    for (size_t j = 0; j < count; j++) {
        self->metric[j] = size[j] / mean * (size[j] / mean);
        least = cf_min(self->metric[j], least);
        most = cf_max(self->metric[j], most);
    }
    self->least_metric = least / CF_METRIC_RANGE;
    self->most_metric = most * CF_METRIC_RANGE;
}

/* A first step that moves the variables by about their own size. */
static void guess_scale(solver *self)
{
    double steepness = 0, size = 0;
    for (size_t j = 0; j < self->programme->variables; j++) {
        const double root = sqrt(self->metric[j]);
        steepness += fabs(self->now.gradient[j]) * root;
        size += (self->programme->plain || self->now.x[j] != 0 ? fabs(self->now.x[j])
                                                               : self->programme->unit[j]) /
                root;
    }
    self->scale = steepness > 0 && size > 0 ? size / steepness : 1;
}

static bool iterate(solver *self, cf_run *run)
{
    for (;;) {
        if (!cf_record_point(self->objective, &self->now, run))
            return false;
        if (run->stop != CF_GOING)
            return true;
        find_direction(self);
        if (!search(self))
            return false;
        if (!self->moved) {
            self->stored = 0;
            guess_scale(self);
            find_direction(self);
            if (!search(self))
                return false;
        }
        if (!self->moved) {
            run->stop = CF_STALLED;
            return true;
        }
        const cf_point before = self->now;
        self->now = self->trial;
        self->trial = before;
        if (self->now.value < -CF_ENDLESS) {
            run->stop =
                cf_has_fallen(&self->now, self->programme->variables) ? CF_NO_MINIMUM : CF_STALLED;
            return true;
        }
    }
}

bool cf_method_quasi_newton(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = objective->log};
    const cf_programme *programme = objective->programme;
    const size_t count = programme->variables;
    solver self = {.objective = objective,
                   .programme = programme,
                   .team = run->team,
                   .units = programme->blocks + count - programme->first[programme->blocks],
                   .now = *point,
                   .metric = cf_pool_filled(&pool, count, 1),
                   .weight = CF_NEW(&pool, double, count),
                   .reduced = CF_NEW(&pool, double, count),
                   .direction = CF_NEW(&pool, double, count),
                   .scratch = CF_NEW(&pool, double, count),
                   .step_energy = CF_NEW(&pool, double, count),
                   .change_energy = CF_NEW(&pool, double, count)};
    for (size_t i = 0; i < MEMORY; i++)
        self.pairs[i] =
            (pair){.step = CF_NEW(&pool, double, count), .change = CF_NEW(&pool, double, count)};
    bool ok = cf_point_create(&self.trial, &pool, count);
    if (ok) {
        guess_metric(&self);
        guess_scale(&self);
        ok = iterate(&self, run);
    }
    if (self.now.x != point->x) {
        memcpy(point->x, self.now.x, count * sizeof(double));
        memcpy(point->gradient, self.now.gradient, count * sizeof(double));
    }
    point->value = self.now.value;
    cf_pool_clear(&pool);
    return ok;
}
