/* Berry (1975): Rosen's steps, with the projected gradient and trial duals in closed form. */
#include "core/active_set.h"
#include "core/closed_form.h"

static void project(void *state, const double *gradient, const double *weight, double *direction,
                    double *dual)
{
    cf_closed_form(((const cf_objective *)state)->programme, gradient, weight, direction, dual);
}

bool cf_method_berry(cf_objective *objective, cf_point *point, cf_run *run)
{
    return cf_active_set_solve(objective, point, run,
                               &(cf_projector){objective->programme, objective, project, NULL});
}
