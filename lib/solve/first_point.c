/* Chooses and finds the first feasible point. */
#include <string.h>

#include "method/gap.h"
#include "model/blocks.h"
#include "model/schema.h"
#include "solve/problem.h"
#include "start/start.h"

/* Above this GLPK's set-up costs more than its confirmation of the cheapest vertex is worth. */
enum { MOST_VARIABLES_FOR_GLPK = 50000 };

bool cf_problem_centre(cf_problem *problem)
{
    if (!cf_start_equal(&problem->program, problem->pool.log, problem->point.x) ||
        !cf_objective_evaluate(&problem->objective, &problem->point))
        return false;
    const cf_gap gap = problem->point.value < INFINITY
                           ? cf_gap_at(&problem->program, &problem->point, problem->run.threads)
                           : (cf_gap){0};
    const double size = cf_max(gap.size, gap.excess);
    /* In a network g.x is a cost of carrying the demand, and near zero only if all costs are. */
    problem->run.gap_unit = problem->is_network ? 0 : size > 0 && size < 1 ? size : 1;
    return true;
}

/* Moves from the point to `target`, or as near to it as the cost's domain allows. */
static bool move_towards(cf_problem *problem, const double *target)
{
    enum { MAX_HALVINGS = 40 };
    cf_point *point = &problem->point;
    const size_t count = problem->program.variables;
    double *origin = cf_pool_copy(&problem->pool, point->x, count, sizeof(double));
    if (origin == NULL)
        return false;
    const int halvings = point->value < INFINITY ? MAX_HALVINGS : 0;
    memcpy(point->x, target, count * sizeof(double));
    for (int i = 0;; i++) {
        if (!cf_objective_evaluate(&problem->objective, point))
            return false;
        if (point->value < INFINITY || i >= halvings)
            break;
        for (size_t j = 0; j < count; j++)
            point->x[j] = i + 1 < halvings ? (point->x[j] + origin[j]) / 2 : origin[j];
    }
    cf_pool_release(&problem->pool, origin);
    return true;
}

static bool start_as_given(cf_problem *problem)
{
    double *x = cf_variable_values(problem->model, &problem->pool, CF_VARIABLES, &problem->program,
                                   "start");
    if (x == NULL)
        return false;
    for (size_t j = 0; j < problem->program.variables; j++)
        if (isinf(x[j]))
            x[j] = problem->point.x[j];
    problem->start = "given";
    return cf_repair(&problem->program, problem->pool.log, x) && move_towards(problem, x);
}

/* The cost is linearised at the equal split. */
static bool start_at_vertex(cf_problem *problem, bool with_glpk)
{
    const cf_program *program = &problem->program;
    cf_point *point = &problem->point;
    double *x = cf_pool_copy(&problem->pool, point->x, program->variables, sizeof(double));
    uint32_t *basic = CF_NEW(&problem->pool, uint32_t, program->blocks);
    if (x == NULL || basic == NULL)
        return false;
    if (point->value == INFINITY)
        memset(point->gradient, 0, program->variables * sizeof(double));
    problem->start = with_glpk ? "glpk" : "cheapest";
    const bool ok =
        cf_start_cheapest(program, problem->pool.log, point->gradient, x, basic) &&
        (!with_glpk || cf_start_glpk(program, problem->pool.log, point->gradient, x, basic)) &&
        move_towards(problem, x);
    cf_pool_release(&problem->pool, x);
    return ok;
}

static bool find_start(cf_problem *problem)
{
    const cf_start_id start =
        (cf_start_id)cf_option_number(&problem->model->options, CF_OPTION_START);
    problem->start = "equal";
    if (start == CF_START_EQUAL)
        return true;
    if (start != CF_START_AUTO)
        return start_at_vertex(problem, start == CF_START_GLPK);
    if (cf_column_is_given(problem->model, CF_VARIABLES, "start"))
        return start_as_given(problem);
    return start_at_vertex(problem, problem->program.variables <= MOST_VARIABLES_FOR_GLPK);
}

bool cf_problem_start(cf_problem *problem)
{
    if (problem->generated) {
        problem->start = "cheapest";
        return cf_store_load_links(&problem->store, problem->objective.links.flow);
    }
    return cf_problem_centre(problem) && find_start(problem) &&
           (problem->point.value < INFINITY ||
            CF_FAIL(problem->pool.log, CF_ERROR_NUMERIC,
                    "the cost '%s' is infinite at every start that was tried; give a start where "
                    "it is finite",
                    problem->objective.cost->name));
}
