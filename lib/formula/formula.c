#include "formula/formula.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/words.h"

/* Each part of the grammar returns its step, or CF_NONE once an error is logged. */
typedef struct parser {
    cf_formula *formula;
    cf_pool *pool;
    cf_place place;
    const char *owner, *variable, *at;
    size_t capacity;
    int depth;
} parser;

static bool starts_name(char c)
{
    return (cf_lower(c) >= 'a' && cf_lower(c) <= 'z') || c == '_' || (unsigned char)c > 0xc2;
}

static const char *end_of_name(const char *at)
{
    while (starts_name(*at) || cf_is_digit(*at) || *at == ':' ||
           ((unsigned char)*at & 0xc0) == 0x80)
        at++;
    return at;
}

/* A spreadsheet or a web page may leave no-break spaces. */
static const char *skip_spaces(const char *at)
{
    while (cf_is_blank(*at) || *at == '\n' || strncmp(at, "\xc2\xa0", 2) == 0)
        at += *at == '\xc2' ? 2 : 1;
    return at;
}

static bool starts_number(const char *at)
{
    return cf_is_digit(*at) || (*at == '.' && cf_is_digit(at[1]));
}

bool cf_formula_mentions(const char *text, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = text, *end; *at != '\0'; at = end != NULL ? end : at + 1) {
        end = starts_number(at)  ? cf_scan_number(at, &(double){0})
              : starts_name(*at) ? end_of_name(at)
                                 : NULL;
        if (starts_name(*at) && (size_t)(end - at) == length && cf_starts_with_word(at, name) &&
            *skip_spaces(end) != '(')
            return cf_word_index("flow|inf", name) < 0;
    }
    return false;
}

static uint32_t fail(const parser *self, const char *cause)
{
    enum { SHOWN = 24 };
    char rest[SHOWN];
    cf_format(rest, sizeof rest, "%s", self->at);
    if (*rest == '\0')
        cf_log_error(self->pool->log, CF_ERROR_INPUT, self->place,
                     "%s has a syntax error at its end: %s", self->owner, cause);
    else
        cf_log_error(self->pool->log, CF_ERROR_INPUT, self->place,
                     "%s has a syntax error at '%s': %s", self->owner, rest, cause);
    return CF_NONE;
}

static bool accept(parser *self, const char *symbol)
{
    const bool is_next = strncmp(self->at, symbol, strlen(symbol)) == 0;
    if (is_next)
        self->at = skip_spaces(self->at + strlen(symbol));
    return is_next;
}

static uint32_t add_step(parser *self, cf_step step)
{
    cf_formula *formula = self->formula;
    for (uint32_t i = 0; i < formula->count; i++) {
        const cf_step *known = &formula->steps[i];
        if (known->operation == step.operation && known->number == step.number &&
            memcmp(known->operand, step.operand, sizeof step.operand) == 0)
            return i;
    }
    if (!CF_GROW(self->pool, formula->steps, self->capacity, formula->count + 1))
        return CF_NONE;
    formula->steps[formula->count] = step;
    return (uint32_t)formula->count++;
}

static uint32_t number(parser *self, double value)
{
    return add_step(self, (cf_step){.operation = CF_OP_NUMBER, .number = value});
}

static uint32_t ternary(parser *self, cf_operation operation, uint32_t a, uint32_t b, uint32_t c)
{
    if (a == CF_NONE || b == CF_NONE || c == CF_NONE)
        return CF_NONE;
    const cf_step *steps = self->formula->steps;
    const bool varies = steps[a].varies || steps[b].varies || steps[c].varies;
    return add_step(self, (cf_step){operation, {a, b, c}, 0, varies});
}

static uint32_t binary(parser *self, cf_operation operation, uint32_t a, uint32_t b)
{
    return ternary(self, operation, a, b, a);
}

/* `value` less the step. */
static uint32_t taken_from(parser *self, double value, uint32_t step)
{
    return binary(self, CF_OP_SUBTRACT, number(self, value), step);
}

static uint32_t comparison(parser *self);

static uint32_t nested(parser *self, uint32_t (*part)(parser *self))
{
    if (++self->depth > CF_MAX_FORMULA_DEPTH) {
        cf_log_error(self->pool->log, CF_ERROR_INPUT, self->place,
                     "%s is nested deeper than the limit of %d levels", self->owner,
                     CF_MAX_FORMULA_DEPTH);
        return CF_NONE;
    }
    const uint32_t step = part(self);
    self->depth--;
    return step;
}

static const struct function {
    const char *name, *usage;
    cf_operation operation;
    size_t arguments;
} FUNCTIONS[] = {
    {"exp", "write exp(a)", CF_OP_EXP, 1},
    {"log", "write log(a), the natural logarithm", CF_OP_LOG, 1},
    {"sqrt", "write sqrt(a)", CF_OP_SQRT, 1},
    {"abs", "write abs(a)", CF_OP_MAX, 1},
    {"pow", "write pow(base, exponent)", CF_OP_POWER, 2},
    {"min", "write min(a, b)", CF_OP_MIN, 2},
    {"max", "write max(a, b)", CF_OP_MAX, 2},
    {"if", "write if(condition, then, otherwise)", CF_OP_IF, 3},
};

static uint32_t call(parser *self, const struct function *function)
{
    uint32_t operand[3] = {0};
    for (size_t i = 0; i < function->arguments; i++) {
        if (i > 0 && !accept(self, ","))
            return fail(self, function->usage);
        operand[i] = nested(self, comparison);
        if (operand[i] == CF_NONE)
            return CF_NONE;
    }
    if (!accept(self, ")"))
        return fail(self, *self->at == ',' ? function->usage : "an operator or ')' is missing");
    for (size_t i = function->arguments; i < CF_COUNT(operand); i++)
        operand[i] = operand[0];
    if (strcmp(function->name, "abs") == 0)
        operand[1] = taken_from(self, 0, operand[0]);
    return ternary(self, function->operation, operand[0], operand[1], operand[2]);
}

static uint32_t named_number(parser *self, const char *name)
{
    cf_names *names = &self->formula->names;
    if (strcmp(name, self->variable) == 0)
        return 0;
    if (strcmp(name, "inf") == 0)
        return number(self, INFINITY);
    if (cf_names_find(names, name) == CF_NONE && !cf_names_add(names, self->pool, name))
        return CF_NONE;
    return add_step(self, (cf_step){.operation = CF_OP_NAME, .number = cf_names_find(names, name)});
}

static uint32_t name_or_call(parser *self)
{
    char name[CF_MAX_FORMULA_NAME + 1];
    const char *end = end_of_name(self->at), *next = skip_spaces(end);
    if (end - self->at > CF_MAX_FORMULA_NAME)
        return fail(self, "the name is too long");
    for (const char *at = self->at; at <= end; at++)
        name[at - self->at] = (char)(at < end ? cf_lower(*at) : '\0');
    if (*next != '(') {
        self->at = next;
        return named_number(self, name);
    }
    for (size_t i = 0; i < CF_COUNT(FUNCTIONS); i++)
        if (strcmp(FUNCTIONS[i].name, name) == 0) {
            self->at = skip_spaces(next + 1);
            return call(self, &FUNCTIONS[i]);
        }
    return fail(self, "only exp, log, sqrt, abs, pow, min, max and if take arguments; write * to "
                      "multiply");
}

static uint32_t term(parser *self)
{
    if (starts_name(*self->at))
        return name_or_call(self);
    if (accept(self, "(")) {
        const uint32_t inner = nested(self, comparison);
        return inner == CF_NONE || accept(self, ")") ? inner
                                                     : fail(self, "an operator or ')' is missing");
    }
    if (!starts_number(self->at))
        return fail(self, "a number, a name or '(' is missing");
    double value;
    const char *end = cf_scan_number(self->at, &value);
    if (end == NULL)
        return fail(self, "the number is too large");
    self->at = skip_spaces(end);
    return number(self, value);
}

/* As in mathematics, -a^b is -(a^b), and a^b^c is a^(b^c). */
static uint32_t factor(parser *self)
{
    if (accept(self, "-"))
        return taken_from(self, 0, nested(self, factor));
    if (accept(self, "+"))
        return nested(self, factor);
    const uint32_t base = term(self);
    return base != CF_NONE && (accept(self, "^") || accept(self, "**"))
               ? binary(self, CF_OP_POWER, base, nested(self, factor))
               : base;
}

static uint32_t product(parser *self)
{
    uint32_t step = factor(self);
    for (bool times; step != CF_NONE && ((times = accept(self, "*")) || accept(self, "/"));)
        step = binary(self, times ? CF_OP_MULTIPLY : CF_OP_DIVIDE, step, factor(self));
    return step;
}

static uint32_t sum(parser *self)
{
    uint32_t step = product(self);
    for (bool plus; step != CF_NONE && ((plus = accept(self, "+")) || accept(self, "-"));)
        step = binary(self, plus ? CF_OP_ADD : CF_OP_SUBTRACT, step, product(self));
    return step;
}

/* A symbol comes before any that it starts with. */
static const struct relation {
    const char *symbol;
    cf_operation operation;
    bool is_swapped, is_negated;
} RELATIONS[] = {
    {"<=", CF_OP_AT_MOST, false, false}, {">=", CF_OP_AT_MOST, true, false},
    {"==", CF_OP_EQUAL, false, false},   {"!=", CF_OP_EQUAL, false, true},
    {"<>", CF_OP_EQUAL, false, true},    {"<", CF_OP_LESS, false, false},
    {">", CF_OP_LESS, true, false},      {"=", CF_OP_EQUAL, false, false},
};

static uint32_t comparison(parser *self)
{
    const uint32_t left = sum(self);
    for (size_t i = 0; left != CF_NONE && i < CF_COUNT(RELATIONS); i++) {
        const struct relation *relation = &RELATIONS[i];
        if (!accept(self, relation->symbol))
            continue;
        const uint32_t right = sum(self),
                       step = binary(self, relation->operation, relation->is_swapped ? right : left,
                                     relation->is_swapped ? left : right);
        if (step != CF_NONE && *self->at != '\0' && strchr("<>=!", *self->at) != NULL)
            return fail(self, "comparisons do not chain; write (a < b) * (b < c)");
        return relation->is_negated ? taken_from(self, 1, step) : step;
    }
    return left;
}

bool cf_formula_parse(cf_formula *formula, cf_pool *pool, cf_place place, const char *owner,
                      const char *variable, const char *text)
{
    *formula = (cf_formula){0};
    parser self = {formula, pool, place, owner, variable, skip_spaces(text), 0, 0};
    if (strlen(text) > CF_MAX_FORMULA_BYTES)
        return CF_REJECT(pool->log, place, "%s is longer than the limit of %d bytes", owner,
                         CF_MAX_FORMULA_BYTES);
    if (add_step(&self, (cf_step){.operation = CF_OP_FLOW, .varies = true}) == CF_NONE)
        return false;
    formula->result = comparison(&self);
    if (formula->result != CF_NONE && *self.at != '\0')
        formula->result = fail(&self, *self.at == ')'   ? "no bracket is open"
                                      : *self.at == ',' ? "write numbers with a decimal point"
                                                        : "an operator is missing");
    return formula->result != CF_NONE;
}
