/* Interval arithmetic, with ends that may be infinite. It does not round outwards. */
#ifndef CF_FORMULA_INTERVAL_H
#define CF_FORMULA_INTERVAL_H

#include "base/arithmetic.h"
#include "formula/jet.h"

typedef struct cf_bounds {
    double low, high;
} cf_bounds;

static inline cf_bounds cf_exactly(double value)
{
    return (cf_bounds){value, value};
}

static inline cf_bounds cf_between(double a, double b)
{
    return isunordered(a, b) ? (cf_bounds){-INFINITY, INFINITY}
                             : (cf_bounds){cf_min(a, b), cf_max(a, b)};
}

static inline cf_bounds cf_interval_sum(cf_bounds a, cf_bounds b)
{
    return (cf_bounds){cf_max(a.low + b.low, -INFINITY), cf_min(a.high + b.high, INFINITY)};
}

static inline cf_bounds cf_interval_scaled(cf_bounds a, double factor)
{
    return cf_between(cf_times(a.low, factor), cf_times(a.high, factor));
}

static inline cf_bounds cf_interval_product(cf_bounds a, cf_bounds b)
{
    const cf_bounds first = cf_interval_scaled(a, b.low), second = cf_interval_scaled(a, b.high);
    return (cf_bounds){cf_min(first.low, second.low), cf_max(first.high, second.high)};
}

static inline double cf_raised(double base, double exponent)
{
    return exponent == 2    ? base * base
           : exponent == -1 ? 1 / base
           : exponent == -2 ? 1 / (base * base)
                            : pow(base, exponent);
}

/* The power must exist inside the interval. */
static inline cf_bounds cf_interval_power(cf_bounds a, double exponent)
{
    cf_bounds power = cf_between(cf_raised(a.low == 0 ? 0.0 : a.low, exponent),
                                 cf_raised(a.high == 0 && a.low < 0 ? -0.0 : a.high, exponent));
    if (a.low < 0 && a.high > 0 && exponent > 0)
        power.low = cf_min(power.low, 0);
    return power;
}

#endif
