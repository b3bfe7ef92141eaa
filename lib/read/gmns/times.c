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

static bool read_clock(cf_binder *table, size_t column, unsigned *minutes)
{
    const char *text = cf_sheet_text(&table->sheet, column), *end = parse_clock(text, minutes);
    return (end != NULL && *end == '\0') ||
           CF_REJECT(table->sheet.pool->log, table->sheet.row.place,
                     "'%.40s' is not a time of day; write HH:MM", text);
}

static bool read_time_sets(cf_calendar *calendar, cf_folder *folder)
{
    static const char *const NAMES[DAYS] = {"sunday",   "monday", "tuesday",  "wednesday",
                                            "thursday", "friday", "saturday", "holiday"};
    cf_binder table;
    size_t columns[DAYS];
    if (!cf_folder_open(folder, "time_set_definitions.csv", "timeday_id", &table))
        return false;
    const size_t id = cf_bind_key(&table, "timeday_id"), from = cf_bind_key(&table, "start_time"),
                 to = cf_bind_key(&table, "end_time");
    for (unsigned day = 0; day < DAYS; day++)
        columns[day] = cf_bind(&table, NAMES[day], "");
    while (cf_next_row(&table)) {
        const char *name = cf_sheet_id(&table.sheet, id);
        unsigned days = 0, start, end;
        for (unsigned day = 0; day < DAYS; day++) {
            double flag;
            if (!cf_cell_flag(&table, columns[day], &flag))
                return false;
            days |= (unsigned)(flag == 1) << day;
        }
        if (cf_names_find(&calendar->ids, name) != CF_NONE)
            return CF_REJECT(folder->pool->log, table.sheet.row.place,
                             "the timeday_id '%.60s' is repeated; keep one", name);
        if (!read_clock(&table, from, &start) || !read_clock(&table, to, &end) ||
            !CF_RESERVE(folder->pool, calendar->sets, calendar->capacity, calendar->ids.count + 1))
            return false;
        calendar->sets[calendar->ids.count] = span_between(days, start, end);
        if (!cf_names_add(&calendar->ids, folder->pool, name))
            return false;
    }
    return cf_binder_finish(&table);
}

static bool find_span(const cf_calendar *calendar, const char *text, cf_time_span *span)
{
    const uint32_t set = cf_names_find(&calendar->ids, text);
    if (set != CF_NONE)
        *span = calendar->sets[set];
    return set != CF_NONE || cf_parse_time_span(text, span);
}

bool cf_read_calendar(cf_calendar *calendar, cf_folder *folder)
{
    const cf_setting *setting = cf_setting_find(folder->model, "time_day");
    if (!read_time_sets(calendar, folder))
        return false;
    folder->in_hand = NULL;
    return setting == NULL ||
           (find_span(calendar, setting->value, &calendar->modelled) &&
            calendar->modelled.days != 0) ||
           CF_REJECT(folder->pool->log, setting->place,
                     "time_day is '%.60s'; give weekday hours as 0700_0800, days and hours as "
                     "01111100_0700_0800, or a timeday_id",
                     setting->value);
}

cf_time_columns cf_find_time_columns(cf_binder *table)
{
    const size_t span = cf_bind(table, "time_day", "");
    return (cf_time_columns){span, cf_bind(table, "timeday_id", "")};
}

static cf_force force_within(cf_time_span row, cf_time_span modelled)
{
    /* Counted from the row's start, the modelled time begins here. */
    const unsigned offset = (modelled.start + CF_MINUTES_A_DAY - row.start) % CF_MINUTES_A_DAY;
    if ((row.days & modelled.days) == 0 ||
        (offset >= row.minutes && offset + modelled.minutes <= CF_MINUTES_A_DAY))
        return CF_NEVER;
    return (modelled.days & ~row.days) == 0 &&
                   (row.minutes == CF_MINUTES_A_DAY || offset + modelled.minutes <= row.minutes)
               ? CF_ALWAYS
               : CF_SOMETIMES;
}

bool cf_force_of_row(const cf_calendar *calendar, cf_binder *table, cf_time_columns columns,
                     cf_force *force)
{
    const char *text = cf_cell_id(table, columns.span);
    cf_time_span span;
    if (*text == '\0')
        text = cf_cell_id(table, columns.set);
    if (!find_span(calendar, text, &span))
        return CF_REJECT(table->sheet.pool->log, table->sheet.row.place,
                         "the time '%.60s' is neither like 01111100_0700_0900 nor a timeday_id of "
                         "time_set_definitions.csv",
                         text);
    *force = force_within(span, calendar->modelled.days != 0
                                    ? calendar->modelled
                                    : (cf_time_span){EVERY_DAY, 0, CF_MINUTES_A_DAY});
    return true;
}

bool cf_refuse_part_time(const cf_calendar *calendar, cf_binder *table, const char *what)
{
    return CF_REJECT(table->sheet.pool->log, table->sheet.row.place,
                     "this row changes %s for only part of %s", what,
                     calendar->modelled.days != 0
                         ? "the modelled time; narrow that with the setting time_day"
                         : "the week; say when the trips are made, as with time_day = 0700_0800");
}
