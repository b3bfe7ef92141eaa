/* Newton's method for a convex cost whose second derivatives join no two blocks. Each step goes to
 * the least of the cost's quadratic model within the blocks and bounds. */
#include <string.h>

#include "base/symmetric.h"
#include "core/block_newton.h"
#include "core/curvature.h"
#include "core/methods.h"

enum { BLOCKS_IN_A_TASK = 64 };

typedef struct solver {
    cf_objective *objective;
    const cf_programme *programme;
    cf_point *now, trial;
    cf_curvature curvature;
    double *diagonal, *weight, *target;
    cf_quadratic model;
    cf_free_set *sets; /* by worker */
} solver;

static bool joins_variables(const cf_sparse *hessian, cf_block block)
{
    for (size_t j = block.begin; hessian->columns > 0 && j < block.end; j++) {
        const cf_sparse_vector column = cf_sparse_column(hessian, j);
        if (column.begin != column.end && (column.begin->row != j || column.end[-1].row != j))
            return true;
    }
    return false;
}

bool cf_joins_no_blocks(const cf_programme *programme, const cf_sparse *hessian)
{
    for (size_t j = 0, k = 0; j < hessian->columns; j++) {
        while (k < programme->blocks && j >= programme->first[k + 1])
            k++;
        const cf_sparse_vector column = cf_sparse_column(hessian, j);
        const size_t begin = k < programme->blocks ? programme->first[k] : j,
                     end = k < programme->blocks ? programme->first[k + 1] : j + 1;
        if (column.begin != column.end && (column.begin->row < begin || column.end[-1].row >= end))
            return false;
    }
    return true;
}

/* A variable without curvature gets a trace, and so goes far. `dual` is what drives it. */
static void set_diagonal(const solver *self, size_t j, double dual)
{
    const cf_objective *objective = self->objective;
    const cf_sparse *hessian = &self->curvature.hessian;
    const double own =
        (objective->costed_links > 0 ? objective->links.slope[self->programme->loaded[j]] : 0) +
        (hessian->columns > 0 ? cf_symmetric_diagonal(hessian, j) : 0);
    self->diagonal[j] =
        own > 0 && own < INFINITY ? own : dual / (CF_FAR * self->programme->unit[j]);
    self->diagonal[j] = cf_max(self->diagonal[j], 1 / CF_ENDLESS);
}

static void aim_in_block(const solver *self, cf_block block, size_t worker)
{
    const double *gradient = self->now->gradient;
    double least = INFINITY, most = -INFINITY;
    for (size_t j = block.begin; j < block.end; j++) {
        least = cf_min(gradient[j] / block.coefficient[j], least);
        most = cf_max(gradient[j] / block.coefficient[j], most);
    }
    for (size_t j = block.begin; j < block.end; j++) {
        set_diagonal(self, j, fabs(block.coefficient[j]) * (most - least));
        self->target[j] = self->now->x[j];
        self->model.gradient[j] = gradient[j];
    }
    if (joins_variables(&self->curvature.hessian, block)) {
        cf_minimise_in_block(&self->model, block, &self->sets[worker]);
        for (size_t j = block.begin; j < block.end; j++)
            self->weight[j] = self->target[j] > block.lower[j] && self->target[j] < block.upper[j]
                                  ? 1 / self->diagonal[j]
                                  : 0;
    } else {
        for (size_t j = block.begin; j < block.end; j++)
            self->weight[j] = 1 / self->diagonal[j];
        const double multiplier = cf_block_multiplier(block, gradient, self->weight);
        for (size_t j = block.begin; j < block.end; j++)
            self->target[j] += (block.coefficient[j] * multiplier - gradient[j]) * self->weight[j];
    }
    cf_meet_total(block, self->programme->unit, self->target, self->weight);
}

static void aim_in_blocks(void *context, size_t index, size_t worker)
{
    const solver *self = context;
    for (size_t k = index * BLOCKS_IN_A_TASK;
         k < (index + 1) * BLOCKS_IN_A_TASK && k < self->programme->blocks; k++)
        aim_in_block(self, cf_block_at(self->programme, k, false), worker);
}

static size_t count_tasks(const cf_programme *programme)
{
    return (programme->blocks + BLOCKS_IN_A_TASK - 1) / BLOCKS_IN_A_TASK;
}

static void aim(solver *self, cf_team *team)
{
    const cf_programme *programme = self->programme;
    cf_parallel_for(team, count_tasks(programme), aim_in_blocks, self);
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++) {
        set_diagonal(self, j, fabs(self->now->gradient[j]));
        self->target[j] = cf_clamp(self->now->x[j] - self->now->gradient[j] / self->diagonal[j],
                                   programme->lower[j], programme->upper[j]);
    }
}

/* The cost's slope from `now` to `trial`, at one of them. Taking out each block's multiplier keeps
 * the rounding of its total from counting. */
static double slope_at(const solver *self, const double *gradient)
{
    const cf_programme *programme = self->programme;
    double sum = 0, multiplier = 0;
    for (size_t j = 0, k = 0; j < programme->variables; j++) {
        for (; k <= programme->blocks && j >= programme->first[k]; k++)
            multiplier =
                k < programme->blocks && programme->first[k + 1] > j
                    ? cf_block_multiplier(cf_block_at(programme, k, false), gradient, self->weight)
                    : 0;
        sum += (gradient[j] - programme->coefficient[j] * multiplier) *
               (self->trial.x[j] - self->now->x[j]);
    }
    return sum;
}

/* Halves the step until the cost falls; or, where that drowns in rounding, the trapezoid rule says
 * so. */
static bool search(solver *self, bool *has_moved)
{
    const size_t count = self->programme->variables;
    memcpy(self->trial.x, self->target, count * sizeof(double));
    for (size_t j = 0; j < count; j++)
        self->weight[j] = fabs(self->target[j] - self->now->x[j]);
    *has_moved = false;
    for (int halvings = 0; halvings < CF_MOST_HALVINGS && !*has_moved; halvings++) {
        for (size_t j = 0; halvings > 0 && j < count; j++)
            self->trial.x[j] = (self->trial.x[j] + self->now->x[j]) / 2;
        const double predicted = slope_at(self, self->now->gradient);
        if (!(predicted < 0))
            return true;
        if (!cf_objective_evaluate(self->objective, &self->trial))
            return false;
        const double change = self->trial.value - self->now->value;
        *has_moved = (fabs(change) > CF_DUAL_TOLERANCE * fabs(self->now->value)
                          ? change
                          : (predicted + slope_at(self, self->trial.gradient)) / 2) <=
                     CF_FLAT_ENOUGH * predicted;
    }
    return true;
}

static bool iterate(solver *self, cf_run *run, cf_pool *pool)
{
    const size_t size = self->programme->variables * sizeof(double);
    for (bool has_moved = true; has_moved;) {
        if (!cf_record_point(self->objective, self->now, run))
            return false;
        if (run->stop != CF_GOING)
            return true;
        if (!cf_curvature_at(&self->curvature, self->objective, self->now->x, pool, run))
            return false;
        if (!cf_joins_no_blocks(self->programme, &self->curvature.hessian))
            break;
        aim(self, run->team);
        if (!search(self, &has_moved))
            return false;
        if (has_moved) {
            memcpy(self->now->x, self->trial.x, size);
            memcpy(self->now->gradient, self->trial.gradient, size);
            self->now->value = self->trial.value;
        }
    }
    run->stop = run->stop == CF_GOING ? CF_STALLED : run->stop;
    return cf_objective_evaluate(self->objective, self->now);
}

bool cf_method_newton(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = objective->log};
    const cf_programme *programme = objective->programme;
    const size_t count = programme->variables,
                 workers = objective->is_separable
                               ? 0
                               : cf_team_workers(run->team, count_tasks(programme));
    solver self = {.objective = objective,
                   .programme = programme,
                   .now = point,
                   .diagonal = CF_NEW(&pool, double, count),
                   .weight = CF_NEW(&pool, double, count),
                   .target = CF_NEW(&pool, double, count),
                   .sets = CF_NEW(&pool, cf_free_set, workers)};
    self.model = (cf_quadratic){&self.curvature.hessian, self.diagonal, self.target,
                                CF_NEW(&pool, double, count), CF_NEW(&pool, double, count)};
    const bool ok = cf_point_create(&self.trial, &pool, count) &&
                    cf_objective_evaluate(objective, point) && iterate(&self, run, &pool);
    cf_pool_clear(&pool);
    return ok;
}
