#include "solve/ties.h"

#include "base/vector.h"

bool cf_ties_begin(cf_ties *ties, cf_flows *flows, cf_run *run, bool is_warm)
{
    const double last =
        CF_LAST_TIE_SHARE * cf_clamp(run->target, CF_LEAST_RESIDUAL, CF_FIRST_TIE_SHARE);
    *ties = (cf_ties){.target = run->target};
    if (flows->problem->binding.metric == NULL)
        return true;
    if (!cf_objective_evaluate_flows(&flows->problem->objective, &flows->point.value))
        return false;
    flows->gap.size = flows->gap.product = cf_size_of_goal(flows->problem);
    ties->is_shortening = !is_warm;
    flows->tie_share = is_warm ? last : CF_FIRST_TIE_SHARE;
    run->target /= 2;
    cf_ties_weigh(flows);
    return true;
}

/* A power of two keeps the sums of whole metrics exact, so that equal routes stay equal. */
void cf_ties_weigh(cf_flows *flows)
{
    cf_binding *binding = &flows->problem->binding;
    if (flows->tie_share == 0)
        return;
    const double length = cf_dot(binding->setup.links, binding->metric,
                                 flows->problem->objective.links.flow),
                 size = cf_min(cf_size_of_goal(flows->problem), flows->gap.product),
                 wanted = length > 0 ? flows->tie_share * size / length : 0;
    if (wanted > 0 && !(binding->tie_break > wanted / 4 && binding->tie_break < 2 * wanted))
        binding->tie_break = ldexp(1, ilogb(wanted));
}

static bool measure_again(cf_flows *flows, cf_run *run)
{
    if (!cf_flows_measure(flows))
        return false;
    cf_run_correct(run, flows->problem->objective.unpriced_value, cf_gap_relative(flows->gap));
    return true;
}

bool cf_ties_end(cf_ties *ties, cf_flows *flows, cf_run *run)
{
    run->target = ties->target;
    if (flows->problem->binding.tie_break == 0)
        return true;
    flows->problem->binding.tie_break = 0;
    if (run->stop == CF_NO_FEASIBLE_POINT || run->rows == 0)
        return true;
    if (!measure_again(flows, run))
        return false;
    if (run->gap <= run->target && run->violation == 0)
        run->stop = CF_CONVERGED;
    else if (run->stop == CF_CONVERGED)
        run->stop = CF_STALLED;
    return true;
}

bool cf_ties_review(cf_ties *ties, cf_flows *flows, cf_run *run)
{
    const bool has_converged = run->stop == CF_CONVERGED;
    if (flows->tie_share == 0 || !(has_converged || (ties->is_shortening && run->stop == CF_GOING &&
                                                     run->gap <= CF_TIE_GAP * flows->tie_share)))
        return true;
    if (has_converged) {
        if (!cf_ties_end(ties, flows, run))
            return false;
        if (run->stop == CF_CONVERGED || flows->tie_share < CF_LEAST_RESIDUAL)
            return true;
        run->target /= 2;
    }
    flows->tie_share =
        CF_LAST_TIE_SHARE * cf_clamp(ties->target, CF_LEAST_RESIDUAL, flows->tie_share);
    ties->is_shortening = false;
    run->stop = (double)run->rows > run->max_iterations ? CF_OUT_OF_ITERATIONS : CF_GOING;
    run->best_gap = run->best_value = INFINITY;
    cf_ties_weigh(flows);
    return measure_again(flows, run);
}
