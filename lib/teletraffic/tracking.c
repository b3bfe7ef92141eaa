/* Each pass evaluates Erlang's formula once, together, for all that have not yet converged. */
#include "teletraffic/tracking.h"

#include <stdint.h>

#include "base/arithmetic.h"

/* Within this relative change an expansion is the answer: it errs by the cube in the circuits, and
 * by the square in their derivatives. */
#define EXACT_REACH 1e-6
#define GUESS_REACH 0.4
enum { MAX_PASSES = 10 };

/* Inverts the expansion of ln m in N and ln A. Erlang's formula gives its derivatives in ln A. */
static void expand(cf_root_track *track, const cf_erlang_sample *at)
{
    const double overflow = at->traffic * at->loss, by_m = 1 / at->slope,
                 by_a = -(1 + at->idle) * by_m;
    const double mixed = at->idle_slope + at->curvature * by_a,
                 bend_in_a = overflow * (1 + at->idle) - at->traffic;
    const double per_overflow = 1 / overflow;
    *track = (cf_root_track){.traffic = at->traffic,
                             .overflow = overflow,
                             .per_traffic = at->loss * per_overflow,
                             .per_overflow = per_overflow,
                             .circuits = at->circuits,
                             .by_a = by_a,
                             .by_m = by_m,
                             .by_aa = -(bend_in_a + (at->idle_slope + mixed) * by_a) * by_m - by_a,
                             .by_am = -mixed * by_m * by_m,
                             .by_mm = -(at->curvature * by_m * by_m + 1) * by_m};
}

/* True if `root` is now complete. Otherwise its circuits are the next guess. */
static inline bool extrapolate(const cf_root_track *track, cf_erlang_root *root, bool is_first)
{
    const double overflow = cf_min(root->overflow, root->traffic);
    const double a = (root->traffic - track->traffic) * track->per_traffic,
                 m = (overflow - track->overflow) * track->per_overflow;
    const double distance = track->overflow > 0 ? fabs(a) + fabs(m) : (double)INFINITY;
    const double by_a = track->by_a + track->by_aa * a + track->by_am * m,
                 by_m = track->by_m + track->by_am * a + track->by_mm * m;
    double circuits = track->circuits + ((track->by_a + by_a) * a + (track->by_m + by_m) * m) / 2;
    if (!(distance < GUESS_REACH))
        circuits = is_first ? cf_erlang_guess(root->traffic, overflow)
                            : track->circuits + track->by_m * log(overflow * track->per_overflow);
    root->circuits = overflow < root->traffic ? cf_max(circuits, 0) : 0;
    root->by_traffic = by_a * track->per_traffic;
    root->by_overflow = by_m * track->per_overflow;
    return distance < EXACT_REACH;
}

void cf_track_roots(size_t count, cf_root_track *const *tracks, cf_erlang_root *roots)
{
    cf_erlang_sample samples[CF_BATCH];
    uint16_t open[CF_BATCH] = {0};
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        open[left] = (uint16_t)i;
        left += !extrapolate(tracks[i], &roots[i], true);
    }
    for (int pass = 0; pass < MAX_PASSES && left > 0; pass++) {
        const size_t tried = left;
        for (size_t k = 0; k < tried; k++) {
            samples[k].circuits = roots[open[k]].circuits;
            samples[k].traffic = roots[open[k]].traffic;
        }
        cf_erlang_at_each(tried, samples);
        left = 0;
        for (size_t k = 0; k < tried; k++) {
            const uint16_t i = open[k];
            expand(tracks[i], &samples[k]);
            open[left] = i;
            left += !extrapolate(tracks[i], &roots[i], false);
        }
    }
    /* What is beyond the batch's range goes the sure way. */
    for (size_t k = 0; k < left; k++) {
        cf_erlang_root root = {0};
        cf_erlang_invert(&root, roots[open[k]].traffic, roots[open[k]].overflow);
        roots[open[k]] = root;
    }
}

void cf_track_fits(size_t count, cf_equivalent *const *fits, const double *mean,
                   const double *peakedness)
{
    cf_erlang_sample samples[CF_BATCH];
    cf_fit_search searches[CF_BATCH];
    size_t left = 0;
    for (size_t i = 0; i < count; i++)
        left += cf_fit_begin(&searches[left], fits[i], mean[i], peakedness[i]);
    while (left > 0) {
        const size_t tried = left;
        for (size_t k = 0; k < tried; k++) {
            samples[k].circuits = searches[k].circuits;
            samples[k].traffic = searches[k].traffic;
        }
        cf_erlang_at_each(tried, samples);
        left = 0;
        for (size_t k = 0; k < tried; k++)
            if (cf_fit_continue(&searches[k], cf_erlang_point_of(&samples[k])))
                searches[left++] = searches[k];
    }
}
