#include "read/records/clock.h"

#include <math.h>
#include <stdint.h>

#include "base/words.h"
#include "telephone/day.h"

typedef struct part {
    int64_t value;
    int digits; /* 0 if there is none, or for a month's name */
} part;

static bool take(const char **at, char c)
{
    const bool is_there = **at == c;
    *at += is_there;
    return is_there;
}

static part take_digits(const char **at)
{
    enum { MOST_DIGITS = 18 };
    part found = {0, 0};
    for (; cf_is_digit(**at) && found.digits < MOST_DIGITS; found.digits++)
        found.value = 10 * found.value + (*(*at)++ - '0');
    return found;
}

static double take_fraction(const char **at)
{
    if ((**at != '.' && **at != ',') || !cf_is_digit((*at)[1]))
        return 0;
    ++*at;
    const part fraction = take_digits(at);
    return (double)fraction.value / pow(10, fraction.digits);
}

static part take_month(const char **at)
{
    char name[4] = "";
    if (cf_is_digit(**at))
        return take_digits(at);
    for (int i = 0; i < 3 && **at != '\0'; i++)
        name[i] = *(*at)++;
    return (part){1 + cf_word_index("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", name), 0};
}

/* Since 1970; or -1 if there is no such day. Years that start in March end with their leap day. */
static int64_t day_number(int64_t year, int64_t month, int64_t day)
{
    enum { TO_1970 = 719468 };
    const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int64_t length = month == 2 ? 28 + is_leap : 30 + (month + month / 8) % 2;
    if (month < 1 || month > 12 || day < 1 || day > length)
        return -1;
    year -= month < 3;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 +
           day - 1 - TO_1970;
}

static bool take_date(const char **at, part first, cf_date_order *order, cf_moment *moment)
{
    const char mark = *(*at)++;
    const part second = take_month(at), third = take(at, mark) ? take_digits(at) : (part){0, 0};
    const int64_t year = third.digits == 2   ? 2000 + third.value
                         : third.digits == 4 ? third.value
                                             : 0;
    int64_t day = day_number(first.value < 10000 ? first.value : 0, second.value, third.value);
    if (first.digits != 4) {
        const int64_t as_day = day_number(year, second.value, first.value),
                      as_month =
                          second.digits > 0 ? day_number(year, first.value, second.value) : as_day;
        if (*order == CF_EITHER_FIRST && (as_day < 0) != (as_month < 0))
            *order = as_day < 0 ? CF_MONTH_FIRST : CF_DAY_FIRST;
        moment->is_ambiguous = *order == CF_EITHER_FIRST && as_day != as_month;
        day = *order == CF_MONTH_FIRST ? as_month : as_day;
    }
    moment->has_date = true;
    moment->seconds = (double)day * CF_SECONDS_IN_A_DAY;
    return day >= 0;
}

static bool take_zone(const char *at, cf_moment *moment)
{
    const double sign = take(&at, '-') ? -1 : take(&at, '+');
    if (sign == 0) {
        moment->is_universal = *at != '\0';
        return *at == '\0' || cf_word_index("z|utc|gmt", at) >= 0;
    }
    const part hours = take_digits(&at), minutes = take(&at, ':') ? take_digits(&at) : (part){0, 2};
    const int64_t all = hours.digits == 4 ? hours.value / 100 * 60 + hours.value % 100
                                          : hours.value % 100 * 60 + minutes.value;
    moment->zone = sign * 60 * (double)all;
    moment->is_universal = all == 0;
    return *at == '\0' && hours.digits > 0 && hours.digits <= 4 && minutes.digits == 2;
}

static bool take_time(const char *at, part hours, cf_moment *moment)
{
    const part minutes = take(&at, ':') ? take_digits(&at) : (part){0, 0},
               seconds = take(&at, ':') ? take_digits(&at) : (part){0, 0};
    const double fraction = take_fraction(&at);
    (void)take(&at, ' ');
    if (hours.digits == 0 || hours.value > 23 || minutes.digits != 2 || minutes.value > 59 ||
        seconds.value > 60)
        return false;
    if ((cf_lower(*at) == 'a' || cf_lower(*at) == 'p') && cf_lower(at[1]) == 'm') {
        hours.value = hours.value % 12 + (cf_lower(*at) == 'p' ? 12 : 0);
        at += 2 + (at[2] == ' ');
    }
    moment->has_time = true;
    moment->has_seconds = seconds.digits > 0;
    moment->seconds += (double)(3600 * hours.value + 60 * minutes.value + seconds.value) + fraction;
    return take_zone(at, moment);
}

bool cf_parse_moment(const char *text, cf_date_order *order, cf_moment *moment)
{
    const part first = take_digits(&text);
    *moment = (cf_moment){0};
    /* Seconds since 1970 have 9 or 10 digits, and there may be milliseconds or microseconds. */
    if (first.digits == 9 || (first.digits >= 10 && first.digits % 3 == 1)) {
        const double count = (double)first.value + take_fraction(&text);
        *moment =
            (cf_moment){true, true, true, true,
                        .seconds = first.digits > 10 ? count / pow(10, first.digits - 10) : count};
        return *text == '\0';
    }
    if (first.digits == 0 || *text == ':')
        return take_time(text, first, moment);
    if ((*text != '-' && *text != '/' && *text != '.' && *text != ' ') ||
        !take_date(&text, first, order, moment))
        return false;
    while (*text == ' ' || *text == 'T' || *text == ',')
        text++;
    const part hours = take_digits(&text);
    return (hours.digits == 0 && *text == '\0') || take_time(text, hours, moment);
}

double cf_parse_duration(const char *text)
{
    double seconds = 0;
    int parts = 0;
    do {
        const part next = take_digits(&text);
        seconds = next.digits > 0 && parts++ < 3 ? 60 * seconds + (double)next.value : NAN;
    } while (take(&text, ':'));
    seconds += take_fraction(&text);
    return *text == '\0' ? seconds : NAN;
}
