/* Nodes, the zones that they belong to, and which of them are closed to through traffic. */
#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "model/schema.h"
#include "read/gmns/gmns.h"

/* Not infinite, which a queueing cost would refuse. */
#define BOUNDLESS 1e15

enum { AUTO, OPEN, CLOSED };

/* NaN unless the whole id is a number. */
static double number_in(const char *id)
{
    double number;
    const char *end = cf_scan_number(id, &number);
    return end != NULL && *end == '\0' ? number : NAN;
}

static bool put_in_zone(cf_gmns *gmns, size_t node, const char *zone)
{
    if (*zone != '\0' && cf_names_find(&gmns->zones, zone) == CF_NONE &&
        !cf_names_add(&gmns->zones, gmns->pool, zone))
        return false;
    gmns->zone_of[node] = cf_names_find(&gmns->zones, zone);
    return true;
}

static bool put_place(cf_gmns *gmns, cf_gmns_table *table, const size_t columns[2], cf_fault *fault)
{
    for (size_t axis = 0; axis < 2; axis++) {
        double value;
        bool is_faulty;
        if (!cf_gmns_try_number(table, columns[axis], &value, fault, &is_faulty) ||
            !cf_model_put(gmns->model, CF_NODES, axis == 0 ? "x" : "y", isinf(value) ? NAN : value))
            return false;
    }
    return true;
}

/* A centroid without a zone_id is a zone under its own id. A zone that has centroids loads at
 * those alone, whichever other nodes lie in it. */
static bool group_zones(cf_gmns *gmns)
{
    for (size_t node = 0; node < gmns->nodes; node++) {
        const char *id = cf_model_id(gmns->model, CF_NODES, node);
        if (gmns->is_marked[node] && gmns->zone_of[node] == CF_NONE &&
            cf_names_find(&gmns->zones, id) == CF_NONE && !put_in_zone(gmns, node, id))
            return false;
    }
    const size_t zones = gmns->zones.count;
    bool *has_centroid = CF_NEW(gmns->pool, bool, zones);
    gmns->is_named = CF_NEW(gmns->pool, bool, zones);
    gmns->zone_nodes = CF_NEW(gmns->pool, uint32_t, zones);
    gmns->is_closed = CF_NEW(gmns->pool, bool, gmns->nodes);
    if (gmns->pool->failed)
        return false;
    for (size_t zone = 0; zone < zones; zone++)
        gmns->zone_nodes[zone] = CF_NONE;
    for (size_t node = 0; node < gmns->nodes; node++)
        if (gmns->is_marked[node] && gmns->zone_of[node] != CF_NONE)
            has_centroid[gmns->zone_of[node]] = true;
    for (size_t node = 0; node < gmns->nodes; node++)
        if (!gmns->is_marked[node] && gmns->zone_of[node] != CF_NONE &&
            has_centroid[gmns->zone_of[node]])
            gmns->zone_of[node] = CF_NONE;
    return cf_group(gmns->pool, gmns->zone_of, gmns->nodes, zones, &gmns->members);
}

bool cf_gmns_read_nodes(cf_gmns *gmns)
{
    cf_gmns_table table;
    cf_fault fault = {0};
    if (!cf_gmns_open_required(&gmns->folder, "node.csv", "node_id|id", &table))
        return false;
    const size_t id = cf_gmns_key(&table, "node_id|id"),
                 zone = cf_gmns_column(&table, "zone_id", ""),
                 type = cf_gmns_column(&table, "node_type", "centroids"),
                 flag = cf_gmns_column(&table, "is_centroid", ""),
                 place[] = {cf_gmns_numbers(&table, "x_coord|x|longitude|lon", "for maps"),
                            cf_gmns_numbers(&table, "y_coord|y|latitude|lat", "for maps")};
    cf_gmns_pass_over(&table, "ctrl_type|control_type", "no delay function uses it");
    for (size_t axis = 0; axis < 2; axis++)
        if (place[axis] != CF_NO_COLUMN)
            table.columns[place[axis]].is_lenient = true;
    for (double is_centroid; cf_gmns_next(&table); gmns->nodes++) {
        if (!cf_model_add(gmns->model, CF_NODES, table.sheet.row.place,
                          cf_sheet_id(&table.sheet, id), CF_NONE, CF_NONE) ||
            !put_place(gmns, &table, place, &fault) || !cf_gmns_flag(&table, flag, &is_centroid) ||
            !CF_RESERVE(gmns->pool, gmns->zone_of, gmns->zone_capacity, gmns->nodes + 1) ||
            !CF_RESERVE(gmns->pool, gmns->is_marked, gmns->mark_capacity, gmns->nodes + 1) ||
            !put_in_zone(gmns, gmns->nodes, cf_gmns_id(&table, zone)))
            return false;
        gmns->is_marked[gmns->nodes] =
            is_centroid == 1 ||
            cf_word_index("centroid|zone centroid|zone_centroid", cf_gmns_id(&table, type)) >= 0;
        gmns->marked += gmns->is_marked[gmns->nodes];
    }
    if (fault.message != NULL)
        CF_WARN(gmns->model->log, CF_NOWHERE, "%s. Such nodes are left off the map", fault.message);
    return cf_gmns_finish(&table) && group_zones(gmns);
}

static bool is_own_zone(const cf_gmns *gmns, size_t node)
{
    return strcmp(cf_names_get(&gmns->zones, gmns->zone_of[node]),
                  cf_model_id(gmns->model, CF_NODES, node)) == 0;
}

bool cf_gmns_is_filler(const cf_gmns *gmns, size_t zone)
{
    const size_t first = gmns->members.first[zone];
    return !gmns->is_named[zone] && number_in(cf_names_get(&gmns->zones, zone)) <= 0 &&
           (gmns->members.first[zone + 1] - first > 1 ||
            !is_own_zone(gmns, gmns->members.items[first]));
}

/* A connector is no road, so the settings that fill roads' empty cells must not reach it. */
static bool add_connector(cf_gmns *gmns, size_t zone, uint32_t node)
{
    static const char *const ZEROS[] = {"toll", "length", "preload", "linear", "quadratic"};
    cf_model *model = gmns->model;
    char id[CF_MAX_ID_BYTES];
    cf_format(id, sizeof id, "zone %s at %s", cf_names_get(&gmns->zones, zone),
              cf_model_id(model, CF_NODES, node));
    if (!cf_model_add(model, CF_LINKS, CF_NOWHERE, id, gmns->zone_nodes[zone], node))
        return false;
    for (size_t i = 0; i < CF_COUNT(ZEROS); i++)
        if (cf_setting_find(model, ZEROS[i]) != NULL && !cf_model_put(model, CF_LINKS, ZEROS[i], 0))
            return false;
    return cf_model_put(model, CF_LINKS, "two_way", 1) &&
           cf_model_put(model, CF_LINKS, "time", 0) &&
           cf_model_put(model, CF_LINKS, "capacity", BOUNDLESS) &&
           cf_model_put(model, CF_LINKS, "limit", INFINITY);
}

static bool is_joined(const cf_gmns *gmns, uint32_t zone)
{
    return zone != CF_NONE && gmns->zone_nodes[zone] != CF_NONE &&
           gmns->zone_nodes[zone] >= gmns->nodes;
}

bool cf_gmns_join_zones(cf_gmns *gmns)
{
    size_t joined = 0;
    for (uint32_t zone = 0; zone < gmns->zones.count; zone++) {
        if (!is_joined(gmns, zone))
            continue;
        joined++;
        for (size_t i = gmns->members.first[zone]; i < gmns->members.first[zone + 1]; i++)
            if (!add_connector(gmns, zone, gmns->members.items[i]))
                return false;
    }
    if (joined > 0)
        CF_TELL(
            gmns->model->log, cf_model_place(gmns->model),
            "%zu zone(s) of several nodes each get a centroid, joined to those nodes at no cost",
            joined);
    return true;
}

static bool is_in_zone(const cf_gmns *gmns, size_t node)
{
    return gmns->zone_of[node] != CF_NONE && !cf_gmns_is_filler(gmns, gmns->zone_of[node]);
}

/* A zone_id that no trip names, and that is not one node's own id, may be anything. */
static bool is_in_real_zone(const cf_gmns *gmns, size_t node)
{
    const uint32_t zone = gmns->zone_of[node];
    return is_in_zone(gmns, node) &&
           (gmns->is_named[zone] || gmns->trip_tables == 0 ||
            (gmns->members.first[zone + 1] - gmns->members.first[zone] == 1 &&
             is_own_zone(gmns, node)));
}

/* With -1, TAPLite closes the rows before the first that is no zone. */
static size_t choose_before_first_through(cf_gmns *gmns)
{
    size_t first = 0, count = 0, open_zones = 0;
    while (first < gmns->nodes && is_in_zone(gmns, first))
        first++;
    for (size_t node = 0; node < gmns->nodes; node++) {
        const double id = number_in(cf_model_id(gmns->model, CF_NODES, node));
        gmns->is_closed[node] =
            gmns->first_through_node >= 0
                ? id < gmns->first_through_node && gmns->first_through_node >= 1
                : first < gmns->nodes && (node < first || gmns->is_marked[node]);
        count += gmns->is_closed[node];
        open_zones += !gmns->is_closed[node] && node > first && is_in_zone(gmns, node);
    }
    if (gmns->first_through_node < 0 && open_zones > 0)
        CF_WARN(gmns->model->log, cf_model_place(gmns->model),
                "%zu zone(s) come after the first node that is no zone, and so are open to through "
                "traffic, as in TAPLite; centroids = closed overrides that",
                open_zones);
    return count;
}

/* Marks the centroids in is_closed, and says how they were known. */
static void choose_centroids(cf_gmns *gmns)
{
    size_t zoned = 0, own = 0, count = 0;
    for (size_t node = 0; node < gmns->nodes; node++) {
        zoned += is_in_real_zone(gmns, node);
        own += is_in_real_zone(gmns, node) && is_own_zone(gmns, node);
    }
    const bool by_id = own == zoned && zoned < gmns->nodes,
               by_order = !isnan(gmns->first_through_node);
    if (by_order)
        count = choose_before_first_through(gmns);
    for (size_t node = 0; !by_order && gmns->marked < gmns->nodes && node < gmns->nodes; node++)
        count += gmns->is_closed[node] =
            gmns->is_marked[node] || (by_id && is_in_real_zone(gmns, node));
    if (count > 0)
        CF_TELL(gmns->model->log, cf_model_place(gmns->model),
                "the %zu nodes %s are closed to through traffic; centroids = open overrides that",
                count,
                by_order            ? "before the first through node"
                : gmns->marked == 0 ? "whose zone_id is their node_id"
                                    : "marked as centroids");
    else if (zoned > 0 && zoned < gmns->nodes)
        CF_TELL(gmns->model->log, cf_model_place(gmns->model),
                "the zones' nodes are open to through traffic; centroids = closed overrides that");
}

/* A node that is joined to a centroid must still be passed on the way there, so it stays in
 * is_closed for its turns to be banned. */
bool cf_gmns_close_centroids(cf_gmns *gmns)
{
    const int stated = (int)cf_setting_number(gmns->model, "centroids");
    if (stated == AUTO)
        choose_centroids(gmns);
    for (size_t node = 0; stated != OPEN && node < gmns->nodes; node++) {
        gmns->is_closed[node] |=
            stated == CLOSED && (gmns->is_marked[node] || is_in_zone(gmns, node));
        if (!gmns->is_closed[node] || is_joined(gmns, gmns->zone_of[node]))
            continue;
        gmns->is_closed[node] = false;
        if (!cf_table_set(&gmns->model->tables[CF_NODES], &gmns->model->pool, node, "transit", 0))
            return false;
    }
    return true;
}
