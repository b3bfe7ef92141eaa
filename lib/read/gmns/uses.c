/* The tables that define uses and their groups, and that say which a type of link admits. */
#include "read/gmns/gmns.h"

enum { MOST_GROUPS = 1000 };

static bool read_definitions(cf_gmns *gmns)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "use_definition.csv", "use", &table))
        return false;
    const size_t name = cf_bind_key(&table, "use"),
                 pce = cf_bind_numbers(&table, "pce", "for a class of that name");
    while (cf_next_row(&table)) {
        cf_use *use = cf_add_use(&gmns->draft, cf_sheet_id(&table.sheet, name));
        if (use == NULL || !cf_cell_number(&table, pce, &use->pce))
            return false;
    }
    return cf_binder_finish(&table);
}

static bool read_groups(cf_gmns *gmns)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "use_group.csv", "use_group", &table))
        return false;
    const size_t name = cf_bind_key(&table, "use_group"), members = cf_bind_key(&table, "uses");
    while (cf_next_row(&table)) {
        if (table.sheet.rows > MOST_GROUPS)
            return CF_REJECT(gmns->model->log, table.sheet.row.place,
                             "the table has more than %d rows", MOST_GROUPS);
        cf_use *use = cf_add_use(&gmns->draft, cf_sheet_id(&table.sheet, name));
        if (use == NULL)
            return false;
        use->place = table.sheet.row.place;
        use->group = cf_pool_join(gmns->pool, use->group != NULL ? use->group : "", ",",
                                  cf_cell_list(&table, members));
        if (use->group == NULL)
            return false;
    }
    return cf_binder_finish(&table);
}

bool cf_gmns_read_uses(cf_gmns *gmns)
{
    return read_definitions(gmns) && read_groups(gmns);
}

static bool is_value_by_type(const char *column)
{
    return cf_starts_with_word(column, "free_speed_") || cf_starts_with_word(column, "capacity_") ||
           cf_starts_with_word(column, "lanes_") || cf_starts_with_word(column, "peak_load_factor");
}

static bool read_type_table(cf_gmns *gmns, cf_binder *table)
{
    cf_draft *draft = &gmns->draft;
    table->naming.period = draft->period;
    const size_t id = cf_bind_key(table, "link_type"), uses = cf_bind(table, "allowed_uses", ""),
                 barred = cf_bind(table, "agent_type_blocklist", "");
    while (cf_next_row(table)) {
        const cf_place place = table->sheet.row.place;
        const char *blocklist = cf_cell_list(table, barred);
        const size_t known = draft->link_types.count;
        cf_admitted admitted, blocked = {0};
        for (size_t c = 0; c < table->sheet.header.count; c++)
            if (is_value_by_type(table->sheet.names[c]) &&
                !cf_refuse_filled(table, c,
                                  "is a value for all links of a type, and is not applied"))
                return false;
        if (!cf_admit(draft, place, cf_cell_list(table, uses), CF_GMNS_USES, &admitted) ||
            (*blocklist != '\0' && !cf_admit(draft, place, blocklist, CF_TAPLITE_USES, &blocked)) ||
            !CF_RESERVE(gmns->pool, draft->type_admits, gmns->type_capacity, known + 1) ||
            !cf_names_index(&draft->link_types, gmns->pool, cf_sheet_id(&table->sheet, id),
                            &(uint32_t){0}))
            return false;
        draft->type_admits[known] = admitted.classes & ~blocked.classes;
    }
    return true;
}

bool cf_gmns_read_link_types(cf_gmns *gmns)
{
    return cf_gmns_read_sections(gmns, CF_LINK_TYPE_SECTION, read_type_table);
}
