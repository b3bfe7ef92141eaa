#include "loss/diagram.h"

#include "base/arithmetic.h"

/* A branch: the routes that are still possible when the slot is reached. */
typedef struct state {
    uint64_t alive;
    uint32_t slot;
} state;

typedef struct cf_diagram_builder {
    const cf_trunks *trunks;
    cf_pool *pool;
    size_t branch_capacity;
    uint32_t *slot_of; /* by link: its latest slot, if that is one of the present demand's */
    uint32_t *link_of; /* by slot of the trunks */
    double *attempts, *onward; /* by link and kind: its demands' traffic; and zeroed scratch */
    cf_slot *slots;            /* the present demand's */
    size_t slot_count, routes;
    uint32_t last_slot[CF_MAX_ALTERNATIVES];
    state states[CF_MAX_BRANCHES];
    cf_branch branches[CF_MAX_BRANCHES];
    uint16_t cell[CF_MAX_CELLS];
    size_t state_count;
} builder;

/* The slot for a link of the route `r`, which is added unless an earlier route's will do. */
static uint32_t slot_for(builder *self, uint32_t link, size_t r, bool shared)
{
    uint32_t *slot = &self->slot_of[link];
    const bool known = shared && *slot < self->slot_count && self->slots[*slot].link == link;
    if (known && !(self->trunks->reserving && self->slots[*slot].test == CF_FIRST_ATTEMPT))
        return *slot;
    *slot = (uint32_t)self->slot_count++;
    self->slots[*slot] = (cf_slot){.link = link,
                                   .test = known    ? CF_RESERVE_ALONE
                                           : r == 0 ? CF_FIRST_ATTEMPT
                                                    : CF_LATER_ATTEMPT};
    return *slot;
}

/* With `shared` false each route gets slots of its own, as if routes were independent. */
static void list_slots(builder *self, const uint32_t *candidates, bool shared)
{
    self->slot_count = 0;
    for (size_t r = 0; r < self->routes; r++) {
        const cf_path path = cf_candidate_path(self->trunks, candidates[r]);
        self->last_slot[r] = 0;
        for (size_t i = 0; i < path.length; i++) {
            const uint32_t slot = slot_for(self, path.links[i], r, shared);
            self->slots[slot].routes |= UINT64_C(1) << r;
            if (slot > self->last_slot[r])
                self->last_slot[r] = slot;
        }
        self->slots[self->slot_count - 1].ends_route = true;
    }
}

/* The routes that fail if the slot's test does. A full link stops later routes too. */
static uint64_t stopped_by(const builder *self, size_t slot)
{
    const cf_slot *own = &self->slots[slot], *latest = &self->slots[self->slot_of[own->link]];
    return own->routes | (latest->test == CF_RESERVE_ALONE ? latest->routes : 0);
}

/* The cell for the routes `alive` from `slot` on, or -1 if the diagram has no room for it. */
static int cell_for(builder *self, uint64_t alive, uint32_t slot)
{
    if (alive == 0)
        return (int)self->routes;
    const int first = __builtin_ctzll(alive);
    if (self->last_slot[first] < slot)
        return first;
    while ((stopped_by(self, slot) & alive) == 0)
        slot++;
    size_t index = 0;
    while (index < self->state_count &&
           (self->states[index].alive != alive || self->states[index].slot != slot))
        index++;
    if (index == CF_MAX_BRANCHES)
        return -1;
    self->states[index] = (state){alive, slot};
    self->state_count += index == self->state_count;
    return (int)(self->routes + 1 + index);
}

static bool expand(builder *self)
{
    self->state_count = 0;
    cell_for(self,
             self->routes < CF_MAX_ALTERNATIVES ? (UINT64_C(1) << self->routes) - 1 : UINT64_MAX,
             0);
    for (size_t i = 0; i < self->state_count; i++) {
        const state own = self->states[i];
        const int if_free = cell_for(self, own.alive, own.slot + 1),
                  if_blocked =
                      cell_for(self, own.alive & ~stopped_by(self, own.slot), own.slot + 1);
        if (if_free < 0 || if_blocked < 0)
            return false;
        self->branches[i] = (cf_branch){(uint16_t)if_free, (uint16_t)if_blocked};
    }
    return true;
}

/* Stores the branches in the order of their slots, so that one pass can evaluate them. */
static void store_sorted(builder *self, cf_branch *out)
{
    uint16_t *cell = self->cell, placed = 0;
    const size_t base = self->routes + 1;
    for (size_t i = 0; i < base; i++)
        cell[i] = (uint16_t)i;
    for (size_t slot = 0; slot < self->slot_count; slot++) {
        for (size_t i = 0; i < self->state_count; i++)
            if (self->states[i].slot == slot)
                cell[base + i] = (uint16_t)(base + placed++);
        self->slots[slot].branch_end = placed;
    }
    for (size_t i = 0; i < self->state_count; i++)
        out[cell[base + i] - base] =
            (cf_branch){cell[self->branches[i].if_free], cell[self->branches[i].if_blocked]};
}

static bool build(builder *self, const uint32_t *candidates, size_t routes, cf_slot *slots)
{
    self->routes = routes;
    self->slots = slots;
    self->slot_count = self->state_count = 0;
    bool built = routes == 0;
    for (int attempt = 0; !built && attempt < 2 && routes <= CF_MAX_ALTERNATIVES; attempt++) {
        list_slots(self, candidates, attempt == 0);
        built = self->slot_count <= CF_MAX_BRANCHES && expand(self);
    }
    return built;
}

/* A number for a slot's link and kind of attempt. */
static size_t kind_on(const cf_slot *slot)
{
    return 2 * (size_t)slot->link + (slot->test != CF_FIRST_ATTEMPT);
}

bool cf_draft_diagram(const cf_trunks *trunks, size_t demand, const uint32_t *candidates,
                      size_t routes, cf_slot *slots, cf_branch *branches, cf_diagram *diagram)
{
    builder *self = trunks->builder;
    if (!build(self, candidates, routes, slots))
        return false;
    store_sorted(self, branches);
    for (cf_slot *slot = slots; slot < slots + self->slot_count; slot++) {
        const double own = trunks->peak[demand];
        slot->together = own / (own + self->attempts[kind_on(slot)]);
        for (size_t s = trunks->first_slot[demand]; s < trunks->first_slot[demand + 1]; s++)
            if (kind_on(&trunks->slots[s]) == kind_on(slot))
                slot->together =
                    cf_max(trunks->slots[s].together, own / self->attempts[kind_on(slot)]);
    }
    *diagram = (cf_diagram){slots, branches, self->slot_count, routes};
    return true;
}

static bool add_demand(builder *self, cf_trunks *trunks, size_t demand)
{
    const uint32_t *span = trunks->first_route + demand;
    const bool built =
        build(self, trunks->candidate + span[0], trunks->peak[demand] > 0 ? span[1] - span[0] : 0,
              trunks->slots + trunks->first_slot[demand]);
    char label[CF_LABEL_SIZE];
    if (!built)
        return CF_REJECT(
            self->pool->log, cf_table_place(&trunks->model->tables[CF_DEMANDS], demand),
            "%s has more than %d routes, or more than %d links on them, which is the limit here",
            cf_model_label(trunks->model, CF_DEMANDS, demand, label), CF_MAX_ALTERNATIVES,
            CF_MAX_BRANCHES);
    for (size_t slot = 0; slot < self->slot_count; slot++)
        self->slots[slot].demand = (uint32_t)demand;
    trunks->first_slot[demand + 1] = trunks->first_slot[demand] + (uint32_t)self->slot_count;
    trunks->first_branch[demand + 1] = trunks->first_branch[demand] + self->state_count;
    if (!CF_GROW(self->pool, trunks->branches, self->branch_capacity,
                 trunks->first_branch[demand + 1] + 1))
        return false;
    if (self->state_count > 0)
        store_sorted(self, trunks->branches + trunks->first_branch[demand]);
    return true;
}

/* The slots that are new in the route after the one in which `slot` is new: [*begin, return). */
static size_t next_slots(const cf_trunks *trunks, size_t slot, size_t *begin)
{
    const size_t last = trunks->first_slot[trunks->slots[slot].demand + 1];
    while (!trunks->slots[slot++].ends_route)
        continue;
    *begin = slot;
    while (slot < last && !trunks->slots[slot++].ends_route)
        continue;
    return slot;
}

/* Streams that overflow from one link to the same next link peak together there. */
static void measure_togetherness(const builder *self, size_t link)
{
    const cf_trunks *trunks = self->trunks;
    const uint32_t *users = trunks->users.items + trunks->users.first[link],
                   *users_end = trunks->users.items + trunks->users.first[link + 1];
    self->attempts[2 * link] = self->attempts[2 * link + 1] = 0;
    for (int pass = 0; pass < 3; pass++)
        for (const uint32_t *user = users; user < users_end; user++) {
            cf_slot *own = &trunks->slots[*user];
            double *total = &self->attempts[kind_on(own)];
            *total += pass == 0 ? trunks->peak[own->demand] : 0;
            for (size_t next, end = next_slots(trunks, *user, &next); next < end; next++) {
                double *sum = &self->onward[2 * trunks->slots[next].link + kind_on(own) % 2];
                if (pass == 0)
                    *sum += trunks->peak[own->demand];
                else if (pass == 1)
                    own->together = cf_max(*sum / *total, own->together);
                else
                    *sum = 0;
            }
        }
}

bool cf_update_diagrams(cf_trunks *trunks)
{
    builder *self = trunks->builder;
    for (size_t demand = 0; demand < trunks->demands; demand++)
        if (!add_demand(self, trunks, demand))
            return false;
    const size_t slots = trunks->first_slot[trunks->demands];
    for (size_t slot = 0; slot < slots; slot++)
        self->link_of[slot] = trunks->slots[slot].link;
    cf_pool_release(self->pool, trunks->users.first);
    cf_pool_release(self->pool, trunks->users.items);
    trunks->users = (cf_groups){0};
    if (!cf_group(self->pool, self->link_of, slots, trunks->links, &trunks->users))
        return false;
    for (size_t link = 0; link < trunks->links; link++)
        measure_togetherness(self, link);
    return true;
}

bool cf_trunks_add_diagrams(cf_trunks *trunks, cf_pool *pool)
{
    builder *self = trunks->builder = CF_NEW(pool, builder, 1);
    if (self == NULL)
        return false;
    self->trunks = trunks;
    self->pool = pool;
    self->slot_of = CF_NEW(pool, uint32_t, trunks->links);
    self->link_of = CF_NEW(pool, uint32_t, cf_most_slots(trunks));
    self->attempts = CF_NEW(pool, double, 2 * trunks->links);
    self->onward = CF_NEW(pool, double, 2 * trunks->links);
    trunks->first_slot = CF_NEW(pool, uint32_t, trunks->demands + 1);
    trunks->first_branch = CF_NEW(pool, size_t, trunks->demands + 1);
    trunks->slots = CF_NEW(pool, cf_slot, cf_most_slots(trunks));
    return !pool->failed && cf_update_diagrams(trunks);
}

bool cf_sees_both_attempts(const cf_trunks *trunks, size_t link)
{
    bool first = false, later = false;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++) {
        first |= cf_user(trunks, u)->test == CF_FIRST_ATTEMPT;
        later |= cf_user(trunks, u)->test != CF_FIRST_ATTEMPT;
    }
    return first && later;
}
