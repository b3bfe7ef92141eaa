#include "solve/handover.h"

#include "core/curvature.h"
#include "core/normal_equations.h"
#include "method/master.h"

void cf_note_round(cf_handover *self, const cf_run *run, double work)
{
    const double distance = cf_max(run->gap, run->violation);
    const bool has_progressed = self->work == 0 || distance < self->best / 2;
    self->best = has_progressed ? distance : self->best;
    self->idle = has_progressed ? 0 : self->idle + 1;
    self->work += work;
    self->decades = log10(cf_clamp(distance / run->target, 1, 1 / CF_ROW_TOLERANCE));
}

static bool plan_factor(cf_handover *self, cf_flows *flows, const cf_shifts *shifts)
{
    cf_problem *problem = flows->problem;
    cf_pool pool = {.log = problem->pool.log};
    cf_master_form own;
    cf_normal_equations system;
    const bool ok =
        (flows->offers_few && shifts != NULL
             ? cf_form_of_shifts(&own, &(cf_master){0}, flows, shifts, &pool)
             : cf_form_of_programme(&own.form, &problem->objective, flows->point.x, NULL, &pool)) &&
        cf_normal_plan(&system, &own.form, NULL);
    self->factor_work = ok ? system.plan.work + 1 : 0;
    cf_pool_clear(&pool);
    return ok;
}

bool cf_weigh_handover(cf_handover *self, cf_flows *flows, const cf_shifts *shifts,
                       double *work_left)
{
    cf_problem *problem = flows->problem;
    const cf_objective *objective = &problem->objective;
    *work_left = self->is_done ? 0 : INFINITY;
    if (self->is_done || !cf_coupling_binds(&objective->coupling) || !objective->is_separable ||
        !problem->binding.setup.convex || (problem->generated && shifts == NULL))
        return true;
    double rows = 0, used = 1;
    bool *is_live = CF_NEW(&problem->pool, bool, objective->coupling.rows);
    if (is_live == NULL || !cf_mark_live_rows(flows, shifts, is_live))
        return false;
    for (size_t row = 0; row < objective->coupling.rows; row++)
        rows += is_live[row];
    cf_pool_release(&problem->pool, is_live);
    for (size_t link = 0; link < problem->binding.setup.links; link++)
        used += objective->links.flow[link] != 0;
    rows =
        problem->binding.term.is_linear && objective->products == NULL ? rows : cf_max(used, rows);
    const double columns =
                     (double)(shifts != NULL ? shifts->pair_count : problem->programme.variables),
                 links = shifts != NULL ? (double)shifts->link_count / (double)(shifts->count + 1)
                                        : (double)flows->work / columns,
                 elements = links * cf_min(rows / used, 1);
    const double slowness = (double)self->idle / CF_SLOW_ROUNDS;
    /* A step assembles its matrix, and makes some dozens of passes over the columns. */
    const double passes = columns * (2 * elements * (elements + 25) + 300),
                 steps =
                     (flows->offers_few ? CF_STEPS_TO_FINISH + CF_STEPS_FOR_A_DECADE * self->decades
                                        : CF_STEPS_IF_LISTED) /
                     (1 + slowness * slowness);
    const bool may_be_sparse = columns * elements * elements < rows * rows;
    if (may_be_sparse && self->factor_work == 0 && self->work >= steps * passes &&
        !plan_factor(self, flows, shifts))
        return false;
    const double factor =
        !may_be_sparse && self->factor_work == 0 ? cf_dense_work((size_t)rows) : self->factor_work;
    *work_left = cf_max(steps * (passes + factor) - self->work, 0);
    self->is_done = *work_left == 0;
    return true;
}

/* Of the second derivatives and their factor, in iterations. */
static bool weigh_curvature(cf_flows *flows, cf_run *run, cf_pool *pool, double *iterations)
{
    cf_objective *objective = &flows->problem->objective;
    const cf_programme *programme = objective->programme;
    const double count = (double)programme->variables, iteration = CF_ITERATION_WORK * count;
    cf_curvature curvature = {0};
    cf_clusters clusters;
    *iterations =
        objective->knows_curvature ? 0 : count + cf_dense_work(programme->variables) / iteration;
    if (objective->point_terms == 0 && objective->products_work > 0)
        *iterations = objective->products_work / iteration;
    if (objective->is_separable || !objective->knows_curvature || *iterations > 0)
        return true;
    if (!cf_curvature_near(&curvature, objective, flows->point.x, pool, run) ||
        !cf_clusters_create(&clusters, &curvature.hessian, programme->lower, programme->upper,
                            pool))
        return false;
    *iterations = clusters.work / iteration;
    return true;
}

bool cf_newton_pace(cf_flows *flows, cf_run *run, double *pace)
{
    const cf_problem *problem = flows->problem;
    const cf_objective *objective = &problem->objective;
    *pace = 0;
    if (problem->is_network || problem->binding.setup.ceilings != NULL ||
        !cf_has_curvature(objective))
        return true;
    cf_pool pool = {.log = objective->log};
    double curvature;
    const bool ok = weigh_curvature(flows, run, &pool, &curvature);
    *pace = CF_STEPS_FOR_A_DIGIT * (CF_ITERATIONS_IN_A_STEP + curvature) *
            (objective->may_be_concave ? CF_LOCAL_PATIENCE : 1);
    cf_pool_clear(&pool);
    return ok;
}
