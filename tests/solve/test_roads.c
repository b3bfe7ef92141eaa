/* Generated routes. Optimality is recomputed from the link flows, with Floyd and Warshall's
 * distances. */
#include "support.h"

enum { MOST_NODES = 70, MOST_LINKS = 900, MOST_DEMANDS = 600 };

typedef struct network {
    cf_model *model;
    size_t nodes, links, demands;
    size_t tail[MOST_LINKS], head[MOST_LINKS], origin[MOST_DEMANDS], destination[MOST_DEMANDS];
    bool two_way[MOST_LINKS], closed[MOST_NODES];
    double amount[MOST_DEMANDS], limit[MOST_LINKS];
} network;

static void add_link(network *net, uint64_t *seed, size_t from, size_t to, bool two_way,
                     bool awkward)
{
    static const double POWERS[] = {0, 0.5, 1, 2, 4, 4.7, 16.83};
    const size_t link = net->links++;
    net->tail[link] = from;
    net->head[link] = to;
    net->two_way[link] = two_way;
    net->limit[link] = INFINITY;
    assert_ok(net->model, cf_model_add_link(net->model, text_of("%zu", link), text_of("n%zu", from),
                                            text_of("n%zu", to)));
    const double time = awkward && pick(seed, 5) == 0 ? 0 : uniform(seed, 1, 10);
    set_cell(net->model, "links", NULL, "two_way", two_way);
    set_cell(net->model, "links", NULL, "time", time);
    set_cell(net->model, "links", NULL, "linear", time);
    set_cell(net->model, "links", NULL, "capacity", uniform(seed, 2, 6) * (double)net->nodes);
    set_cell(net->model, "links", NULL, "beta", awkward ? POWERS[pick(seed, LENGTH(POWERS))] : 4);
}

/* A ring with chords, parallel links and loops, and zones that hang off it. An awkward one has
 * links of no cost, and powers with slopes of 0 and infinity. */
static network *draw_network(uint64_t seed, size_t ring, size_t origins, const char *cost,
                             bool awkward)
{
    network *net = calloc(1, sizeof *net);
    assert_non_null(net);
    *net = (network){.model = cf_model_create(), .nodes = ring + ring / 4};
    assert_ok(net->model, cf_model_set_setting(net->model, "cost", cost));
    for (size_t node = 0; node < ring; node++) {
        add_link(net, &seed, node, (node + 1) % ring, true, awkward);
        add_link(net, &seed, node, (node + pick(&seed, 6)) % ring, pick(&seed, 3) == 0, awkward);
    }
    for (size_t zone = ring; zone < net->nodes; zone++) {
        add_link(net, &seed, zone, pick(&seed, ring), true, awkward);
        add_link(net, &seed, zone, pick(&seed, zone), true, awkward);
        net->closed[zone] = true;
        set_cell(net->model, "nodes", text_of("n%zu", zone), "transit", 0);
    }
    for (; net->demands < 8 * ring; net->demands++) {
        const size_t k = net->demands;
        net->origin[k] = net->nodes - 1 - pick(&seed, origins);
        net->destination[k] = pick(&seed, net->nodes);
        net->amount[k] = k % 11 == 0 ? 0 : uniform(&seed, 0, 4);
        assert_ok(net->model, cf_model_add_demand(
                                  net->model, text_of("d%zu", k), text_of("n%zu", net->origin[k]),
                                  text_of("n%zu", net->destination[k]), net->amount[k]));
    }
    set_option(net->model, "write_routes", "true");
    return net;
}

static void discard(network *net)
{
    cf_model_free(net->model);
    free(net);
}

static void check_routes_add_up(const network *net, cf_result *result)
{
    double by_link[MOST_LINKS] = {0}, by_demand[MOST_DEMANDS] = {0};
    for (size_t route = 0; route < cf_result_rows(result, "routes"); route++) {
        const double flow = cf_result_column(result, "routes", "flow")[route];
        const size_t k =
            strtoul(cf_result_cell_text(result, "routes", "demand", route) + 1, NULL, 10);
        size_t node = net->origin[k];
        bool visited[MOST_NODES] = {false};
        assert_true(flow > 0);
        by_demand[k] += flow;
        const char *at = cf_result_cell_text(result, "routes", "links", route);
        for (char *end; *at != '\0'; at = end + (*end == '|')) {
            const size_t link = strtoul(at, &end, 10);
            assert_true(!visited[node] && (node == net->origin[k] || !net->closed[node]));
            assert_true(net->tail[link] == node || (net->two_way[link] && net->head[link] == node));
            visited[node] = true;
            node = net->tail[link] == node ? net->head[link] : net->tail[link];
            by_link[link] += flow;
        }
        assert_int_equal(node, net->destination[k]);
    }
    for (size_t k = 0; k < net->demands; k++)
        assert_relative(by_demand[k], net->origin[k] == net->destination[k] ? 0 : net->amount[k],
                        1e-14);
    for (size_t link = 0; link < net->links; link++)
        assert_near(cf_result_column(result, "links", "flow")[link], by_link[link], 1e-11);
}

/* Checks feasibility, and returns the gap that the flows, costs and prices prove. */
static double true_gap(const network *net, cf_result *result)
{
    static double distance[MOST_NODES][MOST_NODES];
    const double *flow = cf_result_column(result, "links", "flow"),
                 *marginal = cf_result_column(result, "links", "marginal_cost"),
                 *price = cf_result_column(result, "links", "price");
    double total = 0, least = 0;
    check_routes_add_up(net, result);
    for (size_t i = 0; i < net->nodes; i++)
        for (size_t j = 0; j < net->nodes; j++)
            distance[i][j] = i == j ? 0 : INFINITY;
    for (size_t link = 0; link < net->links; link++) {
        const size_t a = net->tail[link], b = net->head[link];
        const double toll = price != NULL ? price[link] : 0;
        assert_true(toll >= 0 && flow[link] <= net->limit[link] * (1 + 1e-8));
        distance[a][b] = fmin(distance[a][b], marginal[link] + toll);
        if (net->two_way[link])
            distance[b][a] = fmin(distance[b][a], marginal[link] + toll);
        total += flow[link] > 0 ? flow[link] * marginal[link] : 0;
        least -= toll > 0 ? toll * net->limit[link] : 0;
    }
    for (size_t via = 0; via < net->nodes; via++)
        for (size_t i = 0; i < net->nodes && !net->closed[via]; i++)
            for (size_t j = 0; j < net->nodes; j++)
                distance[i][j] = fmin(distance[i][j], distance[i][via] + distance[via][j]);
    for (size_t k = 0; k < net->demands; k++)
        least += net->amount[k] * distance[net->origin[k]][net->destination[k]];
    return 1 - least / total;
}

static double optimum_of(const network *net, const char *gap)
{
    set_option(net->model, "gap", gap);
    cf_result *result = solved(net->model);
    assert_string_equal(cf_result_text(result, "status"), "optimal");
    assert_true(true_gap(net, result) <= strtod(gap, NULL) + 1e-13);
    if (cf_result_column(result, "links", "price") == NULL)
        assert_near(cf_result_number(result, "gap"), true_gap(net, result), 1e-13);
    const double objective = cf_result_number(result, "objective");
    cf_result_free(result);
    return objective;
}

/* Few origins get Dijkstra's method, and many get the contraction hierarchy. */
static void awkward_networks_reach_equilibrium(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 40; seed++) {
        const size_t ring = 8 + seed;
        network *net = draw_network(seed, ring, seed % 4 == 0 ? 1 : ring, "bpr", true);
        assert_ok(net->model,
                  cf_model_set_setting(net->model, "objective", seed % 3 == 0 ? "system" : "user"));
        optimum_of(net, "1e-10");
        discard(net);
    }
}

static void every_cost_has_true_derivatives_and_every_method_one_optimum(void **state)
{
    (void)state;
    static const char *const COSTS[] = {"bpr", "conical", "akcelik", "kleinrock"};
    for (size_t i = 0; i < 2 * LENGTH(COSTS); i++) {
        network *net = draw_network(i, 6, 6, COSTS[i / 2], false);
        assert_ok(net->model,
                  cf_model_set_setting(net->model, "objective", i % 2 ? "system" : "user"));
        if (i / 2 == 3)
            for (size_t link = 0; link < net->links; link++)
                set_cell(net->model, "links", text_of("%zu", link), "capacity", 60);
        cf_result *checked;
        set_option(net->model, "derivatives", "true");
        assert_ok(net->model, cf_check(net->model, &checked));
        assert_true(cf_result_number(checked, "derivatives_checked") >= (double)net->links);
        cf_result_free(checked);
        const double block = optimum_of(net, "1e-11");
        set_option(net->model, "method", i % 2 ? "berry" : "rosen");
        assert_relative(optimum_of(net, "1e-7"), block, 1e-6);
        discard(net);
    }
}

/* Braess's network: 6 travellers take 92 each, and at the system optimum 83. */
static void marginal_tolls_turn_the_equilibrium_into_the_system_optimum(void **state)
{
    (void)state;
    cf_model *model = example_model("braess.cfm");
    set_option(model, "gap", "1e-14");
    cf_result *result = solved(model);
    assert_relative(cell(result, "demands", "trips", "marginal_cost"), 92, 1e-8);
    cf_result_free(result);
    assert_ok(model, cf_model_set_setting(model, "objective", "system"));
    result = solved(model);
    assert_relative(cf_result_number(result, "objective"), 6 * 83, 1e-8);
    for (size_t link = 0; link < cf_result_rows(result, "links"); link++)
        set_cell(model, "links", text_of("%s", cf_result_cell_text(result, "links", "id", link)),
                 "toll", cf_result_column(result, "links", "marginal_toll")[link]);
    cf_result_free(result);
    assert_ok(model, cf_model_set_setting(model, "objective", "user"));
    assert_ok(model, cf_model_set_setting(model, "toll_factor", "1"));
    result = solved(model);
    assert_near(cell(result, "links", "bridge", "flow"), 0, 1e-8);
    cf_result_free(result);
    cf_model_free(model);
}

/* On parallel links the spare capacities are in the ratio of the capacities' square roots. */
static void kleinrock_leaves_an_overloaded_start_or_proves_that_it_cannot(void **state)
{
    (void)state;
    static const double AMOUNTS[] = {20, 24.99999, 25, 25.001, 90};
    for (size_t i = 0; i < 2 * LENGTH(AMOUNTS); i++) {
        const double amount = AMOUNTS[i / 2];
        cf_model *model =
            model_from_text(text_of("[model]\ncost = "
                                    "kleinrock\n[links]\nid,from,to,capacity\na,A,B,16\nb,A,B,9\n["
                                    "demands]\nid,from,to,amount\nd,A,B,%.10g\n%s",
                                    amount, i % 2 ? "[routes]\ndemand,links\nd,a\nd,b\n" : ""));
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result),
                         amount < 25 ? CF_STATUS_OPTIMAL : CF_STATUS_INFEASIBLE);
        if (amount < 25)
            assert_relative(16 - cell(result, "links", "a", "flow"), (25 - amount) * 4 / 7, 1e-5);
        else
            assert_contains(cf_result_text(result, "message"), "link 'a'");
        cf_result_free(result);
        cf_model_free(model);
    }
}

static void a_limit_on_links_per_route_is_kept(void **state)
{
    (void)state;
    cf_model *model = model_from_text("[model]\ncost = "
                                      "linear\n[links]\nid,from,to,linear\nAB,A,B,1\nBC,B,C,1\nCD,"
                                      "C,D,1\nAC,A,C,5\nAD,A,D,9\nDE,D,E,1\n"
                                      "[demands]\nid,from,to,amount,max_links\nany,A,D,1,\ntwo,A,D,"
                                      "1,2\none,A,D,1,1\nnone,A,E,1,1\n");
    cf_result *result = solved(model);
    assert_contains(cf_result_text(result, "message"), "A to E");
    cf_result_free(result);
    assert_ok(model, cf_model_set_setting(model, "unreachable", "skip"));
    result = solved(model);
    assert_relative(cf_result_number(result, "objective"), 3 + 6 + 9, 0);
    cf_result_free(result);
    cf_model_free(model);
}

static void threads_do_not_change_a_byte(void **state)
{
    (void)state;
    network *net = draw_network(5, 56, 70, "bpr", true);
    set_option(net->model, "threads", "1");
    cf_result *one = solved(net->model);
    for (int threads = 2; threads < 6; threads++) {
        set_option(net->model, "threads", text_of("%d", threads));
        cf_result *more = solved(net->model);
        assert_memory_equal(cf_result_column(one, "links", "flow"),
                            cf_result_column(more, "links", "flow"), net->links * sizeof(double));
        cf_result_free(more);
    }
    cf_result_free(one);
    discard(net);
}

/* Limits the chords to part of what they carry when free. The ring can take the rest. */
static void limit_chords(network *net, size_t ring)
{
    cf_result *free_flow = solved(net->model);
    for (size_t link = 1; link < 2 * ring; link += 2) {
        net->limit[link] = 0.7 * cf_result_column(free_flow, "links", "flow")[link] + 0.1;
        set_cell(net->model, "links", text_of("%zu", link), "limit", net->limit[link]);
    }
    cf_result_free(free_flow);
}

static void limits_hold_and_their_prices_prove_optimality(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        const size_t ring = seed < 4 ? 6 : 4 * seed;
        network *net = draw_network(seed, ring, ring, seed % 2 ? "linear" : "bpr", false);
        limit_chords(net, ring);
        const double optimum = optimum_of(net, "1e-8");
        set_option(net->model, "start", seed % 2 ? "glpk" : "cheapest");
        assert_relative(optimum_of(net, "1e-8"), optimum, 1e-7);
        set_option(net->model, "start", NULL);
        set_option(net->model, "method", seed < 2 ? "rosen" : seed < 4 ? "berry" : "block");
        assert_relative(optimum_of(net, "1e-6"), optimum, 1e-5);

        set_option(net->model, "max_iterations", "1");
        cf_result *early = solved(net->model);
        assert_true(true_gap(net, early) <= cf_result_number(early, "gap") + 1e-12);
        cf_result_free(early);
        discard(net);
    }
}

/* Changes a demand and a link, closes a chord, and adds a link and a demand. */
static void change_network(network *net, uint64_t seed, size_t ring)
{
    set_cell(net->model, "demands", "d1", "amount", net->amount[1] = 9);
    set_cell(net->model, "demands", "d11", "amount", net->amount[11] = 1);
    set_cell(net->model, "links", "0", "capacity", 15);
    set_cell(net->model, "links", "3", "time", INFINITY);
    add_link(net, &seed, 0, ring / 2, true, false);
    const size_t k = net->demands++;
    net->destination[k] = 2;
    net->amount[k] = 5;
    assert_ok(net->model, cf_model_add_demand(net->model, text_of("d%zu", k), "n0", "n2", 5));
}

static double first_gap(const cf_result *result)
{
    return cf_result_column(result, "convergence", "gap")[0];
}

static void a_warm_start_follows_a_changed_network_to_its_optimum(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        const size_t ring = 12 + 4 * seed;
        network *net = draw_network(seed, ring, ring / 2, "bpr", false);
        if (seed % 3 == 0)
            limit_chords(net, ring);
        set_option(net->model, "gap", "1e-9");
        set_option(net->model, "threads", text_of("%d", (int)seed % 3 + 1));
        cf_result *before = solved(net->model), *again, *in_memory;
        assert_ok(net->model, cf_solve_from(net->model, before, &again));
        assert_true(first_gap(again) < (seed % 3 == 0 ? 1e-6 : 1e-9));
        assert_ok(net->model, cf_result_write(before, "before"));

        change_network(net, seed, ring);
        assert_ok(net->model, cf_solve_from(net->model, before, &in_memory));
        set_option(net->model, "warm_start", "before");
        cf_result *from_files = solved(net->model);
        assert_string_equal(cf_result_text(in_memory, "start"), "warm");
        assert_true(true_gap(net, in_memory) <= 1e-9);
        assert_memory_equal(cf_result_column(in_memory, "links", "flow"),
                            cf_result_column(from_files, "links", "flow"),
                            net->links * sizeof(double));
        cf_result_free(before);
        cf_result_free(again);
        cf_result_free(in_memory);
        cf_result_free(from_files);
        discard(net);
    }
}

static void limits_that_cannot_be_met_are_named(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        cf_model *model = example_model("braess.cfm");
        set_option(model, "start", i ? "cheapest" : "auto");
        set_cell(model, "links", "north-in", "limit", 3);
        set_cell(model, "links", "south-in", "limit", 3 - 1e-6);
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
        /* Without GLPK the shortfall is what the prices prove, which is no more than the least. */
        const char *shortfall = strstr(cf_result_text(result, "message"), "shortfall of ");
        assert_non_null(shortfall);
        const double proved = strtod(strpbrk(shortfall, "0123456789"), NULL);
        assert_true(proved <= 1.00001e-6 && proved >= (i ? 1e-7 : 0.99999e-6));
        assert_contains(cf_result_text(result, "message"), "north-in");
        assert_contains(cf_result_text(result, "message"), "south-in");
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* The two links together carry 6 plus the bridge's flow, so the bridge gets 1. Its route then takes
 * 81 against 87.5, and has one link more in the constraint. */
static void a_constraint_over_links_binds_generated_routes(void **state)
{
    (void)state;
    cf_model *model = example_model("braess.cfm");
    set_option(model, "gap", "1e-10");
    assert_ok(model, cf_model_add_constraint(model, "noise", -INFINITY, 7));
    assert_ok(model, cf_model_add_term(model, "noise", "north-in", 1));
    assert_ok(model, cf_model_add_term(model, "noise", "south-out", 1));
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
    assert_near(cell(result, "links", "bridge", "flow"), 1, 1e-6);
    assert_near(cell(result, "constraints", "noise", "price"), 6.5, 1e-5);
    cf_result_free(result);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_networks_reach_equilibrium),
        cmocka_unit_test(every_cost_has_true_derivatives_and_every_method_one_optimum),
        cmocka_unit_test(marginal_tolls_turn_the_equilibrium_into_the_system_optimum),
        cmocka_unit_test(kleinrock_leaves_an_overloaded_start_or_proves_that_it_cannot),
        cmocka_unit_test(a_limit_on_links_per_route_is_kept),
        cmocka_unit_test(threads_do_not_change_a_byte),
        cmocka_unit_test(limits_hold_and_their_prices_prove_optimality),
        cmocka_unit_test(a_warm_start_follows_a_changed_network_to_its_optimum),
        cmocka_unit_test(limits_that_cannot_be_met_are_named),
        cmocka_unit_test(a_constraint_over_links_binds_generated_routes),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
