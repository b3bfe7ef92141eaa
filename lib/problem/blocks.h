/* Lowers routes or variables to constraint blocks. */
#ifndef CF_PROBLEM_BLOCKS_H
#define CF_PROBLEM_BLOCKS_H

#include "core/programme.h"
#include "model/model.h"

/* Groups the rows of CF_ROUTES by demand, or of CF_VARIABLES by block, with their bounds and
 * coefficients. The totals are left to the caller. */
bool cf_lower_blocks(const cf_model *model, cf_pool *pool, cf_table_id table,
                     cf_programme *programme);

/* A column of that table, in the programme's order. */
double *cf_variable_values(const cf_model *model, cf_pool *pool, cf_table_id table,
                           const cf_programme *programme, const char *column);

#endif
