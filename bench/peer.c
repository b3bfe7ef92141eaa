#include "peer.h"

#include <stdio.h>
#include <string.h>

#include "start/points.h"

bool peer_evaluate(cf_solver *solver, const double *x)
{
    memcpy(solver->flows.point.x, x, solver->problem.programme.variables * sizeof *x);
    return cf_objective_evaluate(&solver->problem.objective, &solver->flows.point);
}

bool peer_continue(cf_solver *solver)
{
    cf_run *run = &solver->run;
    const double gap = cf_gap_relative(
        cf_gap_at(&solver->problem.programme, &solver->flows.point, NULL, run->team));
    return cf_run_record(run, solver->flows.point.value, gap) && run->stop == CF_GOING;
}

static bool run_peer(cf_result *result, const void *argument)
{
    (void)argument;
    cf_solver solver;
    const bool ok = cf_solver_open(&solver, result, NULL) && cf_move_to_centre(&solver.flows) &&
                    peer_solve(&solver);
    cf_result_set_status(result,
                         solver.run.stop == CF_CONVERGED ? CF_STATUS_STATIONARY : CF_STATUS_LIMIT);
    cf_result_put_number(result, "objective", solver.run.value);
    cf_result_put_number(result, "gap", solver.run.gap);
    cf_result_put_count(result, "iterations", solver.run.rows);
    cf_solver_close(&solver);
    return ok;
}

static cf_code configure(cf_model *model, int argc, char **argv)
{
    cf_code code = cf_model_set_option(model, "gap", argv[2]);
    if (code == CF_OK)
        code = cf_model_set_option(model, "time_limit", argv[3]);
    for (int i = 4; i < argc && code == CF_OK; i++) {
        char *equals = strchr(argv[i], '=');
        if (equals != NULL)
            *equals = '\0';
        const char *value = equals != NULL ? equals + 1 : NULL;
        code = strcmp(argv[i], "plugin") == 0 ? cf_model_load_plugin(model, value)
                                              : cf_model_set_setting(model, argv[i], value);
    }
    return code;
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fprintf(stderr, "usage: %s MODEL GAP SECONDS [SETTING=VALUE ...]\n", argv[0]);
        return 2;
    }
    cf_model *model = cf_model_create();
    cf_result *result = NULL;
    const bool ok = configure(model, argc, argv) == CF_OK &&
                    cf_model_read(model, argv[1]) == CF_OK &&
                    cf_result_produce(model, &result, run_peer, NULL) == CF_OK;
    if (ok)
        puts(cf_result_json(result));
    else
        fprintf(stderr, "%s\n", cf_model_error(model));
    cf_result_free(result);
    cf_model_free(model);
    return ok ? 0 : 1;
}
