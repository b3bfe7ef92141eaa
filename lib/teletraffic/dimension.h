/* The circuits that a group needs so that traffic of a given mean and peakedness overflows with a
 * given mean. All need 0 < overflow <= mean and peakedness >= 1. */
#ifndef CF_TELETRAFFIC_DIMENSION_H
#define CF_TELETRAFFIC_DIMENSION_H

#include "teletraffic/erlang.h"
#include "teletraffic/rapp.h"

typedef struct cf_sizing {
    double circuits, by_mean, by_peakedness, by_overflow;
} cf_sizing;

/* The Poisson traffic and the circuits whose overflow has a given mean and peakedness. */
typedef struct cf_equivalent {
    double mean, peakedness;
    double circuits, circuits_by_mean, circuits_by_peakedness;
    double traffic, traffic_by_mean, traffic_by_peakedness;
} cf_equivalent;

/* Here and below, what is passed by pointer is zeroed, or an earlier answer to start from. */
void cf_fit_equivalent(cf_equivalent *fit, double mean, double peakedness);

/* Wilkinson's equivalent random theory. */
cf_sizing cf_size_by_ert(cf_equivalent *fit, cf_erlang_root *root, double mean, double peakedness,
                         double overflow);

/* Hayward's approximation: z separate groups, each offered a z-th of the traffic. */
cf_sizing cf_size_by_hayward(cf_erlang_root *root, double mean, double peakedness, double overflow);

/* The exact Z(m, A), with its derivative in m alone. */
cf_peakedness cf_overflow_peakedness(cf_erlang_root *root, double overflow, double traffic);

/* Riordan's formula solved for the circuits, with Rapp's for the rest: no iteration. */
static inline cf_sizing cf_size_explicitly(double mean, double peakedness, double overflow)
{
    const double traffic = cf_rapp_traffic(mean, peakedness);
    const cf_peakedness lost = cf_rapp_peakedness(overflow, traffic);
    const double after = 1 / (overflow - 1 + lost.value), before = 1 / (mean - 1 + peakedness);
    const double by_after = traffic * after * after, by_before = traffic * before * before;
    const double by_traffic = after - before - by_after * lost.by_traffic;
    return (cf_sizing){mean - overflow + traffic * (after - before),
                       1 + by_traffic * peakedness + by_before,
                       by_traffic * (mean + 6 * peakedness - 3) + by_before,
                       -1 - by_after * (1 + lost.by_overflow)};
}

#endif
