/* The store of generated routes, the dense factor, and networks large or congested enough to need
 * all of the sweeps' parts. */
#include "base/cholesky.h"
#include "flows/pairs.h"
#include "limited_network.h"

enum { LINKS = 5, ROUTES = 400, LONGEST = 9 };

typedef struct plain_route {
    uint32_t links[LONGEST], length, tip;
} plain_route;

static void check_trie(cf_trie_editor *editor, const plain_route *routes, size_t count)
{
    double loaded[LINKS] = {0}, expected[LINKS] = {0}, by_place[ROUTES * (LONGEST + 1)] = {0};
    for (const plain_route *route = routes; route < routes + count; route++) {
        uint32_t spelled[LONGEST];
        double cost = 0;
        const uint32_t *links = cf_trie_spell(editor->trie, route->tip, spelled + LONGEST);
        assert_int_equal(spelled + LONGEST - links, route->length);
        assert_memory_equal(links, route->links, route->length * sizeof *links);
        assert_int_equal(cf_trie_add(editor, route->links, route->length), route->tip);
        for (size_t i = 0; i < route->length; i++) {
            cost += editor->by_link[links[i]].cost;
            expected[links[i]] += (double)(route - routes);
        }
        assert_relative(editor->tallies[route->tip].cost, cost, 0);
        by_place[route->tip] += (double)(route - routes);
    }
    cf_trie_load(editor->trie, by_place, loaded);
    assert_memory_equal(loaded, expected, sizeof loaded);
}

static void a_trie_keeps_its_routes_through_pruning(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        cf_pool pool = {0};
        cf_tally *by_link = CF_NEW(&pool, cf_tally, LINKS);
        plain_route routes[ROUTES];
        cf_trie trie = {0};
        cf_trie_editor editor = {0};
        uint64_t draws = seed;
        size_t count = 0;
        for (size_t link = 0; link < LINKS; link++)
            by_link[link].cost = (double)(1 + pick(&draws, 50));
        for (int round = 0; round < 4; round++) {
            assert_true(cf_trie_open(&editor, &trie, &pool, by_link));
            for (; count < ROUTES; count++) {
                plain_route *route = &routes[count];
                route->length = 1 + (uint32_t)pick(&draws, LONGEST);
                for (size_t i = 0; i < route->length; i++)
                    route->links[i] = (uint32_t)pick(&draws, 2 + seed % (LINKS - 1));
                route->tip = cf_trie_add(&editor, route->links, route->length);
            }
            check_trie(&editor, routes, count);
            const size_t before = trie.size;
            uint32_t *places = CF_NEW(&pool, uint32_t, before);
            count = 1 + pick(&draws, ROUTES / 4);
            for (size_t r = 0; r < count; r++)
                places[(routes[r] = routes[4 * r]).tip] = 1;
            cf_trie_prune(&trie, places);
            for (size_t r = 0; r < count; r++)
                routes[r].tip = places[routes[r].tip];
            assert_true(trie.size < before && cf_trie_open(&editor, &trie, &pool, by_link));
            check_trie(&editor, routes, count);
        }
        cf_pool_clear(&editor.pool);
        cf_pool_clear(&pool);
    }
}

static bool always(void *watcher)
{
    (void)watcher;
    return true;
}

static void the_factor_solves_its_equations(void **state)
{
    (void)state;
    static const size_t SIZES[] = {1, 7, 8, 9, 70, 150};
    for (uint64_t seed = 0; seed < LENGTH(SIZES); seed++) {
        const size_t size = SIZES[seed];
        cf_pool pool = {0};
        cf_cholesky matrix;
        uint64_t draws = seed;
        double *x = CF_NEW(&pool, double, size + CF_PANEL);
        assert_true(cf_cholesky_create(&matrix, size, &pool));
        /* The right side is the matrix times 1, 2, 3, ... */
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j <= i; j++) {
                const double entry = i == j ? (double)size : uniform(&draws, -1, 1);
                cf_cholesky_row(&matrix, i)[j * CF_PANEL] = entry;
                x[i] += entry * (double)(j + 1);
                x[j] += i == j ? 0 : entry * (double)(i + 1);
            }
        assert_true(cf_cholesky_factor(&matrix, NULL, always, NULL));
        cf_cholesky_solve(&matrix, x);
        for (size_t i = 0; i < size; i++)
            assert_relative(x[i], (double)(i + 1), 1e-12);
        cf_pool_clear(&pool);
    }
}

/* Roads whose mean link would carry `load` times its capacity if all took the cheapest routes. */
static cf_model *roads_of(limited_network *network, double load)
{
    double *cost = calloc(2 * network->link_count + 1, sizeof *cost), mean = 0;
    assert_non_null(cost);
    for (size_t i = 0; i < network->link_count; i++)
        cost[i] = network->links[i].linear;
    route_cheapest(network, cost, cost + network->link_count);
    for (size_t i = 0; i < network->link_count; i++)
        mean += cost[network->link_count + i] / (double)network->link_count;
    free(cost);
    network->constraint_count = 0;
    for (size_t i = 0; i < network->link_count; i++)
        network->links[i].limit = INFINITY;
    cf_model *model = model_of_network(network);
    assert_ok(model, cf_model_set_setting(model, "cost", "bpr"));
    for (size_t i = 0; i < network->link_count; i++) {
        /* A capacity is kept in the field that this cost leaves unused. */
        network->links[i].quadratic = mean / load * (double)(1 << i * 7 % 5) / 4;
        set_cell(model, "links", text_of("%zu", i), "time", network->links[i].linear);
        set_cell(model, "links", text_of("%zu", i), "capacity", network->links[i].quadratic);
    }
    return model;
}

static double gap_of(const limited_network *network, const cf_result *result)
{
    const double *flow = cf_result_column(result, "links", "flow");
    double *time = calloc(network->link_count + 1, sizeof *time), total = 0;
    assert_non_null(time);
    for (size_t i = 0; i < network->link_count; i++) {
        time[i] =
            network->links[i].linear * (1 + 0.15 * pow(flow[i] / network->links[i].quadratic, 4));
        total += time[i] * flow[i];
    }
    const double least = route_cheapest(network, time, NULL);
    free(time);
    return 1 - least / total;
}

static cf_result *solved_on(cf_model *model, const char *threads)
{
    set_option(model, "threads", threads);
    cf_result *result = solved(model), *verified;
    assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
    assert_ok(model, cf_result_write(result, "out"));
    assert_ok(model, cf_verify(model, "out", &verified));
    cf_result_free(verified);
    return result;
}

static void congested_networks_reach_a_small_gap_in_few_rounds(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 8; seed++) {
        limited_network network = draw_limited_network(seed, 10);
        cf_model *model = roads_of(&network, 8);
        set_option(model, "gap", "1e-11");
        set_option(model, "max_iterations", "300");
        set_option(model, "write_routes", "true");
        cf_result *result = solved_on(model, "2");
        assert_near(gap_of(&network, result), 0, 1.1e-11);
        cf_result_free(result);
        cf_model_free(model);
        free_limited_network(&network);
    }
}

static void many_demands_start_in_stages_and_give_the_same_bytes_on_any_threads(void **state)
{
    (void)state;
    limited_network network = draw_limited_network(1, 20);
    free(network.demands);
    network.demand_count = network.nodes * (network.nodes - 1);
    network.demands = calloc(network.demand_count, sizeof *network.demands);
    assert_non_null(network.demands);
    for (size_t k = 0, others = network.nodes - 1; k < network.demand_count; k++)
        network.demands[k] = (limited_demand){
            k / others, (k / others + 1 + k % others) % network.nodes, (double)(1 + k * k % 23)};
    cf_model *model = roads_of(&network, 1);
    set_option(model, "gap", "1e-5");
    cf_result *one = solved_on(model, "1"), *three = solved_on(model, "3"), *warm;
    assert_string_equal(cf_result_text(one, "start"), "incremental");
    assert_memory_equal(cf_result_column(one, "links", "flow"),
                        cf_result_column(three, "links", "flow"),
                        network.link_count * sizeof(double));
    assert_near(gap_of(&network, one), cf_result_number(one, "gap"), 1e-12);
    assert_ok(model, cf_solve_from(model, one, &warm));
    assert_relative(cf_result_number(warm, "iterations"), 0, 0);
    cf_result_free(one);
    cf_result_free(three);
    cf_result_free(warm);
    cf_model_free(model);
    free_limited_network(&network);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trie_keeps_its_routes_through_pruning),
        cmocka_unit_test(the_factor_solves_its_equations),
        cmocka_unit_test(congested_networks_reach_a_small_gap_in_few_rounds),
        cmocka_unit_test(many_demands_start_in_stages_and_give_the_same_bytes_on_any_threads),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
