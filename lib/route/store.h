/* The routes in use, in bundles that threads can work on apart. */
#ifndef CF_ROUTE_STORE_H
#define CF_ROUTE_STORE_H

#include "base/team.h"
#include "route/finder.h"

/* The sum of a random 128-bit number for each link of a route. Equal sums mean equal routes, and
 * equal differences mean that two pairs of routes differ in the same links. */
typedef struct cf_fingerprint {
    uint64_t low, high;
} cf_fingerprint;

#define CF_LENGTH_MASK 0x3fffffffU

typedef struct cf_route {
    double flow;
    double first_flow; /* in the first flow that met the limits, if there are any */
    cf_fingerprint print;
    const uint32_t *links;
    uint32_t demand;
    unsigned length : 30;
    bool is_new : 1; /* its links are on the bundle's `trial` shelf */
    bool wanted : 1; /* the next tidying must keep it even if it carries nothing */
} cf_route;

/* Room for routes' links, in blocks of one size: those never move, and one that is freed fits the
 * next that is needed. Zeroed, it is empty. */
typedef struct cf_shelf {
    cf_pool pool;
    uint32_t *free;
    size_t free_count, used;
} cf_shelf;

/* The demands of up to CF_LANES origins, origin by origin, and their routes in the same order. */
typedef struct cf_bundle {
    cf_pool pool;
    uint32_t origins[CF_LANES];
    size_t origin_count;
    const uint32_t *demands;
    size_t demand_count;
    cf_route *routes;
    size_t route_count, route_capacity;
    cf_shelf settled, trial; /* routes that a pricing adds stay on trial until they prove of use */
    double excess, least_cost;
    size_t added;
} cf_bundle;

typedef struct cf_store {
    const cf_network *network;
    cf_pool *pool;
    cf_team *team;
    cf_bundle *bundles;
    size_t bundle_count, origin_count;
    cf_fingerprint *prints; /* by link */
    cf_finder finder;       /* only for generated routes */
    double *distance;       /* by demand: the cost of its cheapest route at the last pricing */
} cf_store;

/* An empty store for the network's demands. It must not move. */
bool cf_store_create(cf_store *store, const cf_network *network, cf_team *team, cf_pool *pool);

/* Makes the finder, which pricing needs. It touches no bundle, so those may be filled meanwhile. */
bool cf_store_prepare_searches(cf_store *store);

void cf_store_destroy(cf_store *store);

cf_fingerprint cf_fingerprint_of(const cf_store *store, const uint32_t *links, size_t length);

/* Copies the route's links to the shelf, and points the route at them. A failure marks the bundle.
 */
bool cf_shelve(cf_bundle *bundle, cf_shelf *shelf, cf_route *route);

/* Makes room for that many routes and for what a pricing may add: one for each demand. */
bool cf_bundle_make_room(cf_bundle *bundle, size_t routes);

/* Forgets all the routes. */
void cf_bundle_clear(cf_bundle *bundle);

/* Adds a route after the bundle's last. */
bool cf_bundle_add(const cf_store *store, cf_bundle *bundle, uint32_t demand, const uint32_t *links,
                   size_t length, double flow);

/* Drops the routes that carry nothing, and makes each demand's flows add up to its load again. */
bool cf_bundle_tidy(const cf_store *store, cf_bundle *bundle);

/* The same, also for routes that are kept only for the sake of the start. */
bool cf_bundle_drop_unused(const cf_store *store, cf_bundle *bundle);

/* False, with the error logged, if a bundle has run out of memory. */
bool cf_store_check(const cf_store *store);

/* Sums the routes' flows by link. */
bool cf_store_load_links(const cf_store *store, double *flow);

size_t cf_store_routes_in_use(const cf_store *store);

typedef struct cf_pricing {
    double excess;     /* flow times how far its route's cost is above the cheapest */
    double least_cost; /* of all the load on its cheapest routes */
    size_t added;
} cf_pricing;

/* Finds every demand's cheapest route under the links' costs, and adds it if it undercuts the
 * demand's others by more than the share `margin`. A demand's first route gets its whole load. */
bool cf_store_price(cf_store *store, const double *cost, double margin, cf_pricing *outcome);

#endif
