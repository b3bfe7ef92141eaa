/* Adds tables of trips to the model's demands, pair by pair. */
#ifndef CF_READ_TRIPS_SUM_H
#define CF_READ_TRIPS_SUM_H

#include "model/model.h"

/* A table that has been read apart from the model's. */
typedef struct cf_addend {
    cf_table table;
    bool has_ids;
    const uint32_t *classes; /* by row, or NULL in a model without classes */
    const char *hour;        /* the busy hour that its amounts are for, or NULL */
} cf_addend;

/* Whether the column of demands is `amount` or amount:HOUR. */
bool cf_holds_amounts(const cf_column *column);

/* A row adds to the demand with its id and ends; or else to that with its class and ends; or else
 * it is a new one. */
bool cf_add_to_demands(cf_model *model, const cf_addend *addend);

#endif
