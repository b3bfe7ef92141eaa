#include "loss/trunks.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/vector.h"
#include "model/costs.h"
#include "model/schema.h"

static bool limit_sizes(cf_trunks *trunks)
{
    const cf_model *model = trunks->model;
    for (size_t link = 0; link < trunks->links; link++) {
        char label[CF_LABEL_SIZE];
        const cf_place place = cf_table_place(&model->tables[CF_LINKS], link);
        const double module = trunks->module[link], least = trunks->least[link],
                     most = trunks->most[link];
        if (module < 1)
            return CF_REJECT(model->log, place, "the module of %s is 0; it must be 1 or more",
                             cf_model_label(model, CF_LINKS, link, label));
        trunks->least[link] = module * ceil(least / module);
        trunks->most[link] = module * floor(most / module);
        if (trunks->least[link] > trunks->most[link])
            return CF_REJECT(
                model->log, place,
                "%s needs from %g to %g circuits in modules of %g, and no such number exists",
                cf_model_label(model, CF_LINKS, link, label), least, most, module);
    }
    return true;
}

/* A demand that the network has dropped has no traffic in any hour. */
static bool take_hours(cf_trunks *trunks, cf_pool *pool)
{
    const cf_column *columns[CF_MAX_HOURS];
    const size_t named = cf_list_hours(trunks->model, columns), demands = trunks->demands;
    trunks->hours = named > 0 ? named : 1;
    trunks->streams = trunks->hours * demands;
    trunks->traffic = CF_NEW(pool, double, trunks->streams);
    if (trunks->traffic == NULL)
        return false;
    for (size_t hour = 0; hour < trunks->hours; hour++) {
        double *traffic = trunks->traffic + hour * demands;
        memcpy(traffic, named > 0 ? columns[hour]->values : trunks->peak,
               demands * sizeof *traffic);
        if (named > 0) {
            trunks->hour_names[hour] = cf_hour_of_column(columns[hour]->name);
            cf_scale_amounts(trunks->model, demands, traffic);
        }
        for (size_t k = 0; k < demands; k++) {
            traffic[k] = trunks->peak[k] > 0 ? traffic[k] : 0;
            trunks->hour_traffic[hour] += traffic[k];
        }
        trunks->total_traffic += trunks->hour_traffic[hour];
    }
    return true;
}

static bool take_all_candidates(cf_trunks *trunks, cf_pool *pool)
{
    trunks->first_route =
        cf_pool_copy(pool, trunks->first_candidate, trunks->demands + 1, sizeof(uint32_t));
    trunks->candidate = CF_NEW(pool, uint32_t, cf_candidate_count(trunks));
    for (uint32_t j = 0; !pool->failed && j < cf_candidate_count(trunks); j++)
        trunks->candidate[j] = j;
    return !pool->failed;
}

bool cf_trunks_create(cf_trunks *trunks, cf_problem *problem)
{
    const cf_model *model = problem->model;
    cf_pool *pool = &problem->pool;
    const cf_cost *cost = problem->binding.cost;
    if (!cf_cost_has(cost, CF_TRAIT_TELEPHONE))
        return CF_REJECT(
            model->log, cf_model_place(model),
            "this needs a telephone network, with cost = overflow; the model's cost is '%s'",
            cost->name);
    if (problem->objective.coupling.rows > 0 || !problem->programme.plain)
        CF_WARN(model->log, cf_model_place(model),
                "limits, constraints and route bounds apply to chain flows, not to calls; bound "
                "circuits with max_circuits");
    *trunks = (cf_trunks){.model = model,
                          .network = &problem->network,
                          .links = problem->network.links,
                          .demands = problem->network.demands,
                          .first_candidate = problem->programme.first,
                          .candidate_row = problem->programme.row,
                          .peak = problem->network.load};
    trunks->target = cf_parameter_values(model, pool, cf_cost_parameter(cost, "demands", "loss"));
    trunks->cost = cf_parameter_values(model, pool, cf_cost_parameter(cost, "links", "cost"));
    trunks->module = cf_column_values(model, pool, CF_LINKS, "module");
    trunks->least = cf_column_values(model, pool, CF_LINKS, "min_circuits");
    trunks->most = cf_column_values(model, pool, CF_LINKS, "max_circuits");
    return model->log->code == CF_OK && limit_sizes(trunks) && take_hours(trunks, pool) &&
           take_all_candidates(trunks, pool);
}

bool cf_route_is_open(const cf_trunks *trunks, size_t demand, size_t route, const double *circuits,
                      const double *reserve)
{
    const cf_path path = cf_route_path(trunks, route);
    bool is_open = true;
    for (const uint32_t *link = path.links; link < path.links + path.length; link++)
        is_open &= circuits[*link] > (route > trunks->first_route[demand] ? reserve[*link] : 0);
    return is_open;
}

double cf_path_cost(const cf_trunks *trunks, cf_path path)
{
    double cost = 0;
    for (size_t i = 0; i < path.length; i++)
        cost += trunks->cost[path.links[i]];
    return cost;
}

double cf_round_up(const cf_trunks *trunks, size_t link, double circuits)
{
    return cf_clamp(trunks->module[link] * ceil(circuits / trunks->module[link]),
                    trunks->least[link], trunks->most[link]);
}

double cf_cost_of_circuits(const cf_trunks *trunks, const double *circuits)
{
    return cf_dot(trunks->links, trunks->cost, circuits);
}

bool cf_any_reserve(const cf_trunks *trunks, const double *reserve)
{
    bool any = false;
    for (size_t link = 0; link < trunks->links; link++)
        any |= reserve[link] > 0;
    return any;
}

double cf_hour_loss(const cf_trunks *trunks, size_t hour, const double *loss)
{
    const size_t first = hour * trunks->demands;
    const double lost = cf_dot(trunks->demands, trunks->traffic + first, loss + first);
    return lost > 0 ? lost / trunks->hour_traffic[hour] : 0;
}

double cf_mean_loss(const cf_trunks *trunks, const double *loss)
{
    return cf_dot(trunks->streams, trunks->traffic, loss) / trunks->total_traffic;
}
