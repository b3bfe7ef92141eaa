/* Roads become the model's links: their times in minutes, capacities, lengths and tolls. */
#include "model/column_use.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

/* TAPLite's own, which its costs by the mile depend on. */
#define TAPLITE_METRES_A_MILE 1609.0

typedef struct tally {
    size_t derived, overruled, unlaned, barred, laneless, stopped;
    const double *own_tolls; /* those of the only class, which outrank any others */
    bool tolls_count, lengths_count, needs_lengths;
    bool closes_by_use; /* the cost has neither a time nor a capacity that could close a link */
} tally;

/* Length over speed, for the part of the road that no segment paces; NaN if it has no speed. */
static double derive_time(cf_draft *draft, size_t road, tally *count)
{
    cf_length_unit unit;
    const double length = cf_road_length(draft, road, &unit),
                 mph = cf_road_value(draft, road, CF_ROAD_MPH),
                 speed = isnan(mph) && cf_need_unit(draft, &draft->speed, "speed_unit")
                             ? cf_road_value(draft, road, CF_ROAD_SPEED)
                             : mph,
                 factor = cf_minutes_factor(unit, isnan(mph) ? draft->speed_unit : CF_MPH),
                 time = length == 0  ? 0
                        : speed == 0 ? INFINITY
                                     : length / speed * factor;
    if (length < 0 || speed < 0)
        (void)CF_REJECT(draft->model->log, cf_road_place(draft, road),
                        "the length or free_speed of the link '%.60s' is negative; correct it",
                        cf_model_id(draft->model, CF_LINKS, road));
    count->derived +=
        !isnan(time) && (isnan(mph) || !(draft->roads[road].values[CF_ROAD_MILES] >= 0));
    return time;
}

/* Outside GMNS, a table without speeds has lengths that say nothing of the time. */
static bool has_speed(const cf_draft *draft, const cf_road *road)
{
    return !draft->has_total_capacity || !isnan(road->values[CF_ROAD_SPEED]) ||
           (draft->columns[CF_ROAD_SPEED].column & draft->columns[CF_ROAD_MPH].column) !=
               CF_NO_COLUMN;
}

static double find_time(cf_draft *draft, size_t road, tally *count)
{
    const cf_road *at = &draft->roads[road];
    double time = at->paced < 1 ? cf_road_value(draft, road, CF_ROAD_TIME) : 0;
    cf_length_unit unit;
    if (isnan(time) && has_speed(draft, at))
        time = derive_time(draft, road, count);
    if (!isnan(at->values[CF_ROAD_TIME] + at->values[CF_ROAD_LENGTH] + at->values[CF_ROAD_SPEED]))
        count->overruled++;
    if (at->paced > 0 && cf_need_unit(draft, &draft->speed, "speed_unit")) {
        const double length = cf_road_length(draft, road, &unit);
        time =
            time * (1 - at->paced) + length * at->pace * cf_minutes_factor(unit, draft->speed_unit);
        count->derived += at->paced == 1;
    }
    if (isnan(time) && draft->is_folder && draft->columns[CF_ROAD_TIME].counts &&
        (at->paced > 0 || cf_setting_find(draft->model, "time") == NULL))
        (void)CF_REJECT(draft->model->log, cf_road_place(draft, road),
                        "the link has no vdf_fftt, and no length and free_speed to give its time; "
                        "fill them in, or set free_speed or time for such links");
    return time;
}

static double find_capacity(cf_draft *draft, size_t road, tally *count)
{
    const double period = cf_road_value(draft, road, CF_ROAD_PERIOD_CAPACITY),
                 whole = period > 0 ? period : cf_road_value(draft, road, CF_ROAD_VDF_CAPACITY);
    if (!isnan(whole))
        return whole;
    const double capacity = cf_road_value(draft, road, CF_ROAD_CAPACITY),
                 factor = cf_road_value(draft, road, CF_ROAD_PEAK_FACTOR),
                 lanes = draft->has_total_capacity ? 1 : cf_road_value(draft, road, CF_ROAD_LANES);
    if (factor <= 0)
        (void)cf_refuse(draft->model, cf_road_place(draft, road),
                        draft->links.sheet.names[draft->columns[CF_ROAD_PEAK_FACTOR].column],
                        "the peak load factor vdf_plf is %g, and must be above 0", factor);
    count->unlaned += isnan(lanes) && !isnan(capacity);
    return capacity * (cf_or_else(lanes, 1) * draft->hours * cf_or_else(factor, 1));
}

/* Under TAPLite they are miles, as its costs are by the mile. Otherwise they stay as they are. */
static bool has_miles(const cf_draft *draft)
{
    return draft->dialect == CF_TAPLITE || draft->columns[CF_ROAD_LENGTH].column == CF_NO_COLUMN;
}

static double find_length(cf_draft *draft, size_t road, bool counts)
{
    const double miles =
        has_miles(draft) ? cf_kept_road_value(draft, road, CF_ROAD_MILES, counts) : NAN;
    if (miles >= 0 || (counts && !cf_need_unit(draft, &draft->long_length, "length_unit")))
        return miles;
    double length = cf_kept_road_value(draft, road, CF_ROAD_LENGTH, counts);
    if (has_miles(draft) && draft->length_unit != CF_MILE)
        length *= cf_lengths[draft->length_unit].metres / TAPLITE_METRES_A_MILE;
    return counts || (length >= 0 && isfinite(length)) ? length : NAN;
}

/* With several modes, TAPLite reads vdf_toll and not toll. */
static double find_toll(cf_draft *draft, size_t road, const double *own, bool counts)
{
    const bool vdf_first = draft->dialect == CF_TAPLITE && draft->mode_count > 1;
    double toll = own != NULL ? own[road] : NAN;
    for (int i = 0; i < 2 && isnan(toll); i++)
        toll = cf_kept_road_value(draft, road,
                                  (i == 0) == vdf_first ? CF_ROAD_VDF_TOLL : CF_ROAD_TOLL, counts);
    return toll;
}

/* A link's own cell `allowed` outranks its uses. */
static bool put_allowed(cf_draft *draft, size_t road, const tally *count)
{
    cf_model *model = draft->model;
    const cf_road *at = &draft->roads[road];
    if (at->is_closed)
        return !count->closes_by_use || cf_set_text(model, CF_LINKS, road, "allowed", "none");
    return at->allowed == cf_all_classes(draft) ||
           cf_text_at(model, cf_table_values(&model->tables[CF_LINKS], "allowed"), road) != NULL ||
           cf_put_allowed(draft, CF_LINKS, road, at->allowed);
}

static bool put_road(cf_draft *draft, size_t road, tally *count)
{
    cf_road *at = &draft->roads[road];
    const double *values = at->values, lanes = values[CF_ROAD_LANES];
    draft->columns[CF_ROAD_LANES].is_used |= lanes == 0;
    count->barred += at->allowed == 0;
    count->laneless += at->allowed != 0 && lanes == 0;
    /* TAPLite leaves out a link that has no speed or no capacity. */
    at->is_closed = at->allowed == 0 || lanes == 0 ||
                    (draft->dialect == CF_TAPLITE &&
                     (cf_or_else(values[CF_ROAD_MPH], values[CF_ROAD_SPEED]) == 0 ||
                      (values[CF_ROAD_CAPACITY] == 0 && !(values[CF_ROAD_PERIOD_CAPACITY] > 0))));
    count->stopped += at->is_closed && at->allowed != 0 && lanes != 0;
    const bool is_open = !at->is_closed;
    const double capacity = is_open ? find_capacity(draft, road, count) : 0,
                 time = is_open ? find_time(draft, road, count) : INFINITY,
                 preload = is_open ? cf_road_value(draft, road, CF_ROAD_PRELOAD) : NAN,
                 observed = cf_kept_road_value(draft, road, CF_ROAD_COUNT, false);
    cf_put_link_cell(draft, road, "time", time);
    cf_put_link_cell(draft, road, "capacity", capacity);
    cf_put_link_cell(draft, road, "length",
                     find_length(draft, road, count->needs_lengths && is_open));
    cf_put_link_cell(draft, road, "toll",
                     find_toll(draft, road, count->own_tolls, count->tolls_count));
    cf_put_link_cell(draft, road, "preload", preload != 0 || draft->links.is_own ? preload : NAN);
    cf_put_link_cell(draft, road, "count", observed >= 0 && isfinite(observed) ? observed : NAN);
    return put_allowed(draft, road, count) && cf_no_error(draft->model);
}

static void announce_units(const cf_draft *draft, const tally *count, cf_place file)
{
    cf_log *log = draft->model->log;
    const cf_length_unit unit = has_miles(draft) ? CF_MILE : draft->length_unit;
    const bool is_set = cf_setting_number(draft->model, "length_unit") != 0,
               is_odd = unit > CF_KILOMETRE && !is_set,
               is_guessed = !has_miles(draft) && draft->long_length.unit == 0 && !is_set;
    if (count->derived > 0)
        CF_TELL(log, file,
                "%zu link(s) take their time in minutes from length (%s) and free_speed (%s); "
                "length_unit and speed_unit override the units",
                count->derived, cf_lengths[draft->length_unit].name,
                cf_speeds[draft->speed_unit].name);
    if (count->lengths_count && (draft->is_folder || !draft->links.is_own))
        cf_log_message(log, is_odd ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE, file,
                       "distance_factor is in minutes for each unit of length, which %s the %s",
                       is_guessed ? "seems to be" : "is", cf_lengths[unit].name);
}

static void announce(const cf_draft *draft, const tally *count, cf_place file)
{
    cf_log *log = draft->model->log;
    const size_t time = draft->columns[CF_ROAD_TIME].column;
    announce_units(draft, count, file);
    if (count->overruled > 0 && !draft->links.is_own &&
        cf_word_index("time|travel_time", draft->links.sheet.names[time]) >= 0)
        CF_TELL(log, file,
                "%zu link(s) take their time from '%s', and not from their length and speed; "
                "ignore = %s reverses that",
                count->overruled, draft->links.sheet.names[time], draft->links.sheet.names[time]);
    if (draft->hours != 1 && draft->columns[CF_ROAD_CAPACITY].is_used)
        CF_TELL(log, file,
                "the period lasts %g hours, and each hourly capacity is multiplied by that",
                draft->hours);
    if (draft->has_total_capacity && draft->columns[CF_ROAD_LANES].column != CF_NO_COLUMN)
        CF_TELL(log, file, "in a table of this form, capacity is taken to be that of all lanes");
    if (count->unlaned > 0)
        CF_TELL(log, file, "%zu link(s) give no lanes, and are taken to have one", count->unlaned);
    if (count->barred > 0)
        CF_TELL(log, file, "%zu link(s) are closed, because their allowed uses leave out %s",
                count->barred,
                cf_class_count(draft) > 1                   ? "every class"
                : draft->model->tables[CF_CLASSES].rows > 0 ? "the one class"
                                                            : "cars");
    if (count->stopped > 0)
        CF_WARN(log, file,
                "%zu link(s) have a speed or a capacity of 0, and are closed, as in TAPLite",
                count->stopped);
    if (count->laneless > 0)
        CF_TELL(log, file, "%zu link(s) are closed, because they have 0 lanes", count->laneless);
}

static bool put_roads(cf_draft *draft)
{
    const cf_model *model = draft->model;
    const cf_place file = {draft->links.sheet.header.place.file, 0};
    if (!cf_price_distance(draft))
        return false;
    tally count = {.tolls_count = draft->mode_count > 0 ||
                                  cf_use_of_column(model, CF_LINKS, "toll") == CF_COLUMN_NEEDED,
                   .own_tolls = cf_table_values(&model->tables[CF_LINKS], "toll"),
                   .lengths_count = cf_has_factor(model, "distance_factor"),
                   .needs_lengths = cf_has_factor(model, "distance_factor") ||
                                    cf_use_of_column(model, CF_LINKS, "length") == CF_COLUMN_NEEDED,
                   .closes_by_use = !draft->columns[CF_ROAD_CAPACITY].counts};
    for (size_t road = draft->first_road; road < draft->road_count; road++)
        if (!put_road(draft, road, &count))
            return false;
    announce(draft, &count, file);
    return cf_price_tolls(draft, file);
}

/* A column that has lost values is set aside, and its fault kept for a setting that needs it. */
static bool finish_column(cf_draft *draft, const cf_road_column *at)
{
    cf_model *model = draft->model;
    size_t target;
    if (at->is_spoilt)
        return cf_table_column(&model->tables[CF_LINKS], &model->pool, at->target, &target) &&
               !CF_REJECT(model->log, CF_NOWHERE, "%s", at->fault) && draft->first_road == 0 &&
               cf_set_aside_column(model, CF_LINKS, target);
    if (at->fault != NULL)
        CF_TELL(model->log, CF_NOWHERE,
                "%s. No flow depends on such cells, so they are taken as empty", at->fault);
    return true;
}

bool cf_settle_links(cf_draft *draft)
{
    if (draft->has_roads && !(put_roads(draft) && cf_put_functions(draft)))
        return false;
    for (const cf_road_column *at = draft->columns;
         draft->has_roads && at < draft->columns + CF_ROAD_FIELDS; at++) {
        if (!finish_column(draft, at))
            return false;
        if (at->column != CF_NO_COLUMN && (at->is_spoilt || !at->is_used)) {
            draft->links.columns[at->column].as = NULL;
            draft->links.columns[at->column].detail =
                at->is_spoilt ? "faulty, and not needed" : "not needed";
        }
    }
    return cf_finish_fields(&draft->link_fields);
}
