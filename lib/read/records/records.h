/* From call records to busy-hour traffic. No message or result holds a telephone number. */
#ifndef CF_READ_RECORDS_RECORDS_H
#define CF_READ_RECORDS_RECORDS_H

#include "result/result.h"

/* Fills in a new result. It takes the options sites, busy_hours, days, dates and utc_offset. */
bool cf_read_call_records(cf_result *result, const char *path);

#endif
