#include "loss/stream.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/parallel.h"

#define TINY 1e-150

/* What a call meets at a slot. It passes with the chance `is_free`; a link that it has found not
 * full already may leave it better odds than the link's own. */
typedef struct meeting {
    double peakedness, odds, is_free, link_odds;
} meeting;

/* The steps of an evaluation, which its derivatives go back through. A cell is the chance that a
 * call comes to that point of the diagram. */
typedef struct journey {
    meeting at[CF_MAX_BRANCHES];
    double cells[CF_MAX_CELLS], connected;
} journey;

static inline double first_peakedness(const cf_stream *stream)
{
    return stream->calls.width * stream->calls.peakedness;
}

/* A link's level knows of no call that is wider than the link. Such a call's chance of passing is
 * divided by this, which rises from 1 to the odds of a closed link as the circuits fall to 0. */
static inline double misfit_at(const cf_stream *stream, const cf_slot *slot)
{
    const double width = stream->calls.width;
    return stream->circuits == NULL || stream->circuits[slot->link] >= width
               ? 1
               : exp(log(CF_CLOSED) * (1 - stream->circuits[slot->link] / width));
}

static inline int kind_of(const cf_slot *slot)
{
    return slot->test == CF_FIRST_ATTEMPT ? CF_FIRST : CF_LATER;
}

static inline void clear_cells(double *cells, const cf_diagram *diagram)
{
    enum { USUAL_CELLS = 16 };
    const size_t count = diagram->routes + 1 + diagram->slots[diagram->slot_count - 1].branch_end;
    memset(cells, 0, USUAL_CELLS * sizeof *cells);
    if (count > USUAL_CELLS)
        memset(cells, 0, count * sizeof *cells);
}

/* After each route, the peakedness grows by the mean of its links' bursts, weighed by their odds.
 */
CF_INLINE void follow_calls(const cf_stream *stream, journey *way)
{
    const cf_diagram *diagram = &stream->diagram;
    double *cells = way->cells, *reach = cells + diagram->routes + 1;
    const double fresh = first_peakedness(stream);
    double peakedness = fresh, all_odds = TINY, all_bursts = 0;
    clear_cells(cells, diagram);
    reach[0] = 1;
    for (size_t s = 0, b = 0; s < diagram->slot_count; s++) {
        const cf_slot *slot = &diagram->slots[s];
        const cf_level *level = &stream->levels[slot->link];
        const double misfit = misfit_at(stream, slot),
                     link_odds = misfit * peakedness * level->odds[kind_of(slot)] + (misfit - 1),
                     odds = slot->test == CF_RESERVE_ALONE
                                ? cf_max(link_odds - fresh * level->odds[CF_FIRST], 0) /
                                      (1 + fresh * level->odds[CF_FIRST])
                                : link_odds,
                     is_free = 1 / (1 + odds);
        way->at[s] = (meeting){peakedness, odds, is_free, link_odds};
        for (; b < slot->branch_end; b++) {
            const double passing = reach[b] * is_free;
            cells[diagram->branches[b].if_free] += passing;
            cells[diagram->branches[b].if_blocked] += passing * odds;
        }
        all_odds += odds;
        all_bursts += odds * slot->together * level->burst[kind_of(slot)];
        if (slot->ends_route) {
            peakedness *= 1 + all_bursts / all_odds;
            all_odds = TINY;
            all_bursts = 0;
        }
    }
    way->connected = TINY;
    for (size_t r = 0; r < diagram->routes; r++)
        way->connected += cells[r];
}

static inline double sum_over_routes(const cf_slot *slot, const double *by_route)
{
    double sum = 0;
    for (uint64_t bits = slot->routes; bits != 0; bits &= bits - 1)
        sum += by_route[__builtin_ctzll(bits)];
    return sum;
}

/* Reduced load: a link is offered what it carries, over the chance that it is free. */
cf_outcome cf_offer_stream(const cf_stream *stream, cf_load *offers, double *carried)
{
    const cf_diagram *diagram = &stream->diagram;
    journey way;
    if (diagram->slot_count == 0)
        return (cf_outcome){0, 0};
    follow_calls(stream, &way);
    double usage = 0;
    for (size_t s = 0; s < diagram->slot_count; s++) {
        const cf_slot *slot = &diagram->slots[s];
        const double calls = stream->calls.erlangs * sum_over_routes(slot, way.cells),
                     mean = stream->calls.width * calls * (1 + way.at[s].link_odds);
        usage += stream->charges != NULL ? stream->charges[slot->link] * calls : 0;
        offers[s] =
            (cf_load){mean, mean * way.at[s].peakedness, slot->test == CF_FIRST_ATTEMPT ? mean : 0};
    }
    for (size_t r = 0; carried != NULL && r < diagram->routes; r++)
        carried[r] = way.cells[r];
    return (cf_outcome){(way.cells[diagram->routes] + TINY) / way.connected, usage};
}

/* The derivatives by a slot's link_odds and peakedness, as far as they are known. */
typedef struct meeting_cost {
    double by_link_odds, by_peakedness;
} meeting_cost;

/* Sets the cost of ending in each outcome. */
static inline void price_offers(const cf_stream *stream, const journey *way, const cf_load *implied,
                                meeting_cost *costs, double *worth)
{
    const double erlangs = stream->calls.width * stream->calls.erlangs;
    for (size_t s = 0; s < stream->diagram.slot_count; s++) {
        const cf_slot *slot = &stream->diagram.slots[s];
        const cf_load own = implied != NULL ? implied[slot->link] : (cf_load){0, 0, 0};
        const double carried = erlangs * sum_over_routes(slot, way->cells),
                     offered = 1 + way->at[s].link_odds,
                     by_mean = own.mean + own.variance * way->at[s].peakedness +
                               (slot->test == CF_FIRST_ATTEMPT ? own.first : 0);
        const double usage =
            stream->charges != NULL ? stream->charges[slot->link] * stream->calls.erlangs : 0;
        costs[s] = (meeting_cost){by_mean * carried, own.variance * carried * offered};
        for (uint64_t bits = slot->routes; bits != 0; bits &= bits - 1)
            worth[__builtin_ctzll(bits)] += by_mean * erlangs * offered + usage;
    }
}

void cf_price_stream(const cf_stream *stream, double price, const cf_load *implied,
                     cf_level *by_level, double *by_misfit)
{
    const cf_diagram *diagram = &stream->diagram;
    const size_t base = diagram->routes + 1;
    journey way;
    meeting_cost costs[CF_MAX_BRANCHES];
    double worth[CF_MAX_CELLS]; /* the derivative by each cell */
    if (diagram->slot_count == 0)
        return;
    follow_calls(stream, &way);
    for (size_t r = 0; r < diagram->routes; r++)
        worth[r] = -price / way.connected;
    worth[diagram->routes] = price / (way.cells[diagram->routes] + TINY);
    price_offers(stream, &way, implied, costs, worth);

    /* `by_own` is the derivative by the peakedness with which the route at hand is tried. */
    double by_own = 0, by_burst = 0, growth = 0;
    for (size_t s = diagram->slot_count, b = diagram->slots[s - 1].branch_end; s-- > 0;) {
        const cf_slot *slot = &diagram->slots[s];
        const cf_level *level = &stream->levels[slot->link];
        const meeting at = way.at[s];
        const int kind = kind_of(slot);
        if (slot->ends_route) {
            double all_odds = TINY;
            for (size_t i = s + 1; i-- > 0 && (i == s || !diagram->slots[i].ends_route);)
                all_odds += way.at[i].odds;
            growth = s + 1 < diagram->slot_count ? way.at[s + 1].peakedness / at.peakedness : 1;
            by_burst = by_own * at.peakedness / all_odds;
            by_own *= growth;
        }
        double by_odds = by_burst * (slot->together * level->burst[kind] - (growth - 1));
        for (const size_t first = s > 0 ? slot[-1].branch_end : 0; b > first;) {
            const cf_branch branch = diagram->branches[--b];
            const double if_free = worth[branch.if_free], if_blocked = worth[branch.if_blocked];
            worth[base + b] = at.is_free * (if_free + at.odds * if_blocked);
            by_odds += way.cells[base + b] * at.is_free * at.is_free * (if_blocked - if_free);
        }
        cf_level own = {0};
        if (slot->test == CF_RESERVE_ALONE) {
            by_odds =
                at.odds > 0 ? by_odds / (1 + first_peakedness(stream) * level->odds[CF_FIRST]) : 0;
            own.odds[CF_FIRST] = -by_odds * (1 + at.odds) * first_peakedness(stream);
        }
        by_odds += costs[s].by_link_odds;
        if (by_misfit != NULL) {
            const double misfit = misfit_at(stream, slot);
            by_misfit[s] =
                misfit > 1 ? -by_odds * (1 + at.link_odds) * log(CF_CLOSED) / stream->calls.width
                           : 0;
            by_odds *= misfit;
        }
        own.odds[kind] = by_odds * at.peakedness;
        own.burst[kind] = by_burst * at.odds * slot->together;
        by_own += by_odds * level->odds[kind] + costs[s].by_peakedness;
        by_level[s] = own;
    }
}
