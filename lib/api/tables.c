#include "api/tables.h"

#include "api/built_links.h"
#include "base/number.h"
#include "base/words.h"
#include "model/parameter.h"

cf_key cf_key_of(const cf_model *model, cf_table_id table, size_t key)
{
    static const cf_key REFERENCES[CF_TABLE_COUNT][CF_KEY_COUNT - 1] = {
        [CF_NODES] = {{"home", CF_NODES}},
        [CF_LINKS] = {{"from", CF_NODES}, {"to", CF_NODES}},
        [CF_TURNS] = {{"from_link", CF_LINKS}, {"to_link", CF_LINKS}},
        [CF_DEMANDS] = {{"from", CF_NODES}, {"to", CF_NODES}},
        [CF_ROUTES] = {{"demand", CF_DEMANDS}, {0}, {"links", CF_LINKS}},
        [CF_VARIABLES] = {{"block", CF_BLOCKS}},
        [CF_TERMS] = {{"constraint", CF_CONSTRAINTS}, {"link", CF_LINKS}},
    };
    if (key == CF_KEY_ID)
        return (cf_key){cf_table_has_ids(table) ? "id" : NULL, table};
    if (table == CF_TERMS && key == CF_KEY_TO && !cf_model_is_network(model))
        return (cf_key){"variable", CF_VARIABLES};
    return REFERENCES[table][key - 1];
}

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
    cf_names_keep(&model->zone_ids, extent->zones, NULL);
    for (cf_table_id id = 0; id < CF_TABLE_COUNT; id++) {
        cf_table *table = &model->tables[id];
        table->rows = extent->rows[id];
        cf_names_keep(&table->ids, extent->ids[id], NULL);
        while (table->column_count > extent->columns[id])
            cf_pool_release(&model->pool, table->columns[--table->column_count].values);
    }
}
