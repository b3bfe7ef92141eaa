/* What the commands share. They use only the library's public header. */
#ifndef CHAINFLOW_CLI_H
#define CHAINFLOW_CLI_H

#include <stdbool.h>
#include <stdio.h>

#include <chainflow.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_INFEASIBLE = 3, EXIT_STOPPED = 4 };

/* Groups of flags; a command accepts some of them. */
enum {
    FLAGS_COMMON = 1,
    FLAGS_MODEL = 2,
    FLAGS_GAP = 4,
    FLAGS_SOLVE = 8,
    FLAGS_METHOD = 16,
    FLAGS_OUTPUT = 32,
    FLAGS_RUN = 64,
    FLAGS_SIMULATE = 128,
    FLAGS_DESIGN = 256,
    FLAGS_ERLANG = 512,
    FLAGS_FILES = 1024,
    FLAGS_CHECK = 2048,
    FLAGS_SKIM = 4096,
    FLAGS_TRAFFIC = 8192
};

enum {
    ERLANG_TRAFFIC,
    ERLANG_CIRCUITS,
    ERLANG_LOSS,
    ERLANG_PEAKEDNESS,
    ERLANG_CARRIED,
    ERLANG_FLAGS
};

enum { ERROR_SIZE = 1024 };

typedef struct command command;

/* A parsed command line. Flags that the library knows have been passed to the model already. */
typedef struct invocation {
    const command *command;
    cf_model *model;
    const char *operands[3];
    const char *output;
    char *selected_links, *skims, *demands, *data; /* joined by '|' */
    const char *needs_output;                      /* a flag that asks for a result file */
    const char *erlang[ERLANG_FLAGS];
    bool json, quiet, help;
    bool limited;        /* the user set a limit on time or iterations */
    bool progress_shown; /* a progress line stands on the terminal */
    double last_progress;
    struct nl_file *nl;     /* if the model is from one */
    char error[ERROR_SIZE]; /* a failure that is not the library's, or "" */
} invocation;

struct command {
    const char *name, *operands, *purpose, *example;
    size_t operand_count;
    unsigned flags;
    int (*run)(invocation *call);
};

extern const command solve_command, check_command, compare_command, verify_command, design_command,
    evaluate_command, simulate_command, erlang_command, convert_command, skim_command, diff_command,
    traffic_command;

/* heap.c */
void prepare_heap(void);

/* arguments.c */
int parse_arguments(invocation *call, int argc, char **argv);
void print_command_help(const command *chosen);

/* input.c: read_model() reads the first operand. */
bool names_nl(const char *path);
cf_code read_model(invocation *call);
void close_model(invocation *call);

/* ampl/protocol.c: `words` are the stub and what follows it, and end with NULL. */
bool is_ampl_call(char *const *words, bool names_command);
int run_ampl(invocation *call, char *const *words);
void print_ampl_options(void);

/* destination.c: these return EXIT_DONE if the path can be written, or else say why not and return
 * the exit code. They leave nothing behind. */
int check_output_folder(const char *folder);
int check_output_file(const char *path);

/* terminal.c: messages, the progress line and Ctrl-C */
void attach_terminal(invocation *call);
void clear_progress(invocation *call);
void print_escaped(FILE *stream, const char *text);
void show_message(void *user, cf_severity severity, const char *text);
const char *error_text(const invocation *call, cf_code code);

/* Prints that text, and returns the exit code for `code`. */
int report_error(invocation *call, cf_code code);

/* backbone.c */
void print_hour(const cf_result *result);
void print_carried(const cf_result *result);
void print_weak_points(cf_result *result);

/* losses.c */
void print_losses(cf_result *result);

/* summary.c */
int exit_code_of(cf_status status);

enum { WORST_SHOWN = 5 };

/* The rows with the largest value, over their target if there is one. Returns how many. */
size_t find_worst(size_t rows, const double *value, const double *target,
                  size_t worst[WORST_SHOWN + 1]);

void print_sizes(const cf_result *result);
void print_circuits(const cf_result *result);
void print_solution(cf_result *result);

/* Writes the result's files, prints its summary as JSON or with `print`, frees it, and returns
 * the exit code. `code` is what the run returned. */
int finish(invocation *call, cf_code code, cf_result *result, void (*print)(cf_result *result));

#endif
