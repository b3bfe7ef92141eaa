/* The summary of a network of whole circuits: its cost, and the demands that fare worst. */
#include <math.h>
#include <string.h>

#include "cli.h"

enum { WORST_SHOWN = 5 };

static void print_worst(cf_result *result)
{
    const double *loss = cf_result_column(result, "demands", "loss"),
                 *target = cf_result_column(result, "demands", "target");
    const double *low = cf_result_column(result, "demands", "loss_low"),
                 *high = cf_result_column(result, "demands", "loss_high");
    const double *amount = cf_result_column(result, "demands", "amount");
    size_t worst[WORST_SHOWN + 1], count = 0;
    for (size_t k = 0; k < cf_result_rows(result, "demands"); k++) {
        if (isnan(loss[k]))
            continue;
        size_t place = count;
        for (; place > 0 && loss[k] / target[k] > loss[worst[place - 1]] / target[worst[place - 1]];
             place--)
            worst[place] = worst[place - 1];
        worst[place] = k;
        count += count < WORST_SHOWN;
    }
    printf("\n%10s %8s %8s  %s%s\n", "erlangs", "target", "loss",
           low != NULL ? "95% interval     " : "", "worst demands");
    for (const size_t *k = worst; k < worst + count; k++) {
        const char *id = cf_result_cell_text(result, "demands", "id", *k);
        printf("%10.3f %7.3g%% %7.3g%%  ", amount[*k], 100 * target[*k], 100 * loss[*k]);
        if (low != NULL)
            printf("%6.3g to %-6.3g ", 100 * low[*k], 100 * high[*k]);
        print_escaped(stdout, id != NULL ? id : "?");
        putchar('\n');
    }
    putchar('\n');
}

static void print_hours(cf_result *result)
{
    const double *amount = cf_result_column(result, "hours", "amount"),
                 *mean = cf_result_column(result, "hours", "mean_loss"),
                 *worst = cf_result_column(result, "hours", "worst_loss");
    if (amount == NULL)
        return;
    printf("\n%10s %8s %8s  hour\n", "erlangs", "loss", "worst");
    for (size_t hour = 0; hour < cf_result_rows(result, "hours"); hour++) {
        printf("%10.1f %7.3g%% %7.3g%%  ", amount[hour], 100 * mean[hour], 100 * worst[hour]);
        print_escaped(stdout, cf_result_cell_text(result, "hours", "id", hour));
        putchar('\n');
    }
}

void print_losses(cf_result *result)
{
    const double holding_times = cf_result_number(result, "holding_times");
    const char *method = cf_result_text(result, "method");
    const bool is_estimate = method != NULL && strcmp(method, "analytic") == 0;
    print_sizes(result);
    printf("status      %s\n", cf_result_text(result, "status"));
    if (cf_result_rows(result, "demands") == 0)
        return;
    printf("cost        %.10g\n", cf_result_number(result, "objective"));
    print_circuits(result);
    printf("loss        %.3g%% of all calls, ", 100 * cf_result_number(result, "mean_loss"));
    if (isnan(holding_times))
        puts("by the analytic model");
    else
        printf("%ssimulated for %.0f holding times\n",
               is_estimate ? "by the analytic model and " : "", holding_times);
    if (!isnan(cf_result_number(result, "overload_loss")))
        printf("overload    %.3g%% with 10%% more traffic\n",
               100 * cf_result_number(result, "overload_loss"));
    printf("over target %.0f demands%s\n", cf_result_number(result, "demands_over_target"),
           isnan(holding_times) || is_estimate ? "" : ", by more than 3 standard errors");
    if (!isnan(holding_times))
        printf("loss bound  %.3g times the target, for the demand whose 95%% interval is highest\n",
               cf_result_number(result, "loss_bound"));
    print_hours(result);
    print_worst(result);
}
