#include "start/points.h"

#include <string.h>

#include "core/units.h"
#include "start/start.h"

/* A cost may be steep or infinite at a bound, so the centre is sought again within narrower ones.
 */
static bool move_off_bounds(cf_flows *flows)
{
    enum { MOST_DECADES = 12 };
    cf_problem *problem = flows->problem;
    const cf_programme *programme = &problem->programme;
    cf_programme inner = *programme;
    double *lower = CF_NEW(&problem->pool, double, inner.variables),
           *upper = CF_NEW(&problem->pool, double, inner.variables);
    bool ok = !problem->pool.failed;
    inner.lower = lower;
    inner.upper = upper;
    inner.plain = false;
    for (int decade = 0; ok && flows->point.value == INFINITY && decade <= MOST_DECADES; decade++) {
        for (size_t j = 0; j < inner.variables; j++) {
            const cf_bounds range = problem->binding.ranges[programme->row[j]];
            const double width = range.high - range.low,
                         margin = decade == MOST_DECADES
                                      ? 0
                                      : pow(10, -decade) * (isinf(width) ? 1 : width / 2);
            lower[j] = programme->lower[j] + margin;
            upper[j] = cf_max(programme->upper[j] - margin, lower[j]);
        }
        ok = cf_start_equal(&inner, problem->pool.log, flows->point.x);
        bool meets_totals = true;
        for (size_t k = 0; k < inner.blocks; k++)
            meets_totals &=
                cf_block_violation(programme, k, flows->point.x, &(double){0}) <= CF_LEAST_RESIDUAL;
        ok = ok && (!meets_totals || cf_objective_evaluate(&problem->objective, &flows->point));
    }
    cf_pool_release(&problem->pool, lower);
    cf_pool_release(&problem->pool, upper);
    return ok;
}

bool cf_move_to_centre(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    cf_objective *objective = &problem->objective;
    if (!cf_start_equal(&problem->programme, problem->pool.log, flows->point.x) ||
        !cf_objective_evaluate(objective, &flows->point) ||
        (flows->point.value == INFINITY && !problem->is_network && !move_off_bounds(flows)))
        return false;
    /* In a network g.x is a cost of carrying the demand, and near zero only if all costs are. */
    if (problem->is_network || objective->small_product > 0)
        return true;
    if (problem->unit != NULL && !cf_find_units(objective, &flows->point, problem->unit))
        return false;
    const cf_gap gap = flows->point.value < INFINITY
                           ? cf_gap_at(&problem->programme, &flows->point, NULL, problem->team)
                           : (cf_gap){0};
    const double size = cf_max(gap.size, gap.excess);
    objective->small_product = size > 0 ? CF_CANCELLED_SHARE * size : INFINITY;
    return true;
}

bool cf_random_point(const cf_flows *flows, size_t index, double *x)
{
    cf_problem *problem = flows->problem;
    gsl_rng random;
    if (!cf_random_create(&random, &problem->pool))
        return false;
    cf_random_seed(&random, (uint64_t)cf_option_number(&problem->model->options, CF_OPTION_SEED),
                   index);
    memcpy(x, flows->point.x, problem->programme.variables * sizeof *x);
    return cf_start_random(&problem->programme, problem->pool.log, &random, x);
}

bool cf_move_towards(cf_flows *flows, const double *target)
{
    cf_problem *problem = flows->problem;
    enum { MAX_HALVINGS = 40 };
    cf_point *point = &flows->point;
    const size_t count = problem->programme.variables;
    double *origin = cf_pool_copy(&problem->pool, point->x, count, sizeof(double));
    if (origin == NULL)
        return false;
    const int halvings = point->value < INFINITY ? MAX_HALVINGS : 0;
    memcpy(point->x, target, count * sizeof(double));
    for (int i = 0;; i++) {
        if (!cf_objective_evaluate(&problem->objective, point))
            return false;
        if (point->value < INFINITY || i >= halvings)
            break;
        for (size_t j = 0; j < count; j++)
            point->x[j] = i + 1 < halvings ? (point->x[j] + origin[j]) / 2 : origin[j];
    }
    cf_pool_release(&problem->pool, origin);
    return true;
}
