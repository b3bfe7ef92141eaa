/* The files of a GMNS folder, and one table of them. Each records what was done with its parts. */
#ifndef CF_READ_TABLE_BINDER_H
#define CF_READ_TABLE_BINDER_H

#include "model/reading.h"
#include "read/table/sheet.h"

typedef struct cf_folder {
    cf_model *model;
    cf_pool *pool;
    struct cf_folder_file {
        const char *name;
        bool is_seen;
    } * files; /* in the order of their names */
    size_t count, capacity;
    const char *in_hand; /* the optional part being read, which `ignore` could turn off; or NULL */
} cf_folder;

bool cf_folder_list(cf_folder *folder, cf_model *model, cf_pool *pool);

/* The path of a file, whose name may be in any case and have .gz after it; NULL if it is not there.
 */
bool cf_folder_find(cf_folder *folder, const char *name, const char **path);

/* The text of an optional file. It has no `begin` if the file is absent, empty or ignored. */
bool cf_folder_load(cf_folder *folder, const char *name, cf_text *text);

/* Lists the tables that nothing has looked for, and warns of those that were perhaps meant. */
bool cf_folder_finish(cf_folder *folder);

/* The first cell of a column that could not be read. */
typedef struct cf_fault {
    const char *message; /* or NULL */
    uint32_t line;
} cf_fault;

typedef struct cf_gmns_table {
    cf_folder *folder;
    cf_sheet sheet;
    bool is_there;
    const char *prefix; /* of its columns' names in the setting `ignore` */
    struct cf_table_column {
        bool is_taken, is_ignored, is_lenient;
        const char *detail;
        size_t twin; /* the next column of the same name, or CF_NO_COLUMN */
    } * columns;
    bool has_twins, failed;
    char missing[400]; /* the names that were looked for in vain, each after a '|' */
} cf_gmns_table;

/* `key` is as for cf_sheet_open(), or NULL for any header. An optional table may not be there. */
bool cf_gmns_open(cf_folder *folder, const char *name, const char *key, cf_gmns_table *table);
bool cf_gmns_open_required(cf_folder *folder, const char *name, const char *key,
                           cf_gmns_table *table);
bool cf_gmns_open_text(cf_folder *folder, cf_text text, const char *key, cf_gmns_table *table);

/* These take a column, or give CF_NO_COLUMN if it is absent or ignored. A failure shows when the
 * next row is asked for. `detail` says what the column is applied as. */
size_t cf_gmns_column(cf_gmns_table *table, const char *names, const char *detail);
size_t cf_gmns_numbers(cf_gmns_table *table, const char *names, const char *detail);
size_t cf_gmns_key(cf_gmns_table *table, const char *names); /* every row must fill it */

/* Gives a reason for passing over those of the columns that are there. */
void cf_gmns_pass_over(cf_gmns_table *table, const char *names, const char *reason);

/* Moves to the next row. False at the end, and on an error, which sets `failed`. */
bool cf_gmns_next(cf_gmns_table *table);

/* A cell of the row. NaN and the other words for a missing value give "" or NaN. */
const char *cf_gmns_id(cf_gmns_table *table, size_t column);
bool cf_gmns_number(cf_gmns_table *table, size_t column, double *value);
bool cf_gmns_flag(cf_gmns_table *table, size_t column, double *value);

/* A list of uses, in which "none" is a word like any other. */
const char *cf_gmns_list(const cf_gmns_table *table, size_t column);

/* For a lenient column, which may turn out not to matter: a cell that cannot be read sets
 * *is_faulty and gives NaN. */
bool cf_gmns_try_number(cf_gmns_table *table, size_t column, double *value, cf_fault *fault,
                        bool *is_faulty);

/* Refuses the row's cell, which "is ..." or "asks for ...", unless it is empty or 0. */
bool cf_gmns_refuse_filled(cf_gmns_table *table, size_t column, const char *cause);

/* Lists the columns, and warns of misspelt ones. False if any row failed. */
bool cf_gmns_finish(cf_gmns_table *table);

#endif
