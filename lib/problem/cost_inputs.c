#include "problem/cost_inputs.h"

#include <math.h>
#include <string.h>

#include "cost/built_in.h"
#include "model/costs.h"

double *cf_link_input(const cf_model *model, cf_pool *pool, const cf_parameter *parameter,
                      cf_rows links)
{
    double *values = cf_parameter_values_at(model, pool, parameter, links);
    const double scale =
        strcmp(parameter->name, "capacity") == 0 ? cf_setting_number(model, "capacity_scale") : 1;
    for (size_t i = 0; values != NULL && scale != 1 && i < links.count; i++)
        values[i] *= scale;
    return values;
}

/* A plugin may read the setting for itself. */
static bool reads_scale(const cf_cost *cost)
{
    return cf_cost_parameter(cost, "model", "capacity_scale") != NULL;
}

static bool check_scale(const cf_model *model, const cf_cost *cost)
{
    const cf_setting *scale = cf_setting_find(model, "capacity_scale");
    return scale == NULL || cf_setting_number(model, "capacity_scale") == 1 || reads_scale(cost) ||
           cf_cost_parameter(cost, "links", "capacity") != NULL ||
           cf_cost_has(cost, CF_TRAIT_DELAY) ||
           CF_REJECT(model->log, scale->place,
                     "capacity_scale multiplies the column 'capacity', which the cost '%s' does "
                     "not read; remove the setting",
                     cost->name);
}

static bool check_preload(const cf_model *model, cf_pool *pool, const cf_cost *cost)
{
    const cf_table_id table = cf_costed_table(model);
    if (!cf_column_is_given(model, table, "preload") ||
        cf_cost_parameter(cost, "links", "preload") != NULL ||
        cf_cost_parameter(cost, "model", "preload") != NULL)
        return true;
    const double *preload = cf_parameter_values(
        model, pool, &(cf_parameter){"links", "preload", 0, CF_RANGE_ANY, NULL});
    char label[CF_LABEL_SIZE];
    for (size_t row = 0; preload != NULL && row < model->tables[table].rows; row++)
        if (preload[row] != 0)
            return CF_REJECT(model->log, cf_table_place(&model->tables[table], row),
                             "%s has a preload, which the cost '%s' does not read; remove it, or "
                             "use a cost for roads such as bpr",
                             cf_model_label(model, table, row, label), cost->name);
    return preload != NULL;
}

static const double *input_of(const cf_model *model, cf_pool *pool, const cf_cost *cost,
                              const cf_parameter *parameter, cf_rows links)
{
    /* Products may be all of the cost. */
    if (model->tables[CF_PRODUCTS].rows > 0 &&
        (cost == &cf_cost_linear || cost == &cf_cost_quadratic))
        return cf_parameter_values_at(
            model, pool, &(cf_parameter){"links", parameter->name, 0, parameter->range, NULL},
            links);
    if (strcmp(parameter->table, "links") == 0)
        return (reads_scale(cost) ? cf_parameter_values_at : cf_link_input)(model, pool, parameter,
                                                                            links);
    /* Classes pay for tolls and distance through their tariffs. */
    if (model->tables[CF_CLASSES].rows > 0 && strcmp(parameter->table, "model") == 0 &&
        cf_word_index("toll_factor|distance_factor", parameter->name) >= 0)
        return CF_NEW(pool, double, 1);
    return cf_parameter_values(model, pool, parameter);
}

const double *const *cf_cost_inputs(const cf_model *model, cf_pool *pool, const cf_cost *cost,
                                    cf_rows links)
{
    if (!check_scale(model, cost) || !check_preload(model, pool, cost))
        return NULL;
    size_t count = 0;
    while (cost->parameters != NULL && cost->parameters[count].name != NULL)
        count++;
    const double **values = CF_NEW(pool, const double *, count);
    for (size_t i = 0; values != NULL && i < count; i++) {
        values[i] = input_of(model, pool, cost, &cost->parameters[i], links);
        if (values[i] == NULL)
            return NULL;
    }
    return values;
}

static bool check_corners(const cf_model *model, const cf_cost *cost, const cf_cost_setup *setup)
{
    const cf_corner *all = setup->corners;
    for (size_t i = 0; i < setup->corner_count; i++)
        if (all == NULL || cost->evaluate_links == NULL || all[i].link >= setup->links ||
            !isfinite(all[i].flow + all[i].rise) || !(cf_objective_sign(model) * all[i].rise > 0) ||
            (i > 0 && (all[i].link != all[i - 1].link ? all[i].link < all[i - 1].link
                                                      : all[i].flow < all[i - 1].flow)))
            return CF_REJECT(
                model->log, cf_model_place(model),
                "corner %zu of the cost '%s' is wrong: corners are for evaluate_links, "
                "in order of link and flow, with a rise above 0 (below, if maximised)",
                i, cost->name);
    return true;
}

bool cf_cost_create(const cf_model *model, const cf_cost *cost, cf_cost_setup *setup, void **state)
{
    *state = setup;
    const cf_code code = cost->create == NULL ? CF_OK : cost->create(setup, state);
    if (code == CF_ERROR_MEMORY)
        return CF_NO_MEMORY(model->log);
    if (code != CF_OK)
        cf_log_error(model->log, code == CF_ERROR_INPUT ? code : CF_ERROR_NUMERIC,
                     cf_model_place(model), "the cost '%s' refuses this model: %s", cost->name,
                     setup->complaint != NULL ? setup->complaint : "it gives no reason");
    if (code != CF_OK || check_corners(model, cost, setup))
        return code == CF_OK;
    if (cost->destroy != NULL)
        cost->destroy(*state);
    return false;
}

bool cf_cost_succeeded(const cf_model *model, const cf_cost *cost, int code)
{
    return code == 0 || CF_FAIL(model->log, CF_ERROR_NUMERIC,
                                "the cost '%s' failed with the code %d", cost->name, code);
}

size_t cf_cost_output_index(const cf_cost *cost, const char *name)
{
    size_t index = 0;
    while (strcmp(cost->outputs[index], name) != 0)
        index++;
    return index;
}
