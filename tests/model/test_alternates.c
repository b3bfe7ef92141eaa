/* The routes of the setting `alternates`, against a list of every loop-free route. */
#include "support.h"

enum { NODES = 7, LINKS = 16, MOST_ROUTES = 20000 };

typedef struct graph {
    size_t from[LINKS], to[LINKS], max_links;
    double cost[LINKS];
    bool two_way[LINKS], transit[NODES];
    double found[MOST_ROUTES]; /* the costs of the routes from the first node to the last */
    size_t count;
} graph;

static void walk(graph *net, size_t node, unsigned visited, size_t length, double cost)
{
    if (node == NODES - 1) {
        net->found[net->count++] = cost;
        return;
    }
    if (length == net->max_links || (length > 0 && !net->transit[node]))
        return;
    for (size_t link = 0; link < LINKS; link++) {
        const size_t next = net->from[link] == node                       ? net->to[link]
                            : net->two_way[link] && net->to[link] == node ? net->from[link]
                                                                          : node;
        if ((visited >> next & 1) == 0)
            walk(net, next, visited | 1U << next, length + 1, cost + net->cost[link]);
    }
}

static int ascending(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* Link 0 joins the demand's ends, so that there is a route. Costs are whole, and so often tie. */
static cf_model *random_graph(graph *net, uint64_t *seed, size_t alternates)
{
    FILE *file = fopen("graph.cfm", "w");
    assert_non_null(file);
    net->max_links = 2 + pick(seed, 6);
    fprintf(file,
            "[model]\ncost = overflow\nloss = 0.01\ncircuits = 5\nalternates = "
            "%zu\n[nodes]\nid,transit\n",
            alternates);
    for (size_t node = 0; node < NODES; node++) {
        net->transit[node] = pick(seed, 6) > 0;
        fprintf(file, "n%zu,%d\n", node, net->transit[node]);
    }
    fputs("[links]\nid,from,to,cost,two_way\n", file);
    for (size_t link = 0; link < LINKS; link++) {
        net->from[link] = link == 0 ? 0 : pick(seed, NODES);
        net->to[link] =
            link == 0 ? NODES - 1 : (net->from[link] + 1 + pick(seed, NODES - 1)) % NODES;
        net->cost[link] = (double)pick(seed, link == 0 ? 30 : 9);
        net->two_way[link] = pick(seed, 3) > 0;
        fprintf(file, "%zu,n%zu,n%zu,%g,%d\n", link, net->from[link], net->to[link],
                net->cost[link], net->two_way[link]);
    }
    fprintf(file, "[demands]\nfrom,to,amount,max_links\nn0,n%d,1,%zu\n", NODES - 1, net->max_links);
    assert_int_equal(fclose(file), 0);
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_read(model, "graph.cfm"));
    return model;
}

static double route_cost(const graph *net, const char *links)
{
    double cost = 0;
    for (char *end;; links = end + 1) {
        cost += net->cost[strtoul(links, &end, 10)];
        if (*end != '|')
            return cost;
    }
}

static void they_are_the_cheapest_routes_in_order(void **state)
{
    (void)state;
    static graph net;
    uint64_t seed = 1;
    size_t compared = 0;
    for (int trial = 0; trial < 150; trial++) {
        const size_t alternates = pick(&seed, 12);
        cf_model *model = random_graph(&net, &seed, alternates);
        cf_result *result;
        assert_ok(model, cf_evaluate(model, NULL, &result));
        net.count = 0;
        walk(&net, 0, 1, 0, 0);
        qsort(net.found, net.count, sizeof *net.found, ascending);
        const size_t rows = cf_result_rows(result, "routes");
        assert_int_equal(rows, net.count <= alternates ? net.count : alternates + 1);
        for (size_t row = 0; row < rows; row++, compared++) {
            const char *links = text_of("%s", cf_result_cell_text(result, "routes", "links", row));
            assert_near(route_cost(&net, links), net.found[row], 0);
            for (size_t other = 0; other < row; other++)
                assert_string_not_equal(links,
                                        cf_result_cell_text(result, "routes", "links", other));
        }
        cf_result_free(result);
        cf_model_free(model);
    }
    assert_true(compared > 400);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(they_are_the_cheapest_routes_in_order)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
