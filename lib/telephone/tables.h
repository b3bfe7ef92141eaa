/* Result tables for a network of whole circuits. */
#ifndef CF_TELEPHONE_TABLES_H
#define CF_TELEPHONE_TABLES_H

#include "result/result.h"
#include "telephone/estimate.h"

/* What is known of a network. Losses come from the first of `estimate`, `simulation` and `traffic`
 * that is not NULL. */
typedef struct cf_measured {
    const cf_trunks *trunks;
    const double *circuits, *reserve;
    const cf_estimate *estimate;
    const cf_simulation *simulation;
    const cf_loss_model *traffic;
    const cf_correction *correction; /* a design's, for the losses that are known exactly */
    const double *cost_by_erlangs;   /* a design's, by stream */
    bool chosen; /* the result's view lists just the trunks' routes, in their order */
} cf_measured;

/* Refuses a simulation of no length. */
bool cf_check_holding_times(const cf_model *model);

/* Adds the tables of links, demands, routes and any hours, and the summary's figures of loss. */
bool cf_tabulate_circuits(cf_result *result, const cf_measured *network);

/* Adds the column PREFIX:HOUR, if the hour has a name. */
void cf_copy_hour_column(cf_result *result, cf_result_table *table, const char *prefix,
                         const char *hour, const double *values);

#endif
