/* The proof that a sum of products is convex: a Cholesky factor of its second derivatives. */
#ifndef CF_CORE_CONVEXITY_H
#define CF_CORE_CONVEXITY_H

#include "core/objective.h"
#include "core/run.h"

typedef enum cf_convexity {
    CF_NOT_SHOWN_CONVEX,
    CF_CONVEX_IF_FEASIBLE, /* between points that meet the blocks and the rows that are equalities
                            */
    CF_CONVEX
} cf_convexity;

/* Of the objective's products alone. Nothing is shown if the run stops meanwhile. */
bool cf_prove_convexity(cf_objective *objective, cf_run *run, cf_convexity *shown);

#endif
