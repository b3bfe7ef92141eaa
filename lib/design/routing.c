#include "design/routing.h"

#include <string.h>

#include "base/random.h"

enum { MOST_FIRST_ROUTES = 12, TRIES = 4 };

/* A demand's candidates, in the order tried. */
typedef struct route_list {
    uint32_t candidates[CF_MAX_ALTERNATIVES];
    size_t count;
} route_list;

static void insert_route(route_list *list, size_t place, uint32_t candidate)
{
    uint32_t *at = list->candidates + place;
    memmove(at + 1, at, (list->count++ - place) * sizeof *at);
    *at = candidate;
}

static void remove_route(route_list *list, size_t place)
{
    uint32_t *at = list->candidates + place;
    memmove(at, at + 1, (--list->count - place) * sizeof *at);
}

/* Lets `edit` change the list of each demand that has traffic. */
static bool edit_routes(cf_trunks *trunks,
                        void (*edit)(void *context, size_t demand, route_list *list), void *context)
{
    cf_pool pool = {.log = trunks->model->log};
    uint32_t *first = CF_NEW(&pool, uint32_t, trunks->demands + 1),
             *kept = CF_NEW(&pool, uint32_t, cf_candidate_count(trunks));
    const bool ok = !pool.failed;
    for (size_t k = 0; ok && k < trunks->demands; k++) {
        route_list list = {.count = trunks->first_route[k + 1] - trunks->first_route[k]};
        if (trunks->peak[k] == 0 && list.count > 1)
            list.count = 1;
        memcpy(list.candidates, trunks->candidate + trunks->first_route[k],
               list.count * sizeof *kept);
        if (trunks->peak[k] > 0)
            edit(context, k, &list);
        memcpy(kept + first[k], list.candidates, list.count * sizeof *kept);
        first[k + 1] = first[k] + (uint32_t)list.count;
    }
    if (ok) {
        memcpy(trunks->first_route, first, (trunks->demands + 1) * sizeof *first);
        memcpy(trunks->candidate, kept, first[trunks->demands] * sizeof *kept);
    }
    cf_pool_clear(&pool);
    return ok && cf_update_diagrams(trunks);
}

static double cost_of(const cf_trunks *trunks, size_t demand, uint32_t candidate)
{
    return cf_busy_cost(trunks, demand, cf_candidate_path(trunks, candidate));
}

static void pick_routes(void *context, size_t demand, route_list *list)
{
    const cf_trunks *trunks = context;
    list->count = 0;
    for (uint32_t j = trunks->first_candidate[demand]; j < trunks->first_candidate[demand + 1];
         j++) {
        size_t place = 0;
        while (place < list->count &&
               cost_of(trunks, demand, list->candidates[place]) <= cost_of(trunks, demand, j))
            place++;
        insert_route(list, place, j);
        if (list->count > MOST_FIRST_ROUTES)
            list->count--;
    }
}

bool cf_pick_routes(cf_trunks *trunks)
{
    return edit_routes(trunks, pick_routes, trunks);
}

typedef struct improver {
    const cf_trunks *trunks;
    cf_mover *mover;
    uint64_t seed, draws;
    double share;
} improver;

static size_t draw(improver *self, size_t count)
{
    return (size_t)(cf_substream(self->seed, self->draws++) % count);
}

/* Takes a random candidate out of the list if it is there, and puts it in at a random place or, if
 * it was there, perhaps at none. */
static void change_list(improver *self, size_t demand, route_list *list)
{
    const uint32_t *span = self->trunks->first_candidate + demand,
                   chosen = span[0] + (uint32_t)draw(self, span[1] - span[0]);
    size_t place = 0;
    while (place < list->count && list->candidates[place] != chosen)
        place++;
    const bool was_there = place < list->count;
    if (was_there)
        remove_route(list, place);
    if (list->count == 0 ||
        (list->count < CF_MAX_ALTERNATIVES && !(was_there && draw(self, 2) == 0)))
        insert_route(list, draw(self, list->count + 1), chosen);
}

/* Whether the list has a route in every failure that does not cut the demand off anyway. */
static bool survives(const cf_trunks *trunks, size_t demand, const route_list *list)
{
    for (size_t scenario = trunks->hours; scenario < trunks->scenarios; scenario++) {
        size_t place = 0;
        while (
            place < list->count &&
            cf_path_is_down(trunks, scenario, cf_candidate_path(trunks, list->candidates[place])))
            place++;
        if (place == list->count && trunks->traffic[scenario * trunks->demands + demand] > 0)
            return false;
    }
    return true;
}

static void improve_list(void *context, size_t demand, route_list *list)
{
    improver *self = context;
    const route_list before = *list;
    if ((double)draw(self, UINT32_MAX) >= UINT32_MAX * self->share)
        return;
    cf_move move = {demand, .candidates = list->candidates, .routes = list->count};
    const double unchanged = cf_try_move(self->mover, &move, INFINITY);
    double best = unchanged;
    for (int i = 0; i < TRIES; i++) {
        route_list trial = before;
        change_list(self, demand, &trial);
        if (!survives(self->trunks, demand, &trial))
            continue;
        const double change = cf_try_move(
            self->mover, &(cf_move){demand, .candidates = trial.candidates, .routes = trial.count},
            best);
        if (change < best) {
            best = change;
            *list = trial;
        }
    }
    move.routes = list->count;
    if (best < unchanged)
        cf_make_move(self->mover, &move);
}

bool cf_improve_routes(cf_sizer *sizer, cf_mover *mover, uint64_t seed, double share)
{
    return edit_routes(sizer->trunks, improve_list,
                       &(improver){sizer->trunks, mover, seed, 0, share});
}

static void drop_closed(void *context, size_t demand, route_list *list)
{
    const cf_loss_model *traffic = *(const cf_loss_model **)context;
    const route_list before = *list;
    for (size_t place = 0; place < list->count && list->count > 1;) {
        const cf_path path = cf_candidate_path(traffic->trunks, list->candidates[place]);
        bool open = true;
        for (const uint32_t *link = path.links; link < path.links + path.length; link++)
            open &= traffic->circuits[*link] > (place > 0 ? traffic->reserve[*link] : 0);
        if (open)
            place++;
        else
            remove_route(list, place);
    }
    *list = survives(traffic->trunks, demand, list) ? *list : before;
}

bool cf_drop_closed_routes(cf_trunks *trunks, const cf_loss_model *traffic)
{
    return edit_routes(trunks, drop_closed, &traffic);
}
