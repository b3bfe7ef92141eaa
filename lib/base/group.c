#include "base/group.h"

bool cf_group(cf_pool *pool, const uint32_t *keys, size_t count, size_t groups, cf_groups *out)
{
    uint32_t *first = CF_NEW(pool, uint32_t, groups + 3), *items = CF_NEW(pool, uint32_t, count);
    if (first == NULL || items == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        first[(keys[i] == CF_NONE ? groups : keys[i]) + 2]++;
    for (size_t k = 2; k < groups + 3; k++)
        first[k] += first[k - 1];
    for (size_t i = 0; i < count; i++)
        items[first[(keys[i] == CF_NONE ? groups : keys[i]) + 1]++] = (uint32_t)i;
    *out = (cf_groups){first, items};
    return true;
}
