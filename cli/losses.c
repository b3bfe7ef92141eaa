/* The summary of a network of whole circuits: its cost, and the demands that fare worst. */
#include <math.h>
#include <string.h>

#include "cli.h"

static void print_worst(cf_result *result)
{
    const double *loss = cf_result_column(result, "demands", "loss"),
                 *target = cf_result_column(result, "demands", "target");
    const double *low = cf_result_column(result, "demands", "loss_low"),
                 *high = cf_result_column(result, "demands", "loss_high");
    const double *amount = cf_result_column(result, "demands", "amount");
    size_t worst[WORST_SHOWN + 1];
    const size_t count = find_worst(cf_result_rows(result, "demands"), loss, target, worst);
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

static void print_added(const cf_result *result)
{
    const double *added = cf_result_column(result, "links", "added");
    double circuits = 0;
    size_t links = 0;
    if (added == NULL)
        return;
    for (size_t link = 0; link < cf_result_rows(result, "links"); link++) {
        circuits += added[link];
        links += added[link] > 0;
    }
    printf("added       %.0f circuits on %zu links; the installed ones cost nothing\n", circuits,
           links);
}

static void print_failures(cf_result *result)
{
    const double *loss = cf_result_column(result, "failures", "worst_loss"),
                 *mean = cf_result_column(result, "failures", "mean_loss"),
                 *cut_off = cf_result_column(result, "failures", "amount_cut_off");
    size_t worst[WORST_SHOWN + 1];
    if (loss == NULL)
        return;
    const size_t rows = cf_result_rows(result, "failures"),
                 count = find_worst(rows, loss, NULL, worst);
    printf("\n%10s %8s %8s  worst of %zu failures; in %.0f a demand is over its target\n",
           "cut off", "loss", "worst", rows, cf_result_number(result, "failures_over_target"));
    for (const size_t *row = worst; row < worst + count; row++) {
        printf("%10.1f %7.3g%% %7.3g%%  ", cut_off[*row], 100 * mean[*row], 100 * loss[*row]);
        print_escaped(stdout, cf_result_cell_text(result, "failures", "id", *row));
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
    if (cf_result_column(result, "links", "minutes") != NULL)
        printf("bill        %.2f for circuits, and %.2f for minutes\n",
               cf_result_number(result, "rental_cost"), cf_result_number(result, "usage_cost"));
    print_circuits(result);
    print_added(result);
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
    print_failures(result);
    print_worst(result);
}
