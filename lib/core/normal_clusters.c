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

static cf_sparse_vector column_at(const cf_normal_equations *system, const cf_sparse *hessian,
                                  size_t slot)
{
    return hessian != NULL ? cf_sparse_column(hessian, system->clusters.variable[slot])
                           : (cf_sparse_vector){0};
}

static size_t count_entries(const cf_normal_equations *system, const cf_sparse *hessian,
                            const cf_cluster *cluster)
{
    size_t count = 0;
    for (size_t slot = cluster->first; slot < cluster->first + cluster->size; slot++)
        count += cf_sparse_length(column_at(system, hessian, slot)) + 1 +
                 cf_sparse_length(system->form->column[system->clusters.variable[slot]].elements);
    return count;
}

size_t cf_count_cluster_cliques(const cf_normal_equations *system, const cf_sparse *hessian)
{
    size_t count = system->clusters.count;
    for (size_t c = 0; c < system->clusters.count; c++)
        if (system->clusters.all[c].sparse != NULL)
            count += count_entries(system, hessian, &system->clusters.all[c]);
    return count;
}

/* Takes one entry of the system's matrix. */
typedef bool (*entry_visitor)(void *context, uint32_t row, uint32_t column, double value);

/* The entries off the diagonal, for a cluster that stays: A, and its metric negated. */
static bool visit_entries(const cf_normal_equations *system, const cf_sparse *hessian, size_t c,
                          entry_visitor visit, void *context)
{
    const cf_cluster *cluster = &system->clusters.all[c];
    const uint32_t first = system->cluster_row[c];
    bool ok = true;
    for (uint32_t i = 0; i < cluster->size; i++) {
        const cf_sparse_vector column = column_at(system, hessian, cluster->first + i);
        for (const cf_element *at = column.begin; ok && at != column.end; at++) {
            const uint32_t place = cf_place_in(&system->clusters, cluster, at->row);
            ok = place >= i || visit(context, first + i, first + place, -at->value);
        }
    }
    for (size_t r = system->first_reach[c]; r < system->first_reach[c + 1]; r++)
        for (const cf_element *at = system->reach[r].slots.begin;
             ok && at != system->reach[r].slots.end; at++)
            ok = visit(context, system->reach[r].row, first + at->row - cluster->first, at->value);
    return ok;
}

static bool plan_entry(void *cliques, uint32_t row, uint32_t column, double value)
{
    (void)value;
    cf_sparse_add(cliques, row, 1);
    cf_sparse_add(cliques, column, 1);
    return cf_sparse_end_column(cliques);
}

static bool plan_cluster(cf_normal_equations *system, const cf_sparse *hessian, size_t c,
                         cf_sparse_builder *cliques)
{
    const cf_cluster *cluster = &system->clusters.all[c];
    const size_t rows = system->first_reach[c + 1] - system->first_reach[c];
    if (cluster->sparse != NULL &&
        rows * rows > CF_MOST_FILL * count_entries(system, hessian, cluster)) {
        system->cluster_row[c] = (uint32_t)(system->size + system->kept);
        system->kept += cluster->size;
        return visit_entries(system, hessian, c, plan_entry, cliques);
    }
    system->cluster_row[c] = CF_NONE;
    for (size_t i = system->first_reach[c]; i < system->first_reach[c + 1]; i++) {
        cf_sparse_add(cliques, system->reach[i].row, 1);
        system->work += (double)(rows * cf_sparse_length(system->reach[i].slots)) / 2;
    }
    return cf_sparse_end_column(cliques);
}

bool cf_normal_plan_clusters(cf_normal_equations *system, const cf_sparse *hessian,
                             cf_sparse_builder *cliques)
{
    if (system->clusters.count == 0)
        return true;
    system->cluster_row = CF_NEW(system->form->pool, uint32_t, system->clusters.count);
    bool ok = system->cluster_row != NULL && find_reaches(system, cliques->pool);
    for (size_t c = 0; ok && c < system->clusters.count; c++)
        ok = plan_cluster(system, hessian, c, cliques);
    return ok;
}

static bool add_entry(void *factor, uint32_t row, uint32_t column, double value)
{
    cf_factor_add_entry(factor, row, column, value);
    return true;
}

static void add_as_rows(const cf_normal_equations *system, const cf_sparse *hessian, size_t c)
{
    const cf_cluster *cluster = &system->clusters.all[c];
    const uint32_t *variable = system->clusters.variable;
    cf_factor factor = system->factor;
    visit_entries(system, hessian, c, add_entry, &factor);
    for (uint32_t i = 0, row = system->cluster_row[c]; i < cluster->size; i++, row++)
        cf_factor_add_entry(&factor, row, row,
                            -(1 + cluster->shift) / system->weight[variable[cluster->first + i]]);
    for (size_t r = system->first_reach[c]; r < system->first_reach[c + 1]; r++) {
        const cf_reach *own = &system->reach[r];
        double sum = 0;
        for (const cf_element *at = own->slots.begin; at != own->slots.end; at++)
            sum += at->value * at->value * system->weight[variable[at->row]];
        cf_factor_add_entry(&factor, own->row, own->row, CF_EARLY_PIVOT * sum);
    }
}

static bool add_inverse(const cf_normal_equations *system, size_t c, cf_run *run)
{
    enum { ROWS_BETWEEN_POLLS = 64 };
    const cf_clusters *clusters = &system->clusters;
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
    return true;
}

bool cf_normal_add_clusters(const cf_normal_equations *system, const cf_sparse *hessian,
                            cf_run *run)
{
    for (size_t c = 0; c < system->clusters.count; c++) {
        if (system->cluster_row[c] != CF_NONE)
            add_as_rows(system, hessian, c);
        else if (!add_inverse(system, c, run))
            return false;
    }
    return true;
}
