#include "loss/trunks.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/vector.h"
#include "model/costs.h"
#include "model/schema.h"

/* Each scenario keeps some hundreds of bytes for each link and demand. */
#define MOST_CELLS 5e6
#define MINUTES_IN_AN_HOUR 60

static double common_divisor(double a, double b)
{
    while (b > 0) {
        const double rest = fmod(a, b);
        a = b;
        b = rest;
    }
    return a;
}

/* Sets each link's grain, and *divisors to the greatest common divisor of its calls' widths. */
static void survey_calls(cf_trunks *trunks, double *divisors)
{
    for (size_t stream = 0; !trunks->is_poisson && stream < trunks->hours * trunks->demands;
         stream++) {
        const size_t k = stream % trunks->demands, *first_link = trunks->network->first_link;
        const cf_call_kind calls = cf_calls_of(trunks, stream / trunks->demands, k, 1);
        if (calls.erlangs == 0)
            continue;
        trunks->narrowest = cf_min(calls.width, trunks->narrowest);
        trunks->widest = cf_max(calls.width, trunks->widest);
        trunks->most_peaked = cf_max(calls.peakedness, trunks->most_peaked);
        for (size_t at = first_link[trunks->first_candidate[k]];
             at < first_link[trunks->first_candidate[k + 1]]; at++) {
            const uint32_t link = trunks->network->route_links[at];
            trunks->grain[link] = cf_min(calls.width * calls.peakedness,
                                         divisors[link] > 0 ? trunks->grain[link] : INFINITY);
            divisors[link] = common_divisor(calls.width, divisors[link]);
        }
    }
}

/* Circuits are added to the installed ones in modules. Where every call takes a multiple of some
 * number, a size between two such multiples would be wasted. */
static bool limit_size(cf_trunks *trunks, size_t link, double divisor)
{
    const cf_model *model = trunks->model;
    char label[CF_LABEL_SIZE];
    const cf_place place = cf_table_place(&model->tables[CF_LINKS], link);
    const double module = trunks->module[link], installed = trunks->installed[link],
                 least = cf_max(trunks->least[link], installed), most = trunks->most[link];
    if (module < 1)
        return CF_REJECT(model->log, place, "the module of %s is 0; it must be 1 or more",
                         cf_model_label(model, CF_LINKS, link, label));
    if (installed > most)
        return CF_REJECT(
            model->log, place,
            "%s has %g circuits installed, and a max_circuits of %g; that counts them too",
            cf_model_label(model, CF_LINKS, link, label), installed, most);
    trunks->least[link] = installed + module * ceil((least - installed) / module);
    if (divisor > module && fmod(divisor, module) == 0 && fmod(installed, divisor) == 0 &&
        fmod(trunks->least[link], divisor) == 0)
        trunks->module[link] = divisor;
    trunks->most[link] =
        installed + trunks->module[link] * floor((most - installed) / trunks->module[link]);
    return trunks->least[link] <= trunks->most[link] ||
           CF_REJECT(model->log, place,
                     "%s needs from %g to %g circuits in modules of %g, and no such number exists",
                     cf_model_label(model, CF_LINKS, link, label), least, most, module);
}

static bool take_links(cf_trunks *trunks, cf_pool *pool)
{
    const cf_model *model = trunks->model;
    const double *per_minute = trunks->planning->cost_per_minute;
    double *divisors = CF_NEW(pool, double, trunks->links);
    trunks->installed = cf_column_values(model, pool, CF_LINKS, "installed");
    trunks->module = cf_column_values(model, pool, CF_LINKS, "module");
    trunks->least = cf_column_values(model, pool, CF_LINKS, "min_circuits");
    trunks->most = cf_column_values(model, pool, CF_LINKS, "max_circuits");
    trunks->grain = cf_pool_filled(pool, trunks->links, 1);
    if (per_minute != NULL)
        trunks->minute_charge = CF_NEW(pool, double, trunks->hours * trunks->links);
    if (!cf_no_error(model))
        return false;
    for (size_t at = 0; per_minute != NULL && at < trunks->hours * trunks->links; at++)
        trunks->minute_charge[at] =
            cf_minutes_in(trunks, at / trunks->links) * per_minute[at % trunks->links];
    survey_calls(trunks, divisors);
    bool ok = true;
    for (size_t link = 0; ok && link < trunks->links; link++)
        ok = limit_size(trunks, link, divisors[link]);
    return ok;
}

static bool is_cut_off(const cf_trunks *trunks, size_t scenario, size_t demand)
{
    bool is_cut = true;
    for (size_t j = trunks->first_candidate[demand];
         is_cut && j < trunks->first_candidate[demand + 1]; j++)
        is_cut = cf_path_is_down(trunks, scenario, cf_candidate_path(trunks, j));
    return is_cut;
}

/* A demand that the network has dropped has no traffic in any scenario. */
static void fill_scenario(cf_trunks *trunks, size_t scenario, const double *amounts,
                          const double *targets)
{
    const cf_failure *failure = cf_failure_in(trunks, scenario);
    const size_t demands = trunks->demands;
    double *traffic = trunks->traffic + scenario * demands;
    for (size_t i = 0; failure != NULL && i < failure->link_count; i++)
        trunks->is_down[scenario / trunks->hours * trunks->links + failure->links[i]] = true;
    memcpy(traffic, trunks->hours > 1 ? amounts : trunks->peak, demands * sizeof *traffic);
    if (trunks->hours > 1)
        cf_scale_amounts(trunks->model, demands, traffic);
    for (size_t k = 0; k < demands; k++) {
        traffic[k] = trunks->peak[k] > 0 && !is_cut_off(trunks, scenario, k) ? traffic[k] : 0;
        trunks->target[scenario * demands + k] =
            failure == NULL || isnan(failure->loss) ? targets[k] : failure->loss;
        trunks->scenario_traffic[scenario] += traffic[k];
    }
    trunks->total_traffic += failure == NULL ? trunks->scenario_traffic[scenario] : 0;
}

static bool take_scenarios(cf_trunks *trunks, const double *targets, cf_pool *pool)
{
    const cf_column *columns[CF_MAX_HOURS];
    const size_t named = cf_list_hours(trunks->model, columns),
                 failures = trunks->planning->failures.ids.count;
    trunks->hours = named > 0 ? named : 1;
    trunks->scenarios = trunks->hours * (1 + failures);
    trunks->streams = trunks->scenarios * trunks->demands;
    const double most = MOST_CELLS / (double)(trunks->hours * (trunks->links + trunks->demands));
    if ((double)failures > most)
        return CF_REJECT(trunks->model->log, cf_model_place(trunks->model),
                         "there are %zu failures, and a network of this size may have %.0f; list "
                         "those that matter under [failures]",
                         failures, floor(most));
    trunks->traffic = CF_NEW(pool, double, trunks->streams);
    trunks->target = CF_NEW(pool, double, trunks->streams);
    trunks->scenario_traffic = CF_NEW(pool, double, trunks->scenarios);
    trunks->is_down = CF_NEW(pool, bool, (1 + failures) * trunks->links);
    for (size_t hour = 0; hour < named; hour++)
        trunks->hour_names[hour] = cf_hour_of_column(columns[hour]->name);
    for (size_t scenario = 0; !pool->failed && scenario < trunks->scenarios; scenario++)
        fill_scenario(trunks, scenario,
                      named > 0 ? columns[scenario % named]->values : trunks->peak, targets);
    return !pool->failed;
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
    const cf_planning *planning = &problem->planning;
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
                          .peak = problem->network.load,
                          .planning = planning,
                          .is_poisson = planning->bandwidth == NULL &&
                                        planning->peakedness == NULL && planning->sources == NULL,
                          .narrowest = CF_MAX_BANDWIDTH,
                          .widest = 1,
                          .most_peaked = 1};
    const double *targets =
        cf_parameter_values(model, pool, cf_cost_parameter(cost, "demands", "loss"));
    trunks->cost = cf_parameter_values(model, pool, cf_cost_parameter(cost, "links", "cost"));
    return cf_no_error(model) && take_scenarios(trunks, targets, pool) &&
           take_links(trunks, pool) && take_all_candidates(trunks, pool);
}

bool cf_path_is_down(const cf_trunks *trunks, size_t scenario, cf_path path)
{
    bool is_down = false;
    for (size_t i = 0; scenario >= trunks->hours && i < path.length; i++)
        is_down |= cf_is_down(trunks, scenario, path.links[i]);
    return is_down;
}

bool cf_route_is_open(const cf_trunks *trunks, size_t scenario, size_t demand, size_t route,
                      const double *circuits, const double *reserve)
{
    const cf_path path = cf_route_path(trunks, route);
    bool is_open = !cf_path_is_down(trunks, scenario, path);
    for (const uint32_t *link = path.links; link < path.links + path.length; link++)
        is_open &=
            circuits[*link] >= cf_width_of(trunks, demand) +
                                   (route > trunks->first_route[demand] ? reserve[*link] : 0);
    return is_open;
}

double cf_minutes_in(const cf_trunks *trunks, size_t hour)
{
    return MINUTES_IN_AN_HOUR * trunks->planning->hour_weight[hour];
}

double cf_path_charge(const cf_trunks *trunks, size_t scenario, cf_path path)
{
    const double *charges = cf_minute_charges(trunks, scenario);
    double charge = 0;
    for (size_t i = 0; charges != NULL && i < path.length; i++)
        charge += charges[path.links[i]];
    return charge;
}

double cf_busy_cost(const cf_trunks *trunks, size_t demand, cf_path path)
{
    double cost = cf_path_cost(trunks, path);
    for (size_t hour = 0; hour < trunks->hours; hour++)
        cost += cf_path_charge(trunks, hour, path) / cf_width_of(trunks, demand);
    return cost;
}

void cf_name_scenario(const cf_trunks *trunks, size_t scenario, char *text, size_t size)
{
    const char *hour = trunks->hour_names[scenario % trunks->hours];
    if (hour != NULL)
        cf_append(text, size, " in the hour %s", hour);
    if (scenario >= trunks->hours)
        cf_append(text, size, " when '%.60s' fails",
                  cf_names_get(&trunks->planning->failures.ids, scenario / trunks->hours - 1));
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
    const double module = trunks->module[link], installed = trunks->installed[link];
    return cf_clamp(installed + module * ceil((circuits - installed) / module), trunks->least[link],
                    trunks->most[link]);
}

double cf_cost_of_circuits(const cf_trunks *trunks, const double *circuits)
{
    cf_sum cost = {0};
    for (size_t link = 0; link < trunks->links; link++)
        cf_sum_add(&cost, trunks->cost[link] * cf_max(circuits[link] - trunks->installed[link], 0));
    return cf_sum_total(cost);
}

bool cf_any_reserve(const cf_trunks *trunks, const double *reserve)
{
    bool any = false;
    for (size_t link = 0; link < trunks->links; link++)
        any |= reserve[link] > 0;
    return any;
}

double cf_scenario_loss(const cf_trunks *trunks, size_t scenario, const double *loss)
{
    const size_t first = scenario * trunks->demands;
    const double lost = cf_dot(trunks->demands, trunks->traffic + first, loss + first);
    return lost > 0 ? lost / trunks->scenario_traffic[scenario] : 0;
}

double cf_mean_loss(const cf_trunks *trunks, const double *loss)
{
    return cf_dot(trunks->hours * trunks->demands, trunks->traffic, loss) / trunks->total_traffic;
}
