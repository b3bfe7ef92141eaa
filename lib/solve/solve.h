/* The runs on chain flows. Each fills in a new result. */
#ifndef CF_SOLVE_SOLVE_H
#define CF_SOLVE_SOLVE_H

#include "solve/scenarios.h"

/* `earlier` is what to start from, or NULL. */
bool cf_run_solve(cf_result *result, const cf_saved *earlier);
bool cf_run_check(cf_result *result, const cf_saved *earlier);

/* For cf_run_solve(): one solve of the result's view. With an `outcome` to fill in, the result can
 * always be started from. */
bool cf_solve_view(cf_result *result, const cf_saved *earlier, cf_outcome *outcome);

bool cf_run_verify(cf_result *result, const cf_saved *saved, const cf_saved_summary *summary);

/* The skims of the empty network. */
bool cf_run_skim(cf_result *result);

#endif
