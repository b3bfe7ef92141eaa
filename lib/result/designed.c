#include "result/designed.h"

#include <string.h>

#include "base/words.h"

/* Copies `count` rows without their ids: those listed, or with `rows` NULL the first ones. */
static cf_table copy_rows(const cf_table *table, cf_pool *pool, const uint32_t *rows, size_t count)
{
    cf_table copy = {.rows = count,
                     .line = CF_NEW(pool, uint32_t, count),
                     .from = CF_NEW(pool, uint32_t, count),
                     .to = CF_NEW(pool, uint32_t, count),
                     .columns = CF_NEW(pool, cf_column, table->column_count),
                     .column_count = table->column_count};
    for (size_t c = 0; !pool->failed && c < table->column_count; c++)
        copy.columns[c] = (cf_column){table->columns[c].name, CF_NEW(pool, double, count),
                                      table->columns[c].is_text, table->columns[c].fault};
    for (size_t i = 0; !pool->failed && i < count; i++) {
        const size_t row = rows != NULL ? rows[i] : i;
        copy.from[i] = table->from[row];
        copy.to[i] = table->to[row];
        for (size_t c = 0; c < table->column_count; c++)
            copy.columns[c].values[i] = table->columns[c].values[row];
    }
    return copy;
}

bool cf_keep_routes(cf_result *result, const uint32_t *rows, size_t count)
{
    cf_model *view = &result->view;
    cf_pool *pool = &result->pool;
    const cf_table routes = copy_rows(&view->tables[CF_ROUTES], pool, rows, count);
    size_t *first = CF_NEW(pool, size_t, count + 1);
    uint32_t *links = CF_NEW(pool, uint32_t, view->first_link[view->tables[CF_ROUTES].rows]);
    if (pool->failed)
        return false;
    for (size_t i = 0; i < count; i++) {
        const size_t *span = &view->first_link[rows[i]];
        memcpy(links + first[i], view->route_links + span[0], (span[1] - span[0]) * sizeof *links);
        first[i + 1] = first[i] + span[1] - span[0];
    }
    view->tables[CF_ROUTES] = routes;
    view->first_link = first;
    view->route_links = links;
    return true;
}

/* The copy lists its routes and demands, so it has no use for the settings that make them. */
static void copy_settings(cf_model *copy, const cf_model *view, cf_pool *pool)
{
    copy->settings = CF_NEW(pool, cf_setting, view->setting_count);
    for (size_t i = 0; !pool->failed && i < view->setting_count; i++)
        if (cf_word_index("alternates|disjoint|demand_model", view->settings[i].key) < 0)
            copy->settings[copy->setting_count++] =
                (cf_setting){cf_pool_text(pool, view->settings[i].key),
                             cf_pool_text(pool, view->settings[i].value), CF_NOWHERE};
}

bool cf_keep_designed(cf_result *result, const double *circuits, const double *reserve)
{
    const cf_model *view = &result->view;
    cf_pool *pool = &result->pool;
    cf_model *copy = result->designed = CF_NEW(pool, cf_model, 1);
    if (copy == NULL)
        return false;
    /* The view's demands may have an amount that only sums up their hours. */
    for (cf_table_id id = 0; id < CF_TABLE_COUNT; id++) {
        const cf_table *table =
            &(id == CF_DEMANDS && !view->demands_are_made ? result->model : view)->tables[id];
        copy->tables[id] = copy_rows(table, pool, NULL, table->rows);
    }
    const size_t routes = view->tables[CF_ROUTES].rows;
    copy->first_link = cf_pool_copy(pool, view->first_link, routes + 1, sizeof(size_t));
    copy->route_links =
        cf_pool_copy(pool, view->route_links, view->first_link[routes], sizeof(uint32_t));
    copy_settings(copy, view, pool);
    cf_table *links = &copy->tables[CF_LINKS];
    return !pool->failed &&
           cf_table_overlay(links, pool, "circuits",
                            cf_pool_copy(pool, circuits, links->rows, sizeof(double))) &&
           cf_table_overlay(links, pool, "reserve",
                            cf_pool_copy(pool, reserve, links->rows, sizeof(double)));
}

bool cf_name_designed(cf_result *result)
{
    if (!cf_result_name_demands(result))
        return false;
    for (cf_table_id id = 0; id < CF_TABLE_COUNT; id++)
        result->designed->tables[id].ids = *cf_result_ids(result, id);
    result->designed->texts = result->model->texts;
    return true;
}
