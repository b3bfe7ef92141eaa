#include "design/chain.h"

#include <string.h>

#include "base/arithmetic.h"
#include "teletraffic/dimension.h"

#define LEAST_BLOCKING 1e-12
#define LEAST_LOAD 1e-9
enum { FEWER, SAME, MORE };

/* A primary link's size if the move being tried is kept. */
typedef struct cf_resize {
    uint32_t link;
    double circuits;
} cf_resize;

static double charge_for(const cf_chain *chain, size_t link, double need)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    const double module = trunks->module[link], most = trunks->most[link];
    if (need <= trunks->least[link])
        return trunks->cost[link] * trunks->least[link];
    if (need > most)
        return trunks->cost[link] * most + chain->fine * (need - most) / sqrt(most + 1);
    const double whole = module * (double)(int64_t)(need / module);
    return trunks->cost[link] *
           (whole + cf_min((1 + (chain->steepness - 1) * module) * (need - whole), module));
}

static double fine_for(const cf_chain *chain, size_t demand, double loss)
{
    return loss <= chain->allowed[demand] ? 0 : chain->fine * log(loss / chain->allowed[demand]);
}

static cf_need exact_need(cf_erlang_root *root, cf_moments load, double blocking)
{
    const cf_moments at = load.mean > LEAST_LOAD ? load : (cf_moments){LEAST_LOAD, LEAST_LOAD};
    const double z = cf_peakedness_of(at);
    const cf_sizing size = cf_size_by_hayward(root, at.mean, z, at.mean * blocking);
    /* Near no load the slope is steep and says little; a link is sized exactly once it matters. */
    const double by_variance = cf_clamp(size.by_peakedness / at.mean, 0, 20);
    if (load.mean <= LEAST_LOAD)
        return (cf_need){0, 1 - blocking, 0, load};
    return (cf_need){size.circuits,
                     cf_min(size.by_mean + size.by_overflow * blocking - by_variance * z, 20),
                     by_variance, at};
}

static double need_at(const cf_need *need, cf_moments load)
{
    return need->circuits + need->by_mean * (load.mean - need->at.mean) +
           need->by_variance * (load.variance - need->at.variance);
}

static void tabulate_primary(cf_chain *chain, size_t link)
{
    cf_traffic *traffic = &chain->traffic;
    cf_chain_link *own = &chain->links[link];
    for (int i = FEWER; i <= MORE; i++) {
        const double circuits =
            cf_max(traffic->circuits[link] + (i - SAME) * traffic->trunks->module[link], 0);
        own->blocking_if[i] = cf_blocking(circuits, traffic->load[link]);
        own->level_if[i] = cf_level_of(own->blocking_if[i], circuits, traffic->load[link]);
    }
    traffic->levels[link] = own->level_if[SAME];
}

/* ---- Trying a move ---- */

/* Evaluates a demand under the present levels, and returns its fine. */
static double try_demand(cf_chain *chain, size_t demand)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    chain->loss[demand] = cf_offer_demand(trunks, demand, chain->traffic.levels,
                                          chain->offers + trunks->first_slot[demand], NULL);
    return fine_for(chain, demand, chain->loss[demand]);
}

/* Makes a tried demand part of the move, and returns the change in its fine. */
static double enlist(cf_chain *chain, size_t demand)
{
    const cf_traffic *traffic = &chain->traffic;
    const cf_trunks *trunks = traffic->trunks;
    chain->demands[chain->demand_count++] = (uint32_t)demand;
    for (size_t s = trunks->first_slot[demand]; s < trunks->first_slot[demand + 1]; s++) {
        cf_chain_link *link = &chain->links[trunks->slots[s].link];
        if (link->primary)
            continue;
        if (!link->touched)
            chain->touched[chain->touched_count++] = trunks->slots[s].link;
        link->touched = true;
        link->change.mean += chain->offers[s].mean - traffic->offers[s].mean;
        link->change.variance += chain->offers[s].variance - traffic->offers[s].variance;
    }
    return fine_for(chain, demand, chain->loss[demand]) -
           fine_for(chain, demand, traffic->loss[demand]);
}

static size_t user_of(const cf_trunks *trunks, size_t index)
{
    return trunks->slots[trunks->users.items[index]].demand;
}

/* Tries a primary link's demands with its size changed by `choice`, and returns their fines. */
static double try_primary(cf_chain *chain, size_t link, int choice)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    double fines = 0;
    chain->traffic.levels[link] = chain->links[link].level_if[choice];
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++)
        fines += try_demand(chain, user_of(trunks, u));
    return fines;
}

/* Makes the size last tried part of the move, and returns the change in cost and fines. */
static double enlist_primary(cf_chain *chain, size_t link, int choice)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    const double added = (choice - SAME) * trunks->module[link];
    double change = added * trunks->cost[link];
    if (choice != SAME)
        chain->resizes[chain->resize_count++] =
            (cf_resize){(uint32_t)link, chain->traffic.circuits[link] + added};
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++)
        change += enlist(chain, user_of(trunks, u));
    return change;
}

static bool may_resize(const cf_chain *chain, size_t link, int choice)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    return choice == MORE ? chain->traffic.circuits[link] < trunks->most[link]
                          : chain->traffic.circuits[link] > trunks->least[link];
}

/* What the tried demands of a primary link would cost on the shared links, at the margin. */
static double priced_offers(const cf_chain *chain, size_t link)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    double price = 0;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++)
        for (size_t k = user_of(trunks, u), s = trunks->first_slot[k] + 1;
             s < trunks->first_slot[k + 1]; s++) {
            const uint32_t shared = trunks->slots[s].link;
            const cf_need *need = &chain->links[shared].need;
            price += trunks->cost[shared] * (need->by_mean * chain->offers[s].mean +
                                             need->by_variance * chain->offers[s].variance);
        }
    return price;
}

/* The largest loss over what is allowed, among a primary link's demands. */
static double worst_excess(const cf_chain *chain, size_t link, const double *loss)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    double worst = 0;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++)
        worst = cf_max(loss[user_of(trunks, u)] / chain->allowed[user_of(trunks, u)], worst);
    return worst;
}

/* A primary link grows if its demands now fail, and shrinks if that is newly possible and pays. */
static double respond(cf_chain *chain, size_t link)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    const double *blocking = chain->links[link].blocking_if;
    if (try_primary(chain, link, SAME) > 0) {
        if (!may_resize(chain, link, MORE))
            return enlist_primary(chain, link, SAME);
        try_primary(chain, link, MORE);
        return enlist_primary(chain, link, MORE);
    }
    const double room = blocking[SAME] / blocking[FEWER];
    if (may_resize(chain, link, FEWER) && worst_excess(chain, link, chain->loss) <= room &&
        worst_excess(chain, link, chain->traffic.loss) > 0.9 * room) {
        const double staying =
            priced_offers(chain, link) + trunks->module[link] * trunks->cost[link];
        if (try_primary(chain, link, FEWER) == 0 && priced_offers(chain, link) < staying)
            return enlist_primary(chain, link, FEWER);
        try_primary(chain, link, SAME);
    }
    return enlist_primary(chain, link, SAME);
}

static cf_moments changed_load(const cf_chain *chain, size_t link)
{
    const cf_moments load = chain->traffic.load[link], change = chain->links[link].change;
    return (cf_moments){load.mean + change.mean, load.variance + change.variance};
}

/* The need's linear form holds for small changes of load. */
static bool is_far(const cf_need *need, cf_moments load, double share)
{
    return fabs(load.mean - need->at.mean) > share * need->at.mean + LEAST_LOAD;
}

static double changed_charge(cf_chain *chain, size_t link)
{
    cf_chain_link *own = &chain->links[link];
    const cf_moments load = changed_load(chain, link);
    return charge_for(chain, link,
                      is_far(&own->need, load, 0.25)
                          ? exact_need(&own->root, load, chain->traffic.blocking[link]).circuits
                          : need_at(&own->need, load));
}

static void commit(cf_chain *chain)
{
    cf_traffic *traffic = &chain->traffic;
    const cf_trunks *trunks = traffic->trunks;
    for (const uint32_t *k = chain->demands; k < chain->demands + chain->demand_count; k++) {
        traffic->loss[*k] = chain->loss[*k];
        for (size_t s = trunks->first_slot[*k]; s < trunks->first_slot[*k + 1]; s++)
            traffic->offers[s] = chain->offers[s];
    }
    for (const uint32_t *link = chain->touched; link < chain->touched + chain->touched_count;
         link++) {
        cf_chain_link *own = &chain->links[*link];
        traffic->load[*link] = changed_load(chain, *link);
        if (is_far(&own->need, traffic->load[*link], 0.05))
            own->need = exact_need(&own->root, traffic->load[*link], traffic->blocking[*link]);
        own->charge = charge_for(chain, *link, need_at(&own->need, traffic->load[*link]));
    }
    for (const cf_resize *resize = chain->resizes; resize < chain->resizes + chain->resize_count;
         resize++) {
        traffic->circuits[resize->link] = resize->circuits;
        tabulate_primary(chain, resize->link);
    }
}

/* Adds the shared links' charges to `change`, and keeps or drops the move by Metropolis's rule. */
static bool decide(cf_chain *chain, double change)
{
    for (size_t i = 0; i < chain->touched_count; i++)
        change += changed_charge(chain, chain->touched[i]) - chain->links[chain->touched[i]].charge;
    const bool kept =
        change <= 0 || (change < 20 * chain->temperature &&
                        cf_random_uniform(&chain->random) < exp(-change / chain->temperature));
    if (kept)
        commit(chain);
    for (size_t i = 0; i < chain->resize_count; i++)
        chain->traffic.levels[chain->resizes[i].link] =
            chain->links[chain->resizes[i].link].level_if[SAME];
    for (size_t i = 0; i < chain->touched_count; i++) {
        chain->links[chain->touched[i]].touched = false;
        chain->links[chain->touched[i]].change = (cf_moments){0, 0};
    }
    chain->demand_count = chain->touched_count = chain->resize_count = 0;
    return kept;
}

/* ---- The moves ---- */

static void move_primary(cf_chain *chain, size_t link)
{
    const double *blocking = chain->links[link].blocking_if;
    const int choice = cf_random_bits(&chain->random) >> 31 ? MORE : FEWER;
    if (!may_resize(chain, link, choice) ||
        (choice == FEWER &&
         worst_excess(chain, link, chain->traffic.loss) * blocking[FEWER] > 1.1 * blocking[SAME]))
        return;
    try_primary(chain, link, choice);
    decide(chain, enlist_primary(chain, link, choice));
}

/* Either a random step in the odds, or the blocking that just fills a nearby whole size. */
static double propose_blocking(cf_chain *chain, size_t link)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    const cf_moments load = chain->traffic.load[link];
    const double kind = cf_random_uniform(&chain->random),
                 draw = 2 * cf_random_uniform(&chain->random) - 1,
                 blocking = chain->traffic.blocking[link];
    if (kind < 0.5 && load.mean > 1e-3) {
        const double need = need_at(&chain->links[link].need, load), module = trunks->module[link];
        if (kind < 0.02)
            return cf_blocking(cf_round_up(trunks, link, draw < 0 ? 0 : 1.2 * draw * load.mean),
                               load);
        return cf_blocking(cf_round_up(trunks, link, need + module * (1.4 * draw - 0.3)) - 0.01,
                           load);
    }
    const double odds = cf_clamp(blocking / cf_max(1 - blocking, 1e-3), 1e-9, 1e3) *
                        exp(draw * (kind < 0.55  ? 2
                                    : kind < 0.8 ? 0.3
                                                 : 0.05));
    return odds / (1 + odds);
}

static void move_shared(cf_chain *chain, size_t link)
{
    cf_traffic *traffic = &chain->traffic;
    const cf_trunks *trunks = traffic->trunks;
    cf_chain_link *own = &chain->links[link];
    const double old_blocking = traffic->blocking[link],
                 blocking = cf_clamp(propose_blocking(chain, link), LEAST_BLOCKING, 1);
    if (fabs(blocking - old_blocking) < 1e-3 * blocking)
        return;
    const cf_level old_level = traffic->levels[link];
    const cf_need old_need = own->need;
    traffic->blocking[link] = blocking;
    own->need = exact_need(&own->root, traffic->load[link], blocking);
    traffic->levels[link] = cf_level_of(blocking, own->need.circuits, traffic->load[link]);

    double change = 0;
    chain->move++;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++) {
        const size_t demand = user_of(trunks, u),
                     first = trunks->slots[trunks->first_slot[demand]].link;
        if (!chain->links[first].primary) {
            /* A demand whose routes count as independent may have the link in several slots. */
            if (u > trunks->users.first[link] && user_of(trunks, u - 1) == demand)
                continue;
            try_demand(chain, demand);
            change += enlist(chain, demand);
        } else if (chain->links[first].visit != chain->move) {
            chain->links[first].visit = chain->move;
            change += respond(chain, first);
        }
    }
    if (decide(chain, change))
        return;
    traffic->blocking[link] = old_blocking;
    traffic->levels[link] = old_level;
    own->need = old_need;
}

static void refresh(cf_chain *chain)
{
    cf_traffic *traffic = &chain->traffic;
    for (size_t link = 0; link < traffic->trunks->links; link++) {
        cf_chain_link *own = &chain->links[link];
        if (own->primary || !cf_link_is_used(traffic->trunks, link))
            continue;
        own->need = exact_need(&own->root, traffic->load[link], traffic->blocking[link]);
        traffic->levels[link] =
            cf_level_of(traffic->blocking[link], own->need.circuits, traffic->load[link]);
    }
    cf_offer_all(traffic);
    for (size_t link = 0; link < traffic->trunks->links; link++)
        if (!chain->links[link].primary)
            chain->links[link].charge =
                charge_for(chain, link, need_at(&chain->links[link].need, traffic->load[link]));
}

void cf_chain_sweep(cf_chain *chain)
{
    const cf_trunks *trunks = chain->traffic.trunks;
    refresh(chain);
    for (size_t link = 0; link < trunks->links; link++)
        if (chain->links[link].primary)
            move_primary(chain, link);
    for (size_t link = 0; link < trunks->links; link++)
        if (!chain->links[link].primary && cf_link_is_used(trunks, link))
            move_shared(chain, link);
}

void cf_chain_round(cf_chain *chain)
{
    cf_traffic *traffic = &chain->traffic;
    for (size_t link = 0; link < traffic->trunks->links; link++)
        if (!chain->links[link].primary)
            traffic->circuits[link] =
                cf_round_up(traffic->trunks, link,
                            need_at(&chain->links[link].need, traffic->load[link]) - 0.05);
}

bool cf_chain_create(cf_chain *chain, const cf_traffic *start, const double *allowed, cf_pool *pool)
{
    const cf_trunks *trunks = start->trunks;
    const size_t links = trunks->links;
    *chain = (cf_chain){.allowed = allowed,
                        .links = CF_NEW(pool, cf_chain_link, links),
                        .offers = CF_NEW(pool, cf_moments, trunks->first_slot[trunks->demands]),
                        .loss = CF_NEW(pool, double, trunks->demands),
                        .demands = CF_NEW(pool, uint32_t, trunks->demands),
                        .touched = CF_NEW(pool, uint32_t, links),
                        .resizes = CF_NEW(pool, cf_resize, links)};
    if (!cf_random_create(&chain->random, pool) ||
        !cf_traffic_create(&chain->traffic, trunks, pool))
        return false;
    memcpy(chain->traffic.circuits, start->circuits, links * sizeof(double));
    memcpy(chain->traffic.load, start->load, links * sizeof(cf_moments));
    for (size_t link = 0; link < links; link++) {
        chain->traffic.blocking[link] = cf_clamp(start->blocking[link], LEAST_BLOCKING, 1);
        chain->links[link].primary =
            cf_link_is_used(trunks, link) && cf_sees_first_attempts(trunks, link, true);
        if (!chain->links[link].primary)
            continue;
        chain->traffic.circuits[link] =
            cf_round_up(trunks, link, start->circuits[link] - trunks->module[link] / 2);
        tabulate_primary(chain, link);
    }
    return true;
}
