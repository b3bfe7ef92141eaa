/* What the headings of a table of trips name: its ends, and the unit of its amounts. */
#include <string.h>

#include "model/schema.h"
#include "read/trips/trips.h"

bool cf_find_trip_end(void *trips, cf_place place, const char *id, uint32_t *end)
{
    const cf_trips *self = trips;
    return self->ends != NULL ? self->ends->find(self->ends->context, place, id, end)
                              : cf_model_find_named(self->model, CF_NODES, place, id, end);
}

bool cf_is_trip_end(const cf_trips *trips, const char *id)
{
    return cf_names_find(&trips->model->tables[CF_NODES].ids, id) != CF_NONE ||
           (trips->ends != NULL && cf_names_find(trips->ends->zones, id) != CF_NONE);
}

void cf_doubt_unit(const cf_model *model, cf_place place, const char *heading)
{
    const bool is_ccs = cf_setting_number(model, "unit") == 1;
    if (cf_has_word(heading, "ccs") && cf_setting_find(model, "unit") == NULL)
        CF_WARN(model->log, place,
                "'%.60s' says CCS, but the amounts are read as erlangs; set unit = ccs", heading);
    else if (cf_has_word(heading, "erlangs|erlang|erl") && is_ccs)
        CF_WARN(model->log, place,
                "'%.60s' says erlangs, but with unit = ccs the amounts are divided by 36; set unit "
                "= erlang",
                heading);
    else if (cf_has_word(heading, "minutes|minute|mins|min|seconds|secs|sec|calls|attempts|bhca") &&
             cf_setting_find(model, "demand_scale") == NULL)
        CF_WARN(
            model->log, place,
            "'%.60s' names a unit, but the amounts are read as they are, as %s or trips; if they "
            "are not, set demand_scale, as to 0.0166667 for the minutes of an hour's calls",
            heading, is_ccs ? "CCS" : "erlangs");
}
