/* chainflow STUB -AMPL: how AMPL, Pyomo and JuMP call a solver. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "nl.h"

/* The bits of wantsol. */
enum { WANT_FILE = 1, WANT_VALUES = 2, WANT_DUALS = 4, WANT_SILENCE = 8, WANT_ALL = 15 };

typedef enum destination { OPTION, SETTING, OUTLEV, WANTSOL } destination;

static const struct keyword {
    const char *name;
    destination to;
    const char *help;
} KEYWORDS[] = {
    {"convex", SETTING, "1: the objective is convex, or concave if maximised (default 0)"},
    {"gap", OPTION, "the relative gap to reach (default 1e-6)"},
    {"integers", SETTING, "refuse (default) or relax"},
    {"max_iterations", OPTION, "stop after so many iterations"},
    {"method", OPTION, "block (default), berry or rosen"},
    {"objno", SETTING, "which objective, from 1; 0 for none"},
    {"outlev", OUTLEV, "1: show notes and progress (default 0)"},
    {"seed", OPTION, "seed for random numbers (default 1)"},
    {"start", OPTION, "auto (default), glpk, cheapest or equal"},
    {"starts", OPTION, "for an objective that is not convex: the best of so many starts"},
    {"threads", OPTION, "threads to use (default: all cores)"},
    {"time_limit", OPTION, "stop after so many seconds"},
    {"wantsol", WANTSOL, "without -AMPL, a sum: 1 write .sol, 2 values, 4 duals, 8 no message"},
};

enum { KEYWORD_COUNT = sizeof KEYWORDS / sizeof *KEYWORDS };

void print_ampl_options(void)
{
    for (size_t i = 0; i < KEYWORD_COUNT; i++)
        printf("%-15s %s\n", KEYWORDS[i].name, KEYWORDS[i].help);
}

static cf_code misuse(invocation *call, const char *key, const char *problem)
{
    snprintf(call->error, ERROR_SIZE,
             "chainflow: the option '%.100s' %s; 'chainflow -=' lists the options", key, problem);
    return CF_ERROR_INPUT;
}

static cf_code apply(invocation *call, const char *key, const char *value, long *wanted)
{
    const struct keyword *at = KEYWORDS;
    while (at < KEYWORDS + KEYWORD_COUNT && strcmp(at->name, key) != 0)
        at++;
    if (at == KEYWORDS + KEYWORD_COUNT)
        return misuse(call, key, "is unknown");
    if (value == NULL)
        return misuse(call, key, "needs a value");
    if (at->to == OPTION)
        return cf_model_set_option(call->model, key, value);
    if (at->to == SETTING)
        return cf_model_set_setting(call->model, key, value);
    char *end;
    const long number = strtol(value, &end, 10);
    if (*end != '\0' || number < 0 || number > WANT_ALL)
        return misuse(call, key, "must be a whole number from 0 to 15");
    if (at->to == WANTSOL)
        *wanted = number;
    else
        call->quiet = number == 0;
    return CF_OK;
}

/* The variable's words come first, so that the arguments override them. A blank serves as well as
 * '=', and no value holds either. */
static cf_code apply_options(invocation *call, char *const *words, long *wanted)
{
    static const char SEPARATORS[] = " \t\r\n=\"'";
    const char *variable = getenv("chainflow_options");
    char *text = NULL, *rest = NULL;
    size_t size = 0;
    FILE *joined = open_memstream(&text, &size);
    if (joined == NULL)
        return CF_ERROR_MEMORY;
    fputs(variable != NULL ? variable : "", joined);
    for (; *words != NULL; words++)
        fprintf(joined, " %s", strcmp(*words, "-AMPL") != 0 ? *words : "");
    cf_code code = fclose(joined) == 0 ? CF_OK : CF_ERROR_MEMORY;
    for (const char *key = code == CF_OK ? strtok_r(text, SEPARATORS, &rest) : NULL;
         code == CF_OK && key != NULL; key = strtok_r(NULL, SEPARATORS, &rest))
        code = apply(call, key, strtok_r(NULL, SEPARATORS, &rest), wanted);
    free(text);
    return code;
}

static bool has_ampl_flag(char *const *words)
{
    while (*words != NULL && strcmp(*words, "-AMPL") != 0)
        words++;
    return *words != NULL;
}

static void path_of(const char *stub, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s%s", stub, names_nl(stub) ? "" : ".nl");
}

bool is_ampl_call(char *const *words, bool names_command)
{
    if (names_command)
        return words[1] != NULL && strcmp(words[1], "-AMPL") == 0;
    char path[PATH_MAX];
    path_of(words[0], path);
    return has_ampl_flag(words + 1) || access(path, F_OK) == 0;
}

static void print_numbers(const char *heading, const nl_names *names, const double *numbers,
                          size_t count)
{
    if (numbers == NULL || count == 0)
        return;
    printf("\n%s\n", heading);
    for (size_t i = 0; i < count; i++) {
        print_escaped(stdout, names->all[i]);
        printf(" %.15g\n", numbers[i]);
    }
}

static void show(const nl_file *file, const nl_solution *solution, long wanted)
{
    if ((wanted & WANT_SILENCE) == 0) {
        printf("chainflow %s: ", cf_version());
        print_escaped(stdout, solution->message);
        putchar('\n');
    }
    if ((wanted & WANT_VALUES) != 0)
        print_numbers("variable value", &file->columns, solution->values, file->header.variables);
    if ((wanted & WANT_DUALS) != 0)
        print_numbers("constraint dual", &file->rows, solution->duals, file->header.rows);
}

/* A caller reads the .sol file only after the exit code 0, so that is the code of any verdict. */
static int answer(invocation *call, cf_code code, cf_result *result, long wanted)
{
    nl_solution solution;
    make_solution(call->nl, code, result, &solution);
    clear_progress(call);
    if ((wanted & WANT_FILE) != 0 && write_solution(call->nl, &solution) != EXIT_DONE)
        return EXIT_FAILED;
    if (code != CF_OK && ((wanted & WANT_FILE) == 0 || call->nl->header.variables == 0))
        return report_error(call, code);
    show(call->nl, &solution, wanted);
    return (wanted & WANT_FILE) != 0 ? EXIT_DONE : exit_code_of(cf_result_status(result));
}

int run_ampl(invocation *call, char *const *words)
{
    char path[PATH_MAX];
    path_of(words[0], path);
    long wanted = 0;
    call->quiet = true;
    cf_code code = apply_options(call, words + 1, &wanted);
    if (code == CF_OK)
        code = cf_model_set_option(call->model, "write_restart", "false");
    attach_terminal(call);
    if (code == CF_OK)
        code = read_nl(call, path);
    if (call->nl == NULL)
        return report_error(call, code);
    cf_result *result = NULL;
    if (code == CF_OK)
        code = cf_solve(call->model, &result);
    const int exit_code = answer(call, code, result, has_ampl_flag(words + 1) ? WANT_FILE : wanted);
    cf_result_free(result);
    return exit_code;
}
