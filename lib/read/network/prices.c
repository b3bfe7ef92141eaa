/* What tolls and distances cost in minutes: by a tool's modes, unless the user says. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "model/schema.h"
#include "read/gmns/gmns.h"

bool cf_gmns_has_factor(const cf_gmns *gmns, const char *name)
{
    const cf_setting *setting = cf_setting_find(gmns->model, name);
    const cf_table *classes = &gmns->model->tables[CF_CLASSES];
    const double *cells = cf_table_values(classes, name);
    for (size_t class = 0; cells != NULL && class < classes->rows; class ++)
        if (cells[class] > 0)
            return true;
    return setting != NULL && setting->value[strspn(setting->value, "0.,")] != '\0';
}

static bool imply_number(cf_gmns *gmns, const char *key, double value)
{
    char text[CF_NUMBER_SIZE];
    cf_print_number(text, value);
    return cf_setting_imply(gmns->model, cf_model_place(gmns->model), key, text);
}

/* The user's own factor stands, whether it is a setting or a cell of a class. */
static bool put_factor(cf_gmns *gmns, size_t class, const char *name, double factor,
                       bool *is_overridden)
{
    cf_table *classes = &gmns->model->tables[CF_CLASSES];
    const double *cells = cf_table_values(classes, name);
    if (cf_setting_find(gmns->model, name) != NULL || (cells != NULL && !isnan(cells[class]))) {
        *is_overridden = true;
        return true;
    }
    return classes->rows > 0 ? cf_table_set(classes, &gmns->model->pool, class, name, factor)
                             : imply_number(gmns, name, factor);
}

bool cf_gmns_price_distance(cf_gmns *gmns)
{
    const double miles =
        gmns->dialect == CF_TAPLITE ? 1 : cf_metres_in(gmns->length_unit) / cf_metres_in(CF_MILE);
    bool is_overridden = false;
    for (size_t class = 0; class < cf_gmns_class_count(gmns); class ++) {
        const cf_mode *mode = cf_gmns_mode_of(gmns, class);
        const double factor =
            miles * (gmns->delay_per_mile +
                     (mode != NULL ? mode->cost_per_mile / mode->value_of_time * 60 : 0));
        if (factor != 0 && !put_factor(gmns, class, "distance_factor", factor, &is_overridden))
            return false;
    }
    if (is_overridden)
        CF_TELL(gmns->model->log, cf_model_place(gmns->model),
                "the distance_factor given takes the place of the folder's costs by the mile");
    return true;
}

static size_t count_tolled(const cf_gmns *gmns)
{
    const cf_table *links = &gmns->model->tables[CF_LINKS];
    size_t count = 0;
    for (size_t road = 0; road < gmns->road_count; road++) {
        bool is_tolled = false;
        for (const cf_column *at = links->columns;
             at != CF_END(links->columns, links->column_count); at++)
            is_tolled |=
                fabs(at->values[road]) > 0 &&
                (strcmp(at->name, "toll") == 0 || cf_starts_with_word(at->name, CF_TOLL_PREFIX));
        count += is_tolled && !gmns->roads[road].is_closed;
    }
    return count;
}

bool cf_gmns_price_tolls(cf_gmns *gmns, cf_place file)
{
    const size_t tolled = count_tolled(gmns), classes = gmns->model->tables[CF_CLASSES].rows;
    bool is_overridden = false;
    /* A class that is no mode of the tool's takes the first mode's value of time. */
    for (size_t class = 0;
         gmns->mode_count > 0 && (tolled > 0 || classes > 0) && class < cf_gmns_class_count(gmns);
         class ++) {
        const cf_mode *mode = cf_gmns_mode_of(gmns, class);
        if (!put_factor(gmns, class, "toll_factor",
                        60 / (mode != NULL ? mode : gmns->modes)->value_of_time, &is_overridden))
            return false;
    }
    if (tolled > 0 && is_overridden)
        CF_TELL(gmns->model->log, file,
                "the toll_factor given takes the place of the folder's values of time");
    else if (tolled > 0 && gmns->mode_count > 0 && classes == 0)
        CF_TELL(
            gmns->model->log, file,
            "tolls count at a value of time of %g an hour; the setting toll_factor overrides that",
            cf_gmns_mode_of(gmns, 0)->value_of_time);
    else if (tolled > 0 && !cf_gmns_has_factor(gmns, "toll_factor") &&
             cf_setting_find(gmns->model, "toll_factor") == NULL)
        CF_WARN(gmns->model->log, file,
                "%zu link(s) have a toll, which does not count until toll_factor gives the minutes "
                "for each unit of money",
                tolled);
    return true;
}
