#include "teletraffic/erlang.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_psi.h>

#include "base/arithmetic.h"
#include "teletraffic/rapp.h"

/* GSL's incomplete gamma function overflows, underflows or loses digits over much of the range
 * needed, and has no derivative in N. So only the complete gamma and digamma come from GSL, at
 * arguments of 1 or more, where they cannot raise an error. */

#define NEGLIGIBLE 1e-17
enum { MAX_TERMS = 10000000, MAX_NEWTON_STEPS = 100 };

/* 1/E = P - S, where P = e^A A^-N Gamma(N + 1) and S sums A^k / ((N + 1) ... (N + k)). */
static cf_erlang_point by_series(double circuits, double traffic)
{
    const double a = circuits + 1, surplus = (traffic - a) / a;
    const double log_ratio = fabs(surplus) < 0.5 ? log1p(surplus) : log(traffic / a);
    const double exponent = a * (surplus - log_ratio);
    const double factor = traffic * gsl_sf_gammastar(a) * sqrt(2 * M_PI / a);
    const double inverse_p = exp(-exponent) / factor;

    double term = inverse_p, harmonic = 0, sum = 0, sum_slope = 0;
    for (int k = 1; k < MAX_TERMS && term > NEGLIGIBLE; k++) {
        const double reciprocal = 1 / (circuits + k);
        term *= traffic * reciprocal;
        harmonic += reciprocal;
        sum += term;
        sum_slope += term * harmonic;
    }
    const double slope = (log(traffic) - gsl_sf_psi(a) - sum_slope) / (1 - sum);
    const double overflow = traffic * inverse_p / (1 - sum);
    return (cf_erlang_point){-exponent - log(factor * (1 - sum)), slope,
                             circuits - traffic + overflow, 1 + overflow * slope};
}

/* Legendre's fraction gives idle = a1 / (b1 + a2 / (b2 + ...)), with a_k = k (N + 1 - k) and
 * b_k = A - N + 2k. Steed's method sums it forwards; each *_slope is a derivative in N. */
static cf_erlang_point by_fraction(double circuits, double traffic)
{
    const double surplus = traffic - circuits;
    double ratio = 1 / (surplus + 2), ratio_slope = ratio * ratio;
    double step = circuits * ratio, step_slope = ratio + circuits * ratio_slope;
    double idle = step, idle_slope = step_slope;
    for (int k = 2; k < MAX_TERMS &&
                    (fabs(step) > NEGLIGIBLE * idle || fabs(step_slope) > NEGLIGIBLE * idle_slope);
         k++) {
        const double numerator = k * (circuits + 1 - k);
        const double tail = numerator * ratio, tail_slope = k * ratio + numerator * ratio_slope;
        ratio = 1 / (surplus + 2.0 * k + tail);
        ratio_slope = (1 - tail_slope) * ratio * ratio;
        step_slope = -step_slope * tail * ratio - step * (tail_slope * ratio + tail * ratio_slope);
        step *= -tail * ratio;
        idle += step;
        idle_slope += step_slope;
    }
    const double overflow = surplus + idle, carried_share = (circuits - idle) / traffic;
    return (cf_erlang_point){carried_share < 0.5 ? log1p(-carried_share) : log(overflow / traffic),
                             (idle_slope - 1) / overflow, idle, idle_slope};
}

cf_erlang_point cf_erlang_at(double circuits, double traffic)
{
    return cf_erlang_is_overloaded(circuits, traffic) ? by_fraction(circuits, traffic)
                                                      : by_series(circuits, traffic);
}

double cf_erlang_guess(double traffic, double overflow)
{
    const double peakedness = cf_rapp_peakedness(overflow, traffic).value;
    return cf_min(traffic / (overflow + peakedness - 1) - overflow - 1, 3 * sqrt(traffic)) +
           traffic;
}

static double first_guess(const cf_erlang_root *root, double traffic, double overflow)
{
    if (fabs(traffic - root->traffic) < 0.2 * traffic &&
        fabs(overflow - root->overflow) < 0.5 * overflow)
        return root->circuits + root->by_traffic * (traffic - root->traffic) +
               root->by_overflow * (overflow - root->overflow);
    return cf_erlang_guess(traffic, overflow);
}

void cf_erlang_invert(cf_erlang_root *root, double traffic, double overflow)
{
    if (traffic == root->traffic && overflow == root->overflow)
        return;
    const double target = cf_min(log(overflow / traffic), 0);
    double circuits = target < 0 ? cf_max(first_guess(root, traffic, overflow), 0) : 0;
    cf_erlang_point point = {0};
    /* ln E is concave and falls with N, so Newton's method converges from any start. */
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        point = cf_erlang_at(circuits, traffic);
        const double step = (target - point.log_loss) / point.slope;
        circuits = cf_max(circuits + step, 0);
        point.idle += point.idle_slope * step;
        if (!(fabs(step) > 1e-9 + 1e-11 * traffic))
            break;
    }
    *root =
        (cf_erlang_root){traffic, overflow, circuits, -(1 + point.idle) / (traffic * point.slope),
                         1 / (overflow * point.slope)};
}
