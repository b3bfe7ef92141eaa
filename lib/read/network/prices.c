/* What tolls and distances cost in minutes: by a tool's modes, unless the user says. */
#include <string.h>

#include "model/column_use.h"
#include "model/schema.h"
#include "read/network/draft.h"

/* The user's own factor stands, whether it is a setting or a cell of a class. */
static bool put_factor(cf_draft *draft, size_t class, const char *name, double factor,
                       bool *is_overridden)
{
    cf_table *classes = &draft->model->tables[CF_CLASSES];
    const double *cells = cf_table_values(classes, name);
    if (cf_setting_find(draft->model, name) != NULL || (cells != NULL && !isnan(cells[class]))) {
        *is_overridden = true;
        return true;
    }
    return classes->rows > 0
               ? cf_table_set(classes, &draft->model->pool, class, name, factor)
               : cf_setting_put_number(draft->model, cf_model_place(draft->model), name, factor);
}

bool cf_price_distance(cf_draft *draft)
{
    const double miles = draft->dialect == CF_TAPLITE
                             ? 1
                             : cf_lengths[draft->length_unit].metres / cf_lengths[CF_MILE].metres;
    bool is_overridden = false;
    for (size_t class = 0; class < cf_class_count(draft); class ++) {
        const cf_mode *mode = cf_mode_of(draft, class);
        const double factor =
            miles * (draft->delay_per_mile +
                     (mode != NULL ? mode->cost_per_mile / mode->value_of_time * 60 : 0));
        if (factor != 0 && !put_factor(draft, class, "distance_factor", factor, &is_overridden))
            return false;
    }
    if (is_overridden)
        CF_TELL_MODEL(
            draft->model,
            "the distance_factor given takes the place of the folder's costs by the mile");
    return true;
}

static size_t count_tolled(const cf_draft *draft)
{
    const cf_table *links = &draft->model->tables[CF_LINKS];
    size_t most = 0;
    for (size_t c = 0; c < links->column_count; c++) {
        const cf_column *at = &links->columns[c];
        const bool is_toll =
            strcmp(at->name, "toll") == 0 || cf_starts_with_word(at->name, CF_TOLL_PREFIX);
        size_t count = 0;
        for (size_t road = draft->first_road; is_toll && road < draft->road_count; road++)
            count += fabs(at->values[road]) > 0 && !draft->roads[road].is_closed;
        most = count > most ? count : most;
    }
    return most;
}

bool cf_price_tolls(cf_draft *draft, cf_place file)
{
    const size_t tolled = count_tolled(draft), classes = draft->model->tables[CF_CLASSES].rows;
    bool is_overridden = false, has_values = draft->mode_count > 0 && (tolled > 0 || classes > 0);
    /* A class that is no mode of the tool's takes the first mode's value of time. */
    for (size_t class = 0; has_values && class < cf_class_count(draft); class ++) {
        const cf_mode *mode = cf_mode_of(draft, class);
        if (!put_factor(draft, class, "toll_factor",
                        60 / (mode != NULL ? mode : draft->modes)->value_of_time, &is_overridden))
            return false;
    }
    if (tolled > 0 && is_overridden)
        CF_TELL(draft->model->log, file,
                "the toll_factor given takes the place of the folder's values of time");
    else if (tolled > 0 && draft->mode_count > 0 && classes == 0)
        CF_TELL(
            draft->model->log, file,
            "tolls count at a value of time of %g an hour; the setting toll_factor overrides that",
            cf_mode_of(draft, 0)->value_of_time);
    else if (tolled > 0 && !cf_has_factor(draft->model, "toll_factor") &&
             cf_setting_find(draft->model, "toll_factor") == NULL)
        CF_WARN(draft->model->log, file,
                "%zu link(s) have a toll, which does not count until toll_factor gives the minutes "
                "for each unit of money",
                tolled);
    return true;
}
