/* Reads back the files that a run wrote. */
#ifndef CF_READ_SAVED_H
#define CF_READ_SAVED_H

#include "read/table/binder.h"
#include "result/matched_links.h"
#include "result/saved.h"

/* Unless it is `required`, a missing or malformed summary reads as an empty one, and so does a
 * gzipped one. */
bool cf_read_saved_summary(cf_pool *pool, const char *folder, bool required,
                           cf_saved_summary *summary);

/* Opens a table of the folder, whose header has the column `key`. */
bool cf_open_saved_table(cf_sheet *sheet, cf_model *model, cf_pool *pool, const char *folder,
                         const char *file, const char *key);

/* Results have no other headings, so a column goes by its very name. An error is only logged. */
size_t cf_saved_column_of(cf_sheet *sheet, const char *name, bool is_required);

/* The folder's summary and links, in `pool`. Their ends join `nodes`, in the pool of `run`. */
bool cf_read_saved_links(cf_result *run, cf_pool *pool, const char *folder, cf_names *nodes,
                         cf_saved_links *links);

cf_saved cf_saved_in_folder(const char *folder, cf_result *run);

/* The circuits of every link, from a table that the run must then never overwrite. */
double *cf_read_circuits(cf_result *run, cf_pool *pool, const char *path, double *reserves);

#endif
