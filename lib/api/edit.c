/* The public functions that change a model's settings, options and cells. */
#include <math.h>
#include <string.h>

#include "api/built_links.h"
#include "api/tables.h"
#include "base/hdf5_call.h"
#include "base/number.h"
#include "method/plan.h"
#include "model/hours.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/read.h"

static bool check_order(cf_model *model, const char *key, bool is_for_reading)
{
    return !is_for_reading || model->path == NULL ||
           CF_REJECT(model->log, CF_NOWHERE,
                     "'%s' decides how the file is read, so give it before cf_model_read()", key);
}

/* Whether the reader may have turned a file's maximum into a minimum. */
static bool is_negated(const cf_model *model)
{
    return model->translated && !cf_model_is_network(model) &&
           cf_setting_number(model, "objective_scale") < 0;
}

static bool set_setting(cf_model *model, const char *key, const char *value)
{
    if (!cf_model_has_argument(model, key, "key") ||
        !check_order(
            model, key,
            cf_word_index(CF_READING_SETTINGS, key) >= 0 ||
                (cf_word_index(CF_FILLING_SETTINGS, key) >= 0 && !cf_is_in_a_formula(model, key)) ||
                (model->translated && cf_same_word(key, "cost")) ||
                (is_negated(model) && cf_same_word(key, "maximise"))))
        return false;
    cf_model_forget_built(model);
    if (value == NULL)
        cf_setting_remove(model, key);
    return value == NULL || cf_setting_put(model, CF_NOWHERE, key, value);
}

cf_code cf_model_set_setting(cf_model *model, const char *key, const char *value)
{
    return cf_model_outcome(model, cf_model_begin(model) && set_setting(model, key, value));
}

/* Methods and formats know their own names. */
static bool check_name(cf_model *model, const char *key, const char *value)
{
    char names[CF_LABEL_SIZE] = "";
    if (strcmp(key, "method") == 0)
        cf_list_methods(names, sizeof names);
    else if (strcmp(key, "format") == 0)
        cf_list_formats(names, sizeof names);
    return value == NULL || names[0] == '\0' ||
           cf_parameter_parse(&(cf_parameter){.name = key, .choices = names}, value, model->log,
                              CF_NOWHERE, &(double){0});
}

/* Better said now than after a long solve. */
static bool check_omx(cf_model *model, const char *key, const char *value)
{
    return strcmp(key, "skim_format") != 0 || value == NULL || !cf_same_word(value, "omx") ||
           cf_hdf5_check(model->log, CF_NOWHERE);
}

cf_code cf_model_set_option(cf_model *model, const char *key, const char *value)
{
    return cf_model_outcome(
        model, cf_model_begin(model) && cf_model_has_argument(model, key, "key") &&
                   check_order(model, key, cf_word_index("format|demand|data", key) >= 0) &&
                   check_name(model, key, value) && check_omx(model, key, value) &&
                   cf_options_set(&model->options, &model->pool, key, value));
}

cf_code cf_model_set_option_number(cf_model *model, const char *key, double value)
{
    char text[CF_NUMBER_SIZE] = "nan";
    if (!isnan(value))
        cf_print_number(text, value);
    return cf_model_set_option(model, key, text);
}

/* A column as the caller names it, and where it is. */
typedef struct column_of {
    const char *table_name, *name;
    cf_table_id table;
    const char *hour; /* if it is an hour's amount */
} column_of;

static bool find_column(cf_model *model, column_of *column, bool is_text)
{
    if (!cf_begin_on_table(model, column->table_name, &column->table) ||
        !cf_model_has_argument(model, column->name, "column"))
        return false;
    if (is_text)
        return (column->table == CF_NODES && strcmp(column->name, "home") == 0) ||
               cf_is_text_column(model, column->table, column->name) ||
               CF_REJECT(model->log, CF_NOWHERE,
                         "%s have no column of text '%s' that can be changed", column->table_name,
                         column->name);
    column->hour = column->table == CF_DEMANDS ? cf_hour_of_column(column->name) : NULL;
    if (column->hour != NULL)
        return true;
    cf_suggestion suggestion = {.typed = column->name};
    const cf_column *present = cf_table_find_column(&model->tables[column->table], column->name);
    return (present != NULL && !present->is_text) ||
           cf_schema_column(model, column->table, column->name, &suggestion) != NULL ||
           CF_REJECT(model->log, CF_NOWHERE, "%s have no column of numbers '%s'%s",
                     column->table_name, column->name, suggestion.hint);
}

cf_code cf_model_set_cell(cf_model *model, const char *table, const char *id, const char *column,
                          double value)
{
    column_of at = {.table_name = table, .name = column};
    uint32_t row;
    if (!find_column(model, &at, false) || !cf_take_row(model, at.table, id, &row))
        return cf_model_outcome(model, false);
    if (at.hour != NULL) {
        size_t index;
        if (!cf_add_hour(model, CF_NOWHERE, at.hour, &index))
            return cf_model_outcome(model, false);
        at.name = model->tables[CF_DEMANDS].columns[index].name;
    }
    /* Built links are priced from the nodes, and fill a link's empty cell. */
    if (at.table == CF_NODES || (at.table == CF_LINKS && isnan(value)))
        cf_model_forget_built(model);
    return cf_model_outcome(
        model, cf_table_set(&model->tables[at.table], &model->pool, row, at.name, value));
}

cf_code cf_model_get_cell(cf_model *model, const char *table, const char *id, const char *column,
                          double *value)
{
    column_of at = {.table_name = table, .name = column};
    uint32_t row;
    if (!find_column(model, &at, false) || !cf_model_has_argument(model, value, "value"))
        return cf_model_outcome(model, false);
    if (at.table == CF_LINKS)
        return cf_model_outcome(model, cf_get_link_cell(model, id, at.name, value));
    if (!cf_take_row(model, at.table, id, &row))
        return cf_model_outcome(model, false);
    const cf_column *hour = at.hour != NULL ? cf_find_hour(model, at.hour) : NULL;
    const double *values =
        hour != NULL ? hour->values : cf_table_values(&model->tables[at.table], at.name);
    *value = values != NULL ? values[row] : NAN;
    return CF_OK;
}

cf_code cf_model_set_cell_text(cf_model *model, const char *table, const char *id,
                               const char *column, const char *text)
{
    column_of at = {.table_name = table, .name = column};
    uint32_t row, home = CF_NONE;
    if (!find_column(model, &at, true) || !cf_take_row(model, at.table, id, &row))
        return cf_model_outcome(model, false);
    if (at.table != CF_NODES)
        return cf_model_outcome(model, cf_set_text(model, at.table, row, column, text));
    if (text != NULL && !cf_model_find(model, CF_NODES, CF_NOWHERE, text, &home))
        return cf_model_outcome(model, false);
    cf_model_forget_built(model);
    model->tables[CF_NODES].from[row] = home;
    return CF_OK;
}
