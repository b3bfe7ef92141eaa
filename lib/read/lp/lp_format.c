/* The CPLEX LP format, with what Gurobi and HiGHS add. GLPK's reader is not used: it has no
 * constant terms, and takes the headings that it does not know for variables. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "model/reading.h"
#include "read/lp/lp.h"
#include "read/lp/lp_tokens.h"

#define OBJECTIVE CF_NONE

typedef struct reader {
    cf_lp lp;
    cf_lp_tokens in;
    cf_lp_tokens hyphened; /* the first variable with a minus inside a word, if it has a text */
    bool has_idle_variable, is_compact; /* the second: a plus has no blank before it either */
} reader;

#define REJECT(self, ...) CF_REJECT((self)->lp.model->log, (self)->in.place, __VA_ARGS__)

static bool reject_token(const reader *self, const char *expected)
{
    const cf_lp_tokens *in = &self->in;

    cf_lp_id text;
    if (in->kind == CF_LP_NOTHING)
        return REJECT(self, "the file ends where %s should follow; is it cut short?", expected);
    if (in->kind == CF_LP_TIMES && in->text[-1] == '/')
        return REJECT(self, "a comment opens here, and is not closed or has no blank before it");
    if (in->kind == CF_LP_AMBIGUOUS)
        return REJECT(self,
                      "'%s' is both a variable and a heading; indent the variable, or write the "
                      "heading in another case",
                      cf_lp_token_text(in, text));
    return REJECT(self, "'%.40s' stands where %s should", cf_lp_token_text(in, text), expected);
}

static bool accept(cf_lp_tokens *in, cf_lp_token kind, double *value)
{
    if (in->kind != kind)
        return false;
    if (value != NULL)
        *value = in->value;
    cf_lp_advance(in);
    return true;
}

static double take_signs(cf_lp_tokens *in)
{
    double product = 1;
    for (double sign; accept(in, CF_LP_SIGN, &sign);)
        product *= sign;
    return product;
}

/* A signed number or infinity. */
static bool accept_value(cf_lp_tokens *in, double *value)
{
    const double sign = take_signs(in);
    *value = in->kind == CF_LP_NUMBER ? sign * in->value : sign * INFINITY;
    return (in->kind == CF_LP_NUMBER || cf_lp_token_is(in, "inf|infinity")) &&
           accept(in, in->kind, NULL);
}

static bool read_variable(reader *self, uint32_t *variable)
{
    cf_lp_id id;
    *variable = CF_NONE;
    if (self->in.kind != CF_LP_NAME)
        return reject_token(self, "a variable");
    self->is_compact |= *self->in.rest == '+';
    if (*self->in.rest == '-' && self->in.rest[1] > ' ' && self->in.rest[1] != '>' &&
        self->hyphened.text == NULL)
        self->hyphened = self->in;
    return cf_lp_variable_named(&self->lp, self->in.place, cf_lp_token_text(&self->in, id),
                                variable) &&
           accept(&self->in, CF_LP_NAME, NULL);
}

static bool is_symbol(const cf_lp_tokens *in, char symbol)
{
    return in->kind == CF_LP_OTHER && *in->text == symbol;
}

/* Such as - 2 x * y, or x ^ 2. */
static bool read_product(reader *self, double scale)
{
    cf_lp_tokens *in = &self->in;
    const double sign = take_signs(in);
    const cf_place place = in->place;
    double factor = 1;
    uint32_t first, second;
    if (accept(in, CF_LP_NUMBER, &factor))
        accept(in, CF_LP_TIMES, NULL);
    if (!read_variable(self, &first))
        return false;
    if (is_symbol(in, '^')) {
        cf_lp_advance(in);
        if (in->kind != CF_LP_NUMBER || in->value != 2)
            return reject_token(self, "the power 2");
        cf_lp_advance(in);
        second = first;
    } else if (!accept(in, CF_LP_TIMES, NULL)) {
        return reject_token(self, "^ 2 or * (the terms in brackets are quadratic)");
    } else if (!read_variable(self, &second)) {
        return false;
    }
    return cf_lp_add_product(&self->lp, place, first, second, scale * sign * factor);
}

static bool read_brackets(reader *self, uint32_t row, double sign)
{
    cf_lp_tokens *in = &self->in;
    cf_model *model = self->lp.model;
    if (row != OBJECTIVE || cf_is_ignored(model, in->place, "quadratic"))
        return cf_refuse(model, in->place, "quadratic",
                         "the row has quadratic terms, and only the objective may") &&
               accept(in, CF_LP_QUADRATIC, NULL);
    const cf_lp_tokens whole = *in;
    if (whole.value == 0 || isinf(whole.value))
        return REJECT(self, "the brackets are divided by %g; correct it", whole.value);
    cf_lp_enter_brackets(in);
    for (bool is_first = true; !is_symbol(in, ']'); is_first = false)
        if (is_first || in->kind == CF_LP_SIGN ? !read_product(self, sign / whole.value)
                                               : !reject_token(self, "a sign or ]"))
            return false;
    *in = whole;
    return accept(in, CF_LP_QUADRATIC, NULL);
}

static bool read_term(reader *self, uint32_t row, double *constant)
{
    cf_lp_tokens *in = &self->in;
    const double sign = take_signs(in);
    double factor = 1;
    uint32_t variable;
    if (in->kind == CF_LP_QUADRATIC)
        return read_brackets(self, row, sign);
    if (accept(in, CF_LP_NUMBER, &factor) && !accept(in, CF_LP_TIMES, NULL) &&
        in->kind != CF_LP_NAME) {
        *constant += sign * factor;
        return true;
    }
    if (!read_variable(self, &variable))
        return false;
    if (row != OBJECTIVE)
        return cf_lp_add_entry(&self->lp, row, variable, sign * factor);
    self->lp.variables[variable].cost += sign * factor;
    return true;
}

/* It may be empty. */
static bool read_sum(reader *self, uint32_t row, double *constant)
{
    const cf_lp_token first = self->in.kind;
    bool goes_on = first == CF_LP_NAME || first == CF_LP_NUMBER || first == CF_LP_QUADRATIC;
    for (; goes_on || self->in.kind == CF_LP_SIGN; goes_on = false)
        if (!read_term(self, row, constant))
            return false;
    return true;
}

static bool ends_section(const cf_lp_tokens *in)
{
    return in->kind == CF_LP_HEADING || in->kind == CF_LP_NOTHING;
}

static bool skip_section(cf_lp_tokens *in)
{
    while (!ends_section(in))
        cf_lp_advance(in);
    return true;
}

static bool read_objective(reader *self)
{
    static const char SEVERAL[] = "multi-objectives";
    cf_lp_tokens *in = &self->in;
    in->rest += strspn(in->rest, " \t");
    if (*in->rest == ':' && strchr(in->rest, ';') != NULL)
        return REJECT(self, "this is lp_solve's LP format, not CPLEX's; convert it with lp_solve "
                            "-parse FILE -wfmps NEW_FILE");
    const bool has_several = cf_starts_with_word(in->rest, SEVERAL);
    if (has_several && !cf_refuse(self->lp.model, in->place, "later_objectives",
                                  "the file has several objectives, and one can be solved for"))
        return false;
    in->rest += has_several ? strlen(SEVERAL) : *in->rest == ':';
    cf_lp_advance(in);
    accept(in, CF_LP_LABEL, NULL);
    while (has_several && cf_lp_token_is(in, "priority|weight|abstol|reltol"))
        if (!accept(in, CF_LP_NAME, NULL) || !accept(in, CF_LP_RELATION, NULL) ||
            !accept_value(in, &(double){0}))
            return reject_token(self, "an attribute's value");
    return read_sum(self, OBJECTIVE, &self->lp.constant) &&
           (ends_section(in) || (has_several && in->kind == CF_LP_LABEL && skip_section(in)) ||
            reject_token(self, "a sign or 'Subject To'"));
}

/* Whether the row starts with a bound, as in 2 <= x + y <= 5, rather than being all constants. */
static bool starts_with_bound(cf_lp_tokens ahead)
{
    double value;
    return accept_value(&ahead, &value) && accept(&ahead, CF_LP_RELATION, NULL) &&
           !(accept_value(&ahead, &value) && ahead.starts_line);
}

/* For "something RELATION value". */
static void narrow(double relation, double value, double *lower, double *upper)
{
    *lower = relation >= 0 ? value : *lower;
    *upper = relation <= 0 ? value : *upper;
}

/* Reads the relation and value that follow a sum or a variable. `before` is the relation that
 * stood before it, seen from its side, or NaN. */
static bool read_right_side(reader *self, double before, double *lower, double *upper)
{
    double relation, value;
    if (!isnan(before) && self->in.kind != CF_LP_RELATION)
        return true;
    if (self->in.kind == CF_LP_RELATION && !isnan(before) && before * self->in.value != -1)
        return reject_token(self, "a relation like the first");
    if (!accept(&self->in, CF_LP_RELATION, &relation))
        return reject_token(self, "<=, >= or =");
    if (!accept_value(&self->in, &value))
        return reject_token(self, "a number");
    narrow(relation, value, lower, upper);
    return true;
}

static bool read_left_side(reader *self, double *relation, double *lower, double *upper)
{
    double value;
    if (!accept_value(&self->in, &value))
        return reject_token(self, "a number");
    if (!accept(&self->in, CF_LP_RELATION, relation))
        return reject_token(self, "<=, >= or =");
    *relation = -*relation;
    narrow(*relation, value, lower, upper);
    return true;
}

static bool read_comparison(reader *self, uint32_t row)
{
    double before = NAN, constant = 0, lower = -INFINITY, upper = INFINITY;
    const cf_place place = self->in.place;
    if ((starts_with_bound(self->in) && !read_left_side(self, &before, &lower, &upper)) ||
        !read_sum(self, row, &constant) || !read_right_side(self, before, &lower, &upper))
        return false;
    self->lp.rows[row].lower = lower - constant;
    self->lp.rows[row].upper = upper - constant;
    return isfinite(constant) ||
           CF_REJECT(self->lp.model->log, place, "the row's constant is not finite; correct it");
}

static bool read_row(reader *self)
{
    cf_lp *lp = &self->lp;
    cf_lp_tokens *in = &self->in;
    const size_t entries = lp->entry_count;
    cf_lp_id id;
    uint32_t row;
    if (in->kind == CF_LP_LABEL)
        cf_lp_token_text(in, id);
    else
        cf_format(id, sizeof id, "r.%u", in->place.line);
    if (!cf_lp_add_row(lp, in->place, id, &row))
        return false;
    accept(in, CF_LP_LABEL, NULL);
    if (!read_comparison(self, row))
        return false;
    if (accept(in, CF_LP_ARROW, NULL)) {
        if (!cf_refuse(lp->model, in->place, "indicators",
                       "the row '%.100s' holds only at one value of a variable", id) ||
            !read_comparison(self, row))
            return false;
        lp->entry_count = entries;
        lp->rows[row] = (cf_lp_row){-INFINITY, INFINITY, lp->rows[row].line};
    }
    /* Otherwise x >= 2 y would end at the 2, and y would start the next row. */
    return in->starts_line || in->kind == CF_LP_LABEL ||
           reject_token(self, "the line's end (a row has its variables on the left)");
}

static bool read_known_variable(reader *self, uint32_t *variable)
{
    const size_t known = self->lp.variable_ids.count;
    const cf_place place = self->in.place;
    if (!read_variable(self, variable))
        return false;
    if (*variable == known && !self->has_idle_variable)
        CF_WARN(self->lp.model->log, place,
                "the variable '%.100s' is in no row and not in the objective; is it misspelt?",
                cf_names_get(&self->lp.variable_ids, *variable));
    self->has_idle_variable |= *variable == known;
    return true;
}

static bool read_bound(reader *self)
{
    cf_lp_tokens *in = &self->in;
    const cf_place place = in->place;
    double before = NAN, lower = NAN, upper = NAN;
    uint32_t variable;
    if (((in->kind != CF_LP_NAME || starts_with_bound(*in)) &&
         !read_left_side(self, &before, &lower, &upper)) ||
        !read_known_variable(self, &variable))
        return false;
    if (isnan(before) && cf_lp_token_is(in, "free") && accept(in, CF_LP_NAME, NULL)) {
        lower = -INFINITY;
        upper = INFINITY;
    } else if (!read_right_side(self, before, &lower, &upper)) {
        return false;
    }
    cf_lp_bound(&self->lp, place, variable, lower, upper);
    return true;
}

static bool read_listed(reader *self, cf_lp_section section)
{
    uint32_t variable;
    if (!read_known_variable(self, &variable))
        return false;
    cf_lp_variable *at = &self->lp.variables[variable];
    *(section == CF_LP_WHOLE  ? &at->is_whole
      : section == CF_LP_SEMI ? &at->is_semi
                              : &at->is_binary) = true;
    return true;
}

/* Scenarios close the file, and have headings of their own. */
static bool skip_scenarios(reader *self)
{
    cf_lp_tokens *in = &self->in;
    if (!cf_refuse(self->lp.model, in->place, "scenarios",
                   "the file has scenarios, and one programme can be solved"))
        return false;
    while (in->kind != CF_LP_NOTHING && !(in->kind == CF_LP_HEADING && in->section == CF_LP_END))
        cf_lp_advance(in);
    return true;
}

static bool read_section(reader *self)
{
    static const char *const REFUSED[CF_LP_END][2] = {
        [CF_LP_SOS] = {"sos", "special ordered sets"},
        [CF_LP_GENERAL_ROWS] = {"general_constraints", "general constraints"},
        [CF_LP_PIECEWISE] = {"piecewise", "piecewise-linear functions"}};
    cf_lp_tokens *in = &self->in;
    cf_model *model = self->lp.model;
    const cf_lp_section section = in->section;
    const cf_place place = in->place;
    if (section == CF_LP_SCENARIO)
        return skip_scenarios(self);
    cf_lp_advance(in);
    if (ends_section(in))
        return true;
    if (REFUSED[section][0] != NULL)
        return cf_refuse(model, place, REFUSED[section][0],
                         "the file has %s, which no linear programme can hold",
                         REFUSED[section][1]) &&
               skip_section(in);
    if (section == CF_LP_CUTS)
        return cf_passed_over(model, place, "user cuts", "%s", "") && skip_section(in);
    while (!ends_section(in))
        if (!(section == CF_LP_BOUNDS  ? read_bound(self)
              : section > CF_LP_BOUNDS ? read_listed(self, section)
                                       : read_row(self)))
            return false;
    return section != CF_LP_LAZY_ROWS || cf_applied(model, place, "lazy constraints", "as rows");
}

static bool is_lp(const cf_text *text)
{
    cf_lp_tokens in;
    return cf_lp_tokens_begin(&in, text, NULL, &(bool){false});
}

static bool read_as_lp(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.lp = {.model = model, .pool = pool}, .in = {.rest = text.begin}};
    cf_lp_tokens *in = &self.in;
    if (!cf_lp_tokens_begin(in, &text, &self.lp.variable_ids, &self.lp.maximises))
        return REJECT(&self, "an LP file starts with Minimize or Maximize");
    if (!read_objective(&self))
        return false;
    for (cf_lp_section last = CF_LP_OBJECTIVE;
         in->kind == CF_LP_HEADING && in->section != CF_LP_END;) {
        /* Otherwise the objective's last variable, if named like a heading, could be lost. */
        if (in->section == CF_LP_ROWS && last >= CF_LP_WHOLE)
            return REJECT(&self, "the rows must follow the objective");
        last = in->section;
        if (!read_section(&self))
            return false;
    }
    if (in->kind == CF_LP_NOTHING)
        return REJECT(&self, "the file does not close with End; is it cut short?");
    const char *word = self.hyphened.text;
    if (word != NULL && !self.is_compact &&
        (cf_is_digit(self.hyphened.rest[1]) || strstr(text.begin, " + ") != NULL ||
         strstr(text.begin, " - ") != NULL))
        CF_WARN(model->log, self.hyphened.place,
                "'%.*s' and any like it are read as subtractions; if it is one name, write _ for "
                "the hyphen",
                (int)strcspn(word, " \t\n<>="), word);
    cf_lp_advance(in);
    return (in->kind == CF_LP_NOTHING ||
            REJECT(&self, "text follows End; chainflow reads one linear programme from a file")) &&
           cf_lp_finish(&self.lp);
}

const cf_file_format cf_format_lp = {.name = "lp", .recognise = is_lp, .read = read_as_lp};
