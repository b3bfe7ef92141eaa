#include "loss/simulate.h"

#include <gsl/gsl_cdf.h>
#include <stdatomic.h>
#include <string.h>

#include "base/arithmetic.h"
#include "base/random.h"
#include "loss/diagram.h"

/* Lanes are run in waves of up to MOST_GROUPS groups, for as many threads. A lane is at least 20
 * warm-ups long if it can be, and its group takes about a second unless that is shorter. */
enum { MOST_GROUPS = 16, WARM_UPS_IN_A_LANE = 20 };
#define STEPS_OF_A_GROUP 3e7
#define MOST_TRAFFIC 1e7

bool cf_simulation_create(cf_simulation *simulation, const cf_trunks *trunks, uint64_t seed,
                          cf_pool *pool)
{
    *simulation = (cf_simulation){
        .trunks = trunks,
        .seed = seed,
        .scenarios = CF_NEW(pool, cf_simulated_scenario, trunks->scenarios),
        .loss = CF_NEW(pool, double, trunks->streams),
        .error = CF_NEW(pool, double, trunks->streams),
        .carried = CF_NEW(pool, double, trunks->scenarios *cf_candidate_count(trunks)),
        .congestion = CF_NEW(pool, double, trunks->scenarios * trunks->links),
        .loss_squared = CF_NEW(pool, double, trunks->streams)};
    return !pool->failed;
}

void cf_begin_trial(cf_simulation *simulation, cf_trial trial)
{
    simulation->trial = trial;
    simulation->events = 0;
    memset(simulation->scenarios, 0, simulation->trunks->scenarios * sizeof *simulation->scenarios);
}

typedef struct wave {
    cf_run *run;
    uint64_t seed;
    cf_lanes *lanes[MOST_GROUPS]; /* by worker */
    cf_lane_sums tallies[MOST_GROUPS];
    atomic_bool is_stopped;
} wave;

static bool is_going(void *context)
{
    return !((wave *)context)->is_stopped;
}

/* Only the calling thread, which is worker 0, may use the run's callback. */
static bool poll_run(void *context)
{
    wave *self = context;
    if (!cf_run_poll(self->run))
        self->is_stopped = true;
    return is_going(self);
}

static void run_group(void *context, size_t group, size_t worker)
{
    wave *self = context;
    cf_run_lanes(self->lanes[worker], cf_substream(self->seed, group), &self->tallies[group],
                 worker == 0 ? poll_run : is_going, self);
}

/* Each run counts in proportion to its length. */
static void add_tally(cf_simulation *self, size_t scenario, const cf_lane_sums *tally)
{
    const cf_trunks *trunks = self->trunks;
    cf_simulated_scenario *own = &self->scenarios[scenario];
    const double added = CF_RUNS_AT_ONCE * tally->holding_times, all = own->holding_times + added,
                 kept = own->holding_times / all, share = tally->holding_times / all;
    double *carried = self->carried + scenario * cf_candidate_count(trunks),
           *congestion = self->congestion + scenario * trunks->links;
    own->holding_times = all;
    own->runs += CF_RUNS_AT_ONCE;
    own->quantile = gsl_cdf_tdist_Pinv(0.975, (double)own->runs - 1);
    for (size_t link = 0; link < trunks->links; link++)
        congestion[link] = kept * congestion[link] + share * tally->congestion[link];
    for (size_t k = 0, stream = scenario * trunks->demands; k < trunks->demands; k++, stream++) {
        double passed = trunks->traffic[stream] > 0 ? CF_RUNS_AT_ONCE : 0;
        for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++) {
            carried[j] = kept * carried[j] + share * (passed - tally->passed[j]);
            passed = tally->passed[j];
        }
        const double loss = kept * self->loss[stream] + share * passed,
                     squared = kept * self->loss_squared[stream] + share * tally->loss_squared[k];
        self->loss[stream] = loss;
        self->loss_squared[stream] = squared;
        self->error[stream] = sqrt(cf_max(squared - loss * loss, 0) / (double)(own->runs - 1));
        self->events += self->trial.scale * trunks->traffic[stream] *
                        (2 - passed / CF_RUNS_AT_ONCE) *
                        (added + CF_RUNS_AT_ONCE * cf_warm_up(trunks));
    }
}

static bool prepare_wave(wave *self, const cf_simulation *simulation, size_t scenario,
                         size_t groups, cf_pool *pool)
{
    const cf_trunks *trunks = simulation->trunks;
    const cf_switchboard *board = cf_switchboard_create(trunks, simulation->trial, scenario, pool);
    for (size_t i = 0; board != NULL && i < cf_team_workers(self->run->team, groups); i++)
        self->lanes[i] = cf_lanes_create(board, pool);
    for (size_t group = 0; group < groups; group++)
        self->tallies[group] = (cf_lane_sums){
            CF_NEW(pool, double, trunks->first_route[trunks->demands]),
            CF_NEW(pool, double, trunks->demands), CF_NEW(pool, double, trunks->links), 0};
    return board != NULL && !pool->failed;
}

bool cf_simulate_scenario(cf_simulation *simulation, size_t scenario, double holding_times,
                          cf_run *run)
{
    const cf_trunks *trunks = simulation->trunks;
    const double traffic = trunks->scenario_traffic[scenario],
                 length =
                     (cf_min(holding_times, 1e12) - simulation->scenarios[scenario].holding_times) /
                     CF_RUNS_AT_ONCE;
    if (!(trunks->total_traffic > 0 && traffic <= MOST_TRAFFIC))
        return CF_REJECT(trunks->model->log, cf_model_place(trunks->model),
                         "the traffic totals %g erlangs; a simulation needs some, and at most %g",
                         traffic, MOST_TRAFFIC);
    if (traffic == 0 || length <= 0)
        return true;
    const double shortest = WARM_UPS_IN_A_LANE * cf_warm_up(trunks);
    size_t groups = 2;
    while (groups < MOST_GROUPS && length >= 2 * (double)groups * shortest)
        groups *= 2;
    const double longest = cf_max(STEPS_OF_A_GROUP / cf_step_rate(trunks, scenario), 2 * shortest),
                 waves = ceil(length / (double)groups / longest);
    cf_pool pool = {.log = trunks->model->log};
    wave self = {.run = run};
    const bool ok = prepare_wave(&self, simulation, scenario, groups, &pool);
    for (uint64_t done = 0; ok && (double)done < waves && (done == 0 || poll_run(&self)); done++) {
        self.seed = cf_substream(simulation->seed, simulation->draws++);
        for (size_t group = 0; group < groups; group++)
            self.tallies[group].holding_times = length / waves / (double)groups;
        cf_parallel_for(run->team, groups, run_group, &self);
        for (size_t group = 0; group < groups; group++)
            if (self.tallies[group].holding_times > 0)
                add_tally(simulation, scenario, &self.tallies[group]);
    }
    cf_pool_clear(&pool);
    return ok;
}

bool cf_simulate_scenarios(cf_simulation *simulation, size_t first, size_t end,
                           double holding_times, cf_run *run)
{
    for (size_t scenario = first; scenario < end && (scenario == 0 || cf_run_poll(run)); scenario++)
        if (!cf_simulate_scenario(simulation, scenario, holding_times, run))
            return false;
    return true;
}

double cf_simulated_time(const cf_simulation *simulation)
{
    double least = INFINITY;
    for (size_t scenario = 0; scenario < simulation->trunks->hours; scenario++)
        if (simulation->trunks->scenario_traffic[scenario] > 0)
            least = cf_min(simulation->scenarios[scenario].holding_times, least);
    return least;
}

double cf_episode_length(const cf_simulation *simulation, size_t stream)
{
    const double time = simulation->scenarios[stream / simulation->trunks->demands].holding_times,
                 deviation = simulation->error[stream] * time;
    return (deviation * deviation + 1) / (simulation->loss[stream] * time + 1);
}

cf_interval cf_loss_interval(const cf_simulation *simulation, size_t stream)
{
    const cf_simulated_scenario *own = &simulation->scenarios[stream / simulation->trunks->demands];
    if (own->runs == 0)
        return (cf_interval){0, simulation->trunks->traffic[stream] > 0};
    const double loss = simulation->loss[stream],
                 offset = own->quantile * own->quantile / 2 *
                          cf_episode_length(simulation, stream) / own->holding_times,
                 spread = sqrt(offset * (2 * loss + offset));
    return (cf_interval){cf_max(loss + offset - spread, 0), cf_min(loss + offset + spread, 1)};
}

bool cf_misses_target(const cf_simulation *simulation, size_t stream)
{
    const cf_trunks *trunks = simulation->trunks;
    return trunks->traffic[stream] > 0 &&
           simulation->loss[stream] > trunks->target[stream] + 3 * simulation->error[stream];
}
