/* A set of ids, numbered in the order added. */
#ifndef CF_BASE_NAMES_H
#define CF_BASE_NAMES_H

#include "base/pool.h"

/* The index of nothing. */
#define CF_NONE UINT32_MAX

/* Zeroed, it is empty. */
typedef struct cf_names {
    char *text;    /* the ids, each terminated */
    size_t *start; /* where each is in `text` */
    struct cf_name_slot *slots;
    size_t count, text_size, text_capacity, start_capacity, slot_count;
} cf_names;

uint32_t cf_names_find(const cf_names *names, const char *id);

/* Adds an id that is not in the set, as number names->count. */
bool cf_names_add(cf_names *names, cf_pool *pool, const char *id);

/* Finds the id, or adds it. CF_NONE when out of memory. */
uint32_t cf_names_enter(cf_names *names, cf_pool *pool, const char *id);

/* Keeps the first `count` ids, except those whose entry in any `places` is CF_NONE. */
void cf_names_keep(cf_names *names, size_t count, const uint32_t *places);

/* Valid until the next addition. */
static inline const char *cf_names_get(const cf_names *names, size_t index)
{
    return names->text + names->start[index];
}

/* Such a set with an item for each id. Zeroed, it is empty. */
#define CF_MAP(type)                                                                               \
    struct {                                                                                       \
        cf_names ids;                                                                              \
        __typeof__(type) *items;                                                                   \
        size_t capacity;                                                                           \
    }

/* The id's item, which lasts until the next entry; or NULL. */
#define CF_LOOK_UP(map, id)                                                                        \
    cf_map_item((map).items, sizeof *(map).items, cf_names_find(&(map).ids, id))

/* The same, but a new id is added with the item `initial`. NULL only when out of memory. */
#define CF_ENTER(pool, map, id, initial)                                                           \
    (CF_GROW(pool, (map).items, (map).capacity, (map).ids.count + 1)                               \
         ? ((map).items[(map).ids.count] = (initial),                                              \
            cf_map_item((map).items, sizeof *(map).items, cf_names_enter(&(map).ids, pool, id)))   \
         : NULL)

static inline void *cf_map_item(void *items, size_t size, uint32_t index)
{
    return index != CF_NONE ? (char *)items + index * size : NULL;
}

#endif
