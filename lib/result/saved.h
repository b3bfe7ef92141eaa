/* What an earlier run left, for a warm start or a check. It is a result in memory or a folder of
 * files, and is given in terms of the model as it is now. */
#ifndef CF_RESULT_SAVED_H
#define CF_RESULT_SAVED_H

#include "result/result.h"

/* Route r carries flow[r] for demand[r], over links[first_link[r]] up to links[first_link[r + 1]].
 * A demand or link that the model does not have is CF_NONE. */
typedef struct cf_route_list {
    size_t count;
    uint32_t *demand, *links;
    size_t *first_link;
    double *flow;     /* as saved it is in vehicles; a run has it in pce */
    double *fixed;    /* in a run: the cost under its tariff, or NULL */
    const char *file; /* or NULL */
    uint32_t *line;   /* in that file */
} cf_route_list;

typedef struct cf_saved_column {
    const char *name;
    cf_table_id table;
    const char *file; /* the result's table that has it, if that is not the model's table's own */
    cf_range range;
    bool required;
    double *values; /* by the model's row, and NaN where none was saved; NULL if it is not there */
    size_t strangers; /* saved rows that the model does not have */
} cf_saved_column;

enum { CF_SAVED_TOTALS = 5 };

/* The keys of the summary's totals that two runs are compared by, beside the objective. */
static inline const char *cf_saved_total_name(size_t total)
{
    static const char *const NAMES[CF_SAVED_TOTALS] = {"demand_loaded", "vehicle_time",
                                                       "vehicle_distance", "circuits", "mean_loss"};
    return NAMES[total];
}

/* NaN or empty for whatever the summary lacks. */
typedef struct cf_saved_summary {
    char status[16], cost[64], hour[64];
    double objective, gap, links, totals[CF_SAVED_TOTALS];
    double chosen_routes; /* how many a design kept, if it chose them; otherwise 0 */
    cf_names files;
} cf_saved_summary;

/* `pool` owns what each function gives. What is missing and required is an error. */
typedef struct cf_saved {
    const cf_result *result; /* or NULL */
    const char *folder;      /* or NULL */
    cf_result *run;          /* the present one, which has the model */
    bool (*column)(const struct cf_saved *saved, cf_pool *pool, cf_saved_column *column);
    /* Leaves routes->first_link NULL if there are none. */
    bool (*routes)(const struct cf_saved *saved, cf_pool *pool, bool required,
                   cf_route_list *routes);
    /* The content of restart.bin, and its place for messages. */
    bool (*restart)(const struct cf_saved *saved, cf_pool *pool, cf_bytes *bytes, cf_place *place);
} cf_saved;

cf_saved cf_saved_in_result(const cf_result *earlier, cf_result *run);

#endif
