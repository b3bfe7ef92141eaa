/* Values that take the place of a link's own, and link_tod.csv, which gives them by the time. */
#include "read/gmns/gmns.h"

uint32_t cf_road_in_cell(const cf_draft *draft, cf_binder *table, size_t column)
{
    const char *id = cf_sheet_id(&table->sheet, column);
    const uint32_t *road = CF_LOOK_UP(draft->link_ids, id);
    if (road == NULL)
        (void)CF_REJECT_ROW(&table->sheet, "link.csv has no link '%.60s'; correct the id", id);
    return road != NULL ? *road : CF_NONE;
}

cf_override_columns cf_bind_overrides(cf_binder *table)
{
    return (cf_override_columns){
        cf_bind_numbers(table, "capacity", ""),      cf_bind_numbers(table, "free_speed", ""),
        cf_bind_numbers(table, "lanes", ""),         cf_bind_numbers(table, "l_lanes_added", ""),
        cf_bind_numbers(table, "r_lanes_added", ""), cf_bind_numbers(table, "toll", ""),
        cf_bind(table, "allowed_uses", "")};
}

static bool change(double *value, double given)
{
    const bool differs = !isnan(given) && given != *value;
    *value = cf_or_else(given, *value);
    return differs;
}

static double read_size(cf_binder *table, size_t column)
{
    const double value = cf_cell_number(table, column);
    return value < 0 ? cf_reject_cell(&table->sheet, column, "is negative; correct it") : value;
}

bool cf_read_override(cf_draft *draft, cf_binder *table, const cf_override_columns *at,
                      cf_override *values)
{
    const double left = cf_cell_number(table, at->left), right = cf_cell_number(table, at->right);
    const cf_class_set before = values->allowed;
    bool differs = change(&values->added, isnan(left) ? right : left + cf_or_else(right, 0));
    differs |= change(&values->capacity, read_size(table, at->capacity));
    differs |= change(&values->speed, read_size(table, at->speed));
    differs |= change(&values->lanes, read_size(table, at->lanes));
    differs |= change(&values->toll, cf_cell_number(table, at->toll));
    if (*cf_cell_list(table, at->uses) != '\0') {
        values->has_uses = true;
        values->allowed = cf_admit(draft, table, at->uses, CF_GMNS_USES).classes;
    }
    return differs || values->allowed != before;
}

cf_override cf_road_values(const cf_road *road)
{
    const double *own = road->values,
                 toll = cf_or_else(own[CF_ROAD_TOLL], cf_or_else(own[CF_ROAD_VDF_TOLL], 0));
    return (cf_override){
        own[CF_ROAD_CAPACITY], own[CF_ROAD_SPEED], own[CF_ROAD_LANES], 0, toll, true,
        road->allowed};
}

double cf_override_capacity(const cf_override *values)
{
    return cf_or_else(values->capacity, 1) * cf_or_else(values->lanes, 1);
}

bool cf_override_road(cf_draft *draft, cf_road *road, const cf_override *now, cf_place place)
{
    const cf_override before = cf_road_values(road);
    const double ratio = cf_override_capacity(now) / cf_override_capacity(&before);
    double *values = road->values;
    const bool has_whole =
                   values[CF_ROAD_PERIOD_CAPACITY] > 0 || !isnan(values[CF_ROAD_VDF_CAPACITY]),
               is_comparable = isnan(now->capacity) == isnan(before.capacity);
    road->allowed = now->allowed;
    if (now->toll != before.toll)
        values[CF_ROAD_TOLL] = values[CF_ROAD_VDF_TOLL] = now->toll;
    if (cf_override_capacity(now) == cf_override_capacity(&before) && is_comparable)
        return true;
    if (now->lanes != 0 && (has_whole ? !isfinite(ratio) || !is_comparable
                                      : isnan(now->capacity) && now->lanes < before.lanes))
        return CF_REJECT(draft->model->log, place,
                         "this row changes the link's capacity, but the link has no capacity for "
                         "each lane to compare it with; give it one");
    values[CF_ROAD_PERIOD_CAPACITY] *= ratio;
    values[CF_ROAD_VDF_CAPACITY] *= ratio;
    values[CF_ROAD_CAPACITY] = draft->has_total_capacity ? before.capacity * ratio : now->capacity;
    values[CF_ROAD_LANES] = now->lanes;
    return true;
}

static bool read_link_times(void *context, cf_binder *table)
{
    cf_gmns *gmns = context;
    cf_road *roads = gmns->draft.roads;
    const size_t link = cf_bind_key(table, "link_id");
    const cf_override_columns at = cf_bind_overrides(table);
    for (cf_timed_rows rows = cf_bind_times(&gmns->calendar, table); cf_next_timed_row(&rows);)
        for (uint32_t r = cf_road_in_cell(&gmns->draft, table, link); r != CF_NONE;
             r = roads[r].next_with_id) {
            cf_override now = cf_road_values(&roads[r]);
            if (cf_read_override(&gmns->draft, table, &at, &now) &&
                !(cf_allow_change(&rows, "a link") &&
                  cf_override_road(&gmns->draft, &roads[r], &now, table->sheet.row.place)))
                return false;
            if (change(&roads[r].values[CF_ROAD_SPEED], now.speed))
                roads[r].values[CF_ROAD_TIME] = roads[r].values[CF_ROAD_MPH] = NAN;
        }
    return true;
}

bool cf_gmns_read_link_times(cf_gmns *gmns)
{
    return cf_folder_read(&gmns->folder, "link_tod.csv", "link_id", read_link_times, gmns);
}
