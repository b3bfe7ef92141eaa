/* Finds nodes whose ids are whole numbers, faster than by their text. */
#ifndef CF_READ_TEXT_NUMBERED_NODES_H
#define CF_READ_TEXT_NUMBERED_NODES_H

#include "model/model.h"

/* Finds the node for an id in a table of trips. */
typedef bool (*cf_zone_finder)(void *context, cf_place place, const char *id, uint32_t *node);

enum { CF_NODE_CACHE = 1 << 14 };

/* Start with the model and the pool. */
typedef struct cf_numbered_nodes {
    cf_model *model;
    cf_pool *pool;
    cf_zone_finder find; /* if not NULL, it takes the place of finding or adding the node */
    void *context;
    struct cf_cached_node *cache;
} cf_numbered_nodes;

/* Finds or adds the node. 007 and 7.0 are node 7. */
bool cf_numbered_node(cf_numbered_nodes *nodes, cf_place place, const char *id, uint32_t *node);

#endif
