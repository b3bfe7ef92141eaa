/* The interface between chainflow and a cost. The built-in costs use it too.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * A cost is either a function of the whole vector of variables, or a sum over links of a function
 * of each link's flow. In a programme without a network each variable counts as a link. */
#ifndef CHAINFLOW_COST_H
#define CHAINFLOW_COST_H

#include <stdint.h>

#include <chainflow.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions may add fields at the ends of cf_parameter, cf_cost_setup and cf_cost, and values
 * to the enums. They still load a cost of this version or an earlier one, whose `version` tells
 * them how its structs are laid out. */
#define CF_COST_VERSION 3

/* What a cost may promise about itself, as bits. */
typedef enum cf_trait {
    /* No marginal cost depends on the flows, so a solve may treat it as a linear programme. */
    CF_TRAIT_LINEAR = 1,
    /* It sizes a telephone network. Unlisted routes then follow the nodes' homes, and cf_design(),
     * cf_evaluate() and cf_simulate() accept the model. It needs the link column "cost", the demand
     * column "loss" and the output "circuits". */
    CF_TRAIT_TELEPHONE = 2,
    /* It is a travel time, so it may be the "function" of some links while others have another. It
     * is then set up with those links alone, without demands or routes, and must set no ceilings.
     * It needs evaluate_links, the link column "preload", the settings "objective", "toll_factor"
     * and "distance_factor", and the outputs "time", "marginal_toll" and "load". */
    CF_TRAIT_DELAY = 4
} cf_trait;

/* One piece of work. `worker` is below cf_cost_setup's `threads`, and tells apart the pieces that
 * run at the same time. */
typedef void (*cf_cost_task)(void *context, size_t index, size_t worker);

/* The values that a parameter may take. The library checks them, and names the file and line. */
typedef enum cf_range {
    CF_RANGE_FINITE = 0,
    CF_RANGE_NON_NEGATIVE = 1,
    CF_RANGE_POSITIVE = 2,
    CF_RANGE_FRACTION = 3, /* strictly between 0 and 1 */
    CF_RANGE_ABOVE_ONE = 4,
    CF_RANGE_ZERO_TO_INF = 5, /* 0 or more, or inf */
    CF_RANGE_ANY = 6,         /* -inf and inf too */
    CF_RANGE_WHOLE = 7,       /* 0, 1, 2, ... */
    CF_RANGE_FLAG = 8         /* true (1) or false (0) */
} cf_range;

/* A column or setting that the cost reads. One of the library's own, such as "limit", keeps its
 * meaning too. The link column "capacity" comes multiplied by the setting "capacity_scale". */
typedef struct cf_parameter {
    const char *table; /* "links" or "demands" for a column, "model" for a setting */
    const char *name;  /* in lower case */
    double fallback;   /* where the model gives none; NAN makes it required */
    cf_range range;
    const char *choices; /* for a setting that is a word: "first|second", passed as 0, 1, ... */
} cf_parameter;

/* A further cost of `rise` for each unit by which the link's flow is above `flow`. */
typedef struct cf_corner {
    uint32_t link;
    double flow, rise;
} cf_corner;

/* Second derivatives: that by the variables rows[i] and columns[i] is values[i]. Give each pair in
 * one order only; repeats add up, and what is left out is 0. With `rows` NULL, `values` is the
 * whole symmetric matrix, row by row. */
typedef struct cf_hessian {
    size_t count;
    const uint32_t *rows, *columns;
    const double *values;
} cf_hessian;

/* What a cost learns of the model. The arrays last until destroy() returns. */
typedef struct cf_cost_setup {
    void *user;                       /* as in the cf_cost */
    const double *const *parameters;  /* by parameter: a value for each row, or a setting's one */
    size_t variables, links, demands; /* with generated routes, variables is 0 */
    /* Listed routes, or NULL. The variables are then the routes, grouped by demand: demand k has
     * first_route[k] up to first_route[k + 1], and route j has route_links[first_link[j]] up to
     * route_links[first_link[j + 1]]. Without a network the variables are in the model's order. */
    const uint32_t *first_route;
    const size_t *first_link;
    const uint32_t *route_links;
    double *totals; /* each demand's amount; lower it to what the routes must carry */
    int threads;    /* how many the cost may use */
    int convex;     /* starts as in the cf_cost; change it if the parameters decide it */
    /* For a link cost that becomes infinite at some flow, set this to those flows, by link. A solve
     * can then start overloaded, and can prove that the demand does not fit. */
    const double *ceilings;
    const char *complaint; /* set it to constant text to say why create() refuses */
    /* From version 2: share(team, count, task, context) runs the task for each index below count on
     * the run's own threads, and returns when all are done. A task must not call it. */
    void *team;
    void (*share)(void *team, size_t count, cf_cost_task task, void *context);
    /* From version 2: set this if a marginal cost jumps at a flow that is not among the corners.
     * The gap cannot close while a flow rests there, so a solve that makes no progress then gives
     * up sooner. */
    int has_jumps;
    /* From version 3: set this if the cost is concave, which lets the setting "maximise" end as
     * "optimal". A linear cost need not. */
    int concave;
    /* From version 3: the corners of a link cost, in order of link and then of flow. They are added
     * to what evaluate_links gives, and a solve can end at one exactly. Each rise is positive; or
     * negative, under the setting "maximise". */
    const cf_corner *corners;
    size_t corner_count;
} cf_cost_setup;

/* Give evaluate or evaluate_links; every other function may be NULL. The library calls them from
 * one thread at a time. Those that return int return 0, or anything else to end the run with an
 * error, as a NaN does. A value of +inf marks a point outside the cost's domain, and shortens the
 * step. */
typedef struct cf_cost {
    uint32_t version; /* CF_COST_VERSION */
    int convex;       /* non-zero lets a solve report "optimal" */
    const char *name;
    const cf_parameter *parameters; /* ends with a NULL name */
    void *user;

    /* Called at the start and the end of each run. Without create(), `state` in the calls below is
     * the const cf_cost_setup itself. */
    cf_code (*create)(cf_cost_setup *setup, void **state);
    void (*destroy)(void *state);

    /* The cost at x, and its gradient. */
    int (*evaluate)(void *state, const double *x, double *value, double *gradient);

    /* For i below count: the cost of link links[i] at flow[i], and its first and second
     * derivatives. `value` is NULL when it is not wanted. A rough `slope` costs only time. In a
     * network no flow is negative, but for rounding. */
    int (*evaluate_links)(void *state, size_t count, const uint32_t *links, const double *flow,
                          double *value, double *marginal, double *slope);

    /* Up to 16 more columns for the result's links or variables, in a list that ends with NULL. Of
     * the library's own columns only "marginal_cost" may be among them. report() fills column
     * number `output` for the point last evaluated, where the links carry `flow`. */
    const char *const *outputs;
    int (*report)(void *state, size_t output, const double *flow, double *values);

    uint32_t traits; /* from version 2: cf_trait values, or-ed together */

    /* From version 3, beside evaluate: the second derivatives at x, where the cost was last
     * evaluated and is finite. The arrays are the cost's own, and must last until its next call.
     * They are used for Newton steps and for no verdict, so rough ones cost only time. So does a
     * pair that the run's first call leaves out. */
    int (*hessian)(void *state, const double *x, cf_hessian *hessian);
} cf_cost;

/* Makes a cost available to the model's "cost" setting. One that has columns must come before
 * cf_model_read(), so that they are read. `cost` must outlive the model. */
CF_API cf_code cf_model_add_cost(cf_model *model, const cf_cost *cost);

/* A plugin is a shared object that defines this list, ending with NULL. */
extern CF_API const cf_cost *const cf_plugin_costs[];

#ifdef __cplusplus
}
#endif
#endif
