/* A formula as the cost of the variables that have it. */
#ifndef CF_PROBLEM_VARIABLE_FORMULA_H
#define CF_PROBLEM_VARIABLE_FORMULA_H

#include "problem/formula_inputs.h"
#include "problem/ranges.h"

/* The cost lasts as long as the pool, the function and the ranges. It logs its own errors, and
 * takes its memory from the pool. */
const cf_cost *cf_variable_formula(const cf_function *function, cf_pool *pool,
                                   const cf_bounds *ranges);

#endif
