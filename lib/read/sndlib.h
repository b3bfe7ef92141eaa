/* What SNDlib's two formats share: how their links become the model's. */
#ifndef CF_READ_SNDLIB_H
#define CF_READ_SNDLIB_H

#include "read/formats.h"

/* Zeroed, it has no capacity and no modules. */
typedef struct cf_sndlib_link {
    double installed, routing_cost;
    double smallest_module, smallest_cost, largest_module;
} cf_sndlib_link;

/* How many links took their capacity from where. */
typedef struct cf_sndlib_tally {
    size_t installed, from_modules;
} cf_sndlib_tally;

void cf_sndlib_add_module(cf_sndlib_link *link, double capacity, double cost);

/* Fills in the columns of the link added last. */
bool cf_sndlib_put_link(cf_model *model, const cf_sndlib_link *link, cf_sndlib_tally *tally);

/* Settles the links' direction and the cost, and says what was assumed. */
bool cf_sndlib_finish(cf_model *model, cf_pool *pool, const cf_sndlib_tally *tally);

#endif
