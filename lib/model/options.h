/* The options of a run: how to read, solve and write, as opposed to what the model is. */
#ifndef CF_MODEL_OPTIONS_H
#define CF_MODEL_OPTIONS_H

#include "base/pool.h"

typedef enum cf_option {
    CF_OPTION_METHOD,
    CF_OPTION_START,
    CF_OPTION_GAP,
    CF_OPTION_MAX_ITERATIONS,
    CF_OPTION_TIME_LIMIT,
    CF_OPTION_THREADS,
    CF_OPTION_SEED,
    CF_OPTION_ENCODING,
    CF_OPTION_EFFORT,
    CF_OPTION_HOLDING_TIMES,
    CF_OPTION_FROM,
    CF_OPTION_FORMAT,
    CF_OPTION_DEMAND,
    CF_OPTION_WRITE_ROUTES,
    CF_OPTION_WRITE_DEMANDS,
    CF_OPTION_DATA,
    CF_OPTION_STARTS,
    CF_OPTION_DERIVATIVES,
    CF_OPTION_WARM_START,
    CF_OPTION_WRITE_RESTART,
    CF_OPTION_SELECT_LINK,
    CF_OPTION_REPORT,
    CF_OPTION_WRITE_BUILT,
    CF_OPTION_RESERVE,
    CF_OPTION_CHOOSE_ROUTES,
    CF_OPTION_WRITE_TURNS,
    CF_OPTION_SKIM,
    CF_OPTION_SKIM_FORMAT,
    CF_OPTION_SOURCES,
    CF_OPTION_RETRY,
    CF_OPTION_SITES,
    CF_OPTION_BUSY_HOURS,
    CF_OPTION_DAYS,
    CF_OPTION_DATES,
    CF_OPTION_UTC_OFFSET,
    CF_OPTION_COUNT
} cf_option;

typedef enum cf_start_id {
    CF_START_AUTO,
    CF_START_GLPK,
    CF_START_CHEAPEST,
    CF_START_EQUAL
} cf_start_id;

/* Zeroed, it holds the defaults. */
typedef struct cf_options {
    char *text[CF_OPTION_COUNT]; /* as given, or NULL */
    double number[CF_OPTION_COUNT];
} cf_options;

bool cf_options_set(cf_options *options, cf_pool *pool, const char *key, const char *value);

const char *cf_option_name(cf_option option);

/* An option's number, or the position of its word among the choices. */
double cf_option_number(const cf_options *options, cf_option option);
int cf_option_threads(const cf_options *options);

#endif
