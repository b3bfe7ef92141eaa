#include "result/saved.h"

#include <math.h>
#include <string.h>

#include "model/both_ways.h"

static bool reject(cf_pool *pool)
{
    return CF_REJECT(pool->log, CF_NOWHERE,
                     "the earlier result has no flows to start from; give one of cf_solve() that "
                     "is not infeasible, with the option write_restart left on");
}

/* Results that share their ids number the rows alike. */
static bool shares_ids(const cf_saved *saved, cf_table_id table)
{
    return cf_result_ids(saved->result, table) == cf_result_ids(saved->run, table);
}

static uint32_t row_now(const cf_saved *saved, cf_table_id table, size_t row)
{
    const cf_names *then = cf_result_ids(saved->result, table),
                   *now = cf_result_ids(saved->run, table);
    return then == now ? (uint32_t)row : cf_names_find(now, cf_names_get(then, row));
}

static bool has_same_demands(const cf_saved *saved)
{
    const cf_model *then = &saved->result->view, *now = &saved->run->view;
    const cf_table *a = &then->tables[CF_DEMANDS], *b = &now->tables[CF_DEMANDS];
    if (saved->result->model != saved->run->model ||
        then->demands_are_made != now->demands_are_made)
        return false;
    return !now->demands_are_made ||
           (a->rows == b->rows && memcmp(a->from, b->from, a->rows * sizeof *a->from) == 0 &&
            memcmp(a->to, b->to, a->rows * sizeof *a->to) == 0);
}

/* row_now() needs this first for demands that are not the same. Ids are no change to a result. */
static bool name_demands(const cf_saved *saved, cf_pool *pool)
{
    if (!cf_result_name_demands((cf_result *)saved->result) || !cf_result_name_demands(saved->run))
        return CF_NO_MEMORY(pool->log);
    saved->run->view.tables[CF_DEMANDS].ids = *cf_result_ids(saved->run, CF_DEMANDS);
    return true;
}

/* Spreads a column of a folded table over the links. */
static bool unfold(const cf_saved *saved, cf_pool *pool, cf_saved_column *column)
{
    const cf_field *ids = cf_result_find_field(saved->result, "links", "id");
    const double *ab = cf_result_column(saved->result, "links",
                                        cf_way_heading(pool, column->name, false)),
                 *ba = cf_result_column(saved->result, "links",
                                        cf_way_heading(pool, column->name, true));
    cf_both_ways ways;
    if (pool->failed || !cf_find_both_ways(&saved->run->view, pool, &ways))
        return false;
    for (size_t i = 0; ab != NULL && ba != NULL && i < cf_result_rows(saved->result, "links");
         i++) {
        const uint32_t link = row_now(saved, CF_LINKS, cf_field_row(ids, i));
        if (link == CF_NONE)
            continue;
        const uint32_t reverse = ways.rows > 0 ? ways.ba[ways.row_of[link]] : CF_NONE;
        column->values[link] = ab[i];
        if (reverse != CF_NONE)
            column->values[reverse] = ba[i];
    }
    return true;
}

static bool give_column(const cf_saved *saved, cf_pool *pool, cf_saved_column *column)
{
    const char *table = cf_table_name(column->table);
    const double *known = cf_result_column(saved->result, table, column->name);
    if (known == NULL)
        return !column->required || reject(pool);
    column->values = cf_pool_filled(pool, saved->run->view.tables[column->table].rows, NAN);
    if (column->values != NULL && column->table == CF_LINKS &&
        cf_result_column(saved->result, table, "flow_ba") != NULL)
        return unfold(saved, pool, column);
    const bool is_same = column->table == CF_DEMANDS && has_same_demands(saved);
    if (column->table == CF_DEMANDS && !is_same && !name_demands(saved, pool))
        return false;
    for (size_t i = cf_result_rows(saved->result, table); column->values != NULL && i-- > 0;) {
        const uint32_t row = is_same ? (uint32_t)i : row_now(saved, column->table, i);
        if (row != CF_NONE)
            column->values[row] = known[i];
    }
    return column->values != NULL;
}

static bool give_routes(const cf_saved *saved, cf_pool *pool, bool required, cf_route_list *routes)
{
    const cf_field *demands = cf_result_find_field(saved->result, "routes", "demand"),
                   *links = cf_result_find_field(saved->result, "routes", "links");
    const double *flow = cf_result_column(saved->result, "routes", "flow");
    const size_t count = cf_result_rows(saved->result, "routes");
    *routes = (cf_route_list){0};
    if (demands == NULL || links == NULL || flow == NULL)
        return !required || reject(pool);
    const bool is_same = has_same_demands(saved);
    if (!is_same && !name_demands(saved, pool))
        return false;
    *routes = (cf_route_list){
        .count = count,
        .demand = cf_pool_copy(pool, demands->index, count, sizeof(uint32_t)),
        .links = cf_pool_copy(pool, links->index, links->first[count], sizeof(uint32_t)),
        .first_link = cf_pool_copy(pool, links->first, count + 1, sizeof(size_t)),
        .flow = cf_pool_copy(pool, flow, count, sizeof(double))};
    for (size_t i = 0, end = shares_ids(saved, CF_LINKS) ? 0 : links->first[count];
         !pool->failed && i < end; i++)
        routes->links[i] = row_now(saved, CF_LINKS, links->index[i]);
    for (size_t r = 0; !is_same && !pool->failed && r < count; r++)
        routes->demand[r] = row_now(saved, CF_DEMANDS, routes->demand[r]);
    return !pool->failed;
}

static bool give_restart(const cf_saved *saved, cf_pool *pool, cf_bytes *bytes, cf_place *place)
{
    *place = CF_NOWHERE;
    *bytes = saved->result->restart;
    return bytes->data != NULL || reject(pool);
}

cf_saved cf_saved_in_result(const cf_result *earlier, cf_result *run)
{
    return (cf_saved){earlier, NULL, run, give_column, give_routes, give_restart};
}
