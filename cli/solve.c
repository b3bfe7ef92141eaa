/* chainflow solve */
#include "cli.h"

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = read_model(call);
    if (code == CF_OK && call->output == NULL)
        code = cf_model_set_option(call->model, "write_restart", "false");
    if (code == CF_OK)
        code = cf_solve(call->model, &result);
    return finish(call, code, result, print_solution);
}

const command solve_command = {"solve",
                               "MODEL",
                               "minimise the model's cost over its chain flows",
                               "chainflow solve network.cfm --gap 1e-8 -o results",
                               1,
                               FLAGS_MODEL | FLAGS_GAP | FLAGS_SOLVE | FLAGS_METHOD | FLAGS_OUTPUT |
                                   FLAGS_RUN | FLAGS_FILES | FLAGS_SKIM,
                               run};
