/* A run's end in AMPL's terms, and the .sol file. That is always text, which every reader takes. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "nl.h"

typedef struct named_row {
    const char *name;
    size_t row;
} named_row;

static int compare_names(const void *first, const void *second)
{
    return strcmp(((const named_row *)first)->name, ((const named_row *)second)->name);
}

/* False if the result lacks the column. */
static bool place_duals(const named_row *sorted, size_t count, cf_result *result, const char *table,
                        const char *column, double sign, double *duals)
{
    const double *values = cf_result_column(result, table, column);
    for (size_t i = 0; i < cf_result_rows(result, table); i++) {
        const named_row key = {cf_result_cell_text(result, table, "id", i), 0};
        const named_row *found =
            key.name != NULL ? bsearch(&key, sorted, count, sizeof key, compare_names) : NULL;
        if (found == NULL || values == NULL || !isfinite(values[i]))
            return false;
        duals[found->row] = values[i] != 0 ? sign * values[i] : 0;
    }
    return true;
}

/* In AMPL a dual is what the objective gains as the row's bound rises. */
static const double *find_duals(nl_file *file, cf_result *result)
{
    const size_t count = file->header.rows;
    named_row *sorted = nl_array(file, count, sizeof *sorted);
    double *duals = nl_array(file, count, sizeof *duals);
    if (sorted == NULL || duals == NULL)
        return NULL;
    for (size_t i = 0; i < count; i++)
        sorted[i] = (named_row){file->rows.all[i], i};
    qsort(sorted, count, sizeof *sorted, compare_names);
    const double sign = file->outline.maximises ? -1 : 1;
    return place_duals(sorted, count, result, "blocks", "marginal_cost", sign, duals) &&
                   place_duals(sorted, count, result, "constraints", "price", -sign, duals)
               ? duals
               : NULL;
}

static int number_of(cf_status status)
{
    switch (status) {
    case CF_STATUS_OPTIMAL:
        return SOL_OPTIMAL;
    case CF_STATUS_STATIONARY:
        return SOL_STATIONARY;
    case CF_STATUS_INFEASIBLE:
        return SOL_INFEASIBLE;
    case CF_STATUS_INTERRUPTED:
        return SOL_INTERRUPTED;
    default:
        return SOL_LIMIT;
    }
}

void make_solution(nl_file *file, cf_code code, cf_result *result, nl_solution *solution)
{
    *solution = (nl_solution){.number = SOL_FAILED};
    if (code != CF_OK) {
        const char *error = error_text(file->call, code);
        if (code == CF_ERROR_STOPPED)
            solution->number = SOL_INTERRUPTED;
        else if (*file->call->error == '\0' && strstr(error, "the model is unbounded") != NULL)
            solution->number = SOL_UNBOUNDED;
        snprintf(solution->message, sizeof solution->message, "%s", error);
        return;
    }
    solution->number = number_of(cf_result_status(result));
    char figures[100] = "";
    if (solution->number != SOL_INFEASIBLE) {
        solution->values = cf_result_column(result, "variables", "value");
        solution->duals = solution->values != NULL ? find_duals(file, result) : NULL;
        snprintf(figures, sizeof figures, "; objective %.15g, gap %.2e, %.0f iterations",
                 cf_result_number(result, "objective"), cf_result_number(result, "gap"),
                 cf_result_number(result, "iterations"));
    }
    const char *reason = cf_result_text(result, "message"),
               *doubt = file->general.cost.name != NULL
                            ? " (a better point may exist; set convex=1 if the problem is convex)"
                            : " (a better point may exist)";
    snprintf(solution->message, sizeof solution->message, "%s%s%s%s%s",
             cf_result_text(result, "status"), solution->number == SOL_STATIONARY ? doubt : "",
             figures, reason != NULL ? "; " : "", reason != NULL ? reason : "");
}

static void put_numbers(FILE *out, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%.17g\n", numbers[i]);
}

static void put_solution(FILE *out, const nl_file *file, const nl_solution *solution)
{
    static const nl_header USUAL = {.option_count = 3, .options = {1, 1, 0}};
    const nl_header *header = &file->header, *echo = header->option_count > 0 ? header : &USUAL;
    /* A tolerance counts as two more options, and comes after the sizes. */
    const bool has_tolerance = echo->options[1] == 3;
    const size_t duals = solution->duals != NULL ? header->rows : 0,
                 values = solution->values != NULL ? header->variables : 0;
    fprintf(out, "chainflow %s: ", cf_version());
    print_escaped(out, solution->message);
    fprintf(out, "\n\nOptions\n%d\n", echo->option_count + (has_tolerance ? 2 : 0));
    for (int i = 0; i < echo->option_count && i < NL_MOST_OPTIONS; i++)
        fprintf(out, "%d\n", echo->options[i]);
    fprintf(out, "%zu\n%zu\n%zu\n%zu\n", header->rows, duals, header->variables, values);
    put_numbers(out, &echo->bound_tolerance, has_tolerance);
    put_numbers(out, solution->duals, duals);
    put_numbers(out, solution->values, values);
    fprintf(out, "objno %d %d\n", file->outline.objective > 0 ? file->outline.objective - 1 : 0,
            solution->number);
}

int write_solution(const nl_file *file, const nl_solution *solution)
{
    char path[PATH_MAX + sizeof ".sol"];
    snprintf(path, sizeof path, "%s.sol", file->job.stub);
    FILE *out = fopen(path, "w");
    if (out != NULL) {
        put_solution(out, file, solution);
        const bool is_written = !ferror(out);
        if (fclose(out) == 0 && is_written)
            return EXIT_DONE;
    }
    const int error = errno;
    if (out != NULL)
        unlink(path);
    print_escaped(stderr, path);
    fprintf(stderr, ": cannot write: %s\n", strerror(error));
    return EXIT_FAILED;
}
