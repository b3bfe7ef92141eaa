/* A worked plugin with costs of each kind.
 *
 *     cc -shared -fPIC $(pkg-config --cflags chainflow) plugin.c -o plugin.so -lm
 *     chainflow check schedule.cfm --plugin plugin.so --derivatives
 *     chainflow solve schedule.cfm --plugin plugin.so
 */
#include <math.h>

#include <chainflow/cost.h>

/* ---- A cost for each link: Davidson's travel time, time (1 + j flow / (capacity - flow)) ---- */

enum { TIME, CAPACITY, J };

static const cf_parameter DAVIDSON_PARAMETERS[] = {
    [TIME] = {"links", "time", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    [CAPACITY] = {"links", "capacity", NAN, CF_RANGE_POSITIVE, NULL},
    [J] = {"links", "j", 0.25, CF_RANGE_POSITIVE, NULL},
    {0},
};

static cf_code create_davidson(cf_cost_setup *setup, void **state)
{
    setup->ceilings = setup->parameters[CAPACITY];
    *state = setup;
    return CF_OK;
}

/* The marginal cost is the travel time, so the optimum is the user equilibrium. */
static int evaluate_davidson(void *state, size_t count, const uint32_t *links, const double *flow,
                             double *value, double *marginal, double *slope)
{
    const double *const *parameters = ((const cf_cost_setup *)state)->parameters;
    for (size_t i = 0; i < count; i++) {
        const double time = parameters[TIME][links[i]], capacity = parameters[CAPACITY][links[i]],
                     j = parameters[J][links[i]], spare = capacity - flow[i];
        marginal[i] = spare > 0 ? time * (1 + j * flow[i] / spare) : INFINITY;
        slope[i] = time * j * capacity / (spare * spare);
        if (value != NULL)
            value[i] = spare > 0
                           ? time * ((1 - j) * flow[i] - j * capacity * log1p(-flow[i] / capacity))
                           : INFINITY;
    }
    return 0;
}

static const cf_cost DAVIDSON = {
    .version = CF_COST_VERSION,
    .convex = 1,
    .name = "davidson",
    .parameters = DAVIDSON_PARAMETERS,
    .create = create_davidson,
    .evaluate_links = evaluate_davidson,
};

/* ---- A cost of the whole vector: each variable's own cost, and one for the change from it to the
 * variable `lag` rows later, which couples the blocks ---- */

enum { LINEAR, QUADRATIC, CHANGE_COST, LAG };

static const cf_parameter RAMPING_PARAMETERS[] = {
    [LINEAR] = {"links", "linear", 0, CF_RANGE_FINITE, NULL},
    [QUADRATIC] = {"links", "quadratic", 0, CF_RANGE_NON_NEGATIVE, NULL},
    [CHANGE_COST] = {"model", "change_cost", 1, CF_RANGE_NON_NEGATIVE, NULL},
    [LAG] = {"model", "lag", 1, CF_RANGE_WHOLE, NULL},
    {0},
};

static cf_code create_ramping(cf_cost_setup *setup, void **state)
{
    *state = setup;
    setup->complaint = "it is for programmes without a network";
    return setup->demands == 0 ? CF_OK : CF_ERROR_INPUT;
}

static int evaluate_ramping(void *state, const double *x, double *value, double *gradient)
{
    const cf_cost_setup *setup = state;
    const double *linear = setup->parameters[LINEAR], *quadratic = setup->parameters[QUADRATIC],
                 weight = *setup->parameters[CHANGE_COST];
    const size_t lag = (size_t)*setup->parameters[LAG];
    double sum = 0;
    for (size_t j = 0; j < setup->variables; j++) {
        sum += (linear[j] + quadratic[j] * x[j] / 2) * x[j];
        gradient[j] = linear[j] + quadratic[j] * x[j];
        if (j < lag)
            continue;
        const double change = x[j] - x[j - lag], size = sqrt(1 + change * change);
        sum += weight * (size - 1);
        gradient[j] += weight * change / size;
        gradient[j - lag] -= weight * change / size;
    }
    *value = sum;
    return 0;
}

static const cf_cost RAMPING = {
    .version = CF_COST_VERSION,
    .convex = 1,
    .name = "ramping",
    .parameters = RAMPING_PARAMETERS,
    .create = create_ramping,
    .evaluate = evaluate_ramping,
};

/* ---- An objective to maximise, for budget.cfm: reach log(1 + x) for each variable ---- */

static const cf_parameter RETURNS_PARAMETERS[] = {
    {"links", "reach", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {0},
};

static cf_code create_returns(cf_cost_setup *setup, void **state)
{
#if CF_COST_VERSION >= 3
    setup->concave = 1;
#endif
    *state = setup;
    return CF_OK;
}

static int evaluate_returns(void *state, size_t count, const uint32_t *variables, const double *x,
                            double *value, double *marginal, double *slope)
{
    const double *reach = ((const cf_cost_setup *)state)->parameters[0];
    for (size_t i = 0; i < count; i++) {
        marginal[i] = reach[variables[i]] / (1 + x[i]);
        slope[i] = -marginal[i] / (1 + x[i]);
        if (value != NULL)
            value[i] = reach[variables[i]] * log1p(x[i]);
    }
    return 0;
}

static const cf_cost RETURNS = {
    .version = CF_COST_VERSION,
    .name = "returns",
    .parameters = RETURNS_PARAMETERS,
    .create = create_returns,
    .evaluate_links = evaluate_returns,
};

const cf_cost *const cf_plugin_costs[] = {&DAVIDSON, &RAMPING, &RETURNS, NULL};
