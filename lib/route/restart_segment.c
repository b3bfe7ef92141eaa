#include "route/restart_segment.h"

#include <string.h>

#include "base/input_limits.h"

typedef struct reader {
    cf_byte_reader bytes;
    cf_segment *segment;
    const cf_saved_names *names;
    const cf_store *store;
    uint32_t *before, *path; /* by the file's link */
    uint32_t *last_user, stamp;
} reader;

/* Puts a route's links, in the file's numbers, in `path`, and returns how many there are. */
static size_t take_path(reader *in)
{
    cf_byte_reader bytes = in->bytes;
    const size_t links = in->names->link_count, length = cf_take_number(&bytes, links + 1);
    uint32_t *path = in->path, *before = in->before, link = (uint32_t)cf_take_number(&bytes, links);
    bytes.damaged |= length == 0;
    for (size_t left = length; !bytes.damaged;) {
        path[--left] = link;
        for (size_t foreseen = cf_take_number(&bytes, left + 1); foreseen > 0; foreseen--)
            path[--left] = link = before[link];
        if (left == 0)
            break;
        const uint32_t earlier = (uint32_t)cf_take_number(&bytes, links);
        before[link] = earlier;
        link = earlier;
    }
    in->bytes = bytes;
    return length;
}

/* Turns `path` into the model's links, and says whether they are still a route for the pair. */
static bool translate_path(reader *in, size_t length, cf_saved_pair pair)
{
    const cf_saved_link *links = in->names->links;
    uint32_t *restrict path = in->path, *restrict last_user = in->last_user, node = pair.origin;
    const uint32_t stamp = ++in->stamp;
    bool through = true;
    for (size_t i = 0; i < length; i++) {
        const cf_saved_link *step = &links[path[i]];
        const bool forwards = step->tail == node;
        if (!through || !(forwards || (step->two_way && step->head == node)) ||
            last_user[step->link] == stamp)
            return false;
        last_user[path[i] = step->link] = stamp;
        node = forwards ? step->head : step->tail;
        through = forwards ? step->through_head : step->through_tail;
    }
    return node == pair.destination;
}

static double take_flow(cf_byte_reader *in)
{
    uint64_t bits = 0;
    double flow;
    in->damaged |= in->end - in->at < 8;
    for (int shift = 0; shift < 64 && !in->damaged; shift += 8)
        bits |= (uint64_t)*in->at++ << shift;
    memcpy(&flow, &bits, sizeof flow);
    in->damaged |= !(flow > 0 && flow <= 1e100);
    return flow;
}

static bool take_pair(reader *in, size_t count)
{
    cf_segment *out = in->segment;
    cf_saved_pair pair = {.first = (uint32_t)out->holder.route_count};
    pair.origin = in->names->nodes[cf_take_number(&in->bytes, in->names->node_count)];
    pair.destination = in->names->nodes[cf_take_number(&in->bytes, in->names->node_count)];
    for (size_t i = 0; i < count && !in->bytes.damaged; i++) {
        const double flow = count > 1 ? take_flow(&in->bytes) : 1;
        const size_t length = take_path(in);
        if (in->bytes.damaged || pair.origin == CF_NONE || !translate_path(in, length, pair))
            continue;
        if (!cf_bundle_add(in->store, &out->holder, CF_NONE, in->path, length, flow))
            return false;
        pair.count++;
    }
    if (pair.count == 0)
        return true;
    if (!CF_RESERVE(&out->holder.pool, out->pairs, out->pair_capacity, out->pair_count + 1))
        return false;
    out->pairs[out->pair_count++] = pair;
    return true;
}

size_t cf_segment_scratch(const cf_saved_names *names, const cf_network *network)
{
    return 2 * (names->link_count + 1) + network->links + 1;
}

void cf_segment_read(cf_segment *segment, const cf_saved_names *names, const cf_store *store,
                     uint32_t *scratch)
{
    const size_t links = names->link_count + 1;
    uint32_t *last_stamp = scratch + 2 * links + store->network->links;
    reader in = {.bytes = segment->bytes,
                 .segment = segment,
                 .names = names,
                 .store = store,
                 .before = memset(scratch, 0, links * sizeof *scratch),
                 .path = scratch + links,
                 .last_user = scratch + 2 * links,
                 .stamp = *last_stamp};
    for (size_t count; !in.bytes.damaged && (count = cf_take_number(&in.bytes, CF_MAX_ROWS)) > 0;)
        if (!take_pair(&in, count))
            return;
    segment->bytes.damaged = in.bytes.damaged || in.bytes.at != in.bytes.end;
    *last_stamp = in.stamp;
}
