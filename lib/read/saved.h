/* Reads back the files that a run wrote. */
#ifndef CF_READ_SAVED_H
#define CF_READ_SAVED_H

#include "read/sheet.h"

/* NaN or empty for whatever the summary lacks. */
typedef struct cf_saved_summary {
    char status[16];
    double objective, gap;
    cf_names files;
} cf_saved_summary;

/* Unless it is `required`, a missing or malformed summary reads as an empty one. */
bool cf_read_saved_summary(cf_pool *pool, const char *folder, bool required,
                           cf_saved_summary *summary);

bool cf_saved_file_exists(cf_pool *pool, const char *folder, const char *file);

/* Opens a table of the folder, whose header must have the column `key`. */
bool cf_open_saved_table(cf_sheet *sheet, cf_model *model, cf_pool *pool, const char *folder,
                         const char *file, const char *key);

/* A column of a table that has one row for each of the model's links, demands or variables, by
 * the model's row. A missing row gives NaN. Rows that the model does not have are counted in
 * *strangers, or are an error if that is NULL. */
double *cf_read_column_by_id(cf_sheet *sheet, cf_model *model, cf_table_id table,
                             const char *column, cf_range range, size_t *strangers);

#endif
