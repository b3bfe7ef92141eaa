#include <math.h>

#include "model/schema.h"
#include "write/output.h"
#include "write/write.h"

static void put_settings(cf_output *out, const cf_model *model)
{
    cf_put_text(out, "[model]\nformat = ");
    cf_put_number(out, CF_FORMAT_VERSION);
    cf_put_char(out, '\n');
    for (size_t i = 0; i < model->setting_count; i++) {
        const cf_setting *setting = &model->settings[i];
        if (cf_word_index("format|" CF_READING_SETTINGS, setting->key) >= 0)
            continue;
        cf_put_text(out, setting->key);
        cf_put_text(out, " = ");
        cf_put_text(out, setting->value);
        cf_put_char(out, '\n');
    }
}

/* A table's columns of text, and the tables that its references lead to. */
typedef struct layout {
    const char *header;
    bool has_id;
    cf_table_id from, to; /* CF_TABLE_COUNT for none */
} layout;

static layout layout_of(const cf_model *model, cf_table_id table)
{
    const cf_table_id none = CF_TABLE_COUNT;
    switch (table) {
    case CF_NODES:
        return (layout){"id,home", true, CF_NODES, none};
    case CF_LINKS:
        return (layout){"id,from,to", true, CF_NODES, CF_NODES};
    case CF_TURNS:
        return (layout){"from_link,to_link", false, CF_LINKS, CF_LINKS};
    case CF_DEMANDS:
        return model->has_demand_ids || model->tables[CF_ROUTES].rows > 0
                   ? (layout){"id,from,to", true, CF_NODES, CF_NODES}
                   : (layout){"from,to", false, CF_NODES, CF_NODES};
    case CF_ROUTES:
        return (layout){"demand,links", false, CF_DEMANDS, none};
    case CF_VARIABLES:
        return (layout){"id,block", true, CF_BLOCKS, none};
    case CF_TERMS:
        return cf_model_is_network(model)
                   ? (layout){"constraint,link", false, CF_CONSTRAINTS, CF_LINKS}
                   : (layout){"constraint,variable", false, CF_CONSTRAINTS, CF_VARIABLES};
    case CF_PRODUCTS:
        return (layout){"first,second", false, CF_VARIABLES, CF_VARIABLES};
    default:
        return (layout){"id", true, none, none};
    }
}

static void put_reference(cf_output *out, const cf_model *model, cf_table_id table, uint32_t row,
                          bool first)
{
    if (table == CF_TABLE_COUNT)
        return;
    if (!first)
        cf_put_char(out, ',');
    if (row != CF_NONE)
        cf_put_ids(out, &model->tables[table].ids, &row, 1);
}

static void put_cell(cf_output *out, const cf_model *model, const cf_column *column, size_t row)
{
    if (!column->is_text)
        cf_put_number(out, column->values[row]);
    else if (!isnan(column->values[row]))
        cf_put_ids(out, &model->texts, &(uint32_t){(uint32_t)column->values[row]}, 1);
}

static void put_table(cf_output *out, const cf_model *model, cf_table_id id)
{
    const cf_table *table = &model->tables[id];
    const layout form = layout_of(model, id);
    cf_put_text(out, "\n[");
    cf_put_text(out, cf_table_name(id));
    cf_put_text(out, "]\n");
    cf_put_text(out, form.header);
    for (size_t c = 0; c < table->column_count; c++) {
        cf_put_char(out, ',');
        cf_put_text(out, table->columns[c].name);
    }
    cf_put_char(out, '\n');
    for (uint32_t row = 0; row < table->rows; row++) {
        if (form.has_id)
            put_reference(out, model, id, row, true);
        put_reference(out, model, form.from, table->from[row], !form.has_id);
        put_reference(out, model, form.to, table->to[row], false);
        if (id == CF_ROUTES) {
            cf_put_char(out, ',');
            cf_put_ids(out, &model->tables[CF_LINKS].ids,
                       model->route_links + model->first_link[row],
                       model->first_link[row + 1] - model->first_link[row]);
        }
        for (size_t c = 0; c < table->column_count; c++) {
            cf_put_char(out, ',');
            put_cell(out, model, &table->columns[c], row);
        }
        cf_put_char(out, '\n');
    }
}

void cf_put_model(cf_output *out, const cf_model *model)
{
    put_settings(out, model);
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        if (model->tables[table].rows > 0)
            put_table(out, model, table);
}

bool cf_write_model(const cf_model *model, cf_pool *pool, const char *path)
{
    cf_output out = {0};
    bool ok = cf_output_open(&out, model, NULL, pool, path);
    if (ok)
        cf_put_model(&out, model);
    ok = ok && cf_output_close(&out) && cf_output_publish(&out);
    cf_output_discard(&out);
    return ok;
}
