/* Reads restart.bin. Nothing in it is trusted: every number is checked, and every route walked. */
#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "route/restart.h"

typedef struct saved_route {
    const uint32_t *links;
    double flow;
    uint32_t length, destination;
    uint32_t pair; /* routes that were saved together have the same number */
} saved_route;

typedef struct reader {
    cf_store *store;
    cf_model *model;
    const double *cost;
    cf_pool pool;
    const unsigned char *at, *end;
    bool damaged;
    size_t counts[2];  /* of the file's nodes and links */
    uint32_t *rows[2]; /* the model's row for each of those, or CF_NONE */
    uint32_t *before, *path, *last_user, stamp;
    saved_route *routes;
    uint32_t *origins; /* by route */
    size_t route_count, route_capacity, origin_capacity;
} reader;

/* The next number, which must be below `limit`; otherwise 0, and the file is damaged. */
static size_t take_number(reader *in, size_t limit)
{
    uint64_t number = 0;
    for (int shift = 0; in->at < in->end && shift < 35; shift += 7) {
        number |= (uint64_t)(*in->at & 0x7f) << shift;
        if (*in->at++ >= 0x80)
            continue;
        if (number < limit)
            return (size_t)number;
        break;
    }
    in->damaged = true;
    return 0;
}

static bool take_ids(reader *in, cf_table_id table)
{
    const size_t count = in->counts[table] = take_number(in, (size_t)(in->end - in->at) / 2);
    in->rows[table] = CF_NEW(&in->pool, uint32_t, count + 1);
    for (size_t i = 0; in->rows[table] != NULL && i < count && !in->damaged; i++) {
        const unsigned char *end = memchr(in->at, '\0', (size_t)(in->end - in->at));
        in->damaged = end == NULL;
        if (end == NULL)
            break;
        in->rows[table][i] = cf_names_find(&in->model->tables[table].ids, (const char *)in->at);
        in->at = end + 1;
    }
    return in->rows[table] != NULL;
}

/* Puts a route's links, in the file's numbers, in `path`, and returns how many there are. */
static size_t take_path(reader *in)
{
    const size_t links = in->counts[CF_LINKS], length = take_number(in, links + 1);
    uint32_t *path = in->path, *before = in->before, link = (uint32_t)take_number(in, links);
    in->damaged |= length == 0;
    for (size_t left = length; !in->damaged;) {
        path[--left] = link;
        for (size_t foreseen = take_number(in, left + 1); foreseen > 0; foreseen--)
            path[--left] = link = before[link];
        if (left == 0)
            break;
        const uint32_t earlier = (uint32_t)take_number(in, links);
        before[link] = earlier;
        link = earlier;
    }
    return length;
}

/* Turns `path` into the model's links, and says whether they still lead from origin to destination.
 */
static bool translate_path(reader *in, size_t length, uint32_t origin, uint32_t destination)
{
    const cf_network *network = in->store->network;
    const uint32_t stamp = ++in->stamp;
    uint32_t node = origin;
    for (size_t i = 0; i < length; i++) {
        const uint32_t link = in->path[i] = in->rows[CF_LINKS][in->path[i]];
        if (link == CF_NONE || in->cost[link] == INFINITY || in->last_user[link] == stamp ||
            (i > 0 && network->transit[node] == 0))
            return false;
        in->last_user[link] = stamp;
        if (network->tail[link] == node)
            node = network->head[link];
        else if (network->head[link] == node && network->two_way[link] != 0)
            node = network->tail[link];
        else
            return false;
    }
    return node == destination;
}

static double take_flow(reader *in)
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

/* The links of the routes that are kept go on one bundle's shelf, until their demands are known. */
static bool take_pair(reader *in, size_t count, cf_bundle *holder)
{
    const uint32_t origin = in->rows[CF_NODES][take_number(in, in->counts[CF_NODES])];
    const uint32_t destination = in->rows[CF_NODES][take_number(in, in->counts[CF_NODES])],
                   pair = (uint32_t)in->route_count;
    for (size_t i = 0; i < count && !in->damaged; i++) {
        const double flow = count > 1 ? take_flow(in) : 1;
        const size_t length = take_path(in);
        if (in->damaged || origin == CF_NONE || !translate_path(in, length, origin, destination))
            continue;
        cf_route route = {.links = in->path, .length = length & CF_LENGTH_MASK};
        if (!(cf_shelve(holder, &holder->settled, &route) || CF_NO_MEMORY(in->pool.log)) ||
            !CF_RESERVE(&in->pool, in->routes, in->route_capacity, in->route_count + 1) ||
            !CF_RESERVE(&in->pool, in->origins, in->origin_capacity, in->route_count + 1))
            return false;
        in->origins[in->route_count] = origin;
        in->routes[in->route_count++] =
            (saved_route){route.links, flow, (uint32_t)length, destination, pair};
    }
    return true;
}

static bool take_routes(reader *in, cf_bundle *holder)
{
    if (!take_ids(in, CF_NODES) || !take_ids(in, CF_LINKS))
        return false;
    const size_t links = in->counts[CF_LINKS];
    in->before = CF_NEW(&in->pool, uint32_t, links + 1);
    in->path = CF_NEW(&in->pool, uint32_t, links + 1);
    in->last_user = CF_NEW(&in->pool, uint32_t, in->store->network->links);
    if (in->pool.failed)
        return false;
    for (size_t segments = take_number(in, in->counts[CF_NODES] + 1); segments > 0 && !in->damaged;
         segments--) {
        memset(in->before, 0, links * sizeof *in->before);
        for (size_t count; !in->damaged && (count = take_number(in, CF_MAX_ROWS)) > 0;)
            if (!take_pair(in, count, holder))
                return false;
    }
    in->damaged |= in->at != in->end;
    return true;
}

/* Shares the demand's load among the saved routes of its pair, which start at `first`. */
static bool load_demand(const reader *in, cf_bundle *bundle, uint32_t demand, size_t first)
{
    const cf_network *network = in->store->network;
    const double most_links = network->max_links != NULL ? network->max_links[demand] : INFINITY;
    double total = 0;
    size_t end = first;
    for (; end < in->route_count && in->routes[end].pair == in->routes[first].pair; end++)
        total += in->routes[end].length <= most_links ? in->routes[end].flow : 0;
    for (const saved_route *route = in->routes + first; route < in->routes + end; route++)
        if (route->length <= most_links &&
            !cf_bundle_add(in->store, bundle, demand, route->links, route->length,
                           network->load[demand] * (route->flow / total)))
            return cf_store_check(in->store);
    return true;
}

static bool load_demands(reader *in, size_t *missing)
{
    const cf_store *store = in->store;
    const cf_network *network = store->network;
    uint32_t *pair_to =
        CF_NEW(&in->pool, uint32_t, network->nodes); /* by destination: a pair's first route */
    cf_groups by_origin;
    if (pair_to == NULL ||
        !cf_group(&in->pool, in->origins, in->route_count, network->nodes, &by_origin))
        return false;
    uint32_t origin = CF_NONE;
    for (cf_bundle *bundle = store->bundles; bundle < store->bundles + store->bundle_count;
         bundle++)
        for (const uint32_t *k = bundle->demands; k < bundle->demands + bundle->demand_count; k++) {
            if (network->origin[*k] != origin) {
                origin = network->origin[*k];
                for (size_t i = by_origin.first[origin]; i < by_origin.first[origin + 1]; i++)
                    pair_to[in->routes[by_origin.items[i]].destination] =
                        in->routes[by_origin.items[i]].pair;
            }
            const size_t first = pair_to[network->destination[*k]], before = bundle->route_count;
            if (network->load[*k] == 0)
                continue;
            if (first < in->route_count && in->origins[first] == origin &&
                in->routes[first].destination == network->destination[*k] &&
                !load_demand(in, bundle, *k, first))
                return false;
            *missing += bundle->route_count == before;
        }
    return true;
}

bool cf_restart_decode(cf_store *store, cf_model *model, const double *cost, cf_bytes file,
                       cf_place place, size_t *missing)
{
    const size_t magic = strlen(CF_RESTART_MAGIC);
    if (file.size < magic || memcmp(file.data, CF_RESTART_MAGIC, magic) != 0)
        return CF_REJECT(
            &model->log, place,
            "this is no restart file that this chainflow can read; solve without --warm-start");
    reader in = {.store = store,
                 .model = model,
                 .cost = cost,
                 .pool = {.log = &model->log},
                 .at = file.data + magic,
                 .end = file.data + file.size};
    cf_bundle holder = {0};
    const bool ok = take_routes(&in, &holder) &&
                    (!in.damaged || CF_REJECT(&model->log, place,
                                              "the file is damaged; solve without --warm-start")) &&
                    load_demands(&in, missing);
    cf_bundle_clear(&holder);
    cf_pool_clear(&in.pool);
    return ok;
}
