/* chainflow erlang */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static void print_group(cf_result *result)
{
    printf("traffic     %.12g erlangs, peakedness %.6g\n", cf_result_number(result, "traffic"),
           cf_result_number(result, "peakedness"));
    printf("circuits    %.12g (whole: %.0f)\n", cf_result_number(result, "circuits"),
           cf_result_number(result, "whole_circuits"));
    printf("loss        %.12g\n", cf_result_number(result, "loss"));
    if (!isnan(cf_result_number(result, "call_congestion")))
        printf("congestion  %.12g of the calls, %.12g of the time\n",
               cf_result_number(result, "call_congestion"),
               cf_result_number(result, "time_congestion"));
    else if (!isnan(cf_result_number(result, "attempted")))
        printf("retries     raise the traffic to %.12g; %.6g of the callers give up\n",
               cf_result_number(result, "attempted"), cf_result_number(result, "abandoned"));
    else
        printf("overflow    mean %.12g, variance %.12g\n",
               cf_result_number(result, "overflow_mean"),
               cf_result_number(result, "overflow_variance"));
    printf("carried     %.12g erlangs\n", cf_result_number(result, "carried"));
}

/* NaN for a flag that was not given. */
static bool read_number(const char *text, double *value)
{
    *value = NAN;
    if (text == NULL)
        return true;
    char *end;
    *value = strtod(text, &end);
    if (strcmp(end, "%") == 0)
        *value /= 100;
    if (end > text && !isnan(*value) && (*end == '\0' || strcmp(end, "%") == 0))
        return true;
    fputs("chainflow erlang: '", stderr);
    print_escaped(stderr, text);
    fputs("' is not a number\n", stderr);
    return false;
}

static int run(invocation *call)
{
    double values[ERLANG_FLAGS];
    for (size_t i = 0; i < ERLANG_FLAGS; i++)
        if (!read_number(call->erlang[i], &values[i]))
            return EXIT_BAD_INPUT;
    const bool carried = call->erlang[ERLANG_CARRIED] != NULL;
    if (carried && call->erlang[ERLANG_TRAFFIC] != NULL) {
        fputs("chainflow erlang: --carried takes the place of --traffic; give one\n", stderr);
        return EXIT_BAD_INPUT;
    }
    cf_result *result;
    const cf_code code = (carried ? cf_erlang_carried : cf_erlang)(
        call->model, values[carried ? ERLANG_CARRIED : ERLANG_TRAFFIC], values[ERLANG_CIRCUITS],
        values[ERLANG_LOSS], values[ERLANG_PEAKEDNESS], &result);
    return finish(call, code, result, print_group);
}

const command erlang_command = {"erlang",
                                "",
                                "compute one of traffic, circuits and loss from the other two",
                                "chainflow erlang --traffic 10 --loss 0.02",
                                0,
                                FLAGS_ERLANG,
                                run};
