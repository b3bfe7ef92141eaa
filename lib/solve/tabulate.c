#include "solve/tabulate.h"

#include "core/proof.h"
#include "cost/built_in.h"
#include "solve/road_tables.h"

/* The columns for the variables, by the model's row, and each block's multiplier. */
typedef struct columns {
    double *value, *gradient, *dual, *multiplier;
} columns;

static bool fill_columns(const cf_flows *flows, const columns *out)
{
    const cf_programme *programme = &flows->problem->programme;
    const cf_point *point = &flows->point;
    for (size_t j = 0; j < programme->variables; j++) {
        if (programme->row[j] == CF_NONE)
            continue;
        out->value[programme->row[j]] = point->x[j];
        out->gradient[programme->row[j]] = out->dual[programme->row[j]] = point->gradient[j];
    }
    if (!cf_measure_gap(&flows->problem->objective, point, flows->problem->team, &(cf_gap){0},
                        out->multiplier))
        return false;
    for (size_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            if (programme->row[j] != CF_NONE)
                out->dual[programme->row[j]] -= programme->coefficient[j] * out->multiplier[k];
    return true;
}

static bool add_outputs(cf_problem *problem, cf_result *result, cf_result_table *table)
{
    const cf_cost *cost = problem->binding.cost;
    for (size_t i = 0; cost->outputs != NULL && cost->outputs[i] != NULL; i++) {
        const char *name = cf_pool_text(&result->pool, cost->outputs[i]);
        double *values = name == NULL ? NULL : cf_result_new_column(result, table, name);
        if (values == NULL || !cf_binding_output(&problem->binding, name, values))
            return false;
    }
    return true;
}

bool cf_tabulate_links(cf_problem *problem, cf_result *result)
{
    const cf_objective *objective = &problem->objective;
    cf_result_table *table = cf_result_add_rows(result, CF_LINKS);
    double *flow = cf_result_new_column(result, table, "flow"),
           *marginal = cf_result_new_column(result, table, "marginal_cost");
    if (flow == NULL || marginal == NULL)
        return false;
    const cf_coupling *coupling = &objective->coupling;
    for (size_t link = 0; link < table->rows; link++) {
        flow[link] = objective->links.flow[link];
        marginal[link] = !objective->is_separable ? NAN
                                                  : objective->links.marginal[link] -
                                                        cf_constraint_price(coupling, link);
    }
    if (!add_outputs(problem, result, table))
        return false;
    double *price = coupling->rows > coupling->constraints
                        ? cf_result_new_column(result, table, "price")
                        : NULL;
    for (size_t link = 0; price != NULL && link < table->rows; link++)
        price[link] =
            coupling->limit_row[link] == CF_NONE ? 0 : coupling->price[coupling->limit_row[link]];
    return true;
}

/* It follows every other column of its table. */
static bool add_corner_prices(const cf_problem *problem, cf_result *result)
{
    const cf_coupling *coupling = &problem->objective.coupling;
    if (coupling->corners == 0)
        return true;
    const cf_result_table *table =
        cf_result_find_table(result, cf_table_name(cf_table_of_links(problem)));
    double *price =
        cf_result_new_column(result, &result->tables[table - result->tables], "corner_price");
    for (size_t link = 0; price != NULL && link < problem->binding.setup.links; link++)
        price[link] = cf_corner_price(coupling, link);
    return price != NULL;
}

static void tabulate_constraints(const cf_coupling *coupling, cf_result *result)
{
    if (coupling->rows > 0)
        cf_result_put_number(result, "violation", cf_worst_violation(coupling));
    if (coupling->first_corner == 0)
        return;
    cf_result_table *table = cf_result_add_rows(result, CF_CONSTRAINTS);
    cf_result_copy_column(result, table, "activity", coupling->activity);
    cf_result_copy_column(result, table, "price", coupling->price);
}

static bool tabulate_generated_routes(const cf_flows *flows, cf_result *result)
{
    cf_route_list list;
    if (!cf_flows_list(flows, &result->pool, true, &list))
        return false;
    cf_result_table *routes = cf_result_add_table(result, "routes", list.count);
    cf_result_add_field(routes,
                        (cf_field){.name = "demand", .ids = CF_DEMANDS, .index = list.demand});
    cf_result_add_field(routes, (cf_field){.name = "links",
                                           .ids = CF_LINKS,
                                           .first = list.first_link,
                                           .index = list.links});
    cf_result_add_field(routes, (cf_field){.name = "flow", .numbers = list.flow});
    double *cost = cf_result_new_column(result, routes, "marginal_cost"),
           *dual = cf_result_new_column(result, routes, "dual");
    for (size_t r = 0; !result->pool.failed && r < list.count; r++) {
        cost[r] = list.fixed != NULL ? list.fixed[r] : 0;
        list.flow[r] /= cf_pce_of(&flows->problem->network.classes, list.demand[r]);
        for (size_t at = list.first_link[r]; at < list.first_link[r + 1]; at++)
            cost[r] += flows->problem->objective.links.marginal[list.links[at]];
        dual[r] = cf_max(cost[r] - flows->store.distance[list.demand[r]], 0);
    }
    cf_add_class_column(&flows->problem->network, result, routes, list.demand);
    return !result->pool.failed;
}

static bool add_carried(const cf_problem *problem, cf_result *result, cf_result_table *demands)
{
    const cf_network *network = &problem->network;
    if (network->bypasses == 0)
        return true;
    double *carried = cf_result_new_column(result, demands, "carried");
    cf_sum sum = {0};
    for (size_t k = 0; carried != NULL && k < network->demands; k++)
        cf_sum_add(&sum, carried[k] = cf_carried(network, problem->objective.links.flow, k) /
                                      cf_pce_of(&network->classes, k));
    cf_result_put_number(result, "demand_carried", cf_sum_total(sum));
    return carried != NULL;
}

static bool tabulate_network(cf_flows *flows, cf_result *result)
{
    cf_problem *problem = flows->problem;
    cf_pool *pool = &result->pool;
    if (!cf_tabulate_links(problem, result) || !cf_tabulate_traffic(flows, result))
        return false;
    cf_result_table *demands = cf_result_add_rows(result, CF_DEMANDS);
    cf_result_add_field(demands, (cf_field){.name = "amount",
                                            .numbers = cf_pool_move(&problem->pool, pool,
                                                                    problem->network.amount)});
    if (!add_carried(problem, result, demands))
        return false;
    if (problem->generated) {
        const cf_options *options = &problem->model->options;
        cf_store_share_distances(&flows->store);
        demands->unwritten = problem->network.bypasses == 0 &&
                             cf_option_number(options, CF_OPTION_WRITE_DEMANDS) == 0;
        cf_result_add_field(demands, (cf_field){.name = "marginal_cost",
                                                .numbers = cf_pool_move(&problem->pool, pool,
                                                                        flows->store.distance)});
        cf_add_class_column(&problem->network, result, demands, NULL);
        return cf_option_number(options, CF_OPTION_WRITE_ROUTES) == 0 ||
               tabulate_generated_routes(flows, result);
    }
    cf_result_table *routes = cf_add_listed_routes(result);
    columns out;
    out.value = cf_result_new_column(result, routes, "flow");
    out.gradient = cf_result_new_column(result, routes, "marginal_cost");
    out.dual = cf_result_new_column(result, routes, "dual");
    out.multiplier = cf_result_new_column(result, demands, "marginal_cost");
    if (pool->failed || !fill_columns(flows, &out))
        return false;
    const uint32_t *demand_of = problem->model->tables[CF_ROUTES].from;
    for (size_t r = 0; r < routes->rows; r++)
        out.value[r] /= cf_pce_of(&problem->network.classes, demand_of[r]);
    cf_add_class_column(&problem->network, result, routes, demand_of);
    cf_add_class_column(&problem->network, result, demands, NULL);
    double *cost_per_erlang = problem->binding.cost->evaluate == cf_cost_overflow.evaluate
                                  ? cf_result_new_column(result, demands, "cost_per_erlang")
                                  : NULL;
    if (cost_per_erlang != NULL)
        cf_overflow_cost_by_erlangs(problem->binding.state, out.multiplier, cost_per_erlang);
    return !pool->failed;
}

static bool tabulate_programme(const cf_flows *flows, cf_result *result)
{
    cf_problem *problem = flows->problem;
    cf_result_table *variables = cf_result_add_rows(result, CF_VARIABLES),
                    *blocks = cf_result_add_rows(result, CF_BLOCKS);
    cf_result_copy_column(result, blocks, "total", problem->programme.total);
    columns out;
    out.value = cf_result_new_column(result, variables, "value");
    out.gradient = cf_result_new_column(result, variables, "gradient");
    out.dual = cf_result_new_column(result, variables, "dual");
    out.multiplier = cf_result_new_column(result, blocks, "marginal_cost");
    if (result->pool.failed || !fill_columns(flows, &out))
        return false;
    return add_outputs(problem, result, variables);
}

bool cf_tabulate_solution(cf_flows *flows, cf_result *result)
{
    const cf_problem *problem = flows->problem;
    tabulate_constraints(&problem->objective.coupling, result);
    return (problem->is_network ? tabulate_network(flows, result)
                                : tabulate_programme(flows, result)) &&
           add_corner_prices(problem, result);
}

void cf_add_history(const cf_run *run, cf_result *result)
{
    static const char *const NAMES[CF_HISTORY_COLUMNS] = {"iteration", "seconds", "objective",
                                                          "gap"};
    cf_result_table *table = cf_result_add_table(result, "convergence", run->rows);
    for (size_t c = 0; c < CF_HISTORY_COLUMNS; c++)
        cf_result_add_field(table, (cf_field){.name = NAMES[c], .numbers = run->history[c]});
}
