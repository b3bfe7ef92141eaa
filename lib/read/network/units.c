/* The units of lengths and speeds: set, declared or guessed, in that order. */
#include <math.h>
#include <string.h>

#include "model/schema.h"
#include "read/gmns/gmns.h"

/* How long the typical link may take, in hours, before its declared unit is doubted or overruled.
 */
#define DOUBTFUL_HOURS 2.0
#define ABSURD_HOURS 8.0

/* Links are seldom this many miles or kilometres long on average. */
#define LONG_NUMBER 50.0

static const char *const LENGTHS[] = {"",
                                      "mile|miles|mi|statute mile",
                                      "km|kilometer|kilometre|kilometers|kilometres|kms",
                                      "m|meter|metre|meters|metres",
                                      "foot|feet|ft|us survey foot|us survey feet|us-ft",
                                      "yard|yards|yd"};
static const char *const SPEEDS[] = {
    "", "mph|mi/h|mi/hr|mile/h|miles/hour|miles per hour|mile per hour",
    "kph|km/h|km/hr|kmh|kmph|km/hour|km per hour|kilometers per hour|kilometres per hour",
    "m/s|mps|m/sec|meter/second|meters/second|meters per second|metres per second",
    "ft/s|fps|ft/sec|feet/second|feet per second"};

double cf_metres_in(cf_length_unit unit)
{
    static const double METRES[] = {NAN, 1609.344, 1000, 1, 0.3048, 0.9144};
    return METRES[unit];
}

double cf_minutes_factor(cf_length_unit length, cf_speed_unit speed)
{
    static const double METRES_AN_HOUR[] = {NAN, 1609.344, 1000, 3600, 3600 * 0.3048};
    return 60 * cf_metres_in(length) / METRES_AN_HOUR[speed];
}

const char *cf_length_unit_name(cf_length_unit unit)
{
    static const char *const NAMES[] = {"", "mile", "km", "m", "foot", "yard"};
    return NAMES[unit];
}

const char *cf_speed_unit_name(cf_speed_unit unit)
{
    static const char *const NAMES[] = {"", "mph", "kph", "m/s", "ft/s"};
    return NAMES[unit];
}

static void declare(cf_gmns_table *table, const char *names, bool is_speed,
                    cf_declared_unit *declared)
{
    const size_t column = cf_gmns_column(table, names, "");
    const char *text = cf_gmns_id(table, column);
    if (*text == '\0')
        return;
    *declared = (cf_declared_unit){0, cf_pool_text(table->folder->pool, text),
                                   table->sheet.names[column], table->sheet.row.place};
    table->columns[column].detail = declared->text;
    table->failed |= declared->text == NULL;
    for (int unit = 1; unit < (int)(is_speed ? CF_COUNT(SPEEDS) : CF_COUNT(LENGTHS)); unit++)
        if (cf_word_index((is_speed ? SPEEDS : LENGTHS)[unit], text) >= 0)
            declared->unit = unit;
}

void cf_gmns_declare_units(cf_gmns *gmns, cf_gmns_table *table)
{
    const cf_place place = table->sheet.row.place;
    if (strcmp(cf_gmns_id(table, cf_gmns_column(table, "metric_system", "")), "0") == 0) {
        gmns->long_length = (cf_declared_unit){CF_MILE, "mile", "metric_system", place};
        gmns->speed = (cf_declared_unit){CF_MPH, "mph", "metric_system", place};
    }
    declare(table, "length_unit", false, &gmns->long_length);
    declare(table, "speed_unit", true, &gmns->speed);
}

bool cf_gmns_read_config(cf_gmns *gmns)
{
    cf_gmns_table table;
    if (!cf_gmns_open(&gmns->folder, "config.csv",
                      "long_length|speed|dataset_name|short_length|crs|currency|version_number",
                      &table))
        return false;
    if (cf_gmns_next(&table)) {
        declare(&table, "long_length", false, &gmns->long_length);
        declare(&table, "short_length", false, &gmns->short_length);
        declare(&table, "speed", true, &gmns->speed);
        cf_gmns_pass_over(&table, "currency", "toll_factor is for each unit of it");
        if (cf_gmns_next(&table))
            CF_WARN(gmns->model->log, table.sheet.row.place,
                    "the table should have one row, and only the first is read");
    }
    return cf_gmns_finish(&table);
}

bool cf_gmns_need_unit(cf_gmns *gmns, const cf_declared_unit *declared, const char *setting)
{
    return declared->text == NULL || declared->unit != 0 ||
           (setting != NULL && cf_setting_number(gmns->model, setting) != 0) ||
           CF_REJECT(gmns->model->log, declared->place,
                     "the unit '%.40s' in the column '%s' is unknown; correct it%s%s",
                     declared->text, declared->column, setting != NULL ? ", or set " : "",
                     setting != NULL ? setting : "");
}

/* The mean length of the links whose time depends on it, or else of all. */
static double mean_length(const cf_gmns *gmns)
{
    double sums[2] = {0}, counts[2] = {0};
    for (const cf_road *road = gmns->roads; road != CF_END(gmns->roads, gmns->road_count); road++)
        if (road->values[CF_ROAD_LENGTH] >= 0) {
            const bool is_timed = !isnan(road->values[CF_ROAD_TIME]) || road->allowed == 0;
            sums[is_timed] += road->values[CF_ROAD_LENGTH];
            counts[is_timed]++;
        }
    return counts[0] > 0 ? sums[0] / counts[0] : counts[1] > 0 ? sums[1] / counts[1] : 0;
}

/* Whether more than half of the links with a length and a speed take longer than that. */
static bool most_take_over(const cf_gmns *gmns, double hours)
{
    const double limit = 60 * hours / cf_minutes_factor(gmns->length_unit, gmns->speed_unit);
    size_t over = 0, under = 0;
    for (const cf_road *road = gmns->roads; road != CF_END(gmns->roads, gmns->road_count); road++) {
        const double length = road->values[CF_ROAD_LENGTH], speed = road->values[CF_ROAD_SPEED];
        if (length > 0 && speed > 0)
            ++*(length / speed > limit ? &over : &under);
    }
    return over > under;
}

static void judge_declared_length(cf_gmns *gmns)
{
    const cf_length_unit declared = gmns->length_unit;
    if (declared > CF_KILOMETRE || !most_take_over(gmns, DOUBTFUL_HOURS))
        return;
    if (!most_take_over(gmns, ABSURD_HOURS)) {
        CF_WARN(gmns->model->log, gmns->long_length.place,
                "with lengths in %s, as declared, most links take over %g hours; if that is wrong, "
                "set length_unit",
                cf_length_unit_name(declared), DOUBTFUL_HOURS);
        return;
    }
    gmns->length_unit = declared == CF_MILE ? CF_FOOT : CF_METRE;
    CF_WARN(
        gmns->model->log, gmns->long_length.place,
        "the unit of length is given as %s, but most links would then take over %g hours, so it "
        "is taken as %s; the setting length_unit overrides that",
        cf_length_unit_name(declared), ABSURD_HOURS, cf_length_unit_name(gmns->length_unit));
}

static bool is_metric(cf_length_unit unit)
{
    return unit == CF_KILOMETRE || unit == CF_METRE;
}

bool cf_gmns_settle_units(cf_gmns *gmns)
{
    const int set_length = (int)cf_setting_number(gmns->model, "length_unit"),
              set_speed = (int)cf_setting_number(gmns->model, "speed_unit");
    const cf_length_unit length =
        (cf_length_unit)(set_length != 0 ? set_length : gmns->long_length.unit);
    const cf_speed_unit speed = (cf_speed_unit)(set_speed != 0 ? set_speed : gmns->speed.unit);
    const bool is_taplite = gmns->dialect == CF_TAPLITE,
               has_long_numbers = mean_length(gmns) > LONG_NUMBER;
    const bool has_metres =
        length != CF_NO_LENGTH_UNIT ? is_metric(length) : is_taplite || has_long_numbers;
    gmns->speed_unit = speed != CF_NO_SPEED_UNIT ? speed : has_metres ? CF_KPH : CF_MPH;
    if (length != CF_NO_LENGTH_UNIT)
        gmns->length_unit = length;
    else if (is_taplite || gmns->speed_unit == CF_MPS)
        gmns->length_unit = CF_METRE;
    else if (gmns->speed_unit == CF_KPH)
        gmns->length_unit = has_long_numbers ? CF_METRE : CF_KILOMETRE;
    else
        gmns->length_unit = has_long_numbers || gmns->speed_unit == CF_FPS ? CF_FOOT : CF_MILE;
    if (set_length == 0 && length != CF_NO_LENGTH_UNIT)
        judge_declared_length(gmns);
    return true;
}
