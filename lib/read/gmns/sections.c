/* Where TAPLite, DTALite and Path4GMNS keep their settings: in tables of their own, or as sections
 * of settings.csv or settings.yml. */
#include <string.h>

#include "read/gmns/gmns.h"

#define RUN_COLUMNS                                                                                \
    "number_of_iterations|demand_period_starting_hours|demand_period_ending_hours|"                \
    "first_through_node_id|number_of_processors|odme_mode|added_delay_per_mile|route_output|"      \
    "base_demand_mode|metric_system"

static const struct {
    const char *names, *key, *files;
} KINDS[] = {
    [CF_RUN_SECTION] = {"settings|assignment|unit", NULL, ""},
    [CF_MODE_SECTION] = {"mode_type|mode_types|agent_type|agents", "mode_type", "mode_type.csv"},
    [CF_PERIOD_SECTION] = {"demand_period|demand_periods", "time_period", "demand_period.csv"},
    [CF_FILE_SECTION] = {"demand_file_list|demand_files", "file_name", "demand_file_list.csv"},
    [CF_LINK_TYPE_SECTION] = {"link_type|link_types", "link_type", "link_type.csv"},
    [CF_SCENARIO_SECTION] = {
        "supply_side_scenario|subarea|dynamic_traffic_management|dynamic_traffic_management_data",
        NULL, "supply_side_scenario.csv|dynamic_traffic_management.csv|subarea.csv"}};

static cf_section_kind kind_of(const char *name)
{
    cf_section_kind kind = CF_RUN_SECTION;
    while (kind < CF_OTHER_SECTION && cf_word_index(KINDS[kind].names, name) < 0)
        kind++;
    return kind;
}

static bool add_section(cf_gmns *gmns, cf_section section)
{
    if (gmns->section_count == CF_MAX_SECTIONS)
        return CF_REJECT(gmns->model->log, section.text.place,
                         "the settings have more than %d sections", CF_MAX_SECTIONS);
    if (section.kind == CF_PERIOD_SECTION || section.kind == CF_FILE_SECTION)
        gmns->draft.dialect = CF_DTALITE;
    else if (gmns->draft.dialect == CF_PLAIN_GMNS)
        gmns->draft.dialect = CF_TAPLITE;
    gmns->sections[gmns->section_count++] = section;
    gmns->has_kind[section.kind] = true;
    return section.name != NULL;
}

static bool is_known(const char *name)
{
    return kind_of(name) != CF_OTHER_SECTION;
}

static bool take(cf_gmns *gmns, const char *name, cf_text text)
{
    const cf_section_kind kind = kind_of(name);

    if (cf_same_word(name, "capacity_scenario"))
        CF_WARN(gmns->model->log, text.place,
                "[%s] changes capacities by the minute for a simulation, and is not applied", name);
    if (kind == CF_OTHER_SECTION)
        return cf_passed_over(gmns->model, text.place, name, "a section");
    gmns->draft.dialect = CF_DTALITE;
    return cf_is_ignored(gmns->model, text.place, name) ||
           add_section(gmns, (cf_section){kind, cf_pool_text(gmns->pool, name), text});
}

bool cf_gmns_read_sections(cf_gmns *gmns, cf_section_kind kind, cf_table_reader read)
{
    for (const cf_section *at = gmns->sections; at < gmns->sections + gmns->section_count; at++) {
        cf_binder table = cf_folder_binder(&gmns->folder, CF_FOLDER_TABLE);
        if (at->kind != kind)
            continue;
        gmns->folder.in_hand = at->name;
        const char *keys = strcmp(at->name, "settings.csv") == 0 ? RUN_COLUMNS : KINDS[kind].key;
        if (!cf_binder_open(&table, at->text, keys) || !read(gmns, &table) ||
            !cf_binder_finish(&table))
            return false;
    }
    gmns->folder.in_hand = NULL;
    return true;
}

/* Moves the text on to the next line that starts as [name] does, and returns that name; or NULL. */
static const char *next_heading(cf_text *text)
{
    for (; text->begin < text->end; text->begin = strchr(text->begin, '\n') + 1) {
        const char *first = text->begin + strspn(text->begin, " \"");
        if (*first == '[' && first[strcspn(first, "]\n")] == ']')
            return first + 1;
        text->place.line++;
    }
    return NULL;
}

/* A section's header is on the line of its heading. */
static bool add_bracketed_sections(cf_gmns *gmns, cf_text text)
{
    for (const char *heading; (heading = next_heading(&text)) != NULL;) {
        cf_text section = text;
        char name[CF_LABEL_SIZE], *body = strchr(text.begin, '\n') + 1;
        cf_format(name, sizeof name, "%.*s", (int)strcspn(heading, "]"), heading);
        text.begin = body;
        text.place.line++;
        section.end = next_heading(&text) != NULL ? text.begin : text.end;
        if (body + strspn(body, " \t\n,;\"") < section.end && !take(gmns, name, section))
            return false;
    }
    return true;
}

static bool add_csv_settings(cf_gmns *gmns, cf_text text)
{
    const char *first = text.begin + (*text.begin == '"');
    if (next_heading(&(cf_text){text.begin, text.end, text.place}) != NULL)
        return add_bracketed_sections(gmns, text);
    if (cf_starts_with_word(first, "section"))
        return cf_read_keyed_section(&(cf_section_sink){gmns, is_known, take}, text);
    return add_section(gmns, (cf_section){CF_RUN_SECTION, "settings.csv", text});
}

/* Some folders have both files, for two tools. */
static bool add_settings(cf_gmns *gmns)
{
    cf_text text;
    const char *other = NULL;
    if (!cf_folder_load(&gmns->folder, "settings.csv", &text))
        return false;
    if (text.begin == NULL)
        return cf_folder_load(&gmns->folder, "settings.yml", &text) &&
               (text.begin == NULL ||
                cf_read_yaml_sections(&(cf_section_sink){gmns, is_known, take}, text));
    if (!add_csv_settings(gmns, text) || !cf_folder_find(&gmns->folder, "settings.yml", &other))
        return false;
    if (other != NULL)
        CF_TELL_MODEL(
            gmns->model,
            "settings.csv is read, and not settings.yml; ignore = settings.csv reverses that");
    return other == NULL || cf_passed_over(gmns->model, cf_model_place(gmns->model), "settings.yml",
                                           "settings.csv is read instead");
}

bool cf_gmns_find_sections(cf_gmns *gmns)
{
    char name[CF_LABEL_SIZE];
    cf_text text;
    if (!add_settings(gmns))
        return false;
    for (cf_section_kind kind = 0; kind < CF_OTHER_SECTION; kind++) {
        /* In other folders, the last few names may mean anything. */
        if ((kind != CF_SCENARIO_SECTION && gmns->has_kind[kind]) ||
            (kind >= CF_LINK_TYPE_SECTION && gmns->draft.dialect != CF_DTALITE))
            continue;
        for (const char *rest = KINDS[kind].files;
             (rest = cf_next_word(rest, "|", name, sizeof name)) != NULL;) {
            const char *kept = cf_pool_text(gmns->pool, name);
            if (kept == NULL || !cf_folder_load(&gmns->folder, kept, &text) ||
                (text.begin != NULL && !add_section(gmns, (cf_section){kind, kept, text})))
                return false;
        }
    }
    gmns->folder.in_hand = NULL;
    return true;
}
