/* A telephone network as evaluation, simulation and design see it. A call takes the first of its
 * demand's routes on which every link has room for it; on any route but the first, room beside the
 * link's reserve. A link that has failed has no circuits. */
#ifndef CF_LOSS_TRUNKS_H
#define CF_LOSS_TRUNKS_H

#include "base/arithmetic.h"
#include "base/group.h"
#include "core/run.h"
#include "model/hours.h"
#include "problem/problem.h"
#include "teletraffic/product_form.h"

typedef struct cf_path {
    const uint32_t *links;
    size_t length;
} cf_path;

/* The model's routes are the *candidates*, numbered as the programme's variables. The *routes* are
 * those that calls try: all the candidates, unless a design chooses among them.
 *
 * The *scenarios* are the hours, and then the hours again under each failure. A *stream* is one
 * demand in one scenario, with the number scenario * demands + demand. */
typedef struct cf_trunks {
    const cf_model *model;
    const cf_network *network;
    const cf_planning *planning;
    size_t links, demands, hours, scenarios, streams;
    const char *hour_names[CF_MAX_HOURS]; /* NULL for the one hour of a model that names none */
    double *traffic, *target; /* by stream; one that a failure cuts off has no traffic */
    double *scenario_traffic, total_traffic; /* the second is of the hours without a failure */
    const double *peak;                      /* by demand: its most traffic in an hour */
    bool is_poisson;                         /* and every call takes one circuit */
    double narrowest, widest, most_peaked;   /* of any call; all are at least 1 */
    /* By link. Its sizes go from `least` to `most` in steps of its module. */
    const double *cost, *installed;
    double *module, *least, *most;
    double *grain;         /* the least of its demands' widths times their peakedness */
    bool *is_down;         /* by scenario / hours * links + link */
    double *minute_charge; /* by hour * links + link: the bill for a call that lasts; or NULL */
    bool reserving;        /* some link may have a reserve */
    const uint32_t *first_candidate, *candidate_row; /* as in the programme */
    uint32_t *first_route;                           /* by demand */
    uint32_t *candidate;                             /* by route */
    /* What loss/diagram.h adds for the analytic model. */
    uint32_t *first_slot;
    size_t *first_branch;
    struct cf_slot *slots;
    struct cf_branch *branches;
    cf_groups users; /* each link's slots */
    struct cf_diagram_builder *builder;
} cf_trunks;

/* Takes an open problem, whose cost must be a telephone one. Its pool owns the arrays. */
bool cf_trunks_create(cf_trunks *trunks, cf_problem *problem);

static inline size_t cf_candidate_count(const cf_trunks *trunks)
{
    return trunks->first_candidate[trunks->demands];
}

static inline cf_path cf_candidate_path(const cf_trunks *trunks, size_t candidate)
{
    const size_t *span = trunks->network->first_link + candidate;
    return (cf_path){trunks->network->route_links + span[0], span[1] - span[0]};
}

static inline cf_path cf_route_path(const cf_trunks *trunks, size_t route)
{
    return cf_candidate_path(trunks, trunks->candidate[route]);
}

/* NULL in an hour without one. */
static inline const cf_failure *cf_failure_in(const cf_trunks *trunks, size_t scenario)
{
    return scenario < trunks->hours ? NULL
                                    : &trunks->planning->failures.all[scenario / trunks->hours - 1];
}

static inline bool cf_is_down(const cf_trunks *trunks, size_t scenario, size_t link)
{
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there is at least one hour.
    const size_t state = scenario < trunks->hours ? 0 : scenario / trunks->hours;
    return state > 0 && trunks->is_down[state * trunks->links + link];
}

bool cf_path_is_down(const cf_trunks *trunks, size_t scenario, cf_path path);

/* The charges for minutes in the scenario, by link; or NULL. Failures are too brief for the bill.
 */
static inline const double *cf_minute_charges(const cf_trunks *trunks, size_t scenario)
{
    return trunks->minute_charge != NULL && scenario < trunks->hours
               ? trunks->minute_charge + scenario * trunks->links
               : NULL;
}

static inline double cf_width_of(const cf_trunks *trunks, size_t demand)
{
    return trunks->planning->bandwidth != NULL ? trunks->planning->bandwidth[demand] : 1;
}

/* A stream's calls, when all traffic is multiplied by `scale`. */
static inline cf_call_kind cf_calls_of(const cf_trunks *trunks, size_t scenario, size_t demand,
                                       double scale)
{
    const cf_planning *planning = trunks->planning;
    const double erlangs = scale * trunks->traffic[scenario * trunks->demands + demand];
    if (trunks->is_poisson)
        return (cf_call_kind){erlangs, 1, 1};
    const double peakedness = (planning->peakedness != NULL ? planning->peakedness[demand] : 1) -
                              (planning->sources != NULL ? erlangs / planning->sources[demand] : 0);
    return (cf_call_kind){erlangs, cf_max(peakedness, CF_MIN_PEAKEDNESS),
                          cf_width_of(trunks, demand)};
}

/* Whether a call of the demand could ever take that route. */
bool cf_route_is_open(const cf_trunks *trunks, size_t scenario, size_t demand, size_t route,
                      const double *circuits, const double *reserve);

/* Of one circuit on each link. */
double cf_path_cost(const cf_trunks *trunks, cf_path path);

/* The smallest size that the link may have from `circuits` up, or else its largest. */
double cf_round_up(const cf_trunks *trunks, size_t link, double circuits);

/* Of those that are not installed. */
double cf_cost_of_circuits(const cf_trunks *trunks, const double *circuits);

/* The minutes of all such hours in the period of the bill; NaN if the model does not say. */
double cf_minutes_in(const cf_trunks *trunks, size_t hour);

/* The bill for a call that holds the path all through the hour, in all such hours. */
double cf_path_charge(const cf_trunks *trunks, size_t scenario, cf_path path);

/* What a circuit of the demand on each link costs with its minutes, if it is always busy. */
double cf_busy_cost(const cf_trunks *trunks, size_t demand, cf_path path);

/* Appends " in the hour H" and " when 'F' fails", as far as they apply. */
void cf_name_scenario(const cf_trunks *trunks, size_t scenario, char *text, size_t size);

bool cf_any_reserve(const cf_trunks *trunks, const double *reserve);

/* The share of a scenario's calls that are lost, given each stream's loss; and of the calls of all
 * hours without a failure. */
double cf_scenario_loss(const cf_trunks *trunks, size_t scenario, const double *loss);
double cf_mean_loss(const cf_trunks *trunks, const double *loss);

#endif
