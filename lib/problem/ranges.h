/* The values that each variable can take within its bounds and its block. */
#ifndef CF_PROBLEM_RANGES_H
#define CF_PROBLEM_RANGES_H

#include "core/programme.h"
#include "formula/interval.h"

/* By the model's row; or NULL. */
cf_bounds *cf_variable_ranges(const cf_programme *programme, cf_pool *pool);

#endif
