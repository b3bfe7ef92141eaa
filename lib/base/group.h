/* A counting sort that groups items by a small key. */
#ifndef CF_BASE_GROUP_H
#define CF_BASE_GROUP_H

#include "base/names.h"

/* Group k is items[first[k]] up to items[first[k + 1]], in ascending order. */
typedef struct cf_groups {
    uint32_t *first, *items;
} cf_groups;

/* Groups 0 .. count - 1 by their keys. Items with the key CF_NONE follow, as group `groups`. */
bool cf_group(cf_pool *pool, const uint32_t *keys, size_t count, size_t groups, cf_groups *out);

#endif
