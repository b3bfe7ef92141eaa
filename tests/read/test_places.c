/* A table means the same in a folder, as a side file, in a section and as a caller's columns.
 * Random networks are written under other tools' headings, in the forms that spreadsheets save. */
#include "support.h"

#include <ctype.h>
#include <sys/stat.h>

enum { NODES = 6, ROWS = 12, MOST_COLUMNS = 16, SIZE = 32, TRIALS = 400 };
enum { FOLDER, SIDE_FILES, SECTIONS, COLUMNS, PLACES };

/* A cell has a text, or else a number, which is NaN if it is empty. */
typedef struct table {
    size_t rows, count;
    char headings[MOST_COLUMNS][SIZE], texts[MOST_COLUMNS][ROWS][SIZE];
    double numbers[MOST_COLUMNS][ROWS];
    bool has_texts[MOST_COLUMNS];
} table;

typedef struct network {
    table nodes, links, demands;
} network;

static void choose(uint64_t *seed, const char *choices, char chosen[SIZE])
{
    size_t count = 1;
    for (const char *at = choices; *at != '\0'; at++)
        count += *at == '|';
    for (size_t skipped = pick(seed, count); skipped > 0; skipped--)
        choices = strchr(choices, '|') + 1;
    (void)snprintf(chosen, SIZE, "%.*s", (int)strcspn(choices, "|"), choices);
}

static double *add_numbers(uint64_t *seed, table *to, const char *headings)
{
    assert_true(to->count < MOST_COLUMNS);
    choose(seed, headings, to->headings[to->count]);
    return to->numbers[to->count++];
}

/* Quarters from `least` up, of which one in `gaps` is empty; none is with 0. */
static double *add_random(uint64_t *seed, table *to, const char *headings, double least,
                          size_t gaps)
{
    double *cells = add_numbers(seed, to, headings);
    for (size_t row = 0; row < to->rows; row++)
        cells[row] = gaps > 0 && pick(seed, gaps) == 0 ? NAN : least + (double)pick(seed, 12) / 4;
    return cells;
}

static size_t add_texts(uint64_t *seed, table *to, const char *headings)
{
    (void)add_numbers(seed, to, headings);
    to->has_texts[to->count - 1] = true;
    return to->count - 1;
}

static double or_else(const double *cells, size_t row, double usual)
{
    return cells != NULL && !isnan(cells[row]) ? cells[row] : usual;
}

/* The first rows are a ring that is open both ways. Gives whether cars may use each row. */
static void add_uses(uint64_t *seed, table *links, bool is_open[ROWS])
{
    static const char *const USES[][3] = {
        {"allowed_uses|allowed_use", "|auto|car bike|all", "bike|walk|truck"},
        {"modes", "|c|cw|tc", "w|tw|C"},
        {"modes", "car|truck car|auto", "truck|walk|bicycle"}};
    const size_t kind = pick(seed, LENGTH(USES) + 1),
                 column = kind < LENGTH(USES) ? add_texts(seed, links, USES[kind][0]) : 0;
    for (size_t row = 0; row < ROWS; row++) {
        is_open[row] = kind == LENGTH(USES) || row < NODES || pick(seed, 2) == 0;
        if (kind < LENGTH(USES))
            choose(seed, USES[kind][is_open[row] ? 1 : 2], links->texts[column][row]);
    }
}

/* Fills the table, and writes what it means under chainflow's own headings. */
static void make_links(uint64_t *seed, table *links, FILE *plain)
{
    static const char *const ENDS[][2] = {
        {"from_node_id", "to_node_id"}, {"from", "to"}, {"a_node", "b_node"},
        {"Init node", "Term node"},     {"A", "B"},     {"FromNode", "ToNode"}};
    const size_t ends = pick(seed, LENGTH(ENDS));
    const bool has_speeds = pick(seed, 2) == 0, has_codes = pick(seed, 2) == 0;
    bool is_open[ROWS];
    links->rows = ROWS;
    double *from = add_numbers(seed, links, ENDS[ends][0]),
           *to = add_numbers(seed, links, ENDS[ends][1]),
           *way = add_numbers(seed, links, has_codes ? "dir|direction" : "directed"),
           *id = pick(seed, 3) > 0 ? add_numbers(seed, links, "id|link_id") : NULL;
    const double *time =
                     add_random(seed, links, "time|vdf_fftt|VDF_fftt1|free_flow_time|travel_time",
                                1, has_speeds ? 2 : 0),
                 *length = has_speeds ? add_random(seed, links, "length|distance", 1, 0) : NULL,
                 *speed = has_speeds ? add_random(seed, links, "free_speed|speed", 30, 0) : NULL,
                 *capacity = add_random(seed, links, "capacity", 5, 0),
                 *lanes = pick(seed, 2) == 0 ? add_random(seed, links, "lanes", 1, 3) : NULL,
                 *alpha = add_random(seed, links, "alpha|bpr_alpha|vdf_alpha", 0.25, 3),
                 *beta = add_random(seed, links, "beta|BPR beta|vdf_beta1", 1, 3),
                 *preload = pick(seed, 2) == 0
                                ? add_random(seed, links, "preload|vdf_preload", 0, 2)
                                : NULL,
                 *toll = add_random(seed, links, "toll|vdf_toll", 0, 2);
    add_uses(seed, links, is_open);
    (void)fputs("[links]\nfrom,to,time,capacity,alpha,beta,preload,toll\n", plain);
    for (size_t row = 0; row < ROWS; row++) {
        const int code = row < NODES ? 0 : (int)pick(seed, has_codes ? 3 : 2) - has_codes;
        from[row] = (double)(row % NODES + 1);
        to[row] = (double)((row + (row < NODES ? 1 : 2 + pick(seed, 3))) % NODES + 1);
        way[row] = code;
        if (id != NULL)
            id[row] = (double)(100 - row);
        for (int back = code < 0; is_open[row] && back <= (code <= 0); back++)
            (void)fprintf(plain, "%g,%g,%.17g,%g,%g,%g,%g,%g\n", (back ? to : from)[row],
                          (back ? from : to)[row],
                          or_else(time, row, 60 * or_else(length, row, 0) / or_else(speed, row, 1)),
                          capacity[row] * (ends == 0 ? or_else(lanes, row, 1) : 1),
                          or_else(alpha, row, 0.15), or_else(beta, row, 4),
                          or_else(preload, row, 0), or_else(toll, row, 0));
    }
}

/* Node 1 may be a centroid, through which no route passes. */
static void make_nodes(uint64_t *seed, table *nodes, FILE *plain)
{
    const bool has_centroid = pick(seed, 2) == 0;
    nodes->rows = NODES;
    double *id = add_numbers(seed, nodes, has_centroid ? "node_id" : "id|node_id|Node ID");
    for (size_t row = 0; row < NODES; row++)
        id[row] = (double)row + 1;
    (void)add_random(seed, nodes, "x|x_coord", 0, 4);
    if (has_centroid)
        strcpy(nodes->texts[add_texts(seed, nodes, "node_type")][0], "centroid");
    (void)fprintf(plain, "[nodes]\nid,transit\n1,%d\n2\n3\n4\n5\n6\n", !has_centroid);
}

static void make_demands(uint64_t *seed, table *demands, FILE *plain)
{
    static const char *const ENDS[][2] = {{"from", "to"},
                                          {"origin", "destination"},
                                          {"O", "D"},
                                          {"o_node_id", "d_node_id"},
                                          {"orig_node", "dest_node"}};
    const size_t ends = pick(seed, LENGTH(ENDS));
    demands->rows = NODES;
    double *from = add_numbers(seed, demands, ENDS[ends][0]),
           *to = add_numbers(seed, demands, ENDS[ends][1]);
    const double *amount = add_random(seed, demands, "amount|volume|trips|demand|flow", 4, 0);
    (void)fputs("[demands]\nfrom,to,amount\n", plain);
    for (size_t row = 0; row < NODES; row++) {
        from[row] = (double)row + 1;
        to[row] = (double)((row + 1 + pick(seed, NODES - 1)) % NODES + 1);
        (void)fprintf(plain, "%g,%g,%g\n", from[row], to[row], amount[row]);
    }
}

static void write_table(uint64_t *seed, const table *given, FILE *file)
{
    const char separator = ",;\t"[pick(seed, 3)], *quote = pick(seed, 2) == 0 ? "\"" : "",
               *end = pick(seed, 2) == 0 ? "\r\n" : "\n";
    const bool has_commas = separator != ',' && pick(seed, 2) == 0,
               in_capitals = pick(seed, 3) == 0;
    const size_t first = pick(seed, given->count);
    char empty[SIZE], cell[SIZE];
    choose(seed, "||NA|NaN|NULL|n/a", empty);
    if (pick(seed, 3) == 0)
        (void)fprintf(file, "Base year%s%s", end, end);
    for (size_t row = 0; row <= given->rows; row++)
        for (size_t i = 0; i < given->count; i++) {
            const size_t c = (first + i) % given->count;
            if (row == 0 || given->has_texts[c])
                (void)snprintf(cell, sizeof cell, "%s",
                               row == 0 ? given->headings[c] : given->texts[c][row - 1]);
            else
                (void)snprintf(cell, sizeof cell, "%g", given->numbers[c][row - 1]);
            for (char *at = cell; *at != '\0'; at++)
                *at = (char)(row == 0 && in_capitals    ? toupper(*at)
                             : has_commas && *at == '.' ? ','
                                                        : *at);
            (void)fprintf(file, "%s%s%s%s", quote,
                          *cell == '\0' || strcmp(cell, "nan") == 0 ? empty : cell, quote,
                          i + 1 < given->count ? (char[]){separator, '\0'} : end);
        }
}

static FILE *created(const char *path, const char *start)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    (void)fputs(start, file);
    return file;
}

static cf_code give_table(cf_model *model, const char *name, const table *given)
{
    cf_values columns[MOST_COLUMNS];
    const char *texts[MOST_COLUMNS][ROWS];
    for (size_t c = 0; c < given->count; c++) {
        for (size_t row = 0; row < given->rows; row++)
            texts[c][row] = given->texts[c][row];
        columns[c] = (cf_values){.name = given->headings[c],
                                 .numbers = given->has_texts[c] ? NULL : given->numbers[c],
                                 .texts = given->has_texts[c] ? texts[c] : NULL};
    }
    return cf_model_add_rows(model, name, given->rows, columns, given->count);
}

static cf_model *new_model(void)
{
    cf_model *model = cf_model_create();
    set_option(model, "gap", "1e-12");
    set_option(model, "threads", "1");
    assert_ok(model, cf_model_set_setting(model, "cost", "bpr"));
    assert_ok(model, cf_model_set_setting(model, "toll_factor", "0.5"));
    return model;
}

static cf_code load(uint64_t *seed, const network *given, int place, cf_model *model)
{
    static const char *const NAMES[] = {"nodes", "links", "demands"}, *const FILES[] = {
                                                                          "net/node.csv",
                                                                          "net/link.csv",
                                                                          "net/demand.csv"};
    const table *tables[] = {&given->nodes, &given->links, &given->demands};
    cf_code code = CF_OK;
    FILE *file = created("model.cfm", "[model]\n");
    (void)mkdir("net", 0777);
    for (size_t t = 0; t < LENGTH(tables) && code == CF_OK; t++) {
        if (place == COLUMNS) {
            code = give_table(model, NAMES[t], tables[t]);
        } else if (place == SECTIONS) {
            (void)fprintf(file, "[%s]\n", NAMES[t]);
            write_table(seed, tables[t], file);
        } else {
            FILE *own = created(FILES[t], "");
            (void)fprintf(file, "%s = %s\n", NAMES[t], FILES[t]);
            write_table(seed, tables[t], own);
            assert_int_equal(fclose(own), 0);
        }
    }
    assert_int_equal(fclose(file), 0);
    return place == COLUMNS ? code : cf_model_read(model, place == FOLDER ? "net" : "model.cfm");
}

/* Also writes plain.cfm. The caller frees it. */
static network *make_network(uint64_t *seed)
{
    network *made = calloc(1, sizeof *made);
    FILE *plain = created("plain.cfm", "[model]\n");
    assert_non_null(made);
    make_nodes(seed, &made->nodes, plain);
    make_links(seed, &made->links, plain);
    make_demands(seed, &made->demands, plain);
    assert_int_equal(fclose(plain), 0);
    return made;
}

static void every_place_gives_the_plain_models_answer(void **state)
{
    (void)state;
    for (uint64_t trial = 1; trial <= TRIALS; trial++) {
        uint64_t seed = trial;
        network *made = make_network(&seed);
        cf_model *model = new_model();
        assert_ok(model, cf_model_read(model, "plain.cfm"));
        const double right = solved_objective(model);
        cf_model_free(model);
        for (int place = FOLDER; place < PLACES; place++) {
            model = new_model();
            assert_ok(model, load(&seed, made, place, model));
            assert_relative(solved_objective(model), right, 1e-9);
            cf_model_free(model);
        }
        free(made);
    }
}

/* With more columns, which may repeat or outrank others, the answer is not known here. */
static void any_headings_are_read_alike_or_refused_alike(void **state)
{
    (void)state;
    size_t answered = 0;
    for (uint64_t trial = 1; trial <= TRIALS; trial++) {
        uint64_t seed = TRIALS + trial;
        network *made = make_network(&seed);
        double objectives[PLACES];
        (void)add_random(&seed, &made->links,
                         "fftt|AB_time|BA_capacity|vdf_cap|capacity_period|vdf_plf|vdf_length_mi|"
                         "vdf_free_speed_mph|power|vdf_a|toll_auto|count|cost|lenght|vdf_type",
                         1, 3);
        (void)add_random(&seed, &made->demands, "total|erlangs|value|retry|vehicles", 1, 0);
        for (int place = FOLDER; place < PLACES; place++) {
            cf_model *model = new_model();
            cf_result *result = NULL;
            cf_code code = load(&seed, made, place, model);
            code = code == CF_OK ? cf_solve(model, &result) : code;
            objectives[place] =
                code == CF_OK ? cf_result_number(result, "objective") : -(double)code;
            cf_result_free(result);
            assert_relative(objectives[place], objectives[FOLDER], 1e-9);
            cf_model_free(model);
        }
        answered += objectives[FOLDER] > 0;
        free(made);
    }
    assert_in_range(answered, TRIALS / 2, TRIALS - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_place_gives_the_plain_models_answer),
        cmocka_unit_test(any_headings_are_read_alike_or_refused_alike),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
