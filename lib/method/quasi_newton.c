/* Limited-memory BFGS on the face of the free variables, with the closed form as its projector
 * and as its first guess at the inverse Hessian. Each step is projected back into the bounds, so
 * any number of them can change at once.
 *
 * An iteration is three passes over the blocks: survey, scale and step. The two-loop recursion
 * runs between them, on stored inner products. */

#include <string.h>

#include "base/vector.h"
#include "method/gap.h"
#include "method/methods.h"

enum { MEMORY = 5, STRIP = 256, SMALL_BLOCK = 3, MAX_TRIALS = 60 };
#define ENDLESS 1e100

/* A past step s, and the change y that it made in the reduced gradient. */
typedef struct pair {
    double *step, *change;
    double curvature;          /* s.y */
    double with_newer[MEMORY]; /* s with the y of the pair in each other slot */
    double alpha, factor;      /* the two loops' coefficients */
} pair;

typedef struct solver {
    cf_objective *objective;
    const cf_program *program;
    cf_team *team;
    size_t units; /* the blocks, then each variable that is in none */
    cf_point now, trial;
    double *metric;  /* the inverse of each variable's curvature, up to the factor `scale` */
    double *weight;  /* the metric on the face, 0 off it */
    double *reduced; /* the gradient's part in the face */
    double *direction, *scratch;
    double *step_energy, *change_energy; /* fading sums of s_j^2 and y_j^2 */
    double step_norm, change_norm;       /* of the newest pair, squared and in the metric */
    double scale, length;
    pair pairs[MEMORY]; /* oldest first; pairs[stored] is the one being formed */
    size_t stored;
    pair newest;
    bool aimed; /* `direction` has had the second loop */
    bool moved; /* `trial` holds the point before `now` */

} solver;

static size_t first_variable(const solver *at, size_t unit)
{
    const cf_program *program = at->program;
    return unit <= program->blocks ? program->first[unit]
                                   : program->first[program->blocks] + (unit - program->blocks);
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

CF_INLINE void survey_block(solver *at, cf_block block, double *change)
{
    const double *gradient = at->now.gradient, *before = at->trial.gradient;
    const double multiplier = choose_face(block, at->now.x, gradient, at->metric, at->weight);
    const double shift = multiplier - cf_block_multiplier(block, before, at->weight);
    for (size_t j = block.begin; j < block.end; j++) {
        const double a = cf_coefficient(block, j);
        at->reduced[j] = at->weight[j] > 0 ? gradient[j] - a * multiplier : 0;
        change[j] = at->weight[j] > 0 ? gradient[j] - before[j] - a * shift : 0;
    }
}

/* The same for a small block of the paper's kind, without branches. It frees the routes in use,
 * and at once every route that is cheaper than their multiplier. */
CF_INLINE void survey_plain(solver *at, size_t begin, size_t count, double *change)
{
    const double *x = at->now.x + begin, *gradient = at->now.gradient + begin,
                 *before = at->trial.gradient + begin, *metric = at->metric + begin;
    double weight[SMALL_BLOCK], pull = 0, mass = 0;
    for (size_t j = 0; j < count; j++) {
        weight[j] = metric[j] * (x[j] > 0);
        pull += weight[j] * gradient[j];
        mass += weight[j];
    }
    const double used_pull = pull, used_mass = mass;
    double old_pull = 0;
    for (size_t j = 0; j < count; j++) {
        const double added = metric[j] * ((x[j] <= 0) & (gradient[j] * used_mass < used_pull));
        weight[j] += added;
        pull += added * gradient[j];
        mass += added;
        old_pull += weight[j] * before[j];
    }
    const double inverse = 1 / cf_max(mass, 1e-300), multiplier = pull * inverse,
                 shift = (pull - old_pull) * inverse;
    for (size_t j = 0; j < count; j++) {
        const double is_free = weight[j] > 0;
        at->weight[begin + j] = weight[j];
        at->reduced[begin + j] = is_free * (gradient[j] - multiplier);
        change[begin + j] = is_free * (gradient[j] - before[j] - shift);
    }
}

static void survey_loose(solver *at, size_t j, double *change)
{
    const double gradient = at->now.gradient[j];
    const bool held =
        at->now.x[j] == (gradient > 0 ? at->program->lower[j] : at->program->upper[j]);
    at->weight[j] = held || at->program->lower[j] == at->program->upper[j] ? 0 : at->metric[j];
    at->reduced[j] = at->weight[j] > 0 ? gradient : 0;
    change[j] = at->weight[j] > 0 ? gradient - at->trial.gradient[j] : 0;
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
static double change_norm(solver *at, const double *change, size_t low, size_t count)
{
    for (size_t j = low; j < low + count; j++)
        at->scratch[j] = change[j] * at->metric[j];
    return cf_dot(count, change + low, at->scratch + low);
}

static void survey(void *context, size_t begin, size_t end, double *sums)
{
    solver *at = context;
    const cf_program *program = at->program;
    pair *newest = &at->pairs[at->stored];
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        for (size_t unit = begin; unit < stop; unit++) {
            const size_t size =
                program->plain ? program->first[unit + 1] - program->first[unit] : 0;
            if (size == 3)
                survey_plain(at, program->first[unit], 3, newest->change);
            else if (size == 2)
                survey_plain(at, program->first[unit], 2, newest->change);
            else if (program->plain)
                survey_block(at, cf_block_at(program, unit, true), newest->change);
            else if (unit < program->blocks)
                survey_block(at, cf_block_at(program, unit, false), newest->change);
            else
                survey_loose(at, first_variable(at, unit), newest->change);
        }
        const size_t low = first_variable(at, begin), count = first_variable(at, stop) - low;
        form_step(count, at->now.x + low, at->trial.x + low, at->metric + low, newest->step + low,
                  at->scratch + low);
        sums[STEP_NORM] += cf_dot(count, newest->step + low, at->scratch + low);
        sums[CHANGE_NORM] += change_norm(at, newest->change, low, count);
        for (size_t i = 0; i <= at->stored; i++) {
            sums[WITH_REDUCED + i] += cf_dot(count, at->pairs[i].step + low, at->reduced + low);
            sums[WITH_CHANGE + i] += cf_dot(count, at->pairs[i].step + low, newest->change + low);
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
CF_VECTORISED static void learn_metric(const solver *at, size_t low, size_t high)
{
    const double *step = at->newest.step, *change = at->newest.change;
    double *metric = at->metric, *weight = at->weight, *step_energy = at->step_energy,
           *change_energy = at->change_energy;
    const double per_step = 1 / at->step_norm, per_change = 1 / at->change_norm;
#pragma omp simd
    for (size_t j = low; j < high; j++) {
        const bool is_free = weight[j] > 0;
        const double moved = 0.5 * step_energy[j] + step[j] * step[j] * per_step,
                     changed = 0.5 * change_energy[j] + change[j] * change[j] * per_change;
        const double squared_ratio =
            cf_clamp(moved / cf_max(changed * metric[j] * metric[j], 1e-300), 1.0 / 16, 16);
        const double learnt = cf_clamp(metric[j] * sqrt(sqrt(sqrt(squared_ratio))), 1e-12, 1e12);
        const double next = (is_free & (step[j] != 0)) ? learnt : metric[j];
        step_energy[j] = is_free ? moved : step_energy[j];
        change_energy[j] = is_free ? changed : change_energy[j];
        metric[j] = next;
        weight[j] = is_free ? next : 0;
    }
}

static void scale_direction(void *context, size_t begin, size_t end, double *sums)
{
    solver *at = context;
    const cf_program *program = at->program;
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        const size_t low = first_variable(at, begin), count = first_variable(at, stop) - low;
        if (at->step_norm > 0 && at->change_norm > 0) {
            learn_metric(at, low, low + count);
            sums[CHANGE_NORM] += change_norm(at, at->newest.change, low, count);
        }
        memcpy(at->direction + low, at->reduced + low, count * sizeof(double));
        for (size_t i = 0; i < at->stored; i++)
            cf_add_multiple(count, -at->pairs[i].alpha, at->pairs[i].change + low,
                            at->direction + low);
        for (size_t unit = begin; unit < stop; unit++) {
            if (program->plain)
                apply_closed_form(cf_block_at(program, unit, true), at->direction, at->weight);
            else if (unit < program->blocks)
                apply_closed_form(cf_block_at(program, unit, false), at->direction, at->weight);
            else
                at->direction[first_variable(at, unit)] *= at->weight[first_variable(at, unit)];
        }
        for (size_t i = 0; i < at->stored; i++)
            sums[i] += cf_dot(count, at->pairs[i].change + low, at->direction + low);
    }
}

/* The second loop of the recursion. */
static void aim(solver *at, size_t low, size_t count)
{
    for (size_t j = low; j < low + count; j++)
        at->direction[j] *= -at->scale;
    for (size_t i = 0; i < at->stored; i++)
        cf_add_multiple(count, -at->pairs[i].factor, at->pairs[i].step + low, at->direction + low);
}

static void step(void *context, size_t begin, size_t end, double *sums)
{
    solver *at = context;
    const cf_program *program = at->program;
    double *x = at->trial.x;
    const double length = at->length;
    for (size_t stop; begin < end; begin = stop) {
        stop = begin + STRIP < end ? begin + STRIP : end;
        const size_t low = first_variable(at, begin), high = first_variable(at, stop);
        if (!at->aimed)
            aim(at, low, high - low);
        for (size_t j = low; j < high; j++)
            x[j] = at->now.x[j] + (at->weight[j] > 0 ? length : 0) * at->direction[j];
        memcpy(at->scratch + low, at->weight + low, (high - low) * sizeof(double));
        for (size_t unit = begin; unit < stop; unit++) {
            const size_t j = first_variable(at, unit);
            if (program->plain)
                cf_block_project(cf_block_at(program, unit, true), x, at->scratch);
            else if (unit < program->blocks)
                cf_block_project(cf_block_at(program, unit, false), x, at->scratch);
            else
                x[j] = cf_clamp(x[j], program->lower[j], program->upper[j]);
        }
        for (size_t j = low; j < high; j++)
            at->scratch[j] = x[j] - at->now.x[j];
        sums[0] += cf_dot(high - low, at->scratch + low, at->reduced + low);
    }
}

static void run_pass(solver *at, cf_range_task pass, double *sums)
{
    cf_parallel_ranges(at->team, at->units, CF_BLOCK_GRAIN, pass, at, sums);
}

static void forget_oldest(solver *at)
{
    const pair oldest = at->pairs[0];
    memmove(at->pairs, at->pairs + 1, (MEMORY - 1) * sizeof(pair));
    at->pairs[MEMORY - 1] = oldest;
    at->stored--;
    for (size_t i = 0; i < at->stored; i++)
        memmove(at->pairs[i].with_newer, at->pairs[i].with_newer + 1,
                (MEMORY - 1) * sizeof(double));
}

static void find_direction(solver *at)
{
    double sums[CF_MAX_SUMS];
    if (at->stored == MEMORY)
        forget_oldest(at);
    run_pass(at, survey, sums);
    const size_t newest = at->stored;
    const double curvature = sums[WITH_CHANGE + newest];
    at->newest = at->pairs[newest];
    at->step_norm = at->moved ? sums[STEP_NORM] : 0;
    at->change_norm = at->moved ? sums[CHANGE_NORM] : 0;
    const bool curved = at->moved && at->change_norm > 0 &&
                        curvature > 1e-8 * sqrt(at->step_norm * at->change_norm);
    if (curved) {
        at->pairs[newest].curvature = curvature;
        for (size_t i = 0; i < newest; i++)
            at->pairs[i].with_newer[newest] = sums[WITH_CHANGE + i];
        at->stored++;
    }
    for (size_t i = at->stored; i-- > 0;) {
        pair *own = &at->pairs[i];
        own->alpha = sums[WITH_REDUCED + i];
        for (size_t j = i + 1; j < at->stored; j++)
            own->alpha -= at->pairs[j].alpha * own->with_newer[j];
        own->alpha /= own->curvature;
    }
    run_pass(at, scale_direction, sums);
    if (at->moved)
        at->scale =
            curved ? curvature / sums[CHANGE_NORM] : cf_min(2 * at->scale, ENDLESS * ENDLESS);
    for (size_t i = 0; i < at->stored; i++) {
        double beta = at->scale * sums[i];
        for (size_t j = 0; j < i; j++)
            beta += at->pairs[j].factor * at->pairs[j].with_newer[i];
        at->pairs[i].factor = at->pairs[i].alpha - beta / at->pairs[i].curvature;
    }
    at->aimed = false;
}

/* The cost's change from `now` to `trial`. Where that drowns in rounding, the trapezoid rule on
 * the gradients gives it. */
static double change_in_cost(const solver *at, double predicted)
{
    const double change = at->trial.value - at->now.value;
    if (fabs(change) > 1e-11 * fabs(at->now.value))
        return change;
    double bend = 0;
    for (size_t j = 0; j < at->program->variables; j++)
        bend += (at->trial.gradient[j] - at->now.gradient[j]) * at->scratch[j];
    return predicted + bend / 2;
}

static bool search(solver *at)
{
    at->moved = false;
    at->length = 1;
    for (int trial = 0; trial < MAX_TRIALS && !at->moved; trial++) {
        double sums[CF_MAX_SUMS];
        run_pass(at, step, sums);
        at->aimed = true;
        const double predicted = sums[0];
        if (!(predicted < 0)) {
            if (trial > 3)
                break;
            at->length *= 0.2;
            continue;
        }
        if (!cf_objective_evaluate(at->objective, &at->trial))
            return false;
        const double change = change_in_cost(at, predicted);
        at->moved = change <= 1e-4 * predicted;
        if (!at->moved)
            at->length *= cf_clamp(predicted / (2 * (predicted - change)), 0.1, 0.5);
    }
    return true;
}

/* A first step that moves the variables by about their own size. */
static void guess_scale(solver *at)
{
    double pull = 0, mass = 0;
    for (size_t j = 0; j < at->program->variables; j++) {
        pull += fabs(at->now.gradient[j]) * at->metric[j];
        mass += fabs(at->now.x[j]);
    }
    at->scale = pull > 0 ? (mass > 0 ? mass : 1) / pull : 1;
}

static bool iterate(solver *at, cf_run *run)
{
    for (;;) {
        if (!cf_run_record(
                run, at->now.value,
                cf_gap_relative(cf_gap_at(at->program, &at->now, at->team), run->gap_unit)))
            return false;
        if (run->stop != CF_GOING)
            return true;
        find_direction(at);
        if (!search(at))
            return false;
        if (!at->moved) {
            at->stored = 0;
            guess_scale(at);
            find_direction(at);
            if (!search(at))
                return false;
        }
        if (!at->moved) {
            run->stop = CF_STALLED;
            return true;
        }
        if (at->trial.value < -ENDLESS)
            return cf_fail_unbounded(at->objective->model);
        const cf_point before = at->now;
        at->now = at->trial;
        at->trial = before;
    }
}

bool cf_method_quasi_newton(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = &objective->model->log};
    const cf_program *program = objective->program;
    const size_t count = program->variables;
    solver at = {.objective = objective,
                 .program = program,
                 .team = run->team,
                 .units = program->blocks + count - program->first[program->blocks],
                 .now = *point,
                 .metric = cf_pool_filled(&pool, count, 1),
                 .weight = CF_NEW(&pool, double, count),
                 .reduced = CF_NEW(&pool, double, count),
                 .direction = CF_NEW(&pool, double, count),
                 .scratch = CF_NEW(&pool, double, count),
                 .step_energy = CF_NEW(&pool, double, count),
                 .change_energy = CF_NEW(&pool, double, count)};
    for (size_t i = 0; i < MEMORY; i++)
        at.pairs[i] =
            (pair){.step = CF_NEW(&pool, double, count), .change = CF_NEW(&pool, double, count)};
    bool ok = cf_point_create(&at.trial, &pool, count);
    if (ok) {
        guess_scale(&at);
        ok = iterate(&at, run);
    }
    if (at.now.x != point->x) {
        memcpy(point->x, at.now.x, count * sizeof(double));
        memcpy(point->gradient, at.now.gradient, count * sizeof(double));
    }
    point->value = at.now.value;
    cf_pool_clear(&pool);
    return ok;
}
