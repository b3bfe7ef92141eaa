/* Designs with mixed calls, minutes, installed circuits and failures, against enumeration. */
#include "tiny_network.h"

static cf_result *designed(cf_model *model)
{
    cf_result *result;
    assert_ok(model, cf_design(model, &result));
    assert_int_equal(cf_result_status(result), CF_STATUS_FEASIBLE);
    assert_true(cf_result_number(result, "loss_bound") <= 1.1);
    return result;
}

static bool meets(const tiny_network *network, const double *target, double factor)
{
    const tiny_outcome exact = solve_tiny_network(network);
    bool all = true;
    for (int k = 0; k < TINY_DEMANDS; k++)
        all &= network->erlangs[k] == 0 || exact.loss[k] <= factor * target[k];
    return all;
}

static void one_link_gets_the_exact_least(void **state)
{
    const uint64_t cases = *(const uint64_t *)*state;
    for (uint64_t seed = 0, own = 0; own < cases; seed = ++own) {
        tiny_network network = {.routes = {{1}, {1}}};
        double target[TINY_DEMANDS] = {0};
        cf_model *model = model_from_text(
            "[model]\ncost = "
            "overflow\n[links]\nfrom,to,cost\nA,B,7\n[demands]\nid,from,to\n0,A,B\n1,A,B\n");
        for (int k = 0; k < 2; k++) {
            const char *id = text_of("%d", k);
            const size_t kind = pick(&seed, 3);
            const double erlangs = network.erlangs[k] = uniform(&seed, 0.2, k == 0 ? 15 : 3),
                         sources = ceil(erlangs * uniform(&seed, 1.1, 4));
            network.calls[k] = (tiny_calls){(int)(1 + pick(&seed, k == 0 ? 2 : 8)),
                                            kind == 0   ? 1
                                            : kind == 1 ? uniform(&seed, 1, 3)
                                                        : 1 - erlangs / sources};
            set_cell(model, "demands", id, "amount", erlangs);
            set_cell(model, "demands", id, "loss", target[k] = pow(10, uniform(&seed, -3, -1)));
            set_cell(model, "demands", id, "bandwidth", network.calls[k].width);
            set_cell(model, "demands", id, kind == 2 ? "sources" : "peakedness",
                     kind == 2 ? sources : network.calls[k].peakedness);
        }
        while (!meets(&network, target, 1))
            network.circuits[0]++;
        cf_result *design = designed(model);
        assert_relative(cf_result_number(design, "circuits"), network.circuits[0], 0);
        cf_result_free(design);
        cf_model_free(model);
    }
}

/* Tie lines, and public lines behind them whose minutes are charged. */
typedef struct site {
    double erlangs, tie_cost, line_cost, per_minute;
    int installed;
} site;

enum { HOURS = 150 };

static double bill_of(site own, int ties, int lines)
{
    return own.tie_cost * (ties - own.installed) + own.line_cost * lines +
           60 * HOURS * own.per_minute * own.erlangs *
               (erlang_b(own.erlangs, ties) - erlang_b(own.erlangs, ties + lines));
}

static void the_bill_is_the_least_by_enumeration(void **state)
{
    const uint64_t cases = *(const uint64_t *)*state;
    double worst = 0;
    for (uint64_t seed = 0, number = 0; number < cases; seed = ++number) {
        const site own = {pow(10, uniform(&seed, 0, 2.3)), uniform(&seed, 10, 60),
                          pick(&seed, 4) > 0 ? uniform(&seed, 1, 12) : 0,
                          uniform(&seed, 0.002, 0.03), (int)pick(&seed, 2) * 2};
        double least = INFINITY;
        for (int ties = own.installed; ties < 2 * own.erlangs + 12; ties++) {
            int lines = 0;
            while (erlang_b(own.erlangs, ties + lines) > 0.01)
                lines++;
            least = fmin(bill_of(own, ties, lines), least);
        }
        cf_model *model =
            model_from_text(text_of("[model]\ncost = overflow\nloss = 0.01\nhour_weight = "
                                    "%d\n[links]\nid,from,to,cost,cost_per_minute,installed\n"
                                    "tie,A,B,,,%d\npublic,A,B\n[demands]\nid,from,to\nd,A,B\n["
                                    "routes]\ndemand,links\nd,tie\nd,public\n",
                                    HOURS, own.installed));
        set_cell(model, "demands", "d", "amount", own.erlangs);
        set_cell(model, "links", "tie", "cost", own.tie_cost);
        set_cell(model, "links", "public", "cost", own.line_cost);
        set_cell(model, "links", "public", "cost_per_minute", own.per_minute);
        cf_result *design = designed(model);
        const int ties = (int)cell(design, "links", "tie", "circuits"),
                  lines = (int)cell(design, "links", "public", "circuits");
        const double bill = bill_of(own, ties, lines),
                     usage = cf_result_number(design, "usage_cost");
        assert_true(erlang_b(own.erlangs, ties + lines) <= 0.011);
        assert_relative(cell(design, "links", "tie", "added"), ties - own.installed, 0);
        assert_relative(cf_result_number(design, "objective"), bill, 0.01);
        assert_relative(cf_result_number(design, "objective"),
                        cf_result_number(design, "rental_cost") + usage, 1e-14);
        assert_near(usage, own.per_minute * cell(design, "links", "public", "minutes"), 1e-12);
        if (bill > 1.01 * least)
            print_message("site %g: %g on %d and %d, and the least is %g\n", (double)number, bill,
                          ties, lines, least);
        worst = fmax(bill / least - 1, worst);
        cf_result_free(design);
        cf_model_free(model);
    }
    print_message("the bill is at most %.2f%% over the least\n", 100 * worst);
    assert_true(worst <= 0.01);
}

/* Each hour has its own weight, and circuits are added to the installed ones in modules. */
static void hours_and_modules_enter_the_bill(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = 0.02\nhour_weight = 10\nhour_weight:Night = 200\n"
        "[links]\nid,from,to,cost,cost_per_minute,installed,module\nAB,A,B,3,0.5,7,4\n"
        "[demands]\nfrom,to,amount:day,amount:night\nA,B,10,2\n");
    cf_result *design = designed(model);
    assert_relative(cell(design, "links", "AB", "circuits"), 19, 0);
    assert_relative(cf_result_number(design, "rental_cost"), 3 * 12, 0);
    assert_relative(cf_result_number(design, "usage_cost"),
                    0.5 * 60 * (10 * 10 * (1 - erlang_b(10, 19)) + 200 * 2 * (1 - erlang_b(2, 19))),
                    1e-9);
    cf_result_free(design);
    cf_model_free(model);
}

static bool survives(tiny_network network, double factor)
{
    bool all = true;
    for (int link = 0; all && link < 3; link++) {
        tiny_network failed = network;
        failed.circuits[link] = 0;
        all = meets(&failed, (const double[]){0.1, 0.1, 0.1}, factor);
    }
    return all && meets(&network, (const double[]){0.01, 0.01, 0.01}, factor);
}

static void a_triangle_survives_each_failure_at_the_least_cost(void **state)
{
    (void)state;
    tiny_network network = {.erlangs = {1.2, 0.4, 0.5},
                            .routes = {{1, 2 | 4}, {2, 1 | 4}, {4, 1 | 2}}};
    cf_model *model = model_from_text("[model]\ncost = overflow\nloss = 0.01\ntwo_way = "
                                      "true\nalternates = 1\nsurvive = links\nfailure_loss = 0.1\n"
                                      "[links]\nid,from,to,cost\n0,A,B,1\n1,B,C,1\n2,C,A,1\n["
                                      "demands]\nfrom,to,amount\nA,B,1.2\nB,C,0.4\nC,A,0.5\n");
    cf_result *design = designed(model);
    int *n = network.circuits;
    for (int link = 0; link < 3; link++)
        n[link] = (int)cf_result_column(design, "links", "circuits")[link];
    assert_true(survives(network, 1.1));
    const int fewer = n[0] + n[1] + n[2] - 1;
    for (n[0] = 1; n[0] < fewer; n[0]++)
        for (n[1] = 1, n[2] = fewer - n[0] - 1; n[2] > 0; n[1]++, n[2]--)
            assert_false(survives(network, 1));
    cf_result_free(design);
    cf_model_free(model);
}

/* With every feature at once, and each way of designing; judged by a longer simulation. */
static void the_promise_holds_in_every_scenario(void **state)
{
    (void)state;
    static const char *const OPTIONS[][2] = {
        {"effort", "0.2"}, {"effort", "0"}, {"reserve", "true"}, {"choose_routes", "true"}};
    for (size_t i = 0; i < LENGTH(OPTIONS); i++) {
        cf_model *model = model_from_text(
            "[model]\ncost = overflow\ntwo_way = true\nalternates = 2\nsurvive = "
            "nodes\nfailure_loss = 0.1\nhour_weight = 50\n"
            "[links]\nid,from,to,cost,cost_per_minute,installed\nAB,A,B,30,,5\nAT,A,T,10,0.002\nTB,"
            "T,B,10\nAU,A,U,12\nUB,U,B,12,,9\n"
            "[demands]\nfrom,to,amount:am,amount:pm,loss,bandwidth,peakedness,sources\n"
            "A,B,12,5,0.02\nA,B,1,2,0.05,4\nB,A,2,4,0.02,1,2\nA,T,3,1,0.02,2,,8\n"
            "[failures]\nid,links,loss\nduct,AB|AT,0.2\n");
        set_option(model, "effort", "0.2");
        set_option(model, OPTIONS[i][0], OPTIONS[i][1]);
        cf_result *design = designed(model), *fresh;
        assert_ok(model, cf_result_write(design, "plan"));
        cf_model *plan = cf_model_create();
        assert_ok(plan, cf_model_read(plan, "plan/design.cfm"));
        set_option(plan, "holding_times", "100000");
        set_option(plan, "seed", "1234");
        assert_ok(plan, cf_simulate(plan, NULL, &fresh));
        assert_int_equal(cf_result_rows(fresh, "failures"), 5);
        assert_relative(cf_result_number(fresh, "objective"), cf_result_number(design, "objective"),
                        0.01);
        for (size_t k = 0; k < 4; k++)
            assert_true(cf_result_column(fresh, "demands", "loss")[k] <=
                        1.1 * cf_result_column(fresh, "demands", "target")[k]);
        assert_true(cell(fresh, "failures", "duct", "worst_loss") <= 1.1 * 0.2);
        assert_true(cell(fresh, "failures", "T", "worst_loss") <= 1.1 * 0.1 &&
                    cell(fresh, "failures", "U", "worst_loss") <= 1.1 * 0.1);
        assert_relative(cell(fresh, "failures", "A", "amount_cut_off"), 18, 1e-15);
        assert_relative(cell(fresh, "failures", "T", "amount_cut_off"), 3, 1e-15);
        cf_result_free(fresh);
        cf_result_free(design);
        cf_model_free(plan);
        cf_model_free(model);
    }
}

enum { USUAL_CASES = 8 };

/* An argument asks for that many links and sites. */
int main(int argc, char **argv)
{
    uint64_t cases = argc > 1 ? strtoull(argv[1], NULL, 10) : USUAL_CASES;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(one_link_gets_the_exact_least, &cases),
        cmocka_unit_test_prestate(the_bill_is_the_least_by_enumeration, &cases),
        cmocka_unit_test(hours_and_modules_enter_the_bill),
        cmocka_unit_test(a_triangle_survives_each_failure_at_the_least_cost),
        cmocka_unit_test(the_promise_holds_in_every_scenario),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
