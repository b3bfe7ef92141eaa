/* Whether a known column matters under a model's settings. One that does not may be badly filled:
 * it is set aside, and its fault is told only if a later setting calls for it. */
#ifndef CF_MODEL_COLUMN_USE_H
#define CF_MODEL_COLUMN_USE_H

#include "model/model.h"

typedef enum cf_column_use {
    CF_COLUMN_IDLE,
    CF_COLUMN_SHOWN, /* in results, but it moves no flow */
    CF_COLUMN_NEEDED
} cf_column_use;

cf_column_use cf_use_of_column(const cf_model *model, cf_table_id table, const char *name);

/* Whether toll_factor or distance_factor is other than 0, as a setting or for some class. */
bool cf_has_factor(const cf_model *model, const char *key);

/* For a column whose fault has just been logged. Unless it is needed, this turns the error into a
 * warning, empties the column and succeeds. The nodes' columns keep their sound cells. */
bool cf_set_aside_column(cf_model *model, cf_table_id table, size_t column);

/* Fails if a column that was set aside is needed after all. */
bool cf_check_set_aside_columns(const cf_model *model);

/* Records the column as applied or passed over, under the file's name for it. */
bool cf_list_column(cf_model *model, cf_place place, cf_table_id table, const char *name,
                    const char *item);

#endif
