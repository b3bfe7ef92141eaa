#include "base/spelled_number.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"

enum { LONGEST = 400 };

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (cf_is_digit(text[count]))
        count++;
    return count;
}

/* Where the first thousands mark would be: after one to three digits. NULL if there is no room. */
static const char *after_leading_group(const char *text)
{
    text += *text == '-' || *text == '+';
    const size_t count = count_digits(text);
    return count >= 1 && count <= 3 && *text != '0' ? text + count : NULL;
}

bool cf_could_be_thousands(const char *text, char mark)
{
    const char *at = after_leading_group(text);
    return at != NULL && *at == mark && count_digits(at + 1) == 3 && at[4] == '\0';
}

/* The length of a thousands mark at `at`: a point, comma, apostrophe or some kind of space. */
static size_t group_mark_length(const char *at)
{
    static const char *const MARKS[] = {
        ",", ".", "'", " ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};
    for (size_t i = 0; i < sizeof MARKS / sizeof *MARKS; i++)
        if (strncmp(at, MARKS[i], strlen(MARKS[i])) == 0)
            return strlen(MARKS[i]);
    return 0;
}

/* Removes well-placed thousands marks in place, and returns the first byte of the mark, or 0. */
static char remove_grouping(char *text)
{
    const char *first = after_leading_group(text);
    const size_t length = first == NULL ? 0 : group_mark_length(first);
    if (length == 0)
        return 0;
    const char mark = *first, *end = first;
    size_t groups = 0;
    for (; strncmp(end, first, length) == 0 && count_digits(end + length) == 3; groups++)
        end += length + 3;
    const bool lone_decimal_mark =
        groups == 1 && (mark == '.' || mark == ',') && *end != '.' && *end != ',';
    if (groups == 0 || lone_decimal_mark || *end == mark)
        return 0;
    for (char *at = text + (first - text); groups > 0; groups--, at += 3)
        memmove(at, at + length, strlen(at + length) + 1);
    return mark;
}

/* Reads any spelling, taking a lone point or comma as the decimal mark. */
static bool read_loosely(const char *text, double *value, cf_mark *shown)
{
    char plain[LONGEST + 4];
    const bool minus_sign = strncmp(text, "\xe2\x88\x92", 3) == 0;
    size_t length = strlen(text);
    if (length == 0 || length > LONGEST)
        return false;
    memcpy(plain, text, length + 1);
    const bool percent = plain[length - 1] == '%';
    if (percent)
        plain[length - 1] = '\0';
    if (minus_sign)
        plain[2] = '-';
    char *number = cf_trim(plain + (minus_sign ? 2 : 0));

    const char grouping = remove_grouping(number);
    char *mark = strpbrk(number, ".,");
    *shown = mark != NULL      ? (*mark == '.' ? CF_MARK_POINT : CF_MARK_COMMA)
             : grouping == ',' ? CF_MARK_POINT
             : grouping == '.' ? CF_MARK_COMMA
                               : CF_MARK_UNKNOWN;
    if (mark != NULL)
        *mark = '.';
    /* Moving the point, not dividing, makes 1.1% the same double as 0.011. */
    const bool moved = percent && strpbrk(number, "eEiI") == NULL;
    if (moved)
        memcpy(number + strlen(number), "e-2", 4);
    const char *end = cf_scan_number(number, value);
    if (percent && !moved)
        *value /= 100;
    return end != NULL && *end == '\0';
}

cf_spelling cf_read_spelled_number(const char *text, cf_mark known, double *value)
{
    const bool commas = (known & CF_MARK_COMMA) != 0;
    if ((known & CF_MARK_STATED) != 0 && cf_could_be_thousands(text, commas ? '.' : ',')) {
        char digits[sizeof "-123456"];
        const size_t lead = strcspn(text, ".,");
        stpcpy(stpncpy(digits, text, lead), text + lead + 1);
        return cf_read_spelled_number(digits, CF_MARK_UNKNOWN, value);
    }
    if (commas && cf_could_be_thousands(text, '.'))
        return CF_AMBIGUOUS;
    const char *end = cf_scan_number(text, value);
    if (end != NULL && *end == '\0')
        return CF_SPELLED_WELL;
    if ((known & CF_MARK_MIXED) != CF_MARK_COMMA && cf_could_be_thousands(text, ','))
        return CF_AMBIGUOUS;
    cf_mark shown;
    return read_loosely(text, value, &shown) ? CF_SPELLED_WELL : CF_NOT_A_NUMBER;
}

cf_mark cf_mark_shown(const char *text)
{
    if (strpbrk(text, ".,") == NULL || cf_could_be_thousands(text, '.') ||
        cf_could_be_thousands(text, ','))
        return CF_MARK_UNKNOWN;
    double value;
    cf_mark shown;
    return read_loosely(text, &value, &shown) ? shown : CF_MARK_UNKNOWN;
}
