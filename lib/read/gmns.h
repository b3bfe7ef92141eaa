/* A GMNS folder while it is read. */
#ifndef CF_READ_GMNS_H
#define CF_READ_GMNS_H

#include "read/formats.h"

typedef struct cf_gmns {
    cf_model *model;
    cf_pool *pool;
    const char *folder;
    cf_names zones;
    uint32_t *zone_of; /* by node, or CF_NONE */
    size_t zone_capacity;
} cf_gmns;

/* Loads a file of the folder. */
bool cf_gmns_load(const cf_gmns *gmns, const char *name, cf_text *text);

bool cf_gmns_read_links(cf_gmns *gmns);
bool cf_gmns_read_demand(cf_gmns *gmns);

#endif
