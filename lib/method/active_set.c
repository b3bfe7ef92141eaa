#include "method/active_set.h"

#include <string.h>

#include "method/gap.h"

/* Choices closer than this count as ties and go to the first, so that rounding does not send two
 * projectors down different paths. */
#define TIE 1e-9
#define FLAT_ENOUGH 1e-4
#define ENDLESS 1e100
enum { MAX_TRIALS = 200 };

typedef struct walker {
    cf_objective *objective;
    const cf_program *program;
    const cf_projector *projector;
    cf_point *point, trial;
    double *weight, *direction, *dual, *scratch;
    double squared_norm; /* of the direction */
    double last_step;
} walker;

/* The held variable whose dual has the wrong sign by most, if that outweighs the direction. */
static size_t bound_to_release(const walker *at)
{
    const cf_program *program = at->program;
    size_t worst = SIZE_MAX;
    double threshold = sqrt(at->squared_norm);
    for (size_t j = 0; j < program->variables; j++) {
        if (at->weight[j] > 0 || program->lower[j] == program->upper[j])
            continue;
        const double wrong = at->point->x[j] == program->lower[j] ? -at->dual[j] : at->dual[j];
        if (wrong > threshold && wrong > 1e-14 * fabs(at->point->gradient[j])) {
            worst = j;
            threshold = wrong * (1 + TIE);
        }
    }
    return worst;
}

static void find_direction(walker *at)
{
    at->projector->project(at->projector->state, at->point->gradient, at->weight, at->direction,
                           at->dual);
    at->squared_norm = 0;
    double largest = 0;
    for (size_t j = 0; at->projector->gap != NULL && j < at->program->variables; j++)
        largest = cf_max(fabs(at->point->gradient[j]), largest);
    for (size_t j = 0; j < at->program->variables; j++) {
        /* What is left of a difference of equal numbers is no direction. Rows beyond the blocks
         * spread such rounding over all the variables. */
        if (at->weight[j] == 0 ||
            fabs(at->direction[j]) <= 1e-14 * cf_max(fabs(at->point->gradient[j]), largest))
            at->direction[j] = 0;
        at->squared_norm += at->direction[j] * at->direction[j];
    }
}

/* The step at which variable j meets a bound. */
static double step_to_bound(const walker *at, size_t j)
{
    const double v = at->direction[j];
    if (v == 0)
        return INFINITY;
    return ((v < 0 ? at->program->lower[j] : at->program->upper[j]) - at->point->x[j]) / v;
}

static void place_trial(walker *at, double step)
{
    const cf_program *program = at->program;
    for (size_t j = 0; j < program->variables; j++)
        at->trial.x[j] = cf_clamp(at->point->x[j] + step * at->direction[j], program->lower[j],
                                  program->upper[j]);
}

/* The derivative along the direction, taken as a change from its known value at the start: near
 * the optimum the plain product, like differences of the cost, drowns in rounding. */
static bool slope_at(walker *at, double step, double *slope)
{
    place_trial(at, step);
    if (!cf_objective_evaluate(at->objective, &at->trial))
        return false;
    *slope = -at->squared_norm;
    for (size_t j = 0; j < at->program->variables; j++)
        if (at->direction[j] != 0)
            *slope += (at->trial.gradient[j] - at->point->gradient[j]) * at->direction[j];
    const bool rose = at->trial.value > at->point->value + 1e-11 * fabs(at->point->value);
    if (at->trial.value == INFINITY || (rose && *slope < FLAT_ENOUGH * at->squared_norm))
        *slope = INFINITY;
    return true;
}

/* Finds where the derivative vanishes, up to `longest`, by secants inside a bracket. */
static bool search_line(walker *at, double longest, double *found)
{
    double low = 0, high = INFINITY, previous = 0, previous_slope = -at->squared_norm;
    double step = cf_min(at->last_step, longest);
    for (int trial = 0; trial < MAX_TRIALS && low < high * (1 - 1e-12); trial++) {
        double slope;
        if (!slope_at(at, step, &slope))
            return false;
        if (fabs(slope) <= FLAT_ENOUGH * at->squared_norm || (slope < 0 && step == longest)) {
            low = step;
            break;
        }
        if (slope < 0)
            low = step;
        else
            high = step;
        if (low * sqrt(at->squared_norm) > ENDLESS)
            return cf_fail_unbounded(at->objective->model);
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
static bool move(walker *at, double step)
{
    const cf_program *program = at->program;
    place_trial(at, step);
    for (size_t j = 0; j < program->variables; j++)
        if (step_to_bound(at, j) <= step * (1 + TIE)) {
            at->trial.x[j] = at->direction[j] < 0 ? program->lower[j] : program->upper[j];
            at->weight[j] = 0;
        }
    for (size_t j = 0; j < program->variables; j++)
        at->scratch[j] = at->trial.x[j] > program->lower[j] && at->trial.x[j] < program->upper[j];
    for (size_t k = 0; k < program->blocks; k++)
        cf_block_project(cf_block_at(program, k, false), at->trial.x, at->scratch);
    if (!cf_objective_evaluate(at->objective, &at->trial))
        return false;
    if (at->trial.value == INFINITY)
        return true;
    const cf_point left = *at->point;
    memcpy(left.x, at->trial.x, program->variables * sizeof(double));
    memcpy(left.gradient, at->trial.gradient, program->variables * sizeof(double));
    at->point->value = at->trial.value;
    return true;
}

static bool iterate(walker *at, cf_run *run)
{
    const size_t released = bound_to_release(at);
    if (released != SIZE_MAX) {
        at->weight[released] = 1;
        find_direction(at);
    }
    if (at->squared_norm == 0) {
        if (released == SIZE_MAX)
            run->stop = CF_STALLED;
        return true;
    }
    double longest = INFINITY, step = 0;
    for (size_t j = 0; j < at->program->variables; j++)
        longest = cf_min(step_to_bound(at, j), longest);
    if (longest > 0 && !search_line(at, longest, &step))
        return false;
    if (step == 0 && longest > 0)
        run->stop = CF_STALLED;
    if (step > 0 && step < longest)
        at->last_step = step;
    return move(at, step);
}

static bool walk(walker *at, cf_run *run)
{
    const cf_program *program = at->program;
    for (size_t j = 0; j < program->variables; j++)
        at->weight[j] = at->point->x[j] > program->lower[j] && at->point->x[j] < program->upper[j];
    /* At a degenerate vertex each bound may have to be tried before the point moves. */
    run->patience += 2 * program->variables;
    for (;;) {
        find_direction(at);
        const cf_gap gap = at->projector->gap != NULL
                               ? at->projector->gap(at->projector->state, at->point)
                               : cf_gap_at(program, at->point, run->team);
        if (!cf_run_record(run, at->point->value, cf_gap_relative(gap, run->gap_unit)))
            return false;
        if (run->stop != CF_GOING)
            return true;
        if (!iterate(at, run))
            return false;
    }
}

bool cf_active_set_solve(cf_objective *objective, cf_point *point, cf_run *run,
                         const cf_projector *projector)
{
    cf_pool pool = {.log = &objective->model->log};
    const size_t count = projector->program->variables;
    walker at = {.objective = objective,
                 .program = projector->program,
                 .projector = projector,
                 .point = point,
                 .last_step = 1,
                 .weight = CF_NEW(&pool, double, count),
                 .direction = CF_NEW(&pool, double, count),
                 .dual = CF_NEW(&pool, double, count),
                 .scratch = CF_NEW(&pool, double, count)};
    const bool ok = cf_point_create(&at.trial, &pool, count) && walk(&at, run);
    cf_pool_clear(&pool);
    return ok;
}

bool cf_fail_unbounded(cf_model *model)
{
    return CF_REJECT(&model->log, cf_model_place(model),
                     "the cost falls without end, so there is no minimum; bound the variables");
}
