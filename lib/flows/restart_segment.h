/* The segments of restart.bin, which threads can read apart. Nothing in them is trusted: every
 * number is checked, and every route walked. */
#ifndef CF_FLOWS_RESTART_SEGMENT_H
#define CF_FLOWS_RESTART_SEGMENT_H

#include <stdatomic.h>

#include "flows/store.h"
#include "problem/bypasses.h"

typedef struct cf_byte_reader {
    const unsigned char *at, *end;
    bool damaged;
} cf_byte_reader;

/* The next number, which must be below `limit`; otherwise 0, and the bytes are damaged. */
static inline size_t cf_take_number(cf_byte_reader *in, size_t limit)
{
    uint64_t number = 0;
    for (int shift = 0; in->at < in->end && shift < 35; shift += 7) {
        number |= (uint64_t)(*in->at & 0x7f) << shift;
        if (*in->at++ >= 0x80)
            continue;
        if (number < limit)
            return (size_t)number;
        break;
    }
    in->damaged = true;
    return 0;
}

/* A link of the file, as the model has it now. A link that is gone or closed has no ends. */
typedef struct cf_saved_link {
    uint32_t link, tail, head;
    bool two_way, through_tail, through_head;
} cf_saved_link;

/* What the file's numbers stand for. Both arrays have a spare entry. */
typedef struct cf_saved_names {
    size_t node_count, link_count;
    uint32_t *nodes; /* the model's row, or CF_NONE */
    cf_saved_link *links;
    bool has_bypasses;           /* the file may have routes of no links, which are those */
    const cf_bypasses *bypasses; /* the model's */
} cf_saved_names;

/* One thread's workspace. The caller sets the first four, and clears the pool. */
typedef struct cf_segment_reader {
    cf_store *store;
    const cf_saved_names *names;
    const uint32_t
        *origin_of; /* by tariff, then node: its number among the store's origins, or CF_NONE */
    atomic_bool *filled; /* by origin */
    cf_workspace *workspace;
    cf_pool pool;
    cf_byte_reader bytes;
    uint32_t *before, *path;    /* by the file's link */
    uint32_t *last_user, stamp; /* by passage */
    /* The present origin's pairs of nodes, and their routes that are still good. */
    uint32_t tariff, origin;
    struct cf_saved_ends *ends;
    struct cf_saved_route *routes;
    size_t end_count, end_capacity, route_count, route_capacity;
    uint32_t *ends_to; /* by node: the next of `ends` that leads there, plus one; or 0 */
    char padding[64];
} cf_segment_reader;

/* Gives the origins of a tariff their routes. A failure marks in->bytes as damaged, or a pool as
 * failed. */
void cf_segment_read(cf_segment_reader *in, cf_byte_reader bytes, uint32_t tariff);

#endif
