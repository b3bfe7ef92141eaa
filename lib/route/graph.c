#include "route/graph.h"

#include <math.h>
#include <string.h>

#include "base/group.h"

typedef struct cf_heap_item {
    double distance;
    uint32_t node;
} cf_heap_item;

bool cf_graph_create(cf_graph *graph, const cf_network *network, cf_pool *pool)
{
    uint32_t *tails = CF_NEW(pool, uint32_t, 2 * network->links);
    cf_groups leaving;
    if (tails == NULL)
        return false;
    for (size_t link = 0; link < network->links; link++) {
        const bool is_loop = network->tail[link] == network->head[link];
        tails[2 * link] = is_loop ? CF_NONE : network->tail[link];
        tails[2 * link + 1] =
            is_loop || network->two_way[link] == 0 ? CF_NONE : network->head[link];
    }
    if (!cf_group(pool, tails, 2 * network->links, network->nodes, &leaving))
        return false;
    const size_t count = leaving.first[network->nodes];
    *graph = (cf_graph){
        network, count, leaving.first, CF_NEW(pool, uint32_t, count), CF_NEW(pool, cf_arc, count),
        NULL};
    for (size_t arc = 0; !pool->failed && arc < count; arc++) {
        const uint32_t end = leaving.items[arc], link = end / 2;
        graph->tail[arc] = tails[end];
        graph->arcs[arc] = (cf_arc){link, end % 2 == 0 ? network->head[link] : network->tail[link]};
    }
    cf_pool_release(pool, tails);
    cf_pool_release(pool, leaving.items);
    return !pool->failed;
}

bool cf_tree_create(cf_tree *tree, const cf_graph *graph, cf_pool *pool)
{
    const size_t nodes = graph->network->nodes;
    *tree = (cf_tree){CF_NONE, CF_NEW(pool, double, nodes), CF_NEW(pool, uint32_t, nodes),
                      CF_NEW(pool, cf_heap_item, graph->arc_count + 2)};
    return !pool->failed;
}

static void sift_up(cf_heap_item *heap, size_t hole, cf_heap_item item)
{
    for (; hole > 1 && heap[hole / 2].distance > item.distance; hole /= 2)
        heap[hole] = heap[hole / 2];
    heap[hole] = item;
}

/* The heap starts at index 1. The hole sinks to the bottom, which needs no unpredictable branch. */
static cf_heap_item pop(cf_heap_item *heap, size_t *size)
{
    const cf_heap_item top = heap[1], last = heap[(*size)--];
    size_t hole = 1;
    for (size_t child; (child = 2 * hole) <= *size; hole = child) {
        child += heap[child + 1].distance < heap[child].distance && child < *size;
        heap[hole] = heap[child];
    }
    sift_up(heap, hole, last);
    return top;
}

void cf_tree_grow(cf_tree *tree, const cf_graph *graph, uint32_t origin)
{
    for (size_t node = 0; node < graph->network->nodes; node++)
        tree->distance[node] = INFINITY;
    tree->origin = origin;
    tree->distance[origin] = 0;
    tree->heap[1] = (cf_heap_item){0, origin};
    for (size_t size = 1; size > 0;) {
        const cf_heap_item at = pop(tree->heap, &size);
        if (at.distance > tree->distance[at.node])
            continue;
        for (uint32_t arc = graph->first[at.node]; arc < graph->first[at.node + 1]; arc++) {
            const uint32_t head = graph->arcs[arc].head;
            const double distance = at.distance + graph->cost[graph->arcs[arc].link];
            if (!(distance < tree->distance[head]))
                continue;
            tree->distance[head] = distance;
            tree->last_arc[head] = arc;
            if (graph->network->transit[head] != 0)
                sift_up(tree->heap, ++size, (cf_heap_item){distance, head});
        }
    }
}

static size_t reverse(uint32_t *arcs, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint32_t arc = arcs[i];
        arcs[i] = arcs[count - 1 - i];
        arcs[count - 1 - i] = arc;
    }
    return count;
}

size_t cf_tree_path(const cf_tree *tree, const cf_graph *graph, uint32_t destination,
                    uint32_t *arcs)
{
    size_t count = 0;
    for (uint32_t node = destination; node != tree->origin;
         node = graph->tail[tree->last_arc[node]])
        arcs[count++] = tree->last_arc[node];
    return reverse(arcs, count);
}

double cf_short_path(cf_tree *tree, const cf_graph *graph, size_t demand, size_t most_links,
                     uint32_t *layers, double *scratch, uint32_t *arcs, size_t *count)
{
    const cf_network *network = graph->network;
    const size_t nodes = network->nodes;
    const uint32_t origin = network->origin[demand];
    tree->origin = CF_NONE;
    for (size_t node = 0; node < nodes; node++)
        tree->distance[node] = node == origin ? 0 : INFINITY;
    for (size_t layer = 0; layer < most_links; layer++) {
        memcpy(scratch, tree->distance, nodes * sizeof *scratch);
        memset(layers + layer * nodes, 0xff, nodes * sizeof *layers);
        for (uint32_t arc = 0; arc < graph->arc_count; arc++) {
            const uint32_t tail = graph->tail[arc], head = graph->arcs[arc].head;
            const double distance = scratch[tail] + graph->cost[graph->arcs[arc].link];
            if (!(distance < tree->distance[head]) ||
                (tail != origin && network->transit[tail] == 0))
                continue;
            tree->distance[head] = distance;
            layers[layer * nodes + head] = arc;
        }
    }
    *count = 0;
    for (size_t layer = most_links, node = network->destination[demand]; layer-- > 0;) {
        const uint32_t arc = layers[layer * nodes + node];
        if (arc == CF_NONE)
            continue;
        arcs[(*count)++] = arc;
        node = graph->tail[arc];
    }
    reverse(arcs, *count);
    return tree->distance[network->destination[demand]];
}
