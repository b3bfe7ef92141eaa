/* Erlang's formula at many points at once, in vector registers. */
#ifndef CF_TELETRAFFIC_ERLANG_BATCH_H
#define CF_TELETRAFFIC_ERLANG_BATCH_H

#include <math.h>
#include <stddef.h>

#include "teletraffic/erlang.h"

/* The most items in one call, here and in tracking.h. */
enum { CF_BATCH = 128 };

typedef struct cf_erlang_sample {
    double circuits, traffic;      /* given */
    double loss, slope, curvature; /* E, and the first two derivatives of ln E in N */
    double idle, idle_slope;       /* as in cf_erlang_point */
} cf_erlang_sample;

/* Completes each sample. Its loss is NaN where the traffic is too light for the range of a double,
 * which takes a loss below 1e-200 or a traffic below 1e-10; cf_erlang_at() has no such limit. */
void cf_erlang_at_each(size_t count, cf_erlang_sample *samples);

/* A completed sample as a point, whatever its range. */
static inline cf_erlang_point cf_erlang_point_of(const cf_erlang_sample *at)
{
    if (!(at->loss > 0))
        return cf_erlang_at(at->circuits, at->traffic);
    return (cf_erlang_point){at->loss > 0.5 ? log1p((at->idle - at->circuits) / at->traffic)
                                            : log(at->loss),
                             at->slope, at->idle, at->idle_slope};
}

#endif
