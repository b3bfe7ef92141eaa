/* What a tool's settings say of the whole run, and of the period that is assigned. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "model/schema.h"
#include "read/gmns/gmns.h"

static bool read_number(cf_binder *table, size_t column, double *value)
{
    double cell;
    if (!cf_cell_number(table, column, &cell))
        return false;
    *value = isnan(cell) ? *value : cell;
    return true;
}

static bool read_hours(cf_gmns *gmns, cf_binder *table, size_t first, size_t last)
{
    double start = 7, end = 8; /* as TAPLite takes them */
    if (first == CF_NO_COLUMN && last == CF_NO_COLUMN)
        return true;
    if (!read_number(table, first, &start) || !read_number(table, last, &end))
        return false;
    if (!(start >= 0 && end > start && end < 1e6))
        return CF_REJECT(gmns->model->log, table->sheet.row.place,
                         "the period runs from hour %g to hour %g; it must end after it starts, as "
                         "from 22 to 30 for a night",
                         start, end);
    gmns->draft.hours = end - start;
    gmns->calendar.modelled =
        (cf_time_span){CF_WEEKDAYS, (unsigned)lround(60 * start) % CF_MINUTES_A_DAY,
                       (unsigned)lround(fmin(60 * gmns->draft.hours, CF_MINUTES_A_DAY))};
    return true;
}

static bool read_run(cf_gmns *gmns, cf_binder *table)
{
    static const char ESTIMATES[] = "asks for the trips to be estimated from counts";
    const size_t first = cf_bind_numbers(table, "demand_period_starting_hours", "the period"),
                 last = cf_bind_numbers(table, "demand_period_ending_hours", "the period"),
                 through = cf_bind_numbers(table, "first_through_node_id", ""),
                 delay = cf_bind_numbers(table, "added_delay_per_mile", "in distance_factor"),
                 base = cf_bind_numbers(table, "base_demand_mode", ""),
                 estimate = cf_bind(table, "odme_mode", "off"),
                 mode = cf_bind(table, "assignment_mode", ""),
                 format = cf_bind(table, "demand_format", "");
    if (!cf_next_row(table))
        return !table->failed;
    double base_mode = gmns->draft.has_base_demand;
    const char *kind = cf_cell_id(table, mode);
    cf_gmns_declare_units(gmns, table);
    if (!read_hours(gmns, table, first, last) ||
        !read_number(table, through, &gmns->draft.first_through_node) ||
        !read_number(table, delay, &gmns->draft.delay_per_mile) ||
        !read_number(table, base, &base_mode) || !cf_refuse_filled(table, estimate, ESTIMATES) ||
        (cf_same_word(kind, "odme") && !cf_refuse_filled(table, mode, ESTIMATES)))
        return false;
    gmns->draft.has_base_demand = base_mode != 0;
    gmns->prefers_binary_trips |= strcmp(cf_cell_id(table, format), "1") == 0;
    if (cf_word_index("dta|simulation", kind) >= 0)
        CF_TELL(gmns->model->log, table->sheet.row.place,
                "assignment_mode is %s, but the assignment here is static", kind);
    return !cf_next_row(table) || CF_REJECT(gmns->model->log, table->sheet.row.place,
                                            "the settings have a second row; keep one");
}

static bool read_scenario(cf_gmns *gmns, cf_binder *table)
{
    const size_t active = cf_bind_numbers(table, "activate", "off");
    while (cf_next_row(table))
        if (!cf_cell_is_off(table, active))
            return CF_REJECT(gmns->model->log, table->sheet.row.place,
                             "this scenario changes the network for DTALite, and is not applied");
    return true;
}

/* Without the setting, the period is the only one that has trips. */
static bool find_period_with_trips(cf_gmns *gmns, cf_binder *table)
{
    const size_t period = cf_bind(table, "demand_period", ""),
                 active = cf_bind_numbers(table, "activate", "");
    while (cf_next_row(table)) {
        const char *name = cf_cell_id(table, period);
        if (*name == '\0' || cf_cell_is_off(table, active))
            continue;
        if (gmns->period_name == NULL &&
            (gmns->period_name = cf_pool_text(gmns->pool, name)) == NULL)
            return false;
        if (cf_same_word(name, gmns->period_name))
            continue;
        gmns->folder.in_hand = NULL;
        return CF_REJECT(gmns->model->log, table->sheet.row.place,
                         "there are trips for the periods '%.40s' and '%.40s', and a run assigns "
                         "one; choose it, as with demand_period = %.40s",
                         gmns->period_name, name, gmns->period_name);
    }
    table->sheet.header.count = 0; /* its columns are listed when the files are */
    return true;
}

static unsigned number_in(const char *text)
{
    double number;
    const char *end = cf_scan_number(text, &number);
    return end != NULL && *end == '\0' && number >= 1 && number <= 999 && number == floor(number)
               ? (unsigned)number
               : 0;
}

static bool read_periods(cf_gmns *gmns, cf_binder *table)
{
    const size_t id = cf_bind(table, "demand_period_id", ""),
                 period = cf_bind(table, "demand_period", ""),
                 time = cf_bind_key(table, "time_period"),
                 event = cf_bind(table, "special_event", "off");
    char names[CF_LABEL_SIZE] = "";
    for (unsigned row = 1; cf_next_row(table); row++) {
        const char *name = cf_cell_id(table, period), *wanted = gmns->period_name;
        const unsigned number =
            number_in(cf_cell_id(table, id)) > 0 ? number_in(cf_cell_id(table, id)) : row;
        cf_append(names, sizeof names, "%s%s", row > 1 ? ", " : "", name);
        if (wanted != NULL && !cf_same_word(name, wanted) && number_in(wanted) != number)
            continue;
        if (!cf_parse_time_span(cf_sheet_text(&table->sheet, time), &gmns->calendar.modelled))
            return CF_REJECT(gmns->model->log, table->sheet.row.place,
                             "the time_period '%.40s' is not like 0700_0800",
                             cf_sheet_text(&table->sheet, time));
        gmns->period_name = cf_pool_text(gmns->pool, name);
        gmns->period_number = number;
        gmns->draft.hours = gmns->calendar.modelled.minutes / 60.0;
        return gmns->period_name != NULL &&
               cf_refuse_filled(table, event, "changes capacities, and is not applied");
    }
    return table->failed || gmns->period_name == NULL ||
           CF_REJECT(gmns->model->log, table->sheet.header.place,
                     "there is no period '%.40s'; the periods are %s", gmns->period_name, names);
}

/* In a folder that lists no periods, the setting is the number in columns such as VDF_cap2. */
static bool choose_period(cf_gmns *gmns)
{
    const cf_setting *setting = cf_setting_find(gmns->model, "demand_period");
    gmns->period_name = setting != NULL ? setting->value : NULL;
    gmns->period_number = 0;
    if ((setting == NULL &&
         !cf_gmns_read_sections(gmns, CF_FILE_SECTION, find_period_with_trips)) ||
        !cf_gmns_read_sections(gmns, CF_PERIOD_SECTION, read_periods))
        return false;
    if (gmns->period_number == 0)
        gmns->period_number = setting != NULL ? number_in(setting->value) : 1;
    return gmns->period_number > 0 || setting == NULL ||
           CF_REJECT(
               gmns->model->log, setting->place,
               "demand_period is '%.40s', but the folder lists no periods; give the number in "
               "its columns, as 2 for VDF_cap2",
               setting->value);
}

bool cf_gmns_read_settings(cf_gmns *gmns)
{
    gmns->draft.first_through_node = gmns->draft.dialect == CF_TAPLITE ? -1 : NAN;
    gmns->draft.has_base_demand = gmns->draft.dialect == CF_TAPLITE;
    if (!cf_gmns_read_sections(gmns, CF_RUN_SECTION, read_run) ||
        !cf_gmns_read_sections(gmns, CF_SCENARIO_SECTION, read_scenario) || !choose_period(gmns) ||
        !cf_read_calendar(&gmns->calendar, &gmns->folder))
        return false;
    cf_print_whole(gmns->draft.period, gmns->period_number);
    const unsigned minutes = gmns->calendar.modelled.minutes;
    if (gmns->draft.dialect == CF_PLAIN_GMNS && minutes != 0 && minutes != 60 &&
        cf_setting_find(gmns->model, "capacity_scale") == NULL)
        CF_WARN(
            gmns->model->log, cf_model_place(gmns->model),
            "time_day lasts %g hours, and capacities are for one; if the trips are for all that "
            "time, set capacity_scale",
            minutes / 60.0);
    return true;
}
