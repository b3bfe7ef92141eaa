/* A plugin of release 2, which uses what CF_COST_VERSION 2 added: each trait, share() and
 * has_jumps. Each cost and each list is an object of its own, so that AddressSanitizer sees a read
 * past its end. */
#include <math.h>

#include <chainflow/cost.h>

/* fare: a price for each unit of flow. Each link is a piece of work for the run's threads. */
typedef struct fare_job {
    const cf_cost_setup *setup;
    const uint32_t *links;
    double *marginal;
} fare_job;

static void price_link(void *context, size_t index, size_t worker)
{
    const fare_job *job = context;
    job->marginal[index] =
        worker < (size_t)job->setup->threads ? job->setup->parameters[0][job->links[index]] : NAN;
}

static int evaluate_fare(void *state, size_t count, const uint32_t *links, const double *flow,
                         double *value, double *marginal, double *slope)
{
    const cf_cost_setup *setup = state;
    fare_job job = {setup, links, marginal};
    for (size_t i = 0; i < count; i++)
        marginal[i] = NAN;
    setup->share(setup->team, count, price_link, &job);
    for (size_t i = 0; i < count; i++) {
        slope[i] = 0;
        if (value != NULL)
            value[i] = marginal[i] * flow[i];
    }
    return 0;
}

static const cf_parameter FARE_PARAMETERS[] = {{"links", "fare", NAN, CF_RANGE_FINITE, NULL},
                                               {.name = NULL}};
static const cf_cost FARE = {.version = CF_COST_VERSION,
                             .convex = 1,
                             .name = "fare",
                             .parameters = FARE_PARAMETERS,
                             .evaluate_links = evaluate_fare,
                             .traits = CF_TRAIT_LINEAR};

/* gate: a time of `time` plus the volume, which is flow and preload, and WAIT more above
 * `capacity`. */
enum { TIME, CAPACITY, PRELOAD, TOLL, LENGTH, TOLL_FACTOR, DISTANCE_FACTOR, SYSTEM };
enum { WAIT = 2 };

static cf_code create_gate(cf_cost_setup *setup, void **state)
{
    if (*setup->parameters[SYSTEM] != 0) {
        setup->complaint = "gates have no system optimum";
        return CF_ERROR_INPUT;
    }
    setup->has_jumps = 1;
    *state = setup;
    return CF_OK;
}

static double gate_time(const double *const *given, size_t link, double flow)
{
    const double volume = flow + given[PRELOAD][link];
    return given[TIME][link] + volume + (volume > given[CAPACITY][link] ? WAIT : 0);
}

static int evaluate_gate(void *state, size_t count, const uint32_t *links, const double *flow,
                         double *value, double *marginal, double *slope)
{
    const double *const *given = ((const cf_cost_setup *)state)->parameters;
    for (size_t i = 0; i < count; i++) {
        const size_t link = links[i];
        const double y = flow[i], preload = given[PRELOAD][link];
        const double charge =
            *given[TOLL_FACTOR] * given[TOLL][link] + *given[DISTANCE_FACTOR] * given[LENGTH][link];
        const double waiting = fmin(y, fmax(y + preload - given[CAPACITY][link], 0));
        marginal[i] = gate_time(given, link, y) + charge;
        slope[i] = 1;
        if (value != NULL)
            value[i] = (given[TIME][link] + charge + preload + y / 2) * y + WAIT * waiting;
    }
    return 0;
}

static int report_gate(void *state, size_t output, const double *flow, double *values)
{
    const cf_cost_setup *setup = state;
    const double *const *given = setup->parameters;
    for (size_t link = 0; link < setup->links; link++)
        values[link] = output == 0   ? gate_time(given, link, flow[link])
                       : output == 1 ? flow[link]
                                     : (flow[link] + given[PRELOAD][link]) / given[CAPACITY][link];
    return 0;
}

static const char *const GATE_OUTPUTS[] = {"time", "marginal_toll", "load", NULL};
static const cf_parameter GATE_PARAMETERS[] = {
    {"links", "time", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"links", "capacity", NAN, CF_RANGE_POSITIVE, NULL},
    {"links", "preload", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"links", "toll", 0, CF_RANGE_FINITE, NULL},
    {"links", "length", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "toll_factor", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "distance_factor", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "objective", 0, CF_RANGE_WHOLE, "user|system"},
    {.name = NULL}};
static const cf_cost GATE = {.version = CF_COST_VERSION,
                             .convex = 1,
                             .name = "gate",
                             .parameters = GATE_PARAMETERS,
                             .create = create_gate,
                             .evaluate_links = evaluate_gate,
                             .outputs = GATE_OUTPUTS,
                             .report = report_gate,
                             .traits = CF_TRAIT_DELAY};

/* trunks: two circuits for each erlang, at the link's `cost`. */
static int evaluate_trunks(void *state, size_t count, const uint32_t *links, const double *flow,
                           double *value, double *marginal, double *slope)
{
    const cf_cost_setup *setup = state;
    for (size_t i = 0; i < count; i++) {
        marginal[i] = 2 * setup->parameters[0][links[i]];
        slope[i] = 0;
        if (value != NULL)
            value[i] = marginal[i] * flow[i];
    }
    return 0;
}

static int report_trunks(void *state, size_t output, const double *flow, double *values)
{
    (void)output;
    for (size_t link = 0; link < ((const cf_cost_setup *)state)->links; link++)
        values[link] = 2 * flow[link];
    return 0;
}

static const char *const TRUNKS_OUTPUTS[] = {"circuits", NULL};
static const cf_parameter TRUNKS_PARAMETERS[] = {
    {"links", "cost", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"demands", "loss", 0.01, CF_RANGE_FRACTION, NULL},
    {.name = NULL}};
static const cf_cost TRUNKS = {.version = CF_COST_VERSION,
                               .convex = 1,
                               .name = "trunks",
                               .parameters = TRUNKS_PARAMETERS,
                               .evaluate_links = evaluate_trunks,
                               .outputs = TRUNKS_OUTPUTS,
                               .report = report_trunks,
                               .traits = CF_TRAIT_TELEPHONE};

const cf_cost *const cf_plugin_costs[] = {&FARE, &GATE, &TRUNKS, NULL};
