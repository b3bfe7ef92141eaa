/* Dates, times and durations as call records spell them. */
#ifndef CF_READ_RECORDS_CLOCK_H
#define CF_READ_RECORDS_CLOCK_H

#include <stdbool.h>

/* Which comes first in a date that ends with its year. These are the choices of the option `dates`.
 */
typedef enum cf_date_order { CF_EITHER_FIRST, CF_DAY_FIRST, CF_MONTH_FIRST } cf_date_order;

typedef struct cf_moment {
    bool has_date, has_time, has_seconds;
    bool is_universal; /* it is seconds since 1970, or says UTC */
    bool is_ambiguous; /* its day and month could be swapped */
    double seconds;    /* on its own clock: since 1970, or without a date since midnight */
    double zone;       /* how far that clock is ahead of UTC, if it says so */
} cf_moment;

/* False if the text is neither a date nor a time. The first date that can be read in only one order
 * settles *order. */
bool cf_parse_moment(const char *text, cf_date_order *order, cf_moment *moment);

/* Seconds, M:SS or H:MM:SS; NaN for anything else. */
double cf_parse_duration(const char *text);

#endif
