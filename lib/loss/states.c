#include "loss/states.h"

#include "base/arithmetic.h"

/* A surge raises all traffic by this many standard deviations of the number of calls. */
#define SURGE 2
/* A full network blocks with these odds. */
#define FULL 1

/* Plain passes find the state, and quicker ones finish it. */
static bool settle_from(cf_loss_model *traffic, double odds)
{
    cf_restart_traffic(traffic, odds);
    cf_settle_traffic(traffic, (cf_settling){1e-3, 300, true, NULL});
    return cf_settle_traffic(traffic, (cf_settling){1e-7, 300, false, NULL});
}

bool cf_settle_from_full(cf_loss_model *traffic)
{
    return settle_from(traffic, FULL);
}

/* Notes the hours that lose far more now than in the light state, and so much that they carry
 * fewer calls. */
static void compare(const cf_loss_model *traffic, const double *light, double surge,
                    cf_states *found)
{
    const cf_congestion kind = surge > 1 ? CF_CONGESTED_IN_SURGES : CF_TWO_STATES;
    for (size_t hour = 0; hour < traffic->trunks->hours; hour++) {
        const double loss = cf_scenario_loss(traffic->trunks, hour, traffic->loss);
        if (loss > 2 * light[hour] && surge * (1 - loss) < 0.999 - light[hour] &&
            (kind > found->congestion || loss > found->congested))
            *found = (cf_states){found->is_settled, kind, hour, light[hour], loss};
    }
}

cf_states cf_find_states(cf_loss_model *traffic)
{
    const cf_trunks *trunks = traffic->trunks;
    const double scale = traffic->scale;
    double light[CF_MAX_HOURS] = {0}, busiest = 0;
    cf_states found = {0};
    settle_from(traffic, 0);
    for (size_t hour = 0; hour < trunks->hours; hour++) {
        light[hour] = cf_scenario_loss(trunks, hour, traffic->loss);
        busiest = cf_max(trunks->scenario_traffic[hour], busiest);
    }
    const double surge = 1 + SURGE / sqrt(busiest + 1);
    traffic->scale *= surge;
    cf_settle_from_full(traffic);
    compare(traffic, light, surge, &found);
    traffic->scale = scale;
    found.is_settled = cf_settle_from_full(traffic);
    compare(traffic, light, 1, &found);
    return found;
}

void cf_warn_of_states(const cf_trunks *trunks, cf_states states, const char *advice)
{
    char hour[CF_LABEL_SIZE] = "";
    cf_name_scenario(trunks, states.hour, hour, sizeof hour);
    if (states.congestion != CF_STEADY)
        CF_WARN(trunks->model->log, cf_model_place(trunks->model),
                "%s a congested second state%s, which loses %.2g%% of calls where the light one "
                "loses %.2g%%. %s",
                states.congestion == CF_TWO_STATES
                    ? "the network has"
                    : "chance surges of traffic tip the network into",
                hour, 100 * states.congested, 100 * states.light, advice);
}
