/* Delay functions, preloads and capacity_scale, against values that are worked out by hand. */
#include "support.h"

static char messages[4000];

static void keep_message(void *user, cf_severity severity, const char *text)
{
    (void)user;
    (void)severity;
    snprintf(messages + strlen(messages), sizeof messages - strlen(messages), "%s\n", text);
}

/* One link, with a time of 2 and a capacity of 100, which must carry all the demand. */
static cf_model *one_link(const char *formula, double amount)
{
    cf_model *model = cf_model_create();
    messages[0] = '\0';
    cf_model_on_message(model, keep_message, NULL);
    assert_ok(model, cf_model_set_setting(model, "cost", "bpr"));
    assert_ok(model, cf_model_add_function(model, "f", formula));
    assert_ok(model, cf_model_add_link(model, "a", "A", "B"));
    assert_ok(model, cf_model_set_cell_text(model, "links", "a", "function", "f"));
    assert_ok(model, cf_model_add_demand(model, "d", "A", "B", amount));
    set_cell(model, "links", "a", "time", 2);
    set_cell(model, "links", "a", "capacity", 100);
    return model;
}

static void add_bypass(cf_model *model, double time)
{
    assert_ok(model, cf_model_add_link(model, "b", "A", "B"));
    set_cell(model, "links", "b", "time", time);
    set_cell(model, "links", "b", "capacity", INFINITY);
    set_option(model, "gap", "1e-12");
}

static void require_refusal(cf_model *model, cf_code (*run)(cf_model *, cf_result **),
                            const char *first, const char *second)
{
    cf_result *result;
    const cf_code code = run(model, &result);
    assert_contains(cf_model_error(model), second);
    assert_contains(cf_model_error(model), first);
    assert_int_equal(code, CF_ERROR_INPUT);
    cf_model_free(model);
}

static void require_derivatives(cf_model *model)
{
    cf_result *result;
    set_option(model, "derivatives", "true");
    assert_ok(model, cf_check(model, &result));
    assert_true(cf_result_number(result, "derivatives_checked") >= 2);
    cf_result_free(result);
}

static void the_grammar_is_that_of_mathematics(void **state)
{
    (void)state;
    static const struct {
        const char *formula;
        double time;
    } CASES[] = {
        {"1 + 2 * 3", 7},
        {"10 - 3 - 2", 5},
        {"24 / 4 / 2", 3},
        {"2 ^ 3 ^ 2", 512},
        {"5 + -2^2", 1},
        {"2^-1 + +1", 1.5},
        {"2**3 * pow(3, 2)", 72},
        {"(-2)^2 + 0^0 + abs(1 - 4)", 8},
        {".5e1 + 1E-1", 5.1},
        {"TIME\xc2\xa0* Capacity\n", 200},
        {"(1<2) + 2*(2<2) + 4*(2<=2) + 8*(3>2) + 16*(2>=3)", 13},
        {"(1==1) + 2*(1=2) + 4*(1!=2) + 8*(1<>1) + 16*(1 + 1 < 3)", 21},
        {"if(0, sqrt(-1), 3) + if(-2, 1, 0 / 0)", 4},
        {"min(3, inf) * max(-1, 2) + log(exp(2)) + sqrt(16)", 12},
        {"1 + 0 * (0 / 0)", 1},
        {"alpha + beta + toll + preload + capacity_scale", 5.15},
    };
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = one_link(CASES[i].formula, 3);
        assert_relative(solved_objective(model), 3 * CASES[i].time, 1e-14);
        cf_model_free(model);
    }
}

static void slopes_and_integrals_are_exact(void **state)
{
    (void)state;
    const double e = exp(1), root = sqrt(2);
    const struct {
        const char *formula;
        double flow, time, slope, integral;
    } cases[] = {
        {"time * (1 + alpha * (flow / capacity)^beta)", 200, 6.8, 0.096, 592},
        {"exp(flow / 50)", 50, e, e / 50, 50 * (e - 1)},
        {"log(1 + flow)", 999, log(1000), 0.001, 1000 * log(1000) - 999},
        {"sqrt(flow)", 400, 20, 0.025, 16000.0 / 3},
        {"1 + flow^0.1", 1024, 3, 0.2 / 1024, 1024 + 2048 / 1.1},
        {"flow^2.5", 2, 4 * root, 5 * root, 8 * root / 3.5},
        {"flow^1 + flow^0", 4, 5, 1, 12},
        {"flow * flow / (1 + flow)", 3, 2.25, 15.0 / 16, 1.5 + log(4)},
        {"2^(flow / 100)", 300, 8, 0.08 * log(2), 700 / log(2)},
        {"1 / (1 - flow / 101)", 100, 101, 101, 101 * log(101)},
        {"(flow / capacity)^20", 101, pow(1.01, 20), 0.2 * pow(1.01, 19), pow(1.01, 21) / 0.21},
        {"1 + max(0, flow - 0.001)", 5000, 5000.999, 1, 5000 + 4999.999 * 4999.999 / 2},
        {"min(flow, 37.3)", 1e6, 37.3, 0, 37.3e6 - 37.3 * 37.3 / 2},
        {"if(flow < 33, 1, if(flow < 33.01, flow - 32, 1.01))", 90, 1.01, 0, 90.56995},
        {"1 + (flow > 70) * sqrt(flow - 70)", 170, 11, 0.05, 170 + 2000.0 / 3},
        {"1 + (flow >= 12.3)", 100, 2, 0, 187.7},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        cf_model *model = one_link(cases[i].formula, cases[i].flow);
        cf_result *result = solved(model);
        assert_relative(cell(result, "links", "a", "time"), cases[i].time, 1e-13);
        assert_near(cell(result, "links", "a", "marginal_toll"), cases[i].flow * cases[i].slope,
                    1e-13);
        assert_relative(cf_result_number(result, "objective"), cases[i].integral, 1e-12);
        assert_int_equal(cf_result_number(result, "corners") == 1, i + 1 == LENGTH(cases));
        cf_result_free(result);
        require_derivatives(model);
        assert_ok(model, cf_model_set_setting(model, "objective", "system"));
        set_cell(model, "links", "a", "preload", 0.5);
        require_derivatives(model);
        cf_model_free(model);
    }
}

static void a_corner_passes_the_check_of_derivatives(void **state)
{
    (void)state;
    cf_model *model = one_link("1 + max(0, flow - capacity)", 100);
    require_derivatives(model);
    cf_model_free(model);
}

/* With x = (50 + flow) / 200, the time 2 (1 + x^2) meets the bypass's 10 at x = 2. The marginal
 * cost 2 (1 + x^2) + 4 x (x - 1/4) meets 7 at x = 1. */
static void a_preload_slows_a_scaled_link(void **state)
{
    (void)state;
    for (size_t i = 0; i < 4; i++) {
        const bool is_system = i >= 2;
        cf_model *model = one_link("time * (1 + (flow / capacity)^2)", 1000);
        add_bypass(model, is_system ? 7 : 10);
        assert_ok(model, cf_model_set_setting(model, "capacity_scale", "2"));
        assert_ok(model, cf_model_set_setting(model, "objective", is_system ? "system" : "user"));
        assert_ok(model,
                  cf_model_set_cell_text(model, "links", "a", "function", i % 2 ? "f" : "BPR"));
        set_cell(model, "links", "a", "alpha", 1);
        set_cell(model, "links", "a", "beta", 2);
        set_cell(model, "links", "a", "preload", 50);
        cf_result *result = solved(model);
        assert_relative(cell(result, "links", "a", "flow"), is_system ? 150 : 350, 1e-9);
        assert_relative(cell(result, "links", "a", "time"), is_system ? 4 : 10, 1e-9);
        assert_relative(cell(result, "links", "a", "load"), is_system ? 1 : 2, 1e-9);
        assert_relative(cf_result_number(result, "objective"),
                        is_system ? 600 + 850 * 7 : 700 + 400 * (8 - 1.0 / 64) / 3 + 6500, 1e-12);
        cf_result_free(result);
        cf_model_free(model);
    }
}

static void a_trickle_beside_a_preload_keeps_its_digits(void **state)
{
    (void)state;
    cf_model *model = one_link("time * (1 + alpha * (flow / capacity)^4)", 1e-9);
    set_cell(model, "links", "a", "preload", 100);
    assert_relative(solved_objective(model), 2.3e-9 + 0.006e-18, 1e-13);
    assert_ok(model, cf_model_set_cell_text(model, "links", "a", "function", NULL));
    assert_relative(solved_objective(model), 2.3e-9 + 0.006e-18, 1e-13);
    assert_contains(messages, "no link has any of the [functions]");
    cf_model_free(model);
}

static void connectors_are_as_under_the_built_in_cost(void **state)
{
    (void)state;
    static const double LINKS[][5] = {
        /* time, capacity, alpha, beta, and the objective beside a bypass that takes 10 */
        {2, 0, 0.15, 4, 50},       {0, 0, 0.15, 4, 50},
        {2, 0, 0, 4, 10},          {2, 0, 1, 0, 20},
        {0, 100, 0.15, 0.5, 0},    {2, INFINITY, 1, 0.5, 10},
        {INFINITY, 100, 1, 4, 50}, {2, 1, 4, 0.5, 2 + 16.0 / 3 + 40}};
    for (size_t i = 0; i < 2 * LENGTH(LINKS); i++) {
        static const char *const COLUMNS[] = {"time", "capacity", "alpha", "beta"};
        cf_model *model = one_link("time * (1 + alpha * (flow / capacity)^beta)", 5);
        add_bypass(model, 10);
        for (size_t c = 0; c < LENGTH(COLUMNS); c++)
            set_cell(model, "links", "a", COLUMNS[c], LINKS[i / 2][c]);
        assert_ok(model,
                  cf_model_set_cell_text(model, "links", "a", "function", i % 2 ? "f" : "bpr"));
        assert_near(solved_objective(model), LINKS[i / 2][4], 1e-11);
        assert_int_equal(strstr(messages, "are closed") != NULL, LINKS[i / 2][4] == 50);
        cf_model_free(model);
    }
}

static void bad_formulas_are_refused_with_function_and_link(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"", "has no formula"},
        {"time *", "at its end: a number, a name or '(' is missing"},
        {"time * (1 + flow", "')' is missing"},
        {"time)", "at ')': no bracket is open"},
        {"2 time", "at 'time': an operator is missing"},
        {"0,15 * flow", "decimal point"},
        {"time (1 + flow)", "write * to multiply"},
        {"min(flow)", "write min(a, b)"},
        {"if(1, 2, 3, 4)", "write if("},
        {"0 < flow < 9", "do not chain"},
        {"1e999", "too large"},
        {"time + \"x\"", "syntax error"},
        {"flow / capcity", "names 'capcity', which is neither a setting nor a link column of "
                           "numbers; did you mean 'capacity'?"},
        {"function", "names 'function'"},
        {"cost", "names 'cost'"},
        {"count", "names 'count'"},
        {"flow - 1", "is negative, at a flow of 0;"},
        {"flow / flow", "is not a number"},
        {"max(1, sqrt(flow - 10))", "is not a number"},
        {"if(log(-time) > 0, 1, 2)", "is not a number"},
        {"if(flow < 500, 1, 0 / 0)", "is not a number, at a flow of 500;"},
        {"1 / (1 - flow / capacity)", "is infinite, at a flow of 100;"},
        {"1 / flow", "is infinite"},
        {"10 - flow / 1000", "falls with more flow, at a flow of 0;"},
        {"1 + min(flow, 700 - flow / 1000)", "falls with more flow, at a flow of 699.301;"},
        {"if(flow < 123, 1 + flow, flow)", "falls with more flow, at a flow of 123;"},
        {"if(flow < 50, 2, if(flow < 50.001, 1, 2))", "falls with more flow, at a flow of 50;"},
        {"(1 + flow * flow * 1e-15 - 1) * 1e15", "is too irregular"},
    };
    for (size_t i = 0; i < LENGTH(CASES); i++)
        require_refusal(one_link(CASES[i][0], 1000), cf_check, "the function 'f' of link 'a'",
                        CASES[i][1]);
}

static void nesting_and_length_are_limited(void **state)
{
    (void)state;
    char text[4100] = "";
    for (size_t depth = 64; depth <= 65; depth++) {
        memset(text, '(', depth);
        text[depth] = '1';
        memset(text + depth + 1, ')', depth);
        cf_model *model = one_link(text, 1);
        if (depth > 64) {
            require_refusal(model, cf_check, "'f' of link 'a'", "limit of 64 levels");
        } else {
            assert_relative(solved_objective(model), 1, 1e-15);
            cf_model_free(model);
        }
    }
    memset(text, '-', 3000);
    require_refusal(one_link(text, 1), cf_check, "'f' of link 'a'", "limit of 64 levels");
    memset(text, 'x', 3000);
    require_refusal(one_link(text, 1), cf_check, "'f' of link 'a'", "the name is too long");
    memset(text, 'x', 4001);
    require_refusal(one_link(text, 1), cf_check, "'f' of link 'a'", "limit of 4000 bytes");
}

static void a_fault_counts_once_a_flow_can_reach_it(void **state)
{
    (void)state;
    const char *formula = "if(flow <= 2000, 1, -1)";
    cf_model *model = one_link(formula, 2000);
    assert_relative(solved_objective(model), 2000, 1e-14);
    cf_model_free(model);
    require_refusal(one_link(formula, 2001), cf_solve, "'f' of link 'a'",
                    "is negative, at a flow of 2000;");
    model = one_link(formula, 600);
    set_cell(model, "links", "a", "preload", 1500);
    require_refusal(model, cf_check, "'f' of link 'a'", "is negative, at a flow of 2000;");
}

/* The marginal cost of 1 + max(0, flow - 100) / 100 jumps from 1 to 2 at a flow of 100. */
static void a_system_optimum_is_claimed_only_if_it_is_proved(void **state)
{
    (void)state;
    static const struct {
        const char *formula;
        double bypass, flow;
        cf_status status;
    } CASES[] = {{"1 + max(0, flow - 100) / 100", 4, 200, CF_STATUS_OPTIMAL},
                 {"1 + max(0, flow - 100) / 100", 1.5, 100, CF_STATUS_OPTIMAL},
                 {"1 + max(0, flow - 100) / 100 + (flow > 1000)", 20.5, NAN, CF_STATUS_LIMIT},
                 {"min(1 + flow / 100, 20)", 4, 150, CF_STATUS_STATIONARY}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = one_link(CASES[i].formula, 2500);
        cf_result *result;
        add_bypass(model, CASES[i].bypass);
        set_cell(model, "links", "a", "time", 0);
        assert_ok(model, cf_model_set_setting(model, "objective", "system"));
        assert_ok(model, cf_solve(model, &result));
        assert_int_equal(cf_result_status(result), CASES[i].status);
        if (CASES[i].status == CF_STATUS_LIMIT) {
            assert_contains(messages, "'f' of link 'a' jumps at a flow of 1000;");
            assert_contains(cf_result_text(result, "message"), "marginal cost jumps");
        } else {
            assert_relative(cell(result, "links", "a", "flow"), CASES[i].flow, 1e-8);
        }
        cf_result_free(result);
        cf_model_free(model);
    }
}

#define TRIP "[demands]\nfrom,to,amount\nA,B,100\n"

static void a_file_keeps_the_names_that_only_a_formula_has(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = walk\npace = 3\nhill = 1\n[links]\nid,from,to,Sign Count,hill\na,A,B,4,\n"
        "[functions]\nid,formula\nidle,absent\nwalk,\"-1 + max(pace * sign_count, hill) + "
        "hill\"\n" TRIP);
    cf_model *copy = cf_model_create();
    assert_ok(model, cf_model_write(model, "copy.cfm"));
    assert_ok(copy, cf_model_set_setting(copy, "pace", "5"));
    assert_ok(copy, cf_model_read(copy, "copy.cfm"));
    assert_relative(solved_objective(model), 1200, 1e-14);
    assert_relative(solved_objective(copy), 2000, 1e-14);
    cf_model_free(copy);
    assert_ok(model, cf_model_set_setting(model, "pase", "1"));
    require_refusal(model, cf_check, "unknown setting", "'pase'");
}

static void each_function_has_its_own_alpha(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = bpr\nalpha = 0.5\ntime = 2\ncapacity = 100\n[links]\n"
        "id,from,to,function,alpha\na,A,M,conical,3\nb,M,N,,\nc,N,B,bpr,0.25\n" TRIP);
    cf_result *result = solved(model);
    assert_relative(cf_result_number(result, "vehicle_time"), 100 * (4 + 3 + 2.5), 1e-14);
    cf_result_free(result);
    set_cell(model, "links", "a", "alpha", 0.5);
    require_refusal(model, cf_check, "alpha of link 'a'", "above 1");
}

static void what_cannot_be_applied_is_refused(void **state)
{
    (void)state;
    static const char *const CASES[][4] = {
        {"bpr", "function", "conicle", "did you mean 'conical'?"},
        {"bpr", "function", "kleinrock", "link 'a' has the function 'kleinrock'"},
        {"bpr", "preload", "-1", "preload of link 'a'"},
        {"bpr\ncapacity_scale = 0", "toll", "0", "capacity_scale is '0'"},
        {"bpr\nfunction = g", "toll", "0", "the model has the function 'g'"},
        {"kleinrock", "function", "bpr", "'function' needs a cost that is a travel time"},
        {"kleinrock", "preload", "1", "preload, which the cost 'kleinrock' does not read"},
        {"linear\ncapacity_scale = 2", "linear", "1", "which the cost 'linear' does not read"},
        {"overflow\nloss = 0.1\npreload = 3", "cost", "1", "the cost 'overflow' does not read"},
        {"linear\n[functions]\nid,formula\nf,1", "linear", "1", "[functions] needs a cost"},
        {"bpr\n[functions]\nid,formula\nconical,1", "toll", "0", "has the name of a cost"},
        {"bpr\n[functions]\nid,formula\nidle,1 +", "toll", "0", "'idle' has a syntax error"},
        {"f\n[functions]\nid,formula\nf,grade", "grade", "", "'f' of link 'a' needs its grade"},
    };
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = cf_model_create();
        char text[400];
        snprintf(
            text, sizeof text,
            "[model]\ntime = 1\ncapacity = 200\ncost = %s\n[links]\nid,from,to,%s\na,A,B,%s\n" TRIP,
            CASES[i][0], CASES[i][1], CASES[i][2]);
        write_text("bad.cfm", text);
        cf_result *result;
        assert_true(cf_model_read(model, "bad.cfm") == CF_ERROR_INPUT ||
                    cf_check(model, &result) == CF_ERROR_INPUT);
        assert_contains(cf_model_error(model), "bad.cfm:");
        assert_contains(cf_model_error(model), CASES[i][3]);
        cf_model_free(model);
    }
}

static void any_cost_that_reads_a_capacity_gets_it_scaled(void **state)
{
    (void)state;
    cf_model *model = model_from_text("[model]\ncost = kleinrock\ncapacity_scale = 2.5\n[links]\n"
                                      "id,from,to,capacity,preload\na,A,B,50,0\n" TRIP);
    assert_relative(solved_objective(model), 4, 1e-12);
    cf_model_free(model);
}

/* A time that is the link's preload, whatever its flow. */
static int evaluate_fixed(void *state, size_t count, const uint32_t *links, const double *flow,
                          double *value, double *marginal, double *slope)
{
    const cf_cost_setup *setup = state;
    for (size_t i = 0; i < count; i++) {
        assert_true(links[i] < setup->links);
        marginal[i] = setup->parameters[0][links[i]];
        slope[i] = 0;
        if (value != NULL)
            value[i] = marginal[i] * flow[i];
    }
    return 0;
}

static int report_fixed(void *state, size_t output, const double *flow, double *values)
{
    const cf_cost_setup *setup = state;
    (void)flow;
    for (size_t link = 0; link < setup->links; link++)
        values[link] = output == 2 ? setup->parameters[0][link] : 0;
    return 0;
}

static void a_plugin_mixes_as_the_built_in_functions_do(void **state)
{
    (void)state;
    const cf_cost fixed = {
        .version = CF_COST_VERSION,
        .convex = 1,
        .name = "fixed",
        .parameters = (const cf_parameter[]){{"links", "preload", 0, CF_RANGE_FINITE, NULL},
                                             {"model", "objective", 0, CF_RANGE_WHOLE, "user"},
                                             {"model", "toll_factor", 0, CF_RANGE_FINITE, NULL},
                                             {"model", "distance_factor", 0, CF_RANGE_FINITE, NULL},
                                             {0}},
        .evaluate_links = evaluate_fixed,
        .outputs = (const char *const[]){"load", "marginal_toll", "time", NULL},
        .report = report_fixed,
        .traits = CF_TRAIT_DELAY};
    cf_cost lacking = fixed;
    lacking.parameters++;
    cf_model *model = one_link("flow / 10", 100);
    assert_int_equal(cf_model_add_cost(model, &lacking), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "'preload'");
    assert_ok(model, cf_model_add_cost(model, &fixed));
    add_bypass(model, 99);
    set_cell(model, "links", "b", "preload", 3);
    assert_ok(model, cf_model_set_cell_text(model, "links", "b", "function", "fixed"));
    cf_result *result = solved(model);
    assert_relative(cell(result, "links", "a", "flow"), 30, 1e-10);
    assert_relative(cell(result, "links", "b", "time"), 3, 0);
    cf_result_free(result);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_grammar_is_that_of_mathematics),
        cmocka_unit_test(slopes_and_integrals_are_exact),
        cmocka_unit_test(a_corner_passes_the_check_of_derivatives),
        cmocka_unit_test(a_preload_slows_a_scaled_link),
        cmocka_unit_test(a_trickle_beside_a_preload_keeps_its_digits),
        cmocka_unit_test(connectors_are_as_under_the_built_in_cost),
        cmocka_unit_test(bad_formulas_are_refused_with_function_and_link),
        cmocka_unit_test(nesting_and_length_are_limited),
        cmocka_unit_test(a_fault_counts_once_a_flow_can_reach_it),
        cmocka_unit_test(a_system_optimum_is_claimed_only_if_it_is_proved),
        cmocka_unit_test(a_file_keeps_the_names_that_only_a_formula_has),
        cmocka_unit_test(each_function_has_its_own_alpha),
        cmocka_unit_test(what_cannot_be_applied_is_refused),
        cmocka_unit_test(any_cost_that_reads_a_capacity_gets_it_scaled),
        cmocka_unit_test(a_plugin_mixes_as_the_built_in_functions_do),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
