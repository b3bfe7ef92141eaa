#include "read/tntp/fields.h"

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

enum { MOST_NAMES = 2 * CF_MAX_FIELDS };

typedef struct name_list {
    const char *names[MOST_NAMES];
    size_t count;
    bool by_tabs; /* otherwise each is a word */
} name_list;

/* Drops units in brackets, and a label such as "columns:". */
static void split_names(char *comment, name_list *list)
{
    size_t tabs = 0, depth = 0;
    for (char *at = comment; *at != '\0'; at++) {
        depth = *at == '\t' ? 0 : depth + (*at == '(' || *at == '[');
        const bool closes = depth > 0 && (*at == ')' || *at == ']');
        tabs += *at == '\t' && at[1] != '\t';
        *at = (char)(depth > 0 || *at == '~' ? ' ' : cf_lower(*at));
        depth -= closes;
    }
    char *colon = strchr(comment, ':'), *rest;
    if (colon != NULL && strstr(colon, "cap") != NULL)
        comment = colon + 1;
    *list = (name_list){.by_tabs = tabs >= 6};
    const char *between = list->by_tabs ? "\t;" : " \t,;|";
    for (char *name = strtok_r(comment, between, &rest); name != NULL && list->count < MOST_NAMES;
         name = strtok_r(NULL, between, &rest)) {
        name = cf_trim(name);
        if (*name != '\0')
            list->names[list->count++] = name;
    }
}

/* The first name that holds either text, or the count. */
static size_t find_name(const name_list *list, const char *text, const char *other)
{
    size_t i = 0;
    while (i < list->count && strstr(list->names[i], text) == NULL &&
           strstr(list->names[i], other) == NULL)
        i++;
    return i;
}

static bool names_first_node(const char *name)
{
    static const char *const STARTS[] = {"init", "tail",  "from", "start", "source", "orig",
                                         "node", "anode", "a_",   "a ",    "begin",  "up"};
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++)
        if (cf_starts_with_word(name, STARTS[i]))
            return true;
    return cf_word_index("a|i|o|u", name) >= 0;
}

static bool is_prose(const char *word)
{
    return cf_word_index("in|is|are|as|the|and|of|for|with|was|were|has|have|by", word) >= 0;
}

/* Between blanks a name may be several words, so names are counted from the power, the seventh. */
static void count_from_power(const name_list *list, size_t power, cf_column_names *out)
{
    out->count = 6;
    for (size_t i = power; i < list->count && out->count < CF_MAX_FIELDS; i++) {
        const char *name = list->names[i];
        if (!list->by_tabs &&
            (is_prose(name) || strchr(name, '/') != NULL || strcmp(list->names[i - 1], "in") == 0 ||
             cf_word_index("limit|ff|free|flow|max|critical|link|number|mph|kph|cents", name) >= 0))
            continue;
        if (cf_starts_with_word(name, "toll") && out->toll == CF_MAX_FIELDS)
            out->toll = out->count;
        out->count++;
    }
}

cf_column_names cf_read_column_names(char *comment)
{
    cf_column_names out = {.toll = CF_MAX_FIELDS};
    const char *trimmed = cf_trim(comment);
    const bool ends_like_link = *trimmed != '\0' && trimmed[strlen(trimmed) - 1] == ';';
    name_list list;
    split_names(comment, &list);
    const size_t capacity = find_name(&list, "cap", "cap"),
                 length = find_name(&list, "len", "dist"), time = find_name(&list, "time", "fft"),
                 power = find_name(&list, "power", "beta");
    if (capacity == list.count || length == list.count || time == list.count ||
        power == list.count || capacity == 0 || length == 0 || time == 0 || power == 0)
        return out;
    const bool has_id = cf_word_index("id|link|link_id|link id|linkid|no|#", list.names[0]) >= 0 &&
                        (names_first_node(list.names[1]) || names_first_node(list.names[2]));
    if (!has_id && !names_first_node(list.names[0]) && !(list.by_tabs && capacity == 2))
        return out;
    bool has_late_b = false;
    for (size_t i = 1; i < list.count; i++) {
        if (i < power && is_prose(list.names[i]))
            return out;
        has_late_b |= i == power + 1 && cf_word_index("b|alpha", list.names[i]) >= 0;
    }
    out.likeness = 1 + (list.by_tabs || ends_like_link);
    out.in_order = !has_id && !has_late_b && capacity < length && length < time && time < power &&
                   (!list.by_tabs || (capacity <= 2 && power - capacity <= 4));
    count_from_power(&list, power, &out);
    return out;
}
