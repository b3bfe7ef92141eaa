#include "core/run.h"

#include <math.h>

#include "core/constants.h"

void cf_run_begin(cf_run *run)
{
    *run = (cf_run){.pool = run->pool,
                    .team = run->team,
                    .target = run->target,
                    .max_iterations = run->max_iterations,
                    .started = run->started,
                    .deadline = run->deadline,
                    .is_cancelled = run->is_cancelled,
                    .watcher = run->watcher,
                    .stage = run->stage,
                    .value = NAN,
                    .gap = NAN,
                    .best_value = INFINITY,
                    .best_gap = INFINITY,
                    .best_violation = INFINITY,
                    .patience = CF_IDLE_ITERATIONS};
}

cf_run cf_run_within(const cf_run *outer, double target)
{
    return (cf_run){.outer = outer,
                    .team = outer->team,
                    .target = target,
                    .max_iterations = CF_MOST_INNER_ITERATIONS,
                    .deadline = outer->deadline,
                    .best_value = INFINITY,
                    .best_gap = INFINITY,
                    .patience = CF_IDLE_INNER_ITERATIONS};
}

bool cf_run_poll(cf_run *run)
{
    const cf_run *shown = run->outer != NULL ? run->outer : run;
    const cf_progress progress = {shown->rows > 0 ? shown->rows - 1 : 0, shown->value, shown->gap,
                                  shown->stage != NULL ? shown->stage : "",
                                  shown->expected_end > 0 ? fmax(shown->expected_end - cf_now(), 0)
                                                          : NAN};
    const bool cancelled =
        shown->is_cancelled != NULL && shown->is_cancelled(shown->watcher, progress);
    if (run->stop == CF_GOING && cancelled)
        run->stop = CF_CANCELLED;
    if (run->stop == CF_GOING && cf_now() >= run->deadline)
        run->stop = CF_OUT_OF_TIME;
    return run->stop == CF_GOING;
}

bool cf_run_keeps_going(void *run)
{
    return cf_run_poll(run);
}

static bool append_row(cf_run *run)
{
    if (run->rows == run->history_capacity) {
        const size_t capacity = 2 * run->history_capacity + 256;
        for (size_t c = 0; c < CF_HISTORY_COLUMNS; c++)
            if (!cf_pool_resize(run->pool, &run->history[c], capacity, sizeof(double)))
                return false;
        run->history_capacity = capacity;
    }
    const double row[CF_HISTORY_COLUMNS] = {(double)run->rows, cf_now() - run->started, run->value,
                                            run->gap};
    for (size_t c = 0; c < CF_HISTORY_COLUMNS; c++)
        run->history[c][run->rows] = row[c];
    run->rows++;
    return true;
}

bool cf_run_record(cf_run *run, double value, double gap)
{
    run->value = value;
    run->gap = gap;
    if (run->outer != NULL)
        run->rows++;
    else if (!append_row(run))
        return false;
    if (run->violation > 0 && run->violation < run->best_violation) {
        /* Nearer to feasible, the earlier points are no standard to beat. */
        run->best_violation = run->violation;
        run->best_gap = run->best_value = INFINITY;
    }
    if (gap < run->best_gap || value < run->best_value - 1e-14 * fabs(value))
        run->last_progress = run->rows;
    run->best_gap = fmin(run->best_gap, gap);
    run->best_value = fmin(run->best_value, value);
    if (run->spent++ == 0 || gap + run->violation < run->last_digit / 10) {
        run->last_digit = gap + run->violation;
        run->spent = 1;
    }
    if (gap <= run->target && run->violation == 0)
        run->stop = CF_CONVERGED;
    else if (run->stop == CF_GOING && (double)run->rows > run->max_iterations)
        run->stop = CF_OUT_OF_ITERATIONS;
    else if (run->stop == CF_GOING && (run->rows - run->last_progress > run->patience ||
                                       (run->pace > 0 && run->spent > run->pace)))
        run->stop = CF_STALLED;
    cf_run_poll(run);
    return true;
}

void cf_run_correct(cf_run *run, double value, double gap)
{
    run->history[CF_HISTORY_OBJECTIVE][run->rows - 1] = run->value = value;
    run->history[CF_HISTORY_GAP][run->rows - 1] = run->gap = gap;
}
