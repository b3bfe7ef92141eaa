#include "result/difference.h"

#include <math.h>
#include <string.h>

#include "model/centroids.h"
#include "model/schema.h"

/* A link gains or loses if its flow changes by more than this share of the larger flow. */
static const double NOTICEABLE = 0.01;
static const char *const RUN_NAMES[CF_RUNS] = {"base", "other"};

typedef struct differ {
    cf_result *result;
    cf_pool *pool;
    const cf_saved_links *runs;
    cf_matched_links links;
    cf_result_table *table;
} differ;

/* A heading such as flow_ab:truck has a measure, and perhaps a direction and a class or hour. */
typedef struct heading {
    char measure[16];
    const char *rest; /* the text after the measure */
    const char *part; /* the text from the colon on */
} heading;

static heading parse_heading(const char *text)
{
    heading parsed = {.rest = text + strcspn(text, "_:"), .part = text + strcspn(text, ":")};
    cf_format(parsed.measure, sizeof parsed.measure, "%.*s", (int)(parsed.rest - text), text);
    return parsed;
}

static bool is_one_way(const heading *name)
{
    return name->rest != name->part;
}

/* A link that is not there carries nothing, but has no time. */
static double value_if_absent(const heading *name)
{
    return cf_word_index("flow|circuits", name->measure) >= 0 ? 0 : NAN;
}

bool cf_is_compared(const char *text)
{
    const heading name = parse_heading(text);
    return cf_word_index("flow|time|load|circuits", name.measure) >= 0 &&
           (!is_one_way(&name) ||
            (name.part - name.rest == 3 &&
             (strncmp(name.rest, "_ab", 3) == 0 || strncmp(name.rest, "_ba", 3) == 0)));
}

static const double *saved_column(const cf_saved_links *run, const char *name)
{
    const uint32_t column = name != NULL ? cf_names_find(&run->columns, name) : CF_NONE;
    return column != CF_NONE ? run->values[column] : NULL;
}

/* NULL if the run lacks it. Without columns for directions, each row is the way from A to B. */
static const double *values_in(const differ *self, const cf_saved_links *run, const char *text)
{
    const heading name = parse_heading(text);
    const double *values = saved_column(run, text);
    if (values != NULL || !is_one_way(&name))
        return values;
    values = saved_column(run, cf_pool_join(self->pool, name.measure, "", name.part));
    return values == NULL || name.rest[1] == 'a'
               ? values
               : cf_pool_filled(self->pool, run->ids.count, value_if_absent(&name));
}

/* Adds a column such as flow_change_ab:truck. */
static double *add_column(const differ *self, const heading *name, const char *role)
{
    cf_pool *pool = &self->result->pool;
    const char *stem = cf_pool_join(pool, name->measure, "_", role),
               *text = stem != NULL ? cf_pool_join(pool, stem, "", name->rest) : NULL;
    if (self->table->field_count == CF_MAX_RESULT_COLUMNS) {
        (void)CF_REJECT(pool->log, ((cf_place){self->runs[CF_BASE].file, 1}),
                        "these columns would need more than the %d that a table may have; compare "
                        "copies with fewer classes or hours",
                        CF_MAX_RESULT_COLUMNS);
        return NULL;
    }
    return text != NULL ? cf_result_new_column(self->result, self->table, text) : NULL;
}

static bool compare_column(const differ *self, const char *text, size_t owner)
{
    const heading name = parse_heading(text);
    const double *saved[CF_RUNS] = {values_in(self, &self->runs[CF_BASE], text),
                                    values_in(self, &self->runs[CF_OTHER], text)};
    if (saved[CF_BASE] == NULL || saved[CF_OTHER] == NULL) {
        if (!self->pool->failed && !is_one_way(&name))
            CF_WARN(self->pool->log, ((cf_place){self->runs[owner].file, 0}),
                    "only the %s run has the column '%s', so it is not compared", RUN_NAMES[owner],
                    text);
        return !self->pool->failed;
    }
    double *own[CF_RUNS];
    for (size_t run = 0; run < CF_RUNS; run++)
        own[run] = is_one_way(&name) ? CF_NEW(self->pool, double, self->table->rows)
                                     : add_column(self, &name, RUN_NAMES[run]);
    double *change = add_column(self, &name, "change");
    if (own[CF_BASE] == NULL || own[CF_OTHER] == NULL || change == NULL)
        return false;
    const double absent = value_if_absent(&name);
    for (size_t link = 0; link < self->table->rows; link++) {
        double value[CF_RUNS];
        for (size_t run = 0; run < CF_RUNS; run++) {
            const uint32_t row = self->links.row[run][link];
            own[run][link] = row != CF_NONE ? saved[run][row] : NAN;
            value[run] = row != CF_NONE ? saved[run][row] : absent;
        }
        /* A link that is closed in both has the same infinite time. */
        change[link] = value[CF_OTHER] == value[CF_BASE] ? 0 : value[CF_OTHER] - value[CF_BASE];
    }
    return true;
}

static bool compare_columns(const differ *self)
{
    for (size_t run = 0; run < CF_RUNS; run++)
        for (size_t column = 0; column < self->runs[run].columns.count; column++) {
            const char *name = cf_names_get(&self->runs[run].columns, column);
            if ((run == CF_BASE || saved_column(&self->runs[CF_BASE], name) == NULL) &&
                !compare_column(self, name, run))
                return false;
        }
    return true;
}

/* Adds the column that says which runs have each link. */
static bool add_presence(const differ *self)
{
    cf_pool *pool = &self->result->pool;
    cf_names *words = CF_NEW(pool, cf_names, 1);
    uint32_t *presence = CF_NEW(pool, uint32_t, self->table->rows);
    if (pool->failed || !cf_names_add(words, pool, RUN_NAMES[CF_BASE]) ||
        !cf_names_add(words, pool, RUN_NAMES[CF_OTHER]) || !cf_names_add(words, pool, "both"))
        return false;
    size_t counts[CF_RUNS + 1] = {0};
    for (size_t link = 0; link < self->table->rows; link++) {
        presence[link] = self->links.row[CF_OTHER][link] == CF_NONE  ? CF_BASE
                         : self->links.row[CF_BASE][link] == CF_NONE ? CF_OTHER
                                                                     : CF_RUNS;
        counts[presence[link]]++;
    }
    cf_result_add_field(self->table,
                        (cf_field){.name = "present", .names = words, .index = presence});
    cf_result_put_count(self->result, "links", self->table->rows);
    cf_result_put_count(self->result, "links_only_base", counts[CF_BASE]);
    cf_result_put_count(self->result, "links_only_other", counts[CF_OTHER]);
    return true;
}

static bool add_connectors(const differ *self, const cf_names *nodes)
{
    const cf_model *model = &self->result->view;
    const bool *is_centroid = cf_find_centroids(model, self->pool);
    double *connector = cf_result_new_column(self->result, self->table, "connector");
    if (is_centroid == NULL || connector == NULL)
        return false;
    if (saved_column(&self->runs[CF_BASE], "circuits") != NULL)
        return true;
    for (size_t link = 0; link < self->table->rows; link++) {
        const uint32_t ends[] = {self->links.from[link], self->links.to[link]};
        for (size_t end = 0; end < 2; end++) {
            const uint32_t node =
                cf_names_find(&model->tables[CF_NODES].ids, cf_names_get(nodes, ends[end]));
            if (node != CF_NONE && is_centroid[node])
                connector[link] = 1;
        }
    }
    return true;
}

static void count_changes(cf_result *result)
{
    const double *base = cf_result_column(result, "links", "flow_base"),
                 *other = cf_result_column(result, "links", "flow_other"),
                 *change = cf_result_column(result, "links", "flow_change"),
                 *connector = cf_result_column(result, "links", "connector");
    size_t gaining = 0, losing = 0;
    double gain = 0, loss = 0;
    for (size_t link = 0; link < cf_result_rows(result, "links"); link++) {
        if (connector[link] != 0)
            continue;
        const double least = NOTICEABLE * fmax(base[link], other[link]);
        gaining += change[link] > least;
        losing += change[link] < -least;
        gain = change[link] > gain ? change[link] : gain;
        loss = -change[link] > loss ? -change[link] : loss;
    }
    cf_result_put_count(result, "links_gaining", gaining);
    cf_result_put_count(result, "links_losing", losing);
    cf_result_put_number(result, "largest_gain", gain);
    cf_result_put_number(result, "largest_loss", loss);
}

static void put_total(cf_result *result, const char *name, const char *role, double value)
{
    const char *key = cf_pool_join(&result->pool, name, "_", role);
    if (key != NULL)
        cf_result_put_number(result, key, value);
}

static void compare_total(cf_result *result, const char *name, double base, double other)
{
    if (isnan(base) || isnan(other))
        return;
    put_total(result, name, RUN_NAMES[CF_BASE], base);
    put_total(result, name, RUN_NAMES[CF_OTHER], other);
    put_total(result, name, "change", other - base);
}

static void compare_summaries(cf_result *result, const cf_saved_links runs[CF_RUNS])
{
    const cf_saved_summary *base = &runs[CF_BASE].summary, *other = &runs[CF_OTHER].summary;
    cf_result_put_text(result, "status_base", base->status);
    cf_result_put_text(result, "status_other", other->status);
    cf_result_put_number(result, "gap_base", base->gap);
    cf_result_put_number(result, "gap_other", other->gap);
    for (size_t run = 0; run < CF_RUNS; run++)
        if (cf_word_index("limit|interrupted", runs[run].summary.status) >= 0)
            CF_WARN(result->model->log, ((cf_place){runs[run].file, 0}),
                    "the %s run stopped early, so some of the change may be its error",
                    RUN_NAMES[run]);
    if (*base->hour != '\0' && *other->hour != '\0' && strcmp(base->hour, other->hour) != 0)
        CF_WARN(result->model->log, CF_NOWHERE,
                "the base run is of the hour '%s', and the other of '%s'; set 'hour' in both to "
                "compare one hour",
                base->hour, other->hour);
    if (strcmp(base->cost, other->cost) == 0)
        compare_total(result, "objective", base->objective, other->objective);
    else
        CF_TELL(result->model->log, CF_NOWHERE,
                "the runs have the costs '%s' and '%s', so their objectives are not compared",
                base->cost, other->cost);
    for (size_t i = 0; i < CF_SAVED_TOTALS; i++)
        compare_total(result, cf_saved_total_name(i), base->totals[i], other->totals[i]);
}

bool cf_tabulate_difference(cf_result *result, cf_pool *pool, const cf_saved_links runs[CF_RUNS],
                            const cf_names *nodes)
{
    differ self = {.result = result, .pool = pool, .runs = runs};
    if (!cf_match_links(result, pool, runs, nodes, &self.links))
        return false;
    self.table = cf_result_add_table(result, "links", self.links.ids->count);
    cf_result_add_field(self.table, (cf_field){.name = "id", .names = self.links.ids});
    cf_result_add_field(self.table,
                        (cf_field){.name = "from", .names = nodes, .index = self.links.from});
    cf_result_add_field(self.table,
                        (cf_field){.name = "to", .names = nodes, .index = self.links.to});
    compare_summaries(result, runs);
    if (!add_presence(&self) || !add_connectors(&self, nodes) || !compare_columns(&self))
        return false;
    count_changes(result);
    return true;
}
