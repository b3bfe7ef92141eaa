#include "route/finder.h"
#include "base/arithmetic.h"

typedef struct cf_span {
    uint32_t edition, start, length;
} cf_span;

/* The demand's limit on links, if it could bind; otherwise 0. */
static size_t link_limit(const cf_network *network, size_t demand)
{
    return network->max_links != NULL && network->max_links[demand] < (double)network->nodes
               ? (size_t)cf_max(network->max_links[demand], 1)
               : 0;
}

static bool create_search(cf_search *search, const cf_finder *finder, size_t layers, cf_pool *pool)
{
    enum { CACHE_LINE = 64 };
    const size_t nodes = finder->graph.network->nodes, vertices = finder->contraction.vertices;
    char *labels = CF_NEW(pool, char, vertices * sizeof(cf_label) + CACHE_LINE);
    *search = (cf_search){.finder = finder,
                          .climbed = CF_NEW(pool, bool, vertices),
                          .spelled = CF_NEW(pool, cf_span, 2 * finder->contraction.edges),
                          .spelling_capacity = vertices == 0 ? 0 : 32 * nodes,
                          .legs = CF_NEW(pool, uint32_t, 4 * vertices),
                          .arcs = CF_NEW(pool, uint32_t, nodes),
                          .layers = CF_NEW(pool, uint32_t, layers * nodes),
                          .position = CF_NEW(pool, uint32_t, nodes),
                          .scratch = CF_NEW(pool, double, layers > 0 ? nodes : 0),
                          .path = CF_NEW(pool, uint32_t, nodes + 1),
                          .path_nodes = CF_NEW(pool, uint32_t, nodes + 1)};
    search->spelling = CF_NEW(pool, cf_arc, search->spelling_capacity);
    if (!cf_tree_create(&search->tree, &finder->graph, pool))
        return false;
    search->labels = (cf_label *)(labels + CACHE_LINE - (uintptr_t)labels % CACHE_LINE);
    return true;
}

bool cf_finder_create(cf_finder *finder, const cf_network *network, size_t origins, size_t workers,
                      cf_pool *pool)
{
    *finder = (cf_finder){.searches = CF_NEW(pool, cf_search, workers), .workers = workers};
    bool ok = finder->searches != NULL && cf_graph_create(&finder->graph, network, pool) &&
              cf_contraction_create(&finder->contraction, &finder->graph, origins, pool);
    size_t layers = 0;
    for (size_t k = 0; network->max_links != NULL && k < network->demands; k++)
        layers = link_limit(network, k) > layers ? link_limit(network, k) : layers;
    for (size_t i = 0; ok && i < workers; i++)
        ok = create_search(&finder->searches[i], finder, layers, pool);
    return ok;
}

static void forget_spellings(cf_search *search)
{
    search->edition++;
    search->spelling_size = 0;
}

void cf_finder_set_costs(cf_finder *finder, const double *cost)
{
    finder->graph.cost = cost;
    if (finder->contraction.vertices > 0)
        cf_contraction_customise(&finder->contraction);
    for (size_t i = 0; i < finder->workers; i++) {
        finder->searches[i].tree.origin = CF_NONE;
        forget_spellings(&finder->searches[i]);
    }
}

void cf_search_from(cf_search *search, const uint32_t *origins, size_t count)
{
    search->origins = origins;
    if (search->finder->contraction.vertices > 0)
        cf_contraction_search(&search->finder->contraction, origins, count, search->labels,
                              search->climbed);
}

static const cf_tree *tree_from(cf_search *search, uint32_t origin)
{
    if (search->tree.origin != origin)
        cf_tree_grow(&search->tree, &search->finder->graph, origin);
    return &search->tree;
}

double cf_search_distance(cf_search *search, size_t lane, size_t demand)
{
    const cf_finder *finder = search->finder;
    const cf_network *network = finder->graph.network;
    const size_t limit = link_limit(network, demand);
    if (limit > 0)
        return cf_short_path(&search->tree, &finder->graph, demand, limit, search->layers,
                             search->scratch, search->arcs, &search->short_path_length);
    if (finder->contraction.vertices > 0)
        return search->labels[finder->contraction.sink[network->destination[demand]]]
            .distance[lane / CF_HALF][lane % CF_HALF];
    return tree_from(search, search->origins[lane])->distance[network->destination[demand]];
}

/* The arcs that a leg stands for; NULL if loops of no cost make them more than the nodes. */
static const cf_span *spell(cf_search *search, uint32_t leg)
{
    const cf_contraction *contraction = &search->finder->contraction;
    const size_t nodes = contraction->graph->network->nodes;
    cf_span *span = &search->spelled[leg];
    if (span->edition == search->edition)
        return span;
    if (search->spelling_size + nodes > search->spelling_capacity)
        forget_spellings(search);
    cf_arc *out = search->spelling + search->spelling_size;
    uint32_t *stack = search->legs + 2 * contraction->vertices, length = 0;
    for (size_t depth = 0;;) {
        const cf_leg_parts parts = contraction->parts[leg];
        if (parts.second != CF_NONE) {
            stack[depth++] = parts.second;
            leg = parts.first;
            continue;
        }
        if (length == nodes)
            return NULL;
        out[length++] = contraction->graph->arcs[parts.first];
        if (depth == 0)
            break;
        leg = stack[--depth];
    }
    *span = (cf_span){search->edition, (uint32_t)search->spelling_size, length};
    search->spelling_size += length;
    return span;
}

/* Appends arcs to a path of `length` links, cutting out any loop, and returns the new length. */
static size_t extend(cf_search *search, size_t length, const cf_arc *arcs, size_t count)
{
    uint32_t *restrict position = search->position, *restrict nodes = search->path_nodes,
                       *restrict path = search->path;
    for (const cf_arc *arc = arcs; arc < arcs + count; arc++) {
        const uint32_t earlier = position[arc->head];
        if ((earlier <= length) & (nodes[earlier] == arc->head)) {
            length = earlier;
            continue;
        }
        path[length++] = arc->link;
        nodes[length] = arc->head;
        position[arc->head] = (uint32_t)length;
    }
    return length;
}

/* Returns 0 if the hierarchy's route is too long to spell. */
static size_t contracted_path(cf_search *search, size_t lane, uint32_t origin, uint32_t destination)
{
    const cf_contraction *contraction = &search->finder->contraction;
    size_t count = 0, length = 0;
    for (uint32_t v = contraction->sink[destination]; v != contraction->source[origin];) {
        if (count == 2 * contraction->vertices)
            return 0;
        const uint32_t leg = (uint32_t)search->labels[v].leg[lane / CF_HALF][lane % CF_HALF];
        search->legs[count++] = leg;
        v = leg % 2 == 0 ? contraction->low[leg / 2] : contraction->high[leg / 2];
    }
    search->path_nodes[0] = origin;
    search->position[origin] = 0;
    while (count > 0) {
        const cf_span *span = spell(search, search->legs[--count]);
        if (span == NULL)
            return 0;
        length = extend(search, length, search->spelling + span->start, span->length);
    }
    return length;
}

size_t cf_search_path(cf_search *search, size_t lane, size_t demand)
{
    const cf_graph *graph = &search->finder->graph;
    const uint32_t origin = search->origins[lane],
                   destination = graph->network->destination[demand];
    size_t length = search->short_path_length;
    if (link_limit(graph->network, demand) == 0) {
        length = search->finder->contraction.vertices > 0
                     ? contracted_path(search, lane, origin, destination)
                     : 0;
        if (length > 0)
            return length;
        length = cf_tree_path(tree_from(search, origin), graph, destination, search->arcs);
    }
    for (size_t i = 0; i < length; i++)
        search->path[i] = graph->arcs[search->arcs[i]].link;
    return length;
}
