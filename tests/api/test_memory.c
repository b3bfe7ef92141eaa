/* Fails each of the library's allocations in turn. The linker sends them through the wrappers here.
 */
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

#include <zlib.h>

#include "support.h"

static atomic_long countdown = -1, live;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker fixes these
// names.
void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void __real_free(void *old);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);
void __wrap_free(void *old);

void *__wrap_malloc(size_t size)
{
    if (countdown-- == 0)
        return NULL;
    live++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    if (countdown-- == 0)
        return NULL;
    live++;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    if (countdown-- == 0)
        return NULL;
    live += old == NULL;
    return __real_realloc(old, size);
}

void __wrap_free(void *old)
{
    live -= old != NULL;
    __real_free(old);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

typedef struct job {
    const char *file;
    cf_code (*run)(cf_model *model, cf_result **result);
    const char *options[14]; /* keys and values */
} job;

static cf_code solve_into(cf_model *model, const char *folder)
{
    cf_result *run;
    cf_code code = cf_solve(model, &run);
    if (code == CF_OK)
        code = cf_result_write(run, folder);
    cf_result_free(run);
    return code;
}

static cf_code solve_and_verify(cf_model *model, cf_result **result)
{
    cf_result *first;
    cf_code code = solve_into(model, "first");
    if (code == CF_OK)
        code = cf_verify(model, "first", &first);
    if (code == CF_OK)
        cf_result_free(first);
    if (code == CF_OK)
        code = cf_model_write(model, "copy.cfm");
    if (code == CF_OK)
        code = cf_model_set_option(model, "warm_start", "first");
    return code == CF_OK ? cf_solve(model, result) : code;
}

/* Edits by whole columns while a result is in use, and goes on from a packed copy of that. */
static cf_code edit_and_copy(cf_model *model, cf_result **result)
{
    static unsigned char bytes[1 << 16];
    const cf_values route[] = {{.name = "demand", .texts = (const char *[]){"A-B"}},
                               {.name = "nodes", .texts = (const char *[]){"A|T|B"}},
                               {.name = "upper", .numbers = &(double){5}}};
    const cf_values link[] = {{.name = "id", .texts = (const char *[]){"AT"}},
                              {.name = "from", .texts = (const char *[]){"A"}},
                              {.name = "min_circuits", .numbers = &(double){5}}};
    cf_model *copy = NULL;
    cf_result *first, *copied = NULL;
    cf_code code = cf_solve(model, &first);
    if (code == CF_OK)
        code = cf_model_add_rows(model, "routes", 1, route, LENGTH(route));
    if (code == CF_OK)
        code = cf_model_set_rows(model, "links", 1, link, LENGTH(link));
    if (code == CF_OK)
        code = cf_model_remove_rows(model, "links", (const char *[]){"AC"}, 1);
    if (code == CF_OK)
        code = cf_result_values(first, "routes", "links", &(cf_values){0});
    if (code == CF_OK)
        code = cf_result_write_report(first, "report.html");
    const bool is_copied = code == CF_OK;
    if (is_copied)
        code =
            (copy = cf_model_create()) == NULL
                ? CF_ERROR_MEMORY
                : cf_model_unpack(copy, bytes, cf_result_pack(first, bytes, sizeof bytes), &copied);
    if (is_copied && code != CF_OK) {
        countdown = 0; /* so that the job's own model tells of it */
        assert_int_equal(cf_solve(model, result), CF_ERROR_MEMORY);
    }
    if (code == CF_OK)
        code = cf_solve_from(model, copied, result);
    cf_result_free(copied);
    cf_result_free(first);
    cf_model_free(copy);
    return code;
}

static cf_code solve_and_diff(cf_model *model, cf_result **result)
{
    const cf_code code = solve_into(model, "base");
    return code == CF_OK ? cf_diff(model, "base", "other", result) : code;
}

static cf_code evaluate(cf_model *model, cf_result **result)
{
    return cf_evaluate(model, "circuits.csv", result);
}

static cf_code evaluate_own(cf_model *model, cf_result **result)
{
    return cf_evaluate(model, NULL, result);
}

static cf_code measure_traffic(cf_model *model, cf_result **result)
{
    return cf_traffic(model, "records.gz", result);
}

static cf_code simulate(cf_model *model, cf_result **result)
{
    return cf_simulate(model, "circuits.csv", result);
}

#ifdef HAVE_HDF5
static cf_code write_trips(cf_model *model, cf_result **result)
{
    const cf_code code = cf_model_write(model, "trips.omx");
    return code == CF_OK ? cf_check(model, result) : code;
}
#endif

static cf_code write_programme(cf_model *model, cf_result **result)
{
    cf_code code = cf_model_write(model, "out.lp");
    if (code == CF_OK)
        code = cf_model_write(model, "out.mps");
    return code == CF_OK ? cf_check(model, result) : code;
}

static cf_code check_gravity(cf_model *model, cf_result **result)
{
    cf_code code = cf_model_set_setting(model, "demand_model", "gravity");
    if (code == CF_OK)
        code = cf_model_write(model, "copy.cfm");
    return code == CF_OK ? cf_check(model, result) : code;
}

static void write_part(const char *path, const char *text)
{
    gzFile file = gzopen(path, strstr(path, ".gz") != NULL ? "w" : "wT");
    assert_true(file != NULL && gzputs(file, text) >= 0 && gzclose(file) == Z_OK);
}

/* Makes a file of each part of a fuzzer's seed; form feeds separate them. */
static void unpack_seed(const char *name, const char *const *files)
{
    char *text = read_text(text_of("%s/tests/seeds/%s", getenv("CHAINFLOW_SOURCE"), name)), *rest;
    for (const char *part = strtok_r(text, "\f", &rest); part != NULL && *files != NULL;
         part = strtok_r(NULL, "\f", &rest))
        write_part(*files++, part);
    free(text);
}

static void unpack_folder(const char *name, const char *const *files)
{
    char seed[40];
    snprintf(seed, sizeof seed, "gmns.%s", name);
    assert_true(mkdir(name, 0777) == 0 && chdir(name) == 0);
    unpack_seed(seed, files);
    assert_int_equal(chdir(".."), 0);
}

static cf_code attempt(const job *work)
{
    cf_model *model = cf_model_create();
    cf_result *result = NULL;
    if (model == NULL)
        return CF_ERROR_MEMORY;
    cf_code code = cf_model_set_option(model, "threads", "1");
    for (const char *const *option = work->options; code == CF_OK && *option != NULL; option += 2)
        code = cf_model_set_option(model, option[0], option[1]);
    if (code == CF_OK)
        code = cf_model_read(model,
                             strchr(work->file, '/') != NULL
                                 ? work->file
                                 : text_of("%s/models/%s", getenv("CHAINFLOW_SOURCE"), work->file));
    if (code == CF_OK)
        code = work->run(model, &result);
    if (code == CF_OK)
        code = cf_result_write(result, "out");
    if (code != CF_OK)
        assert_contains(cf_model_error(model), "out of memory");
    cf_result_free(result);
    cf_model_free(model);
    return code;
}

static void write_small_models(void)
{
    write_part("traffic.csv.gz", ",a,B\nA,,2\nB,1,\n");
    write_text("town.cfm",
               "[model]\ncost = overflow\nloss = 0.05\nmodule = "
               "2\ndemands = traffic.csv\n[nodes]\nid,x,y,home\nA,0,0,T\nB,1,0,T\nT,0,1,\n");
    write_text(
        "load.cfm",
        "[model]\ncost = utilisation\ncapacity = 2\nsurvive = links\n[links]\n"
        "from,to\nA,B\nA,C\nC,B\n[demands]\nfrom,to,amount:a,amount:b\nA,B,3,0\nC,B,0,2.5\n");
    write_text("share.cfm", "[model]\ncost = fair\ncapacity = 1\nalternates = 2\n[links]\n"
                            "from,to\nA,B\nA,C\nC,B\n[demands]\nfrom,to,amount\nA,B,3\nC,B,2\n");
    write_text("mesh.cfm", "[model]\ncost = overflow\nloss = 0.3\nalternates = 1\ntwo_way = true\n"
                           "[links]\nid,from,to,cost\nAB,A,B,3\nAa,A,a,1\naB,a,B,1\n");
    write_text("limited.cfm", "[model]\ncost = bpr\ntime = 1\ncapacity = "
                              "2\n[links]\nid,from,to,limit\na\xe9,A,B,\nb,B,C,\nc,A,C,1\n[demands]"
                              "\nfrom,to,amount\nA,C,3\nB,C,1\n");
    write_text("classes.cfm",
               "[model]\ncost = bpr\ntime = 1\ncapacity = 2\ntwo_way = true\n"
               "[classes]\nid,pce,toll_factor\ncar,1,1\nvan,1.5,1\ntruck,2,0\n"
               "[links]\nid,from,to,toll,allowed,count\na,A,B,,,2\nb,B,C,,,\nc,A,C,1,car|van,1\n"
               "[turns]\nfrom_link,to_link,penalty\na,b,0.5\n"
               "[demands]\nclass,from,to,amount\ncar,A,C,3\nvan,A,C,1\ntruck,A,C,1\n");
    write_text("fleet.cfm", "[model]\ncost = bpr\ntime = 1\ncapacity = 2\ntwo_way = true\n"
                            "[classes]\nid\ncar\ntruck\n[links]\nid,from,to\na,A,B\nb,1,2\n");
    write_text("ways.cfm",
               "[model]\ncost = bpr\ntime = 1\ncapacity = 2\n[nodes]\nid,x,y\nA,0,0\nB,1,0\n"
               "[links]\nid,from,to,reverse_of\na,A,B,\nb,B,A,a\n"
               "[demands]\nfrom,to,amount\nA,B,3\n");
    assert_int_equal(mkdir("other", 0777), 0);
    write_text("other/summary.json", "{\"status\": \"optimal\", \"files\": [\"links.csv\"]}");
    write_text("other/links.csv", "id,from,to,flow,time\na,A,B,2,1\nc,A,C,1,1\n");
    write_text("trips", "<TOLL FACTOR> 2\nOrigin 1\n2 : 3;\n");
    write_text("circuits.csv", "id,circuits\nAB,12\nAT,9\nTB,8\nAC,5\nTC,7\n");
}

static void write_other_formats(void)
{
    unpack_seed("tntp.small", (const char *[]){"a_net", "a_trips", "a_node", NULL});
    unpack_seed("tntp.small", (const char *[]){"b_net.gz", "b_trips", "b_node.gz", NULL});
    unpack_seed("gmns.small",
                (const char *[]){"node.csv", "link.csv.gz", "demand.csv", "config.csv", NULL});
    unpack_folder("tables", (const char *[]){"node.csv", "link.csv", "demand.csv", "config.csv",
                                             "use_definition.csv", "use_group.csv", "movement.csv",
                                             "movement_tod.csv", "segment.csv", "segment_tod.csv",
                                             "link_tod.csv", "time_set_definitions.csv", "lane.csv",
                                             "segment_lane.csv", "lane_tod.csv",
                                             "segment_lane_tod.csv", NULL});
    unpack_folder("taplite",
                  (const char *[]){"node.csv", "link.csv", "demand.csv", "config.csv",
                                   "settings.csv", "mode_type.csv", "movement.csv", NULL});
    unpack_folder("yaml", (const char *[]){"node.csv", "link.csv", "demand.csv", "config.csv",
                                           "settings.yml", NULL});
    unpack_folder("sections", (const char *[]){"node.csv", "link.csv", "demand.csv", "config.csv",
                                               "settings.csv", NULL});
    unpack_seed("sndlib.small", (const char *[]){"sndlib", NULL});
    unpack_seed("sndlib-xml.small", (const char *[]){"sndlib.xml", NULL});
    unpack_seed("planar.small", (const char *[]){"planar", NULL});
    write_text("made.cfm", "[model]\ncost = linear\nlinear = 1\ndemand_model = "
                           "uniform\n[links]\nid,from,to\na,A,B\nb,B,A\n");
    unpack_seed("graphml.small", (const char *[]){"graphml", NULL});
    unpack_seed("node-link.small", (const char *[]){"node-link", NULL});
    unpack_seed("repetita.small", (const char *[]){"a.graph", "a.demands", NULL});
    write_text("model.lp", "min\n x + y + 1\nst\n x + y = 1\n x - y <= 0\nend\n");
    unpack_seed("mps.small", (const char *[]){"model.mps", NULL});
    unpack_seed("sndlib.hops", (const char *[]){"hops", NULL});
    unpack_seed("tntp.header", (const char *[]){"c_net", "c_trips", "c_node", NULL});
    unpack_seed("planning.small", (const char *[]){"planning.cfm", NULL});
    unpack_seed("records.asterisk", (const char *[]){"sites", "records.gz", NULL});
    unpack_seed("cfm.objectives", (const char *[]){"objectives.cfm", NULL});
    unpack_seed("lp.quadratic", (const char *[]){"quadratic.lp", NULL});
    write_text("simplex.cfm", "[model]\ncost = quadratic\nquadratic = 2\n[blocks]\nid,total\nb,1\n"
                              "[variables]\nid,block,linear\nu,b,1\nv,b,0\n"
                              "[products]\nfirst,second,coefficient\nu,v,1\n");
    unpack_seed("cfm.hours", (const char *[]){"hours.cfm", NULL});
    unpack_seed("tables.continental", (const char *[]){"c", "f", "l", "t", "d", NULL});
    write_text("sides.cfm", "[model]\ncost = bpr\ntime = 1\ncapacity = 2\nclasses = c\n"
                            "functions = f\nlinks = l\nturns = t\ndemands = d\n");
    write_text(
        "functions.cfm",
        "[model]\ncost = conical\ntime = 1\ncapacity = 2\ncapacity_scale = 0.5\n[functions]\n"
        "id,formula\nf,time + abs(flow - 1) + flow * grade + flow^0.5\n[links]\n"
        "id,from,to,function,grade,preload\na,A,B,f,2,\nb,A,B,,,1\nc,A,B,f,3,1\n"
        "[demands]\nfrom,to,amount\nA,B,100\n");
    write_text("model.mod", "var x >= 0;\nminimize cost: x;\ns.t. least: x >= 1;\n");
}

static void every_failed_allocation_is_a_clean_error(void **state)
{
    (void)state;
    static const job JOBS[] = {
        {"./town.cfm", cf_design, {"effort", "0.001", "holding_times", "50", "report", "true"}},
        {"./mesh.cfm",
         cf_design,
         {"effort", "0.1", "holding_times", "5", "reserve", "true", "choose_routes", "true",
          "demand", "day=traffic.csv.gz|night=traffic.csv.gz"}},
        {"triangle.cfm", solve_and_verify, {"select_link", "AT"}},
        {"./limited.cfm", solve_and_verify, {"write_routes", "true", "report", "true"}},
        {"./limited.cfm", cf_solve, {"method", "rosen"}},
        {"./classes.cfm",
         solve_and_verify,
         {"skim", "cost|time|toll", "write_turns", "true", "select_link", "b", "report", "true"}},
        {"./ways.cfm", solve_and_diff, {"report", "true"}},
        {"./classes.cfm", cf_skim, {"skim", "time"}},
        {"blend.lp", solve_and_verify, {"method", "berry"}},
        {"two-roads.cfm", cf_check, {"derivatives", "true"}},
        {"triangle.cfm", evaluate, {"holding_times", "50"}},
        {"triangle.cfm", edit_and_copy, {NULL}},
        {"triangle.cfm", simulate, {"holding_times", "50"}},
        {"./a_net", solve_and_verify, {"report", "true", "write_demands", "true"}},
        {"./b_net.gz", cf_check, {NULL}},
        {"./", cf_solve, {NULL}},
        {"./tables", cf_check, {NULL}},
        {"./taplite", cf_check, {NULL}},
        {"./yaml", cf_check, {NULL}},
        {"./sections", solve_and_verify, {"select_link", "1", "write_routes", "true"}},
        {"./sndlib", cf_solve, {NULL}},
        {"./sndlib.xml", cf_check, {NULL}},
        {"./planar", cf_solve, {NULL}},
        {"./graphml", check_gravity, {"write_built", "true"}},
        {"./made.cfm", solve_and_verify, {"write_routes", "true", "write_demands", "true"}},
        {"./node-link", cf_check, {NULL}},
        {"./a.graph", cf_check, {NULL}},
        {"./fleet.cfm", cf_skim, {"demand", "car=traffic.csv.gz|traffic.csv|truck=trips"}},
#ifdef HAVE_HDF5
        {"./fleet.cfm", write_trips, {"demand", "truck=traffic.csv"}},
        {"./fleet.cfm", cf_skim, {"demand", "trips.omx|car=trips.omx#truck", "skim_format", "omx"}},
#endif
        {"./model.mod", cf_check, {NULL}},
        {"./functions.cfm", solve_and_verify, {NULL}},
        {"./objectives.cfm", solve_and_verify, {NULL}},
        {"./load.cfm", solve_and_verify, {"threads", "1", "report", "true"}},
        {"./share.cfm", solve_and_verify, {NULL}},
        {"./simplex.cfm", solve_and_verify, {NULL}},
        {"./simplex.cfm", write_programme, {NULL}},
        {"./quadratic.lp", cf_check, {NULL}},
        {"budget.cfm", cf_solve, {NULL}},
        {"./model.lp", cf_check, {NULL}},
        {"./model.mps", cf_check, {NULL}},
        {"./hops", cf_check, {NULL}},
        {"./c_net", cf_check, {NULL}},
        {"./sides.cfm", cf_solve, {NULL}},
        {"./hours.cfm", cf_solve, {NULL}},
        {"./planning.cfm", evaluate_own, {"holding_times", "5"}},
        {"./town.cfm", measure_traffic, {"sites", "sites", "busy_hours", "2", "report", "true"}},
    };
    write_small_models();
    write_other_formats();
    for (size_t i = 0; i < LENGTH(JOBS); i++) {
        /* A design makes the same few allocations thousands of times, so only some of its later
         * ones fail. */
        const long stride = JOBS[i].run == cf_design ? 17 : 1;
        long failures = 0;
        for (bool reached = true; reached; failures += failures < 500 ? 1 : stride) {
            const long before = live;
            countdown = failures;
            const cf_code code = attempt(&JOBS[i]);
            reached = countdown < 0;
            countdown = -1;
            if (code != (reached ? CF_ERROR_MEMORY : CF_OK) || live != before)
                fail_msg("job %zu, allocation %ld: code %d, %ld leaked", i, failures, (int)code,
                         live - before);
        }
        assert_true(failures > 50);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failed_allocation_is_a_clean_error),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
