/* Each stream's loss from the analytic model and a brief simulation, weighed by their errors. */
#ifndef CF_TELEPHONE_ESTIMATE_H
#define CF_TELEPHONE_ESTIMATE_H

#include "loss/correction.h"

typedef struct cf_estimate {
    cf_simulation simulation;
    cf_correction correction;
    double *loss, *carried; /* as in a simulation */
} cf_estimate;

bool cf_estimate_create(cf_estimate *estimate, const cf_trunks *trunks, cf_pool *pool);

/* For traffic that is settled. The simulation has that share of its usual length; a shorter one
 * leaves out the failures. */
bool cf_estimate_losses(cf_estimate *estimate, const cf_loss_model *traffic, double share,
                        cf_run *run);

/* A stream's standard error and 95% interval; NaN if nothing was simulated. */
double cf_estimate_error(const cf_estimate *estimate, size_t stream);
cf_interval cf_estimate_interval(const cf_estimate *estimate, size_t stream);

#endif
