/* Small numerical helpers that the compiler can inline and vectorise. */
#ifndef CF_BASE_ARITHMETIC_H
#define CF_BASE_ARITHMETIC_H

#include <math.h>
#include <stddef.h>

/* Unlike fmin and fmax these are one instruction. If either argument is NaN they return b. */
static inline double cf_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double cf_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double cf_clamp(double value, double low, double high)
{
    return cf_min(high, cf_max(low, value));
}

/* A sum that carries its rounding error along (Neumaier). */
typedef struct cf_sum {
    double value, error;
} cf_sum;

static inline void cf_sum_add(cf_sum *sum, double term)
{
    const double next = sum->value + term;
    const double part = next - sum->value;
    sum->error += (sum->value - (next - part)) + (term - part);
    sum->value = next;
}

static inline double cf_sum_total(cf_sum sum)
{
    return isfinite(sum.value) ? sum.value + sum.error : sum.value;
}

#endif
