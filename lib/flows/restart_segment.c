#include "flows/restart_segment.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"

typedef struct cf_saved_ends {
    uint32_t destination, first_route, route_count;
    uint32_t next; /* to the same destination, plus one; or 0 */
} cf_saved_ends;

typedef struct cf_saved_route {
    uint32_t tip, length;
    double flow;
} cf_saved_route;

/* With turns, a route may take a link in both directions, and its last link once before. */
static size_t longest_path(const cf_segment_reader *in)
{
    return 2 * in->names->link_count + 1;
}

/* Puts a route's links, in the file's numbers, in `path`, and returns how many there are. */
static size_t take_path(cf_segment_reader *in)
{
    cf_byte_reader bytes = in->bytes;
    const size_t links = in->names->link_count,
                 length = cf_take_number(&bytes, longest_path(in) + 1);
    if (length == 0 && in->names->has_bypasses) {
        in->bytes = bytes;
        return 0;
    }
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

/* Turns `path` into the model's links, and says whether they still lead from the origin to the
 * destination. */
static bool translate_links(cf_segment_reader *in, size_t length, uint32_t origin,
                            uint32_t destination)
{
    const cf_saved_link *links = in->names->links;
    const cf_turns *turns = &in->store->network->turns;
    const bool bans_every_u_turn = turns->bans_u_turns && turns->rows == 0;
    uint32_t *restrict path = in->path, node = origin, before = CF_NONE;
    bool through = true;
    for (size_t i = 0; i < length; i++) {
        const cf_saved_link *step = &links[path[i]];
        const bool forwards = step->tail == node;
        const uint32_t next = forwards ? step->head : step->tail;
        if (!through || !(forwards || (step->two_way && step->head == node)) ||
            (bans_every_u_turn && next == before))
            return false;
        path[i] = step->link;
        before = node;
        node = next;
        through = forwards ? step->through_head : step->through_tail;
    }
    return node == destination;
}

/* Turns those links into passages, and says whether the tariff allows them. */
static bool translate_passages(cf_segment_reader *in, size_t length, uint32_t origin)
{
    const cf_network *network = in->store->network;
    uint32_t *path = in->path, *restrict last_user = in->last_user;
    const uint32_t stamp = ++in->stamp;
    if (cf_has_fixed_costs(&network->tariffs) &&
        (cf_find_passages(&network->passages, origin, path, length, path) < length ||
         cf_fixed_cost(&network->tariffs, in->tariff, path, length) == INFINITY))
        return false;
    for (size_t i = 0; i < length; i++) {
        if (last_user[path[i]] == stamp)
            return false;
        last_user[path[i]] = stamp;
    }
    return true;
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

/* Shares the demand's load among the saved routes that its limit on links allows. */
static bool load_demand(const cf_segment_reader *in, cf_part *part, uint32_t position,
                        const cf_saved_ends *saved)
{
    const cf_network *network = in->store->network;
    const uint32_t k = part->demands[position];
    const double most_links = network->max_links != NULL ? network->max_links[k] : INFINITY;
    const cf_saved_route *begin = in->routes + saved->first_route,
                         *end = begin + saved->route_count;
    if (saved->route_count == 1 && begin->length > 0) {
        part->main[position] = begin->length <= most_links ? begin->tip : 0;
        return true;
    }
    double total = 0;
    for (const cf_saved_route *route = begin; route < end; route++)
        total += route->length > 0 && route->length <= most_links ? route->flow : 0;
    /* Under a curved cost, a demand that has lost its routes does better to start on a new one. */
    const cf_bypasses *own = in->names->bypasses;
    const bool bypasses =
        cf_may_leave_out(own, k) &&
        (total > 0 || own->exponent[k] == 0 || (saved->route_count == 1 && own->weight == NULL));
    for (const cf_saved_route *route = begin; bypasses && route < end; route++)
        total += route->length == 0 ? route->flow : 0;
    for (const cf_saved_route *route = begin; route < end; route++)
        if ((route->length > 0 ? route->length <= most_links : bypasses) &&
            !cf_origin_put(part, position, route->length > 0 ? route->tip : cf_bypass_tip(position),
                           in->store->origins.load[k] * (route->flow / total)))
            return false;
    return true;
}

/* Demands that repeat a pair of nodes take what was saved for it in turn. */
static bool finish_origin(cf_segment_reader *in)
{
    const cf_network *network = in->store->network;
    if (in->origin == CF_NONE)
        return true;
    cf_part *part = &in->store->origins.parts[in->origin];
    for (size_t i = in->end_count; i-- > 0;) {
        in->ends[i].next = in->ends_to[in->ends[i].destination];
        in->ends_to[in->ends[i].destination] = (uint32_t)i + 1;
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < part->demand_count; i++) {
        uint32_t *next = &in->ends_to[network->destination[part->demands[i]]];
        if (*next == 0 || in->store->origins.load[part->demands[i]] == 0)
            continue;
        const cf_saved_ends *saved = &in->ends[*next - 1];
        ok = load_demand(in, part, i, saved);
        *next = saved->next > 0 ? saved->next : *next;
    }
    for (size_t i = 0; i < in->end_count; i++)
        in->ends_to[in->ends[i].destination] = 0;
    cf_origin_tidy(in->store, in->origin);
    in->origin = CF_NONE;
    in->end_count = in->route_count = 0;
    return ok;
}

/* All of an origin's routes stand together. */
static bool begin_origin(cf_segment_reader *in, uint32_t origin)
{
    if (!finish_origin(in))
        return false;
    in->bytes.damaged |= atomic_exchange(&in->filled[origin], true);
    if (in->bytes.damaged || !cf_origin_open_empty(in->store, origin, in->workspace))
        return false;
    in->origin = origin;
    return true;
}

static bool take_ends(cf_segment_reader *in, size_t count)
{
    const uint32_t from = in->names->nodes[cf_take_number(&in->bytes, in->names->node_count)],
                   to = in->names->nodes[cf_take_number(&in->bytes, in->names->node_count)],
                   origin = from == CF_NONE
                                ? CF_NONE
                                : in->origin_of[in->tariff * in->store->network->nodes + from];
    if (origin != CF_NONE && origin != in->origin && !begin_origin(in, origin))
        return false;
    cf_saved_ends ends = {.destination = to, .first_route = (uint32_t)in->route_count};
    for (size_t i = 0; i < count && !in->bytes.damaged; i++) {
        const double flow = count > 1 ? take_flow(&in->bytes) : 1;
        const size_t length = take_path(in);
        if (in->bytes.damaged || origin == CF_NONE || to == CF_NONE ||
            (length > 0 &&
             !(translate_links(in, length, from, to) && translate_passages(in, length, from))))
            continue;
        const uint32_t tip = cf_trie_add(&in->workspace->editor, in->path, length);
        if ((tip == 0 && length > 0) ||
            !CF_GROW(&in->pool, in->routes, in->route_capacity, in->route_count + 1))
            return false;
        in->routes[in->route_count++] = (cf_saved_route){tip, (uint32_t)length, flow};
        ends.route_count++;
    }
    if (ends.route_count == 0)
        return true;
    if (!CF_GROW(&in->pool, in->ends, in->end_capacity, in->end_count + 1))
        return false;
    in->ends[in->end_count++] = ends;
    return true;
}

void cf_segment_read(cf_segment_reader *in, cf_byte_reader bytes, uint32_t tariff)
{
    const size_t links = in->names->link_count + 1;
    if (in->before == NULL) {
        in->before = CF_NEW(&in->pool, uint32_t, links);
        in->path = CF_NEW(&in->pool, uint32_t, longest_path(in));
        in->last_user = CF_NEW(&in->pool, uint32_t, in->store->network->passages.graph.links);
        in->ends_to = CF_NEW(&in->pool, uint32_t, in->store->network->nodes);
    }
    if (in->pool.failed || in->bytes.damaged)
        return;
    memset(in->before, 0, links * sizeof *in->before);
    in->bytes = bytes;
    in->tariff = tariff;
    in->origin = CF_NONE;
    in->end_count = in->route_count = 0;
    for (size_t count; !in->bytes.damaged && (count = cf_take_number(&in->bytes, CF_MAX_ROWS)) > 0;)
        if (!take_ends(in, count))
            return;
    in->bytes.damaged |= in->bytes.at != in->bytes.end;
    finish_origin(in);
}
