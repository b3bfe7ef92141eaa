#include "start/fallback.h"

#include "core/feasibility.h"

bool cf_remember_feasible(cf_fallback *fallback, cf_flows *flows)
{
    cf_problem *problem = flows->problem;
    cf_coupling *coupling = &problem->objective.coupling;
    cf_coupling_price(coupling, problem->objective.links.flow);
    if (cf_worst_violation(coupling) > CF_ROW_TOLERANCE)
        return true;
    cf_pool_release(&problem->pool, fallback->activity);
    fallback->activity =
        cf_pool_copy(&problem->pool, coupling->activity, coupling->rows, sizeof(double));
    return fallback->activity != NULL && flows->kind->save(flows);
}

bool cf_seek_fallback(cf_fallback *fallback, cf_flows *flows, cf_run *run)
{
    cf_problem *problem = flows->problem;
    double *kept = flows->point.x,
           *x = cf_pool_copy(&problem->pool, kept, problem->programme.variables, sizeof *kept);
    if (x == NULL || !cf_find_feasible(&problem->objective, x, run, &(bool){false}))
        return false;
    flows->point.x = x;
    if (run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    const bool ok = flows->kind->load_links(flows) && cf_remember_feasible(fallback, flows);
    flows->point.x = kept;
    cf_pool_release(&problem->pool, x);
    return ok && flows->kind->load_links(flows);
}

bool cf_step_inside(const cf_fallback *fallback, cf_flows *flows, bool *moved)
{
    cf_coupling *coupling = &flows->problem->objective.coupling;
    double back = 0;
    for (size_t row = 0; fallback->activity != NULL && row < coupling->rows; row++)
        if (cf_row_violation(coupling, row) > CF_ROW_TOLERANCE / 2)
            back = cf_max(cf_clamp(cf_row_excess(coupling, row) /
                                       (coupling->activity[row] - fallback->activity[row]),
                                   0, 1),
                          back);
    *moved = back > 0;
    if (!*moved)
        return true;
    cf_coupling_fix_prices(coupling, coupling->price);
    return flows->kind->blend(flows, back) && cf_flows_measure(flows);
}

bool cf_fall_back(const cf_fallback *fallback, cf_flows *flows, cf_run *run)
{
    const cf_problem *problem = flows->problem;
    bool moved;
    if (!cf_step_inside(fallback, flows, &moved))
        return false;
    if (!moved)
        return true;
    run->violation = run->violation >= 1 && problem->binding.setup.ceilings != NULL ? 1 : 0;
    cf_run_correct(run, problem->objective.unpriced_value, cf_gap_relative(flows->gap));
    return true;
}
