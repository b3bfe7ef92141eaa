/* The values that a column, setting or option may take. */
#ifndef CF_MODEL_PARAMETER_H
#define CF_MODEL_PARAMETER_H

#include <chainflow/cost.h>

#include "base/log.h"

bool cf_range_holds(cf_range range, double value);

/* Ends the sentence "it must be ...". */
const char *cf_range_text(cf_range range);

/* Reads true, yes, 1 and their opposites, in any case. */
bool cf_parse_flag(const char *text, double *value);

/* Reads and checks the value of a setting or option. */
bool cf_parameter_parse(const cf_parameter *parameter, const char *text, cf_log *log,
                        cf_place place, double *value);

#endif
