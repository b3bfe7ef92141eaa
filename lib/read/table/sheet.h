/* The one table reader. It finds the header and the separator, and reads cells as ids or numbers.
 */
#ifndef CF_READ_TABLE_SHEET_H
#define CF_READ_TABLE_SHEET_H

#include "base/spelled_number.h"
#include "read/table/record.h"

#define CF_NO_COLUMN SIZE_MAX

typedef struct cf_sheet {
    const cf_model *model;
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
    bool has_missing_words;             /* see cf_is_missing_word() */
    size_t formula; /* the column whose cells may hold separators within brackets, if any */
    bool failed;
} cf_sheet;

/* Whether sheet->header, a candidate, is the table's header. */
typedef bool (*cf_header_test)(const cf_sheet *sheet, const void *context);

/* Opens a table whose header passes `test`. `expected` describes that header for messages. */
bool cf_sheet_open_with(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text,
                        cf_header_test test, const void *context, const char *expected);

/* Opens a table whose header has one of the columns "first|second|...". */
bool cf_sheet_open(cf_sheet *sheet, cf_model *model, cf_pool *pool, cf_text text, const char *key);

/* The setting csv_columns acts on the model's own tables, not on results. Opening a table gives its
 * columns those names, and records them. */
bool cf_rename_columns(cf_sheet *sheet, const cf_model *model);
bool cf_record_renames(const cf_sheet *sheet, cf_model *model);

/* Before reading, refuses that setting if it is malformed; after, if no table had a column. */
bool cf_check_renames(const cf_model *model, bool after_reading);

/* The column of the first of "first|second|..." that is there, or CF_NO_COLUMN. */
size_t cf_sheet_column(const cf_sheet *sheet, const char *names);

/* The same for a column that is to be read, and so must not be there twice. */
bool cf_sheet_find(const cf_sheet *sheet, const char *names, size_t *column);

/* The same for one that the header must have and every row must fill. */
bool cf_sheet_require(cf_sheet *sheet, const char *names, size_t *column);

/* Names a column of numbers, before any row is read. Those columns together show the decimal mark.
 * A table's only one needs no naming. */
void cf_sheet_expect_numbers(cf_sheet *sheet, size_t column);

/* Warns of columns that are near one of `known` which the table lacks, unless they are `harmless`.
 */
void cf_sheet_warn_near(const cf_sheet *sheet, const char *known, const char *harmless);

/* Moves to the next row. False at the end, and on an error, which sets `failed`. */
bool cf_sheet_next(cf_sheet *sheet);

/* A cell of the current row; "" if it is empty or the column is absent. */
const char *cf_sheet_text(const cf_sheet *sheet, size_t column);
const char *cf_sheet_id(cf_sheet *sheet, size_t column);

/* NA, NULL and the like, which R and databases write for an empty cell. */
bool cf_is_missing_word(const char *text);

/* These give NaN for an empty cell. */
bool cf_sheet_number(cf_sheet *sheet, size_t column, double *value);
bool cf_sheet_flag(cf_sheet *sheet, size_t column, double *value);

/* Cuts the next id off a list joined by '|'; *list becomes NULL after the last. */
const char *cf_next_listed_id(char **list);

#endif
