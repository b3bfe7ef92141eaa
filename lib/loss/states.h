/* Where calls that overflow crowd out first attempts, which then overflow too, the analytic model
 * may have a second, congested fixed point. */
#ifndef CF_LOSS_STATES_H
#define CF_LOSS_STATES_H

#include "loss/traffic.h"

typedef enum cf_congestion {
    CF_STEADY,
    CF_CONGESTED_IN_SURGES, /* a chance rise in traffic is enough for the second state */
    CF_TWO_STATES
} cf_congestion;

typedef struct cf_states {
    bool is_settled;
    cf_congestion congestion;
    size_t hour; /* unless the network is steady: the hour whose congested state is the worst */
    double light, congested; /* and the mean losses in them */
} cf_states;

/* Settles the traffic from a full network, and so in the congested state if there is one. */
bool cf_settle_from_full(cf_loss_model *traffic);

/* Compares that with the state that an empty network comes to, and with a surge. It ends with
 * cf_settle_from_full(). */
cf_states cf_find_states(cf_loss_model *traffic);

/* Warns unless the network is steady, and ends the warning with `advice`. */
void cf_warn_of_states(const cf_trunks *trunks, cf_states states, const char *advice);

#endif
