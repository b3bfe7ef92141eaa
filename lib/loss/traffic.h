/* The analytic model of loss. Each link has a level, from its circuits and the two moments of its
 * load. Given the levels, each stream has a loss, and offers a load to each of its links. The model
 * is the fixed point of the two in each hour, and its adjoint gives Kelly's implied costs. */
#ifndef CF_LOSS_TRAFFIC_H
#define CF_LOSS_TRAFFIC_H

#include "base/anderson.h"
#include "loss/stream.h"

typedef struct cf_hour {
    /* By link. */
    cf_load *load;
    cf_group_model *groups;
    cf_level *levels;
    cf_load *implied;    /* what one more unit of each moment of its load costs */
    double *by_circuits; /* and one more circuit */
    /* By slot. */
    cf_load *offers;
    cf_level *by_level;
    /* The rest is the iteration's own. */
    cf_load *image, *residual;
    cf_anderson mixer;
    double error;
    size_t sweeps;
} cf_hour;

typedef struct cf_traffic {
    const cf_trunks *trunks;
    cf_team *team;
    double *circuits, *reserve; /* by link */
    double scale;               /* multiplies all traffic */
    cf_hour *hours;
    cf_load *state; /* holds each hour's `load` and `implied`, from which the iterations start */
    double *odds, *loss; /* by stream; 0 for one without traffic */
    double *carried;     /* by hour * candidates + route: the share of its demand's calls */
} cf_traffic;

/* The network is empty, and no link has circuits or a reserve, to begin with. */
bool cf_traffic_create(cf_traffic *traffic, const cf_trunks *trunks, cf_team *team, cf_pool *pool);

static inline size_t cf_state_size(const cf_trunks *trunks)
{
    return 2 * trunks->hours * trunks->links;
}

static inline cf_stream cf_stream_of(const cf_traffic *traffic, size_t hour, size_t demand)
{
    const cf_trunks *trunks = traffic->trunks;
    return (cf_stream){cf_diagram_of(trunks, demand),
                       traffic->scale * trunks->traffic[hour * trunks->demands + demand],
                       traffic->hours[hour].levels};
}

/* Takes the loads that there would be if every link blocked with these odds. */
void cf_restart_traffic(cf_traffic *traffic, double odds);

/* How near to the fixed point is enough, as a relative change in any link's blocking; how many
 * sweeps may be spent; and whether they are plain ones, which are slow but come to rest only in a
 * state that is stable. */
typedef struct cf_settling {
    double tolerance;
    size_t most_sweeps;
    bool is_plain;
} cf_settling;

/* Goes from the present loads to a fixed point, and says whether it was reached. */
bool cf_settle_traffic(cf_traffic *traffic, cf_settling how);

/* The adjoint at that point, for a cost that is the sum of each stream's price times the logarithm
 * of its odds of loss. Returns what the cost would still change by, at the exact fixed point; or
 * NaN if the adjoint did not settle, as at the brink of congestion. */
double cf_find_implied_costs(cf_traffic *traffic, const double *price, cf_settling how);

/* After that: the derivative of the cost by a link's circuits, and by a stream's erlangs. */
double cf_cost_by_circuits(const cf_traffic *traffic, size_t link);
double cf_cost_by_erlangs(const cf_traffic *traffic, size_t stream);

/* Whether the model gives the stream's loss exactly. It does where a stream has one link that calls
 * can take, and all others that come to it are first attempts on it alone. */
void cf_find_exact_streams(const cf_traffic *traffic, bool *is_exact);

#endif
