/* Routes that are given by their links: in a model, or in a saved solution. */
#ifndef CF_PROBLEM_ROUTES_H
#define CF_PROBLEM_ROUTES_H

#include "problem/network.h"

typedef struct cf_walk {
    uint32_t demand;
    const uint32_t *links;
    size_t length;
    cf_place place;
} cf_walk;

typedef struct cf_walk_checker {
    const cf_model *model;
    const cf_network *network;
    uint32_t *passages;
    uint32_t *last_user, stamp; /* by passage: the stamp of the last walk over it */
    double fixed;               /* what the last walk costs under its tariff */
} cf_walk_checker;

bool cf_walk_checker_create(cf_walk_checker *checker, const cf_model *model,
                            const cf_network *network, cf_pool *pool);

/* Checks that the links make a route that the demand may take. */
bool cf_check_walk(cf_walk_checker *checker, cf_walk walk);

/* Checks the model's routes, and makes each demand a block of them, in pce. */
bool cf_lower_routes(const cf_model *model, cf_pool *pool, cf_network *network,
                     cf_programme *programme);

/* After that, takes away the routes over failed links, and ends each block with its bypass, whose
 * `row` is CF_NONE. `bypass_cost` is by demand, and inf for none; or NULL. */
bool cf_revise_routes(const cf_model *model, const double *bypass_cost, cf_pool *pool,
                      cf_network *network, cf_programme *programme);

#endif
