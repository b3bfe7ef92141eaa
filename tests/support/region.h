/* Seeded road models that mix classes, turns and delay functions, and a check of their results that
 * shares no code with the library. */
#ifndef TESTS_REGION_H
#define TESTS_REGION_H

#include "support.h"

enum {
    MOST_NODES = 160,
    MOST_LINKS = 700,
    MOST_CLASSES = 4,
    MOST_TURNS = 2500,
    MOST_DEMANDS = 3000
};

/* The built-in functions, and then formulas. Only the last has a corner. */
typedef enum region_function { BPR, CONICAL, AKCELIK, CUBIC, POWER, SOFT, KINKED } region_function;

typedef struct region_link {
    size_t from, to;
    bool two_way;
    double time, capacity, length, toll[MOST_CLASSES];
    unsigned allowed; /* a bit for each class */
    region_function function;
    double shape, preload; /* the first is the function's own parameter */
} region_link;

/* A way is a link in one direction: twice its number, plus 1 if it is backwards. */
typedef struct region_turn {
    size_t in, out;
    double penalty[MOST_CLASSES];
} region_turn;

typedef struct region_demand {
    size_t from, to, class;
    double amount;
} region_demand;

typedef struct region {
    cf_model *model;
    size_t nodes, links, classes, turns, demands;
    bool has_classes, bans_u_turns, bans_unlisted, system;
    double capacity_scale;
    bool closed[MOST_NODES], is_zone[MOST_NODES], has_turn[MOST_NODES];
    double pce[MOST_CLASSES], toll_factor[MOST_CLASSES], distance_factor[MOST_CLASSES];
    region_link link[MOST_LINKS];
    region_turn turn[MOST_TURNS];
    region_demand demand[MOST_DEMANDS];
    uint16_t turn_at[2 * MOST_LINKS][2 * MOST_LINKS]; /* a turn's number plus one, or 0 */
} region;

/* A grid of side by side nodes. Its model skips demands that have no route, and asks for routes,
 * every turn, and skims of cost, time and length. */
region *make_region(uint64_t seed, size_t side);
void free_region(region *roads);

size_t way_tail(const region *roads, size_t way);
size_t way_head(const region *roads, size_t way);
bool way_exists(const region *roads, size_t way);

/* Gives most regions a mix of functions, preloads and a capacity_scale. */
void add_functions(region *roads, uint64_t seed);

/* A link's travel time at a flow that is added to its preload, with its slope and its integral. */
typedef struct region_delay {
    double time, slope, integral;
} region_delay;

region_delay delay_of(const region *roads, size_t link, double flow);

/* Recomputes all of a solve's result from its routes, and requires a gap of at most `gap`. */
void check_region(const region *roads, cf_result *result, double gap);

#endif
