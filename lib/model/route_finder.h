/* What the searches behind model/alternates.h share. */
#ifndef CF_MODEL_ROUTE_FINDER_H
#define CF_MODEL_ROUTE_FINDER_H

#include "model/link_index.h"

/* The most demands that are searched together. They have one destination. */
enum { CF_ROUTE_BATCH = 64 };

typedef struct cf_route_request {
    const cf_model *model;
    cf_link_index index;
    const double *cost; /* by link; inf for one that is closed */
    const double *transit, *max_links;
    size_t wanted;
    bool is_disjoint;
} cf_route_request;

/* One thread's. Zeroed but for the request, it has found nothing. */
typedef struct cf_route_finder {
    const cf_route_request *request;
    cf_pool pool;
    uint32_t *listed; /* each route is its demand, its length, and its links */
    size_t listed_count, listed_capacity;
    void *workspace;
    char padding[64]; /* keeps the next thread's off this cache line */
} cf_route_finder;

/* Each lists the routes of those demands, and for any one demand the cheapest first. False when out
 * of memory. The second is for disjoint routes without limits on their links. */
bool cf_find_by_yen(cf_route_finder *finder, const uint32_t *demands, size_t count);
bool cf_find_disjoint(cf_route_finder *finder, const uint32_t *demands, size_t count);

static inline uint32_t cf_other_end(const cf_table *links, uint32_t link, uint32_t node)
{
    return links->from[link] == node ? links->to[link] : links->from[link];
}

#endif
