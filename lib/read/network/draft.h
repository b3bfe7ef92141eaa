/* A network as its tables state it, while they are read: from a model's file, a GMNS folder or a
 * caller. Other tools' tables say more than the model's columns do, and this works that into them.
 * doc/link-tables.md and doc/gmns.md have the rules. */
#ifndef CF_READ_NETWORK_DRAFT_H
#define CF_READ_NETWORK_DRAFT_H

#include "base/group.h"
#include "problem/turns.h"
#include "read/table/fields.h"
#include "read/trips/demands.h"

/* The tool that a folder was made for. Path4GMNS counts as DTALite. */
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

/* A kind of traffic, or a group of them. */
typedef struct cf_use {
    double pce;        /* NaN unless it is defined */
    const char *group; /* its members, if it is one */
    cf_place place;    /* of that group */
    enum { CF_USE_UNSEEN, CF_USE_OPEN, CF_USE_DONE } state;
    cf_admitted admitted;
    bool was_doubted;
} cf_use;

/* By the rules of GMNS; by TAPLite's, which know only the modes' own names; or by one letter for
 * each mode. */
typedef enum cf_use_rule { CF_GMNS_USES, CF_TAPLITE_USES, CF_LETTER_USES } cf_use_rule;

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

/* One direction of a row of the link table. */
typedef struct cf_road {
    double values[CF_ROAD_FIELDS];
    uint32_t faults;       /* a bit for each field whose cell could not be read */
    uint32_t id;           /* in a folder, its number in `link_ids` */
    uint32_t next_with_id; /* and another of that id, or CF_NONE */
    bool bars_u_turn, is_closed;
    cf_class_set allowed;
    /* The share of its length where segments set the speed, and the sum of share over speed. */
    double paced, pace;
    const char *barred_nodes; /* those that may not come next, or NULL */
} cf_road;

typedef struct cf_road_column {
    size_t column;
    const char *target; /* the model's column that it goes into */
    bool counts, is_used;
    bool is_spoilt;    /* an open road lost a value that no flow depends on */
    const char *fault; /* the message for its first faulty cell, or NULL */
    size_t faulty_road;
} cf_road_column;

/* A way is twice a link, plus one for the reverse of a two_way link. */
typedef struct cf_turn_rule {
    uint32_t in, out;
    enum { CF_TURN_OMITTED, CF_TURN_LISTED, CF_TURN_BANNED } kind;
    cf_class_set allowed;
    double penalty;
    cf_place place;
} cf_turn_rule;

typedef struct cf_draft {
    cf_model *model;
    cf_pool *pool;

    /* What only a folder's other tables can say. */
    bool is_folder, has_base_demand;
    cf_dialect dialect;
    cf_declared_unit long_length, short_length, speed;
    double first_through_node, delay_per_mile, hours;
    char period[CF_NUMBER_SIZE]; /* the number in headings such as VDF_cap1 */
    cf_mode *modes;
    size_t mode_count;

    CF_MAP(cf_class_set) link_types; /* and who each admits */

    CF_MAP(cf_use) uses;                           /* in lower case */
    CF_MAP(cf_admitted) lists[CF_LETTER_USES + 1]; /* those that have been read, by rule */

    bool has_zones; /* the table of nodes may name zones and centroids */
    size_t nodes;   /* then, how many it has */
    cf_names zones;
    uint32_t *zone_of; /* by node, or CF_NONE */
    bool *is_marked;   /* by node: its table calls it a centroid */
    size_t zone_capacity, mark_capacity, marked;
    cf_groups members;    /* by zone: the nodes where its trips load */
    uint32_t *zone_nodes; /* by zone: the node that stands for it, or CF_NONE if none does yet */
    bool *is_named;       /* by zone: a table of trips has its id */
    bool *is_closed;      /* by node: closed to through traffic, though joined to a centroid */
    size_t trip_tables;

    /* Links are roads where their table says more than the model's columns can hold. */
    cf_binder links;
    cf_field_list link_fields;
    bool has_roads, has_total_capacity, has_bans;
    cf_road *roads; /* by link, from `first_road` up to `road_count` */
    size_t first_road, road_count, road_capacity;
    cf_road_column columns[CF_ROAD_FIELDS];
    cf_length_unit length_unit; /* as settled */
    cf_speed_unit speed_unit;
    CF_MAP(uint32_t) link_ids; /* in a folder, as the table has them, with the first road of each */

    cf_turn_rule *rules;
    size_t rule_count, rule_capacity;
    cf_graph graph;
    cf_groups leaving; /* ways by node */
} cf_draft;

/* tables.c */
cf_draft cf_begin_draft(cf_model *model, cf_pool *pool);

/* One of a model's tables but the demands: from a binder that has been started, from a text, or
 * from the file that the setting of its name gives, if there is one. */
bool cf_read_opened(cf_draft *draft, cf_binder *table);
bool cf_read_table(cf_draft *draft, cf_table_id table, cf_text text);
bool cf_read_table_file(cf_draft *draft, cf_table_id table);

/* After the links and the trips: joins zones, closes centroids and bans turns. */
bool cf_finish_draft(cf_draft *draft);

/* nodes.c. The zones are grouped once every node has its own. */
bool cf_read_nodes(cf_draft *draft, cf_binder *table);
bool cf_put_in_zone(cf_draft *draft, size_t node, const char *zone);
bool cf_group_zones(cf_draft *draft);

/* zones.c */
bool cf_place_zone(cf_draft *draft, uint32_t zone);
bool cf_mark_zones(cf_draft *draft);
bool cf_join_zones(cf_draft *draft);
bool cf_close_centroids(cf_draft *draft);

/* zone_trips.c: cf_read_demands(), and a caller's rows, where trips may name zones. */
bool cf_read_trips(cf_draft *draft, cf_demand_source source);
bool cf_read_given_trips(cf_draft *draft, cf_binder *table);

/* links.c. It reads draft->links, and cf_settle_links() must follow. */
bool cf_open_links(cf_binder *table, cf_text text);
bool cf_read_links(cf_draft *draft);

/* pairs.c. Each pair of columns that are marked AB and BA goes by its name without the mark, at the
 * place of the first. */
bool cf_pair_columns(cf_binder *table, bool *has_pairs);

/* road_columns.c */
typedef struct cf_road_reader {
    cf_draft *draft;
    size_t type, u_turn, barred, modes, tool_uses, uses;
    cf_use_rule rule_of_modes;
    size_t *refused, refused_count;
    cf_road blank;  /* with the settings that fill empty cells */
    uint32_t bound; /* a bit for each field that has a column */
    bool drops_zero_counts;
} cf_road_reader;

bool cf_has_road_headings(const cf_binder *table);
bool cf_bind_class_tolls(cf_draft *draft);
bool cf_bind_roads(cf_road_reader *in, size_t from);
bool cf_read_road(cf_road_reader *in, cf_road *road);

/* road_values.c. A value that `counts` logs an error if its cell could not be read. */
void cf_weigh_road_fault(cf_draft *draft, size_t road, cf_road_column *column, bool counts);
double cf_road_length(cf_draft *draft, size_t road, cf_length_unit *unit);
cf_place cf_road_place(const cf_draft *draft, size_t road);

static inline double cf_kept_road_value(cf_draft *draft, size_t road, cf_road_field field,
                                        bool counts)
{
    const cf_road *at = &draft->roads[road];
    if (at->faults >> field & 1)
        cf_weigh_road_fault(draft, road, &draft->columns[field], counts);
    draft->columns[field].is_used |= counts || !isnan(at->values[field]);
    return at->values[field];
}

static inline double cf_road_value(cf_draft *draft, size_t road, cf_road_field field)
{
    return cf_kept_road_value(draft, road, field, draft->columns[field].counts);
}

/* An empty cell is so already, and makes no column. */
static inline void cf_put_link_cell(cf_draft *draft, size_t link, const char *name, double value)
{
    if (!isnan(value))
        (void)cf_table_set(&draft->model->tables[CF_LINKS], &draft->model->pool, link, name, value);
}

/* roads.c and functions.c. The units have been settled. */
bool cf_settle_links(cf_draft *draft);
bool cf_put_functions(cf_draft *draft);

/* units.c. The time in minutes is length over speed times the factor. */
bool cf_settle_units(cf_draft *draft);
double cf_minutes_factor(cf_length_unit length, cf_speed_unit speed);
bool cf_need_unit(cf_draft *draft, const cf_declared_unit *declared, const char *setting);

typedef struct cf_unit {
    const char *name, *others;
    double metres; /* or for a speed, metres an hour */
} cf_unit;
extern const cf_unit cf_lengths[CF_YARD + 1], cf_speeds[CF_FPS + 1];

/* prices.c */
bool cf_price_distance(cf_draft *draft);
bool cf_price_tolls(cf_draft *draft, cf_place file);

/* uses.c. Trips of no stated class are cars. */
cf_mode *cf_find_mode(const cf_draft *draft, const char *id);
const cf_mode *cf_mode_of(const cf_draft *draft, size_t class);
const char *cf_class_id(const cf_draft *draft, size_t class);
size_t cf_class_count(const cf_draft *draft);
cf_class_set cf_all_classes(const cf_draft *draft);
bool cf_is_car_word(const char *name);
cf_use *cf_add_use(cf_draft *draft, const char *name); /* or finds it */
bool cf_add_class_of_use(cf_draft *draft, const char *id);

/* Whether a list can only be one of words, and not of a letter for each mode. */
bool cf_lists_words(const cf_draft *draft, const char *list);

/* Who the table's cell admits, which is all if it is empty. An error is only logged. */
cf_admitted cf_admit(cf_draft *draft, const cf_binder *table, size_t column, cf_use_rule rule);

/* Sets the cell `allowed` of a row, unless the set has every class. */
bool cf_put_allowed(cf_draft *draft, cf_table_id table, size_t row, cf_class_set set);

/* turns.c. Rules may be added once the roads are grouped, which follows cf_join_zones(). */
bool cf_group_roads(cf_draft *draft);
bool cf_add_rule(cf_draft *draft, cf_turn_rule rule);

/* Adds the rule for each open road that leads on from rule.in: to `next_node`, or to any if that is
 * CF_NONE. */
bool cf_add_rules_onward(cf_draft *draft, cf_turn_rule rule, uint32_t next_node);
bool cf_put_turns(cf_draft *draft);

#endif
