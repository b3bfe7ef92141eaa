/* What config.csv and a tool's settings say of the whole run: its units, and its period. */
#include <string.h>

#include "model/schema.h"
#include "read/gmns/gmns.h"

static void declare(cf_binder *table, const char *name, bool is_speed, cf_declared_unit *declared)
{
    const size_t column = cf_bind(table, name, "");
    const char *text = cf_cell_id(table, column);
    const cf_unit *units = is_speed ? cf_speeds : cf_lengths;
    if (*text == '\0' || (text = cf_pool_text(table->pool, text)) == NULL)
        return;
    *declared = (cf_declared_unit){0, text, table->sheet.names[column], table->sheet.row.place};
    table->columns[column].detail = text;
    for (int unit = 1; unit <= (is_speed ? (int)CF_FPS : (int)CF_YARD); unit++)
        if (cf_same_word(units[unit].name, text) || cf_word_index(units[unit].others, text) >= 0)
            declared->unit = unit;
}

static bool read_config(void *context, cf_binder *table)
{
    cf_draft *draft = context;
    if (!cf_next_row(table))
        return true;
    declare(table, "long_length", false, &draft->long_length);
    declare(table, "short_length", false, &draft->short_length);
    declare(table, "speed", true, &draft->speed);
    cf_pass_over_columns(table, "currency", "toll_factor is for each unit of it");
    if (cf_next_row(table))
        CF_WARN_ROW(&table->sheet, "the table should have one row, and only the first is read");
    return true;
}

static bool read_hours(cf_gmns *gmns, cf_binder *table, size_t first, size_t last)
{
    const double start = cf_or_else(cf_cell_number(table, first), 7), /* as TAPLite takes them */
        end = cf_or_else(cf_cell_number(table, last), 8);
    if (!(start >= 0 && end > start && end < 1e6))
        return CF_REJECT_ROW(&table->sheet,
                             "the period runs from hour %g to hour %g; it must end after it "
                             "starts, as from 22 to 30 for a night",
                             start, end);
    gmns->draft.hours = end - start;
    gmns->calendar.modelled =
        (cf_time_span){CF_WEEKDAYS, (unsigned)lround(60 * start) % CF_MINUTES_A_DAY,
                       (unsigned)lround(fmin(60 * gmns->draft.hours, CF_MINUTES_A_DAY))};
    return true;
}

static bool read_run(void *context, cf_binder *table)
{
    static const char ESTIMATES[] = "asks for the trips to be estimated from counts";
    cf_gmns *gmns = context;
    cf_draft *draft = &gmns->draft;
    const size_t first = cf_bind_numbers(table, "demand_period_starting_hours", "the period"),
                 last = cf_bind_numbers(table, "demand_period_ending_hours", "the period"),
                 through = cf_bind_numbers(table, "first_through_node_id", ""),
                 delay = cf_bind_numbers(table, "added_delay_per_mile", "in distance_factor"),
                 base = cf_bind_numbers(table, "base_demand_mode", ""),
                 estimate = cf_bind(table, "odme_mode", "off"),
                 mode = cf_bind(table, "assignment_mode", ""),
                 format = cf_bind(table, "demand_format", "");
    if (!cf_next_row(table))
        return true;
    const char *kind = cf_cell_id(table, mode);
    const cf_place place = table->sheet.row.place;
    if (strcmp(cf_cell_id(table, cf_bind(table, "metric_system", "")), "0") == 0) {
        draft->long_length = (cf_declared_unit){CF_MILE, "mile", "metric_system", place};
        draft->speed = (cf_declared_unit){CF_MPH, "mph", "metric_system", place};
    }
    declare(table, "length_unit", false, &draft->long_length);
    declare(table, "speed_unit", true, &draft->speed);
    draft->first_through_node =
        cf_or_else(cf_cell_number(table, through), draft->first_through_node);
    draft->delay_per_mile = cf_or_else(cf_cell_number(table, delay), draft->delay_per_mile);
    draft->has_base_demand = cf_or_else(cf_cell_number(table, base), draft->has_base_demand) != 0;
    gmns->prefers_binary_trips |= strcmp(cf_cell_id(table, format), "1") == 0;
    if (cf_word_index("dta|simulation", kind) >= 0)
        CF_TELL(gmns->model->log, place, "assignment_mode is %s, but the assignment here is static",
                kind);
    return ((first & last) == CF_NO_COLUMN || read_hours(gmns, table, first, last)) &&
           cf_refuse_filled(table, estimate, ESTIMATES) &&
           (!cf_same_word(kind, "odme") || cf_refuse_filled(table, mode, ESTIMATES)) &&
           (!cf_next_row(table) ||
            CF_REJECT_ROW(&table->sheet, "the settings have a second row; keep one"));
}

static bool read_scenario(void *unused, cf_binder *table)
{
    (void)unused;
    const size_t active = cf_bind_numbers(table, "activate", "off");
    while (cf_next_row(table))
        if (!cf_cell_is_off(table, active))
            return CF_REJECT_ROW(
                &table->sheet, "this scenario changes the network for DTALite, and is not applied");
    return true;
}

/* Without the setting, the period is the only one that has trips. */
static bool find_period_with_trips(void *context, cf_binder *table)
{
    cf_gmns *gmns = context;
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
        return CF_REJECT_ROW(&table->sheet,
                             "there are trips for the periods '%.40s' and '%.40s', and a run "
                             "assigns one; choose it, as with demand_period = %.40s",
                             gmns->period_name, name, gmns->period_name);
    }
    table->sheet.header.count = 0; /* its columns are listed when the files are */
    return true;
}

static unsigned number_in(const char *text, unsigned usual)
{
    const double number = cf_number_in(text);
    return number >= 1 && number <= 999 && number == floor(number) ? (unsigned)number : usual;
}

static bool read_periods(void *context, cf_binder *table)
{
    cf_gmns *gmns = context;
    const size_t id = cf_bind(table, "demand_period_id", ""),
                 period = cf_bind(table, "demand_period", ""),
                 time = cf_bind_key(table, "time_period"),
                 event = cf_bind(table, "special_event", "off");
    char names[CF_LABEL_SIZE] = "";
    for (unsigned row = 1; cf_next_row(table); row++) {
        const char *name = cf_cell_id(table, period), *wanted = gmns->period_name;
        const unsigned number = number_in(cf_cell_id(table, id), row);
        cf_append(names, sizeof names, "%s%s", row > 1 ? ", " : "", name);
        if (wanted != NULL && !cf_same_word(name, wanted) && number_in(wanted, 0) != number)
            continue;
        if (!cf_parse_time_span(cf_sheet_text(&table->sheet, time), &gmns->calendar.modelled))
            return CF_REJECT_ROW(&table->sheet, "the time_period '%.40s' is not like 0700_0800",
                                 cf_sheet_text(&table->sheet, time));
        gmns->period_name = cf_pool_text(gmns->pool, name);
        gmns->period_number = number;
        gmns->draft.hours = gmns->calendar.modelled.minutes / 60.0;
        return gmns->period_name != NULL &&
               cf_refuse_filled(table, event, "changes capacities, and is not applied");
    }
    return gmns->period_name == NULL ||
           CF_REJECT_HEADER(&table->sheet, "there is no period '%.40s'; the periods are %s",
                            gmns->period_name, names);
}

/* In a folder that lists no periods, the setting is the number in columns such as VDF_cap2. */
static bool choose_period(cf_gmns *gmns)
{
    const cf_setting *setting = cf_setting_find(gmns->model, "demand_period");
    gmns->period_name = setting != NULL ? setting->value : NULL;

    if ((setting == NULL &&
         !cf_gmns_read_sections(gmns, CF_FILE_SECTION, find_period_with_trips)) ||
        !cf_gmns_read_sections(gmns, CF_PERIOD_SECTION, read_periods))
        return false;
    if (gmns->period_number == 0)
        gmns->period_number = setting != NULL ? number_in(setting->value, 0) : 1;
    return gmns->period_number > 0 || setting == NULL ||
           CF_REJECT(gmns->model->log, setting->place,
                     "demand_period is '%.40s', but the folder lists no periods; give the number "
                     "in its columns, as 2 for VDF_cap2",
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
        CF_WARN_MODEL(gmns->model,
                      "time_day lasts %g hours, and capacities are for one; if the trips are for "
                      "all that time, set capacity_scale",
                      minutes / 60.0);
    return cf_folder_read(&gmns->folder, "config.csv",
                          "long_length|speed|dataset_name|short_length|crs|currency|version_number",
                          read_config, &gmns->draft);
}
