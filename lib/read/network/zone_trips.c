/* Trips for a network that has zones. A table names zones, or in some files nodes. */
#include <string.h>

#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

enum { AUTO, BY_ZONE, BY_NODE };

/* Until a whole table is read, its demands' ends are numbers in `ends`. */
typedef struct reader {
    cf_draft *draft;
    CF_MAP(cf_place) ends; /* and where each is first used */
    size_t first_row;      /* of the table, among the demands */
    bool has_tables_of_nodes;
} reader;

static bool note_end(void *context, cf_place place, const char *id, uint32_t *end)
{
    reader *in = context;
    const cf_place *found = CF_ENTER(in->draft->pool, in->ends, id, place);
    *end = found != NULL ? (uint32_t)(found - in->ends.items) : CF_NONE;
    return found != NULL;
}

static bool resolve_end(reader *in, bool by_zone, size_t end, uint32_t *node)
{
    cf_model *model = in->draft->model;
    const char *id = cf_names_get(&in->ends.ids, end);
    const uint32_t zone = cf_names_find(&in->draft->zones, id);
    if (zone != CF_NONE)
        in->draft->is_named[zone] = true;
    if (!by_zone)
        return cf_model_find(model, CF_NODES, in->ends.items[end], id, node);
    if (zone == CF_NONE)
        return CF_REJECT(model->log, in->ends.items[end],
                         "no node has the zone_id '%.60s'; correct it, or set demand_ids = node",
                         id);
    const bool ok = cf_place_zone(in->draft, zone);
    *node = in->draft->zone_nodes[zone];
    return ok;
}

/* Path4GMNS's orig_taz holds the ids of nodes. */
static bool names_nodes(const char *heading)
{
    return strstr(heading, "node") != NULL || strcmp(heading, "orig_taz") == 0;
}

/* Columns named for zones mean zones, and those named for nodes mean nodes. Others mean zones, if
 * every id is a zone's. */
static bool names_zones(const reader *in, const bool *is_used, const char *heading)
{
    const cf_draft *draft = in->draft;
    const int stated = (int)cf_setting_number(draft->model, "demand_ids");
    if (stated != AUTO || (strstr(heading, "zone") != NULL && draft->zones.count > 0))
        return stated != BY_NODE;
    bool all_zones = true, all_nodes = true, all_alike = true;
    for (size_t end = 0; end < in->ends.ids.count; end++) {
        const char *id = cf_names_get(&in->ends.ids, end);
        const uint32_t zone = cf_names_find(&draft->zones, id),
                       node = cf_names_find(&draft->model->tables[CF_NODES].ids, id);
        all_zones &= !is_used[end] || zone != CF_NONE;
        all_nodes &= !is_used[end] || node != CF_NONE;
        all_alike &= !is_used[end] ||
                     (zone != CF_NONE && (draft->zone_nodes[zone] == node ||
                                          (node < draft->nodes && draft->zone_of[node] == zone)));
    }
    const bool by_zone = !all_nodes || (all_zones && !names_nodes(heading));
    cf_log_message(draft->model->log,
                   by_zone && all_nodes && !all_alike ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE,
                   (cf_place){in->ends.items[0].file, 0},
                   "the ids are taken as those of %s; the setting demand_ids overrides that",
                   by_zone ? "zones" : "nodes");
    return by_zone;
}

/* Such tables list many pairs without trips, whose zones the network may lack. */
static void drop_empty_rows(cf_table *trips, size_t kept)
{
    const double *amounts = cf_table_values(trips, "amount");
    for (size_t k = kept; k < trips->rows; k++)
        if (amounts == NULL || amounts[k] != 0)
            cf_table_copy_row(trips, kept++, k);
    trips->rows = kept;
}

/* In a folder the trips come before the links, so a column of theirs can bring the classes. */
static bool add_classes_of(cf_draft *draft, const cf_table *trips)
{
    const double *cells = cf_table_values(trips, "class");
    if (cells == NULL || draft->model->tables[CF_CLASSES].rows > 0)
        return true;
    bool has_cars = draft->trip_tables > 0, has_others = false;
    for (size_t row = 0; row < trips->rows; row++)
        *(isnan(cells[row]) ? &has_cars : &has_others) = true;
    if (has_cars && has_others && !cf_add_class_of_use(draft, "auto"))
        return false;
    for (size_t row = 0; row < trips->rows; row++)
        if (!isnan(cells[row]) && (row == 0 || cells[row] != cells[row - 1]) &&
            !cf_add_class_of_use(draft, cf_text_at(draft->model, cells, row)))
            return false;
    return true;
}

static bool settle_ends(void *context, cf_table *trips, const char *heading)
{
    reader *in = context;
    uint32_t *node_of = CF_NEW(in->draft->pool, uint32_t, in->ends.ids.count);
    bool *is_used = CF_NEW(in->draft->pool, bool, in->ends.ids.count);
    if (node_of == NULL || is_used == NULL)
        return false;
    drop_empty_rows(trips, in->first_row);
    for (size_t k = in->first_row; k < trips->rows; k++)
        is_used[trips->from[k]] = is_used[trips->to[k]] = true;
    const bool by_zone = trips->rows == in->first_row || names_zones(in, is_used, heading);
    for (size_t end = 0; end < in->ends.ids.count; end++)
        if (is_used[end] && !resolve_end(in, by_zone, end, &node_of[end]))
            return false;
    for (size_t k = in->first_row; k < trips->rows; k++) {
        trips->from[k] = node_of[trips->from[k]];
        trips->to[k] = node_of[trips->to[k]];
    }
    if (in->draft->is_folder && !add_classes_of(in->draft, trips))
        return false;

    in->draft->trip_tables++;
    in->has_tables_of_nodes |= !by_zone;
    in->ends.ids = (cf_names){0};
    return true;
}

bool cf_read_trips(cf_draft *draft, cf_demand_source source)
{
    reader in = {.draft = draft};
    const cf_trip_ends ends = {&draft->zones, note_end, settle_ends, &in, draft->is_folder};
    source.ends = draft->has_zones ? &ends : NULL;
    return cf_read_demands(draft->model, draft->pool, &source) &&
           (!draft->has_zones || in.has_tables_of_nodes || cf_mark_zones(draft));
}

/* The columns `from` and `to` are those that a model gives back, and so always name nodes. */
bool cf_read_given_trips(cf_draft *draft, cf_binder *table)
{
    cf_model *model = draft->model;
    reader in = {.draft = draft, .first_row = model->tables[CF_DEMANDS].rows};
    const cf_trip_ends ends = {&draft->zones, note_end, settle_ends, &in, false};
    cf_trips trips = {.model = model, .pool = draft->pool, .is_native = true, .class = CF_NONE};
    if (model->zone_ids.count == 0 || cf_sheet_column(&table->sheet, "from") != CF_NO_COLUMN)
        return cf_read_demand_list(&trips, table);
    trips.ends = &ends;
    draft->zones = model->zone_ids;
    draft->zone_nodes = model->zone_nodes;
    draft->is_named = CF_NEW(draft->pool, bool, draft->zones.count);
    return draft->is_named != NULL && cf_read_demand_list(&trips, table) &&
           settle_ends(&in, &model->tables[CF_DEMANDS], trips.heading);
}
