/* The settings that decide how an .nl file is read, and those that it implies. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "nl.h"

/* A setting's key or value; NULL past the last. It lasts until the next call on the model. */
static const char *setting_cell(cf_model *model, const char *column, size_t row)
{
    cf_values cells;
    if (row >= cf_model_rows(model, "settings") ||
        cf_model_values(model, "settings", column, &cells) != CF_OK || cells.texts == NULL)
        return NULL;
    if (cells.index == NULL)
        return cells.texts[row] != NULL ? cells.texts[row] : "";
    return cells.index[row] >= 0 ? cells.texts[cells.index[row]] : "";
}

static const char *setting(cf_model *model, const char *key)
{
    const char *other;
    for (size_t row = 0; (other = setting_cell(model, "key", row)) != NULL; row++)
        if (strcmp(other, key) == 0)
            return setting_cell(model, "value", row);
    return NULL;
}

/* NaN if it is no number. */
static double setting_number(cf_model *model, const char *key, double fallback)
{
    const char *text = setting(model, key);
    if (text == NULL)
        return fallback;
    if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        return strcasecmp(text, "true") == 0;
    char *end;
    const double value = strtod(text, &end);
    return end > text && *end == '\0' ? value : NAN;
}

static cf_code refuse_other_sources(nl_file *file)
{
    cf_model *model = file->call->model;
    if (file->call->demands != NULL || file->call->data != NULL)
        return nl_fail(file, CF_ERROR_INPUT, "an .nl file takes neither --demand nor --data");
    const char *cell;
    for (size_t row = 0; (cell = setting_cell(model, "key", row)) != NULL; row++) {
        char key[32];
        snprintf(key, sizeof key, "%s", cell);
        if (strcmp(key, "cost") == 0 || cf_model_column_name(model, key, 0) != NULL)
            return nl_fail(file, CF_ERROR_INPUT, "an .nl file cannot take its %s from elsewhere",
                           key);
    }
    return CF_OK;
}

cf_code take_nl_settings(nl_file *file)
{
    cf_model *model = file->call->model;
    const bool is_chosen = setting(model, "objno") != NULL;
    const double objective = setting_number(model, "objno", 0),
                 convex = setting_number(model, "convex", 0);
    if (!(objective >= 0 && objective <= INT_MAX && objective == floor(objective)))
        return nl_fail(file, CF_ERROR_INPUT, "objno must be an objective's number, or 0 for none");
    if (convex != 0 && convex != 1)
        return nl_fail(file, CF_ERROR_INPUT, "convex must be 0 or 1");
    file->job.objective = is_chosen ? (int)objective : -1;
    file->general.is_convex = convex == 1;
    const char *integers = setting(model, "integers");
    file->job.relaxes = integers != NULL && strcasecmp(integers, "relax") == 0;
    cf_code code = cf_model_set_setting(model, "objno", NULL);
    if (code == CF_OK)
        code = cf_model_set_setting(model, "convex", NULL);
    return code == CF_OK ? refuse_other_sources(file) : code;
}

cf_code put_nl_settings(nl_file *file, const char *cost, double constant)
{
    cf_model *model = file->call->model;
    cf_code code = cf_model_set_setting(model, "cost", cost);
    if (code == CF_OK && file->outline.maximises && setting(model, "maximise") == NULL)
        code = cf_model_set_setting(model, "maximise", "true");
    if (code != CF_OK || constant == 0)
        return code;
    char offset[32];
    snprintf(offset, sizeof offset, "%.17g",
             setting_number(model, "objective_offset", 0) +
                 setting_number(model, "objective_scale", 1) * constant);
    return cf_model_set_setting(model, "objective_offset", offset);
}
