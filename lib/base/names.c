#include "base/names.h"

#include <string.h>

/* Open addressing, at most half full. `entry` is the index plus one; 0 is an empty slot. */
typedef struct cf_name_slot {
    uint32_t hash, entry;
} cf_name_slot;

static uint32_t hash_of(const char *id)
{
    uint64_t hash = 0;
    for (; *id != '\0'; id++)
        hash = hash * 257 + (unsigned char)*id;
    hash ^= hash >> 29;
    return (uint32_t)((hash * UINT64_C(0x9e3779b97f4a7c15)) >> 32);
}

uint32_t cf_names_find(const cf_names *names, const char *id)
{
    if (names->count == 0)
        return CF_NONE;
    const uint32_t hash = hash_of(id);
    const size_t mask = names->slot_count - 1;
    for (size_t at = hash & mask; names->slots[at].entry != 0; at = (at + 1) & mask) {
        const cf_name_slot slot = names->slots[at];
        if (slot.hash == hash && strcmp(cf_names_get(names, slot.entry - 1), id) == 0)
            return slot.entry - 1;
    }
    return CF_NONE;
}

static void place(cf_name_slot *slots, size_t count, cf_name_slot slot)
{
    size_t at = slot.hash & (count - 1);
    while (slots[at].entry != 0)
        at = (at + 1) & (count - 1);
    slots[at] = slot;
}

static bool double_slots(cf_names *names, cf_pool *pool)
{
    const size_t count = names->slot_count == 0 ? 64 : 2 * names->slot_count;
    cf_name_slot *slots = CF_NEW(pool, cf_name_slot, count);
    if (slots == NULL)
        return false;
    for (size_t i = 0; i < names->slot_count; i++)
        if (names->slots[i].entry != 0)
            place(slots, count, names->slots[i]);
    cf_pool_release(pool, names->slots);
    names->slots = slots;
    names->slot_count = count;
    return true;
}

bool cf_names_add(cf_names *names, cf_pool *pool, const char *id)
{
    const size_t size = strlen(id) + 1;
    if (!CF_GROW(pool, names->text, names->text_capacity, names->text_size + size) ||
        !CF_GROW(pool, names->start, names->start_capacity, names->count + 1) ||
        (2 * names->count >= names->slot_count && !double_slots(names, pool)))
        return false;
    memcpy(names->text + names->text_size, id, size);
    names->start[names->count++] = names->text_size;
    names->text_size += size;
    place(names->slots, names->slot_count, (cf_name_slot){hash_of(id), (uint32_t)names->count});
    return true;
}

uint32_t cf_names_enter(cf_names *names, cf_pool *pool, const char *id)
{
    const uint32_t found = cf_names_find(names, id);
    return found != CF_NONE || !cf_names_add(names, pool, id) ? found : (uint32_t)names->count - 1;
}

void cf_names_keep(cf_names *names, size_t count, const uint32_t *places)
{
    if (names->count == 0 || (count == names->count && places == NULL))
        return;
    memset(names->slots, 0, names->slot_count * sizeof *names->slots);
    names->count = names->text_size = 0;
    for (size_t i = 0; i < count; i++) {
        if (places != NULL && places[i] == CF_NONE)
            continue;
        const size_t size = strlen(cf_names_get(names, i)) + 1;
        const char *id = memmove(names->text + names->text_size, cf_names_get(names, i), size);
        names->start[names->count++] = names->text_size;
        names->text_size += size;
        place(names->slots, names->slot_count, (cf_name_slot){hash_of(id), (uint32_t)names->count});
    }
}
