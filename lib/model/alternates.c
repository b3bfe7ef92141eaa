/* Yen's algorithm: each further route follows one that is taken up to some node, and goes on from
 * there by the cheapest way that none of the taken ones does. The distances to the destination
 * guide each search, so that it visits few nodes. */
#include "model/alternates.h"

#include <math.h>
#include <string.h>

#include "base/team.h"
#include "model/costs.h"
#include "model/link_index.h"
#include "model/schema.h"

/* The end of a way from the origin. */
typedef struct label {
    double cost, key; /* the heap is in order of keys */
    uint32_t length, node, link, before;
} label;

/* A route is a stretch of finder.links. It left its parent after `shared` links. */
typedef struct route {
    double cost;
    size_t begin, length, shared;
} route;

/* A demand's routes in finder.listed: each is its length, and then its links. */
typedef struct listing {
    size_t begin, end;
} listing;

typedef struct finder {
    cf_model *model;
    cf_pool *pool;
    cf_link_index index;
    const double *cost, *transit, *max_links;
    double *distance; /* by node, to the destination at hand */
    /* A search with a finite bound drops the ways that cannot end within it. One without takes the
     * most promising first. */
    double bound;
    uint32_t *reached; /* by node: the fewest links with which this search has left it */
    bool *barred;      /* by link */
    label *labels;
    uint32_t *heap, *links, *listed;
    route *routes; /* those taken, and then those waiting */
    size_t label_count, heap_count, link_count, route_count, listed_count;
    size_t label_capacity, heap_capacity, link_capacity, route_capacity, listed_capacity;
} finder;

static bool precedes(const finder *self, uint32_t a, uint32_t b)
{
    const label *x = &self->labels[a], *y = &self->labels[b];
    if (x->key != y->key)
        return x->key < y->key;
    return x->length != y->length ? x->length < y->length : a < b;
}

static bool push(finder *self, label added)
{
    if (!CF_RESERVE(self->pool, self->labels, self->label_capacity, self->label_count + 1) ||
        !CF_RESERVE(self->pool, self->heap, self->heap_capacity, self->heap_count + 1))
        return false;
    const uint32_t own = (uint32_t)self->label_count++;
    self->labels[own] = added;
    size_t at = self->heap_count++;
    for (; at > 0 && precedes(self, own, self->heap[(at - 1) / 2]); at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = own;
    return true;
}

static uint32_t pop(finder *self)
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

static uint32_t other_end(const finder *self, uint32_t link, uint32_t node)
{
    const cf_table *links = self->index.links;
    return links->from[link] == node ? links->to[link] : links->from[link];
}

/* Dijkstra's search back from the destination. */
static bool measure_distances(finder *self, uint32_t destination)
{
    for (size_t node = 0; node < self->model->tables[CF_NODES].rows; node++)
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
                const uint32_t link = group->items[i], next = other_end(self, link, own.node);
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

static bool extend(finder *self, uint32_t index, uint32_t destination, bool must_end)
{
    const label own = self->labels[index];
    for (int backwards = 0; backwards < 2; backwards++) {
        const cf_groups *group = backwards ? &self->index.entering : &self->index.leaving;
        for (size_t i = group->first[own.node]; i < group->first[own.node + 1]; i++) {
            const uint32_t link = group->items[i], next = other_end(self, link, own.node);
            const double cost = own.cost + self->cost[link], least = cost + self->distance[next];
            if (least > self->bound || isinf(least) || self->barred[link] ||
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
static bool add_waiting(finder *self, route root, label end)
{
    const route added = {end.cost, self->link_count, end.length, root.length};
    self->link_count += end.length;
    if (!CF_RESERVE(self->pool, self->links, self->link_capacity, self->link_count) ||
        !CF_RESERVE(self->pool, self->routes, self->route_capacity, self->route_count + 1))
        return false;
    memcpy(self->links + added.begin, self->links + root.begin, root.length * sizeof *self->links);
    for (; end.before != CF_NONE; end = self->labels[end.before])
        self->links[added.begin + end.length - 1] = end.link;
    self->routes[self->route_count++] = added;
    return true;
}

/* Sets `end` to the cheapest way on from the end of `root`, if there is one. Under a limit on
 * links, a node is left again whenever a dearer way to it has fewer of them. */
static bool search(finder *self, size_t demand, route root, label *end)
{
    const cf_table *demands = &self->model->tables[CF_DEMANDS];
    const size_t nodes = self->model->tables[CF_NODES].rows;
    const double limit = self->max_links[demand];
    label start = {0, 0, (uint32_t)root.length, demands->from[demand], CF_NONE, CF_NONE};
    memset(self->reached, 0xff, nodes * sizeof *self->reached);
    for (size_t i = root.begin; i < root.begin + root.length; i++) {
        self->reached[start.node] = 0;
        start.node = other_end(self, self->links[i], start.node);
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
static bool continue_route(finder *self, size_t demand, route root)
{
    label end = {.cost = INFINITY};
    self->bound = INFINITY;
    if (!search(self, demand, root, &end))
        return false;
    self->bound = end.cost * (1 + 1e-9);
    return isinf(end.cost) || (search(self, demand, root, &end) && add_waiting(self, root, end));
}

/* Bars, or frees, the links by which the taken routes go on from `root`. */
static void bar_continuations(finder *self, size_t taken, route root, bool barred)
{
    for (const route *other = self->routes; other < self->routes + taken; other++)
        if (other->length > root.length &&
            memcmp(self->links + other->begin, self->links + root.begin,
                   root.length * sizeof *self->links) == 0)
            self->barred[self->links[other->begin + root.length]] = barred;
}

static bool branch_from_last(finder *self, size_t demand, size_t taken)
{
    const route last = self->routes[taken - 1];
    bool ok = true;
    for (route root = {.begin = last.begin, .length = last.shared}; ok && root.length < last.length;
         root.length++) {
        bar_continuations(self, taken, root, true);
        ok = continue_route(self, demand, root);
        bar_continuations(self, taken, root, false);
    }
    return ok;
}

static bool take_cheapest(finder *self, size_t taken)
{
    route *best = &self->routes[taken];
    for (route *other = best + 1; other < self->routes + self->route_count; other++)
        if (other->cost < best->cost || (other->cost == best->cost && other->length < best->length))
            best = other;
    const route chosen = *best;
    *best = self->routes[taken];
    self->routes[taken] = chosen;
    if (!CF_RESERVE(self->pool, self->listed, self->listed_capacity,
                    self->listed_count + 1 + chosen.length))
        return false;
    self->listed[self->listed_count++] = (uint32_t)chosen.length;
    memcpy(self->listed + self->listed_count, self->links + chosen.begin,
           chosen.length * sizeof *self->links);
    self->listed_count += chosen.length;
    return true;
}

static bool find_routes(finder *self, uint32_t demand, size_t wanted)
{
    self->route_count = self->link_count = 0;
    bool ok = continue_route(self, demand, (route){0});
    for (size_t taken = 0; ok && taken < wanted && taken < self->route_count; taken++)
        ok = take_cheapest(self, taken) &&
             (taken + 1 == wanted || branch_from_last(self, demand, taken + 1));
    return ok;
}

static bool is_stopped(const cf_model *model, double started, double share_done)
{
    const double spent = cf_now() - started;
    const cf_progress progress = {0, NAN, NAN, "listing routes",
                                  share_done > 0 ? spent / share_done - spent : NAN};
    if (spent < cf_option_number(&model->options, CF_OPTION_TIME_LIMIT) &&
        (model->progress == NULL || model->progress(model->progress_user, &progress) == 0))
        return false;
    cf_log_error(model->log, CF_ERROR_STOPPED, cf_model_place(model),
                 "stopped before the routes of the setting 'alternates' had all been listed");
    return true;
}

/* A listing that takes under a second is always finished, so that a stopped run has its result. */
static bool list_by_destination(finder *self, size_t wanted, listing *listings)
{
    enum { DEMANDS_BETWEEN_POLLS = 64 };
    const cf_table *demands = &self->model->tables[CF_DEMANDS];
    const double started = cf_now();
    cf_groups arriving;
    bool ok = cf_group(self->pool, demands->to, demands->rows, self->model->tables[CF_NODES].rows,
                       &arriving);
    for (size_t i = 0; ok && i < demands->rows; i++) {
        const uint32_t k = arriving.items[i], destination = demands->to[k];
        listings[k].begin = self->listed_count;
        ok = (i > arriving.first[destination] || measure_distances(self, destination)) &&
             (demands->from[k] == destination || find_routes(self, k, wanted)) &&
             !(i % DEMANDS_BETWEEN_POLLS == 0 && cf_now() > started + 1 &&
               is_stopped(self->model, started, (double)i / (double)demands->rows));
        listings[k].end = self->listed_count;
    }
    return ok;
}

static bool add_routes(const finder *self, uint32_t demand, listing own)
{
    bool ok = true;
    for (size_t at = own.begin; ok && at < own.end;) {
        ok = cf_model_start_route(self->model, CF_NOWHERE, demand);
        for (uint32_t left = self->listed[at++]; ok && left > 0; left--)
            ok = cf_model_extend_route(self->model, CF_NOWHERE, self->listed[at++]);
    }
    return ok;
}

bool cf_add_alternates(cf_model *view, cf_pool *scratch)
{
    const cf_table *demands = &view->tables[CF_DEMANDS];
    const size_t wanted = (size_t)cf_setting_number(view, "alternates") + 1;
    finder self = {.model = view, .pool = scratch};
    self.cost =
        cf_parameter_values(view, scratch, cf_cost_parameter(cf_cost_of(view), "links", "cost"));
    self.transit = cf_column_values(view, scratch, CF_NODES, "transit");
    self.max_links = cf_column_values(view, scratch, CF_DEMANDS, "max_links");
    self.reached = CF_NEW(scratch, uint32_t, view->tables[CF_NODES].rows);
    self.barred = CF_NEW(scratch, bool, view->tables[CF_LINKS].rows);
    self.distance = CF_NEW(scratch, double, view->tables[CF_NODES].rows);
    listing *listings = CF_NEW(scratch, listing, demands->rows);
    bool ok = view->log->code == CF_OK && cf_link_index_create(&self.index, view, scratch) &&
              list_by_destination(&self, wanted, listings);
    for (uint32_t k = 0; ok && k < demands->rows; k++)
        ok = add_routes(&self, k, listings[k]);
    if (ok)
        CF_TELL(view->log, cf_model_place(view),
                "no routes are listed, so each demand tries up to %zu, the cheapest first", wanted);
    return ok;
}
