#include "teletraffic/dimension.h"

#include "base/arithmetic.h"

enum { MAX_FIT_STEPS = 100 };

/* Riordan's formula ties the equivalent group's idle circuits, and so its traffic, to its size.
 * The fit is then one equation: that this number of idle circuits is the true one. Written so, it
 * keeps its digits in heavy traffic, where the overflow's mean says little about the size. */
static double implied_idle(double circuits, double mean, double peakedness)
{
    return (circuits + 1 - peakedness) / (mean + peakedness);
}

static double first_guess(const cf_equivalent *fit, double mean, double peakedness)
{
    if (fabs(mean - fit->mean) < 0.1 * mean &&
        fabs(peakedness - fit->peakedness) < 0.1 * peakedness)
        return fit->circuits + fit->circuits_by_mean * (mean - fit->mean) +
               fit->circuits_by_peakedness * (peakedness - fit->peakedness);
    return cf_rapp_traffic(mean, peakedness) * (1 + 1 / (mean + peakedness - 1)) - mean - 1;
}

void cf_fit_equivalent(cf_equivalent *fit, double mean, double peakedness)
{
    peakedness = cf_max(peakedness, 1);
    if (mean == fit->mean && peakedness == fit->peakedness)
        return;
    const double spread = mean + peakedness;
    double circuits = peakedness > 1 ? cf_max(first_guess(fit, mean, peakedness), 0) : 0;
    double low = 0, high = INFINITY, by_mean = 0, by_peakedness = 0;
    for (int i = 0; i < MAX_FIT_STEPS; i++) {
        const double idle = implied_idle(circuits, mean, peakedness),
                     traffic = circuits + mean - idle;
        const cf_erlang_point point = cf_erlang_at(circuits, traffic);
        const double surplus = point.idle - idle; /* how far the overflow exceeds `mean` */
        const double loss = exp(point.log_loss), weight = loss * (1 + point.idle) / spread;
        const double idle_by_traffic = loss * point.idle + expm1(point.log_loss);
        const double slope = point.idle_slope + idle_by_traffic - weight;
        by_mean = -(idle_by_traffic + weight * idle) / slope;
        by_peakedness = -weight * (1 + idle) / slope;

        const double step = -(fabs(surplus) < 0.01 * mean
                                  ? surplus
                                  : traffic * loss * (point.log_loss + log(traffic / mean))) /
                            slope;
        if (peakedness == 1 || fabs(step) <= 1e-9 * (1 + traffic) ||
            high - low <= 1e-12 * (1 + traffic)) {
            circuits = peakedness == 1 ? 0 : cf_clamp(circuits + step, low, high);
            break;
        }
        if (surplus > 0)
            low = circuits;
        else
            high = circuits;
        const double reach = cf_min(high, 4 * circuits + 4);
        circuits =
            circuits + step > low && circuits + step < reach ? circuits + step : (low + reach) / 2;
    }
    const double idle = implied_idle(circuits, mean, peakedness);
    *fit = (cf_equivalent){mean,
                           peakedness,
                           circuits,
                           by_mean,
                           by_peakedness,
                           circuits + mean - idle,
                           by_mean + 1 - (by_mean - idle) / spread,
                           by_peakedness - (by_peakedness - 1 - idle) / spread};
}

cf_sizing cf_size_by_ert(cf_equivalent *fit, cf_erlang_root *root, double mean, double peakedness,
                         double overflow)
{
    cf_fit_equivalent(fit, mean, peakedness);
    cf_erlang_invert(root, fit->traffic, overflow);
    return (cf_sizing){root->circuits - fit->circuits,
                       root->by_traffic * fit->traffic_by_mean - fit->circuits_by_mean,
                       root->by_traffic * fit->traffic_by_peakedness - fit->circuits_by_peakedness,
                       root->by_overflow};
}

cf_sizing cf_size_by_hayward(cf_erlang_root *root, double mean, double peakedness, double overflow)
{
    cf_erlang_invert(root, mean / peakedness, overflow / peakedness);
    return (cf_sizing){peakedness * root->circuits, root->by_traffic,
                       root->circuits - root->traffic * root->by_traffic -
                           root->overflow * root->by_overflow,
                       root->by_overflow};
}

cf_peakedness cf_overflow_peakedness(cf_erlang_root *root, double overflow, double traffic)
{
    cf_erlang_invert(root, traffic, overflow);
    const double idle = root->circuits - (traffic - overflow);
    return (cf_peakedness){cf_riordan_peakedness(overflow, traffic, idle),
                           -1 - traffic * (root->by_overflow + 1) / ((1 + idle) * (1 + idle)), 0};
}
