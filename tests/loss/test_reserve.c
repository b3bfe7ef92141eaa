/* Trunk reservation, against exactly solved Markov chains; and the two states of a mesh. */
#include "tiny_network.h"

enum { SIDES = 3 };

/* Each demand's simulated loss must be within its error of the exact one, and the analytic one
 * within `tolerance` of it. */
static void compare_with_exact(cf_model *model, const double *exact, size_t count, double tolerance)
{
    cf_result *simulation, *analytic;
    set_option(model, "holding_times", "200000");
    assert_ok(model, cf_simulate(model, NULL, &simulation));
    set_option(model, "holding_times", "0");
    assert_ok(model, cf_evaluate(model, NULL, &analytic));
    for (size_t k = 0; k < count; k++) {
        const double error = cf_result_column(simulation, "demands", "standard_error")[k];
        assert_true(error < 0.02 * exact[k]);
        assert_near(cf_result_column(simulation, "demands", "loss")[k], exact[k], 4 * error);
        assert_relative(cf_result_column(analytic, "demands", "loss")[k], exact[k], tolerance);
    }
    cf_result_free(simulation);
    cf_result_free(analytic);
}

/* Each pair tries its own link, and then the other two. */
static void a_triangle_matches_its_chain(void **state)
{
    (void)state;
    static const int RESERVES[][SIDES] = {{0, 0, 0}, {1, 1, 1}, {2, 0, 1}, {9, 9, 9}};
    cf_model *model =
        model_from_text("[model]\ncost = overflow\nloss = 0.1\ntwo_way = true\nalternates = 1\n"
                        "[links]\nid,from,to,cost,circuits\n0,A,B,1,5\n1,B,C,1,4\n2,C,A,1,5\n"
                        "[demands]\nfrom,to,amount\nA,B,3.5\nB,C,2.5\nC,A,3\n");
    for (size_t i = 0; i < LENGTH(RESERVES); i++) {
        tiny_network triangle = {
            {5, 4, 5}, {0}, {3.5, 2.5, 3}, .routes = {{1, 2 | 4}, {2, 1 | 4}, {4, 1 | 2}}};
        memcpy(triangle.reserve, RESERVES[i], sizeof RESERVES[i]);
        const tiny_outcome exact = solve_tiny_network(&triangle);
        for (int side = 0; side < SIDES; side++)
            set_cell(model, "links", text_of("%d", side), "reserve", RESERVES[i][side]);
        /* Reserving everything leaves three Erlang groups. */
        compare_with_exact(model, exact.loss, SIDES, RESERVES[i][0] == 9 ? 1e-6 : 0.25);
    }
    cf_model_free(model);
}

/* The second demand's first route is closed, so the group sees two Poisson streams. */
static void one_group_matches_its_birth_death_chain(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = 0.1\n"
        "[links]\nid,from,to,cost,circuits,reserve\nopen,A,B,1,20,3\nclosed,A,B,1,0,0\n"
        "[demands]\nid,from,to,amount\nfirst,A,B,12\nlater,A,B,6\n"
        "[routes]\ndemand,links\nfirst,open\nlater,closed\nlater,open\n");
    double weight = 1, sum = 1, barred = 0;
    for (int busy = 1; busy <= 20; busy++) {
        weight *= (busy <= 17 ? 18.0 : 12.0) / busy;
        sum += weight;
        barred += busy >= 17 ? weight : 0;
    }
    compare_with_exact(model, (const double[]){weight / sum, barred / sum}, 2, 1e-6);
    cf_model_free(model);
}

/* Both routes cross the reserved group, and the second is tried when a small group is full. */
static void a_link_may_be_on_the_first_route_and_a_later_one(void **state)
{
    (void)state;
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\nloss = 0.1\n[links]\nid,from,to,cost,circuits,reserve\n"
        "AB,A,B,1,12,4\nclosed,B,C,1,0,0\nBC,B,C,1,1000,0\n[demands]\nid,from,to,amount\nd,A,C,6\n"
        "[routes]\ndemand,links\nd,AB|closed\nd,AB|BC\n");
    compare_with_exact(model, (const double[]){erlang_b(6, 12 - 4)}, 1, 1e-3);
    cf_model_free(model);
}

/* One exchange of a lightly loaded mesh is in its own busy hour, so that its links fill together.
 */
static void a_busy_exchange_loses_what_its_links_lose_as_one(void **state)
{
    (void)state;
    char links[2000] = "", demands[2000] = "", text[5000];
    for (int a = 0; a < 9; a++)
        for (int b = 0; b < a; b++) {
            snprintf(links + strlen(links), 60, "%d-%d,%d,%d,1,%d\n", a, b, a, b, b == 0 ? 24 : 20);
            snprintf(demands + strlen(demands), 60, "%d,%d,%d\n", a, b, b == 0 ? 20 : 8);
        }
    snprintf(text, sizeof text,
             "[model]\ncost = overflow\nloss = 0.01\ntwo_way = true\nalternates = 7\nreserve = 1\n"
             "[links]\nid,from,to,cost,circuits\n%s[demands]\nfrom,to,amount\n%s",
             links, demands);
    cf_model *model = model_from_text(text);
    cf_result *analytic, *simulation;
    assert_ok(model, cf_evaluate(model, NULL, &analytic));
    assert_ok(model, cf_simulate(model, NULL, &simulation));
    const double loss = cf_result_column(analytic, "demands", "loss")[0];
    assert_true(loss > erlang_b(160, 8 * 24));
    assert_relative(loss, cf_result_column(simulation, "demands", "loss")[0], 0.5);
    cf_result_free(analytic);
    cf_result_free(simulation);
    cf_model_free(model);
}

static void note_second_state(void *user, cf_severity severity, const char *text)
{
    *(bool *)user |= severity == CF_SEVERITY_WARNING &&
                     strstr(text, "congested second state") != NULL &&
                     strstr(text, "--reserve") != NULL;
}

/* Ten nodes with 120 circuits and 97 erlangs between every two. */
static cf_model *symmetric_mesh(void)
{
    char links[2000] = "", demands[2000] = "", text[5000];
    for (int a = 0; a < 10; a++)
        for (int b = 0; b < a; b++) {
            snprintf(links + strlen(links), 60, "%d-%d,%d,%d,1\n", a, b, a, b);
            snprintf(demands + strlen(demands), 60, "%d,%d,97\n", a, b);
        }
    snprintf(
        text, sizeof text,
        "[model]\ncost = overflow\nloss = 0.01\ntwo_way = true\nalternates = 8\ncircuits = 120\n"
        "[links]\nid,from,to,cost\n%s[demands]\nfrom,to,amount\n%s",
        links, demands);
    return model_from_text(text);
}

static void the_congested_state_is_found_and_a_reserve_cures_it(void **state)
{
    (void)state;
    cf_model *model = symmetric_mesh();
    set_option(model, "holding_times", "600");
    for (int reserve = 0; reserve <= 4; reserve += 4) {
        bool warned = false;
        cf_result *analytic, *simulation;
        cf_model_on_message(model, note_second_state, &warned);
        assert_ok(model, cf_model_set_setting(model, "reserve", text_of("%d", reserve)));
        assert_ok(model, cf_evaluate(model, NULL, &analytic));
        assert_ok(model, cf_simulate(model, NULL, &simulation));
        const double modelled = cf_result_number(analytic, "mean_loss"),
                     simulated = cf_result_number(simulation, "mean_loss");
        assert_int_equal(warned, reserve == 0);
        if (reserve == 0)
            assert_true(simulated > 0.01 && modelled > 0.9 * simulated && modelled < 0.2);
        else
            assert_true(simulated < 0.002 && modelled < 0.002);
        cf_result_free(analytic);
        cf_result_free(simulation);
    }
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangle_matches_its_chain),
        cmocka_unit_test(one_group_matches_its_birth_death_chain),
        cmocka_unit_test(a_link_may_be_on_the_first_route_and_a_later_one),
        cmocka_unit_test(a_busy_exchange_loses_what_its_links_lose_as_one),
        cmocka_unit_test(the_congested_state_is_found_and_a_reserve_cures_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
