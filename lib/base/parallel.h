/* Threads and vector instructions. Work is cut into pieces by its size alone and sums are taken
 * in a fixed order, so results are the same at any thread count and on any instruction set. */
#ifndef CF_BASE_PARALLEL_H
#define CF_BASE_PARALLEL_H

#include "base/team.h"

/* Compiles a static function for each vector width; the loader picks the widest that runs. */
#if defined(HAVE_TARGET_CLONES) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define CF_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#define CF_HAS_WIDEST_VECTORS __builtin_cpu_supports("avx512f")
#else
#define CF_VECTORISED
#define CF_HAS_WIDEST_VECTORS 0
#endif

#define CF_INLINE static inline __attribute__((always_inline))

enum { CF_MAX_SUMS = 24 };

/* Works on [begin, end), and adds to up to CF_MAX_SUMS sums. */
typedef void (*cf_range_task)(void *context, size_t begin, size_t end, double *sums);

/* Runs task over [0, count) in pieces of at least `grain`. `sums` may be NULL. */
void cf_parallel_ranges(cf_team *team, size_t count, size_t grain, cf_range_task task,
                        void *context, double sums[CF_MAX_SUMS]);

/* Threads as a cost is given them. */
typedef struct cf_sharer {
    void (*share)(void *team, size_t count, cf_task task, void *context);
    void *team;
} cf_sharer;

cf_sharer cf_team_sharer(cf_team *team);
void cf_share_ranges(cf_sharer sharer, size_t count, size_t grain, cf_range_task task,
                     void *context, double sums[CF_MAX_SUMS]);

#endif
