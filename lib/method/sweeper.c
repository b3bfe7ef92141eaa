#include "method/sweeper.h"

bool cf_refresh_links(cf_sweeper *self, size_t count)
{
    double *flow = self->objective->links.flow;
    for (size_t i = 0; i < count; i++) {
        const uint32_t link = self->stale[i];
        const double moved = flow[link] + self->local[link].moved;
        self->peak[link] = cf_max(cf_max(flow[link], moved), self->peak[link]);
        /* When the last route leaves a link, rounding must not stay behind. */
        self->batch.flow[i] = flow[link] = moved > 1e-13 * self->peak[link] ? moved : 0;
        if (flow[link] == 0)
            self->peak[link] = 0;
    }
    if (!cf_objective_evaluate_links(self->objective, count, self->stale, &self->batch))
        return false;
    for (size_t i = 0; i < count; i++) {
        const uint32_t link = self->stale[i];
        const double marginal = self->batch.marginal[i], slope = self->batch.slope[i];
        const double reach =
            cf_min(!cf_link_is_curved(self->objective, link)
                       ? INFINITY
                       : CF_LINEAR_REACH * cf_min(0.5 * fabs(marginal) / slope, flow[link]),
                   cf_distance_to_kink(&self->objective->coupling, link, flow[link]));
        self->marginal[link] = marginal;
        self->local[link] = slope < INFINITY ? (cf_local_cost){cf_max(slope, 0), 0, reach}
                                             : (cf_local_cost){0, 0, 0};
    }
    self->work += 8 * (double)count;
    return true;
}

bool cf_refresh_moved(cf_sweeper *self, bool all)
{
    size_t count = 0;
    for (uint32_t link = 0; link < self->objective->link_count; link++) {
        self->stale[count] = link;
        count += all || self->local[link].moved != 0;
    }
    self->work += (double)self->objective->link_count;
    return cf_refresh_links(self, count);
}

static bool find_terms(cf_sweeper *self)
{
    const cf_coupling *coupling = &self->objective->coupling;
    cf_shifts *shifts = self->shifts;
    bool any = false;
    for (uint32_t row = 0; row < coupling->constraints; row++) {
        if (coupling->multiplier[row] != 0 || coupling->price[row] != 0)
            self->live_row[row] = row;
        any |= self->live_row[row] != CF_NONE;
    }
    cf_sparse_builder builder = {0};
    bool ok =
        !any || cf_sparse_begin(&builder, coupling->constraints, shifts->count, &shifts->pool);
    for (size_t s = 0; ok && any && s < shifts->count; s++) {
        cf_add_to_rows(coupling, cf_shift_side(shifts, s, 0), -1, self->live_row, &builder);
        cf_add_to_rows(coupling, cf_shift_side(shifts, s, 1), 1, self->live_row, &builder);
        ok = cf_sparse_end_column(&builder);
    }
    self->terms = builder.matrix;
    return ok;
}

bool cf_sweeper_begin(cf_sweeper *sweeper, cf_shifts *shifts)
{
    sweeper->work = 0;
    sweeper->cycles = 0;
    sweeper->shifts = shifts;
    sweeper->active = CF_NEW(&shifts->pool, uint32_t, shifts->count + 1);
    sweeper->can_move = CF_NEW(&shifts->pool, bool, shifts->count);
    return !shifts->pool.failed && cf_find_twins(&sweeper->twins, shifts) && find_terms(sweeper);
}

bool cf_sweeper_create(cf_sweeper *sweeper, cf_objective *objective, cf_pool *pool)
{
    const size_t links = objective->link_count;
    *sweeper = (cf_sweeper){.objective = objective,
                            .live_row = CF_NEW(pool, uint32_t, objective->coupling.rows),
                            .marginal = CF_NEW(pool, double, links + 1),
                            .local = CF_NEW(pool, cf_local_cost, links + 1),
                            .peak = CF_NEW(pool, double, links),
                            .stale = CF_NEW(pool, uint32_t, links + 1),
                            .batch = {CF_NEW(pool, double, links), NULL,
                                      CF_NEW(pool, double, links), CF_NEW(pool, double, links)}};
    for (size_t row = 0; !pool->failed && row < objective->coupling.rows; row++)
        sweeper->live_row[row] = CF_NONE;
    if (!pool->failed)
        sweeper->local[links].reach = INFINITY;
    return !pool->failed;
}
