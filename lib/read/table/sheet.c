/* A table's header, separator and columns. cells.c reads its rows. */
#include "read/table/sheet.h"

#include <string.h>

#include "model/schema.h"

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
    return sheet->names != NULL && (!(sheet->model->half_read || sheet->given != NULL) ||
                                    cf_rename_columns(sheet, is_final));
}

/* Whether the record after `titles` others passes as the header, between any of the separators. */
static bool try_header(cf_sheet *sheet, cf_text text, size_t titles, cf_header_test test,
                       const void *context)
{
    for (const char *separator = ",;\t"; *separator != '\0'; separator++) {
        size_t widest = 0;
        sheet->rest = text;
        sheet->separator = *separator;
        for (size_t i = 0; i <= titles; i++) {
            widest = i > 0 && sheet->header.count > widest ? sheet->header.count : widest;
            if (!cf_record_next(&sheet->header, sheet->pool, &sheet->rest, *separator))
                return false;
        }
        sheet->body = sheet->rest;
        sheet->has_wide_title = widest > 1 && widest >= sheet->header.count;
        if (sheet->header.count > 0 && sheet->header.fault == NULL && name_columns(sheet, false) &&
            test(sheet, context))
            return true;
    }
    return false;
}

static bool find_header(cf_sheet *sheet, cf_text text, cf_header_test test, const void *context,
                        const char *expected)
{
    cf_log *log = sheet->pool->log;
    for (size_t titles = 0; titles <= MAX_TITLE_ROWS; titles++) {
        if (!try_header(sheet, text, titles, test, context))
            continue;
        if (titles > 0)
            cf_log_message(log, sheet->has_wide_title ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE,
                           sheet->header.place,
                           "the header is here; the %zu line(s) above it are taken as a title",
                           titles);
        return true;
    }
    /* NumPy writes its header as a comment. */
    if (text.begin < text.end && *text.begin == '#' &&
        try_header(sheet, (cf_text){text.begin + 1, text.end, text.place}, 0, test, context))
        return true;
    if (!cf_check_text_kind(log, &text, true) ||
        !cf_record_next(&sheet->header, sheet->pool, &text, ','))
        return false;
    if (sheet->header.fault != NULL)
        return CF_REJECT_HEADER(sheet, "%s", sheet->header.fault);
    return CF_REJECT(log, sheet->header.count > 0 ? sheet->header.place : text.place,
                     "the table has no header that chainflow knows; it needs a row with %s, "
                     "between commas, semicolons or tabs%s",
                     expected, sheet->model->half_read ? ADVICE : "");
}

bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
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
    return cf_no_error(model);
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

bool cf_sheet_open_gathered(cf_sheet *sheet, cf_model *model, const cf_gathered *rows)
{
    cf_pool *pool = rows->pool;
    const size_t count = rows->columns.ids.count;
    *sheet = (cf_sheet){.model = model,
                        .pool = pool,
                        .mark = CF_MARK_POINT,
                        .mark_settled = true,
                        .has_numbers = CF_NEW(pool, bool, count),
                        .header = {.cells = CF_NEW(pool, char *, count),
                                   .count = count,
                                   .place = cf_model_place(model)},
                        .formula = CF_NO_COLUMN,
                        .gathered = rows};
    for (size_t c = 0; !pool->failed && c < count; c++)
        sheet->header.cells[c] = cf_pool_text(pool, cf_names_get(&rows->columns.ids, c));
    return !pool->failed && name_columns(sheet, true);
}

size_t cf_sheet_column(const cf_sheet *sheet, const char *names)
{
    /* A heading that names a class, such as flow:heavy-truck, is also sought as it is spelled. */
    for (size_t c = 0; c < sheet->header.count; c++)
        if (cf_word_index(names, sheet->names[c]) >= 0 ||
            (strchr(names, ':') != NULL && cf_word_index(names, sheet->header.cells[c]) >= 0))
            return c;
    return CF_NO_COLUMN;
}

bool cf_sheet_require(cf_sheet *sheet, size_t column, const char *name)
{
    if (column == CF_NO_COLUMN)
        return CF_REJECT_HEADER(sheet, "the header has no column '%s'; add it%s", name,
                                sheet->model->half_read ? ADVICE : "");
    if (sheet->required_count < CF_COUNT(sheet->required))
        sheet->required[sheet->required_count++] = column;
    return true;
}
