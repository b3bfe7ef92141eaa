/* The setting csv_columns = OURS:THEIRS|..., which names columns that no other name covers. It acts
 * on the model's own tables, not on results. */
#ifndef CF_READ_TABLE_RENAMES_H
#define CF_READ_TABLE_RENAMES_H

#include "read/table/record.h"

/* Changes the `names` of a header's columns. Once it is known to be the header, `is_final` also
 * records that. */
bool cf_rename_columns(cf_model *model, cf_pool *pool, const cf_record *header, char **names,
                       bool is_final);

/* Before reading, refuses that setting if it is malformed; after, if no table had a column. */
bool cf_check_renames(const cf_model *model, bool after_reading);

#endif
