/* The links' costs as moves on shifts see them. */
#ifndef CF_METHOD_SWEEPER_H
#define CF_METHOD_SWEEPER_H

#include "base/parallel.h"
#include "core/objective.h"
#include "flows/shifts.h"
#include "method/twins.h"

/* A link's marginal cost is taken as linear until its flow has moved by `reach`. Most moves are
 * then a few additions, and the cost is called only for links that have moved far. */
typedef struct cf_local_cost {
    double slope, moved, reach;
} cf_local_cost;

typedef struct cf_sweeper {
    cf_objective *objective;
    cf_shifts *shifts;
    /* By shift: what it does to the live constraints, which are those that have had a price. So one
     * that is slack costs nothing. `first` is NULL if none is live. */
    cf_sparse terms;
    cf_twins twins;
    uint32_t *live_row;   /* by row: itself if it is live, or else CF_NONE */
    double *marginal;     /* by link, and the spare one */
    cf_local_cost *local; /* likewise */
    double *peak;         /* by link: the most that it has carried */
    uint32_t *stale;      /* links whose cost is due to be evaluated */
    cf_link_state batch;
    uint32_t *active; /* the shifts that could move when all were last weighed */
    size_t active_count;
    bool *can_move; /* by shift */
    size_t cycles;  /* of sweeps, since the shifts were taken up */
    double work;    /* links visited since then */
} cf_sweeper;

bool cf_sweeper_create(cf_sweeper *sweeper, cf_objective *objective, cf_pool *pool);

/* Takes up shifts. The objective's link flows must be theirs, and priced, and will stay theirs. */
bool cf_sweeper_begin(cf_sweeper *sweeper, cf_shifts *shifts);

/* Evaluates the cost afresh on the first `count` stale links; or on all that have moved, or all. */
bool cf_refresh_links(cf_sweeper *self, size_t count);
bool cf_refresh_moved(cf_sweeper *self, bool all);

typedef struct cf_balance {
    double difference; /* side 0's cost less side 1's */
    double size;
} cf_balance;

CF_INLINE cf_balance cf_weigh(const cf_sweeper *self, const cf_shift *shift)
{
    const double *marginal = self->marginal;
    double cost[2] = {0, 0};
    const uint32_t *link = shift->links;
    for (int side = 0; side < 2; side++)
        for (const uint32_t *end = link + shift->length[side]; link < end; link += CF_SIDE_STEP)
            cost[side] +=
                (marginal[link[0]] + marginal[link[1]]) + (marginal[link[2]] + marginal[link[3]]);
    if (self->shifts->fixed != NULL)
        cost[0] += self->shifts->fixed[shift - self->shifts->shifts];
    if (self->terms.first != NULL) {
        const cf_coupling *coupling = &self->objective->coupling;
        const size_t *first = self->terms.first + (shift - self->shifts->shifts);
        for (const cf_element *term = self->terms.elements + first[0];
             term < self->terms.elements + first[1]; term++)
            cost[1] +=
                term->value * cf_row_price(coupling, term->row, coupling->activity[term->row]);
    }
    return (cf_balance){cost[0] - cost[1], fabs(cost[0]) + fabs(cost[1])};
}

static inline double cf_row_slope(const cf_coupling *coupling, size_t row)
{
    const double price = cf_row_price(coupling, row, coupling->activity[row]);
    return price != 0 && price < cf_most_price(coupling, row) ? coupling->stiffness[row] : 0;
}

#endif
