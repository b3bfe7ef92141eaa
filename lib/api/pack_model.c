/* What a copy has of a model. */
#include "api/pack.h"

/* An unpacked array has no room to spare. */
static void fit(const cf_packer *packer, size_t *capacity, size_t count)
{
    if (packer->in != NULL)
        *capacity = count;
}

static void pack_table(cf_packer *packer, cf_table *table)
{
    CF_PACK(packer, table->rows);
    CF_PACK(packer, table->column_count);
    fit(packer, &table->capacity, table->rows);
    fit(packer, &table->column_capacity, table->column_count);
    cf_pack_names(packer, &table->ids);
    cf_pack_text(packer, &table->file);
    CF_PACK_ARRAY(packer, table->line, table->rows);
    CF_PACK_ARRAY(packer, table->from, table->rows);
    CF_PACK_ARRAY(packer, table->to, table->rows);
    if (!CF_PACK_ROOM(packer, table->columns, table->column_count))
        return;
    for (cf_column *column = table->columns; column != CF_END(table->columns, table->column_count);
         column++) {
        cf_pack_text(packer, &column->name);
        cf_pack_text(packer, &column->fault);
        CF_PACK(packer, column->is_text);
        CF_PACK_ARRAY(packer, column->values, table->rows);
    }
}

static void pack_routes(cf_packer *packer, cf_model *model)
{
    const size_t routes = model->tables[CF_ROUTES].rows;
    CF_PACK_ARRAY(packer, model->first_link, routes + 1);
    const size_t links = model->first_link != NULL ? model->first_link[routes] : 0;
    CF_PACK_ARRAY(packer, model->route_links, links);
    fit(packer, &model->first_link_capacity, 0);
    fit(packer, &model->route_links_capacity, links);
}

static void pack_settings(cf_packer *packer, cf_model *model)
{
    CF_PACK(packer, model->setting_count);
    fit(packer, &model->setting_capacity, model->setting_count);
    if (!CF_PACK_ROOM(packer, model->settings, model->setting_count))
        return;
    for (cf_setting *at = model->settings; at != CF_END(model->settings, model->setting_count);
         at++) {
        cf_pack_text(packer, &at->key);
        cf_pack_text(packer, &at->value);
        cf_pack_text(packer, &at->place.file);
        CF_PACK(packer, at->place.line);
    }
}

static void pack_origin(cf_packer *packer, cf_model *model)
{
    cf_reading *reading = &model->reading;
    cf_pack_text(packer, &model->path);
    cf_pack_text(packer, &model->advice_on_demands);
    CF_PACK(packer, model->half_read);
    CF_PACK(packer, model->translated);
    CF_PACK(packer, model->input_count);
    CF_PACK_ARRAY(packer, model->inputs, model->input_count);
    fit(packer, &model->input_capacity, model->input_count);
    cf_pack_names(packer, &model->warnings);
    cf_pack_names(packer, &reading->texts);
    cf_pack_names(packer, &reading->keys);
    for (size_t c = 0; c < CF_READING_CELLS; c++) {
        CF_PACK_ARRAY(packer, reading->cells[c], reading->keys.count);
        fit(packer, &reading->capacity[c], reading->keys.count);
    }
}

void cf_pack_model(cf_packer *packer, cf_model *model)
{
    pack_origin(packer, model);
    pack_settings(packer, model);
    for (size_t option = 0; option < CF_OPTION_COUNT; option++)
        cf_pack_text(packer, &model->options.text[option]);
    CF_PACK(packer, model->options.number);
    CF_PACK(packer, model->has_demand_ids);
    CF_PACK(packer, model->links_are_built);
    cf_pack_names(packer, &model->zone_ids);
    CF_PACK_ARRAY(packer, model->zone_nodes, model->zone_ids.count);
    cf_pack_names(packer, &model->texts);
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        pack_table(packer, &model->tables[table]);
    pack_routes(packer, model);
}
