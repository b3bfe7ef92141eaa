/* What a reader did with each part of its input: a table, a column, a code in a cell or a unit.
 * `check` lists it. What could change the answer is applied or refused; the rest is passed over. */
#ifndef CF_MODEL_READING_H
#define CF_MODEL_READING_H

#include "model/model.h"

/* For what concerns the model as a whole. */
#define CF_REJECT_MODEL(model, ...) CF_REJECT((model)->log, cf_model_place(model), __VA_ARGS__)
#define CF_WARN_MODEL(model, ...) CF_WARN((model)->log, cf_model_place(model), __VA_ARGS__)
#define CF_TELL_MODEL(model, ...) CF_TELL((model)->log, cf_model_place(model), __VA_ARGS__)

/* Each of these records `item` of the file at `place`, with a few words on how or why, which may be
 * "". They fail only when out of memory, and cost too much to call for every row of a table. */
bool cf_applied(cf_model *model, cf_place place, const char *item, const char *format, ...)
    CF_PRINTF(4, 5);
bool cf_passed_over(cf_model *model, cf_place place, const char *item, const char *format, ...)
    CF_PRINTF(4, 5);

/* Fails with "CAUSE; to go on without it, set ignore = ITEM". If the setting `ignore` does list the
 * item, this records that and succeeds, and the caller leaves the item out. */
bool cf_refuse(cf_model *model, cf_place place, const char *item, const char *format, ...)
    CF_PRINTF(4, 5);

/* For an item that would be applied, but which the user may turn off: whether the setting `ignore`
 * lists it, which is then recorded. A lack of memory is only logged. */
bool cf_is_ignored(cf_model *model, cf_place place, const char *item);

bool cf_was_applied(const cf_model *model, const char *item);

/* Warns of each item in that setting that no reader asked about. */
void cf_warn_of_idle_ignores(const cf_model *model);

#endif
