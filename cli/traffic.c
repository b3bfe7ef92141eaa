/* chainflow traffic */
#include "cli.h"

static void print_traffic(cf_result *result)
{
    static const char *const LEFT_OUT[][2] = {
        {"records_within_site", "within one site"},
        {"records_without_prefix", "with a number that has no prefix"},
        {"records_on_other_days", "on days that do not count"},
        {"records_bad", "bad"}};
    printf("records     %.0f read, %.0f used\n", cf_result_number(result, "records_read"),
           cf_result_number(result, "records_used"));
    for (size_t i = 0; i < sizeof LEFT_OUT / sizeof *LEFT_OUT; i++)
        if (cf_result_number(result, LEFT_OUT[i][0]) > 0)
            printf("left out    %.0f %s\n", cf_result_number(result, LEFT_OUT[i][0]),
                   LEFT_OUT[i][1]);
    printf("calls       last %.0f s in the mean, between %.0f pairs of sites\n",
           cf_result_number(result, "mean_holding_seconds"), cf_result_number(result, "demands"));
    printf("busy hour   from %s, with %.4g erlangs in the mean of %.0f day(s)\n",
           cf_result_text(result, "busy_hour"), cf_result_number(result, "amount"),
           cf_result_number(result, "days"));
    printf("a day       has the traffic of %.3g such hours\n",
           cf_result_number(result, "busy_hours_in_a_day"));
    if (cf_result_column_name(result, "demands", 3) == NULL)
        return;
    fputs("columns    ", stdout);
    for (size_t c = 2; cf_result_column_name(result, "demands", c) != NULL; c++)
        printf(" %s", cf_result_column_name(result, "demands", c));
    putchar('\n');
}

static int run(invocation *call)
{
    cf_result *result;
    const cf_code code = cf_traffic(call->model, call->operands[0], &result);
    return finish(call, code, result, print_traffic);
}

const command traffic_command = {"traffic",
                                 "RECORDS",
                                 "turn call records into busy-hour traffic between sites",
                                 "chainflow traffic Master.csv --sites sites.csv -o measured",
                                 1,
                                 FLAGS_TRAFFIC | FLAGS_OUTPUT,
                                 run};
