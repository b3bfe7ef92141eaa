/* A table's header, separator and columns. cells.c reads its rows. */
#include "read/table/sheet.h"

#include <string.h>

#include "model/schema.h"
#include "read/table/headings.h"
#include "read/table/renames.h"

enum { MAX_TITLE_ROWS = 10 };

static const char ADVICE[] = "; the setting csv_columns names columns that have other headings";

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

static bool name_columns(cf_sheet *sheet, bool is_final)
{
    sheet->names = CF_NEW(sheet->pool, char *, sheet->header.count);
    for (size_t c = 0; sheet->names != NULL && c < sheet->header.count; c++) {
        sheet->names[c] = cf_pool_text(sheet->pool, sheet->header.cells[c]);
        if (sheet->names[c] == NULL)
            return false;
        fold_heading(sheet->names[c]);
    }
    return sheet->names != NULL &&
           (!(sheet->model->half_read || sheet->given != NULL) ||
            cf_rename_columns(sheet->model, sheet->pool, &sheet->header, sheet->names, is_final));
}

/* Reads the record after `titles` others as the header; *found says whether it passes. */
static bool try_header(cf_sheet *sheet, size_t titles, cf_header_test test, const void *context,
                       bool *found)
{
    size_t widest = 0;
    for (size_t i = 0; i <= titles; i++) {
        widest = i > 0 && sheet->header.count > widest ? sheet->header.count : widest;
        if (!cf_record_next(&sheet->header, sheet->pool, &sheet->rest, sheet->separator))
            return false;
    }
    sheet->body = sheet->rest;
    sheet->has_wide_title = widest > 1 && widest >= sheet->header.count;
    if (!name_columns(sheet, false))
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
    if (!cf_check_text_kind(log, &text, true) ||
        !cf_record_next(&sheet->header, sheet->pool, &text, ','))
        return false;
    if (sheet->header.fault != NULL)
        return CF_REJECT(log, sheet->header.place, "%s", sheet->header.fault);
    return CF_REJECT(log, sheet->header.count > 0 ? sheet->header.place : text.place,
                     "the table has no header that chainflow knows; it needs a row with %s, "
                     "between commas, semicolons or tabs%s",
                     expected, sheet->model->half_read ? ADVICE : "");
}

bool cf_sheet_open_with(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
                        cf_header_test test, const void *context, const char *expected)
{
    *sheet = (cf_sheet){.model = model,
                        .pool = pool,
                        .formula = CF_NO_COLUMN,
                        .stated = (cf_mark)cf_setting_number(model, "decimal")};
    if (!find_header(sheet, text, test, context, expected) ||
        (cf_setting_find(model, "csv_columns") != NULL && !name_columns(sheet, true)))
        return false;
    sheet->row.width = sheet->header.count;
    sheet->has_numbers = CF_NEW(pool, bool, sheet->header.count);
    return sheet->has_numbers != NULL;
}

bool cf_sheet_open_given(cf_sheet *sheet, cf_model *model, cf_pool *pool, const cf_values *columns,
                         size_t count, size_t rows)
{
    *sheet = (cf_sheet){.model = model,
                        .pool = pool,
                        .has_numbers = CF_NEW(pool, bool, count),
                        .header = {.cells = CF_NEW(pool, char *, count), .count = count},
                        .row = {.buffer = CF_NEW(pool, char, count *CF_NUMBER_SIZE)},
                        .given = columns,
                        .given_rows = rows};
    for (size_t c = 0; !pool->failed && c < count; c++) {
        char *heading = cf_pool_text(pool, columns[c].name);
        sheet->header.cells[c] = heading != NULL ? cf_trim(heading) : NULL;
    }
    return !pool->failed && name_columns(sheet, false);
}

static bool has_key(const cf_sheet *sheet, const void *key)
{
    for (size_t c = 0; c < sheet->header.count; c++)
        if (cf_rank_among(&(cf_naming){0}, key, sheet->names[c]) > 0)
            return true;
    return false;
}

bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text, const char *key)
{
    char expected[80];
    cf_format(expected, sizeof expected, "the column names, '%.*s' among them",
              (int)strcspn(key, "|>"), key);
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

bool cf_sheet_require_column(cf_sheet *sheet, size_t column, const char *name)
{
    if (column == CF_NO_COLUMN)
        return CF_REJECT(sheet->pool->log, sheet->header.place,
                         "the header has no column '%s'; add it%s", name,
                         sheet->model->half_read ? ADVICE : "");
    if (sheet->required_count < CF_COUNT(sheet->required))
        sheet->required[sheet->required_count++] = column;
    return true;
}

bool cf_sheet_require(cf_sheet *sheet, const char *names, size_t *column)
{
    return cf_sheet_find(sheet, names, column) && cf_sheet_require_column(sheet, *column, names);
}
