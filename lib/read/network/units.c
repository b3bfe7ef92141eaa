/* The units of lengths and speeds: set, declared or guessed, in that order. */
#include "model/schema.h"
#include "read/network/draft.h"

/* How long the typical link may take before its declared unit is doubted, or overruled. */
#define DOUBTFUL_HOURS 2.0
#define ABSURD_HOURS 8.0

/* Links are seldom this many miles or kilometres long on average. */
#define LONG_NUMBER 50.0

const cf_unit cf_lengths[] = {{"", "", NAN},
                              {"mile", "miles|mi|statute mile", 1609.344},
                              {"km", "kilometer|kilometre|kilometers|kilometres|kms", 1000},
                              {"m", "meter|metre|meters|metres", 1},
                              {"foot", "feet|ft|us survey foot|us survey feet|us-ft", 0.3048},
                              {"yard", "yards|yd", 0.9144}};
const cf_unit cf_speeds[] = {
    {"", "", NAN},
    {"mph", "mi/h|mi/hr|mile/h|miles/hour|miles per hour|mile per hour", 1609.344},
    {"kph", "km/h|km/hr|kmh|kmph|km/hour|km per hour|kilometers per hour|kilometres per hour", 1e3},
    {"m/s", "mps|m/sec|meter/second|meters/second|meters per second|metres per second", 3600},
    {"ft/s", "fps|ft/sec|feet/second|feet per second", 3600 * 0.3048}};

double cf_minutes_factor(cf_length_unit length, cf_speed_unit speed)
{
    return 60 * cf_lengths[length].metres / cf_speeds[speed].metres;
}

bool cf_need_unit(cf_draft *draft, const cf_declared_unit *declared, const char *setting)
{
    return declared->text == NULL || declared->unit != 0 ||
           (setting != NULL && cf_setting_number(draft->model, setting) != 0) ||
           CF_REJECT(draft->model->log, declared->place,
                     "the unit '%.40s' in the column '%s' is unknown; correct it%s%s",
                     declared->text, declared->column, setting != NULL ? ", or set " : "",
                     setting != NULL ? setting : "");
}

/* The mean length of the links whose time depends on it, or else of all. */
static double mean_length(const cf_draft *draft)
{
    double sums[2] = {0}, counts[2] = {0};
    for (size_t r = draft->first_road; r < draft->road_count; r++) {
        const double length = draft->roads[r].values[CF_ROAD_LENGTH];
        const bool is_timed =
            !isnan(draft->roads[r].values[CF_ROAD_TIME]) || draft->roads[r].allowed == 0;
        sums[is_timed] += length >= 0 ? length : 0;
        counts[is_timed] += length >= 0;
    }
    return counts[0] > 0 ? sums[0] / counts[0] : counts[1] > 0 ? sums[1] / counts[1] : 0;
}

/* Whether more than half of the links with a length and a speed take longer than that. */
static bool most_take_over(const cf_draft *draft, double hours)
{
    const double limit = 60 * hours / cf_minutes_factor(draft->length_unit, draft->speed_unit);
    size_t over = 0, under = 0;
    for (size_t r = draft->first_road; r < draft->road_count; r++) {
        const double *values = draft->roads[r].values;
        if (values[CF_ROAD_LENGTH] > 0 && values[CF_ROAD_SPEED] > 0)
            ++*(values[CF_ROAD_LENGTH] / values[CF_ROAD_SPEED] > limit ? &over : &under);
    }
    return over > under;
}

static void judge_declared_length(cf_draft *draft)
{
    const cf_length_unit declared = draft->length_unit;
    if (declared > CF_KILOMETRE || !most_take_over(draft, DOUBTFUL_HOURS))
        return;
    if (!most_take_over(draft, ABSURD_HOURS)) {
        CF_WARN(draft->model->log, draft->long_length.place,
                "with lengths in %s, as declared, most links take over %g hours; if that is wrong, "
                "set length_unit",
                cf_lengths[declared].name, DOUBTFUL_HOURS);
        return;
    }
    draft->length_unit = declared == CF_MILE ? CF_FOOT : CF_METRE;
    CF_WARN(draft->model->log, draft->long_length.place,
            "the unit of length is given as %s, but most links would then take over %g hours, so "
            "it is taken as %s; the setting length_unit overrides that",
            cf_lengths[declared].name, ABSURD_HOURS, cf_lengths[draft->length_unit].name);
}

bool cf_settle_units(cf_draft *draft)
{
    const int set_length = (int)cf_setting_number(draft->model, "length_unit"),
              set_speed = (int)cf_setting_number(draft->model, "speed_unit");
    const cf_length_unit length =
        (cf_length_unit)(set_length != 0 ? set_length : draft->long_length.unit);
    const cf_speed_unit speed = (cf_speed_unit)(set_speed != 0 ? set_speed : draft->speed.unit);
    const bool is_taplite = draft->dialect == CF_TAPLITE,
               has_long_numbers = mean_length(draft) > LONG_NUMBER;
    const bool has_metres = length != CF_NO_LENGTH_UNIT
                                ? length == CF_KILOMETRE || length == CF_METRE
                                : is_taplite || has_long_numbers;
    draft->speed_unit = speed != CF_NO_SPEED_UNIT ? speed : has_metres ? CF_KPH : CF_MPH;
    if (length != CF_NO_LENGTH_UNIT)
        draft->length_unit = length;
    else if (is_taplite || draft->speed_unit == CF_MPS)
        draft->length_unit = CF_METRE;
    else if (draft->speed_unit == CF_KPH)
        draft->length_unit = has_long_numbers ? CF_METRE : CF_KILOMETRE;
    else
        draft->length_unit = has_long_numbers || draft->speed_unit == CF_FPS ? CF_FOOT : CF_MILE;
    if (set_length == 0 && length != CF_NO_LENGTH_UNIT)
        judge_declared_length(draft);
    return cf_no_error(draft->model);
}
