#include "loss/exact.h"

#include "base/arithmetic.h"
#include "teletraffic/product_form.h"

/* A group that would take more than about a second is simulated instead. */
#define MOST_WORK 1e9
enum { MOST_KINDS = 32 };

/* One link in one scenario. */
typedef struct group {
    const cf_loss_model *traffic;
    size_t scenario, link;
    /* From gather(). */
    bool is_closed; /* no stream on it has another route */
    size_t count;
    cf_call_kind kinds[MOST_KINDS];
    double target[MOST_KINDS];
} group;

static bool is_open(const group *self, size_t demand, size_t route)
{
    const cf_loss_model *traffic = self->traffic;
    return cf_route_is_open(traffic->trunks, self->scenario, demand, route, traffic->circuits,
                            traffic->reserve);
}

static bool can_overflow(const group *self, size_t demand)
{
    const uint32_t *span = self->traffic->trunks->first_route + demand;
    bool can = false;
    for (size_t route = span[0] + 1; !can && route < span[1]; route++)
        can = is_open(self, demand, route);
    return can;
}

/* Streams that differ only in their erlangs lose alike, and are one kind. */
static size_t kind_index(const group *self, cf_call_kind kind)
{
    size_t index = 0;
    while (index < self->count && (self->kinds[index].width != kind.width ||
                                   self->kinds[index].peakedness != kind.peakedness))
        index++;
    return index;
}

/* Whether the link is such a group. A stream that is not Poisson must not overflow from it, since
 * its calls elsewhere would change its rate here. */
static bool gather(group *self)
{
    const cf_trunks *trunks = self->traffic->trunks;
    self->is_closed = true;
    for (size_t u = trunks->users.first[self->link]; u < trunks->users.first[self->link + 1]; u++) {
        const cf_slot *slot = cf_user(trunks, u);
        const size_t k = slot->demand, first = trunks->first_route[k];
        const cf_call_kind kind = cf_calls_of(trunks, self->scenario, k, self->traffic->scale);
        for (uint64_t bits = slot->routes; kind.erlangs > 0 && bits != 0; bits &= bits - 1) {
            const size_t route = first + (size_t)__builtin_ctzll(bits),
                         index = kind_index(self, kind);
            const bool is_own = route == first && cf_route_path(trunks, route).length == 1;
            if (!is_own && !is_open(self, k, route))
                continue;
            const bool overflows = is_own && can_overflow(self, k);
            if (!is_own || (overflows && kind.peakedness != 1) || index == MOST_KINDS)
                return false;
            const double target = trunks->target[self->scenario * trunks->demands + k];
            self->is_closed &= !overflows;
            self->target[index] =
                index < self->count ? cf_min(self->target[index], target) : target;
            self->kinds[index].erlangs += kind.erlangs;
            self->kinds[index].peakedness = kind.peakedness;
            self->kinds[index].width = kind.width;
            self->count += index == self->count;
        }
    }
    return true;
}

/* As cf_product_form() gives them; NULL after a failure, or if that would take too long. */
static const double *tabulate_losses(const group *self, double circuits, cf_pool *pool)
{
    if (cf_product_form_work(self->kinds, self->count, circuits) > MOST_WORK)
        return NULL;
    double *loss = CF_NEW(pool, double, self->count *((size_t)circuits + 1));
    return loss != NULL &&
                   cf_product_form(self->kinds, self->count, (size_t)circuits, loss, pool->log)
               ? loss
               : NULL;
}

/* For plain Poisson calls the model is Erlang's formula already. */
static void find_losses_on(const group *self, double *loss)
{
    const cf_loss_model *traffic = self->traffic;
    const cf_trunks *trunks = traffic->trunks;
    const double circuits = traffic->circuits[self->link];
    cf_pool pool = {.log = trunks->model->log};
    const double *table = trunks->is_poisson ? NULL : tabulate_losses(self, circuits, &pool);
    for (size_t u = trunks->users.first[self->link]; u < trunks->users.first[self->link + 1]; u++) {
        const cf_slot *slot = cf_user(trunks, u);
        const size_t k = slot->demand, stream = self->scenario * trunks->demands + k,
                     index =
                         kind_index(self, cf_calls_of(trunks, self->scenario, k, traffic->scale));
        if (trunks->traffic[stream] > 0 && (slot->routes & 1) != 0 &&
            is_open(self, k, trunks->first_route[k]) && !can_overflow(self, k))
            loss[stream] = trunks->is_poisson ? traffic->loss[stream]
                           : table != NULL    ? table[(index + 1) * ((size_t)circuits + 1) - 1]
                                              : NAN;
    }
    cf_pool_clear(&pool);
}

bool cf_find_exact_losses(const cf_loss_model *traffic, double *loss)
{
    const cf_trunks *trunks = traffic->trunks;
    for (size_t stream = 0; stream < trunks->streams; stream++)
        loss[stream] = trunks->traffic[stream] > 0 ? NAN : 0;
    for (size_t at = 0; at < trunks->scenarios * trunks->links; at++) {
        group own = {
            .traffic = traffic, .scenario = at / trunks->links, .link = at % trunks->links};
        if (!cf_is_down(trunks, own.scenario, own.link) && gather(&own) && own.count > 0)
            find_losses_on(&own, loss);
    }
    return cf_no_error(trunks->model);
}

/* Marks the sizes up to `most` that miss a target. False unless the group is exact and closed. */
static bool mark_misses(group *self, size_t most, bool *misses)
{
    cf_pool pool = {.log = self->traffic->trunks->model->log};
    const double *loss =
        gather(self) && self->is_closed ? tabulate_losses(self, (double)most, &pool) : NULL;
    for (size_t at = 0; loss != NULL && at < self->count * (most + 1); at++)
        misses[at % (most + 1)] |= !(loss[at] <= self->target[at / (most + 1)]);
    cf_pool_clear(&pool);
    return loss != NULL;
}

/* The model is seldom out by half, or by more than a few of the widest calls. */
static void size_group(cf_loss_model *traffic, size_t link)
{
    const cf_trunks *trunks = traffic->trunks;
    const double most =
        cf_round_up(trunks, link, 1.5 * traffic->circuits[link] + 10 * trunks->widest);
    cf_pool pool = {.log = trunks->model->log};
    bool *misses = most < MOST_WORK / 100 ? CF_NEW(&pool, bool, (size_t)most + 1) : NULL,
         is_exact = misses != NULL;
    for (size_t scenario = 0; is_exact && scenario < trunks->scenarios; scenario++)
        is_exact = cf_is_down(trunks, scenario, link) ||
                   mark_misses(&(group){.traffic = traffic, .scenario = scenario, .link = link},
                               (size_t)most, misses);
    double circuits = trunks->least[link];
    while (is_exact && circuits < most && misses[(size_t)circuits])
        circuits += trunks->module[link];
    traffic->circuits[link] = is_exact ? circuits : traffic->circuits[link];
    cf_pool_clear(&pool);
}

bool cf_size_exact_groups(cf_loss_model *traffic)
{
    for (size_t link = 0; link < traffic->trunks->links; link++)
        if (traffic->circuits[link] > 0)
            size_group(traffic, link);
    return cf_no_error(traffic->trunks->model);
}
