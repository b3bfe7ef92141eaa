/* A result: a summary of named entries, and tables of named columns. */
#ifndef CF_RESULT_RESULT_H
#define CF_RESULT_RESULT_H

#include "model/model.h"
#include "result/provenance.h"

enum { CF_MAX_ENTRIES = 64, CF_MAX_RESULT_TABLES = 12, CF_MAX_RESULT_COLUMNS = 240 };

typedef struct cf_entry {
    const char *key, *text; /* without text it is a number */
    double number;
    bool whole;
} cf_entry;

/* Numbers; or else the ids of rows of one of the model's tables. */
typedef struct cf_field {
    const char *name;
    const double *numbers;
    cf_table_id ids;
    const cf_names *names; /* if not NULL, these take the place of the table's ids */
    const uint32_t *index; /* the row of `ids` for each cell; NULL for the cell's own number */
    const size_t *first;   /* if not NULL, cell r lists index[first[r]] up to index[first[r + 1]] */
    /* If not 0, `index` has `period` entries, and each serves `stride` rows in turn, again and
     * again. */
    size_t stride, period;
} cf_field;

/* The row of `ids` that a cell names. */
static inline uint32_t cf_field_row(const cf_field *field, size_t row)
{
    const size_t at = field->period > 0 ? row / field->stride % field->period : row;
    return field->index != NULL ? field->index[at] : (uint32_t)at;
}

typedef struct cf_result_table {
    const char *name;
    size_t rows;
    bool unwritten; /* too big to write unless asked for */
    cf_field fields[CF_MAX_RESULT_COLUMNS];
    size_t field_count;
} cf_result_table;

/* api/pack_result.c lists what a copy has of this. */
struct cf_result {
    cf_model *model;
    cf_result *next, **link; /* in the model's list, where *link points here */
    /* The model as the run saw it. Afterwards only links and demands that it made may be read. */
    cf_model view;
    const cf_input *input; /* a file that the run read beside the model's, or NULL */
    cf_pool pool;          /* owns all that the entries and tables point to, apart from constants */
    bool is_difference;
    cf_input compared[2]; /* if so, the folders of the two runs */
    cf_status status;
    cf_entry entries[CF_MAX_ENTRIES];
    size_t entry_count;
    cf_result_table tables[CF_MAX_RESULT_TABLES];
    size_t table_count;
    cf_provenance provenance;
    cf_model *designed; /* the content of design.cfm, if there is one; see result/designed.h */
    cf_bytes restart;   /* the content of restart.bin, if there is one */
    char *json, *label;
    size_t label_capacity;
};

/* The frame of a public run: `work` fills in a new result, which *result gets if it succeeds. */
cf_code cf_result_produce(cf_model *model, cf_result **result,
                          bool (*work)(cf_result *result, const void *argument),
                          const void *argument);

/* Adds the result to the model's list. */
void cf_result_attach(cf_result *result, cf_model *model);

/* Checks the settings, and fills in result->view. */
bool cf_result_view_model(cf_result *result);

/* cf_model_name_demands() for the demands that the run had, which the model may not list. */
bool cf_result_name_demands(cf_result *result);

const cf_names *cf_result_ids(const cf_result *result, cf_table_id table);
const cf_names *cf_field_names(const cf_result *result, const cf_field *field);

const char *cf_status_name(cf_status status);

/* These add or replace an entry. Text is copied; a failure shows in result->pool.failed. */
void cf_result_set_status(cf_result *result, cf_status status);
void cf_result_put_number(cf_result *result, const char *key, double number);
void cf_result_put_count(cf_result *result, const char *key, size_t count);
void cf_result_put_text(cf_result *result, const char *key, const char *text);

cf_result_table *cf_result_add_table(cf_result *result, const char *name, size_t rows);
const cf_result_table *cf_result_find_table(const cf_result *result, const char *name);
const cf_field *cf_result_find_field(const cf_result *result, const char *table,
                                     const char *column);

/* Adds or replaces a column. */
void cf_result_add_field(cf_result_table *table, cf_field field);

/* Adds a column of numbers for the caller to fill, or returns NULL. */
double *cf_result_new_column(cf_result *result, cf_result_table *table, const char *name);

/* The same under the name NAME:CLASS. */
double *cf_result_new_class_column(cf_result *result, cf_result_table *table, const char *name,
                                   size_t class);

void cf_result_copy_column(cf_result *result, cf_result_table *table, const char *name,
                           const double *values);

/* Starts a table with the id of each row of a model's table, and the ends of links and demands. */
cf_result_table *cf_result_add_rows(cf_result *result, cf_table_id table);

/* In the result's pool, for a field; NULL on failure. */
const cf_names *cf_result_copy_names(cf_result *result, const cf_names *names);

/* Starts a table whose column `id` is a copy of these. */
cf_result_table *cf_result_add_named_rows(cf_result *result, const char *name, const cf_names *ids);

/* Starts the routes table with the demand and the links of each route that the model lists. */
cf_result_table *cf_add_listed_routes(cf_result *result);

/* The summary as JSON in the result's pool, with a list of file names if `files` is not NULL. */
char *cf_summary_json(cf_result *result, const char *const *files, size_t file_count);

#endif
