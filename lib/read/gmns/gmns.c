/* The General Modeling Network Specification: a folder of node.csv, link.csv and other tables. */
#include "read/gmns/gmns.h"

#include <string.h>

#include "model/schema.h"

/* The trips come before the links, since they may bring the classes that links admit. */
static bool (*const STEPS[])(cf_gmns *gmns) = {
    cf_gmns_read_nodes,  cf_gmns_find_sections,   cf_gmns_read_settings, cf_gmns_read_config,
    cf_gmns_read_uses,   cf_gmns_read_modes,      cf_gmns_read_demand,   cf_gmns_read_link_types,
    cf_gmns_read_links,  cf_gmns_read_link_times, cf_gmns_settle_units,  cf_gmns_read_segments,
    cf_gmns_check_lanes, cf_gmns_put_roads,       cf_gmns_put_functions, cf_gmns_finish_links,
    cf_gmns_join_zones,  cf_gmns_close_centroids, cf_gmns_group_ways,    cf_gmns_read_movements,
    cf_gmns_put_turns};

/* Any fault in an optional table is a refusal of that table. */
static void offer_to_ignore(const cf_gmns *gmns)
{
    cf_log *log = gmns->model->log;
    const cf_setting *others = cf_setting_find(gmns->model, "ignore");
    if (log->code == CF_ERROR_INPUT && gmns->folder.in_hand != NULL &&
        strstr(log->error, "set ignore =") == NULL)
        cf_append(
            log->error, sizeof log->error, "; to go on without the table, set ignore = %s%s%s",
            others != NULL ? others->value : "", others != NULL ? "," : "", gmns->folder.in_hand);
}

static bool read_as_gmns(cf_model *model, cf_pool *pool, cf_text text)
{
    (void)text;
    cf_gmns gmns = {.model = model, .pool = pool, .period_number = 1, .hours = 1};
    bool ok = cf_setting_imply(model, CF_NOWHERE, "cost", "bpr") &&
              cf_folder_list(&gmns.folder, model, pool);
    for (size_t i = 0; ok && i < CF_COUNT(STEPS); i++)
        ok = STEPS[i](&gmns);
    offer_to_ignore(&gmns);
    return ok && cf_folder_finish(&gmns.folder);
}

const cf_file_format cf_format_gmns = {.name = "gmns", .read = read_as_gmns, .is_network = true};
