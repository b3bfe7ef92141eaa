/* The table of products, as the matrix of their second derivatives. */
#ifndef CF_PROBLEM_PRODUCTS_H
#define CF_PROBLEM_PRODUCTS_H

#include "core/run.h"
#include "problem/binding.h"

/* Gives the objective its products, if the model has any. */
bool cf_bind_products(const cf_binding *binding, cf_pool *pool);

/* Takes back the cost's claim to be convex, unless the products are shown to be so too. The
 * objective must be complete. */
bool cf_judge_products(cf_binding *binding, cf_run *run);

#endif
