/* Under coupling rows the iterates are feasible only in the limit. So that a run which stops early
 * still has a feasible point to give, it keeps its first one, and in the end moves back towards
 * that just far enough. */
#ifndef CF_SOLVE_FALLBACK_H
#define CF_SOLVE_FALLBACK_H

#include "solve/problem.h"

/* Remembers the present flows if they meet the coupling rows. */
bool cf_remember_feasible(cf_problem *problem);

/* Moves measured flows that do not meet them back towards those. */
bool cf_step_inside(cf_problem *problem, bool *moved);

/* The same at the end of a run, correcting its last record. */
bool cf_fall_back(cf_problem *problem);

#endif
