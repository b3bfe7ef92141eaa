/* The nodes that stand for zones, and which of them are closed to through traffic. A zone of one
 * node is that node; a zone of several gets a centroid, joined to each at no cost. */
#include <string.h>

#include "base/input_limits.h"
#include "model/schema.h"
#include "read/network/draft.h"

/* Not infinite, which a queueing cost would refuse. */
#define BOUNDLESS 1e15

enum { AUTO, OPEN, CLOSED };

static bool is_own_zone(const cf_draft *draft, size_t node)
{
    return strcmp(cf_names_get(&draft->zones, draft->zone_of[node]),
                  cf_model_id(draft->model, CF_NODES, node)) == 0;
}

static bool is_filler(const cf_draft *draft, size_t zone)
{
    const size_t first = draft->members.first[zone];
    return !draft->is_named[zone] && cf_number_in(cf_names_get(&draft->zones, zone)) <= 0 &&
           (draft->members.first[zone + 1] - first > 1 ||
            !is_own_zone(draft, draft->members.items[first]));
}

bool cf_place_zone(cf_draft *draft, uint32_t zone)
{
    cf_model *model = draft->model;
    if (draft->zone_nodes[zone] != CF_NONE)
        return true;
    const size_t first = draft->members.first[zone];
    draft->zone_nodes[zone] = draft->members.items[first];
    if (draft->members.first[zone + 1] - first == 1)
        return true;
    char id[CF_MAX_ID_BYTES];
    cf_format(id, sizeof id, "zone %s", cf_names_get(&draft->zones, zone));
    draft->zone_nodes[zone] = (uint32_t)model->tables[CF_NODES].rows;
    return cf_model_add(model, CF_NODES, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
           cf_model_put(model, CF_NODES, "transit", 0);
}

/* Skims cover every zone, with or without trips, and know it by its zone_id. */
bool cf_mark_zones(cf_draft *draft)
{
    cf_model *model = draft->model;
    const cf_names *zones = &draft->zones;
    model->zone_nodes = CF_NEW(&model->pool, uint32_t, zones->count);
    for (uint32_t zone = 0; model->zone_nodes != NULL && zone < zones->count; zone++) {
        if (is_filler(draft, zone))
            continue;
        if (!cf_place_zone(draft, zone) ||
            !cf_table_set(&model->tables[CF_NODES], &model->pool, draft->zone_nodes[zone], "zone",
                          1) ||
            !cf_names_add(&model->zone_ids, &model->pool, cf_names_get(zones, zone)))
            return false;
        model->zone_nodes[model->zone_ids.count - 1] = draft->zone_nodes[zone];
    }
    return model->zone_nodes != NULL;
}

/* A connector is no road, so the settings that fill roads' empty cells must not reach it. */
static bool add_connector(cf_draft *draft, size_t zone, uint32_t node)
{
    static const char *const ZEROS[] = {"toll", "length", "preload", "linear", "quadratic"};
    cf_model *model = draft->model;
    char id[CF_MAX_ID_BYTES];
    cf_format(id, sizeof id, "zone %s at %s", cf_names_get(&draft->zones, zone),
              cf_model_id(model, CF_NODES, node));
    if (!cf_model_add(model, CF_LINKS, CF_NOWHERE, id, draft->zone_nodes[zone], node))
        return false;
    for (size_t i = 0; i < CF_COUNT(ZEROS); i++)
        if (cf_setting_find(model, ZEROS[i]) != NULL && !cf_model_put(model, CF_LINKS, ZEROS[i], 0))
            return false;
    return cf_model_put(model, CF_LINKS, "two_way", 1) &&
           cf_model_put(model, CF_LINKS, "time", 0) &&
           cf_model_put(model, CF_LINKS, "capacity", BOUNDLESS) &&
           cf_model_put(model, CF_LINKS, "limit", INFINITY);
}

static bool is_joined(const cf_draft *draft, uint32_t zone)
{
    return zone != CF_NONE && draft->zone_nodes[zone] != CF_NONE &&
           draft->zone_nodes[zone] >= draft->nodes;
}

bool cf_join_zones(cf_draft *draft)
{
    size_t joined = 0;
    for (uint32_t zone = 0; zone < draft->zones.count; zone++) {
        joined += is_joined(draft, zone);
        for (size_t i = draft->members.first[zone]; i < draft->members.first[zone + 1]; i++)
            if (is_joined(draft, zone) && !add_connector(draft, zone, draft->members.items[i]))
                return false;
    }
    if (joined > 0)
        CF_TELL_MODEL(
            draft->model,
            "%zu zone(s) of several nodes each get a centroid, joined to those nodes at no cost",
            joined);
    return true;
}

static bool is_in_zone(const cf_draft *draft, size_t node)
{
    return draft->zone_of[node] != CF_NONE && !is_filler(draft, draft->zone_of[node]);
}

/* A zone_id that no trip names, and that is not one node's own id, may be anything. */
static bool is_in_real_zone(const cf_draft *draft, size_t node)
{
    const uint32_t zone = draft->zone_of[node];
    return is_in_zone(draft, node) &&
           (draft->is_named[zone] || draft->trip_tables == 0 ||
            (draft->members.first[zone + 1] - draft->members.first[zone] == 1 &&
             is_own_zone(draft, node)));
}

/* TAPLite closes the rows before the first through node, whatever their ids; with -1, before the
 * first that is no zone. If no node has that id, those with lower ones are closed. */
static size_t choose_before_first_through(cf_draft *draft)
{
    size_t first = 0, through = 0, count = 0, open_zones = 0;
    while (first < draft->nodes && is_in_zone(draft, first))
        first++;

    while (through < draft->nodes &&
           cf_number_in(cf_model_id(draft->model, CF_NODES, through)) != draft->first_through_node)
        through++;
    for (size_t node = 0; node < draft->nodes; node++) {
        const double id = cf_number_in(cf_model_id(draft->model, CF_NODES, node));
        draft->is_closed[node] =
            draft->first_through_node < 0
                ? first < draft->nodes && (node < first || draft->is_marked[node])
                : draft->first_through_node >= 1 &&
                      (through < draft->nodes ? node < through : id < draft->first_through_node);
        count += draft->is_closed[node];
        open_zones += !draft->is_closed[node] && node > first && is_in_zone(draft, node);
    }
    if (draft->first_through_node < 0 && open_zones > 0)
        CF_WARN_MODEL(draft->model,
                      "%zu zone(s) come after the first node that is no zone, and so are open to "
                      "through traffic, as in TAPLite; centroids = closed overrides that",
                      open_zones);
    return count;
}

/* Marks the centroids in is_closed, and says how they were known. */
static void choose_centroids(cf_draft *draft)
{
    size_t zoned = 0, own = 0, count = 0;
    for (size_t node = 0; node < draft->nodes; node++) {
        zoned += is_in_real_zone(draft, node);
        own += is_in_real_zone(draft, node) && is_own_zone(draft, node);
    }
    const bool by_id = own == zoned && zoned < draft->nodes,
               by_order = !isnan(draft->first_through_node);
    if (by_order)
        count = choose_before_first_through(draft);
    for (size_t node = 0; !by_order && draft->marked < draft->nodes && node < draft->nodes; node++)
        count += draft->is_closed[node] =
            draft->is_marked[node] || (by_id && is_in_real_zone(draft, node));
    if (count > 0)
        CF_TELL_MODEL(
            draft->model,
            "the %zu nodes %s are closed to through traffic; centroids = open overrides that",
            count,
            by_order             ? "before the first through node"
            : draft->marked == 0 ? "whose zone_id is their node_id"
                                 : "marked as centroids");
    else if (zoned > 0 && zoned < draft->nodes)
        CF_TELL_MODEL(
            draft->model,
            "the zones' nodes are open to through traffic; centroids = closed overrides that");
}

/* A node that is joined to a centroid must still be passed on the way there, so it stays in
 * is_closed for its turns to be banned. */
bool cf_close_centroids(cf_draft *draft)
{
    const int stated = (int)cf_setting_number(draft->model, "centroids");
    if (stated == AUTO)
        choose_centroids(draft);
    for (size_t node = 0; stated != OPEN && node < draft->nodes; node++) {
        draft->is_closed[node] |=
            stated == CLOSED && (draft->is_marked[node] || is_in_zone(draft, node));
        const bool has_connector = is_joined(draft, draft->zone_of[node]);
        draft->has_bans |= draft->is_closed[node] && has_connector;
        if (!draft->is_closed[node] || has_connector)
            continue;
        draft->is_closed[node] = false;
        if (!cf_table_set(&draft->model->tables[CF_NODES], &draft->model->pool, node, "transit", 0))
            return false;
    }
    return true;
}
