/* The flags: one table serves parsing and help. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

typedef struct flag {
    const char *name, *argument; /* no argument: a switch */
    char letter;
    unsigned group;
    const char *help;
    cf_code (*apply)(invocation *call, const struct flag *given, const char *value);
} flag;

/* Passes --max-iterations to the library as the option max_iterations, and so on. */
static cf_code set_option(invocation *call, const flag *given, const char *value)
{
    char key[32];
    snprintf(key, sizeof key, "%s", given->name);
    for (char *hyphen = key; (hyphen = strchr(hyphen, '-')) != NULL;)
        *hyphen = '_';
    return cf_model_set_option(call->model, key, value != NULL ? value : "true");
}

static cf_code set_limit(invocation *call, const flag *given, const char *value)
{
    call->limited = true;
    return set_option(call, given, value);
}

static cf_code ask_for_file(invocation *call, const flag *given, const char *value)
{
    call->needs_output = given->name;
    return set_option(call, given, value);
}

/* Appends '|' and the value. */
static bool join(char **list, const char *value)
{
    const size_t used = *list != NULL ? strlen(*list) : 0, size = strlen(value) + 2;
    char *longer = realloc(*list, used + size);
    if (longer == NULL)
        return false;
    snprintf(longer + used, size, "|%s", value);
    *list = longer;
    return true;
}

static cf_code select_link(invocation *call, const flag *given, const char *value)
{
    return join(&call->selected_links, value) ? ask_for_file(call, given, call->selected_links)
                                              : CF_ERROR_MEMORY;
}

static cf_code add_skim(invocation *call, const flag *given, const char *value)
{
    return join(&call->skims, value) ? ask_for_file(call, given, call->skims) : CF_ERROR_MEMORY;
}

static cf_code add_file(invocation *call, const flag *given, const char *value)
{
    char **list = strcmp(given->name, "data") == 0 ? &call->data : &call->demands;
    return join(list, value) ? set_option(call, given, *list + 1) : CF_ERROR_MEMORY;
}

static cf_code set_named_setting(invocation *call, const flag *given, const char *value)
{
    return cf_model_set_setting(call->model, given->name, value);
}

static cf_code set_setting(invocation *call, const flag *given, const char *value)
{
    (void)given;
    char key[200];
    const char *equals = strchr(value, '=');
    size_t length = (size_t)(equals - value);
    while (length > 0 && value[length - 1] == ' ')
        length--;
    snprintf(key, sizeof key, "%.*s", (int)length, value);
    return cf_model_set_setting(call->model, key, equals + 1 + strspn(equals + 1, " "));
}

static cf_code load_plugin(invocation *call, const flag *given, const char *value)
{
    (void)given;
    return cf_model_load_plugin(call->model, value);
}

static cf_code set_own(invocation *call, const flag *given, const char *value)
{
    if (given->letter == 'o')
        call->output = value;
    else if (given->letter == 'q')
        call->quiet = true;
    else if (given->letter == 'h')
        call->help = true;
    else
        call->json = true;
    return CF_OK;
}

static cf_code set_erlang(invocation *call, const flag *given, const char *value)
{
    static const char *const NAMES[ERLANG_FLAGS] = {"traffic", "circuits", "loss", "peakedness",
                                                    "carried"};
    for (size_t i = 0; i < ERLANG_FLAGS; i++)
        if (strcmp(NAMES[i], given->name) == 0)
            call->erlang[i] = value;
    return CF_OK;
}

/* Starts a further line of a flag's help. */
#define HELP_INDENT "                             "

static const flag FLAGS[] = {
    {"output", "DIR", 'o', FLAGS_OUTPUT, "write the result files into DIR", set_own},
    {"json", NULL, 0, FLAGS_COMMON, "print the summary as JSON", set_own},
    {"write-routes", NULL, 0, FLAGS_FILES, "write routes.csv for generated routes too",
     ask_for_file},
    {"write-demands", NULL, 0, FLAGS_FILES,
     "write demands.csv, the cost between each pair, for them too", ask_for_file},
    {"select-link", "ID", 0, FLAGS_FILES, "write whose traffic uses this link; repeatable",
     select_link},
    {"write-turns", NULL, 0, FLAGS_FILES, "write every turn that carries flow in turns.csv",
     ask_for_file},
    {"skim", "NAME", 0, FLAGS_SKIM,
     "write cost, time or a link column between all zones; repeatable", add_skim},
    {"skim-format", "csv|omx", 0, FLAGS_SKIM, "write skims.csv (default) or skims.omx",
     ask_for_file},
    {"report", NULL, 0, FLAGS_OUTPUT, "write report.html and links.geojson", ask_for_file},
    {"method", "NAME", 0, FLAGS_METHOD, "block (default), berry or rosen", set_option},
    {"start", "NAME", 0, FLAGS_SOLVE, "auto (default), glpk, cheapest or equal", set_option},
    {"warm-start", "DIR", 0, FLAGS_SOLVE, "start from the result files of an earlier solve",
     set_option},
    {"starts", "N", 0, FLAGS_SOLVE, "for a cost that is not convex: the best of N starts",
     set_option},
    {"derivatives", NULL, 0, FLAGS_CHECK, "compare the cost's derivatives with differences",
     set_option},
    {"gap", "G", 0, FLAGS_GAP, "the relative gap to reach (1e-6), or for verify to demand",
     set_option},
    {"max-iterations", "N", 0, FLAGS_SOLVE, "stop after N iterations", set_limit},
    {"time-limit", "S", 0, FLAGS_RUN, "stop after S seconds", set_limit},
    {"effort", "E", 0, FLAGS_DESIGN, "how long to search (default 1); 0 is the textbook design",
     set_option},
    {"from", "NAME", 0, FLAGS_DESIGN, "search from chain-flow (default) or textbook", set_option},
    {"choose-routes", NULL, 0, FLAGS_DESIGN,
     "choose which routes each demand keeps, and their order", set_option},
    {"reserve", NULL, 0, FLAGS_DESIGN, "choose each link's trunk reservation too", set_option},
    {"holding-times", "N", 0, FLAGS_SIMULATE,
     "how long to simulate (simulate: 20000; others: as needed)", set_option},
    {"traffic", "A", 0, FLAGS_ERLANG, "offered traffic, in erlangs", set_erlang},
    {"carried", "A", 0, FLAGS_ERLANG, "in place of --traffic: the erlangs measured as carried",
     set_erlang},
    {"circuits", "N", 0, FLAGS_ERLANG, "circuits, whole or not", set_erlang},
    {"loss", "B", 0, FLAGS_ERLANG, "share of calls lost, as 0.01 or 1%", set_erlang},
    {"peakedness", "Z", 0, FLAGS_ERLANG, "the traffic's variance over its mean (default 1)",
     set_erlang},
    {"sources", "N", 0, FLAGS_ERLANG, "the number of callers, for Engset's formula", set_option},
    {"retry", "P", 0, FLAGS_ERLANG, "the chance that a blocked call tries again", set_option},
    {"sites", "FILE", 0, FLAGS_TRAFFIC, "a table of number prefixes and their nodes", set_option},
    {"busy-hours", "N", 0, FLAGS_TRAFFIC, "how many busy hours to find (default 1)", set_option},
    {"days", "LIST", 0, FLAGS_TRAFFIC, "the weekdays that count (default mon-fri), or all",
     set_option},
    {"dates", "dmy|mdy", 0, FLAGS_TRAFFIC, "the order of dates, where the records leave it open",
     set_option},
    {"utc-offset", "H", 0, FLAGS_TRAFFIC, "hours to add to times that are in UTC", set_option},
    {"threads", "N", 0, FLAGS_MODEL, "threads to use (default: all cores)", set_option},
    {"seed", "N", 0, FLAGS_MODEL, "seed for random numbers (default 1)", set_option},
    {"cost", "NAME", 0, FLAGS_MODEL, "use this cost instead of the model's", set_named_setting},
    {"set", "KEY=VALUE", 0, FLAGS_MODEL | FLAGS_TRAFFIC, "override a [model] setting; repeatable",
     set_setting},
    {"plugin", "FILE.so", 0, FLAGS_MODEL, "load more costs; repeatable", load_plugin},
    {"data", "FILE", 0, FLAGS_MODEL, "the data of a MathProg model; repeatable", add_file},
    {"demand", "[CLASS=]FILE", 0, FLAGS_MODEL,
     "trips, or HOUR=FILE, or FILE.omx#MATRIX; repeatable", add_file},
    {"format", "NAME", 0, FLAGS_MODEL,
     "cfm, tntp, gmns, sndlib[-xml], planar, graphml, node-link,\n" HELP_INDENT
     "repetita, lp, mps or mathprog",
     set_option},
    {"encoding", "NAME", 0, FLAGS_MODEL | FLAGS_TRAFFIC,
     "of files that are not Unicode (default Windows-1252)", set_option},
    {"quiet", NULL, 'q', FLAGS_COMMON, "show no notes and no progress", set_own},
    {"help", NULL, 'h', FLAGS_COMMON, "show this help", set_own},
};

enum { FLAG_COUNT = sizeof FLAGS / sizeof *FLAGS, FIRST_LONG_CODE = 256, OPERAND = 1 };

static bool accepts(const command *chosen, const flag *candidate)
{
    return (candidate->group & (chosen->flags | FLAGS_COMMON)) != 0;
}

void print_command_help(const command *chosen)
{
    printf("Usage: chainflow %s %s%s[OPTIONS]\n  %s\n\nOptions:\n", chosen->name, chosen->operands,
           *chosen->operands != '\0' ? " " : "", chosen->purpose);
    for (const flag *at = FLAGS; at < FLAGS + FLAG_COUNT; at++) {
        if (!accepts(chosen, at))
            continue;
        char spelled[48];
        snprintf(spelled, sizeof spelled, "--%s %s", at->name,
                 at->argument != NULL ? at->argument : "");
        if (at->letter != 0)
            printf("  -%c, %-22s %s\n", at->letter, spelled, at->help);
        else
            printf("      %-22s %s\n", spelled, at->help);
    }
    printf("\nExample:\n  %s\n", chosen->example);
}

static int misuse(const invocation *call, const char *problem, const char *word)
{
    fprintf(stderr, "chainflow %s: %s '", call->command->name, problem);
    print_escaped(stderr, word);
    fprintf(stderr, "'; see 'chainflow %s --help'\n", call->command->name);
    return EXIT_BAD_INPUT;
}

/* The flags so far that name one file, of which a second would take the place. */
typedef struct named_files {
    struct named_file {
        const flag *given;
        const char *value;
    } all[FLAG_COUNT];
    size_t count;
} named_files;

/* The length of KEY in KEY=VALUE, if that is a table's name; or 0. */
static size_t table_length(cf_model *model, const char *setting)
{
    char key[32];
    const size_t length = strcspn(setting, " =");
    snprintf(key, sizeof key, "%.*s", (int)length, setting);
    return cf_model_column_name(model, key, 0) != NULL ? length : 0;
}

/* A script may well override where the results go, so that is only told. */
static int check_repeat(const invocation *call, named_files *named, const flag *given)
{
    const size_t key = given->apply == set_setting ? table_length(call->model, optarg) : 0;
    if (key == 0 && given->letter != 'o' && strcmp(given->name, "warm-start") != 0 &&
        strcmp(given->name, "sites") != 0)
        return EXIT_DONE;
    struct named_file *at = named->all;
    while (at < named->all + named->count &&
           (at->given != given || strncasecmp(at->value, optarg, key) != 0))
        at++;
    const bool differs = at < named->all + named->count && strcmp(at->value, optarg) != 0;
    named->count += at == named->all + named->count;
    *at = (struct named_file){given, optarg};
    if (!differs)
        return EXIT_DONE;
    if (given->letter != 'o')
        return misuse(
            call,
            key > 0
                ? "a table has one file (join those of demands by |), and --set gives a second in"
            : given->group == FLAGS_TRAFFIC ? "--sites takes one file, and a second is"
                                            : "--warm-start takes one folder, and a second is",
            optarg);
    fprintf(stderr, "warning: -o is given twice, and the results go to the last folder alone\n");
    return EXIT_DONE;
}

static int take_flag(invocation *call, named_files *named, int code)
{
    const flag *given = FLAGS + (code >= FIRST_LONG_CODE ? code - FIRST_LONG_CODE : 0);
    while (code < FIRST_LONG_CODE && given->letter != code)
        given++;
    if (!accepts(call->command, given))
        return misuse(call, "this command does not take the option", given->name);
    if (given->apply == set_setting && strchr(optarg, '=') == NULL)
        return misuse(call, "--set needs KEY=VALUE, not", optarg);
    if (check_repeat(call, named, given) != EXIT_DONE)
        return EXIT_BAD_INPUT;
    const cf_code outcome = given->apply(call, given, optarg);
    return outcome == CF_OK ? EXIT_DONE : report_error(call, outcome);
}

static int take_operand(invocation *call, size_t *count, const char *operand)
{
    if (*count == call->command->operand_count)
        return misuse(call, "unexpected argument", operand);
    call->operands[(*count)++] = operand;
    return EXIT_DONE;
}

int parse_arguments(invocation *call, int argc, char **argv)
{
    struct option options[FLAG_COUNT + 1] = {{0}};
    for (int i = 0; i < FLAG_COUNT; i++)
        options[i] = (struct option){FLAGS[i].name,
                                     FLAGS[i].argument != NULL ? required_argument : no_argument,
                                     NULL, FIRST_LONG_CODE + i};
    named_files named = {.count = 0};
    size_t operands = 0;
    int outcome = EXIT_DONE;
    for (int code, word = optind;
         outcome == EXIT_DONE && (code = getopt_long(argc, argv, "-:o:qh", options, NULL)) != -1;
         word = optind) {
        if (code == '?')
            outcome = misuse(call, "unknown option", argv[word]);
        else if (code == ':')
            outcome = misuse(call, "a value must follow", argv[word]);
        else
            outcome = code == OPERAND ? take_operand(call, &operands, optarg)
                                      : take_flag(call, &named, code);
    }
    while (outcome == EXIT_DONE && optind < argc)
        outcome = take_operand(call, &operands, argv[optind++]);
    /* The last operand may be left out if it is shown in brackets. */
    const size_t required =
        call->command->operand_count - (strchr(call->command->operands, '[') != NULL);
    if (outcome == EXIT_DONE && !call->help && operands < required)
        return misuse(call, "expected", call->command->operands);
    if (outcome == EXIT_DONE && !call->help && call->needs_output != NULL && call->output == NULL)
        return misuse(call, "-o DIR must say where to write the file of the option",
                      call->needs_output);
    return outcome;
}
