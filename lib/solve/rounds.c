#include "solve/rounds.h"

#include <string.h>

#include "method/master.h"
#include "solve/ceilings.h"
#include "solve/handover.h"
#include "solve/shift_rounds.h"
#include "solve/ties.h"

typedef struct rounds {
    cf_solver *solver;
    cf_prices prices;
    bool is_priced; /* false if there are no rows, or the algorithm keeps to them itself */
    bool sweeping;
    cf_knee knee;
    cf_shift_rounds shifts;
    cf_handover handover;
    cf_master master;
    cf_ties ties;
    bool was_outside;   /* of the coupling rows, since the flows to fall back on were saved */
    bool has_ended;     /* interior steps have taken the run to its end */
    double gap_to_beat; /* under a cost with jumps, and the round that last did */
    size_t last_gain;
} rounds;

/* Under ceilings the steps are one round, after which the knee may move; and likewise with ties. */
static bool step_inside(rounds *self)
{
    cf_solver *solver = self->solver;
    cf_run inner = cf_run_within(&solver->run, solver->run.target);
    self->has_ended =
        solver->problem.binding.setup.ceilings == NULL && solver->flows.tie_share == 0;
    if (!cf_method_interior(&solver->problem.objective, &solver->flows.point,
                            self->has_ended ? &solver->run : &inner))
        return false;
    if (!self->has_ended && inner.stop != CF_CONVERGED && inner.stop != CF_STALLED)
        solver->run.stop = inner.stop;
    return true;
}

/* With soft rows, a cost that is not convex may fall without end by breaking them. */
static bool recover_from_fall(rounds *self, const double *before)
{
    cf_solver *solver = self->solver;
    cf_objective *objective = &solver->problem.objective;
    if (!cf_objective_evaluate(objective, &solver->flows.point))
        return false;
    if (cf_worst_violation(&objective->coupling) <= CF_ROW_TOLERANCE) {
        solver->run.stop = CF_NO_MINIMUM;
        return true;
    }
    memcpy(solver->flows.point.x, before, objective->programme->variables * sizeof *before);
    if (!self->is_priced || !cf_prices_stiffen(&self->prices))
        solver->run.stop = CF_STALLED;
    return true;
}

static bool improve_point(rounds *self, double enough, double work_left)
{
    cf_solver *solver = self->solver;
    cf_flows *flows = &solver->flows;
    cf_objective *objective = &solver->problem.objective;
    cf_pool pool = {.log = solver->problem.pool.log};
    const double work_of_iteration =
        3 * (double)flows->work + CF_ITERATION_WORK * (double)solver->problem.programme.variables;
    /* A step in the prices is sound only if the flows answer it more exactly than it is worth. */
    if (self->is_priced)
        enough = cf_clamp(cf_prices_update(&self->prices, flows->gap, &solver->run) / 10,
                          enough / 10000, enough);
    cf_run inner = cf_run_within(&solver->run, enough);
    inner.max_iterations = cf_min(inner.max_iterations, ceil(work_left / work_of_iteration));
    if (solver->run.pace > 0)
        inner.max_iterations = cf_min(inner.max_iterations, solver->run.pace);
    bool ok = flows->kind->offer_point(flows, &pool);
    const double *before =
        ok ? cf_pool_copy(&pool, flows->point.x, objective->programme->variables, sizeof(double))
           : NULL;
    ok = before != NULL && cf_objective_evaluate(objective, &flows->point) &&
         solver->algorithm->on_point(objective, &flows->point, &inner) &&
         (inner.stop != CF_NO_MINIMUM || recover_from_fall(self, before)) &&
         flows->kind->take_point(flows);
    solver->inner_iterations += inner.rows;
    solver->run.spent += (double)inner.rows;
    cf_note_round(&self->handover, &solver->run, (double)inner.rows * work_of_iteration);
    if (cf_run_is_cut_short(&inner))
        solver->run.stop = inner.stop;
    cf_pool_clear(&pool);
    return ok;
}

static bool improve_shifts(rounds *self, cf_shifts *shifts, double enough, double work_left)
{
    cf_solver *solver = self->solver;
    cf_flows *flows = &solver->flows;
    if (work_left == 0) {
        flows->threshold = 0;
        return cf_solve_master(&self->master, flows, shifts, &solver->run);
    }
    const bool binds = cf_coupling_binds(&solver->problem.objective.coupling),
               ok = cf_improve_shifts(&self->shifts, shifts, enough);
    if (binds)
        cf_note_round(&self->handover, &solver->run,
                      self->shifts.sweeper.work + (double)flows->work);
    return ok;
}

static double excess_to_reach(const rounds *self)
{
    const cf_solver *solver = self->solver;
    const cf_run *run = &solver->run;
    /* A warm start among ties has nearly the right prices, so better flows take it far. */
    if (solver->flows.tie_share > 0 && solver->starter.earlier != NULL)
        return cf_max(CF_FORCING * CF_FORCING * solver->flows.gap.excess,
                      0.1 * run->target * solver->flows.gap.product);
    const double goal = run->violation > 0 || cf_coupling_binds(&solver->problem.objective.coupling)
                            ? 0
                            : (self->sweeping ? 0.1 : 0.2) * run->target / run->gap;
    /* A warm start has nearly all the routes that it needs, so one round of sweeps may do. */
    const bool direct =
        self->sweeping && goal > 0 && run->rows == 1 && solver->starter.earlier != NULL;
    return (direct ? goal : cf_max(CF_FORCING, goal)) * solver->flows.gap.excess;
}

static bool improve(rounds *self)
{
    cf_solver *solver = self->solver;
    cf_shifts shifts = {0};
    double work_left = INFINITY;
    cf_move_knee(&self->knee, &solver->problem.binding);
    bool ok = (!self->sweeping || cf_collect_shifts(&solver->flows, &shifts)) &&
              (!solver->algorithm->may_hand_over ||
               cf_weigh_handover(&self->handover, &solver->flows, self->sweeping ? &shifts : NULL,
                                 &work_left));
    if (ok && work_left == 0 && !(self->sweeping && solver->flows.offers_few)) {
        cf_shifts_clear(&shifts);
        return step_inside(self);
    }
    ok = ok && (self->sweeping ? improve_shifts(self, &shifts, excess_to_reach(self), work_left)
                               : improve_point(self, excess_to_reach(self), work_left));
    cf_shifts_clear(&shifts);
    return ok;
}

/* Until some flow has met the rows, prices that keep rising may prove that none can. */
static bool doubt_rows(rounds *self)
{
    cf_solver *solver = self->solver;
    cf_starter *starter = &solver->starter;
    cf_run *run = &solver->run;
    if (cf_worst_violation(&solver->problem.objective.coupling) <= CF_ROW_TOLERANCE / 2) {
        const bool is_news = self->was_outside;
        self->was_outside = false;
        return !is_news || cf_remember_feasible(&starter->fallback, &solver->flows);
    }
    self->was_outside = true;
    double shortfall = 0;
    if (starter->fallback.activity == NULL &&
        (self->master.was_broken || run->rows % CF_ROUNDS_BETWEEN_REFUTATIONS == 0) &&
        !solver->flows.kind->refute(&solver->flows, &shortfall))
        return false;
    run->stop = shortfall > 0 ? CF_NO_FEASIBLE_POINT : run->stop;
    return true;
}

/* Sweeps carry the link flows along, and tell shifts apart by fingerprints. So flows that would end
 * the run are first summed afresh, and measured again if they were not the routes'. */
static bool confirm_link_flows(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    double *flow = problem->objective.links.flow,
           *carried =
               cf_pool_copy(&problem->pool, flow, problem->objective.link_count, sizeof *flow);
    if (carried == NULL || !flows->kind->load_links(flows))
        return false;
    double largest = 0, error = 0;
    for (size_t link = 0; link < problem->objective.link_count; link++) {
        largest = cf_max(flow[link], largest);
        error = cf_max(fabs(flow[link] - carried[link]), error);
    }
    cf_coupling *coupling = &problem->objective.coupling;
    const bool agree = error <= 1e-11 * largest && coupling->rows == 0;
    if (agree)
        memcpy(flow, carried, problem->objective.link_count * sizeof *flow);
    cf_pool_release(&problem->pool, carried);
    return agree || cf_flows_measure(flows);
}

/* Flows that chatter across a jump in their cost go on gaining trifles for ever. */
static void doubt_jumps(rounds *self)
{
    cf_run *run = &self->solver->run;
    if (self->last_gain == 0 || run->gap + run->violation < self->gap_to_beat) {
        self->gap_to_beat = 0.9 * (run->gap + run->violation);
        self->last_gain = run->rows;
    }
    if (self->solver->problem.binding.setup.has_jumps && run->stop == CF_GOING &&
        run->rows - self->last_gain > run->patience)
        run->stop = CF_STALLED;
}

/* 0 if the measured flows are feasible, and otherwise how far they are from that. */
static double review(rounds *self)
{
    cf_solver *solver = self->solver;
    const double violation = cf_worst_violation(&solver->problem.objective.coupling);
    return cf_review_ceilings(&self->knee, &solver->flows, &solver->run) +
           (violation > CF_ROW_TOLERANCE / 2 ? violation : 0);
}

static bool begin_prices(rounds *self, bool is_measured)
{
    cf_flows *flows = &self->solver->flows;
    cf_problem *problem = flows->problem;
    cf_coupling *coupling = &problem->objective.coupling;
    const double cost = cf_max(flows->gap.size, flows->gap.excess),
                 count = (double)(problem->is_network ? problem->network.demands
                                                      : problem->programme.variables);
    if (!cf_prices_begin(&self->prices, coupling, cost > 0 ? cost / count : 1, &problem->pool))
        return false;
    cf_coupling_price(coupling, problem->objective.links.flow);
    return (is_measured && !cf_coupling_binds(coupling)) || cf_flows_measure(flows);
}

/* Once the routes are short, the sweeps get a fresh turn at what is left. */
static bool review_ties(rounds *self)
{
    const bool was_shortening = self->ties.is_shortening, had_handed_over = self->handover.is_done;
    if (!cf_ties_review(&self->ties, &self->solver->flows, &self->solver->run))
        return false;
    if (was_shortening == self->ties.is_shortening || !self->is_priced || !self->sweeping)
        return true;
    self->handover = (cf_handover){0};
    return !had_handed_over || begin_prices(self, true);
}

static bool go_round(rounds *self)
{
    cf_solver *solver = self->solver;
    cf_flows *flows = &solver->flows;
    cf_run *run = &solver->run;
    for (;;) {
        run->violation = review(self);
        if (run->stop == CF_NO_FEASIBLE_POINT)
            return true;
        if (!cf_run_record(run, solver->problem.objective.unpriced_value,
                           cf_gap_relative(flows->gap)))
            return false;
        if (!review_ties(self))
            return false;
        if (run->stop == CF_CONVERGED)
            return true;
        doubt_jumps(self);
        if (!doubt_rows(self))
            return false;
        if (run->stop != CF_GOING)
            return true;
        if (!improve(self))
            return false;
        if (run->stop == CF_NO_FEASIBLE_POINT || run->stop == CF_NO_MINIMUM)
            return true;
        cf_ties_weigh(flows);
        if (!cf_flows_measure(flows))
            return false;
        if (self->has_ended)
            return true;
        if (self->sweeping && solver->problem.generated &&
            cf_gap_relative(flows->gap) <= run->target &&
            cf_worst_violation(&solver->problem.objective.coupling) <= CF_ROW_TOLERANCE / 2 &&
            !confirm_link_flows(flows))
            return false;
    }
}

/* A run that stops outside the rows, with no flows to fall back on, looks for some at whatever
 * cost. The prices stay as they are. */
static bool seek_at_the_end(rounds *self, double deadline)
{
    cf_solver *solver = self->solver;
    cf_run *run = &solver->run;
    cf_coupling *coupling = &solver->problem.objective.coupling;
    const cf_stop stop = run->stop;
    if (solver->starter.fallback.activity != NULL ||
        !(stop == CF_OUT_OF_ITERATIONS || stop == CF_OUT_OF_TIME || stop == CF_STALLED) ||
        cf_worst_violation(coupling) <= CF_ROW_TOLERANCE / 2 ||
        (solver->problem.generated && !self->sweeping) || cf_now() >= deadline)
        return true;
    const double *price =
        cf_pool_copy(&solver->problem.pool, coupling->price, coupling->rows, sizeof(double));
    run->stop = CF_GOING;
    run->deadline = deadline;
    if (price == NULL || !(solver->problem.generated
                               ? cf_seek_feasible(&self->shifts)
                               : cf_seek_fallback(&solver->starter.fallback, &solver->flows, run)))
        return false;
    if (run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    run->stop = run->stop == CF_CANCELLED ? run->stop : stop;
    cf_coupling_fix_prices(coupling, price);
    if (!cf_flows_measure(&solver->flows))
        return false;
    run->violation = review(self);
    cf_run_correct(run, solver->problem.objective.unpriced_value,
                   cf_gap_relative(solver->flows.gap));
    return true;
}

bool cf_solve_in_rounds(cf_solver *solver)
{
    const cf_algorithm *algorithm = solver->algorithm;
    const cf_coupling *coupling = &solver->problem.objective.coupling;
    cf_run *run = &solver->run;
    const double deadline = run->deadline;
    rounds self = {.solver = solver,
                   .sweeping = algorithm->on_point == NULL,
                   .handover.is_done = algorithm->on_point == cf_method_interior,
                   .was_outside = solver->starter.fallback.activity == NULL && coupling->rows > 0};
    run->patience = CF_IDLE_ROUNDS;
    /* A route that is cheaper by less than this adds nothing that matters to the gap. */
    solver->flows.margin =
        cf_max((coupling->rows > 0 ? 1e-4 : 0.02) * cf_min(run->target, 1e-3), 2e-15);
    /* A warm start lacks few routes, and with all of them it may end in one round. */
    solver->flows.threshold = solver->starter.earlier != NULL || !self.sweeping ? 0 : CF_THRESHOLD;
    if (!cf_ties_begin(&self.ties, &solver->flows, run, solver->starter.earlier != NULL))
        return false;
    /* With ties and rows, the first measurement can wait for the prices. */
    const bool waits = solver->flows.tie_share > 0 && coupling->rows > 0 && self.sweeping;
    if (!waits && !cf_flows_measure(&solver->flows))
        return false;
    self.is_priced = coupling->rows > 0 && !self.handover.is_done &&
                     !(algorithm->keeps_rows && coupling->corners == 0 &&
                       cf_worst_violation(coupling) <= CF_ROW_TOLERANCE);
    if (self.was_outside && isfinite(deadline))
        run->deadline -= CF_TIME_TO_SEEK * (deadline - run->started);
    bool ok = (!self.is_priced || begin_prices(&self, !waits)) &&
              (!self.sweeping || cf_shift_rounds_create(&self.shifts, &solver->flows, run,
                                                        self.is_priced ? &self.prices : NULL));
    self.shifts.trusts_prices = solver->starter.earlier != NULL && solver->flows.tie_share > 0;
    ok = ok && go_round(&self) && seek_at_the_end(&self, deadline) &&
         cf_ties_end(&self.ties, &solver->flows, run);
    run->deadline = deadline;
    return ok;
}
