/* Roads become the model's links: their times in minutes, capacities, lengths and tolls. */
#include <math.h>

#include "model/schema.h"
#include "read/gmns/gmns.h"

/* TAPLite's own, which its costs by the mile depend on. */
#define TAPLITE_METRES_A_MILE 1609.0

typedef struct tally {
    size_t derived, unlaned, barred, laneless, stopped;
    bool tolls_count, lengths_count;
} tally;

static cf_place place_of(const cf_gmns *gmns, size_t road)
{
    return cf_table_place(&gmns->model->tables[CF_LINKS], road);
}

bool cf_road_value(cf_gmns *gmns, size_t road, cf_road_field field, double *value)
{
    struct cf_road_column *column = &gmns->columns[field];
    *value = gmns->roads[road].values[field];
    column->is_used = true;
    if ((gmns->roads[road].faults >> field & 1) == 0)
        return true;
    gmns->folder.in_hand = NULL;
    if (column->fault.line == place_of(gmns, road).line)
        return CF_REJECT(gmns->model->log, CF_NOWHERE, "%s", column->fault.message);
    return CF_REJECT(gmns->model->log, place_of(gmns, road),
                     "the column '%s' does not give one number here; correct it",
                     gmns->link_table.sheet.names[column->column]);
}

/* A value that is kept if it can be read, and must be readable only if it `counts`. */
static bool kept_value(cf_gmns *gmns, size_t road, cf_road_field field, bool counts, double *value)
{
    *value = gmns->roads[road].values[field];
    gmns->columns[field].is_used |= !isnan(*value);
    return !counts || cf_road_value(gmns, road, field, value);
}

bool cf_gmns_find_road(cf_gmns *gmns, cf_gmns_table *table, size_t column, uint32_t *road)
{
    const char *id = cf_sheet_id(&table->sheet, column);
    const uint32_t known = cf_names_find(&gmns->link_ids, id);
    *road = known != CF_NONE ? gmns->first_with_id[known] : CF_NONE;
    return known != CF_NONE || CF_REJECT(gmns->model->log, table->sheet.row.place,
                                         "link.csv has no link '%.60s'; correct the id", id);
}

bool cf_road_length(cf_gmns *gmns, size_t road, double *length, cf_length_unit *unit)
{
    *unit = CF_MILE;
    if (!cf_road_value(gmns, road, CF_ROAD_MILES, length) || *length >= 0)
        return *length >= 0;
    *unit = gmns->length_unit;
    return cf_road_value(gmns, road, CF_ROAD_LENGTH, length) &&
           cf_gmns_need_unit(gmns, &gmns->long_length, "length_unit");
}

/* Length over speed, for the part of the road that no segment paces; NaN if it has no speed. */
static bool derive_time(cf_gmns *gmns, size_t road, tally *count, double *time)
{
    double length, speed;
    cf_length_unit unit;
    if (!cf_road_length(gmns, road, &length, &unit) ||
        !cf_road_value(gmns, road, CF_ROAD_MPH, &speed))
        return false;
    const bool has_mph = !isnan(speed);
    if (!has_mph && !(cf_road_value(gmns, road, CF_ROAD_SPEED, &speed) &&
                      cf_gmns_need_unit(gmns, &gmns->speed, "speed_unit")))
        return false;
    if (length < 0 || speed < 0)
        return CF_REJECT(gmns->model->log, place_of(gmns, road),
                         "the link's length or free_speed is negative; correct it");
    *time = length == 0 ? 0
            : speed == 0
                ? INFINITY
                : length / speed * cf_minutes_factor(unit, has_mph ? CF_MPH : gmns->speed_unit);
    count->derived += !isnan(*time) && !(has_mph && gmns->roads[road].values[CF_ROAD_MILES] >= 0);
    return true;
}

static bool find_time(cf_gmns *gmns, size_t road, tally *count, double *time)
{
    const cf_road *at = &gmns->roads[road];
    *time = 0;
    if (at->paced < 1 && (!cf_road_value(gmns, road, CF_ROAD_TIME, time) ||
                          (isnan(*time) && !derive_time(gmns, road, count, time))))
        return false;
    if (at->paced > 0) {
        double length;
        cf_length_unit unit;
        if (!cf_road_length(gmns, road, &length, &unit) ||
            !cf_gmns_need_unit(gmns, &gmns->speed, "speed_unit"))
            return false;
        *time =
            *time * (1 - at->paced) + length * at->pace * cf_minutes_factor(unit, gmns->speed_unit);
        count->derived += at->paced == 1;
    }
    return !isnan(*time) || (at->paced == 0 && cf_setting_find(gmns->model, "time") != NULL) ||
           CF_REJECT(
               gmns->model->log, place_of(gmns, road),
               "the link has no vdf_fftt, and no length and free_speed to give its time; fill "
               "them in, or set time for such links");
}

static bool find_capacity(cf_gmns *gmns, size_t road, double lanes, tally *count, double *capacity)
{
    double factor;
    if (!cf_road_value(gmns, road, CF_ROAD_PERIOD_CAPACITY, capacity) || *capacity > 0)
        return *capacity > 0;
    if (!cf_road_value(gmns, road, CF_ROAD_VDF_CAPACITY, capacity) || !isnan(*capacity))
        return !isnan(*capacity);
    if (!cf_road_value(gmns, road, CF_ROAD_CAPACITY, capacity) ||
        !cf_road_value(gmns, road, CF_ROAD_PEAK_FACTOR, &factor) ||
        (!gmns->has_total_capacity && !cf_road_value(gmns, road, CF_ROAD_LANES, &lanes)))
        return false;
    if (factor <= 0)
        return cf_refuse(gmns->model, place_of(gmns, road),
                         gmns->link_table.sheet.names[gmns->columns[CF_ROAD_PEAK_FACTOR].column],
                         "the peak load factor vdf_plf is %g, and must be above 0", factor);
    count->unlaned += isnan(lanes) && !gmns->has_total_capacity && !isnan(*capacity);
    *capacity *= (isnan(lanes) || gmns->has_total_capacity ? 1 : lanes) * gmns->hours *
                 (isnan(factor) ? 1 : factor);
    return true;
}

/* Under TAPLite they are miles, as its costs are by the mile. Otherwise they stay as they are. */
static bool find_length(cf_gmns *gmns, size_t road, bool counts, double *length)
{
    const double *values = gmns->roads[road].values;
    const bool in_miles =
        gmns->dialect == CF_TAPLITE || gmns->columns[CF_ROAD_LENGTH].column == CF_NO_COLUMN;
    if (in_miles && (!kept_value(gmns, road, CF_ROAD_MILES, counts, length) || *length >= 0))
        return *length >= 0;
    if (!kept_value(gmns, road, CF_ROAD_LENGTH, counts, length) ||
        (counts && !cf_gmns_need_unit(gmns, &gmns->long_length, "length_unit")))
        return false;
    if (in_miles && gmns->length_unit != CF_MILE)
        *length *= cf_metres_in(gmns->length_unit) / TAPLITE_METRES_A_MILE;
    if (!counts && !(values[CF_ROAD_LENGTH] >= 0 && isfinite(*length)))
        *length = NAN;
    return true;
}

/* With several modes, TAPLite reads vdf_toll and not toll. */
static bool put_toll(cf_gmns *gmns, size_t road, tally *count)
{
    cf_table *links = &gmns->model->tables[CF_LINKS];
    const bool vdf_first = gmns->dialect == CF_TAPLITE && gmns->mode_count > 1;
    const double *own = cf_table_values(links, "toll");
    double toll = own != NULL ? own[road] : NAN;
    for (int i = 0; i < 2 && isnan(toll); i++)
        if (!kept_value(gmns, road, (i == 0) == vdf_first ? CF_ROAD_VDF_TOLL : CF_ROAD_TOLL,
                        count->tolls_count, &toll))
            return false;
    return cf_table_set(links, &gmns->model->pool, road, "toll", toll);
}

static bool put_if_positive(cf_gmns *gmns, size_t road, const char *name, double value)
{
    return !(value > 0) ||
           cf_table_set(&gmns->model->tables[CF_LINKS], &gmns->model->pool, road, name, value);
}

static bool put_road(cf_gmns *gmns, size_t road, tally *count)
{
    cf_table *links = &gmns->model->tables[CF_LINKS];
    cf_pool *pool = &gmns->model->pool;
    cf_road *at = &gmns->roads[road];
    const double lanes = at->values[CF_ROAD_LANES], mph = at->values[CF_ROAD_MPH];
    double time = INFINITY, capacity = 0, length, preload = NAN, observed;
    gmns->columns[CF_ROAD_LANES].is_used |= lanes == 0;
    count->barred += at->allowed == 0;
    count->laneless += at->allowed != 0 && lanes == 0;
    /* TAPLite leaves out a link that has no speed or no capacity. */
    at->is_closed =
        at->allowed == 0 || lanes == 0 ||
        (gmns->dialect == CF_TAPLITE &&
         ((isnan(mph) ? at->values[CF_ROAD_SPEED] : mph) == 0 ||
          (at->values[CF_ROAD_CAPACITY] == 0 && !(at->values[CF_ROAD_PERIOD_CAPACITY] > 0))));
    count->stopped += at->is_closed && at->allowed != 0 && lanes != 0;
    if (!at->is_closed && !(find_capacity(gmns, road, lanes, count, &capacity) &&
                            find_time(gmns, road, count, &time) &&
                            cf_road_value(gmns, road, CF_ROAD_PRELOAD, &preload) &&
                            cf_gmns_put_allowed(gmns, CF_LINKS, road, at->allowed)))
        return false;
    return find_length(gmns, road, count->lengths_count && !at->is_closed, &length) &&
           cf_table_set(links, pool, road, "time", time) &&
           cf_table_set(links, pool, road, "capacity", capacity) &&
           cf_table_set(links, pool, road, "length", length) && put_toll(gmns, road, count) &&
           (!(fabs(preload) > 0) || cf_table_set(links, pool, road, "preload", preload)) &&
           kept_value(gmns, road, CF_ROAD_COUNT, false, &observed) &&
           put_if_positive(gmns, road, "count", isfinite(observed) ? observed : NAN);
}

static void announce_units(const cf_gmns *gmns, const tally *count, cf_place file)
{
    cf_log *log = gmns->model->log;
    const bool in_miles = gmns->dialect == CF_TAPLITE ||
                          gmns->columns[CF_ROAD_LENGTH].column == CF_NO_COLUMN,
               is_guessed = !in_miles && gmns->long_length.unit == 0 &&
                            cf_setting_number(gmns->model, "length_unit") == 0;
    const cf_length_unit unit = in_miles ? CF_MILE : gmns->length_unit;
    if (count->derived > 0)
        CF_TELL(log, file,
                "%zu link(s) take their time in minutes from length (%s) and free_speed (%s); "
                "length_unit and speed_unit override the units",
                count->derived, cf_length_unit_name(gmns->length_unit),
                cf_speed_unit_name(gmns->speed_unit));
    if (count->lengths_count)
        cf_log_message(log,
                       unit > CF_KILOMETRE && cf_setting_find(gmns->model, "length_unit") == NULL
                           ? CF_SEVERITY_WARNING
                           : CF_SEVERITY_NOTE,
                       file,
                       "distance_factor is in minutes for each unit of length, which %s the %s",
                       is_guessed ? "seems to be" : "is", cf_length_unit_name(unit));
}

static void announce(const cf_gmns *gmns, const tally *count, cf_place file)
{
    cf_log *log = gmns->model->log;
    announce_units(gmns, count, file);
    if (gmns->hours != 1 && gmns->columns[CF_ROAD_CAPACITY].is_used)
        CF_TELL(log, file,
                "the period lasts %g hours, and each hourly capacity is multiplied by that",
                gmns->hours);
    if (gmns->has_total_capacity && gmns->columns[CF_ROAD_LANES].column != CF_NO_COLUMN)
        CF_TELL(log, file, "in a table of this form, capacity is taken to be that of all lanes");
    if (count->unlaned > 0)
        CF_TELL(log, file, "%zu link(s) give no lanes, and are taken to have one", count->unlaned);
    if (count->barred > 0)
        CF_TELL(log, file, "%zu link(s) are closed, because their allowed uses leave out %s",
                count->barred,
                cf_gmns_class_count(gmns) > 1              ? "every class"
                : gmns->model->tables[CF_CLASSES].rows > 0 ? "the one class"
                                                           : "cars");
    if (count->stopped > 0)
        CF_WARN(log, file,
                "%zu link(s) have a speed or a capacity of 0, and are closed, as in TAPLite",
                count->stopped);
    if (count->laneless > 0)
        CF_TELL(log, file, "%zu link(s) are closed, because they have 0 lanes", count->laneless);
}

bool cf_gmns_put_roads(cf_gmns *gmns)
{
    const cf_place file = {gmns->link_table.sheet.header.place.file, 0};
    const char *skims = gmns->model->options.text[CF_OPTION_SKIM];
    if (!cf_gmns_price_distance(gmns))
        return false;
    tally count = {.tolls_count = gmns->mode_count > 0 || cf_gmns_has_factor(gmns, "toll_factor"),
                   .lengths_count = cf_gmns_has_factor(gmns, "distance_factor")};
    for (size_t road = 0; road < gmns->road_count; road++)
        if (!put_road(gmns, road, &count) ||
            (skims != NULL && cf_word_index(skims, "length") >= 0 && !gmns->roads[road].is_closed &&
             !find_length(gmns, road, true, &(double){0})))
            return false;
    announce(gmns, &count, file);
    return cf_gmns_price_tolls(gmns, file);
}

bool cf_gmns_finish_links(cf_gmns *gmns)
{
    cf_gmns_table *table = &gmns->link_table;
    for (const struct cf_road_column *at = gmns->columns; at < gmns->columns + CF_ROAD_FIELDS;
         at++) {
        if (at->fault.message != NULL)
            CF_TELL(gmns->model->log, CF_NOWHERE,
                    "%s. No flow depends on such cells, so they are taken as empty",
                    at->fault.message);
        if (at->column != CF_NO_COLUMN && !at->is_used) {
            table->columns[at->column].is_taken = false;
            table->columns[at->column].detail = "not needed";
        }
    }
    return cf_gmns_finish(table);
}
