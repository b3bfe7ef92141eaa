/* The end of a command: its files, its summary and its exit code. */
#include <math.h>

#include "cli.h"

int exit_code_of(cf_status status)
{
    if (status == CF_STATUS_INFEASIBLE)
        return EXIT_INFEASIBLE;
    return status == CF_STATUS_LIMIT || status == CF_STATUS_INTERRUPTED ? EXIT_STOPPED : EXIT_DONE;
}

static void print_count(const char *before, double count, const char *noun, const char *plural)
{
    printf("%s%.0f %s%s", before, count, noun, count == 1 ? "" : plural);
}

void print_sizes(const cf_result *result)
{
    const double links = cf_result_number(result, "links"),
                 variables = cf_result_number(result, "variables");
    printf("model       ");
    if (isnan(links)) {
        print_count("", variables, "variable", "s");
        print_count(", ", cf_result_number(result, "blocks"), "block", "s");
    } else {
        print_count("", cf_result_number(result, "nodes"), "node", "s");
        print_count(", ", links, "link", "s");
        print_count(", ", cf_result_number(result, "demands"), "demand", "s");
        print_count(", ", variables, "route", "s");
    }
    if (cf_result_number(result, "classes") > 0)
        print_count(", ", cf_result_number(result, "classes"), "class", "es");
    if (cf_result_number(result, "turns") > 0)
        print_count(", ", cf_result_number(result, "turns"), "turn", "s");
    if (cf_result_number(result, "coupling_rows") > 0)
        print_count(", ", cf_result_number(result, "coupling_rows"), "coupling row", "s");
    printf("; cost %s\n", cf_result_text(result, "cost"));
    if (isnan(links))
        return;
    const double intrazonal = cf_result_number(result, "demand_intrazonal"),
                 unreachable = cf_result_number(result, "demand_unreachable");
    printf("demand      %.10g read, %.10g loaded, %.10g dropped",
           cf_result_number(result, "demand_read"), cf_result_number(result, "demand_loaded"),
           intrazonal + unreachable);
    if (intrazonal + unreachable > 0)
        printf(" (%.10g intrazonal, %.10g without a route)", intrazonal, unreachable);
    putchar('\n');
}

size_t find_worst(size_t rows, const double *value, const double *target,
                  size_t worst[WORST_SHOWN + 1])
{
    double share[WORST_SHOWN + 1];
    size_t count = 0;
    for (size_t row = 0; row < rows; row++) {
        const double own = value[row] / (target != NULL ? target[row] : 1);
        if (isnan(own))
            continue;
        size_t place = count;
        for (; place > 0 && own > share[place - 1]; place--) {
            worst[place] = worst[place - 1];
            share[place] = share[place - 1];
        }
        worst[place] = row;
        share[place] = own;
        count += count < WORST_SHOWN;
    }
    return count;
}

void print_circuits(const cf_result *result)
{
    const double *circuits = cf_result_column(result, "links", "circuits");
    if (circuits == NULL)
        return;
    double total = 0;
    size_t used = 0;
    for (size_t link = 0; link < cf_result_rows(result, "links"); link++) {
        total += circuits[link];
        used += circuits[link] > 0;
    }
    printf("circuits    %.*f on %zu links\n", total == floor(total) ? 0 : 1, total, used);
}

void print_solution(cf_result *result)
{
    print_sizes(result);
    print_hour(result);
    const cf_status status = cf_result_status(result);
    printf("status      %s%s\n", cf_result_text(result, "status"),
           status == CF_STATUS_STATIONARY
               ? " (the cost is not convex, so a cheaper point may exist)"
               : "");
    if (status == CF_STATUS_INFEASIBLE)
        return;
    printf("objective   %.15g\ngap         %.2e\n", cf_result_number(result, "objective"),
           cf_result_number(result, "gap"));
    print_circuits(result);
    print_carried(result);
    if (!isnan(cf_result_number(result, "count_rmse"))) {
        printf("counts      %.0f links; error %.1f%% of the mean count (rms)",
               cf_result_number(result, "counts"), cf_result_number(result, "count_rmse"));
        if (!isnan(cf_result_number(result, "count_r2")))
            printf(", R squared %.3f", cf_result_number(result, "count_r2"));
        putchar('\n');
    }
    printf("run         %.0f iterations in %.3f s; method %s, start %s\n",
           cf_result_number(result, "iterations"), cf_result_number(result, "seconds"),
           cf_result_text(result, "method"), cf_result_text(result, "start"));
    print_weak_points(result);
}

int finish(invocation *call, cf_code code, cf_result *result, void (*print)(cf_result *result))
{
    clear_progress(call);
    if (code == CF_OK && call->output != NULL)
        code = cf_result_write(result, call->output);
    if (code == CF_OK && call->json && cf_result_json(result) == NULL)
        code = CF_ERROR_MEMORY;
    if (code != CF_OK) {
        cf_result_free(result);
        return report_error(call, code);
    }
    if (call->json)
        puts(cf_result_json(result));
    else
        print(result);
    if (!call->json && call->output != NULL) {
        fputs("files       ", stdout);
        print_escaped(stdout, call->output);
        putchar('\n');
    }
    if (cf_result_text(result, "message") != NULL) {
        fflush(stdout);
        print_escaped(stderr, call->operands[0]);
        fprintf(stderr, ": %s\n", cf_result_text(result, "message"));
    }
    const int exit_code = exit_code_of(cf_result_status(result));
    cf_result_free(result);
    return exit_code;
}
