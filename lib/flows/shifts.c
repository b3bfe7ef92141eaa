#include "flows/shifts.h"

#include "base/arithmetic.h"

/* Below this many, shifts or pairs are not worth a second thread. */
enum { FEW = 2000 };

/* Empty routes are kept for up to this many times a shift's last move: where it ended in balance,
 * and where it ran dry. */
#define KEPT_ROOM 100
#define KEPT_DRY_ROOM 10

typedef struct slot {
    uint32_t check, shift; /* the key's upper half; the shift's number plus one, or 0 */
} slot;

/* The first offer that was found for a shift. */
typedef struct example {
    uint64_t key;
    uint32_t part, pair;
} example;

typedef struct collector {
    cf_shifts *out;
    example *examples;
    slot *slots;
    size_t slot_mask;
    uint32_t *scratch; /* by worker: a mark for each link, and room to spell two routes */
    uint64_t *prints;  /* by link, with 0 for the spare one */
    size_t piece_links[CF_SHIFT_PIECES];
} collector;

static void add_offer(collector *self, cf_offer *offer, uint32_t part)
{
    cf_shifts *out = self->out;
    const uint32_t check = (uint32_t)(offer->key >> 32);
    size_t at = offer->key & self->slot_mask;
    while (self->slots[at].shift != 0 &&
           (self->slots[at].check != check ||
            self->examples[self->slots[at].shift - 1].key != offer->key))
        at = (at + 1) & self->slot_mask;
    if (self->slots[at].shift == 0) {
        self->examples[out->count] = (example){offer->key, part, offer->example};
        out->shifts[out->count] = (cf_shift){0};
        self->slots[at] = (slot){check, (uint32_t)++out->count};
    }
    offer->shift = self->slots[at].shift - 1;
    out->shifts[offer->shift].most += offer->room[0];
    out->shifts[offer->shift].least -= offer->room[1];
}

static uint32_t fill_side(uint32_t *out, uint32_t count, uint32_t spare)
{
    for (size_t i = 0; i < CF_SIDE_STEP; i++)
        out[count + i] = spare;
    return (count + CF_SIDE_STEP - 1) / CF_SIDE_STEP * CF_SIDE_STEP;
}

/* Writes the links that one route has more often than the other. `marks` is by link, and all 0
 * before and after. */
static void write_difference(cf_route_pair routes, uint32_t *marks, uint32_t spare, uint32_t *out,
                             cf_shift *shift)
{
    uint32_t count = 0;
    for (const uint32_t *link = routes.begin[1]; link < routes.end[1]; link++)
        marks[*link]++;
    for (const uint32_t *link = routes.begin[0]; link < routes.end[0]; link++) {
        const uint32_t is_shared = marks[*link] != 0;
        out[count] = *link;
        count += 1 - is_shared;
        marks[*link] -= is_shared;
    }
    shift->length[0] = count = fill_side(out, count, spare);
    for (const uint32_t *link = routes.begin[1]; link < routes.end[1]; link++) {
        const uint32_t is_own = marks[*link] != 0;
        out[count] = *link;
        count += is_own;
        marks[*link] -= is_own;
    }
    shift->length[1] = fill_side(out, count, spare) - shift->length[0];
}

static uint32_t count_repeats(const uint32_t *links, size_t length, uint32_t *marks, uint32_t spare)
{
    uint32_t most = 1;
    for (size_t i = 0; i < length; i++)
        if (links[i] != spare && ++marks[links[i]] > most)
            most++;
    for (size_t i = 0; i < length; i++)
        if (links[i] != spare)
            marks[links[i]] = 0;
    return most;
}

static uint64_t print_links(const uint32_t *links, const uint32_t length[2], const uint64_t *prints)
{
    uint64_t print = 0;
    for (uint32_t i = 0; i < length[0]; i++)
        print -= prints[links[i]];
    for (uint32_t i = 0; i < length[1]; i++)
        print += prints[links[length[0] + i]];
    return print;
}

static size_t scratch_size(const cf_network *network)
{
    return cf_all_links(network) + 2 * network->passages.graph.links;
}

static bool may_repeat_links(const cf_network *network)
{
    bool has_two_way = false;
    for (size_t link = 0; network->turns.rows > 0 && link < network->links; link++)
        has_two_way |= network->two_way[link] != 0;
    return has_two_way;
}

static void spell_piece(void *context, size_t piece, size_t worker)
{
    enum { BLOCK = 4096 };
    collector *self = context;
    cf_shifts *out = self->out;
    const cf_pair_source *source = &out->source;
    uint32_t *marks = self->scratch + worker * scratch_size(source->network), *links = NULL;
    const uint32_t spare = (uint32_t)cf_all_links(source->network);
    size_t room = 0, used = 0;
    for (size_t i = out->count * piece / CF_SHIFT_PIECES;
         i < out->count * (piece + 1) / CF_SHIFT_PIECES; i++) {
        const cf_part *part = &source->parts[self->examples[i].part];
        const cf_pair *pair = &part->pairs[self->examples[i].pair];
        const uint32_t ends[2] = {part->main[pair->demand], pair->route};
        const cf_route_pair routes =
            source->spell(source->owner, self->examples[i].part, ends[pair->offer % 2],
                          ends[1 - pair->offer % 2], marks + spare);
        const size_t most =
            (size_t)((routes.end[0] - routes.begin[0]) + (routes.end[1] - routes.begin[1])) +
            2 * (size_t)CF_SIDE_STEP;
        if (links == NULL || most > room) {
            links = NULL;
            room = most + (used < BLOCK ? used + 64 : BLOCK);
            if (!cf_pool_resize(&out->pieces[piece], &links, room, sizeof *links) || links == NULL)
                return;
        }
        cf_shift *shift = &out->shifts[i];
        write_difference(routes, marks, spare, links, shift);
        const size_t length = shift->length[0] + shift->length[1];
        if (out->fixed != NULL)
            out->fixed[i] = routes.fixed;
        if (out->repeats != NULL)
            out->repeats[i] = count_repeats(links, length, marks, spare);
        if (out->link_print != NULL)
            out->link_print[i] = print_links(links, shift->length, self->prints);
        shift->links = links;
        links += length;
        room -= length;
        used += length;
    }
    self->piece_links[piece] = used;
}

static bool collect(collector *self, cf_pool *scratch)
{
    enum { AHEAD = 8 };
    cf_shifts *out = self->out;
    const cf_pair_source *source = &out->source;
    size_t offers = 1, slots = 16;
    for (const cf_part *part = source->parts; part < source->parts + source->part_count; part++) {
        offers += part->offer_count;
        out->pair_count += part->pair_count;
    }
    while (slots < offers + offers / 4)
        slots *= 2;
    self->slot_mask = slots - 1;
    self->slots = CF_NEW(scratch, slot, slots);
    self->scratch =
        CF_NEW(scratch, uint32_t,
               cf_team_workers(source->team, CF_SHIFT_PIECES) * scratch_size(source->network));
    /* These are resized from nothing so as not to be zeroed. */
    if (scratch->failed || !cf_pool_resize(&out->pool, &out->shifts, offers, sizeof(cf_shift)) ||
        !cf_pool_resize(scratch, &self->examples, offers, sizeof(example)))
        return false;
    for (uint32_t p = 0; p < source->part_count; p++) {
        const cf_part *part = &source->parts[p];
        for (size_t i = 0; i < part->offer_count; i++) {
            if (i + AHEAD < part->offer_count)
                __builtin_prefetch(&self->slots[part->offers[i + AHEAD].key & self->slot_mask]);
            add_offer(self, &part->offers[i], p);
        }
    }
    cf_pool_release(scratch, self->slots);
    if (cf_has_fixed_costs(&source->network->tariffs))
        out->fixed = CF_NEW(&out->pool, double, out->count);
    if (may_repeat_links(source->network))
        out->repeats = CF_NEW(&out->pool, double, out->count);
    if (source->network->tariffs.count > 1) {
        out->link_print = CF_NEW(&out->pool, uint64_t, out->count);
        self->prints = CF_NEW(scratch, uint64_t, cf_all_links(source->network) + 1);
        for (size_t link = 0; self->prints != NULL && link < cf_all_links(source->network); link++)
            self->prints[link] = cf_fingerprint(link, 0);
    }
    if (out->pool.failed || scratch->failed)
        return false;
    cf_parallel_for(out->count > FEW ? source->team : NULL, CF_SHIFT_PIECES, spell_piece, self);
    for (size_t piece = 0; piece < CF_SHIFT_PIECES; piece++) {
        out->link_count += self->piece_links[piece];
        if (out->pieces[piece].failed)
            return CF_NO_MEMORY(scratch->log);
    }
    return true;
}

bool cf_shifts_collect(cf_shifts *shifts, cf_pair_source source, cf_log *log)
{
    *shifts = (cf_shifts){.source = source, .pool = {.log = log}};
    cf_pool scratch = {.log = log};
    const bool ok = collect(&(collector){.out = shifts}, &scratch);
    cf_pool_clear(&scratch);
    return ok;
}

/* What is left of a shift's move, and of the empty routes that it may keep. */
typedef struct account {
    double amount, keep[2];
    bool side; /* that the flow leaves */
} account;

/* Takes up to `room` from *amount. Rounding leaves neither of them a trace. */
static double take(double *amount, double room)
{
    const double taken = *amount >= room * (1 - 1e-13) ? room : *amount;
    *amount = *amount > room * (1 + 1e-13) ? *amount - room : 0;
    return taken;
}

/* Leaves in offer->room how much is to leave each side. */
static void fill_offer(account *own, cf_offer *offer)
{
    const double size = offer->room[0] + offer->room[1],
                 taken = take(&own->amount, offer->room[own->side]);
    double *keep = &own->keep[(taken > 0) == (offer->room[own->side] > 0)];
    offer->kept = *keep > 0;
    *keep -= size;
    offer->room[own->side] = taken == offer->room[own->side] ? INFINITY : taken;
    offer->room[!own->side] = 0;
}

static void fill_pairs(void *context, size_t index, size_t worker)
{
    const cf_part *part = (const cf_part *)context + index;
    (void)worker;
    for (size_t i = 0; i < part->pair_count; i++) {
        cf_pair *pair = &part->pairs[i];
        cf_offer *offer = &part->offers[pair->offer / 2];
        pair->flow -= take(&offer->room[1 - pair->offer % 2], pair->flow);
        pair->flow += take(&offer->room[pair->offer % 2], pair->room);
        pair->kept = offer->kept;
    }
}

bool cf_shifts_hand_out(cf_shifts *shifts, bool keeps_dry)
{
    const cf_pair_source *source = &shifts->source;
    account *accounts = CF_NEW(&shifts->pool, account, shifts->count);
    if (accounts == NULL)
        return false;
    for (size_t i = 0; i < shifts->count; i++) {
        const cf_shift *shift = &shifts->shifts[i];
        const bool inside = shift->moved > shift->least && shift->moved < shift->most;
        /* Where two stretches are in balance, the next round may move either way. */
        const double amount = fabs(shift->moved), keep = (inside      ? KEPT_ROOM
                                                          : keeps_dry ? KEPT_DRY_ROOM
                                                                      : 0) *
                                                         amount;
        accounts[i] =
            (account){inside || amount == 0 ? amount : INFINITY, {keep, keep}, shift->moved < 0};
    }
    for (int split = 1; split >= 0; split--)
        for (const cf_part *part = source->parts; part < source->parts + source->part_count; part++)
            for (size_t i = 0; i < part->offer_count; i++)
                if (part->offers[i].split == split)
                    fill_offer(&accounts[part->offers[i].shift], &part->offers[i]);
    cf_parallel_for(shifts->pair_count > 10 * FEW ? source->team : NULL, source->part_count,
                    fill_pairs, source->parts);
    return true;
}

double cf_shifts_fixed_saving(const cf_shifts *shifts)
{
    double saving = 0;
    for (size_t i = 0; shifts->fixed != NULL && i < shifts->count; i++)
        saving += shifts->shifts[i].moved * shifts->fixed[i];
    return saving;
}

void cf_shifts_clear(cf_shifts *shifts)
{
    for (size_t piece = 0; piece < CF_SHIFT_PIECES; piece++)
        cf_pool_clear(&shifts->pieces[piece]);
    cf_pool_clear(&shifts->pool);
}
