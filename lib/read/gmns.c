/* The General Modeling Network Specification: a folder of node.csv, link.csv and demand.csv. */
#include "read/gmns.h"

#include <string.h>

#include "model/schema.h"

bool cf_gmns_load(const cf_gmns *gmns, const char *name, cf_text *text)
{
    const char *path = cf_pool_join(gmns->pool, gmns->folder,
                                    gmns->folder[strlen(gmns->folder) - 1] == '/' ? "" : "/", name);
    return path != NULL && cf_text_load_input(gmns->model, gmns->pool, path, text);
}

static bool read_node(cf_gmns *gmns, cf_sheet *sheet, const size_t columns[4])
{
    cf_model *model = gmns->model;
    const size_t node = model->tables[CF_NODES].rows;
    const char *zone = cf_sheet_id(sheet, columns[3]);
    double x, y;
    if (!cf_model_add(model, CF_NODES, sheet->row.place, cf_sheet_id(sheet, columns[0]), CF_NONE,
                      CF_NONE) ||
        !cf_sheet_number(sheet, columns[1], &x) || !cf_sheet_number(sheet, columns[2], &y) ||
        !cf_model_put(model, CF_NODES, "x", x) || !cf_model_put(model, CF_NODES, "y", y) ||
        !CF_RESERVE(gmns->pool, gmns->zone_of, gmns->zone_capacity, node + 1))
        return false;
    if (*zone != '\0' && cf_names_find(&gmns->zones, zone) == CF_NONE &&
        !cf_names_add(&gmns->zones, gmns->pool, zone))
        return false;
    gmns->zone_of[node] = cf_names_find(&gmns->zones, zone);
    return true;
}

static bool read_nodes(cf_gmns *gmns)
{
    cf_text text;
    cf_sheet sheet;
    if (!cf_gmns_load(gmns, "node.csv", &text) ||
        !cf_sheet_open(&sheet, gmns->model, gmns->pool, text, "node_id"))
        return false;
    const size_t columns[] = {
        cf_sheet_column(&sheet, "node_id"), cf_sheet_column(&sheet, "x_coord"),
        cf_sheet_column(&sheet, "y_coord"), cf_sheet_column(&sheet, "zone_id")};
    cf_sheet_warn_near(&sheet, "x_coord|y_coord|zone_id", "z_coord");
    while (cf_sheet_next(&sheet))
        if (!read_node(gmns, &sheet, columns))
            return false;
    return !sheet.failed;
}

bool cf_read_gmns(cf_model *model, cf_pool *pool, const char *folder)
{
    cf_gmns gmns = {.model = model, .pool = pool, .folder = folder};
    return cf_setting_imply(model, CF_NOWHERE, "cost", "bpr") && cf_settings_check(model) &&
           read_nodes(&gmns) && cf_gmns_read_links(&gmns) && cf_gmns_read_demand(&gmns);
}
