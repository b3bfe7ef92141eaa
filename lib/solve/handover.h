/* When interior steps take over from an algorithm that meets the coupling rows too slowly: once it
 * has cost about what they are likely to. A run then takes at most about twice as long as with the
 * better of the two. Work is counted in links visited, never by the clock. */
#ifndef CF_SOLVE_HANDOVER_H
#define CF_SOLVE_HANDOVER_H

#include "core/run.h"
#include "flows/flows.h"

/* Zeroed, the algorithm has done nothing yet. */
typedef struct cf_handover {
    bool is_done;
    double work;
    double best;        /* the gap or violation when the algorithm last halved that */
    size_t idle;        /* its rounds since */
    double decades;     /* from there to the target */
    double factor_work; /* of the sparse factor, once that has been planned */
} cf_handover;

/* Counts a round of the algorithm, which began at the run's last record. */
void cf_note_round(cf_handover *self, const cf_run *run, double work);

/* Sets *work_left to how much more the algorithm may do: inf if interior steps are of no use, and 0
 * once they have taken over. `shifts` is NULL for flows that are improved as a point. */
bool cf_weigh_handover(cf_handover *self, cf_flows *flows, const cf_shifts *shifts,
                       double *work_left);

/* For a programme of variables: how many quasi-Newton iterations cost what interior steps take to
 * gain a digit; or 0 if those cannot be used. */
bool cf_newton_pace(cf_flows *flows, cf_run *run, double *pace);

#endif
