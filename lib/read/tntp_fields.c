#include "read/tntp_fields.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"

static bool ends_fields(char c)
{
    return c == '\0' || c == ';' || c == '~';
}

static bool ends_field(char c)
{
    return cf_is_blank(c) || ends_fields(c);
}

/* Moves each field to the column that its tabs give it, if no two share one. */
static void place_by_tabs(cf_fields *fields, const size_t *tabs, size_t expected)
{
    for (size_t i = 1; i < fields->count; i++)
        if (tabs[i] == tabs[i - 1])
            return;
    for (size_t column = expected, left = fields->count; column-- > 0;) {
        const bool filled = tabs[left - 1] - tabs[0] == column;
        left -= filled;
        fields->text[column] = filled ? fields->text[left] : "";
        fields->value[column] = filled ? fields->value[left] : NAN;
    }
    fields->count = expected;
}

void cf_split_fields(char *line, size_t expected, cf_fields *fields)
{
    size_t tabs_before[CF_MAX_FIELDS], tabs = 0, count = 0;
    char next = *line;
    for (;;) {
        for (; cf_is_blank(next); next = *++line)
            tabs += next == '\t';
        if (ends_fields(next))
            break;
        const char *text = line;
        double value;
        const char *end = cf_scan_number(text, &value);
        if (end == NULL || !ends_field(*end)) {
            value = NAN;
            end = text + strcspn(text, " \t;~");
        }
        line += end - text;
        next = *line;
        *line = '\0';
        if (count == CF_MAX_FIELDS)
            continue;
        tabs_before[count] = tabs;
        fields->text[count] = text;
        fields->value[count++] = value;
    }
    fields->count = count;
    if (count > 0 && count < expected && tabs_before[count - 1] - tabs_before[0] + 1 == expected)
        place_by_tabs(fields, tabs_before, expected);
    for (line += next == ';'; next == ';' && (cf_is_blank(*line) || *line == ';');)
        line++;
    fields->rest = next == ';' && *line != '~' && *line != '#' ? line : "";
}

/* Names have blanks in them, so they are counted only from the power on, which is the seventh. */
bool cf_read_column_names(char *comment, cf_column_names *names)
{
    for (char *at = comment; *at != '\0'; at++)
        *at = cf_lower(*at);
    const char *capacity = strstr(comment, "cap"), *length = strstr(comment, "len"),
               *time = strstr(comment, "time") != NULL ? strstr(comment, "time")
                                                       : strstr(comment, "fft");
    char *power =
        strstr(comment, "power") != NULL ? strstr(comment, "power") : strstr(comment, "beta");
    if (capacity == NULL || length == NULL || time == NULL || power == NULL)
        return false;
    *names =
        (cf_column_names){capacity < length && length < time && time < power, 6, CF_MAX_FIELDS};
    const bool by_tabs = strchr(power, '\t') != NULL;
    const char *between = by_tabs ? "\t;" : " ;";
    for (char *rest, *name = strtok_r(power, between, &rest);
         name != NULL && names->count < CF_MAX_FIELDS; name = strtok_r(NULL, between, &rest)) {
        name = cf_trim(name);
        if (cf_starts_with_word(name, "toll"))
            names->toll = names->count;
        names->count += *name != '\0' && (by_tabs || (*name != '(' && strcmp(name, "limit") != 0));
    }
    return true;
}
