/* Scales the demands to the nodes' totals, `originating` and `terminating`, by Kruithof's method
 * (Furness's, on roads): each demand is multiplied by a factor of its origin and one of its
 * destination. A node without a total has the factor 1. */
#ifndef CF_MODEL_FORECAST_H
#define CF_MODEL_FORECAST_H

#include "model/model.h"

/* Gives the view those amounts, if it has any totals. Its hours must have been expanded. */
bool cf_apply_forecast(cf_model *view);

#endif
