/* Trips in a table: whether it is a list or a matrix, and the rows of a list. */
#include <string.h>

#include "model/hours.h"
#include "model/schema.h"
#include "read/table/fields.h"
#include "read/trips/trips.h"

enum { KEYS = 3 };

typedef struct reader {
    cf_trips *trips;
    cf_binder *table;
    cf_field_list fields;
    size_t id, ends[2], amount;

    uint32_t *found[2]; /* for a caller's column with an index: by text, its node plus one */
} reader;

static size_t count_keys(const cf_sheet *sheet, bool with_rare)
{
    static const char *const NAMES[KEYS] = {"from", "to", "amount"};
    size_t count = 0;
    for (size_t k = 0; k < KEYS; k++)
        count += cf_has_heading(sheet, CF_DEMANDS, NAMES[k], false) ||
                 (with_rare && cf_has_heading(sheet, CF_DEMANDS, NAMES[k], true));
    return count;
}

static bool is_matrix(const cf_sheet *sheet, const cf_trips *trips)
{
    return count_keys(sheet, false) < KEYS &&
           ((trips->ends != NULL && cf_match_matrix_header(sheet, trips->ends->zones)) ||
            cf_match_matrix_header(sheet, &trips->model->tables[CF_NODES].ids));
}

static bool is_header(const cf_sheet *sheet, const void *trips)
{
    return count_keys(sheet, false) > 1 || count_keys(sheet, true) == KEYS ||
           is_matrix(sheet, trips);
}

/* A blank is no trips, except under a model's own `amount`, where it is left to the setting. */
static bool bind_amount(reader *in)
{
    cf_binder *table = in->table;
    const cf_sheet *sheet = &table->sheet;
    const bool has_setting = cf_setting_find(table->model, "amount") != NULL;
    bool is_elsewhere = has_setting;
    for (size_t c = 0; c < sheet->header.count; c++)
        is_elsewhere |= cf_hour_of_column(sheet->names[c]) != NULL;
    table->takes_rare = !is_elsewhere;
    in->amount = cf_bind(table, "amount", "");
    if (in->amount == CF_NO_COLUMN)
        return is_elsewhere || in->trips->is_native ||
               cf_sheet_require(&table->sheet, CF_NO_COLUMN, "amount");
    if (!cf_has_heading(sheet, CF_DEMANDS, "amount", false))
        CF_TELL(table->model->log, sheet->header.place, "the column '%s' is taken as the amount",
                sheet->header.cells[in->amount]);
    cf_doubt_unit(table->model, sheet->header.place, sheet->header.cells[in->amount]);
    if (!cf_add_field(&in->fields, in->amount, "amount"))
        return false;
    if (!has_setting && !(in->trips->is_native && cf_has_own_heading(table, in->amount)))
        in->fields.all[0].kind = CF_TRIPS;
    return true;
}

static bool bind_columns(reader *in)
{
    cf_binder *table = in->table;
    cf_trips *trips = in->trips;
    const cf_values *given = table->sheet.given;
    table->is_own = table->takes_rare = true;
    /* The ids of another format's table need not be distinct. */
    in->id = trips->ends == NULL ? cf_bind(table, "id", "") : CF_NO_COLUMN;
    cf_pass_over_columns(table, "id", "");
    for (size_t end = 0; end < 2; end++) {
        const size_t column = in->ends[end] = cf_bind_key(table, end == 0 ? "from" : "to");
        if (column == CF_NO_COLUMN)
            return false;
        if (given != NULL && given[column].numbers == NULL && given[column].index != NULL)
            in->found[end] = CF_NEW(table->pool, uint32_t, given[column].text_count);
    }
    trips->heading = table->sheet.names[in->ends[0]];
    trips->has_distinct_pairs = in->id != CF_NO_COLUMN;

    if (table->pool->failed || !bind_amount(in))
        return false;
    table->takes_rare = trips->model->tables[CF_CLASSES].rows > 0 ||
                        (trips->ends != NULL && trips->ends->makes_classes);
    return cf_add_field(&in->fields, cf_bind(table, "class", ""), "class") &&
           cf_bind_fields(&in->fields);
}

static bool find_end(reader *in, size_t end, uint32_t *node)
{
    cf_sheet *sheet = &in->table->sheet;
    const int32_t text =
        in->found[end] != NULL ? sheet->given[in->ends[end]].index[sheet->rows - 1] : -1;
    *node = text >= 0 ? in->found[end][text] - 1 : CF_NONE;
    if (*node != CF_NONE)
        return true;
    if (!cf_find_trip_end(in->trips, sheet->row.place, cf_sheet_id(sheet, in->ends[end]), node))
        return false;
    if (text >= 0)
        in->found[end][text] = *node + 1;
    return true;
}

bool cf_read_demand_list(cf_trips *trips, cf_binder *table)
{
    cf_model *model = trips->model;
    cf_sheet *sheet = &table->sheet;
    reader in = {.trips = trips, .table = table, .fields = {.binder = table}};
    if (!bind_columns(&in))
        return false;
    /* Trips between zones drop their rows of 0, which may be a third of them. */
    const size_t dropping = trips->ends != NULL && !table->checks_rows ? in.amount : CF_NO_COLUMN;
    for (uint32_t from, to; cf_next_row(table);) {
        const char *amount = cf_sheet_text(sheet, dropping);
        if (amount[0] == '0' && amount[1] == '\0')
            continue;
        if (!find_end(&in, 0, &from) || !find_end(&in, 1, &to) ||
            !(in.id == CF_NO_COLUMN ? cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool,
                                                       sheet->row.place, from, to)
                                    : cf_model_add(model, CF_DEMANDS, sheet->row.place,
                                                   cf_sheet_id(sheet, in.id), from, to)) ||
            !cf_read_fields(&in.fields))
            return false;
    }
    return cf_finish_fields(&in.fields);
}

bool cf_read_trip_table(cf_trips *trips, cf_text text)
{
    cf_binder table = {.model = trips->model,
                       .pool = trips->pool,
                       .naming = {.table = CF_DEMANDS},
                       .is_in_folder = trips->ends != NULL && trips->ends->makes_classes};
    if (!cf_sheet_open(
            &table.sheet, trips->model, trips->pool, text, is_header, trips,
            trips->ends != NULL
                ? "'o_zone_id', 'd_zone_id' and 'volume', or a matrix's corner cell and zones"
                : "'from', 'to' and 'amount', or a matrix's corner cell and destinations"))
        return false;
    if (!(is_matrix(&table.sheet, trips)
              ? cf_read_matrix(trips, &table.sheet)
              : cf_binder_start(&table) && cf_read_demand_list(trips, &table)))
        return false;
    if (table.sheet.rows == 0 && table.sheet.row.row_comments > 0 && !trips->is_native)
        return CF_REJECT(trips->model->log, table.sheet.row.first_row_comment,
                         "every row starts with #, so nothing is read from the table");
    if (table.sheet.rows == 0 && !trips->is_native)
        CF_WARN(trips->model->log, table.sheet.header.place,
                "the table has a header, but no trips");
    return true;
}
