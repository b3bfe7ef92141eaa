/* A round of the search: a fixed number of chains cool side by side, and the best of them and
 * of the design that they began with is kept. */
#include <string.h>

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "design/chain.h"
#include "design/sizing.h"

enum { CHAINS = 2 };

/* Temperatures are in costs of an average module. */
#define HOTTEST 0.2
#define COLDEST 0.01

/* The ramps of the charge start to steepen at this heat, and end this steep. */
#define ONSET 0.6
#define STEEPEST 10.0

typedef struct cooling {
    cf_chain chains[CHAINS];
    cf_round round;
    double module_cost;
    size_t first_sweep, last_sweep; /* of the present stretch */
} cooling;

static void cool(void *context, size_t index, size_t worker)
{
    cooling *at = context;
    cf_chain chain = at->chains[index];
    (void)worker;
    for (size_t sweep = at->first_sweep; sweep < at->last_sweep; sweep++) {
        const double done = (double)(sweep + 1) / (double)at->round.sweeps;
        const double heat =
            at->round.first_heat + done * (at->round.last_heat - at->round.first_heat);
        chain.temperature = at->module_cost * COLDEST * pow(HOTTEST / COLDEST, heat);
        chain.steepness = pow(STEEPEST, pow(cf_max(1 - heat / ONSET, 0), 2));
        cf_chain_sweep(&chain);
    }
    at->chains[index] = chain;
}

static bool keep_best(cooling *at, cf_traffic *traffic, const double *allowed)
{
    const cf_trunks *trunks = traffic->trunks;
    size_t least_failing;
    for (size_t link = 0; link < trunks->links; link++)
        traffic->circuits[link] = cf_round_up(trunks, link, traffic->circuits[link]);
    if (!cf_add_circuits(traffic, allowed, CF_WHERE_CHEAPEST, &least_failing))
        return false;
    double least_cost = cf_cost_of_circuits(trunks, traffic->circuits);
    for (cf_chain *chain = at->chains; chain < at->chains + CHAINS; chain++) {
        size_t failing;
        cf_chain_round(chain);

        if (!cf_add_circuits(&chain->traffic, allowed, CF_WHERE_CHEAPEST, &failing))
            return false;
        const double cost = cf_cost_of_circuits(trunks, chain->traffic.circuits);
        if (failing > least_failing || (failing == least_failing && cost >= least_cost))
            continue;
        least_failing = failing;
        least_cost = cost;
        memcpy(traffic->circuits, chain->traffic.circuits, trunks->links * sizeof(double));
    }
    cf_traffic_reset(traffic);
    cf_traffic_settle(traffic, 1e-4);
    return true;
}

bool cf_anneal(cf_traffic *traffic, const double *allowed, cf_round round, cf_run *run)
{
    const cf_trunks *trunks = traffic->trunks;
    cf_pool pool = {.log = &trunks->model->log};
    cooling at = {.round = round, .module_cost = cf_average_module_cost(trunks)};
    /* Chains aim a little lower, so that rounding their needs seldom calls for a repair. */
    double *aim = cf_pool_copy(&pool, allowed, trunks->demands, sizeof(double));
    bool ok = aim != NULL;
    for (size_t k = 0; ok && k < trunks->demands; k++)
        aim[k] *= 0.985;
    for (size_t i = 0; ok && i < CHAINS; i++) {
        ok = cf_chain_create(&at.chains[i], traffic, aim, &pool);
        if (ok)
            cf_random_seed(&at.chains[i].random, round.seed, i);
        at.chains[i].fine =
            0.01 * cf_cost_of_circuits(trunks, traffic->circuits) + 100 * at.module_cost;
    }
    const size_t stretch = 1 + 200000 / (trunks->first_slot[trunks->demands] + 1);
    for (; ok && at.first_sweep < round.sweeps && (at.first_sweep == 0 || cf_run_poll(run));
         at.first_sweep = at.last_sweep) {
        at.last_sweep =
            at.first_sweep + stretch < round.sweeps ? at.first_sweep + stretch : round.sweeps;
        cf_parallel_for(run->team, CHAINS, cool, &at);
    }
    ok = ok && keep_best(&at, traffic, allowed);
    cf_pool_clear(&pool);
    return ok;
}
