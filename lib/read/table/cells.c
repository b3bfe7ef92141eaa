/* The rows of a table, and their cells as ids and numbers. */
#include <math.h>
#include <string.h>

#include "base/guard.h"
#include "base/words.h"
#include "model/parameter.h"
#include "read/table/formula_cell.h"
#include "read/table/sheet.h"

static bool read_row(cf_sheet *sheet)
{
    cf_record *row = &sheet->row;
    cf_log *log = sheet->pool->log;
    if (!cf_record_next(row, sheet->pool, &sheet->rest, sheet->separator))
        return false;
    if (row->fault != NULL)
        return CF_REJECT(log, row->place, "%s", row->fault);
    cf_join_formula(row, sheet->formula, sheet->separator);
    if (row->count > sheet->header.count)
        return CF_REJECT(log, row->place,
                         "the row has %zu cells and the header %zu; quote any cell that holds the "
                         "separator%s",
                         row->count, sheet->header.count,
                         sheet->separator == ',' ? ", and write numbers with a decimal point" : "");
    for (size_t i = 0; row->count > 0 && i < sheet->required_count; i++)
        if (sheet->required[i] >= row->count || *row->cells[sheet->required[i]] == '\0')
            return CF_REJECT(log, row->place, "the cell in the column '%s' is empty; fill it in",
                             sheet->header.cells[sheet->required[i]]);
    if (row->swallows_row)
        CF_WARN(
            log, row->place,
            "a quoted cell runs over what looks like another row; if it is one, remove the quotes");
    if (row->count == 0 && row->row_comments > 0)
        CF_WARN(log, row->first_row_comment,
                "%zu row(s), this the first, start with # and are passed over as comments; to "
                "keep one, put an apostrophe before the #",
                row->row_comments);
    return true;
}

bool cf_sheet_next(cf_sheet *sheet)
{
    sheet->failed = !read_row(sheet);
    return !sheet->failed && sheet->row.count > 0;
}

const char *cf_sheet_text(const cf_sheet *sheet, size_t column)
{
    return column < sheet->row.count ? sheet->row.cells[column] : "";
}

bool cf_is_missing_word(const char *text)
{
    return cf_lower(*text) == 'n' && cf_word_index("na|n/a|null|none", text) >= 0;
}

static bool is_empty(const cf_sheet *sheet, const char *text)
{
    return *text == '\0' || (sheet->has_missing_words && cf_is_missing_word(text));
}

const char *cf_sheet_id(cf_sheet *sheet, size_t column)
{
    return column < sheet->row.count ? cf_id_from_cell(sheet->row.cells[column]) : "";
}

static bool reject_cell(const cf_sheet *sheet, size_t column, const char *cause)
{
    return CF_REJECT(sheet->pool->log, sheet->row.place, "'%.60s' in the column '%s' %s",
                     cf_sheet_text(sheet, column), sheet->header.cells[column], cause);
}

/* Gathers the marks of the numbers that can be read in only one way. */
static bool survey_marks(cf_sheet *sheet)
{
    cf_text text = sheet->body;
    cf_record row = {.width = sheet->header.count};
    do {
        if (!cf_record_next(&row, sheet->pool, &text, sheet->separator))
            return false;
        for (size_t c = 0; c < row.count && c < sheet->header.count; c++)
            sheet->mark |= sheet->has_numbers[c] ? cf_mark_shown(row.cells[c]) : CF_MARK_UNKNOWN;
    } while (row.count > 0);
    return true;
}

/* Decides how to read the table's numbers like 1,234 and 1.234, of which this cell is the first.
 * The setting `decimal` is for all of a model's files, so it yields to a table that shows
 * otherwise. */
static bool settle_mark(cf_sheet *sheet, size_t column)
{
    const cf_mark stated = sheet->stated;
    const char *text = cf_sheet_text(sheet, column);
    const bool has_only_points =
        sheet->separator == ',' && stated == CF_MARK_UNKNOWN &&
        memchr(sheet->body.begin, '"', (size_t)(sheet->body.end - sheet->body.begin)) == NULL;
    sheet->mark_settled = true;
    sheet->has_numbers[column] = true;
    if (!has_only_points && !survey_marks(sheet))
        return false;
    if (stated == CF_MARK_UNKNOWN) {
        /* Locales that group thousands with a point do not separate cells with a comma. */
        if (sheet->mark == CF_MARK_UNKNOWN && sheet->separator != ',' && strchr(text, '.') != NULL)
            CF_WARN(sheet->pool->log, sheet->row.place,
                    "'%s' in the column '%s' is read as a decimal, as are others like it; if the "
                    "point marks thousands, set decimal = comma",
                    text, sheet->header.cells[column]);
    } else if (stated == CF_MARK_COMMA && sheet->mark == CF_MARK_UNKNOWN &&
               sheet->separator == ',') {
        sheet->mark = CF_MARK_MIXED;
    } else if ((sheet->mark | stated) == stated) {
        sheet->mark = stated | CF_MARK_STATED;
    } else {
        CF_WARN(
            sheet->pool->log, sheet->row.place,
            "this table has decimal %s, so the setting decimal is not applied to '%s' and its like",
            stated == CF_MARK_COMMA ? "points" : "commas", text);
    }
    return true;
}

bool cf_sheet_number(cf_sheet *sheet, size_t column, double *value)
{
    const char *text = cf_sheet_text(sheet, column);
    *value = NAN;
    if (is_empty(sheet, text))
        return true;
    if (!sheet->mark_settled &&
        (cf_could_be_thousands(text, '.') || cf_could_be_thousands(text, ',')) &&
        !settle_mark(sheet, column))
        return false;
    const cf_spelling spelling = cf_read_spelled_number(text, sheet->mark, value);
    if (spelling == CF_AMBIGUOUS)
        return reject_cell(sheet, column,
                           "is ambiguous: it could be a decimal or thousands; remove thousands "
                           "marks, or set decimal = point or comma");
    return spelling == CF_SPELLED_WELL || reject_cell(sheet, column, "is not a number; correct it");
}

bool cf_sheet_flag(cf_sheet *sheet, size_t column, double *value)
{
    const char *text = cf_sheet_text(sheet, column);
    *value = NAN;
    return is_empty(sheet, text) || cf_parse_flag(text, value) ||
           reject_cell(sheet, column, "must be true or false");
}

const char *cf_next_listed_id(char **list)
{
    char *item = *list, *bar = strchr(item, '|');
    if (bar != NULL)
        *bar = '\0';
    *list = bar == NULL ? NULL : bar + 1;
    return cf_id_from_cell(cf_trim(item));
}
