/* Costs and searches on a contraction hierarchy. contract.c builds it. */
#include "route/contraction.h"

#include <math.h>
#include <string.h>

#include "base/parallel.h"

CF_INLINE void offer(cf_contraction *at, uint32_t leg, double cost, uint32_t first, uint32_t second)
{
    if (!(cost < at->cost[leg]))
        return;
    at->cost[leg] = cost;
    at->parts[leg] = (cf_leg_parts){first, second};
}

void cf_contraction_customise(cf_contraction *contraction)
{
    cf_contraction at = *contraction;
    const cf_graph *graph = at.graph;
    for (size_t leg = 0; leg < 2 * at.edges; leg++)
        at.cost[leg] = INFINITY;
    for (uint32_t arc = 0; arc < graph->arc_count; arc++)
        offer(&at, at.leg_of_arc[arc], graph->cost[graph->arcs[arc].link], arc, CF_NONE);
    /* Each triangle low < v < high offers a way between v and high through low. */
    for (size_t v = at.end_vertices; v < at.vertices; v++) {
        for (uint32_t e = at.first_edge[v]; e < at.first_edge[v + 1]; e++)
            at.edge_to[at.high[e]] = e;
        for (uint32_t i = at.from_below.first[v]; i < at.from_below.first[v + 1]; i++) {
            const uint32_t near = at.from_below.items[i], end = at.first_edge[at.low[near] + 1];
            const double up = at.cost[2 * near], down = at.cost[2 * near + 1];
            for (uint32_t far = near + 1; far < end; far++) {
                const uint32_t top = at.edge_to[at.high[far]];
                offer(&at, 2 * top, down + at.cost[2 * far], 2 * near + 1, 2 * far);
                offer(&at, 2 * top + 1, at.cost[2 * far + 1] + up, 2 * far + 1, 2 * near);
            }
        }
    }
}

CF_INLINE void relax(cf_label *restrict to, const cf_label *restrict from, double cost, int64_t leg)
{
    for (int half = 0; half < 2; half++) {
        const cf_distances distance = from->distance[half] + cost;
        const cf_legs better = distance < to->distance[half];
        to->leg[half] = (better & leg) | (~better & to->leg[half]);
        to->distance[half] =
            (cf_distances)((better & (cf_legs)distance) | (~better & (cf_legs)to->distance[half]));
    }
}

CF_INLINE void clear(cf_label *label)
{
    label->distance[0] = label->distance[1] = (cf_distances){0} + INFINITY;
    label->leg[0] = label->leg[1] = (cf_legs){0};
}

CF_VECTORISED static void climb(const cf_contraction *at, cf_label *labels, bool *climbed)
{
    const bool *end = climbed + at->vertices;
    for (const bool *next = climbed; (next = memchr(next, true, (size_t)(end - next))) != NULL;
         next++) {
        const size_t v = (size_t)(next - climbed);
        for (uint32_t e = at->first_edge[v]; e < at->first_edge[v + 1]; e++) {
            const uint32_t high = at->high[e];
            if (!climbed[high])
                clear(&labels[high]);
            climbed[high] = true;
            relax(&labels[high], &labels[v], at->cost[2 * e], 2 * (int64_t)e);
        }
    }
}

CF_VECTORISED static void descend(const cf_contraction *at, cf_label *labels, const bool *climbed)
{
    const uint32_t *first_edge = at->first_edge, *high = at->high;
    const double *cost = at->cost;
    for (size_t i = 0; i < at->descent_count; i++) {
        const uint32_t v = at->descent[i];
        if (!climbed[v])
            clear(&labels[v]);
        cf_label best = {{labels[v].distance[0], labels[v].distance[1]},
                         {labels[v].leg[0], labels[v].leg[1]}};
        for (size_t e = first_edge[v]; e < first_edge[v + 1]; e++)
            relax(&best, &labels[high[e]], cost[2 * e + 1], (int64_t)(2 * e + 1));
        for (int half = 0; half < 2; half++) {
            labels[v].distance[half] = best.distance[half];
            labels[v].leg[half] = best.leg[half];
        }
    }
}

void cf_contraction_search(const cf_contraction *contraction, const uint32_t *origins, size_t count,
                           cf_label *labels, bool *climbed)
{
    memset(climbed, 0, contraction->vertices * sizeof *climbed);
    for (size_t lane = 0; lane < count; lane++) {
        const uint32_t v = contraction->source[origins[lane]];
        clear(&labels[v]);
        labels[v].distance[lane / CF_HALF][lane % CF_HALF] = 0;
        climbed[v] = true;
    }
    climb(contraction, labels, climbed);
    descend(contraction, labels, climbed);
}
