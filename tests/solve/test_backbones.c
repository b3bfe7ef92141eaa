/* The costs of data networks on seeded networks, at scales from 1e-6 to 1e9. Each answer is judged
 * from its routes and prices alone. `test_backbones COUNT NODES [FIRST]` tries others. */
#include "support.h"

enum { MOST_NODES = 40, MOST_LINKS = 4 * MOST_NODES, MOST_DEMANDS = MOST_NODES * MOST_NODES };
typedef enum goal { UTILISATION, THROUGHPUT, FAIR, FORTZ_THORUP, GOALS } goal;
typedef enum routing { GENERATED, SHORTEST, DISJOINT, ROUTINGS } routing;

#define GAP 1e-6

typedef struct backbone {
    goal goal;
    routing routing;
    size_t nodes, links, demands;
    struct {
        size_t from, to;
        bool two_way;
        double capacity, metric;
    } link[MOST_LINKS];
    struct {
        size_t from, to;
        double amount, weight;
    } demand[MOST_DEMANDS];
} backbone;

/* A ring in both directions, and chords, of which some are parallel, shared or without end. */
static backbone *draw(uint64_t seed, size_t most_nodes)
{
    backbone *net = calloc(1, sizeof *net);
    assert_non_null(net);
    net->goal = (goal)(seed % GOALS);
    net->routing = (routing)(seed / GOALS % ROUTINGS);
    net->nodes = 3 + pick(&seed, most_nodes - 2);
    net->links = 2 * net->nodes + pick(&seed, 2 * net->nodes);
    const double unit = pow(10, (double)pick(&seed, 16) - 6), spread = (double)pick(&seed, 3),
                 load = pow(10, uniform(&seed, -1, 1.5)) / (double)(net->nodes * net->nodes);
    const bool has_metric = pick(&seed, 2), has_weights = pick(&seed, 2);
    for (size_t l = 0; l < net->links; l++) {
        const bool is_chord = l >= 2 * net->nodes;
        const size_t from = is_chord ? pick(&seed, net->nodes) : l / 2,
                     step = is_chord ? 1 + pick(&seed, net->nodes - 1)
                            : l % 2  ? 1
                                     : net->nodes - 1;
        net->link[l].from = from;
        net->link[l].to = (from + step) % net->nodes;
        net->link[l].two_way = is_chord && pick(&seed, 4) == 0;
        net->link[l].capacity =
            is_chord && pick(&seed, 20) == 0 ? INFINITY : unit * pow(10, uniform(&seed, 0, spread));
        net->link[l].metric = has_metric ? uniform(&seed, 1, 10) : 1;
    }
    for (size_t pair = 0; pair < net->nodes * net->nodes; pair++) {
        if (pair / net->nodes == pair % net->nodes || (pair > 1 && pick(&seed, 4) == 0))
            continue;
        net->demand[net->demands].from = pair / net->nodes;
        net->demand[net->demands].to = pair % net->nodes;
        net->demand[net->demands].amount =
            pair > 1 && pick(&seed, 20) == 0
                ? 0
                : 10 * unit * load * pow(10, uniform(&seed, -spread, spread / 2));
        net->demand[net->demands++].weight = !has_weights ? 1
                                             : pair > 1 && pick(&seed, 20) == 0
                                                 ? 0
                                                 : uniform(&seed, 0.1, 5);
    }
    return net;
}

static cf_model *model_of(const backbone *net, const char *settings)
{
    static const char *const COSTS[] = {"utilisation", "throughput", "fair", "fortz_thorup"},
                             *const ROUTES[] = {"", "alternates = 2",
                                                "alternates = 3\ndisjoint = true"};
    FILE *file = fopen("net.cfm", "w");
    assert_non_null(file);
    fprintf(file, "[model]\ncost = %s\n%s\n%s\n[links]\nid,from,to,two_way,capacity,metric\n",
            COSTS[net->goal], ROUTES[net->routing], settings);
    for (size_t l = 0; l < net->links; l++)
        fprintf(file, "%zu,%zu,%zu,%d,%.17g,%.17g\n", l, net->link[l].from, net->link[l].to,
                net->link[l].two_way, net->link[l].capacity, net->link[l].metric);
    fputs("[demands]\nid,from,to,amount,weight\n", file);
    for (size_t k = 0; k < net->demands; k++)
        fprintf(file, "%zu,%zu,%zu,%.17g,%.17g\n", k, net->demand[k].from, net->demand[k].to,
                net->demand[k].amount, net->demand[k].weight);
    assert_int_equal(fclose(file), 0);
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_read(model, "net.cfm"));
    set_option(model, "write_routes", "true");
    return model;
}

/* What the routes of a result add up to, and the cheapest that each demand may take. */
typedef struct sums {
    double flow[MOST_LINKS], carried[MOST_DEMANDS], cheapest[MOST_DEMANDS];
} sums;

/* Floyd and Warshall's method. */
static void find_cheapest(const backbone *net, const double *cost, double *cheapest)
{
    double distance[MOST_NODES][MOST_NODES];
    for (size_t i = 0; i < (size_t)MOST_NODES * MOST_NODES; i++)
        distance[i / MOST_NODES][i % MOST_NODES] = INFINITY;
    for (size_t l = 0; l < net->links; l++) {
        const size_t a = net->link[l].from, b = net->link[l].to;
        distance[a][b] = fmin(distance[a][b], cost[l]);
        distance[b][a] = fmin(distance[b][a], net->link[l].two_way ? cost[l] : INFINITY);
    }
    for (size_t via = 0; via < net->nodes; via++)
        for (size_t a = 0; a < net->nodes; a++)
            for (size_t b = 0; b < net->nodes; b++)
                distance[a][b] = fmin(distance[a][b], distance[a][via] + distance[via][b]);
    for (size_t k = 0; k < net->demands; k++)
        cheapest[k] = distance[net->demand[k].from][net->demand[k].to];
}

/* No route may pass a node twice. */
static void sum_routes(const backbone *net, cf_result *result, const double *cost, sums *out)
{
    const double *flow = cf_result_column(result, "routes", "flow");
    *out = (sums){0};
    for (size_t k = 0; k < net->demands; k++)
        out->cheapest[k] = INFINITY;
    for (size_t r = 0; r < cf_result_rows(result, "routes"); r++) {
        const size_t k = strtoul(cf_result_cell_text(result, "routes", "demand", r), NULL, 10);
        size_t node = net->demand[k].from;
        bool is_passed[MOST_NODES] = {false};
        double sum = 0;
        for (const char *at = cf_result_cell_text(result, "routes", "links", r); *at != '\0';) {
            char *end;
            const size_t l = strtoul(at, &end, 10);
            at = end + (*end == '|');
            assert_true(net->link[l].from == node ||
                        (net->link[l].two_way && net->link[l].to == node));
            is_passed[node] = true;
            node = net->link[l].from + net->link[l].to - node;
            assert_false(is_passed[node]);
            out->flow[l] += flow[r];
            sum += cost[l];
        }
        assert_true(node == net->demand[k].to && flow[r] >= 0);
        out->carried[k] += flow[r];
        out->cheapest[k] = fmin(out->cheapest[k], sum);
    }
    if (net->routing == GENERATED)
        find_cheapest(net, cost, out->cheapest);
}

/* Fortz and Thorup's cost at a flow, as the highest of its six lines. */
static double piecewise(double flow, double capacity)
{
    static const double SLOPE[] = {1, 3, 10, 70, 500, 5000},
                        THIRDS[] = {0, 2, 16, 178, 1468, 16318};
    double most = flow;
    for (size_t i = 1; i < LENGTH(SLOPE); i++)
        most = fmax(most, SLOPE[i] * flow - THIRDS[i] / 3 * capacity);
    return most;
}

/* The objective of the flows, the bound that the prices prove, and what their gap is a share of. */
typedef struct proof {
    double value, bound, size;
} proof;

static proof prove_least_load(const backbone *net, const sums *own, const double *price)
{
    double load = 0, paid = 0, worth = 0;
    for (size_t l = 0; l < net->links; l++) {
        load = fmax(load, own->flow[l] / net->link[l].capacity);
        worth += price[l] > 0 ? price[l] * net->link[l].capacity : 0;
    }
    for (size_t k = 0; k < net->demands; k++)
        paid += net->demand[k].amount * own->cheapest[k];
    return (proof){load, worth > 0 ? paid / worth : 0, load};
}

static proof prove_gain(const backbone *net, const sums *own, const double *price)
{
    proof sum = {0};
    for (size_t l = 0; l < net->links; l++) {
        assert_true(own->flow[l] <= net->link[l].capacity * (1 + 1e-8));
        sum.bound += price[l] > 0 ? price[l] * net->link[l].capacity : 0;
    }
    for (size_t k = 0; k < net->demands; k++) {
        const double amount = net->demand[k].amount, weight = net->demand[k].weight,
                     cost = own->cheapest[k], best = fmin(amount, weight / cost);
        if (amount == 0 || weight == 0)
            continue;
        sum.value += weight * (net->goal == FAIR ? log(own->carried[k]) : own->carried[k]);
        sum.bound +=
            net->goal == FAIR ? weight * log(best) - cost * best : amount * fmax(weight - cost, 0);
        sum.size += weight * (net->goal == FAIR ? 1 : own->carried[k]);
    }
    return sum;
}

/* Each link's cost less its flow at the marginal cost is least at a corner. */
static proof prove_piecewise(const backbone *net, const sums *own, const double *marginal)
{
    static const double CORNERS[] = {1.0 / 3, 2.0 / 3, 0.9, 1, 1.1};
    proof sum = {0};
    for (size_t l = 0; l < net->links; l++) {
        const double capacity = net->link[l].capacity;
        double least = 0;
        assert_true(marginal[l] <= (isinf(capacity) ? 1 : 5000) * (1 + 1e-12));
        for (size_t c = 0; !isinf(capacity) && c < LENGTH(CORNERS); c++)
            least = fmin(least, piecewise(CORNERS[c] * capacity, capacity) -
                                    marginal[l] * CORNERS[c] * capacity);
        sum.value += piecewise(own->flow[l], capacity);
        sum.size += marginal[l] * own->flow[l];
        sum.bound += least;
    }
    for (size_t k = 0; k < net->demands; k++)
        sum.bound += net->demand[k].amount * own->cheapest[k];
    return sum;
}

/* Returns the size of the objective. */
static double check_answer(const backbone *net, cf_result *result)
{
    const bool is_gain = net->goal == THROUGHPUT || net->goal == FAIR;
    const double *price = cf_result_column(result, "links",
                                           net->goal == FORTZ_THORUP ? "marginal_cost" : "price"),
                 *carried = cf_result_column(result, "demands", "carried");
    sums own;
    assert_string_equal(cf_result_text(result, "status"), "optimal");
    for (size_t l = 0; l < net->links; l++)
        assert_true(price[l] >= 0);
    sum_routes(net, result, price, &own);
    for (size_t k = 0; k < net->demands; k++) {
        const double amount = net->demand[k].amount;
        assert_true(fabs(own.carried[k] - (is_gain ? carried[k] : amount)) <= 1e-12 * amount &&
                    own.carried[k] <= amount * (1 + 1e-12));
    }
    const proof shown = (is_gain                    ? prove_gain
                         : net->goal == UTILISATION ? prove_least_load
                                                    : prove_piecewise)(net, &own, price);
    assert_true(fabs(cf_result_number(result, "objective") - shown.value) <= 1e-9 * shown.size);
    assert_true(fabs(shown.value - shown.bound) <= 1.001 * GAP * shown.size);
    return shown.size;
}

static void check_solve(uint64_t seed, size_t nodes)
{
    backbone *net = draw(seed, nodes);
    cf_model *model = model_of(net, "");
    cf_result *result = solved(model), *verified, *warm;
    check_answer(net, result);
    assert_ok(model, cf_result_write(result, "out"));
    assert_ok(model, cf_verify(model, "out", &verified));
    if (net->routing == GENERATED) {
        cf_result_free(verified);
        assert_int_equal(remove("out/routes.csv"), 0);
        assert_ok(model, cf_verify(model, "out", &verified));
    }
    for (size_t k = 0; k < net->demands; k++)
        set_cell(model, "demands", text_of("%zu", k), "amount",
                 net->demand[k].amount *= uniform(&seed, 0.8, 1.2));
    assert_ok(model, cf_solve_from(model, result, &warm));
    check_answer(net, warm);
    cf_result_free(warm);
    cf_result_free(verified);
    cf_result_free(result);
    cf_model_free(model);
    free(net);
}

static void prices_prove_every_answer_cold_or_warm(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 96; seed++)
        check_solve(seed, 9);
    /* So overloaded that the first round leaves out nearly everything. */
    check_solve(845, 14);
    check_solve(1045, 14);
}

static void each_failure_is_the_solve_without_that_link(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < GOALS; seed++) {
        backbone *net = draw(12 * seed + seed, 6);
        cf_model *model = model_of(net, "survive = links"), *alone = model_of(net, "");
        cf_result *series = solved(model);
        assert_int_equal(cf_result_rows(series, "failures"), net->links);
        for (size_t l = 0; l < net->links; l++) {
            const double capacity = net->link[l].capacity;
            set_cell(alone, "links", text_of("%zu", l), "capacity", 0);
            cf_result *result = solved(alone);
            const double objective = cf_result_number(result, "objective");
            assert_string_equal(cf_result_cell_text(series, "failures", "status", l), "optimal");
            assert_true(fabs(cell(series, "failures", text_of("%zu", l), "objective") -
                             objective) <= 1e-5 * fabs(objective));
            set_cell(alone, "links", text_of("%zu", l), "capacity", capacity);
            cf_result_free(result);
        }
        cf_result_free(series);
        cf_model_free(alone);
        cf_model_free(model);
        free(net);
    }
}

static double length_of(const backbone *net, const cf_result *result)
{
    const double *flow = cf_result_column(result, "links", "flow");
    double length = 0;
    for (size_t l = 0; l < net->links; l++)
        length += net->link[l].metric * flow[l];
    return length;
}

/* The least length at that load is a linear cost under limits. */
static double excess_length(uint64_t seed, size_t nodes)
{
    backbone *net = draw(GOALS * seed, nodes);
    cf_model *model = model_of(net, "");
    cf_result *result = solved(model);
    const double load = cf_result_number(result, "objective") * (1 + 1e-5),
                 length = length_of(net, result);
    cf_result_free(result);
    assert_ok(model, cf_model_set_setting(model, "cost", "linear"));
    for (size_t l = 0; l < net->links; l++) {
        set_cell(model, "links", text_of("%zu", l), "linear", net->link[l].metric);
        set_cell(model, "links", text_of("%zu", l), "limit",
                 isinf(net->link[l].capacity) ? INFINITY : load * net->link[l].capacity);
    }
    const double least = solved_objective(model);
    cf_model_free(model);
    free(net);
    return length / least - 1;
}

static void optimal_routes_are_nearly_as_short_as_they_can_be(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 24; seed++)
        assert_true(excess_length(seed, 9) < 0.02);
}

static struct {
    uint64_t seed;
    size_t nodes;
} asked;

static void the_network_asked_for(void **state)
{
    (void)state;
    const uint64_t seed = asked.seed++;
    printf("seed %llu\n", (unsigned long long)seed);
    check_solve(seed, asked.nodes);
    if (seed % GOALS == UTILISATION)
        printf("length %+.4f\n", excess_length(seed / GOALS, asked.nodes));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] =
        {
            cmocka_unit_test(prices_prove_every_answer_cold_or_warm),
            cmocka_unit_test(each_failure_is_the_solve_without_that_link),
            cmocka_unit_test(optimal_routes_are_nearly_as_short_as_they_can_be),
        },
                            other[] = {cmocka_unit_test(the_network_asked_for)};
    if (argc < 3)
        return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
    asked.nodes = (size_t)fmin(fmax(strtod(argv[2], NULL), 3), MOST_NODES);
    asked.seed = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
    int failed = 0;
    for (size_t left = strtoul(argv[1], NULL, 10); left > 0; left--)
        failed += cmocka_run_group_tests(other, enter_scratch, leave_scratch);
    printf("%d failed\n", failed);
    return failed > 0;
}
