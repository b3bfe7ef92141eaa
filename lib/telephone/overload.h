/* The table `overload`, and the summary's overload_loss: how loss grows with traffic. */
#ifndef CF_TELEPHONE_OVERLOAD_H
#define CF_TELEPHONE_OVERLOAD_H

#include "result/result.h"
#include "telephone/estimate.h"

/* By estimates, given that of the traffic as it is. Both are left at the last overload. */
bool cf_evaluate_overload(cf_result *result, cf_estimate *estimate, cf_loss_model *traffic,
                          cf_run *run);

/* By short simulations, given a full one. Neither adds anything if the run is stopped. */
bool cf_simulate_overload(cf_result *result, const cf_simulation *simulation, cf_run *run);

#endif
