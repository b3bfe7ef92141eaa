/* The linear and quadratic costs: linear y + quadratic y^2 / 2 at flow y. */
#include <math.h>

#include "cost/built_in.h"

static int evaluate_linear(void *state, size_t count, const uint32_t *links, const double *flow,
                           double *value, double *marginal, double *slope)
{
    const double *linear = ((const cf_cost_setup *)state)->parameters[CF_LINEAR];
    for (size_t i = 0; i < count; i++) {
        marginal[i] = linear[links[i]];
        slope[i] = 0;
        if (value != NULL)
            value[i] = marginal[i] * flow[i];
    }
    return 0;
}

static cf_code create_quadratic(cf_cost_setup *setup, void **state)
{
    setup->concave = 1;
    for (size_t link = 0; link < setup->links; link++) {
        setup->convex &= setup->parameters[CF_QUADRATIC][link] >= 0;
        setup->concave &= setup->parameters[CF_QUADRATIC][link] <= 0;
    }
    *state = setup;
    return CF_OK;
}

static int evaluate_quadratic(void *state, size_t count, const uint32_t *links, const double *flow,
                              double *value, double *marginal, double *slope)
{
    const double *const *parameters = ((const cf_cost_setup *)state)->parameters;
    for (size_t i = 0; i < count; i++) {
        const double linear = parameters[CF_LINEAR][links[i]];
        slope[i] = parameters[CF_QUADRATIC][links[i]];
        marginal[i] = linear + slope[i] * flow[i];
        if (value != NULL)
            value[i] = (linear + 0.5 * slope[i] * flow[i]) * flow[i];
    }
    return 0;
}

const cf_cost cf_cost_linear = {
    .version = CF_COST_VERSION,
    .convex = 1,
    .name = "linear",
    .parameters = (const cf_parameter[]){{"links", "linear", NAN, CF_RANGE_FINITE, NULL}, {0}},
    .evaluate_links = evaluate_linear,
    .traits = CF_TRAIT_LINEAR,
};

const cf_cost cf_cost_quadratic = {
    .version = CF_COST_VERSION,
    .convex = 1,
    .name = "quadratic",
    .parameters = (const cf_parameter[]){{"links", "linear", 0, CF_RANGE_FINITE, NULL},
                                         {"links", "quadratic", NAN, CF_RANGE_FINITE, NULL},
                                         {0}},
    .create = create_quadratic,
    .evaluate_links = evaluate_quadratic,
};
