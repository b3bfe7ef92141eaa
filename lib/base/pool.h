/* A pool owns allocations, so that one call frees them all on every path out of a function. */
#ifndef CF_BASE_POOL_H
#define CF_BASE_POOL_H

#include "base/log.h"

/* Start with {.log = log}. `failed` stays set after a failure, so a run of allocations needs one
 * check. A pool belongs to one thread at a time; one that workers use has a NULL log. */
typedef struct cf_pool {
    cf_log *log;
    struct cf_allocation *newest;
    bool failed;
} cf_pool;

/* A run of bytes that can grow in a pool. */
typedef struct cf_bytes {
    unsigned char *data;
    size_t size, capacity;
} cf_bytes;

/* Zeroed memory for `count` items, or NULL. */
void *cf_pool_alloc(cf_pool *pool, size_t count, size_t size);
void *cf_pool_copy(cf_pool *pool, const void *items, size_t count, size_t size);
char *cf_pool_text(cf_pool *pool, const char *text);
char *cf_pool_part(cf_pool *pool, const char *begin, const char *end); /* of a text */
double *cf_pool_filled(cf_pool *pool, size_t count, double value);

/* `first`, `between` and `second` in one new string. */
char *cf_pool_join(cf_pool *pool, const char *first, const char *between, const char *second);

/* Resizes the array whose pointer is at `address`, which may be NULL. New items are not zeroed.
 * On failure the array is as it was. */
bool cf_pool_resize(cf_pool *pool, void *address, size_t count, size_t size);

/* The same, with room to spare, when `needed` exceeds *capacity. */
bool cf_pool_grow(cf_pool *pool, void *address, size_t *capacity, size_t needed, size_t size);

/* Adds `length` letters, and keeps a NUL after them. A failure shows in `failed`. */
void cf_append_text(cf_pool *pool, cf_bytes *bytes, const char *text, size_t length);

/* Hands an allocation over to another pool, and returns it. */
void *cf_pool_move(cf_pool *from, cf_pool *to, void *items);

void cf_pool_release(cf_pool *pool, void *items);
void cf_pool_clear(cf_pool *pool);

#define CF_NEW(pool, type, count) ((type *)cf_pool_alloc(pool, count, sizeof(type)))
#define CF_GROW(pool, array, capacity, needed)                                                     \
    ((((array) != NULL && (needed) <= (capacity)) ||                                               \
      cf_pool_grow(pool, &(array), &(capacity), needed, sizeof *(array))) &&                       \
     (array) != NULL)
#define CF_APPEND(pool, array, count, capacity, item)                                              \
    (CF_GROW(pool, array, capacity, (count) + 1) && ((array)[(count)++] = (item), true))
#define CF_NO_MEMORY(log) CF_FAIL(log, CF_ERROR_MEMORY, "out of memory")

#endif
