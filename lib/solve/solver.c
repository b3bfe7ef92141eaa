#include "solve/solver.h"

#include "model/costs.h"
#include "model/schema.h"
#include "problem/products.h"
#include "solve/skims.h"
#include "start/start.h"

enum { SMALL_NETWORK = 10000 };

/* A link whose marginal cost is infinite even when it is empty is closed. One with both no
 * capacity and no finite time is so on purpose. */
static bool note_closed_links(const cf_problem *problem)
{
    const cf_model *model = problem->model;
    const double *marginal = problem->objective.links.marginal;
    const double *time = cf_table_values(&model->tables[CF_LINKS], "time"),
                 *capacity = cf_table_values(&model->tables[CF_LINKS], "capacity");
    char label[CF_LABEL_SIZE];
    size_t closed = 0, first = 0;
    for (size_t link = problem->network.links; link-- > 0;)
        if (marginal[link] == INFINITY &&
            !(time != NULL && capacity != NULL && time[link] == INFINITY && capacity[link] == 0)) {
            closed++;
            first = link;
        }
    if (closed > 0)
        CF_WARN(model->log, cf_table_place(&model->tables[CF_LINKS], first),
                "%zu link(s), this the first, are closed: they have no capacity or take for ever",
                closed);
    for (size_t route = 0;
         !problem->generated && !model->is_scenario && route < model->tables[CF_ROUTES].rows;
         route++)
        for (size_t at = model->first_link[route]; at < model->first_link[route + 1]; at++)
            if (marginal[model->route_links[at]] == INFINITY)
                return CF_REJECT(model->log, cf_table_place(&model->tables[CF_ROUTES], route),
                                 "the route takes %s, which is closed; remove the route",
                                 cf_model_label(model, CF_LINKS, model->route_links[at], label));
    return true;
}

static bool survey_empty_network(cf_solver *solver)
{
    cf_problem *problem = &solver->problem;
    if (!problem->is_network || !problem->objective.is_separable)
        return true;
    return cf_objective_evaluate_flows(&problem->objective, &solver->flows.point.value) &&
           note_closed_links(problem) && (!problem->generated || cf_start_routes(&solver->starter));
}

static void account_for_demand(const cf_problem *problem, cf_run *run)
{
    const cf_model *model = problem->model;
    const cf_demand_account *account = &problem->network.account;
    if (account->intrazonal > 0)
        CF_TELL(model->log, cf_table_place(&model->tables[CF_DEMANDS], account->first_intrazonal),
                "demand from a node to itself, here at '%s' and %.10g in all, is not assigned",
                cf_model_id(model, CF_NODES, problem->network.origin[account->first_intrazonal]),
                account->intrazonal);
    if (account->unreachable_count == 0)
        return;
    char text[CF_MESSAGE_SIZE];
    cf_format(text, sizeof text,
              "%zu demand(s) with a volume of %.10g (%.3g%% of all) have no route: %s",
              account->unreachable_count, account->unreachable,
              100 * account->unreachable / account->read, account->unreachable_names);
    if (cf_setting_number(model, "unreachable") == 1 || model->has_failed != NULL) {
        CF_WARN(model->log, cf_model_place(model), "%s; they are skipped", text);
        return;
    }
    cf_format(run->message, sizeof run->message, "%s; connect them, %sor set unreachable = skip",
              text,
              cf_cost_has(problem->binding.cost, CF_TRAIT_TELEPHONE) &&
                      cf_setting_find(model, "alternates") == NULL
                  ? "set alternates = K in place of listed routes, "
                  : "");
    run->stop = CF_NO_FEASIBLE_POINT;
}

bool cf_solver_open(cf_solver *solver, cf_result *result, const cf_saved *earlier)
{
    *solver = (cf_solver){0};
    return cf_result_view_model(result) &&
           cf_solver_open_view(solver, &result->view, &result->pool, earlier);
}

bool cf_solver_open_view(cf_solver *solver, const cf_model *view, cf_pool *pool,
                         const cf_saved *earlier)
{
    cf_problem *problem = &solver->problem;
    cf_flows *flows = &solver->flows;
    cf_run *run = &solver->run;
    *solver =
        (cf_solver){.starter = {.flows = flows, .run = run, .earlier = earlier, .name = "none"}};
    if (!cf_problem_lower(problem, view))
        return false;
    *run = cf_problem_run(problem, pool, view->started);
    if (!cf_judge_products(&problem->binding, run))
        return false;
    solver->algorithm = cf_choose_algorithm(problem);
    solver->starter.algorithm = solver->algorithm;
    /* A small network's warm start is over before a helper has paid for its own start. */
    const bool alone =
        earlier != NULL && problem->network.links + problem->network.demands < SMALL_NETWORK;
    if (!cf_flows_create(flows, problem, alone ? NULL : problem->team) ||
        !cf_check_skims(problem, problem->model->options.text[CF_OPTION_SKIM]) ||
        !cf_find_selected_links(&solver->selection, problem) || !survey_empty_network(solver))
        return false;
    account_for_demand(problem, run);
    if (run->stop == CF_GOING)
        cf_check_block_totals(&problem->programme, problem->model, run);
    return true;
}

void cf_solver_close(cf_solver *solver)
{
    if (solver->flows.kind != NULL)
        solver->flows.kind->destroy(&solver->flows);
    cf_problem_close(&solver->problem);
}

cf_status cf_status_of(const cf_solver *solver)
{
    switch (solver->run.stop) {
    case CF_CONVERGED:
        return solver->problem.binding.setup.convex ? CF_STATUS_OPTIMAL : CF_STATUS_STATIONARY;
    case CF_NO_FEASIBLE_POINT:
        return CF_STATUS_INFEASIBLE;
    case CF_CANCELLED:
        return CF_STATUS_INTERRUPTED;
    default:
        return CF_STATUS_LIMIT;
    }
}

void cf_summarise_problem(const cf_solver *solver, cf_result *result)
{
    const cf_problem *problem = &solver->problem;
    cf_result_put_text(result, "cost", problem->binding.cost->name);
    cf_result_put_count(result, "variables", solver->flows.kind->count(&solver->flows));
    cf_result_put_count(result, "blocks",
                        problem->is_network ? problem->network.demands : problem->programme.blocks);
    const cf_coupling *coupling = &problem->objective.coupling;
    if (coupling->rows > coupling->corners)
        cf_result_put_count(result, "coupling_rows", coupling->rows - coupling->corners);
    if (coupling->corners > 0)
        cf_result_put_count(result, "corners", coupling->corners);
    if (problem->is_network) {
        const cf_demand_account *account = &problem->network.account;
        cf_result_put_text(result, "routes", problem->generated ? "generated" : "listed");
        cf_result_put_count(result, "nodes", problem->network.nodes);
        cf_result_put_count(result, "links", problem->network.links);
        cf_result_put_count(result, "demands", problem->network.demands);
        cf_result_put_number(result, "demand_read", account->read);
        cf_result_put_number(result, "demand_loaded",
                             account->read - account->intrazonal - account->unreachable);
        cf_result_put_number(result, "demand_intrazonal", account->intrazonal);
        cf_result_put_number(result, "demand_unreachable", account->unreachable);
    }
    if (problem->network.classes.listed)
        cf_result_put_count(result, "classes", problem->network.classes.count);
    if (problem->network.turns.rows > 0)
        cf_result_put_count(result, "turns", problem->network.turns.rows);
    if (solver->run.message[0] != '\0')
        cf_result_put_text(result, "message", solver->run.message);
    if (solver->run.stop == CF_NO_FEASIBLE_POINT)
        cf_result_set_status(result, CF_STATUS_INFEASIBLE);
}
