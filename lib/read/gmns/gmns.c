/* The General Modeling Network Specification: a folder of node.csv, link.csv and other tables. */
#include "read/gmns/gmns.h"

#include <string.h>

#include "base/guard.h"
#include "base/input_limits.h"
#include "model/schema.h"
#include "read/formats.h"

static bool read_zone_table(void *context, cf_binder *table)
{
    cf_draft *draft = context;
    const size_t nodes = cf_bind(table, "activity_nodes", ""),
                 zone = nodes != CF_NO_COLUMN ? cf_bind_key(table, "zone_id") : CF_NO_COLUMN;
    while (nodes != CF_NO_COLUMN && cf_next_row(table)) {
        const char *name = cf_sheet_id(&table->sheet, zone), *list = cf_cell_id(table, nodes);
        char id[CF_MAX_ID_BYTES + 2];
        for (uint32_t node; (list = cf_next_word(list, ";|, []", id, sizeof id)) != NULL;) {
            if (!cf_model_find(draft->model, CF_NODES, table->sheet.row.place, cf_id_from_cell(id),
                               &node))
                return false;
            const char *own = draft->zone_of[node] != CF_NONE
                                  ? cf_names_get(&draft->zones, draft->zone_of[node])
                                  : name;
            if (strcmp(own, "0") != 0 && strcmp(own, name) != 0)
                return CF_REJECT_ROW(
                    &table->sheet,
                    "the node '%.60s' is among the activity_nodes of two zones; keep it in one",
                    id);
            if (!cf_put_in_zone(draft, node, name))
                return false;
        }
    }
    return true;
}

/* Path4GMNS and DTALite may list each zone's nodes. That counts where node.csv names no zones. */
static bool read_zones(cf_gmns *gmns)
{
    cf_draft *draft = &gmns->draft;
    const char *path = NULL;
    const bool has_zones =
        draft->marked > 0 || draft->zones.count > (cf_names_find(&draft->zones, "0") != CF_NONE);
    return (has_zones || cf_folder_find(&gmns->folder, "zone.csv", &path)) &&
           (path == NULL ||
            cf_folder_read(&gmns->folder, "zone.csv", NULL, read_zone_table, draft)) &&
           cf_group_zones(draft);
}

static bool read_nodes(cf_gmns *gmns)
{
    cf_binder table = cf_folder_binder(&gmns->folder, CF_NODES);
    cf_text text;
    return cf_folder_load_required(&gmns->folder, "node.csv", &text) &&
           cf_binder_open(&table, text, "id") && cf_read_nodes(&gmns->draft, &table);
}

static bool read_links(cf_gmns *gmns)
{
    cf_text text;
    gmns->draft.links = cf_folder_binder(&gmns->folder, CF_LINKS);
    return cf_folder_load_required(&gmns->folder, "link.csv", &text) &&
           cf_open_links(&gmns->draft.links, text) && cf_read_links(&gmns->draft) &&
           cf_gmns_read_link_times(gmns) && cf_settle_units(&gmns->draft);
}

static bool settle_network(cf_gmns *gmns)
{
    cf_draft *draft = &gmns->draft;
    return cf_settle_links(draft) && cf_join_zones(draft) && cf_close_centroids(draft);
}

/* Akcelik's delay depends on how long the period is for which flow and capacity are counted. */
static bool imply_period(cf_gmns *gmns)
{
    cf_model *model = gmns->model;
    const double whole = 60 * gmns->draft.hours,
                 scaled = whole * cf_setting_number(model, "capacity_scale"),
                 minutes = scaled == gmns->calendar.modelled.minutes ? scaled : whole;
    if (minutes == 60 || cf_setting_find(model, "period") != NULL ||
        !(cf_same_word(cf_setting_text(model, "cost", ""), "akcelik") ||
          cf_same_word(cf_setting_text(model, "function", ""), "akcelik") ||
          cf_names_find(&model->texts, "akcelik") != CF_NONE))
        return true;
    CF_TELL_MODEL(model, "Akcelik's period is the folder's, of %g minutes", minutes);
    return cf_setting_put_number(model, cf_model_place(model), "period", minutes);
}

/* Any fault in an optional table is a refusal of that table. */
static void offer_to_ignore(const cf_gmns *gmns)
{
    cf_log *log = gmns->model->log;
    const char *others = cf_setting_text(gmns->model, "ignore", "");
    if (log->code == CF_ERROR_INPUT && gmns->folder.in_hand != NULL &&
        strstr(log->error, "set ignore =") == NULL)
        cf_append(log->error, sizeof log->error,
                  "; to go on without the table, set ignore = %s%s%s", others,
                  *others != '\0' ? "," : "", gmns->folder.in_hand);
}

static bool read_as_gmns(cf_model *model, cf_pool *pool, cf_text text)
{
    (void)text;
    cf_gmns gmns = {.model = model, .pool = pool, .draft = cf_begin_draft(model, pool)};
    gmns.draft.is_folder = true;
    /* The trips come before the links, since they may bring the classes that links admit. */
    const bool ok =
        cf_setting_imply(model, CF_NOWHERE, "cost", "bpr") &&
        cf_folder_list(&gmns.folder, model, pool) && read_nodes(&gmns) && read_zones(&gmns) &&
        cf_gmns_find_sections(&gmns) && cf_gmns_read_settings(&gmns) && cf_gmns_read_uses(&gmns) &&
        cf_gmns_read_modes(&gmns) && cf_gmns_read_demand(&gmns) && cf_gmns_read_link_types(&gmns) &&
        read_links(&gmns) && cf_gmns_read_segments(&gmns) && cf_gmns_check_lanes(&gmns) &&
        settle_network(&gmns) && imply_period(&gmns) && cf_gmns_read_movements(&gmns);
    offer_to_ignore(&gmns);
    return ok && cf_put_turns(&gmns.draft) && cf_folder_finish(&gmns.folder);
}

const cf_file_format cf_format_gmns = {.name = "gmns", .read = read_as_gmns, .is_network = true};
