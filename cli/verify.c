/* chainflow verify */
#include <string.h>

#include "cli.h"

static void print_findings(cf_result *result)
{
    print_sizes(result);
    if (strcmp(cf_result_text(result, "saved_status"), "infeasible") == 0) {
        puts("verified    no flow is feasible, as was saved");
        return;
    }
    printf("verified    the saved flows are feasible (to %.1e) and have the saved cost and gap\n",
           cf_result_number(result, "violation"));
    printf("saved as    %s\nobjective   %.15g\ngap         %.2e\n",
           cf_result_text(result, "saved_status"), cf_result_number(result, "objective"),
           cf_result_number(result, "gap"));
}

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = read_model(call);
    if (code == CF_OK)
        code = cf_verify(call->model, call->operands[1], &result);
    return finish(call, code, result, print_findings);
}

const command verify_command = {
    "verify",
    "MODEL DIR",
    "re-check a saved solution's feasibility, cost and gap from its files",
    "chainflow verify network.cfm results",
    2,
    FLAGS_MODEL | FLAGS_GAP,
    run};
