#include "read/gmns/times.h"

#include <string.h>

#include "model/schema.h"

enum { DAYS = 8, EVERY_DAY = 0xff };

/* Reads HHMM, H:MM or HH:MM:SS, and returns the rest; or NULL. */
static const char *parse_clock(const char *text, unsigned *minutes)
{
    const size_t digits = strspn(text, "0123456789");
    const bool has_colon = text[digits] == ':';
    if (has_colon ? digits < 1 || digits > 2 : digits < 3 || digits > 4)
        return NULL;
    const char *last = has_colon ? text + digits + 1 : text + digits - 2;
    if (!cf_is_digit(last[0]) || !cf_is_digit(last[1]) || last[0] > '5')
        return NULL;
    unsigned hours = 0;
    for (const char *at = text; at < last - has_colon; at++)
        hours = 10 * hours + (unsigned)(*at - '0');
    *minutes = 60 * hours + 10 * (unsigned)(last[0] - '0') + (unsigned)(last[1] - '0');
    return last + (strncmp(last + 2, ":00", 3) == 0 || strncmp(last + 2, ":59", 3) == 0 ? 5 : 2);
}

/* A span that ends at 23:59 ends with the day, and one that ends as it starts lasts all day. */
static cf_time_span span_between(unsigned days, unsigned start, unsigned end)
{
    end += end == CF_MINUTES_A_DAY - 1;
    start %= CF_MINUTES_A_DAY;
    return (cf_time_span){days, start, (end + CF_MINUTES_A_DAY - start - 1) % CF_MINUTES_A_DAY + 1};
}

bool cf_parse_time_span(const char *text, cf_time_span *span)
{
    unsigned days = CF_WEEKDAYS, start, end;
    if (strspn(text, "01") == DAYS && text[DAYS] == '_') {
        days = 0;
        for (unsigned day = 0; day < DAYS; day++)
            days |= (unsigned)(text[day] == '1') << day;
        text += DAYS + 1;
    }
    text = parse_clock(text, &start);
    text = text != NULL && (*text == '_' || *text == '-') ? parse_clock(text + 1, &end) : NULL;
    if (text == NULL || *text != '\0')
        return false;
    *span = span_between(days, start, end);
    return true;
}

static unsigned read_clock(cf_binder *table, size_t column)
{
    unsigned minutes = 0;
    const char *text = cf_sheet_text(&table->sheet, column), *end = parse_clock(text, &minutes);
    if (end == NULL || *end != '\0')
        (void)CF_REJECT_ROW(&table->sheet, "'%.40s' is not a time of day; write HH:MM", text);
    return minutes;
}

static bool read_time_sets(void *context, cf_binder *table)
{
    static const char *const NAMES[DAYS] = {"sunday",   "monday", "tuesday",  "wednesday",
                                            "thursday", "friday", "saturday", "holiday"};
    cf_calendar *calendar = context;
    size_t columns[DAYS];
    const size_t id = cf_bind_key(table, "timeday_id"), from = cf_bind_key(table, "start_time"),
                 to = cf_bind_key(table, "end_time");
    for (unsigned day = 0; day < DAYS; day++)
        columns[day] = cf_bind(table, NAMES[day], "");
    while (cf_next_row(table)) {
        const char *name = cf_sheet_id(&table->sheet, id);
        unsigned days = 0, start = read_clock(table, from), end = read_clock(table, to);
        for (unsigned day = 0; day < DAYS; day++)
            days |= (unsigned)(cf_cell_flag(table, columns[day]) == 1) << day;
        if (CF_LOOK_UP(calendar->sets, name) != NULL)
            return CF_REJECT_ROW(&table->sheet, "the timeday_id '%.60s' is repeated; keep one",
                                 name);
        (void)CF_ENTER(table->pool, calendar->sets, name, span_between(days, start, end));
    }
    return true;
}

static bool find_span(const cf_calendar *calendar, const char *text, cf_time_span *span)
{
    const cf_time_span *set = CF_LOOK_UP(calendar->sets, text);
    if (set != NULL)
        *span = *set;
    return set != NULL || cf_parse_time_span(text, span);
}

bool cf_read_calendar(cf_calendar *calendar, cf_folder *folder)
{
    const cf_setting *setting = cf_setting_find(folder->model, "time_day");
    if (!cf_folder_read(folder, "time_set_definitions.csv", "timeday_id", read_time_sets, calendar))
        return false;

    return setting == NULL ||
           (find_span(calendar, setting->value, &calendar->modelled) &&
            calendar->modelled.days != 0) ||
           CF_REJECT(folder->pool->log, setting->place,
                     "time_day is '%.60s'; give weekday hours as 0700_0800, days and hours as "
                     "01111100_0700_0800, or a timeday_id",
                     setting->value);
}

cf_timed_rows cf_bind_times(const cf_calendar *calendar, cf_binder *table)
{
    return (cf_timed_rows){calendar, table, cf_bind(table, "time_day", ""),
                           cf_bind(table, "timeday_id", ""), false};
}

bool cf_next_timed_row(cf_timed_rows *rows)
{
    const cf_time_span week = {EVERY_DAY, 0, CF_MINUTES_A_DAY},
                       modelled =
                           rows->calendar->modelled.days != 0 ? rows->calendar->modelled : week;
    for (cf_time_span row; cf_next_row(rows->table);) {
        const char *text = cf_cell_id(rows->table, rows->span);
        text = *text != '\0' ? text : cf_cell_id(rows->table, rows->set);
        if (!find_span(rows->calendar, text, &row))
            return CF_REJECT_ROW(&rows->table->sheet,
                                 "the time '%.60s' is neither like 01111100_0700_0900 nor a "
                                 "timeday_id of time_set_definitions.csv",
                                 text);
        /* Counted from the row's start, the modelled time runs from here to there. */
        const unsigned begin = (modelled.start + CF_MINUTES_A_DAY - row.start) % CF_MINUTES_A_DAY,
                       end = begin + modelled.minutes;
        rows->is_throughout = (modelled.days & ~row.days) == 0 &&
                              (row.minutes == CF_MINUTES_A_DAY || end <= row.minutes);
        if ((row.days & modelled.days) != 0 && (begin < row.minutes || end > CF_MINUTES_A_DAY))
            return true;
    }
    return false;
}

bool cf_allow_change(const cf_timed_rows *rows, const char *what)
{
    return rows->is_throughout ||
           CF_REJECT_ROW(
               &rows->table->sheet, "this row changes %s for only part of %s", what,
               rows->calendar->modelled.days != 0
                   ? "the modelled time; narrow that with the setting time_day"
                   : "the week; say when the trips are made, as with time_day = 0700_0800");
}
