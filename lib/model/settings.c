#include "model/settings.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"

static size_t setting_index(const cf_model *model, const char *key)
{
    size_t index = 0;
    while (index < model->setting_count && !cf_same_word(model->settings[index].key, key))
        index++;
    return index;
}

const cf_setting *cf_setting_find(const cf_model *model, const char *key)
{
    const size_t index = setting_index(model, key);
    return index < model->setting_count ? &model->settings[index] : NULL;
}

bool cf_setting_put(cf_model *model, cf_place place, const char *key, const char *value)
{
    enum { MAX_SETTINGS = 1000 };
    const size_t index = setting_index(model, key);
    const bool known = index < model->setting_count;
    if (known && place.file != NULL) {
        const cf_place first = model->settings[index].place;
        if (first.file == NULL && cf_word_index("demand_scale|capacity_scale", key) >= 0)
            CF_TELL(model->log, place,
                    "%s = %.40s takes the place of this file's %.40s, and does not multiply it",
                    key, model->settings[index].value, value);
        return first.file == NULL ||
               CF_REJECT(model->log, place,
                         "the setting '%s' is repeated (first on line %u); keep one", key,
                         first.line);
    }
    if (index >= MAX_SETTINGS)
        return CF_REJECT(model->log, place, "a model may have at most %d settings", MAX_SETTINGS);
    const cf_setting setting = {cf_pool_text(&model->pool, key), cf_pool_text(&model->pool, value),
                                place};
    if (setting.key == NULL || setting.value == NULL ||
        !CF_GROW(&model->pool, model->settings, model->setting_capacity, index + 1))
        return false;
    for (char *at = setting.key; *at != '\0'; at++)
        *at = cf_lower(*at);
    if (known) {
        cf_pool_release(&model->pool, model->settings[index].key);
        cf_pool_release(&model->pool, model->settings[index].value);
    } else {
        model->setting_count++;
    }
    model->settings[index] = setting;
    return true;
}

void cf_setting_remove(cf_model *model, const char *key)
{
    const size_t index = setting_index(model, key);
    if (index == model->setting_count)
        return;
    cf_setting *setting = &model->settings[index];
    cf_pool_release(&model->pool, setting->key);
    cf_pool_release(&model->pool, setting->value);
    memmove(setting, setting + 1, (--model->setting_count - index) * sizeof *setting);
}

const char *cf_setting_text(const cf_model *model, const char *key, const char *usual)
{
    const cf_setting *setting = cf_setting_find(model, key);
    return setting != NULL ? setting->value : usual;
}

bool cf_setting_put_number(cf_model *model, cf_place place, const char *key, double value)
{
    char text[CF_NUMBER_SIZE];
    cf_print_number(text, value);
    return cf_setting_put(model, place, key, text);
}

bool cf_setting_imply(cf_model *model, cf_place place, const char *key, const char *value)
{
    return cf_setting_find(model, key) != NULL || cf_setting_put(model, place, key, value);
}
