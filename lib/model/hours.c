#include "model/hours.h"

#include <math.h>
#include <string.h>

#include "base/utf8.h"
#include "model/parameter.h"
#include "model/schema.h"

enum { LONGEST_NAME = 40 };

const char *cf_hour_of_column(const char *name)
{
    return cf_starts_with_word(name, CF_HOUR_PREFIX) ? name + strlen(CF_HOUR_PREFIX) : NULL;
}

static size_t list_matching(const cf_model *model, const char *wanted,
                            const cf_column *hours[CF_MAX_HOURS])
{
    const cf_table *demands = &model->tables[CF_DEMANDS];
    size_t count = 0;
    for (size_t c = 0; c < demands->column_count && count < CF_MAX_HOURS; c++) {
        const char *hour = cf_hour_of_column(demands->columns[c].name);
        if (hour != NULL && (wanted == NULL || cf_same_word(hour, wanted)))
            hours[count++] = &demands->columns[c];
    }
    return count;
}

size_t cf_list_hours(const cf_model *model, const cf_column *hours[CF_MAX_HOURS])
{
    const cf_setting *chosen = cf_setting_find(model, "hour");
    return list_matching(model, chosen != NULL ? chosen->value : NULL, hours);
}

const cf_column *cf_find_hour(const cf_model *model, const char *hour)
{
    const cf_column *hours[CF_MAX_HOURS];
    return list_matching(model, hour, hours) > 0 ? hours[0] : NULL;
}

/* The name becomes part of a heading and of a setting, neither of which is ever quoted. */
static bool is_plain(const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = name; *at != '\0'; at += cf_utf8_length(at))
        if (cf_utf8_length(at) == 0 || (unsigned char)*at < ' ' || strchr(",;\"|=#", *at) != NULL)
            return false;
    return length > 0 && length <= LONGEST_NAME && name[0] != ' ' && name[length - 1] != ' ';
}

bool cf_add_hour(cf_model *model, cf_place place, const char *hour, size_t *column)
{
    cf_table *demands = &model->tables[CF_DEMANDS];
    const cf_column *known = cf_find_hour(model, hour), *hours[CF_MAX_HOURS];
    if (known != NULL) {
        *column = (size_t)(known - demands->columns);
        return true;
    }
    if (!is_plain(hour))
        return CF_REJECT(model->log, place,
                         "'%.60s' cannot name an hour; use 1 to %d bytes, with no space at an end "
                         "and none of , ; \" | = #",
                         hour, LONGEST_NAME);
    if (list_matching(model, NULL, hours) == CF_MAX_HOURS)
        return CF_REJECT(model->log, place, "a model may have at most %d hours", CF_MAX_HOURS);
    const char *name = cf_pool_join(&model->pool, CF_HOUR_PREFIX, hour, "");
    return name != NULL && cf_table_column(demands, &model->pool, name, column);
}

static void name_hours(const cf_model *model, char *names, size_t size)
{
    const cf_column *hours[CF_MAX_HOURS];
    names[0] = '\0';
    for (size_t h = 0, count = list_matching(model, NULL, hours); h < count; h++)
        cf_append(names, size, "%s%s", h > 0 ? ", " : "", cf_hour_of_column(hours[h]->name));
}

static bool check_choice(const cf_model *model)
{
    const cf_setting *chosen = cf_setting_find(model, "hour");
    if (chosen == NULL || cf_find_hour(model, chosen->value) != NULL)
        return true;
    char names[CF_MESSAGE_SIZE / 2];
    name_hours(model, names, sizeof names);
    return CF_REJECT(model->log, chosen->place.file != NULL ? chosen->place : cf_model_place(model),
                     "the demands have no hour '%.60s'; %s%s", chosen->value,
                     names[0] != '\0' ? "they have " : "give them columns such as amount:morning",
                     names);
}

static bool check_demand(const cf_model *model, size_t row, const cf_column *hour, double amount)
{
    const cf_place place = cf_table_place(&model->tables[CF_DEMANDS], row);
    const double value = hour->values[row];
    char label[CF_LABEL_SIZE];
    if (!isnan(amount) && amount != 0)
        return CF_REJECT(model->log, place,
                         "%s has both an amount and an %s; name the hour of each, or keep one",
                         cf_model_label(model, CF_DEMANDS, row, label), hour->name);
    if (isnan(value))
        return CF_REJECT(model->log, place, "%s has no %s; give every hour, with 0 for no traffic",
                         cf_model_label(model, CF_DEMANDS, row, label), hour->name);
    return cf_range_holds(CF_RANGE_NON_NEGATIVE, value) ||
           CF_REJECT(model->log, place, "the %s of %s is %.15g; it must be %s", hour->name,
                     cf_model_label(model, CF_DEMANDS, row, label), value,
                     cf_range_text(CF_RANGE_NON_NEGATIVE));
}

bool cf_expand_hours(cf_model *view)
{
    cf_table *demands = &view->tables[CF_DEMANDS];
    const cf_column *hours[CF_MAX_HOURS];
    const size_t count = cf_list_hours(view, hours);
    if (count == 0)
        return check_choice(view);
    const double *stated = cf_table_values(demands, "amount");
    double *peak = CF_NEW(&view->pool, double, demands->rows);
    if (peak == NULL)
        return false;
    for (size_t row = 0; row < demands->rows; row++)
        for (size_t h = 0; h < count; h++) {
            if (!check_demand(view, row, hours[h], stated != NULL ? stated[row] : NAN))
                return false;
            peak[row] = fmax(peak[row], hours[h]->values[row]);
        }
    return cf_table_overlay(demands, &view->pool, "amount", peak);
}

bool cf_require_one_hour(const cf_model *model)
{
    const cf_column *hours[CF_MAX_HOURS];
    if (cf_list_hours(model, hours) <= 1)
        return true;
    char names[CF_MESSAGE_SIZE / 2];
    name_hours(model, names, sizeof names);
    return CF_REJECT(model->log, cf_model_place(model),
                     "chain flows are for one hour, and the demands have several (%s); choose one "
                     "with the setting hour",
                     names);
}

bool cf_holds_amounts(const cf_column *column)
{
    return strcmp(column->name, "amount") == 0 || cf_hour_of_column(column->name) != NULL;
}
