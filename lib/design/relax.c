/* The merit as a cost for the library's own engine. Each variable is the change in a real link's
 * circuits, within a box in which the model's slopes can be trusted. */
#include <string.h>

#include "core/methods.h"
#include "design/sizer.h"

/* The first step is this share of the box. */
#define FIRST_STEP 0.01

typedef struct relaxer {
    cf_sizer *sizer;
    size_t count;
    uint32_t *link;
    double *origin, *lower, *upper, *unit; /* by variable */
    /* The fixed point is sought from that of the best point, since a trial may end congested. */
    cf_load *best_state;
    double best_merit;
    bool is_at_best, is_best_sure;
} relaxer;

static bool evaluate(void *context, cf_point *point)
{
    relaxer *self = context;
    cf_sizer *sizer = self->sizer;
    const size_t bytes = cf_state_size(sizer->trunks) * sizeof(cf_load);
    for (size_t j = 0; j < self->count; j++)
        sizer->traffic.circuits[self->link[j]] = cf_max(self->origin[j] + point->x[j], 0);
    if (!self->is_at_best)
        memcpy(sizer->traffic.state, self->best_state, bytes);
    cf_measure_merit(sizer);
    point->value = sizer->is_sure || !self->is_best_sure ? sizer->merit : INFINITY;
    for (size_t j = 0; j < self->count; j++)
        point->gradient[j] =
            sizer->cost[self->link[j]] + cf_cost_by_circuits(&sizer->traffic, self->link[j]);
    self->is_at_best = point->value <= self->best_merit;
    if (self->is_at_best) {
        self->best_merit = sizer->merit;
        self->is_best_sure = sizer->is_sure;
        memcpy(self->best_state, sizer->traffic.state, bytes);
    }
    return true;
}

/* Blocking changes by about its own size over the root of a link's circuits, and faster where links
 * share their calls. */
static void list_variables(relaxer *self, double box)
{
    const cf_trunks *trunks = self->sizer->trunks;
    self->count = 0;
    for (uint32_t link = 0; link < trunks->links; link++) {
        if (self->sizer->is_whole[link])
            continue;
        const size_t j = self->count++;
        const double circuits = self->sizer->traffic.circuits[link],
                     grain = cf_max(trunks->grain[link], 1),
                     reach = 2 * box * grain * cbrt(1 + circuits / grain);
        self->link[j] = link;
        self->origin[j] = circuits;
        self->lower[j] = cf_max(trunks->least[link] - circuits, -reach);
        self->upper[j] = cf_min(trunks->most[link] - circuits, reach);
        self->unit[j] = reach * FIRST_STEP;
    }
}

/* Sets whether over a tenth of the variables end on the box. */
static bool descend(relaxer *self, size_t steps, bool *is_held, cf_pool *pool)
{
    cf_run *run = self->sizer->run, inner = cf_run_within(run, 0);
    const cf_programme programme = {.variables = self->count,
                                    .first = &(uint32_t){0},
                                    .lower = self->lower,
                                    .upper = self->upper,
                                    .first_link = CF_NEW(pool, size_t, self->count + 1),
                                    .loaded = self->link,
                                    .unit = self->unit};
    cf_objective objective = {.programme = &programme,
                              .terms = &(cf_cost_term){self, .on_point = evaluate},
                              .term_count = 1,
                              .log = pool->log};
    cf_point point;
    size_t held = 0;
    inner.max_iterations = (double)steps;
    if (!cf_point_create(&point, pool, self->count) || !cf_objective_complete(&objective, pool) ||
        !cf_objective_evaluate(&objective, &point) ||
        !cf_method_quasi_newton(&objective, &point, &inner))
        return false;
    if (cf_run_is_cut_short(&inner))
        run->stop = inner.stop;
    for (size_t j = 0; j < self->count; j++)
        held += fabs(point.x[j]) > 0.99 * self->unit[j] / FIRST_STEP;
    *is_held = 10 * held > self->count && run->stop == CF_GOING;
    return point.value == self->sizer->merit || evaluate(self, &point);
}

bool cf_relax(cf_sizer *sizer, size_t steps)
{
    enum { MOST_DOUBLINGS = 12 };
    const size_t links = sizer->trunks->links;
    cf_pool pool = {.log = sizer->trunks->model->log};
    relaxer self = {.sizer = sizer,
                    .link = CF_NEW(&pool, uint32_t, links),
                    .origin = CF_NEW(&pool, double, links),
                    .lower = CF_NEW(&pool, double, links),
                    .upper = CF_NEW(&pool, double, links),
                    .unit = CF_NEW(&pool, double, links),
                    .best_state = CF_NEW(&pool, cf_load, cf_state_size(sizer->trunks)),
                    .best_merit = INFINITY,
                    .is_at_best = true};
    bool ok = !pool.failed, is_held = true;
    for (int doublings = 0; ok && is_held && doublings < MOST_DOUBLINGS; doublings++) {
        list_variables(&self, ldexp(1, doublings));
        if (self.count == 0) {
            cf_measure_merit(sizer);
            break;
        }
        ok = descend(&self, steps, &is_held, &pool);
        cf_review_failures(sizer);
        if (sizer->trunks->scenarios > sizer->trunks->hours) {
            self.best_merit = INFINITY; /* it may have other terms now */
            self.is_at_best = true;
        }
    }
    cf_pool_clear(&pool);
    return ok;
}
