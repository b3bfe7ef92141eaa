/* Programmes without a network, through the public API: bounds, coefficients, rows and callbacks.
 */
#include <glpk.h>

#include "support.h"

static const char *const METHODS[] = {"block", "berry", "rosen"};
enum { MOST = 24, MOST_ROWS = 8, NO_BLOCK = -1 };

/* ---- From the Hock-Schittkowski and Schittkowski collections ---- */

static int hs28(void *state, const double *x, double *f, double *g)
{
    (void)state;
    const double a = x[0] + x[1], b = x[1] + x[2];
    *f = a * a + b * b;
    g[0] = 2 * a;
    g[1] = 2 * (a + b);
    g[2] = 2 * b;
    return 0;
}

static int hs41(void *state, const double *x, double *f, double *g)
{
    (void)state;
    *f = 2 - x[0] * x[1] * x[2];
    for (int j = 0; j < 3; j++)
        g[j] = -x[(j + 1) % 3] * x[(j + 2) % 3];
    g[3] = 0;
    return 0;
}

static int hs62(void *state, const double *x, double *f, double *g)
{
    static const double WEIGHT[] = {255, 280, 290}, SHARE[] = {0.09, 0.07, 0.13};
    (void)state;
    *f = g[0] = g[1] = g[2] = 0;
    for (int i = 0; i < 3; i++) {
        double rest = 0.03;
        for (int j = i + 1; j < 3; j++)
            rest += x[j];
        const double top = x[i] + rest, bottom = SHARE[i] * x[i] + rest,
                     weight = -32.174 * WEIGHT[i];
        *f += weight * log(top / bottom);
        for (int j = i; j < 3; j++)
            g[j] += weight * (1 / top - (j == i ? SHARE[i] : 1) / bottom);
    }
    return 0;
}

static int hs45(void *state, const double *x, double *f, double *g)
{
    (void)state;
    for (int j = 0; j < 5; j++)
        g[j] = -x[(j + 1) % 5] * x[(j + 2) % 5] * x[(j + 3) % 5] * x[(j + 4) % 5] / 120;
    *f = 2 + g[0] * x[0];
    return 0;
}

static int tp265(void *state, const double *x, double *f, double *g)
{
    (void)state;
    *f = 2;
    for (int j = 0; j < 2; j++) {
        const double rate = 10 * exp(-x[j + 2]), term = exp(-rate * x[j]);
        *f -= term;
        g[j] = rate * term;
        g[j + 2] = -rate * x[j] * term;
    }
    return 0;
}

typedef struct variable {
    int block;
    double coefficient, lower, upper, start;
} variable;

typedef struct programme {
    cf_cost cost;
    double optimum;
    size_t blocks, count;
    double totals[MOST_ROWS];
    variable variables[MOST];
} programme;

#define COST(function, is_convex)                                                                  \
    {                                                                                              \
        .version = CF_COST_VERSION, .convex = (is_convex), .name = #function,                      \
        .evaluate = (function)                                                                     \
    }
#define FREE -INFINITY, INFINITY

static const programme TEXTBOOK[] = {
    {COST(hs28, 1), 0, 1, 3, {1}, {{0, 1, FREE, -4}, {0, 2, FREE, 1}, {0, 3, FREE, 1}}},
    {COST(hs41, 0),
     52.0 / 27,
     1,
     4,
     {0},
     {{0, 1, 0, 1, 2}, {0, 2, 0, 1, 2}, {0, 2, 0, 1, 2}, {0, -1, 0, 2, 2}}},
    {COST(hs62, 0),
     -26272.514487,
     1,
     3,
     {1},
     {{0, 1, 0, 1, 0.7}, {0, 1, 0, 1, 0.2}, {0, 1, 0, 1, 0.1}}},
    {COST(hs45, 0),
     1,
     0,
     5,
     {0},
     {{NO_BLOCK, 1, 0, 1, 2},
      {NO_BLOCK, 1, 0, 2, 2},
      {NO_BLOCK, 1, 0, 3, 2},
      {NO_BLOCK, 1, 0, 4, 2},
      {NO_BLOCK, 1, 0, 5, 2}}},
    /* 1 - exp(-10 / e), which is published as 0.97474658. */
    {COST(tp265, 0),
     0.9747465983,
     2,
     4,
     {1, 1},
     {{0, 1, 0, INFINITY, 0},
      {0, 1, 0, INFINITY, 0},
      {1, 1, 0, INFINITY, 0},
      {1, 1, 0, INFINITY, 0}}},
};

static cf_model *model_of(const programme *given)
{
    cf_model *model = cf_model_create();
    if (given->cost.evaluate != NULL)
        assert_ok(model, cf_model_add_cost(model, &given->cost));
    assert_ok(model, cf_model_set_setting(model, "cost", given->cost.name));
    for (size_t k = 0; k < given->blocks; k++)
        assert_ok(model, cf_model_add_block(model, text_of("b%zu", k), given->totals[k]));
    for (size_t j = 0; j < given->count; j++) {
        const variable *own = &given->variables[j];
        assert_ok(model, cf_model_add_variable(
                             model, text_of("x%zu", j),
                             own->block == NO_BLOCK ? NULL : text_of("b%d", own->block)));
        set_cell(model, "variables", NULL, "coefficient", own->coefficient);
        set_cell(model, "variables", NULL, "lower", own->lower);
        set_cell(model, "variables", NULL, "upper", own->upper);
        if (!isnan(own->start))
            set_cell(model, "variables", NULL, "start", own->start);
    }
    return model;
}

static void check_feasible(const programme *given, const cf_result *result)
{
    const double *x = cf_result_column(result, "variables", "value");
    double sums[MOST_ROWS] = {0};
    for (size_t j = 0; j < given->count; j++) {
        const variable *own = &given->variables[j];
        assert_true(x[j] >= own->lower && x[j] <= own->upper);
        if (own->block != NO_BLOCK)
            sums[own->block] += own->coefficient * x[j];
    }
    for (size_t k = 0; k < given->blocks; k++)
        assert_near(sums[k], given->totals[k], 1e-11);
}

static void textbook_programmes_are_solved_by_every_method(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(TEXTBOOK) * LENGTH(METHODS); i++) {
        const programme *given = &TEXTBOOK[i / LENGTH(METHODS)];
        cf_model *model = model_of(given);
        set_option(model, "method", METHODS[i % LENGTH(METHODS)]);
        set_option(model, "gap", "1e-9");
        for (int starts = 1; starts <= 20; starts += 19) {
            set_option(model, "starts", text_of("%d", starts));
            cf_result *result = solved(model);
            check_feasible(given, result);
            assert_int_equal(cf_result_status(result),
                             given->cost.convex ? CF_STATUS_OPTIMAL : CF_STATUS_STATIONARY);
            /* From their own starts, HS41 is repaired onto a flat face and TP265 onto its symmetric
             * trap. */
            const bool may_be_trapped =
                starts == 1 && (given->cost.evaluate == hs41 || given->cost.evaluate == tp265);
            if (!may_be_trapped)
                assert_near(cf_result_number(result, "objective"), given->optimum, 1e-8);
            cf_result_free(result);
        }
        cf_result *checked;
        set_option(model, "derivatives", "true");
        assert_ok(model, cf_check(model, &checked));
        assert_relative(cf_result_number(checked, "derivatives_checked"), (double)given->count, 0);
        cf_result_free(checked);
        cf_model_free(model);
    }
}

/* ---- Random programmes, each built round a point that is feasible ---- */

typedef struct random_programme {
    programme base;
    size_t rows;
    double linear[MOST], quadratic[MOST], entries[MOST_ROWS][MOST], lower[MOST_ROWS],
        upper[MOST_ROWS];
} random_programme;

static void draw_programme(random_programme *out, uint64_t seed, bool linear, size_t rows)
{
    *out = (random_programme){.base = {.cost.name = linear ? "linear" : "quadratic",
                                       .blocks = 1 + pick(&seed, 4),
                                       .count = 6 + pick(&seed, MOST - 6)},
                              .rows = rows};
    for (size_t j = 0; j < out->base.count; j++) {
        const double x = uniform(&seed, -3, 3);
        const size_t kind = pick(&seed, linear ? 6 : 9);
        variable *own = &out->base.variables[j];
        *own = (variable){(int)pick(&seed, out->base.blocks + 1) - 1,
                          uniform(&seed, 0.5, 2) * (pick(&seed, 3) ? 1 : -1),
                          kind == 0   ? x
                          : kind >= 7 ? -INFINITY
                                      : x - uniform(&seed, 0, 2),
                          kind == 0                ? x
                          : kind == 6 || kind == 8 ? INFINITY
                                                   : x + uniform(&seed, 0, 2),
                          NAN};
        if (own->block != NO_BLOCK)
            out->base.totals[own->block] += own->coefficient * x;
        out->linear[j] = uniform(&seed, -5, 5);
        out->quadratic[j] = linear ? 0 : uniform(&seed, 0.2, 2);
        for (size_t r = 0; r < rows; r++) {
            out->entries[r][j] = pick(&seed, 3) == 0 ? uniform(&seed, -2, 2) : 0;
            out->lower[r] = out->upper[r] += out->entries[r][j] * x;
        }
    }
    for (size_t r = 0; r < rows; r++) {
        out->lower[r] -= (const double[]){0, INFINITY, 0.5, 1}[r % 4];
        out->upper[r] += (const double[]){0, 0.5, INFINITY, 1}[r % 4];
    }
}

static cf_model *model_of_random(const random_programme *given)
{
    cf_model *model = model_of(&given->base);
    for (size_t j = 0; j < given->base.count; j++) {
        set_cell(model, "variables", text_of("x%zu", j), "linear", given->linear[j]);
        set_cell(model, "variables", text_of("x%zu", j), "quadratic", given->quadratic[j]);
    }
    for (size_t r = 0; r < given->rows; r++) {
        assert_ok(model, cf_model_add_constraint(model, text_of("r%zu", r), given->lower[r],
                                                 given->upper[r]));
        for (size_t j = 0; j < given->base.count; j++)
            if (given->entries[r][j] != 0)
                assert_ok(model, cf_model_add_term(model, text_of("r%zu", r), text_of("x%zu", j),
                                                   given->entries[r][j]));
    }
    return model;
}

static int bound_type(double lower, double upper)
{
    return lower == upper ? GLP_FX : isinf(lower) ? GLP_UP : isinf(upper) ? GLP_LO : GLP_DB;
}

static double simplex_optimum(const random_programme *given)
{
    const programme *base = &given->base;
    glp_prob *lp = glp_create_prob();
    glp_add_rows(lp, (int)(base->blocks + given->rows));
    glp_add_cols(lp, (int)base->count);
    for (size_t k = 0; k < base->blocks; k++)
        glp_set_row_bnds(lp, (int)(given->rows + k) + 1, GLP_FX, base->totals[k], base->totals[k]);
    for (size_t r = 0; r < given->rows; r++)
        glp_set_row_bnds(lp, (int)r + 1, bound_type(given->lower[r], given->upper[r]),
                         given->lower[r], given->upper[r]);
    for (size_t j = 0; j < base->count; j++) {
        const variable *own = &base->variables[j];
        int rows[MOST_ROWS + 2], count = 0;
        double values[MOST_ROWS + 2];
        for (size_t r = 0; r < given->rows + (own->block != NO_BLOCK); r++) {
            rows[++count] = (int)r + 1 + (r < given->rows ? 0 : own->block);
            values[count] = r < given->rows ? given->entries[r][j] : own->coefficient;
        }
        glp_set_mat_col(lp, (int)j + 1, count, rows, values);
        glp_set_col_bnds(lp, (int)j + 1, bound_type(own->lower, own->upper), own->lower,
                         own->upper);
        glp_set_obj_coef(lp, (int)j + 1, given->linear[j]);
    }
    glp_term_out(GLP_OFF);
    assert_true(glp_simplex(lp, NULL) == 0 && glp_get_status(lp) == GLP_OPT);
    const double optimum = glp_get_obj_val(lp);
    glp_delete_prob(lp);
    glp_free_env();
    return optimum;
}

/* The rows hold, and each dual is the true gradient less its multipliers and has its bound's sign.
 */
static void check_optimal(const random_programme *given, const cf_result *result)
{
    const double *x = cf_result_column(result, "variables", "value"),
                 *price = cf_result_column(result, "constraints", "price");
    double activity[MOST_ROWS] = {0};
    for (size_t j = 0; j < given->base.count; j++) {
        const variable *own = &given->base.variables[j];
        double dual = given->linear[j] + given->quadratic[j] * x[j];
        if (own->block != NO_BLOCK)
            dual -=
                own->coefficient * cf_result_column(result, "blocks", "marginal_cost")[own->block];
        for (size_t r = 0; r < given->rows; r++) {
            dual += price[r] * given->entries[r][j];
            activity[r] += given->entries[r][j] * x[j];
        }
        assert_near(cf_result_column(result, "variables", "dual")[j], dual, 1e-9);
        assert_near(dual * fmin(dual > 0 ? x[j] - own->lower : own->upper - x[j], 1), 0, 1e-6);
    }
    for (size_t r = 0; r < given->rows; r++) {
        assert_near(activity[r], fmin(fmax(activity[r], given->lower[r]), given->upper[r]), 1e-8);
        if (price[r] != 0)
            assert_near(price[r] *
                            (activity[r] - (price[r] > 0 ? given->upper[r] : given->lower[r])),
                        0, 1e-6);
    }
}

static void random_programmes_agree_across_methods_and_with_the_simplex(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 160; seed++) {
        random_programme given;
        draw_programme(&given, seed, seed % 2, seed % 8 < 4 ? 0 : 1 + seed / 8 % 4);
        cf_model *model = model_of_random(&given);
        double optimum = seed % 2 ? simplex_optimum(&given) : NAN;
        set_option(model, "gap", "1e-9");
        set_option(model, "start", seed % 4 < 2 ? "auto" : "equal");
        for (size_t method = 0; method < LENGTH(METHODS); method++) {
            set_option(model, "method", METHODS[method]);
            cf_result *result = solved(model);
            if (cf_result_status(result) != CF_STATUS_OPTIMAL)
                fail_msg("seed %d, %s: %s", (int)seed, METHODS[method],
                         cf_result_text(result, "message"));
            check_feasible(&given.base, result);
            check_optimal(&given, result);
            if (isnan(optimum))
                optimum = cf_result_number(result, "objective");
            assert_near(cf_result_number(result, "objective"), optimum, 1e-7);
            cf_result_free(result);
        }
        cf_model_free(model);
    }
}

static void check_infeasible(const char *text, const char *cause)
{
    cf_model *model =
        model_from_text(text_of("[model]\ncost = linear\nlinear = 1\nupper = 1\n%s", text));
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
    assert_contains(cf_result_text(result, "message"), cause);
    cf_result_free(result);
    cf_model_free(model);
}

static void infeasibility_is_named_however_small(void **state)
{
    (void)state;
    check_infeasible(
        "[blocks]\nid,total\nb,2.0005\n[variables]\nid,block\nx,b\ny,b\n",
        "block 'b' must total 2.0005 but its bounds allow 0 to 2, a shortfall of 0.0005");
    check_infeasible("[blocks]\nid,total\nb,2.00000000000001\n[variables]\nid,block\nx,b\ny,b\n",
                     "block 'b'");
    check_infeasible("[blocks]\nid,total\nempty,1\n[variables]\nid\nx\n", "block 'empty'");
    check_infeasible("[variables]\nid\nx\ny\n[constraints]\nid,lower\nc,2.000000001\n[terms]"
                     "\nconstraint,variable\nc,x\nc,y\n",
                     "constraint 'c' is 1e-09 under");
}

static void an_endless_fall_is_an_error(void **state)
{
    (void)state;
    for (size_t i = 0; i < 2 * LENGTH(METHODS); i++) {
        cf_model *model = model_from_text(text_of(
            "[model]\ncost = "
            "linear\n[blocks]\nid,total\nb,1\n[variables]\nid,block,coefficient,linear\nx,b,1,-"
            "2\ny,b,-1,1\n%s",
            i % 2 ? "[constraints]\nid,lower\nc,3\n[terms]\nconstraint,variable\nc,x\n" : ""));
        cf_result *result;
        set_option(model, "method", METHODS[i / 2]);
        assert_int_equal(cf_solve(model, &result), CF_ERROR_INPUT);
        assert_contains(cf_model_error(model), "falls without end");
        cf_model_free(model);
    }
}

/* ---- Costs that misbehave ---- */

typedef enum fault { SOUND, GIVES_NAN, NAN_GRADIENT, FAILS, WRONG_GRADIENT } fault;

/* -log x1 - 3 log x2, which is infinite at the bounds. */
static int barrier(void *state, const double *x, double *f, double *g)
{
    const fault kind = *(const fault *)((const cf_cost_setup *)state)->user;
    *f = kind == GIVES_NAN ? NAN : x[0] > 0 && x[1] > 0 ? -log(x[0]) - 3 * log(x[1]) : INFINITY;
    g[0] = kind == NAN_GRADIENT ? NAN : -1 / x[0];
    g[1] = (kind == WRONG_GRADIENT ? -3.01 : -3) / x[1];
    return kind == FAILS ? 7 : 0;
}

static void an_infinite_cost_shortens_the_step_and_faults_are_reported(void **state)
{
    (void)state;
    static const char *const ERRORS[] = {
        "", "a value of NaN", "a gradient of NaN for variable 'x0'", "failed with the code 7"};
    fault kind = SOUND;
    programme given = {
        COST(barrier, 1), 0, 1, 2, {1}, {{0, 1, 0, INFINITY, NAN}, {0, 1, 0, INFINITY, NAN}}};
    given.cost.user = &kind;
    cf_model *model = model_of(&given);
    cf_result *result;
    set_option(model, "gap", "1e-10");
    for (size_t method = 0; method < LENGTH(METHODS); method++) {
        set_option(model, "method", METHODS[method]);
        result = solved(model);
        assert_near(cell(result, "variables", "x0", "value"), 0.25, 1e-9);
        cf_result_free(result);
    }
    for (kind = GIVES_NAN; kind <= FAILS; kind++) {
        assert_int_equal(cf_solve(model, &result), CF_ERROR_NUMERIC);
        assert_contains(cf_model_error(model), ERRORS[kind]);
    }
    set_option(model, "derivatives", "true");
    assert_int_equal(cf_check(model, &result), CF_ERROR_MISMATCH);
    assert_contains(cf_model_error(model), "for variable 'x1'");
    assert_int_equal(cf_model_add_cost(model, &given.cost), CF_ERROR_INPUT);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textbook_programmes_are_solved_by_every_method),
        cmocka_unit_test(random_programmes_agree_across_methods_and_with_the_simplex),
        cmocka_unit_test(infeasibility_is_named_however_small),
        cmocka_unit_test(an_endless_fall_is_an_error),
        cmocka_unit_test(an_infinite_cost_shortens_the_step_and_faults_are_reported),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
