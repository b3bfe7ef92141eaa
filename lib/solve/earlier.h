/* What an earlier run left for a warm start: the result that cf_solve_from() was given, or else the
 * folder of the option warm_start. The problem's pool owns what these return. */
#ifndef CF_SOLVE_EARLIER_H
#define CF_SOLVE_EARLIER_H

#include "route/restart.h"
#include "solve/problem.h"

/* The generated routes, in `pool` if they must be loaded, and their place for messages. */
bool cf_earlier_routes(cf_problem *problem, cf_pool *pool, cf_bytes *routes, cf_place *place);

/* A column by the model's rows, with NaN for new rows. *values stays NULL if the table or the
 * column is not there and need not be. */
bool cf_earlier_column(cf_problem *problem, cf_table_id table, const char *column, bool required,
                       const double **values);

/* Adds to x the flows of the listed routes that the problem still has. */
bool cf_earlier_flows(cf_problem *problem, double *x);

#endif
