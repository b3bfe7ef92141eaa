/* The analytic model of loss. Each link has a level, from its circuits and the two moments of its
 * load. Given the levels, each stream has a loss, and offers a load to each of its links. The model
 * is the fixed point of the two in each scenario, and its adjoint gives Kelly's implied costs. */
#ifndef CF_LOSS_TRAFFIC_H
#define CF_LOSS_TRAFFIC_H

#include "base/anderson.h"
#include "loss/stream.h"

typedef struct cf_scenario {
    /* By link. */
    cf_load *load;
    cf_group_model *groups;
    cf_level *levels;
    cf_load *implied;    /* what one more unit of each moment of its load costs */
    double *by_circuits; /* and one more circuit */
    /* By slot. */
    cf_load *offers;
    cf_level *by_level;
    double *by_misfit; /* NULL if all calls are as wide */
    /* The rest is the iteration's own. */
    cf_load *image, *residual;
    cf_anderson mixer;
    double error;
    size_t passes;
} cf_scenario;

typedef struct cf_loss_model {
    const cf_trunks *trunks;
    cf_team *team;
    double *circuits, *reserve; /* by link */
    double scale;               /* multiplies all traffic */
    cf_scenario *scenarios;
    cf_load
        *state; /* holds each scenario's `load` and `implied`, from which the iterations start */
    double *odds, *loss; /* by stream; 0 for one without traffic */
    double *usage;       /* by stream: the bill for its minutes */
    double *carried;     /* by scenario * candidates + route: the share of its demand's calls */
} cf_loss_model;

/* The network is empty, and no link has circuits or a reserve, to begin with. */
bool cf_loss_model_create(cf_loss_model *traffic, const cf_trunks *trunks, cf_team *team,
                          cf_pool *pool);

static inline size_t cf_state_size(const cf_trunks *trunks)
{
    return 2 * trunks->scenarios * trunks->links;
}

static inline cf_stream cf_stream_of(const cf_loss_model *traffic, size_t scenario, size_t demand)
{
    const cf_trunks *trunks = traffic->trunks;
    const cf_call_kind calls = cf_calls_of(trunks, scenario, demand, traffic->scale);
    return (cf_stream){cf_diagram_of(trunks, demand), calls, traffic->scenarios[scenario].levels,
                       calls.width > trunks->narrowest ? traffic->circuits : NULL,
                       cf_minute_charges(trunks, scenario)};
}

/* Takes the loads that there would be if every link blocked with these odds. */
void cf_restart_traffic(cf_loss_model *traffic, double odds);

/* How near to the fixed point is enough, as a relative change in any link's blocking; how many
 * passes may be spent; and whether they are plain ones, which are slow but come to rest only in a
 * state that is stable. */
typedef struct cf_settling {
    double tolerance;
    size_t most_passes;
    bool is_plain;
    const bool *is_resting; /* unless NULL: the scenarios to leave as they are, with no costs */
} cf_settling;

/* Goes from the present loads to a fixed point, and says whether it was reached. */
bool cf_settle_traffic(cf_loss_model *traffic, cf_settling how);

/* The adjoint at that point, for a cost that is the sum of each stream's price times the logarithm
 * of its odds of loss, and the bill for minutes. Returns what the cost would still change by, at
 * the exact fixed point; or NaN if the adjoint did not settle, as at the brink of congestion. */
double cf_find_implied_costs(cf_loss_model *traffic, const double *price, cf_settling how);

/* After that: the derivative of the cost by a link's circuits, and by a stream's erlangs. */
double cf_cost_by_circuits(const cf_loss_model *traffic, size_t link);
double cf_cost_by_erlangs(const cf_loss_model *traffic, size_t stream);

/* The bill for all minutes. */
double cf_usage_cost(const cf_loss_model *traffic);

/* And with the circuits. */
static inline double cf_bill(const cf_loss_model *traffic)
{
    return cf_cost_of_circuits(traffic->trunks, traffic->circuits) + cf_usage_cost(traffic);
}

#endif
