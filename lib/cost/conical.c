/* Spiess's conical function: time (2 + sqrt(u^2 + b^2) - u - b), where u = alpha (1 - flow /
 * capacity) and b = (2 alpha - 1) / (2 alpha - 2). The time doubles at capacity. */
#include "cost/delay.h"

enum { ALPHA = CF_OWN_PARAMETER };

/* An antiderivative of sqrt(u^2 + b^2) - u. */
static double cone_area(double u, double b)
{
    return (u * (hypot(u, b) - u) + b * b * asinh(u / b)) / 2;
}

CF_INLINE cf_delay delay(const double *const *parameters, size_t link, double flow,
                         bool with_integral)
{
    const double time = parameters[CF_TIME][link], capacity = parameters[CF_CAPACITY][link],
                 alpha = parameters[ALPHA][link];
    if (time == INFINITY || capacity == 0)
        return CF_CLOSED;
    const double b = (2 * alpha - 1) / (2 * alpha - 2), rate = alpha / capacity,
                 u = alpha - rate * flow, root = sqrt(u * u + b * b);
    const double now = time * (2 + root - u - b), slope = time * rate * (1 - u / root);
    double integral = 0;
    /* The antiderivative cancels on a nearly empty link, where the trapezoid rule is exact enough.
     */
    if (with_integral && rate * flow < 1e-5)
        integral = flow * (time + now) / 2;
    else if (with_integral)
        integral = time * ((2 - b) * flow + (cone_area(alpha, b) - cone_area(u, b)) / rate);
    return (cf_delay){now, integral, slope, flow * slope,
                      slope + flow * time * rate * rate * b * b / (root * root * root)};
}

CF_DEFINE_DELAY_COST(conical, {"links", "alpha", 4, CF_RANGE_ABOVE_ONE, NULL});
