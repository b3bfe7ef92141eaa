/* Seeded programmes whose verdict is known by construction, with free and unbounded variables,
 * stated at scales from 1e-9 to 1e9. `test_verdicts COUNT [FIRST [METHOD [FORM]]]` tries other
 * seeds, and writes the models that fail into the folder $KEEP_FAILURES. */
#include "support.h"

enum { MOST = 14, MOST_BLOCKS = 3, MOST_ROWS = 6, FACTORS = 3, NO_BLOCK = MOST_BLOCKS };

typedef enum verdict { OPTIMAL, INFEASIBLE, UNBOUNDED, VERDICTS } verdict;

/* What a cost has beside its linear and quadratic columns. */
typedef enum cost_form { PLAIN, PRODUCTS, FORMULAS } cost_form;

typedef struct variable {
    size_t block;
    double coefficient, lower, upper, linear, quadratic;
    double loadings[FACTORS];    /* half the square of each factor is part of the cost */
    double rise, corner, growth; /* and so is rise |y - corner| + growth exp(y - x) at y */
    double x;                    /* feasible, and if there is an optimum, optimal */
    double ray;                  /* if there is none, the way in which the cost falls */
} variable;

typedef struct row {
    double entries[MOST], lower, upper;
} row;

typedef struct programme {
    verdict verdict;
    cost_form form;
    bool is_maximised; /* the model has the negative of the cost */
    size_t count, row_count;
    variable variables[MOST];
    row rows[MOST_ROWS + 1];
    double totals[MOST_BLOCKS + 1];
    double optimum, size; /* the second is the sum of the cost's terms there */
} programme;

static double draw_signed(uint64_t *seed)
{
    return uniform(seed, 0.5, 3) * (pick(seed, 2) ? 1 : -1);
}

/* Puts bounds round a value, and returns a dual that suits them: positive only at the lower one. */
static double draw_bounds(uint64_t *seed, double value, double *lower, double *upper)
{
    const double sides[] = {0, uniform(seed, 0.5, 4), INFINITY, INFINITY};
    *lower = value - sides[pick(seed, LENGTH(sides))];
    *upper = value + sides[pick(seed, LENGTH(sides))];
    const double dual = pick(seed, 5) == 0 ? 0 : draw_signed(seed);
    return (dual > 0 ? *lower : *upper) == value ? dual : 0;
}

/* Chooses x, multipliers, prices and duals, and then the linear costs that make them optimal. */
static void draw_optimal(programme *out, uint64_t *seed)
{
    const bool is_linear = pick(seed, 2);
    double multipliers[MOST_BLOCKS + 1] = {0};
    out->count = 3 + pick(seed, MOST - 2);
    out->row_count = pick(seed, 3) == 0 ? 0 : 1 + pick(seed, MOST_ROWS);
    for (size_t k = 0; k < MOST_BLOCKS; k++)
        multipliers[k] = draw_signed(seed);
    for (variable *own = out->variables; own < out->variables + out->count; own++) {
        *own = (variable){.block = pick(seed, MOST_BLOCKS + 1)};
        own->coefficient = draw_signed(seed);
        own->quadratic = is_linear || pick(seed, 2) ? 0 : uniform(seed, 0.1, 2);
        own->x = pick(seed, 3) == 0 ? 0 : draw_signed(seed);
        own->linear = draw_bounds(seed, own->x, &own->lower, &own->upper) +
                      own->coefficient * multipliers[own->block] - own->quadratic * own->x;
        out->totals[own->block] += own->coefficient * own->x;
    }
    for (row *own = out->rows; own < out->rows + out->row_count; own++) {
        double activity = 0;
        for (size_t j = 0; j < out->count; j++) {
            own->entries[j] = pick(seed, 3) == 0 ? draw_signed(seed) : 0;
            activity += own->entries[j] * out->variables[j].x;
        }
        const double dual = draw_bounds(seed, activity, &own->lower, &own->upper);
        for (size_t j = 0; j < out->count; j++)
            out->variables[j].linear += dual * own->entries[j];
    }
}

static double product_of(const variable *a, const variable *b)
{
    double sum = 0;
    for (size_t f = 0; f < FACTORS; f++)
        sum += a->loadings[f] * b->loadings[f];
    return sum;
}

/* Adds terms that keep the optimum where it is, and do not curve along a ray. Half the corners are
 * at the optimum. */
static void enrich(programme *out, uint64_t *seed)
{
    variable *all = out->variables;
    for (variable *own = all; own < all + out->count; own++) {
        for (size_t f = 0; out->form == PRODUCTS && f < FACTORS; f++)
            own->loadings[f] = own == all + 1 && own->ray != 0
                                   ? -all->loadings[f] * all->ray / own->ray
                               : pick(seed, 2) ? draw_signed(seed)
                                               : 0;
        if (out->form != FORMULAS)
            continue;
        own->rise = pick(seed, 2) ? uniform(seed, 0.1, 2) : 0;
        own->corner = own->x + (pick(seed, 2) ? draw_signed(seed) : 0);
        own->growth = own->ray == 0 && pick(seed, 4) == 0 ? uniform(seed, 0.1, 2) : 0;
        const double side = own->ray != 0 ? own->ray : own->x - own->corner;
        own->linear -=
            own->growth + own->rise * (side != 0 ? copysign(1, side) : uniform(seed, -1, 1));
    }
    for (variable *own = all; own < all + out->count; own++)
        for (const variable *other = all; other < all + out->count; other++)
            own->linear -= product_of(own, other) * other->x;
}

/* The cost at x, and the sum of its terms' magnitudes. */
static double cost_at(const programme *given, const double *x, double *size)
{
    double cost = *size = 0;
    for (size_t j = 0; j < given->count; j++) {
        const variable *own = &given->variables[j];
        const double rest = own->rise * fabs(x[j] - own->corner) +
                            (own->growth > 0 ? own->growth * exp(x[j] - own->x) : 0);
        cost += (own->linear + own->quadratic * x[j] / 2) * x[j] + rest;
        *size += (fabs(own->linear) + own->quadratic * fabs(x[j])) * fabs(x[j]) + rest;
        for (size_t i = 0; i < given->count; i++) {
            const double term = product_of(own, &given->variables[i]) * x[i] * x[j];
            cost += term / 2;
            *size += fabs(term);
        }
    }
    return cost;
}

/* Adds a row that asks a sum of rows, blocks and bounds to be more than those allow. */
static void make_infeasible(programme *out, uint64_t *seed)
{
    row *added = &out->rows[out->row_count];
    added->lower = uniform(seed, 0.01, 1);
    added->upper = INFINITY;
    for (const row *own = out->rows; own < added; own++) {
        const double factor = draw_signed(seed), bound = factor > 0 ? own->upper : own->lower;
        for (size_t j = 0; isfinite(bound) && j < out->count; j++)
            added->entries[j] += factor * own->entries[j];
        added->lower += isfinite(bound) ? factor * bound : 0;
    }
    added->lower += out->totals[0];
    for (size_t j = 0; j < out->count; j++) {
        const variable *own = &out->variables[j];
        const double factor = draw_signed(seed), bound = factor > 0 ? own->upper : own->lower;
        added->entries[j] +=
            (own->block == 0 ? own->coefficient : 0) + (isfinite(bound) ? factor : 0);
        added->lower += isfinite(bound) ? factor * bound : 0;
    }
    out->row_count++;
}

/* Opens a ray in the first two variables, which are given a block of their own or none. */
static void make_unbounded(programme *out, uint64_t *seed)
{
    variable *first = out->variables, *second = first + 1;
    const size_t block = pick(seed, 2) ? 0 : NO_BLOCK;
    first->ray = draw_signed(seed);
    second->ray = -first->ray * first->coefficient / second->coefficient;
    for (variable *own = first; own <= second; own++) {
        own->block = block;
        own->quadratic = 0;
        *(own->ray > 0 ? &own->upper : &own->lower) = own->ray * INFINITY;
    }
    memset(out->totals, 0, sizeof out->totals);
    for (const variable *own = first; own < first + out->count; own++)
        out->totals[own->block] += own->coefficient * own->x;
    first->linear = -(uniform(seed, 0.01, 1) + second->linear * second->ray) / first->ray;
    for (row *own = out->rows; own < out->rows + out->row_count; own++) {
        const double change = own->entries[0] * first->ray + own->entries[1] * second->ray;
        if (change != 0)
            *(change > 0 ? &own->upper : &own->lower) = change * INFINITY;
    }
}

static programme draw_programme(uint64_t seed, cost_form form)
{
    programme out = {.verdict = seed % 2 == 0 ? OPTIMAL : seed % 4 == 1 ? INFEASIBLE : UNBOUNDED};
    out.form = form;
    out.is_maximised = form != PLAIN && seed % 3 == 0;
    draw_optimal(&out, &seed);
    if (out.verdict == INFEASIBLE)
        make_infeasible(&out, &seed);
    if (out.verdict == UNBOUNDED)
        make_unbounded(&out, &seed);
    enrich(&out, &seed);
    double x[MOST];
    for (size_t j = 0; j < out.count; j++)
        x[j] = out.variables[j].x;
    out.optimum = cost_at(&out, x, &out.size);
    return out;
}

typedef struct scales {
    double cost, variables[MOST], rows[MOST_ROWS + 1];
} scales;

static double draw_power(uint64_t *seed, bool is_scaled)
{
    return is_scaled ? pow(10, (double)pick(seed, 19) - 9) : 1;
}

/* Kind 0 scales nothing; 1 the cost; 2 all variables alike too; 3 each variable and row by itself.
 */
static scales draw_scales(uint64_t seed, int kind)
{
    scales out = {.cost = draw_power(&seed, kind > 0)};
    const double common = draw_power(&seed, kind == 2);
    for (size_t j = 0; j < MOST; j++)
        out.variables[j] = common * draw_power(&seed, kind == 3);
    for (size_t r = 0; r <= MOST_ROWS; r++)
        out.rows[r] = common * draw_power(&seed, kind == 3);
    return out;
}

static void add_further_terms(cf_model *model, const programme *given, const scales *scale,
                              size_t j)
{
    const variable *own = &given->variables[j];
    const double s = scale->variables[j];
    for (size_t i = 0; given->form == PRODUCTS && i <= j; i++)
        assert_ok(model, cf_model_add_product(model, text_of("x%zu", i), text_of("x%zu", j),
                                              scale->cost * product_of(own, &given->variables[i]) /
                                                  (i == j ? 2 : 1) / s / scale->variables[i]));
    if (given->form != FORMULAS)
        return;
    set_cell(model, "variables", NULL, "rise", scale->cost * own->rise / s);
    set_cell(model, "variables", NULL, "corner", own->corner * s);
    set_cell(model, "variables", NULL, "growth", scale->cost * own->growth);
    set_cell(model, "variables", NULL, "centre", own->x);
    set_cell(model, "variables", NULL, "size", s);
}

/* The model's variable j is the programme's times its scale. */
static cf_model *model_of(const programme *given, const scales *scale)
{
    cf_model *model = cf_model_create();
    bool is_linear = true, has_block[MOST_BLOCKS + 1] = {false};
    if (given->form == FORMULAS)
        assert_ok(model, cf_model_add_function(model, "formula",
                                               "linear * x + quadratic * x^2 / 2 + rise * abs(x - "
                                               "corner) + growth * exp(x / size - centre)"));
    if (given->is_maximised)
        assert_ok(model, cf_model_set_setting(model, "maximise", "true"));
    for (size_t j = 0; j < given->count; j++) {
        const variable *own = &given->variables[j];
        const double s = scale->variables[j];
        if (own->block != NO_BLOCK && !has_block[own->block])
            assert_ok(model, cf_model_add_block(model, text_of("b%zu", own->block),
                                                given->totals[own->block]));
        has_block[own->block] = true;
        assert_ok(model, cf_model_add_variable(
                             model, text_of("x%zu", j),
                             own->block == NO_BLOCK ? NULL : text_of("b%zu", own->block)));
        set_cell(model, "variables", NULL, "coefficient", own->coefficient / s);
        set_cell(model, "variables", NULL, "lower", own->lower * s);
        set_cell(model, "variables", NULL, "upper", own->upper * s);
        set_cell(model, "variables", NULL, "linear", scale->cost * own->linear / s);
        set_cell(model, "variables", NULL, "quadratic", scale->cost * own->quadratic / s / s);
        add_further_terms(model, given, scale, j);
        is_linear &= own->quadratic == 0;
    }
    assert_ok(model, cf_model_set_setting(model, "cost",
                                          given->form == FORMULAS ? "formula"
                                          : is_linear             ? "linear"
                                                                  : "quadratic"));
    for (size_t r = 0; r < given->row_count; r++) {
        const row *own = &given->rows[r];
        assert_ok(model,
                  cf_model_add_constraint(model, text_of("r%zu", r), own->lower * scale->rows[r],
                                          own->upper * scale->rows[r]));
        for (size_t j = 0; j < given->count; j++)
            if (own->entries[j] != 0)
                assert_ok(model, cf_model_add_term(model, text_of("r%zu", r), text_of("x%zu", j),
                                                   own->entries[j] * scale->rows[r] /
                                                       scale->variables[j]));
    }
    return model;
}

/* Judges the answer in the programme's own scale, where everything is near 1. */
static bool is_optimum(const programme *given, const scales *scale, const cf_result *result)
{
    const double *value = cf_result_column(result, "variables", "value");
    double x[MOST], sums[MOST_BLOCKS + 1] = {0}, largest = 1;
    bool ok = true;
    for (size_t j = 0; j < given->count; j++) {
        const variable *own = &given->variables[j];
        x[j] = value[j] / scale->variables[j];
        ok &= x[j] >= own->lower - 1e-14 && x[j] <= own->upper + 1e-14;
        sums[own->block] += own->coefficient * x[j];
        largest = fmax(fabs(x[j]), largest);
    }
    for (size_t k = 0; k < MOST_BLOCKS; k++)
        ok &= fabs(sums[k] - given->totals[k]) <= 1e-11 * largest;
    for (const row *own = given->rows; own < given->rows + given->row_count; own++) {
        double activity = 0;
        for (size_t j = 0; j < given->count; j++)
            activity += own->entries[j] * x[j];
        ok &= activity >= own->lower - 3e-7 && activity <= own->upper + 3e-7;
    }
    const double cost = cost_at(given, x, &(double){0}), allowed = 2e-6 * given->size + 1e-9;
    return ok && fabs(cost - given->optimum) <= allowed &&
           fabs(cf_result_number(result, "objective") / scale->cost - cost) <= allowed;
}

typedef enum outcome { RIGHT, UNDECIDED, WRONG } outcome;

static outcome judge(const programme *given, const scales *scale, cf_model *model)
{
    cf_result *result, *verified = NULL;
    const cf_code code = cf_solve(model, &result);
    if (code != CF_OK)
        return given->verdict == UNBOUNDED && code == CF_ERROR_INPUT &&
                       strstr(cf_model_error(model), "falls without end as variable 'x") != NULL
                   ? RIGHT
                   : WRONG;
    const cf_status status = cf_result_status(result);
    bool ok = status == CF_STATUS_OPTIMAL
                  ? given->verdict == OPTIMAL && is_optimum(given, scale, result)
                  : status == CF_STATUS_INFEASIBLE && given->verdict == INFEASIBLE;
    ok = ok && cf_result_write(result, "out") == CF_OK &&
         cf_verify(model, "out", &verified) == CF_OK;
    cf_result_free(verified);
    cf_result_free(result);
    return ok ? RIGHT : status == CF_STATUS_LIMIT ? UNDECIDED : WRONG;
}

static outcome try_seed(uint64_t seed, int kind, const char *method, cost_form form)
{
    const programme given = draw_programme(seed, form);
    scales scale = draw_scales(~seed, kind);
    scale.cost *= given.is_maximised ? -1 : 1;
    const char *start = seed / 4 % 2 == 0 ? "auto" : "cheapest";
    cf_model *model = model_of(&given, &scale);
    set_option(model, "method", method);
    set_option(model, "start", start);
    set_option(model, "max_iterations",
               strcmp(method, "block") == 0 ? "400"
               : kind < 3                   ? "60"
                                            : "3");
    const outcome found = judge(&given, &scale, model);
    if (found != RIGHT && getenv("KEEP_FAILURES") != NULL)
        cf_model_write(model, text_of("%s/%d-%d.cfm", getenv("KEEP_FAILURES"), (int)seed, kind));
    if (found == WRONG || (found == UNDECIDED && strcmp(method, "block") == 0))
        printf("seed %d, scales of kind %d, %s from %s: %s; %s\n", (int)seed, kind, method, start,
               found == WRONG ? "wrong" : "undecided", cf_model_error(model));
    cf_model_free(model);
    return found;
}

static void the_default_method_reaches_the_true_verdict_at_every_scale(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 600; seed++)
        for (int kind = 0; kind < 4; kind++)
            assert_int_equal(try_seed(seed, kind, "block", PLAIN), RIGHT);
}

/* Where a cost cancels to rounding at an optimum of 0, a variable has no scale to be judged by. */
static void it_reaches_no_false_one_with_products_or_formulas(void **state)
{
    (void)state;
    size_t undecided = 0;
    for (uint64_t seed = 0; seed < 400; seed++)
        for (cost_form form = PRODUCTS; form <= FORMULAS; form++) {
            const outcome found = try_seed(seed, (int)(seed / 8 % 4), "block", form);
            assert_int_not_equal(found, WRONG);
            undecided += found == UNDECIDED;
        }
    assert_true(undecided <= 2);
}

/* The paper's steps follow the plain gradient, so on variables of unlike scales they may stop at a
 * limit. */
static void the_other_methods_never_reach_a_false_one(void **state)
{
    (void)state;
    size_t right = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        const outcome found =
            try_seed(seed, (int)(seed / 8 % 4), seed / 32 % 2 ? "berry" : "rosen", PLAIN);
        assert_int_not_equal(found, WRONG);
        right += found == RIGHT;
    }
    assert_true(right >= 160);
}

static int try_seeds(uint64_t first, uint64_t count, const char *method, cost_form form)
{
    size_t tally[WRONG + 1] = {0};
    for (uint64_t seed = first; seed < first + count; seed++)
        for (int kind = 0; kind < 4; kind++)
            tally[try_seed(seed, kind, method, form)]++;
    printf("%zu right, %zu undecided, %zu wrong\n", tally[RIGHT], tally[UNDECIDED], tally[WRONG]);
    return tally[WRONG] > 0;
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        void *state = NULL;
        const int failed = enter_scratch(&state) != 0 ||
                           try_seeds(argc > 2 ? strtoull(argv[2], NULL, 10) : 0,
                                     strtoull(argv[1], NULL, 10), argc > 3 ? argv[3] : "block",
                                     argc > 4 ? (cost_form)strtoul(argv[4], NULL, 10) : PLAIN);
        return leave_scratch(&state) != 0 || failed;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_method_reaches_the_true_verdict_at_every_scale),
        cmocka_unit_test(it_reaches_no_false_one_with_products_or_formulas),
        cmocka_unit_test(the_other_methods_never_reach_a_false_one),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
