#include "api/tables.h"

#include "api/built_links.h"
#include "base/number.h"
#include "base/words.h"
#include "model/parameter.h"

bool cf_begin_on_table(cf_model *model, const char *name, cf_table_id *table)
{
    if (!cf_model_begin(model) || !cf_model_has_argument(model, name, "table"))
        return false;
    const int index = cf_word_index(CF_TABLE_NAMES, name);
    *table = index < 0 ? CF_TABLE_COUNT : (cf_table_id)index;
    return index >= 0 ||
           CF_REJECT(model->log, CF_NOWHERE, "unknown table '%s'; it must be one of %s", name,
                     CF_TABLE_NAMES);
}

bool cf_take_row(cf_model *model, cf_table_id table, const char *id, uint32_t *row)
{
    const size_t rows = model->tables[table].rows;
    if (table == CF_LINKS)
        return cf_take_link(model, id, row);
    if (id != NULL && cf_table_has_ids(table))
        return cf_model_find(model, table, CF_NOWHERE, id, row);
    double number = (double)rows;
    const char *end = id == NULL ? "" : cf_scan_number(id, &number);
    if (end == NULL || *end != '\0' || !cf_range_holds(CF_RANGE_WHOLE, number) || number < 1 ||
        number > (double)rows)
        return CF_REJECT(model->log, CF_NOWHERE, "the model has no %s %s", cf_table_noun(table),
                         id == NULL ? "yet" : id);
    *row = (uint32_t)number - 1;
    return true;
}

cf_extent cf_extent_of(const cf_model *model)
{
    cf_extent extent = {.zones = model->zone_ids.count,
                        .warnings = model->warnings.count,
                        .has_demand_ids = model->has_demand_ids,
                        .links_are_built = model->links_are_built};
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++) {
        extent.rows[table] = model->tables[table].rows;
        extent.ids[table] = model->tables[table].ids.count;
        extent.columns[table] = model->tables[table].column_count;
    }
    return extent;
}

void cf_go_back(cf_model *model, const cf_extent *extent)
{
    model->has_demand_ids = extent->has_demand_ids;
    model->links_are_built = extent->links_are_built;
    cf_names_keep(&model->warnings, extent->warnings, NULL);
    cf_names_keep(&model->zone_ids, extent->zones, NULL);
    for (cf_table_id id = 0; id < CF_TABLE_COUNT; id++) {
        cf_table *table = &model->tables[id];
        table->rows = extent->rows[id];
        cf_names_keep(&table->ids, extent->ids[id], NULL);
        while (table->column_count > extent->columns[id])
            cf_table_drop_column(table, &model->pool, table->column_count - 1);
    }
}
