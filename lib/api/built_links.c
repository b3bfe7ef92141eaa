#include "api/built_links.h"

#include <math.h>

#include "model/hierarchy.h"
#include "model/schema.h"

bool cf_expand_quietly(const cf_model *model, cf_model *view)
{
    model->log->is_quiet = true;
    const bool ok = cf_settings_check(model) && cf_expand_hierarchy(model, view);
    model->log->is_quiet = false;
    return ok;
}

static bool find_in(const cf_model *model, const char *id, uint32_t *row)
{
    const size_t rows = model->tables[CF_LINKS].rows;
    if (id != NULL)
        return cf_model_find_named(model, CF_LINKS, CF_NOWHERE, id, row);
    *row = (uint32_t)rows - 1;
    return rows > 0 || CF_REJECT(model->log, CF_NOWHERE, "the model has no link yet");
}

/* Only the links of model->built may be read: its other tables are as the model had them then. */
static bool find_built(cf_model *model, const char *id, uint32_t *row)
{
    if (model->built == NULL) {
        model->built = CF_NEW(&model->pool, cf_model, 1);
        if (model->built == NULL || !cf_expand_quietly(model, model->built)) {
            cf_model_forget_built(model);
            return false;
        }
    }
    return find_in(model->built, id, row);
}

static double cell_of(const cf_model *model, uint32_t row, const char *column)
{
    const double *values = cf_table_values(&model->tables[CF_LINKS], column);
    return values != NULL && row != CF_NONE ? values[row] : NAN;
}

bool cf_get_link_cell(cf_model *model, const char *id, const char *column, double *value)
{
    uint32_t row;
    const bool built = cf_builds_links(model);
    if (!(built ? find_built(model, id, &row) : find_in(model, id, &row)))
        return false;
    *value = cell_of(model,
                     built ? cf_names_find(&model->tables[CF_LINKS].ids,
                                           cf_model_id(model->built, CF_LINKS, row))
                           : row,
                     column);
    if (built && isnan(*value))
        *value = cell_of(model->built, row, column);
    return true;
}

bool cf_take_link(cf_model *model, const char *id, uint32_t *row)
{
    const cf_table *own = &model->tables[CF_LINKS];
    if (!cf_builds_links(model) ||
        (id == NULL ? own->rows > 0 : cf_names_find(&own->ids, id) != CF_NONE))
        return find_in(model, id, row);
    uint32_t built;
    if (!find_built(model, id, &built))
        return false;
    const cf_table *links = &model->built->tables[CF_LINKS];
    *row = (uint32_t)own->rows;
    if (!cf_model_add(model, CF_LINKS, CF_NOWHERE, cf_names_get(&links->ids, built),
                      links->from[built], links->to[built]))
        return false;
    model->links_are_built = true;
    return true;
}
