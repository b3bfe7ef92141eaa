/* cf_solve() and cf_check(). */
#include <math.h>

#include "base/parallel.h"
#include "method/gap.h"
#include "method/methods.h"
#include "solve/problem.h"

static const struct method {
    const char *name;
    cf_method solve;
} METHODS[] = {
    [CF_METHOD_BLOCK] = {"block", cf_method_quasi_newton},
    [CF_METHOD_BERRY] = {"berry", cf_method_berry},
    [CF_METHOD_ROSEN] = {"rosen", cf_method_rosen},
};

static cf_status conclude(cf_problem *problem)
{
    cf_run *run = &problem->run;
    switch (run->stop) {
    case CF_CONVERGED:
        return problem->objective.setup.convex ? CF_OPTIMAL : CF_STATIONARY;
    case CF_NO_FEASIBLE_POINT:
        return CF_INFEASIBLE;
    case CF_CANCELLED:
        return CF_INTERRUPTED;
    default:
        cf_format(run->message, sizeof run->message, "stopped at a gap of %.3g: %s", run->gap,
                  run->stop == CF_OUT_OF_TIME         ? "the time limit was reached"
                  : run->stop == CF_OUT_OF_ITERATIONS ? "the iteration limit was reached"
                                                      : "rounding allows no more progress");
        return CF_LIMIT;
    }
}

static const struct method *chosen_method(const cf_problem *problem)
{
    return &METHODS[(size_t)cf_option_number(&problem->model->options, CF_OPTION_METHOD)];
}

bool cf_problem_optimise(cf_problem *problem)
{
    cf_run *run = &problem->run;
    const double opened = cf_now();
    if (run->stop == CF_GOING && !cf_problem_start(problem))
        return false;
    problem->start_seconds = cf_now() - opened;
    if (run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    cf_objective *objective = &problem->objective;
    const cf_method method = chosen_method(problem)->solve;
    const bool sweeping = method == cf_method_quasi_newton && problem->is_network &&
                          cf_objective_is_separable(objective) &&
                          (problem->generated || problem->program.plain) &&
                          objective->coupling.constraints == 0;
    if (sweeping || problem->generated || objective->setup.ceilings != NULL ||
        objective->coupling.rows > 0)
        return cf_solve_in_rounds(problem, method, sweeping);
    return method(objective, &problem->point, run) && cf_problem_measure(problem);
}

static bool solve_problem(cf_problem *problem, cf_result *result)
{
    cf_run *run = &problem->run;
    if (!cf_problem_optimise(problem))
        return false;
    const bool has_point = run->stop != CF_NO_FEASIBLE_POINT;
    cf_result_set_status(result, conclude(problem));
    cf_result_put_number(result, "objective", has_point ? run->value : NAN);
    cf_result_put_number(result, "gap", has_point ? run->gap : NAN);
    cf_result_put_count(result, "iterations", run->rows > 0 ? run->rows - 1 : 0);
    cf_result_put_number(result, "seconds", cf_now() - run->started);
    cf_result_put_text(result, "method", chosen_method(problem)->name);
    cf_result_put_text(result, "start", problem->start);
    cf_summarise_problem(problem, result);
    cf_result_put_number(result, "excess", has_point ? problem->gap.excess : NAN);
    cf_result_put_number(result, "start_seconds", problem->start_seconds);
    cf_result_put_count(result, "evaluations", problem->objective.evaluations);
    if (has_point)
        cf_add_history(run, result);
    return !has_point || cf_tabulate_solution(problem, result);
}

static bool solve(cf_result *result, const void *argument)
{
    (void)argument;
    cf_problem problem;
    const bool ok = cf_problem_open(&problem, result) && solve_problem(&problem, result);
    cf_problem_close(&problem);
    return ok;
}

cf_code cf_solve(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, solve, NULL);
}

static bool check(cf_result *result, const void *argument)
{
    (void)argument;
    cf_problem problem;
    const bool ok = cf_problem_open(&problem, result);
    if (ok)
        cf_summarise_problem(&problem, result);
    cf_problem_close(&problem);
    return ok;
}

cf_code cf_check(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, check, NULL);
}
