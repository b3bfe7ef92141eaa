/* The costs of data networks, whose links have only a capacity. Under the first three a link costs
 * nothing, and the capacities bound the flows. What is sought is then the level of those bounds
 * (core/coupling.h), or the value of what is carried (problem/bypasses.h). The fourth is Fortz and
 * Thorup's (2000). */
#include <math.h>
#include <stdlib.h>

#include "cost/built_in.h"

/* From each load on, the marginal cost is that slope. */
static const struct {
    double load, slope;
} STEPS[] = {{0, 1}, {1.0 / 3, 3}, {2.0 / 3, 10}, {0.9, 70}, {1, 500}, {1.1, 5000}};

enum { CORNERS = sizeof STEPS / sizeof *STEPS - 1 };

typedef struct network {
    const cf_cost_setup *setup;
    double slope;
    cf_corner corners[];
} network;

static cf_code create_free(cf_cost_setup *setup, void **state)
{
    network *self = *state = calloc(1, sizeof *self);
    if (self == NULL)
        return CF_ERROR_MEMORY;
    self->setup = setup;
    return CF_OK;
}

static cf_code create_piecewise(cf_cost_setup *setup, void **state)
{
    network *self = *state = calloc(1, sizeof *self + setup->links * CORNERS * sizeof(cf_corner));
    if (self == NULL)
        return CF_ERROR_MEMORY;
    self->setup = setup;
    self->slope = STEPS[0].slope;
    setup->corners = self->corners;
    for (uint32_t link = 0; link < setup->links; link++) {
        const double capacity = setup->parameters[CF_LINK_CAPACITY][link];
        for (size_t c = 1; capacity > 0 && capacity < INFINITY && c <= CORNERS; c++)
            self->corners[setup->corner_count++] =
                (cf_corner){link, STEPS[c].load * capacity, STEPS[c].slope - STEPS[c - 1].slope};
    }
    return CF_OK;
}

/* A link without capacity is closed. */
static int evaluate(void *state, size_t count, const uint32_t *links, const double *flow,
                    double *value, double *marginal, double *slope)
{
    const network *self = state;
    const double *capacity = self->setup->parameters[CF_LINK_CAPACITY];
    for (size_t i = 0; i < count; i++) {
        marginal[i] = capacity[links[i]] > 0 ? self->slope : INFINITY;
        slope[i] = 0;
        if (value != NULL)
            value[i] = flow[i] != 0 ? marginal[i] * flow[i] : 0;
    }
    return 0;
}

static int report(void *state, size_t output, const double *flow, double *values)
{
    const cf_cost_setup *setup = ((const network *)state)->setup;
    (void)output;
    for (size_t link = 0; link < setup->links; link++)
        values[link] = flow[link] > 0 ? flow[link] / setup->parameters[CF_LINK_CAPACITY][link] : 0;
    return 0;
}

static const cf_parameter OF_LINKS[] = {{"links", "capacity", NAN, CF_RANGE_ZERO_TO_INF, NULL},
                                        {0}};

static const cf_parameter WITH_WEIGHTS[] = {{"links", "capacity", NAN, CF_RANGE_ZERO_TO_INF, NULL},
                                            {"demands", "weight", 1, CF_RANGE_NON_NEGATIVE, NULL},
                                            {0}};

static const char *const OUTPUTS[] = {"load", NULL};

#define COST(its_name, its_parameters, its_create)                                                 \
    {                                                                                              \
        .version = CF_COST_VERSION, .convex = 1, .name = (its_name),                               \
        .parameters = (its_parameters), .create = (its_create), .destroy = free,                   \
        .evaluate_links = evaluate, .outputs = OUTPUTS, .report = report,                          \
        .traits = CF_TRAIT_LINEAR                                                                  \
    }

const cf_cost cf_cost_utilisation = COST("utilisation", OF_LINKS, create_free);
const cf_cost cf_cost_throughput = COST("throughput", WITH_WEIGHTS, create_free);
const cf_cost cf_cost_fair = COST("fair", WITH_WEIGHTS, create_free);
const cf_cost cf_cost_fortz_thorup = COST("fortz_thorup", OF_LINKS, create_piecewise);
