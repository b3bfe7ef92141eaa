/* A road's values, each of which must have been readable only if it counts. */
#include "read/network/draft.h"

cf_place cf_road_place(const cf_draft *draft, size_t road)
{
    return cf_table_place(&draft->model->tables[CF_LINKS], road);
}

void cf_weigh_road_fault(cf_draft *draft, size_t road, cf_road_column *column, bool counts)
{
    column->is_spoilt |= !draft->roads[road].is_closed;
    if (counts && column->faulty_road == road)
        (void)CF_REJECT(draft->model->log, CF_NOWHERE, "%s", column->fault);
    else if (counts)
        (void)CF_REJECT(draft->model->log, cf_road_place(draft, road),
                        "the column '%s' does not give one number for the link '%.60s'; correct it",
                        draft->links.sheet.names[column->column],
                        cf_model_id(draft->model, CF_LINKS, road));
}

double cf_road_length(cf_draft *draft, size_t road, cf_length_unit *unit)
{
    const double miles = cf_road_value(draft, road, CF_ROAD_MILES);
    *unit = miles >= 0 ? CF_MILE : draft->length_unit;
    return miles >= 0 || !cf_need_unit(draft, &draft->long_length, "length_unit")
               ? miles
               : cf_road_value(draft, road, CF_ROAD_LENGTH);
}
