#include "problem/ranges.h"

#include "core/constants.h"

/* A variable can leave one bound only by what the total leaves when all are at that side. */
static void narrow(const cf_programme *programme, size_t k, double side, cf_bounds *ranges)
{
    const double *a = programme->coefficient;
    double room = side * programme->total[k], size = fabs(room);
    for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
        const double term = a[j] * (side * a[j] > 0 ? programme->lower[j] : programme->upper[j]);
        room -= side * term;
        size += fabs(term);
    }
    if (!isfinite(room))
        return;
    room = room > CF_LEAST_RESIDUAL * size ? room : 0;
    for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
        cf_bounds *range = &ranges[programme->row[j]];
        if (side * a[j] > 0)
            range->high = cf_min(programme->lower[j] + room / fabs(a[j]), range->high);
        else
            range->low = cf_max(programme->upper[j] - room / fabs(a[j]), range->low);
    }
}

cf_bounds *cf_variable_ranges(const cf_programme *programme, cf_pool *pool)
{
    cf_bounds *ranges = CF_NEW(pool, cf_bounds, programme->variables);
    for (size_t j = 0; ranges != NULL && j < programme->variables; j++)
        ranges[programme->row[j]] = (cf_bounds){programme->lower[j], programme->upper[j]};
    for (size_t k = 0; ranges != NULL && k < programme->blocks; k++) {
        narrow(programme, k, 1, ranges);
        narrow(programme, k, -1, ranges);
    }
    return ranges;
}
