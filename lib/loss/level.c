#include "loss/level.h"

#include "base/arithmetic.h"
#include "teletraffic/tracking.h"

/* Floors that keep every ratio finite, and are too small to show in a loss. */
#define LEAST_TRAFFIC 1e-12
#define LEAST_PEAKED_TRAFFIC                                                                       \
    1e-10 /* times the peakedness: below it no equivalent group can be fitted */
#define LEAST_FREE 1e-9
#define MOST_STRETCH 1e50

/* Beside each quantity x, d_x has its derivatives by the mean, variance, first and circuits. */
typedef double partials __attribute__((vector_size(4 * sizeof(double))));

/* A group that is all reserve is an Erlang group for the first attempts alone. */
static bool is_all_reserve(const cf_group_model *group)
{
    return group->reserve > 0 && group->circuits <= group->reserve;
}

static double open_circuits(const cf_group_model *group)
{
    return (is_all_reserve(group) ? group->circuits : group->circuits - group->reserve) /
           group->grain;
}

/* Turns grains back into circuits. */
static void store(cf_group_model *group, int kind, double odds, const partials *d_odds,
                  double burst, const partials *d_burst)
{
    cf_level *const by[] = {&group->by_mean, &group->by_variance, &group->by_first,
                            &group->by_circuits};
    const double per_grain = 1 / group->grain;
    const partials scale = (partials){1, per_grain, 1, 1} * per_grain;
    group->level.odds[kind] = odds * per_grain;
    group->level.burst[kind] = burst;
    for (int i = 0; i < 4; i++) {
        by[i]->odds[kind] = (*d_odds)[i] * scale[i] * per_grain;
        by[i]->burst[kind] = (*d_burst)[i] * scale[i];
    }
}

/* `at` is Erlang's formula for the equivalent group and the open circuits together. */
static void complete(cf_group_model *group, cf_erlang_point at)
{
    const cf_equivalent *fit = &group->fit;
    const cf_load load = cf_load_in_grains(group);
    const bool is_barred = is_all_reserve(group);
    const double mean = fit->mean, z = fit->peakedness, open = open_circuits(group),
                 first = cf_clamp(load.first, 0, mean), traffic = fit->traffic;
    const partials none = {0}, d_first = {0, 0, 1, 0}, d_open = {0, 0, 0, 1},
                   d_mean = is_barred ? d_first : (partials){1, 0, 0, 0},
                   d_z = is_barred || load.variance < (1 - LEAST_FREE) * mean
                             ? none
                             : (partials){-z, 1, 0, 0} / mean,
                   d_traffic = fit->traffic_by_mean * d_mean + fit->traffic_by_peakedness * d_z,
                   d_circuits =
                       fit->circuits_by_mean * d_mean + fit->circuits_by_peakedness * d_z + d_open;

    /* The open circuits' blocking. Each stream loses in proportion to its variance. */
    const double erlang = exp(at.log_loss),
                 blocking = open > 0 ? cf_min(traffic * erlang / mean, 1) : 1,
                 is_free = cf_max(1 - blocking, LEAST_FREE), odds = blocking / (is_free * z);
    const partials d_log_blocking =
                       (1 + at.idle) / traffic * d_traffic - d_mean / mean + at.slope * d_circuits,
                   d_odds = odds * (d_log_blocking / is_free - d_z / z);

    /* Riordan's peakedness of the overflow, over that of the load. */
    const double spread = traffic / (1 + at.idle), growth = (1 - mean * blocking + spread) / z,
                 share = first / mean, gain = growth - 1;
    const partials d_idle = at.idle_slope * d_circuits + (erlang * (at.idle + 1) - 1) * d_traffic,
                   d_gain = ((d_traffic - spread * d_idle) / (1 + at.idle) -
                             blocking * (d_mean + mean * d_log_blocking) - growth * d_z) /
                            z,
                   d_first_gain = share * d_gain + gain * (d_first - share * d_mean) / mean,
                   d_later_gain = d_gain - d_first_gain;

    /* Each circuit of the reserve adds a state. Their weights are against the open ones all busy.
     */
    double top = 1, below = 0;
    partials d_top = none, d_below = none;
    for (size_t added = 1;
         !is_barred && (double)added <= group->reserve / group->grain + 0.5 && top < MOST_STRETCH;
         added++) {
        const double per_circuit = 1 / (open + (double)added), ratio = first * per_circuit;
        below += top;
        d_below += d_top;
        d_top = ratio * d_top + top * per_circuit * (d_first - ratio * d_open);
        top *= ratio;
    }
    const double not_full = 1 + odds * below, full = odds * top / not_full;
    const partials d_full =
                       (top * d_odds + odds * d_top - full * (below * d_odds + odds * d_below)) /
                       not_full,
                   d_barred = is_barred ? none : (below + top) * d_odds + odds * (d_below + d_top);
    store(group, CF_FIRST, full, &d_full, share * gain, &d_first_gain);
    store(group, CF_LATER, is_barred ? (1 + odds) / LEAST_FREE : odds * (below + top), &d_barred,
          (1 - share) * gain, &d_later_gain);
}

void cf_find_levels(size_t count, cf_group_model *const *groups)
{
    cf_equivalent *fits[CF_BATCH];
    cf_erlang_sample samples[CF_BATCH];
    double mean[CF_BATCH], peakedness[CF_BATCH];
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++) {
        const cf_load load = cf_load_in_grains(groups[i]);
        const bool is_barred = is_all_reserve(groups[i]);
        fits[i] = &groups[i]->fit;
        mean[i] = cf_max(is_barred ? load.first : load.mean, LEAST_TRAFFIC);
        peakedness[i] = is_barred ? 1 : cf_max(load.variance / mean[i], 1);
        mean[i] = cf_max(LEAST_PEAKED_TRAFFIC * (peakedness[i] - 1), mean[i]);
    }
    cf_track_fits(count, fits, mean, peakedness);
    for (size_t i = 0; i < count; i++) {
        samples[i].circuits = fits[i]->circuits + open_circuits(groups[i]);
        samples[i].traffic = fits[i]->traffic;
    }
    cf_erlang_at_each(count, samples);
    for (size_t i = 0; i < count; i++)
        complete(groups[i], cf_erlang_point_of(&samples[i]));
}

/* Beside later attempts, the first ones are taken to be as smooth as any. */
double cf_share_blocked(const cf_group_model *group)
{
    const cf_load load = cf_load_in_grains(group);
    const double *odds = group->level.odds, later = load.mean - load.first;
    const bool has_later = later > LEAST_FREE * load.mean;
    const double first_odds =
                     odds[CF_FIRST] * group->grain * (has_later ? 1 : cf_peakedness_of(load)),
                 first = first_odds / (1 + first_odds);
    if (!has_later)
        return first;
    const double later_odds = odds[CF_LATER] * group->grain * (load.variance - load.first) / later;
    return (load.first * first + later * later_odds / (1 + later_odds)) / load.mean;
}
