/* Seeded properties of whole models, and warm starts after changes. */
#include "support.h"

static double optimum_of(cf_model *model)
{
    set_option(model, "gap", "1e-11");
    cf_result *result = solved(model), *verified;
    assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
    assert_ok(model, cf_result_write(result, "out"));
    assert_ok(model, cf_verify(model, "out", &verified));
    const double objective = cf_result_number(result, "objective");
    cf_result_free(verified);
    cf_result_free(result);
    return objective;
}

static void a_written_model_reads_back_the_same(void **state)
{
    (void)state;
    static const char *const IDS[] = {"=1+1",    "a,b",  "say \"hi\"", "#1",
                                      "[links]", "12.0", "'12.0",      "two\nlines",
                                      "-x",      "@",    "a;b\tc",     "\xc3\xa9\xe2\x82\xac",
                                      "007"};
    for (uint64_t seed = 0; seed < LENGTH(IDS); seed++) {
        cf_model *model = random_network(seed, 4, "quadratic"), *copy = cf_model_create();
        const char *id = IDS[seed], *const route[] = {"0-1", id};
        assert_ok(model, cf_model_add_link(model, id, "n1", id));
        set_cell(model, "links", NULL, "quadratic", 1.0 / 3);
        assert_ok(model, cf_model_add_demand(model, id, "n0", id, 0.1 + (double)seed));
        assert_ok(model, cf_model_add_route(model, id, route, 2));
        assert_ok(model, cf_model_write(model, "first.cfm"));
        assert_ok(copy, cf_model_read(copy, "first.cfm"));
        assert_ok(copy, cf_model_write(copy, "second.cfm"));
        char *first = read_text("first.cfm"), *second = read_text("second.cfm");
        assert_string_equal(first, second);
        assert_relative(optimum_of(copy), optimum_of(model), 0);
        cf_result *result = solved(copy);
        assert_relative(cell(result, "links", id, "flow"), 0.1 + (double)seed, 1e-15);
        cf_result_free(result);
        free(first);
        free(second);
        cf_model_free(model);
        cf_model_free(copy);
    }
}

enum { NODES = 7, LINKS = NODES * NODES };

/* The same network with its rows in another order, and flow and time in other units. */
static cf_model *road_network(uint64_t seed, size_t stride, double flow_unit, double time_unit)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "bpr"));
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < LINKS; i++) {
            const size_t pair = i * stride % LINKS;
            const char *id = text_of("%zu", pair), *from = text_of("%zu", pair / NODES),
                       *to = text_of("%zu", pair % NODES);
            uint64_t own = seed * LINKS + pair;
            if (pass == 1) {
                assert_ok(model, cf_model_add_demand(model, id, from, to,
                                                     flow_unit * uniform(&own, 0, 10)));
                continue;
            }
            assert_ok(model, cf_model_add_link(model, id, from, to));
            set_cell(model, "links", NULL, "time", time_unit * uniform(&own, 1, 9));
            set_cell(model, "links", NULL, "capacity", flow_unit * uniform(&own, 1, 9));
            if (seed % 2 && pair % 5 == 0)
                set_cell(model, "links", NULL, "limit", flow_unit * 2);
        }
    return model;
}

static void order_and_units_change_no_optimum(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 24; seed++) {
        uint64_t own = seed;
        const double flow_unit = pow(10, uniform(&own, -7, 7)),
                     time_unit = pow(10, uniform(&own, -9, 9));
        cf_model *model = road_network(seed, 1, 1, 1),
                 *other = road_network(seed, 2 + pick(&own, 5), flow_unit, time_unit);
        assert_relative(optimum_of(other) / flow_unit / time_unit, optimum_of(model), 1e-9);
        cf_model_free(model);
        cf_model_free(other);
    }
}

static double iterations_to(cf_model *model, double optimum)
{
    cf_result *result = solved(model);
    const double iterations = cf_result_number(result, "iterations");
    assert_string_equal(cf_result_text(result, "start"), "warm");
    assert_relative(cf_result_number(result, "objective"), optimum, 1e-9);
    cf_result_free(result);
    return iterations;
}

static void a_warm_start_survives_changes_to_the_model(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        const bool listed = seed >= 4;
        cf_model *model =
            listed ? random_network(seed, 6, "quadratic") : road_network(seed, 1, 1, 1);
        const double before = optimum_of(model);
        assert_int_equal(rename("out", text_of("base%d", (int)seed)), 0);
        set_option(model, "warm_start", text_of("base%d", (int)seed));
        set_option(model, "gap", "1e-9");
        assert_true(iterations_to(model, before) <= (seed % 2 && !listed ? 3 : 0));

        const char *from = listed ? "n1" : "1", *const route[] = {"spur"};
        assert_ok(model, cf_model_add_link(model, "spur", from, "new"));
        for (const char *const *column =
                 (const char *const[]){"time", "capacity", "quadratic", NULL};
             *column != NULL; column++)
            set_cell(model, "links", NULL, *column, 1);
        assert_ok(model, cf_model_add_demand(model, "extra", from, "new", 2));
        if (listed)
            assert_ok(model, cf_model_add_route(model, "extra", route, 1));
        set_cell(model, "demands", listed ? "d0-1" : "1", "amount", 30);
        set_cell(model, "links", listed ? "0-1" : "9", listed ? "linear" : "time",
                 listed ? 50 : INFINITY);
        set_option(model, "warm_start", NULL);
        const double after = optimum_of(model);
        set_option(model, "warm_start", text_of("base%d", (int)seed));
        assert_true(iterations_to(model, after) > 0);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_written_model_reads_back_the_same),
        cmocka_unit_test(order_and_units_change_no_optimum),
        cmocka_unit_test(a_warm_start_survives_changes_to_the_model),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
