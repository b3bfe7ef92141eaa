#include "core/feasibility.h"

#include <string.h>

#include "core/interior.h"
#include "core/proof.h"

typedef struct seeker {
    cf_objective costless;
    cf_interior interior;
    double *x, *price, *proof;
    double least_violation;
    bool is_refuted;
} seeker;

static bool try_point(seeker *self, bool rounded, bool tries_prices, double *nearest)
{
    cf_objective *objective = &self->costless;
    double shortfall = 0;
    cf_interior_read(&self->interior, rounded, self->x, self->price);
    cf_objective_load_links(objective, self->x);
    cf_coupling_price(&objective->coupling, objective->links.flow);
    const double violation = cf_worst_violation(&objective->coupling);
    if (tries_prices && !cf_refute(objective, self->price, self->x, &shortfall))
        return false;
    if (shortfall > 0 || (!self->is_refuted && violation < self->least_violation)) {
        self->least_violation = violation;
        memcpy(nearest, self->x, objective->programme->variables * sizeof *nearest);
    }
    if (shortfall > 0)
        memcpy(self->proof, self->price, objective->coupling.rows * sizeof(double));
    self->is_refuted |= shortfall > 0;
    return true;
}

static double cost_of_breaking(const cf_interior *interior)
{
    double sum = 0;
    for (size_t j = interior->form->own_columns; j < interior->form->columns; j++)
        sum += interior->form->cost[j] * interior->now.x[j];
    return sum;
}

/* After a first proof the steps go on a little, so that the rows named are those at fault. */
static bool seek(seeker *self, double *x, cf_run *run)
{
    cf_interior *interior = &self->interior;
    for (size_t late = 0; !interior->is_stuck && interior->steps < CF_MOST_INTERIOR_STEPS;) {
        if (!cf_interior_step(interior, run))
            return false;
        if (interior->is_stuck)
            break;
        const double breaking = cost_of_breaking(interior),
                     share = interior->complementarity / breaking;
        if (!try_point(self, false, share < 1, x) || !try_point(self, true, share < 1, x))
            return false;
        late += self->is_refuted || interior->complementarity < CF_TRACE;
        if (self->is_refuted ? share < CF_ROW_TOLERANCE
                             : self->least_violation <= CF_ROW_TOLERANCE / 2)
            break;
        if (late > CF_IDLE_STEPS)
            break;
    }
    return true;
}

bool cf_find_feasible(cf_objective *objective, double *x, cf_run *run, bool *is_feasible)
{
    cf_coupling *coupling = &objective->coupling;
    cf_programme programme = *objective->programme;
    cf_pool pool = {.log = objective->log};
    seeker self = {.x = CF_NEW(&pool, double, programme.variables),
                   .price = CF_NEW(&pool, double, coupling->rows),
                   .proof = CF_NEW(&pool, double, coupling->rows),
                   .least_violation = INFINITY};
    cf_standard_form form;
    programme.fixed = NULL;
    for (size_t row = 0; !pool.failed && row < coupling->rows; row++)
        self.price[row] = 1 / coupling->unit[row];
    const bool ok = cf_objective_without_cost(&self.costless, &programme, coupling, &pool) &&
                    cf_form_of_programme(&form, &self.costless, x, self.price, &pool) &&
                    cf_interior_begin(&self.interior, &form, (cf_interior_start){.x = x}, run) &&
                    seek(&self, x, run);
    *is_feasible = ok && !self.is_refuted && self.least_violation <= CF_ROW_TOLERANCE;
    if (ok && self.is_refuted) {
        cf_coupling_fix_prices(coupling, self.proof);
        run->stop = CF_NO_FEASIBLE_POINT;
    }
    cf_pool_clear(&pool);
    return ok;
}
