/* A GMNS folder while it is read. gmns.c has the order of the steps, and doc/gmns.md their rules.
 */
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
    size_t section_count, type_capacity;
    const char *period_name; /* the one that is assigned, if the folder lists periods */
    unsigned period_number;
    cf_calendar calendar;
    cf_demand_file *demand_files;
    double *demand_factors;
    size_t demand_file_count;
    bool lists_trips; /* the settings name the files, whether or not they are there */
    bool prefers_binary_trips;
} cf_gmns;

/* sections.c */
bool cf_gmns_find_sections(cf_gmns *gmns);

/* Reads each section of a kind with `read`, and lists its columns. */
bool cf_gmns_read_sections(cf_gmns *gmns, cf_section_kind kind,
                           bool (*read)(cf_gmns *gmns, cf_binder *table));

/* settings.c and config.c */
bool cf_gmns_read_settings(cf_gmns *gmns);
void cf_gmns_declare_units(cf_gmns *gmns, cf_binder *table);
bool cf_gmns_read_config(cf_gmns *gmns);

/* uses.c and modes.c. Classes come from a tool's modes, the labels of --demand, or a column. */
bool cf_gmns_read_uses(cf_gmns *gmns);
bool cf_gmns_read_link_types(cf_gmns *gmns);
bool cf_gmns_read_modes(cf_gmns *gmns);
bool cf_gmns_read_demand(cf_gmns *gmns);

/* overrides.c, segments.c, lanes.c and movements.c */
bool cf_gmns_read_link_times(cf_gmns *gmns);
bool cf_gmns_read_segments(cf_gmns *gmns);
bool cf_gmns_check_lanes(cf_gmns *gmns);
bool cf_gmns_read_movements(cf_gmns *gmns);

#endif
