/* chainflow design */
#include <math.h>

#include "cli.h"

static void print_design(cf_result *result)
{
    static const char *const ROWS[][2] = {{"direct_only_cost", "direct routes only"},
                                          {"textbook_cost", "textbook method (not simulated)"},
                                          {"relaxed_cost", "this design before rounding"},
                                          {"objective", "this design"}};
    print_losses(result);
    const double cost = cf_result_number(result, "objective");
    if (isnan(cost))
        return;
    for (size_t i = 0; i < sizeof ROWS / sizeof *ROWS; i++) {
        const double other = cf_result_number(result, ROWS[i][0]);
        if (!isnan(other))
            printf("%14.*f %+7.1f%%  %s\n", cost < 1e4 ? 2 : 0, other,
                   cost > 0 ? 100 * (other / cost - 1) : 0, ROWS[i][1]);
    }
    printf("\nrun         %.1f s\n", cf_result_number(result, "seconds"));
}

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = cf_model_read(call->model, call->operands[0]);
    if (code == CF_OK)
        code = cf_design(call->model, &result);
    return finish(call, code, result, print_design);
}

const command design_command = {"design",
                                "MODEL",
                                "find whole circuits with which every demand meets its loss target",
                                "chainflow design city.cfm --set module=30 -o plan",
                                1,
                                FLAGS_MODEL | FLAGS_GAP | FLAGS_SOLVE | FLAGS_METHOD |
                                    FLAGS_OUTPUT | FLAGS_RUN | FLAGS_SIMULATE | FLAGS_DESIGN,
                                run};
