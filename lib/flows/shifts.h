/* The moves that a method can make. Many demands choose between the same two stretches of road. All
 * their pairs make one shift, which is known by just the links where the two sides differ, and is
 * balanced once. */
#ifndef CF_FLOWS_SHIFTS_H
#define CF_FLOWS_SHIFTS_H

#include "base/team.h"
#include "flows/pairs.h"
#include "problem/network.h"

/* Each side of a shift is filled up to a multiple of this with the spare link: the one after the
 * last of all. Loops over so few links are otherwise mostly mispredicted branches. */
enum { CF_SIDE_STEP = 4 };

typedef struct cf_shift {
    const uint32_t *links; /* those only on side 0, then those only on side 1 */
    uint32_t length[2];
    double moved;       /* from side 0 to side 1; it starts at 0 */
    double least, most; /* the range of that */
} cf_shift;

/* Two routes' links. What they have in common at either end may be left out. */
typedef struct cf_route_pair {
    const uint32_t *begin[2], *end[2];
    double fixed; /* what the first pays under its tariff, less what the second does */
} cf_route_pair;

/* Where the pairs come from. */
typedef struct cf_pair_source {
    cf_part *parts;
    size_t part_count;
    const cf_network *network;
    const double *load; /* by demand */
    cf_team *team;
    const void *owner;
    /* Gives two routes of a part. `scratch` has room for twice the passages. */
    cf_route_pair (*spell)(const void *owner, size_t part, uint32_t first, uint32_t second,
                           uint32_t *scratch);
    /* The owner's upkeep, which may go on beside moves on shifts, but not beside `spell`. */
    cf_aside chores;
} cf_pair_source;

enum { CF_SHIFT_PIECES = 16 };

typedef struct cf_shifts {
    cf_pair_source source;
    cf_pool pool;
    cf_shift *shifts;
    size_t count, pair_count, link_count;
    /* By shift, or NULL where the model has no need: side 0's fixed cost less side 1's; and the
     * most times that a side has one link, as a U-turn on a two-way link makes it. */
    double *fixed, *repeats;
    /* By shift, or NULL under one tariff: side 1's fingerprint less side 0's, from links alone. */
    uint64_t *link_print;
    cf_pool pieces[CF_SHIFT_PIECES]; /* these own the links */
} cf_shifts;

/* One side's links, without the spare ones. */
static inline cf_link_list cf_shift_side(const cf_shifts *shifts, size_t number, int side)
{
    const cf_shift *shift = &shifts->shifts[number];
    const uint32_t *begin = shift->links + (side == 0 ? 0 : shift->length[0]),
                   *end = begin + shift->length[side];
    while (end != begin && end[-1] == cf_all_links(shifts->source.network))
        end--;
    return (cf_link_list){begin, end};
}

/* Gathers the parts' offers. cf_shifts_clear() must follow, whatever happens. */
bool cf_shifts_collect(cf_shifts *shifts, cf_pair_source source, cf_log *log);

/* Shares each shift's move among its pairs, so that as few as possible are left split. Empty
 * routes are kept where it is in balance, and with `keeps_dry` where it has just run dry too. */
bool cf_shifts_hand_out(cf_shifts *shifts, bool keeps_dry);

/* What the moves save in fixed costs. */
double cf_shifts_fixed_saving(const cf_shifts *shifts);

void cf_shifts_clear(cf_shifts *shifts);

#endif
