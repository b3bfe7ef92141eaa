/* Simulation and the analytic model, against Erlang B and exactly solved Markov chains. */
#include "tiny_network.h"

/* Two demands overflow from their direct groups to a shared one, where a third is first offered.
 * The second also has a long last route, which shares a link with the one before it. */
static const char CHAIN[] =
    "[model]\ncost = overflow\nloss = 0.05\n[links]\nid,from,to,cost,circuits,two_way\n"
    "AB,A,B,1,3\nAC,A,C,1,2\nAT,A,T,1,3,true\nTB,T,B,1,1000\nTC,T,C,1,1000\nAU,A,U,1,1\nUT,U,T,1,"
    "1000\n"
    "[demands]\nid,from,to,amount\nb,A,B,2.5\nc,A,C,1.5\nt,T,A,0.8\n"
    "[routes]\ndemand,nodes\nb,A|B\nb,A|T|B\nc,A|C\nc,A|T|C\nc,A|U|T|C\nt,T|A\n";

/* Its links of a thousand circuits never block. */
static const tiny_network SMALL_GROUPS = {
    {3, 2, 3, 1}, {0}, {2.5, 1.5, 0.8}, .routes = {{1, 4}, {2, 4, 8}, {4}}};

static cf_result *simulated(cf_model *model)
{
    cf_result *result;
    assert_ok(model, cf_simulate(model, NULL, &result));
    return result;
}

static void both_match_the_exact_overflow_chain(void **state)
{
    (void)state;
    const tiny_outcome solved = solve_tiny_network(&SMALL_GROUPS);
    const double *exact = solved.loss;
    cf_model *model = model_from_text(CHAIN);
    cf_result *analytic;
    assert_ok(model, cf_evaluate(model, NULL, &analytic));
    set_option(model, "holding_times", "400000");
    set_option(model, "seed", "2");
    cf_result *simulation = simulated(model);
    for (size_t k = 0; k < TINY_DEMANDS; k++) {
        const double error = cf_result_column(simulation, "demands", "standard_error")[k];
        assert_true(error < 0.02 * exact[k]);
        assert_near(cf_result_column(simulation, "demands", "loss")[k], exact[k], 4 * error);
        assert_relative(cf_result_column(analytic, "demands", "loss")[k], exact[k], 0.1);
        assert_near(cf_result_column(analytic, "demands", "loss")[k], exact[k],
                    4 * cf_result_column(analytic, "demands", "standard_error")[k]);
    }
    assert_relative(cell(simulation, "links", "AT", "flow"), cell(analytic, "links", "AT", "flow"),
                    0.05);
    assert_true(cell(analytic, "links", "AT", "peakedness") > 1.1);
    cf_result_free(simulation);
    cf_result_free(analytic);
    cf_model_free(model);
}

/* A two-way group of 15 circuits, offered 8.108 erlangs in all, loses 1%. */
static const char ONE_GROUP[] =
    "[model]\ncost = overflow\nloss = "
    "0.01\n[links]\nid,from,to,cost,circuits,two_way\nAB,A,B,1,15,true\n"
    "[demands]\nid,from,to,amount\nout,A,B,8.1\nback,B,A,0.008\nnone,A,B,0\n";

static void confidence_intervals_cover_erlang_b(void **state)
{
    (void)state;
    cf_model *model = model_from_text(ONE_GROUP);
    cf_result *analytic;
    assert_ok(model, cf_evaluate(model, NULL, &analytic));
    const double exact = cell(analytic, "demands", "back", "loss");
    assert_relative(exact, 0.01, 1e-3);
    set_option(model, "holding_times", "5000");
    int covered = 0;
    double sum = 0;
    for (int seed = 0; seed < 100; seed++) {
        set_option(model, "seed", text_of("%d", seed));
        cf_result *result = simulated(model);
        covered += cell(result, "demands", "back", "loss_low") <= exact &&
                   exact <= cell(result, "demands", "back", "loss_high");
        sum += cell(result, "demands", "out", "loss");
        cf_result_free(result);
    }
    assert_in_range(covered, 87, 99);
    assert_relative(sum / 100, exact, 0.03);
    cf_result_free(analytic);
    cf_model_free(model);
}

static void the_seed_decides_the_result_and_threads_do_not(void **state)
{
    (void)state;
    cf_model *model = model_from_text(CHAIN);
    set_option(model, "threads", "1");
    cf_result *one = simulated(model);
    set_option(model, "threads", "5");
    cf_result *five = simulated(model);
    set_option(model, "seed", "2");
    cf_result *other = simulated(model);
    assert_memory_equal(cf_result_column(one, "demands", "loss"),
                        cf_result_column(five, "demands", "loss"), TINY_DEMANDS * sizeof(double));
    assert_memory_not_equal(cf_result_column(one, "demands", "loss"),
                            cf_result_column(other, "demands", "loss"),
                            TINY_DEMANDS * sizeof(double));
    cf_result_free(one);
    cf_result_free(five);
    cf_result_free(other);
    cf_model_free(model);
}

static double calculated(double traffic, double circuits, double loss, double peakedness,
                         const char *key)
{
    cf_model *model = cf_model_create();
    cf_result *result;
    assert_ok(model, cf_erlang(model, traffic, circuits, loss, peakedness, &result));
    const double value = cf_result_number(result, key);
    cf_result_free(result);
    cf_model_free(model);
    return value;
}

static void the_calculator_gives_any_one_from_the_other_two(void **state)
{
    (void)state;
    assert_relative(calculated(NAN, 15, 0.01, 1, "traffic"), 8.108, 1e-4);
    assert_relative(calculated(10, NAN, 0.02, 1, "whole_circuits"), 17, 0);
    assert_relative(calculated(20, 10, NAN, 1, "overflow_variance") /
                        calculated(20, 10, NAN, 1, "overflow_mean"),
                    1.61, 0.003);
    assert_relative(calculated(5, 0, NAN, 2, "loss"), 1, 0);
    /* What overflows 10 circuits loses on 7 more what 17 circuits would. */
    const double mean = calculated(20, 10, NAN, 1, "overflow_mean"),
                 z = calculated(20, 10, NAN, 1, "overflow_variance") / mean;
    assert_relative(calculated(mean, 7, NAN, z, "overflow_mean"),
                    calculated(20, 17, NAN, 1, "overflow_mean"), 1e-9);
    uint64_t seed = 1;
    for (int i = 0; i < 150; i++) {
        const double peakedness = i % 3 == 0 ? uniform(&seed, 0.5, 3) : 1,
                     traffic =
                         pow(10, peakedness == 1 ? uniform(&seed, -3, 7) : uniform(&seed, 0, 4));
        const double circuits = ceil(traffic * uniform(&seed, 0.9, 1) +
                                     uniform(&seed, 0, 4) * sqrt(traffic)),
                     loss = calculated(traffic, circuits, NAN, peakedness, "loss");
        assert_relative(calculated(NAN, circuits, loss, peakedness, "traffic"), traffic, 1e-8);
        assert_relative(calculated(traffic, NAN, loss, peakedness, "circuits"), circuits, 1e-8);
        if (peakedness == 1)
            assert_relative(calculated(traffic, NAN, loss, 1, "whole_circuits"), circuits, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_match_the_exact_overflow_chain),
        cmocka_unit_test(confidence_intervals_cover_erlang_b),
        cmocka_unit_test(the_seed_decides_the_result_and_threads_do_not),
        cmocka_unit_test(the_calculator_gives_any_one_from_the_other_two),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
