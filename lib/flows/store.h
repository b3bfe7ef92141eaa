/* Generated routes, origin by origin. A demand with one route takes four bytes beside its share of
 * its origin's trie. */
#ifndef CF_FLOWS_STORE_H
#define CF_FLOWS_STORE_H

#include "flows/origins.h"
#include "flows/shifts.h"
#include "graph/query.h"

/* One thread's workspace. */
typedef struct cf_workspace {
    cf_query query;
    cf_trie_editor editor;
    cf_pairing pairing;
    uint32_t *tip_at; /* by node: the cheapest route to it, once the query has reached it */
    double *gain;     /* by position: what a new route would save */
    uint32_t *wanted; /* the destinations that get one */
    uint32_t *links;  /* the end of room for a route */
    char padding[64]; /* keeps the next thread's off this cache line */
} cf_workspace;

/* The passages under one tariff, at the costs of the last search. */
typedef struct cf_priced_graph {
    cf_tally *tallies; /* by passage */
    double *cost;      /* likewise */
    cf_metric metric;
} cf_priced_graph;

/* Each origin has a part and a trie, whose links are passages. Its routes go by their tips, and a
 * main route of 0 is none. */
typedef struct cf_store {
    const cf_network *network;
    cf_pool *pool;
    cf_team *team;
    cf_origins origins;
    cf_trie *tries;
    double *link_cost; /* room for the costs of a search */
    cf_topology topology;
    cf_priced_graph *priced;  /* by tariff */
    cf_workspace *workspaces; /* by worker */
    size_t workers;
    double *distance; /* by leader: the cost of its cheapest route at the last search */
} cf_store;

/* An empty store for the network's demands. It must not move. */
bool cf_store_create(cf_store *store, const cf_network *network, cf_team *team, cf_pool *pool);

static inline uint32_t cf_origin_tariff(const cf_store *store, size_t origin)
{
    return cf_tariff_of(store->network, store->origins.parts[origin].demands[0]);
}

/* The cost of any demand's cheapest route at the last search. */
static inline double cf_store_distance(const cf_store *store, size_t demand)
{
    return store->distance[store->origins.leader != NULL ? store->origins.leader[demand] : demand];
}

/* Gives each follower its leader's distance. */
void cf_store_share_distances(cf_store *store);

/* Makes what searches need, unless that is done. It touches no origin, so those may be filled
 * meanwhile. */
bool cf_store_prepare_searches(cf_store *store);

/* Frees the routes. The distances stay. */
void cf_store_destroy(cf_store *store);

/* Gives `copy` routes of its own that are the store's. It may be only read and destroyed. */
bool cf_store_copy(const cf_store *store, cf_store *copy);

/* False, with the error logged, if work on an origin has run out of memory. */
bool cf_store_check(const cf_store *store);

/* Where there are bypasses, they are the first routes of each trie, in the order of its demands. */
static inline uint32_t cf_bypass_tip(size_t position)
{
    return (uint32_t)(2 * position + 1);
}

static inline bool cf_is_bypass_tip(const cf_store *store, size_t position, uint32_t tip)
{
    return store->network->bypasses > 0 && tip == cf_bypass_tip(position);
}

/* Takes up the origin's trie in the workspace's editor. */
bool cf_origin_open(cf_store *store, size_t origin, cf_workspace *workspace);

/* To fill an origin afresh: open it, put its routes in the order of their demands, and tidy it. */
bool cf_origin_open_empty(cf_store *store, size_t origin, cf_workspace *workspace);
bool cf_origin_put(cf_part *part, uint32_t position, uint32_t tip, double flow);

/* Makes each demand's fullest route its main one, and drops the empty ones that are not kept. */
void cf_origin_tidy(const cf_store *store, size_t origin);

/* Frees what dropped routes took, if that may be much. A failure shows in cf_store_check(). */
void cf_origin_prune(cf_store *store, size_t origin, cf_workspace *workspace);

/* Writes a route's links backwards from `end`, and returns where they begin. *fixed is its cost
 * under its tariff. */
uint32_t *cf_origin_spell(const cf_store *store, size_t origin, uint32_t tip, uint32_t *end,
                          double *fixed);

/* Walks through an origin's routes: each demand's main one, then its others. */
typedef struct cf_cursor {
    const cf_part *part;
    const double *load;
    size_t next_position, next_pair;
    uint32_t position, tip; /* of the present route */
    double flow;
} cf_cursor;

static inline cf_cursor cf_origin_cursor(const cf_store *store, size_t origin)
{
    return (cf_cursor){.part = &store->origins.parts[origin], .load = store->origins.load};
}

static inline bool cf_cursor_next(cf_cursor *at)
{
    const cf_part *part = at->part;
    if (at->next_pair < part->pair_count && part->pairs[at->next_pair].demand < at->next_position) {
        at->tip = part->pairs[at->next_pair].route;
        at->flow = part->pairs[at->next_pair++].flow;
        return true;
    }
    while (at->next_position < part->demand_count && part->main[at->next_position] == 0)
        at->next_position++;
    if (at->next_position == part->demand_count)
        return false;
    at->position = (uint32_t)at->next_position++;
    at->tip = part->main[at->position];
    at->flow =
        cf_main_flow(part, at->position, at->next_pair, at->load[part->demands[at->position]]);
    return true;
}

/* The bundles first, first + step, first + 2 step, ... */
typedef struct cf_slice {
    size_t first, step;
} cf_slice;

#define CF_ALL_BUNDLES ((cf_slice){0, 1})

static inline size_t cf_slice_size(const cf_store *store, cf_slice slice)
{
    return (store->origins.bundle_count + slice.step - 1 - slice.first) / slice.step;
}

static inline cf_bundle cf_slice_bundle(const cf_store *store, cf_slice slice, size_t index)
{
    return store->origins.bundles[slice.first + index * slice.step];
}

/* The pairs and offers of the last search. */
cf_pair_source cf_store_pairs(cf_store *store);

#endif
