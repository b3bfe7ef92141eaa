/* A road's values, each of which must have been readable only if it counts. */
#include "read/network/draft.h"

cf_place cf_road_place(const cf_draft *draft, size_t road)
{
    return cf_table_place(&draft->model->tables[CF_LINKS], road);
}

double cf_kept_road_value(cf_draft *draft, size_t road, cf_road_field field, bool counts)
{
    cf_road_column *column = &draft->columns[field];
    const cf_road *at = &draft->roads[road];
    const bool is_faulty = at->faults >> field & 1;
    column->is_used |= counts || !isnan(at->values[field]);
    column->is_spoilt |= is_faulty && !at->is_closed;
    if (is_faulty && counts && column->faulty_road == road)
        (void)CF_REJECT(draft->model->log, CF_NOWHERE, "%s", column->fault);
    else if (is_faulty && counts)
        (void)CF_REJECT(draft->model->log, cf_road_place(draft, road),
                        "the column '%s' does not give one number for the link '%.60s'; correct it",
                        draft->links.sheet.names[column->column],
                        cf_model_id(draft->model, CF_LINKS, road));
    return at->values[field];
}

double cf_road_value(cf_draft *draft, size_t road, cf_road_field field)
{
    return cf_kept_road_value(draft, road, field, draft->columns[field].counts);
}

double cf_road_length(cf_draft *draft, size_t road, cf_length_unit *unit)
{
    const double miles = cf_road_value(draft, road, CF_ROAD_MILES);
    *unit = miles >= 0 ? CF_MILE : draft->length_unit;
    return miles >= 0 || !cf_need_unit(draft, &draft->long_length, "length_unit")
               ? miles
               : cf_road_value(draft, road, CF_ROAD_LENGTH);
}

/* An empty cell is so already, and makes no column. */
void cf_put_link_cell(cf_draft *draft, size_t link, const char *column, double value)
{
    if (!isnan(value))
        (void)cf_table_set(&draft->model->tables[CF_LINKS], &draft->model->pool, link, column,
                           value);
}
