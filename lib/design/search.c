#include "design/search.h"

#include <string.h>

#include "base/random.h"
#include "base/sparse.h"
#include "design/constants.h"
#include "design/routing.h"

bool cf_searcher_create(cf_searcher *searcher, cf_sizer *sizer, uint64_t seed, cf_pool *pool)
{
    const cf_trunks *trunks = sizer->trunks;
    *searcher = (cf_searcher){.sizer = sizer,
                              .mover = cf_mover_create(sizer, pool),
                              .seed = seed,
                              .order = CF_NEW(pool, uint32_t, trunks->links),
                              .relaxed_multiplier = CF_NEW(pool, double, trunks->streams),
                              .share = {1, 1}};
    for (uint32_t link = 0; !pool->failed && link < trunks->links; link++)
        searcher->order[link] = link;
    return cf_kept_design_create(&searcher->best, trunks, pool) &&
           cf_kept_design_create(&searcher->before_step, trunks, pool);
}

static uint64_t draw(cf_searcher *self)
{
    return cf_substream(self->seed, self->draws++);
}

static double uniform(cf_searcher *self)
{
    return (double)(draw(self) >> 11) * 0x1p-53;
}

/* The best of the sizes that a link has been tried at. */
typedef struct choice {
    cf_move move;
    double change;
} choice;

static void consider(cf_searcher *self, choice *best, double circuits, double reserve)
{
    const cf_trunks *trunks = self->sizer->trunks;
    const cf_move move = {best->move.index, circuits, .reserve = reserve};
    if (circuits < trunks->least[move.index] || circuits > trunks->most[move.index])
        return;
    const double change = cf_try_move(self->mover, &move, best->change);
    if (change < best->change)
        *best = (choice){move, change};
}

static double least_reserve(const cf_searcher *self, size_t link)
{
    return cf_sees_both_attempts(self->sizer->trunks, link)
               ? floor(self->caution * sqrt(self->sizer->traffic.circuits[link]))
               : 0;
}

void cf_raise_caution(cf_searcher *searcher)
{
    double *reserve = searcher->sizer->traffic.reserve;
    searcher->caution += CF_CAUTION;
    for (size_t link = 0; link < searcher->sizer->trunks->links; link++)
        reserve[link] = cf_max(least_reserve(searcher, link), reserve[link]);
}

/* A reserve of more than half a standard deviation would only stand in for dropping routes. */
static void improve_link(cf_searcher *self, size_t link)
{
    const cf_sizer *sizer = self->sizer;
    const double circuits = sizer->traffic.circuits[link], reserve = sizer->traffic.reserve[link];
    choice best = {{.index = link}, 0};
    if (sizer->is_whole[link]) {
        consider(self, &best, circuits + sizer->trunks->module[link], reserve);
        consider(self, &best, circuits - sizer->trunks->module[link], reserve);
    }
    if (sizer->chooses_reserves && reserve > least_reserve(self, link))
        consider(self, &best, circuits, reserve - 1);
    if (sizer->chooses_reserves && reserve < cf_min(sqrt(circuits) / 2, circuits - 1) &&
        cf_sees_both_attempts(sizer->trunks, link))
        consider(self, &best, circuits, reserve + 1);
    if (best.change < 0)
        cf_make_move(self->mover, &best.move);
}

static void improve_links(cf_searcher *self, double share)
{
    enum { LINKS_BETWEEN_POLLS = 1024 };
    const size_t links = self->sizer->trunks->links;
    for (size_t i = 0; (double)i < share * (double)links; i++) {
        if (i % LINKS_BETWEEN_POLLS == 0 && !cf_run_poll(self->sizer->run))
            return;
        const size_t other = i + draw(self) % (links - i);
        const uint32_t link = self->order[other];
        self->order[other] = self->order[i];
        self->order[i] = link;
        improve_link(self, link);
    }
}

enum { ON_LINKS, ON_ROUTES };

/* Makes the moves that look good on a random share of the links or demands, and takes them all back
 * unless the merit has fallen. The share is its trust region. */
static bool try_moves(cf_searcher *self, int kind)
{
    cf_sizer *sizer = self->sizer;
    const double before = sizer->merit;
    const bool was_sure = sizer->is_sure;
    double *share = &self->share[kind];
    cf_keep_design(&self->before_step, sizer);
    if (!cf_begin_moves(self->mover))
        return false;
    if (kind == ON_LINKS)
        improve_links(self, *share);
    else if (!cf_improve_routes(sizer, self->mover, draw(self), *share))
        return false;
    const size_t moves = cf_moves_made(self->mover);
    if (moves > 0)
        cf_measure_merit(sizer);
    const bool is_better = moves == 0 || (sizer->merit <= before && (sizer->is_sure || !was_sure));
    *share = is_better ? cf_min(*share * 1.5, 1) : *share / cf_min((double)moves, 3);
    return is_better || cf_restore_design(&self->before_step, sizer);
}

/* One step of the local search, after that share of the multipliers' step. */
static bool take_step(cf_searcher *self, double multiplier_share)
{
    cf_move_multipliers(self->sizer, multiplier_share);
    cf_measure_merit(self->sizer);
    const bool ok =
        try_moves(self, ON_LINKS) && (!self->sizer->chooses_routes || try_moves(self, ON_ROUTES));
    cf_review_failures(self->sizer);
    return ok;
}

static void take_relaxed_multipliers(const cf_searcher *self, double stiffness)
{
    self->sizer->stiffness = stiffness;
    memcpy(self->sizer->multiplier, self->relaxed_multiplier,
           self->sizer->trunks->streams * sizeof(double));
    cf_review_failures(self->sizer);
}

bool cf_relax_design(cf_searcher *searcher, size_t rounds)
{
    cf_sizer *sizer = searcher->sizer;
    const cf_trunks *trunks = sizer->trunks;
    take_relaxed_multipliers(searcher, CF_RELAXED_STIFFNESS);
    for (size_t link = 0; link < trunks->links; link++)
        sizer->is_whole[link] = trunks->least[link] == trunks->most[link];
    for (size_t left = rounds; left > 0 && sizer->run->stop == CF_GOING; left--) {
        if (!cf_relax(sizer, CF_RELAXED_STEPS))
            return false;
        if (left == 1 || !(sizer->chooses_routes || sizer->chooses_reserves))
            cf_move_multipliers(sizer, 1);
        else if (!take_step(searcher, 1))
            return false;
    }
    memcpy(searcher->relaxed_multiplier, sizer->multiplier, trunks->streams * sizeof(double));
    return true;
}

static int by_value(const void *a, const void *b)
{
    const cf_element *x = a, *y = b;
    return x->value != y->value ? (x->value > y->value) - (x->value < y->value)
                                : (x->row > y->row) - (x->row < y->row);
}

/* Returns the real links in the order of rounding, with some chance in it. Small ones come first,
 * while the others can still make up for them; and of those, the ones that are nearly whole. */
static size_t order_real_links(cf_searcher *self, cf_element *links)
{
    const cf_sizer *sizer = self->sizer;
    size_t count = 0;
    for (uint32_t link = 0; link < sizer->trunks->links; link++) {
        const double circuits = sizer->traffic.circuits[link], module = sizer->trunks->module[link],
                     modules = (circuits - sizer->trunks->installed[link]) / module,
                     off = fabs(modules - round(modules));
        if (!sizer->is_whole[link])
            links[count++] = (cf_element){link, sqrt(1 + circuits) / module * (1 + 2 * off) *
                                                    (2 + uniform(self))};
    }
    qsort(links, count, sizeof *links, by_value);
    return count;
}

static void round_link(cf_searcher *self, size_t link)
{
    cf_sizer *sizer = self->sizer;
    const double circuits = sizer->traffic.circuits[link], reserve = sizer->traffic.reserve[link],
                 above = cf_round_up(sizer->trunks, link, circuits);
    choice best = {{link, above, .reserve = reserve}, INFINITY};
    sizer->is_whole[link] = true;
    if (above == circuits)
        return;
    consider(self, &best, above, reserve);
    consider(self, &best, above - sizer->trunks->module[link], reserve);
    cf_make_move(self->mover, &best.move);
}

/* At least a hundredth of all links are rounded at a time, so that the turns are few at any size.
 */
bool cf_round_design(cf_searcher *searcher, double share)
{
    cf_sizer *sizer = searcher->sizer;
    const cf_trunks *trunks = sizer->trunks;
    cf_pool pool = {.log = trunks->model->log};
    cf_element *links = CF_NEW(&pool, cf_element, trunks->links);
    bool ok = links != NULL;
    while (ok && sizer->run->stop == CF_GOING) {
        const size_t count = order_real_links(searcher, links);
        const double wanted = cf_max(share * (double)count, (double)trunks->links / 100);
        if (count == 0)
            break;
        ok = cf_begin_moves(searcher->mover);
        for (size_t i = 0; ok && i < count && (double)i < wanted; i++)
            round_link(searcher, links[i].row);
        ok = ok && cf_relax(sizer, CF_STEPS_WHILE_ROUNDING) && take_step(searcher, 1);
    }
    for (size_t link = 0; link < trunks->links; link++) {
        sizer->traffic.circuits[link] = cf_round_up(trunks, link, sizer->traffic.circuits[link]);
        sizer->is_whole[link] = true;
    }
    cf_pool_clear(&pool);
    return ok;
}

bool cf_improve_design(cf_searcher *searcher, size_t steps, double stiffness)
{
    cf_sizer *sizer = searcher->sizer;
    take_relaxed_multipliers(searcher, stiffness);
    cf_measure_merit(sizer);
    cf_keep_if_better(&searcher->best, sizer);
    for (size_t step = 0; step < steps && sizer->run->stop == CF_GOING; step++) {
        sizer->stiffness =
            stiffness * pow(CF_LAST_STIFFNESS / stiffness, (double)step / (double)steps);
        if (!take_step(searcher, CF_MULTIPLIER_SHARE))
            return false;
        cf_keep_if_better(&searcher->best, sizer);
    }
    return cf_restore_design(&searcher->best, sizer);
}

/* A link is opened at the cost of the mean link. */
void cf_kick_design(cf_searcher *searcher)
{
    const cf_sizer *sizer = searcher->sizer;
    const cf_trunks *trunks = sizer->trunks;
    const double mean = searcher->best.score / (double)trunks->links;
    for (uint64_t left = 1 + draw(searcher) % 2; left > 0; left--) {
        const size_t link = draw(searcher) % trunks->links;
        double *circuits = &sizer->traffic.circuits[link];
        *circuits = cf_clamp(*circuits > trunks->least[link] ? 0 : mean / sizer->cost[link],
                             trunks->least[link], trunks->most[link]);
    }
}
