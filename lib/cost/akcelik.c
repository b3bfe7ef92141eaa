/* Akcelik's function: time + period / 4 (x - 1 + sqrt((x - 1)^2 + m x)), where x = flow / capacity
 * and m = 8 delay_parameter / capacity. Flow and capacity are vehicles in the period. */
#include "cost/delay.h"

enum { DELAY_PARAMETER = CF_OWN_PARAMETER, PERIOD };

/* An antiderivative of x - 1 + root, where root^2 = u^2 + k and u = x - 1 + m / 2. */
static double queue_area(double x, double m)
{
    const double u = x - 1 + m / 2, k = m * (1 - m / 4), root = sqrt((x - 1) * (x - 1) + m * x);
    const double sum = u >= 0 ? u + root : k / (root - u);
    return (u * sum + k * log(sum) - m * x) / 2;
}

CF_INLINE cf_delay delay(const double *const *parameters, size_t link, double flow,
                         bool with_integral)
{
    const double time = parameters[CF_TIME][link], capacity = parameters[CF_CAPACITY][link],
                 scale = parameters[PERIOD][link] / 4;
    if (time == INFINITY || capacity == 0)
        return CF_CLOSED;
    if (capacity == INFINITY)
        return (cf_delay){time, time * flow, 0, 0, 0};
    const double x = flow / capacity, m = 8 * parameters[DELAY_PARAMETER][link] / capacity,
                 root = sqrt((x - 1) * (x - 1) + m * x);
    const double queue = x >= 1 ? x - 1 + root : m * x / (root + 1 - x),
                 slope = scale / capacity * (queue + m / 2) / root;
    const double bend = scale / (capacity * capacity) * m * (1 - m / 4) / (root * root * root);
    return (cf_delay){
        time + scale * queue,
        with_integral ? time * flow + scale * capacity * (queue_area(x, m) - queue_area(0, m)) : 0,
        slope, flow * slope, slope + flow * bend};
}

CF_DEFINE_DELAY_COST(akcelik, {"links", "delay_parameter", 0.1, CF_RANGE_POSITIVE, NULL},
                     {"links", "period", 60, CF_RANGE_POSITIVE, NULL});
