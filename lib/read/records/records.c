#include "read/records/records.h"

#include <string.h>

#include "base/arithmetic.h"
#include "core/run.h"
#include "model/schema.h"
#include "read/records/clock.h"
#include "read/records/layout.h"
#include "read/records/sites.h"
#include "read/text/chunks.h"
#include "telephone/day.h"

enum { USED, OTHER_DAY, WITHIN_SITE, WITHOUT_PREFIX, BAD, FATES };
enum { MOST_LOCATED = 5, SECONDS_IN_AN_HOUR = 3600 };

/* One pass over the file. */
typedef struct reader {
    cf_model *model;
    cf_pool *pool;
    const cf_sites *sites;
    cf_date_order order;
    cf_record_layout layout;
    cf_record row;
    cf_day *day;
    size_t fates[FATES];
    double seconds; /* of the calls that are used */
    bool has_universal;
    cf_place first_without_prefix, first_ambiguous;
    struct fault {
        cf_place place;
        const char *cause;
    } faults[MOST_LOCATED];
} reader;

static const char *cell(const reader *in, size_t column)
{
    return column < in->row.count ? in->row.cells[column] : "";
}

/* Sets when the call starts and ends, on the local clock; or returns why it cannot. An end counts
 * for more than a duration, which may leave out the ringing, unless it has lost its seconds. */
static const char *time_call(reader *in, double *start, double *end)
{
    const cf_record_layout *layout = &in->layout;
    cf_moment began, clock, ended;
    if (!cf_parse_moment(cell(in, layout->start), &in->order, &began) || !began.has_date)
        return "its start is not a date and a time";
    if (began.is_ambiguous && in->first_ambiguous.file == NULL)
        in->first_ambiguous = in->row.place;
    if (!began.has_time) {
        if (!cf_parse_moment(cell(in, layout->time), &in->order, &clock) || clock.has_date)
            return "its start has no time of day";
        clock.seconds += began.seconds;
        began = clock;
    }
    double length = cf_parse_duration(cell(in, layout->duration));
    if (cf_parse_moment(cell(in, layout->end), &in->order, &ended) && ended.has_time &&
        (ended.has_seconds || isnan(length)))
        length = ended.has_date ? (ended.seconds - ended.zone) - (began.seconds - began.zone)
                                : fmod(ended.seconds - fmod(began.seconds, CF_SECONDS_IN_A_DAY) +
                                           CF_SECONDS_IN_A_DAY,
                                       CF_SECONDS_IN_A_DAY);
    in->has_universal |= began.is_universal;
    *start = began.seconds +
             (began.is_universal
                  ? SECONDS_IN_AN_HOUR * cf_option_number(&in->model->options, CF_OPTION_UTC_OFFSET)
                  : 0);
    *end = *start + length;
    if (!(*start >= CF_SECONDS_IN_A_DAY && *start < (double)CF_MAX_DAYS * CF_SECONDS_IN_A_DAY))
        return "its start is not after the first day of 1970 and before 2149";
    return isnan(length)                  ? "it has no duration or end that can be read"
           : length < 0                   ? "it ends before it starts"
           : length > CF_SECONDS_IN_A_DAY ? "it lasts for more than a day"
                                          : NULL;
}

static bool take_record(reader *in)
{
    const char *caller = cell(in, in->layout.from), *called = cell(in, in->layout.to),
               *fault = in->row.fault;
    double start = 0, end = 0;
    fault = fault != NULL ? fault
            : cf_is_rounded_number(caller) || cf_is_rounded_number(called)
                ? "a spreadsheet has rounded its number"
                : time_call(in, &start, &end);
    if (fault != NULL) {
        if (in->fates[BAD] < MOST_LOCATED)
            in->faults[in->fates[BAD]] = (struct fault){in->row.place, fault};
        in->fates[BAD]++;
        return true;
    }
    const bool counts = cf_note_record(in->day, start);
    const uint32_t from = cf_site_of(in->sites, caller), to = cf_site_of(in->sites, called);
    const int fate = from == CF_NONE || to == CF_NONE ? WITHOUT_PREFIX
                     : from == to                     ? WITHIN_SITE
                     : counts                         ? USED
                                                      : OTHER_DAY;
    if (in->fates[fate]++ == 0 && fate == WITHOUT_PREFIX)
        in->first_without_prefix = in->row.place;
    in->seconds += fate == USED ? end - start : 0;
    return (fate != USED && fate != OTHER_DAY) || cf_add_call(in->day, from, to, start, end);
}

/* The file must be read again once a later date has settled an earlier one. */
static bool must_start_again(const reader *in)
{
    return in->first_ambiguous.file != NULL && in->order != CF_EITHER_FIRST;
}

/* A record is one line, so that a stray quote spoils no other. */
static bool take_lines(reader *in, cf_text *text)
{
    for (; text->begin < text->end && !must_start_again(in); text->place.line++) {
        cf_text line = {text->begin,
                        (char *)memchr(text->begin, '\n', (size_t)(text->end - text->begin)) + 1,
                        text->place};
        text->begin = line.end;
        in->row.row_comments = 0;
        if (!cf_record_next(&in->row, in->pool, &line, in->layout.separator))
            return false;
        in->row.fault =
            in->row.row_comments > 0 ? "it starts with #, as a comment does" : in->row.fault;
        if ((in->row.count > 0 || in->row.fault != NULL) && !take_record(in))
            return false;
    }
    return true;
}

static bool is_cancelled(const reader *in)
{
    const cf_model *model = in->model;
    const cf_progress progress = {in->fates[USED], NAN, NAN, "reading call records", NAN};
    if (model->progress == NULL || model->progress(model->progress_user, &progress) == 0)
        return false;
    return !CF_FAIL(model->log, CF_ERROR_STOPPED, "the run was interrupted");
}

/* A second pass takes the first one's layout, and the line on which its records start. */
static bool read_pass(reader *in, const char *path, uint32_t *first_line, cf_result *result)
{
    cf_chunks chunks;
    cf_text text = {.place = {path, 1}};
    bool ok = cf_chunks_open(&chunks, in->pool, path) && cf_next_chunk(&chunks, &text) &&
              (*first_line > 0 || cf_find_layout(in->model, in->pool, &text, &in->layout)) &&
              (in->day = cf_day_create(in->model, &in->sites->nodes, in->pool)) != NULL;
    while (ok && text.place.line < *first_line && cf_text_next_line(&text, &(cf_place){0}) != NULL)
        continue;
    *first_line = text.place.line;
    in->row.width = 1 + (in->layout.from > in->layout.to ? in->layout.from : in->layout.to);
    do
        ok = ok && take_lines(in, &text) && !is_cancelled(in) && cf_next_chunk(&chunks, &text);
    while (ok && text.begin < text.end && !must_start_again(in));
    result->input = cf_pool_copy(&result->pool, &chunks.identity, 1, sizeof(cf_input));
    cf_chunks_close(&chunks);
    return ok;
}

static bool read_records(reader *in, const char *path, cf_result *result)
{
    struct stat status;
    uint32_t first_line = 0;
    if (!read_pass(in, path, &first_line, result))
        return false;
    if (in->first_ambiguous.file == NULL)
        return true;
    if (!must_start_again(in) || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return CF_REJECT(in->model->log, in->first_ambiguous,
                         "the day and the month of this record could be swapped, and %s; give "
                         "--dates dmy or mdy",
                         must_start_again(in) ? "a pipe cannot be read again"
                                              : "no other settles that");
    *in = (reader){in->model, in->pool, in->sites, in->order, in->layout, .day = NULL};
    return read_pass(in, path, &first_line, result);
}

static bool account_for_records(const reader *in, cf_place place, cf_result *result)
{
    static const char *const KEYS[FATES] = {"records_used", "records_on_other_days",
                                            "records_within_site", "records_without_prefix",
                                            "records_bad"};
    cf_log *log = in->model->log;
    const size_t *fates = in->fates;
    size_t all = 0;
    for (int fate = 0; fate < FATES; fate++)
        all += fates[fate];
    if (2 * fates[BAD] > all)
        return CF_REJECT(log, in->faults[0].place,
                         "%zu of the %zu records are bad, this the first: %s; the setting "
                         "csv_columns names other columns",
                         fates[BAD], all, in->faults[0].cause);
    if (in->seconds == 0)
        return CF_REJECT(
            log, place,
            "there is no traffic between sites: of %zu records, %zu are within a site, %zu have a "
            "number without a prefix, and %zu are on days that do not count",
            all, fates[WITHIN_SITE], fates[WITHOUT_PREFIX], fates[OTHER_DAY]);
    for (size_t i = 0; i < fates[BAD] && i < MOST_LOCATED; i++)
        CF_WARN(log, in->faults[i].place, "bad record %zu of %zu is left out: %s", i + 1,
                fates[BAD], in->faults[i].cause);
    if (fates[WITHOUT_PREFIX] > 0)
        CF_WARN(log, in->first_without_prefix,
                "%zu record(s), this the first, are left out: a number has none of the sites' "
                "prefixes. The prefix * takes all others",
                fates[WITHOUT_PREFIX]);
    if (in->has_universal && in->model->options.text[CF_OPTION_UTC_OFFSET] == NULL)
        CF_TELL(
            log, place,
            "the times are in UTC, and so are the hours and days; --utc-offset makes them local");
    cf_result_put_count(result, "records_read", all);
    for (int fate = 0; fate < FATES; fate++)
        cf_result_put_count(result, KEYS[fate], fates[fate]);
    cf_result_put_number(result, "mean_holding_seconds", in->seconds / (double)fates[USED]);
    return true;
}

bool cf_read_call_records(cf_result *result, const char *path)
{
    cf_model *model = result->model;
    const char *sites_path = model->options.text[CF_OPTION_SITES], *slash = strrchr(path, '/');
    const double started = cf_now(),
                 offset = cf_option_number(&model->options, CF_OPTION_UTC_OFFSET);
    if (sites_path == NULL)
        return CF_REJECT(model->log, CF_NOWHERE,
                         "the option sites must name a table with the columns prefix and node");
    if (fabs(offset) > 24)
        return CF_REJECT(model->log, CF_NOWHERE, "utc_offset is %g; it is in hours, from -24 to 24",
                         offset);
    cf_pool pool = {.log = model->log};
    cf_sites sites;
    reader in = {model, &pool, &sites,
                 (cf_date_order)cf_option_number(&model->options, CF_OPTION_DATES), .day = NULL};
    model->half_read = true; /* so that csv_columns acts */
    const bool ok = cf_settings_check(model) && cf_check_renames(model, false) &&
                    cf_read_sites(model, &pool, sites_path, &sites) &&
                    read_records(&in, path, result) && cf_check_renames(model, true) &&
                    account_for_records(&in, (cf_place){path, 0}, result) &&
                    cf_tabulate_day(in.day, (cf_place){path, 0}, result);
    model->half_read = false;
    cf_result_put_text(result, "records", slash != NULL ? slash + 1 : path);
    cf_result_put_number(result, "seconds", cf_now() - started);
    cf_pool_clear(&pool);
    return ok;
}
