/* chainflow evaluate and chainflow simulate */
#include "cli.h"

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = cf_model_read(call->model, call->operands[0]);
    if (code == CF_OK)
        code = (call->command == &evaluate_command ? cf_evaluate : cf_simulate)(
            call->model, call->operands[1], &result);
    return finish(call, code, result, print_losses);
}

const command evaluate_command = {
    "evaluate",
    "MODEL [CIRCUITS.csv]",
    "estimate each demand's loss on given circuits, quickly",
    "chainflow evaluate city.cfm plan/links.csv --set demand_scale=1.1",
    2,
    FLAGS_MODEL | FLAGS_OUTPUT | FLAGS_RUN | FLAGS_SIMULATE,
    run};

const command simulate_command = {
    "simulate",
    "MODEL [CIRCUITS.csv]",
    "measure each demand's loss on given circuits, call by call",
    "chainflow simulate city.cfm plan/links.csv --holding-times 50000 -o losses",
    2,
    FLAGS_MODEL | FLAGS_OUTPUT | FLAGS_RUN | FLAGS_SIMULATE,
    run};
