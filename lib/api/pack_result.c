/* What a copy has of a result. */
#include "api/pack.h"

static void pack_field(cf_packer *packer, cf_field *field, size_t rows)
{
    cf_pack_text(packer, &field->name);
    CF_PACK(packer, field->ids);
    CF_PACK(packer, field->stride);
    CF_PACK(packer, field->period);
    CF_PACK_ARRAY(packer, field->numbers, rows);
    CF_PACK_ARRAY(packer, field->first, rows + 1);
    CF_PACK_ARRAY(packer, field->index,
                  field->first != NULL ? field->first[rows]
                  : field->period > 0  ? field->period
                                       : rows);
    if (CF_PACK_ROOM(packer, field->names, 1))
        cf_pack_names(packer, (cf_names *)field->names);
}

static void pack_table(cf_packer *packer, cf_result_table *table)
{
    cf_pack_text(packer, &table->name);
    CF_PACK(packer, table->rows);
    CF_PACK(packer, table->unwritten);
    CF_PACK(packer, table->field_count);
    for (size_t c = 0; c < table->field_count && c < CF_MAX_RESULT_COLUMNS; c++)
        pack_field(packer, &table->fields[c], table->rows);
}

/* Only the ids of built links and the ends of made demands are read in a view once its run is over.
 */
static void pack_view(cf_packer *packer, cf_result *result)
{
    cf_model *view = &result->view;
    if (packer->in != NULL) {
        *view = *result->model;
        view->pool = (cf_pool){.log = view->log};
    }
    CF_PACK(packer, view->links_are_built);
    if (view->links_are_built)
        cf_pack_names(packer, &view->tables[CF_LINKS].ids);
    CF_PACK(packer, view->demands_are_made);
    if (!view->demands_are_made)
        return;
    cf_table *demands = &view->tables[CF_DEMANDS];
    if (packer->in != NULL)
        *demands = (cf_table){0};
    CF_PACK(packer, demands->rows);
    CF_PACK_ARRAY(packer, demands->from, demands->rows);
    CF_PACK_ARRAY(packer, demands->to, demands->rows);
}

/* Its ids and texts are only borrowed, and may be gone. */
static void pack_designed(cf_packer *packer, cf_model *designed)
{
    cf_model own = *designed;
    own.texts = (cf_names){0};
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        own.tables[table].ids = (cf_names){0};
    cf_pack_model(packer, packer->in != NULL ? designed : &own);
}

void cf_pack_result(cf_packer *packer, cf_result *result)
{
    CF_PACK(packer, result->status);
    CF_PACK(packer, result->entry_count);
    for (size_t i = 0; i < result->entry_count && i < CF_MAX_ENTRIES; i++) {
        cf_entry *entry = &result->entries[i];
        cf_pack_text(packer, &entry->key);
        cf_pack_text(packer, &entry->text);
        CF_PACK(packer, entry->number);
        CF_PACK(packer, entry->whole);
    }
    CF_PACK(packer, result->table_count);
    for (size_t i = 0; i < result->table_count && i < CF_MAX_RESULT_TABLES; i++)
        pack_table(packer, &result->tables[i]);
    for (size_t i = 0; i < CF_NOTED_LISTS; i++)
        cf_pack_names(packer, &result->provenance.lists[i]);
    CF_PACK(packer, result->provenance.rows);
    for (size_t i = 0; i < CF_NOTED_COLUMNS; i++)
        CF_PACK_ARRAY(packer, result->provenance.columns[i], result->provenance.rows);
    pack_view(packer, result);
    CF_PACK_ARRAY(packer, result->input, 1);
    CF_PACK(packer, result->restart.size);
    CF_PACK_ARRAY(packer, result->restart.data, result->restart.size);
    if (CF_PACK_ROOM(packer, result->designed, 1))
        pack_designed(packer, result->designed);
}
