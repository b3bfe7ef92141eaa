/* One cost made of the functions that the links or variables name. Each function is a cost of its
 * own, and sees only its links. */
#ifndef CF_PROBLEM_MIXED_COST_H
#define CF_PROBLEM_MIXED_COST_H

#include "formula/interval.h"
#include "model/model.h"

/* The cost of a model that has functions, in the pool; or NULL after an error. It gathers its own
 * inputs, and its `parameters` only list them. No link is expected to carry more than `most_flow`.
 * `ranges` is by variable, or NULL in a network. */
const cf_cost *cf_mixed_cost(const cf_model *model, cf_pool *pool, double most_flow,
                             const cf_bounds *ranges);

#endif
