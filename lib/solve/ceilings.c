#include "solve/ceilings.h"

static void refuse_overload(const cf_problem *problem, cf_run *run, double share_that_fits)
{
    enum { MOST_NAMED = 8 };
    const double *flow = problem->objective.links.flow, *ceilings = problem->binding.setup.ceilings;
    size_t count = 0;
    cf_format(
        run->message, sizeof run->message,
        "the demand does not fit under the capacities: at most %.6g%% of it could; overloaded are",
        100 * share_that_fits);
    for (size_t link = 0; link < problem->binding.setup.links; link++) {
        char label[CF_LABEL_SIZE];
        if (flow[link] > problem->binding.knee * ceilings[link] && count++ < MOST_NAMED)
            cf_append(run->message, sizeof run->message, "%s %s (%.6g on %.6g)",
                      count > 1 ? "," : "",
                      cf_model_label(problem->model, cf_table_of_links(problem), link, label),
                      flow[link], ceilings[link]);
    }
    if (count > MOST_NAMED)
        cf_append(run->message, sizeof run->message, " and %zu more", count - MOST_NAMED);
    cf_append(run->message, sizeof run->message, "; raise capacities or lower demand_scale");
    run->stop = CF_NO_FEASIBLE_POINT;
}

double cf_overload_weight(const cf_problem *problem, size_t link)
{
    const double *most_fixed = problem->network.tariffs.most;
    return problem->objective.links.marginal[link] + (most_fixed != NULL ? most_fixed[link] : 0);
}

static double weight_when_full(double weight, double ceiling)
{
    return !(ceiling > 0) || weight == 0 ? 0 : weight > 0 ? weight * ceiling : INFINITY;
}

/* The least cost of the demand that must be carried is at least this, since no other pays more than
 * its bypass. */
static double least_firm_cost(const cf_flows *flows)
{
    const cf_network *network = &flows->problem->network;
    const double *marginal = flows->problem->objective.links.marginal;
    double least = flows->least_cost;
    for (size_t k = 0; k < network->bypasses; k++)
        if (cf_may_leave_out(&flows->problem->bypasses, k))
            least -= network->load[k] * marginal[network->links + k];
    return least;
}

double cf_review_ceilings(cf_knee *knee, const cf_flows *flows, cf_run *run)
{
    const cf_problem *problem = flows->problem;
    const double *ceilings = problem->binding.setup.ceilings, headroom = 1 - problem->binding.knee;
    double full = 0;
    bool is_overloaded = false;
    for (size_t link = 0; ceilings != NULL && link < problem->binding.setup.links; link++) {
        is_overloaded |=
            problem->objective.links.flow[link] > problem->binding.knee * ceilings[link];
        /* Only a link that has failed, or has no capacity, is infinitely dear. */
        if (problem->objective.links.marginal[link] < INFINITY)
            full += weight_when_full(cf_overload_weight(problem, link), ceilings[link]);
    }
    /* Waiting for a fair balance makes the bound, and the links named, tell more. */
    knee->is_due = is_overloaded && (cf_gap_relative(flows->gap) < CF_FAIR_GAP ||
                                     ++knee->rounds > CF_MOST_ROUNDS_AT_A_KNEE);
    const double least = knee->is_due ? least_firm_cost(flows) : 0;
    if (knee->is_due && flows->gap.unproved == 0 && least >= full * (1 - CF_LEAST_HEADROOM))
        refuse_overload(problem, run, cf_min(full / least, 1));
    else if (knee->is_due && headroom < CF_LEAST_HEADROOM / 100 && run->stop == CF_GOING)
        run->stop = CF_STALLED;
    return is_overloaded ? 1 + headroom : 0;
}

void cf_move_knee(cf_knee *knee, cf_binding *binding)
{
    if (!knee->is_due)
        return;
    binding->knee = 1 - (1 - binding->knee) / 8;
    *knee = (cf_knee){0};
}

bool cf_proves_overload(cf_flows *flows, const double *weight, bool *is_proof)
{
    cf_problem *problem = flows->problem;
    const size_t links = problem->binding.setup.links;
    double full = 0, least, *all = CF_NEW(&problem->pool, double, problem->objective.link_count);
    if (all == NULL)
        return false;
    for (size_t link = 0; link < links; link++) {
        all[link] = weight[link];
        full += weight_when_full(weight[link], problem->binding.setup.ceilings[link]);
    }
    for (size_t k = 0; k < problem->network.bypasses; k++)
        all[links + k] = cf_may_leave_out(&problem->bypasses, k) ? 0 : INFINITY;
    if (!flows->kind->find_least_cost(flows, all, &least))
        return false;
    *is_proof = full > 0 && least >= full * (1 - 2 * CF_LEAST_HEADROOM);
    return true;
}
