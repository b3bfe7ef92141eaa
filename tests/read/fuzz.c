/* The libFuzzer harness of every parser; FUZZ_TARGET names one. An input is a file's content, or
 * several files' with a form feed between them. tools/fuzz builds and runs it. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formula/formula.h"
#include "read/lp/lp.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char TELEPHONE[] =
    "[model]\ncost=overflow\nloss=0.01\n[links]\nid,from,to,cost\na,A,B,1\nb,A,B,2\n"
    "[demands]\nid,from,to,amount\nd,A,B,3\n[routes]\ndemand,links\nd,a\nd,b\n";
static const char ROAD[] =
    "[model]\ncost=bpr\ntime=1\ncapacity=1\n[links]\nid,from,to\na,A,B\nb,B,C\nc,A,C\n"
    "[demands]\nid,from,to,amount\nd,A,C,3\n";

static const char REGION[] =
    "[model]\ncost=bpr\ntime=1\ncapacity=2\nclasses=classes\nfunctions=functions\nlinks=links\n"
    "turns=turns\ndemands=demands\n";

/* Its one formula meets an ordinary link, a preloaded one and two connectors. */
static const char FORMULA[] =
    "[model]\ncost=bpr\nfunction=f\nk=0.5\n[functions]\nid,formula\nf,k*grade\n[links]\n"
    "id,from,to,time,capacity,preload,grade\na,A,B,1,2,,1\nb,B,C,2,9,4,-1\nc,A,C,0,inf,,0\n"
    "d,C,A,1,0,,2\ne,A,C,3,1,,3\n[demands]\nid,from,to,amount\nd,A,C,30\n";

/* Half of the inputs are read past these. */
static const char REFUSED[] =
    "quadratic,sos,indicators,general_constraints,piecewise,scenarios,later_objectives,later_sets,"
    "header,node_options,version,hyperedges,nested_graphs,other_graphs,locators,multigraph,two_way";

enum { FIRST_OPTIONAL = 4 };

typedef struct target {
    const char *name, *path, *fixed_model;
    const char *files[24];
} target;

static const target TARGETS[] = {
    {"cfm", "model", NULL, {"model", "table.csv"}},
    {"tables", "model", REGION, {"classes", "functions", "links", "turns", "demands"}},
    {"formula", "model", FORMULA, {"formula"}},
    {"hours", "model", TELEPHONE, {"am", "pm"}},
    {"tntp", "a_net", NULL, {"a_net", "a_trips", "a_node"}},
    {"gmns",
     ".",
     NULL,
     {"node.csv",
      "link.csv",
      "demand.csv",
      "config.csv",
      "settings.csv",
      "settings.yml",
      "mode_type.csv",
      "use_definition.csv",
      "use_group.csv",
      "movement.csv",
      "movement_tod.csv",
      "segment.csv",
      "segment_tod.csv",
      "link_tod.csv",
      "time_set_definitions.csv",
      "lane.csv",
      "segment_lane.csv",
      "lane_tod.csv",
      "segment_lane_tod.csv",
      "demand_period.csv",
      "demand_file_list.csv",
      "link_type.csv"}},
    {"sndlib", "model", NULL, {"model"}},
    {"sndlib-xml", "model", NULL, {"model"}},
    {"planar", "model", NULL, {"model"}},
    {"graphml", "model", NULL, {"model"}},
    {"node-link", "model", NULL, {"model"}},
    {"repetita", "a.graph", NULL, {"a.graph", "a.demands"}},
    {"circuits", "model", TELEPHONE, {"circuits.csv"}},
    {"saved", "model", NULL, {"summary.json", "links.csv", "routes.csv"}},
    {"restart", "model", ROAD, {"restart.bin"}},
    {"planning", "model", NULL, {"model"}},
    {"records", "model", NULL, {"sites", "records"}},
    {"lp", "model", NULL, {"model"}},
    {"mps", "model", NULL, {"model"}},
    {"mathprog", "model", NULL, {"model"}},
};

static void write_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (file == NULL || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
}

static void write_files(const target *chosen, const uint8_t *data, size_t size)
{
    for (const char *const *file = chosen->files; *file != NULL; file++) {
        const uint8_t *feed = file[1] == NULL || size == 0 ? NULL : memchr(data, '\f', size);
        const size_t length = feed == NULL ? size : (size_t)(feed - data);
        /* A folder's later tables are optional. Some name files, which must be in that folder. */
        if (file >= chosen->files + FIRST_OPTIONAL &&
            (length == 0 || memchr(data, '/', length) != NULL ||
             memchr(data, '\\', length) != NULL))
            (void)remove(*file);
        else
            write_file(*file, data, length);
        data += length + (feed != NULL);
        size -= length + (feed != NULL);
    }
    if (chosen->fixed_model != NULL)
        write_file("model", chosen->fixed_model, strlen(chosen->fixed_model));
}

/* Only the project's own look at the text is fuzzed; the parsing proper is GLPK's. */
static void scan_programme(cf_model *model, bool ignores)
{
    cf_pool pool = {.log = model->log};
    cf_text text;
    cf_model_set_setting(model, "ignore", ignores ? "table,printf" : NULL);
    if (cf_text_load(model, &pool, "model", &text) && cf_declares_variable(&text))
        cf_check_mathprog(model, text);
    cf_pool_clear(&pool);
}

/* What reads must also get through a few steps of a solve, so that its values are tried too. */
static void exercise(cf_model *model, const target *chosen, bool ignores)
{
    cf_result *result = NULL;
    const bool is_saved = strcmp(chosen->name, "saved") == 0;
    cf_model_set_option(model, "format", chosen->name);
    cf_model_set_option(model, "threads", "1");
    cf_model_set_option(model, "max_iterations", "2");
    cf_model_set_option(model, "time_limit", "0.2");
    cf_model_set_setting(model, "integers", "relax");
    cf_model_set_setting(model, "ignore", ignores ? REFUSED : NULL);
    if (strcmp(chosen->name, "tables") == 0)
        cf_model_set_option(model, "skim", ignores ? "cost|toll" : NULL);
    if (strcmp(chosen->name, "hours") == 0) {
        cf_model_set_option(model, "demand", "am=am|pm=pm");
        cf_model_set_setting(model, "hour", "PM");
    }
    if (strcmp(chosen->name, "graphml") == 0)
        cf_model_set_setting(model, "demand_model", ignores ? "uniform" : "gravity");
    cf_model_set_setting(model, "time_day", ignores ? "0700_0800" : NULL);
    if (cf_model_read(model, chosen->path) != CF_OK)
        return;
    if (is_saved && cf_verify(model, ".", &result) == CF_OK)
        cf_result_free(result);
    if (is_saved || strcmp(chosen->name, "restart") == 0)
        cf_model_set_option(model, "warm_start", ".");
    cf_model_set_option(model, "holding_times", "10");
    if ((strcmp(chosen->name, "circuits") == 0   ? cf_evaluate(model, "circuits.csv", &result)
         : strcmp(chosen->name, "planning") == 0 ? cf_evaluate(model, NULL, &result)
                                                 : cf_solve(model, &result)) == CF_OK)
        cf_result_json(result);
    cf_result_free(result);
}

static void solve_formula(cf_model *model, const uint8_t *data, size_t size)
{
    cf_result *result = NULL;
    char *text = strndup(size > 0 ? (const char *)data : "", size);
    cf_model_set_option(model, "threads", "1");
    cf_model_set_option(model, "max_iterations", "2");
    cf_model_set_option(model, "time_limit", "0.2");
    cf_model_set_setting(model, "objective", size % 2 != 0 ? "system" : "user");
    if (cf_model_read(model, "model") != CF_OK)
        abort();
    cf_model_set_cell_text(model, "functions", "f", "formula", text);
    cf_model_set_setting(model, "k", cf_formula_mentions(text, "k") ? "0.5" : NULL);
    cf_solve(model, &result);
    cf_result_free(result);
    free(text);
}

static void measure_traffic(cf_model *model, size_t variant)
{
    cf_result *result = NULL;
    cf_model_set_option(model, "sites", "sites");
    cf_model_set_option(model, "busy_hours", variant % 2 != 0 ? "3" : "1");
    cf_model_set_setting(model, "csv_columns",
                         variant % 5 == 0 ? "start:1|end:2|from:3|to:4" : NULL);
    if (cf_traffic(model, "records", &result) == CF_OK)
        cf_result_json(result);
    cf_result_free(result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *name = getenv("FUZZ_TARGET");
    const target *chosen = TARGETS;
    while (name != NULL && chosen + 1 < TARGETS + CF_COUNT(TARGETS) &&
           strcmp(chosen->name, name) != 0)
        chosen++;
    write_files(chosen, data, size);
    if (strcmp(chosen->name, "saved") == 0)
        write_file("model", size % 2 ? ROAD : TELEPHONE, strlen(size % 2 ? ROAD : TELEPHONE));
    cf_model *model = cf_model_create();
    if (strcmp(chosen->name, "mathprog") == 0)
        scan_programme(model, size % 2 != 0);
    else if (strcmp(chosen->name, "formula") == 0)
        solve_formula(model, data, size);
    else if (strcmp(chosen->name, "records") == 0)
        measure_traffic(model, size);
    else
        exercise(model, chosen, size % 2 != 0);
    cf_model_free(model);
    return 0;
}
