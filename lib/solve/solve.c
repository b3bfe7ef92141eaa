#include "solve/solve.h"

#include "flows/restart.h"
#include "model/costs.h"
#include "model/schema.h"
#include "solve/derivatives.h"
#include "solve/optimise.h"
#include "solve/refusal.h"
#include "solve/skims.h"
#include "solve/tabulate.h"

static const char *reason_of(const cf_solver *solver)
{
    switch (solver->run.stop) {
    case CF_CANCELLED:
        return "the run was interrupted";
    case CF_OUT_OF_TIME:
        return "the time limit was reached";
    case CF_OUT_OF_ITERATIONS:
        return "the iteration limit was reached";
    default:
        if (solver->run.best_gap > 1e-10 && solver->problem.binding.setup.has_jumps)
            return "a flow seems to rest where its marginal cost jumps; smooth the cost there";
        if (solver->run.best_gap <= 1e-10 ||
            (solver->algorithm->on_point != NULL && solver->problem.objective.coupling.rows == 0))
            return "rounding allows no more progress";
        return "the method has stopped making progress";
    }
}

static cf_status conclude(cf_solver *solver)
{
    cf_run *run = &solver->run;
    if (run->stop != CF_CONVERGED && run->stop != CF_NO_FEASIBLE_POINT) {
        cf_format(run->message, sizeof run->message, "stopped at a gap of %.3g: %s", run->gap,
                  reason_of(solver));
        if (run->violation > 0)
            cf_append(run->message, sizeof run->message,
                      "; no flow within the capacities and limits was found by then");
    }
    return cf_status_of(solver);
}

static bool solve_problem(cf_solver *solver, cf_result *result, cf_outcome *outcome)
{
    cf_run *run = &solver->run;
    const bool was_open = run->stop != CF_NO_FEASIBLE_POINT;
    if (!cf_refuse_planning(&solver->problem.planning, solver->problem.model) ||
        !cf_optimise(solver))
        return false;
    if (run->stop == CF_NO_MINIMUM)
        return cf_refuse_unbounded(&solver->flows);
    if (outcome != NULL && !cf_find_outcome(solver, outcome))
        return false;
    const bool has_point = run->stop != CF_NO_FEASIBLE_POINT;
    if (was_open && !has_point && !cf_explain_infeasibility(&solver->flows, run, result))
        return false;
    cf_result_set_status(result, conclude(solver));
    cf_result_put_number(result, "objective",
                         has_point ? cf_shown_objective(solver->problem.model, run->value) : NAN);
    cf_result_put_number(result, "gap", has_point ? run->gap : NAN);
    cf_result_put_count(result, "iterations", run->rows > 0 ? run->rows - 1 : 0);
    cf_result_put_number(result, "seconds", cf_now() - run->started);
    cf_result_put_text(result, "method", solver->algorithm->method);
    cf_result_put_text(result, "start", solver->starter.name);
    cf_summarise_problem(solver, result);
    cf_result_put_number(result, "excess", has_point ? solver->flows.gap.excess : NAN);
    cf_result_put_number(result, "start_seconds", solver->start_seconds);
    if (solver->inner_iterations > 0)
        cf_result_put_count(result, "inner_iterations", solver->inner_iterations);
    cf_result_put_count(result, "evaluations", solver->problem.objective.evaluations);
    cf_result_put_text(result, "algorithm", solver->algorithm->name);
    if (solver->problem.objective.interior_steps > 0)
        cf_result_put_count(result, "interior_steps", solver->problem.objective.interior_steps);
    const double offset = cf_shown_objective(solver->problem.model, 0),
                 scale = cf_shown_scale(solver->problem.model);
    for (size_t row = 0; row < run->rows; row++)
        run->history[CF_HISTORY_OBJECTIVE][row] =
            scale * run->history[CF_HISTORY_OBJECTIVE][row] + offset;
    if (has_point)
        cf_add_history(run, result);
    if (!has_point)
        return true;
    if (solver->problem.generated &&
        (outcome != NULL ||
         cf_option_number(&solver->problem.model->options, CF_OPTION_WRITE_RESTART) != 0) &&
        !cf_restart_encode(&solver->flows.store, solver->problem.model, &result->pool,
                           &result->restart))
        return false;
    return cf_tabulate_selected_links(solver->selection, &solver->flows, result) &&
           cf_tabulate_bands(solver->selection, &solver->flows, result) &&
           cf_tabulate_solution(&solver->flows, result) &&
           cf_tabulate_skims(&solver->problem, solver->problem.model->options.text[CF_OPTION_SKIM],
                             result);
}

bool cf_solve_view(cf_result *result, const cf_saved *earlier, cf_outcome *outcome)
{
    cf_solver solver;
    const bool ok = cf_solver_open_view(&solver, &result->view, &result->pool, earlier) &&
                    solve_problem(&solver, result, outcome);
    cf_solver_close(&solver);
    return ok;
}

static bool skim_empty_network(cf_problem *problem, cf_result *result)
{
    const char *asked = problem->model->options.text[CF_OPTION_SKIM],
               *names = asked != NULL                                       ? asked
                        : cf_cost_has_output(problem->binding.cost, "time") ? "cost|time"
                                                                            : "cost";
    if (!cf_check_skims(problem, names) ||
        !cf_objective_evaluate_flows(&problem->objective, &(double){0}) ||
        !cf_tabulate_links(problem, result))
        return false;
    cf_result_put_text(result, "cost", problem->binding.cost->name);
    cf_result_put_count(result, "nodes", problem->network.nodes);
    cf_result_put_count(result, "links", problem->network.links);
    return cf_tabulate_skims(problem, names, result);
}

bool cf_run_skim(cf_result *result)
{
    cf_problem problem = {0};
    const double started = cf_now();
    const bool ok = cf_result_view_model(result) &&
                    cf_problem_lower_empty(&problem, &result->view) &&
                    skim_empty_network(&problem, result);
    cf_result_put_number(result, "seconds", cf_now() - started);
    cf_problem_close(&problem);
    return ok;
}

static void tabulate_reading(cf_result *result)
{
    static const char *const NAMES[CF_READING_CELLS] = {"file", "item", "treatment", "detail"};
    const cf_reading *reading = &result->model->reading;
    if (reading->keys.count == 0)
        return;
    cf_result_table *table = cf_result_add_table(result, "reading", reading->keys.count);
    table->unwritten = true;
    for (size_t c = 0; c < CF_READING_CELLS; c++)
        cf_result_add_field(
            table,
            (cf_field){.name = NAMES[c], .names = &reading->texts, .index = reading->cells[c]});
}

bool cf_run_check(cf_result *result, const cf_saved *earlier)
{
    cf_solver solver;
    const bool ok = cf_solver_open(&solver, result, earlier) &&
                    (solver.run.stop != CF_GOING ||
                     cf_option_number(&result->model->options, CF_OPTION_DERIVATIVES) == 0 ||
                     cf_check_derivatives(&solver.flows, result));
    if (ok)
        cf_summarise_problem(&solver, result);
    tabulate_reading(result);
    cf_solver_close(&solver);
    return ok;
}
