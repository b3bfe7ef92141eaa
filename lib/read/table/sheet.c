/* A table's header, separator and columns. cells.c reads its rows. */
#include "read/table/sheet.h"

#include <string.h>

#include "model/schema.h"

enum { MAX_TITLE_ROWS = 10 };

/* Blanks round a colon are dropped, as in "Toll: truck". */
static void fold_heading(char *heading)
{
    char *out = heading;
    for (const char *at = heading; *at != '\0';) {
        const size_t blanks = strspn(at, " ");
        if (blanks > 0 && (at[blanks] == ':' || (out > heading && out[-1] == ':')))
            at += blanks;
        else
            for (const char *end = at + (blanks > 0 ? blanks : 1); at < end;)
                *out++ = cf_fold(*at++);
    }
    *out = '\0';
}

static bool name_columns(cf_sheet *sheet)
{
    sheet->names = CF_NEW(sheet->pool, char *, sheet->header.count);
    for (size_t c = 0; sheet->names != NULL && c < sheet->header.count; c++) {
        sheet->names[c] = cf_pool_text(sheet->pool, sheet->header.cells[c]);
        if (sheet->names[c] == NULL)
            return false;
        fold_heading(sheet->names[c]);
    }
    return sheet->names != NULL && cf_rename_columns(sheet, sheet->model);
}

/* Reads the record after `titles` others as the header; *found says whether it passes. */
static bool try_header(cf_sheet *sheet, size_t titles, cf_header_test test, const void *context,
                       bool *found)
{
    for (size_t i = 0; i <= titles; i++)
        if (!cf_record_next(&sheet->header, sheet->pool, &sheet->rest, sheet->separator))
            return false;
    if (!name_columns(sheet))
        return false;
    *found = sheet->header.count > 0 && sheet->header.fault == NULL && test(sheet, context);
    return !sheet->pool->failed;
}

static bool try_separators(cf_sheet *sheet, cf_text text, size_t titles, cf_header_test test,
                           const void *context, bool *found)
{
    for (const char *separator = ",;\t"; *separator != '\0' && !*found; separator++) {
        sheet->rest = text;
        sheet->separator = *separator;
        if (!try_header(sheet, titles, test, context, found))
            return false;
    }
    return true;
}

static bool find_header(cf_sheet *sheet, cf_text text, cf_header_test test, const void *context,
                        const char *expected)
{
    cf_log *log = sheet->pool->log;
    bool found = false;
    for (size_t titles = 0; titles <= MAX_TITLE_ROWS && !found; titles++) {
        if (!try_separators(sheet, text, titles, test, context, &found))
            return false;
        if (found && titles > 0)
            CF_TELL(log, sheet->header.place,
                    "the header is here; the %zu line(s) above it are taken as a title", titles);
    }
    /* NumPy writes its header as a comment. */
    if (!found && text.begin < text.end && *text.begin == '#' &&
        !try_separators(sheet, (cf_text){text.begin + 1, text.end, text.place}, 0, test, context,
                        &found))
        return false;
    if (found)
        return true;
    if (!cf_record_next(&sheet->header, sheet->pool, &text, ','))
        return false;
    if (sheet->header.fault != NULL)
        return CF_REJECT(log, sheet->header.place, "%s", sheet->header.fault);
    return CF_REJECT(log, sheet->header.count > 0 ? sheet->header.place : text.place,
                     "the table has no header that chainflow knows; it needs a row with %s, "
                     "between commas, semicolons or tabs",
                     expected);
}

bool cf_sheet_open_with(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
                        cf_header_test test, const void *context, const char *expected)
{
    *sheet = (cf_sheet){.model = model,
                        .pool = pool,
                        .formula = CF_NO_COLUMN,
                        .stated = (cf_mark)cf_setting_number(model, "decimal")};
    if (!find_header(sheet, text, test, context, expected) || !cf_record_renames(sheet, model))
        return false;
    sheet->body = sheet->rest;
    sheet->row.width = sheet->header.count;
    sheet->has_numbers = CF_NEW(pool, bool, sheet->header.count);
    return sheet->has_numbers != NULL;
}

static bool has_key(const cf_sheet *sheet, const void *key)
{
    return cf_sheet_column(sheet, key) != CF_NO_COLUMN;
}

bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text, const char *key)
{
    char expected[80];
    cf_format(expected, sizeof expected, "the column names, '%.*s' among them",
              (int)strcspn(key, "|"), key);
    return cf_sheet_open_with(sheet, model, pool, text, has_key, key, expected);
}

/* The position of a column's heading in "first|second|...", or -1. One that names a class, such as
 * flow:heavy-truck, is sought as it is spelled. */
static int heading_rank(const cf_sheet *sheet, const char *names, size_t column)
{
    const int rank = cf_word_index(names, sheet->names[column]);
    return rank >= 0 || strchr(sheet->names[column], ':') == NULL
               ? rank
               : cf_word_index(names, sheet->header.cells[column]);
}

size_t cf_sheet_column(const cf_sheet *sheet, const char *names)
{
    size_t best = CF_NO_COLUMN;
    int best_rank = INT32_MAX;
    for (size_t c = 0; c < sheet->header.count; c++) {
        const int rank = heading_rank(sheet, names, c);
        if (rank >= 0 && rank < best_rank) {
            best = c;
            best_rank = rank;
        }
    }
    return best;
}

bool cf_sheet_find(const cf_sheet *sheet, const char *names, size_t *column)
{
    *column = cf_sheet_column(sheet, names);
    for (size_t c = *column + 1; *column != CF_NO_COLUMN && c < sheet->header.count; c++)
        if (strcmp(sheet->names[c], sheet->names[*column]) == 0)
            return CF_REJECT(sheet->pool->log, sheet->header.place,
                             "the column '%s' is repeated; keep one", sheet->names[c]);
    return true;
}

void cf_sheet_expect_numbers(cf_sheet *sheet, size_t column)
{
    if (column != CF_NO_COLUMN)
        sheet->has_numbers[column] = true;
}

bool cf_sheet_require(cf_sheet *sheet, const char *names, size_t *column)
{
    if (!cf_sheet_find(sheet, names, column))
        return false;
    if (*column == CF_NO_COLUMN)
        return CF_REJECT(sheet->pool->log, sheet->header.place,
                         "the header has no column '%.*s'; add it", (int)strcspn(names, "|"),
                         names);
    if (sheet->required_count < CF_COUNT(sheet->required))
        sheet->required[sheet->required_count++] = *column;
    return true;
}

void cf_sheet_warn_near(const cf_sheet *sheet, const char *known, const char *harmless)
{
    for (size_t c = 0; c < sheet->header.count; c++) {
        cf_suggestion suggestion = {.typed = sheet->names[c], .is_heading = true};
        if (cf_word_index(known, sheet->names[c]) >= 0 ||
            cf_word_index(harmless, sheet->names[c]) >= 0)
            continue;
        for (const char *at = known; *at != '\0'; at += *at == '|') {
            char name[32];
            cf_format(name, sizeof name, "%.*s", (int)strcspn(at, "|"), at);
            if (cf_sheet_column(sheet, name) == CF_NO_COLUMN)
                cf_suggest(&suggestion, name);
            at += strlen(name);
        }
        if (suggestion.hint[0] != '\0')
            CF_WARN(sheet->pool->log, sheet->header.place,
                    "the column '%s' is unknown and is ignored%s", sheet->header.cells[c],
                    suggestion.hint);
    }
}
