/* A round of sweeps: how long to sweep before the next search, and which routes that should add. */
#ifndef CF_SOLVE_SHIFT_ROUNDS_H
#define CF_SOLVE_SHIFT_ROUNDS_H

#include "core/prices.h"
#include "flows/flows.h"
#include "method/sweep.h"

typedef struct cf_shift_rounds {
    cf_flows *flows;
    cf_run *run;
    cf_prices *prices; /* NULL without coupling rows */
    cf_sweeper sweeper;
    bool trusts_prices; /* they are an optimum's, so the first sweeps leave the multipliers alone */
    double patience;    /* sweeps may take this many times the work of a search */
    double left;        /* the excess that they last left when that ran out, or 0 */
} cf_shift_rounds;

bool cf_shift_rounds_create(cf_shift_rounds *self, cf_flows *flows, cf_run *run, cf_prices *prices);

/* The shifts of measured flows. cf_shifts_clear() must follow, whatever happens. */
bool cf_collect_shifts(cf_flows *flows, cf_shifts *shifts);

/* Improves the flows until the excess among their routes is about `enough`. */
bool cf_improve_shifts(cf_shift_rounds *self, cf_shifts *shifts, double enough);

/* Looks for flows that meet the coupling rows, at whatever cost, in rounds that the run does not
 * record. It gives up where the rows leave next to no room. */
bool cf_seek_feasible(cf_shift_rounds *self);

#endif
