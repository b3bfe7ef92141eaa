/* Times of day: the one that is modelled, and those at which rows of the *_tod tables hold. */
#ifndef CF_READ_GMNS_TIMES_H
#define CF_READ_GMNS_TIMES_H

#include "read/gmns/folder.h"

/* Bits 0 to 6 of `days` are Sunday to Saturday, and bit 7 is holidays. It may run past midnight. */
typedef struct cf_time_span {
    unsigned days, start, minutes;
} cf_time_span;

enum { CF_WEEKDAYS = 0x3e, CF_MINUTES_A_DAY = 1440 };

typedef struct cf_calendar {
    cf_time_span modelled; /* without days, it is not known */
    cf_names ids;          /* of time_set_definitions.csv */
    cf_time_span *sets;
    size_t capacity;
} cf_calendar;

/* Reads DAYS_HHMM_HHMM, or HHMM_HHMM for weekdays. */
bool cf_parse_time_span(const char *text, cf_time_span *span);

/* Reads the folder's time sets, and the setting time_day, which overrides a tool's period. */
bool cf_read_calendar(cf_calendar *calendar, cf_folder *folder);

typedef enum cf_force { CF_NEVER, CF_SOMETIMES, CF_ALWAYS } cf_force;

typedef struct cf_time_columns {
    size_t span, set;
} cf_time_columns;

cf_time_columns cf_find_time_columns(cf_binder *table);

/* For how much of the modelled time the table's row holds. */
bool cf_force_of_row(const cf_calendar *calendar, cf_binder *table, cf_time_columns columns,
                     cf_force *force);

/* Refuses the table for a row that changes `what` for only part of that time. */
bool cf_refuse_part_time(const cf_calendar *calendar, cf_binder *table, const char *what);

#endif
