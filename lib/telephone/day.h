/* The mean day of a set of calls: the traffic between every two sites in each quarter of an hour,
 * and the busy hours that it has (ITU-T E.500's time-consistent ones). Its size does not grow with
 * the calls. */
#ifndef CF_TELEPHONE_DAY_H
#define CF_TELEPHONE_DAY_H

#include "result/result.h"

enum { CF_SECONDS_IN_A_DAY = 86400, CF_MAX_DAYS = 1 << 16 /* from 1970 on */, CF_MAX_SITES = 2000 };

typedef struct cf_day cf_day;

/* It takes the option `days`. NULL on failure. */
cf_day *cf_day_create(const cf_model *model, const cf_names *sites, cf_pool *pool);

/* Notes that a record starts then, so that its day is one of those measured; and says whether such
 * a day counts. Times are local seconds since 1970. */
bool cf_note_record(cf_day *day, double start);

/* Adds the parts of a call that fall on days which count. */
bool cf_add_call(cf_day *day, uint32_t from, uint32_t to, double start, double end);

/* Adds the tables `demands` and `profile`, for the option busy_hours. Warnings are about `place`.
 */
bool cf_tabulate_day(const cf_day *day, cf_place place, cf_result *result);

#endif
