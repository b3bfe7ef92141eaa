/* The one binder: it finds a table's columns by any of their names, reads their cells by one rule
 * for empty ones, and accounts for every heading at the end. */
#ifndef CF_READ_TABLE_BINDER_H
#define CF_READ_TABLE_BINDER_H

#include "base/words.h"
#include "model/reading.h"
#include "read/table/headings.h"
#include "read/table/sheet.h"

/* What has become of a column. With neither `as` nor `detail` it is still unknown. */
typedef struct cf_heading {
    const char *as;     /* the name that it is applied under */
    const char *detail; /* how; or without that name, why it is passed over */
    size_t twin;        /* the next column that says the same, or CF_NO_COLUMN */
    /* Where it stands for a pair: the columns for A to B and B to A, and one that fills their empty
     * cells. Any may be CF_NO_COLUMN. */
    size_t pair[3];
    bool is_paired;
    bool is_settled;  /* it is accounted for already */
    bool is_borrowed; /* a formula or a skim may also have it under its own heading */
} cf_heading;

/* Start with the members up to `find_link`. A function here that gives no bool only logs its error,
 * after which the table has no further row, and cf_binder_finish() fails. */
typedef struct cf_binder {
    cf_model *model;
    cf_pool *pool;
    cf_naming naming;
    const char *prefix; /* of its columns' names in the setting `ignore`, or NULL */
    bool is_in_folder;
    /* For a caller's rows, which may name links that are yet to be built; or NULL. */
    bool (*find_link)(cf_model *model, const char *id, uint32_t *link);
    cf_sheet sheet;
    cf_heading *columns;
    cf_names missed;  /* the names that were sought in vain */
    bool is_own;      /* chainflow's name for a column outranks all others */
    bool takes_rare;  /* a rare name counts, where no usual one is there */
    bool is_reversed; /* the cells of pairs are those for B to A */
    bool checks_rows;
} cf_binder;

/* Opens a table whose header has the column `keys` by a usual name, or one of "first|second|...".
 * With NULL, any header will do. */
bool cf_binder_open(cf_binder *self, cf_text text, const char *keys);

/* For a binder whose sheet has been opened in another way. */
bool cf_binder_start(cf_binder *self);

bool cf_has_heading(const cf_sheet *sheet, cf_table_id table, const char *own, bool rare);

/* These take a column, or give CF_NO_COLUMN if it is absent or ignored. `detail` says how the
 * column is applied. The texts must last. */
size_t cf_bind(cf_binder *self, const char *own, const char *detail);
size_t cf_bind_numbers(cf_binder *self, const char *own, const char *detail);
size_t cf_bind_key(cf_binder *self, const char *own); /* every row must fill it */

/* Says that a column which has been taken holds numbers. */
void cf_expect_numbers(cf_binder *self, size_t column);

/* Whether a column that has been taken is headed by chainflow's name for it. */
bool cf_has_own_heading(const cf_binder *self, size_t column);

static inline bool cf_is_unknown(const cf_binder *self, size_t column)
{
    const cf_heading *at = &self->columns[column];
    return at->as == NULL && at->detail == NULL && !at->is_settled;
}

/* Gives a reason for passing over those of the columns "first|second|..." that are unknown. */
void cf_pass_over_columns(cf_binder *self, const char *names, const char *reason);

/* Moves to the next row. False at the end, and after an error. */
bool cf_next_row(cf_binder *self);

/* The sheet's column that has the cell, which differs only in a pair. */
size_t cf_cell_column(const cf_binder *self, size_t column);

/* A cell of the row. An empty one gives "" or NaN; see cf_sheet_is_empty(). */
const char *cf_cell_id(cf_binder *self, size_t column);
double cf_cell_number(cf_binder *self, size_t column);
double cf_cell_flag(cf_binder *self, size_t column);

/* The id of a row of `table`, where a word such as NA is empty unless a row is called so. */
const char *cf_cell_name(cf_binder *self, size_t column, cf_table_id table);

/* A list of uses or classes, in which "none" is a word like any other. */
const char *cf_cell_list(const cf_binder *self, size_t column);

/* Whether the cell is 0, false or the like. */
bool cf_cell_is_off(cf_binder *self, size_t column);

/* Refuses the row's cell, which "is ..." or "asks for ...", unless it is empty or off. */
bool cf_refuse_filled(cf_binder *self, size_t column, const char *cause);

/* For an unknown column: the name, of those that the table lacks, that was perhaps meant. */
cf_suggestion cf_near_miss(const cf_binder *self, size_t column);

/* Says that the column is unknown, and `fate`; with a warning if that may matter. */
void cf_tell_of_unknown(const cf_binder *self, size_t column, const char *fate);

/* Lists the columns for `check`, and tells of unknown ones. False after any error. */
bool cf_binder_finish(cf_binder *self);

#endif
