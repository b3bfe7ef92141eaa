/* chainflow convert */
#include "cli.h"

static void print_converted(cf_result *result)
{
    print_sizes(result);
}

static int run(invocation *call)
{
    const int refusal = check_output_file(call->operands[1]);
    if (refusal != EXIT_DONE)
        return refusal;
    cf_result *result = NULL;
    cf_code code = read_model(call);
    if (code == CF_OK)
        code = cf_check(call->model, &result);
    if (code == CF_OK)
        code = cf_model_set_option(call->model, "write_built", "true");
    if (code == CF_OK)
        code = cf_model_write(call->model, call->operands[1]);
    /* A model without a feasible flow is still converted, and its fault is still shown. */
    const int exit_code = finish(call, code, result, print_converted);
    return exit_code == EXIT_INFEASIBLE ? EXIT_DONE : exit_code;
}

const command convert_command = {
    "convert",
    "MODEL OUT.cfm",
    "write a model in the native format, as OUT.lp or OUT.mps, or its trips as OUT.omx",
    "chainflow convert SiouxFalls_net.tntp sioux.cfm",
    2,
    FLAGS_MODEL,
    run};
