/* cf_design(): from the chain-flow optimum to whole circuits that meet every target.
 *
 * Rounds of search on the analytic model alternate with simulations that correct that model, demand
 * by demand. Last comes a simulation with a seed that nothing has used. If it finds a demand over
 * its target, it becomes one more correction, and a repaired design is tested afresh. */

#include <string.h>

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "base/random.h"
#include "design/measure.h"
#include "design/sizing.h"

enum { MAX_CONFIRMATIONS = 12 };

/* Each round of search, its share of the sweeps, and the length of the simulation after it as a
 * share of the confirming one. */
static const struct stage {
    double first_heat, last_heat, sweeps, holding_times;
} STAGES[] = {{1, 0, 0.05, 0.15}, {1, 0, 0.45, 0.35}, {0.6, 0, 0.3, 1}, {0.35, 0, 0.2, 0}};

/* Lost calls seen in simulations and expected by the model, counted in independent episodes. */
typedef struct evidence {
    double seen, expected;
} evidence;

typedef struct designer {
    cf_problem problem;
    cf_trunks trunks;
    cf_traffic traffic;
    cf_simulation simulation;
    bool simulated; /* the simulation is of the present circuits */
    evidence *evidence;
    double *allowed;
    double *direct_only; /* circuits */
    double effort, holding_times;
    double textbook_cost; /* under the corrected model; NaN if it misses targets */
    uint64_t seed, draws;
    cf_run run; /* the history of the design; the problem's own is that of the chain flows */
} designer;

static uint64_t fresh_seed(designer *at)
{
    return cf_substream(at->seed, UINT64_MAX - at->draws++);
}

static bool simulate(designer *at, double share)
{
    if (!cf_simulate_calls(&at->simulation, &at->trunks, at->traffic.circuits,
                           share * at->holding_times, fresh_seed(at), &at->run))
        return false;
    at->simulated = true;
    return true;
}

/* A demand whose one link only ever sees first attempts has Erlang's loss exactly. */
static bool is_exact(const designer *at, size_t demand)
{
    const cf_trunks *trunks = &at->trunks;
    if (trunks->first_slot[demand + 1] - trunks->first_slot[demand] != 1)
        return trunks->traffic[demand] == 0;
    return cf_sees_first_attempts(trunks, trunks->slots[trunks->first_slot[demand]].link, false);
}

/* Scales each demand's allowance by how the model has compared with simulation, less a margin for
 * the simulations' own error. Older evidence, from other circuits, counts for less. */
static void correct_model(designer *at)
{
    const double prior = 4, fading = 0.5, margin = 0.7;
    const cf_simulation *simulation = &at->simulation;
    for (size_t k = 0; k < at->trunks.demands; k++) {
        if (is_exact(at, k))
            continue;
        const double loss = simulation->loss[k],
                     variance = simulation->error[k] * simulation->error[k];
        const double episode =
            loss > 0 && variance > 0
                ? cf_clamp(variance * simulation->holding_times / loss, 0.05, 1e3)
                : 0.3;
        evidence *own = &at->evidence[k];
        own->seen = fading * own->seen + loss * simulation->holding_times / episode;
        own->expected =
            fading * own->expected + at->traffic.loss[k] * simulation->holding_times / episode;
        const double factor = cf_max((own->seen + prior) / (own->expected + prior), 0.2);
        at->allowed[k] = at->trunks.target[k] / (factor * (1 + margin / sqrt(own->seen + prior)));
        /* Whatever the older evidence says, a demand seen to fail must get less loss than it has.
         */
        if (cf_misses_target(&at->trunks, simulation, k))
            at->allowed[k] =
                cf_min(at->allowed[k], at->traffic.loss[k] * at->trunks.target[k] / loss);
    }
}

static size_t count_misses(const designer *at, char *names, size_t size)
{
    enum { MOST_NAMED = 8 };
    size_t count = 0;
    names[0] = '\0';
    for (size_t k = 0; k < at->trunks.demands; k++) {
        char label[CF_LABEL_SIZE];
        if (!(is_exact(at, k) ? at->traffic.loss[k] > at->trunks.target[k]
                              : cf_misses_target(&at->trunks, &at->simulation, k)) ||
            count++ >= MOST_NAMED)
            continue;
        cf_append(names, size, "%s%s loses %.3g%% against %.3g%%", count > 1 ? ", " : "",
                  cf_model_label(at->problem.model, CF_DEMANDS, k, label),
                  100 * at->simulation.loss[k], 100 * at->trunks.target[k]);
    }
    if (count > MOST_NAMED)
        cf_append(names, size, ", and %zu more", count - MOST_NAMED);
    return count;
}

/* Stops the run if targets are missed even with every link at its largest. */
static bool check_limits(designer *at)
{
    const cf_trunks *trunks = &at->trunks;
    const double ample = 2 * trunks->total_traffic + 100;
    for (size_t link = 0; link < trunks->links; link++)
        at->traffic.circuits[link] = cf_round_up(trunks, link, ample);
    cf_traffic_settle(&at->traffic, 1e-6);
    bool doubtful = false;
    for (size_t k = 0; k < trunks->demands; k++)
        doubtful |= at->traffic.loss[k] > 0.5 * trunks->target[k];
    if (!doubtful)
        return true;
    char names[CF_MESSAGE_SIZE / 2];
    if (!simulate(at, 1))
        return false;
    if (at->run.stop == CF_GOING && count_misses(at, names, sizeof names) > 0) {
        cf_format(at->run.message, sizeof at->run.message,
                  "max_circuits makes targets impossible: with every link at its largest, %s; "
                  "raise the limits, add routes or relax the targets",
                  names);
        at->run.stop = CF_NO_FEASIBLE_POINT;
    }
    return true;
}

static bool record(designer *at)
{
    at->simulated = false;
    return cf_run_record(&at->run, cf_cost_of_circuits(&at->trunks, at->traffic.circuits), NAN);
}

static bool repair(designer *at, cf_repair_rule rule)
{
    size_t failing;
    return cf_add_circuits(&at->traffic, at->allowed, rule, &failing) && record(at);
}

/* Makes the textbook design, and takes it if `always` or if it is the cheaper. */
static bool textbook(designer *at, bool always)
{
    cf_pool pool = {.log = at->problem.pool.log};
    cf_traffic other;
    size_t failing;
    bool ok = cf_traffic_create(&other, &at->trunks, &pool) &&
              cf_textbook_design(&other, at->allowed, &failing);
    if (ok)
        at->textbook_cost = failing == 0 ? cf_cost_of_circuits(&at->trunks, other.circuits) : NAN;
    if (ok &&
        (always || at->textbook_cost < cf_cost_of_circuits(&at->trunks, at->traffic.circuits))) {
        memcpy(at->traffic.circuits, other.circuits, at->trunks.links * sizeof(double));
        cf_traffic_reset(&at->traffic);
        ok = repair(at, CF_ON_FIRST_ROUTE);
    }
    cf_pool_clear(&pool);
    return ok;
}

/* The first round starts from the blocking of the optimum's real circuits. Rounding them first
 * would close every group that is smaller than half a module. */
static bool take_chain_flows(designer *at)
{
    if (!cf_objective_output(&at->problem.objective, "circuits", at->traffic.circuits))
        return false;
    cf_traffic_reset(&at->traffic);
    cf_traffic_settle(&at->traffic, 1e-3);
    return record(at);
}

/* At the default effort the search takes about as long as two confirming simulations. */
static double sweep_budget(const designer *at)
{
    const cf_trunks *trunks = &at->trunks;
    double work = 0;
    for (size_t k = 0; k < trunks->demands; k++)
        work += (double)(trunks->first_slot[k + 1] - trunks->first_slot[k] + 2) *
                (double)(trunks->first_branch[k + 1] - trunks->first_branch[k] + 8);
    return at->effort * cf_clamp(5e4 * trunks->total_traffic / work, 200, 20000);
}

static bool improve(designer *at, const struct stage *stage)
{
    if (at->effort == 0)
        return textbook(at, true);
    bool modular = false;
    for (size_t link = 0; link < at->trunks.links; link++)
        modular |= at->trunks.module[link] > 1;
    /* The textbook design is a floor for the last round. With modules it is also often the better
     * place to search from, because it opens few small groups. */
    if ((stage->holding_times == 0 || (modular && stage == STAGES + 1)) &&
        !(repair(at, CF_WHERE_CHEAPEST) && textbook(at, false)))
        return false;
    const cf_round round = {stage->first_heat, stage->last_heat,
                            (size_t)ceil(stage->sweeps * sweep_budget(at)), fresh_seed(at)};
    if (!cf_anneal(&at->traffic, at->allowed, round, &at->run))
        return false;
    return (!modular || cf_exchange_modules(&at->traffic, at->allowed, round, &at->run)) &&
           record(at);
}

/* The first round is made even if the run has been stopped, since it gives the first whole design.
 */
static bool search(designer *at)
{
    for (const struct stage *stage = STAGES;; stage++) {
        if (!improve(at, stage))
            return false;
        if (stage->holding_times == 0 || at->run.stop != CF_GOING)
            return true;
        if (!simulate(at, stage->holding_times))
            return false;
        if (at->run.stop != CF_GOING)
            return true;
        correct_model(at);
    }
}

static bool confirm(designer *at)
{
    for (int attempt = 1; at->run.stop == CF_GOING; attempt++) {
        char names[CF_MESSAGE_SIZE / 2];
        if (!simulate(at, 1))
            return false;
        if (at->run.stop != CF_GOING)
            break;
        if (count_misses(at, names, sizeof names) == 0) {
            at->run.stop = CF_CONVERGED;
        } else if (attempt == MAX_CONFIRMATIONS) {
            cf_format(at->run.message, sizeof at->run.message,
                      "no design was confirmed in %d attempts: %s", attempt, names);
            at->run.stop = CF_STALLED;
        } else {
            correct_model(at);
            if (!repair(at, at->effort > 0 ? CF_WHERE_CHEAPEST : CF_ON_FIRST_ROUTE))
                return false;
        }
    }
    return true;
}

/* In a small network tandems may save less than the search's margin for the simulations' error.
 * Direct groups need no margin, so where they are cheaper they get a simulation of their own. */
static bool try_direct_only(designer *at)
{
    const cf_trunks *trunks = &at->trunks;
    bool better = at->run.stop == CF_CONVERGED && at->effort > 0 &&
                  cf_cost_of_circuits(trunks, at->direct_only) <
                      cf_cost_of_circuits(trunks, at->traffic.circuits);
    for (size_t link = 0; link < trunks->links; link++)
        better &= at->direct_only[link] <= trunks->most[link];
    if (!better)
        return true;
    cf_simulation trial;
    at->run.stop = CF_GOING;
    if (!cf_simulation_create(&trial, trunks, &at->problem.pool) ||
        !cf_simulate_calls(&trial, trunks, at->direct_only, at->holding_times, fresh_seed(at),
                           &at->run))
        return false;
    better = at->run.stop == CF_GOING;
    for (size_t k = 0; k < trunks->demands; k++)
        better &= !cf_misses_target(trunks, &trial, k);
    if (better) {
        memcpy(at->traffic.circuits, at->direct_only, trunks->links * sizeof(double));
        cf_traffic_reset(&at->traffic);
        if (!record(at))
            return false;
        at->simulation = trial;
        at->simulated = true;
    }
    at->run.stop = CF_CONVERGED;
    return true;
}

static bool summarise(designer *at, cf_result *result, const char *start)
{
    const cf_stop stop = at->run.stop;

    cf_result_set_status(result, stop == CF_CONVERGED   ? CF_STATUS_FEASIBLE
                                 : stop == CF_CANCELLED ? CF_STATUS_INTERRUPTED
                                                        : CF_STATUS_LIMIT);
    if (stop == CF_CANCELLED || stop == CF_OUT_OF_TIME)
        cf_result_put_text(result, "message",
                           "stopped early, so no simulation has confirmed this design");
    cf_traffic_settle(&at->traffic, 1e-6);
    if (!cf_tabulate_circuits(result, &at->trunks, at->traffic.circuits, &at->traffic,
                              at->simulated && at->simulation.streams > 1 ? &at->simulation : NULL))
        return false;
    cf_result_put_number(result, "gap", NAN);
    cf_result_put_count(result, "iterations", at->run.rows - 1);
    cf_result_put_text(result, "method", at->effort > 0 ? "anneal" : "textbook");
    cf_result_put_text(result, "start", start);
    cf_result_put_number(result, "direct_only_cost",
                         cf_cost_of_circuits(&at->trunks, at->direct_only));
    cf_result_put_number(result, "textbook_cost",
                         at->effort > 0 ? at->textbook_cost : at->run.value);
    cf_result_put_number(result, "continuous_cost", at->problem.point.value);
    cf_add_history(&at->run, result);
    return !at->problem.pool.failed;
}

static bool prepare(designer *at, cf_result *result)
{
    cf_pool *pool = &at->problem.pool;
    const cf_options *options = &result->model->options;
    at->effort = cf_option_number(options, CF_OPTION_EFFORT);
    at->holding_times = cf_option_number(options, CF_OPTION_HOLDING_TIMES);
    at->seed = (uint64_t)cf_option_number(options, CF_OPTION_SEED);
    at->run = at->problem.run;
    at->run.max_iterations = INFINITY;
    if (!cf_trunks_create(&at->trunks, &at->problem) || !cf_trunks_add_diagrams(&at->trunks, pool))
        return false;
    at->direct_only = cf_direct_only_design(&at->trunks, pool);
    at->evidence = CF_NEW(pool, evidence, at->trunks.demands);
    at->allowed = cf_pool_copy(pool, at->trunks.target, at->trunks.demands, sizeof(double));
    return cf_traffic_create(&at->traffic, &at->trunks, pool) &&
           cf_simulation_create(&at->simulation, &at->trunks, pool);
}

static bool run_design(designer *at, cf_result *result)
{
    if (!prepare(at, result) || (at->run.stop == CF_GOING && !check_limits(at)))
        return false;
    if (at->run.stop != CF_NO_FEASIBLE_POINT) {
        const bool from_textbook =
            at->effort == 0 || cf_option_number(&result->model->options, CF_OPTION_FROM) == 1;
        if (!cf_problem_optimise(&at->problem) ||
            !(from_textbook ? textbook(at, true) : take_chain_flows(at)) || !search(at) ||
            !confirm(at) || !try_direct_only(at) ||
            !summarise(at, result, from_textbook ? "textbook" : "chain-flow"))
            return false;
    }
    at->problem.run = at->run;
    cf_result_put_number(result, "seconds", cf_now() - at->run.started);
    cf_summarise_problem(&at->problem, result);
    return true;
}

static bool design(cf_result *result, const void *argument)
{
    (void)argument;
    designer at = {.textbook_cost = NAN};
    const bool ok = cf_problem_open(&at.problem, result) && run_design(&at, result);
    cf_problem_close(&at.problem);
    return ok;
}

cf_code cf_design(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, design, NULL);
}
