/* cf_evaluate() and cf_simulate(). */
#include "loss/states.h"
#include "model/schema.h"
#include "solve/solver.h"
#include "telephone/overload.h"
#include "telephone/tables.h"
#include "telephone/telephone.h"

#define CURE "The link column reserve cures that, and design --reserve chooses it"

static bool evaluate_circuits(cf_solver *solver, cf_trunks *trunks, double *circuits,
                              double *reserve, cf_result *result)
{
    cf_pool *pool = &solver->problem.pool;
    cf_loss_model traffic;
    cf_estimate estimate;
    if (!cf_trunks_add_diagrams(trunks, pool) ||
        !cf_loss_model_create(&traffic, trunks, solver->run.team, pool) ||
        !cf_estimate_create(&estimate, trunks, pool))
        return false;
    traffic.circuits = circuits;
    traffic.reserve = reserve;
    const cf_states states = cf_find_states(&traffic);
    if (!cf_estimate_losses(&estimate, &traffic, 1, &solver->run))
        return false;
    const bool is_model_alone = estimate.simulation.events == 0;
    if (!states.is_settled && is_model_alone)
        CF_WARN(trunks->model->log, cf_model_place(trunks->model),
                "the analytic model did not settle, so its losses are rough; simulate instead");
    cf_warn_of_states(trunks, states,
                      states.congestion == CF_TWO_STATES && is_model_alone
                          ? "These losses are of the congested one. " CURE
                          : CURE);
    return cf_tabulate_circuits(
               result, &(cf_measured){trunks, circuits, reserve, &estimate, .traffic = &traffic}) &&
           cf_evaluate_overload(result, &estimate, &traffic, &solver->run);
}

/* A run that is stopped within its warm-up has no tables. */
static bool simulate_circuits(cf_solver *solver, cf_trunks *trunks, double *circuits,
                              double *reserve, cf_result *result)
{
    const cf_options *options = &trunks->model->options;
    cf_simulation simulation;
    if (!cf_check_holding_times(trunks->model) ||
        !cf_simulation_create(&simulation, trunks,
                              (uint64_t)cf_option_number(options, CF_OPTION_SEED),
                              &solver->problem.pool))
        return false;
    cf_begin_trial(&simulation, (cf_trial){circuits, reserve, 1});
    return cf_simulate_scenarios(&simulation, 0, trunks->scenarios,
                                 cf_option_number(options, CF_OPTION_HOLDING_TIMES),
                                 &solver->run) &&
           (cf_simulated_time(&simulation) == 0 ||
            cf_tabulate_circuits(
                result, &(cf_measured){trunks, circuits, reserve, .simulation = &simulation})) &&
           (cf_option_number(options, CF_OPTION_REPORT) == 0 ||
            cf_simulate_overload(result, &simulation, &solver->run));
}

typedef bool (*measurer)(cf_solver *solver, cf_trunks *trunks, double *circuits, double *reserve,
                         cf_result *result);

static bool take_circuits(cf_solver *solver, cf_trunks *trunks, cf_circuit_source source,
                          measurer work, cf_result *result)
{
    cf_pool *pool = &solver->problem.pool;
    double *reserve = cf_column_values(trunks->model, pool, CF_LINKS, "reserve");
    if (reserve == NULL)
        return false;
    const char *column =
        cf_column_is_given(trunks->model, CF_LINKS, "circuits") ? "circuits" : "installed";
    if (source.name == NULL && !cf_column_is_given(trunks->model, CF_LINKS, column))
        return CF_REJECT(
            pool->log, cf_model_place(trunks->model),
            "the links have no column 'circuits'; add it, or name a table of id and circuits");
    double *circuits = source.name != NULL
                           ? source.read(result, pool, source.name, reserve)
                           : cf_column_values(trunks->model, pool, CF_LINKS, column);
    trunks->reserving = cf_any_reserve(trunks, reserve);
    return circuits != NULL && work(solver, trunks, circuits, reserve, result);
}

static bool measure(cf_result *result, cf_circuit_source source, const char *name, measurer work)
{
    cf_solver solver;
    cf_trunks trunks;
    const bool ok =
        cf_solver_open(&solver, result, NULL) && cf_trunks_create(&trunks, &solver.problem) &&
        (solver.run.stop != CF_GOING || take_circuits(&solver, &trunks, source, work, result));
    if (ok) {
        if (cf_run_is_cut_short(&solver.run))
            cf_result_set_status(result, solver.run.stop == CF_CANCELLED ? CF_STATUS_INTERRUPTED
                                                                         : CF_STATUS_LIMIT);
        cf_result_put_number(result, "seconds", cf_now() - solver.run.started);
        cf_result_put_text(result, "method", name);
        cf_summarise_problem(&solver, result);
        cf_result_put_text(result, "algorithm", name);
    }
    cf_solver_close(&solver);
    return ok;
}

bool cf_run_evaluation(cf_result *result, cf_circuit_source source)
{
    return measure(result, source, "analytic", evaluate_circuits);
}

bool cf_run_simulation(cf_result *result, cf_circuit_source source)
{
    return measure(result, source, "simulation", simulate_circuits);
}
