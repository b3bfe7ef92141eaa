/* What a run says and writes when there is no feasible point, or no minimum. */
#ifndef CF_SOLVE_REFUSAL_H
#define CF_SOLVE_REFUSAL_H

#include "core/run.h"
#include "flows/flows.h"

/* The tables that hold the proof of an infeasibility: a `price` for each constraint and limit, or a
 * `weight` for each link under a ceiling. */
#define CF_CONSTRAINT_PROOF "constraint_proof"
#define CF_LINK_PROOF "link_proof"

/* For a run that the rows' prices or the ceilings have stopped: names the rows, unless the run has
 * a message already, and adds the proof to the result. */
bool cf_explain_infeasibility(cf_flows *flows, cf_run *run, cf_result *result);

/* Logs the error, naming the variables that the flows' point moves most. Returns false. */
bool cf_refuse_unbounded(const cf_flows *flows);

#endif
