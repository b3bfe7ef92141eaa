#include "flows/store.h"

#include <string.h>

static bool create_tallies(cf_store *store)
{
    const cf_network *network = store->network;
    store->priced = CF_NEW(store->pool, cf_priced_graph, network->tariffs.count);
    for (size_t t = 0; !store->pool->failed && t < network->tariffs.count; t++) {
        const double *fixed = network->tariffs.fixed[t];
        cf_tally *tallies = store->priced[t].tallies =
            CF_NEW(store->pool, cf_tally, network->passages.graph.links + network->bypasses);
        for (size_t k = 0; tallies != NULL && k < network->bypasses; k++)
            tallies[network->passages.graph.links + k].print =
                cf_fingerprint(network->links + k, 0);
        for (size_t p = 0; tallies != NULL && p < network->passages.graph.links; p++)
            tallies[p].print =
                cf_fingerprint(cf_link_of(&network->passages, p), fixed != NULL ? fixed[p] : 0);
    }
    return !store->pool->failed;
}

bool cf_store_create(cf_store *store, const cf_network *network, cf_team *team, cf_pool *pool)
{
    const size_t passages = network->passages.graph.links;
    cf_origins origins;
    *store = (cf_store){.network = network, .pool = pool, .team = team};
    if (!create_tallies(store) || !cf_origins_create(&origins, network, pool))
        return false;
    store->origins = origins;
    store->tries = CF_NEW(pool, cf_trie, origins.count);
    const size_t workers = cf_team_workers(team, SIZE_MAX);
    store->workspaces = CF_NEW(pool, cf_workspace, workers);
    for (; !pool->failed && store->workers < workers; store->workers++) {
        uint32_t *links = CF_NEW(pool, uint32_t, passages);
        store->workspaces[store->workers].links = links == NULL ? NULL : links + passages;
    }
    return !pool->failed;
}

void cf_store_share_distances(cf_store *store)
{
    for (size_t k = 0; store->origins.leader != NULL && k < store->network->demands; k++)
        store->distance[k] = store->distance[store->origins.leader[k]];
}

bool cf_store_prepare_searches(cf_store *store)
{
    const cf_network *network = store->network;
    const cf_graph *graph = &network->passages.graph;
    cf_pool *pool = store->pool;
    if (store->link_cost != NULL)
        return true;
    bool *is_destination = CF_NEW(pool, bool, graph->nodes);
    store->link_cost = CF_NEW(pool, double, cf_all_links(network));
    store->distance = CF_NEW(pool, double, network->demands);
    if (pool->failed)
        return false;
    size_t most_links = 0, most_demands = 0;
    for (size_t k = 0; k < network->demands; k++) {
        is_destination[network->destination[k]] = true;
        most_links =
            cf_link_limit(network, k) > most_links ? cf_link_limit(network, k) : most_links;
    }
    for (size_t o = 0; o < store->origins.count; o++)
        if (store->origins.parts[o].demand_count > most_demands)
            most_demands = store->origins.parts[o].demand_count;
    const size_t tariffs = network->tariffs.count;
    bool ok =
        cf_topology_create(&store->topology, graph, (store->origins.count + tariffs - 1) / tariffs,
                           is_destination, pool);
    for (cf_priced_graph *priced = store->priced; ok && priced < store->priced + tariffs;
         priced++) {
        priced->cost = CF_NEW(pool, double, graph->links);
        ok = cf_metric_create(&priced->metric, &store->topology, pool);
    }
    for (size_t w = 0; ok && w < cf_team_workers(store->team, store->origins.bundle_count); w++) {
        cf_workspace *own = &store->workspaces[w];
        own->tip_at = CF_NEW(pool, uint32_t, graph->nodes);
        own->wanted = CF_NEW(pool, uint32_t, most_demands);
        own->gain = CF_NEW(pool, double, most_demands);
        ok = cf_query_create(&own->query, &store->topology, most_links, pool);
    }
    return ok;
}

void cf_store_destroy(cf_store *store)
{
    for (size_t o = 0; o < store->origins.count; o++)
        cf_pool_clear(&store->origins.parts[o].pool);
    for (size_t w = 0; w < store->workers; w++) {
        cf_pool_clear(&store->workspaces[w].editor.pool);
        cf_pool_clear(&store->workspaces[w].pairing.pool);
    }
    store->origins.count = store->origins.bundle_count = store->workers = 0;
}

bool cf_store_copy(const cf_store *store, cf_store *copy)
{
    *copy = (cf_store){.network = store->network,
                       .pool = store->pool,
                       .origins = {.parts = CF_NEW(store->pool, cf_part, store->origins.count),
                                   .load = store->origins.load},
                       .tries = CF_NEW(store->pool, cf_trie, store->origins.count)};
    if (store->pool->failed)
        return false;
    for (; copy->origins.count < store->origins.count; copy->origins.count++) {
        const size_t o = copy->origins.count;
        const cf_part *part = &store->origins.parts[o];
        cf_part *own = &copy->origins.parts[o];
        *own = (cf_part){.demands = part->demands,
                         .demand_count = part->demand_count,
                         .pair_count = part->pair_count};
        own->main = cf_pool_copy(&own->pool, part->main, part->demand_count, sizeof(uint32_t));
        own->pairs = cf_pool_copy(&own->pool, part->pairs, part->pair_count, sizeof(cf_pair));
        copy->tries[o].words =
            cf_pool_copy(&own->pool, store->tries[o].words, store->tries[o].size, sizeof(uint32_t));
    }
    return cf_store_check(copy);
}

bool cf_store_check(const cf_store *store)
{
    bool failed = false;
    for (size_t o = 0; o < store->origins.count; o++)
        failed |= store->origins.parts[o].pool.failed;
    for (size_t w = 0; w < store->workers; w++)
        failed |=
            store->workspaces[w].editor.pool.failed || store->workspaces[w].pairing.pool.failed;
    return !failed || CF_NO_MEMORY(store->pool->log);
}

bool cf_origin_open(cf_store *store, size_t origin, cf_workspace *workspace)
{
    cf_part *part = &store->origins.parts[origin];
    cf_trie *trie = &store->tries[origin];
    if (trie->size == 0 && store->network->bypasses > 0) {
        if (!CF_GROW(&part->pool, trie->words, trie->capacity, 2 * part->demand_count))
            return false;
        for (size_t i = 0; i < part->demand_count; i++) {
            trie->words[trie->size++] = CF_FORK;
            trie->words[trie->size++] =
                (uint32_t)store->network->passages.graph.links + part->demands[i];
        }
    }
    return cf_trie_open(&workspace->editor, trie, &part->pool,
                        store->priced[cf_origin_tariff(store, origin)].tallies);
}

bool cf_origin_open_empty(cf_store *store, size_t origin, cf_workspace *workspace)
{
    cf_part *part = &store->origins.parts[origin];
    memset(part->main, 0, part->demand_count * sizeof *part->main);
    part->pair_count = part->offer_count = store->tries[origin].size =
        store->tries[origin].pruned_size = 0;
    return cf_origin_open(store, origin, workspace);
}

bool cf_origin_put(cf_part *part, uint32_t position, uint32_t tip, double flow)
{
    for (size_t i = part->pair_count; i-- > 0 && part->pairs[i].demand == position;)
        if (part->pairs[i].route == tip) {
            part->pairs[i].flow += flow;
            return true;
        }
    if (tip == 0 || !CF_GROW(&part->pool, part->pairs, part->pair_capacity, part->pair_count + 1))
        return false;
    part->pairs[part->pair_count++] = (cf_pair){.flow = flow, .demand = position, .route = tip};
    return true;
}

void cf_origin_tidy(const cf_store *store, size_t origin)
{
    cf_part *part = &store->origins.parts[origin];
    cf_pair *pairs = part->pairs;
    size_t kept = 0;
    for (size_t first = 0, end; first < part->pair_count; first = end) {
        const uint32_t position = pairs[first].demand, main = part->main[position];
        const double rest = main == 0 ? 0
                                      : cf_main_flow(part, position, first,
                                                     store->origins.load[part->demands[position]]);
        cf_pair *fullest = &pairs[first];
        for (end = first + 1; end < part->pair_count && pairs[end].demand == position; end++)
            fullest = pairs[end].flow > fullest->flow ? &pairs[end] : fullest;
        if (fullest->flow > rest) {
            part->main[position] = fullest->route;
            fullest->route = main;
            fullest->flow = rest;
        }
        for (size_t i = first; i < end; i++) {
            pairs[kept] = pairs[i];
            kept += pairs[i].flow > 0 || pairs[i].kept;
        }
    }
    part->pair_count = kept;
    part->offer_count = 0;
}

void cf_origin_prune(cf_store *store, size_t origin, cf_workspace *workspace)
{
    cf_part *part = &store->origins.parts[origin];
    cf_trie *trie = &store->tries[origin];
    cf_trie_editor *editor = &workspace->editor;
    if (trie->pruned_size == 0)
        trie->pruned_size = trie->size;
    if (trie->size <= trie->pruned_size + trie->pruned_size * 3 / 10)
        return;
    editor->trie = trie;
    editor->trie_pool = &part->pool;
    if (!cf_trie_reserve(editor, 0))
        return;
    uint32_t *places = memset(editor->branches, 0, trie->size * sizeof *places);
    for (size_t i = 0; i < part->demand_count; i++)
        places[part->main[i]] = 1;
    for (size_t i = 0; store->network->bypasses > 0 && i < part->demand_count; i++)
        places[cf_bypass_tip(i)] = 1;
    for (size_t i = 0; i < part->pair_count; i++)
        places[part->pairs[i].route] = 1;
    cf_trie_prune(trie, places);
    for (size_t i = 0; i < part->demand_count; i++)
        part->main[i] = places[part->main[i]];
    for (size_t i = 0; i < part->pair_count; i++)
        part->pairs[i].route = places[part->pairs[i].route];
}

/* Turns the passages into links, and returns what they cost under the origin's tariff. */
static double take_off_tariff(const cf_store *store, size_t origin, uint32_t *begin,
                              const uint32_t *end)
{
    const cf_network *network = store->network;
    if (begin < end && *begin >= network->passages.graph.links) {
        *begin = (uint32_t)(*begin - network->passages.graph.links + network->links);
        return 0;
    }
    const double fixed = cf_fixed_cost(&network->tariffs, cf_origin_tariff(store, origin), begin,
                                       (size_t)(end - begin));
    for (uint32_t *at = begin; network->passages.link != NULL && at < end; at++)
        *at = network->passages.link[*at];
    return fixed;
}

uint32_t *cf_origin_spell(const cf_store *store, size_t origin, uint32_t tip, uint32_t *end,
                          double *fixed)
{
    uint32_t *begin = cf_trie_spell(&store->tries[origin], tip, end);
    *fixed = cf_has_fixed_costs(&store->network->tariffs)
                 ? take_off_tariff(store, origin, begin, end)
                 : 0;
    return begin;
}

/* A place comes after all that lead to it, so stepping back the later tip ends where they fork. */
static cf_route_pair spell_pair(const void *owner, size_t part, uint32_t first, uint32_t second,
                                uint32_t *scratch)
{
    const cf_store *store = owner;
    const uint32_t *words = store->tries[part].words;
    uint32_t *const other = scratch + store->network->passages.graph.links,
                    *ends[2] = {scratch, other};
    while (first != second && words[first] == words[second]) {
        first = cf_trie_before(words, first);
        second = cf_trie_before(words, second);
    }
    while (first != second) {
        for (; first > second; first = cf_trie_before(words, first))
            *ends[0]++ = words[first];
        for (; second > first; second = cf_trie_before(words, second))
            *ends[1]++ = words[second];
    }
    const double fixed = cf_has_fixed_costs(&store->network->tariffs)
                             ? take_off_tariff(store, part, scratch, ends[0]) -
                                   take_off_tariff(store, part, other, ends[1])
                             : 0;
    return (cf_route_pair){{scratch, other}, {ends[0], ends[1]}, fixed};
}

static void prune(void *context, size_t origin, size_t worker)
{
    cf_store *store = context;
    cf_origin_prune(store, origin, &store->workspaces[worker]);
}

cf_pair_source cf_store_pairs(cf_store *store)
{
    return (cf_pair_source){store->origins.parts, store->origins.count,
                            store->network,       store->origins.load,
                            store->team,          store,
                            spell_pair,           {store->origins.count, prune, store}};
}
