#include "model/column_use.h"

#include <math.h>
#include <string.h>

#include "base/spelled_number.h"
#include "model/costs.h"
#include "model/reading.h"
#include "model/schema.h"

bool cf_has_factor(const cf_model *model, const char *key)
{
    const cf_setting *setting = cf_setting_find(model, key);
    const double *cells = cf_table_values(&model->tables[CF_CLASSES], key);
    double value = 0;
    for (size_t class = 0; cells != NULL && class < model->tables[CF_CLASSES].rows; class ++)
        if (islessgreater(cells[class], 0))
            return true;
    return setting != NULL &&
           (cf_read_spelled_number(setting->value, CF_MARK_UNKNOWN, &value) != CF_SPELLED_WELL ||
            value != 0);
}

/* The setting that turns a link column into time, or NULL. */
static const char *factor_of(const char *name)
{
    return strcmp(name, "toll") == 0 || cf_starts_with_word(name, CF_TOLL_PREFIX) ? "toll_factor"
           : strcmp(name, "length") == 0 ? "distance_factor"
                                         : NULL;
}

static cf_column_use use_by_cost(const cf_model *model, const cf_cost *cost, const char *table,
                                 const char *name)
{
    const bool has_functions = cf_table_find_column(&model->tables[CF_LINKS], "function") != NULL ||
                               cf_setting_find(model, "function") != NULL;
    bool is_of_a_cost = false;
    for (size_t i = 0; i < model->cost_count; i++) {
        const cf_cost *other = model->costs[i];
        if (cf_cost_parameter(other, table, name) == NULL)
            continue;
        if (other == cost || (has_functions && cf_cost_parameter(other, "links", "time") != NULL))
            return CF_COLUMN_NEEDED;
        is_of_a_cost = true;
    }
    return is_of_a_cost ? CF_COLUMN_IDLE : CF_COLUMN_NEEDED;
}

cf_column_use cf_use_of_column(const cf_model *model, cf_table_id table, const char *name)
{
    const cf_setting *setting = cf_setting_find(model, "cost");
    const cf_cost *cost = setting != NULL ? cf_cost_named(model, setting->value) : NULL;
    const char *skims = model->options.text[CF_OPTION_SKIM], *factor = factor_of(name);
    if (cost == NULL)
        return CF_COLUMN_NEEDED;
    const bool is_telephone = cf_cost_has(cost, CF_TRAIT_TELEPHONE),
               is_of_cost = cf_cost_parameter(cost, cf_table_name(table), name) != NULL;
    if (table == CF_NODES && cf_word_index("x|y", name) >= 0)
        return is_of_cost || (is_telephone && model->tables[CF_LINKS].rows == 0) ||
                       model->links_are_built
                   ? CF_COLUMN_NEEDED
                   : CF_COLUMN_SHOWN;
    if (table == CF_DEMANDS && !is_of_cost && !is_telephone &&
        cf_word_index("bandwidth|peakedness|sources", name) >= 0)
        return CF_COLUMN_IDLE;
    if (table == CF_VARIABLES && (cf_is_in_a_formula(model, name) ||
                                  cf_table_find_column(&model->tables[table], "function") != NULL))
        return CF_COLUMN_NEEDED;
    if (table != CF_LINKS)
        return use_by_cost(model, cost, table == CF_VARIABLES ? "links" : cf_table_name(table),
                           name);
    if ((skims != NULL && cf_word_index(skims, name) >= 0) || cf_is_in_a_formula(model, name) ||
        cf_makes_demands_from(model, name))
        return CF_COLUMN_NEEDED;
    const bool has_own_factor = factor != NULL && cf_cost_parameter(cost, "model", factor) != NULL;
    if (factor != NULL && (has_own_factor || !is_of_cost))
        return cf_has_factor(model, factor) &&
                       (has_own_factor || model->tables[CF_CLASSES].rows > 0)
                   ? CF_COLUMN_NEEDED
               : has_own_factor && strcmp(name, "length") == 0 ? CF_COLUMN_SHOWN
                                                               : CF_COLUMN_IDLE;
    if (!is_of_cost && strcmp(name, "count") == 0)
        return CF_COLUMN_SHOWN;
    if (!is_of_cost && !is_telephone &&
        cf_word_index("module|min_circuits|max_circuits|circuits|reserve|installed|cost_per_minute",
                      name) >= 0)
        return CF_COLUMN_IDLE;
    return use_by_cost(model, cost, "links", name);
}

bool cf_set_aside_column(cf_model *model, cf_table_id table, size_t column)
{
    cf_column *at = &model->tables[table].columns[column];
    if (model->log->code != CF_ERROR_INPUT ||
        cf_use_of_column(model, table, at->name) == CF_COLUMN_NEEDED)
        return false;
    char fault[CF_MESSAGE_SIZE];
    memcpy(fault, model->log->error, sizeof fault);
    cf_log_reset(model->log);
    if (at->fault != NULL)
        return true;
    at->fault = cf_pool_text(&model->pool, fault);
    for (size_t row = 0; table != CF_NODES && row < model->tables[table].rows; row++)
        at->values[row] = NAN;
    const char *advice = strrchr(fault, ';');
    CF_WARN(model->log, CF_NOWHERE, "%.*s; no flow depends on that column, so %s left out",
            (int)(advice != NULL ? (size_t)(advice - fault) : strlen(fault)), fault,
            table == CF_NODES ? "such cells are" : "it is");
    return at->fault != NULL;
}

bool cf_check_set_aside_columns(const cf_model *model)
{
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        for (size_t c = 0; c < model->tables[table].column_count; c++) {
            const cf_column *column = &model->tables[table].columns[c];
            if (column->fault != NULL &&
                cf_use_of_column(model, table, column->name) == CF_COLUMN_NEEDED)
                return CF_REJECT(model->log, CF_NOWHERE, "%s", column->fault);
        }
    return true;
}

bool cf_list_column(cf_model *model, cf_place place, cf_table_id table, const char *name,
                    const char *item)
{
    const cf_column *column = cf_table_find_column(&model->tables[table], name);
    const char *factor = table == CF_LINKS ? factor_of(name) : NULL;
    if (column != NULL && column->fault != NULL)
        return cf_passed_over(model, place, item, "faulty, and not needed");
    if (cf_use_of_column(model, table, name) != CF_COLUMN_IDLE)
        return cf_applied(model, place, item, "%s", "");
    return factor != NULL && !cf_has_factor(model, factor)
               ? cf_passed_over(model, place, item, "%s is 0", factor)
               : cf_passed_over(model, place, item, "not of this cost");
}
