/* Wide, peaked and smooth calls, and failures: the simulator and evaluate against exact values. */
#include "tiny_network.h"

static const tiny_calls KINDS[][TINY_DEMANDS] = {
    {{1, 1}, {3, 1}, {2, 1}},                     /* widths */
    {{1, 2}, {1, 1}, {1, 3.5}},                   /* peaked */
    {{1, 1 - 2.0 / 5}, {1, 1 - 1.0 / 2}, {1, 1}}, /* 5 callers, and 2 */
    {{2, 1 - 2.0 / 4}, {3, 1.5}, {1, 1}}};

/* Three demands on the links A-B, B-C and C-A, or all on the first. */
static cf_model *model_of(const tiny_network *network, bool is_one_link)
{
    cf_model *model = model_from_text(text_of(
        "[model]\ncost = overflow\nloss = 0.1\ntwo_way = true\n[links]\nid,from,to,cost\n0,A,B,1\n"
        "1,B,C,1\n2,C,A,1\n[demands]\nid,from,to\n%s[routes]\ndemand,links\n%s",
        is_one_link ? "0,A,B\n1,A,B\n2,B,A\n" : "0,A,B\n1,B,C\n2,C,A\n",
        is_one_link ? "0,0\n1,0\n2,0\n" : "0,0\n0,2|1\n1,1\n1,0|2\n2,2\n"));
    for (int i = 0; i < TINY_DEMANDS; i++) {
        const tiny_calls calls = network->calls[i];
        const char *id = text_of("%d", i);
        set_cell(model, "links", id, "circuits", network->circuits[i]);
        set_cell(model, "links", id, "reserve", network->reserve[i]);
        set_cell(model, "demands", id, "amount", network->erlangs[i]);
        set_cell(model, "demands", id, "bandwidth", calls.width);
        if (calls.peakedness < 1)
            set_cell(model, "demands", id, "sources",
                     round(network->erlangs[i] / (1 - calls.peakedness)));
        else
            set_cell(model, "demands", id, "peakedness", calls.peakedness);
    }
    return model;
}

static void check_losses(cf_result *result, const double *exact, double tolerance)
{
    for (size_t k = 0; k < TINY_DEMANDS; k++) {
        const double loss = cf_result_column(result, "demands", "loss")[k];
        assert_relative(loss, exact[k], tolerance);
        assert_near(loss, exact[k],
                    4 * cf_result_column(result, "demands", "standard_error")[k] + 1e-6);
    }
}

static cf_result *simulated(cf_model *model)
{
    cf_result *result;
    set_option(model, "holding_times", "400000");
    assert_ok(model, cf_simulate(model, NULL, &result));
    set_option(model, "holding_times", NULL);
    return result;
}

static void each_kind_on_one_link(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(KINDS); i++) {
        tiny_network network = {{i == 2 ? 5 : 9}, {0}, {2, 1, 0.7}, .routes = {{1}, {1}, {1}}};
        memcpy(network.calls, KINDS[i], sizeof network.calls);
        const tiny_outcome exact = solve_tiny_network(&network);
        cf_model *model = model_of(&network, true);
        cf_result *simulation = simulated(model), *estimate;
        assert_ok(model, cf_evaluate(model, NULL, &estimate));
        check_losses(simulation, exact.loss, 0.03);
        check_losses(estimate, exact.loss, 1e-5);
        cf_result_free(estimate);
        cf_result_free(simulation);
        cf_model_free(model);
    }
}

static tiny_network triangle(size_t kinds)
{
    tiny_network network = {
        {5, 4, 4}, {1, 0, 0}, {2, 1, 0.7}, .routes = {{1, 2 | 4}, {2, 1 | 4}, {4}}};
    memcpy(network.calls, KINDS[kinds], sizeof network.calls);
    network.circuits[0] = kinds == 2 ? 2 : 5;
    network.circuits[1] = kinds == 2 ? 1 : 4;
    return network;
}

static void each_kind_on_a_triangle(void **state)
{
    (void)state;
    static const int ROUTES[][2] = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}};
    for (size_t i = 0; i < LENGTH(KINDS); i++) {
        const tiny_network network = triangle(i);
        const tiny_outcome exact = solve_tiny_network(&network);
        cf_model *model = model_of(&network, false);
        cf_result *simulation = simulated(model), *estimate;
        assert_ok(model, cf_evaluate(model, NULL, &estimate));
        check_losses(simulation, exact.loss, 0.03);
        check_losses(estimate, exact.loss, 0.1);
        for (size_t r = 0; r < LENGTH(ROUTES); r++)
            assert_near(cf_result_column(simulation, "routes", "flow")[r],
                        exact.carried[ROUTES[r][0]][ROUTES[r][1]], 0.01);
        assert_near(cell(simulation, "links", "1", "flow"),
                    exact.carried[0][1] * network.calls[0].width +
                        exact.carried[1][0] * network.calls[1].width,
                    0.01);
        cf_result_free(estimate);
        cf_result_free(simulation);
        cf_model_free(model);
    }
}

/* Without the third link its own demand has no route, and offers nothing. */
static void a_failed_link_has_no_circuits(void **state)
{
    (void)state;
    const tiny_network whole = triangle(3);
    cf_model *model = model_of(&whole, false);
    assert_ok(model, cf_model_set_setting(model, "survive", "links"));
    cf_result *results[2] = {simulated(model)};
    assert_ok(model, cf_evaluate(model, NULL, &results[1]));
    for (size_t link = 0; link < TINY_DEMANDS; link++) {
        tiny_network network = whole;
        network.circuits[link] = 0;
        const tiny_outcome exact = solve_tiny_network(&network);
        double lost = 0, offered = 0, worst = 0;
        for (size_t k = 0; k < (link == 2 ? 2 : 3); k++) {
            offered += network.erlangs[k];
            lost += network.erlangs[k] * exact.loss[k];
            worst = fmax(exact.loss[k], worst);
        }
        for (size_t i = 0; i < LENGTH(results); i++) {
            assert_relative(cf_result_column(results[i], "failures", "mean_loss")[link],
                            lost / offered, 0.03);
            assert_relative(cf_result_column(results[i], "failures", "worst_loss")[link], worst,
                            0.03);
            assert_near(cf_result_column(results[i], "failures", "amount_cut_off")[link],
                        link == 2 ? 0.7 : 0, 1e-15);
        }
    }
    cf_result_free(results[0]);
    cf_result_free(results[1]);
    cf_model_free(model);
}

/* These are too large for one source of the simulator, or for its 16 bits of idle circuits. */
static void large_groups_match_their_product_form(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {{"2440", "2400,1,,4001\n"},
                                           {"2500", "2400,1,4,\n"},
                                           {"99000", "700,64,,\nA,B,22,2000,,\n"},
                                           {"88", "90,1,,93\n"}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = model_from_text(text_of(
            "[model]\ncost = overflow\nloss = 0.1\n[links]\nfrom,to,cost,circuits\nA,B,1,%s\n"
            "[demands]\nfrom,to,amount,bandwidth,peakedness,sources\nA,B,%s",
            CASES[i][0], CASES[i][1]));
        cf_result *exact, *simulation;
        assert_ok(model, cf_evaluate(model, NULL, &exact));
        assert_ok(model, cf_simulate(model, NULL, &simulation));
        for (size_t k = 0; k < cf_result_rows(exact, "demands"); k++) {
            const double loss = cf_result_column(exact, "demands", "loss")[k],
                         error = cf_result_column(simulation, "demands", "standard_error")[k];
            assert_true(cf_result_column(exact, "demands", "standard_error")[k] == 0 &&
                        error < 0.05 * loss);
            assert_near(cf_result_column(simulation, "demands", "loss")[k], loss, 4 * error);
        }
        cf_result_free(exact);
        cf_result_free(simulation);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_on_one_link),
        cmocka_unit_test(each_kind_on_a_triangle),
        cmocka_unit_test(a_failed_link_has_no_circuits),
        cmocka_unit_test(large_groups_match_their_product_form),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
