/* chainflow: the cheapest way to spread demands over a network's routes.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Read or build a model, run it, and read the result's summary and tables. Settings, options,
 * tables and columns go by the names that they have in files; the manual lists them.
 *
 * The library never prints, exits or keeps global state. A model and its results belong to one
 * thread at a time; different models may be used on different threads. Text is UTF-8 and is
 * copied. Numbers in text have a decimal point in every locale.
 *
 * Later versions may add functions, values to the enums, and fields at the end of cf_progress. */
#ifndef CHAINFLOW_H
#define CHAINFLOW_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define CF_API __attribute__((visibility("default")))
#else
#define CF_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct cf_model cf_model;
typedef struct cf_result cf_result;

/* Whether a call did its job; cf_model_error() says why not. How a run ended is a cf_status. */
typedef enum cf_code {
    CF_OK = 0,
    CF_ERROR_INPUT = 1,    /* a bad argument, option, model or file, or a file that is not there */
    CF_ERROR_IO = 2,       /* the system failed to read or write a file */
    CF_ERROR_MEMORY = 3,   /* out of memory */
    CF_ERROR_NUMERIC = 4,  /* a cost failed, or the arithmetic broke down */
    CF_ERROR_MISMATCH = 5, /* a check ran, and what it checked is wrong */
    CF_ERROR_STOPPED = 6   /* the progress callback or Ctrl-C ended reading or listing routes */
} cf_code;

typedef enum cf_status {
    CF_STATUS_OPTIMAL = 0,     /* the gap is met and the cost is convex */
    CF_STATUS_STATIONARY = 1,  /* the gap is met, but a cheaper point may exist elsewhere */
    CF_STATUS_FEASIBLE = 2,    /* a design meets its targets */
    CF_STATUS_INFEASIBLE = 3,  /* nothing fits: "message" says why, and any tables prove it */
    CF_STATUS_LIMIT = 4,       /* stopped by a limit, with the best point so far */
    CF_STATUS_INTERRUPTED = 5, /* stopped by the progress callback, with the best point so far */
    CF_STATUS_DONE = 6         /* a check, measurement or calculation is complete */
} cf_status;

typedef enum cf_severity {
    CF_SEVERITY_NOTE = 0,   /* what was assumed */
    CF_SEVERITY_WARNING = 1 /* what looks wrong */
} cf_severity;

/* The last point of a run, as in the table "convergence". What it does not have yet is NaN: all
 * before the first point, the gap in a design, and both objective and gap in a simulation. */
typedef struct cf_progress {
    size_t iteration;
    double objective, gap;
    const char *stage;   /* a few words on what a long run is doing, or "" */
    double seconds_left; /* an estimate, or NaN */
} cf_progress;

/* A whole column: `numbers`, with NaN for an empty cell; or else `texts`, with "" or NULL for one.
 * Row r has texts[r]. With an `index` it has texts[index[r]], or is empty if that is negative, so
 * that a text which many rows have is there only once. */
typedef struct cf_values {
    const char *name;
    const double *numbers;
    const char *const *texts;
    const int32_t *index;
    size_t text_count; /* with an index: how many texts there are */
} cf_values;

/* Callbacks come on the calling thread, and must not use the model. Messages are single lines.
 * Progress comes after each iteration and also during long ones; returning non-zero stops the run.
 */
typedef void (*cf_message_callback)(void *user, cf_severity severity, const char *text);
typedef int (*cf_progress_callback)(void *user, const cf_progress *progress);

/* The library's version, such as "1.0.0". */
CF_API const char *cf_version(void);

/* ---- Models ----
 * Options, ids and the names of columns are checked at once. Settings and the ranges of cells
 * depend on the cost, so they are checked by the next run. */

/* An empty model, or NULL when out of memory. */
CF_API cf_model *cf_model_create(void);

/* Accepts NULL. Results stay usable after their model is freed. */
CF_API void cf_model_free(cf_model *model);

/* The last failure of a call on the model or its results, as "file:line: cause". */
CF_API const char *cf_model_error(const cf_model *model);

CF_API void cf_model_on_message(cf_model *model, cf_message_callback callback, void *user);
CF_API void cf_model_on_progress(cf_model *model, cf_progress_callback callback, void *user);

/* A setting, such as "cost", is part of the model, and overrides the same one in a file. An option,
 * such as "gap", says how to read, run and write it. A NULL value restores the default. Those that
 * say how to read a file are refused once it has been read. */
CF_API cf_code cf_model_set_setting(cf_model *model, const char *key, const char *value);
CF_API cf_code cf_model_set_option(cf_model *model, const char *key, const char *value);

/* The same for an option that is a number, such as "gap", or a flag, as 0 or 1. */
CF_API cf_code cf_model_set_option_number(cf_model *model, const char *key, double value);

/* Loads the costs of a shared object (see chainflow/cost.h). Call it before cf_model_read(). */
CF_API cf_code cf_model_load_plugin(cf_model *model, const char *path);

/* Fills an empty model from a file in any supported format. After a failure, free the model. */
CF_API cf_code cf_model_read(cf_model *model, const char *path);

/* The same from a file's content. `name` stands for its path, in messages and for finding any files
 * beside it. */
CF_API cf_code cf_model_read_text(cf_model *model, const char *name, const char *text);

/* Writes the model as one file in the native format; or, if the path ends in .omx, its demands as
 * the matrices of an OMX file; or, if it ends in .lp or .mps, its programme in that format. */
CF_API cf_code cf_model_write(cf_model *model, const char *path);

/* Each of these adds one row. A link adds the nodes that it names; everything else that a row
 * refers to must be there already. A route lists its links from origin to destination, and a
 * demand's routes are tried in the order added. */
CF_API cf_code cf_model_add_node(cf_model *model, const char *id);
CF_API cf_code cf_model_add_link(cf_model *model, const char *id, const char *from, const char *to);
CF_API cf_code cf_model_add_demand(cf_model *model, const char *id, const char *from,
                                   const char *to, double amount);
CF_API cf_code cf_model_add_route(cf_model *model, const char *demand, const char *const *links,
                                  size_t count);

/* For roads: a class of vehicle, each of which counts as `pce` cars; a delay function, which links
 * name in their "function"; and a turn, which a `penalty` of INFINITY bans. */
CF_API cf_code cf_model_add_class(cf_model *model, const char *id, double pce);
CF_API cf_code cf_model_add_function(cf_model *model, const char *id, const char *formula);
CF_API cf_code cf_model_add_turn(cf_model *model, const char *from_link, const char *to_link,
                                 double penalty);

/* A programme without a network has blocks and variables instead. `block` may be NULL. */
CF_API cf_code cf_model_add_block(cf_model *model, const char *id, double total);
CF_API cf_code cf_model_add_variable(cf_model *model, const char *id, const char *block);

/* A constraint bounds a sum of terms, with -INFINITY or INFINITY for no bound. A term is a
 * coefficient times a variable or, in a network, times a link's flow. */
CF_API cf_code cf_model_add_constraint(cf_model *model, const char *id, double lower, double upper);
CF_API cf_code cf_model_add_term(cf_model *model, const char *constraint, const char *id,
                                 double coefficient);

/* Adds the coefficient times two variables, which may be the same, to the cost. */
CF_API cf_code cf_model_add_product(cf_model *model, const char *first, const char *second,
                                    double coefficient);

/* One cell, such as the "capacity" of a row of "links". A NULL id means the row added last. Routes,
 * terms, products and turns go by their numbers, from "1". Flags are 0 or 1. NaN is an empty cell,
 * which takes the column's default. */
CF_API cf_code cf_model_set_cell(cf_model *model, const char *table, const char *id,
                                 const char *column, double value);
CF_API cf_code cf_model_get_cell(cf_model *model, const char *table, const char *id,
                                 const char *column, double *value);

/* The same for a cell of text that may change: a node's "home", a demand's "class", a link's
 * "allowed" and "function", a variable's "function", a turn's "allowed" and "node", a failure's
 * "links" and "nodes", and a function's "formula". NULL empties it. */
CF_API cf_code cf_model_set_cell_text(cf_model *model, const char *table, const char *id,
                                      const char *column, const char *text);

/* ---- Whole tables ----
 * The columns are read as those of a file are, under the same headings, and a whole number serves
 * as an id. A call that fails changes nothing. Links that a hierarchy builds are rows only once
 * they have been edited. */

/* Adds rows to a table. Without a column "id", links are numbered and demands are named FROM-TO. An
 * unknown column gets a warning, and is kept only if it is links' numbers, for a skim or formula.
 */
CF_API cf_code cf_model_add_rows(cf_model *model, const char *table, size_t rows,
                                 const cf_values *columns, size_t column_count);

/* Adds the rows of a sparse matrix to a programme, as from an LP file: equalities that share no
 * variable become blocks, rows without bounds are left out, and the others become constraints.
 * Entry k puts values[k] in the row row_of[k] for the variable variable_of[k], both from 0, and
 * repeats add up. If an id is refused or memory runs out, free the model. */
CF_API cf_code cf_model_add_matrix(cf_model *model, size_t rows, const char *const *ids,
                                   const double *lower, const double *upper, size_t entries,
                                   const uint32_t *row_of, const uint32_t *variable_of,
                                   const double *values);

/* Changes cells: in the rows that a column "id" names, or without one in every row. A column that
 * cannot change, such as a link's "from", is accepted where it agrees with the model. */
CF_API cf_code cf_model_set_rows(cf_model *model, const char *table, size_t rows,
                                 const cf_values *columns, size_t column_count);

/* Removes rows, together with the routes, turns, terms and products that name them. It refuses a
 * row that any other needs, such as a link's node. The later rows of those four tables get new
 * numbers. Earlier results stay as they were. */
CF_API cf_code cf_model_remove_rows(cf_model *model, const char *table, const char *const *ids,
                                    size_t count);

/* These three read a table; or "settings", with the columns "key" and "value"; or "zones", with the
 * "id" and "node" of each zone that a zone_id names. The names of the columns are numbered from 0,
 * and end with NULL. The pointers in *values last until the next call that takes the model. */
CF_API size_t cf_model_rows(const cf_model *model, const char *table);
CF_API const char *cf_model_column_name(const cf_model *model, const char *table, size_t number);
CF_API cf_code cf_model_values(cf_model *model, const char *table, const char *column,
                               cf_values *values);

/* ---- Runs ----
 * On CF_OK, *result is a new result for the caller to free; otherwise it is NULL. */

/* Validates the model. The summary holds its sizes. The table "reading" has a row for each "item"
 * of a "file" that was read: its "treatment" (applied, ignored or passed over) and a "detail". */
CF_API cf_code cf_check(cf_model *model, cf_result **result);

/* Minimises the model's cost. */
CF_API cf_code cf_solve(cf_model *model, cf_result **result);

/* The same, starting from the flows of an earlier solve. Rows are matched by id, so the model may
 * have been changed since, or be another that no other thread is using. With `earlier` NULL it is
 * cf_solve(). */
CF_API cf_code cf_solve_from(cf_model *model, const cf_result *earlier, cf_result **result);

/* The table "skims" for the empty network, which need have no demands. After a solve, the option
 * "skim" gives the same table at the final flows. */
CF_API cf_code cf_skim(cf_model *model, cf_result **result);

/* Recomputes feasibility, cost and gap from the files that cf_result_write() left in a folder.
 * Returns CF_ERROR_MISMATCH if they do not bear out what the files claim. */
CF_API cf_code cf_verify(cf_model *model, const char *folder, cf_result **result);

/* Compares the folders that cf_result_write() left for two runs. The table "links" has the change
 * on each link, matched by id. The model, that of either run, supplies the coordinates. */
CF_API cf_code cf_diff(cf_model *model, const char *base, const char *other, cf_result **result);

/* Finds whole circuits for a telephone network, with which no demand's loss is more than a tenth
 * over its target. The summary's "loss_bound" says what an independent simulation of each hour
 * showed. The options "reserve" and "choose_routes" widen the choice. */
CF_API cf_code cf_design(cf_model *model, cf_result **result);

/* Each demand's loss on given circuits: by an analytic model weighed with a brief simulation, or by
 * simulation alone. `path` is a table with the columns id, circuits and optionally reserve, or NULL
 * for the model's link columns.
 */
CF_API cf_code cf_evaluate(cf_model *model, const char *path, cf_result **result);
CF_API cf_code cf_simulate(cf_model *model, const char *path, cf_result **result);

/* Erlang's loss formula: pass NAN for the one of traffic, circuits and loss that is wanted.
 * Poisson traffic has the peakedness 1. The model, which may be empty, receives any error, and has
 * the options "sources" (for Engset's formula) and "retry". */
CF_API cf_code cf_erlang(cf_model *model, double traffic, double circuits, double loss,
                         double peakedness, cf_result **result);

/* The same from the traffic that was measured as carried, with NAN for one of circuits and loss.
 * The summary's "traffic" is what was offered. */
CF_API cf_code cf_erlang_carried(cf_model *model, double carried, double circuits, double loss,
                                 double peakedness, cf_result **result);

/* Turns a file of call records into the tables "demands", the busy-hour traffic between sites, and
 * "profile". The model, which may be empty, receives any error. Its option "sites" names a table of
 * prefixes and nodes; "busy_hours", "days", "dates" and "utc_offset" may be set too. */
CF_API cf_code cf_traffic(cf_model *model, const char *records, cf_result **result);

/* ---- Results ----
 * Returned pointers last until the result is freed, except for the texts of cells. */

CF_API cf_status cf_result_status(const cf_result *result);

/* The summary's keys, the tables and a table's columns: numbered from 0, and ending with NULL. */
CF_API const char *cf_result_key(const cf_result *result, size_t number);
CF_API const char *cf_result_table_name(const cf_result *result, size_t number);
CF_API const char *cf_result_column_name(const cf_result *result, const char *table, size_t number);

/* An entry of the summary, such as "objective" or "method": NaN or NULL if there is none. */
CF_API double cf_result_number(const cf_result *result, const char *key);
CF_API const char *cf_result_text(const cf_result *result, const char *key);

/* The whole summary as a JSON object, or NULL when out of memory. */
CF_API const char *cf_result_json(cf_result *result);

/* The number of rows in a table such as "links"; 0 if there is no such table. */
CF_API size_t cf_result_rows(const cf_result *result, const char *table);

/* A column of numbers, such as "flow", in input order; NULL if there is none. */
CF_API const double *cf_result_column(const cf_result *result, const char *table,
                                      const char *column);

/* A cell of a text column, such as "id"; NULL if there is none. Copy it: it lasts only until the
 * next call of this function, or the next that takes the model. */
CF_API const char *cf_result_cell_text(cf_result *result, const char *table, const char *column,
                                       size_t row);

/* A whole column of either kind. Its texts and index last until the next call that takes the model
 * or one of its results. */
CF_API cf_code cf_result_values(cf_result *result, const char *table, const char *column,
                                cf_values *values);

/* Writes the result files into a folder, which is created if need be, and the report if the
 * model's option "report" is set by then. They replace an earlier run's files as a set, and never a
 * file that the model was read from. */
CF_API cf_code cf_result_write(cf_result *result, const char *folder);

/* Writes the report alone, as one HTML file. */
CF_API cf_code cf_result_write_report(cf_result *result, const char *path);

/* Accepts NULL. */
CF_API void cf_result_free(cf_result *result);

/* ---- Copies ----
 * A model or result can be packed into bytes, for another thread or process that has the same
 * version of the library. Added costs and callbacks are left out. */

/* These return the size that is needed, and fill the buffer if it has that capacity. */
CF_API size_t cf_model_pack(const cf_model *model, void *buffer, size_t capacity);
CF_API size_t cf_result_pack(const cf_result *result, void *buffer, size_t capacity);

/* Fills an empty model, to which any costs have been added. For a packed result, *result is a new
 * result of that model; `result` may be NULL if only the model is wanted. A checksum detects
 * damage but not malice, so trust the bytes as you would a program. After a failure, free the
 * model. */
CF_API cf_code cf_model_unpack(cf_model *model, const void *bytes, size_t size, cf_result **result);

#ifdef __cplusplus
}
#endif
#endif
