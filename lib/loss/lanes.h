/* Runs of one scenario's calls, 32 at a time in the lanes of vector registers.
 *
 * The network is a Markov chain, so a run needs no clock and no queue of events. Each step visits a
 * source of calls, chosen at random in proportion to a fixed rate. All lanes visit the same source,
 * but each draws for itself whether a call arrives, one of the source's calls ends, or nothing
 * happens. So each lane is the exact chain, and no branch depends on what happens in it.
 *
 * The visits are a Poisson process, which sees time averages. So a demand's loss is the share of
 * its visits at which all its routes are blocked, and a small demand is measured as well as a
 * large. Where the rate of arrivals depends on the calls in progress, each visit counts by that
 * rate. */
#ifndef CF_LOSS_LANES_H
#define CF_LOSS_LANES_H

#include "loss/switchboard.h"

enum { CF_RUNS_AT_ONCE = 32 };

/* In holding times. Peaked traffic takes its peakedness times as long to settle as Poisson traffic.
 */
static inline double cf_warm_up(const cf_trunks *trunks)
{
    return 10 * trunks->most_peaked;
}

/* One thread's calls. */
typedef struct cf_lanes cf_lanes;

/* Sums over lanes, of shares of their time. */
typedef struct cf_lane_sums {
    double *passed;       /* by route: that it and those before it were blocked */
    double *loss_squared; /* by demand */
    double *congestion;   /* by link: that it was full */
    double holding_times; /* in each lane */
} cf_lane_sums;

/* NULL on failure. */
cf_lanes *cf_lanes_create(const cf_switchboard *board, cf_pool *pool);

/* Runs the lanes from a new start, for tally->holding_times after the warm-up, or until
 * `keep_going` says no. A mesh may linger in either of two states, so every other lane starts from
 * a full network. */
void cf_run_lanes(cf_lanes *lanes, uint64_t seed, cf_lane_sums *tally,
                  bool (*keep_going)(void *watcher), void *watcher);

#endif
