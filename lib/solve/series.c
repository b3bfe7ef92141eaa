/* A solve of a model with several hours or with failures. The hours come first. The result is that
 * of the worst, and the failures are tried in that hour. */
#include "cost/built_in.h"
#include "model/costs.h"
#include "model/hours.h"
#include "model/reading.h"
#include "model/schema.h"
#include "solve/solve.h"

static bool is_unfinished(cf_outcome outcome)
{
    return outcome.status == CF_STATUS_INTERRUPTED || outcome.status == CF_STATUS_LIMIT;
}

/* A run is unfinished if any of its scenarios is. */
static void take_statuses(cf_result *result, const cf_flow_scenario *scenarios, size_t count,
                          const char *noun)
{
    size_t unfinished = 0;
    bool is_interrupted = false;
    for (const cf_flow_scenario *own = scenarios; own < scenarios + count; own++) {
        is_interrupted |= own->outcome.status == CF_STATUS_INTERRUPTED;
        unfinished += is_unfinished(own->outcome);
    }
    if (unfinished == 0 ||
        (result->status != CF_STATUS_OPTIMAL && result->status != CF_STATUS_STATIONARY))
        return;
    char message[CF_LABEL_SIZE];
    cf_format(message, sizeof message,
              "%zu of the %zu %s were stopped before their end; see %s.csv", unfinished, count,
              noun, noun);
    cf_result_put_text(result, "message", message);
    cf_result_set_status(result, is_interrupted ? CF_STATUS_INTERRUPTED : CF_STATUS_LIMIT);
}

/* Adds the columns that hours and failures share. */
static bool tabulate(cf_result *result, cf_result_table *table, const cf_flow_scenario *scenarios)
{
    cf_pool *pool = &result->pool;
    cf_names *statuses = CF_NEW(pool, cf_names, 1);
    uint32_t *status = CF_NEW(pool, uint32_t, table->rows),
             *worst = CF_NEW(pool, uint32_t, table->rows);
    size_t *first_worst = CF_NEW(pool, size_t, table->rows + 1);
    cf_result_add_field(table, (cf_field){.name = "status", .names = statuses, .index = status});
    double *objective = cf_result_new_column(result, table, "objective");
    cf_result_add_field(
        table,
        (cf_field){.name = "worst_link", .ids = CF_LINKS, .index = worst, .first = first_worst});
    double *gap = cf_result_new_column(result, table, "gap"),
           *iterations = cf_result_new_column(result, table, "iterations");
    for (size_t row = 0; !pool->failed && row < table->rows; row++) {
        const cf_outcome *own = &scenarios[row].outcome;
        status[row] = cf_names_enter(statuses, pool, cf_status_name(own->status));
        objective[row] = own->objective;
        gap[row] = own->gap;
        iterations[row] = (double)own->iterations;
        worst[first_worst[row]] = own->worst_link;
        first_worst[row + 1] = first_worst[row] + (own->worst_link != CF_NONE);
    }
    cf_result_put_count(result, table->name, table->rows);
    take_statuses(result, scenarios, table->rows, table->name);
    return !pool->failed;
}

/* What is carried rises with what is offered, so under those costs it is what is left out. */
static double badness(const cf_model *view, cf_outcome outcome)
{
    return outcome.status == CF_STATUS_INFEASIBLE ? INFINITY
           : cf_is_gain(cf_cost_of(view))         ? outcome.left_out
                                                  : outcome.objective / cf_shown_scale(view);
}

static bool solve_hour(cf_result *result, const cf_saved *earlier, cf_flow_scenario *hour)
{
    result->table_count = result->entry_count = 0;
    result->restart = (cf_bytes){0};
    hour->is_solved = true;
    if (!cf_table_overlay(&result->view.tables[CF_DEMANDS], &result->view.pool, "amount",
                          hour->hour->values) ||
        !cf_solve_view(result, earlier, &hour->outcome))
        return false;
    cf_result_put_text(result, "hour", cf_hour_of_column(hour->hour->name));
    return true;
}

static size_t find_busiest(const cf_model *view, const cf_column *const *hours, size_t count)
{
    size_t busiest = 0;
    double most = 0;
    for (size_t h = 0; h < count; h++) {
        double total = 0;
        for (size_t k = 0; k < view->tables[CF_DEMANDS].rows; k++)
            total += hours[h]->values[k];
        busiest = total > most ? h : busiest;
        most = cf_max(total, most);
    }
    return busiest;
}

/* The busiest hour is solved first, since it is likely to be the worst. */
static bool solve_hours(cf_result *result, const cf_saved *earlier, const cf_column *const *hours,
                        size_t count, cf_outcome *outcome)
{
    cf_model *view = &result->view;
    cf_flow_scenario scenarios[CF_MAX_HOURS] = {0};
    const size_t first = find_busiest(view, hours, count);
    cf_names *names = CF_NEW(&result->pool, cf_names, 1);
    for (size_t h = 0; !result->pool.failed && h < count; h++) {
        scenarios[h].hour = hours[h];
        (void)cf_names_add(names, &result->pool, cf_hour_of_column(hours[h]->name));
    }
    if (result->pool.failed || !solve_hour(result, earlier, &scenarios[first]) ||
        !cf_solve_scenarios(result, scenarios, count, "hours"))
        return false;
    size_t worst = first;
    bool is_whole = true;
    for (size_t h = 0; h < count; h++) {
        const cf_outcome own = scenarios[h].outcome;
        is_whole &= !is_unfinished(own);
        worst = badness(view, own) > badness(view, scenarios[worst].outcome) ? h : worst;
    }
    worst = is_whole ? worst : first;
    /* The first solve has given the model's warnings. */
    view->log->is_quiet = true;
    const bool ok = worst == first || solve_hour(result, earlier, &scenarios[worst]);
    view->log->is_quiet = false;
    if (!ok)
        return false;
    *outcome = scenarios[worst].outcome;
    cf_result_table *table = cf_result_add_table(result, "hours", count);
    cf_result_add_field(table, (cf_field){.name = "hour", .names = names});
    return tabulate(result, table, scenarios);
}

static bool solve_failures(cf_result *result, cf_outcome usual, cf_pool *pool)
{
    const cf_model *view = &result->view;
    cf_failures failures;
    if (!cf_list_failures(view, pool, &failures))
        return false;
    const size_t count = failures.ids.count;
    if (count == 0 || usual.status == CF_STATUS_INFEASIBLE)
        return true;
    cf_flow_scenario *scenarios = CF_NEW(pool, cf_flow_scenario, count);
    for (size_t i = 0; scenarios != NULL && i < count; i++)
        scenarios[i].failure = &failures.all[i];
    if (scenarios == NULL || !cf_solve_scenarios(result, scenarios, count, "failures"))
        return false;
    cf_result_table *table = cf_result_add_named_rows(result, "failures", &failures.ids);
    double *cut_off = cf_result_new_column(result, table, "amount_cut_off");
    size_t cutting = 0, infeasible = 0;
    for (size_t i = 0; cut_off != NULL && i < count; i++) {
        cut_off[i] = scenarios[i].outcome.cut_off - usual.cut_off;
        cutting += cut_off[i] > 0 && failures.all[i].node_count == 0;
        infeasible += scenarios[i].outcome.status == CF_STATUS_INFEASIBLE;
    }
    if (cutting > 0)
        CF_WARN_MODEL(view,
                      "%zu failure(s) of links leave demand without any route; their objective is "
                      "without that demand",
                      cutting);
    if (infeasible > 0)
        CF_WARN_MODEL(view, "in %zu failure(s) no flow is feasible", infeasible);
    return cut_off != NULL && tabulate(result, table, scenarios);
}

bool cf_run_solve(cf_result *result, const cf_saved *earlier)
{
    const cf_model *model = result->model;
    const cf_column *hours[CF_MAX_HOURS];
    if (!(cf_data_cost(model) != NULL || cf_require_one_hour(model)) ||
        !cf_result_view_model(result))
        return false;
    const size_t count = cf_list_hours(&result->view, hours);
    const bool has_hours = count > 1;
    cf_outcome outcome;
    cf_pool pool = {.log = model->log};
    const bool is_series = has_hours || cf_has_failures(model, &(cf_place){0}),
               ok = (has_hours ? solve_hours(result, earlier, hours, count, &outcome)
                               : cf_solve_view(result, earlier, is_series ? &outcome : NULL)) &&
                    (!is_series || solve_failures(result, outcome, &pool));
    cf_pool_clear(&pool);
    if (cf_option_number(&model->options, CF_OPTION_WRITE_RESTART) == 0)
        result->restart = (cf_bytes){0};
    cf_result_put_number(result, "seconds", cf_now() - result->view.started);
    return ok;
}
