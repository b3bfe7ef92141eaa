/* The Bureau of Public Roads function: time (1 + alpha (flow / capacity)^beta). */
#include "cost/delay.h"

enum { ALPHA = CF_OWN_PARAMETER, BETA };

CF_INLINE double power(double base, double exponent)
{
    if (exponent == 4)
        return (base * base) * (base * base);
    if (exponent > 8 || exponent != (int)exponent)
        return pow(base, exponent);
    double result = 1;
    for (int i = 0; i < (int)exponent; i++)
        result *= base;
    return result;
}

CF_INLINE cf_delay delay(const double *const *parameters, size_t link, double flow,
                         bool with_integral)
{
    const double time = parameters[CF_TIME][link], capacity = parameters[CF_CAPACITY][link];
    const double alpha = parameters[ALPHA][link], beta = parameters[BETA][link],
                 scale = time * alpha;
    if (time == INFINITY || (capacity == 0 && alpha > 0 && beta > 0))
        return CF_CLOSED;
    if (scale == 0 || beta == 0)
        return (cf_delay){time + scale, (time + scale) * flow, 0, 0, 0};
    const double added = flow > 0 ? scale * power(flow / capacity, beta) : 0;
    const double slope = flow > 0    ? beta * added / flow
                         : beta < 1  ? INFINITY
                         : beta == 1 ? scale / capacity
                                     : 0;
    return (cf_delay){time + added, with_integral ? (time + added / (beta + 1)) * flow : 0, slope,
                      beta * added, beta * slope};
}

CF_DEFINE_DELAY_COST(bpr, {"links", "alpha", 0.15, CF_RANGE_NON_NEGATIVE, NULL},
                     {"links", "beta", 4, CF_RANGE_NON_NEGATIVE, NULL});
