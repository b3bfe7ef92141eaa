/* What a design and an evaluation claim, against exact values and long simulations. */
#include "tiny_network.h"

static cf_model *fault(const char *name)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_read(model, text_of("%s/tests/faults/%s.cfm",
                                                  getenv("CHAINFLOW_SOURCE"), name)));
    return model;
}

static cf_result *evaluated(cf_model *model)
{
    cf_result *result;
    assert_ok(model, cf_evaluate(model, NULL, &result));
    return result;
}

static cf_result *designed(cf_model *model)
{
    cf_result *result;
    assert_ok(model, cf_design(model, &result));
    assert_int_equal(cf_result_status(result), CF_STATUS_FEASIBLE);
    return result;
}

static void check_estimate(cf_result *result, const char *id, double exact)
{
    assert_relative(cell(result, "demands", id, "loss"), exact, 0.1);
    assert_relative(cell(result, "demands", id, "loss"), exact,
                    4 * cell(result, "demands", id, "standard_error") / exact);
}

static void groups_tried_in_turn_are_one_erlang_group(void **state)
{
    (void)state;
    cf_model *model = fault("two-groups-in-turn");
    cf_result *weighed = evaluated(model);
    check_estimate(weighed, "A-B", erlang_b(20, 30));
    set_option(model, "holding_times", "0");
    cf_result *analytic = evaluated(model);
    assert_relative(cell(analytic, "demands", "A-B", "loss"), erlang_b(20, 30), 1e-6);
    cf_result_free(analytic);
    cf_result_free(weighed);
    cf_model_free(model);
}

static void a_small_demand_on_a_final_is_seen_to_miss(void **state)
{
    (void)state;
    const tiny_outcome chain = solve_tiny_network(
        &(tiny_network){{20, 15, 5, 5}, {0}, {12, 0.2}, .routes = {{1, 2 | 4}, {8 | 4}}});
    const double *exact = chain.loss;
    assert_relative(exact[1], 0.00161, 0.005);
    cf_model *model = fault("small-demand-on-a-final");
    cf_result *result = evaluated(model);
    check_estimate(result, "A-B", exact[0]);
    check_estimate(result, "C-B", exact[1]);
    assert_true(cell(result, "demands", "C-B", "loss_low") > 0.001);
    cf_result_free(result);
    cf_model_free(model);
}

static void links_in_series_are_evaluated_as_simulated(void **state)
{
    (void)state;
    cf_model *model = fault("backhaul");
    cf_result *result = evaluated(model), *simulation;
    set_option(model, "seed", "1234");
    set_option(model, "holding_times", "400000");
    assert_ok(model, cf_simulate(model, NULL, &simulation));
    for (size_t k = 0; k < cf_result_rows(result, "demands"); k++)
        assert_relative(cf_result_column(result, "demands", "loss")[k],
                        cf_result_column(simulation, "demands", "loss")[k], 0.1);
    cf_result_free(simulation);
    cf_result_free(result);
    cf_model_free(model);
}

/* A fresh simulation, several times as long as the design's own, must not refute the promise. */
static void check_promise(cf_model *model, cf_result *design)
{
    cf_result *fresh;
    assert_true(cf_result_number(design, "loss_bound") <= 1.1);
    for (size_t link = 0; link < cf_result_rows(design, "links"); link++)
        set_cell(model, "links", text_of("%s", cf_result_cell_text(design, "links", "id", link)),
                 "circuits", cf_result_column(design, "links", "circuits")[link]);
    set_option(model, "seed", "1234");
    set_option(model, "holding_times",
               text_of("%g", 3 * cf_result_number(design, "holding_times")));
    assert_ok(model, cf_simulate(model, NULL, &fresh));
    for (size_t k = 0; k < cf_result_rows(fresh, "demands"); k++)
        assert_true(cf_result_column(fresh, "demands", "loss")[k] <=
                    1.1 * cf_result_column(fresh, "demands", "target")[k]);
    cf_result_free(fresh);
    cf_result_free(design);
    cf_model_free(model);
}

static void a_ring_and_a_chain_keep_the_promise(void **state)
{
    (void)state;
    cf_model *ring = fault("ring"), *chain = fault("backhaul");
    cf_result *design = designed(chain);
    assert_relative(cf_result_number(design, "relaxed_cost"), cf_result_number(design, "objective"),
                    0.02);
    check_promise(chain, design);
    check_promise(ring, designed(ring));
}

static void dual_homing_costs_no_more_than_one_star(void **state)
{
    (void)state;
    cf_model *model = fault("dual-homed");
    cf_result *design = designed(model);
    assert_true(cf_result_number(design, "objective") <= 5100);
    check_promise(model, design);
}

static void note_doubt(void *user, cf_severity severity, const char *text)
{
    *(bool *)user |= severity == CF_SEVERITY_WARNING && strstr(text, "too short to confirm") &&
                     strstr(text, "demand '") && strstr(text, "--holding-times");
}

static void a_target_that_was_not_shown_is_warned_of(void **state)
{
    (void)state;
    for (int is_rare = 0; is_rare < 2; is_rare++) {
        bool warned = false;
        cf_model *model = fault("rare-target");
        cf_model_on_message(model, note_doubt, &warned);
        if (is_rare)
            assert_ok(model, cf_model_set_setting(model, "loss", "1e-12"));
        else
            set_option(model, "holding_times", "20000");
        set_option(model, "effort", "0.1");
        cf_result *design = designed(model);
        assert_true(warned && cf_result_number(design, "loss_bound") > 1.15);
        cf_result_free(design);
        cf_model_free(model);
    }
}

/* The real circuits that 20 erlangs need at 1% grow by 1.1754 for an erlang. */
static void an_erlang_costs_what_its_circuits_do(void **state)
{
    (void)state;
    cf_model *model = fault("one-group");
    cf_result *flows = solved(model), *design = designed(model);
    set_cell(model, "demands", "A-B", "amount", 20.001);
    const double slope = (solved_objective(model) - cf_result_number(flows, "objective")) / 0.001;
    assert_relative(slope, 117.5, 1e-3);
    assert_relative(cell(flows, "demands", "A-B", "cost_per_erlang"), slope, 1e-4);
    assert_relative(cell(design, "demands", "A-B", "cost_per_erlang"), slope, 0.01);
    assert_relative(cf_result_number(design, "relaxed_cost"), cf_result_number(flows, "objective"),
                    1e-3);
    cf_result_free(design);
    cf_result_free(flows);
    cf_model_free(model);
}

static void the_costs_of_erlangs_foretell_growth(void **state)
{
    (void)state;
    cf_result *(*const plans[])(cf_model *) = {solved, designed};
    for (size_t i = 0; i < LENGTH(plans); i++) {
        cf_model *model = example_model("town.cfm");
        cf_result *now = plans[i](model);
        double foretold = 0;
        for (size_t k = 0; k < cf_result_rows(now, "demands"); k++)
            foretold += 0.15 * cf_result_column(now, "demands", "amount")[k] *
                        cf_result_column(now, "demands", "cost_per_erlang")[k];
        assert_ok(model, cf_model_set_setting(model, "demand_scale", "1.15"));
        cf_result *later = plans[i](model);
        assert_relative(foretold,
                        cf_result_number(later, "objective") - cf_result_number(now, "objective"),
                        0.08);
        cf_result_free(later);
        cf_result_free(now);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_tried_in_turn_are_one_erlang_group),
        cmocka_unit_test(a_small_demand_on_a_final_is_seen_to_miss),
        cmocka_unit_test(links_in_series_are_evaluated_as_simulated),
        cmocka_unit_test(a_ring_and_a_chain_keep_the_promise),
        cmocka_unit_test(dual_homing_costs_no_more_than_one_star),
        cmocka_unit_test(a_target_that_was_not_shown_is_warned_of),
        cmocka_unit_test(an_erlang_costs_what_its_circuits_do),
        cmocka_unit_test(the_costs_of_erlangs_foretell_growth),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
