/* The gap and the projection at chosen points, against values that can be worked out by hand. */
#include "support.h"

enum { MOST = 4 };
#define INF INFINITY

/* A coefficient of 0 puts the variable in no block. */
typedef struct variable {
    double coefficient, lower, upper, x, gradient;
} variable;

/* The excess is g.x - g.y, for the y that the comment on each case gives. */
typedef struct point {
    size_t count;
    variable variables[MOST];
    double excess, divisor, multiplier;
} point;

/* A model that stops where it starts, with a convex cost that has the given gradient at x. */
static cf_model *model_at(const variable *variables, size_t count, double total)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "quadratic"));
    assert_ok(model, cf_model_set_setting(model, "quadratic", "1"));
    if (variables[0].coefficient != 0)
        assert_ok(model, cf_model_add_block(model, "all", total));
    for (size_t j = 0; j < count; j++) {
        const variable *own = &variables[j];
        assert_ok(model, cf_model_add_variable(model, text_of("x%zu", j),
                                               own->coefficient != 0 ? "all" : NULL));
        if (own->coefficient != 0)
            set_cell(model, "variables", NULL, "coefficient", own->coefficient);
        set_cell(model, "variables", NULL, "lower", own->lower);
        set_cell(model, "variables", NULL, "upper", own->upper);
        set_cell(model, "variables", NULL, "start", own->x);
        set_cell(model, "variables", NULL, "linear", own->gradient - own->x);
    }
    set_option(model, "max_iterations", "0");
    set_option(model, "gap", "0");
    return model;
}

/* With the variables rotated by `turn`, since the search for a multiplier depends on their order.
 */
static void check_point(const point *at, size_t turn, const char *method)
{
    variable turned[MOST] = {{0}};
    double total = 0;
    for (size_t j = 0; j < at->count; j++) {
        turned[j] = at->variables[(j + turn) % at->count];
        total += turned[j].coefficient * turned[j].x;
    }
    cf_model *model = model_at(turned, at->count, total);
    set_option(model, "method", method);
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_LIMIT);
    assert_relative(cf_result_number(result, "excess"), at->excess, 1e-12);
    assert_relative(cf_result_number(result, "gap"), at->excess / at->divisor, 1e-12);
    if (!isnan(at->multiplier))
        assert_relative(cell(result, "blocks", "all", "marginal_cost"), at->multiplier, 1e-12);
    cf_result_free(result);
    cf_model_free(model);
}

static void check_points(const point *points, size_t count)
{
    static const char *const METHODS[] = {"block", "berry", "rosen"};
    for (size_t i = 0; i < count; i++)
        for (size_t turn = 0; turn < points[i].count; turn++)
            for (size_t method = 0; method < LENGTH(METHODS); method++)
                check_point(&points[i], turn, METHODS[method]);
}

static void the_excess_is_measured_from_the_cheapest_vertex(void **state)
{
    (void)state;
    static const point POINTS[] = {
        /* y = (0, 6, 0) */
        {3, {{1, 0, INF, 1, 4}, {1, 0, INF, 2, 1}, {1, 0, INF, 3, 2}}, 6, 12, 1},
        /* y = (0, 4, 2) */
        {3, {{1, 0, 4, 1, 4}, {1, 0, 4, 2, 1}, {1, 0, 4, 3, 2}}, 4, 12, 2},
        /* y = (0, 1, 6) */
        {3, {{2, 0, 3, 1, 6}, {-1, 1, 4, 2, -1}, {0.5, 0, 8, 4, 1}}, 3, 8, 2},
        /* y = (81, 0, 0) */
        {3, {{1, 0, INF, 1, 1}, {1, 0, 60, 50, 2}, {1, 0, 60, 30, 3}}, 110, 191, 1},
        /* y = (-74, 40, 40), whether or not the first has an upper bound */
        {3, {{1, -INF, 5, 1, 3}, {1, 0, 40, 2, 2}, {1, 0, 40, 3, 1}}, 112, 10, 3},
        {3, {{1, -INF, INF, 1, 3}, {1, 0, 40, 2, 2}, {1, 0, 40, 3, 1}}, 112, 10, 3},
        /* y = (0.5, 7) */
        {2, {{0, 0.5, 9, 2, 3}, {0, 0, 7, 2, -1}}, 9.5, 4, NAN}};
    check_points(POINTS, LENGTH(POINTS));
}

/* Here the cost is quadratic, so a reduced cost is measured against |x|, which is what the
 * curvature explains. */
static void an_endless_set_needs_reduced_costs_near_zero(void **state)
{
    (void)state;
    static const struct {
        variable variables[2];
        double least_gap;
    } CASES[] = {{{{0, 0, 2e7, 1e7, 1e-9}, {0, 0, INF, 0, -2}}, 1},
                 {{{0, 1e7, 2e7, 1e7, 1e7}, {0, -INF, INF, 4, -2}}, 0.4999},
                 {{{1, 0, INF, 1e7, 1}, {-1, 0, INF, 0, -3}}, 1e-7}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        const variable *own = CASES[i].variables;
        cf_model *model = model_at(own, 2, own[0].x);
        cf_result *result = solved(model);
        assert_true(cf_result_number(result, "gap") >= CASES[i].least_gap);
        cf_result_free(result);
        cf_model_free(model);
    }
}

static void the_divisor_changes_only_near_zero(void **state)
{
    (void)state;
    static const point POINTS[] = {
        /* y = (0, 4). g.x is 0, so the divisor is the cost itself. */
        {2, {{1, 0, INF, 2, 3}, {1, 0, INF, 2, -3}}, 12, 4, -3},
        /* g.x is 8e-5 and then 1.6e-4 of the sum of |g_j x_j|. */
        {2, {{1, 0, INF, 2, 6251}, {1, 0, INF, 2, -6250}}, 25002, 2.5002, -6250},
        {2, {{1, 0, INF, 2, 3126}, {1, 0, INF, 2, -3125}}, 12502, 2, -3125},
        /* y = (0, 3) */
        {2, {{0, 0, 3, 2, 3}, {0, 0, 3, 2, -3}}, 9, 4, NAN},
        /* y = 0. A small cost is not a small gap. */
        {1, {{0, 0, 10, 1e-6, 2}}, 2e-6, 2e-6, NAN}};
    check_points(POINTS, LENGTH(POINTS));
}

/* The nearest point to z is z + m a cut to the bounds, with the m that meets the total. */
static void a_start_moves_to_the_nearest_feasible_point(void **state)
{
    (void)state;
    static const struct {
        double total;
        variable variables[MOST];
        double nearest[MOST];
    } CASES[] = {
        /* m = -1 */
        {6,
         {{1, 0, INF, 5, 1}, {1, 0, INF, 3, 2}, {1, 0, INF, 0.5, 3}, {1, 0, INF, -4, 4}},
         {4, 2, 0, 0}},
        /* m = 2, although the second is below its bound at the m of the equality alone */
        {8, {{1, 0, 2, 20, 1}, {1, 0, 9, -1, 2}, {1, 0, 9, 3, 3}, {0, 0, 7, 11, 4}}, {2, 1, 5, 7}},
        /* m = 1 */
        {5,
         {{2, 0, 9, 1, 1}, {-1, 0, 9, 4, 2}, {0.5, 0, 4, 6, 3}, {0, 1, 7, -2, 4}},
         {3, 3, 4, 1}}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = model_at(CASES[i].variables, MOST, CASES[i].total);
        cf_result *result = solved(model);
        for (size_t j = 0; j < MOST; j++)
            assert_near(cell(result, "variables", text_of("x%zu", j), "value"), CASES[i].nearest[j],
                        1e-13);
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* Three variables share 6, and x0 <= 1 is a row with a price p. Since the reported gradient holds
 * p, the excess is that of the block alone plus p |1 - x0|, while g.x must leave p out. */
static void a_rows_price_counts_its_slack(void **state)
{
    (void)state;
    static const variable VARIABLES[] = {{1, 0, INF, 2, 1}, {1, 0, INF, 2, 9}, {1, 0, INF, 2, 10}};
    cf_model *model = model_at(VARIABLES, LENGTH(VARIABLES), 6);
    assert_ok(model, cf_model_add_constraint(model, "cap", -INF, 1));
    assert_ok(model, cf_model_add_term(model, "cap", "x0", 1));
    size_t with_slack = 0;
    for (int iterations = 0; iterations < 12; iterations++) {
        set_option(model, "max_iterations", text_of("%d", iterations));
        cf_result *result = solved(model);
        const double *x = cf_result_column(result, "variables", "value"),
                     price = cell(result, "constraints", "cap", "price");
        double product = 0, least = INF;
        for (size_t j = 0; j < LENGTH(VARIABLES); j++) {
            const double gradient = VARIABLES[j].gradient + x[j] - VARIABLES[j].x;
            product += gradient * x[j];
            least = fmin(least, gradient + (j == 0 ? price : 0));
        }
        const double slack_cost = price * fabs(1 - x[0]),
                     excess = product + price * x[0] - 6 * least + slack_cost;
        assert_near(cf_result_number(result, "excess"), excess, 1e-12);
        assert_near(cf_result_number(result, "gap"), excess / product, 1e-12);
        with_slack += slack_cost > 1e-10;
        cf_result_free(result);
    }
    assert_true(with_slack > 0);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_excess_is_measured_from_the_cheapest_vertex),
        cmocka_unit_test(an_endless_set_needs_reduced_costs_near_zero),
        cmocka_unit_test(the_divisor_changes_only_near_zero),
        cmocka_unit_test(a_start_moves_to_the_nearest_feasible_point),
        cmocka_unit_test(a_rows_price_counts_its_slack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
