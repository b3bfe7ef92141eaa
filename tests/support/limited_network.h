/* Seeded networks with limits on links, and what a test needs to judge an answer by itself. */
#ifndef TESTS_LIMITED_NETWORK_H
#define TESTS_LIMITED_NETWORK_H

#include "support.h"

enum { MOST_CONSTRAINTS = 6, TERMS = 12 };

/* Its marginal cost at flow y is linear + quadratic y. */
typedef struct limited_link {
    size_t from, to;
    double linear, quadratic, limit;
} limited_link;

typedef struct limited_demand {
    size_t from, to;
    double amount;
} limited_demand;

typedef struct limited_constraint {
    size_t links[TERMS];
    double coefficients[TERMS], upper;
} limited_constraint;

typedef struct limited_network {
    size_t nodes, link_count, demand_count, constraint_count;
    limited_link *links;
    limited_demand *demands;
    limited_constraint constraints[MOST_CONSTRAINTS];
    bool is_planar, is_linear;
    double slack; /* every limit is at least this share above some one flow of the demands */
} limited_network;

/* A grid, or a triangulation of scattered points, with side * side nodes. It is always feasible. */
limited_network draw_limited_network(uint64_t seed, size_t side);
void free_limited_network(limited_network *network);

cf_model *model_of_network(const limited_network *network);

/* The cost of all demand on its cheapest routes. If `flow` is not NULL, it gets their link flows.
 */
double route_cheapest(const limited_network *network, const double *cost, double *flow);

#endif
