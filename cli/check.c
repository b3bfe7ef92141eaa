/* chainflow check */
#include "cli.h"

static void print_check(cf_result *result)
{
    print_sizes(result);
    if (cf_result_number(result, "derivatives_checked") >= 0)
        printf("derivatives %.0f agree with differences, to %.1e\n",
               cf_result_number(result, "derivatives_checked"),
               cf_result_number(result, "derivative_error"));
    printf("status      %s\n",
           cf_result_status(result) == CF_STATUS_INFEASIBLE ? "infeasible" : "the model is valid");
}

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = cf_model_read(call->model, call->operands[0]);
    if (code == CF_OK)
        code = cf_check(call->model, &result);
    return finish(call, code, result, print_check);
}

const command check_command = {"check",
                               "MODEL",
                               "read and validate a model, and show its sizes and what was assumed",
                               "chainflow check network.cfm",
                               1,
                               FLAGS_MODEL | FLAGS_CHECK,
                               run};
