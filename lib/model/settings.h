/* A model's settings as text, by key. The schema says which exist and what they mean. */
#ifndef CF_MODEL_SETTINGS_H
#define CF_MODEL_SETTINGS_H

#include "model/model.h"

/* Records a setting. One without a file replaces any other; one from a file must be new. */
bool cf_setting_put(cf_model *model, cf_place place, const char *key, const char *value);
bool cf_setting_put_number(cf_model *model, cf_place place, const char *key, double value);

void cf_setting_remove(cf_model *model, const char *key);

/* Records a setting that a file format implies, unless the model has it already. */
bool cf_setting_imply(cf_model *model, cf_place place, const char *key, const char *value);

const cf_setting *cf_setting_find(const cf_model *model, const char *key);

/* Its value, or `usual` if it is not set. */
const char *cf_setting_text(const cf_model *model, const char *key, const char *usual);

#endif
