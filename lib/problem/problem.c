#include "problem/problem.h"

#include "base/words.h"
#include "cost/built_in.h"
#include "model/costs.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "problem/blocks.h"
#include "problem/products.h"
#include "problem/routes.h"
#include "problem/rows.h"

static bool refuse_stray_rows(const cf_model *model, cf_table_id table, const char *reason)
{
    return model->tables[table].rows == 0 ||
           CF_REJECT(model->log, cf_table_place(&model->tables[table], 0), "%s", reason);
}

static bool lower_programme(cf_problem *problem)
{
    const cf_model *model = problem->model;
    if (!refuse_stray_rows(model, CF_LINKS, "a model has either links or variables, not both") ||
        !refuse_stray_rows(model, CF_CLASSES,
                           "classes are for networks, and this model has variables") ||
        !refuse_stray_rows(model, CF_FAILURES,
                           "failures are for networks, and this model has variables") ||
        !cf_lower_blocks(model, &problem->pool, CF_VARIABLES, &problem->programme))
        return false;
    problem->programme.total = cf_column_values(model, &problem->pool, CF_BLOCKS, "total");
    problem->programme.links = problem->programme.variables;
    problem->programme.loaded = problem->programme.row;
    return problem->programme.total != NULL;
}

/* Only a design uses these, but a model with a bad one is not valid. */
static bool check_circuit_columns(cf_problem *problem)
{
    static const char *const COLUMNS[] = {"module", "min_circuits", "max_circuits", "reserve"};
    for (size_t i = 0; i < CF_COUNT(COLUMNS); i++) {
        double *values = cf_column_values(problem->model, &problem->pool, CF_LINKS, COLUMNS[i]);
        if (values == NULL)
            return false;
        cf_pool_release(&problem->pool, values);
    }
    return true;
}

static bool refuse_road_tables(const cf_model *model, const cf_cost *cost)
{
    const cf_table_id table = model->tables[CF_CLASSES].rows > 0 ? CF_CLASSES
                              : model->tables[CF_TURNS].rows > 0 ? CF_TURNS
                                                                 : CF_LINKS;
    const bool has_reverses = cf_cost_has(cost, CF_TRAIT_TELEPHONE) &&
                              cf_text_cells(model, CF_LINKS, "reverse_of") != NULL;
    return (table == CF_LINKS && cf_text_cells(model, CF_LINKS, "allowed") == NULL &&
            !has_reverses) ||
           CF_REJECT(
               model->log, cf_table_place(&model->tables[table], 0),
               "%s a cost that is a sum over links, such as bpr, and '%s' is not one for roads",
               table == CF_CLASSES ? "classes need"
               : table == CF_TURNS ? "turns need"
               : has_reverses      ? "the column 'reverse_of' needs"
                                   : "the column 'allowed' needs",
               cost->name);
}

static bool lower_network(cf_problem *problem, bool needs_demand)
{
    const cf_model *model = problem->model;
    const cf_cost *cost = cf_cost_of(model);
    if (cost == NULL || (cf_cost_has(cost, CF_TRAIT_TELEPHONE) && !check_circuit_columns(problem)))
        return false;
    problem->generated =
        model->tables[CF_ROUTES].rows == 0 && !cf_cost_has(cost, CF_TRAIT_TELEPHONE);
    if (problem->generated && cost->evaluate_links == NULL)
        return CF_REJECT(
            model->log, cf_model_place(model),
            "the cost '%s' is a function of the routes' flows, so the routes must be listed",
            cost->name);
    if ((cost->evaluate_links == NULL || cf_cost_has(cost, CF_TRAIT_TELEPHONE)) &&
        !refuse_road_tables(model, cost))
        return false;
    if (needs_demand && model->tables[CF_LINKS].rows > 0 && model->tables[CF_DEMANDS].rows == 0)
        return CF_REJECT(model->log, cf_model_place(model), "%s",
                         model->advice_on_demands != NULL ? model->advice_on_demands
                                                          : "the model has no demands; add some");
    if (!refuse_stray_rows(model, CF_BLOCKS, "there are blocks but no variables; add some") ||
        !cf_network_prepare(model, &problem->pool, &problem->network) ||
        !cf_planning_create(&problem->planning, model, cost, &problem->network, &problem->pool) ||
        !cf_bypasses_create(&problem->bypasses, model, cost, &problem->network, &problem->pool))
        return false;
    problem->programme.links = problem->network.links;
    if (problem->generated)
        return true;
    return (model->tables[CF_ROUTES].rows > 0 ||
            CF_REJECT(model->log, cf_model_place(model),
                      "no demand has a direct link or a way through its homes; list the routes, "
                      "or set alternates = K for the K + 1 cheapest of each demand")) &&
           cf_lower_routes(model, &problem->pool, &problem->network, &problem->programme);
}

double cf_mean_load(const cf_network *network)
{
    double load = 0;
    for (size_t k = 0; k < network->demands; k++)
        load += network->load[k];
    return load > 0 ? load / (double)network->demands : 1;
}

double cf_size_of_goal(const cf_problem *problem)
{
    const cf_network *network = &problem->network;
    const cf_link_state *links = &problem->objective.links;
    double size = problem->objective.coupling.level;
    for (size_t k = 0; k < network->bypasses; k++)
        size += cf_carried(network, links->flow, k) * links->marginal[network->links + k];
    return size;
}

/* A route's unit is its demand. Variables have 1 until their cost has been evaluated. */
static bool give_units(cf_problem *problem)
{
    cf_programme *programme = &problem->programme;
    if (problem->is_network && problem->objective.coupling.rows == 0 &&
        (programme->plain || problem->generated))
        return true;
    const double mean = problem->is_network ? cf_mean_load(&problem->network) : 1;
    programme->unit = problem->unit = cf_pool_filled(&problem->pool, programme->variables, mean);
    if (problem->unit == NULL || !problem->is_network)
        return problem->unit != NULL;
    cf_set_row_units(&problem->objective.coupling, mean);
    for (size_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k]; programme->total[k] > 0 && j < programme->first[k + 1];
             j++)
            problem->unit[j] = programme->total[k];
    return true;
}

static bool refuse_goal(const cf_problem *problem)
{
    const cf_model *model = problem->model;
    const cf_cost *cost = problem->binding.cost;
    const char *method = model->options.text[CF_OPTION_METHOD],
               *stray = !problem->is_network ? "variables"
                        : cf_has_fixed_costs(&problem->network.tariffs)
                            ? "classes, turns or 'allowed'"
                        : cost != &cf_cost_utilisation                     ? NULL
                        : !problem->generated && !problem->programme.plain ? "bounds on routes"
                        : method != NULL && !cf_same_word(method, "block") ? "any method but block"
                                                                           : NULL;
    return stray == NULL || CF_REJECT(model->log, cf_model_place(model),
                                      "the cost '%s' does not take %s", cost->name, stray);
}

/* The cost has seen the model's own links and routes. Bypasses are added to those, and routes that
 * have failed are taken away. */
static bool complete_routes(cf_problem *problem)
{
    const cf_model *model = problem->model;
    cf_binding *binding = &problem->binding;
    cf_network *network = &problem->network;
    if (cf_has_goal(binding->cost) &&
        !(refuse_goal(problem) &&
          (binding->metric = cf_column_values(model, &problem->pool, CF_LINKS, "metric")) != NULL))
        return false;
    problem->programme.team =
        problem->is_network && binding->cost->evaluate_links != NULL ? problem->team : NULL;
    if (network->bypasses > 0) {
        problem->terms[0] = binding->term;
        problem->terms[1] = problem->bypasses.term;
        problem->objective.terms = problem->terms;
        problem->objective.term_count = CF_COUNT(problem->terms);
        problem->programme.links = cf_all_links(network);
    }
    return problem->generated || (network->bypasses == 0 && model->has_failed == NULL) ||
           cf_revise_routes(model, problem->bypasses.reference, &problem->pool, network,
                            &problem->programme);
}

static bool lower(cf_problem *problem, const cf_model *model, bool needs_demand)
{
    *problem = (cf_problem){
        .model = model, .pool = {.log = model->log}, .is_network = cf_model_is_network(model)};
    cf_objective *objective = &problem->objective;
    *objective = (cf_objective){.programme = &problem->programme, .log = model->log};
    problem->team = cf_team_create(
        &problem->pool, model->is_scenario ? 1 : (size_t)cf_option_threads(&model->options));
    if (problem->team == NULL ||
        !(problem->is_network ? lower_network(problem, needs_demand) : lower_programme(problem)) ||
        !cf_binding_create(&problem->binding, model, &problem->pool, objective,
                           problem->is_network ? &problem->network : NULL, problem->team) ||
        !cf_bind_products(&problem->binding, &problem->pool) || !complete_routes(problem) ||
        !cf_lower_rows(&objective->coupling, &problem->binding, &problem->pool) ||
        !cf_objective_complete(objective, &problem->pool) || !give_units(problem))
        return false;
    cf_warn_of_idle_settings(model, problem->binding.cost);
    return true;
}

bool cf_problem_lower(cf_problem *problem, const cf_model *model)
{
    return lower(problem, model, true);
}

bool cf_problem_lower_empty(cf_problem *problem, const cf_model *model)
{
    return lower(problem, model, false);
}

static bool is_cancelled(const void *watcher, cf_progress progress)
{
    const cf_model *model = watcher;
    progress.objective = cf_shown_objective(model, progress.objective);
    return model->progress(model->progress_user, &progress) != 0;
}

cf_run cf_problem_run(const cf_problem *problem, cf_pool *pool, double started)
{
    const cf_options *options = &problem->model->options;
    cf_run run = {.pool = pool,
                  .team = problem->team,
                  .target = cf_option_number(options, CF_OPTION_GAP),
                  .max_iterations = cf_option_number(options, CF_OPTION_MAX_ITERATIONS),
                  .started = started,
                  .deadline = started + cf_option_number(options, CF_OPTION_TIME_LIMIT),
                  .is_cancelled = problem->model->progress != NULL ? is_cancelled : NULL,
                  .watcher = problem->model};
    cf_run_begin(&run);
    return run;
}

void cf_problem_close(cf_problem *problem)
{
    cf_binding_destroy(&problem->binding);
    cf_team_destroy(problem->team);
    cf_pool_clear(&problem->pool);
}
