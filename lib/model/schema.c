#include "model/schema.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "cost/built_in.h"
#include "formula/formula.h"
#include "model/costs.h"
#include "model/parameter.h"
#include "model/settings.h"
#include "model/text_cells.h"

static const cf_parameter OWN[] = {
    {"model", "format", CF_FORMAT_VERSION, CF_RANGE_WHOLE, NULL},
    {"model", "demand_scale", 1, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "capacity_scale", 1, CF_RANGE_POSITIVE, NULL},
    {"model", "unit", 0, CF_RANGE_WHOLE, "erlang|ccs"},
    {"model", "demand_model", 0, CF_RANGE_WHOLE, "none|uniform|gravity"},
    {"model", "unreachable", 0, CF_RANGE_WHOLE, "fail|skip"},
    {"model", "decimal", 0, CF_RANGE_WHOLE, "auto|point|comma"},
    {"model", "circuit_cost", 100, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "distance_cost", 10, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "switching_cost", 50, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "length_unit", 0, CF_RANGE_WHOLE, "auto|mile|km|m|foot|yard"},
    {"model", "speed_unit", 0, CF_RANGE_WHOLE, "auto|mph|kph|m/s|ft/s"},
    {"model", "free_speed", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "lanes", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "undirected", 0, CF_RANGE_WHOLE, "separate|shared"},
    {"model", "centroids", 0, CF_RANGE_WHOLE, "auto|open|closed"},
    {"model", "demand_ids", 0, CF_RANGE_WHOLE, "auto|zone|node"},
    {"model", "integers", 0, CF_RANGE_WHOLE, "refuse|relax"},
    {"model", "objective_scale", 1, CF_RANGE_FINITE, NULL},
    {"model", "objective_offset", 0, CF_RANGE_FINITE, NULL},
    {"model", "maximise", 0, CF_RANGE_FLAG, NULL},
    {"model", "alternates", 0, CF_RANGE_WHOLE, NULL},
    {"model", "disjoint", 0, CF_RANGE_FLAG, NULL},
    {"model", "u_turns", 0, CF_RANGE_WHOLE, "allow|ban"},
    {"model", "unlisted_turns", 0, CF_RANGE_WHOLE, "allow|ban"},
    {"model", "hour_weight", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"model", "failure_loss", NAN, CF_RANGE_FRACTION, NULL},
    {"classes", "pce", 1, CF_RANGE_POSITIVE, NULL},
    {"classes", "toll_factor", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"classes", "distance_factor", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"nodes", "x", INFINITY, CF_RANGE_FINITE, NULL},
    {"nodes", "y", INFINITY, CF_RANGE_FINITE, NULL},
    {"nodes", "transit", 1, CF_RANGE_FLAG, NULL},
    {"nodes", "zone", 0, CF_RANGE_FLAG, NULL},
    {"nodes", "originating", INFINITY, CF_RANGE_NON_NEGATIVE, NULL},
    {"nodes", "terminating", INFINITY, CF_RANGE_NON_NEGATIVE, NULL},
    {"links", "two_way", 0, CF_RANGE_FLAG, NULL},
    {"links", "limit", INFINITY, CF_RANGE_ZERO_TO_INF, NULL},
    {"links", "metric", 1, CF_RANGE_NON_NEGATIVE, NULL},
    {"links", "module", 1, CF_RANGE_WHOLE, NULL},
    {"links", "min_circuits", 0, CF_RANGE_WHOLE, NULL},
    {"links", "max_circuits", INFINITY, CF_RANGE_ZERO_TO_INF, NULL},
    {"links", "circuits", NAN, CF_RANGE_WHOLE, NULL},
    {"links", "reserve", 0, CF_RANGE_WHOLE, NULL},
    {"links", "installed", 0, CF_RANGE_WHOLE, NULL},
    {"links", "cost_per_minute", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"links", "count", INFINITY, CF_RANGE_NON_NEGATIVE, NULL},
    {"turns", "penalty", 0, CF_RANGE_ZERO_TO_INF, NULL},
    {"demands", "amount", NAN, CF_RANGE_NON_NEGATIVE, NULL},
    {"demands", "max_links", INFINITY, CF_RANGE_POSITIVE, NULL},
    {"demands", "elasticity", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"demands", "reference_cost", INFINITY, CF_RANGE_POSITIVE, NULL},
    {"demands", "bandwidth", 1, CF_RANGE_FINITE, NULL},
    {"demands", "peakedness", 1, CF_RANGE_POSITIVE, NULL},
    {"demands", "sources", INFINITY, CF_RANGE_WHOLE, NULL},
    {"routes", "lower", 0, CF_RANGE_NON_NEGATIVE, NULL},
    {"routes", "upper", INFINITY, CF_RANGE_ZERO_TO_INF, NULL},
    {"blocks", "total", NAN, CF_RANGE_FINITE, NULL},
    {"variables", "coefficient", 1, CF_RANGE_FINITE, NULL},
    {"variables", "lower", 0, CF_RANGE_ANY, NULL},
    {"variables", "upper", INFINITY, CF_RANGE_ANY, NULL},
    {"variables", "start", INFINITY, CF_RANGE_FINITE, NULL},
    {"constraints", "lower", -INFINITY, CF_RANGE_ANY, NULL},
    {"constraints", "upper", INFINITY, CF_RANGE_ANY, NULL},
    {"terms", "coefficient", 1, CF_RANGE_FINITE, NULL},
    {"products", "coefficient", 1, CF_RANGE_FINITE, NULL},
    {"failures", "loss", NAN, CF_RANGE_FRACTION, NULL},
    {NULL, NULL, 0, CF_RANGE_FINITE, NULL},
};

/* Walks through the library's own parameters, then each cost's. Start it zeroed. */
typedef struct walk {
    size_t next_cost;
    const cf_parameter *at;
} walk;

static bool advance(const cf_model *model, walk *state)
{
    state->at = state->at == NULL ? OWN : state->at + 1;
    while (state->at == NULL || state->at->name == NULL) {
        if (state->next_cost == model->cost_count)
            return false;
        state->at = model->costs[state->next_cost++]->parameters;
    }
    return true;
}

static const cf_parameter *own_parameter(const char *table, const char *name)
{
    const cf_parameter *parameter = OWN;
    while (parameter->name != NULL &&
           (strcmp(parameter->table, table) != 0 || strcmp(parameter->name, name) != 0))
        parameter++;
    return parameter;
}

const cf_parameter *cf_own_parameter(const char *table, const char *name)
{
    const cf_parameter *parameter = own_parameter(table, name);
    return parameter->name != NULL ? parameter : NULL;
}

bool cf_is_in_a_formula(const cf_model *model, const char *name)
{
    const double *formulas = cf_text_cells(model, CF_FUNCTIONS, "formula");
    for (size_t row = 0; formulas != NULL && row < model->tables[CF_FUNCTIONS].rows; row++)
        if (!isnan(formulas[row]) && cf_formula_mentions(cf_text_at(model, formulas, row), name))
            return true;
    return false;
}

bool cf_makes_demands_from(const cf_model *model, const char *name)
{
    return strcmp(name, "capacity") == 0 &&
           cf_same_word(cf_setting_text(model, "demand_model", ""), "gravity");
}

/* A column of links that no cost reads, but that the model or the run names. */
static bool is_named_column(const cf_model *model, const char *name)
{
    const char *skims = model->options.text[CF_OPTION_SKIM];
    return strncmp(name, CF_TOLL_PREFIX, strlen(CF_TOLL_PREFIX)) == 0 ||
           (*name != '\0' && cf_word_index("id|from|to", name) < 0 &&
            !cf_is_text_column(model, CF_LINKS, name) &&
            ((skims != NULL && cf_word_index(skims, name) >= 0) ||
             cf_is_in_a_formula(model, name)));
}

const cf_parameter *cf_schema_column(const cf_model *model, cf_table_id table, const char *name,
                                     cf_suggestion *suggestion)
{
    static const cf_parameter NAMED = {"links", "", NAN, CF_RANGE_FINITE, NULL};
    for (walk state = {0}; advance(model, &state);) {
        const bool per_variable =
            table == CF_VARIABLES && state.next_cost > 0 && strcmp(state.at->table, "links") == 0;
        if (!per_variable && strcmp(state.at->table, cf_table_name(table)) != 0)
            continue;
        if (strcmp(state.at->name, name) == 0)
            return state.at;
        if (suggestion != NULL)
            cf_suggest(suggestion, state.at->name);
    }
    const bool is_named = table == CF_VARIABLES ? cf_word_index("id|block|function|x", name) < 0 &&
                                                      cf_is_in_a_formula(model, name)
                                                : table == CF_LINKS && is_named_column(model, name);
    return is_named ? &NAMED : NULL;
}

cf_key cf_key_of(const cf_model *model, cf_table_id table, size_t key)
{
    static const cf_key REFERENCES[CF_TABLE_COUNT][CF_KEY_COUNT - 1] = {
        [CF_NODES] = {{"home", CF_NODES}},
        [CF_LINKS] = {{"from", CF_NODES}, {"to", CF_NODES}},
        [CF_TURNS] = {{"from_link", CF_LINKS}, {"to_link", CF_LINKS}},
        [CF_DEMANDS] = {{"from", CF_NODES}, {"to", CF_NODES}},
        [CF_ROUTES] = {{"demand", CF_DEMANDS}, {0}, {"links", CF_LINKS}},
        [CF_VARIABLES] = {{"block", CF_BLOCKS}},
        [CF_TERMS] = {{"constraint", CF_CONSTRAINTS}, {"link", CF_LINKS}},
        [CF_PRODUCTS] = {{"first", CF_VARIABLES}, {"second", CF_VARIABLES}},
    };
    if (key == CF_KEY_ID)
        return (cf_key){cf_table_has_ids(table) ? "id" : NULL, table};
    if (table == CF_TERMS && key == CF_KEY_TO && !cf_model_is_network(model))
        return (cf_key){"variable", CF_VARIABLES};
    return REFERENCES[table][key - 1];
}

const cf_cost *cf_cost_of(const cf_model *model)
{
    const cf_setting *setting = cf_setting_find(model, "cost");
    const cf_cost *cost = setting == NULL ? NULL : cf_cost_named(model, setting->value);
    if (cost != NULL)
        return cost;
    if (setting != NULL &&
        cf_names_find(&model->tables[CF_FUNCTIONS].ids, setting->value) != CF_NONE)
        return cf_cost_named(model, cf_model_is_network(model) ? "bpr" : "linear");
    if (setting == NULL && !cf_model_is_network(model) &&
        model->tables[CF_PRODUCTS].rows + model->tables[CF_FUNCTIONS].rows > 0)
        return cf_cost_named(model, "quadratic");
    char names[CF_MESSAGE_SIZE / 2] = "";
    cf_suggestion suggestion = {.typed = setting == NULL ? "" : setting->value};
    for (size_t i = 0; i < model->cost_count; i++) {
        cost = model->costs[i];
        cf_append(names, sizeof names, "%s%s", i > 0 ? ", " : "", cost->name);
        cf_suggest(&suggestion, cost->name);
    }
    if (setting == NULL)
        (void)CF_REJECT(model->log, cf_model_place(model),
                        "the model names no cost; set 'cost' to one of %s", names);
    else
        (void)CF_REJECT(
            model->log, setting->place, "unknown cost '%s' (there are %s)%s", setting->value, names,
            suggestion.hint[0] != '\0' ? suggestion.hint
                                       : "; load any other with --plugin or cf_model_add_cost()");
    return NULL;
}

/* The settings that hold any text. */
#define TEXT_SETTINGS                                                                              \
    "cost|function|hour|survive|ignore|omx_lookup|csv_columns|demand_period|time_"                 \
    "day|" CF_TABLE_NAMES

static bool reject_unknown_setting(const cf_model *model, const cf_setting *setting)
{
    cf_suggestion suggestion = {.typed = setting->key};
    for (const char *word = TEXT_SETTINGS; *word != '\0';) {
        char name[32];
        const size_t length = strcspn(word, "|");
        cf_format(name, sizeof name, "%.*s", (int)length, word);
        cf_suggest(&suggestion, name);
        word += length + (word[length] == '|');
    }
    for (walk state = {0}; advance(model, &state);)
        cf_suggest(&suggestion, state.at->name);
    return CF_REJECT(model->log, setting->place, "unknown setting '%s'%s", setting->key,
                     suggestion.hint[0] != '\0' ? suggestion.hint
                                                : "; remove it, or load the plugin that reads it");
}

static bool check_setting(const cf_model *model, const cf_setting *setting, bool may_be_unknown)
{
    if (cf_word_index(TEXT_SETTINGS, setting->key) >= 0)
        return true;
    const char *key =
        cf_starts_with_word(setting->key, CF_WEIGHT_PREFIX) ? "hour_weight" : setting->key;
    for (walk state = {0}; advance(model, &state);) {
        double value;
        /* A column's default, or a cost's setting, is checked when it is used. */
        if (strcmp(state.at->name, key) == 0)
            return state.next_cost > 0 || strcmp(state.at->table, "model") != 0 ||
                   cf_parameter_parse(state.at, setting->value, model->log, setting->place, &value);
    }
    return may_be_unknown || cf_is_in_a_formula(model, setting->key) ||
           reject_unknown_setting(model, setting);
}

static bool check_format(const cf_model *model)
{
    const cf_setting *format = cf_setting_find(model, "format");
    if (format == NULL)
        return true;
    if (!check_setting(model, format, false))
        return false;
    const double version = cf_setting_number(model, "format");
    return version == CF_FORMAT_VERSION ||
           CF_REJECT(model->log, format->place,
                     "the model is in format %.0f, and this chainflow reads format %d; %s", version,
                     CF_FORMAT_VERSION,
                     version > CF_FORMAT_VERSION ? "install a later chainflow" : "correct it");
}

static bool check_alternates(const cf_model *model)
{
    const cf_setting *setting = cf_setting_find(model, "alternates");
    return setting == NULL || cf_setting_number(model, "alternates") <= CF_MAX_ALTERNATES ||
           CF_REJECT(model->log, setting->place,
                     "alternates is %s; it may be at most %d, and a few are usually enough",
                     setting->value, CF_MAX_ALTERNATES);
}

static bool check_settings(const cf_model *model, bool may_be_unknown)
{
    /* The version comes first: it explains any unknown setting. */
    bool ok = check_format(model);
    for (size_t i = 0; ok && i < model->setting_count; i++)
        ok = check_setting(model, &model->settings[i], may_be_unknown);
    return ok && check_alternates(model);
}

bool cf_settings_check(const cf_model *model)
{
    return check_settings(model, false);
}

bool cf_settings_check_values(const cf_model *model)
{
    return check_settings(model, true);
}

/* The value of the setting that is named like the parameter, or else the parameter's fallback. */
static bool default_value(const cf_model *model, const cf_parameter *parameter, cf_log *log,
                          double *value)
{
    /* The setting `cost` names the cost, so it is no default for the column `cost`. The settings
     * `lower`, `upper` and `coefficient` are for routes and variables. */
    const bool is_own = strcmp(parameter->name, "cost") == 0 ||
                        cf_word_index("constraints|terms|products", parameter->table) >= 0;
    const cf_setting *setting = is_own ? NULL : cf_setting_find(model, parameter->name);
    *value = parameter->fallback;
    return setting == NULL ||
           cf_parameter_parse(parameter, setting->value, log, setting->place, value);
}

double cf_setting_number(const cf_model *model, const char *key)
{
    cf_log unused = {0};
    double value;
    return default_value(model, own_parameter("model", key), &unused, &value) ? value : NAN;
}

double cf_objective_sign(const cf_model *model)
{
    return cf_setting_number(model, "maximise") == 1 ? -1 : 1;
}

double cf_shown_scale(const cf_model *model)
{
    return (cf_is_gain(cf_cost_named(model, cf_setting_text(model, "cost", "")))
                ? -1
                : cf_objective_sign(model)) *
           cf_setting_number(model, "objective_scale");
}

double cf_shown_objective(const cf_model *model, double value)
{
    return cf_shown_scale(model) * value + cf_setting_number(model, "objective_offset");
}

/* The table whose rows have the parameter, or CF_TABLE_COUNT if it is a setting. */
static cf_table_id table_of(const cf_model *model, const cf_parameter *parameter)
{
    const int named = cf_word_index(CF_TABLE_NAMES, parameter->table);
    if (named == CF_LINKS && !cf_model_is_network(model))
        return CF_VARIABLES;
    return named < 0 ? CF_TABLE_COUNT : (cf_table_id)named;
}

static bool reject_cell(const cf_model *model, cf_table_id table, size_t row,
                        const cf_parameter *parameter, double value)
{
    char label[CF_LABEL_SIZE];
    cf_model_label(model, table, row, label);
    const cf_place place = cf_table_place(&model->tables[table], row);
    if (!isnan(value))
        return CF_REJECT(model->log, place, "the %s of %s is %.15g; it must be %s", parameter->name,
                         label, value, cf_range_text(parameter->range));
    return CF_REJECT(model->log, place, "%s has no %s; give it in a column '%s'%s", label,
                     parameter->name, parameter->name,
                     strcmp(parameter->name, "cost") == 0 ? "" : ", or as a setting for all rows");
}

/* Whether any of those rows takes the column's default. */
static bool has_empty_cell(const double *cells, cf_rows chosen)
{
    for (size_t i = 0; i < chosen.count; i++)
        if (cells == NULL || isnan(cells[chosen.rows[i]]))
            return true;
    return false;
}

double *cf_parameter_values_at(const cf_model *model, cf_pool *pool, const cf_parameter *parameter,
                               cf_rows chosen)
{
    const cf_table_id table = table_of(model, parameter);
    const double *cells = cf_table_values(&model->tables[table], parameter->name);
    double fallback = NAN;
    if ((chosen.rows == NULL || has_empty_cell(cells, chosen)) &&
        !default_value(model, parameter, model->log, &fallback))
        return NULL;
    if (cells == NULL && !isnan(fallback))
        return cf_pool_filled(pool, chosen.count, fallback);
    double *values = CF_NEW(pool, double, chosen.count);
    for (size_t i = 0; values != NULL && i < chosen.count; i++) {
        const size_t row = chosen.rows != NULL ? chosen.rows[i] : i;
        const double cell = cells != NULL ? cells[row] : NAN;
        values[i] = isnan(cell) ? fallback : cell;
        if (isnan(cell) ? isnan(fallback) : !cf_range_holds(parameter->range, cell)) {
            reject_cell(model, table, row, parameter, cell);
            return NULL;
        }
    }
    return values;
}

double *cf_parameter_values(const cf_model *model, cf_pool *pool, const cf_parameter *parameter)
{
    const cf_table_id table = table_of(model, parameter);
    if (table != CF_TABLE_COUNT)
        return cf_parameter_values_at(model, pool, parameter,
                                      (cf_rows){NULL, model->tables[table].rows});
    double value;
    if (!default_value(model, parameter, model->log, &value))
        return NULL;
    if (!isnan(value))
        return cf_pool_filled(pool, 1, value);
    (void)CF_REJECT(model->log, cf_model_place(model),
                    "the setting '%s' is missing; add it under [model]", parameter->name);
    return NULL;
}

double *cf_column_values(const cf_model *model, cf_pool *pool, cf_table_id table, const char *name)
{
    return cf_parameter_values(model, pool, own_parameter(cf_table_name(table), name));
}

bool cf_column_is_given(const cf_model *model, cf_table_id table, const char *name)
{
    const cf_table *rows = &model->tables[table];
    const double *cells = cf_table_values(rows, name);
    for (size_t row = 0; cells != NULL && row < rows->rows; row++)
        if (!isnan(cells[row]))
            return true;
    return rows->rows > 0 && cf_setting_find(model, name) != NULL;
}

/* Whether one of the parameters would take the setting's value. *filled counts the rows that would,
 * but for a cell of their own. */
static bool is_taken(const cf_model *model, const cf_parameter *parameters, const char *key,
                     size_t *filled)
{
    for (const cf_parameter *at = parameters; at != NULL && at->name != NULL; at++) {
        const cf_table_id id = table_of(model, at);
        if (strcmp(at->name, key) != 0 || id == CF_CONSTRAINTS || id == CF_TERMS ||
            id == CF_FAILURES || id == CF_PRODUCTS)
            continue;
        if (id == CF_TABLE_COUNT)
            return true;
        const cf_table *table = &model->tables[id];
        const double *cells = cf_table_values(table, key);
        for (size_t row = 0; row < table->rows; row++)
            if (cells == NULL || isnan(cells[row]))
                return true;
        *filled += table->rows;
    }
    return false;
}

void cf_warn_of_idle_settings(const cf_model *model, const cf_cost *cost)
{
    for (size_t i = 0; i < model->setting_count; i++) {
        const char *key = model->settings[i].key;
        size_t filled = 0;
        if (model->settings[i].place.file != NULL || cf_word_index(TEXT_SETTINGS, key) >= 0 ||
            cf_starts_with_word(key, CF_WEIGHT_PREFIX) || cf_makes_demands_from(model, key))
            continue;
        if (cf_word_index("circuit_cost|distance_cost|switching_cost", key) >= 0 &&
            !model->links_are_built)
            CF_WARN(model->log, cf_model_place(model),
                    "the setting '%s' has no effect: it sets the cost of built links, and these "
                    "are listed",
                    key);
        else if (is_taken(model, OWN, key, &filled) ||
                 is_taken(model, cost->parameters, key, &filled))
            continue;
        else if (filled > 0)
            CF_WARN(model->log, cf_model_place(model),
                    "the setting '%s' has no effect: it fills empty cells, and all %zu rows have "
                    "their own; change the column instead",
                    key, filled);
        else
            CF_WARN(model->log, cf_model_place(model),
                    "the setting '%s' has no effect on this model under the cost '%s'", key,
                    cost->name);
    }
}
