/* Feasibility of the blocks, and feasible points by projection. */
#include "core/closed_form.h"
#include "core/constants.h"
#include "start/start.h"

/* How far the total lies outside what the bounds allow, beyond rounding. */
static double shortfall(const cf_programme *programme, size_t k, double *least, double *most)
{
    cf_sum low = {0}, high = {0};
    double low_size = fabs(programme->total[k]), high_size = low_size;
    for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
        const double a = programme->coefficient[j];
        const double bottom = a * (a > 0 ? programme->lower[j] : programme->upper[j]),
                     top = a * (a > 0 ? programme->upper[j] : programme->lower[j]);
        cf_sum_add(&low, bottom);
        cf_sum_add(&high, top);
        low_size += fabs(bottom);
        high_size += fabs(top);
    }
    *least = cf_sum_total(low);
    *most = cf_sum_total(high);
    if (*least - programme->total[k] > 4e-16 * low_size)
        return *least - programme->total[k];
    return programme->total[k] - *most > 4e-16 * high_size ? programme->total[k] - *most : 0;
}

void cf_check_block_totals(const cf_programme *programme, const cf_model *model, cf_run *run)
{
    enum { MOST_NAMED = 6 };
    const cf_table_id blocks = cf_model_is_network(model) ? CF_DEMANDS : CF_BLOCKS;
    size_t count = 0;
    for (size_t k = 0; k < programme->blocks; k++) {
        double least, most;
        const double missing = shortfall(programme, k, &least, &most);
        char label[CF_LABEL_SIZE];
        if (missing == 0 || count++ >= MOST_NAMED)
            continue;
        cf_append(run->message, sizeof run->message,
                  "%s%s must total %.15g but its bounds allow %.15g to %.15g, a shortfall of %.6g",
                  count > 1 ? "; " : "", cf_model_label(model, blocks, k, label),
                  programme->total[k], least, most, missing);
        run->stop = CF_NO_FEASIBLE_POINT;
    }
    if (count > MOST_NAMED)
        cf_append(run->message, sizeof run->message, "; and %zu more", count - MOST_NAMED);
}

static bool project(const cf_programme *programme, cf_log *log, bool by_shares, double *x)
{
    cf_pool pool = {.log = log};
    double *weight = cf_pool_filled(&pool, programme->variables, 1);
    for (size_t j = 0; weight != NULL && by_shares && j < programme->first[programme->blocks]; j++)
        weight[j] = 1 / programme->coefficient[j] / programme->coefficient[j];
    if (weight != NULL)
        cf_project(programme, x, weight);
    cf_pool_clear(&pool);
    return weight != NULL;
}

bool cf_repair(const cf_programme *programme, cf_log *log, double *x)
{
    return project(programme, log, false, x);
}

bool cf_mend_totals(const cf_programme *programme, cf_log *log, double *x)
{
    if (programme->unit == NULL)
        return true;
    cf_pool pool = {.log = log};
    double *weight = CF_NEW(&pool, double, programme->variables);
    for (size_t k = 0; weight != NULL && k < programme->blocks; k++) {
        if (cf_block_violation(programme, k, x, &(double){0}) <= CF_LEAST_RESIDUAL)
            continue;
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            if (x[j] > programme->lower[j] && x[j] < programme->upper[j])
                weight[j] = programme->unit[j] * programme->unit[j];
        cf_meet_total(cf_block_at(programme, k, false), programme->unit, x, weight);
    }
    cf_pool_clear(&pool);
    return weight != NULL;
}

bool cf_start_equal(const cf_programme *programme, cf_log *log, double *x)
{
    for (size_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            x[j] = programme->total[k] /
                   (programme->coefficient[j] * (programme->first[k + 1] - programme->first[k]));
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++) {
        const double middle = (programme->lower[j] + programme->upper[j]) / 2;
        x[j] = isfinite(middle) ? middle : 0;
    }
    return programme->plain || project(programme, log, true, x);
}

bool cf_start_random(const cf_programme *programme, cf_log *log, const gsl_rng *random, double *x)
{
    for (size_t j = 0; j < programme->variables; j++) {
        const double lower = programme->lower[j], upper = programme->upper[j],
                     draw = cf_random_uniform(random);
        const double spread =
            (programme->plain ? x[j] : cf_max(fabs(x[j]), programme->unit[j])) * -log1p(-draw);
        if (isfinite(upper - lower))
            x[j] = lower + draw * (upper - lower);
        else if (isfinite(lower) || isfinite(upper))
            x[j] = isfinite(lower) ? lower + spread : upper - spread;
        else
            x[j] += cf_random_bits(random) >> 31 ? spread : -spread;
    }
    return cf_repair(programme, log, x);
}
