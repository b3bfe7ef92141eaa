/* The routes, and if need be the links, that a telephone network's node table implies. */
#ifndef CF_MODEL_HIERARCHY_H
#define CF_MODEL_HIERARCHY_H

#include "model/model.h"

/* Whether the model has links that its nodes imply, and not listed ones. */
bool cf_builds_links(const cf_model *model);

/* Makes `view` the model with all that its hierarchy implies. Unless routes are listed, each demand
 * gets these: direct; by the destination's tandem; by both tandems. With listed links it keeps the
 * routes whose links exist, and without any it builds them. The setting `alternates` gives the
 * cheapest routes over those links instead.
 *
 * The view also gets the demands of the setting `demand_model`.
 *
 * It shares the model's other tables, so it lasts until the model changes. It is only to be
 * read, and its pool must be cleared whatever happens. */
bool cf_expand_hierarchy(const cf_model *model, cf_model *view);

#endif
