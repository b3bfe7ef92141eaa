#include "design/kept.h"

#include <string.h>

#include "design/constants.h"

bool cf_kept_design_create(cf_kept_design *kept, const cf_trunks *trunks, cf_pool *pool)
{
    *kept = (cf_kept_design){CF_NEW(pool, double, trunks->links),
                             CF_NEW(pool, double, trunks->links),
                             CF_NEW(pool, cf_load, cf_state_size(trunks)),
                             CF_NEW(pool, uint32_t, trunks->demands + 1),
                             CF_NEW(pool, uint32_t, cf_candidate_count(trunks)),
                             INFINITY};
    return !pool->failed;
}

static double score_design(const cf_sizer *sizer)
{
    double score = cf_usage_cost(&sizer->traffic);
    for (size_t link = 0; link < sizer->trunks->links; link++)
        score += sizer->cost[link] * sizer->traffic.circuits[link];
    for (size_t stream = 0; stream < sizer->trunks->streams; stream++)
        score += CF_BREACH_CHARGE * sizer->weight[stream] * cf_max(sizer->breach[stream], 0);
    return score;
}

void cf_keep_design(cf_kept_design *kept, const cf_sizer *sizer)
{
    const cf_trunks *trunks = sizer->trunks;
    memcpy(kept->circuits, sizer->traffic.circuits, trunks->links * sizeof(double));
    memcpy(kept->reserve, sizer->traffic.reserve, trunks->links * sizeof(double));
    memcpy(kept->state, sizer->traffic.state, cf_state_size(trunks) * sizeof(cf_load));
    memcpy(kept->first_route, trunks->first_route, (trunks->demands + 1) * sizeof(uint32_t));
    memcpy(kept->candidate, trunks->candidate, cf_candidate_count(trunks) * sizeof(uint32_t));
    kept->score = score_design(sizer);
}

void cf_keep_if_better(cf_kept_design *kept, const cf_sizer *sizer)
{
    if (!(kept->score < INFINITY) || score_design(sizer) < kept->score)
        cf_keep_design(kept, sizer);
}

bool cf_restore_design(const cf_kept_design *kept, cf_sizer *sizer)
{
    cf_trunks *trunks = sizer->trunks;
    const size_t starts = (trunks->demands + 1) * sizeof(uint32_t),
                 routes = kept->first_route[trunks->demands] * sizeof(uint32_t);
    memcpy(sizer->traffic.circuits, kept->circuits, trunks->links * sizeof(double));
    memcpy(sizer->traffic.reserve, kept->reserve, trunks->links * sizeof(double));
    memcpy(sizer->traffic.state, kept->state, cf_state_size(trunks) * sizeof(cf_load));
    if (memcmp(trunks->first_route, kept->first_route, starts) != 0 ||
        memcmp(trunks->candidate, kept->candidate, routes) != 0) {
        memcpy(trunks->first_route, kept->first_route, starts);
        memcpy(trunks->candidate, kept->candidate, routes);
        if (!cf_update_diagrams(trunks))
            return false;
    }
    cf_measure_merit(sizer);
    return true;
}
