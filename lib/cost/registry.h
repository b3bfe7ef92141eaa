/* The costs that a model can name: the built-in ones, then the caller's. */
#ifndef CF_COST_REGISTRY_H
#define CF_COST_REGISTRY_H

#include <chainflow/cost.h>

#include "base/log.h"

extern const cf_cost cf_cost_overflow, cf_cost_linear, cf_cost_quadratic, cf_cost_bpr,
    cf_cost_conical, cf_cost_akcelik, cf_cost_kleinrock;

/* Checks and adds a caller's cost, which came from `place`. */
bool cf_register_cost(cf_model *model, cf_place place, const cf_cost *cost);

/* NULL past the last. */
const cf_cost *cf_cost_at(const cf_model *model, size_t index);

/* The cost that the model's settings name, or NULL after an error. */
const cf_cost *cf_cost_of(cf_model *model);

#endif
