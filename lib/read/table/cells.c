/* The rows of a table, and their cells as ids and numbers. */
#include <string.h>

#include "base/guard.h"
#include "base/words.h"

#include "read/table/sheet.h"

static bool read_row(cf_sheet *sheet)
{
    cf_record *row = &sheet->row;
    cf_log *log = sheet->pool->log;
    if (sheet->gathered != NULL)
        return cf_gathered_record(sheet->gathered, sheet->rows, row);
    if (!cf_record_next(row, sheet->pool, &sheet->rest, sheet->separator))
        return false;
    if (sheet->is_survey)
        return true;
    if (row->fault != NULL)
        return CF_REJECT_ROW(sheet, "%s", row->fault);
    if (sheet->formula < row->count)
        cf_join_formula(row, sheet->formula, sheet->separator);
    if (row->count > sheet->header.count)
        return CF_REJECT_ROW(
            sheet,
            "the row has %zu cells and the header %zu; quote any cell that holds the separator%s",
            row->count, sheet->header.count,
            sheet->separator == ',' ? ", and write numbers with a decimal point" : "");
    for (size_t i = 0; row->count > 0 && i < sheet->required_count; i++)
        if (sheet->required[i] >= row->count || *row->cells[sheet->required[i]] == '\0')
            return CF_REJECT_ROW(sheet, "the cell in the column '%s' is empty; fill it in",
                                 sheet->header.cells[sheet->required[i]]);
    if (row->swallows_row)
        CF_WARN_ROW(
            sheet,
            "a quoted cell runs over what looks like another row; if it is one, remove the quotes");
    if (row->count == 0 && row->row_comments > 0)
        CF_WARN(log, row->first_row_comment,
                "%zu row(s), this the first, start with # and are passed over as comments; to keep "
                "one, put an apostrophe before the #",
                row->row_comments);
    return row->count > 0 || sheet->rows > 0 || !sheet->has_wide_title ||
           CF_REJECT_HEADER(sheet, "the table has no rows below this header, and nothing is read "
                                   "of those above it; move it to the top");
}

bool cf_sheet_next(cf_sheet *sheet)
{
    if (!cf_no_error(sheet->model) || (sheet->given == NULL && !read_row(sheet)))
        return false;
    if (sheet->given != NULL)
        sheet->row.count = sheet->rows < sheet->given_rows ? sheet->header.count : 0;
    sheet->rows += sheet->row.count > 0;
    return sheet->row.count > 0;
}

cf_sheet cf_sheet_survey(const cf_sheet *sheet)
{
    cf_sheet copy = *sheet;
    copy.rest = sheet->body;
    if (copy.given == NULL)
        copy.row = (cf_record){.width = sheet->header.count};
    copy.rows = 0;
    copy.is_survey = true;
    return copy;
}

const char *cf_given_text(const cf_values *values, size_t row, char number[CF_NUMBER_SIZE])
{
    if (values->numbers == NULL) {
        const int64_t index = values->index != NULL ? values->index[row] : (int64_t)row;
        return index >= 0 && values->texts[index] != NULL ? values->texts[index] : "";
    }
    const double value = values->numbers[row];
    *number = '-';
    if (value == floor(value) && fabs(value) < 0x1p53)
        cf_print_whole(number + (value < 0), (uint64_t)fabs(value));
    else if (!isnan(value))
        cf_print_number(number, value);
    return isnan(value) ? "" : number;
}

const char *cf_sheet_text(const cf_sheet *sheet, size_t column)
{
    if (column >= sheet->row.count)
        return "";
    return sheet->given == NULL ? sheet->row.cells[column]
                                : cf_given_text(&sheet->given[column], sheet->rows - 1,
                                                sheet->row.buffer + column * CF_NUMBER_SIZE);
}

/* The present cell of a caller's column of numbers, or NULL for any other. */
static const double *given_number(const cf_sheet *sheet, size_t column)
{
    return sheet->given != NULL && column < sheet->row.count && sheet->given[column].numbers != NULL
               ? &sheet->given[column].numbers[sheet->rows - 1]
               : NULL;
}

bool cf_is_missing_word(const char *text)
{
    return (cf_lower(*text) == 'n' || *text == '(' || *text == '<') &&
           cf_word_index("na|n/a|nan|null|none|(null)|<na>", text) >= 0;
}

bool cf_sheet_is_empty(const cf_sheet *sheet, size_t column)
{
    const double *number = given_number(sheet, column);
    if (number != NULL)
        return isnan(*number);
    const char *text = cf_sheet_text(sheet, column);
    return *text == '\0' || cf_is_missing_word(text);
}

const char *cf_sheet_id(cf_sheet *sheet, size_t column)
{
    return column < sheet->row.count && sheet->given == NULL && sheet->gathered == NULL
               ? cf_id_from_cell(sheet->row.cells[column])
               : cf_sheet_text(sheet, column);
}

/* Past 2^53 two ids could have become one number. */
bool cf_sheet_check_id(const cf_sheet *sheet, size_t column)
{
    const double *number = given_number(sheet, column);
    return number == NULL || isnan(*number) ||
           (*number == floor(*number) && fabs(*number) < 0x1p53) ||
           CF_REJECT_ROW(sheet,
                         "the column '%s' has %.17g, which cannot stand for a text; give texts or "
                         "whole numbers",
                         sheet->names[column], *number);
}

double cf_reject_cell(const cf_sheet *sheet, size_t column, const char *cause)
{
    (void)CF_REJECT_ROW(sheet, "'%.60s' in the column '%s' %s", cf_sheet_text(sheet, column),
                        sheet->header.cells[column], cause);
    return NAN;
}

/* Decides how to read the table's numbers like 1,234 and 1.234, of which this cell is the first.
 * The setting `decimal` is for all of a model's files, so it yields to a table that shows
 * otherwise. */
static void settle_mark(cf_sheet *sheet, size_t column)
{
    const cf_mark stated = sheet->stated;
    const char *text = cf_sheet_text(sheet, column);
    const bool has_only_points =
        sheet->separator == ',' && stated == CF_MARK_UNKNOWN &&
        memchr(sheet->body.begin, '"', (size_t)(sheet->body.end - sheet->body.begin)) == NULL;
    sheet->mark_settled = true;
    sheet->has_numbers[column] = true;
    for (cf_sheet look = cf_sheet_survey(sheet); !has_only_points && cf_sheet_next(&look);)
        for (size_t c = 0; c < sheet->header.count; c++)
            if (sheet->has_numbers[c])
                sheet->mark |= cf_mark_shown(cf_sheet_text(&look, c));
    if (stated == CF_MARK_UNKNOWN) {
        /* Locales that group thousands with a point do not separate cells with a comma. */
        if (sheet->mark == CF_MARK_UNKNOWN && sheet->separator != ',' && strchr(text, '.') != NULL)
            CF_WARN_ROW(sheet,
                        "'%s' in the column '%s' is read as a decimal, as are others like it; if "
                        "the point marks thousands, set decimal = comma",
                        text, sheet->header.cells[column]);
    } else if (stated == CF_MARK_COMMA && sheet->mark == CF_MARK_UNKNOWN &&
               sheet->separator == ',') {
        sheet->mark = CF_MARK_MIXED;
    } else if ((sheet->mark | stated) == stated) {
        sheet->mark = stated | CF_MARK_STATED;
    } else {
        CF_WARN_ROW(
            sheet,
            "this table has decimal %s, so the setting decimal is not applied to '%s' and its like",
            stated == CF_MARK_COMMA ? "points" : "commas", text);
    }
}

double cf_sheet_number(cf_sheet *sheet, size_t column)
{
    const double *number = given_number(sheet, column);
    const char *text = number == NULL ? cf_sheet_text(sheet, column) : "";
    double value = number != NULL ? *number : NAN;
    if (*text == '\0')
        return value;
    if (sheet->given != NULL)
        return cf_reject_cell(sheet, column, "is text, and that column must hold numbers");
    /* Only a number with three digits after its point could be thousands. */
    const char *end = cf_scan_number(text, &value);
    if (end != NULL && *end == '\0' &&
        (end - text < 5 || end[-4] != '.' || (sheet->mark_settled && sheet->mark <= CF_MARK_POINT)))
        return value;
    if (!sheet->mark_settled &&
        (cf_could_be_thousands(text, '.') || cf_could_be_thousands(text, ',')))
        settle_mark(sheet, column);
    const cf_spelling spelling = cf_read_spelled_number(text, sheet->mark, &value);
    if (spelling == CF_AMBIGUOUS)
        return cf_reject_cell(sheet, column,
                              "is ambiguous: it could be a decimal or thousands; remove thousands "
                              "marks, or set decimal = point or comma");
    return spelling == CF_SPELLED_WELL
               ? value
               : cf_reject_cell(sheet, column, "is not a number; correct it");
}

char *cf_sheet_list(cf_sheet *sheet, size_t column)
{
    const char *text = cf_sheet_text(sheet, column);
    text += sheet->given == NULL && *text == '\'' && cf_list_needs_guard(text + 1, false);
    const size_t size = strlen(text) + 1;
    return CF_GROW(sheet->pool, sheet->list.data, sheet->list.capacity, size)
               ? memcpy(sheet->list.data, text, size)
               : NULL;
}

const char *cf_next_listed_id(const cf_sheet *sheet, char **list)
{
    char *item = *list, *bar = strchr(item, '|');
    if (bar != NULL)
        *bar = '\0';
    *list = bar == NULL ? NULL : bar + 1;
    return sheet->given != NULL ? cf_trim(item) : cf_id_from_cell(cf_trim(item));
}
