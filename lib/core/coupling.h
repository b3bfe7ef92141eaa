/* Linear rows that couple the blocks, and their prices. With the rows priced into the cost, what is
 * left is again a programme of the paper's form. */
#ifndef CF_CORE_COUPLING_H
#define CF_CORE_COUPLING_H

#include "base/arithmetic.h"
#include "base/names.h"
#include "base/sparse.h"
#include "core/constants.h"
#include "core/programme.h"

/* Each row bounds a sum of coefficients times link flows. The general constraints come first. Each
 * later row is one link's limit: an upper bound on its flow alone.
 *
 * Some constraints may be corners of the cost. Such a row has only an upper bound, which may be
 * passed at the cost `rise` a unit. So it is never broken, and its price is at most the rise.
 *
 * The limits may be one variable, the level, times a capacity each. The level is then part of the
 * cost, and is always the least that the flows allow: their largest load. */
typedef struct cf_coupling {
    /* The owner sets these. With no rows, all may stay zeroed. */
    size_t rows, constraints;
    cf_sparse by_link;
    double *lower, *upper;
    size_t first_corner, corners;
    double *rise;           /* by corner */
    const double *capacity; /* by row, for those that are limits; NULL if there is no level */
    /* cf_coupling_complete() makes the rest. */
    uint32_t *limit_row;    /* by link, or CF_NONE */
    uint32_t *limited_link; /* by row, for those that are limits */
    double *unit;           /* see units.h */
    /* A row's price is its multiplier plus its stiffness times its excess over its target, but 0
     * when that says that the row is slack. With a stiffness of 0 the price is just the multiplier.
     * Only prices.c and cf_coupling_fix_prices() write these. */
    double *multiplier, *stiffness, *target_lower, *target_upper;
    /* At the flows last priced. `size` is the sum of the terms' magnitudes. */
    double *activity, *size, *price;
    double level;
    double penalty;     /* what the rows add to the cost while they have a stiffness */
    double corner_cost; /* what the corners truly add */
} cf_coupling;

/* Every unit starts at 1, and every price at 0. */
bool cf_coupling_complete(cf_coupling *coupling, cf_pool *pool);

static inline bool cf_is_corner(const cf_coupling *coupling, size_t row)
{
    return row - coupling->first_corner < coupling->corners;
}

static inline double cf_most_price(const cf_coupling *coupling, size_t row)
{
    return cf_is_corner(coupling, row) ? coupling->rise[row - coupling->first_corner] : INFINITY;
}

static inline double cf_row_price(const cf_coupling *coupling, size_t row, double activity)
{
    const double multiplier = coupling->multiplier[row], stiffness = coupling->stiffness[row];
    if (stiffness == 0)
        return multiplier;
    return cf_clamp(multiplier + stiffness * (activity - coupling->target_upper[row]), 0,
                    cf_most_price(coupling, row)) +
           cf_min(multiplier + stiffness * (activity - coupling->target_lower[row]), 0);
}

/* The bound that a price of that sign is for. */
static inline double cf_priced_bound(const cf_coupling *coupling, size_t row, double price)
{
    return price > 0 ? coupling->upper[row] : coupling->lower[row];
}

/* How far a link's flow can move before the price of its limit starts or stops rising. */
static inline double cf_distance_to_kink(const cf_coupling *coupling, size_t link, double flow)
{
    if (coupling->rows == 0 || coupling->limit_row[link] == CF_NONE)
        return INFINITY;
    const size_t row = coupling->limit_row[link];
    return coupling->stiffness[row] > 0 ? fabs(flow - coupling->target_upper[row] +
                                               coupling->multiplier[row] / coupling->stiffness[row])
                                        : INFINITY;
}

/* Sets the activities, prices and penalty. */
void cf_coupling_price(cf_coupling *coupling, const double *flow);

/* Makes these the prices, whatever the flows. NULL gives 0 for all; and so does, for its row, NaN
 * or a price for a bound that the row does not have. */
void cf_coupling_fix_prices(cf_coupling *coupling, const double *price);

/* What the prices pay for one unit of the level. At the optimum that is its cost, 1. */
double cf_level_price(const cf_coupling *coupling);

/* Whether any row has a price or a multiplier. */
bool cf_coupling_binds(const cf_coupling *coupling);

/* What the rows' prices add to a link's marginal cost. */
static inline double cf_link_price(const cf_coupling *coupling, size_t link)
{
    return cf_sparse_dot(cf_sparse_column(&coupling->by_link, link), coupling->price);
}

/* The corners' part of that, and the rest. */
double cf_corner_price(const cf_coupling *coupling, size_t link);
double cf_constraint_price(const cf_coupling *coupling, size_t link);

/* How far a row is outside its bounds, and that as a share of its size. A row holds if the share is
 * at most CF_ROW_TOLERANCE. */
double cf_row_excess(const cf_coupling *coupling, size_t row);
double cf_row_violation(const cf_coupling *coupling, size_t row);
double cf_worst_violation(const cf_coupling *coupling);

/* Adds to the column being built what `factor` units of flow over those links do to the rows.
 * `row_of` renumbers the rows, with CF_NONE for those to leave out; NULL keeps all. */
void cf_add_to_rows(const cf_coupling *coupling, cf_link_list links, double factor,
                    const uint32_t *row_of, cf_sparse_builder *column);

/* The rows by variable. With `with_blocks`, each block is a further row. */
bool cf_rows_by_variable(const cf_coupling *coupling, const cf_programme *programme,
                         bool with_blocks, cf_pool *pool, cf_sparse *matrix);

#endif
