/* The tables of single lanes. A link has one flow and one capacity, so these are refused where they
 * keep a class out of a lane that it would otherwise have. */
#include "read/gmns/gmns.h"

typedef struct lanes {
    cf_gmns *gmns;
    const char *key; /* the column that names them */
    const struct lanes *parents;
    CF_MAP(cf_class_set) admits;
} lanes;

static bool refuse_lane(const cf_binder *table, uint32_t line)
{
    return CF_REJECT(table->model->log, ((cf_place){table->sheet.header.place.file, line}),
                     "this lane is closed to traffic that its link admits, and a link has one "
                     "capacity for all; make the lane a link of its own");
}

/* A lane for bicycles or parking is not among a link's `lanes`. One for buses is, unless the table
 * lists that many open ones besides. */
static bool read_lanes(void *context, cf_binder *table)
{
    lanes *list = context;
    cf_draft *draft = &list->gmns->draft;
    const size_t id = cf_bind(table, list->key, ""), link = cf_bind_key(table, "link_id"),
                 uses = cf_bind(table, "allowed_uses", "as the link's");
    struct count {
        uint32_t open, line_of_closed;
    } *counts = CF_NEW(table->pool, struct count, draft->road_count);
    while (counts != NULL && cf_next_row(table)) {
        const uint32_t *road = CF_LOOK_UP(draft->link_ids, cf_sheet_id(&table->sheet, link));
        const cf_admitted admitted = cf_admit(draft, table, uses, CF_GMNS_USES);
        (void)CF_ENTER(table->pool, list->admits, cf_cell_id(table, id), admitted.classes);
        if (road != NULL && (draft->roads[*road].allowed & ~admitted.classes) == 0)
            counts[*road].open++;
        else if (road != NULL && admitted.has_motors)
            counts[*road].line_of_closed = table->sheet.row.place.line;
    }
    for (size_t road = 0; counts != NULL && road < draft->road_count; road++)
        if (counts[road].line_of_closed > 0 &&
            !(counts[road].open >= draft->roads[road].values[CF_ROAD_LANES]))
            return refuse_lane(table, counts[road].line_of_closed);
    return true;
}

/* A lane that a segment drops or adds is in the segment's own count. */
static bool read_segment_lanes(void *context, cf_binder *table)
{
    lanes *list = context;
    const size_t id = cf_bind(table, list->key, ""), parent = cf_bind(table, "parent_lane_id", ""),
                 number = cf_bind(table, "lane_num", ""),
                 uses = cf_bind(table, "allowed_uses", "as the lane's");
    while (cf_next_row(table)) {
        const char *changed = cf_cell_id(table, parent);
        const cf_class_set now = cf_admit(&list->gmns->draft, table, uses, CF_GMNS_USES).classes,
                           *usual = CF_LOOK_UP(list->parents->admits, changed);
        (void)CF_ENTER(table->pool, list->admits, cf_cell_id(table, id), now);
        if (usual != NULL && *changed != '\0' && *cf_cell_id(table, number) != '0' &&
            (*usual & ~now) != 0)
            return refuse_lane(table, table->sheet.row.place.line);
    }
    return true;
}

static bool check_times(void *context, cf_binder *table)
{
    const lanes *list = context;
    cf_gmns *gmns = list->gmns;
    const size_t id = cf_bind_key(table, list->key), number = cf_bind(table, "lane_num", ""),
                 uses = cf_bind(table, "allowed_uses", "as the lane's");
    for (cf_timed_rows rows = cf_bind_times(&gmns->calendar, table); cf_next_timed_row(&rows);) {
        const cf_class_set *known = CF_LOOK_UP(list->admits, cf_sheet_id(&table->sheet, id)),
                           usual = known != NULL ? *known : cf_all_classes(&gmns->draft),
                           listed = cf_admit(&gmns->draft, table, uses, CF_GMNS_USES).classes;
        if (*cf_cell_id(table, number) == '0'
                ? usual != 0
                : *cf_cell_list(table, uses) != '\0' && listed != usual)
            return cf_allow_change(&rows, "a lane") &&
                   CF_REJECT_ROW(&table->sheet,
                                 "this row opens or closes a single lane, which is not applied; "
                                 "give the link's lanes at that time in link_tod.csv");
    }
    return true;
}

bool cf_gmns_check_lanes(cf_gmns *gmns)
{
    cf_folder *folder = &gmns->folder;
    lanes own = {.gmns = gmns, .key = "lane_id"},
          added = {.gmns = gmns, .key = "segment_lane_id", .parents = &own};
    return cf_folder_read(folder, "lane.csv", "link_id", read_lanes, &own) &&
           cf_folder_read(folder, "segment_lane.csv", "segment_id|segment_lane_id",
                          read_segment_lanes, &added) &&
           cf_folder_read(folder, "lane_tod.csv", own.key, check_times, &own) &&
           cf_folder_read(folder, "segment_lane_tod.csv", added.key, check_times, &added);
}
