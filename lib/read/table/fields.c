#include "read/table/fields.h"

#include <string.h>

#include "model/column_use.h"
#include "model/hours.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"

static cf_table *table_of(const cf_field_list *list)
{
    return &list->binder->model->tables[list->binder->naming.table];
}

/* An hour keeps the spelling that the header gives it. */
static bool aim_at_hour(const cf_field_list *list, cf_field *added)
{
    const cf_sheet *sheet = &list->binder->sheet;
    const char *hour = strchr(sheet->header.cells[added->source], ':') + 1;
    hour += strspn(hour, " ");
    if (!cf_add_hour(list->binder->model, sheet->header.place, hour, &added->target))
        return false;
    for (const cf_field *at = list->all; at < added; at++)
        if (at->target == added->target)
            return CF_REJECT_HEADER(sheet, "the hour '%s' has a column already; keep one", hour);
    return true;
}

static bool is_hour(const cf_binder *binder, size_t column)
{
    return binder->naming.table == CF_DEMANDS &&
           cf_hour_of_column(binder->sheet.names[column]) != NULL &&
           strchr(binder->sheet.header.cells[column], ':') != NULL;
}

bool cf_add_field(cf_field_list *list, size_t source, const char *name)
{
    cf_binder *binder = list->binder;
    cf_model *model = binder->model;
    const cf_table_id table = binder->naming.table;
    if (source == CF_NO_COLUMN)
        return true;
    if (!CF_GROW(binder->pool, list->all, list->capacity, list->count + 1))
        return false;
    cf_field *added = &list->all[list->count++];
    *added = (cf_field){.source = source, .kind = table == CF_FUNCTIONS ? CF_FORMULAS : CF_TEXTS};
    if (cf_is_text_column(model, table, name)) {
        binder->sheet.formula = table == CF_FUNCTIONS ? source : CF_NO_COLUMN;
        return cf_text_column(model, table, name, &added->target);
    }
    const cf_parameter *parameter = cf_schema_column(model, table, name, NULL);
    added->optional = binder->sheet.given == NULL ? parameter : NULL;
    added->kind = table == CF_NODES && strcmp(name, "zone") == 0           ? CF_ZONE_FLAGS
                  : parameter != NULL && parameter->range == CF_RANGE_FLAG ? CF_FLAGS
                                                                           : CF_NUMBERS;
    cf_expect_numbers(binder, source);
    return is_hour(binder, source)
               ? aim_at_hour(list, added)
               : cf_table_column(table_of(list), &model->pool, name, &added->target);
}

static bool is_known(const cf_field_list *list, const char *name)
{
    const cf_binder *binder = list->binder;
    return cf_is_text_column(binder->model, binder->naming.table, name) ||
           cf_schema_column(binder->model, binder->naming.table, name, NULL) != NULL ||
           (binder->sheet.given != NULL && cf_table_find_column(table_of(list), name) != NULL);
}

/* A caller may name a skim or add a formula later, so its links keep such numbers as a model file
 * could hold. Those of vdf_ columns are not kept, since they would be applied twice. */
static bool is_kept(const cf_field_list *list, size_t column)
{
    const cf_binder *binder = list->binder;
    const char *name = binder->sheet.names[column];
    return binder->sheet.given != NULL && binder->naming.table == CF_LINKS && !list->changes_rows &&
           binder->sheet.given[column].numbers != NULL &&
           name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] == '\0' &&
           (cf_is_unknown(binder, column) ||
            (binder->is_own && !cf_starts_with_word(name, "vdf_")));
}

static bool bind_field(cf_field_list *list, size_t column)
{
    cf_binder *binder = list->binder;
    cf_heading *heading = &binder->columns[column];
    const char *name = binder->sheet.names[column];
    if (heading->is_borrowed)
        return !(is_known(list, name) || is_kept(list, column)) || cf_add_field(list, column, name);
    if (!cf_is_unknown(binder, column) ||
        (list->withheld != NULL && cf_word_index(list->withheld, name) >= 0))
        return true;
    const char *own = is_known(list, name) ? name : cf_own_name(&binder->naming, name);
    if (!is_hour(binder, column) && is_known(list, own))
        return cf_add_field(list, cf_bind(binder, own, ""), own);
    if (!is_hour(binder, column) && !is_kept(list, column))
        return true;
    if (!is_hour(binder, column))
        cf_tell_of_unknown(binder, column, ", so only a skim or a formula can use it");
    heading->as = name;
    heading->detail = "";
    return cf_add_field(list, column, name);
}

bool cf_bind_fields(cf_field_list *list)
{
    cf_binder *binder = list->binder;
    binder->takes_rare = false;
    for (size_t column = 0; column < binder->sheet.header.count; column++)
        if (!cf_no_error(binder->model) || !bind_field(list, column))
            return false;
    /* Whether one column is needed may depend on another's being there. */
    for (cf_field *at = list->all; at != CF_END(list->all, list->count); at++)
        if (cf_use_of_column(binder->model, binder->naming.table,
                             table_of(list)->columns[at->target].name) == CF_COLUMN_NEEDED)
            at->optional = NULL;
    return cf_no_error(binder->model);
}

/* Nodes often have a column `zone` that names their district. */
static double read_zone(cf_field_list *list, size_t column)
{
    const char *text = cf_cell_id(list->binder, column);
    double flag;
    if (cf_parse_flag(text, &flag))
        return flag;
    if (*text != '\0' && !list->has_odd_zone)
        CF_WARN_ROW(
            &list->binder->sheet,
            "the zone '%.60s' is neither true nor false; it and any others like it are ignored",
            text);
    list->has_odd_zone |= *text != '\0';
    return NAN;
}

/* A blank is no trips, as in a matrix. NA or NaN is a number that has been lost. */
static double read_trips(cf_field_list *list, size_t column)
{
    const cf_sheet *sheet = &list->binder->sheet;
    const double trips = cf_cell_number(list->binder, column);
    if (isnan(trips) && *cf_sheet_text(sheet, column) != '\0')
        return cf_reject_cell(sheet, column, "is not a number; correct it");
    if (isnan(trips) && list->blank_trips++ == 0)
        list->first_blank = sheet->row.place;
    return cf_or_else(trips, 0);
}

/* A cell of text is a formula, or names classes, a function, a node or a link. */
static double read_text(const cf_field_list *list, const cf_field *at)
{
    static const cf_table_id NAMED[] = {CF_CLASSES, CF_CLASSES, CF_FUNCTIONS, CF_NODES,
                                        CF_LINKS,   CF_LINKS,   CF_NODES};
    cf_binder *binder = list->binder;
    const int kind = cf_word_index("allowed|class|function|node|reverse_of|links|nodes",
                                   table_of(list)->columns[at->target].name);
    const char *text = at->kind == CF_FORMULAS && binder->sheet.given == NULL
                           ? cf_sheet_formula(&binder->sheet, at->source)
                       : kind == 0 && cf_same_word(cf_cell_list(binder, at->source), "none")
                           ? "none"
                           : cf_cell_name(binder, at->source, NAMED[kind < 0 ? 0 : kind]);
    double number;
    return cf_text_number(binder->model, binder->sheet.row.place, text, &number) ? number : NAN;
}

/* The range of a needed column is checked when it is used. */
static double read_number(cf_binder *binder, const cf_field *at)
{
    const double value = cf_cell_number(binder, at->source);
    char cause[CF_LABEL_SIZE];
    if (at->optional == NULL || isnan(value) || cf_range_holds(at->optional->range, value))
        return value;
    cf_format(cause, sizeof cause, "must be %s; correct it", cf_range_text(at->optional->range));
    return cf_reject_cell(&binder->sheet, cf_cell_column(binder, at->source), cause);
}

double cf_read_field(cf_field_list *list, const cf_field *field)
{
    return field->kind == CF_NUMBERS      ? read_number(list->binder, field)
           : field->kind == CF_FLAGS      ? cf_cell_flag(list->binder, field->source)
           : field->kind == CF_ZONE_FLAGS ? read_zone(list, field->source)
           : field->kind == CF_TRIPS      ? read_trips(list, field->source)
           : field->kind == CF_FAULTY     ? NAN
                                          : read_text(list, field);
}

/* A map can do without some of the nodes, so theirs lose only the faulty cells. */
static bool set_aside(const cf_field_list *list, cf_field *at)
{
    cf_binder *binder = list->binder;
    if (at->optional == NULL)
        return false;
    if (binder->naming.table != CF_NODES) {
        at->kind = CF_FAULTY;
        binder->sheet.has_numbers[at->source] = false;
        binder->columns[at->source].twin = CF_NO_COLUMN;
    }
    return cf_set_aside_column(binder->model, binder->naming.table, at->target);
}

bool cf_read_fields(cf_field_list *list)
{
    const cf_table *table = table_of(list);
    const cf_model *model = list->binder->model;
    for (cf_field *at = list->all; cf_no_error(model) && at != CF_END(list->all, list->count);
         at++) {
        double *cell = &table->columns[at->target].values[table->rows - 1];
        *cell = isnan(*cell) ? cf_read_field(list, at) : *cell;
        if (!cf_no_error(model) && !set_aside(list, at))
            return false;
    }
    return cf_no_error(model);
}

bool cf_finish_fields(const cf_field_list *list)
{
    cf_binder *binder = list->binder;
    const cf_table_id table = binder->naming.table;
    if (!cf_no_error(binder->model))
        return false;
    if (list->blank_trips > 0 && list->blank_trips == binder->sheet.rows)
        return CF_REJECT_HEADER(&binder->sheet, "every amount is empty, so nothing is read");
    if (list->blank_trips > 0)
        CF_TELL(binder->model->log, list->first_blank,
                "%zu row(s), this the first, have an empty amount, which is taken as 0",
                list->blank_trips);
    for (const cf_field *at = list->all; at != CF_END(list->all, list->count); at++) {
        const cf_column *column = &table_of(list)->columns[at->target];
        cf_heading *heading = &binder->columns[at->source];
        if (binder->sheet.given != NULL || heading->is_borrowed ||
            (column->fault == NULL &&
             cf_use_of_column(binder->model, table, column->name) != CF_COLUMN_IDLE))
            continue;
        heading->is_settled = true;
        (void)cf_list_column(binder->model, binder->sheet.header.place, table, column->name,
                             binder->sheet.names[at->source]);
    }
    return cf_binder_finish(binder);
}
