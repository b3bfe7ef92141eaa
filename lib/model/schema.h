/* Which settings and columns exist, and their checked values with defaults filled in. */
#ifndef CF_MODEL_SCHEMA_H
#define CF_MODEL_SCHEMA_H

#include "base/words.h"
#include "model/model.h"
#include "model/settings.h"

enum { CF_FORMAT_VERSION = 1 };

/* A class's own tolls are the link column with this before its id. */
#define CF_TOLL_PREFIX "toll:"

/* An hour's own weight is the setting with this before its name. */
#define CF_WEIGHT_PREFIX "hour_weight:"

/* The columns that say what a row is: its id, `from` and `to`, and the list of a route. */
enum { CF_KEY_ID, CF_KEY_FROM, CF_KEY_TO, CF_KEY_LIST, CF_KEY_COUNT };

/* Those that a table lacks have no name. */
typedef struct cf_key {
    const char *name;
    cf_table_id target;
} cf_key;

cf_key cf_key_of(const cf_model *model, cf_table_id table, size_t key);

/* The column of numbers called `name`, among the library's own, every cost's and those that the
 * model or the run names; or NULL, after
 * offering the known names to `suggestion` (which may be NULL). */
const cf_parameter *cf_schema_column(const cf_model *model, cf_table_id table, const char *name,
                                     cf_suggestion *suggestion);

bool cf_is_in_a_formula(const cf_model *model, const char *name);

/* Whether the setting demand_model reads that column of the links. */
bool cf_makes_demands_from(const cf_model *model, const char *name);

/* The cost that the settings name, or NULL after an error. For one of the [functions] it is bpr,
 * or without a network linear. */
const cf_cost *cf_cost_of(const cf_model *model);

/* Checks that every setting is known and that the library's own have valid values. */
bool cf_settings_check(const cf_model *model);

/* Only the latter, for a model whose formulas, which may name any setting, are yet to be read. */
bool cf_settings_check_values(const cf_model *model);

/* One of the library's own columns or settings, or NULL. */
const cf_parameter *cf_own_parameter(const char *table, const char *name);

/* One of the library's own settings: its number, or its word's position among the choices. Valid
 * after cf_settings_check(). */
double cf_setting_number(const cf_model *model, const char *key);

/* -1 if the cost is maximised, and otherwise 1. */
double cf_objective_sign(const cf_model *model);

/* A value that the methods minimise, as the model wants it shown. */
double cf_shown_scale(const cf_model *model);
double cf_shown_objective(const cf_model *model, double value);

/* A parameter's value for each row of its table, or its one value if it is a setting. */
double *cf_parameter_values(const cf_model *model, cf_pool *pool, const cf_parameter *parameter);

/* Some of a table's rows; without `rows`, the first `count`. */
typedef struct cf_rows {
    const uint32_t *rows;
    size_t count;
} cf_rows;

/* A column's values on those rows alone, whatever the others hold. */
double *cf_parameter_values_at(const cf_model *model, cf_pool *pool, const cf_parameter *parameter,
                               cf_rows chosen);

/* The same for all rows of one of the library's own columns. Where an optional one is not given it
 * is inf. */
double *cf_column_values(const cf_model *model, cf_pool *pool, cf_table_id table, const char *name);

/* Whether any row has a value for the column, in a cell or through a setting. */
bool cf_column_is_given(const cf_model *model, cf_table_id table, const char *name);

/* Warns of each of the caller's settings that changes nothing under this cost. */
void cf_warn_of_idle_settings(const cf_model *model, const cf_cost *cost);

/* These fill the empty cells of a link table as it is read, and a formula may name them too. */
#define CF_FILLING_SETTINGS "free_speed|lanes"

/* The settings that only readers use. */
#define CF_READING_SETTINGS                                                                        \
    "omx_lookup|csv_columns|demand_period|time_day|undirected|"                                    \
    "ignore|decimal|length_unit|speed_unit|centroids|demand_ids|integers|" CF_TABLE_NAMES

#endif
