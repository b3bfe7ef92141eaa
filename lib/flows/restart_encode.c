/* Routes from one origin nearly form a tree. So a route is written from its end backwards, and a
 * link is spelled out only where it is not the one that came before its successor last time. */
#include <string.h>

#include "flows/restart.h"

enum { LONGEST_NUMBER = 5 };

typedef struct segment {
    cf_pool pool;
    cf_bytes bytes;
} segment;

typedef struct encoder {
    const cf_store *store;
    segment *segments;
    uint32_t *before; /* by worker, then by link */
} encoder;

static void put_number(cf_bytes *out, size_t number)
{
    for (; number >= 0x80; number >>= 7)
        out->data[out->size++] = (unsigned char)(number | 0x80);
    out->data[out->size++] = (unsigned char)number;
}

static bool make_room(cf_pool *pool, cf_bytes *out, size_t more)
{
    return CF_GROW(pool, out->data, out->capacity, out->size + more);
}

static void put_flow(cf_bytes *out, double flow)
{
    uint64_t bits;
    memcpy(&bits, &flow, sizeof bits);
    for (int shift = 0; shift < 64; shift += 8)
        out->data[out->size++] = (unsigned char)(bits >> shift);
}

static void put_route(cf_bytes *out, const uint32_t *links, size_t length, uint32_t *before)
{
    size_t foreseen = 0;
    put_number(out, length);
    if (length == 0)
        return;
    put_number(out, links[length - 1]);
    for (size_t i = length - 1; i > 0; i--) {
        if (before[links[i]] == links[i - 1]) {
            foreseen++;
            continue;
        }
        put_number(out, foreseen);
        put_number(out, before[links[i]] = links[i - 1]);
        foreseen = 0;
    }
    put_number(out, foreseen);
}

static bool encode_origin(const cf_store *store, size_t origin, uint32_t *end, uint32_t *before,
                          segment *out)
{
    const cf_part *part = &store->origins.parts[origin];
    uint32_t position = CF_NONE;
    size_t used = 0;
    for (cf_cursor at = cf_origin_cursor(store, origin); cf_cursor_next(&at);) {
        if (at.flow == 0)
            continue;
        const uint32_t *links = cf_origin_spell(store, origin, at.tip, end, &(double){0});
        const size_t length =
            cf_is_bypass_tip(store, at.position, at.tip) ? 0 : (size_t)(end - links);
        if (!make_room(&out->pool, &out->bytes, (2 * length + 7) * LONGEST_NUMBER))
            return false;
        if (at.position != position) {
            position = at.position;
            used = 1;
            for (size_t p = at.next_pair; p < part->pair_count && part->pairs[p].demand == position;
                 p++)
                used += part->pairs[p].flow > 0;
            put_number(&out->bytes, used);
            put_number(&out->bytes, store->origins.nodes[origin]);
            put_number(&out->bytes, store->network->destination[part->demands[position]]);
        }
        if (used > 1)
            put_flow(&out->bytes, at.flow);
        put_route(&out->bytes, links, length, before);
    }
    return true;
}

static void encode_bundle(void *context, size_t index, size_t worker)
{
    const encoder *self = context;
    const cf_store *store = self->store;
    const size_t links = store->network->links;
    segment own = {0};
    uint32_t *before = memset(self->before + worker * links, 0, links * sizeof(uint32_t));
    for (size_t o = store->origins.bundles[index].first; o < store->origins.bundles[index].end; o++)
        if (!encode_origin(store, o, store->workspaces[worker].links, before, &own))
            break;
    if (make_room(&own.pool, &own.bytes, 1))
        put_number(&own.bytes, 0);
    self->segments[index] = own;
}

static bool append_number(cf_pool *pool, cf_bytes *out, size_t number)
{
    if (!make_room(pool, out, LONGEST_NUMBER))
        return false;
    put_number(out, number);
    return true;
}

static bool append(cf_pool *pool, cf_bytes *out, const void *data, size_t size)
{
    if (!make_room(pool, out, size))
        return false;
    memcpy(out->data + out->size, data, size);
    out->size += size;
    return true;
}

static bool append_sized(cf_pool *pool, cf_bytes *out, const void *data, size_t size)
{
    return append_number(pool, out, size) && append(pool, out, data, size);
}

static bool put_head(const cf_store *store, const cf_model *model, cf_pool *pool, cf_bytes *out)
{
    const cf_network *network = store->network;
    const cf_table_id tables[] = {CF_NODES, CF_LINKS, CF_CLASSES};
    const bool has_classes = network->classes.listed;
    bool ok = append(pool, out,
                     network->bypasses > 0 ? CF_RESTART_MAGIC_3
                     : has_classes         ? CF_RESTART_MAGIC_2
                                           : CF_RESTART_MAGIC,
                     strlen(CF_RESTART_MAGIC)) &&
              (network->bypasses == 0 || append_number(pool, out, has_classes));
    for (size_t i = 0; ok && i < (has_classes ? 3 : 2); i++)
        ok = append_sized(pool, out, model->tables[tables[i]].ids.text,
                          model->tables[tables[i]].ids.text_size);
    for (size_t class = 0; ok && has_classes && class < network->classes.count; class ++)
        ok = append_number(pool, out, network->tariffs.of_class[class]);
    return ok && append_number(pool, out, store->origins.bundle_count);
}

bool cf_restart_encode(const cf_store *store, const cf_model *model, cf_pool *pool, cf_bytes *out)
{
    cf_pool scratch = {.log = pool->log};
    encoder self = {
        store, CF_NEW(&scratch, segment, store->origins.bundle_count),
        CF_NEW(&scratch, uint32_t,
               cf_team_workers(store->team, store->origins.bundle_count) * store->network->links)};
    bool ok = !scratch.failed && put_head(store, model, pool, out);
    if (ok)
        cf_parallel_for(store->team, store->origins.bundle_count, encode_bundle, &self);
    for (size_t b = 0; self.segments != NULL && b < store->origins.bundle_count; b++) {
        ok = ok && (!self.segments[b].pool.failed || CF_NO_MEMORY(pool->log)) &&
             (!store->network->classes.listed ||
              append_number(pool, out, store->origins.bundles[b].tariff)) &&
             append_sized(pool, out, self.segments[b].bytes.data, self.segments[b].bytes.size);
        cf_pool_clear(&self.segments[b].pool);
    }
    cf_pool_clear(&scratch);
    return ok;
}
