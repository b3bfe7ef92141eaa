#include "problem/formula_inputs.h"

#include <math.h>
#include <string.h>

#include "model/costs.h"
#include "model/text_cells.h"
#include "problem/cost_inputs.h"

static const char *variable_of(const cf_model *model)
{
    return cf_model_is_network(model) ? "flow" : "x";
}

static bool reject_name(const cf_function *function, const char *name)
{
    const cf_model *model = function->model;
    const cf_table *links = &model->tables[cf_costed_table(model)];
    cf_suggestion suggestion = {.typed = name};
    cf_suggest(&suggestion, variable_of(model));
    for (size_t c = 0; c < links->column_count; c++)
        if (!links->columns[c].is_text)
            cf_suggest(&suggestion, links->columns[c].name);
    return CF_REJECT(model->log, function->place,
                     "%s names '%s', which is neither a setting nor a %s column of numbers%s",
                     function->label, name, cf_table_noun(cf_costed_table(model)),
                     suggestion.hint[0] != '\0' ? suggestion.hint
                                                : "; add it, or correct the name");
}

/* The model's cost, or else the library, may have a default for the name. Other costs keep their
 * ranges to themselves, since a formula may mean something else by `alpha`. */
static bool find_name(const cf_function *function, const char *name, cf_parameter *found)
{
    const cf_model *model = function->model;
    const cf_cost *cost = cf_cost_of(model);
    const cf_parameter *const candidates[] = {
        cf_cost_parameter(cost, "links", name), cf_cost_parameter(cost, "model", name),
        cf_own_parameter(cf_table_name(cf_costed_table(model)), name),
        cf_own_parameter("model", name)};
    *found = (cf_parameter){"links", name, NAN, CF_RANGE_ANY, NULL};
    for (size_t i = CF_COUNT(candidates); i-- > 0;)
        if (candidates[i] != NULL && candidates[i]->choices == NULL) {
            found->fallback = strcmp(name, "count") == 0 ? NAN : candidates[i]->fallback;
            found->range = candidates[i]->range == CF_RANGE_FLAG ? CF_RANGE_FLAG : CF_RANGE_ANY;
        }
    const cf_column *column = cf_table_find_column(&model->tables[cf_costed_table(model)], name);
    const bool is_given =
        column != NULL ? !column->is_text
                       : !isnan(found->fallback) ||
                             (strcmp(name, "cost") != 0 && cf_setting_find(model, name) != NULL);
    return is_given || reject_name(function, name);
}

bool cf_function_parse(cf_function *function, const cf_model *model, cf_pool *pool, size_t row,
                       cf_rows links)
{
    const char *id = cf_model_id(model, CF_FUNCTIONS, row),
               *text = cf_text_at(model, cf_text_cells(model, CF_FUNCTIONS, "formula"), row);
    *function = (cf_function){.model = model,
                              .id = id,
                              .place = cf_table_place(&model->tables[CF_FUNCTIONS], row),
                              .links = links};
    cf_label_function(model, id, links.count > 0 ? links.rows[0] : CF_NONE, function->label);
    if (cf_cost_named(model, id) != NULL)
        return CF_REJECT(model->log, function->place,
                         "the function '%s' has the name of a cost; rename it", id);
    if (text == NULL)
        return CF_REJECT(model->log, function->place,
                         "%s has no formula; give it in a column 'formula'", function->label);
    if (!cf_formula_parse(&function->formula, pool, function->place, function->label,
                          variable_of(model), text))
        return false;
    if (links.count == 0)
        return true;
    const cf_names *names = &function->formula.names;
    function->parameters = CF_NEW(pool, cf_parameter, names->count + 1);
    for (size_t i = 0; function->parameters != NULL && i < names->count; i++)
        if (!find_name(function, cf_names_get(names, i), &function->parameters[i]))
            return false;
    return function->parameters != NULL;
}

const char *cf_label_function(const cf_model *model, const char *id, uint32_t link,
                              char label[CF_LABEL_SIZE])
{
    cf_format(label, CF_LABEL_SIZE, "the function '%.80s'", id);
    if (link != CF_NONE)
        cf_append(label, CF_LABEL_SIZE, " of %s '%.80s'", cf_table_noun(cf_costed_table(model)),
                  cf_model_id(model, cf_costed_table(model), link));
    return label;
}

static bool check_cells(const cf_function *function, const cf_parameter *parameter)
{
    const cf_model *model = function->model;
    const cf_table *links = &model->tables[cf_costed_table(model)];
    const double *cells = cf_table_values(links, parameter->name);
    if (!isnan(parameter->fallback) || cells == NULL ||
        cf_setting_find(model, parameter->name) != NULL)
        return true;
    char label[CF_LABEL_SIZE];
    for (size_t i = 0; i < function->links.count; i++) {
        const uint32_t link = function->links.rows[i];
        if (isnan(cells[link]))
            return CF_REJECT(model->log, cf_table_place(links, link),
                             "%s needs its %s; fill the cell, or give a setting for all rows",
                             cf_label_function(model, function->id, link, label), parameter->name);
    }
    return true;
}

const double **cf_function_inputs(const cf_function *function, cf_pool *pool)
{
    const double **inputs = CF_NEW(pool, const double *, function->formula.names.count);
    for (size_t i = 0; inputs != NULL && i < function->formula.names.count; i++) {
        if (!check_cells(function, &function->parameters[i]))
            return NULL;
        inputs[i] = cf_link_input(function->model, pool, &function->parameters[i], function->links);
        if (inputs[i] == NULL)
            return NULL;
    }
    return inputs;
}
