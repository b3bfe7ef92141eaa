/* The columns that a caller gives for one table, which are read as those of a file are. */
#ifndef CF_API_GIVEN_H
#define CF_API_GIVEN_H

#include "api/tables.h"
#include "read/table/binder.h"

/* The frame of a public call: opens the columns as a table, and lets `work` read it. If that fails,
 * the model's tables go back to their sizes. */
cf_code cf_use_given(cf_model *model, const char *table, size_t rows, const cf_values *columns,
                     size_t count, bool (*work)(cf_binder *table));

#endif
