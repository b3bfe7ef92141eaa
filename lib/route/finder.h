/* Cheapest routes for a network's demands, by whichever search suits it. */
#ifndef CF_ROUTE_FINDER_H
#define CF_ROUTE_FINDER_H

#include "route/contraction.h"

/* One thread's workspace. */
typedef struct cf_search {
    const struct cf_finder *finder;
    const uint32_t *origins;
    cf_label *labels;
    bool *climbed;
    cf_tree tree;
    /* Legs that have been spelled out as arcs under the present costs. */
    struct cf_span *spelled; /* by leg */
    cf_arc *spelling;
    size_t spelling_size, spelling_capacity;
    uint32_t edition;
    uint32_t *legs, *arcs, *layers, *position;
    double *scratch;
    size_t short_path_length; /* in `arcs`, after a search with a limit on links */
    uint32_t *path, *path_nodes;
    char padding[64]; /* keeps the next thread's workspace off this cache line */
} cf_search;

typedef struct cf_finder {
    cf_graph graph;
    cf_contraction contraction;
    cf_search *searches; /* by worker */
    size_t workers;
} cf_finder;

/* The finder must not move. */
bool cf_finder_create(cf_finder *finder, const cf_network *network, size_t origins, size_t workers,
                      cf_pool *pool);
void cf_finder_set_costs(cf_finder *finder, const double *cost);

/* Begins with up to CF_LANES distinct origins. Demands are then best taken origin by origin. */
void cf_search_from(cf_search *search, const uint32_t *origins, size_t count);

/* The cost of the cheapest route for a demand whose origin is number `lane`; inf if it has none. */
double cf_search_distance(cf_search *search, size_t lane, size_t demand);

/* After that, puts the route's links in search->path, and returns their number. It has no loops. */
size_t cf_search_path(cf_search *search, size_t lane, size_t demand);

#endif
