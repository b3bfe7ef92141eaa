/* One scenario of a trial, as the tables that every thread's lanes read. */
#ifndef CF_LOSS_SWITCHBOARD_H
#define CF_LOSS_SWITCHBOARD_H

#include "loss/trunks.h"

/* A lane draws a whole number below CF_LANE_RANGE. Each call in progress has `unit` of those
 * numbers for its end, from the bottom, and arrivals have theirs at the top. */
enum {
    CF_LANE_RANGE = 1 << 14,
    CF_LANE_WINDOW = 30000, /* the most idle circuits that a lane's 16 bits hold */
    CF_LANE_HEADROOM = 2767 /* above the window */
};

typedef struct cf_trial {
    const double *circuits, *reserve; /* by link */
    double scale;                     /* multiplies all traffic */
} cf_trial;

/* One link of a route, which a call takes if it has at least `needed` idle circuits. */
typedef struct cf_hop {
    uint32_t link;
    int16_t needed;
    bool ends_route;
} cf_hop;

/* A demand, or an equal part of a large one. Only routes that a call could take have hops. */
typedef struct cf_call_source {
    uint32_t demand, first_hop, routes;
    uint32_t calls, passed; /* the first of its rows of each */
    uint32_t arrivals;      /* the numbers that are theirs, times 2^16 */
    int16_t unit, width;
    /* Unless its calls are plain, those numbers are base + slope * its row of calls, and a visit
     * counts as `weight` times that. */
    bool is_plain;
    float base, slope, weight;
} cf_call_source;

/* Of Walker's alias table. */
typedef struct cf_alias_column {
    uint32_t threshold, source[2];
} cf_alias_column;

typedef struct cf_switchboard {
    const cf_trunks *trunks;
    cf_trial trial;
    size_t scenario;
    cf_call_source *sources;
    cf_alias_column *columns;
    cf_hop *hops;
    double rate;
    int32_t *idle;   /* by link, in an empty network */
    uint32_t *large; /* the links where that is over CF_LANE_WINDOW */
    size_t source_count, large_count, call_rows;
} cf_switchboard;

/* NULL on failure. */
cf_switchboard *cf_switchboard_create(const cf_trunks *trunks, cf_trial trial, size_t scenario,
                                      cf_pool *pool);

/* The steps that the lanes take in a holding time. */
double cf_step_rate(const cf_trunks *trunks, size_t scenario);

static inline bool cf_is_plain(cf_call_kind calls)
{
    return calls.width == 1 && calls.peakedness == 1;
}

static inline bool cf_board_is_open(const cf_switchboard *self, size_t demand, size_t route)
{
    return cf_route_is_open(self->trunks, self->scenario, demand, route, self->trial.circuits,
                            self->trial.reserve);
}

#endif
