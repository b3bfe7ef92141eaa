/* What the methods minimise: a sum of terms, with the coupling rows priced in. */
#ifndef CF_CORE_OBJECTIVE_H
#define CF_CORE_OBJECTIVE_H

#include "core/coupling.h"

/* Flows on links, and the cost of each with its first and second derivatives. */
typedef struct cf_link_state {
    double *flow, *value, *marginal, *slope;
} cf_link_state;

/* A point with its cost and gradient. A value of inf means outside the cost's domain. */
typedef struct cf_point {
    double *x, *gradient;
    double value;
} cf_point;

/* A term has one of the two functions. Each returns false once it has logged an error. */
typedef struct cf_cost_term {
    void *context;
    /* A sum over the links from `first` up to `end`, which no other term has. This fills in the
     * state of some of them; `value` may be NULL. Outside the domain a marginal cost is inf. */
    bool (*on_links)(void *context, size_t count, const uint32_t *links,
                     const cf_link_state *state);
    size_t first, end;
    bool is_linear;
    /* Any function of all the variables. This fills in its value and gradient. */
    bool (*on_point)(void *context, cf_point *point);
    /* With it, or NULL: its second derivatives at the point that it last evaluated. */
    bool (*on_hessian)(void *context, const double *x, cf_pool *pool, cf_sparse *hessian);
} cf_cost_term;

typedef struct cf_objective {
    /* The owner sets these. */
    const cf_programme *programme;
    const cf_cost_term *terms;
    size_t term_count;
    const cf_sparse *products; /* a symmetric Q, for the further cost x.Qx / 2; or NULL */
    bool may_be_concave;       /* the cost is not known to be convex within the bounds */
    double constant;           /* what the owner adds to the cost */
    cf_coupling coupling;
    cf_log *log;
    /* g.x below this may be near zero, so that the gap needs another divisor. See proof.h. */
    double small_product;
    /* cf_objective_complete() makes the rest. */
    size_t point_terms;
    bool is_separable;    /* there are none of those, and no products */
    bool knows_curvature; /* each of those gives its second derivatives */
    bool is_linear;
    size_t link_count, costed_links;
    uint32_t *every_link; /* 0, 1, 2, ... */
    /* At the point last evaluated. The rows' prices are part of every marginal cost and gradient,
     * and their penalty of every value. */
    cf_link_state links;
    double fixed_cost; /* of the loaded flows; it is part of every value */
    double unpriced_value;
    double *spare_gradient;
    double products_work;               /* of factoring them, once that has been done; or 0 */
    size_t evaluations, interior_steps; /* so far */
} cf_objective;

bool cf_objective_complete(cf_objective *objective, cf_pool *pool);

/* Fills in the value and gradient at point->x. */
bool cf_objective_evaluate(cf_objective *objective, cf_point *point);

/* The same for only the products and the terms that are of all the variables. */
bool cf_evaluate_joint_terms(cf_objective *objective, cf_point *point);

/* The terms on some of the links, without prices. */
bool cf_evaluate_link_terms(const cf_objective *objective, size_t count, const uint32_t *links,
                            const cf_link_state *state);

/* The same with the prices of their limits, but of no other rows. */
bool cf_objective_evaluate_links(cf_objective *objective, size_t count, const uint32_t *links,
                                 const cf_link_state *state);

/* The terms on all links at objective->links.flow; *value is their sum. */
bool cf_objective_evaluate_flows(cf_objective *objective, double *value);

/* Sets objective->links.flow and the fixed cost from the variables. */
void cf_objective_load_links(cf_objective *objective, const double *x);

/* Adds to each variable the sum of a value over its links. */
void cf_add_over_links(const cf_programme *programme, const double *by_link, double *by_variable);

/* Whether a link has a cost that may not be linear. */
bool cf_link_is_curved(const cf_objective *objective, size_t link);
bool cf_has_curved_links(const cf_objective *objective);

/* The same programme and rows at no cost, with flows and prices of its own. */
bool cf_objective_without_cost(cf_objective *copy, const cf_programme *programme,
                               const cf_coupling *coupling, cf_pool *pool);

bool cf_point_create(cf_point *point, cf_pool *pool, size_t variables);

#endif
