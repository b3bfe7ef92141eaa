/* A GMNS folder while it is read. gmns.c has the order of the steps, and doc/gmns.md the rules. */
#ifndef CF_READ_GMNS_H
#define CF_READ_GMNS_H

#include "read/gmns/times.h"
#include "read/network/draft.h"

enum { CF_MAX_SECTIONS = 32 };

/* The tables of a tool's settings, whichever file each is in. */
typedef enum cf_section_kind {
    CF_RUN_SECTION,
    CF_MODE_SECTION,
    CF_PERIOD_SECTION,
    CF_FILE_SECTION,
    CF_LINK_TYPE_SECTION,
    CF_SCENARIO_SECTION,
    CF_OTHER_SECTION
} cf_section_kind;

typedef struct cf_section {
    cf_section_kind kind;
    const char *name;
    cf_text text;
} cf_section;

typedef struct cf_gmns {
    cf_model *model;
    cf_pool *pool;
    cf_folder folder;
    cf_draft draft;
    cf_section sections[CF_MAX_SECTIONS];
    size_t section_count;
    bool has_kind[CF_OTHER_SECTION];
    const char *period_name; /* the one that is assigned, if the folder lists periods */
    unsigned period_number;
    cf_calendar calendar;
    cf_demand_file *demand_files;
    size_t demand_file_count;
    bool lists_trips; /* the settings name the files, whether or not they are there */
    bool prefers_binary_trips;
} cf_gmns;

/* sections.c. The second reads each section of a kind with `read`, and lists its columns. */
bool cf_gmns_find_sections(cf_gmns *gmns);
bool cf_gmns_read_sections(cf_gmns *gmns, cf_section_kind kind, cf_table_reader read);

/* yaml.c: settings that are keys and values, in YAML or in rows of section, key and value. Each
 * section becomes the text of a table, whose rows are on the lines that they came from. */
typedef struct cf_section_sink {
    cf_gmns *gmns;
    bool (*is_known)(const char *name);
    bool (*take)(cf_gmns *gmns, const char *name, cf_text table);
} cf_section_sink;

bool cf_read_yaml_sections(const cf_section_sink *sink, cf_text text);
bool cf_read_keyed_section(const cf_section_sink *sink, cf_text text);

/* settings.c */
bool cf_gmns_read_settings(cf_gmns *gmns);

/* uses.c and modes.c. Classes come from a tool's modes, the labels of --demand, or a column. */
bool cf_gmns_read_uses(cf_gmns *gmns);
bool cf_gmns_read_link_types(cf_gmns *gmns);
bool cf_gmns_read_modes(cf_gmns *gmns);
bool cf_gmns_read_demand(cf_gmns *gmns);

/* overrides.c: values that take the place of a link's own, for a time of day or along a segment.
 * NaN is for what stays as it is. */
typedef struct cf_override {
    double capacity, speed, lanes, added, toll;
    bool has_uses;
    cf_class_set allowed;
} cf_override;

typedef struct cf_override_columns {
    size_t capacity, speed, lanes, left, right, toll, uses;
} cf_override_columns;

cf_override_columns cf_bind_overrides(cf_binder *table);

/* Changes those of `values` that the row gives, and says whether any differs. */
bool cf_read_override(cf_draft *draft, cf_binder *table, const cf_override_columns *at,
                      cf_override *values);

/* The first road with the id in a cell of the row; or CF_NONE, and an error. */
uint32_t cf_road_in_cell(const cf_draft *draft, cf_binder *table, size_t column);

cf_override cf_road_values(const cf_road *road);

/* Capacity times lanes, with 1 for either if it is missing. */
double cf_override_capacity(const cf_override *values);

/* All but the speed. A capacity for the whole link changes in proportion. */
bool cf_override_road(cf_draft *draft, cf_road *road, const cf_override *now, cf_place place);
bool cf_gmns_read_link_times(cf_gmns *gmns);

/* segments.c, lanes.c and movements.c */
bool cf_gmns_read_segments(cf_gmns *gmns);
bool cf_gmns_check_lanes(cf_gmns *gmns);
bool cf_gmns_read_movements(cf_gmns *gmns);

#endif
