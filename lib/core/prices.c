#include "core/prices.h"

/* That share of a bound, or of the unit where the bound is 0. */
static double inset_of(double bound, double unit, double share)
{
    return share * (bound != 0 ? fabs(bound) : unit);
}

static void set_targets(cf_coupling *coupling, double share)
{
    for (size_t row = 0; row < coupling->rows; row++) {
        const double lower = coupling->lower[row], upper = coupling->upper[row],
                     room = cf_is_corner(coupling, row) ? 0 : (upper - lower) / 4;
        coupling->target_lower[row] =
            isinf(lower) ? lower
                         : lower + cf_min(inset_of(lower, coupling->unit[row], share), room);
        coupling->target_upper[row] =
            isinf(upper) ? upper
                         : upper - cf_min(inset_of(upper, coupling->unit[row], share), room);
    }
}

/* A row's first stiffness prices an excess as large as the row itself at a typical marginal cost.
 */
bool cf_prices_begin(cf_prices *prices, cf_coupling *coupling, double unit_cost, cf_pool *pool)
{
    *prices = (cf_prices){coupling, CF_NEW(pool, double, coupling->rows),
                          cf_pool_filled(pool, coupling->rows, INFINITY), 0};
    for (size_t row = 0; !pool->failed && row < coupling->rows; row++) {
        const double unit = coupling->unit[row],
                     bound = fabs(isinf(coupling->upper[row]) ? coupling->lower[row]
                                                              : coupling->upper[row]);
        coupling->stiffness[row] = prices->least_stiffness[row] =
            coupling->capacity != NULL && row >= coupling->constraints && bound > 0
                ? 1 / (bound * coupling->capacity[row])
                : cf_max(unit_cost / unit,
                         cf_is_corner(coupling, row) ? cf_most_price(coupling, row) : 0) /
                      cf_max(isinf(bound) ? 0 : bound, unit);
    }
    set_targets(coupling, 0);
    return !pool->failed;
}

void cf_prices_step(const cf_prices *prices)
{
    for (size_t row = 0; row < prices->coupling->rows; row++)
        prices->coupling->multiplier[row] = prices->coupling->price[row];
}

static void scale_stiffness(const cf_prices *prices, size_t row, double factor)
{
    double *stiffness = &prices->coupling->stiffness[row];
    *stiffness = cf_clamp(factor * *stiffness, prices->least_stiffness[row],
                          CF_STIFFNESS_RANGE * prices->least_stiffness[row]);
}

/* The last digits of the rows come far more slowly than the gap. So once that is met, the targets
 * go inside the bounds by what the gap can spare. */
static void target_inside_if_lagging(cf_prices *prices, cf_gap gap, const cf_run *run)
{
    cf_coupling *coupling = prices->coupling;
    if (run->gap > 10 * run->target || run->violation == 0 ||
        ++prices->lagging != CF_LAGGING_UPDATES)
        return;
    double worth = 0;
    for (size_t row = 0; row < coupling->rows; row++)
        worth +=
            fabs(coupling->price[row]) * cf_max(fabs(coupling->activity[row]), coupling->unit[row]);
    set_targets(coupling, run->target * cf_min(CF_SPARE_GAP * fabs(gap.product) / worth, 10));
}

/* Stiffer rows make the flows harder to improve, so rows stiffen while they are what holds the run
 * up, and soften again while the flows are. A slack row that keeps more than its share of the
 * excess stiffens too, which lets its price fall sooner. */
double cf_prices_update(cf_prices *prices, cf_gap gap, const cf_run *run)
{
    cf_coupling *coupling = prices->coupling;
    const double from_rows = cf_gap_with_rows((cf_gap){0}, coupling).excess;
    const bool rows_lag = from_rows > gap.excess / 2 || run->gap <= run->target,
               flows_lag = !rows_lag && from_rows < CF_SETTLED_ROWS * gap.excess;
    const double share_of_excess = gap.excess / (double)coupling->rows;
    double worth = 0;
    for (size_t row = 0; row < coupling->rows; row++) {
        const double step =
            fabs(coupling->price[row] - coupling->multiplier[row]) / coupling->stiffness[row];
        worth += coupling->stiffness[row] * step * step;
        const bool is_slow = step > CF_ROW_PROGRESS * prices->last_step[row] &&
                             step > CF_ROW_TOLERANCE / 100 * coupling->size[row],
                   is_overpriced = cf_row_excess(coupling, row) == 0 &&
                                   step > prices->last_step[row] / 2 &&
                                   fabs(coupling->price[row]) * step > share_of_excess;
        scale_stiffness(prices, row,
                        rows_lag && is_slow ? CF_STIFFENING
                        : is_overpriced     ? CF_STIFFENING / 2.0
                        : flows_lag         ? CF_SOFTENING
                                            : 1);
        prices->last_step[row] = step;
    }
    cf_prices_step(prices);
    target_inside_if_lagging(prices, gap, run);
    return worth;
}

bool cf_prices_stiffen(const cf_prices *prices)
{
    bool has_changed = false;
    for (size_t row = 0; row < prices->coupling->rows; row++) {
        const double before = prices->coupling->stiffness[row];
        scale_stiffness(prices, row, CF_STIFFENING);
        has_changed |= prices->coupling->stiffness[row] > before;
    }
    return has_changed;
}

void cf_prices_insist(const cf_prices *prices, double share)
{
    cf_coupling *coupling = prices->coupling;
    set_targets(coupling, share);
    for (size_t row = 0; row < coupling->rows; row++) {
        coupling->multiplier[row] = 0;
        coupling->stiffness[row] =
            prices->least_stiffness[row] * 10 * CF_FIRST_INSET / (share * share);
    }
}
