/* Under coupling rows the iterates are feasible only in the limit. So that a run which stops early
 * still has a feasible point to give, it keeps the last that was, and in the end moves back towards
 * that just far enough. */
#ifndef CF_START_FALLBACK_H
#define CF_START_FALLBACK_H

#include "core/run.h"
#include "flows/flows.h"

/* Zeroed, it has no flow to give. */
typedef struct cf_fallback {
    double *activity; /* by row, at the saved flows */
} cf_fallback;

/* Saves the flows, which must be loaded, if they meet the coupling rows. */
bool cf_remember_feasible(cf_fallback *fallback, cf_flows *flows);

/* Looks for flows of a vector that meet the rows, and saves them. It stops the run if there are
 * none; otherwise the flows stay as they are. */
bool cf_seek_fallback(cf_fallback *fallback, cf_flows *flows, cf_run *run);

/* Moves measured flows that do not meet them back towards the saved ones. */
bool cf_step_inside(const cf_fallback *fallback, cf_flows *flows, bool *moved);

/* The same at the end of a run, correcting its last record. */
bool cf_fall_back(const cf_fallback *fallback, cf_flows *flows, cf_run *run);

#endif
