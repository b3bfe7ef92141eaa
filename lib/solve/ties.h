/* Where links cost nothing many flows are optimal, and most of them wander. So each link is given a
 * cost in proportion to its metric. In all, that is at first a share of the objective that the
 * sweeps can feel, and once the routes are short, a share of the gap. The proof is without it. */
#ifndef CF_SOLVE_TIES_H
#define CF_SOLVE_TIES_H

#include "flows/flows.h"

typedef struct cf_ties {
    double target; /* the run's own */
    bool is_shortening;
} cf_ties;

/* The links must be loaded. Where there are ties, this sets the size of the flows' gap. A warm
 * start has short routes already. */
bool cf_ties_begin(cf_ties *ties, cf_flows *flows, cf_run *run, bool is_warm);

/* Sets the links' cost for the next measurement, by the last and by the flows as they now are. */
void cf_ties_weigh(cf_flows *flows);

/* After a record: lowers the share when that is due, and lets the run converge only without it. */
bool cf_ties_review(cf_ties *ties, cf_flows *flows, cf_run *run);

/* However the run has ended, leaves it and the flows measured without that cost. */
bool cf_ties_end(cf_ties *ties, cf_flows *flows, cf_run *run);

#endif
