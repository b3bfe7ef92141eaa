#include "telephone/overload.h"

#include "base/arithmetic.h"
#include "base/random.h"
#include "loss/states.h"
#include "telephone/tables.h"

enum { POINTS = 6, HEADLINE = 2, LONGEST = 100000 /* holding times */ };

/* The extra traffic, and the length of its simulation as a share of a full one. Losses that are
 * large are soon measured. */
static const double OVERLOADS[POINTS] = {0, 0.05, 0.1, 0.2, 0.3, 0.5},
                    LENGTHS[POINTS] = {1, 0.04, 0.1, 0.015, 0.01, 0.005};

typedef struct curve {
    double mean[POINTS], by_hour[CF_MAX_HOURS][POINTS];
} curve;

static void add_point(curve *losses, size_t point, const cf_trunks *trunks, const double *loss)
{
    losses->mean[point] = cf_mean_loss(trunks, loss);
    for (size_t hour = 0; hour < trunks->hours; hour++)
        losses->by_hour[hour][point] = cf_scenario_loss(trunks, hour, loss);
}

static bool tabulate_curve(cf_result *result, const cf_trunks *trunks, const curve *losses)
{
    cf_result_table *table = cf_result_add_table(result, "overload", POINTS);
    cf_result_copy_column(result, table, "overload", OVERLOADS);
    cf_result_copy_column(result, table, "mean_loss", losses->mean);
    for (size_t hour = 0; hour < trunks->hours; hour++)
        cf_copy_hour_column(result, table, "mean_loss", trunks->hour_names[hour],
                            losses->by_hour[hour]);
    cf_result_put_number(result, "overload_loss", losses->mean[HEADLINE]);
    return !result->pool.failed;
}

bool cf_evaluate_overload(cf_result *result, cf_estimate *estimate, cf_loss_model *traffic,
                          cf_run *run)
{
    curve losses = {0};
    add_point(&losses, 0, traffic->trunks, estimate->loss);
    for (size_t point = 1; point < POINTS && cf_run_poll(run); point++) {
        traffic->scale = 1 + OVERLOADS[point];
        cf_settle_from_full(traffic);
        if (!cf_estimate_losses(estimate, traffic, LENGTHS[point], run))
            return false;
        add_point(&losses, point, traffic->trunks, estimate->loss);
    }
    return run->stop != CF_GOING || tabulate_curve(result, traffic->trunks, &losses);
}

bool cf_simulate_overload(cf_result *result, const cf_simulation *simulation, cf_run *run)
{
    const cf_trunks *trunks = simulation->trunks;
    cf_pool pool = {.log = trunks->model->log};
    cf_trial trial = simulation->trial;
    curve losses = {0};
    cf_simulation heavier;
    bool ok =
        cf_simulation_create(&heavier, trunks, cf_substream(simulation->seed, UINT64_MAX), &pool);
    add_point(&losses, 0, trunks, simulation->loss);
    for (size_t point = 1; ok && point < POINTS && cf_run_poll(run); point++) {
        trial.scale = 1 + OVERLOADS[point];
        cf_begin_trial(&heavier, trial);
        ok = cf_simulate_scenarios(&heavier, 0, trunks->hours,
                                   LENGTHS[point] * cf_min(cf_simulated_time(simulation), LONGEST),
                                   run);
        add_point(&losses, point, trunks, heavier.loss);
    }
    cf_pool_clear(&pool);
    return ok && (run->stop != CF_GOING || tabulate_curve(result, trunks, &losses));
}
