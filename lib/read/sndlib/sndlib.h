/* What SNDlib's two formats share: how their links become the model's. */
#ifndef CF_READ_SNDLIB_H
#define CF_READ_SNDLIB_H

#include "read/formats.h"

/* Zeroed, it has no capacity and no modules. */
typedef struct cf_sndlib_link {
    double installed, routing_cost, setup_cost;
    double smallest_module, smallest_cost, largest_module;
} cf_sndlib_link;

/* What the file has held so far. Start it zeroed. */
typedef struct cf_sndlib_tally {
    size_t installed, from_modules; /* links that took their capacity from there */
    bool has_routing_cost, has_setup_cost;
    bool has_routing_unit, ignores_routing_unit;
} cf_sndlib_tally;

/* For what the file's first line or outer element calls it. `version` may be "". */
bool cf_sndlib_check_type(cf_model *model, cf_place place, const char *type, const char *version);

void cf_sndlib_add_module(cf_sndlib_link *link, double capacity, double cost);

/* Fills in the columns of the link added last. */
bool cf_sndlib_put_link(cf_model *model, const cf_sndlib_link *link, cf_sndlib_tally *tally);

/* The same for a demand of `value` units, each of which takes `unit` of a link's capacity. */
bool cf_sndlib_put_demand(cf_model *model, cf_place place, double unit, double value,
                          cf_sndlib_tally *tally);

/* Sets the limit on hops of the demand added last, from a number or UNLIMITED. */
bool cf_sndlib_put_hops(cf_model *model, cf_place place, const char *text);

/* Settles the paths, the links' direction and the cost, and says what was assumed. */
bool cf_sndlib_finish(cf_model *model, cf_pool *pool, const cf_sndlib_tally *tally);

#endif
