/* Berry (1975): Rosen's steps, with the projected gradient and trial duals in closed form. */
#include "method/active_set.h"
#include "method/closed_form.h"

static bool project(void *state, const double *gradient, const double *weight, double *direction,
                    double *dual)
{
    cf_closed_form(((const cf_objective *)state)->program, gradient, weight, direction, dual);
    return true;
}

bool cf_method_berry(cf_objective *objective, cf_point *point, cf_run *run)
{
    return cf_active_set_solve(objective, point, run, project, objective);
}
