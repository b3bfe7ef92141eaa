/* cf_design(): the run, from its options to its result. */
#include "design/designer.h"
#include "loss/states.h"
#include "model/schema.h"
#include "result/designed.h"
#include "solve/optimise.h"
#include "solve/tabulate.h"
#include "telephone/overload.h"
#include "telephone/tables.h"
#include "telephone/telephone.h"

typedef struct design_run {
    cf_solver solver; /* of the chain flows */
    cf_trunks trunks;
    cf_run run;
    cf_designer designer;
} design_run;

static bool keep_chosen_routes(const cf_trunks *trunks, cf_result *result)
{
    const size_t count = trunks->first_route[trunks->demands];
    uint32_t *rows = CF_NEW(&result->pool, uint32_t, count);
    for (size_t j = 0; rows != NULL && j < count; j++)
        rows[j] = trunks->candidate_row[trunks->candidate[j]];
    return rows != NULL && cf_keep_routes(result, rows, count);
}

/* A stop during these simulations costs the curve, and not the confirmed design. */
static bool add_overload(design_run *self, cf_result *result)
{
    if (self->run.stop != CF_CONVERGED)
        return true;
    cf_run run = self->run;
    run.stop = CF_GOING;
    run.stage = "simulating overloads";
    return cf_simulate_overload(result, &self->designer.tester.simulation, &run);
}

static bool tabulate(design_run *self, cf_result *result)
{
    cf_designer *designer = &self->designer;
    cf_loss_model *traffic = &designer->sizer.traffic;
    const cf_simulation *simulation = &designer->tester.simulation;
    const bool is_simulated = designer->is_simulated && cf_simulated_time(simulation) > 0;
    if (self->run.stop == CF_CONVERGED)
        cf_warn_of_doubts(&designer->tester);
    if (cf_run_is_cut_short(&self->run))
        cf_measure_breach(&designer->sizer);
    else
        cf_warn_of_states(&self->trunks, cf_find_states(traffic),
                          designer->chooses_reserves ? "Larger reserves, or fewer routes, cure that"
                                                     : "The flag --reserve cures that");
    const cf_measured network = {.trunks = &self->trunks,
                                 .circuits = traffic->circuits,
                                 .reserve = traffic->reserve,
                                 .traffic = traffic,
                                 .simulation = is_simulated ? simulation : NULL,
                                 .correction = is_simulated ? &designer->tester.correction : NULL,
                                 .cost_by_erlangs = designer->cost_by_erlangs,
                                 .chosen = designer->chooses_routes};
    return (!designer->chooses_routes || keep_chosen_routes(&self->trunks, result)) &&
           cf_tabulate_circuits(result, &network) && add_overload(self, result) &&
           cf_keep_designed(result, traffic->circuits, traffic->reserve);
}

static const char *method_of(const cf_designer *designer)
{
    return designer->effort > 0 ? "relax" : "textbook";
}

static bool summarise(design_run *self, cf_result *result)
{
    const cf_designer *designer = &self->designer;
    const cf_stop stop = self->run.stop;
    cf_result_set_status(result, stop == CF_CONVERGED   ? CF_STATUS_FEASIBLE
                                 : stop == CF_CANCELLED ? CF_STATUS_INTERRUPTED
                                                        : CF_STATUS_LIMIT);
    if (cf_run_is_cut_short(&self->run))
        cf_result_put_text(result, "message",
                           "stopped early, so no simulation has confirmed this design");
    if (!tabulate(self, result))
        return false;
    cf_result_put_number(result, "gap", NAN);
    cf_result_put_count(result, "iterations", self->run.rows - 1);
    cf_result_put_text(result, "method", method_of(designer));
    cf_result_put_text(result, "start", designer->circuits == NULL ? "textbook" : "chain-flow");
    cf_result_put_number(result, "direct_only_cost", designer->direct_only_cost);
    cf_result_put_number(result, "textbook_cost", designer->textbook_cost);
    /* The chain flows are for each demand's peak and for plain calls, and so may be no measure. */
    cf_result_put_number(result, "continuous_cost",
                         self->trunks.hours == 1 && self->trunks.planning->feature == NULL
                             ? self->solver.flows.point.value
                             : NAN);
    cf_result_put_number(result, "relaxed_cost", designer->relaxed_cost);
    cf_add_history(&self->run, result);
    return !self->solver.problem.pool.failed;
}

static bool prepare(design_run *self)
{
    cf_problem *problem = &self->solver.problem;
    const cf_options *options = &problem->model->options;
    self->run = self->solver.run;
    self->run.max_iterations = INFINITY;
    self->designer =
        (cf_designer){.trunks = &self->trunks,
                      .run = &self->run,
                      .pool = &problem->pool,
                      .effort = cf_option_number(options, CF_OPTION_EFFORT),
                      .seed = (uint64_t)cf_option_number(options, CF_OPTION_SEED),
                      .chooses_routes = cf_option_number(options, CF_OPTION_CHOOSE_ROUTES) != 0,
                      .chooses_reserves = cf_option_number(options, CF_OPTION_RESERVE) != 0};
    return cf_check_holding_times(problem->model) && cf_trunks_create(&self->trunks, problem) &&
           (self->designer.reserve =
                cf_column_values(problem->model, &problem->pool, CF_LINKS, "reserve")) != NULL;
}

/* They are no start for other calls than plain ones, or for failures. */
static bool find_chain_flows(design_run *self)
{
    cf_problem *problem = &self->solver.problem;
    double *circuits = CF_NEW(&problem->pool, double, self->trunks.links);
    if (!self->trunks.is_poisson || self->trunks.scenarios > self->trunks.hours)
        return true;
    self->solver.run.stage = "finding the chain flows";
    if (circuits == NULL || !cf_optimise(&self->solver))
        return false;
    if (cf_run_is_cut_short(&self->solver.run))
        self->run.stop = self->solver.run.stop;
    if (self->designer.effort == 0 ||
        cf_option_number(&problem->model->options, CF_OPTION_FROM) == 1)
        return true;
    self->designer.circuits = circuits;
    return cf_binding_output(&problem->binding, "circuits", circuits);
}

static bool run_design(design_run *self, cf_result *result)
{
    if (!prepare(self) ||
        (self->run.stop == CF_GOING &&
         !(find_chain_flows(self) && cf_find_design(&self->designer))) ||
        (self->run.stop != CF_NO_FEASIBLE_POINT && !summarise(self, result)))
        return false;
    self->solver.run = self->run;
    cf_result_put_number(result, "seconds", cf_now() - self->run.started);
    cf_summarise_problem(&self->solver, result);
    cf_result_put_text(result, "algorithm", method_of(&self->designer));
    if (self->designer.chooses_routes && result->designed != NULL) {
        cf_result_put_text(result, "routes", "chosen");
        cf_result_put_count(result, "variables", self->trunks.first_route[self->trunks.demands]);
    }
    return true;
}

bool cf_run_design(cf_result *result, const cf_saved *earlier)
{
    design_run self = {0};
    const bool ok = cf_solver_open(&self.solver, result, earlier) && run_design(&self, result);
    cf_solver_close(&self.solver);
    return ok;
}
