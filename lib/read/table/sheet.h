/* The one table reader. It finds the header and the separator, and reads cells as ids or numbers.
 */
#ifndef CF_READ_TABLE_SHEET_H
#define CF_READ_TABLE_SHEET_H

#include "base/number.h"
#include "base/spelled_number.h"
#include "read/table/record.h"

#define CF_NO_COLUMN SIZE_MAX

typedef struct cf_sheet {
    cf_model *model;
    cf_pool *pool;
    cf_text body, rest;
    char separator;
    cf_mark stated, mark; /* by the setting `decimal`; and for this table, once `mark_settled` */
    bool mark_settled;
    bool *has_numbers; /* by column */
    cf_record header;  /* as spelled */
    char **names;      /* the header in lower case, with '_' for spaces and hyphens */
    cf_record row;
    size_t required[4], required_count; /* columns that every row must fill */
    size_t rows;                        /* how many have been read */
    const cf_values *given;             /* a caller's columns, in place of text; or NULL */
    size_t given_rows;
    cf_bytes list;
    size_t formula;      /* the column whose cells may hold separators within brackets, if any */
    bool has_wide_title; /* a line above the header has cells enough for a row */
    bool is_survey, failed;
} cf_sheet;

/* Whether sheet->header, a candidate, is the table's header. */
typedef bool (*cf_header_test)(const cf_sheet *sheet, const void *context);

/* Opens a table whose header passes `test`. `expected` describes that header for messages. */
bool cf_sheet_open_with(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
                        cf_header_test test, const void *context, const char *expected);

/* Opens a table whose header has one of the names in `key`; see cf_names_of(). */
bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text, const char *key);

/* Opens a caller's columns, each of which has a name and either numbers or texts. */
bool cf_sheet_open_given(cf_sheet *sheet, cf_model *model, cf_pool *pool, const cf_values *columns,
                         size_t count, size_t rows);

/* A copy for a look through all the rows, which leaves their faults to the real reading. */
cf_sheet cf_sheet_survey(const cf_sheet *sheet);

/* The column of the first of "first|second|..." that is there, or CF_NO_COLUMN. */
size_t cf_sheet_column(const cf_sheet *sheet, const char *names);

/* The same for a column that is to be read, and so must not be there twice. */
bool cf_sheet_find(const cf_sheet *sheet, const char *names, size_t *column);

/* The same for one that the header must have and every row must fill. */
bool cf_sheet_require(cf_sheet *sheet, const char *names, size_t *column);
bool cf_sheet_require_column(cf_sheet *sheet, size_t column, const char *name);

/* Names a column of numbers, before any row is read. Those columns together show the decimal mark.
 * A table's only one needs no naming. */
void cf_sheet_expect_numbers(cf_sheet *sheet, size_t column);

/* Moves to the next row. False at the end, and on an error, which sets `failed`. */
bool cf_sheet_next(cf_sheet *sheet);

/* A cell of a caller's column, as text; "" if it is empty. */
const char *cf_given_text(const cf_values *values, size_t row, char number[CF_NUMBER_SIZE]);

/* A cell of the current row; "" if it is blank or the column is absent. */
const char *cf_sheet_text(const cf_sheet *sheet, size_t column);
const char *cf_sheet_id(cf_sheet *sheet, size_t column);

/* Refuses a caller's number that cannot stand for an id. */
bool cf_sheet_check_id(const cf_sheet *sheet, size_t column);

/* NA, NaN, NULL and the like, which R, pandas and databases write for an empty cell. */
bool cf_is_missing_word(const char *text);

/* The one rule for empty cells: it is blank, or such a word. */
bool cf_sheet_is_empty(const cf_sheet *sheet, size_t column);

/* These give NaN for a blank cell. */
bool cf_sheet_number(cf_sheet *sheet, size_t column, double *value);
bool cf_sheet_flag(cf_sheet *sheet, size_t column, double *value);

/* A copy of a cell of ids joined by '|', which lasts until the next; NULL when out of memory. */
char *cf_sheet_list(cf_sheet *sheet, size_t column);

/* Cuts the next id off such a list; *list becomes NULL after the last. */
const char *cf_next_listed_id(const cf_sheet *sheet, char **list);

#endif
