#include "solve/problem.h"

#include "cost/registry.h"
#include "model/blocks.h"
#include "model/hierarchy.h"
#include "model/schema.h"
#include "start/start.h"

static bool refuse_stray_rows(cf_model *model, cf_table_id table, const char *reason)
{
    return model->tables[table].rows == 0 ||
           CF_REJECT(&model->log, cf_table_place(&model->tables[table], 0), "%s", reason);
}

static bool lower_programme(cf_problem *problem)
{
    cf_model *model = problem->model;
    if (!refuse_stray_rows(model, CF_LINKS, "a model has either links or variables, not both") ||
        !cf_lower_blocks(model, &problem->pool, CF_VARIABLES, &problem->program))
        return false;
    problem->program.total = cf_column_values(model, &problem->pool, CF_BLOCKS, "total");
    return problem->program.total != NULL;
}

static bool lower_network(cf_problem *problem)
{
    cf_model *model = problem->model;
    const bool unlisted = model->tables[CF_ROUTES].rows == 0 || model->derived_routes;
    const cf_cost *cost = cf_cost_of(model);
    if (cost == NULL ||
        (unlisted && cost == &cf_cost_overflow && model->tables[CF_DEMANDS].rows > 0 &&
         !cf_derive_hierarchy(model, &problem->pool)))
        return false;
    return refuse_stray_rows(model, CF_BLOCKS, "there are blocks but no variables; add some") &&
           cf_network_prepare(model, &problem->pool, &problem->network) &&
           (model->tables[CF_ROUTES].rows > 0 ||
            CF_REJECT(&model->log, cf_model_place(model), "the model lists no routes; add some")) &&
           cf_network_lower(model, &problem->pool, &problem->network, &problem->program);
}

static void account_for_demand(cf_problem *problem)
{
    cf_model *model = problem->model;
    const cf_demand_account *account = &problem->network.account;
    if (account->intrazonal > 0)
        CF_TELL(&model->log, cf_model_place(model),
                "a demand of %.10g starts and ends at the same node, and is not assigned",
                account->intrazonal);
    if (account->unreachable_count == 0)
        return;
    char text[CF_MESSAGE_SIZE];
    cf_format(text, sizeof text,
              "%zu demand(s) with a volume of %.10g (%.3g%% of all) have no route: %s",
              account->unreachable_count, account->unreachable,
              100 * account->unreachable / account->read, account->unreachable_names);
    if (cf_setting_number(model, "unreachable") == 1) {
        CF_WARN(&model->log, cf_model_place(model), "%s; they are skipped", text);
        return;
    }
    cf_format(problem->run.message, sizeof problem->run.message,
              "%s; connect them, or set unreachable = skip", text);
    problem->run.stop = CF_NO_FEASIBLE_POINT;
}

bool cf_problem_open(cf_problem *problem, cf_result *result)
{
    cf_model *model = result->model;
    *problem = (cf_problem){.model = model,
                            .pool = {.log = &model->log},
                            .is_network = cf_model_is_network(model),
                            .start = "none"};
    cf_run_begin(&problem->run, model, &result->pool);
    if (!cf_settings_check(model) ||
        !(problem->is_network ? lower_network(problem) : lower_programme(problem)) ||
        !cf_objective_create(&problem->objective, model, &problem->pool, &problem->program,
                             problem->is_network ? &problem->network : NULL))
        return false;
    account_for_demand(problem);
    if (problem->run.stop == CF_GOING)
        cf_check_block_totals(&problem->program, problem->is_network ? CF_DEMANDS : CF_BLOCKS,
                              &problem->run);
    return cf_point_create(&problem->point, &problem->pool, problem->program.variables);
}

bool cf_problem_revisit(cf_problem *problem)
{
    cf_objective_load_links(&problem->objective, problem->point.x);
    return cf_objective_evaluate(&problem->objective, &problem->point);
}

void cf_problem_close(cf_problem *problem)
{
    cf_objective_destroy(&problem->objective);
    cf_pool_clear(&problem->pool);
}

void cf_summarise_problem(const cf_problem *problem, cf_result *result)
{
    cf_result_put_text(result, "cost", problem->objective.cost->name);
    cf_result_put_count(result, "variables", problem->program.variables);
    cf_result_put_count(result, "blocks", problem->program.blocks);
    if (problem->is_network) {
        const cf_demand_account *account = &problem->network.account;
        cf_result_put_count(result, "nodes", problem->network.nodes);
        cf_result_put_count(result, "links", problem->network.links);
        cf_result_put_count(result, "demands", problem->network.demands);
        cf_result_put_number(result, "demand_read", account->read);
        cf_result_put_number(result, "demand_loaded",
                             account->read - account->intrazonal - account->unreachable);
        cf_result_put_number(result, "demand_intrazonal", account->intrazonal);
        cf_result_put_number(result, "demand_unreachable", account->unreachable);
    }
    if (problem->run.message[0] != '\0')
        cf_result_put_text(result, "message", problem->run.message);
    if (problem->run.stop == CF_NO_FEASIBLE_POINT)
        cf_result_set_status(result, CF_INFEASIBLE);
}
