#include "core/curvature.h"

#include <string.h>

#include "base/random.h"
#include "base/symmetric.h"

bool cf_has_curvature(const cf_objective *objective)
{
    return objective->knows_curvature || objective->programme->variables <= CF_MOST_DIFFERENCED;
}

void cf_probe_point(const cf_programme *programme, const double *x, const double *size,
                    double *near)
{
    for (size_t j = 0; j < programme->variables; j++) {
        const double draw = ldexp((double)(cf_substream(3, j) >> 11), -53) - 0.5,
                     step = CF_PROBE * (draw + copysign(0.5, draw)) * size[j],
                     lower = programme->lower[j], upper = programme->upper[j];
        near[j] = cf_clamp(x[j] + step >= lower && x[j] + step <= upper ? x[j] + step : x[j] - step,
                           lower, upper);
    }
}

/* A cost may be steep at a bound, so the step is small beside the way there, and leads away. */
static double difference_step(const cf_programme *programme, const double *x, size_t j)
{
    const double below = x[j] - programme->lower[j], above = programme->upper[j] - x[j],
                 size = cf_max(fabs(x[j]), programme->unit[j]), room = cf_min(below, above),
                 step = CF_DIFFERENCE * cf_min(size, room > 0 ? room : below + above);
    return (x[j] + (below <= above ? step : -step)) - x[j];
}

/* Of an entry and its mirror image, the one from the longer step has less rounding. */
static bool take_differences(const cf_cost_term *term, const cf_programme *programme,
                             const cf_point *here, cf_run *run, cf_pool *scratch, double *matrix)
{
    const size_t count = programme->variables;
    double *step = CF_NEW(scratch, double, count);
    cf_point near;
    if (!cf_point_create(&near, scratch, count))
        return false;
    memcpy(near.x, here->x, count * sizeof(double));
    for (size_t j = 0; j < count && cf_run_poll(run); j++) {
        const double own = difference_step(programme, here->x, j);
        near.x[j] += own;
        if (!term->on_point(term->context, &near))
            return false;
        near.x[j] = here->x[j];
        step[j] = near.value < INFINITY ? fabs(own) : 0;
        for (size_t i = 0; step[j] > 0 && i < count; i++)
            if (i >= j || step[j] > step[i])
                matrix[i >= j ? i * count + j : j * count + i] =
                    (near.gradient[i] - here->gradient[i]) / own;
    }
    return true;
}

static bool hessian_of(const cf_cost_term *term, const cf_programme *programme, const double *x,
                       cf_pool *pool, cf_run *run, cf_sparse *hessian)
{
    const size_t count = programme->variables;
    cf_pool scratch = {.log = pool->log};
    cf_point here = {cf_pool_copy(&scratch, x, count, sizeof *x), CF_NEW(&scratch, double, count),
                     0};
    bool ok = !scratch.failed && term->on_point(term->context, &here);
    if (ok && here.value == INFINITY) {
        ok = cf_symmetric_create(hessian, count, (cf_triplets){.rows = &(uint32_t){0}}, pool);
    } else if (ok && term->on_hessian != NULL) {
        ok = term->on_hessian(term->context, x, pool, hessian);
    } else if (ok) {
        double *matrix = CF_NEW(&scratch, double, count *count);
        ok = matrix != NULL && take_differences(term, programme, &here, run, &scratch, matrix) &&
             cf_symmetric_create(hessian, count,
                                 (cf_triplets){.values = matrix, .factor = 1, .diagonal_factor = 1},
                                 pool);
    }
    cf_pool_clear(&scratch);
    return ok;
}

static void release(cf_curvature *curvature, cf_pool *pool)
{
    if (curvature->is_owned) {
        cf_pool_release(pool, curvature->hessian.first);
        cf_pool_release(pool, curvature->hessian.elements);
    }
    *curvature = (cf_curvature){0};
}

bool cf_curvature_at(cf_curvature *curvature, cf_objective *objective, const double *x,
                     cf_pool *pool, cf_run *run)
{
    release(curvature, pool);
    if (objective->products != NULL)
        curvature->hessian = *objective->products;
    for (const cf_cost_term *term = objective->terms;
         term != CF_END(objective->terms, objective->term_count); term++) {
        cf_curvature own = {.is_owned = true}, sum = own;
        if (term->on_point == NULL)
            continue;
        if (!hessian_of(term, objective->programme, x, pool, run, &own.hessian))
            return false;
        if (curvature->hessian.columns == 0) {
            *curvature = own;
            continue;
        }
        if (!cf_symmetric_add(&curvature->hessian, &own.hessian, pool, &sum.hessian))
            return false;
        release(&own, pool);
        release(curvature, pool);
        *curvature = sum;
    }
    return true;
}

bool cf_curvature_near(cf_curvature *curvature, cf_objective *objective, const double *x,
                       cf_pool *pool, cf_run *run)
{
    const cf_programme *programme = objective->programme;
    if (objective->point_terms == 0)
        return cf_curvature_at(curvature, objective, x, pool, run);
    double *near = CF_NEW(pool, double, programme->variables);
    if (near == NULL)
        return false;
    for (size_t j = 0; j < programme->variables; j++)
        near[j] = cf_max(fabs(x[j]), programme->unit[j]);
    cf_probe_point(programme, x, near, near);
    const bool ok = cf_curvature_at(curvature, objective, near, pool, run);
    cf_pool_release(pool, near);
    return ok;
}
