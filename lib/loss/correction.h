/* Weighs the analytic model against simulations, by their errors. Each stream's true odds of loss
 * are the model's times a factor, and each simulation is evidence on that factor.
 *
 * No weight is given beforehand. How far the factors are off in common, and how far they scatter,
 * is estimated from the streams of the network at hand (empirical Bayes). */
#ifndef CF_LOSS_CORRECTION_H
#define CF_LOSS_CORRECTION_H

#include "loss/simulate.h"
#include "loss/traffic.h"

typedef struct cf_correction {
    /* By stream. The variance is of the factor's logarithm, and is 0 until there is evidence. */
    double *factor, *variance;
    /* The root mean square by which the last simulation moved those logarithms, noise apart. */
    double surprise;
    bool *is_exact;
    double *exact_loss; /* where it is */
} cf_correction;

/* Every factor starts at 1. */
bool cf_correction_create(cf_correction *correction, const cf_trunks *trunks, cf_pool *pool);

/* Finds the streams whose loss is known exactly, and gives them the factor for that. */
bool cf_correct_exact_streams(cf_correction *correction, const cf_loss_model *traffic);

/* After that: takes in a simulation of the network at which the traffic is settled. That may differ
 * from the networks of earlier evidence. */
void cf_correct_model(cf_correction *correction, const cf_loss_model *traffic,
                      const cf_simulation *simulation);

static inline double cf_corrected_loss(const cf_correction *correction,
                                       const cf_loss_model *traffic, size_t stream)
{
    const double odds = correction->factor[stream] * traffic->odds[stream];
    return correction->is_exact[stream] ? correction->exact_loss[stream] : odds / (1 + odds);
}

#endif
