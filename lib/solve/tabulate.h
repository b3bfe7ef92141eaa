/* The result tables of a solve. */
#ifndef CF_SOLVE_TABULATE_H
#define CF_SOLVE_TABULATE_H

#include "core/run.h"
#include "flows/flows.h"

/* Adds the tables that describe the flows last measured. A network's amounts and distances go over
 * to the result, and may only be read afterwards. */
bool cf_tabulate_solution(cf_flows *flows, cf_result *result);

/* Adds the convergence table. The run's pool must be the result's. */
/* Only the links, at the flows last evaluated. */
bool cf_tabulate_links(cf_problem *problem, cf_result *result);

void cf_add_history(const cf_run *run, cf_result *result);

#endif
