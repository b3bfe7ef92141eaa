/* The chainflow command: picks a subcommand and runs it. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const command *const COMMANDS[] = {&solve_command,
                                          &check_command,
                                          &compare_command,
                                          &verify_command,
                                          &diff_command,
                                          &skim_command,
                                          &design_command,
                                          &evaluate_command,
                                          &simulate_command,
                                          &erlang_command,
                                          &traffic_command,
                                          &convert_command,
                                          NULL};

static void print_help(FILE *stream)
{
    fputs("Usage: chainflow COMMAND [ARGUMENTS] [OPTIONS]\n\nFinds the cheapest way to spread "
          "demands over a network's routes.\n\nCommands:\n",
          stream);
    for (const command *const *at = COMMANDS; *at != NULL; at++)
        fprintf(stream, "  %-9s %s\n  %-9s   %s\n", (*at)->name, (*at)->purpose, "",
                (*at)->example);
    fputs("\n'chainflow COMMAND --help' lists a command's options; 'chainflow --version' gives the "
          "version.\n"
          "'chainflow STUB -AMPL' is a solver for AMPL, Pyomo and JuMP; 'chainflow -=' lists its "
          "options.\n"
          "Exit codes: 0 done, 1 failure, 2 bad usage or input, 3 infeasible, 4 stopped early.\n",
          stream);
}

static const command *find_command(const char *name)
{
    const command *const *at = COMMANDS;
    while (*at != NULL && strcmp((*at)->name, name) != 0)
        at++;
    return *at;
}

static int parse_and_run(invocation *call, int argc, char **argv)
{
    int code = parse_arguments(call, argc, argv);
    if (code == EXIT_DONE && !call->help && call->output != NULL)
        code = check_output_folder(call->output);
    if (code == EXIT_DONE && call->help) {
        print_command_help(call->command);
    } else if (code == EXIT_DONE) {
        attach_terminal(call);
        code = call->command->run(call);
    }
    return code;
}

/* Without a command it is a solve by AMPL's protocol. */
static int run_command(const command *chosen, int argc, char **argv)
{
    prepare_heap();
    invocation call = {.command = chosen != NULL ? chosen : &solve_command,
                       .model = cf_model_create()};
    if (call.model == NULL) {
        fputs("chainflow: out of memory\n", stderr);
        return EXIT_FAILED;
    }
    const int code = chosen != NULL ? parse_and_run(&call, argc, argv) : run_ampl(&call, argv);
    free(call.selected_links);
    free(call.skims);
    free(call.demands);
    free(call.data);
    close_model(&call);
    return code;
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return EXIT_BAD_INPUT;
    }
    const command *chosen = find_command(argv[1]);
    if (is_ampl_call(argv + 1, chosen != NULL))
        return run_command(NULL, argc - 1, argv + 1);
    if (chosen != NULL)
        return run_command(chosen, argc - 1, argv + 1);
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "-v") == 0) {
        printf("chainflow %s\n", cf_version());
    } else if (strcmp(argv[1], "-=") == 0) {
        print_ampl_options();
    } else if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
               strcmp(argv[1], "help") == 0) {
        chosen = argc > 2 ? find_command(argv[2]) : NULL;
        if (chosen != NULL)
            print_command_help(chosen);
        else
            print_help(stdout);
    } else {
        fputs("chainflow: unknown command '", stderr);
        print_escaped(stderr, argv[1]);
        fputs("'; 'chainflow --help' lists them\n", stderr);
        return EXIT_BAD_INPUT;
    }
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit should be a reported error, not a silent death. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const int code = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return code;
    fprintf(stderr, "chainflow: cannot write the output: %s\n", strerror(errno));
    return EXIT_FAILED;
}
