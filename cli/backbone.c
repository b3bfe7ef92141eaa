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

typedef struct harm {
    bool lacks_answer; /* it is infeasible, or was stopped */
    double cut_off, cost;
    size_t row;
} harm;

static int worst_first(const void *first, const void *second)
{
    const harm *a = first, *b = second;
    return a->lacks_answer != b->lacks_answer       ? (a->lacks_answer ? -1 : 1)
           : a->cut_off > b->cut_off                ? -1
           : a->cut_off < b->cut_off                ? 1
           : !a->lacks_answer && a->cost != b->cost ? (a->cost > b->cost ? -1 : 1)
                                                    : (a->row > b->row) - (a->row < b->row);
}

static void print_failures(cf_result *result)
{
    const size_t rows = cf_result_rows(result, "failures");
    const double *objective = cf_result_column(result, "failures", "objective"),
                 *cut_off = cf_result_column(result, "failures", "amount_cut_off");
    const char *cost = cf_result_text(result, "cost");
    const double sign = strcmp(cost, "throughput") == 0 || strcmp(cost, "fair") == 0 ? -1 : 1;
    harm *all = objective != NULL ? calloc(rows + 1, sizeof *all) : NULL;
    if (all == NULL)
        return;
    for (size_t row = 0; row < rows; row++) {
        const char *status = cf_result_cell_text(result, "failures", "status", row);
        all[row] = (harm){strcmp(status, "optimal") != 0 && strcmp(status, "stationary") != 0,
                          fmax(cut_off[row], 0), sign * objective[row], row};
    }
    qsort(all, rows, sizeof *all, worst_first);
    printf("\n%10s %12s  worst of %zu failures\n", "cut off", "objective", rows);
    for (const harm *own = all; own < all + rows && own < all + WORST_SHOWN; own++) {
        printf("%10.6g ", own->cut_off);
        if (own->lacks_answer)
            printf("%12s  ", cf_result_cell_text(result, "failures", "status", own->row));
        else
            printf("%12.7g  ", objective[own->row]);
        print_escaped(stdout, cf_result_cell_text(result, "failures", "id", own->row));
        putchar('\n');
    }
    free(all);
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
