/* What version 3 adds to a cost of one's own: second derivatives, and corners. */
#include "support.h"

enum { SIZE = 40 };

typedef enum cost_form { ABSENT, SPARSE, DENSE, ROUGH, STRAY_INDEX, NO_COLUMNS, FAILING } cost_form;

typedef struct chain {
    cost_form form;
    size_t calls;
    uint32_t rows[2 * SIZE], columns[2 * SIZE];
    double values[SIZE * SIZE];
} chain;

/* Springs from 1 to a million in stiffness. */
static double stiffness(size_t j)
{
    return pow(1e6, (double)(j * 7 % SIZE) / SIZE);
}

/* The cost is 1 at x_j = j + 1, and more anywhere else. */
static int evaluate_chain(void *state, const double *x, double *value, double *gradient)
{
    (void)state;
    *value = 1;
    for (size_t j = 0; j < SIZE; j++) {
        const double stretch = x[j] - (j > 0 ? x[j - 1] : 0) - 1;
        gradient[j] = stiffness(j) * stretch;
        *value += gradient[j] * stretch / 2;
        if (j > 0)
            gradient[j - 1] -= gradient[j];
    }
    return 0;
}

static int curve_chain(void *state, const double *x, cf_hessian *hessian)
{
    (void)x;
    chain *self = ((const cf_cost_setup *)state)->user;
    size_t count = 0;
    self->calls++;
    for (uint32_t j = 0; j < SIZE; j++)
        for (uint32_t i = j > 0 ? j - 1 : 0; i <= j; i++) {
            const double value =
                i < j ? -stiffness(j) : stiffness(j) + (j + 1 < SIZE ? stiffness(j + 1) : 0);
            self->rows[count] = self->form == STRAY_INDEX ? i + 1 : i;
            self->columns[count] = j;
            if (self->form == DENSE)
                self->values[i * SIZE + j] = self->values[j * SIZE + i] = value;
            else
                self->values[count] = self->form == ROUGH ? 1.5 * value : value;
            count++;
        }
    *hessian = (cf_hessian){count, self->form == DENSE ? NULL : self->rows,
                            self->form == NO_COLUMNS ? NULL : self->columns, self->values};
    return self->form == FAILING;
}

static cf_model *one_block(const cf_cost *cost, size_t variables, double total)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_add_cost(model, cost));
    assert_ok(model, cf_model_set_setting(model, "cost", cost->name));
    assert_ok(model, cf_model_add_block(model, "b", total));
    for (size_t j = 0; j < variables; j++)
        assert_ok(model, cf_model_add_variable(model, text_of("%zu", j), "b"));
    return model;
}

static cf_cost chain_cost(chain *self)
{
    return (cf_cost){.version = CF_COST_VERSION,
                     .convex = 1,
                     .name = "chain",
                     .user = self,
                     .evaluate = evaluate_chain,
                     .hessian = self->form == ABSENT ? NULL : curve_chain};
}

static void every_form_of_second_derivatives_reaches_the_optimum(void **state)
{
    (void)state;
    for (cost_form given = ABSENT; given <= ROUGH; given++) {
        chain self = {.form = given};
        const cf_cost cost = chain_cost(&self);
        cf_model *model = one_block(&cost, SIZE, SIZE * (SIZE + 1) / 2.0);
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
        assert_near(cf_result_number(result, "objective"), 1, 1e-6);
        assert_near(cell(result, "variables", "9", "value"), 10, 1e-3);
        assert_int_equal(self.calls > 0, given != ABSENT);
        cf_result_free(result);
        cf_model_free(model);
    }
}

static void unsound_second_derivatives_are_an_error(void **state)
{
    (void)state;
    for (cost_form given = STRAY_INDEX; given <= FAILING; given++) {
        chain self = {.form = given};
        const cf_cost cost = chain_cost(&self);
        cf_model *model = one_block(&cost, SIZE, 1);
        cf_result *result = NULL;
        assert_int_equal(cf_solve(model, &result), CF_ERROR_NUMERIC);
        assert_contains(cf_model_error(model), "the cost 'chain'");
        cf_model_free(model);
    }
}

static cf_code create_tiers(cf_cost_setup *setup, void **state)
{
    setup->corners = setup->user;
    setup->corner_count = 2;
    *state = setup;
    return CF_OK;
}

/* Before their corners, the variables cost 1 and 2 a unit. */
static int evaluate_tiers(void *state, size_t count, const uint32_t *links, const double *flow,
                          double *value, double *marginal, double *slope)
{
    (void)state;
    for (size_t i = 0; i < count; i++) {
        marginal[i] = links[i] + 1;
        slope[i] = 0;
        if (value != NULL)
            value[i] = marginal[i] * flow[i];
    }
    return 0;
}

static void corners_are_met_exactly_or_refused(void **state)
{
    (void)state;
    cf_corner corners[][2] = {
        {{0, 3, 0.5}, {0, 4, 5}}, {{0, 4, 5}, {0, 3, 0.5}}, {{1, 3, 1}, {0, 4, 5}},
        {{0, 3, -1}, {0, 4, 5}},  {{0, 3, 1}, {2, 4, 5}},   {{0, NAN, 1}, {0, 4, 5}},
    };
    for (size_t i = 0; i < LENGTH(corners); i++) {
        const cf_cost cost = {.version = CF_COST_VERSION,
                              .convex = 1,
                              .name = "tiers",
                              .user = corners[i],
                              .create = create_tiers,
                              .evaluate_links = evaluate_tiers};
        cf_model *model = one_block(&cost, 2, 10);
        cf_result *result = NULL;
        if (i == 0) {
            result = solved(model);
            assert_near(cf_result_number(result, "objective"), 3 + 1.5 + 2 * 6, 1e-8);
            assert_near(cell(result, "variables", "0", "value"), 4, 1e-8);
            assert_near(cell(result, "variables", "0", "corner_price"), 1, 1e-6);
        } else {
            assert_int_not_equal(cf_solve(model, &result), CF_OK);
            assert_contains(cf_model_error(model), "of the cost 'tiers' is wrong");
        }
        cf_result_free(result);
        cf_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_second_derivatives_reaches_the_optimum),
        cmocka_unit_test(unsound_second_derivatives_are_an_error),
        cmocka_unit_test(corners_are_met_exactly_or_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
