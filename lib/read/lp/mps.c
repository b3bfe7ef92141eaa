/* The MPS format, fixed and free, with the sections that CPLEX and Gurobi add. GLPK's reader is not
 * used: it knows none of those, and reads some bounds as no other solver does. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "model/reading.h"
#include "read/lp/lp.h"
#include "read/lp/mps_cards.h"

/* What the file says of a row. Until the end, only `cf_lp` has its number and id. */
typedef struct row_data {
    char type;
    double side, range; /* NaN if not given */
    uint32_t last_variable;
} row_data;

typedef enum sense { UNSTATED, LEAST, MOST } sense;

typedef struct reader {
    cf_lp lp;
    cf_place place;
    cf_mps_section section;
    cf_mps_card card;
    row_data *rows;
    size_t row_capacity;
    uint32_t objective;
    const char *objective_id;
    const char *first_set[3], *last_set; /* of right-hand sides, ranges and bounds */
    sense stated, commented;
    cf_mps_section matrix; /* the kind that holds Q, or CF_MPS_NAME if the file has none */
    bool is_fixed, marks_whole, ignores_matrix, is_negated;
} reader;

#define REJECT(self, ...) CF_REJECT((self)->lp.model->log, (self)->place, __VA_ARGS__)

static bool read_number(reader *self, char *text, double *value)
{
    char *fortran = cf_is_digit(text[strspn(text, "+-.")]) ? strpbrk(text, "dD") : NULL;
    if (fortran != NULL)
        *fortran = 'e';
    return !isnan(*value = cf_number_in(text)) ||
           REJECT(self, "'%.40s' stands where a number should; correct it", text);
}

static bool read_row(reader *self)
{
    const char *code = self->card.field[CF_MPS_CODE], *id = self->card.field[CF_MPS_OWNER];
    uint32_t row;
    if (cf_word_index("N|L|G|E", code) < 0)
        return REJECT(self, "a row's type is N, L, G or E, not '%.20s'", code);
    if (!cf_lp_add_row(&self->lp, self->place, id, &row) ||
        !CF_GROW(self->lp.pool, self->rows, self->row_capacity, (size_t)row + 1))
        return false;
    self->rows[row] = (row_data){cf_lower(*code), NAN, NAN, CF_NONE};
    if (self->section == CF_MPS_CUTS)
        self->rows[row].type = 'n';
    else if (self->objective == CF_NONE && self->rows[row].type == 'n' &&
             (self->objective_id == NULL || strcmp(id, self->objective_id) == 0))
        self->objective = row;
    return true;
}

static bool read_marker(reader *self)
{
    const char *word = self->card.field[CF_MPS_PAIRS + 2];
    const int marker = cf_word_index("'INTORG'|'INTEND'|'SOSORG'|'SOSEND'", word);
    if (marker < 0)
        return REJECT(self, "the marker %.20s is unknown; correct it", word);
    self->marks_whole = marker < 2 ? marker == 0 : self->marks_whole;
    return marker < 2 ||
           cf_refuse(self->lp.model, self->place, "sos",
                     "the marker opens a special ordered set, which no linear programme can hold");
}

/* A card without a name goes on with the column before. */
static bool find_column(reader *self, uint32_t *variable)
{
    cf_lp *lp = &self->lp;
    const char *id = self->card.field[CF_MPS_OWNER];
    *variable = (uint32_t)lp->variable_ids.count - 1;
    if (*id == '\0')
        return lp->variable_ids.count > 0 || REJECT(self, "the column has no name; give it one");
    if (!cf_lp_variable_named(lp, self->place, id, variable))
        return false;
    lp->variables[*variable].is_whole |= self->marks_whole;
    return *variable + 1 == lp->variable_ids.count ||
           REJECT(self, "the column '%.100s' is repeated; keep its lines together", id);
}

static bool put_pair(reader *self, uint32_t variable, const char *id, double value)
{
    const uint32_t row = cf_names_find(&self->lp.row_ids, id);
    if (row == CF_NONE)
        return REJECT(self, "the row '%.100s' is not under ROWS; correct it", id);
    row_data *data = &self->rows[row];
    double *cell = self->section == CF_MPS_RHS ? &data->side : &data->range;
    if (variable != CF_NONE ? data->last_variable == variable : !isnan(*cell))
        return REJECT(self, "the row '%.100s' has this value already; keep one", id);
    if (variable == CF_NONE) {
        *cell = value;
        return true;
    }
    data->last_variable = variable;
    if (row == self->objective)
        self->lp.variables[variable].cost = value;
    return data->type == 'n' || cf_lp_add_entry(&self->lp, row, variable, value);
}

static bool read_pairs(reader *self, uint32_t variable)
{
    char *const *field = self->card.field;
    double value;
    for (size_t i = CF_MPS_PAIRS; i < CF_MPS_FIELDS && *field[i] != '\0'; i += 2)
        if (!read_number(self, field[i + 1], &value) || !put_pair(self, variable, field[i], value))
            return false;
    return true;
}

static bool find_known_column(reader *self, const char *id, uint32_t *variable)
{
    return (*variable = cf_names_find(&self->lp.variable_ids, id)) != CF_NONE ||
           REJECT(self, "the column '%.100s' is not under COLUMNS; correct it", id);
}

static bool read_products(reader *self)
{
    char *const *field = self->card.field;
    uint32_t first, second;
    double value;
    if (!find_known_column(self, field[CF_MPS_OWNER], &first))
        return false;
    for (size_t i = CF_MPS_PAIRS; i < CF_MPS_FIELDS && *field[i] != '\0'; i += 2)
        if (!find_known_column(self, field[i], &second) ||
            !read_number(self, field[i + 1], &value) ||
            !cf_lp_add_product(&self->lp, self->place, first, second, value))
            return false;
    return true;
}

static bool read_bound(reader *self)
{
    enum { LO, LI, UP, UI, FX, FR, MI, PL, BV, SC, SI };
    char *const *field = self->card.field, *number = field[CF_MPS_PAIRS + 1];
    const int type = cf_word_index("LO|LI|UP|UI|FX|FR|MI|PL|BV|SC|SI", field[CF_MPS_CODE]);
    uint32_t variable;
    double value = INFINITY;
    if (type < 0)
        return REJECT(self, "'%.20s' is not a type of bound; correct it", field[CF_MPS_CODE]);
    if (!find_known_column(self, field[CF_MPS_PAIRS], &variable))
        return false;
    if ((type <= FX || (type >= SC && *number != '\0')) && !read_number(self, number, &value))
        return false;
    value = type == LI ? ceil(value) : type == UI ? floor(value) : value;
    const double lower[] =
        {[LO] = value,     [LI] = value, [UP] = NAN, [UI] = NAN, [FX] = value, [FR] = -INFINITY,
         [MI] = -INFINITY, [PL] = NAN,   [BV] = 0,   [SC] = NAN, [SI] = NAN},
                 upper = type == LO || type == LI || type == MI ? NAN
                         : type == BV                           ? 1
                         : type >= SC && value == 0             ? INFINITY
                                                                : value;
    cf_lp_bound(&self->lp, self->place, variable, lower[type], upper);
    self->lp.variables[variable].is_whole |= type == LI || type == UI || type == BV || type == SI;
    self->lp.variables[variable].is_semi |= type >= SC;
    return true;
}

/* A file may offer several sets of right-hand sides, ranges or bounds. A card without a name goes
 * on with the set before. */
static bool read_in_set(reader *self)
{
    const char *name = self->card.field[CF_MPS_OWNER],
               **first = &self->first_set[self->section - CF_MPS_RHS];
    if (self->last_set == NULL || (*name != '\0' && strcmp(name, self->last_set) != 0)) {
        self->last_set = cf_pool_text(self->lp.pool, name);
        if (self->last_set == NULL)
            return false;
        *first = *first == NULL ? self->last_set : *first;
        if (strcmp(*first, name) != 0 &&
            !cf_refuse(self->lp.model, self->place, "later_sets",
                       "'%.40s' is a second set in this section, after '%.40s'", name, *first))
            return false;
    }
    return strcmp(*first, self->last_set) != 0 ||
           (self->section == CF_MPS_BOUNDS ? read_bound(self) : read_pairs(self, CF_NONE));
}

static bool read_sense(reader *self, const char *word)
{
    const int index = cf_word_index("min|minimize|minimise|max|maximize|maximise", word);
    const sense stated = index < 3 ? LEAST : MOST;
    if (index < 0 || (self->stated != UNSTATED && self->stated != stated))
        return REJECT(self, "OBJSENSE takes one MIN or MAX, not this '%.20s'", word);
    self->stated = stated;
    return true;
}

static bool read_data(reader *self, char *line)
{
    static const char *const REFUSED[CF_MPS_END][2] = {
        [CF_MPS_QUADRATIC] = {"quadratic", "quadratic rows or cones"},
        [CF_MPS_SOS] = {"sos", "special ordered sets"},
        [CF_MPS_INDICATORS] = {"indicators", "rows that hold only at one value of a variable"},
        [CF_MPS_GENERAL_ROWS] = {"general_constraints", "general constraints"},
        [CF_MPS_PIECEWISE] = {"piecewise", "piecewise-linear functions"}};
    const cf_mps_section section = self->section;
    uint32_t variable;
    if (REFUSED[section][0] != NULL) {
        if (!cf_refuse(self->lp.model, self->place, REFUSED[section][0],
                       "the file has %s, which no linear programme can hold", REFUSED[section][1]))
            return false;
        char *rest, *word = strtok_r(line, " \t", &rest), *id = strtok_r(NULL, " \t", &rest);
        const uint32_t row = section == CF_MPS_INDICATORS && id != NULL && cf_same_word(word, "IF")
                                 ? cf_names_find(&self->lp.row_ids, id)
                                 : CF_NONE;
        if (row != CF_NONE)
            self->rows[row].type = 'n';
        return true;
    }
    if (section > CF_MPS_BOUNDS && self->ignores_matrix)
        return true;
    if (section == CF_MPS_NAME)
        return REJECT(self, "this line is in no section; a heading must start its line");
    if (section == CF_MPS_SENSE)
        return read_sense(self, cf_trim(line));
    if (section == CF_MPS_OBJECTIVE) {
        self->objective_id = cf_trim(line);
        return self->lp.row_ids.count == 0 || REJECT(self, "OBJNAME must come before ROWS");
    }
    if (!cf_mps_split(line, section, self->is_fixed, &self->card))
        return REJECT(self, "the line has too few or too many fields for its section; a name may "
                            "hold blanks only if the whole file keeps to the fixed columns");
    if (section > CF_MPS_BOUNDS)
        return read_products(self);
    if (section != CF_MPS_COLUMNS)
        return section < CF_MPS_COLUMNS ? read_row(self) : read_in_set(self);
    if (cf_same_word(self->card.field[CF_MPS_PAIRS], "'MARKER'"))
        return read_marker(self);
    return find_column(self, &variable) && read_pairs(self, variable);
}

/* The heading may name a row, as QSECTION does. */
static bool open_matrix(reader *self, char *id)
{
    char *end = id;
    for (const char *at = id; *at != '\0'; at++)
        if (*at != ' ')
            *end++ = *at;
    *end = '\0';
    const uint32_t row = cf_names_find(&self->lp.row_ids, id);
    self->ignores_matrix = cf_is_ignored(self->lp.model, self->place, "quadratic");
    if (row != CF_NONE && row != self->objective) {
        self->section = CF_MPS_QUADRATIC;
        return true;
    }
    if (!self->ignores_matrix && row == CF_NONE && *id != '\0')
        return REJECT(self, "the row '%.100s' is not under ROWS; correct it", id);
    if (!self->ignores_matrix && self->lp.product_count > 0 && self->matrix != self->section)
        return REJECT(self, "the objective has both QUADOBJ and QMATRIX; keep one");
    self->matrix = self->section;
    return true;
}

static bool read_heading(reader *self, char *line)
{
    const cf_mps_section section = cf_mps_section_of(line);
    /* Some writers do not indent the word after OBJSENSE. */
    if (section == CF_MPS_UNKNOWN && self->section == CF_MPS_SENSE && self->stated == UNSTATED)
        return read_data(self, line);
    if (section == CF_MPS_UNKNOWN)
        return REJECT(self, "'%.*s' is no section that chainflow knows; indent a line of data",
                      (int)strcspn(line, " \t"), line);
    self->section = section;
    self->last_set = NULL;
    char *rest = cf_trim(line + strcspn(line, " \t"));
    if (section == CF_MPS_SENSE || section == CF_MPS_OBJECTIVE)
        return *rest == '\0' || read_data(self, rest);
    if (section == CF_MPS_TRIANGLE || section == CF_MPS_MATRIX)
        return open_matrix(self, rest);
    if (section >= CF_MPS_RHS && section <= CF_MPS_BOUNDS && strpbrk(rest, " \t") != NULL)
        return REJECT(self, "data follows the heading; indent it, on a line of its own");
    return section != CF_MPS_CUTS ||
           cf_passed_over(self->lp.model, self->place, "user cuts", "as free rows");
}

static bool bound_rows(reader *self)
{
    cf_lp *lp = &self->lp;
    for (size_t row = 0; row < lp->row_ids.count; row++) {
        const row_data *data = &self->rows[row];
        const double side = isnan(data->side) ? 0 : data->side,
                     width = !isnan(data->range) ? fabs(data->range)
                             : data->type == 'e' ? 0
                                                 : INFINITY;
        const bool reaches_down = data->type == 'l' || (data->type == 'e' && data->range < 0);
        if (data->type == 'n')
            continue;
        lp->rows[row].lower = !reaches_down ? side : isinf(width) ? -width : side - width;
        lp->rows[row].upper = reaches_down ? side : isinf(width) ? width : side + width;
    }
    if (self->objective == CF_NONE && self->objective_id != NULL)
        return CF_REJECT_MODEL(lp->model, "OBJNAME is '%.100s', and no row of type N is called so",
                               self->objective_id);
    if (self->objective == CF_NONE)
        CF_WARN_MODEL(lp->model, "no row is of type N, so the objective is 0");
    else if (!isnan(self->rows[self->objective].side))
        lp->constant = self->rows[self->objective].side;
    if (self->matrix != CF_MPS_NAME)
        lp->constant = -lp->constant;
    else if (lp->constant != 0)
        CF_WARN_MODEL(lp->model,
                      "the objective's RHS of %g is added to it, as GLPK does; other solvers "
                      "subtract it, and for that set objective_offset = %.15g",
                      lp->constant, -2 * lp->constant);
    return true;
}

/* Solvers differ on both of these defaults; they are CPLEX's. */
static void complete_bounds(cf_lp *lp)
{
    bool told_whole = false, told_negative = false;
    for (size_t j = 0; j < lp->variable_ids.count; j++) {
        cf_lp_variable *at = &lp->variables[j];
        const bool is_binary = at->is_whole && !at->has_lower && !at->has_upper,
                   is_negative = at->upper < 0 && !at->has_lower;
        if ((is_binary && !told_whole) || (is_negative && !told_negative))
            CF_WARN(lp->model->log, ((cf_place){lp->model->path, at->line}),
                    "the column '%.100s' %s, as for any others like it; give it a bound %s",
                    cf_names_get(&lp->variable_ids, j),
                    is_binary ? "is whole and has no bounds, so its upper bound is 1"
                              : "has only an upper bound, below 0, so it has no lower bound",
                    is_binary ? "UP or PL to change that" : "LO to change that");
        told_whole |= is_binary;
        told_negative |= is_negative;
        at->is_binary = is_binary;
        at->lower = is_negative ? -INFINITY : at->lower;
    }
}

/* Restores an objective that write/mps_writer.c has negated. */
static void negate_objective(cf_lp *lp)
{
    for (size_t j = 0; j < lp->variable_ids.count; j++)
        lp->variables[j].cost = -lp->variables[j].cost;
    for (size_t i = 0; i < lp->product_count; i++)
        lp->products[i].value = -lp->products[i].value;
    lp->constant = -lp->constant;
    lp->maximises = !lp->maximises;
}

static bool is_mps(const cf_text *text)
{
    const char *at = text->begin + strspn(text->begin, " \t\n");
    for (; *at == '*'; at += strspn(at, " \t\n"))
        at = strchr(at, '\n');
    /* A table may start with a column called Name. */
    const bool is_in_capitals = *at != '\0' && at[1] != cf_lower(at[1]);
    return cf_mps_section_of(at) <= CF_MPS_ROWS &&
           (is_in_capitals || strstr(at, "\ncolumns\n") != NULL ||
            strstr(at, "\nColumns\n") != NULL);
}

static bool read_as_mps(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.lp = {.model = model, .pool = pool},
                   .place = text.place,
                   .objective = CF_NONE,
                   .is_fixed = cf_mps_is_fixed(&text)};
    for (char *line; (line = cf_text_next_line(&text, &self.place)) != NULL;) {
        if (cf_starts_with_word(line, "*SENSE:"))
            self.commented =
                cf_starts_with_word(cf_trim(line + strlen("*SENSE:")), "max") ? MOST : LEAST;
        self.is_negated |= cf_starts_with_word(line, "*NEGATED:");
        if (*line == '*' || line[strspn(line, " \t")] == '\0')
            continue;
        if (self.section == CF_MPS_END)
            return REJECT(&self,
                          "text follows ENDATA; chainflow reads one linear programme from a file");
        if (!(cf_is_blank(*line) ? read_data : read_heading)(&self, line))
            return false;
    }
    if (self.section != CF_MPS_END)
        return REJECT(&self, "the file does not close with ENDATA; is it cut short?");
    if (self.stated != UNSTATED && self.commented != UNSTATED && self.stated != self.commented)
        CF_WARN_MODEL(model,
                      "the comment *SENSE disagrees with the section OBJSENSE, which is followed");
    self.lp.maximises = (self.stated != UNSTATED ? self.stated : self.commented) == MOST;
    complete_bounds(&self.lp);
    if (!bound_rows(&self))
        return false;
    if (self.is_negated)
        negate_objective(&self.lp);
    return (self.lp.product_count == 0 ||
            cf_lp_fold_matrix(&self.lp, self.matrix == CF_MPS_MATRIX)) &&
           cf_lp_finish(&self.lp);
}

const cf_file_format cf_format_mps = {.name = "mps", .recognise = is_mps, .read = read_as_mps};
