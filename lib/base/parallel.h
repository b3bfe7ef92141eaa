/* Threads and vector instructions. Work is cut into pieces by its size alone and sums are taken
 * in a fixed order, so results are the same at any thread count and on any instruction set. */
#ifndef CF_BASE_PARALLEL_H
#define CF_BASE_PARALLEL_H

#include <stddef.h>

/* Compiles a static function for each vector width; the loader picks the widest that runs. */
#if defined(HAVE_TARGET_CLONES) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define CF_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define CF_VECTORISED
#endif

#define CF_INLINE static inline __attribute__((always_inline))

/* `worker` is below the thread count, and tells apart tasks that run at the same time. */
typedef void (*cf_task)(void *context, size_t index, size_t worker);

/* Runs task for each index below count, in any order. */
void cf_parallel_for(int threads, size_t count, cf_task task, void *context);

enum { CF_MAX_SUMS = 24 };

/* Works on [begin, end), and adds to up to CF_MAX_SUMS sums. */
typedef void (*cf_range_task)(void *context, size_t begin, size_t end, double *sums);

/* Runs task over [0, count) in pieces of at least `grain`. `sums` may be NULL. */
void cf_parallel_ranges(int threads, size_t count, size_t grain, cf_range_task task, void *context,
                        double sums[CF_MAX_SUMS]);

/* The cores that this process may use, or OMP_NUM_THREADS. */
int cf_default_threads(void);

/* Seconds on a clock that never steps back. */
double cf_now(void);

#endif
