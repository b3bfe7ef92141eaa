#include "read/table/binder.h"

#include <math.h>
#include <string.h>

#include "base/words.h"
#include "read/text/binary.h"

typedef struct cf_table_column column_state;

/* A column near one of these, which the table lacks, gets a warning. */
#define OFTEN_MISSPELT                                                                             \
    "zone_id|x_coord|y_coord|link_id|directed|length|free_speed|capacity|lanes|toll|vdf_fftt|"     \
    "vdf_alpha|vdf_beta|vdf_cap|vdf_type|allowed_uses|penalty|demand_file|operating_cost|"         \
    "long_length|speed|first_through_node_id|demand_period_starting_hours|"                        \
    "demand_period_ending_hours"
#define HARMLESS "dir|vdf_cp|vdf_cd|vdf_theta|vdf_code|link_no|link_type|lane_id|lane_num|link"

static bool has_columns(const cf_sheet *sheet, const void *context)
{
    (void)context;
    return sheet->header.count >= 2;
}

bool cf_gmns_open_text(cf_folder *folder, cf_text text, const char *key, cf_gmns_table *table)
{
    cf_sheet *sheet = &table->sheet;
    *table = (cf_gmns_table){.folder = folder, .is_there = true, .prefix = ""};
    if (!(key != NULL ? cf_sheet_open(sheet, folder->model, folder->pool, text, key)
                      : cf_sheet_open_with(sheet, folder->model, folder->pool, text, has_columns,
                                           NULL, "the names of the columns")))
        return false;
    sheet->has_missing_words = true;
    table->columns = CF_NEW(folder->pool, column_state, sheet->header.count);
    return table->columns != NULL;
}

bool cf_gmns_open(cf_folder *folder, const char *name, const char *key, cf_gmns_table *table)
{
    cf_text text;
    *table = (cf_gmns_table){.folder = folder};
    if (!cf_folder_load(folder, name, &text))
        return false;
    if (text.begin == NULL)
        return true;
    char *prefix = cf_pool_text(folder->pool, name);
    if (prefix == NULL || !cf_gmns_open_text(folder, text, key, table))
        return false;
    prefix[strcspn(prefix, ".") + 1] = '\0';
    table->prefix = prefix;
    return true;
}

bool cf_gmns_open_required(cf_folder *folder, const char *name, const char *key,
                           cf_gmns_table *table)
{
    cf_model *model = folder->model;
    const char *path = NULL;
    char stand_in[CF_STAND_IN_SIZE];
    cf_text text;
    if (!cf_folder_find(folder, name, &path))
        return false;
    if (path != NULL)
        return cf_text_load_input(model, folder->pool, path, &text) &&
               cf_gmns_open_text(folder, text, key, table);
    if (cf_find_stand_in(model->path, name, true, stand_in))
        return CF_REJECT(model->log, cf_model_place(model), "the folder has no %s, and %s", name,
                         stand_in);
    return CF_REJECT(model->log, cf_model_place(model),
                     "the folder has no %s; give a GMNS folder, or a model's file", name);
}

static void note_missing(cf_gmns_table *table, const char *names)
{
    for (const char *at = names; *at != '\0'; at += *at == '|') {
        char name[40];
        cf_format(name, sizeof name, "%.*s", (int)strcspn(at, "|"), at);
        if (cf_word_index(OFTEN_MISSPELT, name) >= 0)
            cf_append(table->missing, sizeof table->missing, "|%s", name);
        at += strcspn(at, "|");
    }
}

static void take(cf_gmns_table *table, size_t column, const char *detail)
{
    const cf_sheet *sheet = &table->sheet;
    table->columns[column] =
        (column_state){.is_taken = true, .detail = detail, .twin = CF_NO_COLUMN};
    for (size_t last = column, c = column + 1; c < sheet->header.count; c++)
        if (strcmp(sheet->names[c], sheet->names[column]) == 0) {
            table->columns[last].twin = c;
            table->columns[c] = (column_state){.is_ignored = true, .twin = CF_NO_COLUMN};
            table->has_twins = true;
            last = c;
        }
}

static const char *item_of(const cf_gmns_table *table, size_t column, char item[CF_LABEL_SIZE])
{
    cf_format(item, CF_LABEL_SIZE, "%s%s", table->prefix, table->sheet.names[column]);
    return item;
}

size_t cf_gmns_column(cf_gmns_table *table, const char *names, const char *detail)
{
    const size_t column = cf_sheet_column(&table->sheet, names);
    char item[CF_LABEL_SIZE];
    bool ignored;
    if (column == CF_NO_COLUMN) {
        note_missing(table, names);
        return column;
    }
    table->failed |= !cf_ask_ignored(table->folder->model, table->sheet.header.place,
                                     item_of(table, column, item), &ignored);
    table->columns[column].is_ignored = ignored;
    if (ignored)
        return CF_NO_COLUMN;
    take(table, column, detail);
    return column;
}

size_t cf_gmns_numbers(cf_gmns_table *table, const char *names, const char *detail)
{
    const size_t column = cf_gmns_column(table, names, detail);
    cf_sheet_expect_numbers(&table->sheet, column);
    return column;
}

size_t cf_gmns_key(cf_gmns_table *table, const char *names)
{
    cf_sheet *sheet = &table->sheet;
    size_t column = cf_sheet_column(sheet, names);
    if (column == CF_NO_COLUMN) {
        table->failed |= table->is_there && !cf_sheet_require(sheet, names, &column);
        return CF_NO_COLUMN;
    }
    take(table, column, "");
    if (sheet->required_count < CF_COUNT(sheet->required))
        sheet->required[sheet->required_count++] = column;
    return column;
}

void cf_gmns_pass_over(cf_gmns_table *table, const char *names, const char *reason)
{
    for (size_t c = 0; c < table->sheet.header.count; c++)
        if (!table->columns[c].is_taken && cf_word_index(names, table->sheet.names[c]) >= 0)
            table->columns[c].detail = reason;
}

/* A column may be there twice, as after a join, as long as the copies agree. */
static bool twins_agree(const cf_gmns_table *table, size_t column)
{
    const cf_sheet *sheet = &table->sheet;
    for (size_t c = table->columns[column].twin; c != CF_NO_COLUMN; c = table->columns[c].twin)
        if (*cf_sheet_text(sheet, c) != '\0' &&
            strcmp(cf_sheet_text(sheet, c), cf_sheet_text(sheet, column)) != 0)
            return CF_REJECT(
                sheet->pool->log, sheet->row.place,
                "the column '%s' is repeated, and has both '%.40s' and '%.40s'; keep one",
                sheet->names[column], cf_sheet_text(sheet, column), cf_sheet_text(sheet, c));
    return true;
}

bool cf_gmns_next(cf_gmns_table *table)
{
    if (!table->is_there || table->failed)
        return false;
    const bool has_row = cf_sheet_next(&table->sheet);
    table->failed = table->sheet.failed;
    for (size_t c = 0; has_row && table->has_twins && c < table->sheet.header.count; c++)
        table->failed |=
            table->columns[c].is_taken && !table->columns[c].is_lenient && !twins_agree(table, c);
    return has_row && !table->failed;
}

static bool is_nan_word(const cf_gmns_table *table, size_t column)
{
    return cf_same_word(cf_sheet_text(&table->sheet, column), "nan");
}

const char *cf_gmns_id(cf_gmns_table *table, size_t column)
{
    return is_nan_word(table, column) || cf_is_missing_word(cf_sheet_text(&table->sheet, column))
               ? ""
               : cf_sheet_id(&table->sheet, column);
}

const char *cf_gmns_list(const cf_gmns_table *table, size_t column)
{
    const char *text = cf_sheet_text(&table->sheet, column);
    return cf_word_index("nan|na|n/a|null|(null)", text) >= 0 ? "" : text;
}

bool cf_gmns_number(cf_gmns_table *table, size_t column, double *value)
{
    return cf_sheet_number(&table->sheet, is_nan_word(table, column) ? CF_NO_COLUMN : column,
                           value);
}

bool cf_gmns_flag(cf_gmns_table *table, size_t column, double *value)
{
    return cf_sheet_flag(&table->sheet, is_nan_word(table, column) ? CF_NO_COLUMN : column, value);
}

bool cf_gmns_try_number(cf_gmns_table *table, size_t column, double *value, cf_fault *fault,
                        bool *is_faulty)
{
    cf_pool *pool = table->folder->pool;
    *value = NAN;
    *is_faulty = column != CF_NO_COLUMN &&
                 !(twins_agree(table, column) && cf_gmns_number(table, column, value));
    if (!*is_faulty || pool->log->code != CF_ERROR_INPUT)
        return !*is_faulty;
    *value = NAN;
    char message[CF_MESSAGE_SIZE];
    stpcpy(message, pool->log->error);
    cf_log_reset(pool->log);
    if (fault->message == NULL)
        *fault = (cf_fault){cf_pool_text(pool, message), table->sheet.row.place.line};
    return fault->message != NULL;
}

bool cf_gmns_refuse_filled(cf_gmns_table *table, size_t column, const char *cause)
{
    char item[CF_LABEL_SIZE];
    const char *text = cf_gmns_id(table, column);
    return text[strspn(text, "0.,")] == '\0' || cf_same_word(text, "false") ||
           cf_refuse(table->folder->model, table->sheet.row.place, item_of(table, column, item),
                     "'%.40s' in the column '%s' %s", text, table->sheet.header.cells[column],
                     cause);
}

static void warn_if_misspelt(const cf_gmns_table *table, size_t column)
{
    const cf_sheet *sheet = &table->sheet;
    char typed[CF_LABEL_SIZE], names[sizeof table->missing], *rest;
    cf_format(typed, sizeof typed, "%s", sheet->names[column]);
    size_t length = strlen(typed);
    while (length > 0 && cf_is_digit(typed[length - 1]))
        typed[--length] = '\0';
    cf_suggestion suggestion = {.typed = typed, .is_heading = true};
    stpcpy(names, table->missing);
    for (const char *name = strtok_r(names, "|", &rest); name != NULL;
         name = strtok_r(NULL, "|", &rest))
        cf_suggest(&suggestion, name);
    if (suggestion.hint[0] != '\0' && cf_word_index(HARMLESS, typed) < 0)
        CF_WARN(sheet->pool->log, sheet->header.place,
                "the column '%s' is unknown and is ignored%s", sheet->header.cells[column],
                suggestion.hint);
}

bool cf_gmns_finish(cf_gmns_table *table)
{
    const cf_sheet *sheet = &table->sheet;
    cf_model *model = table->folder->model;
    for (size_t c = 0; !table->failed && c < sheet->header.count; c++) {
        const column_state *state = &table->columns[c];
        const char *name = sheet->names[c], *detail = state->detail != NULL ? state->detail : "";
        if (*name == '\0' || *name == '[' || state->is_ignored)
            continue;
        if (!state->is_taken && state->detail == NULL)
            warn_if_misspelt(table, c);
        table->failed = state->is_taken
                            ? !cf_applied(model, sheet->header.place, name, "%s", detail)
                            : !cf_passed_over(model, sheet->header.place, name, "%s", detail);
    }
    if (table->is_there && !table->failed)
        table->folder->in_hand = NULL;
    return !table->failed;
}
