#include "core/closed_form.h"

#include "core/constants.h"

void cf_meet_total(cf_block block, const double *unit, double *x, double *weight)
{
    cf_block_project(block, x, weight);
    double shortfall = block.total, size = 0;
    for (size_t j = block.begin; j < block.end; j++) {
        shortfall -= cf_coefficient(block, j) * x[j];
        size += fabs(cf_coefficient(block, j) * x[j]);
        weight[j] = unit[j] * unit[j];
    }
    if (!(fabs(shortfall) <= CF_LEAST_RESIDUAL * size))
        cf_block_project(block, x, weight);
}

double cf_block_violation(const cf_programme *programme, size_t k, const double *x, double *sum)
{
    double size = fabs(programme->total[k]);
    *sum = 0;
    for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
        const double a = programme->coefficient[j],
                     floor = programme->plain ? 0 : CF_FLOOR * programme->unit[j];
        *sum += a * x[j];
        size = cf_max(fabs(a) * cf_max(fabs(x[j]), floor), size);
    }
    return *sum == programme->total[k] ? 0 : fabs(*sum - programme->total[k]) / size;
}

void cf_project(const cf_programme *programme, double *z, double *weight)
{
    for (size_t k = 0; k < programme->blocks; k++)
        cf_block_project(cf_block_at(programme, k, false), z, weight);
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++)
        z[j] = cf_clamp(z[j], programme->lower[j], programme->upper[j]);
}

void cf_closed_form(const cf_programme *programme, const double *gradient, const double *weight,
                    double *direction, double *dual)
{
    for (size_t k = 0; k < programme->blocks; k++) {
        const cf_block block = cf_block_at(programme, k, false);
        const double multiplier = cf_block_multiplier(block, gradient, weight);
        for (size_t j = block.begin; j < block.end; j++)
            dual[j] = gradient[j] - programme->coefficient[j] * multiplier;
    }
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++)
        dual[j] = gradient[j];
    for (size_t j = 0; j < programme->variables; j++)
        direction[j] = -dual[j] * weight[j];
}
