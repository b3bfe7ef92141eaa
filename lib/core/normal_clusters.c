/* What the clusters add to Newton's system: A W A', with W the inverse of each one's metric. */
#include <string.h>

#include "base/group.h"
#include "core/normal_equations.h"

/* The columns of the clusters' variables, by slot, with their blocks' rows. */
static bool gather_columns(const cf_normal_equations *system, cf_pool *pool, cf_sparse *by_slot)
{
    const cf_standard_form *form = system->form;
    const cf_programme *programme = &form->programme;
    uint32_t *block_row = CF_NEW(pool, uint32_t, programme->first[programme->blocks]);
    cf_sparse_builder builder;
    bool ok = cf_sparse_begin(&builder, system->size, system->clusters.slots, pool);
    for (size_t k = 0; ok && k < programme->blocks; k++)
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            block_row[j] = system->block_row[k];
    for (size_t slot = 0; ok && slot < system->clusters.slots; slot++) {
        const uint32_t j = system->clusters.variable[slot];
        const cf_sparse_vector own =
            j != CF_NONE ? form->column[j].elements : (cf_sparse_vector){0};
        for (const cf_element *at = own.begin; at != own.end; at++)
            cf_sparse_add(&builder, at->row, at->value);
        if (j < programme->first[programme->blocks])
            cf_sparse_add(&builder, block_row[j], programme->coefficient[j]);
        ok = cf_sparse_end_column(&builder);
    }
    *by_slot = builder.matrix;
    return ok;
}

static bool find_reaches(cf_normal_equations *system, cf_pool *scratch)
{
    const cf_clusters *clusters = &system->clusters;
    cf_pool *pool = system->form->pool;
    cf_sparse by_slot, by_row;
    if (!gather_columns(system, scratch, &by_slot) || !cf_sparse_transpose(&by_slot, pool, &by_row))
        return false;
    const size_t most = by_row.first[by_row.columns];
    uint32_t *owner = CF_NEW(scratch, uint32_t, clusters->slots),
             *key = CF_NEW(scratch, uint32_t, most);
    cf_reach *found = CF_NEW(scratch, cf_reach, most);
    size_t count = 0;
    for (uint32_t c = 0; !scratch->failed && c < clusters->count; c++)
        for (size_t i = 0; i < clusters->all[c].size; i++)
            owner[clusters->all[c].first + i] = c;
    for (uint32_t row = 0; !scratch->failed && row < by_row.columns; row++)
        for (cf_sparse_vector rest = cf_sparse_column(&by_row, row); rest.begin != rest.end;) {
            const cf_element *begin = rest.begin;
            while (rest.begin != rest.end && owner[rest.begin->row] == owner[begin->row])
                rest.begin++;
            key[count] = owner[begin->row];
            found[count++] = (cf_reach){row, {begin, rest.begin}};
        }
    cf_groups by_cluster;
    system->reach = CF_NEW(pool, cf_reach, count);
    if (pool->failed || scratch->failed ||
        !cf_group(pool, key, count, clusters->count, &by_cluster))
        return false;
    system->first_reach = by_cluster.first;
    for (size_t i = 0; i < count; i++)
        system->reach[i] = found[by_cluster.items[i]];
    return true;
}

bool cf_normal_plan_clusters(cf_normal_equations *system, cf_sparse_builder *cliques)
{
    bool ok = system->clusters.count == 0 || find_reaches(system, cliques->pool);
    for (size_t c = 0; ok && c < system->clusters.count; c++) {
        const double rows = system->first_reach[c + 1] - system->first_reach[c];
        for (size_t i = system->first_reach[c]; i < system->first_reach[c + 1]; i++) {
            cf_sparse_add(cliques, system->reach[i].row, 1);
            system->work += rows * (double)cf_sparse_length(system->reach[i].slots) / 2;
        }
        ok = cf_sparse_end_column(cliques);
    }
    return ok;
}

bool cf_normal_add_clusters(const cf_normal_equations *system, cf_run *run)
{
    enum { ROWS_BETWEEN_POLLS = 64 };
    const cf_clusters *clusters = &system->clusters;
    for (size_t c = 0; c < clusters->count; c++) {
        const cf_cluster *cluster = &clusters->all[c];
        const cf_reach *first = system->reach + system->first_reach[c];
        for (const cf_reach *at = first; at < system->reach + system->first_reach[c + 1]; at++) {
            memset(clusters->room + cluster->first, 0, cluster->size * sizeof(double));
            cf_sparse_scatter(at->slots, 1, clusters->room);
            cf_cluster_solve(clusters, cluster);
            for (const cf_reach *other = first; other <= at; other++)
                cf_factor_add_entry(&system->factor, at->row, other->row,
                                    cf_sparse_dot(other->slots, clusters->room));
            if ((at - first + 1) % ROWS_BETWEEN_POLLS == 0 && !cf_run_poll(run))
                return false;
        }
    }
    return true;
}
