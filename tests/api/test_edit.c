/* Changing a model through the API: every call takes effect, or is refused. */
#include "support.h"

static void a_refused_call_leaves_the_model_usable(void **state)
{
    (void)state;
    cf_model *model = example_model("triangle.cfm");
    const double before = solved_objective(model);
    const char *const links[] = {"AT", "missing"};
    assert_int_equal(cf_model_add_link(model, "AB", "A", "B"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_node(model, " padded"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_node(model, NULL), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_demand(model, "e", "A", "B", NAN), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_route(model, "A-B", links, 2), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_cell(model, "routes", "99", "upper", 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_cell(model, "links", "AB", "cots", 1), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "did you mean 'cost'?");
    assert_int_equal(cf_model_set_cell_text(model, "links", "AB", "to", "T"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_cell_text(model, "nodes", "A", "home", "Q"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_get_cell(model, "links", "AB", "cost", NULL), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option(model, "gap", "-1"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_read(model, "model.cfm"), CF_ERROR_INPUT);
    assert_relative(solved_objective(model), before, 0);
    cf_model_free(model);
}

static void settings_and_cells_can_be_read_and_taken_back(void **state)
{
    (void)state;
    cf_model *model = example_model("braess.cfm");
    cf_result *result;
    const double before = solved_objective(model);
    double value;
    assert_ok(model, cf_model_set_setting(model, "demand_scal", "2"));
    assert_int_equal(cf_solve(model, &result), CF_ERROR_INPUT);
    assert_ok(model, cf_model_set_setting(model, "demand_scal", NULL));
    assert_ok(model, cf_model_get_cell(model, "demands", "trips", "amount", &value));
    assert_relative(value, 6, 0);
    assert_ok(model, cf_model_get_cell(model, "links", "bridge", "limit", &value));
    assert_true(isnan(value));
    set_cell(model, "links", "bridge", "limit", 0.5);
    assert_true(solved_objective(model) > before + 1);
    set_cell(model, "links", "bridge", "limit", NAN);
    assert_relative(solved_objective(model), before, 0);
    cf_model_free(model);
}

static void what_decides_the_reading_must_come_before_it(void **state)
{
    (void)state;
    cf_model *model = example_model("city_net.tntp");
    assert_int_equal(cf_model_set_setting(model, "centroids", "open"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_setting(model, "demands", "other.csv"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_setting(model, "cost", "conical"), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option(model, "demand", "other.csv"), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "before cf_model_read()");
    assert_ok(model, cf_model_set_setting(model, "objective", "system"));
    cf_model_free(model);
}

static void a_hierarchy_can_be_built_and_its_links_repriced(void **state)
{
    (void)state;
    cf_model *model = cf_model_create(),
             *read = model_from_text(
                 "[model]\ncost = overflow\nloss = 0.01\ndistance_cost = 0\n"
                 "[nodes]\nid,home\nT,\nA,T\nB,T\n[demands]\nfrom,to,amount\nA,B,9\n");
    assert_ok(model, cf_model_set_setting(model, "cost", "overflow"));
    assert_ok(model, cf_model_set_setting(model, "loss", "0.01"));
    assert_ok(model, cf_model_set_setting(model, "distance_cost", "0"));
    assert_ok(model, cf_model_add_node(model, "T"));
    for (size_t i = 0; i < 2; i++) {
        assert_ok(model, cf_model_add_node(model, i == 0 ? "A" : "B"));
        assert_ok(model, cf_model_set_cell_text(model, "nodes", NULL, "home", "T"));
    }
    assert_ok(model, cf_model_add_demand(model, "A-B", "A", "B", 9));
    const double before = solved_objective(model);
    assert_relative(before, solved_objective(read), 0);

    set_cell(model, "links", "A-B", "cost", 500);
    assert_true(solved_objective(model) > 2 * before);
    assert_ok(model, cf_model_set_setting(model, "circuit_cost", "10"));
    (void)solved_objective(model);
    double own, built;
    assert_ok(model, cf_model_get_cell(model, "links", "A-B", "cost", &own));
    assert_ok(model, cf_model_get_cell(model, "links", "A-T", "cost", &built));
    assert_relative(own, 500, 0);
    assert_relative(built, 10 + 50 / 2.0, 0);
    cf_model_free(model);
    cf_model_free(read);
}

static int nothing(void *state, const double *x, double *value, double *gradient)
{
    (void)state;
    *value = gradient[0] = 0 * x[0];
    return 0;
}

static int report_nothing(void *state, size_t output, const double *flow, double *values)
{
    (void)state;
    values[0] = flow[output];
    return 0;
}

static void a_cost_cannot_hide_a_column_or_miss_its_own(void **state)
{
    (void)state;
    cf_model *model = example_model("braess.cfm");
    cf_cost cost = {.version = CF_COST_VERSION,
                    .name = "own",
                    .evaluate = nothing,
                    .outputs = (const char *const[]){"flow", NULL},
                    .report = report_nothing};
    assert_int_equal(cf_model_add_cost(model, &cost), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "the output 'flow'");
    cost.outputs = NULL;
    cost.parameters = (const cf_parameter[]){{"links", "grade", 0, CF_RANGE_FINITE, NULL}, {0}};
    assert_int_equal(cf_model_add_cost(model, &cost), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "before the model's file is read");
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refused_call_leaves_the_model_usable),
        cmocka_unit_test(settings_and_cells_can_be_read_and_taken_back),
        cmocka_unit_test(what_decides_the_reading_must_come_before_it),
        cmocka_unit_test(a_hierarchy_can_be_built_and_its_links_repriced),
        cmocka_unit_test(a_cost_cannot_hide_a_column_or_miss_its_own),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
