/* Demand for a GMNS network. It names zones, or in some files nodes. A zone of one node is that
 * node; a zone of several gets a centroid, joined to each at no cost. */
#include <math.h>
#include <string.h>

#include "base/group.h"
#include "base/input_limits.h"
#include "model/schema.h"
#include "read/gmns/gmns.h"
#include "read/trips/sum.h"

enum { AUTO, BY_ZONE, BY_NODE };

/* Until a whole table is read, its demands' ends are numbers in `ends`. */
typedef struct reader {
    cf_gmns *gmns;
    cf_names ends;
    cf_place *first_use; /* by end */
    size_t use_capacity;
    bool has_tables_of_nodes;
} reader;

static bool note_end(void *context, cf_place place, const char *id, uint32_t *end)
{
    reader *in = context;
    *end = cf_names_find(&in->ends, id);
    if (*end != CF_NONE)
        return true;
    *end = (uint32_t)in->ends.count;
    if (!CF_RESERVE(in->gmns->pool, in->first_use, in->use_capacity, in->ends.count + 1))
        return false;
    in->first_use[*end] = place;
    return cf_names_add(&in->ends, in->gmns->pool, id);
}

static bool place_zone(cf_gmns *gmns, uint32_t zone)
{
    cf_model *model = gmns->model;
    const size_t first = gmns->members.first[zone];
    if (gmns->zone_nodes[zone] != CF_NONE)
        return true;
    gmns->zone_nodes[zone] = gmns->members.items[first];
    if (gmns->members.first[zone + 1] - first == 1)
        return true;
    char id[CF_MAX_ID_BYTES];
    cf_format(id, sizeof id, "zone %s", cf_names_get(&gmns->zones, zone));
    gmns->zone_nodes[zone] = (uint32_t)model->tables[CF_NODES].rows;
    return cf_model_add(model, CF_NODES, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
           cf_model_put(model, CF_NODES, "transit", 0);
}

static bool resolve_end(reader *in, bool by_zone, size_t end, uint32_t *node)
{
    cf_model *model = in->gmns->model;
    const char *id = cf_names_get(&in->ends, end);
    const uint32_t zone = cf_names_find(&in->gmns->zones, id);
    if (zone != CF_NONE)
        in->gmns->is_named[zone] = true;
    if (!by_zone)
        return cf_model_find(model, CF_NODES, in->first_use[end], id, node);
    if (zone == CF_NONE)
        return CF_REJECT(model->log, in->first_use[end],
                         "no node has the zone_id '%.60s'; correct it, or set demand_ids = node",
                         id);
    const bool ok = place_zone(in->gmns, zone);
    *node = in->gmns->zone_nodes[zone];
    return ok;
}

/* Columns named for zones mean zones. Others mean nodes, if every id is a node's. */
static bool names_zones(const reader *in, const bool *is_used, const char *heading)
{
    cf_model *model = in->gmns->model;
    const int stated = (int)cf_setting_number(model, "demand_ids");
    if (stated != AUTO)
        return stated == BY_ZONE;
    bool all_zones = true, all_nodes = true;
    for (size_t end = 0; end < in->ends.count; end++) {
        if (!is_used[end])
            continue;
        all_zones &= cf_names_find(&in->gmns->zones, cf_names_get(&in->ends, end)) != CF_NONE;
        all_nodes &=
            cf_names_find(&model->tables[CF_NODES].ids, cf_names_get(&in->ends, end)) != CF_NONE;
    }
    if (cf_word_index("o_zone_id|from_zone_id|origin_zone|o_zone|from_zone|fromzone", heading) >=
            0 &&
        in->gmns->zones.count > 0)
        return true;
    const bool by_zone =
        !all_nodes ||
        (all_zones &&
         cf_word_index("o_node_id|orig_taz|from_node|from_node_id|init_node", heading) < 0);
    CF_TELL(model->log, ((cf_place){in->first_use[0].file, 0}),
            "the ids are taken as those of %s; the setting demand_ids overrides that",
            by_zone ? "zones" : "nodes");
    return by_zone;
}

/* Such tables list many pairs without trips, whose zones the network may lack. */
static void drop_empty_rows(cf_table *trips)
{
    const double *amounts = cf_table_values(trips, "amount");
    size_t kept = 0;
    for (size_t k = 0; k < trips->rows; k++) {
        if (amounts != NULL && amounts[k] == 0)
            continue;
        cf_table_copy_row(trips, kept++, k);
    }
    trips->rows = kept;
}

/* The folder's own files come in the order of its list. */
static void scale_trips(const cf_gmns *gmns, cf_table *trips)
{
    for (cf_column *column = trips->columns; column != CF_END(trips->columns, trips->column_count);
         column++)
        for (size_t k = 0,
                    end = gmns->trip_tables < gmns->demand_file_count && cf_holds_amounts(column)
                              ? trips->rows
                              : 0;
             k < end; k++)
            column->values[k] *= gmns->demand_factors[gmns->trip_tables];
}

static bool settle_ends(void *context, cf_table *trips, const char *heading)
{
    reader *in = context;
    uint32_t *node_of = CF_NEW(in->gmns->pool, uint32_t, in->ends.count);
    bool *is_used = CF_NEW(in->gmns->pool, bool, in->ends.count);
    if (node_of == NULL || is_used == NULL)
        return false;
    drop_empty_rows(trips);
    for (size_t k = 0; k < trips->rows; k++)
        is_used[trips->from[k]] = is_used[trips->to[k]] = true;
    const bool by_zone = trips->rows == 0 || names_zones(in, is_used, heading);
    for (size_t end = 0; end < in->ends.count; end++)
        if (is_used[end] && !resolve_end(in, by_zone, end, &node_of[end]))
            return false;
    for (size_t k = 0; k < trips->rows; k++) {
        trips->from[k] = node_of[trips->from[k]];
        trips->to[k] = node_of[trips->to[k]];
    }
    if (!cf_gmns_add_classes_of(in->gmns, trips))
        return false;
    scale_trips(in->gmns, trips);
    in->gmns->trip_tables++;
    in->has_tables_of_nodes |= !by_zone;
    in->ends = (cf_names){0};
    return true;
}

/* Skims cover every zone, with or without trips, and know it by its zone_id. */
static bool mark_zones(reader *in)
{
    cf_model *model = in->gmns->model;
    const cf_names *zones = &in->gmns->zones;
    model->zone_nodes = CF_NEW(&model->pool, uint32_t, zones->count);
    for (uint32_t zone = 0; model->zone_nodes != NULL && zone < zones->count; zone++) {
        if (cf_gmns_is_filler(in->gmns, zone))
            continue;
        if (!place_zone(in->gmns, zone) ||
            !cf_table_set(&model->tables[CF_NODES], &model->pool, in->gmns->zone_nodes[zone],
                          "zone", 1) ||
            !cf_names_add(&model->zone_ids, &model->pool, cf_names_get(zones, zone)))
            return false;
        model->zone_nodes[model->zone_ids.count - 1] = in->gmns->zone_nodes[zone];
    }
    return model->zone_nodes != NULL;
}

bool cf_gmns_read_demand(cf_gmns *gmns)
{
    reader in = {.gmns = gmns};
    const cf_trip_ends ends = {&gmns->zones, note_end, settle_ends, &in};
    cf_demand_file usual = {0};
    const bool is_listed = gmns->lists_trips;
    if (!is_listed && !cf_folder_find(&gmns->folder, "demand.csv", &usual.path))
        return false;
    const cf_demand_source source = {
        .files = is_listed ? gmns->demand_files : &usual,
        .file_count = is_listed ? gmns->demand_file_count : usual.path != NULL,
        .ends = &ends,
        .advice_if_none = is_listed ? "the folder has none of the demand files that its settings "
                                      "list for the period; name the trips with --demand"
                                    : "the folder has no demand.csv; name the trips with --demand"};
    return cf_read_demands(gmns->model, gmns->pool, &source) &&
           (in.has_tables_of_nodes || mark_zones(&in));
}
