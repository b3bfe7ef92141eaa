/* The demands that the setting `demand_model` implies, for a network that lists none. */
#ifndef CF_MODEL_DEMAND_MODEL_H
#define CF_MODEL_DEMAND_MODEL_H

#include "model/model.h"

/* Whether the model lists demands, or has that setting. */
bool cf_has_demands(const cf_model *model);

/* Gives the view those demands, without ids, if it has the setting, which has been checked. */
bool cf_make_demands(cf_model *view);

#endif
