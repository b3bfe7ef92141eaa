/* Groups of circuits whose loss is known exactly: those that calls take only as the whole of their
 * first route. A stream that has no other way to go then needs no simulation. */
#ifndef CF_LOSS_EXACT_H
#define CF_LOSS_EXACT_H

#include "loss/traffic.h"

/* Sets the loss of each such stream, 0 for one without traffic, and NaN for the rest. The traffic
 * must be settled. */
bool cf_find_exact_losses(const cf_loss_model *traffic, double *loss);

/* Gives each link whose streams are all such the least size at which they meet their targets. The
 * analytic model cannot do that for wide calls, whose loss rises and falls with the circuits. */
bool cf_size_exact_groups(cf_loss_model *traffic);

#endif
