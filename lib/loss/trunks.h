/* A telephone network as evaluation, simulation and design see it. A call takes the first of its
 * demand's routes on which every link has an idle circuit; on any route but the first, more idle
 * circuits than the link's reserve. */
#ifndef CF_LOSS_TRUNKS_H
#define CF_LOSS_TRUNKS_H

#include "base/group.h"
#include "core/run.h"
#include "model/hours.h"
#include "problem/problem.h"

typedef struct cf_path {
    const uint32_t *links;
    size_t length;
} cf_path;

/* The model's routes are the *candidates*, numbered as the programme's variables. The *routes* are
 * those that calls try: all the candidates, unless a design chooses among them. A *stream* is one
 * demand in one hour, with the number hour * demands + demand. */
typedef struct cf_trunks {
    const cf_model *model;
    const cf_network *network;
    size_t links, demands, hours, streams;
    const char *hour_names[CF_MAX_HOURS]; /* NULL for the one hour of a model that names none */
    double hour_traffic[CF_MAX_HOURS], total_traffic;
    double *traffic;             /* by stream */
    const double *peak, *target; /* by demand; the peak is its most traffic in an hour */
    const double *cost, *module; /* by link */
    double *least, *most;        /* by link: the range of its circuits, in whole modules */
    bool reserving;              /* some link may have a reserve */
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

/* Whether a call of the demand could ever take that route. */
bool cf_route_is_open(const cf_trunks *trunks, size_t demand, size_t route, const double *circuits,
                      const double *reserve);

/* Of one circuit on each link. */
double cf_path_cost(const cf_trunks *trunks, cf_path path);

/* The smallest size that the link may have from `circuits` up, or else its largest. */
double cf_round_up(const cf_trunks *trunks, size_t link, double circuits);

double cf_cost_of_circuits(const cf_trunks *trunks, const double *circuits);

bool cf_any_reserve(const cf_trunks *trunks, const double *reserve);

/* The share of an hour's calls that are lost, given each stream's loss; and of all hours' calls. */
double cf_hour_loss(const cf_trunks *trunks, size_t hour, const double *loss);
double cf_mean_loss(const cf_trunks *trunks, const double *loss);

#endif
