/* The yardstick for `chainflow simulate`: the plain method, on one thread. One random number picks
 * the next arrival or departure, and lost calls are counted.
 * Usage: plain_simulation MODEL CIRCUITS.csv HOLDING_TIMES */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "loss/trunks.h"
#include "read/saved.h"

/* The demand of an arrival is looked up from a guide table, so that it takes constant time. */
enum { GUIDES_PER_DEMAND = 4 };

typedef struct exchange {
    cf_trunks trunks;
    double *idle, *cumulative;
    uint32_t *guide, *calls;
    size_t call_count;
} exchange;

static void occupy(exchange *at, size_t route, double change)
{
    const cf_network *network = at->trunks.network;
    for (size_t i = network->first_link[route]; i < network->first_link[route + 1]; i++)
        at->idle[network->route_links[i]] -= change;
}

static bool connect_call(exchange *at, size_t demand)
{
    const cf_network *network = at->trunks.network;
    for (uint32_t route = at->trunks.first_route[demand];
         route < at->trunks.first_route[demand + 1]; route++) {
        size_t i = network->first_link[route];
        while (i < network->first_link[route + 1] && at->idle[network->route_links[i]] > 0)
            i++;
        if (i < network->first_link[route + 1])
            continue;
        occupy(at, route, 1);
        at->calls[at->call_count++] = route;
        return true;
    }
    return false;
}

static void run(exchange *at, const gsl_rng *random, double holding_times)
{
    const double traffic = at->trunks.total_traffic,
                 per_erlang = (double)(GUIDES_PER_DEMAND * at->trunks.demands) / traffic;
    size_t events = 0, lost = 0;
    const size_t wanted = (size_t)(traffic * holding_times);
    for (size_t arrivals = 0; arrivals < wanted; events++) {
        const double draw = gsl_rng_uniform(random) * (traffic + (double)at->call_count);
        if (draw >= traffic) {
            const size_t call = (size_t)(draw - traffic);
            occupy(at, at->calls[call], -1);
            at->calls[call] = at->calls[--at->call_count];
            continue;
        }
        size_t demand = at->guide[(size_t)(draw * per_erlang)];
        while (at->cumulative[demand] < draw)
            demand++;
        lost += !connect_call(at, demand);
        arrivals++;
    }
    printf("{\n\"events\": %zu,\n\"mean_loss\": %g\n}\n", events, (double)lost / (double)wanted);
}

static bool prepare_and_run(cf_problem *problem, cf_result *result, char *const *argv)
{
    cf_pool *pool = &problem->pool;
    exchange at = {0};
    gsl_rng random;
    if (!cf_trunks_create(&at.trunks, problem))
        return false;
    const size_t guides = GUIDES_PER_DEMAND * at.trunks.demands;
    double *reserves = CF_NEW(pool, double, at.trunks.links); /* read, but not simulated */
    at.idle = reserves == NULL ? NULL : cf_read_circuits(result, pool, argv[2], reserves);
    at.cumulative = CF_NEW(pool, double, at.trunks.demands);
    at.guide = CF_NEW(pool, uint32_t, guides + 1);
    at.calls = CF_NEW(pool, uint32_t, (size_t)(2 * at.trunks.total_traffic) + 1000);
    if (at.idle == NULL || !cf_random_create(&random, pool) || pool->failed)
        return false;
    for (size_t k = 0, g = 0; k < at.trunks.demands; k++) {
        at.cumulative[k] = (k > 0 ? at.cumulative[k - 1] : 0) + at.trunks.traffic[k];
        while (g <= guides &&
               (double)g * at.trunks.total_traffic <= at.cumulative[k] * (double)guides)
            at.guide[g++] = (uint32_t)k;
    }
    cf_random_seed(&random, 1, 0);
    run(&at, &random, strtod(argv[3], NULL));
    return true;
}

static bool simulate(cf_result *result, const void *argv)
{
    cf_problem problem = {0};
    const bool ok = cf_result_view_model(result) && cf_problem_lower(&problem, &result->view) &&
                    prepare_and_run(&problem, result, argv);
    cf_problem_close(&problem);
    return ok;
}

int main(int argc, char **argv)
{
    cf_model *model = cf_model_create();
    cf_result *result = NULL;
    const bool ok = argc == 4 && cf_model_read(model, argv[1]) == CF_OK &&
                    cf_result_produce(model, &result, simulate, argv) == CF_OK;
    if (!ok)
        fprintf(stderr, "usage: plain_simulation MODEL CIRCUITS.csv HOLDING_TIMES\n%s\n",
                cf_model_error(model));
    cf_result_free(result);
    cf_model_free(model);
    return ok ? 0 : 1;
}
