/* The cost of the circuits that carry given chain flows when calls overflow from each route to the
 * next. doc/telephone-methods.md derives it. An evaluation makes three passes: demands offer
 * traffic to routes, links are sized, and the derivatives flow back to the chain flows. */
#include <stdlib.h>

#include "base/arithmetic.h"
#include "base/group.h"
#include "base/parallel.h"
#include "cost/built_in.h"
#include "teletraffic/tracking.h"

enum { COST, LOSS, DIMENSIONING };
typedef enum dimensioning { ERT, BERRY, HAYWARD } dimensioning;
enum { OUT_MARGINAL_COST, OUT_CIRCUITS, OUT_OFFERED, OUT_PEAKEDNESS };

/* Rows handled together, so that the vector loops' operands stay in the nearest cache. */
enum { STRIP = 256 };
_Static_assert((int)CF_BATCH <= STRIP, "a strip must hold a batch");

/* What a route offers to each of its links, or the cost's derivatives in a link's sums. */
typedef struct moments {
    double mean, variance, overflow;
} moments;

typedef struct overflow_cost {
    cf_pool pool;
    const cf_cost_setup *setup;
    dimensioning rule;
    size_t grain;
    const double *x;
    double *gradient;
    /* by route */
    double *traffic, *share; /* the demand's erlangs; 1 / the number of links */
    double *reaching, *peakedness, *peakedness_slope; /* of the traffic that is offered to it */
    moments *offer;
    cf_root_track *route_track;
    uint32_t *direct_before; /* the link of the route before, if that is direct; or CF_NONE */
    /* by link */
    cf_groups users; /* the routes over it */
    moments *price;
    double *circuits;
    /* by link that is not direct */
    size_t shared_count;
    uint32_t *shared; /* the link */
    cf_equivalent *fit;
    cf_root_track *link_track;
} overflow_cost;

CF_VECTORISED static void explicit_peakedness(size_t count, const double *restrict reaching,
                                              const double *restrict traffic,
                                              double *restrict peakedness, double *restrict slope)
{
    for (size_t j = 0; j < count; j++) {
        const cf_peakedness z = cf_rapp_peakedness(reaching[j], traffic[j]);
        peakedness[j] = z.value;
        slope[j] = z.by_overflow;
    }
}

/* Routes that are offered an overflow, waiting for their roots. */
typedef struct later_routes {
    size_t count;
    size_t route[CF_BATCH];
    cf_root_track *track[CF_BATCH];
    cf_erlang_root root[CF_BATCH];
} later_routes;

/* A root that gives a second route's peakedness also sizes a direct link before it. Returns the
 * cost of such links. */
static double settle_routes(overflow_cost *cost, later_routes *batch)
{
    const double *unit_cost = cost->setup->parameters[COST];
    double total = 0;
    cf_track_roots(batch->count, batch->track, batch->root);
    for (size_t i = 0; i < batch->count; i++) {
        const cf_erlang_root *root = &batch->root[i];
        const cf_peakedness z = cf_overflow_peakedness(root);
        const size_t j = batch->route[i];
        const uint32_t link = cost->direct_before[j];
        cost->peakedness[j] = z.value;
        cost->peakedness_slope[j] = z.by_overflow;
        if (link == CF_NONE)
            continue;
        cost->circuits[link] = root->circuits;
        cost->price[link].overflow = unit_cost[link] * root->by_overflow;
        total += unit_cost[link] * root->circuits;
    }
    batch->count = 0;
    return total;
}

static double exact_peakedness(overflow_cost *cost, size_t begin, size_t end)
{
    const uint32_t *first = cost->setup->first_route;
    later_routes batch;
    double total = 0;
    batch.count = 0;
    for (size_t k = begin; k < end; k++)
        for (size_t j = first[k] + 1; j < first[k + 1] && cost->traffic[j] > 0; j++) {
            batch.route[batch.count] = j;
            batch.track[batch.count] = &cost->route_track[j];
            batch.root[batch.count].traffic = cost->traffic[j];
            batch.root[batch.count].overflow = cost->reaching[j];
            if (++batch.count == CF_BATCH)
                total += settle_routes(cost, &batch);
        }
    return total + settle_routes(cost, &batch);
}

static void offer_strip(overflow_cost *cost, size_t begin, size_t end, double *direct_cost)
{
    const uint32_t *first = cost->setup->first_route;
    const size_t low = first[begin], high = first[end];
    for (size_t k = begin; k < end; k++) {
        double carried = 0;
        for (size_t j = first[k]; j < first[k + 1]; j++) {
            cost->reaching[j] = cost->traffic[j] - carried;
            carried += cost->x[j];
        }
    }
    if (cost->rule == BERRY)
        explicit_peakedness(high - low, cost->reaching + low, cost->traffic + low,
                            cost->peakedness + low, cost->peakedness_slope + low);
    else
        *direct_cost += exact_peakedness(cost, begin, end);
    for (size_t j = low; j < high; j++) {
        const double lost = (cost->reaching[j] - cost->x[j]) * cost->share[j],
                     offered = cost->x[j] + lost;
        cost->offer[j] = (moments){offered, offered * cost->peakedness[j], lost};
    }
}

static void offer_traffic(void *context, size_t begin, size_t end, double *sums)
{
    for (; begin < end; begin += STRIP)
        offer_strip(context, begin, begin + STRIP < end ? begin + STRIP : end, &sums[0]);
}

static inline moments sum_of(const moments *items, const uint32_t *index, const uint32_t *index_end)
{
    moments sum = {0, 0, 0};
    for (; index < index_end; index++) {
        sum.mean += items[*index].mean;
        sum.variance += items[*index].variance;
        sum.overflow += items[*index].overflow;
    }
    return sum;
}

static inline moments offered_to(const overflow_cost *cost, size_t link)
{
    return sum_of(cost->offer, cost->users.items + cost->users.first[link],
                  cost->users.items + cost->users.first[link + 1]);
}

/* A strip of links: what each is offered, and then its size with that size's derivatives. */
typedef struct strip {
    double mean[STRIP], variance[STRIP], overflow[STRIP];
    double circuits[STRIP], by_mean[STRIP], by_variance[STRIP], by_overflow[STRIP];
} strip;

CF_INLINE void store_sizing(strip *links, size_t i, double inverse_mean, double peakedness,
                            cf_sizing size)
{
    links->circuits[i] = size.circuits;
    links->by_variance[i] = size.by_peakedness * inverse_mean;
    links->by_mean[i] = size.by_mean - size.by_peakedness * inverse_mean * peakedness;
    links->by_overflow[i] = size.by_overflow;
}

CF_VECTORISED static void size_explicitly(strip *links, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double inverse = 1 / links->mean[i], peakedness = links->variance[i] * inverse;
        store_sizing(links, i, inverse, peakedness,
                     cf_size_explicitly(links->mean[i], peakedness, links->overflow[i]));
    }
}

static void size_exactly(overflow_cost *cost, strip *links, size_t begin, size_t count)
{
    size_t row[CF_BATCH], loaded = 0;
    double mean[CF_BATCH], peakedness[CF_BATCH];
    cf_equivalent *fit[CF_BATCH];
    cf_root_track *track[CF_BATCH];
    cf_erlang_root root[CF_BATCH];
    const bool fitted = cost->rule == ERT;
    for (size_t i = 0; i < count; i++) {
        if (!(links->mean[i] > 0))
            continue;
        mean[loaded] = links->mean[i];
        peakedness[loaded] = cf_max(links->variance[i] / links->mean[i], 1);
        fit[loaded] = fitted ? &cost->fit[begin + i] : NULL;
        track[loaded] = &cost->link_track[begin + i];
        row[loaded++] = i;
    }
    if (loaded == 0)
        return;
    if (fitted)
        cf_track_fits(loaded, fit, mean, peakedness);
    for (size_t k = 0; k < loaded; k++) {
        root[k].traffic = fitted ? fit[k]->traffic : mean[k] / peakedness[k];
        root[k].overflow = links->overflow[row[k]] / (fitted ? 1 : peakedness[k]);
    }
    cf_track_roots(loaded, track, root);
    for (size_t k = 0; k < loaded; k++)
        store_sizing(links, row[k], 1 / mean[k], peakedness[k],
                     fitted ? cf_ert_sizing(fit[k], &root[k])
                            : cf_hayward_sizing(&root[k], peakedness[k]));
}

static void size_links(void *context, size_t begin, size_t end, double *sums)
{
    overflow_cost *cost = context;
    const double *unit_cost = cost->setup->parameters[COST];
    strip links = {0};
    const size_t most = cost->rule == BERRY ? STRIP : CF_BATCH;
    for (; begin < end; begin += most) {
        const size_t count = end - begin < most ? end - begin : most;
        for (size_t i = 0; i < count; i++) {
            const moments sum = offered_to(cost, cost->shared[begin + i]);
            links.mean[i] = sum.mean;
            links.variance[i] = sum.variance;
            /* Rounding must not take away the last of a very small loss. */
            links.overflow[i] = cf_max(sum.overflow, 1e-16 * sum.mean);
        }
        if (cost->rule == BERRY)
            size_explicitly(&links, count);
        else
            size_exactly(cost, &links, begin, count);
        double total = 0;
        for (size_t i = 0; i < count; i++) {
            if (!(links.mean[i] > 0))
                continue;
            const uint32_t link = cost->shared[begin + i];
            const double c = unit_cost[link];
            cost->circuits[link] = links.circuits[i];
            cost->price[link] =
                (moments){c * links.by_mean[i], c * links.by_variance[i], c * links.by_overflow[i]};
            total += c * links.circuits[i];
        }
        sums[0] += total;
    }
}

static inline moments price_of_route(const overflow_cost *cost, size_t route)
{
    const size_t *span = cost->setup->first_link + route;
    return sum_of(cost->price, cost->setup->route_links + span[0],
                  cost->setup->route_links + span[1]);
}

/* The derivative by the traffic that reaches a route, when the route carries no more. */
static inline double by_reaching(const overflow_cost *cost, size_t route, moments price,
                                 double peakedness_slope)
{
    return (price.mean + price.variance * cost->peakedness[route] + price.overflow) *
               cost->share[route] +
           price.variance * cost->offer[route].mean * peakedness_slope;
}

static void pass_back(void *context, size_t begin, size_t end, double *sums)
{
    const overflow_cost *cost = context;
    const cf_cost_setup *setup = cost->setup;
    (void)sums;
    for (size_t k = begin; k < end; k++) {
        double by_later_routes = 0;
        for (size_t j = setup->first_route[k + 1]; j-- > setup->first_route[k];) {
            const moments price = price_of_route(cost, j);
            cost->gradient[j] = price.mean + price.variance * cost->peakedness[j] -
                                by_reaching(cost, j, price, 0) - by_later_routes;
            by_later_routes += by_reaching(cost, j, price, cost->peakedness_slope[j]);
        }
    }
}

/* The derivative by the demand's traffic, at the same overflow to a route, of that overflow's
 * peakedness. It adds that of the cost of a direct link before the route to *cost_by_traffic. */
static double peakedness_by_traffic(const overflow_cost *cost, size_t route, bool is_first,
                                    double *cost_by_traffic)
{
    const double traffic = cost->traffic[route], overflow = cost->reaching[route];
    if (cost->rule == BERRY || is_first)
        return cost->rule == BERRY ? cf_rapp_peakedness(overflow, traffic).by_traffic : 0;
    cf_erlang_root root = {0};
    cf_erlang_invert(&root, traffic, overflow);
    if (cost->direct_before[route] != CF_NONE)
        *cost_by_traffic +=
            cost->setup->parameters[COST][cost->direct_before[route]] * root.by_traffic;
    const double room = 1 + root.circuits - traffic + overflow;
    return (1 - traffic * (root.by_traffic - 1) / room) / room;
}

void cf_overflow_cost_by_erlangs(const void *state, const double *multiplier, double *values)
{
    const overflow_cost *cost = state;
    const uint32_t *first = cost->setup->first_route;
    for (size_t k = 0; k < cost->setup->demands; k++) {
        const bool has_traffic = first[k] < first[k + 1] && cost->traffic[first[k]] > 0;
        values[k] = has_traffic ? (1 - cost->setup->parameters[LOSS][k]) * multiplier[k] : NAN;
        for (size_t j = first[k]; has_traffic && j < first[k + 1]; j++) {
            const double slope = cost->peakedness_slope[j] +
                                 peakedness_by_traffic(cost, j, j == first[k], &values[k]);
            values[k] += by_reaching(cost, j, price_of_route(cost, j), slope);
        }
    }
}

static int evaluate(void *state, const double *x, double *value, double *gradient)
{
    overflow_cost *cost = state;
    const cf_cost_setup *setup = cost->setup;
    const cf_sharer team = {setup->share, setup->team};
    double direct[CF_MAX_SUMS], shared[CF_MAX_SUMS];
    cost->x = x;
    cost->gradient = gradient;
    cf_share_ranges(team, setup->demands, cost->grain, offer_traffic, cost, direct);
    cf_share_ranges(team, cost->shared_count, cost->grain, size_links, cost, shared);
    cf_share_ranges(team, setup->demands, cost->grain, pass_back, cost, NULL);
    *value = direct[0] + shared[0];
    return 0;
}

static int report(void *state, size_t output, const double *flow, double *values)
{
    const overflow_cost *cost = state;
    for (size_t link = 0; link < cost->setup->links; link++) {
        const moments sum = offered_to(cost, link);
        if (output == OUT_MARGINAL_COST)
            values[link] =
                sum.mean > 0 ? -cost->price[link].overflow : cost->setup->parameters[COST][link];
        else if (output == OUT_CIRCUITS)
            values[link] = flow[link] > 0 ? cf_max(cost->circuits[link], 0) : 0;
        else if (output == OUT_OFFERED)
            values[link] = sum.mean;
        else
            values[link] = sum.mean > 0 ? sum.variance / sum.mean : 1;
    }
    return 0;
}

static bool index_users(overflow_cost *cost)
{
    const cf_cost_setup *setup = cost->setup;
    const size_t entries = setup->first_link[setup->variables];
    uint32_t *route_of = CF_NEW(&cost->pool, uint32_t, entries);
    if (route_of == NULL ||
        !cf_group(&cost->pool, setup->route_links, entries, setup->links, &cost->users))
        return false;
    for (size_t j = 0; j < setup->variables; j++)
        for (size_t at = setup->first_link[j]; at < setup->first_link[j + 1]; at++)
            route_of[at] = (uint32_t)j;
    for (size_t at = 0; at < entries; at++)
        cost->users.items[at] = route_of[cost->users.items[at]];
    cf_pool_release(&cost->pool, route_of);
    return true;
}

/* A direct link is the whole of one demand's first route, has no other user, and overflows to a
 * second route. With `berry` dimensioning there is no root to share, so none counts as direct. */
static bool sort_links(overflow_cost *cost)
{
    const cf_cost_setup *setup = cost->setup;
    bool *is_direct = CF_NEW(&cost->pool, bool, setup->links);
    if (is_direct == NULL)
        return false;
    for (size_t k = 0; cost->rule != BERRY && k < setup->demands; k++) {
        const size_t j = setup->first_route[k], end = setup->first_route[k + 1];
        for (size_t later = j; later < end; later++)
            cost->direct_before[later] = CF_NONE;
        if (end - j < 2 || setup->first_link[j + 1] - setup->first_link[j] != 1)
            continue;
        const uint32_t link = setup->route_links[setup->first_link[j]];
        is_direct[link] = cost->users.first[link + 1] - cost->users.first[link] == 1;
        if (is_direct[link])
            cost->direct_before[j + 1] = link;
    }
    for (uint32_t link = 0; link < setup->links; link++)
        if (!is_direct[link])
            cost->shared[cost->shared_count++] = link;
    cf_pool_release(&cost->pool, is_direct);
    return true;
}

static bool allocate(overflow_cost *cost)
{
    cf_pool *pool = &cost->pool;
    const size_t routes = cost->setup->variables, links = cost->setup->links;
    cost->traffic = CF_NEW(pool, double, routes);
    cost->share = CF_NEW(pool, double, routes);
    cost->reaching = CF_NEW(pool, double, routes);
    cost->peakedness = cf_pool_filled(pool, routes, 1);
    cost->peakedness_slope = CF_NEW(pool, double, routes);
    cost->offer = CF_NEW(pool, moments, routes);
    cost->route_track = CF_NEW(pool, cf_root_track, cost->rule == BERRY ? 0 : routes);
    cost->direct_before = CF_NEW(pool, uint32_t, cost->rule == BERRY ? 0 : routes);
    cost->price = CF_NEW(pool, moments, links);
    cost->circuits = CF_NEW(pool, double, links);
    cost->shared = CF_NEW(pool, uint32_t, links);
    if (pool->failed || !index_users(cost) || !sort_links(cost))
        return false;
    cost->fit = CF_NEW(pool, cf_equivalent, cost->rule == ERT ? cost->shared_count : 0);
    cost->link_track = CF_NEW(pool, cf_root_track, cost->rule == BERRY ? 0 : cost->shared_count);
    return !pool->failed;
}

static void destroy(void *state)
{
    overflow_cost *cost = state;
    cf_pool_clear(&cost->pool);
    free(cost);
}

static const char *complaint(const cf_cost_setup *setup)
{
    if (setup->first_route == NULL)
        return "it needs a network with listed routes";
    for (size_t k = 0; k < setup->demands; k++) {
        if (setup->totals[k] > 1e9)
            return "a demand exceeds its limit of 1e9 erlangs";
        if (setup->parameters[LOSS][k] < 1e-12)
            return "a loss is below its limit of 1e-12";
    }
    return NULL;
}

static cf_code create(cf_cost_setup *setup, void **state)
{
    setup->complaint = complaint(setup);
    if (setup->complaint != NULL)
        return CF_ERROR_INPUT;
    overflow_cost *cost = calloc(1, sizeof *cost);
    if (cost == NULL)
        return CF_ERROR_MEMORY;
    cost->setup = setup;
    cost->rule = (dimensioning)setup->parameters[DIMENSIONING][0];
    cost->grain = cost->rule == BERRY ? 4000 : 64;
    if (!allocate(cost)) {
        destroy(cost);
        return CF_ERROR_MEMORY;
    }
    for (size_t k = 0; k < setup->demands; k++) {
        for (size_t j = setup->first_route[k]; j < setup->first_route[k + 1]; j++) {
            cost->traffic[j] = setup->totals[k];
            cost->share[j] = 1 / (double)(setup->first_link[j + 1] - setup->first_link[j]);
        }
        setup->totals[k] *= 1 - setup->parameters[LOSS][k];
    }
    *state = cost;
    return CF_OK;
}

const cf_cost cf_cost_overflow = {
    .version = CF_COST_VERSION,
    .name = "overflow",
    .parameters =
        (const cf_parameter[]){
            [COST] = {"links", "cost", NAN, CF_RANGE_NON_NEGATIVE, NULL},
            [LOSS] = {"demands", "loss", NAN, CF_RANGE_FRACTION, NULL},
            [DIMENSIONING] = {"model", "dimensioning", ERT, CF_RANGE_WHOLE, "ert|berry|hayward"},
            {0}},
    .create = create,
    .destroy = destroy,
    .evaluate = evaluate,
    .outputs = (const char *const[]){"marginal_cost", "circuits", "offered", "peakedness", NULL},
    .report = report,
    .traits = CF_TRAIT_TELEPHONE,
};
