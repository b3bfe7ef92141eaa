#include "design/sizer.h"

/* Both are far below the model's own error, and the merit errs only by their product. */
#define SETTLED(resting) ((cf_settling){3e-4, 60, false, resting})
#define PRICED(resting) ((cf_settling){3e-3, 30, false, resting})
/* A failure rests while all its breaches are below this. */
#define SLACK (-0.3)
#define TRACE_OF_COST 1e-3

void cf_weigh_streams(cf_sizer *sizer)
{
    const cf_trunks *trunks = sizer->trunks;
    for (size_t stream = 0; stream < trunks->streams; stream++) {
        const size_t scenario = stream / trunks->demands, k = stream % trunks->demands;
        const cf_call_kind calls = cf_calls_of(trunks, scenario, k, 1);
        double dearest = sizer->least_cost, charge = 0;
        for (size_t j = trunks->first_candidate[k];
             j < trunks->first_candidate[k + 1] && j < trunks->first_candidate[k] + 2; j++) {
            dearest = cf_max(cf_path_cost(trunks, cf_candidate_path(trunks, j)), dearest);
            charge = cf_max(cf_path_charge(trunks, scenario, cf_candidate_path(trunks, j)), charge);
        }
        sizer->weight[stream] = dearest * calls.width * sqrt(1 + calls.erlangs * calls.peakedness) +
                                charge * calls.erlangs * trunks->target[stream];
    }
}

bool cf_sizer_create(cf_sizer *sizer, cf_trunks *trunks, cf_run *run, cf_pool *pool)
{
    *sizer = (cf_sizer){.trunks = trunks,
                        .run = run,
                        .cost = CF_NEW(pool, double, trunks->links),
                        .is_whole = CF_NEW(pool, bool, trunks->links),
                        .allowed = CF_NEW(pool, double, trunks->streams),
                        .multiplier = CF_NEW(pool, double, trunks->streams),
                        .weight = CF_NEW(pool, double, trunks->streams),
                        .is_resting = CF_NEW(pool, bool, trunks->scenarios),
                        .stiffness = 1,
                        .breach = CF_NEW(pool, double, trunks->streams),
                        .price = CF_NEW(pool, double, trunks->streams)};
    if (!cf_loss_model_create(&sizer->traffic, trunks, run->team, pool))
        return false;
    double least = INFINITY;
    for (size_t link = 0; link < trunks->links; link++)
        least = trunks->cost[link] > 0 ? cf_min(trunks->cost[link], least) : least;
    for (size_t link = 0; link < trunks->links; link++)
        sizer->cost[link] = isinf(least) ? 1 : cf_max(trunks->cost[link], TRACE_OF_COST * least);
    sizer->least_cost = isinf(least) ? 1 : least;
    for (size_t stream = 0; stream < trunks->streams; stream++) {
        const double target = trunks->target[stream];
        sizer->allowed[stream] = target / (1 - target);
    }
    cf_weigh_streams(sizer);
    return true;
}

static double count_passes(const cf_sizer *sizer)
{
    size_t passes = 0;
    for (size_t scenario = 0; scenario < sizer->trunks->scenarios; scenario++) {
        passes += sizer->traffic.scenarios[scenario].passes;
        sizer->traffic.scenarios[scenario].passes = 0;
    }
    return (double)passes;
}

/* Returns the largest breach of the scenarios that it settles. */
static double settle(cf_sizer *sizer, const bool *is_resting)
{
    const cf_trunks *trunks = sizer->trunks;
    double largest = -INFINITY;
    sizer->is_sure = cf_settle_traffic(&sizer->traffic, SETTLED(is_resting));
    for (size_t scenario = 0, stream = 0; scenario < trunks->scenarios;
         scenario++, stream += trunks->demands)
        for (size_t at = stream;
             (is_resting == NULL || !is_resting[scenario]) && at < stream + trunks->demands; at++) {
            sizer->breach[at] = log(sizer->traffic.odds[at] / sizer->allowed[at] + 1e-300);
            largest = cf_max(sizer->breach[at], largest);
        }
    sizer->work +=
        count_passes(sizer) * (trunks->first_slot[trunks->demands] + 10.0 * (double)trunks->links);
    return largest;
}

double cf_measure_breach(cf_sizer *sizer)
{
    const cf_trunks *trunks = sizer->trunks;
    const double largest = settle(sizer, NULL);
    for (size_t scenario = trunks->hours; scenario < trunks->scenarios; scenario++) {
        bool is_slack = true;
        for (size_t at = scenario * trunks->demands;
             is_slack && at < (scenario + 1) * trunks->demands; at++)
            is_slack =
                sizer->breach[at] < SLACK && cf_stream_price(sizer, at, sizer->breach[at]) == 0;
        sizer->is_resting[scenario] = is_slack;
    }
    return largest;
}

void cf_review_failures(cf_sizer *sizer)
{
    if (sizer->trunks->scenarios > sizer->trunks->hours)
        cf_measure_breach(sizer);
}

void cf_measure_merit(cf_sizer *sizer)
{
    settle(sizer, sizer->is_resting);
    cf_sum merit = {cf_usage_cost(&sizer->traffic), 0};
    for (size_t link = 0; link < sizer->trunks->links; link++)
        cf_sum_add(&merit, sizer->cost[link] * sizer->traffic.circuits[link]);
    for (size_t stream = 0; stream < sizer->trunks->streams; stream++) {
        sizer->price[stream] = cf_stream_price(sizer, stream, sizer->breach[stream]);
        cf_sum_add(&merit, cf_stream_penalty(sizer, stream, sizer->breach[stream]));
    }
    const double rest =
        cf_find_implied_costs(&sizer->traffic, sizer->price, PRICED(sizer->is_resting));
    sizer->is_sure &= !isnan(rest);
    sizer->merit = cf_sum_total(merit) + (sizer->is_sure ? rest : 0);
}

void cf_move_multipliers(cf_sizer *sizer, double share)
{
    for (size_t stream = 0; stream < sizer->trunks->streams; stream++)
        sizer->multiplier[stream] += share * (sizer->price[stream] - sizer->multiplier[stream]);
}
