/* A program of release 2, which calls each of its functions: the earlier ones through release 1's
 * program, built here with release 2's headers.
 * Usage: program TOWN.cfm PLUGIN1.so PLUGIN2.so, in a folder that it may write to. */
int release_1(int argc, char **argv);
#define main release_1
#include "../1/program.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

#define NUMBERS(column, ...)                                                                       \
    {                                                                                              \
        .name = (column), .numbers = (const double[])                                              \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#define TEXTS(column, ...)                                                                         \
    {                                                                                              \
        .name = (column), .texts = (const char *const[])                                           \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const char *text_at(const cf_values *values, size_t row)
{
    if (values->texts == NULL || (values->index != NULL && values->index[row] < 0))
        return NULL;
    return values->texts[values->index != NULL ? (size_t)values->index[row] : row];
}

static const char *model_column(size_t i)
{
    return cf_model_column_name(model, "links", i);
}

static const char *result_key(size_t i)
{
    return cf_result_key(result, i);
}

static const char *result_table(size_t i)
{
    return cf_result_table_name(result, i);
}

static const char *result_column(size_t i)
{
    return cf_result_column_name(result, "links", i);
}

/* Whether a list that ends with NULL has the name exactly once. */
static bool lists(const char *(*name_at)(size_t), const char *name)
{
    size_t count = 0;
    for (size_t i = 0; name_at(i) != NULL; i++)
        count += same(name_at(i), name);
    return count == 1;
}

static void whole_tables(void)
{
    const cf_values links[] = {TEXTS("id", "lane", "street", "bypass"),
                               {.name = "from",
                                .texts = (const char *const[]){"B", "A"},
                                .index = (const int32_t[]){1, 1, 1},
                                .text_count = 2},
                               NUMBERS("to", 7, 7, 7),
                               NUMBERS("linear", 0, NAN, 1)};
    const cf_values change[] = {TEXTS("id", "bypass"), NUMBERS("linear", 4)};
    const cf_values bad_change[] = {TEXTS("id", "bypass", "none"), NUMBERS("linear", 9, 9)};
    begin("quadratic");
    OK(cf_model_set_setting(model, "quadratic", "1"));
    OK(cf_model_add_rows(model, "links", 3, links, LENGTH(links)));
    OK(cf_model_add_demand(model, "trips", "A", "7", 10));
    OK(cf_model_set_rows(model, "links", 1, change, LENGTH(change)));
    REQUIRE(cf_model_set_rows(model, "links", 2, bad_change, LENGTH(bad_change)) == CF_ERROR_INPUT);
    REQUIRE(cf_model_rows(model, "links") == 3);
    OK(cf_model_remove_rows(model, "links", (const char *const[]){"lane"}, 1));
    REQUIRE(cf_model_remove_rows(model, "nodes", (const char *const[]){"A"}, 1) == CF_ERROR_INPUT);
    REQUIRE(cf_model_rows(model, "links") == 2 && cf_model_rows(model, "settings") == 2);
    REQUIRE(lists(model_column, "from") && lists(model_column, "linear"));

    cf_values values;
    OK(cf_model_values(model, "links", "linear", &values));
    REQUIRE(values.numbers != NULL && isnan(values.numbers[0]) && values.numbers[1] == 4);
    OK(cf_model_values(model, "links", "to", &values));
    REQUIRE(same(text_at(&values, 1), "7"));

    OK(cf_solve(model, next()));
    REQUIRE(lists(result_key, "objective") && lists(result_key, "status"));
    REQUIRE(lists(result_table, "links") && lists(result_table, "convergence"));
    REQUIRE(lists(result_column, "id") && lists(result_column, "flow"));
    OK(cf_result_values(result, "links", "id", &values));
    REQUIRE(same(text_at(&values, 0), "street") && same(text_at(&values, 1), "bypass"));
    OK(cf_result_values(result, "links", "flow", &values));
    NEAR(values.numbers != NULL ? values.numbers[1] : NAN, 3);
    REQUIRE(cf_result_values(result, "links", "none", &values) == CF_ERROR_INPUT);
}

static void packed_copies(void)
{
    static char model_bytes[1 << 16], result_bytes[1 << 16];
    build_two_roads();
    OK(cf_solve(model, next()));
    const size_t model_size = cf_model_pack(model, NULL, 0);
    const size_t result_size = cf_result_pack(result, NULL, 0);
    REQUIRE(model_size <= sizeof model_bytes && result_size <= sizeof result_bytes);
    REQUIRE(cf_model_pack(model, model_bytes, model_size) == model_size);
    REQUIRE(cf_result_pack(result, result_bytes, result_size) == result_size);

    begin(NULL);
    OK(cf_model_unpack(model, model_bytes, model_size, NULL));
    OK(cf_solve(model, next()));
    NEAR(number("objective"), 41);
    begin(NULL);
    OK(cf_model_unpack(model, result_bytes, result_size, next()));
    NEAR(at("links", "flow", 0), 7);
    begin(NULL);
    model_bytes[model_size / 2] ^= 1;
    REQUIRE(cf_model_unpack(model, model_bytes, model_size, NULL) == CF_ERROR_INPUT);
}

static void differences_and_reports(void)
{
    build_two_roads();
    OK(cf_solve(model, next()));
    OK(cf_result_write(result, "base"));
    OK(cf_model_set_cell(model, "demands", "trips", "amount", 20));
    OK(cf_solve(model, next()));
    OK(cf_result_write(result, "other"));
    OK(cf_diff(model, "base", "other", next()));
    NEAR(number("objective_change"), 136 - 41);
    NEAR(at("links", "flow_base", 1), 3);
    NEAR(at("links", "flow_change", 1), 5);

    OK(cf_result_write_report(result, "change.html"));
    char start[200] = "";
    FILE *page = fopen("change.html", "r");
    REQUIRE(page != NULL && fread(start, 1, sizeof start - 1, page) > 0 && fclose(page) == 0);
    REQUIRE(has(start, "<html"));
}

/* Each link takes its time plus its flow. With 4 pce of trucks on the direct link and y cars on the
 * other two, 1 + y + 2 + 1 + y = 6 + 4 + (9 - y) gives y = 5. */
static void classes_turns_and_skims(void)
{
    const cf_values links[] = {TEXTS("id", "AB", "BC", "AC"), TEXTS("from", "A", "B", "A"),
                               TEXTS("to", "B", "C", "C"), NUMBERS("time", 1, 1, 6),
                               NUMBERS("capacity", 1, 1, 1)};
    begin("bpr");
    OK(cf_model_add_function(model, "rising", "time + flow"));
    OK(cf_model_set_setting(model, "function", "rising"));
    OK(cf_model_add_class(model, "car", 1));
    OK(cf_model_add_class(model, "truck", 2));
    OK(cf_model_add_rows(model, "links", 3, links, LENGTH(links)));
    OK(cf_model_set_cell_text(model, "links", "AB", "allowed", "car"));
    OK(cf_model_add_turn(model, "AB", "BC", 2));
    OK(cf_model_add_demand(model, "cars", "A", "C", 9));
    OK(cf_model_add_demand(model, "trucks", "A", "C", 2));
    OK(cf_model_set_cell_text(model, "demands", "trucks", "class", "truck"));
    OK(cf_solve(model, next()));
    REQUIRE(cf_result_status(result) == CF_STATUS_OPTIMAL);
    NEAR(at("links", "flow", 2), 8);
    NEAR(at("links", "time", 2), 14);
    NEAR(at("links", "flow:truck", 2), 2);
    NEAR(at("turns", "flow", 0), 5);

    OK(cf_model_set_option(model, "skim", "time"));
    OK(cf_skim(model, next()));
    REQUIRE(cf_result_status(result) == CF_STATUS_DONE);
    NEAR(number("zones"), 2);
    REQUIRE(same(cf_result_cell_text(result, "skims", "from", 1), "A"));
    REQUIRE(same(cf_result_cell_text(result, "skims", "to", 1), "C"));
    NEAR(at("skims", "time", 1), 4);
    REQUIRE(same(cf_result_cell_text(result, "skims", "class", 5), "truck"));
    NEAR(at("skims", "time", 5), 6);
}

/* By Erlang's formula, 10 erlangs lose this share on 15 circuits. */
static const double LOSS_ON_15 = 0.0364969454723708;

static void carried_traffic(void)
{
    begin(NULL);
    OK(cf_erlang_carried(model, 10 * (1 - LOSS_ON_15), 15, NAN, 1, next()));
    NEAR(number("traffic"), 10);
    NEAR(number("loss"), LOSS_ON_15);
}

static void a_plugins_linear_cost(const char *plugin)
{
    const cf_values links[] = {TEXTS("from", "A", "A"), TEXTS("to", "B", "B"),
                               NUMBERS("fare", 1, 3), NUMBERS("limit", 4, NAN)};
    begin("fare");
    OK(cf_model_load_plugin(model, plugin));
    OK(cf_model_set_option(model, "threads", "2"));
    OK(cf_model_add_rows(model, "links", 2, links, LENGTH(links)));
    OK(cf_model_add_demand(model, "trips", "A", "B", 10));
    OK(cf_solve(model, next()));
    REQUIRE(cf_result_status(result) == CF_STATUS_OPTIMAL);
    NEAR(number("objective"), 22);
    WITHIN(at("links", "price", 0), 2, 1e-5);
}

/* Past its jump the gate takes 1 + (y + 1) + 2, and the road 2 + (10 - y), so y = 4. */
static void a_plugins_delay(const char *plugin)
{
    const cf_values links[] = {TEXTS("from", "A", "A"),       TEXTS("to", "B", "B"),
                               TEXTS("function", "gate", ""), NUMBERS("time", 1, 2),
                               NUMBERS("capacity", 2, 2),     NUMBERS("preload", 1, NAN),
                               NUMBERS("alpha", NAN, 1),      NUMBERS("beta", NAN, 1)};
    begin("bpr");
    OK(cf_model_load_plugin(model, plugin));
    OK(cf_model_add_rows(model, "links", 2, links, LENGTH(links)));
    OK(cf_model_add_demand(model, "trips", "A", "B", 10));
    OK(cf_solve(model, next()));
    REQUIRE(cf_result_status(result) == CF_STATUS_OPTIMAL);
    NEAR(number("objective"), 52);
    NEAR(at("links", "flow", 0), 4);
    NEAR(at("links", "time", 0), 8);
    NEAR(at("links", "load", 0), 2.5);
    OK(cf_model_write(model, "gate.cfm"));

    /* Now the gate's flow rests at the jump, and the run must still end. */
    OK(cf_model_set_cell(model, "demands", "trips", "amount", 3));
    OK(cf_solve(model, next()));
    WITHIN(at("links", "flow", 0), 1, 0.01);
}

/* The link is built from the nodes' homes, and its circuits cost 125 each. */
static void a_plugins_telephone_cost(const char *plugin)
{
    begin("trunks");
    OK(cf_model_load_plugin(model, plugin));
    OK(cf_model_set_setting(model, "distance_cost", "0"));
    OK(cf_model_add_node(model, "T"));
    OK(cf_model_add_node(model, "A"));
    OK(cf_model_set_cell_text(model, "nodes", "A", "home", "T"));
    OK(cf_model_add_demand(model, "calls", "A", "T", 10));
    OK(cf_solve(model, next()));
    NEAR(number("objective"), 20 * 125);
    NEAR(at("links", "circuits", 0), 20);
    OK(cf_model_set_cell(model, "links", "A-T", "circuits", 15));
    OK(cf_evaluate(model, NULL, next()));
    NEAR(number("worst_loss"), LOSS_ON_15);
}

int main(int argc, char **argv)
{
    if (argc != 4 || release_1(3, argv) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    /* Release 1's program has freed both. */
    model = NULL;
    result = NULL;
    whole_tables();
    packed_copies();
    differences_and_reports();
    classes_turns_and_skims();
    carried_traffic();
    a_plugins_linear_cost(argv[3]);
    a_plugins_delay(argv[3]);
    a_plugins_telephone_cost(argv[3]);
    cf_result_free(result);
    cf_model_free(model);
    return EXIT_SUCCESS;
}
