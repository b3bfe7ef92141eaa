/* The table of nodes, and the zones that they belong to. */
#include "read/network/draft.h"

typedef struct reader {
    cf_draft *draft;
    cf_binder *table;
    size_t id, home, zone, type, flag;
    cf_names homes; /* those named, which may be listed later */
} reader;

bool cf_put_in_zone(cf_draft *draft, size_t node, const char *zone)
{
    draft->zone_of[node] =
        *zone != '\0' ? cf_names_enter(&draft->zones, draft->pool, zone) : CF_NONE;
    return !draft->pool->failed;
}

static bool read_zone(const reader *in)
{
    cf_draft *draft = in->draft;
    const size_t node = draft->nodes++;
    if (!CF_GROW(draft->pool, draft->zone_of, draft->zone_capacity, draft->nodes) ||
        !CF_GROW(draft->pool, draft->is_marked, draft->mark_capacity, draft->nodes))
        return false;
    draft->marked += draft->is_marked[node] =
        cf_cell_flag(in->table, in->flag) == 1 ||
        (in->type != CF_NO_COLUMN && cf_word_index("centroid|zone centroid|zone_centroid",
                                                   cf_cell_id(in->table, in->type)) >= 0);
    return cf_put_in_zone(draft, node, cf_cell_id(in->table, in->zone));
}

static bool add_node(reader *in)
{
    cf_sheet *sheet = &in->table->sheet;
    const char *home = cf_sheet_id(sheet, in->home);
    const uint32_t index = *home != '\0' ? cf_names_enter(&in->homes, sheet->pool, home) : CF_NONE;
    return cf_model_add(sheet->model, CF_NODES, sheet->row.place, cf_sheet_id(sheet, in->id), index,
                        CF_NONE) &&
           (!in->draft->has_zones || read_zone(in));
}

static bool resolve_homes(const reader *in, size_t first)
{
    cf_model *model = in->table->model;
    cf_table *nodes = &model->tables[CF_NODES];
    for (size_t node = first; in->homes.start != NULL && node < nodes->rows; node++) {
        if (nodes->from[node] == CF_NONE)
            continue;
        const char *home = cf_names_get(&in->homes, nodes->from[node]);
        nodes->from[node] = cf_names_find(&nodes->ids, home);
        if (nodes->from[node] == CF_NONE && !cf_is_missing_word(home))
            return cf_model_find(model, CF_NODES, cf_table_place(nodes, node), home,
                                 &(uint32_t){0});
    }
    return true;
}

/* A table of GMNS has its own words for zones, and `transit` there would mean buses. */
bool cf_read_nodes(cf_draft *draft, cf_binder *table)
{
    const size_t first = draft->model->tables[CF_NODES].rows;
    reader in = {.draft = draft, .table = table, .id = cf_bind_key(table, "id")};
    table->is_own = cf_has_own_heading(table, in.id);
    table->takes_rare = draft->is_folder || !table->is_own;
    cf_field_list fields = {.binder = table, .withheld = table->is_own ? NULL : "transit|zone"};
    in.home = table->is_own ? cf_bind(table, "home", "") : CF_NO_COLUMN;
    if (table->takes_rare && first == 0) {
        in.zone = cf_bind(table, "zone_id", "");
        in.type = cf_bind(table, "node_type", "centroids");
        in.flag = cf_bind(table, "is_centroid", "");
        draft->has_zones = draft->is_folder || (in.zone & in.type & in.flag) != CF_NO_COLUMN;
    }
    cf_pass_over_columns(table, "ctrl_type|control_type", "no delay function uses it");
    if (!cf_add_field(&fields, cf_bind(table, "x", ""), "x") ||
        !cf_add_field(&fields, cf_bind(table, "y", ""), "y") || !cf_bind_fields(&fields))
        return false;
    while (cf_next_row(table))
        if (!add_node(&in) || !cf_read_fields(&fields))
            return false;
    return cf_finish_fields(&fields) && resolve_homes(&in, first);
}

/* A centroid without a zone_id is a zone under its own id. A zone that has centroids loads at
 * those alone, whichever other nodes lie in it. */
bool cf_group_zones(cf_draft *draft)
{
    for (size_t node = 0; node < draft->nodes; node++) {
        const char *id = cf_model_id(draft->model, CF_NODES, node);
        if (draft->is_marked[node] && draft->zone_of[node] == CF_NONE &&
            cf_names_find(&draft->zones, id) == CF_NONE && !cf_put_in_zone(draft, node, id))
            return false;
    }
    const size_t zones = draft->zones.count;
    bool *has_centroid = CF_NEW(draft->pool, bool, zones);
    draft->is_named = CF_NEW(draft->pool, bool, zones);
    draft->zone_nodes = CF_NEW(draft->pool, uint32_t, zones);
    draft->is_closed = CF_NEW(draft->pool, bool, draft->nodes);
    if (draft->pool->failed)
        return false;
    for (size_t zone = 0; zone < zones; zone++)
        draft->zone_nodes[zone] = CF_NONE;
    for (size_t node = 0; node < draft->nodes; node++)
        if (draft->is_marked[node] && draft->zone_of[node] != CF_NONE)
            has_centroid[draft->zone_of[node]] = true;
    for (size_t node = 0; node < draft->nodes; node++)
        if (!draft->is_marked[node] && draft->zone_of[node] != CF_NONE &&
            has_centroid[draft->zone_of[node]])
            draft->zone_of[node] = CF_NONE;
    return cf_group(draft->pool, draft->zone_of, draft->nodes, zones, &draft->members);
}
