#include "read/lp/lp.h"

#include <math.h>

#include "base/group.h"

#include "model/reading.h"
#include "model/schema.h"

bool cf_lp_variable_named(cf_lp *lp, cf_place place, const char *id, uint32_t *variable)
{
    const size_t known = lp->variable_ids.count;
    if (!CF_GROW(lp->pool, lp->variables, lp->variable_capacity, known + 1))
        return false;
    lp->variables[known] = (cf_lp_variable){.upper = INFINITY, .line = place.line};
    return (*variable = cf_names_enter(&lp->variable_ids, lp->pool, id)) != CF_NONE;
}

bool cf_lp_add_row(cf_lp *lp, cf_place place, const char *id, uint32_t *row)
{
    if (cf_names_find(&lp->row_ids, id) != CF_NONE)
        return CF_REJECT(lp->model->log, place,
                         "the row '%.100s' is repeated; give each row its own name", id);
    *row = (uint32_t)lp->row_ids.count;
    if (!CF_GROW(lp->pool, lp->rows, lp->row_capacity, (size_t)*row + 1))
        return false;
    lp->rows[*row] = (cf_lp_row){-INFINITY, INFINITY, place.line};
    return cf_names_add(&lp->row_ids, lp->pool, id);
}

bool cf_lp_add_entry(cf_lp *lp, uint32_t row, uint32_t variable, double value)
{
    size_t *last = &lp->variables[variable].last_entry;
    if (*last < lp->entry_count && lp->entries[*last].row == row &&
        lp->entries[*last].variable == variable) {
        lp->entries[*last].value += value;
        return true;
    }
    *last = lp->entry_count;
    return CF_APPEND(lp->pool, lp->entries, lp->entry_count, lp->entry_capacity,
                     ((cf_lp_entry){row, variable, value}));
}

void cf_lp_bound(cf_lp *lp, cf_place place, uint32_t variable, double lower, double upper)
{
    cf_lp_variable *at = &lp->variables[variable];
    const bool moves_lower =
                   at->has_lower && isfinite(at->lower) && islessgreater(lower, at->lower),
               moves_upper =
                   at->has_upper && isfinite(at->upper) && islessgreater(upper, at->upper);
    if ((moves_lower || moves_upper) && !lp->has_repeated_bound)
        CF_WARN(lp->model->log, place,
                "%s bound of variable '%.100s' redefined; here and elsewhere the last one stands",
                moves_lower ? "lower" : "upper", cf_names_get(&lp->variable_ids, variable));
    lp->has_repeated_bound |= moves_lower || moves_upper;
    at->lower = isnan(lower) ? at->lower : lower;
    at->upper = isnan(upper) ? at->upper : upper;
    at->has_lower |= !isnan(lower);
    at->has_upper |= !isnan(upper);
}

/* Files often give a missing bound as 1e30. */
static double bound(double value)
{
    return fabs(value) >= 1e30 ? copysign(INFINITY, value) : value;
}

static cf_place place_at(const cf_lp *lp, uint32_t line)
{
    return (cf_place){lp->model->path, line};
}

/* Widens each variable that may not take every value between two bounds to the least range that
 * holds its values, if the user allows that. */
static bool relax_variables(cf_lp *lp)
{
    cf_model *model = lp->model;
    size_t whole = 0, semi = 0;
    for (size_t j = 0; j < lp->variable_ids.count; j++) {
        cf_lp_variable *at = &lp->variables[j];
        if (at->is_binary) {
            at->lower = fmax(at->lower, 0);
            at->upper = fmin(at->upper, 1);
        }
        if (at->is_semi) {
            at->lower = fmin(at->lower, 0);
            at->upper = fmax(at->upper, 0);
        }
        whole += at->is_whole || at->is_binary;
        semi += at->is_semi;
    }
    const cf_place file = cf_model_place(model);
    if (whole + semi > 0 && cf_setting_number(model, "integers") != 1)
        return CF_REJECT_MODEL(
            model,
            "%zu variable(s) %s, and chainflow solves for real values; set integers = "
            "relax to solve without that",
            whole > 0 ? whole : semi, whole > 0 ? "must be whole" : "are semi-continuous");
    return (whole == 0 || cf_passed_over(model, file, "integers", "%zu relaxed", whole)) &&
           (semi == 0 ||
            cf_passed_over(model, file, "semi-continuous", "%zu relaxed, from 0 up", semi));
}

static bool add_variables(const cf_lp *lp, double sign)
{
    cf_model *model = lp->model;
    for (size_t j = 0; j < lp->variable_ids.count; j++) {
        const cf_lp_variable *at = &lp->variables[j];
        if (!cf_model_add(model, CF_VARIABLES, place_at(lp, at->line),
                          cf_names_get(&lp->variable_ids, j), CF_NONE, CF_NONE) ||
            !cf_model_put(model, CF_VARIABLES, "lower", bound(at->lower)) ||
            !cf_model_put(model, CF_VARIABLES, "upper", bound(at->upper)) ||
            !cf_model_put(model, CF_VARIABLES, "linear", sign * at->cost))
            return false;
    }
    return true;
}

static bool add_row(const cf_lp *lp, cf_table_id table, uint32_t row)
{
    return cf_model_add(lp->model, table, place_at(lp, lp->rows[row].line),
                        cf_names_get(&lp->row_ids, row), CF_NONE, CF_NONE);
}

/* Makes the row a block if it is an equality over variables that are in none yet. */
static bool try_block(const cf_lp *lp, const cf_groups *by_row, uint32_t row, bool *taken)
{
    cf_model *model = lp->model;
    cf_table *variables = &model->tables[CF_VARIABLES];
    const uint32_t *begin = by_row->items + by_row->first[row],
                   *end = by_row->items + by_row->first[row + 1];
    *taken = begin < end && lp->rows[row].lower == lp->rows[row].upper;
    for (const uint32_t *at = begin; *taken && at < end; at++)
        *taken = variables->from[lp->entries[*at].variable] == CF_NONE;
    if (!*taken)
        return true;
    if (!add_row(lp, CF_BLOCKS, row) ||
        !cf_model_put(model, CF_BLOCKS, "total", lp->rows[row].lower))
        return false;
    for (const uint32_t *at = begin; at < end; at++) {
        const cf_lp_entry *entry = &lp->entries[*at];
        variables->from[entry->variable] = (uint32_t)model->tables[CF_BLOCKS].rows - 1;
        if (!cf_table_set(variables, &model->pool, entry->variable, "coefficient", entry->value))
            return false;
    }
    return true;
}

static bool add_constraint(const cf_lp *lp, const cf_groups *by_row, uint32_t row)
{
    cf_model *model = lp->model;
    const uint32_t constraint = (uint32_t)model->tables[CF_CONSTRAINTS].rows;
    if (!add_row(lp, CF_CONSTRAINTS, row) ||
        !cf_model_put(model, CF_CONSTRAINTS, "lower", bound(lp->rows[row].lower)) ||
        !cf_model_put(model, CF_CONSTRAINTS, "upper", bound(lp->rows[row].upper)))
        return false;
    for (size_t i = by_row->first[row]; i < by_row->first[row + 1]; i++) {
        const cf_lp_entry *entry = &lp->entries[by_row->items[i]];
        if (!cf_table_add_row(&model->tables[CF_TERMS], &model->pool,
                              place_at(lp, lp->rows[row].line), constraint, entry->variable) ||
            !cf_model_put(model, CF_TERMS, "coefficient", entry->value))
            return false;
    }
    return true;
}

/* Short rows get the first chance to be blocks, which leaves the fewest rows to couple them. */
static bool add_rows(const cf_lp *lp, size_t *free_rows)
{
    const size_t rows = lp->row_ids.count;
    uint32_t *row_of = CF_NEW(lp->pool, uint32_t, lp->entry_count),
             *lengths = CF_NEW(lp->pool, uint32_t, rows);
    bool *is_block = CF_NEW(lp->pool, bool, rows);
    if (lp->pool->failed)
        return false;
    for (size_t i = 0; i < lp->entry_count; i++) {
        row_of[i] = lp->entries[i].value != 0 ? lp->entries[i].row : CF_NONE;
        lengths[lp->entries[i].row] += lp->entries[i].value != 0;
    }
    cf_groups by_row, by_length;
    if (!cf_group(lp->pool, row_of, lp->entry_count, rows, &by_row) ||
        !cf_group(lp->pool, lengths, rows, lp->variable_ids.count + 1, &by_length))
        return false;
    for (size_t i = 0; i < rows; i++)
        if (!try_block(lp, &by_row, by_length.items[i], &is_block[by_length.items[i]]))
            return false;
    for (uint32_t row = 0; row < rows; row++) {
        const bool is_free =
            bound(lp->rows[row].lower) == -INFINITY && bound(lp->rows[row].upper) == INFINITY;
        *free_rows += is_free;
        if (!is_free && !is_block[row] && !add_constraint(lp, &by_row, row))
            return false;
    }
    return true;
}

bool cf_lp_put_rows(const cf_lp *lp, size_t *free_rows)
{
    const cf_model *model = lp->model;
    if (!add_rows(lp, free_rows))
        return false;
    size_t loose = 0;
    const cf_table *variables = &model->tables[CF_VARIABLES];
    for (size_t j = 0; j < variables->rows; j++)
        loose += variables->from[j] == CF_NONE;
    CF_TELL_MODEL(model,
                  "found %zu block(s) over %zu variable(s), %zu variable(s) in no block, %zu "
                  "coupling row(s) and %zu free row(s), which bind nothing",
                  model->tables[CF_BLOCKS].rows, variables->rows - loose, loose,
                  model->tables[CF_CONSTRAINTS].rows, *free_rows);
    return true;
}

/* Makes results show the file's own objective, under any scale and offset that the caller gave. */
static bool show_own_objective(const cf_lp *lp, bool is_negated)
{
    cf_model *model = lp->model;
    const cf_place file = cf_model_place(model);
    const double scale = cf_setting_number(model, "objective_scale"),
                 offset = cf_setting_number(model, "objective_offset");
    const bool maximises = is_negated || cf_setting_number(model, "maximise") == 1;
    if (is_negated)
        CF_TELL_MODEL(model, "the file maximises, so gradients, duals and prices are those of the "
                             "negated objective");
    return (isfinite(lp->constant) ||
            CF_REJECT_MODEL(model, "the objective's constant is not finite; correct it")) &&
           cf_applied(model, file, "objective", maximises ? "maximised" : "minimised") &&
           (lp->constant == 0 || cf_applied(model, file, "constant", "%.15g", lp->constant)) &&
           (!is_negated || cf_setting_put_number(model, CF_NOWHERE, "objective_scale", -scale)) &&
           (lp->constant == 0 || cf_setting_put_number(model, CF_NOWHERE, "objective_offset",
                                                       offset + scale * lp->constant));
}

bool cf_lp_finish(cf_lp *lp)
{
    cf_model *model = lp->model;
    const cf_place file = cf_model_place(model);
    if (lp->variable_ids.count == 0)
        return CF_REJECT_MODEL(model, "the programme has no variables");
    const bool is_quadratic = lp->product_count > 0;
    if (!cf_setting_imply(model, CF_NOWHERE, "cost", is_quadratic ? "quadratic" : "linear"))
        return false;
    const char *cost = cf_setting_find(model, "cost")->value;
    const bool own_cost = cf_word_index("linear|quadratic", cost) >= 0;
    if (is_quadratic && cf_same_word(cost, "linear"))
        return CF_REJECT(model->log, place_at(lp, lp->products->line),
                         "the objective has quadratic terms, and the cost is linear; leave the "
                         "cost unset, or to go on without them, set ignore = quadratic");
    /* The setting `maximise` takes the place of the file's sense. */
    const bool is_negated = own_cost && lp->maximises && cf_setting_find(model, "maximise") == NULL;
    const double sign = is_negated ? -1 : 1;
    size_t free_rows = 0;
    if (!relax_variables(lp) || !add_variables(lp, sign) ||
        (own_cost && is_quadratic && !cf_lp_put_products(lp, sign)) ||
        !cf_lp_put_rows(lp, &free_rows))
        return false;
    return (own_cost ? show_own_objective(lp, is_negated)
                     : cf_passed_over(model, file, "objective", "the cost is %s", cost)) &&
           cf_applied(model, file, "rows", "%zu", lp->row_ids.count - free_rows) &&
           cf_applied(model, file, "bounds", "%s", "") &&
           (free_rows == 0 || cf_passed_over(model, file, "free rows", "%zu", free_rows));
}
