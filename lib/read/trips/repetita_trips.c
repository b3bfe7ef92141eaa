/* REPETITA's .demands files. */
#include "model/parameter.h"
#include "read/text/counted.h"
#include "read/trips/trips.h"

enum { SOURCE = 1, DESTINATION, AMOUNT, COLUMNS };

bool cf_is_repetita_trips(const cf_text *text)
{
    return cf_starts_counted(text, "DEMANDS");
}

static bool add_demand(cf_trips *trips, const cf_counted *in)
{
    cf_model *model = trips->model;
    const double amount = cf_number_in(in->cells[AMOUNT]);
    uint32_t from, to;
    if (!cf_range_holds(CF_RANGE_NON_NEGATIVE, amount))
        return CF_REJECT(model->log, in->place, "'%.60s' in the column 'bw' must be %s; correct it",
                         in->cells[AMOUNT], cf_range_text(CF_RANGE_NON_NEGATIVE));
    return cf_find_trip_end(trips, in->place, in->cells[SOURCE], &from) &&
           cf_find_trip_end(trips, in->place, in->cells[DESTINATION], &to) &&
           cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, in->place, from, to) &&
           cf_model_put(model, CF_DEMANDS, "amount", amount);
}

bool cf_read_repetita_trips(cf_trips *trips, cf_text text)
{
    cf_model *model = trips->model;
    cf_counted in = {.log = model->log, .rest = text, .place = text.place};
    bool ok = cf_open_counted(&in, "DEMANDS", "label src dest bw") &&
              cf_table_column(&model->tables[CF_DEMANDS], &model->pool, "amount", &(size_t){0}) &&
              cf_applied(model, in.place, "bw", "as amount");
    for (size_t c = COLUMNS; ok && c < in.width; c++)
        ok = cf_refuse(model, in.place, in.headings[c], "REPETITA's demands have no column '%.60s'",
                       in.headings[c]);
    while (ok && cf_next_counted(&in))
        ok = add_demand(trips, &in);
    return cf_end_counted(&in);
}
