#include "start/warm.h"

#include "flows/restart.h"
#include "problem/rows.h"
#include "start/points.h"
#include "start/start.h"

static bool warm_store(cf_flows *flows, const cf_saved *earlier, cf_pool *pool)
{
    cf_problem *problem = flows->problem;
    cf_bytes bytes;
    cf_place place;
    size_t missing;
    if (!earlier->restart(earlier, pool, &bytes, &place) ||
        !cf_objective_evaluate_flows(&problem->objective, &flows->point.value) ||
        !cf_restart_decode(&flows->store, problem, bytes, place, &missing) ||
        !flows->kind->load_links(flows))
        return false;
    /* A demand that was wholly left out may have lost its routes unseen. */
    if (missing == 0)
        return problem->network.bypasses == 0 ||
               (problem->model->is_scenario && problem->model->has_failed == NULL) ||
               cf_route_demands(flows, 1);
    CF_TELL(pool->log, cf_model_place(problem->model),
            "%zu of the %zu demands have no earlier route that is still open, and start cold",
            missing, problem->network.demands);
    return cf_route_demands(flows, 1);
}

/* Scales each demand's saved flows to its present total. A new demand takes its cheapest route. */
static bool warm_routes(cf_flows *flows, const cf_saved *earlier, cf_pool *pool, double *x)
{
    const cf_programme *programme = &flows->problem->programme;
    const double *gradient = flows->point.gradient;
    cf_flows saved = *flows;
    cf_route_list routes;
    saved.point.x = x;
    if (!earlier->routes(earlier, pool, true, &routes))
        return false;
    for (size_t r = 0; r < routes.count; r++)
        routes.flow[r] = cf_clamp(routes.flow[r], 0, 1e100);
    cf_saved_column amount = {.name = "amount", .table = CF_DEMANDS};
    if (!flows->kind->assign(&saved, &routes) ||
        (flows->problem->network.bypasses > 0 && !earlier->column(earlier, pool, &amount)))
        return false;
    for (size_t k = 0; k < programme->blocks; k++) {
        double sum = 0;
        size_t cheapest = programme->first[k];
        for (size_t j = cheapest; j < programme->first[k + 1]; j++) {
            sum += x[j];
            if (programme->row[j] != CF_NONE)
                cheapest = gradient[j] < gradient[cheapest] ? j : cheapest;
            else if (amount.values != NULL && (sum > 0 || flows->problem->bypasses.term.is_linear))
                sum += x[j] = cf_max(amount.values[k] - sum, 0);
        }
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            x[j] = programme->total[k] * (sum > 0 ? x[j] / sum : j == cheapest);
    }
    return programme->plain || cf_repair(programme, pool->log, x);
}

static bool warm_variables(const cf_flows *flows, const cf_saved *earlier, cf_pool *pool, double *x)
{
    const cf_programme *programme = &flows->problem->programme;
    cf_saved_column saved = {.name = "value", .table = CF_VARIABLES, .required = true};
    if (!earlier->column(earlier, pool, &saved))
        return false;
    for (size_t j = 0; j < programme->variables; j++)
        x[j] = isnan(saved.values[programme->row[j]]) ? flows->point.x[j]
                                                      : saved.values[programme->row[j]];
    return cf_repair(programme, pool->log, x);
}

bool cf_warm_flows(cf_flows *flows, const cf_saved *earlier)
{
    const cf_problem *problem = flows->problem;
    cf_pool pool = {.log = problem->model->log};
    double *x = CF_NEW(&pool, double, problem->programme.variables);
    const bool ok =
        x != NULL &&
        (problem->generated ? warm_store(flows, earlier, &pool)
                            : (problem->is_network ? warm_routes(flows, earlier, &pool, x)
                                                   : warm_variables(flows, earlier, &pool, x)) &&
                                  cf_move_towards(flows, x));
    cf_pool_clear(&pool);
    return ok;
}

bool cf_warm_prices(cf_problem *problem, const cf_saved *earlier)
{
    cf_coupling *coupling = &problem->objective.coupling;
    cf_saved_column stated = {.name = "price", .table = CF_CONSTRAINTS},
                    limits = {.name = "price", .table = CF_LINKS},
                    corners = {.name = "corner_price", .table = cf_table_of_links(problem)};
    if ((coupling->corners > 0 && !earlier->column(earlier, &problem->pool, &corners)) ||
        (coupling->first_corner > 0 && !earlier->column(earlier, &problem->pool, &stated)) ||
        (coupling->rows > coupling->constraints &&
         !earlier->column(earlier, &problem->pool, &limits)))
        return false;
    cf_take_saved_prices(coupling, stated.values, limits.values, corners.values);
    return true;
}
