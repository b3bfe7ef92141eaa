/* Erlang's loss formula for a real number of circuits N >= 0 and traffic A > 0:
 * E(N, A) = A^N e^-A / Gamma(N + 1, A). */
#ifndef CF_TELETRAFFIC_ERLANG_H
#define CF_TELETRAFFIC_ERLANG_H

#include <stdbool.h>

typedef struct cf_erlang_point {
    double log_loss, slope;  /* ln E, and its derivative in N */
    double idle, idle_slope; /* the mean number of idle circuits, N - A (1 - E), and likewise */
} cf_erlang_point;

cf_erlang_point cf_erlang_at(double circuits, double traffic);

/* Whether to use the continued fraction, which is slow for light traffic, or the series, which
 * cancels in overload. */
static inline bool cf_erlang_is_overloaded(double circuits, double traffic)
{
    const double surplus = traffic - circuits;
    return surplus > 4 && (circuits > 40 || (surplus - 4) * (surplus - 4) > circuits);
}

/* The peakedness of what overflows, by Riordan's formula. */
static inline double cf_riordan_peakedness(double overflow, double traffic, double idle)
{
    return 1 - overflow + traffic / (1 + idle);
}

/* N(A, m): the circuits from which traffic A overflows with mean m, and its derivatives. */
typedef struct cf_erlang_root {
    double traffic, overflow;
    double circuits, by_traffic, by_overflow;
} cf_erlang_root;

/* N(A, m) roughly, from Rapp's formula. It may be negative. */
double cf_erlang_guess(double traffic, double overflow);

/* Solves for 0 < overflow <= traffic. `root` is zeroed, or an earlier answer to start from. */
void cf_erlang_invert(cf_erlang_root *root, double traffic, double overflow);

#endif
