/* A road's values, each of which must have been readable only if it counts. */
#include <math.h>

#include "read/network/draft.h"

bool cf_kept_road_value(cf_draft *draft, size_t road, cf_road_field field, bool counts,
                        double *value)
{
    cf_road_column *column = &draft->columns[field];
    *value = draft->roads[road].values[field];
    column->is_used |= counts || !isnan(*value);
    if ((draft->roads[road].faults >> field & 1) == 0)
        return true;
    column->is_spoilt |= !draft->roads[road].is_closed;
    if (!counts)
        return true;
    if (column->faulty_road == road)
        return CF_REJECT(draft->model->log, CF_NOWHERE, "%s", column->fault);
    return CF_REJECT(draft->model->log, cf_table_place(&draft->model->tables[CF_LINKS], road),
                     "the column '%s' does not give one number for the link '%.60s'; correct it",
                     draft->links.sheet.names[column->column],
                     cf_model_id(draft->model, CF_LINKS, road));
}

bool cf_road_value(cf_draft *draft, size_t road, cf_road_field field, double *value)
{
    return cf_kept_road_value(draft, road, field, draft->columns[field].counts, value);
}

bool cf_road_length(cf_draft *draft, size_t road, double *length, cf_length_unit *unit)
{
    *unit = CF_MILE;
    if (!cf_road_value(draft, road, CF_ROAD_MILES, length) || *length >= 0)
        return *length >= 0;
    *unit = draft->length_unit;
    return cf_road_value(draft, road, CF_ROAD_LENGTH, length) &&
           cf_need_unit(draft, &draft->long_length, "length_unit");
}

/* An empty cell is so already, and makes no column. */
bool cf_put_link_cell(cf_draft *draft, size_t link, const char *column, double value)
{
    return isnan(value) ||
           cf_table_set(&draft->model->tables[CF_LINKS], &draft->model->pool, link, column, value);
}
