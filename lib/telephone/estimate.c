#include "telephone/estimate.h"

#include "base/arithmetic.h"

/* By default the simulation takes this many steps, a few tenths of a second's; or fewer, if its
 * holding times then come to this many over the least target, for errors of about 1%. */
#define STEPS 1e7
#define ENOUGH 2500
#define NORMAL_QUANTILE 1.96

bool cf_estimate_create(cf_estimate *estimate, const cf_trunks *trunks, cf_pool *pool)
{
    estimate->loss = CF_NEW(pool, double, trunks->streams);
    estimate->carried = CF_NEW(pool, double, trunks->scenarios *cf_candidate_count(trunks));
    return cf_simulation_create(&estimate->simulation, trunks,
                                (uint64_t)cf_option_number(&trunks->model->options, CF_OPTION_SEED),
                                pool) &&
           cf_correction_create(&estimate->correction, trunks, pool);
}

/* The hours share those steps, and the scenarios with a failure twice as many. */
static double usual_length(const cf_trunks *trunks, size_t first, size_t end)
{
    const cf_options *options = &trunks->model->options;
    double rate = 0, least = 1;
    if (options->text[CF_OPTION_HOLDING_TIMES] != NULL)
        return cf_option_number(options, CF_OPTION_HOLDING_TIMES);
    for (size_t scenario = first; scenario < end; scenario++)
        rate += cf_step_rate(trunks, scenario) / (first > 0 ? 2 : 1);
    for (size_t stream = first * trunks->demands; stream < end * trunks->demands; stream++)
        least = cf_min(trunks->target[stream], least);
    return rate > 0 ? cf_min(CF_RUNS_AT_ONCE * cf_max(STEPS / rate, 2 * cf_warm_up(trunks)),
                             ENOUGH * trunks->most_peaked / least)
                    : 0;
}

static bool simulate_briefly(cf_estimate *self, size_t first, size_t end, double share, cf_run *run)
{
    const cf_trunks *trunks = self->simulation.trunks;
    bool is_all_exact = true;
    for (size_t stream = first * trunks->demands; stream < end * trunks->demands; stream++)
        is_all_exact &= self->correction.is_exact[stream];
    const double length = is_all_exact ? 0 : share * usual_length(trunks, first, end);
    return length == 0 || cf_simulate_scenarios(&self->simulation, first, end, length, run);
}

/* The routes' shares are the simulation's where it has any, scaled to the loss. */
static void share_out(cf_estimate *self, const cf_loss_model *traffic, size_t stream)
{
    const cf_trunks *trunks = traffic->trunks;
    const size_t scenario = stream / trunks->demands, k = stream % trunks->demands,
                 offset = scenario * cf_candidate_count(trunks);
    const bool is_simulated = self->simulation.scenarios[scenario].runs > 0 &&
                              !self->correction.is_exact[stream] &&
                              self->simulation.loss[stream] < 1;
    const double *carried = (is_simulated ? self->simulation.carried : traffic->carried) + offset,
                 connected = 1 - (is_simulated ? self->simulation.loss : traffic->loss)[stream];
    for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++)
        self->carried[offset + j] =
            connected > 0 ? carried[j] * (1 - self->loss[stream]) / connected : 0;
}

bool cf_estimate_losses(cf_estimate *estimate, const cf_loss_model *traffic, double share,
                        cf_run *run)
{
    const cf_trunks *trunks = traffic->trunks;
    cf_correction *correction = &estimate->correction;
    for (size_t stream = 0; stream < trunks->streams; stream++) {
        correction->factor[stream] = 1;
        correction->variance[stream] = 0;
    }
    cf_begin_trial(&estimate->simulation,
                   (cf_trial){traffic->circuits, traffic->reserve, traffic->scale});
    if (!cf_correct_exact_streams(correction, traffic) ||
        !simulate_briefly(estimate, 0, trunks->hours, share, run) ||
        (share == 1 && !simulate_briefly(estimate, trunks->hours, trunks->scenarios, share, run)))
        return false;
    cf_correct_model(correction, traffic, &estimate->simulation);
    for (size_t stream = 0; stream < trunks->streams; stream++) {
        estimate->loss[stream] = cf_corrected_loss(correction, traffic, stream);
        share_out(estimate, traffic, stream);
    }
    return true;
}

/* Of the logarithm of the odds. */
static double deviation_of(const cf_estimate *self, size_t stream)
{
    return self->correction.is_exact[stream] || self->correction.variance[stream] > 0
               ? sqrt(self->correction.variance[stream])
               : NAN;
}

double cf_estimate_error(const cf_estimate *estimate, size_t stream)
{
    return estimate->loss[stream] * (1 - estimate->loss[stream]) * deviation_of(estimate, stream);
}

cf_interval cf_estimate_interval(const cf_estimate *estimate, size_t stream)
{
    const double loss = estimate->loss[stream],
                 factor = exp(NORMAL_QUANTILE * deviation_of(estimate, stream));
    return (cf_interval){loss / (loss + (1 - loss) * factor), loss / (loss + (1 - loss) / factor)};
}
