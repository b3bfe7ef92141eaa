#include "start/points.h"

#include <string.h>

#include "core/units.h"
#include "start/start.h"

bool cf_move_to_centre(cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    cf_objective *objective = &problem->objective;
    if (!cf_start_equal(&problem->programme, problem->pool.log, flows->point.x) ||
        !cf_objective_evaluate(objective, &flows->point))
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
