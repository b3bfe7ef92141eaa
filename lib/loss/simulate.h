/* Call-by-call simulation, with Poisson arrivals and exponential holding times of mean 1. It is a
 * number of independent runs, whose spread gives the errors. More can be added at any time. */
#ifndef CF_LOSS_SIMULATE_H
#define CF_LOSS_SIMULATE_H

#include "loss/lanes.h"

typedef struct cf_simulated_scenario {
    double holding_times; /* in all its runs; fewer than asked for if the run was stopped */
    size_t runs;
    double quantile; /* Student's, for a 95% interval */
} cf_simulated_scenario;

typedef struct cf_simulation {
    const cf_trunks *trunks;
    cf_trial trial;
    uint64_t seed, draws;
    cf_simulated_scenario *scenarios;
    double *loss, *error; /* by stream: the share of calls lost, and its standard error */
    double *carried;      /* by scenario * candidates + route: the share of its demand's calls */
    double *congestion; /* by scenario * links + link: the share of the time for which it is full */
    double *loss_squared; /* by stream: the mean over the runs */
    double events;        /* arrivals and departures, warm-up included */
} cf_simulation;

/* The outcomes depend on the seed, and not on the number of threads. */
bool cf_simulation_create(cf_simulation *simulation, const cf_trunks *trunks, uint64_t seed,
                          cf_pool *pool);

/* Forgets all runs. Later ones are of this trial, with random numbers that none has used. */
void cf_begin_trial(cf_simulation *simulation, cf_trial trial);

/* Adds runs until the scenario, or each in a range, has had that many holding times. */
bool cf_simulate_scenario(cf_simulation *simulation, size_t scenario, double holding_times,
                          cf_run *run);
bool cf_simulate_scenarios(cf_simulation *simulation, size_t first, size_t end,
                           double holding_times, cf_run *run);

/* The least over the hours that have traffic and no failure. */
double cf_simulated_time(const cf_simulation *simulation);

/* Losses come in episodes, and a stream's lost time varies like a Poisson count of those. This is
 * their length in holding times, as the spread of the runs shows it. One episode of a whole holding
 * time is added to the evidence, so that a loss that was never seen is not taken as certain. */
double cf_episode_length(const cf_simulation *simulation, size_t stream);

/* The 95% interval of a stream's loss: the score interval for that count. */
typedef struct cf_interval {
    double low, high;
} cf_interval;
cf_interval cf_loss_interval(const cf_simulation *simulation, size_t stream);

/* Whether the stream is over its target by more than three standard errors. */
bool cf_misses_target(const cf_simulation *simulation, size_t stream);

#endif
