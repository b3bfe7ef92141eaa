/* A Newton step over many shifts together. Where they share a few stiff links, balancing one at a
 * time zigzags. This takes the costs as quadratic, and after each pass of the closed form goes on
 * to the least cost in the plane of that pass and the step before. Without bounds, that is the
 * method of conjugate gradients with the closed form as its preconditioner. */
#ifndef CF_METHOD_NEWTON_STEP_H
#define CF_METHOD_NEWTON_STEP_H

#include "base/sparse.h"
#include "flows/shifts.h"

typedef struct cf_newton_step {
    const cf_shifts *shifts;
    cf_sparse terms;
    const uint32_t *active; /* the numbers of the shifts that may move */
    size_t count;
    /* By link, then the spare link, and then by constraint. */
    const double *slope;
    size_t rows;
    const double *gradient; /* by active shift: the marginal cost of moving it */
    size_t most_passes;
    double enough; /* it ends when the excess is below this */
    /* The outcome. */
    double *step; /* by active shift; the caller gives the room */
    double work;
} cf_newton_step;

bool cf_find_newton_step(cf_newton_step *newton, cf_log *log);

#endif
