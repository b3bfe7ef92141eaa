#include "core/clusters.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/group.h"
#include "base/parallel.h"
#include "core/constants.h"

/* Small clusters are shared among the threads, this many at a time. A larger one has them all. */
enum { SMALL_CLUSTER = 128, CLUSTER_GRAIN = 64 };

static uint32_t root_of(uint32_t *parent, uint32_t j)
{
    while (parent[j] != j)
        j = parent[j] = parent[parent[j]];
    return j;
}

/* Sets each variable's key to its cluster's number, or CF_NONE, and returns how many there are. */
static size_t number_clusters(const cf_sparse *hessian, const double *lower, const double *upper,
                              uint32_t *parent, uint32_t *key)
{
    uint32_t count = 0;
    for (uint32_t j = 0; j < hessian->columns; j++) {
        const cf_sparse_vector column = cf_sparse_column(hessian, j);
        uint32_t root = parent[j] = j;
        key[j] = CF_NONE;
        for (const cf_element *at = column.begin;
             lower[j] < upper[j] && at != column.end && at->row < j; at++) {
            if (parent[at->row] == root || !(lower[at->row] < upper[at->row]))
                continue;
            const uint32_t other = root_of(parent, at->row);
            key[j] = key[at->row] = 0;
            root = parent[other > root ? other : root] = other < root ? other : root;
        }
    }
    for (uint32_t j = 0; j < hessian->columns; j++)
        if (key[j] != CF_NONE)
            key[j] = parent[j] == j ? count++ : key[root_of(parent, j)];
    return count;
}

/* A variable's place in the cluster; at least the size if it is not there. */
static uint32_t place_in(const cf_clusters *self, const cf_cluster *cluster, uint32_t j)
{
    return self->slot[j] - cluster->first;
}

static bool plan_sparse(cf_clusters *self, cf_cluster *cluster, const cf_sparse *hessian,
                        size_t entries, cf_pool *pool)
{
    cf_pool scratch = {.log = pool->log};
    cf_sparse pairs = {cluster->size, 0, CF_NEW(&scratch, size_t, entries + 1),
                       CF_NEW(&scratch, cf_element, 2 * entries)};
    for (uint32_t i = 0; !scratch.failed && i < cluster->size; i++) {
        const cf_sparse_vector column =
            cf_sparse_column(hessian, self->variable[cluster->first + i]);
        for (const cf_element *at = column.begin; at != column.end; at++) {
            if (place_in(self, cluster, at->row) >= i)
                continue;
            pairs.elements[2 * pairs.columns] = (cf_element){place_in(self, cluster, at->row), 1};
            pairs.elements[2 * pairs.columns + 1] = (cf_element){i, 1};
            pairs.columns++;
            pairs.first[pairs.columns] = 2 * pairs.columns;
        }
    }
    cf_elimination plan = {0};
    cluster->sparse = CF_NEW(pool, cf_factor, 1);
    const bool ok = !scratch.failed && !pool->failed && cf_plan_elimination(&plan, &pairs, pool) &&
                    cf_factor_create(cluster->sparse, plan, pool);
    self->work += plan.work;
    cf_pool_clear(&scratch);
    return ok;
}

static bool plan_cluster(cf_clusters *self, cf_cluster *cluster, const cf_sparse *hessian,
                         cf_pool *pool)
{
    size_t entries = 0;
    for (size_t i = 0; i < cluster->size; i++)
        entries += cf_sparse_length(cf_sparse_column(hessian, self->variable[cluster->first + i]));
    if (entries * CF_MOST_FILL < (size_t)cluster->size * cluster->size)
        return plan_sparse(self, cluster, hessian, entries, pool);
    self->work += cf_dense_work(cluster->size);
    return cf_cholesky_create(&cluster->dense, cluster->size, pool);
}

static bool give_slots(cf_clusters *self, cf_groups members, cf_pool *pool)
{
    self->all = CF_NEW(pool, cf_cluster, self->count);
    for (size_t c = 0; self->all != NULL && c < self->count; c++) {
        self->all[c] = (cf_cluster){.first = (uint32_t)self->slots,
                                    .size = members.first[c + 1] - members.first[c]};
        self->slots += (self->all[c].size + CF_PANEL - 1) / CF_PANEL * (size_t)CF_PANEL;
    }
    self->variable = CF_NEW(pool, uint32_t, self->slots);
    self->room = CF_NEW(pool, double, self->slots);
    if (pool->failed)
        return false;
    for (size_t slot = 0; slot < self->slots; slot++)
        self->variable[slot] = CF_NONE;
    for (size_t c = 0; c < self->count; c++)
        for (uint32_t i = 0, slot = self->all[c].first; i < self->all[c].size; i++, slot++)
            self->slot[self->variable[slot] = members.items[members.first[c] + i]] = slot;
    return true;
}

bool cf_clusters_create(cf_clusters *clusters, const cf_sparse *hessian, const double *lower,
                        const double *upper, cf_pool *pool)
{
    cf_pool scratch = {.log = pool->log};
    uint32_t *parent = CF_NEW(&scratch, uint32_t, hessian->columns);
    cf_groups members;
    *clusters = (cf_clusters){.slot = CF_NEW(pool, uint32_t, hessian->columns)};
    bool ok = parent != NULL && clusters->slot != NULL;
    if (ok)
        clusters->count = number_clusters(hessian, lower, upper, parent, clusters->slot);
    ok = ok && cf_group(&scratch, clusters->slot, hessian->columns, clusters->count, &members) &&
         give_slots(clusters, members, pool);
    for (size_t c = 0; ok && c < clusters->count; c++)
        ok = plan_cluster(clusters, &clusters->all[c], hessian, pool);
    cf_pool_clear(&scratch);
    return ok;
}

typedef struct task {
    const cf_clusters *clusters;
    const cf_sparse *hessian;
    const double *by_variable;
    bool may_boost;
} task;

static void load(const task *self, const cf_cluster *cluster)
{
    const cf_clusters *clusters = self->clusters;
    if (cluster->sparse != NULL)
        cf_factor_clear(cluster->sparse);
    else
        cf_cholesky_clear(&cluster->dense);
    for (uint32_t i = 0; i < cluster->size; i++) {
        const uint32_t j = clusters->variable[cluster->first + i];
        const double diagonal = self->by_variable[j] * (1 + cluster->boost);
        const cf_sparse_vector column =
            self->hessian != NULL ? cf_sparse_column(self->hessian, j) : (cf_sparse_vector){0};
        double *row = cluster->sparse == NULL ? cf_cholesky_row(&cluster->dense, i) : NULL;
        for (const cf_element *at = column.begin; at != column.end && at->row < j; at++) {
            const uint32_t place = place_in(clusters, cluster, at->row);
            if (place < i && row != NULL)
                row[place * (size_t)CF_PANEL] = at->value;
            else if (place < i)
                cf_factor_add_entry(cluster->sparse, i, place, at->value);
        }
        if (row == NULL) {
            cf_factor_add_entry(cluster->sparse, i, i, diagonal);
            continue;
        }
        row[i * (size_t)CF_PANEL] = diagonal;
        cluster->dense.floor[i] = CF_LEAST_BOOST * diagonal;
    }
}

static bool goes_on(void *run)
{
    return run == NULL || cf_run_poll(run);
}

/* A boost that was needed wears off. `run` is NULL on a helper's thread. */
static void factor_cluster(const task *self, cf_cluster *cluster, cf_run *run)
{
    cf_team *team = run != NULL ? run->team : NULL;
    cluster->boost /= CF_BOOST_RISE;
    do {
        load(self, cluster);
        cluster->is_definite = cluster->sparse != NULL
                                   ? cf_factor_compute(cluster->sparse, team, goes_on, run) &&
                                         cf_factor_is_definite(cluster->sparse)
                                   : cf_cholesky_factor(&cluster->dense, team, goes_on, run) &&
                                         cf_cholesky_is_definite(&cluster->dense);
        if (!cluster->is_definite)
            cluster->boost = cf_max(cluster->boost, CF_LEAST_BOOST) * CF_BOOST_RISE;
    } while (!cluster->is_definite && self->may_boost && cluster->boost < 1 / CF_TRACE &&
             goes_on(run));
}

// NOLINTNEXTLINE(readability-non-const-parameter): a cf_range_task
static void factor_small(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    (void)sums;
    for (size_t c = begin; c < end; c++)
        if (self->clusters->all[c].size <= SMALL_CLUSTER)
            factor_cluster(self, &self->clusters->all[c], NULL);
}

bool cf_clusters_factor(const cf_clusters *clusters, const cf_sparse *hessian,
                        const double *diagonal, bool may_boost, cf_run *run)
{
    task self = {clusters, hessian, diagonal, may_boost};
    cf_parallel_ranges(run->team, clusters->count, CLUSTER_GRAIN, factor_small, &self, NULL);
    for (cf_cluster *cluster = clusters->all; cluster != CF_END(clusters->all, clusters->count);
         cluster++) {
        if (cluster->size > SMALL_CLUSTER && goes_on(run))
            factor_cluster(&self, cluster, run);
        if (!cluster->is_definite || run->stop != CF_GOING)
            return false;
    }
    return true;
}

void cf_cluster_solve(const cf_clusters *clusters, const cf_cluster *cluster)
{
    if (cluster->sparse != NULL)
        cf_factor_solve(cluster->sparse, clusters->room + cluster->first);
    else
        cf_cholesky_solve(&cluster->dense, clusters->room + cluster->first);
}

// NOLINTNEXTLINE(readability-non-const-parameter): a cf_range_task
static void solve_range(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_clusters *clusters = self->clusters;
    (void)sums;
    for (const cf_cluster *cluster = clusters->all + begin; cluster < clusters->all + end;
         cluster++) {
        for (size_t slot = cluster->first; slot < cluster->first + cluster->size; slot++)
            clusters->room[slot] = self->by_variable[clusters->variable[slot]];
        cf_cluster_solve(clusters, cluster);
    }
}

void cf_clusters_solve(const cf_clusters *clusters, const double *v, cf_team *team)
{
    if (clusters->count > 0)
        cf_parallel_ranges(team, clusters->count, CLUSTER_GRAIN, solve_range,
                           &(task){.clusters = clusters, .by_variable = v}, NULL);
}
