#include "flows/search.h"

#include "base/arithmetic.h"

/* Where an origin has no more demands than this, routes are cheap beside rounds. */
enum { FEW_DEMANDS = 200 };

typedef struct searcher {
    cf_store *store;
    const cf_search *asked;
    cf_search *outcomes; /* by bundle of the slice */
} searcher;

static double distance_of(const cf_network *network, cf_query *query, uint32_t demand)
{
    const size_t limit = cf_link_limit(network, demand);
    return limit > 0 ? cf_query_limited(query, network->destination[demand], limit, NULL)
                     : cf_query_distance(query, network->destination[demand]);
}

/* Sets each demand's distance and gain. Returns the gain above which a route is added. */
static double measure_origin(const searcher *self, const cf_part *part, cf_workspace *own,
                             cf_search *outcome)
{
    const cf_network *network = self->store->network;
    const cf_tally *tallies = own->editor.tallies;
    const double factor = 1 - self->asked->margin;
    double excess = 0, least_cost = 0, best = 0;
    for (size_t i = 0, p = 0; i < part->demand_count; i++) {
        const uint32_t k = part->demands[i];
        const double load = self->store->origins.load[k],
                     routed = self->store->distance[k] = distance_of(network, &own->query, k),
                     distance = network->bypasses > 0 && routed < INFINITY
                                    ? cf_min(tallies[cf_bypass_tip(i)].cost, routed)
                                    : routed;
        double least = INFINITY, flow = load;
        if (p < part->pair_count && part->pairs[p].demand == i)
            flow = cf_main_flow(part, i, p, load);
        for (; p < part->pair_count && part->pairs[p].demand == i; p++) {
            const double cost = tallies[part->pairs[p].route].cost;
            excess += part->pairs[p].flow > 0 ? part->pairs[p].flow * (cost - distance) : 0;
            least = cf_min(cost, least);
        }
        own->gain[i] = 0;
        if (load == 0 || distance == INFINITY)
            continue;
        if (part->main[i] != 0) {
            excess += flow * (tallies[part->main[i]].cost - distance);
            least = cf_min(tallies[part->main[i]].cost, least);
        }
        least_cost += load * distance;
        own->gain[i] =
            least == INFINITY || distance < least * factor ? load * (least - distance) : 0;
        best = cf_max(own->gain[i], best);
    }
    outcome->excess += excess;
    outcome->least_cost += least_cost;
    const double mean = excess / (double)(part->demand_count + FEW_DEMANDS);
    return mean > 0 && best < INFINITY ? cf_min(self->asked->threshold * mean, best / 2) : 0;
}

/* Finds or adds the demand's cheapest route. Returns its tip, or 0 when out of memory. */
static uint32_t add_cheapest(const cf_network *network, cf_workspace *own, uint32_t demand)
{
    const size_t limit = cf_link_limit(network, demand);
    cf_stretch stretch;
    if (limit > 0)
        cf_query_limited(&own->query, network->destination[demand], limit, &stretch);
    else
        stretch = cf_query_extend(&own->query, network->destination[demand]);
    if (!cf_trie_reserve(&own->editor, (size_t)(stretch.end - stretch.begin)))
        return 0;
    const cf_trie_editor editor = own->editor;
    uint32_t tip = own->tip_at[stretch.from];
    for (const cf_arc *arc = stretch.begin; arc < stretch.end; arc++) {
        tip = cf_trie_step(&editor, tip, arc->link);
        if (limit == 0)
            own->tip_at[arc->head] = tip;
    }
    return tip;
}

/* Makes the origin's pairs afresh, with a new route for each demand that gains more than `least`.
 */
static bool pair_origin(const cf_store *store, cf_part *part, cf_workspace *own, double least,
                        size_t *added)
{
    const cf_network *network = store->network;
    size_t wanted = 0;
    for (size_t i = 0; i < part->demand_count; i++) {
        own->wanted[wanted] = network->destination[part->demands[i]];
        wanted += own->gain[i] > least;
    }
    cf_query_expect(&own->query, own->wanted, wanted);
    if (!cf_pairing_begin(&own->pairing, part->pair_count + wanted))
        return false;
    cf_choice *choices = own->pairing.choices;
    for (size_t i = 0, p = 0; i < part->demand_count; i++) {
        const bool gains = own->gain[i] > least;
        if (!gains && (p == part->pair_count || part->pairs[p].demand != i))
            continue;
        const uint32_t k = part->demands[i];
        /* A first route is no bypass, whose cost may be infinite with all the load. */
        const bool bypasses = network->bypasses > 0 && part->main[i] != 0 &&
                              own->editor.tallies[cf_bypass_tip(i)].cost < store->distance[k];
        uint32_t tip = !gains ? 0 : bypasses ? cf_bypass_tip(i) : add_cheapest(network, own, k);
        if (gains && tip == 0)
            return false;
        if (part->main[i] == 0) {
            part->main[i] = tip;
            ++*added;
            continue;
        }
        const cf_tally *tallies = own->editor.tallies;
        size_t count = 0;
        choices[count++] =
            (cf_choice){part->main[i], cf_main_flow(part, i, p, store->origins.load[k]),
                        tallies[part->main[i]].print};
        for (; p < part->pair_count && part->pairs[p].demand == i; p++)
            choices[count++] = (cf_choice){part->pairs[p].route, part->pairs[p].flow,
                                           tallies[part->pairs[p].route].print};
        for (size_t j = 0; j < count; j++)
            tip = choices[j].route == tip ? 0 : tip;
        if (tip != 0)
            choices[count++] = (cf_choice){tip, 0, tallies[tip].print};
        *added += tip != 0;
        cf_pairing_add(&own->pairing, (uint32_t)i, count);
    }
    return cf_pairing_end(&own->pairing, part);
}

static void set_costs(const cf_store *store, size_t tariff, const double *cost, double fixed_weight)
{
    const cf_network *network = store->network;
    cf_priced_graph *priced = &store->priced[tariff];
    cf_price_passages(&network->passages, network->tariffs.fixed[tariff], fixed_weight, cost,
                      priced->cost);
    for (size_t p = 0; p < network->passages.graph.links; p++)
        priced->tallies[p].cost = priced->cost[p];
    for (size_t k = 0; k < network->bypasses; k++)
        priced->tallies[network->passages.graph.links + k].cost = cost[network->links + k];
    cf_metric_set_costs(&priced->metric, priced->cost);
}

/* Setting a tariff's costs is work for one thread, so it goes first, beside the tidying. */
static void prepare(void *context, size_t task, size_t worker)
{
    const searcher *self = context;
    cf_store *store = self->store;
    const size_t tariffs = store->network->tariffs.count;
    if (task < tariffs) {
        set_costs(store, task, self->asked->cost, self->asked->fixed_weight);
        return;
    }
    const cf_bundle bundle = cf_slice_bundle(store, self->asked->slice, task - tariffs);
    for (size_t o = bundle.first; o < bundle.end; o++) {
        cf_origin_tidy(store, o);
        cf_origin_prune(store, o, &store->workspaces[worker]);
    }
}

static void start_bundle(const cf_store *store, cf_bundle bundle, cf_query *query)
{
    cf_query_start(query, &store->priced[bundle.tariff].metric, store->origins.nodes + bundle.first,
                   bundle.end - bundle.first);
}

static void search_bundle(void *context, size_t index, size_t worker)
{
    const searcher *self = context;
    cf_store *store = self->store;
    cf_workspace *own = &store->workspaces[worker];
    const cf_bundle bundle = cf_slice_bundle(store, self->asked->slice, index);
    start_bundle(store, bundle, &own->query);
    cf_search outcome = {0};
    for (size_t o = bundle.first; o < bundle.end; o++) {
        cf_part *part = &store->origins.parts[o];
        if (!cf_origin_open(store, o, own))
            return;
        cf_query_select(&own->query, o - bundle.first);
        own->tip_at[store->origins.nodes[o]] = 0;
        const double least = measure_origin(self, part, own, &outcome);
        if (!pair_origin(store, part, own, least, &outcome.added))
            return;
        outcome.work += store->tries[o].size + 4 * part->demand_count;
    }
    self->outcomes[index] = outcome;
}

bool cf_store_search(cf_store *store, cf_search *search)
{
    const size_t count = cf_slice_size(store, search->slice);
    searcher self = {store, search, CF_NEW(store->pool, cf_search, count)};
    if (self.outcomes == NULL)
        return false;
    cf_parallel_for(count > 1 ? store->team : NULL, count + store->network->tariffs.count, prepare,
                    &self);
    cf_parallel_for(store->team, count, search_bundle, &self);
    search->excess = search->least_cost = 0;
    search->added = 0;
    search->work = count * store->topology.arcs.count * 4;
    for (const cf_search *outcome = self.outcomes; outcome < self.outcomes + count; outcome++) {
        search->excess += outcome->excess;
        search->least_cost += outcome->least_cost;
        search->added += outcome->added;
        search->work += outcome->work;
    }
    search->excess = cf_max(0, search->excess);
    cf_pool_release(store->pool, self.outcomes);
    return cf_store_check(store);
}

typedef struct summer {
    cf_store *store;
    const double *cost;
    double *sums; /* by bundle */
} summer;

static void sum_bundle(void *context, size_t index, size_t worker)
{
    const summer *self = context;
    const cf_store *store = self->store;
    cf_query *query = &store->workspaces[worker].query;
    double sum = 0;
    const cf_bundle bundle = store->origins.bundles[index];
    start_bundle(store, bundle, query);
    for (size_t o = bundle.first; o < bundle.end; o++) {
        cf_query_select(query, o - bundle.first);
        for (size_t i = 0; i < store->origins.parts[o].demand_count; i++) {
            const uint32_t k = store->origins.parts[o].demands[i];
            const double bypass =
                store->network->bypasses > 0 ? self->cost[store->network->links + k] : INFINITY;
            sum +=
                store->origins.load[k] > 0
                    ? store->origins.load[k] * cf_min(bypass, distance_of(store->network, query, k))
                    : 0;
        }
    }
    self->sums[index] = sum;
}

bool cf_store_least_cost(cf_store *store, const double *cost, double *least_cost)
{
    summer self = {store, cost, CF_NEW(store->pool, double, store->origins.bundle_count)};
    if (self.sums == NULL)
        return false;
    for (size_t tariff = 0; tariff < store->network->tariffs.count; tariff++)
        set_costs(store, tariff, cost, 0);
    cf_parallel_for(store->team, store->origins.bundle_count, sum_bundle, &self);
    *least_cost = 0;
    for (size_t b = 0; b < store->origins.bundle_count; b++)
        *least_cost += self.sums[b];
    cf_pool_release(store->pool, self.sums);
    return true;
}
