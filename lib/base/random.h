/* Seeded random numbers from GSL's taus2 generator. */
#ifndef CF_BASE_RANDOM_H
#define CF_BASE_RANDOM_H

#include <gsl/gsl_rng.h>

#include "base/pool.h"

/* The state is allocated here, because gsl_rng_alloc() would call GSL's error handler on failure.
 * It is padded so that two threads' generators never share a cache line. */
static inline bool cf_random_create(gsl_rng *random, cf_pool *pool)
{
    enum { PADDING = 128 };
    char *state = CF_NEW(pool, char, gsl_rng_taus2->size + 2 * (size_t)PADDING);
    *random = (gsl_rng){gsl_rng_taus2, state == NULL ? NULL : state + PADDING};
    return state != NULL;
}

/* A seed for one of many unrelated streams under `seed`. */
static inline uint64_t cf_substream(uint64_t seed, uint64_t stream)
{
    uint64_t mixed = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15) + stream;
    for (int round = 0; round < 2; round++)
        mixed = (mixed ^ (mixed >> 31)) * UINT64_C(0xd6e8feb86659fd93);
    return mixed ^ (mixed >> 32);
}

static inline void cf_random_seed(const gsl_rng *random, uint64_t seed, uint64_t stream)
{
    gsl_rng_set(random, (unsigned long)(cf_substream(seed, stream) & UINT32_MAX));
}

static inline uint32_t cf_random_bits(const gsl_rng *random)
{
    return (uint32_t)random->type->get(random->state);
}

/* In (0, 1). */
static inline double cf_random_uniform(const gsl_rng *random)
{
    return (cf_random_bits(random) + 0.5) / 4294967296.0;
}

#endif
