#include "core/gap.h"

#include <float.h>

/* By duality a block's excess is the least, over lambda, of the sum of |u_j| room_j, where
 * u_j = g_j - a_j lambda and room_j is how far x_j can move against u_j. In terms of the ratio
 * g_j / a_j and the room of a_j x_j, the best lambda is a weighted quantile of the ratios. */

typedef struct gauge {
    const cf_programme *programme;
    const double *x, *gradient;
    const cf_gradient_sizes *sizes;
} gauge;

/* How far a_j x_j can fall and rise. */
typedef struct room {
    double fall, rise;
} room;

/* A block's finite room in each direction, and how many variables have no end of it. */
typedef struct block_room {
    room finite;
    size_t endless_fall, endless_rise;
} block_room;

/* How far a variable is taken to move where nothing stops it. */
static double reach(const gauge *self, size_t j)
{
    return cf_max(fabs(self->x[j]), self->programme->unit[j]);
}

static room own_room(cf_block block, const double *x, size_t j)
{
    const double a = block.coefficient[j];
    const double down = fabs(a) * (x[j] - block.lower[j]), up = fabs(a) * (block.upper[j] - x[j]);
    return a > 0 ? (room){down, up} : (room){up, down};
}

static block_room room_of(cf_block block, const double *x)
{
    block_room all = {0};
    for (size_t j = block.begin; j < block.end; j++) {
        const room own = own_room(block, x, j);
        if (isinf(own.fall))
            all.endless_fall++;
        else
            all.finite.fall += own.fall;
        if (isinf(own.rise))
            all.endless_rise++;
        else
            all.finite.rise += own.rise;
    }
    return all;
}

/* A variable without a bound of its own can still move only as far as the others make up for. It
 * gets more room than that, so that it alone sets lambda. */
CF_INLINE room room_in_block(const gauge *self, cf_block block, const block_room *all, size_t j)
{
    const room own = own_room(block, self->x, j);
    room result = own;
    if (isinf(own.fall) && all->endless_rise == (isinf(own.rise) ? 1U : 0U))
        result.fall = 2 * all->finite.rise + fabs(block.coefficient[j]) * reach(self, j);
    if (isinf(own.rise) && all->endless_fall == (isinf(own.fall) ? 1U : 0U))
        result.rise = 2 * all->finite.fall + fabs(block.coefficient[j]) * reach(self, j);
    return result;
}

CF_INLINE room finite_room(const gauge *self, cf_block block, const block_room *all, size_t j)
{
    const room own = room_in_block(self, block, all, j);
    if (own.fall + own.rise < INFINITY)
        return own;
    const double cut = fabs(block.coefficient[j]) * reach(self, j);
    return (room){isinf(own.fall) ? cut : own.fall, isinf(own.rise) ? cut : own.rise};
}

/* Selects the quantile by narrowing (low, high) round pivots taken from inside it. */
static double weighted_quantile(const gauge *self, cf_block block, const block_room *all)
{
    const size_t count = block.end - block.begin;
    double low = -INFINITY, high = INFINITY, pivot = 0;
    for (size_t round = 0; round < count; round++) {
        /* A scattered starting place keeps sorted input from taking quadratic time. */
        const size_t start = (size_t)((round + 1) * UINT64_C(2654435761) % count);
        size_t tried = 0;
        for (; tried < count; tried++) {
            const size_t j =
                block.begin + (start + tried < count ? start + tried : start + tried - count);
            const double ratio = self->gradient[j] / block.coefficient[j];
            if (ratio > low && ratio < high) {
                pivot = ratio;
                break;
            }
        }
        if (tried == count)
            break;
        double below = 0, above = 0;
        room level = {0, 0};
        for (size_t j = block.begin; j < block.end; j++) {
            const double ratio = self->gradient[j] / block.coefficient[j];
            const room own = finite_room(self, block, all, j);
            if (ratio < pivot)
                below += own.rise;
            else if (ratio > pivot)
                above += own.fall;
            else
                level = (room){level.fall + own.fall, level.rise + own.rise};
        }
        if (below > above + level.fall)
            high = pivot;
        else if (above > below + level.rise)
            low = pivot;
        else
            break;
    }
    return pivot;
}

/* The most that counts as rounding in a reduced cost, of which `priced` is the block's part. */
static double rounding_of(const gauge *self, size_t j, double priced)
{
    const cf_gradient_sizes *sizes = self->sizes;
    return sizes == NULL
               ? 0
               : CF_DUAL_TOLERANCE * (cf_min(sizes->terms[j] + priced,
                                             sizes->most_terms / self->programme->unit[j]) +
                                      sizes->change[j]);
}

/* Variables without curvature that can move without end leave lambda only an interval. */
static double best_multiplier(const gauge *self, cf_block block, const block_room *all)
{
    double low = -INFINITY, high = INFINITY;
    for (size_t j = block.begin;
         self->sizes != NULL && all->endless_fall > 0 && all->endless_rise > 0 && j < block.end;
         j++) {
        const room own = room_in_block(self, block, all, j);
        const double a = block.coefficient[j], ratio = self->gradient[j] / a,
                     rounding = rounding_of(self, j, 0) / fabs(a);
        if (self->sizes->change[j] == 0 && isinf(own.fall))
            low = cf_max(ratio - rounding, low);
        if (self->sizes->change[j] == 0 && isinf(own.rise))
            high = cf_min(ratio + rounding, high);
    }
    const double quantile = weighted_quantile(self, block, all);
    return low <= high ? cf_clamp(quantile, low, high) : quantile;
}

CF_INLINE double least_gradient(cf_block block, const double *gradient)
{
    double least = INFINITY;
    for (size_t j = block.begin; j < block.end; j++)
        least = cf_min(gradient[j], least);
    return least;
}

double cf_gap_multiplier(const cf_programme *programme, size_t k, const cf_point *point,
                         const cf_gradient_sizes *sizes)
{
    const cf_block block = cf_block_at(programme, k, programme->plain);
    if (block.begin == block.end)
        return NAN;
    if (block.plain)
        return least_gradient(block, point->gradient);
    const block_room all = room_of(block, point->x);
    return best_multiplier(&(gauge){programme, point->x, point->gradient, sizes}, block, &all);
}

/* Counts a variable whose reduced cost has the magnitude `reduced`, of which `priced` is its
 * block's part, and which can move `distance` against it. */
CF_INLINE void add_variable(const gauge *self, size_t j, double reduced, double priced,
                            double distance, cf_gap *gap)
{
    if (reduced == 0 || distance <= CF_FAR * reach(self, j)) {
        gap->excess += reduced == 0 ? 0 : reduced * distance;
        return;
    }
    const double change = self->sizes != NULL ? self->sizes->change[j] : 0,
                 horizon = self->sizes != NULL ? self->sizes->horizon : 0,
                 beyond_rounding = reduced - rounding_of(self, j, priced);
    gap->is_open = true;
    gap->excess +=
        reduced * (beyond_rounding <= 0 ? cf_max(fabs(self->x[j]), horizon * reach(self, j))
                   : isinf(distance)    ? reach(self, j)
                                        : distance);
    if (!(beyond_rounding <= 0) && isinf(distance))
        gap->unproved = cf_max(cf_min(beyond_rounding / change, 1), gap->unproved);
}

static void add_block(const gauge *self, cf_block block, cf_gap *gap)
{
    const block_room all = room_of(block, self->x);
    const double multiplier = best_multiplier(self, block, &all);
    for (size_t j = block.begin; j < block.end; j++) {
        const double a = fabs(block.coefficient[j]),
                     above = self->gradient[j] / block.coefficient[j] - multiplier;
        const room own = room_in_block(self, block, &all, j);
        add_variable(self, j, a * fabs(above), a * fabs(multiplier),
                     (above > 0 ? own.fall : own.rise) / a, gap);
    }
}

enum { EXCESS, PRODUCT, SIZE, UNPROVED, OPEN };

static void sum_blocks(void *context, size_t begin, size_t end, double *sums)
{
    const gauge *self = context;
    const cf_programme *programme = self->programme;
    const double *x = self->x, *gradient = self->gradient;
    cf_gap gap = {0};
    for (size_t k = begin; k < end; k++) {
        const cf_block block = cf_block_at(programme, k, programme->plain);
        const double least = block.plain ? least_gradient(block, gradient) : 0;
        double excess = 0, product = 0, size = 0;
        for (size_t j = block.begin; j < block.end; j++) {
            excess += (gradient[j] - least) * x[j];
            product += gradient[j] * x[j];
            size += fabs(gradient[j] * x[j]);
        }
        if (block.plain)
            gap.excess += excess;
        else
            add_block(self, block, &gap);
        gap.product += product;
        gap.size += size;
    }
    sums[EXCESS] = gap.excess;
    sums[PRODUCT] = gap.product;
    sums[SIZE] = gap.size;
    sums[UNPROVED] = gap.unproved;
    sums[OPEN] = gap.is_open;
}

cf_gap cf_gap_at(const cf_programme *programme, const cf_point *point,
                 const cf_gradient_sizes *sizes, cf_team *team)
{
    gauge self = {programme, point->x, point->gradient, sizes};
    double sums[CF_MAX_SUMS];
    cf_parallel_ranges(team, programme->blocks, CF_BLOCK_GRAIN, sum_blocks, &self, sums);
    cf_gap gap = {.excess = sums[EXCESS],
                  .product = sums[PRODUCT],
                  .size = sums[SIZE],
                  .unproved = cf_min(sums[UNPROVED], 1),
                  .is_open = sums[OPEN] > 0};
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++) {
        const double x = point->x[j], gradient = point->gradient[j];
        add_variable(&self, j, fabs(gradient), 0,
                     gradient > 0 ? x - programme->lower[j] : programme->upper[j] - x, &gap);
        gap.product += gradient * x;
        gap.size += fabs(gradient * x);
    }
    return gap;
}

cf_gap cf_gap_with_rows(cf_gap gap, const cf_coupling *coupling)
{
    for (size_t row = 0; row < coupling->rows; row++) {
        const double price = coupling->price[row], activity = coupling->activity[row];
        if (cf_is_corner(coupling, row))
            gap.excess +=
                (activity - coupling->upper[row]) *
                ((activity > coupling->upper[row] ? cf_most_price(coupling, row) : 0) - price);
        if (price == 0 || cf_is_corner(coupling, row))
            continue;
        gap.excess += fabs(price * (cf_priced_bound(coupling, row, price) - activity)) +
                      DBL_EPSILON * fabs(price) * coupling->size[row];
        gap.product -= price * activity;
    }
    if (coupling->capacity != NULL) {
        gap.excess += coupling->level * cf_max(1 - cf_level_price(coupling), 0);
        gap.product += coupling->level;
    }
    return gap;
}

double cf_gap_relative(cf_gap gap)
{
    const double product = fabs(gap.product),
                 divisor = cf_max(product > CF_CANCELLED_SHARE * gap.unit ? product : gap.unit,
                                  CF_CANCELLED_SHARE * gap.size);
    /* With nothing to divide by, any excess is all that there is. */
    const double share = divisor > 0 && divisor < INFINITY ? gap.excess / divisor
                         : gap.excess == 0                 ? 0
                                                           : 1;
    return cf_max(gap.unproved, share);
}
