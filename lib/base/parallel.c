#include "base/parallel.h"

#include <string.h>
#include <time.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { MAX_PIECES = 64 };

void cf_parallel_for(int threads, size_t count, cf_task task, void *context)
{
#ifdef _OPENMP
    if (threads > 1 && count > 1) {
#pragma omp parallel for num_threads(threads) schedule(dynamic)
        for (size_t index = 0; index < count; index++)
            task(context, index, (size_t)omp_get_thread_num());
        return;
    }
#endif
    (void)threads;
    for (size_t index = 0; index < count; index++)
        task(context, index, 0);
}

void cf_parallel_ranges(int threads, size_t count, size_t grain, cf_range_task task, void *context,
                        double sums[CF_MAX_SUMS])
{
    size_t pieces = 1;
    while (pieces < MAX_PIECES && count / (2 * pieces) >= grain)
        pieces *= 2;
    double parts[MAX_PIECES][CF_MAX_SUMS];
    (void)threads;
    /* A static schedule gives a thread the same range in each pass, and so keeps its cache warm. */
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static, 1) if (threads > 1 && pieces > 1)
#endif
    for (size_t piece = 0; piece < pieces; piece++) {
        double part[CF_MAX_SUMS] = {0};
        task(context, count * piece / pieces, count * (piece + 1) / pieces, part);
        memcpy(parts[piece], part, sizeof part);
    }
    for (size_t i = 0; sums != NULL && i < CF_MAX_SUMS; i++) {
        sums[i] = 0;
        for (size_t piece = 0; piece < pieces; piece++)
            sums[i] += parts[piece][i];
    }
}

int cf_default_threads(void)
{
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

double cf_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
