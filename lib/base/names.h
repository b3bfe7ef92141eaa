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

/* Finds the id, or adds it. */
bool cf_names_index(cf_names *names, cf_pool *pool, const char *id, uint32_t *index);

/* Keeps the first `count` ids, except those whose entry in any `places` is CF_NONE. */
void cf_names_keep(cf_names *names, size_t count, const uint32_t *places);

/* Valid until the next addition. */
static inline const char *cf_names_get(const cf_names *names, size_t index)
{
    return names->text + names->start[index];
}

#endif
