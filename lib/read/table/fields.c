#include "read/table/fields.h"

#include <math.h>
#include <string.h>

#include "model/column_use.h"
#include "model/hours.h"
#include "model/parameter.h"
#include "model/reading.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/table/formula_cell.h"

typedef enum cell_kind { NUMBER, FLAG, ZONE, TRIPS, TEXT, FORMULA, SET_ASIDE } cell_kind;

/* A column of cells: where it is in the sheet and in the model's table. */
typedef struct cf_field {
    size_t source, target;
    cell_kind kind;
    const cf_parameter *optional; /* for a column that the model can do without */
} field;

static cf_place here(const cf_cells *in)
{
    return in->sheet->row.place;
}

static field *add_field(cf_cells *in, size_t column, cell_kind kind)
{
    if (kind < TEXT)
        cf_sheet_expect_numbers(in->sheet, column);
    in->fields[in->field_count] = (field){.source = column, .kind = kind};
    return &in->fields[in->field_count++];
}

/* An hour keeps the spelling that the header gives it. */
static bool bind_hour(cf_cells *in, size_t column)
{
    const char *hour = strchr(in->sheet->header.cells[column], ':') + 1;
    hour += strspn(hour, " ");
    if (cf_find_hour(in->model, hour) != NULL)
        return CF_REJECT(in->model->log, in->sheet->header.place,
                         "the hour '%s' has a column already; keep one", hour);
    return cf_add_hour(in->model, in->sheet->header.place, hour,
                       &add_field(in, column, NUMBER)->target);
}

static bool bind_text(cf_cells *in, const char *name)
{
    size_t column;
    if (!cf_sheet_find(in->sheet, name, &column))
        return false;
    if (in->table == CF_FUNCTIONS)
        in->sheet->formula = column;
    return cf_text_column(
        in->model, in->table, name,
        &add_field(in, column, in->table == CF_FUNCTIONS ? FORMULA : TEXT)->target);
}

/* R and databases turn the colon of toll:CLASS into a point or an underscore. */
static void restore_colon(const cf_cells *in, char *name)
{
    const cf_names *classes = &in->model->tables[CF_CLASSES].ids;
    const size_t colon = strlen(CF_TOLL_PREFIX) - 1;
    if (strncmp(name, CF_TOLL_PREFIX, colon) != 0 || (name[colon] != '.' && name[colon] != '_') ||
        cf_schema_column(in->model, CF_LINKS, name, NULL) != NULL)
        return;
    for (size_t c = 0; c < classes->count; c++)
        if (cf_same_heading(name + colon + 1, cf_names_get(classes, c)))
            name[colon] = ':';
}

static bool pass_over(const cf_cells *in, size_t column, cf_suggestion *suggestion)
{
    char names[CF_LABEL_SIZE], *rest;
    cf_format(names, sizeof names, "%s", cf_text_column_names(in->table));
    for (const char *name = strtok_r(names, "|", &rest); name != NULL;
         name = strtok_r(NULL, "|", &rest))
        cf_suggest(suggestion, name);
    for (size_t k = 0; k < CF_MAX_KEYS && in->keys[k] != NULL; k++)
        cf_suggest(suggestion, in->keys[k]);
    const bool is_missed = suggestion->hint[0] != '\0' &&
                           cf_sheet_column(in->sheet, suggestion->nearest) == CF_NO_COLUMN;
    cf_log_message(in->model->log, is_missed ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE,
                   in->sheet->header.place, "the column '%s' is unknown and is ignored%s",
                   in->sheet->header.cells[column], is_missed ? suggestion->hint : "");
    return cf_passed_over(in->model, in->sheet->header.place, in->sheet->names[column], "in [%s]",
                          cf_table_name(in->table));
}

static bool bind_column(cf_cells *in, size_t column)
{
    const char *name = in->sheet->names[column];
    if (*name == '\0' || column == in->direction)
        return true;
    for (size_t k = 0; k < CF_MAX_KEYS && in->keys[k] != NULL; k++)
        if (strcmp(in->keys[k], name) == 0)
            return cf_sheet_find(in->sheet, name, &column);
    if (in->table == CF_DEMANDS && cf_hour_of_column(name) != NULL)
        return bind_hour(in, column);
    if (cf_is_text_column(in->model, in->table, name))
        return bind_text(in, name);
    cf_suggestion suggestion = {.typed = name, .is_heading = true};
    const cf_parameter *parameter = cf_schema_column(in->model, in->table, name, &suggestion);
    if (parameter == NULL)
        return pass_over(in, column, &suggestion);
    if (cf_sheet_column(in->sheet, name) < column)
        return true;
    const bool is_trips = in->empty_is_no_trips && strcmp(name, "amount") == 0 &&
                          cf_setting_find(in->model, name) == NULL;
    field *added = add_field(in, column,
                             is_trips                                             ? TRIPS
                             : in->table == CF_NODES && strcmp(name, "zone") == 0 ? ZONE
                             : parameter->range == CF_RANGE_FLAG                  ? FLAG
                                                                                  : NUMBER);
    added->optional = parameter;
    return cf_table_column(&in->model->tables[in->table], &in->model->pool, name, &added->target);
}

static bool set_aside(const cf_cells *in, field *at)
{
    if (at->optional == NULL)
        return false;
    at->kind = SET_ASIDE;
    in->sheet->has_numbers[at->source] = false;
    return cf_set_aside_column(in->model, in->table, at->target);
}

bool cf_cells_bind(cf_cells *in)
{
    cf_sheet *sheet = in->sheet;
    in->fields = CF_NEW(sheet->pool, field, sheet->header.count);
    if (in->fields == NULL)
        return false;
    for (size_t column = 0; in->table == CF_LINKS && column < sheet->header.count; column++)
        restore_colon(in, sheet->names[column]);
    for (size_t column = 0; column < sheet->header.count; column++)
        if (!bind_column(in, column))
            return false;
    /* Whether one column is needed may depend on another's being there. */
    for (field *at = in->fields; at < in->fields + in->field_count; at++) {
        const char *name = sheet->names[at->source];
        if (at->optional == NULL)
            continue;
        if (cf_use_of_column(in->model, in->table, name) == CF_COLUMN_NEEDED)
            at->optional = NULL;
        if (!cf_sheet_find(sheet, name, &(size_t){0}) && !set_aside(in, at))
            return false;
    }
    return true;
}

/* Nodes often have a column `zone` that names their district. */
static bool read_zone(cf_cells *in, const field *at, double *cell)
{
    const char *text = cf_sheet_id(in->sheet, at->source);
    if (*text == '\0' || cf_is_missing_word(text) || cf_parse_flag(text, cell))
        return true;
    *cell = NAN;
    if (!in->has_odd_zone)
        CF_WARN(in->model->log, here(in),
                "the zone '%.60s' is neither true nor false; it and any others like it are ignored",
                text);
    in->has_odd_zone = true;
    return true;
}

/* An empty cell is no trips, as in a matrix. NA or NaN is a number that has been lost. */
static bool read_trips(cf_cells *in, const field *at, double *cell)
{
    const char *text = cf_sheet_text(in->sheet, at->source);
    if (*text != '\0')
        return cf_sheet_number(in->sheet, at->source, cell) &&
               (!isnan(*cell) || CF_REJECT(in->model->log, here(in),
                                           "'%.60s' in the column '%s' is not a number; correct it",
                                           text, in->sheet->header.cells[at->source]));
    *cell = 0;
    if (in->blank_trips++ == 0)
        in->first_blank = here(in);
    return true;
}

/* A cell of text names a class, a function or a node. NA is an empty one, unless it is such a name
 * or the `none` that closes a link. */
static bool read_text(const cf_cells *in, const field *at, double *cell)
{
    const char *text = cf_sheet_id(in->sheet, at->source);
    bool is_empty = cf_is_missing_word(text) && !cf_same_word(text, "none");
    for (cf_table_id table = CF_CLASSES; is_empty && table <= CF_NODES; table++)
        is_empty = cf_names_find(&in->model->tables[table].ids, text) == CF_NONE ||
                   (table == CF_NODES && strcmp(in->sheet->names[at->source], "node") != 0);
    return cf_text_number(in->model, here(in), is_empty ? "" : text, cell);
}

/* The range of a needed column is checked when it is used. */
static bool read_number(const cf_cells *in, const field *at, double *cell)
{
    return cf_sheet_number(in->sheet, at->source, cell) &&
           (at->optional == NULL || isnan(*cell) || cf_range_holds(at->optional->range, *cell) ||
            CF_REJECT(in->model->log, here(in), "'%.60s' in the column '%s' must be %s; correct it",
                      cf_sheet_text(in->sheet, at->source), in->sheet->header.cells[at->source],
                      cf_range_text(at->optional->range)));
}

static bool read_cell(cf_cells *in, const field *at, double *cell)
{
    const char *formula;
    switch (at->kind) {
    case NUMBER:
        return read_number(in, at, cell);
    case FLAG:
        return cf_sheet_flag(in->sheet, at->source, cell);
    case ZONE:
        return read_zone(in, at, cell);
    case TRIPS:
        return read_trips(in, at, cell);
    case TEXT:
        return read_text(in, at, cell);
    case FORMULA:
        formula = cf_sheet_formula(in->sheet, at->source);
        return formula != NULL && cf_text_number(in->model, here(in), formula, cell);
    case SET_ASIDE:
        break;
    }
    return true;
}

bool cf_cells_read(cf_cells *in)
{
    const cf_table *table = &in->model->tables[in->table];
    for (field *at = in->fields; at < in->fields + in->field_count; at++) {
        double *cell = &table->columns[at->target].values[table->rows - 1];
        /* A reverse has its reverse_of already. */
        if (isnan(*cell) && !read_cell(in, at, cell) && !set_aside(in, at))
            return false;
    }
    return true;
}

bool cf_cells_finish(const cf_cells *in)
{
    cf_model *model = in->model;
    const cf_place place = in->sheet->header.place;
    char table[CF_LABEL_SIZE], applied[2 * CF_LABEL_SIZE] = "";
    if (in->blank_trips > 0)
        CF_TELL(model->log, in->first_blank,
                "%zu row(s), this the first, have an empty amount, which is taken as 0",
                in->blank_trips);
    for (size_t k = 0; k < CF_MAX_KEYS && in->keys[k] != NULL; k++)
        if (cf_sheet_column(in->sheet, in->keys[k]) != CF_NO_COLUMN)
            cf_append(applied, sizeof applied, " %s", in->keys[k]);
    for (const field *at = in->fields; at < in->fields + in->field_count; at++) {
        const char *name = model->tables[in->table].columns[at->target].name;
        if (at->kind != SET_ASIDE && cf_use_of_column(model, in->table, name) != CF_COLUMN_IDLE)
            cf_append(applied, sizeof applied, " %s", name);
        else if (!cf_list_column(model, place, in->table, name, name))
            return false;
    }
    cf_format(table, sizeof table, "[%s]", cf_table_name(in->table));
    return cf_applied(model, place, table, "%s", applied + (*applied == ' '));
}
