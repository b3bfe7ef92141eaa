#include "problem/link_functions.h"

#include <math.h>

#include "model/costs.h"
#include "model/schema.h"
#include "model/text_cells.h"

/* A plugin may have numbers called `function`, and then the setting is its own too. */
static const cf_setting *function_setting(const cf_model *model)
{
    const cf_setting *setting = cf_setting_find(model, "function");
    return setting != NULL && cf_is_text_column(model, cf_costed_table(model), "function") ? setting
                                                                                           : NULL;
}

bool cf_has_functions(const cf_model *model)
{
    return model->tables[CF_FUNCTIONS].rows > 0 || function_setting(model) != NULL ||
           cf_text_cells(model, cf_costed_table(model), "function") != NULL;
}

static bool can_be_function(const cf_model *model, const cf_cost *cost)
{
    return cf_model_is_network(model) ? cf_cost_has(cost, CF_TRAIT_DELAY)
                                      : cost->evaluate_links != NULL;
}

static bool find_function(const cf_model *model, cf_place place, const char *owner,
                          const char *name, uint32_t *function)
{
    const cf_names *ids = &model->tables[CF_FUNCTIONS].ids;
    *function = cf_names_find(ids, name);
    if (*function != CF_NONE)
        return true;
    cf_suggestion suggestion = {.typed = name};
    char costs[CF_LABEL_SIZE] = "";
    for (size_t i = 0; i < model->cost_count; i++) {
        const cf_cost *cost = model->costs[i];
        *function = (uint32_t)(ids->count + i);
        if (!can_be_function(model, cost))
            continue;
        if (cf_same_word(cost->name, name))
            return true;
        cf_suggest(&suggestion, cost->name);
        cf_append(costs, sizeof costs, "%s, ", cost->name);
    }
    for (size_t i = 0; i < ids->count; i++)
        cf_suggest(&suggestion, cf_names_get(ids, i));
    return CF_REJECT(model->log, place,
                     "%s has the function '%.100s', but it must be %sor an id of [functions]%s",
                     owner, name, costs, suggestion.hint);
}

static bool check_cost(const cf_model *model, const double *cells)
{
    const cf_cost *cost = cf_cost_of(model);
    const cf_setting *setting = function_setting(model);
    if (can_be_function(model, cost))
        return true;
    size_t link = 0;
    while (cells != NULL && isnan(cells[link]))
        link++;
    const cf_place place = cells != NULL
                               ? cf_table_place(&model->tables[cf_costed_table(model)], link)
                           : setting != NULL ? setting->place
                                             : cf_table_place(&model->tables[CF_FUNCTIONS], 0);
    const char *what = cells != NULL     ? "the column 'function'"
                       : setting != NULL ? "the setting 'function'"
                                         : "the table [functions]";
    return CF_REJECT(model->log, place, "%s needs a cost that is %s, and '%s' is none", what,
                     cf_model_is_network(model) ? "a travel time, such as bpr"
                                                : "a sum over variables, such as linear",
                     cost->name);
}

uint32_t *cf_link_functions(const cf_model *model, cf_pool *pool)
{
    const cf_table *links = &model->tables[cf_costed_table(model)];
    const double *cells = cf_text_cells(model, cf_costed_table(model), "function");
    const cf_setting *usual = function_setting(model);
    const cf_setting implied = {.value = (char[]){"quadratic"}};
    usual = usual != NULL ? usual : cf_setting_find(model, "cost");
    usual = usual != NULL ? usual : &implied;
    uint32_t fallback;
    if (!check_cost(model, cells) ||
        !find_function(model, usual->place, "the model", usual->value, &fallback))
        return NULL;
    uint32_t *functions = CF_NEW(pool, uint32_t, links->rows),
             *of_text = CF_NEW(pool, uint32_t, model->texts.count); /* a function plus one, or 0 */
    for (size_t link = 0; !pool->failed && link < links->rows; link++) {
        functions[link] = fallback;
        if (cells == NULL || isnan(cells[link]))
            continue;
        uint32_t *known = &of_text[(size_t)cells[link]];
        char label[CF_LABEL_SIZE];
        functions[link] = *known - 1;
        if (*known == 0 &&
            !find_function(model, cf_table_place(links, link),
                           cf_model_label(model, cf_costed_table(model), link, label),
                           cf_text_at(model, cells, link), &functions[link]))
            return NULL;
        *known = functions[link] + 1;
    }
    cf_pool_release(pool, of_text);
    return pool->failed ? NULL : functions;
}
