#include "problem/planning.h"

#include <math.h>
#include <string.h>

#include "model/costs.h"
#include "model/parameter.h"
#include "model/reading.h"
#include "model/schema.h"

static const struct column {
    cf_table_id table;
    const char *name;
} COLUMNS[] = {{CF_DEMANDS, "bandwidth"},
               {CF_DEMANDS, "peakedness"},
               {CF_DEMANDS, "sources"},
               {CF_LINKS, "cost_per_minute"},
               {CF_LINKS, "installed"}};

/* A row that no file gave may have its value from a setting. */
static cf_place place_of(const cf_model *model, struct column column, size_t row)
{
    const double *cells = cf_table_values(&model->tables[column.table], column.name);
    const cf_setting *setting = cf_setting_find(model, column.name);
    const cf_place place = setting != NULL && (cells == NULL || isnan(cells[row]))
                               ? setting->place
                               : cf_table_place(&model->tables[column.table], row);
    return place.file != NULL ? place : cf_model_place(model);
}

static const double *take_column(cf_planning *self, const cf_model *model, cf_pool *pool,
                                 struct column column)
{
    const double usual = cf_own_parameter(cf_table_name(column.table), column.name)->fallback,
                 *values =
                     cf_no_error(model) && cf_column_is_given(model, column.table, column.name)
                         ? cf_column_values(model, pool, column.table, column.name)
                         : NULL;
    for (size_t row = 0; values != NULL && row < model->tables[column.table].rows; row++)
        if (values[row] != usual) {
            self->place = self->feature == NULL ? place_of(model, column, row) : self->place;
            self->feature = self->feature == NULL ? column.name : self->feature;
            return values;
        }
    return NULL;
}

static bool check_calls(const cf_planning *self, const cf_model *model, size_t k, double erlangs)
{
    const double width = self->bandwidth != NULL ? self->bandwidth[k] : 1,
                 peakedness = self->peakedness != NULL ? self->peakedness[k] : 1,
                 sources = self->sources != NULL ? self->sources[k] : INFINITY;
    char label[CF_LABEL_SIZE];
    if (width != floor(width) || width < 1 || width > CF_MAX_BANDWIDTH)
        return CF_REJECT(
            model->log, place_of(model, COLUMNS[0], k),
            "the bandwidth of %s is %.15g; a call takes a whole number of circuits, from 1 to %d",
            cf_model_label(model, CF_DEMANDS, k, label), width, CF_MAX_BANDWIDTH);
    if (peakedness < CF_MIN_PEAKEDNESS || peakedness > CF_MAX_PEAKEDNESS)
        return CF_REJECT(model->log, place_of(model, COLUMNS[1], k),
                         "the peakedness of %s is %.15g; it must be from %g to %d",
                         cf_model_label(model, CF_DEMANDS, k, label), peakedness, CF_MIN_PEAKEDNESS,
                         CF_MAX_PEAKEDNESS);
    if (peakedness != 1 && !isinf(sources))
        return CF_REJECT(model->log, place_of(model, COLUMNS[2], k),
                         "%s has both a peakedness and sources, which imply one; keep either",
                         cf_model_label(model, CF_DEMANDS, k, label));
    return erlangs <= (1 - CF_MIN_PEAKEDNESS) * sources ||
           CF_REJECT(model->log, place_of(model, COLUMNS[2], k),
                     "%s has %.15g sources for %.6g erlangs, and one caller offers at most %g; "
                     "give more sources",
                     cf_model_label(model, CF_DEMANDS, k, label), sources, erlangs,
                     1 - CF_MIN_PEAKEDNESS);
}

static bool take_hour_weights(cf_planning *self, const cf_model *model)
{
    const cf_column *hours[CF_MAX_HOURS];
    const size_t named = cf_list_hours(model, hours);
    for (size_t hour = 0; hour < CF_MAX_HOURS; hour++)
        self->hour_weight[hour] = cf_setting_number(model, "hour_weight");
    for (const cf_setting *at = model->settings;
         at != CF_END(model->settings, model->setting_count); at++) {
        if (!cf_starts_with_word(at->key, CF_WEIGHT_PREFIX))
            continue;
        const char *name = at->key + strlen(CF_WEIGHT_PREFIX);
        if (cf_find_hour(model, name) == NULL)
            return CF_REJECT(model->log, at->place.file != NULL ? at->place : cf_model_place(model),
                             "the setting '%.100s' is for an hour that the demands do not have",
                             at->key);
        for (size_t hour = 0; hour < named; hour++)
            if (hours[hour] == cf_find_hour(model, name) &&
                !cf_parameter_parse(cf_own_parameter("model", "hour_weight"), at->value, model->log,
                                    at->place, &self->hour_weight[hour]))
                return false;
    }
    for (size_t hour = 0, link = 0; self->cost_per_minute != NULL && (hour == 0 || hour < named);
         hour++) {
        char label[CF_LABEL_SIZE];
        while (self->cost_per_minute[link] == 0)
            link++;
        if (isnan(self->hour_weight[hour]))
            return CF_REJECT(
                model->log, place_of(model, COLUMNS[3], link),
                "%s has a cost_per_minute, so the bill needs the setting hour_weight%s%s: "
                "how many such hours there are in the period that a circuit's cost is for",
                cf_model_label(model, CF_LINKS, link, label), named > 1 ? ":" : "",
                named > 1 ? cf_hour_of_column(hours[hour]->name) : "");
    }
    return true;
}

static void warn_of_idle_columns(const cf_model *model, const cf_cost *cost)
{
    for (const struct column *at = COLUMNS; at < COLUMNS + CF_COUNT(COLUMNS); at++)
        if (cf_column_is_given(model, at->table, at->name) &&
            cf_cost_parameter(cost, cf_table_name(at->table), at->name) == NULL &&
            !cf_is_in_a_formula(model, at->name))
            CF_WARN_MODEL(model,
                          "'%s' is for telephone networks, and has no effect under the cost '%s'",
                          at->name, cost->name);
}

bool cf_planning_create(cf_planning *planning, const cf_model *model, const cf_cost *cost,
                        const cf_network *network, cf_pool *pool)
{
    const double **arrays[] = {&planning->bandwidth, &planning->peakedness, &planning->sources,
                               &planning->cost_per_minute, &planning->installed};
    *planning = (cf_planning){0};
    const bool is_telephone = cf_cost_has(cost, CF_TRAIT_TELEPHONE);
    if (!is_telephone)
        warn_of_idle_columns(model, cost);
    for (size_t i = 0; is_telephone && i < CF_COUNT(COLUMNS); i++)
        *arrays[i] = take_column(planning, model, pool, COLUMNS[i]);
    for (size_t k = 0; planning->feature != NULL && cf_no_error(model) && k < network->demands; k++)
        (void)check_calls(planning, model, k, network->load[k]);
    if (planning->feature == NULL && (is_telephone || cost->evaluate_links == NULL) &&
        cf_has_failures(model, &planning->place))
        planning->feature = model->tables[CF_FAILURES].rows > 0 ? "failures" : "survive";
    return cf_no_error(model) && take_hour_weights(planning, model) &&
           cf_list_failures(model, pool, &planning->failures);
}

bool cf_refuse_planning(const cf_planning *planning, const cf_model *model)
{
    const char *name = planning->feature;
    if (name == NULL)
        return true;
    const bool is_setting = strcmp(name, "failures") != 0 && cf_setting_find(model, name) != NULL;
    return CF_REJECT(
        model->log, planning->place,
        "chain flows cannot allow for '%s', which design, evaluate and simulate do for "
        "a telephone network; to go on without it, %s%s",
        name, is_setting ? "remove the setting " : "set ignore = ", name);
}
