#include "base/elimination.h"

#include <limits.h>
#include <string.h>

#ifdef HAVE_AMD_H
#include <amd.h>
#include <ldl.h>
#else
#include <suitesparse/amd.h>
#include <suitesparse/ldl.h>
#endif

/* How many times quicker the dense factor multiplies than the sparse one. The work is flat round
 * the best split, so a factor of two either way changes the time little. */
#define DENSE_SPEED 25

typedef struct pattern {
    int *first, *indices;
} pattern;

double cf_dense_work(size_t size)
{
    return (double)size * (double)size * ((double)size / (6 * DENSE_SPEED) + 1);
}

bool cf_plan_dense(cf_elimination *plan, size_t size, cf_pool *pool)
{
    *plan = (cf_elimination){.size = size,
                             .position = CF_NEW(pool, uint32_t, size),
                             .first = CF_NEW(pool, int, size + 1),
                             .work = cf_dense_work(size)};
    for (uint32_t row = 0; !pool->failed && row < size; row++)
        plan->position[row] = row;
    return !pool->failed;
}

/* Lists for each row itself and the earlier rows that share a clique with it, in any order. */
static bool join_cliques(const cf_sparse *cliques, cf_pool *pool, pattern *out)
{
    cf_sparse by_row;
    uint32_t *last_seen = CF_NEW(pool, uint32_t, cliques->rows);
    size_t count = 0, capacity = 0;
    *out = (pattern){CF_NEW(pool, int, cliques->rows + 1), NULL};
    if (pool->failed || !cf_sparse_transpose(cliques, pool, &by_row))
        return false;
    for (uint32_t row = 0; row < cliques->rows; out->first[++row] = (int)count) {
        if (count + row >= INT_MAX / 3)
            return CF_NO_MEMORY(pool->log);
        if (!CF_GROW(pool, out->indices, capacity, count + row + 1))
            return false;
        out->indices[count++] = (int)row;
        for (size_t i = by_row.first[row]; i < by_row.first[row + 1]; i++)
            for (const cf_element *at = cf_sparse_column(cliques, by_row.elements[i].row).begin;
                 at->row < row; at++) {
                out->indices[count] = (int)at->row;
                count += last_seen[at->row] != row;
                last_seen[at->row] = row;
            }
    }
    cf_pool_release(pool, by_row.elements);
    return true;
}

/* Renumbers both indices of every entry, and files it under the larger with `by_larger`, or else
 * under the smaller. Each list comes out ascending if the other index was the old list's. */
static bool refile(pattern *lists, size_t size, const uint32_t *position, bool by_larger,
                   cf_pool *pool)
{
    const pattern out = {CF_NEW(pool, int, size + 2),
                         CF_NEW(pool, int, (size_t)lists->first[size])};
    for (int is_filling = 0; !pool->failed && is_filling < 2; is_filling++) {
        for (size_t list = 0; list < size; list++)
            for (int at = lists->first[list]; at < lists->first[list + 1]; at++) {
                const int a = position != NULL ? (int)position[list] : (int)list,
                          b = position != NULL ? (int)position[lists->indices[at]]
                                               : lists->indices[at],
                          key = (a > b) == by_larger ? a : b;
                if (is_filling)
                    out.indices[out.first[key + 1]++] = a + b - key;
                else
                    out.first[key + 2]++;
            }
        for (size_t list = 2; !is_filling && list < size + 2; list++)
            out.first[list] += out.first[list - 1];
    }
    cf_pool_release(pool, lists->indices);
    *lists = out;
    return !pool->failed;
}

static void choose_head(cf_elimination *plan, const int *counts)
{
    double sparse_work = 0;
    for (size_t k = 0; k < plan->size; k++) {
        sparse_work += counts[k] * (counts[k] / 2.0 + 4) + 10;
        if (sparse_work + cf_dense_work(plan->size - k - 1) < plan->work) {
            plan->work = sparse_work + cf_dense_work(plan->size - k - 1);
            plan->head = k + 1;
        }
    }
}

static bool keep_head(cf_elimination *plan, pattern lower, const int *counts, cf_pool *pool)
{
    int kept = 0;
    double entries = 0;
    for (size_t row = 0; row < plan->size; plan->first[++row] = kept)
        for (int at = lower.first[row];
             at < lower.first[row + 1] && (size_t)lower.indices[at] < plan->head; at++)
            lower.indices[kept++] = lower.indices[at];
    for (size_t k = 0; k < plan->head; k++)
        entries += counts[k];
    plan->columns = cf_pool_copy(pool, lower.indices, (size_t)kept, sizeof(int));
    plan->counts = cf_pool_copy(pool, counts, plan->head, sizeof(int));
    return !pool->failed && (entries < INT_MAX || CF_NO_MEMORY(pool->log));
}

static bool analyse(cf_elimination *plan, const cf_sparse *cliques, cf_pool *pool, cf_pool *scratch)
{
    const size_t size = plan->size;
    int *order = CF_NEW(scratch, int, size + 1), *parent = CF_NEW(scratch, int, size),
        *counts = CF_NEW(scratch, int, size), *flags = CF_NEW(scratch, int, size);
    pattern lists;
    /* AMD copies a pattern whose lists do not ascend. */
    if (scratch->failed || !join_cliques(cliques, scratch, &lists) ||
        !refile(&lists, size, NULL, false, scratch))
        return false;
    if (amd_order((int)size, lists.first, lists.indices, order, NULL, NULL) < 0)
        return CF_NO_MEMORY(pool->log);
    for (uint32_t k = 0; k < size; k++)
        plan->position[order[k]] = k;
    if (!refile(&lists, size, plan->position, false, scratch) ||
        !refile(&lists, size, NULL, true, scratch))
        return false;
    ldl_symbolic((int)size, lists.first, lists.indices, order, parent, counts, flags, NULL, NULL);
    choose_head(plan, counts);
    return keep_head(plan, lists, counts, pool);
}

bool cf_plan_elimination(cf_elimination *plan, const cf_sparse *cliques, cf_pool *pool)
{
    cf_pool scratch = {.log = pool->log};
    const bool ok = cf_plan_dense(plan, cliques->rows, pool) &&
                    (cliques->rows == 0 || analyse(plan, cliques, pool, &scratch));
    cf_pool_clear(&scratch);
    return ok;
}
