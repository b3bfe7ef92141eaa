/* Interior steps on the generated routes at hand: the restricted master programme of column
 * generation. Those routes may be too few to meet the rows, so each row can be broken at a price.
 */
#ifndef CF_METHOD_MASTER_H
#define CF_METHOD_MASTER_H

#include "core/run.h"
#include "method/master_form.h"

/* Zeroed, it has not been used. */
typedef struct cf_master {
    bool *is_live;        /* by row: it has been near a bound */
    double breaking_cost; /* in typical routes */
    double last_excess;   /* when routes were last dropped */
    double nearness; /* a share, by which last rounds that gain nothing go nearer to the optimum */
    bool was_broken; /* by the last solution */
} cf_master;

/* Marks the rows that are near a bound, or that the shifts, if any, may take there. */
bool cf_mark_live_rows(const cf_flows *flows, const cf_shifts *shifts, bool *is_live);

/* With the rows that are live, or have been. */
bool cf_form_of_shifts(cf_master_form *form, cf_master *master, cf_flows *flows,
                       const cf_shifts *shifts, cf_pool *pool);

/* Improves measured flows, and fixes the rows' prices. */
bool cf_solve_master(cf_master *master, cf_flows *flows, const cf_shifts *shifts, cf_run *run);

#endif
