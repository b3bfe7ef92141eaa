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
