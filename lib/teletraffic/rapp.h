/* Rapp's explicit approximation to equivalent random theory, A = V + 3 z (z - 1). */
#ifndef CF_TELETRAFFIC_RAPP_H
#define CF_TELETRAFFIC_RAPP_H

#include <math.h>

typedef struct cf_peakedness {
    double value, by_overflow, by_traffic;
} cf_peakedness;

static inline double cf_rapp_traffic(double mean, double peakedness)
{
    return peakedness * (mean + 3 * (peakedness - 1));
}

/* Z(m, A): Rapp's formula solved for the peakedness of an overflow of mean m from traffic A. */
static inline cf_peakedness cf_rapp_peakedness(double overflow, double traffic)
{
    const double root = sqrt((3 - overflow) * (3 - overflow) + 12 * traffic), inverse = 1 / root;
    const double value = (3 - overflow + root) * (1.0 / 6);
    return (cf_peakedness){value, -value * inverse, inverse};
}

#endif
