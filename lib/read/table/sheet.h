/* The one table reader: it finds the header and the separator, and reads the cells. */
#ifndef CF_READ_TABLE_SHEET_H
#define CF_READ_TABLE_SHEET_H

#include "base/number.h"
#include "base/spelled_number.h"
#include "read/table/gathered.h"

#define CF_NO_COLUMN SIZE_MAX

typedef struct cf_sheet {
    cf_model *model;
    cf_pool *pool;
    cf_text body, rest;
    char separator;
    cf_mark stated, mark; /* by the setting `decimal`; and for this table, once `mark_settled` */
    bool mark_settled;
    bool *has_numbers; /* by column: those that together show the decimal mark */
    cf_record header;  /* as spelled */
    char **names;      /* the header in lower case, with '_' for spaces and hyphens */
    cf_record row;
    size_t required[4], required_count; /* columns that every row must fill */
    size_t rows;                        /* how many have been read */
    const cf_values *given;             /* a caller's columns, in place of text; or NULL */
    size_t given_rows;
    const cf_gathered *gathered; /* likewise in place of text, or NULL */
    cf_bytes list;
    size_t formula;      /* the column whose cells may hold separators within brackets, if any */
    bool has_wide_title; /* a line above the header has cells enough for a row */
    bool is_survey;
} cf_sheet;

/* Whether sheet->header, a candidate, is the table's header. */
typedef bool (*cf_header_test)(const cf_sheet *sheet, const void *context);

/* Opens a table whose header passes `test`. `expected` describes that header for messages. */
bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
                   cf_header_test test, const void *context, const char *expected);

/* Opens a caller's columns, each of which has a name and either numbers or texts. */
bool cf_sheet_open_given(cf_sheet *sheet, cf_model *model, cf_pool *pool, const cf_values *columns,
                         size_t count, size_t rows);

/* Opens the rows that have been gathered from the model's file. */
bool cf_sheet_open_gathered(cf_sheet *sheet, cf_model *model, const cf_gathered *rows);

/* A copy for a look through all the rows, which leaves their faults to the real reading. */
cf_sheet cf_sheet_survey(const cf_sheet *sheet);

/* The first column with just one of the headings "first|second|...", or CF_NO_COLUMN. */
size_t cf_sheet_column(const cf_sheet *sheet, const char *names);

/* Makes every row fill the column. Fails if it is absent, and says that `name` is. */
bool cf_sheet_require(cf_sheet *sheet, size_t column, const char *name);

/* Moves to the next row. False at the end, and once any error has been logged. */
bool cf_sheet_next(cf_sheet *sheet);

#define CF_REJECT_ROW(sheet, ...) CF_REJECT((sheet)->pool->log, (sheet)->row.place, __VA_ARGS__)
#define CF_REJECT_HEADER(sheet, ...)                                                               \
    CF_REJECT((sheet)->pool->log, (sheet)->header.place, __VA_ARGS__)
#define CF_WARN_ROW(sheet, ...) CF_WARN((sheet)->pool->log, (sheet)->row.place, __VA_ARGS__)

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

/* NaN for a blank cell, and after an error, which ends the table at this row. */
double cf_sheet_number(cf_sheet *sheet, size_t column);

/* Logs that the cell "is ..." or "must ...", and gives NaN. */
double cf_reject_cell(const cf_sheet *sheet, size_t column, const char *cause);

/* A copy of a cell of ids joined by '|', which lasts until the next; NULL when out of memory. */
char *cf_sheet_list(cf_sheet *sheet, size_t column);

/* Cuts the next id off such a list; *list becomes NULL after the last. */
const char *cf_next_listed_id(const cf_sheet *sheet, char **list);

/* formula_cell.c. Joins the cells from the row's `column` on that separators inside a formula's
 * brackets have cut apart. */
void cf_join_formula(cf_record *row, size_t column, char separator);

/* The formula in a row of text, without a leading = or apostrophe, and with max(0,5; x) as
 * max(0.5, x). It is "" after an error. */
const char *cf_sheet_formula(cf_sheet *sheet, size_t column);

/* renames.c: the setting csv_columns = OURS:THEIRS|..., for the model's tables but not results.
 * This changes the sheet's `names`, and with `is_final` records that. */
bool cf_rename_columns(cf_sheet *sheet, bool is_final);

/* Before reading, refuses that setting if it is malformed; after, if no table had a column. */
bool cf_check_renames(const cf_model *model, bool after_reading);

#endif
