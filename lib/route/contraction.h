/* A customisable contraction hierarchy (Dibbelt, Strasser and Wagner).
 *
 * Vertices are ranked once, and edges are added so that every cheapest route has an equal that
 * first climbs in rank and then descends. New link costs need only one pass over the triangles of
 * those edges. A search is then two sweeps in a fixed order with no queue, and so it can serve
 * several origins at once in the lanes of a vector register. */
#ifndef CF_ROUTE_CONTRACTION_H
#define CF_ROUTE_CONTRACTION_H

#include "base/group.h"
#include "route/graph.h"

enum { CF_LANES = 8 };

/* A leg is an edge in one direction: leg 2e climbs edge e, and leg 2e + 1 descends it. It stands
 * for two legs in a row, or with `second` CF_NONE, for the arc `first`. */
typedef struct cf_leg_parts {
    uint32_t first, second;
} cf_leg_parts;

/* Vertices are numbered by rank. A node that is closed to through traffic is two of the lowest: one
 * that arcs only leave, and one that they only enter. No edges are added for those. */
typedef struct cf_contraction {
    const cf_graph *graph;
    size_t vertices, end_vertices, edges;
    uint32_t *source, *sink; /* by node */
    uint32_t *first_edge;    /* by vertex: its edges to higher ones, in their order */
    uint32_t *low, *high;    /* by edge */
    cf_groups from_below;    /* by vertex: its edges to lower ones through which routes may pass */
    uint32_t *leg_of_arc;
    uint32_t
        *descent; /* the vertices from which a destination can be reached downwards, top first */
    size_t descent_count;
    double *cost; /* by leg */
    cf_leg_parts *parts;
    uint32_t *edge_to; /* scratch, by vertex */
} cf_contraction;

/* Leaves `vertices` 0 if plain searches from that many origins would be quicker. */
bool cf_contraction_create(cf_contraction *contraction, const cf_graph *graph, size_t origins,
                           cf_pool *pool);

/* Takes the graph's present costs. */
void cf_contraction_customise(cf_contraction *contraction);

/* Half of the lanes: the widest vector that the compiler handles well for every instruction set. */
enum { CF_HALF = CF_LANES / 2 };
typedef double cf_distances __attribute__((vector_size(CF_HALF * sizeof(double))));
typedef int64_t cf_legs __attribute__((vector_size(CF_HALF * sizeof(int64_t))));

/* By vertex: the cost from each origin, and the last leg of that route. */
typedef struct cf_label {
    cf_distances distance[2];
    cf_legs leg[2];
} cf_label;

/* Labels every destination. `climbed` is scratch, by vertex. */
void cf_contraction_search(const cf_contraction *contraction, const uint32_t *origins, size_t count,
                           cf_label *labels, bool *climbed);

#endif
