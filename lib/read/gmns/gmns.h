/* A GMNS folder while it is read. gmns.c has the order of the steps, and doc/gmns.md their rules.
 */
#ifndef CF_READ_GMNS_H
#define CF_READ_GMNS_H

#include "base/group.h"
#include "model/reading.h"
#include "problem/turns.h"
#include "read/gmns/times.h"
#include "read/table/binder.h"
#include "read/trips/demands.h"

enum { CF_MAX_SECTIONS = 32 };

/* The tool that the folder was made for. Path4GMNS counts as DTALite. */
typedef enum cf_dialect { CF_PLAIN_GMNS, CF_TAPLITE, CF_DTALITE } cf_dialect;

/* In the order of the settings' choices. */
typedef enum cf_length_unit {
    CF_NO_LENGTH_UNIT,
    CF_MILE,
    CF_KILOMETRE,
    CF_METRE,
    CF_FOOT,
    CF_YARD
} cf_length_unit;
typedef enum cf_speed_unit { CF_NO_SPEED_UNIT, CF_MPH, CF_KPH, CF_MPS, CF_FPS } cf_speed_unit;

/* A unit as a file declares it. One that is not known is refused when it is needed. */
typedef struct cf_declared_unit {
    int unit;
    const char *text, *column; /* NULL if none is declared */
    cf_place place;
} cf_declared_unit;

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

/* A class of traffic as a tool describes it. */
typedef struct cf_mode {
    const char *id, *name;
    double pce;
    double value_of_time, cost_per_mile; /* money an hour, and a mile */
    cf_place place;
    bool has_trips;
} cf_mode;

/* Who a list of uses admits. */
typedef struct cf_admitted {
    cf_class_set classes;
    bool has_motors; /* some motor vehicle, whether or not the model has it */
} cf_admitted;

/* A link's numbers as its table gives them, or NaN. */
typedef enum cf_road_field {
    CF_ROAD_LENGTH,
    CF_ROAD_MILES,
    CF_ROAD_SPEED,
    CF_ROAD_MPH,
    CF_ROAD_TIME,
    CF_ROAD_CAPACITY,
    CF_ROAD_LANES,
    CF_ROAD_VDF_CAPACITY,
    CF_ROAD_PERIOD_CAPACITY,
    CF_ROAD_PEAK_FACTOR,
    CF_ROAD_ALPHA,
    CF_ROAD_BETA,
    CF_ROAD_LINEAR,
    CF_ROAD_FUNCTION,
    CF_ROAD_CONIC_A,
    CF_ROAD_CONIC_B,
    CF_ROAD_CYCLE,
    CF_ROAD_GREEN,
    CF_ROAD_PRELOAD,
    CF_ROAD_TOLL,
    CF_ROAD_VDF_TOLL,
    CF_ROAD_COUNT,
    CF_ROAD_FIELDS
} cf_road_field;

/* One direction of a row of link.csv. Roads are the model's first links. */
typedef struct cf_road {
    double values[CF_ROAD_FIELDS];
    uint32_t faults;       /* a bit for each field whose cell could not be read */
    uint32_t id;           /* its number in `link_ids` */
    uint32_t next_with_id; /* another of that id, or CF_NONE */
    cf_class_set allowed;
    /* The share of its length where segments set the speed, and the sum of share over speed. */
    double paced, pace;
    const char *barred_nodes; /* those that may not come next, or NULL */
    bool bars_u_turn, is_closed;
} cf_road;

/* A way is twice a link, plus one for the reverse of a two_way link. */
typedef struct cf_turn_rule {
    uint32_t in, out;
    enum { CF_TURN_OMITTED, CF_TURN_LISTED, CF_TURN_BANNED } kind;
    cf_class_set allowed;
    double penalty;
    cf_place place;
} cf_turn_rule;

typedef struct cf_gmns {
    cf_model *model;
    cf_pool *pool;
    cf_folder folder;
    cf_dialect dialect;

    cf_section sections[CF_MAX_SECTIONS];
    size_t section_count;
    cf_declared_unit long_length, short_length, speed;
    cf_length_unit length_unit; /* as settled */
    cf_speed_unit speed_unit;
    double first_through_node, delay_per_mile;
    bool has_base_demand;

    const char *period_name; /* the one that is assigned, if the folder lists periods */
    unsigned period_number;
    double hours;
    cf_calendar calendar;

    cf_mode *modes;
    size_t mode_count;
    cf_demand_file *demand_files;
    double *demand_factors;
    size_t demand_file_count;
    bool lists_trips; /* the settings name the files, whether or not they are there */
    struct cf_uses *uses;

    size_t nodes; /* those of node.csv */
    cf_names zones;
    uint32_t *zone_of; /* by node, or CF_NONE */
    bool *is_marked;   /* by node: its table calls it a centroid */
    size_t zone_capacity, mark_capacity, marked;
    cf_groups members;    /* by zone: the nodes where its trips load */
    uint32_t *zone_nodes; /* by zone: the node that stands for it, or CF_NONE if none does yet */
    bool *is_named;       /* by zone: a table of trips has its id */
    bool *is_closed;      /* by node: closed to through traffic, though joined to a centroid */
    size_t trip_tables;

    cf_names link_types;
    cf_class_set *type_admits; /* by those */
    size_t type_capacity;

    cf_gmns_table link_table;
    cf_road *roads;
    size_t road_count, road_capacity;
    cf_names link_ids;       /* as the table has them */
    uint32_t *first_with_id; /* by those */
    size_t id_capacity;
    struct cf_road_column {
        size_t column;
        bool is_used;
        cf_fault fault;
    } columns[CF_ROAD_FIELDS];
    bool has_total_capacity; /* its `capacity` is not for each lane */

    cf_turn_rule *rules;
    size_t rule_count, rule_capacity;
    cf_graph graph;
    cf_groups leaving; /* ways by node */
} cf_gmns;

/* gmns_sections.c and gmns_yaml.c */
bool cf_gmns_find_sections(cf_gmns *gmns);
cf_section_kind cf_section_kind_of(const char *name);
bool cf_gmns_add_section(cf_gmns *gmns, const char *name, cf_text text);
bool cf_gmns_add_yaml_sections(cf_gmns *gmns, cf_text text);
bool cf_gmns_add_keyed_section(cf_gmns *gmns, cf_text text);

/* Reads each section of a kind with `read`, and lists its columns. */
bool cf_gmns_read_sections(cf_gmns *gmns, cf_section_kind kind,
                           bool (*read)(cf_gmns *gmns, cf_gmns_table *table));

/* gmns_settings.c */
bool cf_gmns_read_settings(cf_gmns *gmns);

/* gmns_units.c */
void cf_gmns_declare_units(cf_gmns *gmns, cf_gmns_table *table);
bool cf_gmns_read_config(cf_gmns *gmns);
bool cf_gmns_settle_units(cf_gmns *gmns);

/* The time in minutes is length over speed times this. */
double cf_minutes_factor(cf_length_unit length, cf_speed_unit speed);
double cf_metres_in(cf_length_unit unit);
const char *cf_length_unit_name(cf_length_unit unit);
const char *cf_speed_unit_name(cf_speed_unit unit);
bool cf_gmns_need_unit(cf_gmns *gmns, const cf_declared_unit *declared, const char *setting);

/* gmns_modes.c. Classes come from the tool's modes, the labels of --demand, or a table's column. */
bool cf_gmns_read_modes(cf_gmns *gmns);
bool cf_gmns_add_classes_of(cf_gmns *gmns, const cf_table *trips);
const cf_mode *cf_gmns_mode_of(const cf_gmns *gmns, size_t class);

/* gmns_uses.c */
bool cf_gmns_read_uses(cf_gmns *gmns);
bool cf_is_car_word(const char *name);
double cf_gmns_pce_of_use(const cf_gmns *gmns, const char *name); /* NaN if it is not defined */
size_t cf_gmns_class_count(const cf_gmns *gmns);
cf_class_set cf_gmns_all_classes(const cf_gmns *gmns);

/* By the rules of GMNS; by TAPLite's, which know only the modes' own names; or by one letter for
 * each mode. */
typedef enum cf_use_rule { CF_GMNS_USES, CF_TAPLITE_USES, CF_LETTER_USES } cf_use_rule;
bool cf_gmns_admitted(cf_gmns *gmns, cf_place place, const char *list, cf_use_rule rule,
                      cf_admitted *admitted);

/* Sets the cell `allowed` of a row, unless the set has every class. */
bool cf_gmns_put_allowed(cf_gmns *gmns, cf_table_id table, size_t row, cf_class_set set);

/* gmns_zones.c and gmns_demand.c */
bool cf_gmns_read_nodes(cf_gmns *gmns);
bool cf_gmns_read_demand(cf_gmns *gmns);
bool cf_gmns_is_filler(const cf_gmns *gmns, size_t zone);
bool cf_gmns_join_zones(cf_gmns *gmns);
bool cf_gmns_close_centroids(cf_gmns *gmns);

/* gmns_links.c and gmns_roads.c */
bool cf_gmns_read_link_types(cf_gmns *gmns);
bool cf_gmns_read_links(cf_gmns *gmns);
bool cf_gmns_finish_links(cf_gmns *gmns);

/* A value that bears on the answer. It fails if the cell could not be read. */
bool cf_road_value(cf_gmns *gmns, size_t road, cf_road_field field, double *value);

bool cf_road_length(cf_gmns *gmns, size_t road, double *length, cf_length_unit *unit);

/* The first road with the id in a cell of the table's row; an unknown one is an error. */
bool cf_gmns_find_road(cf_gmns *gmns, cf_gmns_table *table, size_t column, uint32_t *road);

/* gmns_overrides.c, gmns_segments.c and gmns_lanes.c */
bool cf_gmns_read_link_times(cf_gmns *gmns);
bool cf_gmns_read_segments(cf_gmns *gmns);
bool cf_gmns_check_lanes(cf_gmns *gmns);

/* gmns_roads.c and gmns_functions.c */
bool cf_gmns_put_roads(cf_gmns *gmns);
bool cf_gmns_put_functions(cf_gmns *gmns);

/* gmns_prices.c. A factor is toll_factor or distance_factor, above 0 for some class. */
bool cf_gmns_has_factor(const cf_gmns *gmns, const char *name);
bool cf_gmns_price_distance(cf_gmns *gmns);
bool cf_gmns_price_tolls(cf_gmns *gmns, cf_place file);

/* gmns_movements.c and gmns_turns.c */
bool cf_gmns_read_movements(cf_gmns *gmns);
bool cf_gmns_group_ways(cf_gmns *gmns);
bool cf_gmns_add_rule(cf_gmns *gmns, cf_turn_rule rule);

/* Adds the rule for each open road that leads on from rule.in: to `next_node`, or to any if that is
 * CF_NONE. */
bool cf_gmns_add_rules_onward(cf_gmns *gmns, cf_turn_rule rule, uint32_t next_node);
bool cf_gmns_put_turns(cf_gmns *gmns);

#endif
