/* Every method on listed routes, with optimality recomputed from the result's tables. */
#include "support.h"

static const char *const METHODS[] = {"block", "berry", "rosen"};

/* Checks feasibility, the duals and the reported gap, and returns the gap that the tables give. */
static double recomputed_gap(cf_result *result, double carried_share)
{
    const double *flow = cf_result_column(result, "routes", "flow"),
                 *marginal = cf_result_column(result, "routes", "marginal_cost");
    const double *dual = cf_result_column(result, "routes", "dual"),
                 *amount = cf_result_column(result, "demands", "amount");
    double product = 0, excess = 0;
    for (size_t k = 0, first = 0, end; k < cf_result_rows(result, "demands"); k++, first = end) {
        const char *id = text_of("%s", cf_result_cell_text(result, "demands", "id", k));
        double sum = 0, least = INFINITY;
        for (end = first; end < cf_result_rows(result, "routes") &&
                          strcmp(cf_result_cell_text(result, "routes", "demand", end), id) == 0;
             end++) {
            assert_true(flow[end] >= 0);
            sum += flow[end];
            least = fmin(least, marginal[end]);
        }
        assert_relative(sum, amount[k] * carried_share, 1e-13);
        assert_relative(cf_result_column(result, "demands", "marginal_cost")[k], least, 0);
        for (size_t j = first; j < end; j++) {
            assert_near(dual[j], marginal[j] - least, 1e-12);
            product += marginal[j] * flow[j];
            excess += dual[j] * flow[j];
        }
    }
    assert_near(cf_result_number(result, "gap"), excess / product, 1e-11);
    return excess / product;
}

static void the_hand_example_is_solved_by_every_method_and_start(void **state)
{
    (void)state;
    static const char *const STARTS[] = {"glpk", "cheapest", "equal"};
    cf_model *model = example_model("two-roads.cfm");
    set_option(model, "gap", "1e-13");
    for (size_t i = 0; i < 9; i++) {
        set_option(model, "method", METHODS[i % 3]);
        set_option(model, "start", STARTS[i / 3]);
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
        assert_string_equal(cf_result_text(result, "method"), METHODS[i % 3]);
        assert_string_equal(cf_result_text(result, "start"), STARTS[i / 3]);
        assert_near(cf_result_number(result, "objective"), 131.0 / 3, 1e-13);
        assert_near(cell(result, "links", "short", "flow"), 16.0 / 3, 1e-11);
        assert_near(cf_result_column(result, "routes", "dual")[2], 2.0 / 3, 1e-11);
        assert_int_equal(cf_result_rows(result, "convergence"),
                         cf_result_number(result, "iterations") + 1);
        cf_result_free(result);
    }
    cf_model_free(model);
}

static void convex_networks_reach_one_optimum(void **state)
{
    (void)state;
    const double all = 1;
    for (uint64_t seed = 0; seed < 20; seed++) {
        cf_model *model =
            random_network(seed, 4 + seed % 3, seed % 4 == 0 ? "linear" : "quadratic");
        set_option(model, "gap", "1e-12");
        set_option(model, "start", seed % 8 < 4 ? "equal" : "auto");
        double first = NAN;
        for (size_t method = 0; method < LENGTH(METHODS); method++) {
            set_option(model, "method", METHODS[method]);
            cf_result *result = solved(model);
            assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
            assert_true(recomputed_gap(result, all) <= 1.01e-12);
            if (method == 0)
                first = cf_result_number(result, "objective");
            assert_relative(cf_result_number(result, "objective"), first, 1e-11);
            cf_result_free(result);
        }
        cf_model_free(model);
    }
}

static void the_overflow_cost_ends_stationary(void **state)
{
    (void)state;
    static const char *const RULES[] = {"berry", "ert", "hayward"};
    const double carried = 0.99;
    cf_model *model = example_model("metro.cfm");
    set_option(model, "gap", "1e-9");
    for (size_t i = 0; i < 6; i++) {
        assert_ok(model, cf_model_set_setting(model, "dimensioning", RULES[i % 3]));
        set_option(model, "start", i < 3 ? "auto" : "equal");
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_STATIONARY);
        assert_string_equal(cf_result_text(result, "start"), i < 3 ? "glpk" : "equal");
        assert_true(recomputed_gap(result, carried) <= 1.01e-9);
        cf_result_free(result);
    }
    cf_model_free(model);
}

static void berry_and_rosen_agree_iterate_for_iterate(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 8; seed++) {
        cf_model *model = random_network(seed, 6, seed % 2 ? "overflow" : "quadratic");
        assert_ok(model, cf_model_set_setting(model, "dimensioning", "berry"));
        set_option(model, "start", seed % 4 < 2 ? "equal" : "glpk");
        for (int steps = 1; steps <= 64; steps *= 2) {
            set_option(model, "max_iterations", text_of("%d", steps));
            set_option(model, "method", "berry");
            cf_result *berry = solved(model);
            set_option(model, "method", "rosen");
            cf_result *rosen = solved(model);
            assert_int_equal(cf_result_rows(berry, "convergence"),
                             cf_result_rows(rosen, "convergence"));
            for (size_t i = 0; i < cf_result_rows(berry, "convergence"); i++)
                assert_relative(cf_result_column(berry, "convergence", "objective")[i],
                                cf_result_column(rosen, "convergence", "objective")[i], 1e-10);
            for (size_t j = 0; j < cf_result_rows(berry, "routes"); j++)
                assert_near(cf_result_column(berry, "routes", "flow")[j],
                            cf_result_column(rosen, "routes", "flow")[j], 1e-7);
            cf_result_free(berry);
            cf_result_free(rosen);
        }
        cf_model_free(model);
    }
}

static void threads_do_not_change_the_flows(void **state)
{
    (void)state;
    cf_model *model = random_network(1, 92, "overflow");
    set_option(model, "max_iterations", "6");
    set_option(model, "start", "equal");
    set_option(model, "threads", "1");
    cf_result *one = solved(model);
    set_option(model, "threads", "3");
    cf_result *three = solved(model);
    assert_int_equal(cf_result_status(one), CF_STATUS_LIMIT);
    assert_memory_equal(cf_result_column(one, "routes", "flow"),
                        cf_result_column(three, "routes", "flow"),
                        cf_result_rows(one, "routes") * sizeof(double));

    cf_result *refused;
    set_option(model, "method", "rosen");
    assert_int_equal(cf_solve(model, &refused), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "use the block or berry method");
    cf_model_free(model);
    assert_string_equal(cf_result_cell_text(one, "routes", "links", 0), "0-1");
    cf_result_free(one);
    cf_result_free(three);
}

static void a_solve_goes_on_from_an_earlier_result_of_its_model(void **state)
{
    (void)state;
    cf_model *models[] = {random_network(2, 6, "overflow"), example_model("blend.lp"),
                          example_model("braess.cfm")};
    cf_result *first[LENGTH(models)], *next;
    for (size_t i = 0; i < LENGTH(models); i++) {
        first[i] = solved(models[i]);
        assert_ok(models[i], cf_solve_from(models[i], first[i], &next));
        assert_string_equal(cf_result_text(next, "start"), "warm");
        assert_relative(cf_result_column(next, "convergence", "objective")[0],
                        cf_result_number(first[i], "objective"), 1e-12);
        cf_result_free(next);

        cf_result *flowless;
        assert_ok(models[i], cf_check(models[i], &flowless));
        assert_int_equal(cf_solve_from(models[i], flowless, &next), CF_ERROR_INPUT);
        assert_contains(cf_model_error(models[i]), "no flows to start from");
        cf_result_free(flowless);
    }
    assert_int_equal(cf_solve_from(models[0], first[1], &next), CF_ERROR_INPUT);
    assert_contains(cf_model_error(models[0]), "no flows to start from");
    for (size_t i = 0; i < LENGTH(models); i++) {
        cf_result_free(first[i]);
        cf_model_free(models[i]);
    }
}

static int stop_at_once(void *calls, const cf_progress *progress)
{
    *(size_t *)calls += isnan(progress->objective) != 0;
    return 1;
}

/* The first factorisation comes before the first point is recorded. */
static void rosen_can_be_stopped_inside_a_factorisation(void **state)
{
    (void)state;
    cf_model *model = random_network(3, 30, "quadratic");
    size_t calls_before_a_point = 0;
    set_option(model, "method", "rosen");
    set_option(model, "start", "cheapest");
    cf_model_on_progress(model, stop_at_once, &calls_before_a_point);
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_INTERRUPTED);
    assert_int_equal(calls_before_a_point, 1);
    assert_ok(model, cf_result_write(result, "stopped"));
    cf_result_free(result);
    assert_ok(model, cf_verify(model, "stopped", &result));
    cf_result_free(result);
    cf_model_free(model);
}

static int stop_at_three(void *user, const cf_progress *progress)
{
    (void)user;
    return progress->iteration == 3;
}

static void an_interrupted_run_keeps_a_feasible_point_and_its_true_gap(void **state)
{
    (void)state;
    const double carried = 0.99;
    cf_model *model = example_model("metro.cfm");
    cf_model_on_progress(model, stop_at_three, NULL);
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_INTERRUPTED);
    assert_true(recomputed_gap(result, carried) > 1e-6);
    cf_result_free(result);
    cf_model_free(model);
}

static void a_concave_quadratic_is_not_called_optimal(void **state)
{
    (void)state;
    cf_model *model = example_model("two-roads.cfm");
    set_cell(model, "links", "ferry", "quadratic", -0.01);
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_STATIONARY);
    cf_result_free(result);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hand_example_is_solved_by_every_method_and_start),
        cmocka_unit_test(convex_networks_reach_one_optimum),
        cmocka_unit_test(the_overflow_cost_ends_stationary),
        cmocka_unit_test(berry_and_rosen_agree_iterate_for_iterate),
        cmocka_unit_test(threads_do_not_change_the_flows),
        cmocka_unit_test(a_solve_goes_on_from_an_earlier_result_of_its_model),
        cmocka_unit_test(rosen_can_be_stopped_inside_a_factorisation),
        cmocka_unit_test(an_interrupted_run_keeps_a_feasible_point_and_its_true_gap),
        cmocka_unit_test(a_concave_quadratic_is_not_called_optimal),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
