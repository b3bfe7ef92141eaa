/* Builds a contraction hierarchy's edges. They are the pattern of a sparse Cholesky factor, so the
 * ranks come from an ordering made for those: SuiteSparse's approximate minimum degree. */
#ifdef HAVE_AMD_H
#include <amd.h>
#else
#include <suitesparse/amd.h>
#endif

#include "graph/topology.h"

typedef struct builder {
    cf_topology *out;
    const cf_arcs *graph;
    const bool *is_destination;
    cf_pool *pool, scratch;
} builder;

/* The order in which to eliminate the nodes, or NULL. The closed ones have no edges here. */
static int *order_nodes(builder *self, double *edges, double *triangles)
{
    const cf_arcs *graph = self->graph;
    int *first = CF_NEW(&self->scratch, int, graph->nodes + 1),
        *heads = CF_NEW(&self->scratch, int, graph->count),
        *order = CF_NEW(&self->scratch, int, graph->nodes);
    if (self->scratch.failed)
        return NULL;
    for (size_t node = 0; node < graph->nodes; node++) {
        first[node + 1] = first[node];
        for (uint32_t arc = graph->first[node];
             arc < graph->first[node + 1] && graph->transit[node] != 0; arc++)
            if (graph->transit[graph->arc[arc].head] != 0)
                heads[first[node + 1]++] = (int)graph->arc[arc].head;
    }
    double info[AMD_INFO];
    if (amd_order((int)graph->nodes, first, heads, order, NULL, info) < AMD_OK) {
        (void)CF_NO_MEMORY(self->pool->log);
        return NULL;
    }
    *edges = info[AMD_LNZ];
    *triangles = info[AMD_NMULTSUBS_LDL];
    return order;
}

static bool rank_vertices(builder *self, const int *order)
{
    cf_topology *out = self->out;
    const cf_arcs *graph = self->graph;
    out->source = CF_NEW(self->pool, uint32_t, graph->nodes);
    out->sink = CF_NEW(self->pool, uint32_t, graph->nodes);
    if (self->pool->failed)
        return false;
    uint32_t rank = 0;
    for (size_t node = 0; node < graph->nodes; node++)
        if (graph->transit[node] == 0) {
            out->sink[node] = rank++;
            out->source[node] = rank++;
        }
    out->end_vertices = rank;
    for (size_t i = 0; i < graph->nodes; i++)
        if (graph->transit[order[i]] != 0)
            out->source[order[i]] = out->sink[order[i]] = rank++;
    out->vertices = rank;
    return true;
}

static void sort(uint32_t *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const uint32_t item = items[i];
        size_t j = i;
        for (; j > 0 && items[j - 1] > item; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

/* A vertex's edges go to its higher neighbours, and to those of each lower vertex whose lowest
 * neighbour it is. The lists come nearly in order, which suits an insertion sort. */
static bool add_edges(builder *self, const cf_groups *arcs, const uint32_t *upper)
{
    cf_topology *out = self->out;
    const size_t count = out->vertices;
    /* These three hold a vertex plus one, or 0. */
    uint32_t *child = CF_NEW(&self->scratch, uint32_t, count),
             *sibling = CF_NEW(&self->scratch, uint32_t, count),
             *seen_by = CF_NEW(&self->scratch, uint32_t, count);
    out->first_edge = CF_NEW(self->pool, uint32_t, count + 1);
    size_t capacity = 0;
    if (self->scratch.failed || out->first_edge == NULL)
        return false;
    for (uint32_t v = 0; v < count; v++) {
        if (!CF_GROW(self->pool, out->high, capacity, out->edges + count))
            return false;
        seen_by[v] = v + 1;
        for (uint32_t c = child[v]; c != 0; c = sibling[c - 1])
            for (uint32_t e = out->first_edge[c - 1]; e < out->first_edge[c]; e++)
                if (seen_by[out->high[e]] != v + 1)
                    seen_by[out->high[out->edges++] = out->high[e]] = v + 1;
        for (uint32_t i = arcs->first[v]; i < arcs->first[v + 1]; i++)
            if (seen_by[upper[arcs->items[i]]] != v + 1)
                seen_by[out->high[out->edges++] = upper[arcs->items[i]]] = v + 1;
        out->first_edge[v + 1] = (uint32_t)out->edges;
        if (out->edges == out->first_edge[v])
            continue;
        sort(out->high + out->first_edge[v], out->edges - out->first_edge[v]);
        if (v < out->end_vertices)
            continue;
        const uint32_t parent = out->high[out->first_edge[v]];
        sibling[v] = child[parent];
        child[parent] = v + 1;
    }
    return true;
}

static bool index_edges(builder *self, const cf_groups *arcs, const uint32_t *upper)
{
    cf_topology *out = self->out;
    uint32_t *passable = CF_NEW(&self->scratch, uint32_t, out->edges);
    out->low = CF_NEW(self->pool, uint32_t, out->edges);
    out->leg_of_arc = CF_NEW(self->pool, uint32_t, self->graph->count);
    uint32_t *edge_to = CF_NEW(&self->scratch, uint32_t, out->vertices);
    if (self->scratch.failed || self->pool->failed)
        return false;
    for (uint32_t v = 0; v < out->vertices; v++) {
        for (uint32_t e = out->first_edge[v]; e < out->first_edge[v + 1]; e++) {
            out->low[e] = v;
            edge_to[out->high[e]] = e;
            passable[e] = v < out->end_vertices ? CF_NONE : out->high[e];
        }
        for (uint32_t i = arcs->first[v]; i < arcs->first[v + 1]; i++) {
            const uint32_t arc = arcs->items[i];
            out->leg_of_arc[arc] =
                2 * edge_to[upper[arc]] + (out->source[self->graph->tail[arc]] != v);
        }
    }
    return cf_group(self->pool, passable, out->edges, out->vertices, &out->from_below);
}

static bool plan_descent(builder *self)
{
    cf_topology *out = self->out;
    const cf_arcs *graph = self->graph;
    bool *needed = CF_NEW(&self->scratch, bool, out->vertices);
    out->descent = CF_NEW(self->pool, uint32_t, out->vertices);
    if (needed == NULL || out->descent == NULL)
        return false;
    for (size_t node = 0; node < graph->nodes; node++)
        needed[out->sink[node]] = self->is_destination[node];
    for (size_t e = 0; e < out->edges; e++)
        needed[out->high[e]] |= needed[out->low[e]];
    for (size_t v = out->vertices; v-- > 0;)
        if (needed[v])
            out->descent[out->descent_count++] = (uint32_t)v;
    return true;
}

static bool build(builder *self, size_t origins)
{
    const cf_arcs *graph = self->graph;
    double edges, triangles;
    const int *order = order_nodes(self, &edges, &triangles);
    if (order == NULL)
        return false;
    /* A step of Dijkstra's method takes about as long as eight of these. */
    const double searches = (double)origins, arcs = (double)graph->count;
    if (triangles + edges * (2 + searches / CF_LANES) > 8 * searches * arcs || edges > 100 * arcs ||
        edges + arcs > 1e9)
        return true;

    uint32_t *lower = CF_NEW(&self->scratch, uint32_t, graph->count),
             *upper = CF_NEW(&self->scratch, uint32_t, graph->count);
    if (self->scratch.failed || !rank_vertices(self, order))
        return false;
    for (size_t arc = 0; arc < graph->count; arc++) {
        const uint32_t from = self->out->source[graph->tail[arc]],
                       to = self->out->sink[graph->arc[arc].head];
        lower[arc] = from < to ? from : to;
        upper[arc] = from < to ? to : from;
    }
    cf_groups arcs_by_lower;
    return cf_group(&self->scratch, lower, graph->count, self->out->vertices, &arcs_by_lower) &&
           add_edges(self, &arcs_by_lower, upper) && index_edges(self, &arcs_by_lower, upper) &&
           plan_descent(self);
}

bool cf_topology_create(cf_topology *topology, const cf_graph *graph, size_t origins,
                        const bool *is_destination, cf_pool *pool)
{
    *topology = (cf_topology){0};
    builder self = {topology, &topology->arcs, is_destination, pool, {.log = pool->log}};
    const bool ok = cf_arcs_create(&topology->arcs, graph, pool) && build(&self, origins);
    cf_pool_clear(&self.scratch);
    return ok;
}
