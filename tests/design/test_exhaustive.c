/* Designs of tiny networks, against every cheaper choice of circuits in the exact Markov chain. */
#include "tiny_network.h"

enum { SIDES = 3 };

typedef struct triangle {
    tiny_network network;
    double cost[SIDES], target;
} triangle;

/* Each pair tries its own link, and some then go round by the other two. */
static triangle draw_triangle(uint64_t seed)
{
    triangle drawn = {.target = (const double[]){0.01, 0.02, 0.05}[pick(&seed, 3)]};
    for (int side = 0; side < SIDES; side++) {
        drawn.cost[side] = (double)(50 + pick(&seed, 150));
        drawn.network.erlangs[side] = uniform(&seed, 0.3, 3);
        drawn.network.routes[side][0] = 1U << side;
        drawn.network.routes[side][1] = side == 0 || pick(&seed, 2) == 0 ? 7U ^ 1U << side : 0;
    }
    return drawn;
}

static cf_model *model_of(const triangle *own)
{
    static const char *const ROUND[] = {"0,2|1\n", "1,0|2\n", "2,1|0\n"};
    const tiny_network *network = &own->network;
    char text[1000];
    snprintf(text, sizeof text,
             "[model]\ncost = overflow\nloss = %g\ntwo_way = true\n"
             "[links]\nid,from,to,cost\n0,A,B,%g\n1,B,C,%g\n2,C,A,%g\n"
             "[demands]\nid,from,to,amount\n0,A,B,%.17g\n1,B,C,%.17g\n2,C,A,%.17g\n"
             "[routes]\ndemand,links\n0,0\n1,1\n2,2\n%s%s%s",
             own->target, own->cost[0], own->cost[1], own->cost[2], network->erlangs[0],
             network->erlangs[1], network->erlangs[2], ROUND[0],
             network->routes[1][1] != 0 ? ROUND[1] : "",
             network->routes[2][1] != 0 ? ROUND[2] : "");
    return model_from_text(text);
}

static double cost_of(const triangle *own)
{
    double cost = 0;
    for (int side = 0; side < SIDES; side++)
        cost += own->cost[side] * own->network.circuits[side];
    return cost;
}

static double worst_loss(const triangle *own)
{
    const tiny_outcome exact = solve_tiny_network(&own->network);
    const double *loss = exact.loss;
    assert_true(isfinite(loss[0] + loss[1] + loss[2]));
    return fmax(fmax(loss[0], loss[1]), loss[2]);
}

/* An exchange's own calls lose at least what they would on its two links as one group. */
static bool passes_erlangs_bound(const triangle *own)
{
    const tiny_network *network = &own->network;
    for (int side = 0; side < SIDES; side++) {
        const int next = (side + 1) % SIDES;
        if (erlang_b(network->erlangs[side] + network->erlangs[next],
                     network->circuits[side] + network->circuits[next]) > own->target)
            return false;
    }
    return true;
}

/* The least cost that meets the target, if that is below `best`. */
static double least_cost(triangle own, double best)
{
    int *n = own.network.circuits;
    for (n[0] = 0; n[0] * own.cost[0] < best; n[0]++)
        for (n[1] = 0; n[0] * own.cost[0] + n[1] * own.cost[1] < best; n[1]++)
            for (n[2] = 0; cost_of(&own) < best; n[2]++)
                if (passes_erlangs_bound(&own) && worst_loss(&own) <= own.target)
                    best = cost_of(&own);
    return best;
}

static void designs_keep_the_promise_and_are_usually_the_best(void **state)
{
    const uint64_t cases = *(const uint64_t *)*state;
    double best = 0, excess = 0, largest = 0, loss_ratio = 0;
    for (uint64_t seed = 0; seed < cases; seed++) {
        triangle own = draw_triangle(seed);
        cf_model *model = model_of(&own);
        cf_result *design;
        assert_ok(model, cf_design(model, &design));
        assert_int_equal(cf_result_status(design), CF_STATUS_FEASIBLE);
        for (int side = 0; side < SIDES; side++)
            own.network.circuits[side] = (int)cf_result_column(design, "links", "circuits")[side];
        const double cost = cost_of(&own), least = least_cost(own, cost);
        loss_ratio = fmax(worst_loss(&own) / own.target, loss_ratio);
        best += least == cost;
        excess += cost / least - 1;
        largest = fmax(cost / least - 1, largest);
        cf_result_free(design);
        cf_model_free(model);
    }
    print_message("the best in %g of %g; dearer by %.2f%% in the mean and %.1f%% at most; "
                  "the worst loss is %.3f times its target\n",
                  best, (double)cases, 100 * excess / (double)cases, 100 * largest, loss_ratio);
    assert_true(loss_ratio <= 1.1);
    assert_true(best >= 0.5 * (double)cases);
    assert_true(excess <= 0.01 * (double)cases);
}

/* An argument asks for that many networks. */
int main(int argc, char **argv)
{
    uint64_t cases = argc > 1 ? strtoull(argv[1], NULL, 10) : 16;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(designs_keep_the_promise_and_are_usually_the_best, &cases),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
