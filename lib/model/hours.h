/* Busy hours: the demand columns amount:HOUR, and the setting `hour`. */
#ifndef CF_MODEL_HOURS_H
#define CF_MODEL_HOURS_H

#include "model/model.h"

#define CF_HOUR_PREFIX "amount:"

enum { CF_MAX_HOURS = 24 };

/* The hour that a demand column is for, or NULL if it is no hour's. */
const char *cf_hour_of_column(const char *name);

/* Lists the columns of the model's hours, or only that of the setting `hour`, and counts them. */
size_t cf_list_hours(const cf_model *model, const cf_column *hours[CF_MAX_HOURS]);

/* The hour's column, in any case, or NULL. */
const cf_column *cf_find_hour(const cf_model *model, const char *hour);

/* Finds or adds the hour's column in the table of demands. */
bool cf_add_hour(cf_model *model, cf_place place, const char *hour, size_t *column);

/* Checks the hours of a view, and gives it an `amount`: each demand's largest among them. */
bool cf_expand_hours(cf_model *view);

/* Refuses a model with several hours, for a run that can take only one. */
bool cf_require_one_hour(const cf_model *model);

/* Whether the column of demands is `amount` or amount:HOUR. */
bool cf_holds_amounts(const cf_column *column);

#endif
