/* The result tables of a solve. */
#include "method/gap.h"
#include "solve/problem.h"

/* The columns for the variables, by the model's row, and each block's multiplier. */
typedef struct columns {
    double *value, *gradient, *dual, *multiplier;
} columns;

static void fill_columns(const cf_problem *problem, const columns *out)
{
    const cf_program *program = &problem->program;
    const cf_point *point = &problem->point;
    for (size_t j = 0; j < program->variables; j++) {
        out->value[program->row[j]] = point->x[j];
        out->gradient[program->row[j]] = out->dual[program->row[j]] = point->gradient[j];
    }
    for (size_t k = 0; k < program->blocks; k++) {
        out->multiplier[k] =
            cf_gap_multiplier(cf_block_at(program, k, program->plain), point->x, point->gradient);
        for (size_t j = program->first[k]; j < program->first[k + 1]; j++)
            out->dual[program->row[j]] -= program->coefficient[j] * out->multiplier[k];
    }
}

static bool add_outputs(cf_problem *problem, cf_result *result, cf_result_table *table)
{
    cf_objective *objective = &problem->objective;
    const cf_cost *cost = objective->cost;
    for (size_t i = 0; cost->outputs != NULL && cost->outputs[i] != NULL; i++) {
        const char *name = cf_pool_text(&result->pool, cost->outputs[i]);
        double *values = name == NULL ? NULL : cf_result_new_column(result, table, name);
        if (values == NULL || !cf_objective_output(objective, name, values))
            return false;
    }
    return true;
}

static bool tabulate_links(cf_problem *problem, cf_result *result)
{
    const cf_objective *objective = &problem->objective;
    cf_result_table *table = cf_result_add_rows(result, CF_LINKS);
    double *flow = cf_result_new_column(result, table, "flow"),
           *marginal = cf_result_new_column(result, table, "marginal_cost");
    if (flow == NULL || marginal == NULL)
        return false;
    for (size_t link = 0; link < table->rows; link++) {
        flow[link] = objective->links.flow[link];
        marginal[link] =
            cf_objective_is_separable(objective) ? objective->links.marginal[link] : NAN;
    }
    return add_outputs(problem, result, table);
}

static bool tabulate_network(cf_problem *problem, cf_result *result)
{
    cf_pool *pool = &result->pool;

    if (!tabulate_links(problem, result))
        return false;
    cf_result_table *demands = cf_result_add_rows(result, CF_DEMANDS);
    cf_result_add_field(demands,
                        (cf_field){.name = "amount",
                                   .numbers = cf_pool_copy(pool, problem->network.amount,
                                                           demands->rows, sizeof(double))});

    cf_result_table *routes = cf_add_listed_routes(result);
    columns out;
    out.value = cf_result_new_column(result, routes, "flow");
    out.gradient = cf_result_new_column(result, routes, "marginal_cost");
    out.dual = cf_result_new_column(result, routes, "dual");
    out.multiplier = cf_result_new_column(result, demands, "marginal_cost");
    if (!pool->failed)
        fill_columns(problem, &out);
    return !pool->failed;
}

static bool tabulate_programme(cf_problem *problem, cf_result *result)
{
    cf_result_table *variables = cf_result_add_rows(result, CF_VARIABLES),
                    *blocks = cf_result_add_rows(result, CF_BLOCKS);
    cf_result_add_field(blocks,
                        (cf_field){.name = "total",
                                   .numbers = cf_pool_copy(&result->pool, problem->program.total,
                                                           blocks->rows, sizeof(double))});
    columns out;
    out.value = cf_result_new_column(result, variables, "value");
    out.gradient = cf_result_new_column(result, variables, "gradient");
    out.dual = cf_result_new_column(result, variables, "dual");
    out.multiplier = cf_result_new_column(result, blocks, "marginal_cost");
    if (result->pool.failed)
        return false;
    fill_columns(problem, &out);
    return add_outputs(problem, result, variables);
}

bool cf_tabulate_solution(cf_problem *problem, cf_result *result)
{
    if (!cf_problem_revisit(problem))
        return false;
    return problem->is_network ? tabulate_network(problem, result)
                               : tabulate_programme(problem, result);
}

void cf_add_history(const cf_run *run, cf_result *result)
{
    static const char *const NAMES[CF_HISTORY_COLUMNS] = {"iteration", "seconds", "objective",
                                                          "gap"};
    cf_result_table *table = cf_result_add_table(result, "convergence", run->rows);
    for (size_t c = 0; c < CF_HISTORY_COLUMNS; c++)
        cf_result_add_field(table, (cf_field){.name = NAMES[c], .numbers = run->history[c]});
}
