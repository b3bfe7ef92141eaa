/* The native model file: its sections and settings. network/tables.c reads the tables. */
#include <string.h>

#include "model/schema.h"
#include "read/formats.h"
#include "read/network/draft.h"

enum { SETTINGS = CF_TABLE_COUNT, SECTION_COUNT, LONGEST_HEADING = 40 };

/* What a spreadsheet puts round a line that fills one cell. */
static const char PADDING[] = " \t,;\"";

/* Whether the line is a heading such as [links]; if so, copies the name. */
static bool read_heading(const char *line, char name[LONGEST_HEADING])
{
    if (*line > '"' && *line != '[')
        return false;
    line += strspn(line, " \t\"");
    if (*line != '[')
        return false;
    const size_t length = strcspn(++line, "]\n");
    if (line[length] != ']' || length >= LONGEST_HEADING)
        return false;
    memcpy(name, line, length);
    name[length] = '\0';
    line += length + 1;
    line += strspn(line, PADDING);
    return *line == '\n' || *line == '#';
}

static bool is_empty(cf_text text)
{
    for (const char *line = text.begin; line < text.end; line = strchr(line, '\n') + 1) {
        const char first = line[strspn(line, PADDING)];
        if (first != '\n' && first != '#')
            return false;
    }
    return true;
}

typedef struct layout {
    cf_text sections[SECTION_COUNT], preamble;
    cf_place stray; /* a heading that is unknown or repeated */
    char stray_name[LONGEST_HEADING];
} layout;

static void find_sections(cf_text text, layout *out)
{
    cf_text skipped, *current = &out->preamble;
    *current = text;
    for (char *line = text.begin, *next; line < text.end; line = next, text.place.line++) {
        char name[LONGEST_HEADING];
        next = strchr(line, '\n') + 1;
        if (!read_heading(line, name))
            continue;
        current->end = line;
        const char *trimmed = cf_trim(name);
        const int index = cf_word_index(CF_TABLE_NAMES "|model", trimmed);
        current =
            index < 0 || out->sections[index].begin != NULL ? &skipped : &out->sections[index];
        if (current == &skipped && out->stray.file == NULL) {
            out->stray = text.place;
            stpcpy(out->stray_name, trimmed);
        }
        *current = (cf_text){next, text.end, {text.place.file, text.place.line + 1}};
    }
}

static bool check_layout(cf_model *model, const layout *found)
{
    if (!is_empty(found->preamble))
        CF_TELL(model->log, found->preamble.place,
                "the text before the first section is taken as a title");
    if (found->stray.file == NULL)
        return true;
    if (cf_word_index(CF_TABLE_NAMES "|model", found->stray_name) >= 0)
        return CF_REJECT(model->log, found->stray, "the section [%s] is repeated; join the two",
                         found->stray_name);
    cf_suggestion suggestion = {.typed = found->stray_name};
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        cf_suggest(&suggestion, cf_table_name(table));
    return CF_REJECT(model->log, found->stray, "unknown section [%s]%s", found->stray_name,
                     suggestion.hint);
}

static char *strip_padding(char *text)
{
    text += strspn(text, PADDING);
    size_t length = strlen(text);
    while (length > 0 && strchr(PADDING, text[length - 1]) != NULL)
        length--;
    text[length] = '\0';
    return cf_trim(text);
}

static bool read_settings(cf_model *model, cf_text text)
{
    cf_place place;
    for (char *line; (line = cf_text_next_line(&text, &place)) != NULL;) {
        line = strip_padding(line);
        if (*line == '\0' || *line == '#')
            continue;
        char *equals = strchr(line, '=');
        if (equals == NULL)
            return CF_REJECT(model->log, place, "'%.60s' is not a setting; write key = value",
                             line);
        *equals = '\0';
        for (char *at = equals + 1; *at != '\0'; at++)
            if (cf_is_blank(*at) && at[1] == '#')
                at[0] = at[1] = '\0';
        /* Only quotes and blanks come off the front: a value may start with a decimal comma. */
        char *value = equals + 1 + strspn(equals + 1, " \t\"");
        if (*value != ',')
            value = strip_padding(value);
        if (!cf_setting_put(model, place, strip_padding(line), value))
            return false;
    }
    return true;
}

/* Settings are also given on command lines, so they never have thousands marks. */
static bool check_marks(cf_model *model)
{
    for (size_t i = 0;
         cf_setting_number(model, "decimal") == CF_MARK_COMMA && i < model->setting_count; i++) {
        const cf_setting *setting = &model->settings[i];
        if (setting->place.file != NULL && cf_could_be_thousands(setting->value, '.'))
            return CF_REJECT(model->log, setting->place,
                             "%s is '%s', which could be a decimal or thousands; drop the point, "
                             "or add a digit after it",
                             setting->key, setting->value);
    }
    return true;
}

static bool read_table(cf_draft *draft, cf_table_id table, cf_text section)
{
    const cf_setting *own_file = cf_setting_find(draft->model, cf_table_name(table));
    const bool has_section = section.begin != NULL && !is_empty(section);
    if (has_section && own_file != NULL && own_file->place.file != NULL)
        return CF_REJECT(draft->model->log, own_file->place,
                         "the %s are given both in '%s' and in a section; keep one", own_file->key,
                         own_file->value);
    const bool is_read = has_section && own_file == NULL;
    if (table == CF_DEMANDS)
        return cf_read_trips(draft, (cf_demand_source){.section = is_read ? &section : NULL}) &&
               cf_finish_draft(draft);
    return is_read ? cf_read_table(draft, table, section) : cf_read_table_file(draft, table);
}

/* A title may stand before the first section, but a setting there would be lost. */
static bool check_preamble(cf_model *model, cf_text text)
{
    for (const char *line = text.begin; line < text.end;
         line = strchr(line, '\n') + 1, text.place.line++)
        if (line[strspn(line, PADDING)] != '#' && line[strcspn(line, "=\n")] == '=')
            return CF_REJECT(model->log, text.place,
                             "a setting stands before the first section; move it under [model]");
    return true;
}

static bool is_cfm(const cf_text *text)
{
    char name[LONGEST_HEADING];
    for (const char *line = text->begin; line < text->end; line = strchr(line, '\n') + 1)
        if (read_heading(line, name) && cf_word_index(CF_TABLE_NAMES "|model", cf_trim(name)) >= 0)
            return true;
    return false;
}

static bool read_as_cfm(cf_model *model, cf_pool *pool, cf_text text)
{
    cf_draft draft = cf_begin_draft(model, pool);
    layout found = {0};
    find_sections(text, &found);
    if (found.sections[SETTINGS].begin == NULL)
        return CF_REJECT(model->log, text.place,
                         "there is no [model] section, so this is not a chainflow model");
    if (!check_preamble(model, found.preamble) || !read_settings(model, found.sections[SETTINGS]) ||
        !cf_settings_check_values(model) || !cf_check_renames(model, false) ||
        !check_marks(model) || !check_layout(model, &found))
        return false;
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        if (!read_table(&draft, table, found.sections[table]) ||
            (table == CF_FUNCTIONS && !cf_settings_check(model)))
            return false;
    return true;
}

const cf_file_format cf_format_cfm = {
    .name = "cfm", .recognise = is_cfm, .read = read_as_cfm, .is_native = true, .is_network = true};
