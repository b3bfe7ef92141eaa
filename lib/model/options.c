#include "model/options.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/parallel.h"
#include "base/words.h"
#include "model/parameter.h"

/* An option whose fallback is NaN takes any text. */
static const cf_parameter OPTIONS[CF_OPTION_COUNT] = {
    [CF_OPTION_METHOD] = {NULL, "method", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_START] = {NULL, "start", 0, CF_RANGE_WHOLE, "auto|glpk|cheapest|equal"},
    [CF_OPTION_GAP] = {NULL, "gap", 1e-6, CF_RANGE_NON_NEGATIVE, NULL},
    [CF_OPTION_MAX_ITERATIONS] = {NULL, "max_iterations", 1e6, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_TIME_LIMIT] = {NULL, "time_limit", INFINITY, CF_RANGE_ZERO_TO_INF, NULL},
    [CF_OPTION_THREADS] = {NULL, "threads", 0, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_SEED] = {NULL, "seed", 1, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_ENCODING] = {NULL, "encoding", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_EFFORT] = {NULL, "effort", 1, CF_RANGE_NON_NEGATIVE, NULL},
    [CF_OPTION_HOLDING_TIMES] = {NULL, "holding_times", 20000, CF_RANGE_NON_NEGATIVE, NULL},
    [CF_OPTION_FROM] = {NULL, "from", 0, CF_RANGE_WHOLE, "chain-flow|textbook"},
    [CF_OPTION_FORMAT] = {NULL, "format", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_DEMAND] = {NULL, "demand", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_WRITE_ROUTES] = {NULL, "write_routes", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_WRITE_DEMANDS] = {NULL, "write_demands", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_DATA] = {NULL, "data", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_STARTS] = {NULL, "starts", 1, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_DERIVATIVES] = {NULL, "derivatives", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_WARM_START] = {NULL, "warm_start", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_WRITE_RESTART] = {NULL, "write_restart", 1, CF_RANGE_FLAG, NULL},
    [CF_OPTION_SELECT_LINK] = {NULL, "select_link", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_REPORT] = {NULL, "report", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_WRITE_BUILT] = {NULL, "write_built", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_RESERVE] = {NULL, "reserve", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_CHOOSE_ROUTES] = {NULL, "choose_routes", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_WRITE_TURNS] = {NULL, "write_turns", 0, CF_RANGE_FLAG, NULL},
    [CF_OPTION_SKIM] = {NULL, "skim", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_SKIM_FORMAT] = {NULL, "skim_format", 0, CF_RANGE_WHOLE, "csv|omx"},
    [CF_OPTION_SOURCES] = {NULL, "sources", INFINITY, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_RETRY] = {NULL, "retry", 0, CF_RANGE_NON_NEGATIVE, NULL},
    [CF_OPTION_SITES] = {NULL, "sites", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_BUSY_HOURS] = {NULL, "busy_hours", 1, CF_RANGE_WHOLE, NULL},
    [CF_OPTION_DAYS] = {NULL, "days", NAN, CF_RANGE_FINITE, NULL},
    [CF_OPTION_DATES] = {NULL, "dates", 0, CF_RANGE_WHOLE, "auto|dmy|mdy"},
    [CF_OPTION_UTC_OFFSET] = {NULL, "utc_offset", 0, CF_RANGE_FINITE, NULL},
};

bool cf_options_set(cf_options *options, cf_pool *pool, const char *key, const char *value)
{
    size_t index = 0;
    while (index < CF_OPTION_COUNT && strcmp(OPTIONS[index].name, key) != 0)
        index++;
    if (index == CF_OPTION_COUNT) {
        cf_suggestion suggestion = {.typed = key};
        for (size_t i = 0; i < CF_OPTION_COUNT; i++)
            cf_suggest(&suggestion, OPTIONS[i].name);
        return CF_REJECT(pool->log, CF_NOWHERE, "unknown option '%s'%s", key, suggestion.hint);
    }
    double number = 0;
    char *text = NULL;
    if (value != NULL) {
        if (!isnan(OPTIONS[index].fallback) &&
            !cf_parameter_parse(&OPTIONS[index], value, pool->log, CF_NOWHERE, &number))
            return false;
        text = cf_pool_text(pool, value);
        if (text == NULL)
            return false;
    }
    cf_pool_release(pool, options->text[index]);
    options->text[index] = text;
    options->number[index] = number;
    return true;
}

const char *cf_option_name(cf_option option)
{
    return OPTIONS[option].name;
}

double cf_option_number(const cf_options *options, cf_option option)
{
    return options->text[option] != NULL ? options->number[option] : OPTIONS[option].fallback;
}

int cf_option_threads(const cf_options *options)
{
    const double asked = cf_option_number(options, CF_OPTION_THREADS);
    return (int)fmin(asked > 0 ? asked : (double)cf_default_threads(), CF_MAX_THREADS);
}
