#include "design/moves.h"

#include <string.h>

#include "base/sparse.h"
#include "core/constants.h"

/* A stream has no slope by a link if a module less would leave it below this share of its
 * allowance. */
#define FAR_BELOW (1.0 / 3)
/* Up to this relative change in a link's odds, their slope is near enough. */
#define NEARLY_STRAIGHT 0.2
/* A squeeze of fewer circuits is not followed, but priced at the implied cost. */
#define SMALL_SQUEEZE 3e-3
/* The circuits by which a link changes to show its slopes. */
#define PROBE 1e-2
enum { MOST_VISITS = 20 /* to each link, on average, while squeezes spread */ };

/* The indices at which a scratch array is in use. */
typedef struct touched {
    uint32_t *items;
    bool *has;
    size_t count;
} touched;

/* By scenario * links + link: what a squeeze of one circuit does to other links, or to demands. */
typedef struct slopes {
    size_t *first;
    cf_element *elements;
    size_t count, capacity;
} slopes;

struct cf_mover {
    cf_sizer *sizer;
    cf_pool *pool;
    slopes on_links, on_demands;
    cf_load *squeeze_by_load; /* by scenario * links + link */
    double *share_of_cost;    /* likewise: the scenario's share of the link's implied cost */
    double *usage_by_squeeze; /* likewise */
    /* What the move at hand does in one scenario. A squeeze is `pending` until it has been
     * followed. */
    double *pending, *squeeze;
    /* By demand: the change in the logarithm of its odds, and their relative growth by squeezes. */
    double *change, *growth;
    double usage; /* the change in the bill for minutes */
    touched links, demands;
    bool is_made;
    size_t moves;
    cf_diagram draft;
    cf_load offers[CF_MAX_BRANCHES];
    cf_slot *slots;
    cf_branch branches[CF_MAX_BRANCHES];
};

cf_mover *cf_mover_create(cf_sizer *sizer, cf_pool *pool)
{
    const cf_trunks *trunks = sizer->trunks;
    const size_t links = trunks->links, demands = trunks->demands, all = trunks->scenarios * links;
    cf_mover *self = CF_NEW(pool, cf_mover, 1);
    if (self == NULL)
        return NULL;
    self->sizer = sizer;
    self->pool = pool;
    self->on_links.first = CF_NEW(pool, size_t, all + 1);
    self->on_demands.first = CF_NEW(pool, size_t, all + 1);
    self->squeeze_by_load = CF_NEW(pool, cf_load, all);
    self->share_of_cost = CF_NEW(pool, double, all);
    self->usage_by_squeeze = CF_NEW(pool, double, all);
    self->pending = CF_NEW(pool, double, links);
    self->squeeze = CF_NEW(pool, double, links);
    self->growth = CF_NEW(pool, double, demands);
    self->change = CF_NEW(pool, double, demands);
    self->links = (touched){CF_NEW(pool, uint32_t, links), CF_NEW(pool, bool, links), 0};
    self->demands = (touched){CF_NEW(pool, uint32_t, demands), CF_NEW(pool, bool, demands), 0};
    self->slots = CF_NEW(pool, cf_slot, cf_most_slots(trunks));
    return pool->failed ? NULL : self;
}

static void touch(touched *set, uint32_t index)
{
    if (!set->has[index])
        set->items[set->count++] = index;
    set->has[index] = true;
}

static void forget_move(cf_mover *self)
{
    self->usage = 0;
    for (; self->links.count > 0; self->links.count--) {
        const uint32_t link = self->links.items[self->links.count - 1];
        self->pending[link] = self->squeeze[link] = 0;
        self->links.has[link] = false;
    }
    for (; self->demands.count > 0; self->demands.count--) {
        const uint32_t k = self->demands.items[self->demands.count - 1];
        self->change[k] = self->growth[k] = 0;
        self->demands.has[k] = false;
    }
}

static void add_offers(cf_mover *self, size_t scenario, const cf_diagram *diagram, double sign,
                       const cf_load *offers)
{
    const cf_load *by_load = self->squeeze_by_load + scenario * self->sizer->trunks->links;
    for (size_t s = 0; s < diagram->slot_count; s++) {
        const uint32_t link = diagram->slots[s].link;
        touch(&self->links, link);
        self->pending[link] += sign * cf_load_dot(by_load[link], offers[s]);
    }
}

/* Evaluates a stream again, on the routes of `draft` if that is not NULL. */
static void offer_again(cf_mover *self, size_t scenario, uint32_t demand, const cf_diagram *draft)
{
    cf_loss_model *traffic = &self->sizer->traffic;
    cf_stream stream = cf_stream_of(traffic, scenario, demand);
    cf_load *offers = traffic->scenarios[scenario].offers + traffic->trunks->first_slot[demand];
    const size_t at = scenario * traffic->trunks->demands + demand;
    if (stream.calls.erlangs == 0 || self->demands.has[demand])
        return;
    add_offers(self, scenario, &stream.diagram, -1, offers);
    stream.diagram = draft != NULL ? *draft : stream.diagram;
    offers = self->is_made && draft == NULL ? offers : self->offers;
    const cf_outcome found = cf_offer_stream(&stream, offers, NULL);
    add_offers(self, scenario, &stream.diagram, 1, offers);
    touch(&self->demands, demand);
    self->change[demand] = log(found.odds / traffic->odds[at]);
    self->usage += found.usage - traffic->usage[at];
    self->sizer->work += (double)stream.diagram.slot_count;
    if (self->is_made) {
        traffic->odds[at] = found.odds;
        traffic->usage[at] = found.usage;
    }
}

static void set_level(cf_mover *self, size_t scenario, size_t link, cf_level level)
{
    const cf_trunks *trunks = self->sizer->trunks;
    cf_level *own = &self->sizer->traffic.scenarios[scenario].levels[link];
    const cf_level before = *own;
    *own = level;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++)
        offer_again(self, scenario, cf_user(trunks, u)->demand, NULL);
    *own = self->is_made ? level : before;
}

static bool is_rigid(const cf_sizer *sizer, size_t link)
{
    return sizer->is_whole[link] || sizer->traffic.circuits[link] >= sizer->trunks->most[link];
}

static int busiest_kind(const cf_group_model *group)
{
    return group->by_circuits.odds[CF_LATER] < 0 ? CF_LATER : CF_FIRST;
}

/* The squeeze that by the slope alone would change the link's odds as much as this one does. */
static double straighten(const cf_group_model *own, double squeeze)
{
    const int kind = busiest_kind(own);
    const double slope = -own->by_circuits.odds[kind], odds = own->level.odds[kind];
    if (!(fabs(squeeze) * slope > NEARLY_STRAIGHT * odds))
        return squeeze;
    cf_group_model group = *own;
    group.circuits = cf_max(own->circuits - squeeze, own->reserve + own->grain / 2);
    cf_find_levels(1, &(cf_group_model *){&group});
    return (group.level.odds[kind] - odds) / slope;
}

static void add_slope(cf_mover *self, slopes *list, uint32_t index, double value)
{
    if (CF_GROW(self->pool, list->elements, list->capacity, list->count + 1))
        list->elements[list->count++] = (cf_element){index, value};
}

/* A link that has no circuits, or only first attempts of one stream, is squeezed by no move. */
static void take_slopes(cf_mover *self, size_t scenario, size_t link)
{
    const cf_sizer *sizer = self->sizer;
    const cf_trunks *trunks = sizer->trunks;
    const cf_group_model *group = &sizer->traffic.scenarios[scenario].groups[link];
    if (!sizer->is_resting[scenario] && is_rigid(sizer, link) && group->circuits > 0 &&
        (trunks->users.first[link + 1] > trunks->users.first[link] + 1 || sizer->chooses_routes ||
         group->load.first < group->load.mean)) {
        cf_level level = group->level;
        for (int kind = 0; kind < CF_KINDS_OF_ATTEMPT; kind++) {
            level.odds[kind] -= PROBE * group->by_circuits.odds[kind];
            level.burst[kind] -= PROBE * group->by_circuits.burst[kind];
        }
        set_level(self, scenario, link, level);
    }
    for (const uint32_t *other = self->links.items; other < self->links.items + self->links.count;
         other++)
        if (fabs(self->pending[*other]) > PROBE * SMALL_SQUEEZE / 3)
            add_slope(self, &self->on_links, *other, self->pending[*other] / PROBE);
    const double largest =
        self->demands.count > 0 ? straighten(group, trunks->module[link]) / PROBE : 0;
    for (const uint32_t *k = self->demands.items; k < self->demands.items + self->demands.count;
         k++)
        if (sizer->traffic.odds[scenario * trunks->demands + *k] *
                (1 + fabs(self->change[*k]) * largest) >
            FAR_BELOW * sizer->allowed[scenario * trunks->demands + *k])
            add_slope(self, &self->on_demands, *k, self->change[*k] / PROBE);
    self->usage_by_squeeze[scenario * trunks->links + link] = self->usage / PROBE;
    self->on_links.first[scenario * trunks->links + link + 1] = self->on_links.count;
    self->on_demands.first[scenario * trunks->links + link + 1] = self->on_demands.count;
    forget_move(self);
}

bool cf_begin_moves(cf_mover *mover)
{
    const cf_trunks *trunks = mover->sizer->trunks;
    mover->on_links.count = mover->on_demands.count = 0;
    mover->is_made = false;
    mover->moves = 0;
    for (size_t scenario = 0; scenario < trunks->scenarios; scenario++) {
        for (size_t link = 0; !mover->sizer->is_resting[scenario] && link < trunks->links; link++) {
            const cf_group_model *group = &mover->sizer->traffic.scenarios[scenario].groups[link];
            const int kind = busiest_kind(group);
            cf_level by_level = {0};
            if (group->by_circuits.odds[kind] < -CF_TRACE && !cf_is_down(trunks, scenario, link))
                by_level.odds[kind] = -1 / group->by_circuits.odds[kind];
            const double all = cf_cost_by_circuits(&mover->sizer->traffic, link);
            mover->share_of_cost[scenario * trunks->links + link] =
                all < 0
                    ? cf_clamp(mover->sizer->traffic.scenarios[scenario].by_circuits[link] / all, 0,
                               1)
                    : 1 / (double)trunks->scenarios;
            mover->squeeze_by_load[scenario * trunks->links + link] = cf_by_load(group, &by_level);
        }
        for (size_t link = 0; link < trunks->links; link++)
            take_slopes(mover, scenario, link);
    }
    return !mover->pool->failed;
}

static void spread_squeezes(cf_mover *self, size_t scenario)
{
    const size_t offset = scenario * self->sizer->trunks->links;
    for (size_t pass = 0, followed = 1; followed > 0 && pass < MOST_VISITS; pass++) {
        followed = 0;
        for (size_t i = 0; i < self->links.count; i++) {
            const uint32_t link = self->links.items[i];
            const double squeeze = self->pending[link];
            if (!(fabs(squeeze) > SMALL_SQUEEZE) || !is_rigid(self->sizer, link))
                continue;
            self->pending[link] = 0;
            self->squeeze[link] += squeeze;
            self->usage += squeeze * self->usage_by_squeeze[offset + link];
            followed++;
            for (size_t at = self->on_links.first[offset + link];
                 at < self->on_links.first[offset + link + 1]; at++) {
                touch(&self->links, self->on_links.elements[at].row);
                self->pending[self->on_links.elements[at].row] +=
                    squeeze * self->on_links.elements[at].value;
            }
        }
    }
    for (size_t i = 0; i < self->links.count; i++) {
        const uint32_t link = self->links.items[i];
        const double squeeze =
            straighten(&self->sizer->traffic.scenarios[scenario].groups[link], self->squeeze[link]);
        for (size_t at = self->on_demands.first[offset + link];
             self->squeeze[link] != 0 && at < self->on_demands.first[offset + link + 1]; at++) {
            touch(&self->demands, self->on_demands.elements[at].row);
            self->growth[self->on_demands.elements[at].row] +=
                squeeze * self->on_demands.elements[at].value;
        }
    }
    self->sizer->work += (double)self->demands.count / 4;
}

/* log(1 + growth), without the call where it is small. Slopes cannot take away all of a loss. */
static inline double log_of_growth(double growth)
{
    return fabs(growth) < 0.02 ? growth : log1p(cf_max(growth, -0.9));
}

/* The penalties of the breaches, and the costs of the squeezes that are pending. */
static double price_changes(const cf_mover *self, size_t scenario)
{
    cf_sizer *sizer = self->sizer;
    const cf_trunks *trunks = sizer->trunks;
    double change = self->usage;
    for (size_t i = 0; i < self->links.count; i++) {
        const uint32_t link = self->links.items[i];
        double *circuits = &sizer->traffic.circuits[link];
        const double squeeze = self->pending[link];
        const double share = self->share_of_cost[scenario * trunks->links + link];
        const bool buys = !is_rigid(sizer, link) && *circuits > trunks->least[link];
        change += squeeze * (buys ? sizer->cost[link] * share
                                  : -sizer->traffic.scenarios[scenario].by_circuits[link]);
        if (self->is_made && buys)
            *circuits =
                cf_clamp(*circuits + squeeze * share, trunks->least[link], trunks->most[link]);
    }
    for (size_t i = 0; i < self->demands.count; i++) {
        const size_t k = self->demands.items[i], stream = scenario * trunks->demands + k;
        const double before = sizer->breach[stream],
                     after = before + self->change[k] + log_of_growth(self->growth[k]);
        change +=
            cf_stream_penalty(sizer, stream, after) - cf_stream_penalty(sizer, stream, before);
        sizer->breach[stream] = self->is_made ? after : before;
    }
    return change;
}

static double evaluate(cf_mover *self, const cf_move *move, bool is_followed)
{
    cf_sizer *sizer = self->sizer;
    const size_t index = move->index;
    double change = move->candidates != NULL
                        ? 0
                        : sizer->cost[index] * (move->circuits - sizer->traffic.circuits[index]);
    for (size_t scenario = 0; scenario < sizer->trunks->scenarios; scenario++) {
        if (sizer->is_resting[scenario])
            continue;
        if (move->candidates != NULL) {
            offer_again(self, scenario, (uint32_t)index, &self->draft);
        } else if (!cf_is_down(sizer->trunks, scenario, index)) {
            cf_group_model group = sizer->traffic.scenarios[scenario].groups[index];
            group.circuits = move->circuits;
            group.reserve = move->reserve;
            cf_find_levels(1, &(cf_group_model *){&group});
            double *circuits = &sizer->traffic.circuits[index];
            const double before = *circuits;
            *circuits = move->circuits;
            set_level(self, scenario, index, group.level);
            *circuits = before;
            sizer->work += 20;
        }
        if (is_followed)
            spread_squeezes(self, scenario);
        change += price_changes(self, scenario);
        forget_move(self);
    }
    return change;
}

static bool draft_routes(cf_mover *self, const cf_move *move)
{
    return move->candidates == NULL ||
           cf_draft_diagram(self->sizer->trunks, move->index, move->candidates, move->routes,
                            self->slots, self->branches, &self->draft);
}

/* Penalties are convex, so the implied costs alone give the bound. */
double cf_try_move(cf_mover *mover, const cf_move *move, double enough)
{
    mover->is_made = false;
    if (!draft_routes(mover, move))
        return INFINITY;
    const double bound = enough < INFINITY ? evaluate(mover, move, false) : -INFINITY;
    return bound >= enough ? bound : evaluate(mover, move, true);
}

void cf_make_move(cf_mover *mover, const cf_move *move)
{
    cf_loss_model *traffic = &mover->sizer->traffic;
    mover->is_made = true;
    mover->moves++;
    if (draft_routes(mover, move))
        evaluate(mover, move, true);
    if (move->candidates == NULL) {
        traffic->circuits[move->index] = move->circuits;
        traffic->reserve[move->index] = move->reserve;
    }
}

size_t cf_moves_made(const cf_mover *mover)
{
    return mover->moves;
}
