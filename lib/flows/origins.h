/* The demands, grouped for searches. An origin is a node under one tariff. Where classes share a
 * tariff, their demands between two nodes share their routes too: the first of them leads, and
 * stands for them all. Demands with bypasses do not, since each has a cost of its own. */
#ifndef CF_FLOWS_ORIGINS_H
#define CF_FLOWS_ORIGINS_H

#include "flows/pairs.h"
#include "graph/topology.h"
#include "problem/network.h"

/* Up to CF_LANES origins under one tariff, which are searched together. */
typedef struct cf_bundle {
    uint32_t first, end, tariff;
} cf_bundle;

typedef struct cf_origins {
    size_t count, bundle_count, leaders;
    uint32_t *nodes;
    cf_part *parts; /* these list the leaders, which have no routes yet */
    cf_bundle *bundles;
    double *load; /* by leader, with its followers' */
    /* By demand; NULL where none can follow. The next with the same leader, or CF_NONE. */
    uint32_t *leader, *next;
} cf_origins;

bool cf_origins_create(cf_origins *origins, const cf_network *network, cf_pool *pool);

static inline uint32_t cf_next_follower(const cf_origins *origins, uint32_t demand)
{
    return origins->next != NULL ? origins->next[demand] : CF_NONE;
}

#endif
