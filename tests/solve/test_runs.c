/* No run changes its model; which algorithm runs; and what a cost may ask of a run. */
#include "support.h"

typedef void (*change)(cf_model *model);

static void make_two_way(cf_model *model)
{
    assert_ok(model, cf_model_set_setting(model, "two_way", "true"));
}

static void reprice(cf_model *model)
{
    assert_ok(model, cf_model_set_setting(model, "distance_cost", "25"));
}

static void move_node(cf_model *model)
{
    set_cell(model, "nodes", "Harbour", "x", 40);
}

static void rehome(cf_model *model)
{
    assert_ok(model, cf_model_set_cell_text(model, "nodes", "Harbour", "home", "West"));
}

static void add_exchange(cf_model *model)
{
    assert_ok(model, cf_model_add_node(model, "New"));
    set_cell(model, "nodes", "New", "x", 3);
    set_cell(model, "nodes", "New", "y", 4);
    assert_ok(model, cf_model_set_cell_text(model, "nodes", "New", "home", "Centre"));
    assert_ok(model, cf_model_add_demand(model, "new", "New", "Harbour", 7));
}

static void edit_built_link(cf_model *model)
{
    set_cell(model, "links", "Centre-Harbour", "cost", 900);
    assert_ok(model, cf_model_add_constraint(model, "few", -INFINITY, 1e4));
    assert_ok(model, cf_model_add_term(model, "few", "Centre-West", 1));
}

static void list_a_link(cf_model *model)
{
    assert_ok(model, cf_model_add_link(model, "only", "Centre", "Harbour"));
    set_cell(model, "links", NULL, "cost", 100);
    assert_ok(model, cf_model_set_setting(model, "unreachable", "skip"));
}

static cf_code read_a_cell(cf_model *model, cf_result **result)
{
    *result = NULL;
    return cf_model_get_cell(model, "links", "Centre-West", "cost", &(double){0});
}

static cf_code quick_design(cf_model *model, cf_result **result)
{
    set_option(model, "effort", "0");
    set_option(model, "holding_times", "200");
    const cf_code code = cf_design(model, result);
    return code == CF_OK ? cf_result_write(*result, "design") : code;
}

/* The solved links and the written model, for the caller to free. */
static char *outcome_of(cf_model *model, bool of_model)
{
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_STATIONARY);
    assert_ok(model,
              of_model ? cf_model_write(model, "model.cfm") : cf_result_write(result, "out"));
    cf_result_free(result);
    return read_text(of_model ? "model.cfm" : "out/links.csv");
}

static void a_run_before_a_change_makes_no_difference(void **state)
{
    (void)state;
    static const change CHANGES[] = {make_two_way, reprice,         move_node,  rehome,
                                     add_exchange, edit_built_link, list_a_link};
    static cf_code (*const RUNS[])(cf_model *, cf_result **) = {cf_check, cf_solve, quick_design,
                                                                read_a_cell};
    for (size_t c = 0; c < LENGTH(CHANGES); c++)
        for (size_t r = 0; r < LENGTH(RUNS); r++) {
            cf_model *fresh = example_model("town.cfm"), *used = example_model("town.cfm");
            cf_result *earlier;
            assert_ok(used, RUNS[r](used, &earlier));
            CHANGES[c](fresh);
            CHANGES[c](used);
            for (int of_model = 0; of_model < 2; of_model++) {
                char *expected = outcome_of(fresh, of_model), *got = outcome_of(used, of_model);
                assert_string_equal(got, expected);
                free(expected);
                free(got);
            }
            /* The earlier result keeps the links that it was about. */
            if (cf_result_rows(earlier, "links") > 0)
                assert_string_equal(cf_result_cell_text(earlier, "links", "id", 0),
                                    "Centre-Harbour");
            cf_result_free(earlier);
            cf_model_free(fresh);
            cf_model_free(used);
        }
}

static void an_edited_built_link_survives_writing_and_a_warm_start(void **state)
{
    (void)state;
    cf_model *model = example_model("town.cfm"), *copy = cf_model_create();
    cf_result *before = solved(model), *warm;
    double cost;
    edit_built_link(model);
    make_two_way(model);
    assert_ok(model, cf_model_write(model, "edited.cfm"));
    assert_ok(copy, cf_model_read(copy, "edited.cfm"));
    assert_ok(copy, cf_model_get_cell(copy, "links", "Centre-Harbour", "cost", &cost));
    assert_relative(cost, 900, 0);
    assert_relative(solved_objective(copy), solved_objective(model), 0);
    assert_ok(model, cf_solve_from(model, before, &warm));
    assert_relative(cf_result_number(warm, "objective"), solved_objective(model), 1e-2);
    assert_true(cf_result_rows(warm, "links") < cf_result_rows(before, "links"));
    cf_result_free(before);
    cf_result_free(warm);
    cf_model_free(model);
    cf_model_free(copy);
}

static void the_summary_names_the_algorithm(void **state)
{
    (void)state;
    static const char *const CASES[][3] = {{"braess.cfm", "block", "sweep"},
                                           {"braess.cfm", "berry", "berry"},
                                           {"braess.cfm", "ROSEN", "rosen"},
                                           {"triangle.cfm", "block", "quasi-newton"}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = example_model(CASES[i][0]);
        assert_int_equal(cf_model_set_option(model, "method", "sweep"), CF_ERROR_INPUT);
        assert_contains(cf_model_error(model), "one of block|berry|rosen");
        set_option(model, "method", CASES[i][1]);
        cf_result *result = solved(model);
        assert_string_equal(cf_result_text(result, "algorithm"), CASES[i][2]);
        cf_result_free(result);
        cf_model_free(model);
    }
}

typedef struct evaluation {
    const cf_cost_setup *setup;
    const double *x;
    double *gradient;
} evaluation;

static void price_route(void *context, size_t route, size_t worker)
{
    const evaluation *self = context;
    double cost = worker < (size_t)self->setup->threads ? 0 : NAN;
    for (size_t i = self->setup->first_link[route]; i < self->setup->first_link[route + 1]; i++)
        cost += self->setup->parameters[0][self->setup->route_links[i]];
    self->gradient[route] = cost;
}

/* One circuit for each erlang carried. */
static int evaluate_shared(void *state, const double *x, double *value, double *gradient)
{
    evaluation self = {.setup = state, .x = x};
    self.gradient = gradient;
    self.setup->share(self.setup->team, self.setup->variables, price_route, &self);
    *value = 0;
    for (size_t j = 0; j < self.setup->variables; j++)
        *value += gradient[j] * x[j];
    return 0;
}

static int report_circuits(void *state, size_t output, const double *flow, double *values)
{
    (void)output;
    memcpy(values, flow, ((const cf_cost_setup *)state)->links * sizeof *flow);
    return 0;
}

static void a_cost_of_ones_own_gets_what_the_overflow_cost_does(void **state)
{
    (void)state;
    cf_cost cost = {.version = CF_COST_VERSION,
                    .name = "own",
                    .convex = 1,
                    .parameters =
                        (const cf_parameter[]){{"links", "cost", NAN, CF_RANGE_POSITIVE, NULL},
                                               {"demands", "loss", NAN, CF_RANGE_FRACTION, NULL},
                                               {0}},
                    .evaluate = evaluate_shared,
                    .traits = CF_TRAIT_TELEPHONE};
    cf_model *model = cf_model_create();
    assert_int_equal(cf_model_add_cost(model, &cost), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "the output 'circuits'");
    cost.outputs = (const char *const[]){"circuits", NULL};
    cost.report = report_circuits;
    assert_ok(model, cf_model_add_cost(model, &cost));
    assert_ok(model, cf_model_set_setting(model, "cost", "own"));
    write_text("own.cfm", "[model]\nloss = 0.01\ndistance_cost = "
                          "0\n[nodes]\nid,home\nT,\nA,T\nB,T\n[demands]\nfrom,to,amount\nA,B,10\n");
    assert_ok(model, cf_model_read(model, "own.cfm"));
    set_option(model, "threads", "2");
    cf_result *result = solved(model), *design;
    assert_relative(cf_result_number(result, "variables"), 2, 0);
    assert_relative(cf_result_number(result, "objective"), 100 * 10, 1e-12);
    assert_ok(model, quick_design(model, &design));
    assert_int_equal(cf_result_status(design), CF_STATUS_FEASIBLE);
    cf_result_free(result);
    cf_result_free(design);
    cf_model_free(model);
}

/* From B to A, 18 on `main` take 2.8 and the other 12 take 3.2, so the limit's price is 0.4. */
static void a_row_of_both_directions_is_a_start_for_each(void **state)
{
    (void)state;
    cf_model *model =
        model_from_text("[model]\ncost = bpr\nalpha = 1\nbeta = 1\nlimit = 18\n[links]\n"
                        "id,from,to,dir,time,capacity\nmain,A,B,0,1,10\nback,A,B,-1,2,20\n"
                        "[demands]\nfrom,to,amount\nB,A,30\nA,B,6\n");
    cf_result *first = solved(model), *second;
    assert_ok(model, cf_solve_from(model, first, &second));
    assert_int_equal(cf_result_rows(second, "links"), 2);
    assert_near(cell(second, "links", "main", "flow_ab"), 6, 1e-6);
    assert_near(cell(second, "links", "main", "flow_ba"), 18, 1e-5);
    assert_near(cell(second, "links", "main", "price_ba"), 0.4, 1e-4);
    assert_near(cell(second, "links", "back", "flow_ba"), 12, 1e-5);
    cf_result_free(first);
    cf_result_free(second);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_before_a_change_makes_no_difference),
        cmocka_unit_test(an_edited_built_link_survives_writing_and_a_warm_start),
        cmocka_unit_test(a_row_of_both_directions_is_a_start_for_each),
        cmocka_unit_test(the_summary_names_the_algorithm),
        cmocka_unit_test(a_cost_of_ones_own_gets_what_the_overflow_cost_does),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
