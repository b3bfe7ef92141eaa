/* First feasible points. */
#ifndef CF_START_START_H
#define CF_START_START_H

#include "base/random.h"
#include "core/programme.h"
#include "core/run.h"
#include "model/model.h"

/* Stops the run as infeasible, naming the blocks whose bounds cannot make their totals. */
void cf_check_block_totals(const cf_programme *programme, const cf_model *model, cf_run *run);

/* Moves x to the nearest feasible point. */
bool cf_repair(const cf_programme *programme, cf_log *log, double *x);

/* Mends the totals that a point within its bounds misses by more than rounding. */
bool cf_mend_totals(const cf_programme *programme, cf_log *log, double *x);

/* The feasible point whose shares a_j x_j are nearest to an equal split of every total. */
bool cf_start_equal(const cf_programme *programme, cf_log *log, double *x);

/* Replaces x, the equal split, by a random feasible point. */
bool cf_start_random(const cf_programme *programme, cf_log *log, const gsl_rng *random, double *x);

/* Moves feasible x to the cheapest vertex for linear `costs`, block by block. A block in which no
 * vertex is cheapest stays as it is. `basic` gets the variable that makes up each block's total,
 * or CF_NONE. */
bool cf_start_cheapest(const cf_programme *programme, cf_log *log, const double *costs, double *x,
                       uint32_t *basic);

/* The optimum of the same linear programme by GLPK's simplex, from the basis of such a vertex. */
bool cf_start_glpk(const cf_programme *programme, cf_log *log, const double *costs, double *x,
                   const uint32_t *basic);

#endif
