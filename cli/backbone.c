/* What a solve's summary adds for a data network: what is carried, and what limits it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static void print_bottlenecks(cf_result *result)
{
    const double *price = cf_result_column(result, "links", "price"),
                 *load = cf_result_column(result, "links", "load");
    size_t worst[WORST_SHOWN + 1];
    if (price == NULL || load == NULL)
        return;
    const size_t count = find_worst(cf_result_rows(result, "links"), price, NULL, worst);
    for (size_t i = 0; i < count && price[worst[i]] > price[*worst] / 1000; i++) {
        if (i == 0)
            printf("\n%10s %8s  dearest links\n", "price", "load");
        printf("%10.4g %8.4f  ", price[worst[i]], load[worst[i]]);
        print_escaped(stdout, cf_result_cell_text(result, "links", "id", worst[i]));
        putchar('\n');
    }
}

/* A failure without feasible flows is the worst of all. */
static void print_failures(cf_result *result)
{
    const size_t rows = cf_result_rows(result, "failures");
    const double *objective = cf_result_column(result, "failures", "objective"),
                 *cut_off = cf_result_column(result, "failures", "amount_cut_off");
    const char *cost = cf_result_text(result, "cost");
    const double sign = strcmp(cost, "throughput") == 0 || strcmp(cost, "fair") == 0 ? -1 : 1;
    double *harm = objective != NULL ? calloc(rows + 1, sizeof *harm) : NULL;
    if (harm == NULL)
        return;
    for (size_t row = 0; row < rows; row++)
        harm[row] =
            strcmp(cf_result_cell_text(result, "failures", "status", row), "infeasible") == 0
                ? INFINITY
                : sign * objective[row];
    size_t worst[WORST_SHOWN + 1];
    const size_t count = find_worst(rows, harm, NULL, worst);
    printf("\n%10s %12s  worst of %zu failures\n", "cut off", "objective", rows);
    for (const size_t *row = worst; row < worst + count; row++) {
        printf("%10.6g ", cut_off[*row]);
        if (isinf(harm[*row]))
            printf("%12s  ", "infeasible");
        else
            printf("%12.7g  ", objective[*row]);
        print_escaped(stdout, cf_result_cell_text(result, "failures", "id", *row));
        putchar('\n');
    }
    free(harm);
}

void print_carried(const cf_result *result)
{
    const double carried = cf_result_number(result, "demand_carried"),
                 loaded = cf_result_number(result, "demand_loaded");
    if (loaded > 0 && !isnan(carried))
        printf("carried     %.10g, or %.4g%% of the demand\n", carried, 100 * carried / loaded);
}

void print_hour(const cf_result *result)
{
    if (cf_result_rows(result, "hours") == 0 || cf_result_text(result, "hour") == NULL)
        return;
    fputs("hour        ", stdout);
    print_escaped(stdout, cf_result_text(result, "hour"));
    printf(", the worst of %zu\n", cf_result_rows(result, "hours"));
}

void print_weak_points(cf_result *result)
{
    print_bottlenecks(result);
    print_failures(result);
}
