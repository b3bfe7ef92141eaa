/* The quadratic terms of an objective, from a file's entries to the model's tables. */
#include <math.h>

#include "base/group.h"
#include "base/input_limits.h"
#include "model/reading.h"
#include "read/lp/lp.h"

bool cf_lp_add_product(cf_lp *lp, cf_place place, uint32_t first, uint32_t second, double value)
{
    if (lp->product_count >= CF_MAX_ROWS)
        return CF_REJECT(lp->model->log, place, "a file may have at most %d quadratic terms",
                         CF_MAX_ROWS);
    return CF_APPEND(lp->pool, lp->products, lp->product_count, lp->product_capacity,
                     ((cf_lp_product){first, second, place.line, value}));
}

static bool reject_entry(const cf_lp *lp, const cf_lp_product *entry, const char *fault)
{
    return CF_REJECT(lp->model->log, ((cf_place){lp->model->path, entry->line}),
                     "the entry for '%.100s' and '%.100s' %s",
                     cf_names_get(&lp->variable_ids, entry->first),
                     cf_names_get(&lp->variable_ids, entry->second), fault);
}

/* The entries of one pair of variables, above the diagonal and below it. */
typedef struct mirrored {
    cf_lp_product *side[2];
} mirrored;

static uint32_t later_variable(const cf_lp_product *entry)
{
    return entry->first > entry->second ? entry->first : entry->second;
}

/* Leaves the pair's whole coefficient in one entry, and 0 in any other. */
static bool fold_pair(const cf_lp *lp, mirrored pair, bool has_both_triangles)
{
    cf_lp_product *one = pair.side[pair.side[0] == NULL], *other = pair.side[pair.side[0] != NULL];
    if (one == NULL)
        return true;
    if (one->first == one->second) {
        one->value /= 2;
        return true;
    }
    if (!has_both_triangles)
        return other == NULL ||
               reject_entry(lp, one > other ? one : other,
                            "is given in both orders, and this section holds one triangle; keep "
                            "one, or head the section QMATRIX");
    if (other == NULL)
        return one->value == 0 ||
               reject_entry(lp, one,
                            "is given in one order, and QMATRIX holds both triangles; add the "
                            "other, or head the section QUADOBJ");
    /* A computed matrix may be symmetric only to rounding. */
    if (fabs(one->value - other->value) > 1e-12 * fabs(one->value))
        return reject_entry(lp, one > other ? one : other,
                            "differs from that in the other order; make QMATRIX symmetric");
    one->value = one->value / 2 + other->value / 2;
    other->value = 0;
    return true;
}

bool cf_lp_fold_matrix(cf_lp *lp, bool has_both_triangles)
{
    const size_t variables = lp->variable_ids.count;
    uint32_t *earlier = CF_NEW(lp->pool, uint32_t, lp->product_count);
    mirrored *pairs = CF_NEW(lp->pool, mirrored, variables);
    if (earlier == NULL || pairs == NULL)
        return false;
    for (size_t i = 0; i < lp->product_count; i++) {
        const cf_lp_product *entry = &lp->products[i];
        earlier[i] = entry->first < entry->second ? entry->first : entry->second;
    }
    cf_groups rows;
    if (!cf_group(lp->pool, earlier, lp->product_count, variables, &rows))
        return false;
    for (size_t j = 0; j < variables; j++) {
        for (size_t i = rows.first[j]; i < rows.first[j + 1]; i++) {
            cf_lp_product *entry = &lp->products[rows.items[i]],
                          **side = &pairs[later_variable(entry)].side[entry->first != j];
            if (*side != NULL)
                return reject_entry(lp, entry, "is repeated; keep one");
            *side = entry;
        }
        for (size_t i = rows.first[j]; i < rows.first[j + 1]; i++) {
            mirrored *pair = &pairs[later_variable(&lp->products[rows.items[i]])];
            if (!fold_pair(lp, *pair, has_both_triangles))
                return false;
            *pair = (mirrored){0};
        }
    }
    cf_pool_release(lp->pool, earlier);
    cf_pool_release(lp->pool, rows.items);
    return true;
}

bool cf_lp_put_products(const cf_lp *lp, double sign)
{
    cf_model *model = lp->model;
    cf_table *variables = &model->tables[CF_VARIABLES];
    size_t column, terms = 0;
    if (!cf_table_column(variables, &model->pool, "quadratic", &column))
        return false;
    double *diagonal = variables->columns[column].values;
    for (size_t j = 0; j < variables->rows; j++)
        diagonal[j] = 0;
    for (size_t i = 0; i < lp->product_count; i++) {
        const cf_lp_product *term = &lp->products[i];
        terms += term->value != 0;
        if (!isfinite(2 * term->value))
            return reject_entry(lp, term, "is not finite; correct it");
        if (term->first == term->second)
            diagonal[term->first] += 2 * sign * term->value;
        else if (term->value != 0 &&
                 !(cf_table_add_row(&model->tables[CF_PRODUCTS], &model->pool,
                                    (cf_place){model->path, term->line}, term->first,
                                    term->second) &&
                   cf_model_put(model, CF_PRODUCTS, "coefficient", sign * term->value)))
            return false;
    }
    return cf_applied(model, cf_model_place(model), "quadratic terms", "%zu", terms);
}
