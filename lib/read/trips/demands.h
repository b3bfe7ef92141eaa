/* A network's demands, from the files that the user or the format names. */
#ifndef CF_READ_TRIPS_DEMANDS_H
#define CF_READ_TRIPS_DEMANDS_H

#include "read/trips/trips.h"

/* LABEL=PATH#MATRIX, where the label is a class or a busy hour. Only `path` is never NULL. */
typedef struct cf_demand_file {
    const char *label, *path, *matrix;
    double factor; /* of its amounts, if it `is_scaled` */
    bool is_scaled;
} cf_demand_file;

typedef struct cf_demand_source {
    cf_text *section;            /* a .cfm model's [demands], or NULL */
    const cf_demand_file *files; /* the format's own */
    size_t file_count;
    const cf_trip_ends *ends;   /* or NULL */
    cf_tntp_tags *tags;         /* a TNTP network's, which its trips may add to; or NULL */
    const char *advice_if_none; /* a constant, for a run that needs demands; or NULL */
} cf_demand_source;

/* Adds up the tables of the option `demand`; or else that of the setting `demands`; or else the
 * source's. They take the place of the amounts of any demands that the model has. Each may be a
 * list, a matrix, TNTP's or REPETITA's, or OMX. The classes must be in the model already. */
bool cf_read_demands(cf_model *model, cf_pool *pool, const cf_demand_source *source);

/* The file that a setting such as `turns` names: beside the model, or in its folder. */
const char *cf_table_file(cf_model *model, cf_pool *pool, const char *name);

/* Splits a list of [LABEL=]PATH[#MATRIX] joined by '|'. A path that exists is kept whole, whichever
 * of those marks it holds. The paths of a setting are as for cf_table_file(). */
bool cf_list_demand_files(cf_model *model, cf_pool *pool, const char *list, bool is_setting,
                          cf_demand_file **files, size_t *count);

#endif
