/* What a report needs of a run beyond its tables. It is noted when the run is made, since the model
 * and its options may change afterwards. Files are named without their folders. */
#ifndef CF_RESULT_PROVENANCE_H
#define CF_RESULT_PROVENANCE_H

#include "model/model.h"

typedef enum cf_noted_list {
    CF_NOTED_SETTINGS, /* the caller's, each as "key = value" */
    CF_NOTED_FILE_SETTINGS,
    CF_NOTED_OPTIONS,
    CF_NOTED_SELECTED, /* the ids of links */
    CF_NOTED_WARNINGS, /* of reading the model, and then of the run */
    CF_NOTED_LISTS
} cf_noted_list;

typedef enum cf_noted_column {
    CF_NOTED_CAPACITY,
    CF_NOTED_CAPACITY_AB,
    CF_NOTED_CAPACITY_BA,
    CF_NOTED_COST_PER_MINUTE,
    CF_NOTED_COLUMNS
} cf_noted_column;

typedef struct cf_provenance {
    cf_names lists[CF_NOTED_LISTS];
    double *columns[CF_NOTED_COLUMNS]; /* by row of the table "links", or NULL */
    size_t rows;                       /* of that table */
    cf_pool *pool;                     /* which owns all this */
    bool is_unpacked;                  /* so nothing is left to note */
} cf_provenance;

/* Before the run: the settings, the options, and the warnings that the model has had. */
bool cf_note_given(cf_provenance *noted, const cf_model *model);

/* Lists a file that is an argument of the run among the options. `path` may be NULL. */
bool cf_note_file(cf_provenance *noted, const char *key, const char *path);

/* For a cf_keeper whose owner is a cf_provenance. A failure shows in its pool. */
void cf_note_warning(void *noted, const char *warning);

/* These note nothing if the model does not state it. */
bool cf_note_capacities(cf_provenance *noted, const cf_model *view);
bool cf_note_minute_prices(cf_provenance *noted, const cf_model *view);

#endif
