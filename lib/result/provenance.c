#include "result/provenance.h"

#include <math.h>

#include "base/path.h"
#include "model/both_ways.h"
#include "model/schema.h"

/* The keys whose values are files, each perhaps as LABEL=FILE#MATRIX, joined by '|'. */
#define FILE_KEYS "demand|data|warm_start|sites|" CF_TABLE_NAMES

/* These change no figure, or are in the page's title already. */
#define UNTOLD_KEYS "cost|format|threads|report|write_restart"

static bool note(cf_provenance *noted, cf_noted_list list, const char *text)
{
    return cf_names_enter(&noted->lists[list], noted->pool, text) != CF_NONE;
}

static void append_file(char line[CF_MESSAGE_SIZE], const char *file)
{
    const size_t first = strcspn(file, "=/"), label = file[first] == '=' ? first + 1 : 0;
    const char *path = file + label, *matrix = strrchr(path, '#');
    /* Before a slash, a '#' is taken to be part of a folder's name. */
    const size_t length =
        matrix != NULL && strchr(matrix, '/') == NULL ? (size_t)(matrix - path) : strlen(path);
    cf_append(line, CF_MESSAGE_SIZE, "%.*s%s", (int)label, file, path + cf_last_name(path, length));
}

static bool note_pair(cf_provenance *noted, cf_noted_list list, const char *key, const char *value)
{
    char line[CF_MESSAGE_SIZE], word[CF_MESSAGE_SIZE];
    if (cf_word_index(UNTOLD_KEYS, key) >= 0)
        return true;
    cf_format(line, sizeof line, "%s =", key);
    for (size_t count = 0; (value = cf_next_word(value, "|", word, sizeof word)) != NULL; count++) {
        cf_append(line, sizeof line, count > 0 ? " | " : " ");
        if (cf_word_index(FILE_KEYS, key) >= 0)
            append_file(line, word);
        else
            cf_append(line, sizeof line, "%s", word);
    }
    return note(noted, list, line);
}

static bool note_selected(cf_provenance *noted, const char *ids)
{
    char id[CF_MESSAGE_SIZE];
    while (ids != NULL && (ids = cf_next_word(ids, "|", id, sizeof id)) != NULL)
        if (!note(noted, CF_NOTED_SELECTED, id))
            return false;
    return true;
}

bool cf_note_given(cf_provenance *noted, const cf_model *model)
{
    for (size_t i = 0; i < model->setting_count; i++) {
        const cf_setting *setting = &model->settings[i];
        if (!note_pair(noted,
                       setting->place.file == NULL ? CF_NOTED_SETTINGS : CF_NOTED_FILE_SETTINGS,
                       setting->key, setting->value))
            return false;
    }
    for (cf_option option = 0; option < CF_OPTION_COUNT; option++)
        if (model->options.text[option] != NULL &&
            !note_pair(noted, CF_NOTED_OPTIONS, cf_option_name(option),
                       model->options.text[option]))
            return false;
    for (size_t i = 0; i < model->warnings.count; i++)
        if (!note(noted, CF_NOTED_WARNINGS, cf_names_get(&model->warnings, i)))
            return false;
    return note_selected(noted, model->options.text[CF_OPTION_SELECT_LINK]);
}

bool cf_note_file(cf_provenance *noted, const char *key, const char *path)
{
    char line[CF_MESSAGE_SIZE];
    if (path == NULL)
        return true;
    cf_format(line, sizeof line, "%s = %s", key, path + cf_last_name(path, strlen(path)));
    return note(noted, CF_NOTED_OPTIONS, line);
}

void cf_note_warning(void *noted, const char *warning)
{
    (void)note(noted, CF_NOTED_WARNINGS, warning);
}

/* A row for both directions has the capacity of each, and their sum. */
static bool fold_capacities(cf_provenance *noted, const cf_both_ways *ways)
{
    double **columns = noted->columns;
    double *by_link = columns[CF_NOTED_CAPACITY];
    for (cf_noted_column column = CF_NOTED_CAPACITY; column <= CF_NOTED_CAPACITY_BA; column++)
        columns[column] = CF_NEW(noted->pool, double, ways->rows);
    for (size_t row = 0; !noted->pool->failed && row < ways->rows; row++) {
        const double ab = ways->ab[row] != CF_NONE ? by_link[ways->ab[row]] : NAN,
                     ba = ways->ba[row] != CF_NONE ? by_link[ways->ba[row]] : NAN;
        columns[CF_NOTED_CAPACITY][row] = isnan(ab) ? ba : isnan(ba) ? ab : ab + ba;
        columns[CF_NOTED_CAPACITY_AB][row] = ab;
        columns[CF_NOTED_CAPACITY_BA][row] = ba;
    }
    cf_pool_release(noted->pool, by_link);
    return !noted->pool->failed;
}

bool cf_note_capacities(cf_provenance *noted, const cf_model *view)
{
    if (!cf_column_is_given(view, CF_LINKS, "capacity"))
        return true;
    const double scale = cf_setting_number(view, "capacity_scale");
    double *capacity = cf_parameter_values(
        view, noted->pool, &(cf_parameter){"links", "capacity", INFINITY, CF_RANGE_ANY, NULL});
    cf_both_ways ways;
    if (capacity == NULL || !cf_find_both_ways(view, noted->pool, &ways))
        return false;
    for (size_t link = 0; link < view->tables[CF_LINKS].rows; link++)
        capacity[link] *= scale;
    noted->columns[CF_NOTED_CAPACITY] = capacity;
    return ways.rows == 0 || fold_capacities(noted, &ways);
}

bool cf_note_minute_prices(cf_provenance *noted, const cf_model *view)
{
    return !cf_column_is_given(view, CF_LINKS, "cost_per_minute") ||
           (noted->columns[CF_NOTED_COST_PER_MINUTE] =
                cf_column_values(view, noted->pool, CF_LINKS, "cost_per_minute")) != NULL;
}
