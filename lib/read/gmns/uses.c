/* The tables that define uses and their groups, and that say which a type of link admits. */
#include "read/gmns/gmns.h"

enum { MOST_GROUPS = 1000 };

static bool read_definitions(void *draft, cf_binder *table)
{
    const size_t name = cf_bind_key(table, "use"),
                 pce = cf_bind_numbers(table, "pce", "for a class of that name");
    for (cf_use *use;
         cf_next_row(table) && (use = cf_add_use(draft, cf_sheet_id(&table->sheet, name))) != NULL;)
        use->pce = cf_cell_number(table, pce);
    return true;
}

static bool read_groups(void *draft, cf_binder *table)
{
    const size_t name = cf_bind_key(table, "use_group"), members = cf_bind_key(table, "uses");
    for (cf_use *use; cf_next_row(table) &&
                      (use = cf_add_use(draft, cf_sheet_id(&table->sheet, name))) != NULL;) {
        if (table->sheet.rows > MOST_GROUPS)
            return CF_REJECT_ROW(&table->sheet, "the table has more than %d rows", MOST_GROUPS);
        use->place = table->sheet.row.place;
        use->group = cf_pool_join(table->pool, use->group != NULL ? use->group : "", ",",
                                  cf_cell_list(table, members));
    }
    return true;
}

bool cf_gmns_read_uses(cf_gmns *gmns)
{
    return cf_folder_read(&gmns->folder, "use_definition.csv", "use", read_definitions,
                          &gmns->draft) &&
           cf_folder_read(&gmns->folder, "use_group.csv", "use_group", read_groups, &gmns->draft);
}

static bool is_value_by_type(const char *column)
{
    return cf_starts_with_word(column, "free_speed_") || cf_starts_with_word(column, "capacity_") ||
           cf_starts_with_word(column, "lanes_") || cf_starts_with_word(column, "peak_load_factor");
}

static bool read_type_table(void *gmns, cf_binder *table)
{
    cf_draft *draft = &((cf_gmns *)gmns)->draft;
    table->naming.period = draft->period;
    const size_t id = cf_bind_key(table, "link_type"), uses = cf_bind(table, "allowed_uses", ""),
                 barred = cf_bind(table, "agent_type_blocklist", "");
    while (cf_next_row(table)) {
        cf_class_set admitted = cf_admit(draft, table, uses, CF_GMNS_USES).classes;
        if (*cf_cell_list(table, barred) != '\0')
            admitted &= ~cf_admit(draft, table, barred, CF_TAPLITE_USES).classes;
        for (size_t c = 0; c < table->sheet.header.count; c++)
            if (is_value_by_type(table->sheet.names[c]) &&
                !cf_refuse_filled(table, c,
                                  "is a value for all links of a type, and is not applied"))
                return false;
        (void)CF_ENTER(table->pool, draft->link_types, cf_sheet_id(&table->sheet, id), admitted);
    }
    return true;
}

bool cf_gmns_read_link_types(cf_gmns *gmns)
{
    return cf_gmns_read_sections(gmns, CF_LINK_TYPE_SECTION, read_type_table);
}
