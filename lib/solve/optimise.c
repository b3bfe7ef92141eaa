#include "solve/optimise.h"

#include <string.h>

#include "solve/handover.h"
#include "solve/rounds.h"
#include "start/points.h"

static bool has_verdict(const cf_run *run)
{
    return run->stop == CF_NO_FEASIBLE_POINT || run->stop == CF_NO_MINIMUM;
}

static bool run_algorithm(cf_solver *solver)
{
    cf_problem *problem = &solver->problem;
    cf_run *run = &solver->run;
    const cf_point_method method = solver->algorithm->on_point;
    if (method != NULL && method != cf_method_interior && !problem->generated &&
        problem->binding.metric == NULL && problem->binding.setup.ceilings == NULL &&
        problem->objective.coupling.rows == 0)
        return method(&problem->objective, &solver->flows.point, run) &&
               (has_verdict(run) || cf_flows_measure(&solver->flows));
    return cf_solve_in_rounds(solver) &&
           (has_verdict(run) || cf_fall_back(&solver->starter.fallback, &solver->flows, run));
}

static void resume(cf_run *run)
{
    run->stop = CF_GOING;
    run->pace = 0;
    run->last_progress = run->rows;
}

/* Where the algorithm gains digits more slowly than interior steps would, those finish the run. If
 * they fail, quasi-Newton steps go on from the best point. */
static bool descend(cf_solver *solver)
{
    cf_run *run = &solver->run;
    if ((solver->algorithm->may_hand_over && solver->algorithm->on_point != cf_method_interior &&
         !cf_newton_pace(&solver->flows, run, &run->pace)) ||
        !run_algorithm(solver))
        return false;
    if (run->stop != CF_STALLED || run->pace == 0)
        return true;
    resume(run);
    if (!cf_method_interior(&solver->problem.objective, &solver->flows.point, run))
        return false;
    if (run->stop != CF_STALLED)
        return has_verdict(run) || (cf_flows_measure(&solver->flows) &&
                                    cf_fall_back(&solver->starter.fallback, &solver->flows, run));
    resume(run);
    solver->algorithm = cf_last_algorithm(solver->algorithm);
    return run_algorithm(solver);
}

/* Starts afresh from random point number `index`, which under coupling rows may need to be drawn
 * back inside them. `x` is scratch. */
static bool descend_from_random(cf_solver *solver, size_t index, double *x)
{
    cf_coupling *coupling = &solver->problem.objective.coupling;
    cf_flows *flows = &solver->flows;
    cf_run *run = &solver->run;
    cf_run_begin(run);
    cf_coupling_fix_prices(coupling, NULL);
    if (!cf_move_to_centre(flows) || !cf_random_point(flows, index, x) ||
        !cf_move_towards(flows, x))
        return false;
    if (flows->point.value == INFINITY)
        return true;
    return (!solver->algorithm->keeps_rows || coupling->rows == 0 ||
            (cf_flows_measure(flows) &&
             cf_step_inside(&solver->starter.fallback, flows, &(bool){false}))) &&
           descend(solver);
}

/* Keeps the cheapest of the stationary points that further starts reach, with its run and prices.
 */
static bool try_more_starts(cf_solver *solver, size_t starts)
{
    cf_coupling *coupling = &solver->problem.objective.coupling;
    const size_t count = solver->problem.programme.variables;
    double *best = CF_NEW(&solver->problem.pool, double, count + coupling->rows),
           *scratch = CF_NEW(&solver->problem.pool, double, count);
    if (solver->problem.pool.failed)
        return false;
    cf_run kept = solver->run;
    for (size_t i = 0; i < starts && !cf_run_is_cut_short(&solver->run); i++) {
        if (i > 0 && !descend_from_random(solver, i, scratch))
            return false;
        if (solver->run.stop == CF_NO_MINIMUM)
            return true;
        if (i > 0 && !(solver->run.stop == CF_CONVERGED &&
                       (kept.stop != CF_CONVERGED ||
                        solver->run.value < kept.value - 1e-12 * fabs(kept.value))))
            continue;
        kept = solver->run;
        memcpy(best, solver->flows.point.x, count * sizeof *best);
        for (size_t row = 0; row < coupling->rows; row++)
            best[count + row] = coupling->price[row];
        if (i > 0)
            solver->starter.name = "random";
    }
    if (cf_run_is_cut_short(&kept))
        return true;
    if (cf_run_is_cut_short(&solver->run))
        kept.stop = solver->run.stop;
    solver->run = kept;
    memcpy(solver->flows.point.x, best, count * sizeof *best);
    cf_coupling_fix_prices(coupling, best + count);
    return cf_flows_measure(&solver->flows);
}

/* The optimum of a piecewise-linear cost is a vertex, and its last digits come in a few steps. */
static bool descend_exactly(cf_solver *solver)
{
    const cf_objective *objective = &solver->problem.objective;
    cf_run *run = &solver->run;
    const double usual = run->target;
    bool is_piecewise = objective->coupling.corners > 0 && objective->is_separable &&
                        solver->problem.model->options.text[CF_OPTION_GAP] == NULL;
    for (size_t link = 0; is_piecewise && link < objective->link_count; link++)
        is_piecewise = objective->links.slope[link] == 0;
    run->target = is_piecewise ? CF_EXACT_GAP : usual;
    const bool ok = descend(solver);
    run->target = usual;
    if (is_piecewise && run->stop == CF_STALLED && run->gap <= usual && run->violation == 0)
        run->stop = CF_CONVERGED;
    return ok;
}

bool cf_optimise(cf_solver *solver)
{
    const cf_run *run = &solver->run;
    const double opened = cf_now(),
                 starts = cf_option_number(&solver->problem.model->options, CF_OPTION_STARTS);
    if (!has_verdict(run) && !cf_start_flows(&solver->starter))
        return false;
    solver->start_seconds = cf_now() - opened;
    if (!has_verdict(run) && !descend_exactly(solver))
        return false;
    if (has_verdict(run) || starts <= 1 || solver->problem.binding.setup.convex)
        return true;
    return solver->problem.generated
               ? CF_REJECT(solver->problem.pool.log, cf_model_place(solver->problem.model),
                           "several starts need listed routes")
               : try_more_starts(solver, (size_t)starts);
}
