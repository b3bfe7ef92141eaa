/* The routes, and if need be the links, that a telephone network's node table implies. */
#ifndef CF_MODEL_HIERARCHY_H
#define CF_MODEL_HIERARCHY_H

#include "model/model.h"

/* Gives each demand the routes: direct; by the destination's tandem; by both tandems. With links
 * in the model it keeps the routes whose links exist, and without any it builds them. A later
 * call makes them afresh, for the demands and settings of that time. */
bool cf_derive_hierarchy(cf_model *model, cf_pool *pool);

#endif
