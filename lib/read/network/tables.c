/* Which reader each of a model's tables has. It is the same wherever the table stands. */
#include "model/schema.h"
#include "read/network/draft.h"

cf_draft cf_begin_draft(cf_model *model, cf_pool *pool)
{
    return (cf_draft){
        .model = model, .pool = pool, .first_through_node = NAN, .hours = 1, .period = "1"};
}

bool cf_read_opened(cf_draft *draft, cf_binder *table)
{
    if (table->naming.table == CF_NODES)
        return cf_read_nodes(draft, table) && (!draft->has_zones || cf_group_zones(draft));
    if (table->naming.table != CF_LINKS)
        return cf_read_rows(table);
    cf_format(draft->period, sizeof draft->period, "%s",
              cf_setting_text(draft->model, "demand_period", "1"));
    draft->links = *table;
    const bool ok = cf_read_links(draft);
    *table = draft->links;
    return ok && cf_settle_units(draft) && cf_settle_links(draft);
}

bool cf_read_table(cf_draft *draft, cf_table_id table, cf_text text)
{
    cf_binder binder = {.model = draft->model, .pool = draft->pool, .naming = {.table = table}};
    if (table == CF_FAILURES && cf_is_ignored(draft->model, text.place, "failures"))
        return true;
    const cf_key key =
        cf_key_of(draft->model, table, cf_table_has_ids(table) ? CF_KEY_ID : CF_KEY_FROM);
    return (table == CF_LINKS ? cf_open_links(&binder, text)
                              : cf_binder_open(&binder, text, key.name)) &&
           cf_read_opened(draft, &binder);
}

bool cf_read_table_file(cf_draft *draft, cf_table_id table)
{
    const cf_setting *setting = cf_setting_find(draft->model, cf_table_name(table));
    if (setting == NULL)
        return true;
    const char *file = cf_table_file(draft->model, draft->pool, setting->value);
    cf_text text;
    return file != NULL && cf_text_load_input(draft->model, draft->pool, file, &text) &&
           cf_read_table(draft, table, text);
}

bool cf_finish_draft(cf_draft *draft)
{
    return cf_join_zones(draft) && cf_close_centroids(draft) && cf_put_turns(draft);
}
