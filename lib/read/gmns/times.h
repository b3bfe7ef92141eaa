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
    cf_time_span modelled;     /* without days, it is not known */
    CF_MAP(cf_time_span) sets; /* of time_set_definitions.csv */
} cf_calendar;

/* Reads DAYS_HHMM_HHMM, or HHMM_HHMM for weekdays. */
bool cf_parse_time_span(const char *text, cf_time_span *span);

/* Reads the folder's time sets, and the setting time_day, which overrides a tool's period. */
bool cf_read_calendar(cf_calendar *calendar, cf_folder *folder);

/* The rows of a *_tod table. */
typedef struct cf_timed_rows {
    const cf_calendar *calendar;
    cf_binder *table;
    size_t span, set;   /* its columns */
    bool is_throughout; /* the present row holds for all of the modelled time */
} cf_timed_rows;

cf_timed_rows cf_bind_times(const cf_calendar *calendar, cf_binder *table);

/* Moves to the next row that holds for any of that time. */
bool cf_next_timed_row(cf_timed_rows *rows);

/* For a row that changes `what`: refuses the table if that is for only part of the time. */
bool cf_allow_change(const cf_timed_rows *rows, const char *what);

#endif
