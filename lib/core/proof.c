#include "core/proof.h"

#include <float.h>

#include "core/curvature.h"

/* A value of 0 has no size to move by, so it gets a trace of its unit. */
static double own_size(const cf_programme *programme, const double *x, size_t j)
{
    return cf_max(fabs(x[j]), programme->unit != NULL ? CF_TRACE * programme->unit[j] : 0);
}

/* No verdict trusts a term's own second derivatives, so the gradient is taken again a little way
 * off. The last evaluation is at the point itself. */
static bool probe_joint_terms(cf_objective *objective, const cf_point *point, cf_pool *pool,
                              double *change)
{
    const cf_programme *programme = objective->programme;
    cf_point near, here = {point->x, change, 0};
    if (!cf_point_create(&near, pool, programme->variables))
        return false;
    for (size_t j = 0; j < programme->variables; j++)
        near.x[j] = own_size(programme, point->x, j);
    cf_probe_point(programme, point->x, near.x, near.x);
    if (!cf_evaluate_joint_terms(objective, &near) || !cf_evaluate_joint_terms(objective, &here))
        return false;
    for (size_t j = 0; j < programme->variables; j++)
        change[j] = near.value < INFINITY ? fabs(near.gradient[j] - change[j]) / CF_PROBE : 0;
    return true;
}

static void add_link_slopes(const cf_objective *objective, const double *x, double *change)
{
    const cf_programme *programme = objective->programme;
    for (size_t j = 0; j < programme->variables; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        for (const uint32_t *link = links.begin; link != links.end; link++) {
            const double slope = fabs(objective->links.slope[*link]);
            change[j] += slope < INFINITY ? slope * own_size(programme, x, j) : 0;
        }
    }
}

/* The same for variables. Their marginal cost may cancel within itself near 0, as that of exp(x) -
 * x does, so a size is at least the floor. And a slope near a bound may hold for no distance at
 * all, so it counts for no more than the secant to either side. */
static bool add_secants(const cf_objective *objective, const double *x, cf_pool *pool,
                        double *change)
{
    const cf_programme *programme = objective->programme;
    const size_t count = programme->variables;
    double *least = CF_NEW(pool, double, count), *marginal = CF_NEW(pool, double, count);
    cf_link_state state = {cf_pool_copy(pool, x, count, sizeof *x), NULL, marginal, least};
    if (pool->failed || !cf_evaluate_link_terms(objective, count, programme->loaded, &state))
        return false;
    for (size_t j = 0; j < count; j++)
        least[j] = fabs(least[j]) * cf_max(fabs(x[j]), CF_FLOOR * programme->unit[j]);
    state.marginal = CF_NEW(pool, double, count);
    state.slope = CF_NEW(pool, double, count);
    for (int side = -1; side <= 1; side += 2) {
        for (size_t j = 0; j < count; j++) {
            const double near =
                x[j] + side * CF_PROBE * cf_max(fabs(x[j]), CF_FLOOR * programme->unit[j]);
            state.flow[j] =
                near >= programme->lower[j] && near <= programme->upper[j] ? near : x[j];
        }
        if (pool->failed || !cf_evaluate_link_terms(objective, count, programme->loaded, &state))
            return false;
        for (size_t j = 0; j < count; j++)
            if (state.flow[j] != x[j])
                least[j] = cf_min(fabs(state.marginal[j] - marginal[j]) / CF_PROBE, least[j]);
    }
    for (size_t j = 0; j < count; j++)
        change[j] += least[j] < INFINITY &&
                             programme->upper[j] - programme->lower[j] > 2 * CF_PROBE * fabs(x[j])
                         ? least[j]
                         : 0;
    return true;
}

/* The magnitudes that make up each entry of Qx. */
static void size_products(const cf_objective *objective, const double *x, double *size)
{
    for (size_t j = 0; j < objective->products->columns; j++) {
        const cf_sparse_vector column = cf_sparse_column(objective->products, j);
        const double own = own_size(objective->programme, x, j);
        for (const cf_element *at = column.begin; at != column.end; at++)
            size[at->row] += fabs(at->value) * own;
    }
}

/* Sums over the variables, in terms of the cost's own gradient g without the prices. */
typedef struct own_cost {
    double size;     /* of |g_j x_j| */
    double in_units; /* of |g_j| times the unit */
    double largest;  /* and the largest of those */
} own_cost;

/* Fills in the terms of each gradient, negated for a variable that costs nothing. */
static own_cost split_gradient(const cf_objective *objective, const cf_point *point, double *terms)
{
    const cf_programme *programme = objective->programme;
    const cf_coupling *coupling = &objective->coupling;
    own_cost sums = {0};
    for (size_t j = 0; j < programme->variables; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        double priced = 0, size = 0;
        for (const uint32_t *link = links.begin; coupling->rows > 0 && link != links.end; link++) {
            const cf_sparse_vector column = cf_sparse_column(&coupling->by_link, *link);
            double on_link = 0;
            for (const cf_element *at = column.begin; at != column.end; at++) {
                on_link +=
                    cf_is_corner(coupling, at->row) ? 0 : at->value * coupling->price[at->row];
                size += fabs(at->value * coupling->price[at->row]);
            }
            priced += on_link;
        }
        const double own = fabs(point->gradient[j] - priced), x = fabs(point->x[j]),
                     unit = programme->unit != NULL ? programme->unit[j] : x;
        sums = (own_cost){sums.size + own * x, sums.in_units + own * unit,
                          cf_max(own * unit, sums.largest)};
        terms[j] = own > 0 ? own + size : -size;
    }
    return sums;
}

/* A variable that costs nothing has only prices for terms, and a price that should be 0 may be
 * rounding. So its terms count as at least a floor below the largest, in units. */
static void floor_terms(const cf_programme *programme, double *terms)
{
    double largest = 0;
    if (programme->unit == NULL)
        return;
    for (size_t j = 0; j < programme->variables; j++)
        largest = cf_max(fabs(terms[j]) * programme->unit[j], largest);
    for (size_t j = 0; j < programme->variables; j++)
        if (terms[j] <= 0)
            terms[j] = cf_max(-terms[j], CF_FLOOR * largest / programme->unit[j]);
}

static double priced_size(const cf_coupling *coupling)
{
    double size = 0;
    for (size_t row = 0; row < coupling->rows; row++)
        size += fabs(coupling->price[row]) * coupling->size[row];
    return size;
}

static bool refine_gap(cf_objective *objective, const cf_point *point, cf_team *team, cf_pool *pool,
                       cf_gap *gap, cf_gradient_sizes *sizes)
{
    const cf_programme *programme = objective->programme;
    double *terms = CF_NEW(pool, double, programme->variables),
           *change = CF_NEW(pool, double, programme->variables),
           *products = CF_NEW(pool, double, programme->variables), curvature = 0;
    if (pool->failed ||
        (objective->point_terms > 0 && !probe_joint_terms(objective, point, pool, change)))
        return false;
    if (cf_has_curved_links(objective)) {
        if (programme->first_link != NULL || programme->unit == NULL)
            add_link_slopes(objective, point->x, change);
        else if (!add_secants(objective, point->x, pool, change))
            return false;
    }
    if (objective->products != NULL)
        size_products(objective, point->x, products);
    const own_cost own = split_gradient(objective, point, terms);
    /* Without a cost the prices are a proof of infeasibility, which must hold far beyond the point.
     */
    const bool has_cost = objective->term_count > 0;
    *sizes =
        (cf_gradient_sizes){terms, change, has_cost ? CF_MOST_PRICE_TERMS * own.largest : INFINITY,
                            has_cost ? 0 : CF_FAR};
    for (size_t j = 0; j < programme->variables; j++) {
        /* Products may be flat along a ray, so they explain no reduced cost beyond rounding. */
        terms[j] += copysign(products[j], terms[j]);
        curvature += change[j] * own_size(programme, point->x, j);
        if (products[j] > 0) {
            const double size = own_size(programme, point->x, j),
                         near = programme->unit != NULL ? cf_min(size, CF_FAR * programme->unit[j])
                                                        : size;
            curvature += products[j] * near * (near / size);
        }
        if (gap->is_open && programme->unit != NULL)
            sizes->most_terms =
                cf_max((change[j] + products[j]) * programme->unit[j], sizes->most_terms);
    }
    if (gap->is_open) {
        floor_terms(programme, terms);
        *gap = cf_gap_at(programme, point, sizes, team);
    }
    gap->unit =
        CF_VANISHING_SHARE *
        (curvature + cf_min(cf_max(gap->size, priced_size(&objective->coupling)), own.in_units));
    gap->excess += has_cost ? DBL_EPSILON * own.size : 0;
    gap->size = cf_min(own.size, CF_FAR * own.in_units);
    return true;
}

bool cf_measure_gap(cf_objective *objective, const cf_point *point, cf_team *team, cf_gap *gap,
                    double *multipliers)
{
    const cf_programme *programme = objective->programme;
    cf_pool pool = {.log = objective->log};
    cf_gradient_sizes sizes = {0};
    *gap = cf_gap_at(programme, point, NULL, team);
    const double product = fabs(cf_gap_with_rows(*gap, &objective->coupling).product);
    const bool may_vanish = product < objective->small_product ||
                            (programme->unit != NULL && product <= CF_CANCELLED_SHARE * gap->size);
    const bool ok = point->value == INFINITY || !(gap->is_open || may_vanish) ||
                    refine_gap(objective, point, team, &pool, gap, &sizes);
    if (objective->small_product > 0 && point->value < INFINITY)
        gap->unit = cf_max(cf_min(fabs(objective->unpriced_value),
                                  fabs(objective->unpriced_value + objective->constant)),
                           gap->unit);
    for (size_t k = 0; ok && multipliers != NULL && k < programme->blocks; k++)
        multipliers[k] = cf_gap_multiplier(programme, k, point, gap->is_open ? &sizes : NULL);
    cf_pool_clear(&pool);
    return ok;
}

double cf_proved_shortfall(const cf_coupling *coupling, double least_paid)
{
    cf_sum margin = {least_paid, 0};
    double size = 0, highest = 0;
    for (size_t row = 0; row < coupling->rows; row++) {
        const double price = cf_is_corner(coupling, row) ? 0 : coupling->price[row],
                     worth = price == 0 ? 0 : price * cf_priced_bound(coupling, row, price);
        /* A limit that rises with the level stops nothing. */
        if (price != 0 && coupling->capacity != NULL && row >= coupling->constraints)
            return 0;
        cf_sum_add(&margin, -worth);
        size += fabs(worth) + fabs(price) * coupling->size[row];
        highest = cf_max(fabs(price), highest);
    }
    return cf_sum_total(margin) > CF_PROOF_MARGIN * size ? cf_sum_total(margin) / highest : 0;
}

bool cf_refute(const cf_objective *objective, const double *price, const double *x,
               double *shortfall)
{
    cf_pool pool = {.log = objective->log};
    cf_programme programme = *objective->programme;
    cf_objective priced;
    cf_point point = {cf_pool_copy(&pool, x, programme.variables, sizeof *x),
                      CF_NEW(&pool, double, programme.variables), 0};
    cf_gap gap;
    programme.fixed = NULL;
    bool ok = cf_objective_without_cost(&priced, &programme, &objective->coupling, &pool);
    if (ok)
        cf_coupling_fix_prices(&priced.coupling, price);
    ok = ok && cf_objective_evaluate(&priced, &point) &&
         cf_measure_gap(&priced, &point, NULL, &gap, NULL);
    *shortfall = ok && gap.unproved == 0
                     ? cf_proved_shortfall(&priced.coupling, gap.product - gap.excess)
                     : 0;
    cf_pool_clear(&pool);
    return ok;
}
