/* Designs with chosen routes, reserves and several hours. Each is read back from its design.cfm and
 * checked by a simulation of the test's own. */
#include "support.h"

static const char *const HOURS[] = {"morning", "afternoon", "evening"};

static cf_result *designed(cf_model *model, bool routes, bool reserves)
{
    cf_result *result;
    set_option(model, "effort", "0.3");
    set_option(model, "holding_times", "5000");
    set_option(model, "choose_routes", routes ? "true" : "false");
    set_option(model, "reserve", reserves ? "true" : "false");
    assert_ok(model, cf_design(model, &result));
    assert_int_equal(cf_result_status(result), CF_STATUS_FEASIBLE);
    return result;
}

/* `hour` may be NULL. */
static cf_result *simulated_plan(const char *hour, const char *scale)
{
    cf_model *model = cf_model_create();
    cf_result *result;
    assert_ok(model, cf_model_read(model, "plan/design.cfm"));
    if (hour != NULL)
        assert_ok(model, cf_model_set_setting(model, "hour", hour));
    assert_ok(model, cf_model_set_setting(model, "demand_scale", scale));
    set_option(model, "seed", "1234");
    set_option(model, "holding_times", "5000");
    assert_ok(model, cf_simulate(model, NULL, &result));
    cf_model_free(model);
    return result;
}

static void check_plan(cf_result *design, const char *hour)
{
    cf_result *fresh = simulated_plan(hour, "1");
    assert_relative(cf_result_number(fresh, "objective"), cf_result_number(design, "objective"),
                    1e-12);
    assert_memory_equal(cf_result_column(fresh, "links", "reserve"),
                        cf_result_column(design, "links", "reserve"),
                        cf_result_rows(design, "links") * sizeof(double));
    assert_int_equal(cf_result_rows(fresh, "routes"), cf_result_rows(design, "routes"));
    for (size_t row = 0; row < cf_result_rows(design, "routes"); row++)
        assert_string_equal(cf_result_cell_text(fresh, "routes", "links", row),
                            cf_result_cell_text(design, "routes", "links", row));
    for (size_t k = 0; k < cf_result_rows(fresh, "demands"); k++)
        assert_true(cf_result_column(fresh, "demands", "loss")[k] <=
                    cf_result_column(fresh, "demands", "target")[k] +
                        4 * cf_result_column(fresh, "demands", "standard_error")[k]);
    cf_result_free(fresh);
}

static double total_reserve(const cf_result *design)
{
    double total = 0;
    for (size_t link = 0; link < cf_result_rows(design, "links"); link++)
        total += cf_result_column(design, "links", "reserve")[link];
    return total;
}

/* Frees the design. */
static double confirmed_cost(cf_model *model, cf_result *design)
{
    const double cost = cf_result_number(design, "objective");
    assert_ok(model, cf_result_write(design, "plan"));
    check_plan(design, NULL);
    cf_result_free(design);
    return cost;
}

static void choosing_routes_and_reserves_pays(void **state)
{
    (void)state;
    cf_model *model = example_model("mesh.cfm");
    cf_result *plain = designed(model, false, false), *reserved = designed(model, false, true),
              *chosen = designed(model, true, false), *both = designed(model, true, true);
    assert_true(cf_result_rows(plain, "routes") == 21 * 6 && total_reserve(plain) == 0);
    assert_true(cf_result_rows(reserved, "routes") == 21 * 6 && total_reserve(reserved) > 0);
    assert_true(cf_result_rows(chosen, "routes") < 21 * 6 && total_reserve(chosen) == 0);
    const double overload_loss = cf_result_number(both, "overload_loss");
    assert_true(overload_loss < cf_result_number(plain, "overload_loss"));
    const double plain_cost = confirmed_cost(model, plain);
    assert_true(confirmed_cost(model, reserved) < 1.005 * plain_cost);
    assert_true(confirmed_cost(model, chosen) < 1.005 * plain_cost);
    const double best = confirmed_cost(model, both);
    assert_true(best < plain_cost);
    cf_result *heavier = simulated_plan(NULL, "1.1");
    assert_relative(overload_loss, cf_result_number(heavier, "mean_loss"), 0.2);
    cf_result_free(heavier);

    assert_ok(model, cf_model_set_setting(model, "alternates", "1"));
    assert_true(best < confirmed_cost(model, designed(model, true, true)));
    cf_model_free(model);
}

static void a_dear_first_route_is_given_up(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = "
        "0.02\n[links]\nid,from,to,cost\nAT,A,T,5\nTB,T,B,5\nAB,A,B,1\n"
        "[demands]\nid,from,to,amount\nd,A,B,10\n[routes]\ndemand,links\nd,AT|TB\nd,AB\n");
    for (int start = 0; start < 2; start++) {
        set_option(model, "from", start == 0 ? "chain-flow" : "textbook");
        cf_result *design = designed(model, true, true);
        assert_int_equal(cf_result_rows(design, "routes"), 1);
        assert_string_equal(cf_result_cell_text(design, "routes", "links", 0), "AB");
        assert_relative(confirmed_cost(model, design), 17, 0);
    }
    cf_model_free(model);
}

static void given_reserves_are_kept_and_met(void **state)
{
    (void)state;
    cf_model *model = example_model("mesh.cfm");
    assert_ok(model, cf_model_set_setting(model, "reserve", "2"));
    cf_result *design = designed(model, false, false);
    assert_relative(total_reserve(design), 2 * 21, 0);
    const double direct = cf_result_number(design, "direct_only_cost");
    assert_true(confirmed_cost(model, design) < 0.95 * direct);
    assert_ok(model, cf_model_set_setting(model, "reserve", "1000"));
    assert_true(confirmed_cost(model, designed(model, false, false)) <= direct);
    cf_model_free(model);
}

static cf_model *mesh_with_hours(void)
{
    char option[3000] = "";
    for (size_t h = 0; h < LENGTH(HOURS); h++)
        snprintf(option + strlen(option), 1000, "%s%s=%s/models/mesh-%s.csv", h > 0 ? "|" : "",
                 HOURS[h], getenv("CHAINFLOW_SOURCE"), HOURS[h]);
    cf_model *model = cf_model_create();
    set_option(model, "demand", option);
    assert_ok(model,
              cf_model_read(model, text_of("%s/models/mesh.cfm", getenv("CHAINFLOW_SOURCE"))));
    return model;
}

static void one_design_serves_every_hour_for_less_than_their_peaks(void **state)
{
    (void)state;
    cf_model *model = mesh_with_hours(), *peaks = example_model("mesh.cfm");
    cf_result *design = designed(model, true, true);
    assert_ok(model, cf_result_write(design, "plan"));
    for (size_t h = 0; h < LENGTH(HOURS); h++)
        check_plan(design, HOURS[h]);
    for (size_t k = 0; k < cf_result_rows(design, "demands"); k++) {
        double worst = 0, peak = 0;
        for (size_t h = 0; h < LENGTH(HOURS); h++) {
            worst =
                fmax(cf_result_column(design, "demands", text_of("loss:%s", HOURS[h]))[k], worst);
            peak =
                fmax(cf_result_column(design, "demands", text_of("amount:%s", HOURS[h]))[k], peak);
        }
        assert_relative(cf_result_column(design, "demands", "loss")[k], worst, 0);
        set_cell(peaks, "demands", text_of("%s", cf_result_cell_text(design, "demands", "id", k)),
                 "amount", peak);
    }
    assert_true(cf_result_number(design, "objective") <
                0.97 * confirmed_cost(peaks, designed(peaks, true, true)));
    cf_result_free(design);
    cf_model_free(peaks);
    cf_model_free(model);
}

static void hours_can_be_set_from_c(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = 0.02\n[links]\nid,from,to,cost\nAB,A,B,1\n"
        "[demands]\nid,from,to,amount:day\nd,A,B,4\n");
    set_cell(model, "demands", "d", "amount:night", 10);
    set_cell(model, "demands", "d", "amount:dawn", 0);
    cf_result *design = designed(model, false, false);
    assert_relative(cf_result_number(design, "objective"), 17, 0);
    assert_true(isnan(cell(design, "demands", "d", "loss:dawn")));
    assert_relative(cell(design, "hours", "night", "peak_cost"), 17, 0);
    cf_result_free(design);
    cf_model_free(model);
}

static void modules_and_limits_hold_at_any_thread_count(void **state)
{
    (void)state;
    cf_model *model = example_model("mesh.cfm");
    assert_ok(model, cf_model_set_setting(model, "module", "6"));
    assert_ok(model, cf_model_set_setting(model, "alternates", "2"));
    set_cell(model, "links", "Birch-Cedar", "max_circuits", 12);
    set_option(model, "threads", "1");
    cf_result *one = designed(model, true, true);
    set_option(model, "threads", "3");
    cf_result *three = designed(model, true, true);
    assert_true(cell(one, "links", "Birch-Cedar", "circuits") <= 12);
    for (size_t link = 0; link < cf_result_rows(one, "links"); link++)
        assert_near(fmod(cf_result_column(one, "links", "circuits")[link], 6), 0, 0);
    assert_relative(confirmed_cost(model, one), cf_result_number(three, "objective"), 0);
    cf_result_free(three);
    cf_model_free(model);
}

static void choices_never_strand_a_demand_on_a_capped_link(void **state)
{
    (void)state;
    static const char *const NETWORKS[] = {
        "AB,A,B,100,1,30,5,4\nAC,A,C,150,1,30,,4\nCB,C,B,150,1,30,,4\n"
        "[demands]\nfrom,to,amount\nA,B,10\nA,C,10\nC,B,3\n",
        "BA,B,A,50,0,4,,0\nBC,B,C,70,0,1,,0\nCA,C,A,0,0,4,0,0\nCB,C,B,50,0,1,,2\n"
        "[demands]\nfrom,to,amount:am,amount:pm\nB,C,12,8\nC,A,3,0\n",
        "AB,A,B,100,1,30,,0\nAC,A,C,70,0,1,30,2\nBC,B,C,100,1,1,,0\nCA,C,A,0,1,30,10,0\n"
        "[demands]\nfrom,to,amount:am,amount:pm\nA,C,0.1,1\nC,A,12,8\n"};
    for (size_t i = 0; i < LENGTH(NETWORKS); i++) {
        cf_model *model = model_from_text(
            text_of("[model]\ncost = overflow\nloss = 0.05\nalternates = 3\n[links]\n"
                    "id,from,to,cost,two_way,module,max_circuits,reserve\n%s",
                    NETWORKS[i]));
        cf_result *plain = designed(model, false, false);
        assert_true(isnan(cf_result_number(plain, "direct_only_cost")));
        const double cost = confirmed_cost(model, plain);
        for (int reserves = 0; reserves < 2; reserves++)
            assert_true(confirmed_cost(model, designed(model, true, reserves)) <= 1.1 * cost);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(choosing_routes_and_reserves_pays),
        cmocka_unit_test(a_dear_first_route_is_given_up),
        cmocka_unit_test(choices_never_strand_a_demand_on_a_capped_link),
        cmocka_unit_test(given_reserves_are_kept_and_met),
        cmocka_unit_test(one_design_serves_every_hour_for_less_than_their_peaks),
        cmocka_unit_test(hours_can_be_set_from_c),
        cmocka_unit_test(modules_and_limits_hold_at_any_thread_count),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
