#include "loss/correction.h"

#include "core/constants.h"
#include "loss/exact.h"

/* A count below this says too little for its logarithm to be of use. */
#define FEW_EPISODES 4
/* Few callers may lose nothing at all, which must not make the model blind to fewer circuits. */
#define LEAST_EXACT_FACTOR 1e-3
/* At these odds the model has a stream lose everything, and no factor means anything. */
#define SHUT_OUT 1e4
enum { ESTIMATES = 10 };

bool cf_correction_create(cf_correction *correction, const cf_trunks *trunks, cf_pool *pool)
{
    *correction = (cf_correction){
        cf_pool_filled(pool, trunks->streams, 1), CF_NEW(pool, double, trunks->streams), 0,
        CF_NEW(pool, bool, trunks->streams), CF_NEW(pool, double, trunks->streams)};
    return !pool->failed;
}

bool cf_correct_exact_streams(cf_correction *correction, const cf_loss_model *traffic)
{
    const bool ok = cf_find_exact_losses(traffic, correction->exact_loss);
    for (size_t stream = 0; ok && stream < traffic->trunks->streams; stream++) {
        const double loss = correction->exact_loss[stream], odds = traffic->odds[stream];
        correction->is_exact[stream] = !isnan(loss);
        if (isnan(loss))
            continue;
        correction->factor[stream] =
            loss == traffic->loss[stream]
                ? 1
                : cf_max(loss / cf_max(1 - loss, CF_TRACE) / odds, LEAST_EXACT_FACTOR);
        correction->variance[stream] = 0;
    }
    return ok;
}

typedef struct weighing {
    cf_correction *correction;
    const cf_loss_model *traffic;
    const cf_simulation *simulation;
} weighing;

/* Episodes of loss: those that were seen, and that the corrected model expected. */
typedef struct episodes {
    double seen, expected;
} episodes;

static episodes count_episodes(const weighing *self, size_t stream)
{
    const cf_simulation *simulation = self->simulation;
    const double time = simulation->scenarios[stream / simulation->trunks->demands].holding_times,
                 chances = time / cf_episode_length(simulation, stream),
                 loss = simulation->loss[stream];
    if (self->correction->is_exact[stream] || time == 0 || self->traffic->odds[stream] > SHUT_OUT)
        return (episodes){0, 0};
    return (episodes){chances * loss, chances * cf_max(1 - loss, 1 / (1 + time)) *
                                          self->correction->factor[stream] *
                                          self->traffic->odds[stream]};
}

/* How the logarithms of a scenario's factors have moved: in common, and the variance about that. */
typedef struct drift {
    double mean, variance;
    double evidence; /* the sum of the streams' weights */
} drift;

/* By the method of moments (DerSimonian and Laird). Where no stream says anything, the model is
 * taken to be right within a factor of e. */
static drift estimate_drift(const weighing *self, size_t first, size_t end)
{
    drift found = {0, 1, 0};
    for (int pass = 0; pass < ESTIMATES; pass++) {
        const double doubt = 1 / (found.variance + 1);
        double weights = doubt, sum = 0, squared_weights = doubt * doubt, surplus = doubt * doubt;
        for (size_t stream = first; stream < end; stream++) {
            const episodes own = count_episodes(self, stream);
            const double count = cf_max(own.seen, own.expected * exp(found.mean));
            if (count < FEW_EPISODES)
                continue;
            const double change = log((own.seen + 0.5) / (own.expected + 0.5 * exp(-found.mean))),
                         noise = 1 / count + self->correction->variance[stream],
                         weight = 1 / (noise + found.variance), off = change - found.mean;
            weights += weight;
            sum += weight * change;
            squared_weights += weight * weight;
            surplus += weight * weight * (off * off - noise);
        }
        found = (drift){sum / weights,
                        cf_max(surplus / squared_weights, cf_min(1 / sqrt(squared_weights), 1)),
                        weights - doubt};
    }
    return found;
}

/* The factor has a gamma distribution, and the count a Poisson one. A stream that is far from what
 * was expected shows by that alone that it has drifted more than most. */
static void weigh_stream(const weighing *self, size_t stream, drift common)
{
    const episodes own = count_episodes(self, stream);
    double *factor = &self->correction->factor[stream],
           *variance = &self->correction->variance[stream];
    const double expected = own.expected * exp(common.mean),
                 off = log((own.seen + 1) / (expected + 1)),
                 surprise = off * off - 4 / (cf_max(own.seen, expected) + 1),
                 shape = 1 / cf_max(*variance + common.variance, surprise);
    *factor *= exp(common.mean) * (own.seen + shape) / (expected + shape);
    *variance = 1 / (own.seen + shape);
}

void cf_correct_model(cf_correction *correction, const cf_loss_model *traffic,
                      const cf_simulation *simulation)
{
    const cf_trunks *trunks = traffic->trunks;
    const weighing self = {correction, traffic, simulation};
    double squares = 0, evidence = CF_TRACE;
    for (size_t first = 0; first < trunks->streams; first += trunks->demands) {
        if (simulation->scenarios[first / trunks->demands].runs == 0)
            continue;
        const drift common = estimate_drift(&self, first, first + trunks->demands);
        squares += common.evidence * (common.mean * common.mean + common.variance);
        evidence += common.evidence;
        for (size_t stream = first; stream < first + trunks->demands; stream++)
            if (!correction->is_exact[stream])
                weigh_stream(&self, stream, common);
    }
    correction->surprise = sqrt(squares / evidence);
}
