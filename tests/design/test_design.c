/* Designs, each checked by a simulation of the test's own. */
#include "support.h"

static cf_result *designed(cf_model *model, const char *effort)
{
    cf_result *result;
    set_option(model, "effort", effort);
    set_option(model, "holding_times", "6000");
    assert_ok(model, cf_design(model, &result));
    return result;
}

/* Checks the design's cost and its losses, and returns the cost. */
static double confirmed_cost(cf_model *model, cf_result *design)
{
    assert_int_equal(cf_result_status(design), CF_STATUS_FEASIBLE);
    double cost = 0;
    for (size_t link = 0; link < cf_result_rows(design, "links"); link++) {
        const double circuits = cf_result_column(design, "links", "circuits")[link];
        set_cell(model, "links", text_of("%s", cf_result_cell_text(design, "links", "id", link)),
                 "circuits", circuits);
        cost += circuits * cf_result_column(design, "links", "marginal_cost")[link];
    }
    assert_relative(cf_result_number(design, "objective"), cost, 1e-12);
    cf_result *fresh;
    set_option(model, "seed", "1234");
    assert_ok(model, cf_simulate(model, NULL, &fresh));
    for (size_t k = 0; k < cf_result_rows(fresh, "demands"); k++)
        if (cf_result_column(fresh, "demands", "amount")[k] > 0)
            assert_true(cf_result_column(fresh, "demands", "loss")[k] <=
                        cf_result_column(fresh, "demands", "target")[k] +
                            4 * cf_result_column(fresh, "demands", "standard_error")[k]);
    cf_result_free(fresh);
    cf_result_free(design);
    return cost;
}

static void the_search_beats_the_textbook_on_a_derived_hierarchy(void **state)
{
    (void)state;
    cf_model *model = example_model("town.cfm");
    cf_result *design = designed(model, "0.2");
    assert_int_equal(cf_result_rows(design, "routes"), 12 * 2 + 18 * 3);
    assert_relative(cell(design, "links", "Centre-West", "marginal_cost"), 100 + 12 * 2 + 40 / 2.0,
                    1e-15);
    assert_string_equal(cf_result_cell_text(design, "routes", "links", 5), "Centre-East|East-Park");
    assert_string_equal(cf_result_cell_text(design, "routes", "links", 6),
                        "Centre-West|West-East|East-Park");
    const double direct = cf_result_number(design, "direct_only_cost"),
                 cost = confirmed_cost(model, design);
    const double textbook = confirmed_cost(model, designed(model, "0"));
    assert_true(cost < textbook && cost < direct);
    cf_model_free(model);
}

static void modules_limits_and_two_way_groups_are_honoured(void **state)
{
    (void)state;
    cf_model *model = example_model("town.cfm");
    assert_ok(model, cf_model_set_setting(model, "two_way", "true"));
    assert_ok(model, cf_model_set_setting(model, "module", "24"));
    cf_result_free(solved(model));
    set_cell(model, "links", "Mill-Heath", "min_circuits", 30);
    set_cell(model, "links", "Centre-Harbour", "max_circuits", 40);
    cf_result *design = designed(model, "0.2");
    for (size_t link = 0; link < cf_result_rows(design, "links"); link++)
        assert_near(fmod(cf_result_column(design, "links", "circuits")[link], 24), 0, 0);
    assert_relative(cell(design, "links", "Mill-Heath", "circuits"), 48, 0);
    assert_true(cell(design, "links", "Centre-Harbour", "circuits") <= 24);
    const double cost = confirmed_cost(model, design);
    assert_true(cost <= confirmed_cost(model, designed(model, "0")));

    set_cell(model, "links", "Centre-Harbour", "min_circuits", 25);
    assert_int_equal(cf_design(model, &design), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model),
                    "link 'Centre-Harbour' needs from 25 to 40 circuits in modules of 24");
    cf_model_free(model);
}

static void meshes_meet_each_demands_own_target(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 3; seed++) {
        cf_model *model = random_network(seed, 5, "overflow");
        assert_true(confirmed_cost(model, designed(model, "0.1")) > 0);
        cf_model_free(model);
    }
}

static void a_lone_group_gets_erlangs_number(void **state)
{
    (void)state;
    cf_model *model = model_from_text("[model]\ncost = "
                                      "overflow\n[links]\nid,from,to,cost\nAB,A,B,1\n[demands]"
                                      "\nfrom,to,amount,loss\nA,B,10,0.02\n");
    assert_relative(confirmed_cost(model, designed(model, "0.1")), 17, 0);
    cf_model_free(model);
}

/* 17 circuits lose 2% of 10.6558 erlangs. However small the excess, it takes a module more. */
static void a_target_that_is_just_missed_is_met(void **state)
{
    (void)state;
    for (int module = 1; module <= 17; module += 16) {
        cf_model *model = model_from_text(
            text_of("[model]\ncost = overflow\nloss = 0.02\nmodule = %d\n[links]\nid,from,to,cost\n"
                    "AB,A,B,1\nBC,B,C,1\n[demands]\nfrom,to,amount\nA,B,10.656\nB,C,1\n",
                    module));
        cf_result *design = designed(model, "1");
        assert_relative(cell(design, "links", "AB", "circuits"), 17 + module, 0);
        confirmed_cost(model, design);
        cf_model_free(model);
    }
}

static void impossible_targets_are_named(void **state)
{
    (void)state;
    cf_model *model = example_model("triangle.cfm");
    set_cell(model, "links", "AC", "max_circuits", 4);
    set_cell(model, "links", "TC", "max_circuits", 30);
    cf_result *result = designed(model, "0.1");
    assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
    assert_contains(cf_result_text(result, "message"), "demand 'A-C' loses");
    assert_null(strstr(cf_result_text(result, "message"), "A-B"));
    cf_result_free(result);
    set_cell(model, "links", "AC", "max_circuits", 100);
    set_cell(model, "links", "TC", "max_circuits", 36);
    assert_true(confirmed_cost(model, designed(model, "0.1")) > 0);
    cf_model_free(model);
}

static void a_design_is_never_dearer_than_direct_groups(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = 1%\nswitching_cost = 110\n[nodes]\nid,x,y,home\n"
        "A,0,0,T\nB,3,0,T\nC,0,4,U\nT,2,2,\nU,3,5,\n[demands]\n,A,B,C\nA,,9,4.4\nB,8.1,,6.6\nC,5.1,"
        "7.3,\n");
    size_t direct = 0;
    for (int seed = 1; seed <= 6; seed++) {
        set_option(model, "seed", text_of("%d", seed));
        cf_result *design = designed(model, "0.1");
        const double baseline = cf_result_number(design, "direct_only_cost"),
                     cost = confirmed_cost(model, design);
        assert_true(cost <= baseline);
        direct += cost == baseline;
    }
    assert_true(direct > 0);
    cf_model_free(model);
}

static void threads_do_not_change_the_design(void **state)
{
    (void)state;
    cf_model *model = example_model("town.cfm");
    set_option(model, "threads", "1");
    cf_result *one = designed(model, "0.05");
    set_option(model, "threads", "3");
    cf_result *three = designed(model, "0.05");
    assert_memory_equal(cf_result_column(one, "links", "circuits"),
                        cf_result_column(three, "links", "circuits"),
                        cf_result_rows(one, "links") * sizeof(double));
    cf_result_free(one);
    cf_result_free(three);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_search_beats_the_textbook_on_a_derived_hierarchy),
        cmocka_unit_test(modules_limits_and_two_way_groups_are_honoured),
        cmocka_unit_test(meshes_meet_each_demands_own_target),
        cmocka_unit_test(a_lone_group_gets_erlangs_number),
        cmocka_unit_test(a_target_that_is_just_missed_is_met),
        cmocka_unit_test(impossible_targets_are_named),
        cmocka_unit_test(a_design_is_never_dearer_than_direct_groups),
        cmocka_unit_test(threads_do_not_change_the_design),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
