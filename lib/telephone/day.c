#include "telephone/day.h"

#include <stdlib.h>
#include <string.h>

#include "base/arithmetic.h"
#include "base/words.h"
#include "model/hours.h"
#include "model/reading.h"

enum {
    QUARTERS = 96,
    QUARTER = CF_SECONDS_IN_A_DAY / QUARTERS,
    WEEK = 7,
    FIRST_WEEKDAY = 3 /* Thursday */
};
/* A day with less than this share of the mean day's records is probably a holiday or a stray date.
 */
#define QUIET_DAY 0.25

typedef struct pair_day {
    double seconds[QUARTERS];
} pair_day;

struct cf_day {
    cf_pool *pool;
    const cf_names *sites;
    bool counts[WEEK]; /* from Monday */
    uint32_t *records; /* by day */
    uint32_t *pair_of; /* by from * sites + to: its place in `pairs`, from 1 */
    pair_day *pairs;
    size_t pair_count, capacity;
};

/* -1 if it is none. */
static int weekday_named(char *word)
{
    const int index =
        cf_word_index("mon|tue|wed|thu|fri|sat|sun|monday|tuesday|wednesday|thursday|friday|"
                      "saturday|sunday|1|2|3|4|5|6|7",
                      cf_trim(word));
    return index < 0 ? index : index % WEEK;
}

static bool choose_days(cf_day *self, const cf_model *model)
{
    const char *given = model->options.text[CF_OPTION_DAYS], *rest = given == NULL ? "mon-fri"
                                                                     : cf_same_word(given, "all")
                                                                         ? "mon-sun"
                                                                         : given;
    char item[CF_LABEL_SIZE];
    int first = -1, last = -1;
    while ((rest = cf_next_word(rest, ",|", item, sizeof item)) != NULL) {
        char *hyphen = strchr(item, '-');
        if (hyphen != NULL)
            *hyphen = '\0';
        first = weekday_named(item);
        last = hyphen != NULL ? weekday_named(hyphen + 1) : first;
        if (first < 0 || last < 0)
            break;
        for (int step = 0; step <= (last - first + WEEK) % WEEK; step++)
            self->counts[(first + step) % WEEK] = true;
    }
    return (first >= 0 && last >= 0) ||
           CF_REJECT(model->log, CF_NOWHERE,
                     "days is '%.60s'; write weekdays, as in mon-fri or sat,sun, or all", given);
}

cf_day *cf_day_create(const cf_model *model, const cf_names *sites, cf_pool *pool)
{
    const double hours = cf_option_number(&model->options, CF_OPTION_BUSY_HOURS);
    if (hours < 1 || hours > CF_MAX_HOURS) {
        (void)CF_REJECT(model->log, CF_NOWHERE, "busy_hours is %g; it must be from 1 to %d", hours,
                        CF_MAX_HOURS);
        return NULL;
    }
    cf_day *self = CF_NEW(pool, cf_day, 1);
    if (self == NULL)
        return NULL;
    *self = (cf_day){pool, sites, .records = CF_NEW(pool, uint32_t, CF_MAX_DAYS),
                     .pair_of = CF_NEW(pool, uint32_t, sites->count * sites->count)};
    return !pool->failed && choose_days(self, model) ? self : NULL;
}

static bool counts(const cf_day *self, size_t day)
{
    return self->counts[(day + FIRST_WEEKDAY) % WEEK];
}

bool cf_note_record(cf_day *day, double start)
{
    const size_t index = (size_t)(start / CF_SECONDS_IN_A_DAY);
    day->records[index]++;
    return counts(day, index);
}

bool cf_add_call(cf_day *day, uint32_t from, uint32_t to, double start, double end)
{
    uint32_t *place = &day->pair_of[from * day->sites->count + to];
    for (size_t quarter = (size_t)(start / QUARTER); (double)quarter * QUARTER < end; quarter++) {
        if (!counts(day, quarter / QUARTERS))
            continue;
        if (*place == 0) {
            if (!CF_GROW(day->pool, day->pairs, day->capacity, day->pair_count + 1))
                return false;
            day->pairs[day->pair_count] = (pair_day){{0}};
            *place = (uint32_t)++day->pair_count;
        }
        day->pairs[*place - 1].seconds[quarter % QUARTERS] +=
            cf_min((double)(quarter + 1) * QUARTER, end) - cf_max((double)quarter * QUARTER, start);
    }
    return true;
}

/* The days that count and have a record. */
static size_t count_days(const cf_day *self, cf_place place)
{
    size_t days = 0, quiet = 0;
    double records = 0;
    for (size_t day = 0; day < CF_MAX_DAYS; day++) {
        days += counts(self, day) && self->records[day] > 0;
        records += counts(self, day) ? self->records[day] : 0;
    }
    for (size_t day = 0; day < CF_MAX_DAYS; day++)
        quiet += counts(self, day) && self->records[day] > 0 &&
                 self->records[day] * (double)days < QUIET_DAY * records;
    if (quiet > 0)
        CF_WARN(self->pool->log, place,
                "%zu of the %zu days that count have less than a quarter of the mean day's "
                "records. They "
                "lower the traffic; if they are holidays or parts of days, take their records out",
                quiet, days);
    return days;
}

/* The hour may run past midnight. */
static double in_hour(const pair_day *pair, size_t first)
{
    double seconds = 0;
    for (size_t quarter = first; quarter < first + 4; quarter++)
        seconds += pair->seconds[quarter % QUARTERS];
    return seconds;
}

static size_t best_of(const double score[QUARTERS], const bool is_taken[QUARTERS])
{
    size_t best = 0;
    for (size_t quarter = 1; quarter < QUARTERS; quarter++)
        if (is_taken[best] || (!is_taken[quarter] && score[quarter] > score[best]))
            best = quarter;
    return best;
}

/* The hour that would bring the pairs nearest their own peaks, beside those that are taken. */
static size_t next_hour(const cf_day *self, const bool is_taken[QUARTERS])
{
    double score[QUARTERS] = {0}, own[QUARTERS];
    for (size_t pair = 0; pair < self->pair_count; pair++) {
        double peak = 0, reached = 0;
        for (size_t quarter = 0; quarter < QUARTERS; quarter++) {
            own[quarter] = in_hour(&self->pairs[pair], quarter);
            peak = cf_max(own[quarter], peak);
            reached = is_taken[quarter] ? cf_max(own[quarter], reached) : reached;
        }
        for (size_t quarter = 0; peak > 0 && quarter < QUARTERS; quarter++)
            score[quarter] += cf_max(own[quarter], reached) / peak;
    }
    return best_of(score, is_taken);
}

static void name_quarter(char name[CF_LABEL_SIZE], const char *prefix, size_t quarter, char mark)
{
    cf_format(name, CF_LABEL_SIZE, "%s%02zu%c%02zu", prefix, quarter / 4, mark, quarter % 4 * 15);
}

/* The pairs are in the order of the sites. */
static void tabulate_demands(const cf_day *self, const bool is_taken[QUARTERS], bool has_several,
                             double hour_seconds, cf_result *result)
{
    const size_t sites = self->sites->count;
    cf_result_table *table = cf_result_add_table(result, "demands", self->pair_count);
    const cf_names *names = cf_result_copy_names(result, self->sites);
    uint32_t *from = CF_NEW(&result->pool, uint32_t, table->rows),
             *to = CF_NEW(&result->pool, uint32_t, table->rows);
    for (size_t at = 0, row = 0; !result->pool.failed && at < sites * sites; at++)
        if (self->pair_of[at] > 0) {
            from[row] = (uint32_t)(at / sites);
            to[row++] = (uint32_t)(at % sites);
        }
    cf_result_add_field(table, (cf_field){"from", .names = names, .index = from});
    cf_result_add_field(table, (cf_field){"to", .names = names, .index = to});
    for (size_t quarter = 0; quarter < QUARTERS; quarter++) {
        char name[CF_LABEL_SIZE];
        name_quarter(name, CF_HOUR_PREFIX, quarter, 'h');
        const char *kept =
            is_taken[quarter] ? cf_pool_text(&result->pool, has_several ? name : "amount") : NULL;
        double *amount = kept != NULL ? cf_result_new_column(result, table, kept) : NULL;
        for (size_t row = 0; amount != NULL && !result->pool.failed && row < table->rows; row++)
            amount[row] =
                in_hour(&self->pairs[self->pair_of[from[row] * sites + to[row]] - 1], quarter) /
                hour_seconds;
    }
}

static void tabulate_profile(const pair_day *all, const bool is_taken[QUARTERS], double days,
                             cf_result *result)
{
    cf_result_table *table = cf_result_add_table(result, "profile", QUARTERS);
    cf_names *times = CF_NEW(&result->pool, cf_names, 1);
    cf_result_add_field(table, (cf_field){"time", .names = times});
    double *amount = cf_result_new_column(result, table, "amount"),
           *busy = cf_result_new_column(result, table, "busy");
    for (size_t quarter = 0; !result->pool.failed && quarter < QUARTERS; quarter++) {
        char name[CF_LABEL_SIZE];
        name_quarter(name, "", quarter, ':');
        (void)cf_names_add(times, &result->pool, name);
        amount[quarter] = all->seconds[quarter] / (days * QUARTER);
        for (size_t i = 0; is_taken[quarter] && i < 4; i++)
            busy[(quarter + i) % QUARTERS] = 1;
    }
}

bool cf_tabulate_day(const cf_day *day, cf_place place, cf_result *result)
{
    const size_t hours = (size_t)cf_option_number(&result->model->options, CF_OPTION_BUSY_HOURS);
    const double days = (double)count_days(day, place);
    pair_day all = {{0}};
    double score[QUARTERS], seconds = 0;
    bool is_taken[QUARTERS] = {false};
    char name[CF_LABEL_SIZE];
    for (size_t at = 0; at < day->pair_count * QUARTERS; at++)
        all.seconds[at % QUARTERS] += day->pairs[at / QUARTERS].seconds[at % QUARTERS];
    for (size_t quarter = 0; quarter < QUARTERS; quarter++) {
        score[quarter] = in_hour(&all, quarter);
        seconds += all.seconds[quarter];
    }
    const size_t busiest = best_of(score, is_taken);
    is_taken[busiest] = true;
    for (size_t taken = 1; taken < hours; taken++)
        is_taken[next_hour(day, is_taken)] = true;
    tabulate_demands(day, is_taken, hours > 1, days * 4 * QUARTER, result);
    tabulate_profile(&all, is_taken, days, result);
    name_quarter(name, "", busiest, ':');
    cf_result_put_count(result, "days", (size_t)days);
    cf_result_put_text(result, "busy_hour", name);
    cf_result_put_number(result, "amount", score[busiest] / (days * 4 * QUARTER));
    cf_result_put_number(result, "busy_hours_in_a_day", seconds / score[busiest]);
    cf_result_put_count(result, "demands", day->pair_count);
    return !result->pool.failed;
}
