/* One link in the analytic model: from its circuits and its load to what a call finds there. The
 * load is taken as the overflow from one equivalent group (Wilkinson), which is exact for groups
 * tried in turn. A reserve makes the top of the group a birth-death chain of first attempts.
 *
 * Both count in *grains* of circuits, so that wide or smooth calls of one kind are Poisson calls on
 * a smaller or larger group, as in Hayward's formula. */
#ifndef CF_LOSS_LEVEL_H
#define CF_LOSS_LEVEL_H

#include <stddef.h>

#include "teletraffic/dimension.h"

/* Offered traffic, in circuits: a call of width b counts b in the mean and b^2 in the variance.
 * `first` is the part of the mean that is on its demand's first route. The same type holds
 * derivatives by the three. */
typedef struct cf_load {
    double mean, variance, first;
} cf_load;

/* The odds of blocking at a link that takes no call. */
#define CF_CLOSED 1e9

enum { CF_FIRST, CF_LATER, CF_KINDS_OF_ATTEMPT };

/* For each kind of attempt: the odds that it is blocked, for each unit of its stream's peakedness;
 * and the share by which that peakedness grows in overflowing, if all of its kind go on together.
 */
typedef struct cf_level {
    double odds[CF_KINDS_OF_ATTEMPT], burst[CF_KINDS_OF_ATTEMPT];
} cf_level;

typedef struct cf_group_model {
    cf_load load;
    double circuits, reserve; /* real, and whole */
    double grain;
    /* From those. `fit` is zeroed, or an earlier one to start from. */
    cf_level level, by_mean, by_variance, by_first, by_circuits;
    cf_equivalent fit;
} cf_group_model;

/* Completes up to CF_BATCH groups. */
void cf_find_levels(size_t count, cf_group_model *const *groups);

static inline cf_load cf_load_in_grains(const cf_group_model *group)
{
    const cf_load load = group->load;
    const double per_grain = 1 / group->grain;
    return (cf_load){load.mean * per_grain, load.variance * per_grain * per_grain,
                     load.first * per_grain};
}

static inline double cf_peakedness_of(cf_load load)
{
    return load.variance > load.mean && load.mean > 0 ? load.variance / load.mean : 1;
}

static inline void cf_add_load(cf_load *sum, double factor, cf_load added)
{
    sum->mean += factor * added.mean;
    sum->variance += factor * added.variance;
    sum->first += factor * added.first;
}

static inline double cf_load_dot(cf_load a, cf_load b)
{
    return a.mean * b.mean + a.variance * b.variance + a.first * b.first;
}

static inline double cf_level_dot(const cf_level *a, const cf_level *b)
{
    return a->odds[CF_FIRST] * b->odds[CF_FIRST] + a->odds[CF_LATER] * b->odds[CF_LATER] +
           a->burst[CF_FIRST] * b->burst[CF_FIRST] + a->burst[CF_LATER] * b->burst[CF_LATER];
}

/* Turns derivatives by a group's level into those by its load. */
static inline cf_load cf_by_load(const cf_group_model *group, const cf_level *by_level)
{
    return (cf_load){cf_level_dot(by_level, &group->by_mean),
                     cf_level_dot(by_level, &group->by_variance),
                     cf_level_dot(by_level, &group->by_first)};
}

/* The share of all its load that the group turns away. */
double cf_share_blocked(const cf_group_model *group);

#endif
