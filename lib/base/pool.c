#include "base/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Stands in front of each allocation. */
typedef struct cf_allocation {
    alignas(max_align_t) struct cf_allocation *older;
    struct cf_allocation *newer;
} cf_allocation;

static void *fail(cf_pool *pool)
{
    pool->failed = true;
    if (pool->log != NULL)
        (void)CF_NO_MEMORY(pool->log);
    return NULL;
}

static bool too_large(size_t count, size_t size)
{
    return count > (PTRDIFF_MAX - sizeof(cf_allocation)) / size;
}

/* Asks for huge pages: faulting in small ones is a tenth or more of a large run. */
static cf_allocation *advise(cf_allocation *allocation, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    enum { PAGE = 4096, WORTHWHILE = 4 << 20 };
    /* Covering the first page too keeps the mapping in one piece, so that realloc can move it. */
    const size_t lead = (uintptr_t)allocation % PAGE;
    if (bytes >= WORTHWHILE)
        (void)madvise((char *)allocation - lead, lead + sizeof *allocation + bytes, MADV_HUGEPAGE);
#endif
    (void)bytes;
    return allocation;
}

static void *attach(cf_pool *pool, cf_allocation *allocation)
{
    allocation->older = pool->newest;
    allocation->newer = NULL;
    if (pool->newest != NULL)
        pool->newest->newer = allocation;
    pool->newest = allocation;
    return allocation + 1;
}

static cf_allocation *detach(cf_pool *pool, void *items)
{
    cf_allocation *allocation = (cf_allocation *)items - 1;
    if (allocation->older != NULL)
        allocation->older->newer = allocation->newer;
    if (allocation->newer != NULL)
        allocation->newer->older = allocation->older;
    else
        pool->newest = allocation->older;
    return allocation;
}

void *cf_pool_alloc(cf_pool *pool, size_t count, size_t size)
{
    cf_allocation *allocation =
        too_large(count, size) ? NULL : calloc(1, sizeof *allocation + count * size);
    return allocation == NULL ? fail(pool) : attach(pool, advise(allocation, count * size));
}

void *cf_pool_copy(cf_pool *pool, const void *items, size_t count, size_t size)
{
    void *copy = NULL;
    if (cf_pool_resize(pool, &copy, count, size) && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *cf_pool_text(cf_pool *pool, const char *text)
{
    return cf_pool_copy(pool, text, strlen(text) + 1, 1);
}

double *cf_pool_filled(cf_pool *pool, size_t count, double value)
{
    double *values = CF_NEW(pool, double, count);
    for (size_t i = 0; values != NULL && i < count; i++)
        values[i] = value;
    return values;
}

char *cf_pool_join(cf_pool *pool, const char *first, const char *between, const char *second)
{
    char *text = CF_NEW(pool, char, strlen(first) + strlen(between) + strlen(second) + 1);
    if (text != NULL)
        stpcpy(stpcpy(stpcpy(text, first), between), second);
    return text;
}

bool cf_pool_resize(cf_pool *pool, void *address, size_t count, size_t size)
{
    void *items;
    memcpy(&items, address, sizeof items);
    cf_allocation *old = items == NULL ? NULL : detach(pool, items);
    cf_allocation *moved = too_large(count, size) ? NULL : realloc(old, sizeof *old + count * size);
    if (moved == NULL) {
        if (old != NULL)
            attach(pool, old);
        fail(pool);
        return false;
    }
    items = attach(pool, advise(moved, count * size));
    memcpy(address, &items, sizeof items);
    return true;
}

bool cf_pool_grow(cf_pool *pool, void *address, size_t *capacity, size_t needed, size_t size)
{
    const size_t doubled = *capacity < 8 ? 16 : 2 * *capacity;
    const size_t count = needed > doubled ? needed : doubled;
    if (!cf_pool_resize(pool, address, count, size))
        return false;
    *capacity = count;
    return true;
}

void *cf_pool_move(cf_pool *from, cf_pool *to, void *items)
{
    return attach(to, detach(from, items));
}

void cf_pool_release(cf_pool *pool, void *items)
{
    if (items != NULL)
        free(detach(pool, items));
}

void cf_pool_clear(cf_pool *pool)
{
    for (cf_allocation *older; pool->newest != NULL; pool->newest = older) {
        older = pool->newest->older;
        free(pool->newest);
    }
    pool->failed = false;
}

char *cf_pool_part(cf_pool *pool, const char *begin, const char *end)
{
    char *text = CF_NEW(pool, char, (size_t)(end - begin) + 1);
    return text == NULL ? NULL : memcpy(text, begin, (size_t)(end - begin));
}

void cf_append_text(cf_pool *pool, cf_bytes *bytes, const char *text, size_t length)
{
    if (!CF_GROW(pool, bytes->data, bytes->capacity, bytes->size + length + 1))
        return;
    memcpy(bytes->data + bytes->size, text, length);
    bytes->data[bytes->size += length] = '\0';
}
