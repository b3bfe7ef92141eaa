/* Yen's algorithm: each further route follows one that is taken up to some node, and goes on from
 * there by the cheapest way that none of the taken ones does. The distances to the destination
 * guide each search, so that it visits few nodes. */
#include <math.h>
#include <string.h>

#include "model/route_finder.h"

/* More than the share by which sums of costs in another order can differ. */
#define ROUNDING 1e-9

/* The end of a way from the origin. */
typedef struct label {
    double cost, key; /* the heap is in order of keys */
    uint32_t length, node, link, before;
} label;

/* A route is a stretch of searcher.links. It left its parent after `shared` links. */
typedef struct route {
    double cost;
    size_t begin, length, shared;
} route;

typedef struct searcher {
    const cf_route_request *request;
    cf_route_finder *out;
    cf_pool *pool;
    cf_link_index index;
    const double *cost, *transit;
    uint32_t destination;
    double *distance; /* by node, to that */
    /* A search with a finite bound drops the ways that cannot end within it. One without takes the
     * most promising first. */
    double bound;
    double cutoff;     /* any search drops those that cannot end within this */
    uint32_t *reached; /* by node: the fewest links with which this search has left it */
    bool *barred;      /* by link */
    label *labels;
    uint32_t *heap, *links;
    route *routes; /* those taken, and then those waiting */
    size_t label_count, heap_count, link_count, route_count;
    size_t label_capacity, heap_capacity, link_capacity, route_capacity;
} searcher;

static bool precedes(const searcher *self, uint32_t a, uint32_t b)
{
    const label *x = &self->labels[a], *y = &self->labels[b];
    if (x->key != y->key)
        return x->key < y->key;
    return x->length != y->length ? x->length < y->length : a < b;
}

static bool push(searcher *self, label added)
{
    if (!CF_GROW(self->pool, self->labels, self->label_capacity, self->label_count + 1) ||
        !CF_GROW(self->pool, self->heap, self->heap_capacity, self->heap_count + 1))
        return false;
    const uint32_t own = (uint32_t)self->label_count++;
    self->labels[own] = added;
    size_t at = self->heap_count++;
    for (; at > 0 && precedes(self, own, self->heap[(at - 1) / 2]); at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = own;
    return true;
}

static uint32_t pop(searcher *self)
{
    const uint32_t top = self->heap[0], last = self->heap[--self->heap_count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < self->heap_count; at = child) {
        child += child + 1 < self->heap_count &&
                 precedes(self, self->heap[child + 1], self->heap[child]);
        if (!precedes(self, self->heap[child], last))
            break;
        self->heap[at] = self->heap[child];
    }
    self->heap[at] = last;
    return top;
}

/* Dijkstra's search back from the destination. */
static bool measure_distances(searcher *self, uint32_t destination)
{
    for (size_t node = 0; node < self->request->model->tables[CF_NODES].rows; node++)
        self->distance[node] = node == destination ? 0 : INFINITY;
    self->label_count = self->heap_count = 0;
    bool ok = push(self, (label){.node = destination});
    while (ok && self->heap_count > 0) {
        const label own = self->labels[pop(self)];
        if (own.key > self->distance[own.node] ||
            (own.node != destination && self->transit[own.node] == 0))
            continue;
        for (int backwards = 0; backwards < 2; backwards++) {
            const cf_groups *group = backwards ? &self->index.leaving : &self->index.entering;
            for (size_t i = group->first[own.node]; ok && i < group->first[own.node + 1]; i++) {
                const uint32_t link = group->items[i],
                               next = cf_other_end(self->index.links, link, own.node);
                const double distance = own.key + self->cost[link];
                if ((backwards && self->index.two_way[link] == 0) ||
                    distance >= self->distance[next])
                    continue;
                self->distance[next] = distance;
                ok = push(self, (label){.key = distance, .node = next});
            }
        }
    }
    return ok;
}

static bool extend(searcher *self, uint32_t index, uint32_t destination, bool must_end)
{
    const label own = self->labels[index];
    for (int backwards = 0; backwards < 2; backwards++) {
        const cf_groups *group = backwards ? &self->index.entering : &self->index.leaving;
        for (size_t i = group->first[own.node]; i < group->first[own.node + 1]; i++) {
            const uint32_t link = group->items[i],
                           next = cf_other_end(self->index.links, link, own.node);
            const double cost = own.cost + self->cost[link], least = cost + self->distance[next];
            if (least > self->bound || least > self->cutoff || isinf(least) || self->barred[link] ||
                (backwards && self->index.two_way[link] == 0) ||
                self->reached[next] <= own.length + 1 ||
                (next != destination && (must_end || self->transit[next] == 0)))
                continue;
            if (!push(self, (label){cost, isinf(self->bound) ? least : cost, own.length + 1, next,
                                    link, index}))
                return false;
        }
    }
    return true;
}

/* Adds the route that has the links of `root`, and then those of the label. */
static bool add_waiting(searcher *self, route root, label end)
{
    const route added = {end.cost, self->link_count, end.length, root.length};
    self->link_count += end.length;
    if (!CF_GROW(self->pool, self->links, self->link_capacity, self->link_count) ||
        !CF_GROW(self->pool, self->routes, self->route_capacity, self->route_count + 1))
        return false;
    memcpy(self->links + added.begin, self->links + root.begin, root.length * sizeof *self->links);
    for (; end.before != CF_NONE; end = self->labels[end.before])
        self->links[added.begin + end.length - 1] = end.link;
    self->routes[self->route_count++] = added;
    return true;
}

/* Sets `end` to the cheapest way on from the end of `root`, if there is one. Under a limit on
 * links, a node is left again whenever a dearer way to it has fewer of them. */
static bool search(searcher *self, size_t demand, route root, label *end)
{
    const cf_table *demands = &self->request->model->tables[CF_DEMANDS];
    const size_t nodes = self->request->model->tables[CF_NODES].rows;
    const double limit =
        self->request->max_links != NULL ? self->request->max_links[demand] : INFINITY;
    label start = {0, 0, (uint32_t)root.length, demands->from[demand], CF_NONE, CF_NONE};
    memset(self->reached, 0xff, nodes * sizeof *self->reached);
    for (size_t i = root.begin; i < root.begin + root.length; i++) {
        self->reached[start.node] = 0;
        start.node = cf_other_end(self->index.links, self->links[i], start.node);
        start.cost += self->cost[self->links[i]];
    }
    self->label_count = self->heap_count = 0;
    bool ok = push(self, start);
    while (ok && self->heap_count > 0) {
        const uint32_t index = pop(self);
        const label own = self->labels[index];
        if (own.node == demands->to[demand]) {
            *end = own;
            break;
        }
        if (self->reached[own.node] <= own.length || own.length + 1 > limit)
            continue;
        self->reached[own.node] = limit < (double)nodes ? own.length : 0;
        ok = extend(self, index, demands->to[demand], own.length + 2 > limit);
    }
    return ok;
}

/* The guided search finds the cost. Among ways of that cost, the order of Dijkstra's search
 * decides, which does not depend on how the distances were rounded. */
static bool continue_route(searcher *self, size_t demand, route root)
{
    label end = {.cost = INFINITY};
    self->bound = INFINITY;
    if (!search(self, demand, root, &end))
        return false;
    self->bound = end.cost * (1 + ROUNDING);
    return isinf(end.cost) || (search(self, demand, root, &end) && add_waiting(self, root, end));
}

/* Bars, or frees, the links by which the taken routes go on from `root`. */
static void bar_continuations(searcher *self, size_t taken, route root, bool barred)
{
    for (const route *other = self->routes; other < self->routes + taken; other++)
        if (other->length > root.length &&
            memcmp(self->links + other->begin, self->links + root.begin,
                   root.length * sizeof *self->links) == 0)
            self->barred[self->links[other->begin + root.length]] = barred;
}

/* The cost of the last waiting route that could still be taken. No dearer one need be sought. */
static double find_cutoff(const searcher *self, size_t taken)
{
    double cutoff = INFINITY;
    for (const route *own = self->routes + taken; own < self->routes + self->route_count; own++) {
        size_t as_cheap = taken;
        for (size_t r = taken; own->cost < cutoff && r < self->route_count; r++)
            as_cheap += self->routes[r].cost <= own->cost;
        cutoff = as_cheap >= self->request->wanted ? own->cost : cutoff;
    }
    return cutoff;
}

static bool branch_from_last(searcher *self, size_t demand, size_t taken)
{
    const route last = self->routes[taken - 1];
    size_t known = 0;
    bool ok = true;
    for (route root = {.begin = last.begin, .length = last.shared}; ok && root.length < last.length;
         root.length++) {
        if (known != self->route_count)
            self->cutoff = find_cutoff(self, taken) * (1 + 2 * ROUNDING);
        known = self->route_count;
        bar_continuations(self, taken, root, true);
        ok = continue_route(self, demand, root);
        bar_continuations(self, taken, root, false);
    }
    return ok;
}

static bool take_cheapest(searcher *self, uint32_t demand, size_t taken)
{
    route *best = &self->routes[taken];
    for (route *other = best + 1; other < self->routes + self->route_count; other++)
        if (other->cost < best->cost || (other->cost == best->cost && other->length < best->length))
            best = other;
    const route chosen = *best;
    *best = self->routes[taken];
    self->routes[taken] = chosen;
    cf_route_finder *out = self->out;
    if (!CF_GROW(self->pool, out->listed, out->listed_capacity,
                 out->listed_count + 2 + chosen.length))
        return false;
    out->listed[out->listed_count++] = demand;
    out->listed[out->listed_count++] = (uint32_t)chosen.length;
    memcpy(out->listed + out->listed_count, self->links + chosen.begin,
           chosen.length * sizeof *self->links);
    out->listed_count += chosen.length;
    return true;
}

static void bar_route(searcher *self, route own, bool barred)
{
    for (size_t i = own.begin; i < own.begin + own.length; i++)
        self->barred[self->links[i]] = barred;
}

static bool find_routes(searcher *self, uint32_t demand)
{
    const cf_route_request *request = self->request;
    self->route_count = self->link_count = 0;
    self->cutoff = INFINITY;
    bool ok = continue_route(self, demand, (route){0});
    for (size_t taken = 0; ok && taken < request->wanted && taken < self->route_count; taken++) {
        ok = take_cheapest(self, demand, taken);
        bar_route(self, self->routes[taken], request->is_disjoint);
        if (ok && taken + 1 < request->wanted)
            ok = request->is_disjoint ? continue_route(self, demand, (route){0})
                                      : branch_from_last(self, demand, taken + 1);
    }
    for (size_t r = 0; request->is_disjoint && r < self->route_count; r++)
        bar_route(self, self->routes[r], false);
    return ok;
}

static searcher *create(cf_route_finder *out)
{
    const cf_route_request *request = out->request;
    const size_t nodes = request->model->tables[CF_NODES].rows;
    const searcher self = {.request = request,
                           .out = out,
                           .pool = &out->pool,
                           .index = request->index,
                           .cost = request->cost,
                           .transit = request->transit,
                           .destination = CF_NONE,
                           .distance = CF_NEW(&out->pool, double, nodes),
                           .reached = CF_NEW(&out->pool, uint32_t, nodes),
                           .barred = CF_NEW(&out->pool, bool, request->index.links->rows)};
    return out->pool.failed ? NULL : cf_pool_copy(&out->pool, &self, 1, sizeof self);
}

bool cf_find_by_yen(cf_route_finder *finder, const uint32_t *demands, size_t count)
{
    const cf_table *ends = &finder->request->model->tables[CF_DEMANDS];
    if (finder->workspace == NULL && (finder->workspace = create(finder)) == NULL)
        return false;
    searcher *self = finder->workspace;
    bool ok =
        self->destination == ends->to[*demands] || measure_distances(self, ends->to[*demands]);
    self->destination = ends->to[*demands];
    for (size_t i = 0; ok && i < count; i++)
        ok = ends->from[demands[i]] == self->destination || find_routes(self, demands[i]);
    return ok;
}
