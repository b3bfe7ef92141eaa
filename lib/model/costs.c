#include "model/costs.h"

#include <string.h>

#include "base/words.h"
#include "cost/built_in.h"
#include "model/settings.h"

/* Users' costs and functions had these names before release 1.2.0 did, and so may keep them. */
static bool yields_name(const cf_cost *cost)
{
    return cost->evaluate_links == cf_cost_utilisation.evaluate_links;
}

const cf_cost *cf_cost_named(const cf_model *model, const char *name)
{
    const cf_cost *found = cf_same_word(name, "utilization") ? &cf_cost_utilisation : NULL;
    for (size_t i = 0; i < model->cost_count; i++)
        found = cf_same_word(model->costs[i]->name, name) ? model->costs[i] : found;
    return found != NULL && yields_name(found) &&
                   cf_names_find(&model->tables[CF_FUNCTIONS].ids, name) != CF_NONE
               ? NULL
               : found;
}

const cf_cost *cf_data_cost(const cf_model *model)
{
    const cf_cost *cost = cf_cost_named(model, cf_setting_text(model, "cost", ""));
    return cf_has_goal(cost) || cost == &cf_cost_fortz_thorup ? cost : NULL;
}

const cf_parameter *cf_cost_parameter(const cf_cost *cost, const char *table, const char *name)
{
    for (const cf_parameter *at = cost->parameters; at != NULL && at->name != NULL; at++)
        if (strcmp(at->table, table) == 0 && strcmp(at->name, name) == 0)
            return at;
    return NULL;
}

bool cf_cost_has_output(const cf_cost *cost, const char *name)
{
    for (size_t i = 0; cost->outputs != NULL && cost->outputs[i] != NULL; i++)
        if (strcmp(cost->outputs[i], name) == 0)
            return true;
    return false;
}

static bool check_parameters(cf_model *model, cf_place place, const cf_cost *cost)
{
    for (const cf_parameter *at = cost->parameters; at != NULL && at->name != NULL; at++) {
        const char *table = at->table == NULL ? "" : at->table;
        const bool is_setting = strcmp(table, "model") == 0;
        if ((!is_setting && strcmp(table, "links") != 0 && strcmp(table, "demands") != 0) ||
            (at->choices != NULL && !is_setting) || (unsigned)at->range > CF_RANGE_FLAG)
            return CF_REJECT(model->log, place,
                             "the cost '%s' gives its parameter '%s' a bad table, range or choices",
                             cost->name, at->name);
        if (!is_setting && model->path != NULL)
            return CF_REJECT(model->log, place,
                             "the cost '%s' has columns, so add it before the model's file is read",
                             cost->name);
    }
    return true;
}

static bool check_outputs(cf_model *model, cf_place place, const cf_cost *cost)
{
    enum { MOST_OUTPUTS = 16 };
    if (cost->outputs != NULL && cost->report == NULL)
        return CF_REJECT(model->log, place, "the cost '%s' has outputs but no report", cost->name);
    for (size_t i = 0; cost->outputs != NULL && cost->outputs[i] != NULL; i++) {
        const char *name = cost->outputs[i];
        if (i == MOST_OUTPUTS)
            return CF_REJECT(model->log, place, "the cost '%s' has more than %d outputs",
                             cost->name, MOST_OUTPUTS);
        if (*name == '\0' || strpbrk(name, ",\"\r\n") != NULL ||
            cf_word_index("id|from|to|flow|price|value|gradient|dual", name) >= 0)
            return CF_REJECT(
                model->log, place,
                "the cost '%s' has the output '%s', which cannot head a new column; rename it",
                cost->name, name);
    }
    return true;
}

static bool can_be_mixed(const cf_cost *cost)
{
    return cost->evaluate_links != NULL && cf_cost_parameter(cost, "links", "preload") != NULL &&
           cf_cost_parameter(cost, "model", "objective") != NULL &&
           cf_cost_parameter(cost, "model", "toll_factor") != NULL &&
           cf_cost_parameter(cost, "model", "distance_factor") != NULL &&
           cf_cost_has_output(cost, "time") && cf_cost_has_output(cost, "marginal_toll") &&
           cf_cost_has_output(cost, "load");
}

static bool check_traits(cf_model *model, cf_place place, const cf_cost *cost)
{
    if (cf_cost_has(cost, CF_TRAIT_DELAY) && !can_be_mixed(cost))
        return CF_REJECT(model->log, place,
                         "the cost '%s' is a travel time, so it needs evaluate_links, the link "
                         "column 'preload', the settings 'objective', 'toll_factor' and "
                         "'distance_factor', and the outputs 'time', 'marginal_toll' and 'load'",
                         cost->name);
    return !cf_cost_has(cost, CF_TRAIT_TELEPHONE) ||
           (cf_cost_has_output(cost, "circuits") &&
            cf_cost_parameter(cost, "links", "cost") != NULL &&
            cf_cost_parameter(cost, "demands", "loss") != NULL) ||
           CF_REJECT(model->log, place,
                     "the cost '%s' is for telephone networks, so it needs the link column 'cost', "
                     "the demand column 'loss' and the output 'circuits'",
                     cost->name);
}

bool cf_register_cost(cf_model *model, cf_place place, const cf_cost *cost)
{
    cf_log *log = model->log;
    if (!cf_model_has_argument(model, cost, "cost"))
        return false;
    if (cost->version < 1 || cost->version > CF_COST_VERSION)
        return CF_REJECT(log, place,
                         "the cost is built for interface version %u, and this chainflow has "
                         "version %d; rebuild it against this chainflow/cost.h",
                         cost->version, CF_COST_VERSION);
    if (cost->name == NULL || *cost->name == '\0')
        return CF_REJECT(log, place, "the cost has no name");
    const cf_cost *taken = cf_cost_named(model, cost->name);
    if (taken != NULL && !yields_name(taken))
        return CF_REJECT(log, place, "there is already a cost called '%s'", cost->name);
    if ((cost->evaluate == NULL) == (cost->evaluate_links == NULL))
        return CF_REJECT(log, place,
                         "the cost '%s' must give exactly one of evaluate and evaluate_links",
                         cost->name);
    if (!check_outputs(model, place, cost) || !check_parameters(model, place, cost) ||
        !check_traits(model, place, cost) ||
        (model->cost_count == model->cost_capacity &&
         !cf_pool_grow(&model->pool, &model->costs, &model->cost_capacity, model->cost_count + 1,
                       sizeof(const cf_cost *))))
        return false;
    model->costs[model->cost_count++] = cost;
    return true;
}
