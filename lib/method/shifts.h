/* The moves that a sweep can make. Each of a demand's routes is paired with the one that carries
 * most, and the pair is known by just the links where the two differ. Many demands choose between
 * the same two stretches of road; all their pairs make one shift, which is balanced once. */
#ifndef CF_METHOD_SHIFTS_H
#define CF_METHOD_SHIFTS_H

#include "route/store.h"

/* A route on each side. */
typedef struct cf_pair {
    cf_route *side[2];
} cf_pair;

typedef struct cf_shift {
    const uint32_t *links; /* those only on side 0, then those only on side 1 */
    uint32_t length[2];
    uint32_t first_pair, pair_count;
    uint32_t next_pair; /* where taking flow last stopped */
} cf_shift;

enum { CF_SHIFT_PARTS = 16 };

/* Zeroed, it is empty. */
typedef struct cf_shifts {
    cf_pool pool;
    cf_shift *shifts;
    cf_pair *pairs;
    size_t count, pair_count;
    size_t route_links; /* in the store: a measure of the work of a pricing */
                        /* These four exist only during a collection. */
    struct cf_found_pair *found;
    struct cf_example *examples;
    uint32_t *slots, *marks;

    struct cf_shift_part {
        cf_pool pool;
        uint32_t *links;
        size_t capacity;
    } parts[CF_SHIFT_PARTS];
} cf_shifts;

/* Fills empty shifts, which are valid until the store's routes change. */
bool cf_shifts_collect(cf_shifts *shifts, const cf_store *store);
void cf_shifts_clear(cf_shifts *shifts);

#endif
