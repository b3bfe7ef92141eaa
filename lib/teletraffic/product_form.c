#include "teletraffic/product_form.h"

#include <string.h>

#include "base/arithmetic.h"

/* A state that is this much rarer than the likeliest is left out. */
#define NEGLIGIBLE 1e-100

static double arrival_rate(cf_call_kind kind, size_t calls)
{
    return cf_max(kind.erlangs / kind.peakedness + (double)calls * (1 - 1 / kind.peakedness), 0);
}

/* The weight of each number of calls up to `most`, with 1 for the likeliest. */
static void weigh_calls(cf_call_kind kind, size_t most, double *weight)
{
    size_t mode = 0;
    while (mode < most && arrival_rate(kind, mode) > (double)mode + 1)
        mode++;
    weight[mode] = 1;
    for (size_t k = mode; k < most; k++)
        weight[k + 1] =
            weight[k] > NEGLIGIBLE ? weight[k] * arrival_rate(kind, k) / (double)(k + 1) : 0;
    for (size_t k = mode; k > 0; k--)
        weight[k - 1] =
            weight[k] > NEGLIGIBLE ? weight[k] * (double)k / arrival_rate(kind, k - 1) : 0;
}

/* By busy circuits: `sum` is `others` with the calls of one more kind. */
static void convolve(const double *others, const double *weight, size_t width, size_t circuits,
                     double *sum)
{
    size_t end = circuits + 1;
    while (end > 0 && others[end - 1] == 0)
        end--;
    memset(sum, 0, (circuits + 1) * sizeof *sum);
    for (size_t k = 0, busy = 0; busy <= circuits; k++, busy += width)
        for (size_t n = 0; weight[k] > 0 && n < end && n + busy <= circuits; n++)
            sum[n + busy] += weight[k] * others[n];
}

/* The loss is Z / A times the rate of calls that are turned away. */
static void find_losses(cf_call_kind kind, const double *states, const double *arrivals,
                        size_t circuits, double *loss)
{
    double all = 0;
    for (size_t n = 0; n <= circuits; n++) {
        double blocked = 0;
        all += states[n];
        for (size_t idle = 0; (double)idle < kind.width && idle <= n; idle++)
            blocked += arrivals[n - idle];
        loss[n] = all > sqrt(NEGLIGIBLE) ? kind.peakedness / kind.erlangs * blocked / all : NAN;
    }
}

bool cf_product_form(const cf_call_kind *kinds, size_t count, size_t circuits, double *loss,
                     cf_log *log)
{
    const size_t size = circuits + 1;
    cf_pool pool = {.log = log};
    double *others = CF_NEW(&pool, double, size), *states = CF_NEW(&pool, double, size),
           *arrivals = CF_NEW(&pool, double, size), *weight = CF_NEW(&pool, double, size);
    const bool ok = !pool.failed;
    for (size_t own = 0; ok && own < count; own++) {
        memset(states, 0, size * sizeof *states);
        states[0] = 1;
        /* Its own kind comes last. */
        for (size_t i = 1; i <= count; i++) {
            const cf_call_kind kind = kinds[(own + i) % count];
            memcpy(others, states, size * sizeof *states);
            weigh_calls(kind, circuits / (size_t)kind.width, weight);
            convolve(others, weight, (size_t)kind.width, circuits, states);
        }
        for (size_t k = 0; k <= circuits / (size_t)kinds[own].width; k++)
            weight[k] *= arrival_rate(kinds[own], k);
        convolve(others, weight, (size_t)kinds[own].width, circuits, arrivals);
        find_losses(kinds[own], states, arrivals, circuits, loss + own * size);
    }
    cf_pool_clear(&pool);
    return ok;
}

/* The weights that are not negligible span about 43 standard deviations, and a geometric tail. */
double cf_product_form_work(const cf_call_kind *kinds, size_t count, double circuits)
{
    double terms = 0;
    for (const cf_call_kind *kind = kinds; kind < kinds + count; kind++)
        terms += kind->width +
                 cf_min(43 * sqrt(kind->erlangs * kind->peakedness) + 70 * kind->peakedness,
                        circuits / kind->width);
    return (double)count * terms * circuits;
}
