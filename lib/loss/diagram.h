/* Routes share links, so whether one is blocked is not independent of the others. Each demand has
 * a decision diagram that is exact for independent links. */
#ifndef CF_LOSS_DIAGRAM_H
#define CF_LOSS_DIAGRAM_H

#include "loss/trunks.h"

enum {
    CF_MAX_ALTERNATIVES = 64,
    CF_MAX_BRANCHES = 2000,
    CF_MAX_CELLS = CF_MAX_ALTERNATIVES + 1 + CF_MAX_BRANCHES
};

/* What a slot asks of its link. Where links have reserves, one that is on a demand's first route
 * and on a later one has two slots; the second knows that the link is not full. */
typedef enum cf_test { CF_FIRST_ATTEMPT, CF_LATER_ATTEMPT, CF_RESERVE_ALONE } cf_test;

/* One of a demand's links. A demand's slots are in the order in which its routes first use them. */
typedef struct cf_slot {
    uint64_t routes; /* a bit for each of the demand's routes that offer calls through it */
    /* Of the link's attempts of this kind, the share whose overflow goes on with this demand's. */
    double together;
    uint32_t link, demand;
    /* The demand's branches before this one test this slot or an earlier one. */
    uint16_t branch_end;
    uint8_t test;    /* a cf_test */
    bool ends_route; /* the next slot is new in a later route */
} cf_slot;

/* With r routes, the cells 0 to r - 1 mean "carried on that route", cell r means "lost", and cell
 * r + 1 + i is branch i. */
typedef struct cf_branch {
    uint16_t if_free, if_blocked;
} cf_branch;

typedef struct cf_diagram {
    const cf_slot *slots;
    const cf_branch *branches;
    size_t slot_count, routes;
} cf_diagram;

/* Adds the diagrams of the trunks' routes; and makes them anew when those have changed. */
bool cf_trunks_add_diagrams(cf_trunks *trunks, cf_pool *pool);
bool cf_update_diagrams(cf_trunks *trunks);

/* The diagram that a demand would have with these routes, if its overflow went on alone.
 * False if it would be too large. One thread at a time may draft. */
bool cf_draft_diagram(const cf_trunks *trunks, size_t demand, const uint32_t *candidates,
                      size_t routes, cf_slot *slots, cf_branch *branches, cf_diagram *diagram);

static inline cf_diagram cf_diagram_of(const cf_trunks *trunks, size_t demand)
{
    return (cf_diagram){trunks->slots + trunks->first_slot[demand],
                        trunks->branches + trunks->first_branch[demand],
                        trunks->first_slot[demand + 1] - trunks->first_slot[demand],
                        trunks->first_route[demand + 1] - trunks->first_route[demand]};
}

/* For any choice of routes. */
static inline size_t cf_most_slots(const cf_trunks *trunks)
{
    return trunks->network->first_link[cf_candidate_count(trunks)];
}

/* The slot at an index of trunks->users.items. */
static inline const cf_slot *cf_user(const cf_trunks *trunks, size_t index)
{
    return &trunks->slots[trunks->users.items[index]];
}

static inline bool cf_link_is_used(const cf_trunks *trunks, size_t link)
{
    return trunks->users.first[link + 1] > trunks->users.first[link];
}

/* Whether both first and later attempts are offered to the link, so that a reserve could pay. */
bool cf_sees_both_attempts(const cf_trunks *trunks, size_t link);

#endif
