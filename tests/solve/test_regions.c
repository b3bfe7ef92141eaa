/* Road models with classes and turns. `test_regions COUNT SIDE [FIRST]` tries that many of a size.
 */
#include "region.h"

static size_t count = 40, side = 5, first_seed;

static void solve_and_check(const region *roads, const char *gap)
{
    set_option(roads->model, "gap", gap);
    cf_result *result = solved(roads->model);
    check_region(roads, result, strtod(gap, NULL));
    cf_result_free(result);
}

/* Says which seed a failure comes from. */
static void for_each_region(size_t regions, size_t width, void (*test)(region *roads))
{
    for (uint64_t seed = first_seed; seed < first_seed + regions; seed++) {
        if (first_seed > 0)
            print_message("seed %zu\n", (size_t)seed);
        region *roads = make_region(seed, width);
        test(roads);
        free_region(roads);
    }
}

static void reach_equilibrium(region *roads)
{
    solve_and_check(roads, "1e-10");
    assert_ok(roads->model, cf_model_set_setting(roads->model, "demand_scale", "0"));
    solve_and_check(roads, "1e-10");
}

static void random_regions_reach_their_equilibrium(void **state)
{
    (void)state;
    for_each_region(count, side, reach_equilibrium);
    for_each_region(count / 20, 9, reach_equilibrium);
}

static void agree_with_other_methods(region *roads)
{
    set_option(roads->model, "gap", "1e-11");
    const double objective = solved_objective(roads->model);
    for (size_t i = 0; i < 2; i++) {
        set_option(roads->model, "method", i == 0 ? "rosen" : "berry");
        set_option(roads->model, "gap", "1e-4");
        cf_result *result = solved(roads->model);
        check_region(roads, result, 1e-4);
        assert_true(cf_result_number(result, "objective") - objective <=
                    cf_result_number(result, "excess") + 1e-10 * objective);
        cf_result_free(result);
    }
}

static void rosen_and_berry_agree(void **state)
{
    (void)state;
    for_each_region(count / 4, 3, agree_with_other_methods);
}

static void require_verified(cf_model *model, cf_result *result)
{
    cf_result *verified;
    assert_ok(model, cf_result_write(result, "saved"));
    assert_ok(model, cf_verify(model, "saved", &verified));
    assert_relative(cf_result_number(verified, "objective"), cf_result_number(result, "objective"),
                    1e-11);
    cf_result_free(verified);
}

/* Up to four of the busiest links lose some of their flow, as far as that is possible. */
static void meet_limits(region *roads)
{
    cf_model *model = roads->model;
    cf_result *unlimited = solved(model), *result;
    const double *flow = cf_result_column(unlimited, "links", "flow");
    double limits[MOST_LINKS];
    for (size_t link = 0, limited = 0; link < roads->links; link++) {
        const bool is_limited =
            link % 3 == 0 && limited < 4 && flow[link] > roads->link[link].capacity;
        limits[link] = is_limited ? 0.9 * flow[link] : INFINITY;
        limited += is_limited;
        set_cell(model, "links", text_of("%zu", link), "limit", limits[link]);
    }
    set_option(model, "gap", "1e-8");
    assert_ok(model, cf_solve(model, &result));
    if (cf_result_status(result) != CF_STATUS_INFEASIBLE) {
        check_region(roads, result, 1e-7);
        require_verified(model, result);
        const double *price = cf_result_column(result, "links", "price");
        for (size_t link = 0; price != NULL && link < roads->links; link++) {
            const double limited = cf_result_column(result, "links", "flow")[link];
            assert_true(limited <= limits[link] * (1 + 1e-8) && price[link] >= 0);
            assert_true(price[link] == 0 || price[link] * (limits[link] - limited) <=
                                                1e-7 * cf_result_number(result, "objective"));
        }
    } else {
        set_option(model, "start", "glpk");
        cf_result_free(result);
        assert_ok(model, cf_solve(model, &result));
        assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
    }
    cf_result_free(result);
    cf_result_free(unlimited);
}

static void limits_hold_and_are_priced(void **state)
{
    (void)state;
    for_each_region(count / 2, side, meet_limits);
}

static void start_warm(region *roads)
{
    cf_model *model = roads->model;
    set_option(model, "gap", "1e-9");
    cf_result *cold = solved(model), *warm;
    require_verified(model, cold);
    set_option(model, "write_routes", "false");
    assert_ok(model, cf_solve_from(model, cold, &warm));
    assert_true(cf_result_number(warm, "iterations") == 0);
    if (roads->has_classes || roads->turns > 0)
        require_verified(model, warm);
    cf_result_free(warm);

    /* The busiest link closes, and the last class parts from any that it was like. */
    const double *flow = cf_result_column(cold, "links", "flow");
    size_t busiest = 0;
    for (size_t link = 0; link < roads->links; link++)
        busiest = flow[link] > flow[busiest] ? link : busiest;
    roads->link[busiest].allowed = 0;
    assert_ok(model,
              cf_model_set_cell_text(model, "links", text_of("%zu", busiest), "allowed", "none"));
    if (roads->has_classes)
        set_cell(model, "classes", NULL, "distance_factor",
                 roads->distance_factor[roads->classes - 1] = 0.4);
    set_option(model, "write_routes", "true");
    assert_ok(model, cf_solve_from(model, cold, &warm));
    check_region(roads, warm, 1e-9);
    cf_result_free(warm);
    cf_result_free(cold);
}

static void warm_starts_and_verify_follow_classes_and_turns(void **state)
{
    (void)state;
    for_each_region(count / 2, side, start_warm);
}

/* The routes of a solve, listed, must give the same optimum. */
static void list_routes(region *roads)
{
    cf_model *model = roads->model;
    set_option(model, "gap", "1e-11");
    cf_result *generated = solved(model);
    for (size_t row = 0; row < cf_result_rows(generated, "routes"); row++) {
        char demand[16], list[1000], *rest;
        const char *links[200];
        size_t length = 0;
        snprintf(demand, sizeof demand, "%s",
                 cf_result_cell_text(generated, "routes", "demand", row));
        snprintf(list, sizeof list, "%s", cf_result_cell_text(generated, "routes", "links", row));
        for (char *id = strtok_r(list, "|", &rest); id != NULL; id = strtok_r(NULL, "|", &rest))
            links[length++] = id;
        assert_ok(model, cf_model_add_route(model, demand, links, length));
    }
    for (int bounded = 0; bounded < 2 && cf_result_rows(generated, "routes") > 0; bounded++) {
        if (bounded)
            set_cell(model, "routes", "1", "upper",
                     1.01 * cf_result_column(generated, "routes", "flow")[0]);
        set_option(model, "gap", "1e-9");
        cf_result *listed = solved(model);
        assert_relative(cf_result_number(listed, "objective"),
                        cf_result_number(generated, "objective"), 1e-8);
        require_verified(model, listed);
        cf_result_free(listed);
    }
    cf_result_free(generated);
}

/* Here a route turns back on a two-way link, and so differs from another by that link twice. */
static void a_link_taken_twice_is_loaded_twice(void **state)
{
    (void)state;
    const size_t seeds[] = {441, 298, 57, 107}, widths[] = {3, 7, 5, 6};
    for (size_t i = 0; i < 4; i++) {
        region *roads = make_region(seeds[i], widths[i]);
        set_option(roads->model, "max_iterations", "1000");
        reach_equilibrium(roads);
        free_region(roads);
    }
}

static void listed_routes_pay_their_tariffs(void **state)
{
    (void)state;
    for_each_region(count / 4, 4, list_routes);
}

static void write_and_read(region *roads)
{
    cf_model *copy = cf_model_create();
    assert_ok(roads->model, cf_model_write(roads->model, "copy.cfm"));
    assert_ok(copy, cf_model_read(copy, "copy.cfm"));
    set_option(roads->model, "threads", "1");
    set_option(copy, "threads", "3");
    assert_relative(solved_objective(copy), solved_objective(roads->model), 0);
    cf_model_free(copy);
}

static void a_written_model_gives_the_same_result_on_any_threads(void **state)
{
    (void)state;
    for_each_region(count / 4, 7, write_and_read);
}

int main(int argc, char **argv)
{
    if (argc > 2) {
        count = strtoul(argv[1], NULL, 10);
        side = strtoul(argv[2], NULL, 10);
        first_seed = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_regions_reach_their_equilibrium),
        cmocka_unit_test(rosen_and_berry_agree),
        cmocka_unit_test(limits_hold_and_are_priced),
        cmocka_unit_test(warm_starts_and_verify_follow_classes_and_turns),
        cmocka_unit_test(a_link_taken_twice_is_loaded_twice),
        cmocka_unit_test(listed_routes_pay_their_tariffs),
        cmocka_unit_test(a_written_model_gives_the_same_result_on_any_threads),
    };
    return side * side > MOST_NODES ? 2
                                    : cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
