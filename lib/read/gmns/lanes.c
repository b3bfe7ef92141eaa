/* The tables of single lanes. A link has one flow and one capacity, so these are refused where they
 * keep a class out of a lane that it would otherwise have. */
#include "read/gmns/gmns.h"

/* The classes that each lane admits. */
typedef struct lanes {
    cf_names ids;
    cf_class_set *admits;
    size_t capacity;
} lanes;

static bool add_lane(cf_gmns *gmns, lanes *list, const char *id, cf_class_set admits)
{
    if (cf_names_find(&list->ids, id) != CF_NONE)
        return true;
    if (!CF_RESERVE(gmns->pool, list->admits, list->capacity, list->ids.count + 1))
        return false;
    list->admits[list->ids.count] = admits;
    return cf_names_add(&list->ids, gmns->pool, id);
}

static cf_class_set admits(const cf_gmns *gmns, const lanes *list, const char *id)
{
    const uint32_t lane = cf_names_find(&list->ids, id);
    return lane < list->ids.count ? list->admits[lane] : cf_all_classes(&gmns->draft);
}

static bool read_admitted(cf_gmns *gmns, cf_binder *table, size_t column, cf_admitted *admitted)
{
    return cf_admit(&gmns->draft, table->sheet.row.place, cf_cell_list(table, column), CF_GMNS_USES,
                    admitted);
}

static bool refuse_lane(const cf_gmns *gmns, cf_place place)
{
    return CF_REJECT(gmns->model->log, place,
                     "this lane is closed to traffic that its link admits, and a link has one "
                     "capacity for all; make the lane a link of its own");
}

/* A lane for bicycles or parking is not among a link's `lanes`. One for buses is, unless the table
 * lists that many open ones besides. */
static bool read_lanes(cf_gmns *gmns, lanes *list)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "lane.csv", "link_id", &table))
        return false;
    const size_t id = cf_bind(&table, "lane_id", ""), link = cf_bind_key(&table, "link_id"),
                 uses = cf_bind(&table, "allowed_uses", "as the link's");
    struct count {
        uint32_t open, line_of_closed;
    } *counts =
        CF_NEW(gmns->pool, struct count, table.columns != NULL ? gmns->draft.road_count : 0);
    while (counts != NULL && cf_next_row(&table)) {
        const uint32_t known =
            cf_names_find(&gmns->draft.link_ids, cf_sheet_id(&table.sheet, link));
        cf_admitted admitted;
        if (!read_admitted(gmns, &table, uses, &admitted) ||
            !add_lane(gmns, list, cf_cell_id(&table, id), admitted.classes))
            return false;
        if (known == CF_NONE)
            continue;
        const uint32_t road = gmns->draft.first_with_id[known];
        if ((gmns->draft.roads[road].allowed & ~admitted.classes) == 0)
            counts[road].open++;
        else if (admitted.has_motors)
            counts[road].line_of_closed = table.sheet.row.place.line;
    }
    for (size_t road = 0;
         counts != NULL && table.columns != NULL && !table.failed && road < gmns->draft.road_count;
         road++)
        if (counts[road].line_of_closed > 0 &&
            !(counts[road].open >= gmns->draft.roads[road].values[CF_ROAD_LANES]))
            return refuse_lane(
                gmns, (cf_place){table.sheet.header.place.file, counts[road].line_of_closed});
    return counts != NULL && cf_binder_finish(&table);
}

/* A lane that a segment drops or adds is in the segment's own count. */
static bool read_segment_lanes(cf_gmns *gmns, const lanes *parents, lanes *list)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "segment_lane.csv", "segment_id|segment_lane_id", &table))
        return false;
    const size_t id = cf_bind(&table, "segment_lane_id", ""),
                 parent = cf_bind(&table, "parent_lane_id", ""),
                 number = cf_bind(&table, "lane_num", ""),
                 uses = cf_bind(&table, "allowed_uses", "as the lane's");
    while (cf_next_row(&table)) {
        const char *changed = cf_cell_id(&table, parent);
        cf_admitted admitted;
        if (!read_admitted(gmns, &table, uses, &admitted) ||
            !add_lane(gmns, list, cf_cell_id(&table, id), admitted.classes))
            return false;
        if (cf_names_find(&parents->ids, changed) != CF_NONE && *changed != '\0' &&
            *cf_cell_id(&table, number) != '0' &&
            (admits(gmns, parents, changed) & ~admitted.classes) != 0)
            return refuse_lane(gmns, table.sheet.row.place);
    }
    return cf_binder_finish(&table);
}

static bool check_times(cf_gmns *gmns, const char *file, const char *key, const lanes *list)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, file, key, &table))
        return false;
    const size_t id = cf_bind_key(&table, key), number = cf_bind(&table, "lane_num", ""),
                 uses = cf_bind(&table, "allowed_uses", "as the lane's");
    const cf_time_columns times = cf_find_time_columns(&table);
    while (cf_next_row(&table)) {
        const cf_class_set usual = admits(gmns, list, cf_sheet_id(&table.sheet, id));
        cf_admitted admitted;
        cf_force force;
        if (!read_admitted(gmns, &table, uses, &admitted) ||
            !cf_force_of_row(&gmns->calendar, &table, times, &force))
            return false;
        const cf_class_set now = *cf_cell_id(&table, number) == '0'    ? 0
                                 : *cf_cell_list(&table, uses) != '\0' ? admitted.classes
                                                                       : usual;
        if (now != usual && force == CF_SOMETIMES)
            return cf_refuse_part_time(&gmns->calendar, &table, "a lane");
        if (now != usual && force == CF_ALWAYS)
            return CF_REJECT(
                gmns->model->log, table.sheet.row.place,
                "this row opens or closes a single lane, which is not applied; give the "
                "link's lanes at that time in link_tod.csv");
    }
    return cf_binder_finish(&table);
}

bool cf_gmns_check_lanes(cf_gmns *gmns)
{
    lanes of_links = {0}, of_segments = {0};
    return read_lanes(gmns, &of_links) && read_segment_lanes(gmns, &of_links, &of_segments) &&
           check_times(gmns, "lane_tod.csv", "lane_id", &of_links) &&
           check_times(gmns, "segment_lane_tod.csv", "segment_lane_id", &of_segments);
}
