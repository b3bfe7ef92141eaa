#include "formula/enclosure.h"

typedef struct encloser {
    cf_bounds x;
    cf_doubt doubt;
} encloser;

static const cf_enclosure VOID = {.is_void = true};

cf_enclosure cf_constant_enclosure(double value)
{
    return (cf_enclosure){.value = cf_exactly(value),
                          .form = CF_LINE,
                          .intercept = value,
                          .terms = fabs(value),
                          .is_void = isnan(value)};
}

static bool is_constant(const cf_enclosure *a)
{
    return a->form == CF_LINE && a->rate == 0;
}

static bool has_line(const cf_enclosure *a)
{
    return a->form == CF_LINE || a->form == CF_LINE_AND_LOG;
}

/* A constant that is not negative has the two forms that sums keep. */
static bool has_form(const cf_enclosure *a, cf_form form)
{
    return a->form == form || (is_constant(a) && a->intercept >= 0);
}

/* What rounding leaves of 0 is 0. */
static double line_at(const cf_enclosure *line, double x)
{
    const double value = line->intercept + line->rate * x;
    return fabs(value) < cf_sliver_width(line->terms) / 16 ? 0 : value;
}

static cf_enclosure settled(const encloser *self, cf_enclosure a)
{
    if (a.form == CF_LINE && isfinite(a.intercept))
        a.value = cf_between(line_at(&a, self->x.low), line_at(&a, self->x.high));
    return a;
}

static cf_enclosure scaled(cf_enclosure a, double factor)
{
    if (factor == 0)
        return cf_constant_enclosure(0);
    a.value = cf_interval_scaled(a.value, factor);
    a.slope = cf_interval_scaled(a.slope, factor);
    a.bend = cf_interval_scaled(a.bend, factor);
    a.form = has_line(&a) || factor > 0 ? a.form : CF_ANY_FORM;
    a.intercept *= factor;
    a.rate *= factor;
    a.factor *= factor;
    a.terms *= fabs(factor);
    return a;
}

static cf_enclosure sum(const encloser *self, cf_enclosure a, cf_enclosure b)
{
    const cf_form form =
        has_line(&a) && b.form == CF_LINE                                    ? a.form
        : has_line(&b) && a.form == CF_LINE                                  ? b.form
        : has_form(&a, CF_SUM_OF_SQUARES) && has_form(&b, CF_SUM_OF_SQUARES) ? CF_SUM_OF_SQUARES
        : has_form(&a, CF_LOG_CONVEX) && has_form(&b, CF_LOG_CONVEX)         ? CF_LOG_CONVEX
                                                                             : CF_ANY_FORM;
    return settled(
        self, (cf_enclosure){cf_interval_sum(a.value, b.value), cf_interval_sum(a.slope, b.slope),
                             cf_interval_sum(a.bend, b.bend), form, a.intercept + b.intercept,
                             a.rate + b.rate, a.factor + b.factor, a.terms + b.terms,
                             a.form == CF_LINE_AND_LOG ? a.argument : b.argument,
                             a.is_void || b.is_void});
}

/* The second derivative of u (line + k log v) is 2 u' line' + k v' (2 u' v - u v') / v^2, whose
 * last bracket is a line. */
static cf_bounds bend_with_log(const encloser *self, const cf_enclosure *u, const cf_enclosure *b)
{
    const cf_enclosure *v = b->argument;
    const double ends[] = {self->x.low, self->x.high};
    double bracket[2];
    for (size_t i = 0; i < 2; i++)
        bracket[i] = 2 * u->rate * line_at(v, ends[i]) - line_at(u, ends[i]) * v->rate;
    return cf_interval_sum(
        cf_exactly(2 * u->rate * b->rate),
        cf_interval_product(
            cf_interval_scaled(cf_between(bracket[0], bracket[1]), b->factor * v->rate),
            cf_interval_power(v->value, -2)));
}

static cf_enclosure product(const encloser *self, cf_enclosure a, cf_enclosure b)
{
    if (is_constant(&a) && !a.is_void)
        return scaled(b, a.intercept);
    if (is_constant(&b) && !b.is_void)
        return scaled(a, b.intercept);
    const cf_bounds cross = cf_interval_scaled(cf_interval_product(a.slope, b.slope), 2);
    return (cf_enclosure){
        .value = cf_interval_product(a.value, b.value),
        .slope = cf_interval_sum(cf_interval_product(a.slope, b.value),
                                 cf_interval_product(a.value, b.slope)),
        .bend = a.form == CF_LINE && b.form == CF_LINE_AND_LOG ? bend_with_log(self, &a, &b)
                : b.form == CF_LINE && a.form == CF_LINE_AND_LOG
                    ? bend_with_log(self, &b, &a)
                    : cf_interval_sum(cross, cf_interval_sum(cf_interval_product(a.bend, b.value),
                                                             cf_interval_product(a.value, b.bend))),
        .is_void = a.is_void || b.is_void};
}

/* f(a), from bounds on f and its derivatives there. */
static cf_enclosure chain(const cf_enclosure *a, cf_bounds value, cf_bounds slope, cf_bounds bend)
{
    return (cf_enclosure){
        .value = value,
        .slope = cf_interval_product(slope, a->slope),
        .bend = cf_interval_sum(cf_interval_product(slope, a->bend),
                                cf_interval_product(bend, cf_interval_power(a->slope, 2))),
        .is_void = a->is_void};
}

/* The sign that `a` keeps inside the stretch; or else a doubt. Only a line may end at 0, and then
 * only with `may_touch`. */
static double sign_of(encloser *self, const cf_enclosure *a, bool may_touch)
{
    const cf_bounds value = a->value;
    if (a->is_void || is_constant(a) || value.low > 0 || value.high < 0 ||
        (may_touch && a->form == CF_LINE && (value.low == 0 || value.high == 0)))
        return value.high > 0 ? 1 : value.low < 0 ? -1 : 0;
    if (!self->doubt.exists && a->form == CF_LINE)
        self->doubt =
            (cf_doubt){true, true, -a->intercept / a->rate, cf_sliver_width(a->terms / a->rate)};
    self->doubt.exists = true;
    return 0;
}

static cf_enclosure raised(encloser *self, const cf_enclosure *a, double exponent)
{
    const bool is_whole = exponent == floor(exponent);
    if (exponent == 0 || exponent == 1)
        return exponent == 0 ? cf_constant_enclosure(1) : *a;
    if (is_constant(a))
        return cf_constant_enclosure(pow(a->intercept, exponent));
    if ((exponent < 0 || !is_whole) && sign_of(self, a, true) < 0 && !is_whole)
        return VOID;
    cf_enclosure power = chain(
        a, cf_interval_power(a->value, exponent),
        cf_interval_scaled(cf_interval_power(a->value, exponent - 1), exponent),
        cf_interval_scaled(cf_interval_power(a->value, exponent - 2), exponent * (exponent - 1)));
    power.form = a->form == CF_LINE && exponent == 2 ? CF_SUM_OF_SQUARES : CF_ANY_FORM;
    if (a->form == CF_SUM_OF_SQUARES && exponent >= 0.5)
        power.bend.low = cf_max(power.bend.low, 0);
    return power;
}

static cf_enclosure logarithm(encloser *self, const cf_enclosure *a)
{
    if (is_constant(a))
        return cf_constant_enclosure(log(a->intercept));
    if (a->form != CF_LOG_CONVEX && sign_of(self, a, true) <= 0)
        return VOID;
    cf_enclosure own =
        chain(a, cf_between(log(a->value.low), log(a->value.high)), cf_interval_power(a->value, -1),
              cf_interval_scaled(cf_interval_power(a->value, -2), -1));
    if (a->form == CF_LOG_CONVEX)
        own.bend.low = cf_max(own.bend.low, 0);
    own.form = a->form == CF_LINE ? CF_LINE_AND_LOG : CF_ANY_FORM;
    own.factor = 1;
    own.argument = a;
    return own;
}

static cf_enclosure exponential(const cf_enclosure *a)
{
    const cf_bounds value = cf_between(exp(a->value.low), exp(a->value.high));
    cf_enclosure own = chain(a, value, value, value);
    own.form = a->bend.low >= 0 ? CF_LOG_CONVEX : CF_ANY_FORM;
    return own;
}

static cf_enclosure power(encloser *self, const cf_enclosure *a, const cf_enclosure *b)
{
    if (is_constant(b))
        return b->is_void ? VOID : raised(self, a, b->intercept);
    const cf_enclosure exponent = product(self, *b, logarithm(self, a));
    return exponential(&exponent);
}

static cf_enclosure choose(encloser *self, cf_operation operation, const cf_enclosure *a,
                           const cf_enclosure *b)
{
    const cf_enclosure difference = sum(self, *a, scaled(*b, -1));
    const cf_jet sign = {sign_of(self, &difference, false), 0, 0};
    const bool is_first = cf_branch_of(operation, sign, (cf_jet){0, 0, 0});
    if (difference.is_void)
        return VOID;
    return operation == CF_OP_MIN   ? *(is_first ? a : b)
           : operation == CF_OP_MAX ? *(is_first ? b : a)
                                    : cf_constant_enclosure(is_first);
}

static cf_enclosure apply(encloser *self, const cf_step *step, const cf_enclosure *steps)
{
    const cf_enclosure *a = &steps[step->operand[0]], *b = &steps[step->operand[1]];
    switch (step->operation) {
    case CF_OP_FLOW:
        return (cf_enclosure){.value = self->x, .slope = {1, 1}, .form = CF_LINE, .rate = 1};
    case CF_OP_ADD:
        return sum(self, *a, *b);
    case CF_OP_SUBTRACT:
        return sum(self, *a, scaled(*b, -1));
    case CF_OP_MULTIPLY:
        return a == b ? raised(self, a, 2) : product(self, *a, *b);
    case CF_OP_DIVIDE:
        return product(self, *a, raised(self, b, -1));
    case CF_OP_POWER:
        return power(self, a, b);
    case CF_OP_EXP:
        return exponential(a);
    case CF_OP_LOG:
        return logarithm(self, a);
    case CF_OP_SQRT:
        return raised(self, a, 0.5);
    case CF_OP_IF:
        return a->is_void ? VOID : sign_of(self, a, false) != 0 ? *b : steps[step->operand[2]];
    default:
        return choose(self, step->operation, a, b);
    }
}

cf_doubt cf_enclose(const cf_formula *formula, cf_bounds x, cf_enclosure *steps)
{
    encloser self = {.x = x};
    for (size_t i = 0; i < formula->count && !self.doubt.exists; i++)
        if (formula->steps[i].varies)
            steps[i] = apply(&self, &formula->steps[i], steps);
    return self.doubt;
}
