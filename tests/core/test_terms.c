/* The core alone, with no model: routes on links and a variable in no block, under a cost that is a
 * sum of terms. Each optimum is worked out by hand. */
#include "support.h"

#include "core/methods.h"
#include "core/proof.h"

/* A demand of 10 has two routes, on link 0 and on links 1 and 2. Variable z loads link 3. */
enum { VARIABLES = 3, LINKS = 4, Z = 2 };

typedef struct example {
    cf_log log;
    cf_pool pool;
    cf_programme programme;
    cf_objective objective;
    cf_point point;
    cf_run run;
} example;

/* Half the square of each flow. */
static bool squares(void *context, size_t count, const uint32_t *links, const cf_link_state *state)
{
    (void)context;
    for (size_t i = 0; i < count; i++) {
        if (state->value != NULL)
            state->value[i] = state->flow[i] * state->flow[i] / 2;
        state->marginal[i] = state->flow[i];
        state->slope[i] = 1;
    }
    return links != NULL;
}

static bool twice(void *context, size_t count, const uint32_t *links, const cf_link_state *state)
{
    (void)context;
    for (size_t i = 0; i < count; i++) {
        if (state->value != NULL)
            state->value[i] = 2 * state->flow[i];
        state->marginal[i] = 2;
        state->slope[i] = 0;
    }
    return links != NULL;
}

/* Half the square of how far z is from the first route's flow. */
static bool tracking(void *context, cf_point *point)
{
    (void)context;
    const double lag = point->x[0] - point->x[Z];
    point->value = lag * lag / 2;
    point->gradient[0] = lag;
    point->gradient[1] = 0;
    point->gradient[Z] = -lag;
    return true;
}

static const cf_cost_term TERMS[] = {{.on_links = squares, .first = 0, .end = 3},
                                     {.on_links = twice, .first = 3, .end = 4, .is_linear = true},
                                     {.on_point = tracking}};

/* The one row is: link 0 carries at most z. */
static void add_row(example *self)
{
    static size_t first[] = {0, 1, 1, 1, 2};
    static cf_element elements[] = {{0, 1}, {0, -1}};
    static double lower[] = {-INFINITY}, upper[] = {0};
    self->objective.coupling = (cf_coupling){.rows = 1,
                                             .constraints = 1,
                                             .by_link = {1, LINKS, first, elements},
                                             .lower = lower,
                                             .upper = upper};
    assert_true(cf_coupling_complete(&self->objective.coupling, &self->pool));
}

static void solve(example *self, size_t terms, bool with_row, cf_point_method method)
{
    static const uint32_t FIRST[] = {0, 2}, LOADED[] = {0, 1, 2, 3}, ROWS[] = {0, 1, 2};
    static const size_t FIRST_LINK[] = {0, 1, 3, 4};
    static const double ONES[] = {1, 1, 1}, ZEROS[] = {0, 0, 0}, UNITS[] = {5, 5, 5},
                        ENDLESS[] = {INFINITY, INFINITY, INFINITY};
    static double total[] = {10};
    *self = (example){.programme = {.variables = VARIABLES,
                                    .blocks = 1,
                                    .first = FIRST,
                                    .total = total,
                                    .coefficient = ONES,
                                    .lower = ZEROS,
                                    .upper = ENDLESS,
                                    .row = ROWS,
                                    .links = LINKS,
                                    .first_link = FIRST_LINK,
                                    .loaded = LOADED,
                                    .unit = UNITS}};
    self->pool.log = &self->log;
    self->objective = (cf_objective){
        .programme = &self->programme, .terms = TERMS, .term_count = terms, .log = &self->log};
    if (with_row)
        add_row(self);
    assert_true(cf_objective_complete(&self->objective, &self->pool));
    assert_true(cf_point_create(&self->point, &self->pool, VARIABLES));
    self->point.x[1] = 10;
    self->run = (cf_run){
        .pool = &self->pool, .target = 1e-9, .max_iterations = 10000, .deadline = INFINITY};
    cf_run_begin(&self->run);
    assert_true(cf_objective_evaluate(&self->objective, &self->point));
    assert_true(method(&self->objective, &self->point, &self->run));
}

/* Either way z costs 2 for each unit on the first route, so x + 2 = 2 (10 - x) there. */
static void check_routes(example *self, double z)
{
    cf_gap gap;
    assert_near(self->point.x[0], 6, 1e-6);
    assert_near(self->point.x[1], 4, 1e-6);
    assert_near(self->point.x[Z], z, 1e-6);
    assert_true(cf_objective_evaluate(&self->objective, &self->point));
    assert_true(cf_measure_gap(&self->objective, &self->point, NULL, &gap, NULL));
    assert_true(cf_gap_relative(cf_gap_with_rows(gap, &self->objective.coupling)) <= 1e-8);
}

static void a_row_ties_a_link_to_a_variable(void **state)
{
    (void)state;
    example self;
    solve(&self, 2, true, cf_method_interior);
    check_routes(&self, 6);
    assert_near(self.objective.unpriced_value, 18 + 16 + 12, 1e-8);
    assert_near(self.objective.coupling.price[0], 2, 1e-6);
    cf_pool_clear(&self.pool);
}

static void terms_of_links_and_of_the_point_add_up(void **state)
{
    (void)state;
    static const cf_point_method METHODS[] = {cf_method_berry, cf_method_rosen,
                                              cf_method_quasi_newton};
    for (size_t m = 0; m < LENGTH(METHODS); m++) {
        example self;
        solve(&self, 3, false, METHODS[m]);
        check_routes(&self, 4);
        assert_near(self.point.value, 18 + 16 + 8 + 2, 1e-8);
        cf_pool_clear(&self.pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_ties_a_link_to_a_variable),
        cmocka_unit_test(terms_of_links_and_of_the_point_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
