/* Compares a cost's derivatives with differences, at a random point inside the feasible set. */
#ifndef CF_SOLVE_DERIVATIVES_H
#define CF_SOLVE_DERIVATIVES_H

#include "flows/flows.h"

bool cf_check_derivatives(cf_flows *flows, cf_result *result);

#endif
