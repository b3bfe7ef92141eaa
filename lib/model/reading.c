#include "model/reading.h"

#include <stdarg.h>
#include <string.h>

#include "model/schema.h"

enum { TEXT_SIZE = 400 };

static const char IGNORED[] = "ignored";

static bool put_cell(cf_model *model, size_t column, const char *text)
{
    cf_reading *reading = &model->reading;
    const size_t row = reading->keys.count;
    if (!CF_GROW(&model->pool, reading->cells[column], reading->capacity[column], row + 1) ||
        (cf_names_find(&reading->texts, text) == CF_NONE &&
         !cf_names_add(&reading->texts, &model->pool, text)))
        return false;
    reading->cells[column][row] = cf_names_find(&reading->texts, text);
    return true;
}

static bool record(cf_model *model, cf_place place, const char *item, const char *treatment,
                   const char *detail)
{
    const char *path = place.file != NULL ? place.file : "", *slash = strrchr(path, '/');
    char file[TEXT_SIZE], name[TEXT_SIZE], key[3 * TEXT_SIZE];
    cf_format(file, sizeof file, "%s", slash != NULL && slash[1] != '\0' ? slash + 1 : path);
    cf_format(name, sizeof name, "%s", item);
    cf_format(key, sizeof key, "%s/%s/%s", treatment, file, name);
    if (cf_names_find(&model->reading.keys, key) != CF_NONE)
        return true;
    if (treatment == IGNORED)
        CF_TELL(model->log, place, "'%s' is left out, as the setting ignore asks", name);
    return put_cell(model, CF_READING_FILE, file) && put_cell(model, CF_READING_ITEM, name) &&
           put_cell(model, CF_READING_TREATMENT, treatment) &&
           put_cell(model, CF_READING_DETAIL, detail) &&
           cf_names_add(&model->reading.keys, &model->pool, key);
}

bool cf_applied(cf_model *model, cf_place place, const char *item, const char *format, ...)
{
    char detail[TEXT_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    cf_append_list(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return record(model, place, item, "applied", detail);
}

bool cf_passed_over(cf_model *model, cf_place place, const char *item, const char *format, ...)
{
    char detail[TEXT_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    cf_append_list(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return record(model, place, item, "passed over", detail);
}

/* Copies the next item of the setting's list, and returns the rest; NULL at the end. */
static const char *next_item(const char *list, char item[TEXT_SIZE])
{
    list += strspn(list, "|, ");
    if (*list == '\0')
        return NULL;
    const size_t length = strcspn(list, "|,");
    cf_format(item, TEXT_SIZE, "%.*s", (int)length, list);
    cf_trim(item);
    return list + length;
}

static bool is_ignored(const cf_model *model, const char *item)
{
    char listed[TEXT_SIZE];
    for (const char *list = cf_setting_text(model, "ignore", "");
         (list = next_item(list, listed)) != NULL;)
        if (cf_same_heading(listed, item))
            return true;
    return false;
}

bool cf_refuse(cf_model *model, cf_place place, const char *item, const char *format, ...)
{
    char cause[TEXT_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    cf_append_list(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (is_ignored(model, item))
        return record(model, place, item, IGNORED, cause);
    const char *others = cf_setting_text(model, "ignore", "");
    return CF_REJECT(model->log, place, "%s; to go on without it, set ignore = %s%s%s", cause,
                     others, *others != '\0' ? "," : "", item);
}

bool cf_is_ignored(cf_model *model, cf_place place, const char *item)
{
    const bool ignored = is_ignored(model, item);
    if (ignored)
        (void)record(model, place, item, IGNORED, "");
    return ignored;
}

static bool was_treated(const cf_reading *reading, const char *item, const char *treatment)
{
    const uint32_t wanted = cf_names_find(&reading->texts, treatment);
    for (size_t row = 0; row < reading->keys.count; row++)
        if (reading->cells[CF_READING_TREATMENT][row] == wanted &&
            cf_same_heading(cf_names_get(&reading->texts, reading->cells[CF_READING_ITEM][row]),
                            item))
            return true;
    return false;
}

bool cf_was_applied(const cf_model *model, const char *item)
{
    return was_treated(&model->reading, item, "applied");
}

void cf_warn_of_idle_ignores(const cf_model *model)
{
    char item[TEXT_SIZE];
    for (const char *list = cf_setting_text(model, "ignore", "");
         (list = next_item(list, item)) != NULL;)
        if (!was_treated(&model->reading, item, IGNORED))
            CF_WARN(model->log, cf_model_place(model),
                    "ignore = %s has no effect: the model has nothing of that name to leave out",
                    item);
}
