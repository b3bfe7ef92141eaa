#include "model/parameter.h"

#include <math.h>
#include <string.h>

#include "base/spelled_number.h"
#include "base/words.h"

bool cf_range_holds(cf_range range, double value)
{
    switch (range) {
    case CF_RANGE_FINITE:
        return isfinite(value);
    case CF_RANGE_NON_NEGATIVE:
        return isfinite(value) && value >= 0;
    case CF_RANGE_POSITIVE:
        return isfinite(value) && value > 0;
    case CF_RANGE_FRACTION:
        return value > 0 && value < 1;
    case CF_RANGE_ABOVE_ONE:
        return isfinite(value) && value > 1;
    case CF_RANGE_ZERO_TO_INF:
        return value >= 0;
    case CF_RANGE_ANY:
        return !isnan(value);
    case CF_RANGE_WHOLE:
        return value >= 0 && value <= 9e15 && value == floor(value);
    case CF_RANGE_FLAG:
        return value == 0 || value == 1;
    }
    return false;
}

const char *cf_range_text(cf_range range)
{
    switch (range) {
    case CF_RANGE_FINITE:
        return "a finite number";
    case CF_RANGE_NON_NEGATIVE:
        return "finite and not negative";
    case CF_RANGE_POSITIVE:
        return "finite and above 0";
    case CF_RANGE_FRACTION:
        return "above 0 and below 1 (write 1% as 0.01)";
    case CF_RANGE_ABOVE_ONE:
        return "finite and above 1";
    case CF_RANGE_ZERO_TO_INF:
        return "a number, 0 or more";
    case CF_RANGE_ANY:
        return "a number";
    case CF_RANGE_WHOLE:
        return "a whole number, 0 or more";
    case CF_RANGE_FLAG:
        return "true or false";
    }
    return "valid";
}

bool cf_parse_flag(const char *text, double *value)
{
    const bool yes =
        cf_word_index("true|yes|y|t|1|1.0|1,0|on|wahr|vrai|verdadero|verdadeiro|vero|waar", text) >=
        0;
    *value = yes;
    return yes || cf_word_index("false|no|n|f|0|0.0|0,0|off|falsch|faux|falso|onwaar", text) >= 0;
}

bool cf_parameter_parse(const cf_parameter *parameter, const char *text, cf_log *log,
                        cf_place place, double *value)
{
    if (parameter->choices != NULL) {
        *value = cf_word_index(parameter->choices, text);
        return *value >= 0 || CF_REJECT(log, place, "%s is '%s'; it must be one of %s",
                                        parameter->name, text, parameter->choices);
    }
    const cf_spelling spelling =
        parameter->range == CF_RANGE_FLAG
            ? (cf_parse_flag(text, value) ? CF_SPELLED_WELL : CF_NOT_A_NUMBER)
            : cf_read_spelled_number(text, CF_MARK_UNKNOWN, value);
    if (spelling == CF_AMBIGUOUS)
        return CF_REJECT(log, place,
                         "%s is '%s', which could be a decimal or thousands; write it with a "
                         "decimal point and no other mark",
                         parameter->name, text);
    return (spelling == CF_SPELLED_WELL && cf_range_holds(parameter->range, *value)) ||
           CF_REJECT(log, place, "%s is '%s'; it must be %s", parameter->name, text,
                     cf_range_text(parameter->range));
}
