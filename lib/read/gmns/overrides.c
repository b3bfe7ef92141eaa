#include "read/gmns/overrides.h"

#include <math.h>

bool cf_gmns_find_road(const cf_gmns *gmns, cf_binder *table, size_t column, uint32_t *road)
{
    const char *id = cf_sheet_id(&table->sheet, column);
    const uint32_t known = cf_names_find(&gmns->draft.link_ids, id);
    *road = known != CF_NONE ? gmns->draft.first_with_id[known] : CF_NONE;
    return known != CF_NONE || CF_REJECT(gmns->model->log, table->sheet.row.place,
                                         "link.csv has no link '%.60s'; correct the id", id);
}

cf_override_columns cf_find_override_columns(cf_binder *table)
{
    cf_override_columns found;
    found.capacity = cf_bind_numbers(table, "capacity", "");
    found.speed = cf_bind_numbers(table, "free_speed", "");
    found.lanes = cf_bind_numbers(table, "lanes", "");
    found.left = cf_bind_numbers(table, "l_lanes_added", "");
    found.right = cf_bind_numbers(table, "r_lanes_added", "");
    found.toll = cf_bind_numbers(table, "toll", "");
    found.uses = cf_bind(table, "allowed_uses", "");
    return found;
}

bool cf_read_override(cf_gmns *gmns, cf_binder *table, const cf_override_columns *at,
                      cf_override *values, bool *differs)
{
    const size_t sources[] = {at->capacity, at->speed, at->lanes, at->toll};
    double *targets[] = {&values->capacity, &values->speed, &values->lanes, &values->toll}, left,
           right;
    const char *uses = cf_cell_list(table, at->uses);
    cf_admitted admitted;
    *differs = false;
    for (size_t i = 0; i < CF_COUNT(sources); i++) {
        double cell;
        if (!cf_cell_number(table, sources[i], &cell))
            return false;
        if (cell < 0 && targets[i] != &values->toll)
            return CF_REJECT(gmns->model->log, table->sheet.row.place, "%s is negative; correct it",
                             table->sheet.names[sources[i]]);
        *differs |= !isnan(cell) && cell != *targets[i];
        *targets[i] = isnan(cell) ? *targets[i] : cell;
    }
    if (!cf_cell_number(table, at->left, &left) || !cf_cell_number(table, at->right, &right) ||
        !cf_admit(&gmns->draft, table->sheet.row.place, uses, CF_GMNS_USES, &admitted))
        return false;
    if (!isnan(left) || !isnan(right)) {
        const double added = (isnan(left) ? 0 : left) + (isnan(right) ? 0 : right);
        *differs |= added != values->added;
        values->added = added;
    }
    if (*uses != '\0') {
        *differs |= admitted.classes != values->allowed;
        values->has_uses = true;
        values->allowed = admitted.classes;
    }
    return true;
}

cf_override cf_road_values(const cf_road *road)
{
    const double *values = road->values;
    return (cf_override){values[CF_ROAD_CAPACITY],
                         values[CF_ROAD_SPEED],
                         values[CF_ROAD_LANES],
                         0,
                         isnan(values[CF_ROAD_TOLL])
                             ? (isnan(values[CF_ROAD_VDF_TOLL]) ? 0 : values[CF_ROAD_VDF_TOLL])
                             : values[CF_ROAD_TOLL],
                         true,
                         road->allowed};
}

double cf_override_capacity(const cf_override *values)
{
    return (isnan(values->capacity) ? 1 : values->capacity) *
           (isnan(values->lanes) ? 1 : values->lanes);
}

bool cf_set_road_capacity(cf_gmns *gmns, cf_road *road, const cf_override *now, cf_place place)
{
    const cf_override before = cf_road_values(road);
    const double ratio = cf_override_capacity(now) / cf_override_capacity(&before);
    double *values = road->values;
    if (cf_override_capacity(now) == cf_override_capacity(&before) &&
        isnan(now->capacity) == isnan(before.capacity))
        return true;
    const bool has_whole =
        values[CF_ROAD_PERIOD_CAPACITY] > 0 || !isnan(values[CF_ROAD_VDF_CAPACITY]);
    if (now->lanes != 0 &&
        (has_whole ? !isfinite(ratio) || isnan(now->capacity) != isnan(before.capacity)
                   : isnan(now->capacity) && now->lanes < before.lanes))
        return CF_REJECT(
            gmns->model->log, place,
            "this row changes the link's capacity, but the link has no capacity for each "
            "lane to compare it with; give it one");
    values[CF_ROAD_PERIOD_CAPACITY] *= ratio;
    values[CF_ROAD_VDF_CAPACITY] *= ratio;
    values[CF_ROAD_CAPACITY] =
        gmns->draft.has_total_capacity ? before.capacity * ratio : now->capacity;
    values[CF_ROAD_LANES] = now->lanes;
    return true;
}

void cf_set_road_toll(cf_road *road, double toll)
{
    if (toll != cf_road_values(road).toll)
        road->values[CF_ROAD_TOLL] = road->values[CF_ROAD_VDF_TOLL] = toll;
}

static bool apply_link_time(cf_gmns *gmns, cf_binder *table, const cf_override_columns *at,
                            cf_road *road, cf_force force)
{
    const cf_override before = cf_road_values(road);
    cf_override now = before;
    bool differs;
    if (!cf_read_override(gmns, table, at, &now, &differs))
        return false;
    if (!differs || force == CF_NEVER)
        return true;
    if (force == CF_SOMETIMES)
        return cf_refuse_part_time(&gmns->calendar, table, "a link");
    if (!isnan(now.speed) && now.speed != before.speed) {
        road->values[CF_ROAD_SPEED] = now.speed;
        road->values[CF_ROAD_TIME] = road->values[CF_ROAD_MPH] = NAN;
    }
    road->allowed = now.allowed;
    cf_set_road_toll(road, now.toll);
    return cf_set_road_capacity(gmns, road, &now, table->sheet.row.place);
}

bool cf_gmns_read_link_times(cf_gmns *gmns)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "link_tod.csv", "link_id", &table))
        return false;
    const size_t link = cf_bind_key(&table, "link_id");
    const cf_time_columns times = cf_find_time_columns(&table);
    const cf_override_columns at = cf_find_override_columns(&table);
    while (cf_next_row(&table)) {
        uint32_t road;
        cf_force force;
        if (!cf_gmns_find_road(gmns, &table, link, &road) ||
            !cf_force_of_row(&gmns->calendar, &table, times, &force))
            return false;
        for (; road != CF_NONE; road = gmns->draft.roads[road].next_with_id)
            if (!apply_link_time(gmns, &table, &at, &gmns->draft.roads[road], force))
                return false;
    }
    return cf_binder_finish(&table);
}
