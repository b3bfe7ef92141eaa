/* The analytic model's derivatives, against differences of its fixed point. */
#include "support.h"

#include "loss/traffic.h"
#include "solve/solver.h"

static const cf_settling EXACTLY = {1e-12, 2000, false, NULL};

/* The sum of each stream's price times the logarithm of its odds of loss, and the bill for minutes.
 */
static double cost_of(cf_loss_model *traffic, const double *price)
{
    cf_settle_traffic(traffic, EXACTLY);
    double cost = cf_usage_cost(traffic);
    for (size_t stream = 0; stream < traffic->trunks->streams; stream++)
        cost += traffic->odds[stream] > 0 ? price[stream] * log(traffic->odds[stream]) : 0;
    return cost;
}

/* At a value of 0 the difference is to one side. */
static double difference(cf_loss_model *traffic, const double *price, double *value)
{
    const double step = 1e-4, middle = *value, low = fmax(middle - step, 0);
    *value = middle + step;
    const double above = cost_of(traffic, price);
    *value = low;
    const double below = cost_of(traffic, price);
    *value = middle;
    return (above - below) / (middle + step - low);
}

/* Links are about as large as their first attempts need. Some are closed, or are all reserve. */
static void size_links(cf_loss_model *traffic, uint64_t *seed)
{
    const cf_trunks *trunks = traffic->trunks;
    cf_restart_traffic(traffic, 0.1);
    for (size_t link = 0; link < trunks->links; link++) {
        const double load = traffic->scenarios->load[link].mean;
        traffic->circuits[link] = load + uniform(seed, 0.5, 2) * sqrt(load + 1);
        traffic->reserve[link] = trunks->reserving ? (double)pick(seed, 4) : 0;
        if (link % 11 == 10)
            traffic->reserve[link] = trunks->reserving ? ceil(traffic->circuits[link]) : 0;
    }
    traffic->circuits[0] = 0;
}

static void check_derivatives(cf_model *model, bool reserving, uint64_t seed)
{
    cf_result *result;
    assert_ok(model, cf_check(model, &result));
    cf_pool_clear(&result->view.pool); /* the solver makes a view of its own */
    cf_solver solver;
    cf_trunks trunks;
    cf_loss_model traffic;
    assert_true(cf_solver_open(&solver, result, NULL));
    cf_pool *pool = &solver.problem.pool;
    assert_true(cf_trunks_create(&trunks, &solver.problem));
    trunks.reserving = reserving;
    assert_true(cf_trunks_add_diagrams(&trunks, pool));
    assert_true(cf_loss_model_create(&traffic, &trunks, NULL, pool));
    double *price = CF_NEW(pool, double, trunks.streams),
           *slope = CF_NEW(pool, double, trunks.links + trunks.streams);
    assert_false(pool->failed);
    for (size_t stream = 0; stream < trunks.streams; stream++)
        price[stream] = uniform(&seed, 0, 1);
    size_links(&traffic, &seed);
    assert_true(isfinite(cost_of(&traffic, price)));
    assert_near(cf_find_implied_costs(&traffic, price, EXACTLY), 0, 1e-7);
    for (size_t link = 0; link < trunks.links; link++)
        slope[link] = cf_cost_by_circuits(&traffic, link);
    for (size_t stream = 0; stream < trunks.streams; stream++)
        slope[trunks.links + stream] = cf_cost_by_erlangs(&traffic, stream);
    for (size_t link = 0; link < trunks.links; link++)
        assert_near(slope[link], difference(&traffic, price, &traffic.circuits[link]),
                    link == 0 ? 1e-3 : 1e-5);
    for (size_t stream = 0; stream < trunks.streams; stream++)
        if (trunks.traffic[stream] > 0)
            assert_near(slope[trunks.links + stream],
                        difference(&traffic, price, &trunks.traffic[stream]), 1e-5);
    cf_solver_close(&solver);
    cf_result_free(result);
    cf_model_free(model);
}

static void in_a_hierarchy_whose_routes_share_links(void **state)
{
    (void)state;
    for (int reserving = 0; reserving < 2; reserving++)
        check_derivatives(example_model("town.cfm"), reserving, 1);
}

static void in_meshes(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 4; seed++) {
        cf_model *model = example_model("mesh.cfm");
        assert_ok(model, cf_model_set_setting(model, "max_links", "3"));
        check_derivatives(model, seed % 2 == 1, seed);
        check_derivatives(random_network(seed, 5, "overflow"), seed % 2 == 1, seed);
    }
}

static void with_mixed_calls_minutes_and_failures(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 2; seed++)
        check_derivatives(
            model_from_text("[model]\ncost = overflow\nloss = 0.01\ntwo_way = true\nalternates = "
                            "3\nhour_weight = 1\n"
                            "[links]\nid,from,to,cost,cost_per_minute\nAU,A,U,3\nAB,A,B,1\nAT,A,T,"
                            "1,0.02\nTB,T,B,1\nTU,T,U,1,0.01\nUB,U,B,1\n"
                            "[demands]\nfrom,to,amount,bandwidth,peakedness\nA,B,12,2\nA,B,3,4\nB,"
                            "T,9,2,1.5\nU,T,8,3,0.5\nU,B,7,2\n"
                            "[failures]\nid,links\none,AB\nother,TU\n"),
            seed == 1, seed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_a_hierarchy_whose_routes_share_links),
        cmocka_unit_test(in_meshes),
        cmocka_unit_test(with_mixed_calls_minutes_and_failures),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
