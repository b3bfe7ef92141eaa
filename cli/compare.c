/* chainflow compare: every method on one model. */
#include <math.h>

#include "cli.h"

enum { BLOCK, BERRY, ROSEN, METHOD_COUNT };
static const char *const METHODS[METHOD_COUNT] = {"block", "berry", "rosen"};

/* The paper's steps are slow on large models, so each method gets this long unless told otherwise.
 */
#define DEFAULT_SECONDS "10"

/* Steepest descent amplifies rounding, so berry and rosen can be held to each other only early on.
 */
enum { STEPS_THAT_MUST_MATCH = 20 };

typedef struct comparison {
    cf_result *results[METHOD_COUNT]; /* NULL for a method that refused the model */
    double difference[METHOD_COUNT];  /* of the objective from block's, relative */
    size_t shared_steps, matching_steps;
    bool agree;
} comparison;

static double number(const comparison *table, size_t method, const char *key)
{
    return cf_result_number(table->results[method], key);
}

static void match_steps(comparison *table)
{
    const double *berry = cf_result_column(table->results[BERRY], "convergence", "objective");
    const double *rosen = cf_result_column(table->results[ROSEN], "convergence", "objective");
    /* Under coupling rows berry prices them and rosen keeps them, so their steps differ. */
    if (berry == NULL || rosen == NULL || number(table, BERRY, "coupling_rows") > 0)
        return;
    table->shared_steps =
        (size_t)fmin(number(table, BERRY, "iterations"), number(table, ROSEN, "iterations"));
    for (size_t step = 1; step <= table->shared_steps &&
                          fabs(berry[step] - rosen[step]) <=
                              1e-8 * (fabs(berry[step]) + fabs(berry[0] - berry[step]));
         step++)
        table->matching_steps = step;
    /* With generated routes or capacities, one recorded step is a whole run of many. */
    const bool in_rounds = number(table, BERRY, "inner_iterations") > 0;
    table->agree &= table->matching_steps == table->shared_steps ||
                    table->matching_steps >= STEPS_THAT_MUST_MATCH || in_rounds;
}

/* On a convex cost each result's excess bounds its distance from the one optimum. */
static void judge(comparison *table)
{
    const double reference = number(table, BLOCK, "objective");
    table->agree = true;
    for (size_t method = 0; method < METHOD_COUNT; method++) {
        const double value = number(table, method, "objective"),
                     size = fmax(fabs(reference), fabs(value));
        table->difference[method] = size > 0 ? (value - reference) / size : 0;
        if (table->results[method] != NULL &&
            cf_result_status(table->results[BLOCK]) == CF_STATUS_OPTIMAL)
            table->agree &= fabs(value - reference) <= number(table, method, "excess") +
                                                           number(table, BLOCK, "excess") +
                                                           1e-10 * size;
    }
    match_steps(table);
}

static void print_table(const comparison *table)
{
    print_sizes(table->results[BLOCK]);
    printf("\n%-7s %-11s %20s %10s %9s %10s %9s\n", "method", "status", "objective", "vs block",
           "gap", "iterations", "seconds");
    for (size_t method = 0; method < METHOD_COUNT; method++) {
        if (table->results[method] == NULL)
            printf("%-7s refused\n", METHODS[method]);
        else
            printf("%-7s %-11s %20.14g %+10.1e %9.1e %10.0f %9.4f\n", METHODS[method],
                   cf_result_text(table->results[method], "status"),
                   number(table, method, "objective"), table->difference[method],
                   number(table, method, "gap"), number(table, method, "iterations"),
                   number(table, method, "seconds"));
    }
    putchar('\n');
    if (table->shared_steps > 0)
        printf("berry and rosen match on the first %zu of their %zu shared steps\n",
               table->matching_steps, table->shared_steps);
    if (cf_result_status(table->results[BLOCK]) == CF_STATUS_STATIONARY)
        puts("the cost is not convex, so block may end at another stationary point than they do");
    puts(table->agree ? "the methods agree" : "THE METHODS DISAGREE");
}

static bool print_json(const comparison *table)
{
    for (size_t method = 0; method < METHOD_COUNT; method++)
        if (table->results[method] != NULL && cf_result_json(table->results[method]) == NULL)
            return false;
    printf("{\n\"agree\": %s,\n\"shared_steps\": %zu,\n\"matching_steps\": %zu",
           table->agree ? "true" : "false", table->shared_steps, table->matching_steps);
    for (size_t method = 0; method < METHOD_COUNT; method++)
        printf(",\n\"%s\": %s", METHODS[method],
               table->results[method] != NULL ? cf_result_json(table->results[method]) : "null");
    puts("\n}");
    return true;
}

static int compare(invocation *call, comparison *table)
{
    int exit_code = EXIT_DONE;
    for (size_t method = 0; method < METHOD_COUNT; method++) {
        cf_code code = cf_model_set_option(call->model, "method", METHODS[method]);
        if (code == CF_OK)
            code = cf_solve(call->model, &table->results[method]);
        if (code != CF_OK) {
            const int failure = report_error(call, code);
            if (method == ROSEN && code == CF_ERROR_INPUT)
                continue;
            return failure;
        }
        const cf_status status = cf_result_status(table->results[method]);
        if (status == CF_STATUS_INFEASIBLE || status == CF_STATUS_INTERRUPTED) {
            cf_result *last = table->results[method];
            table->results[method] = NULL;
            return finish(call, CF_OK, last, print_solution);
        }
        if (status == CF_STATUS_LIMIT && (call->limited || method == BLOCK))
            exit_code = EXIT_STOPPED;
        cf_model_on_message(call->model, NULL, NULL);
    }
    clear_progress(call);
    judge(table);
    if (!call->json)
        print_table(table);
    else if (!print_json(table))
        return report_error(call, CF_ERROR_MEMORY);
    return table->agree ? exit_code : EXIT_FAILED;
}

static int run(invocation *call)
{
    cf_code code = read_model(call);
    if (code == CF_OK)
        code = cf_model_set_option(call->model, "write_restart", "false");
    if (code == CF_OK && !call->limited)
        code = cf_model_set_option(call->model, "time_limit", DEFAULT_SECONDS);
    if (code != CF_OK)
        return report_error(call, code);
    comparison table = {0};
    const int exit_code = compare(call, &table);
    for (size_t method = 0; method < METHOD_COUNT; method++)
        cf_result_free(table.results[method]);
    return exit_code;
}

const command compare_command = {"compare",
                                 "MODEL",
                                 "solve with every method, and tabulate their agreement and time",
                                 "chainflow compare network.cfm --time-limit 60",
                                 1,
                                 FLAGS_MODEL | FLAGS_GAP | FLAGS_SOLVE | FLAGS_RUN,
                                 run};
