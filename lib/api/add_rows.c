/* The public function that adds many rows at once. */
#include <string.h>

#include "api/given.h"
#include "read/network/draft.h"

/* Nothing is kept from one call to the next, so zones are settled with their nodes. */
static bool read_given(cf_binder *table)
{
    cf_draft draft = cf_begin_draft(table->model, table->pool);
    if (table->naming.table == CF_DEMANDS)
        return cf_read_given_trips(&draft, table);
    if (!cf_read_opened(&draft, table) || (draft.has_zones && !cf_mark_zones(&draft)) ||
        !cf_finish_draft(&draft))
        return false;
    return !(draft.has_zones && draft.has_bans) ||
           CF_REJECT(table->model->log, CF_NOWHERE,
                     "a zone of several closed nodes needs the links too; read the tables from "
                     "files, or set centroids = open");
}

static bool add_rows(cf_binder *table)
{
    const cf_sheet *sheet = &table->sheet;
    cf_log *log = table->model->log;
    char cause[CF_MESSAGE_SIZE];
    if (sheet->given_rows == 0 || read_given(table))
        return true;
    memcpy(cause, log->error, sizeof cause);
    if (log->code == CF_ERROR_INPUT && sheet->row.count > 0)
        cf_format(log->error, sizeof log->error, "%s, row %zu of %zu: %s",
                  cf_table_name(table->naming.table), sheet->rows, sheet->given_rows, cause);
    return false;
}

cf_code cf_model_add_rows(cf_model *model, const char *table, size_t rows, const cf_values *columns,
                          size_t column_count)
{
    return cf_use_given(model, table, rows, columns, column_count, add_rows);
}
