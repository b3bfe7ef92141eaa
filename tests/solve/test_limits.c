/* Limits and constraints on seeded networks, from slack to barely feasible. Each answer is judged
 * from its routes and prices alone. `test_limits COUNT SIDE [FIRST]` tries other and larger ones.
 */
#include "limited_network.h"

#define GAP 1e-7

static const double *column_of(const cf_result *result, const char *table, const char *name)
{
    const double *values = cf_result_column(result, table, name);
    assert_non_null(values);
    return values;
}

enum { MOST_LINKS = 400 };

static size_t links_of(cf_result *result, size_t route, size_t links[MOST_LINKS])
{
    size_t count = 0;
    char *end = NULL;
    for (const char *at = cf_result_cell_text(result, "routes", "links", route);
         count == 0 || *end != '\0'; at = end + 1)
        links[count++] = strtoul(at, &end, 10);
    return count;
}

/* Sums the written routes by link. False unless they lead where they should with all the demand. */
static bool load_routes(const limited_network *network, cf_result *result, double *flow)
{
    const double *amounts = column_of(result, "routes", "flow");
    double *carried = calloc(network->demand_count + 1, sizeof *carried);
    bool ok = carried != NULL;
    for (size_t r = 0; ok && r < cf_result_rows(result, "routes"); r++) {
        const size_t k = strtoul(cf_result_cell_text(result, "routes", "demand", r), NULL, 10);
        size_t node = network->demands[k].from;
        size_t links[MOST_LINKS];
        for (size_t i = 0, count = links_of(result, r, links); i < count; i++) {
            const size_t link = links[i];
            ok &= network->links[link].from == node;
            node = network->links[link].to;
            flow[link] += amounts[r];
        }
        ok &= node == network->demands[k].to && amounts[r] > 0;
        carried[k] += amounts[r];
    }
    for (size_t k = 0; ok && k < network->demand_count; k++)
        ok = fabs(carried[k] - network->demands[k].amount) <= 1e-12 * network->demands[k].amount;
    free(carried);
    return ok;
}

static double activity_of(const limited_constraint *row, const double *flow)
{
    double sum = 0;
    for (size_t t = 0; t < TERMS; t++)
        sum += row->coefficients[t] * flow[row->links[t]];
    return sum;
}

static bool is_within_rows(const limited_network *network, const double *flow)
{
    bool ok = true;
    for (size_t i = 0; i < network->link_count; i++)
        ok &= flow[i] <= network->links[i].limit * (1 + 1e-8) + 1e-11;
    for (size_t c = 0; c < network->constraint_count; c++)
        ok &= activity_of(&network->constraints[c], flow) <=
              network->constraints[c].upper * (1 + 1e-8) + 1e-11;
    return ok;
}

/* With marginal costs g and any prices p >= 0, no flow within the rows costs less than this one's
 * cost, less g.flow, plus all demand on its cheapest routes at g + p, less p times the bounds.
 * Returns how far that lies below the cost, over g.flow. */
static double proven_gap(const limited_network *network, const cf_result *result,
                         const double *flow, double *cost)
{
    const double *price = column_of(result, "links", "price");
    double product = 0, worth = 0, objective = 0;
    bool signs_hold = true;
    for (size_t i = 0; i < network->link_count; i++) {
        const limited_link *link = &network->links[i];
        objective += (link->linear + link->quadratic * flow[i] / 2) * flow[i];
        product += (link->linear + link->quadratic * flow[i]) * flow[i];
        cost[i] = link->linear + link->quadratic * flow[i] + price[i];
        worth += price[i] * link->limit;
        signs_hold &= price[i] >= 0;
    }
    for (size_t c = 0; c < network->constraint_count; c++) {
        const double own = column_of(result, "constraints", "price")[c];
        for (size_t t = 0; t < TERMS; t++)
            cost[network->constraints[c].links[t]] += own * network->constraints[c].coefficients[t];
        worth += own * network->constraints[c].upper;
        signs_hold &= own >= 0;
    }
    if (!signs_hold ||
        !(fabs(objective - cf_result_number(result, "objective")) <= 1e-10 * objective))
        return INFINITY;
    return (product - (route_cheapest(network, cost, NULL) - worth)) / product;
}

typedef struct verdict {
    bool is_feasible;
    double gap;
} verdict;

static verdict judge(const limited_network *network, cf_result *result)
{
    double *flow = calloc(2 * network->link_count + 1, sizeof *flow);
    verdict found = {false, INFINITY};
    if (flow != NULL && cf_result_status(result) != CF_STATUS_INFEASIBLE &&
        load_routes(network, result, flow))
        found = (verdict){is_within_rows(network, flow),
                          proven_gap(network, result, flow, flow + network->link_count)};
    free(flow);
    return found;
}

static cf_model *model_with_routes(const limited_network *network, const char *start)
{
    cf_model *model = model_of_network(network);
    set_option(model, "gap", text_of("%g", GAP));
    set_option(model, "write_routes", "true");
    set_option(model, "start", start);
    return model;
}

static bool is_solved(uint64_t seed, size_t side)
{
    limited_network network = draw_limited_network(seed, side);
    cf_model *model = model_with_routes(&network, seed % 5 == 0 ? "cheapest" : "auto");
    cf_result *result = solved(model);
    const verdict found = judge(&network, result);
    const bool ok = cf_result_status(result) == CF_STATUS_OPTIMAL && found.is_feasible &&
                    found.gap <= 1.01 * GAP;
    if (!ok)
        printf("seed %d, side %zu: %s, %s, with a proven gap of %g\n", (int)seed, side,
               cf_result_text(result, "status"),
               found.is_feasible ? "within the rows" : "not feasible", found.gap);
    cf_result_free(result);
    cf_model_free(model);
    free_limited_network(&network);
    return ok;
}

static void prices_prove_every_answer_optimal(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 240; seed++)
        assert_true(is_solved(seed, seed < 234 ? 3 + seed / 60 : 9));
}

/* The network on the routes of two results, each with a bound that cannot bind. */
static cf_model *listed_model(const limited_network *network, cf_result *const results[2])
{
    cf_model *model = model_of_network(network);
    for (size_t i = 0; i < 2; i++)
        for (size_t r = 0; r < cf_result_rows(results[i], "routes"); r++) {
            size_t links[MOST_LINKS];
            const size_t count = links_of(results[i], r, links);
            char ids[MOST_LINKS][8];
            const char *list[MOST_LINKS];
            for (size_t j = 0; j < count; j++) {
                snprintf(ids[j], sizeof ids[j], "%zu", links[j]);
                list[j] = ids[j];
            }
            assert_ok(model,
                      cf_model_add_route(
                          model,
                          text_of("%s", cf_result_cell_text(results[i], "routes", "demand", r)),
                          list, count));
            set_cell(model, "routes", NULL, "upper", 1e6);
        }
    return model;
}

static void add_route_variable(cf_model *model, cf_result *result, size_t route, const char *id)
{
    static const double SCALES[] = {1, -2, 0.25};
    const double scale = SCALES[route % LENGTH(SCALES)];
    size_t links[MOST_LINKS];
    assert_ok(model, cf_model_add_variable(model, id,
                                           cf_result_cell_text(result, "routes", "demand", route)));
    set_cell(model, "variables", NULL, "coefficient", scale);
    set_cell(model, "variables", NULL, "lower", scale > 0 ? 0 : -INFINITY);
    set_cell(model, "variables", NULL, "upper", scale > 0 ? 1e5 : 0);
    for (size_t i = links_of(result, route, links); i-- > 0;)
        assert_ok(model, cf_model_add_term(model, text_of("%zu", links[i]), id, scale));
}

/* The same without a network: a variable for each link's flow, which an equality ties to scaled
 * variables for the routes. */
static cf_model *flat_model(const limited_network *network, cf_result *const results[2])
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "quadratic"));
    assert_ok(model, cf_model_set_setting(model, "quadratic", "0"));
    for (size_t i = 0; i < network->link_count; i++) {
        const char *id = text_of("%zu", i);
        assert_ok(model, cf_model_add_variable(model, id, NULL));
        set_cell(model, "variables", NULL, "lower", -INFINITY);
        set_cell(model, "variables", NULL, "upper", network->links[i].limit);
        set_cell(model, "variables", NULL, "linear", network->links[i].linear);
        set_cell(model, "variables", NULL, "quadratic", network->links[i].quadratic);
        assert_ok(model, cf_model_add_constraint(model, id, 0, 0));
        assert_ok(model, cf_model_add_term(model, id, id, -1));
    }
    for (size_t k = 0; k < network->demand_count; k++)
        assert_ok(model, cf_model_add_block(model, text_of("%zu", k), network->demands[k].amount));
    for (size_t i = 0; i < 2; i++)
        for (size_t r = 0; r < cf_result_rows(results[i], "routes"); r++) {
            char id[32];
            snprintf(id, sizeof id, "%zu-%zu", i, r);
            add_route_variable(model, results[i], r, id);
        }
    return model;
}

/* Returns how many of the two forms took interior steps. */
static size_t check_other_forms(uint64_t seed, size_t side)
{
    limited_network network = draw_limited_network(seed, side);
    cf_result *results[2];
    size_t stepped = 0;
    network.constraint_count = 0;
    /* The second result is the optimum, and the first has other routes. */
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < network.link_count; i++) {
            network.links[i].linear *= uniform(&seed, 0.6, 1.4);
            network.links[i].limit *= 1 + 1e-6;
        }
        cf_model *model = model_with_routes(&network, "cheapest");
        results[pass] = solved(model);
        cf_model_free(model);
    }
    for (int flat = 0; flat < 2; flat++) {
        cf_model *model = flat ? flat_model(&network, results) : listed_model(&network, results);
        set_option(model, "gap", text_of("%g", GAP));
        set_option(model, "start", "cheapest");
        set_option(model, "max_iterations", "200");
        cf_result *result = solved(model), *verified;
        assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
        assert_relative(cf_result_number(result, "objective"),
                        cf_result_number(results[1], "objective"), 1e-6);
        assert_ok(model, cf_result_write(result, "out"));
        assert_ok(model, cf_verify(model, "out", &verified));
        stepped += cf_result_number(result, "interior_steps") > 0;
        cf_result_free(verified);
        cf_result_free(result);
        cf_model_free(model);
    }
    cf_result_free(results[0]);
    cf_result_free(results[1]);
    free_limited_network(&network);
    return stepped;
}

static void bounded_routes_and_plain_variables_reach_the_same_optimum(void **state)
{
    (void)state;
    size_t stepped = 0;
    for (uint64_t seed = 0; seed < 40; seed++)
        stepped += check_other_forms(seed, 3 + seed / 15);
    assert_true(stepped >= 8);
}

/* Large enough that the cheapest routes break too many rows for GLPK to be asked. */
static limited_network roomy_network(uint64_t *seed)
{
    for (;; ++*seed) {
        limited_network network = draw_limited_network(*seed, 11);
        if (network.slack >= 0.03)
            return network;
        free_limited_network(&network);
    }
}

static void an_early_stop_is_within_the_rows_and_says_why(void **state)
{
    (void)state;
    size_t stopped = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        limited_network network = roomy_network(&seed);
        cf_model *model = model_with_routes(&network, "cheapest");
        set_option(model, "max_iterations", text_of("%d", (int)(seed % 4)));
        cf_result *result = solved(model);
        const verdict found = judge(&network, result);
        assert_true(found.is_feasible &&
                    found.gap <= cf_result_number(result, "gap") * 1.001 + 1e-12);
        if (cf_result_status(result) == CF_STATUS_LIMIT) {
            assert_contains(cf_result_text(result, "message"), "the iteration limit was reached");
            assert_null(strstr(cf_result_text(result, "message"), "no flow within"));
            stopped++;
        }
        cf_result_free(result);
        cf_model_free(model);
        free_limited_network(&network);
    }
    assert_true(stopped >= 8);
}

/* The links out of one node may carry just too little for the demand that starts there. */
static void rows_that_cannot_be_met_are_refuted(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        limited_network network = roomy_network(&seed);
        const double missing = seed % 2 == 0 ? 0.3 : 1e-4;
        double leaving = 0, links = 0;
        for (size_t k = 0; k < network.demand_count; k++)
            leaving += network.demands[k].from == 0 ? network.demands[k].amount : 0;
        for (size_t i = 0; i < network.link_count; i++)
            links += network.links[i].from == 0;
        for (size_t i = 0; i < network.link_count; i++)
            network.links[i].limit =
                network.links[i].from == 0 ? leaving * (1 - missing) / links : 1e9;
        network.constraint_count = 0;
        cf_model *model = model_with_routes(&network, "cheapest");
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
        const char *message = cf_result_text(result, "message");
        assert_contains(message, "a shortfall of at least ");
        const double claimed = strtod(strstr(message, "at least ") + strlen("at least "), NULL);
        assert_true(claimed > 0 && claimed <= leaving * missing * (1 + 1e-5));
        cf_result_free(result);
        cf_model_free(model);
        free_limited_network(&network);
    }
}

/* Two roads cost 10 + y and 14 + y, and the second must carry 6 of 10. That takes a subsidy of 6,
 * but on the way the price may pass the cost of that road's first link. */
static void a_lower_bound_may_overshoot_on_generated_routes(void **state)
{
    (void)state;
    for (int first = 1; first <= 13; first += 3) {
        cf_model *model = model_from_text(text_of(
            "[model]\ncost = quadratic\n[links]\nid,from,to,linear,quadratic\nshort,A,B,10,1\n"
            "in,A,C,%d,0\nout,C,B,%d,1\n[demands]\nfrom,to,amount\nA,B,10\n"
            "[constraints]\nid,lower\nbusy,6\n[terms]\nconstraint,link\nbusy,in\n",
            first, 14 - first));
        cf_result *result;
        set_option(model, "gap", "1e-10");
        set_option(model, "start", "cheapest");
        const cf_code code = cf_solve(model, &result);
        assert_int_equal(code, first > 6 ? CF_OK : CF_ERROR_INPUT);
        if (code == CF_OK) {
            assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
            assert_near(cell(result, "constraints", "busy", "price"), -6, 1e-6);
        } else {
            assert_contains(cf_model_error(model), "list the routes");
        }
        cf_result_free(result);
        cf_model_free(model);
    }
}

static void a_slack_constraint_changes_nothing(void **state)
{
    (void)state;
    cf_model *model = example_model("city_net.tntp");
    cf_result *unbound = solved(model);
    assert_ok(model, cf_model_add_constraint(model, "wide", -INFINITY, 1e9));
    assert_ok(model, cf_model_add_term(model, "wide", "200", 2));
    cf_result *slack = solved(model);
    assert_string_equal(cf_result_text(slack, "algorithm"), "sweep");
    assert_relative(cf_result_number(slack, "objective"), cf_result_number(unbound, "objective"),
                    1e-7);
    assert_true(cf_result_number(slack, "iterations") <=
                cf_result_number(unbound, "iterations") + 1);
    assert_relative(cell(slack, "constraints", "wide", "price"), 0, 0);
    cf_result_free(unbound);
    cf_result_free(slack);
    cf_model_free(model);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prices_prove_every_answer_optimal),
        cmocka_unit_test(bounded_routes_and_plain_variables_reach_the_same_optimum),
        cmocka_unit_test(an_early_stop_is_within_the_rows_and_says_why),
        cmocka_unit_test(rows_that_cannot_be_met_are_refuted),
        cmocka_unit_test(a_lower_bound_may_overshoot_on_generated_routes),
        cmocka_unit_test(a_slack_constraint_changes_nothing),
    };
    if (argc < 3)
        return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
    const size_t count = strtoul(argv[1], NULL, 10),
                 first = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++)
        failed += !is_solved(first + i, strtoul(argv[2], NULL, 10));
    printf("%zu of %zu failed\n", failed, count);
    return failed > 0;
}
