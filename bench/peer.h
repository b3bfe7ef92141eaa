/* The frame of a benchmark peer: it gets chainflow's reader, cost, gradient and gap, so that only
 * the optimiser differs. Usage: PEER MODEL GAP SECONDS [SETTING=VALUE ...] */
#ifndef BENCH_PEER_H
#define BENCH_PEER_H

#include "solve/problem.h"

/* Each peer defines this. The problem's point starts at the equal split. */
bool peer_solve(cf_problem *problem);

/* Evaluates the cost at x, into the problem's point. */
bool peer_evaluate(cf_problem *problem, const double *x);

/* Records the problem's point as an iterate, and says whether to go on. */
bool peer_continue(cf_problem *problem);

#endif
