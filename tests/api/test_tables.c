/* Whole tables through the API: adding, changing, reading and removing rows, and packed copies. */
#include "support.h"

#define TEXTS(...) .texts = ((const char *const[]){__VA_ARGS__})
#define NUMBERS(...) .numbers = ((const double[]){__VA_ARGS__})
#define COLUMNS(...) (const cf_values[]){__VA_ARGS__}, LENGTH(((const cf_values[]){__VA_ARGS__}))

static const char REGION[] =
    "[model]\ncost = bpr\ntime = 1\ncapacity = 2\n[classes]\nid,pce\ncar,1\nvan,1.5\ntruck,2\n"
    "[nodes]\nid,x,y\nidle,5,5\nA,0,0\nB,1,1\nC,2,0\n"
    "[links]\nid,from,to,allowed,toll:van,reverse_of\nd,A,B,,,\na,A,B,,1,\nb,B,C,,,\nc,A,C,car,,\n"
    "r,B,A,,,d\n[turns]\nfrom_link,to_link,penalty\nd,b,0.1\na,b,0.5\n"
    "[demands]\nclass,from,to,amount\n,A,C,3\ntruck,A,C,1\ntruck,B,A,1\n"
    "[constraints]\nid,upper\nk,2\n[terms]\nconstraint,link\nk,d\nk,c\n";

static const char *text_in(const cf_values *values, size_t row)
{
    assert_non_null(values->texts);
    return values->index == NULL    ? values->texts[row]
           : values->index[row] < 0 ? ""
                                    : values->texts[values->index[row]];
}

/* The column's cells joined by commas. */
static const char *column_of(cf_model *model, const char *table, const char *column)
{
    cf_values values;
    const char *joined = "";
    assert_ok(model, cf_model_values(model, table, column, &values));
    for (size_t row = 0; row < cf_model_rows(model, table); row++)
        joined = text_of("%s%s%s", joined, row > 0 ? "," : "",
                         values.numbers != NULL ? text_of("%g", values.numbers[row])
                                                : text_in(&values, row));
    return joined;
}

static void assert_same_files(const char *first, const char *second)
{
    char *a = read_text(first), *b = read_text(second);
    assert_string_equal(a, b);
    free(a);
    free(b);
}

static void assert_refused(const cf_model *model, cf_code code, const char *cause)
{
    assert_int_equal(code, CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), cause);
}

static cf_code remove_row(cf_model *model, const char *table, const char *id)
{
    return cf_model_remove_rows(model, table, &id, 1);
}

static void copy_table(cf_model *const *sources, cf_model *copy, const char *table)
{
    cf_values columns[8];
    size_t count = 0;
    for (const char *name; (name = cf_model_column_name(*sources, table, count)) != NULL; count++) {
        assert_true(count < LENGTH(columns));
        assert_ok(sources[count], cf_model_values(sources[count], table, name, &columns[count]));
    }
    assert_ok(copy, cf_model_add_rows(copy, table, cf_model_rows(*sources, table), columns, count));
}

static void a_model_copied_by_columns_is_the_same_model(void **state)
{
    (void)state;
    static const char *const TABLES[] = {"classes",   "functions",   "nodes",  "links",
                                         "turns",     "demands",     "routes", "blocks",
                                         "variables", "constraints", "terms"};
    static const char *const FILES[] = {NULL, "triangle.cfm", "town.cfm", "blend.lp"};
    for (size_t f = 0; f < LENGTH(FILES); f++) {
        /* One source for each column, since a model lends one at a time. */
        cf_model *sources[8], *copy = cf_model_create();
        for (size_t i = 0; i < LENGTH(sources); i++)
            sources[i] = FILES[f] != NULL ? example_model(FILES[f]) : model_from_text(REGION);
        cf_values keys, values;
        assert_ok(sources[0], cf_model_values(sources[0], "settings", "key", &keys));
        assert_ok(sources[1], cf_model_values(sources[1], "settings", "value", &values));
        for (size_t i = 0; i < cf_model_rows(sources[0], "settings"); i++)
            assert_ok(copy, cf_model_set_setting(copy, keys.texts[i], values.texts[i]));
        for (size_t t = 0; t < LENGTH(TABLES); t++)
            copy_table(sources, copy, TABLES[t]);
        assert_relative(solved_objective(copy), solved_objective(sources[0]), 0);
        for (size_t i = 0; i < LENGTH(sources); i++)
            cf_model_free(sources[i]);
        cf_model_free(copy);
    }
}

static void numbers_serve_as_ids_and_a_failure_changes_nothing(void **state)
{
    (void)state;
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "linear"));
    assert_ok(model,
              cf_model_add_rows(model, "links", 3,
                                COLUMNS({"From", NUMBERS(-7, 8, -7)}, {"to", NUMBERS(8, 9, 9)},
                                        {"linear", NUMBERS(1, 2, 4)})));
    assert_ok(model, cf_model_add_rows(model, "demands", 1,
                                       COLUMNS({"from", TEXTS("-7")}, {"to", TEXTS("9")},
                                               {"amount", NUMBERS(5)})));
    assert_ok(model, cf_model_write(model, "before.cfm"));
    assert_refused(model,
                   cf_model_add_rows(model, "links", 2,
                                     COLUMNS({"id", TEXTS("new", "2")}, {"from", TEXTS("P", "Q")},
                                             {"to", TEXTS("R", "S")}, {"limit", NUMBERS(1, 1)})),
                   "links, row 2 of 2: the link id '2' is repeated");
    assert_refused(model,
                   cf_model_add_rows(model, "demands", 1,
                                     COLUMNS({"amount:am", NUMBERS(1)}, {"from", NUMBERS(8.5)},
                                             {"to", NUMBERS(9)})),
                   "8.5");
    assert_refused(model, cf_model_add_rows(model, "demands", 1, COLUMNS({"from", TEXTS("8")})),
                   "need a column 'to'");
    assert_refused(
        model, cf_model_add_rows(model, "nodes", 1, COLUMNS({"id", TEXTS("N")}, {"x", TEXTS("1")})),
        "must hold numbers");
    assert_refused(
        model,
        cf_model_add_rows(model, "nodes", 1,
                          COLUMNS({"id", TEXTS("N"), .index = &(int32_t){1}, .text_count = 1})),
        "runs past");
    assert_refused(model,
                   cf_model_set_rows(model, "links", 2,
                                     COLUMNS({"id", TEXTS("1", "4")}, {"linear", NUMBERS(9, 9)})),
                   "no link '4'");
    assert_refused(model,
                   cf_model_set_rows(model, "links", 2,
                                     COLUMNS({"id", TEXTS("1", "1")}, {"linear", NUMBERS(9, 9)})),
                   "twice");
    assert_refused(model, cf_model_set_rows(model, "links", 1, COLUMNS({"linear", NUMBERS(9)})),
                   "give them all");
    assert_refused(model, cf_model_set_rows(model, "links", 3, COLUMNS({"to", NUMBERS(8, 9, 8)})),
                   "the 'to' of link '3' cannot change");
    assert_refused(model,
                   cf_model_set_rows(model, "links", 3, COLUMNS({"linaer", NUMBERS(1, 1, 1)})),
                   "did you mean 'linear'?");
    assert_ok(model, cf_model_write(model, "after.cfm"));
    assert_same_files("before.cfm", "after.cfm");
    assert_relative(solved_objective(model), 15, 1e-12);

    assert_ok(model, cf_model_set_rows(
                         model, "links", 1,
                         COLUMNS({"id", NUMBERS(3)}, {"to", TEXTS("9")}, {"linear", NUMBERS(2)})));
    assert_relative(solved_objective(model), 10, 1e-12);
    assert_ok(model,
              cf_model_add_rows(model, "routes", 1,
                                COLUMNS({"demand", TEXTS("-7-9")}, {"nodes", TEXTS("-7|8|9")})));
    assert_string_equal(column_of(model, "routes", "links"), "1|2");
    assert_relative(solved_objective(model), 15, 1e-12);
    cf_model_free(model);
}

static void a_result_lists_all_that_it_has(void **state)
{
    (void)state;
    cf_model *model = model_from_text(REGION);
    set_option(model, "write_routes", "true");
    set_option(model, "skim", "time");
    cf_result *result = solved(model);
    size_t count = 0;
    for (const char *key; (key = cf_result_key(result, count)) != NULL; count++)
        assert_contains(cf_result_json(result), text_of("\"%s\":", key));
    assert_true(count > 10);
    for (count = 0; cf_result_table_name(result, count) != NULL; count++) {
        const char *table = cf_result_table_name(result, count), *name;
        for (size_t c = 0; (name = cf_result_column_name(result, table, c)) != NULL; c++) {
            cf_values values;
            assert_ok(model, cf_result_values(result, table, name, &values));
            assert_ptr_equal(values.numbers, cf_result_column(result, table, name));
            for (size_t r = 0; values.numbers == NULL && r < cf_result_rows(result, table); r++)
                assert_string_equal(text_in(&values, r),
                                    cf_result_cell_text(result, table, name, r));
        }
    }
    assert_int_equal(count, 7);
    assert_refused(model, cf_result_values(result, "links", "none", &(cf_values){0}), "'none'");
    cf_result_free(result);
    cf_model_free(model);
}

static void a_row_takes_its_routes_turns_and_terms_with_it(void **state)
{
    (void)state;
    cf_model *model = model_from_text(REGION);
    assert_refused(model, remove_row(model, "nodes", "B"),
                   "node 'B' cannot be removed, since link");
    assert_refused(model, remove_row(model, "classes", "car"), "demand 'A-C' needs it");
    assert_refused(model, remove_row(model, "classes", "truck"), "needs it");
    assert_refused(model, remove_row(model, "turns", "3"), "no turn 3");
    assert_ok(model, cf_model_set_setting(model, "unlisted_turns", "ban"));
    assert_refused(model, remove_row(model, "links", "d"), "remove that turn first");
    assert_ok(model, cf_model_set_setting(model, "unlisted_turns", NULL));
    assert_ok(model, remove_row(model, "links", "d"));
    assert_ok(model, remove_row(model, "classes", "van"));
    assert_ok(model, remove_row(model, "nodes", "idle"));
    assert_string_equal(column_of(model, "links", "reverse_of"), ",,,r");
    cf_model *stated = model_from_text(
        "[model]\ncost = bpr\ntime = 1\ncapacity = 2\n[classes]\nid,pce\ncar,1\ntruck,2\n"
        "[nodes]\nid,x,y\nA,0,0\nB,1,1\nC,2,0\n"
        "[links]\nid,from,to,allowed,reverse_of\na,A,B,,\nb,B,C,,\nc,A,C,car,\nr,B,A,,r\n"
        "[turns]\nfrom_link,to_link,penalty\na,b,0.5\n"
        "[demands]\nclass,from,to,amount\n,A,C,3\ntruck,A,C,1\ntruck,B,A,1\n"
        "[constraints]\nid,upper\nk,2\n[terms]\nconstraint,link\nk,c\n");
    assert_ok(model, cf_model_write(model, "edited.cfm"));
    assert_ok(stated, cf_model_write(stated, "stated.cfm"));
    assert_same_files("edited.cfm", "stated.cfm");
    assert_relative(solved_objective(model), solved_objective(stated), 0);
    cf_model_free(stated);
    cf_model_free(model);

    model = example_model("town.cfm");
    assert_refused(model, remove_row(model, "links", "Centre-Harbour"), "built from the nodes");
    cf_model_free(model);
}

static void results_outlive_the_rows_that_they_name(void **state)
{
    (void)state;
    cf_model *model = example_model("triangle.cfm");
    set_option(model, "gap", "1e-9");
    cf_result *first = solved(model), *second = solved(model), *warm;
    assert_ok(model, cf_result_write(first, "before"));
    assert_ok(model, remove_row(model, "links", "AB"));
    assert_string_equal(column_of(model, "routes", "links"), "AT|TB,AC,AT|TC,AT,TB,TC");
    assert_ok(model, cf_model_remove_rows(model, "demands", (const char *[]){"A-B", "T-B"}, 2));
    assert_string_equal(column_of(model, "routes", "demand"), "A-C,A-C,A-T,T-C");
    assert_refused(model,
                   cf_model_remove_rows(model, "links", (const char *[]){"AC", "AT", "TC"}, 3),
                   "no listed route would be left");
    assert_ok(model, cf_solve_from(model, second, &warm));
    assert_relative(cf_result_number(warm, "objective"), solved_objective(model), 1e-7);
    assert_true(cf_result_column(warm, "convergence", "objective")[0] <
                1.01 * cf_result_number(warm, "objective"));
    cf_result_free(second);
    set_option(model, "report", "true");
    cf_model_free(model);
    cf_result_free(warm);
    assert_int_equal(cf_result_write(first, "after"), CF_OK);
    assert_same_files("before/routes.csv", "after/routes.csv");
    assert_same_files("before/links.csv", "after/links.csv");
    assert_int_equal(cf_result_write_report(first, "alone.html"), CF_OK);
    assert_same_files("after/report.html", "alone.html");
    cf_result_free(first);
}

static char *report_of(cf_result *result)
{
    assert_int_equal(cf_result_write_report(result, "page.html"), CF_OK);
    cf_result_free(result);
    return read_text("page.html");
}

static void a_report_tells_of_its_own_run(void **state)
{
    (void)state;
    cf_model *model = model_from_text("[model]\ncost = bpr\nunreachable = skip\n[links]\n"
                                      "id,from,to,time,capacity\na,A,B,1,70\n"
                                      "[demands]\nfrom,to,amount\nA,B,5\nB,A,1\n");
    set_option(model, "gap", "1e-3");
    cf_result *first = solved(model);
    set_option(model, "gap", NULL);
    set_cell(model, "links", "a", "capacity", 80);
    assert_ok(model, remove_row(model, "demands", "B-A"));
    char *later = report_of(solved(model)), *earlier = report_of(first);
    assert_contains(earlier, "<code>gap = 1e-3</code>");
    assert_contains(earlier, "they are skipped");
    assert_contains(earlier, "\"capacity\",\"numbers\":[70]");
    assert_null(strstr(later, "<code>gap"));
    assert_null(strstr(later, "they are skipped"));
    assert_contains(later, "\"capacity\",\"numbers\":[80]");
    free(earlier);
    free(later);
    cf_model_free(model);
}

static void a_packed_result_writes_the_same_files(void **state)
{
    (void)state;
    static const char *const FILES[][5] = {
        {"report.html", "links.csv", "routes.csv", "skims.csv", "summary.json"},
        {"report.html", "links.csv", "routes.csv", "design.cfm", "summary.json"}};
    for (size_t i = 0; i < LENGTH(FILES); i++) {
        cf_model *model = i == 0 ? model_from_text(REGION) : example_model("town.cfm"),
                 *copy = cf_model_create();
        cf_result *result, *copied;
        set_option(model, "report", "true");
        set_option(model, "write_routes", "true");
        set_option(model, "holding_times", "50");
        set_option(model, i == 0 ? "skim" : "effort", i == 0 ? "time" : "0");
        assert_ok(model, (i == 0 ? cf_solve : cf_design)(model, &result));
        const size_t size = cf_result_pack(result, NULL, 0);
        unsigned char *bytes = malloc(size);
        assert_int_equal(cf_result_pack(result, bytes, size - 1), size);
        assert_int_equal(cf_result_pack(result, bytes, size), size);
        assert_ok(model, cf_result_write(result, "own"));
        assert_refused(model, cf_model_unpack(model, bytes, size, &copied), "only into");
        const double objective = solved_objective(model);
        cf_result_free(result);
        cf_model_free(model);

        assert_refused(copy, cf_model_unpack(copy, bytes, size - 1, &copied), "damaged");
        bytes[size / 2] ^= 1;
        assert_refused(copy, cf_model_unpack(copy, bytes, size, &copied), "damaged");
        bytes[size / 2] ^= 1;
        assert_ok(copy, cf_model_unpack(copy, bytes, size, &copied));
        free(bytes);
        assert_ok(copy, cf_result_write(copied, "copy"));
        for (size_t f = 0; f < LENGTH(FILES[i]); f++)
            assert_same_files(text_of("own/%s", FILES[i][f]), text_of("copy/%s", FILES[i][f]));
        assert_relative(solved_objective(copy), objective, 0);
        assert_ok(copy, cf_model_add_node(copy, "another"));
        cf_result_free(copied);
        cf_model_free(copy);
    }
}

static void a_matrix_becomes_blocks_and_constraints(void **state)
{
    (void)state;
    static const char *const IDS[] = {"long", "free", "short", "range"};
    static const double LOWER[] = {6, -INFINITY, 4, 1}, UPPER[] = {6, INFINITY, 4, 2},
                        VALUES[] = {1, 1, 1, 1, 1, 1, 1, 1};
    static const uint32_t ROWS[] = {2, 0, 3, 0, 1, 0, 2, 2}, VARIABLES[] = {0, 0, 2, 1, 1, 2, 1, 0};
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "linear"));
    assert_refused(model,
                   cf_model_add_matrix(model, 4, IDS, LOWER, UPPER, 8, ROWS, VARIABLES, VALUES),
                   "needs variables");
    assert_ok(model, cf_model_add_rows(
                         model, "variables", 3,
                         COLUMNS({"id", TEXTS("x", "y", "z")}, {"linear", NUMBERS(1, 2, 3)})));
    assert_refused(model,
                   cf_model_add_matrix(model, 3, IDS, LOWER, UPPER, 8, ROWS, VARIABLES, VALUES),
                   "entry 2");
    assert_refused(
        model, cf_model_add_matrix(model, 4, IDS, LOWER, NULL, 8, ROWS, VARIABLES, VALUES), "NULL");
    assert_ok(model, cf_model_add_matrix(model, 4, IDS, LOWER, UPPER, 8, ROWS, VARIABLES, VALUES));
    assert_string_equal(column_of(model, "blocks", "id"), "short");
    assert_string_equal(column_of(model, "constraints", "id"), "long,range");
    /* 2x + y = 4 and x + y + z = 6 leave z = 2 + x, so x = 0, y = 4 and z = 2. */
    assert_relative(solved_objective(model), 14, 1e-6);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_copied_by_columns_is_the_same_model),
        cmocka_unit_test(numbers_serve_as_ids_and_a_failure_changes_nothing),
        cmocka_unit_test(a_result_lists_all_that_it_has),
        cmocka_unit_test(a_row_takes_its_routes_turns_and_terms_with_it),
        cmocka_unit_test(results_outlive_the_rows_that_they_name),
        cmocka_unit_test(a_report_tells_of_its_own_run),
        cmocka_unit_test(a_packed_result_writes_the_same_files),
        cmocka_unit_test(a_matrix_becomes_blocks_and_constraints),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
