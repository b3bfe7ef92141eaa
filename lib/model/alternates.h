/* The routes that the setting `alternates` implies. */
#ifndef CF_MODEL_ALTERNATES_H
#define CF_MODEL_ALTERNATES_H

#include "model/model.h"

/* Adds each demand's cheapest loop-free routes by the links' metric, or in a telephone network by
 * the cost of a circuit: cheapest first, within its max_links and through transit nodes only. With
 * `disjoint` each avoids the links of those before. */
bool cf_add_alternates(cf_model *view, cf_pool *scratch);

#endif
