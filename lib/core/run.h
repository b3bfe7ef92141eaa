/* Watches a run: keeps its history, reports progress, and decides when it stops. */
#ifndef CF_CORE_RUN_H
#define CF_CORE_RUN_H

#include "base/team.h"

typedef enum cf_stop {
    CF_GOING,
    CF_CONVERGED,
    CF_STALLED, /* rounding allows no further progress */
    CF_OUT_OF_ITERATIONS,
    CF_OUT_OF_TIME,
    CF_CANCELLED,
    CF_NO_FEASIBLE_POINT,
    CF_NO_MINIMUM /* the point then holds the way in which the cost falls without end */
} cf_stop;

enum {
    CF_HISTORY_ITERATION,
    CF_HISTORY_SECONDS,
    CF_HISTORY_OBJECTIVE,
    CF_HISTORY_GAP,
    CF_HISTORY_COLUMNS
};

typedef struct cf_run {
    /* The owner sets these, and then calls cf_run_begin(). */
    cf_pool *pool; /* owns the history */
    cf_team *team;
    double target; /* the gap to reach */
    double max_iterations, started, deadline;
    bool (*is_cancelled)(const void *watcher, cf_progress progress); /* or NULL */
    const void *watcher;
    /* For the progress callback, if the owner knows them: or else NULL and 0. */
    const char *stage;
    double expected_end;

    cf_stop stop;
    char message[CF_MESSAGE_SIZE]; /* for the owner to say why */
    size_t rows;                   /* points recorded: the start, then one for each iteration */
    double value, gap;             /* at the last of them */
    double violation; /* how far that point is from feasible; a run converges only at 0 */
    const struct cf_run
        *outer; /* if not NULL, this run is one step of that one and keeps no history */
    double best_value, best_gap, best_violation;
    size_t last_progress; /* the row that last improved on any of those */
    size_t patience;      /* how many more rows without progress make a stall */
    /* If not 0, it is a stall too once so many iterations, with those of the runs within, have not
     * brought the gap and the violation ten times nearer. */
    double pace, spent, last_digit;
    double *history[CF_HISTORY_COLUMNS];
    size_t history_capacity;
} cf_run;

/* Forgets any earlier points. */
void cf_run_begin(cf_run *run);

/* A run to the absolute gap `target` that is one step of `outer`. */
cf_run cf_run_within(const cf_run *outer, double target);

/* Records the current point, and sets run->stop if it is the last. False when out of memory. */
bool cf_run_record(cf_run *run, double value, double gap);

/* Replaces the last record, after the point has been moved. */
void cf_run_correct(cf_run *run, double value, double gap);

/* For long stretches between points: checks the clock and the progress callback, and says whether
 * to go on. */
bool cf_run_poll(cf_run *run);

/* The same, as a callback. */
bool cf_run_keeps_going(void *run);

static inline bool cf_run_is_cut_short(const cf_run *run)
{
    return run->stop == CF_CANCELLED || run->stop == CF_OUT_OF_TIME;
}

#endif
