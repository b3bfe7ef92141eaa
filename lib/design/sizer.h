/* The design as a programme: the least cost of circuits and minutes such that, in the analytic
 * model, no stream loses more than it is allowed. Those rows enter the cost as an augmented
 * Lagrangian, the *merit*, in each stream's breach: the logarithm of its odds of loss over the
 * allowed odds. */
#ifndef CF_DESIGN_SIZER_H
#define CF_DESIGN_SIZER_H

#include "base/arithmetic.h"
#include "loss/traffic.h"

typedef struct cf_sizer {
    cf_trunks *trunks;
    cf_run *run;
    cf_loss_model traffic;
    bool chooses_routes, chooses_reserves;
    /* By link. A free link is given a trace of a cost, so that it has no more than it needs. */
    double *cost, least_cost;
    bool *is_whole; /* or else its circuits are real, and cf_relax() sets them */
    /* By stream. Its penalty has the curvature `stiffness` times its weight, which is about what it
     * costs to cut its loss by a factor of e. */
    double *allowed, *multiplier, *weight;
    double stiffness;
    /* By scenario. A failure that is far within its allowances rests: the merit takes it to stay
     * so. */
    bool *is_resting;
    /* From cf_measure_merit(). */
    double *breach, *price;
    double merit;
    bool is_sure; /* both iterations settled */
    double work;  /* so far, in slots visited */
} cf_sizer;

/* Each stream is allowed its target to begin with. */
bool cf_sizer_create(cf_sizer *sizer, cf_trunks *trunks, cf_run *run, cf_pool *pool);

/* Gives the weights their first values. */
void cf_weigh_streams(cf_sizer *sizer);

static inline double cf_stream_price(const cf_sizer *sizer, size_t stream, double breach)
{
    return cf_max(sizer->multiplier[stream] + sizer->stiffness * sizer->weight[stream] * breach, 0);
}

static inline double cf_stream_penalty(const cf_sizer *sizer, size_t stream, double breach)
{
    const double price = cf_stream_price(sizer, stream, breach),
                 multiplier = sizer->multiplier[stream];
    return (price - multiplier) * (price + multiplier) /
           (2 * sizer->stiffness * sizer->weight[stream]);
}

/* Settles the traffic, and sets the breaches and which failures rest. Returns the largest breach.
 */
double cf_measure_breach(cf_sizer *sizer);

/* That, if there are any failures. */
void cf_review_failures(cf_sizer *sizer);

/* Sets the breaches of the scenarios that do not rest, and the prices, the merit and the traffic's
 * implied costs. */
void cf_measure_merit(cf_sizer *sizer);

/* The step of the method of multipliers, or that share of it. */
void cf_move_multipliers(cf_sizer *sizer, double share);

/* Lowers the merit by that many quasi-Newton steps on the circuits that are real, and measures it.
 */
bool cf_relax(cf_sizer *sizer, size_t steps);

#endif
