#include "base/vector.h"

#include "base/parallel.h"

enum { LANES = 16 };

CF_VECTORISED static double dot(size_t count, const double *a, const double *b)
{
    double lanes[LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (size_t lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

CF_VECTORISED static void add_multiple(size_t count, double factor, const double *restrict x,
                                       double *restrict y)
{
    for (size_t i = 0; i < count; i++)
        y[i] += factor * x[i];
}

double cf_dot(size_t count, const double *a, const double *b)
{
    return dot(count, a, b);
}

void cf_add_multiple(size_t count, double factor, const double *x, double *y)
{
    add_multiple(count, factor, x, y);
}
