/* The costs that a model can name. */
#ifndef CF_MODEL_COSTS_H
#define CF_MODEL_COSTS_H

#include "model/model.h"

/* Checks and adds a cost, which came from `place`. */
bool cf_register_cost(cf_model *model, cf_place place, const cf_cost *cost);

/* The cost of that name, or NULL. */
const cf_cost *cf_cost_named(const cf_model *model, const char *name);

/* The model's cost if it is one of those for data networks, or else NULL. */
const cf_cost *cf_data_cost(const cf_model *model);

static inline bool cf_cost_has(const cf_cost *cost, cf_trait trait)
{
    return cost->version >= 2 && (cost->traits & (uint32_t)trait) != 0;
}

/* One of the cost's own columns or settings, or NULL. */
const cf_parameter *cf_cost_parameter(const cf_cost *cost, const char *table, const char *name);

bool cf_cost_has_output(const cf_cost *cost, const char *name);

#endif
