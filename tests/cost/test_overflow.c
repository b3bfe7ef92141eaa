/* The overflow cost: its value against the definition, and its gradient against differences. */
#include "solve/optimise.h"
#include "start/points.h"
#include "support.h"
#include "teletraffic/dimension.h"

static const char *const RULES[] = {"berry", "ert", "hayward"};

static double rapp(double m, double a)
{
    return (3 - m + sqrt((3 - m) * (3 - m) + 12 * a)) / 6;
}

/* The manual's table. The exact rules go one group at a time and from cold, unlike the cost. */
static double peakedness_of(const char *rule, double m, double a)
{
    cf_erlang_root root = {0};
    if (rule == RULES[0])
        return rapp(m, a);
    cf_erlang_invert(&root, a, m);
    return 1 - m + a / (root.circuits + 1 + m - a);
}

static double circuits_of(const char *rule, double carried, double mean, double variance)
{
    const double z = variance / mean, m = mean - carried, a = variance + 3 * z * (z - 1);
    cf_erlang_root root = {0};
    if (rule == RULES[0])
        return carried + a * (1 / (m - 1 + rapp(m, a)) - 1 / (mean - 1 + z));
    return rule == RULES[1] ? cf_size_by_ert(&(cf_equivalent){0}, &root, mean, z, m).circuits
                            : cf_size_by_hayward(&root, mean, z, m).circuits;
}

/* The cost, written straight from the manual's four steps. */
static double cost_by_definition(const cf_solver *solver, const char *rule)
{
    const cf_network *network = &solver->problem.network;
    const double *h = solver->flows.point.x,
                 *unit_cost = cf_table_values(&solver->problem.model->tables[CF_LINKS], "cost");
    double total = 0;
    for (size_t link = 0; link < network->links; link++) {
        double carried = 0, mean = 0, variance = 0;
        for (size_t k = 0; k < network->demands; k++) {
            double reaching = network->amount[k];
            for (size_t j = solver->problem.programme.first[k];
                 j < solver->problem.programme.first[k + 1]; j++) {
                for (size_t at = network->first_link[j]; at < network->first_link[j + 1]; at++) {
                    if (network->route_links[at] != link)
                        continue;
                    const double offered =
                        h[j] + (reaching - h[j]) /
                                   (double)(network->first_link[j + 1] - network->first_link[j]);
                    carried += h[j];
                    mean += offered;
                    variance += offered * peakedness_of(rule, reaching, network->amount[k]);
                }
                reaching -= h[j];
            }
        }
        if (mean > 0)
            total += unit_cost[link] * circuits_of(rule, carried, mean, variance);
    }
    return total;
}

static double value_with(cf_solver *solver, cf_point *probe, size_t j, double shift)
{
    memcpy(probe->x, solver->flows.point.x, solver->problem.programme.variables * sizeof(double));
    probe->x[j] += shift;
    assert_true(cf_objective_evaluate(&solver->problem.objective, probe));
    return probe->value;
}

static bool check_at_equal_split(cf_result *result, const void *rule)
{
    cf_solver solver;
    cf_point probe;
    assert_true(cf_solver_open(&solver, result, NULL) && cf_move_to_centre(&solver.flows));
    assert_true(cf_point_create(&probe, &solver.problem.pool, solver.problem.programme.variables));
    assert_relative(solver.flows.point.value, cost_by_definition(&solver, rule), 1e-12);
    for (size_t j = 0; j < solver.problem.programme.variables; j++) {
        const double h = 2e-6 * solver.flows.point.x[j];
        if (h > 0)
            assert_near((value_with(&solver, &probe, j, h) - value_with(&solver, &probe, j, -h)) /
                            (2 * h) / 100,
                        solver.flows.point.gradient[j] / 100, 2e-6);
    }
    cf_solver_close(&solver);
    return true;
}

static void value_and_gradient_are_right(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        cf_model *model = random_network(seed, 5, "overflow");
        cf_result *result;
        assert_ok(model, cf_model_set_setting(model, "dimensioning", RULES[seed % 3]));
        assert_ok(model, cf_model_set_setting(model, "demand_scale", seed < 6 ? "1" : "40"));
        assert_ok(model, cf_result_produce(model, &result, check_at_equal_split, RULES[seed % 3]));
        cf_result_free(result);
        cf_model_free(model);
    }
}

static bool check_at_optimum(cf_result *result, const void *rule)
{
    cf_solver solver;
    assert_true(cf_solver_open(&solver, result, NULL) && cf_optimise(&solver));
    assert_int_equal(solver.run.stop, CF_CONVERGED);
    assert_relative(solver.flows.point.value, cost_by_definition(&solver, rule), 1e-12);
    cf_solver_close(&solver);
    return true;
}

/* A hierarchy has direct links and many batches, and a solve leaves every root with a history. */
static void the_value_is_still_right_after_a_solve(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * LENGTH(RULES); i++) {
        cf_model *model = example_model("metro.cfm");
        cf_result *result;
        assert_ok(model, cf_model_set_setting(model, "dimensioning", RULES[i % 3]));
        assert_ok(model, cf_model_set_setting(model, "demand_scale", i < 3 ? "1" : "10"));
        assert_ok(model, cf_result_produce(model, &result, check_at_optimum, RULES[i % 3]));
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* Published: 15 circuits take 8.108 erlangs at a loss of 1%. */
static void one_direct_group_is_sized_by_erlang_b(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\n[links]\nid,from,to,cost\nAB,A,B,10\nidle,B,A,10\n"
        "[demands]\nid,from,to,amount,loss\nd,A,B,8.108,0.01\n[routes]\ndemand,links\nd,AB\n");
    for (size_t rule = 1; rule < LENGTH(RULES); rule++) {
        assert_ok(model, cf_model_set_setting(model, "dimensioning", RULES[rule]));
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_STATIONARY);
        assert_relative(cell(result, "links", "AB", "circuits"), 15, 1e-4);
        assert_relative(cell(result, "links", "AB", "flow"), 8.108 * 0.99, 1e-15);
        assert_relative(cell(result, "links", "idle", "circuits"), 0, 0);
        assert_relative(cf_result_number(result, "objective"), 150, 1e-4);
        cf_result_free(result);
    }
    cf_model_free(model);
}

static void extreme_traffic_and_loss_still_solve(void **state)
{
    (void)state;
    static const char *const SCALES[] = {"0.0001", "1", "10000"}, *const LOSSES[] = {"1e-7", "0.01",
                                                                                     "0.9"};
    for (size_t i = 0; i < 27; i++) {
        cf_model *model = example_model("triangle.cfm");
        assert_ok(model, cf_model_set_setting(model, "dimensioning", RULES[i % 3]));
        assert_ok(model, cf_model_set_setting(model, "demand_scale", SCALES[i / 3 % 3]));
        assert_ok(model, cf_model_set_setting(model, "loss", LOSSES[i / 9]));
        set_option(model, "start", "equal");
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_STATIONARY);
        assert_true(cell(result, "links", "AT", "circuits") > cell(result, "links", "AT", "flow"));
        cf_result_free(result);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(value_and_gradient_are_right),
        cmocka_unit_test(the_value_is_still_right_after_a_solve),
        cmocka_unit_test(one_direct_group_is_sized_by_erlang_b),
        cmocka_unit_test(extreme_traffic_and_loss_still_solve),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
