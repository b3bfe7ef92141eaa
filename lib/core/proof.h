/* The proofs of `optimal` and `infeasible`. The methods only propose flows and prices; a solve and
 * its verification both judge them here. ray.h has the proof that there is no minimum. */
#ifndef CF_CORE_PROOF_H
#define CF_CORE_PROOF_H

#include "core/gap.h"

/* The gap at the point last evaluated, before cf_gap_with_rows(). If `multipliers` is not NULL it
 * gets the blocks'. */
bool cf_measure_gap(cf_objective *objective, const cf_point *point, cf_team *team, cf_gap *gap,
                    double *multipliers);

/* Farkas's lemma. A flow within the rows pays, at any prices, at most what their bounds are worth.
 * So if the least that any flow pays is more, there is none. The coupling must be priced at some
 * flow. Returns a lower bound on the sum of every flow's shortfalls, which is 0 without a proof. */
double cf_proved_shortfall(const cf_coupling *coupling, double least_paid);

/* The same for a programme, at those prices; x is any point that meets its blocks and bounds. */
bool cf_refute(const cf_objective *objective, const double *price, const double *x,
               double *shortfall);

#endif
