/* Each route is the cheapest that avoids the links of the demand's earlier ones. One search back
 * from the destination, by Dijkstra's method, serves all the demands of a batch: each is a bit of a
 * word, and those that reach a node at the same cost go on together. */
#include <math.h>
#include <string.h>

#include "model/route_finder.h"

typedef uint64_t lanes;

typedef struct arc {
    uint32_t link, tail, head;
    double cost;
} arc;

/* Those lanes can reach the arc's tail at that cost. */
typedef struct offer {
    double cost;
    lanes open;
    uint32_t arc;
} offer;

typedef struct searcher {
    cf_pool *pool;
    arc *arcs; /* those into node n are first[n] up to first[n + 1] */
    uint32_t *first;
    size_t arc_count;
    cf_groups leaving;
    lanes *barred, *taken;  /* by link; and by arc, for those that leave its tail by it */
    lanes *reached, *fresh; /* by node; the latter have yet to go on from it */
    uint32_t *ready;        /* the nodes that have such lanes */
    /* Offers that come in order of cost, as all do where links cost the same, need no heap. */
    offer *queue, *heap;
    size_t next, queued, heaped, queue_capacity, heap_capacity;
} searcher;

static searcher *create(const cf_route_request *request, cf_pool *pool)
{
    const cf_link_index *index = &request->index;
    const size_t nodes = request->model->tables[CF_NODES].rows, links = index->links->rows;
    searcher self = {.pool = pool,
                     .arcs = CF_NEW(pool, arc, 2 * links),
                     .first = CF_NEW(pool, uint32_t, nodes + 1),
                     .barred = CF_NEW(pool, lanes, links),
                     .taken = CF_NEW(pool, lanes, 2 * links),
                     .reached = CF_NEW(pool, lanes, nodes),
                     .fresh = CF_NEW(pool, lanes, nodes),
                     .ready = CF_NEW(pool, uint32_t, nodes + 1)};
    uint32_t *tails = CF_NEW(pool, uint32_t, 2 * links), count = 0;
    for (uint32_t node = 0; !pool->failed && node < nodes; self.first[++node] = count)
        for (int backwards = 0; backwards < 2; backwards++) {
            const cf_groups *group = backwards ? &index->leaving : &index->entering;
            for (size_t i = group->first[node]; i < group->first[node + 1]; i++) {
                const uint32_t link = group->items[i];
                if ((backwards && index->two_way[link] == 0) || isinf(request->cost[link]))
                    continue;
                tails[count] = cf_other_end(index->links, link, node);
                self.arcs[count] = (arc){link, tails[count], node, request->cost[link]};
                count++;
            }
        }
    self.arc_count = count;
    return !pool->failed && cf_group(pool, tails, count, nodes, &self.leaving)
               ? cf_pool_copy(pool, &self, 1, sizeof self)
               : NULL;
}

static void push(searcher *self, offer added)
{
    if (self->next == self->queued || added.cost >= self->queue[self->queued - 1].cost) {
        self->queue[self->queued++] = added;
        return;
    }
    size_t at = self->heaped++;
    for (; at > 0 && added.cost < self->heap[(at - 1) / 2].cost; at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = added;
}

static offer pop_heap(searcher *self)
{
    const offer top = self->heap[0], last = self->heap[--self->heaped];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < self->heaped; at = child) {
        child += child + 1 < self->heaped && self->heap[child + 1].cost < self->heap[child].cost;
        if (!(self->heap[child].cost < last.cost))
            break;
        self->heap[at] = self->heap[child];
    }
    self->heap[at] = last;
    return top;
}

/* Returns the new count of ready nodes. */
static size_t accept(const searcher *self, offer own, size_t ready)
{
    const uint32_t node = self->arcs[own.arc].tail;
    const lanes first = own.open & ~self->reached[node];
    self->ready[ready] = node;
    ready += (first != 0) & (self->fresh[node] == 0);
    self->taken[own.arc] |= first;
    self->reached[node] |= first;
    self->fresh[node] |= first;
    return ready;
}

static bool search(searcher *self, const double *transit, uint32_t destination, lanes active)
{
    const size_t arcs = self->arc_count;
    self->next = self->queued = self->heaped = 0;
    self->reached[destination] = self->fresh[destination] = active;
    self->ready[0] = destination;
    double cost = 0;
    for (size_t ready = 1; cost < INFINITY;) {
        if (!CF_GROW(self->pool, self->queue, self->queue_capacity, self->queued + arcs) ||
            !CF_GROW(self->pool, self->heap, self->heap_capacity, self->heaped + arcs))
            return false;
        for (size_t i = 0; i < ready; i++) {
            const uint32_t node = self->ready[i];
            const lanes going = node == destination || transit[node] != 0 ? self->fresh[node] : 0;
            self->fresh[node] = 0;
            for (uint32_t a = self->first[node]; a < self->first[node + 1]; a++) {
                const arc *own = &self->arcs[a];
                const lanes open = going & ~(self->barred[own->link] | self->reached[own->tail]);
                if (open != 0)
                    push(self, (offer){cost + own->cost, open, a});
            }
        }
        ready = 0;
        cost = self->next < self->queued ? self->queue[self->next].cost : INFINITY;
        cost = self->heaped > 0 && self->heap->cost < cost ? self->heap->cost : cost;
        while (self->next < self->queued && self->queue[self->next].cost == cost)
            ready = accept(self, self->queue[self->next++], ready);
        while (self->heaped > 0 && self->heap->cost == cost)
            ready = accept(self, pop_heap(self), ready);
    }
    return true;
}

/* Lists the lane's route, and bars its links. */
static void follow(const searcher *self, cf_route_finder *finder, uint32_t demand, lanes lane)
{
    const cf_table *demands = &finder->request->model->tables[CF_DEMANDS];
    uint32_t *const begin = finder->listed + finder->listed_count, *end = begin + 2;
    for (uint32_t node = demands->from[demand]; node != demands->to[demand];) {
        const uint32_t *a = self->leaving.items + self->leaving.first[node];
        while ((self->taken[*a] & lane) == 0)
            a++;
        self->barred[ *end++ = self->arcs[*a].link] |= lane;
        node = self->arcs[*a].head;
    }
    begin[0] = demand;
    begin[1] = (uint32_t)(end - begin - 2);
    finder->listed_count += (size_t)(end - begin);
}

bool cf_find_disjoint(cf_route_finder *finder, const uint32_t *demands, size_t count)
{
    const cf_route_request *request = finder->request;
    const cf_table *ends = &request->model->tables[CF_DEMANDS];
    const size_t nodes = request->model->tables[CF_NODES].rows;
    if (finder->workspace == NULL && (finder->workspace = create(request, &finder->pool)) == NULL)
        return false;
    searcher *self = finder->workspace;
    memset(self->barred, 0, request->index.links->rows * sizeof(lanes));
    lanes active = 0;
    for (size_t i = 0; i < count; i++)
        active |= (lanes)(ends->from[demands[i]] != ends->to[demands[i]]) << i;
    for (size_t found = 0; found < request->wanted && active != 0; found++) {
        memset(self->reached, 0, nodes * sizeof(lanes));
        memset(self->taken, 0, self->arc_count * sizeof(lanes));
        if (!search(self, request->transit, ends->to[*demands], active) ||
            !CF_GROW(&finder->pool, finder->listed, finder->listed_capacity,
                     finder->listed_count + count * (nodes + 1)))
            return false;
        for (size_t i = 0; i < count; i++) {
            const lanes lane = (lanes)1 << i;
            if ((self->reached[ends->from[demands[i]]] & active & lane) != 0)
                follow(self, finder, demands[i], lane);
            else
                active &= ~lane;
        }
    }
    return true;
}
