#include "solve/shift_rounds.h"

bool cf_shift_rounds_create(cf_shift_rounds *self, cf_flows *flows, cf_run *run, cf_prices *prices)
{
    *self = (cf_shift_rounds){.flows = flows, .run = run, .prices = prices};
    return cf_sweeper_create(&self->sweeper, &flows->problem->objective, &flows->problem->pool);
}

static double budget_of(const cf_shift_rounds *self)
{
    return self->patience *
           (8 * (double)self->flows->work + 100 * (double)self->sweeper.shifts->pair_count + 2e4);
}

static bool sweep_freely(cf_shift_rounds *self, double enough)
{
    const cf_flows *flows = self->flows;
    cf_run *run = self->run;
    cf_sweeper *sweeper = &self->sweeper;
    const double most =
        flows->problem->binding.setup.has_jumps ? CF_MOST_PATIENCE_WITH_JUMPS : CF_MOST_PATIENCE;
    /* If the search has found little more than the sweeps left undone, it came too soon. */
    self->patience = flows->gap.excess < 4 * self->left
                         ? cf_min(2 * self->patience, most)
                         : cf_max(self->patience / 1.2, CF_LEAST_PATIENCE);
    const double budget = budget_of(self), spare = CF_SPARE_WORK * (double)flows->work;
    double excess;
    if (!cf_sweep(sweeper, enough, budget, run, &excess))
        return false;
    self->left = sweeper->work >= budget ? excess : 0;
    return sweeper->work >= spare / 2 || excess <= enough / 100 || run->stop != CF_GOING ||
           cf_sweep(sweeper, enough / 100, spare, run, &excess);
}

/* Prices are cheap to correct here, where no searches stand between corrections. But in the first
 * rounds, when routes are lacking, many corrections would only make them overshoot. */
static bool sweep_with_prices(cf_shift_rounds *self, double enough)
{
    cf_objective *objective = self->sweeper.objective;
    cf_run *run = self->run;
    self->patience = CF_LEAST_PATIENCE;
    for (size_t corrections = 0;; corrections++) {
        if (!cf_sweep(&self->sweeper, enough, budget_of(self), run, &(double){0}))
            return false;
        cf_coupling_price(&objective->coupling, objective->links.flow);
        if (self->sweeper.work >= budget_of(self) || run->stop != CF_GOING ||
            corrections >= run->rows ||
            cf_gap_with_rows((cf_gap){0}, &objective->coupling).excess <= enough)
            return true;
        cf_prices_step(self->prices);
    }
}

bool cf_collect_shifts(cf_flows *flows, cf_shifts *shifts)
{
    cf_pair_source source;
    return flows->kind->offer_pairs(flows, &source) &&
           cf_shifts_collect(shifts, source, flows->problem->pool.log);
}

static bool hand_out(cf_flows *flows, cf_shifts *shifts)
{
    /* Between two classes' points of balance all of each is on one side, and a small change sends
     * it back. So the routes that it left are kept, once the shifts are few. */
    const bool keeps_dry = flows->problem->network.tariffs.count > 1 &&
                           (double)shifts->link_count < 0.1 * (double)flows->work;
    if (!cf_shifts_hand_out(shifts, keeps_dry))
        return false;
    flows->problem->objective.fixed_cost -= cf_shifts_fixed_saving(shifts);
    flows->kind->take_pairs(flows);
    return true;
}

static bool sweep(cf_shift_rounds *self, cf_shifts *shifts, double enough)
{
    cf_flows *flows = self->flows;
    const bool binds = cf_coupling_binds(&flows->problem->objective.coupling);
    if (self->prices != NULL && !self->trusts_prices)
        cf_prices_update(self->prices, flows->gap, self->run);
    self->trusts_prices = false;
    if (!cf_sweeper_begin(&self->sweeper, shifts) ||
        !(binds ? sweep_with_prices(self, enough) : sweep_freely(self, enough)))
        return false;
    /* Where the shifts are few beside a search's work, there is no gain in holding routes back. */
    flows->threshold = CF_THRESHOLD * cf_min(50 * (double)shifts->link_count / (double)flows->work,
                                             binds ? 0.5 : 1);
    return hand_out(flows, shifts);
}

bool cf_improve_shifts(cf_shift_rounds *self, cf_shifts *shifts, double enough)
{
    /* Moves are made on one thread, which leaves the others free for these. */
    cf_begin_aside(shifts->source.team, shifts->source.chores);
    const bool ok = sweep(self, shifts, enough);
    cf_finish_aside(shifts->source.team, shifts->source.chores);
    return ok;
}

/* If the cost has nearly settled while rows are still broken, the targets were too far inside. */
bool cf_seek_feasible(cf_shift_rounds *self)
{
    cf_flows *flows = self->flows;
    cf_coupling *coupling = &flows->problem->objective.coupling;
    size_t rounds = 0;
    self->patience = CF_LEAST_PATIENCE;
    for (double inset = CF_FIRST_INSET; inset > CF_LAST_INSET && cf_run_poll(self->run); rounds++) {
        cf_prices_insist(self->prices, inset);
        cf_coupling_price(coupling, flows->problem->objective.links.flow);
        if (cf_worst_violation(coupling) <= CF_ROW_TOLERANCE / 2)
            break;
        cf_shifts shifts = {0};
        bool ok = cf_flows_measure(flows) && cf_collect_shifts(flows, &shifts) &&
                  cf_sweeper_begin(&self->sweeper, &shifts);
        const double excess = flows->gap.excess - cf_gap_with_rows((cf_gap){0}, coupling).excess;
        if (excess < coupling->penalty / 2 || rounds == CF_MOST_ROUNDS_AT_AN_INSET) {
            inset /= 4;
            rounds = 0;
        }
        ok = ok &&
             cf_sweep(&self->sweeper, excess / 50, budget_of(self), self->run, &(double){0}) &&
             hand_out(flows, &shifts);
        cf_shifts_clear(&shifts);
        if (!ok)
            return false;
    }
    return true;
}
