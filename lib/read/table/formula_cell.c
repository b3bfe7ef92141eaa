/* Formulas as spreadsheets save them. */
#include <string.h>

#include "base/words.h"
#include "read/table/sheet.h"

static long count_open_brackets(const char *text)
{
    long open = 0;
    for (; *text != '\0'; text++)
        open += (*text == '(') - (*text == ')');
    return open;
}

void cf_join_formula(cf_record *row, size_t column, char separator)
{

    size_t last = column;
    long open = count_open_brackets(row->cells[column]);
    while (open > 0 && last + 1 < row->count)
        open += count_open_brackets(row->cells[++last]);
    if (open != 0)
        return;
    /* The cells lie in order in one buffer. */
    char *end = row->cells[column] + strlen(row->cells[column]);
    for (size_t c = column + 1; c <= last; c++) {
        const size_t length = strlen(row->cells[c]);
        *end++ = separator == ',' ? ',' : ';';
        memmove(end, row->cells[c], length + 1);
        end += length;
    }
    memmove(row->cells + column + 1, row->cells + last + 1,
            (row->count - last - 1) * sizeof *row->cells);
    row->count -= last - column;
}

/* Whether the comma at `at` follows a whole number and has a digit after it. */
static bool could_be_decimal(const char *formula, const char *at)
{
    const char *first = at;
    while (first > formula && cf_is_digit(first[-1]))
        first--;
    return first < at && cf_is_digit(at[1]) &&
           (first == formula || !(cf_is_in_name(first[-1]) || first[-1] == '.'));
}

/* Whether the innermost bracket round `at` is that of a function with several arguments. */
static bool is_among_arguments(const char *formula, const char *at)
{
    for (long depth = 0; at > formula && depth >= 0;) {
        at--;
        depth += (*at == ')') - (*at == '(');
    }
    while (at > formula && cf_is_blank(at[-1]))
        at--;
    const size_t before = (size_t)(at - formula);
    return (before >= 2 && cf_starts_with_word(at - 2, "if")) ||
           (before >= 3 &&
            (cf_starts_with_word(at - 3, "min") || cf_starts_with_word(at - 3, "max")));
}

const char *cf_sheet_formula(cf_sheet *sheet, size_t column)
{
    enum { LONGEST = 10000 }; /* bounds the search for brackets */
    if (column >= sheet->row.count)
        return "";
    char *formula = sheet->row.cells[column];
    formula += *formula == '\'';
    formula = cf_trim(formula + (*formula == '='));
    const bool has_semicolons = strchr(formula, ';') != NULL;
    if (*formula == '#' || strlen(formula) > LONGEST) {
        (void)CF_REJECT_ROW(sheet, "the formula '%.40s' %s", formula,
                            *formula == '#'
                                ? "is a spreadsheet's error; enter it there without the ="
                                : "is longer than the limit of 10000 bytes");
        return "";
    }
    for (char *at = formula; *at != '\0'; at++) {
        const bool is_doubtful = *at == ',' && could_be_decimal(formula, at);
        if (is_doubtful && (has_semicolons || !is_among_arguments(formula, at))) {
            *at = '.';
        } else if (is_doubtful && sheet->separator != ',') {
            (void)CF_REJECT_ROW(sheet,
                                "a comma between digits in '%.60s' is ambiguous; write a decimal "
                                "point, or put a blank after a comma between arguments",
                                formula);
            return "";
        } else if (*at == ';' || *at == '\n') {
            *at = *at == ';' ? ',' : ' ';
        }
    }
    return formula;
}
