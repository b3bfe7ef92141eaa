#include "flows/load.h"

#include "base/arithmetic.h"
#include "base/vector.h"

/* The sums are taken in pieces whose number does not depend on the threads. */
enum { PIECES = 4 };

typedef struct loading {
    const cf_store *store;
    cf_slice slice;
    uint32_t tariff, class;  /* CF_NONE for all of the tariff's classes */
    double *by_passage;      /* by piece */
    double *by_place;        /* by worker */
    size_t places, passages; /* the latter with the bypasses */
} loading;

static double share_of_class(const loading *self, uint32_t leader)
{
    const cf_network *network = self->store->network;
    double load = 0;
    for (uint32_t k = leader; k != CF_NONE; k = cf_next_follower(&self->store->origins, k))
        load += cf_class_of(&network->classes, k) == self->class ? network->load[k] : 0;
    return load > 0 ? load / self->store->origins.load[leader] : 0;
}

static void load_piece(void *context, size_t piece, size_t worker)
{
    const loading *self = context;
    const cf_store *store = self->store;
    double *by_place = self->by_place + worker * self->places;
    for (size_t i = piece; i < cf_slice_size(store, self->slice); i += PIECES) {
        const cf_bundle bundle = cf_slice_bundle(store, self->slice, i);
        for (size_t o = bundle.first; bundle.tariff == self->tariff && o < bundle.end; o++) {
            for (cf_cursor at = cf_origin_cursor(store, o); cf_cursor_next(&at);)
                by_place[at.tip] +=
                    self->class == CF_NONE
                        ? at.flow
                        : at.flow * share_of_class(self, at.part->demands[at.position]);
            cf_trie_load(&store->tries[o], by_place, self->by_passage + piece * self->passages);
        }
    }
}

/* Adds a piece to the links, and returns what it pays. */
static double add_piece(const loading *self, const double *by_passage, double *flow)
{
    const cf_network *network = self->store->network;
    const double *fixed = network->tariffs.fixed[self->tariff];
    cf_sum paid = {0};
    if (self->class == CF_NONE)
        cf_add_multiple(network->bypasses, 1, by_passage + network->passages.graph.links,
                        flow + network->links);
    if (fixed == NULL)
        cf_add_multiple(network->links, 1, by_passage, flow);
    for (size_t p = 0; fixed != NULL && p < network->passages.graph.links; p++)
        if (by_passage[p] != 0) {
            flow[cf_link_of(&network->passages, p)] += by_passage[p];
            cf_sum_add(&paid, by_passage[p] * fixed[p]);
        }
    return cf_sum_total(paid);
}

static bool load_tariff(loading self, double *flow, double *fixed_cost)
{
    const cf_store *store = self.store;
    const size_t passages = self.passages =
        store->network->passages.graph.links + store->network->bypasses;
    cf_pool pool = {.log = store->pool->log};
    for (size_t o = 0; o < store->origins.count; o++)
        self.places = store->tries[o].size > self.places ? store->tries[o].size : self.places;
    self.by_passage = CF_NEW(&pool, double, PIECES *passages);
    self.by_place = CF_NEW(&pool, double, cf_team_workers(store->team, PIECES) * self.places);
    const bool ok = !pool.failed;
    if (ok)
        cf_parallel_for(store->team, PIECES, load_piece, &self);
    for (size_t piece = 0; ok && piece < PIECES; piece++)
        *fixed_cost += add_piece(&self, self.by_passage + piece * passages, flow);
    cf_pool_clear(&pool);
    return ok;
}

bool cf_store_load_links(const cf_store *store, cf_slice slice, double *flow, double *fixed_cost)
{
    bool ok = true;
    for (uint32_t t = 0; ok && t < store->network->tariffs.count; t++)
        ok = load_tariff((loading){.store = store, .slice = slice, .tariff = t, .class = CF_NONE},
                         flow, fixed_cost);
    return ok;
}

bool cf_store_load_class(const cf_store *store, size_t class, double *flow)
{
    const bool may_share = store->origins.leader != NULL || store->network->bypasses > 0;
    return load_tariff((loading){.store = store,
                                 .slice = CF_ALL_BUNDLES,
                                 .tariff = store->network->tariffs.of_class[class],
                                 .class = may_share ? (uint32_t) class : CF_NONE},
                       flow, &(double){0});
}
