/* The segments of restart.bin, which threads can read apart. Nothing in them is trusted: every
 * number is checked, and every route walked. */
#ifndef CF_ROUTE_RESTART_SEGMENT_H
#define CF_ROUTE_RESTART_SEGMENT_H

#include "route/store.h"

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
} cf_saved_names;

/* The routes of one pair that are still good, from `first` on. */
typedef struct cf_saved_pair {
    uint32_t origin, destination, first, count;
} cf_saved_pair;

typedef struct cf_segment {
    cf_byte_reader bytes;
    cf_bundle holder;     /* of the routes, with their saved flows and no demands */
    cf_saved_pair *pairs; /* in the holder's pool */
    size_t pair_count, pair_capacity;
} cf_segment;

/* How many numbers of scratch a thread needs; they start as 0. */
size_t cf_segment_scratch(const cf_saved_names *names, const cf_network *network);

/* A failure marks the segment's bytes as damaged, or its holder's pool as failed. */
void cf_segment_read(cf_segment *segment, const cf_saved_names *names, const cf_store *store,
                     uint32_t *scratch);

#endif
