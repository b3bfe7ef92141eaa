/* What a telephone model states that chain flows cannot express: kinds of call, charges for
 * minutes, installed circuits and failures. It is checked for every run, and the runs on whole
 * circuits apply it. */
#ifndef CF_PROBLEM_PLANNING_H
#define CF_PROBLEM_PLANNING_H

#include "model/failures.h"
#include "model/hours.h"
#include "problem/network.h"

/* The simulator counts calls and circuits in 16 bits, which sets these limits. */
enum { CF_MAX_BANDWIDTH = 2000, CF_MAX_PEAKEDNESS = 100 };
#define CF_MIN_PEAKEDNESS 0.01

/* Each array is NULL unless some row differs from the default. */
typedef struct cf_planning {
    const double *bandwidth, *peakedness, *sources; /* by demand */
    const double *cost_per_minute, *installed;      /* by link */
    double hour_weight[CF_MAX_HOURS];               /* NaN unless it is given */
    cf_failures failures;
    /* The first of those that the model uses, or NULL; and where. */
    const char *feature;
    cf_place place;
} cf_planning;

/* Under any other cost those columns get a warning, and only failures are kept. */
bool cf_planning_create(cf_planning *planning, const cf_model *model, const cf_cost *cost,
                        const cf_network *network, cf_pool *pool);

/* For chain flows: refuses the feature by name. */
bool cf_refuse_planning(const cf_planning *planning, const cf_model *model);

#endif
