/* The flows of a run, behind one interface. They are a vector where routes are listed or there is
 * no network, and a store where routes are generated. */
#ifndef CF_FLOWS_FLOWS_H
#define CF_FLOWS_FLOWS_H

#include "core/gap.h"
#include "flows/store.h"
#include "problem/problem.h"
#include "result/saved.h"

typedef struct cf_flows cf_flows;

/* Its links last until the visitor returns. Its flow is in pce, and `fixed` is its cost under its
 * tariff. */
typedef struct cf_route {
    uint32_t demand;
    const uint32_t *links;
    size_t length;
    double flow, fixed;
} cf_route;

typedef void (*cf_route_visitor)(void *context, const cf_route *route);

typedef struct cf_flows_kind {
    /* Sums the flows into the objective's links. */
    bool (*load_links)(cf_flows *flows);
    /* Adds one class's flows to an array by link. */
    bool (*load_class)(const cf_flows *flows, size_t class, double *flow);
    /* Evaluates the cost, and sets `gap` without regard to the coupling rows. Generated routes take
     * the link flows as loaded, and gain new routes that carry nothing yet. */
    bool (*measure)(cf_flows *flows);
    /* The least that any flow costs at those costs by link, without tariffs; or -inf if that is not
     * known. */
    bool (*find_least_cost)(cf_flows *flows, const double *cost, double *least);
    /* Prices the coupling at the loaded flows, and gives the shortfall that its prices prove. */
    bool (*refute)(cf_flows *flows, double *shortfall);
    /* A network's routes and bypasses. */
    void (*visit)(const cf_flows *flows, cf_route_visitor visitor, void *context);
    /* Makes these the only flows. Where routes are listed, any others are passed over. */
    bool (*assign)(cf_flows *flows, const cf_route_list *routes);
    /* Keeps a copy; and moves the flows that share of the way back to it. */
    bool (*save)(cf_flows *flows);
    bool (*blend)(cf_flows *flows, double share);
    /* After a measurement: the pairs of routes to move flow between; and then takes their moves. */
    bool (*offer_pairs)(cf_flows *flows, cf_pair_source *source);
    void (*take_pairs)(cf_flows *flows);
    /* Makes the objective's programme and `point` stand for the flows, in `pool` if it must; and
     * then takes the point. */
    bool (*offer_point)(cf_flows *flows, cf_pool *pool);
    bool (*take_point)(cf_flows *flows);
    /* Listed routes or variables, or else the generated routes in use. */
    size_t (*count)(const cf_flows *flows);
    void (*destroy)(cf_flows *flows);
} cf_flows_kind;

struct cf_flows {
    const cf_flows_kind *kind;
    cf_problem *problem;
    cf_point point;    /* for a store it has only a value, except while it is offered */
    cf_gap gap;        /* at the last measurement */
    double least_cost; /* there: min g.y over the blocks, with the rows' prices in g */
    size_t work;       /* about how many links that measurement visited */
    bool offers_few;   /* the pairs are only of the routes in use or kept, and the cheapest */
    double tie_share;  /* of the cost, that only breaks ties; see solve/ties.h */
    /* A vector's own. */
    double *saved_x;
    struct cf_listed_pairs *pairs;
    /* A store's own. `margin` and `threshold` are as in cf_search. */
    cf_store store, saved_store;
    double margin, threshold;
    size_t liftings; /* searches in a row that have had to lift a negative cost */
    cf_route_list offered;
    cf_programme offered_programme;
};

extern const cf_flows_kind cf_vector_flows, cf_stored_flows;

/* All flows start at 0. They must not move, and their kind's destroy() must follow. */
bool cf_flows_create(cf_flows *flows, cf_problem *problem, cf_team *team);

/* Evaluates the flows, and sets `gap` and `least_cost`. */
bool cf_flows_measure(cf_flows *flows);

/* A network's load. */
double cf_total_flow(const cf_flows *flows);

/* The routes alone. */
void cf_visit_routes(const cf_flows *flows, cf_route_visitor visitor, void *context);

/* The routes and bypasses in order of their demands; with `in_use` only routes that carry flow. */
bool cf_flows_list(const cf_flows *flows, cf_pool *pool, bool in_use, cf_route_list *routes);

/* Gives every demand that has no route its cheapest at the loaded link flows, and loads them. With
 * several stages, each takes a share of the origins and sees the flows of those before. */
bool cf_route_demands(cf_flows *flows, size_t stages);

#endif
