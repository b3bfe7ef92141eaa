#include "flows/origins.h"

#include <string.h>

/* Keeps only the leaders among an origin's demands, and returns how many they are. `last_to` is by
 * node: the last demand so far, of any origin, that ends there. */
static size_t keep_leaders(cf_origins *self, const cf_network *network, uint32_t *demands,
                           size_t count, uint32_t *last_to)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        last_to[network->destination[demands[i]]] = CF_NONE;
    for (size_t i = 0; i < count; i++) {
        const uint32_t k = demands[i], last = last_to[network->destination[k]];
        const bool follows =
            last != CF_NONE && cf_link_limit(network, last) == cf_link_limit(network, k);
        last_to[network->destination[k]] = k;
        self->leader[k] = follows ? self->leader[last] : k;
        self->next[k] = CF_NONE;
        self->load[self->leader[k]] += network->load[k];
        if (follows)
            self->next[last] = k;
        else
            demands[kept++] = k;
    }
    return kept;
}

static void add_origin(cf_origins *self, uint32_t node, uint32_t tariff, size_t demands)
{
    cf_bundle *last = self->bundles + self->bundle_count - (self->bundle_count > 0);
    if (self->bundle_count == 0 || last->tariff != tariff || last->end - last->first == CF_LANES)
        *(last = &self->bundles[self->bundle_count++]) =
            (cf_bundle){(uint32_t)self->count, (uint32_t)self->count, tariff};
    last->end++;
    self->nodes[self->count] = node;
    self->parts[self->count++] = (cf_part){.demand_count = demands};
}

static bool allow_followers(cf_origins *self, const cf_network *network, cf_pool *pool)
{
    self->load = CF_NEW(pool, double, network->demands);
    self->leader = CF_NEW(pool, uint32_t, network->demands);
    self->next = CF_NEW(pool, uint32_t, network->demands);
    for (uint32_t k = 0; !pool->failed && k < network->demands; k++)
        self->leader[k] = k;
    return !pool->failed;
}

/* Gives each part its stretch of the leaders, which come first in `demands`, and of the main
 * routes. */
static bool share_out(cf_origins *self, uint32_t *demands, cf_pool *pool)
{
    uint32_t *main = CF_NEW(pool, uint32_t, self->leaders);
    if (main == NULL || !cf_pool_resize(pool, &demands, self->leaders, sizeof *demands))
        return false;
    for (size_t o = 0, first = 0; o < self->count; first += self->parts[o++].demand_count) {
        self->parts[o].demands = demands + first;
        self->parts[o].main = main + first;
    }
    return true;
}

bool cf_origins_create(cf_origins *origins, const cf_network *network, cf_pool *pool)
{
    const size_t groups = network->tariffs.count * network->nodes;
    uint32_t *keys = CF_NEW(pool, uint32_t, network->demands),
             *last_to = CF_NEW(pool, uint32_t, network->nodes);
    cf_groups by_origin;
    *origins = (cf_origins){.load = network->load};
    for (size_t k = 0; keys != NULL && k < network->demands; k++)
        keys[k] = network->origin[k] == network->destination[k]
                      ? CF_NONE
                      : (uint32_t)(cf_tariff_of(network, k) * network->nodes + network->origin[k]);
    if (pool->failed || !cf_group(pool, keys, network->demands, groups, &by_origin) ||
        (network->tariffs.count < network->classes.count && network->bypasses == 0 &&
         !allow_followers(origins, network, pool)))
        return false;
    size_t count = 0;
    for (size_t group = 0; group < groups; group++)
        count += by_origin.first[group + 1] > by_origin.first[group];
    origins->nodes = CF_NEW(pool, uint32_t, count);
    origins->parts = CF_NEW(pool, cf_part, count);
    origins->bundles = CF_NEW(pool, cf_bundle, count / CF_LANES + network->tariffs.count);
    cf_pool_release(pool, keys);
    for (size_t group = 0; !pool->failed && group < groups; group++) {
        uint32_t *demands = by_origin.items + by_origin.first[group];
        size_t size = by_origin.first[group + 1] - by_origin.first[group];
        if (size == 0)
            continue;
        if (origins->leader != NULL)
            size = keep_leaders(origins, network, demands, size, last_to);
        if (origins->leader != NULL)
            memmove(by_origin.items + origins->leaders, demands, size * sizeof *demands);
        add_origin(origins, (uint32_t)(group % network->nodes), (uint32_t)(group / network->nodes),
                   size);
        origins->leaders += size;
    }
    cf_pool_release(pool, last_to);
    return !pool->failed && share_out(origins, by_origin.items, pool);
}
