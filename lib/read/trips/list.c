/* Trips in a table of text: whether it is a list or a matrix, and what its columns are. */
#include <string.h>

#include "model/hours.h"
#include "model/reading.h"
#include "model/schema.h"
#include "read/trips/trips.h"

enum { FROM, TO, AMOUNT, KEYS };

/* A name that could as well be a zone's, or another column's, counts only where no usual one does.
 */
static const struct key {
    const char *own, *usual, *rare;
} KEY[KEYS] = {
    {"from", "from|" CF_ORIGIN_NAMES,
     "o|orig|origin_id|origin_zone|o_zone|from_zone|fromzone|o_taz|otaz|from_taz|from_node|"
     "from_node_id|init_node|source"},
    {"to", "to|" CF_DESTINATION_NAMES,
     "d|dest|destination_id|destination_zone|d_zone|to_zone|tozone|d_taz|dtaz|to_taz|to_node|"
     "to_node_id|term_node|target"},
    {"amount", "amount|" CF_AMOUNT_NAMES, "ton|tons|tonnes|flow|vehicles|value"}};

#define CLASS_NAMES "class|user_class|vehicle_class|mode_type|agent_type|mode"

bool cf_find_trip_end(void *trips, cf_place place, const char *id, uint32_t *end)
{
    const cf_trips *self = trips;
    return self->ends != NULL ? self->ends->find(self->ends->context, place, id, end)
                              : cf_model_find_named(self->model, CF_NODES, place, id, end);
}

bool cf_is_trip_end(const cf_trips *trips, const char *id)
{
    return cf_names_find(&trips->model->tables[CF_NODES].ids, id) != CF_NONE ||
           (trips->ends != NULL && cf_names_find(trips->ends->zones, id) != CF_NONE);
}

static size_t count_keys(const cf_sheet *sheet, bool with_rare)
{
    size_t count = 0;
    for (const struct key *key = KEY; key < KEY + KEYS; key++)
        count += cf_sheet_column(sheet, key->usual) != CF_NO_COLUMN ||
                 (with_rare && cf_sheet_column(sheet, key->rare) != CF_NO_COLUMN);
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

static bool has_amounts_elsewhere(const cf_trips *trips, const cf_sheet *sheet)
{
    for (size_t c = 0; trips->ends == NULL && c < sheet->header.count; c++)
        if (cf_hour_of_column(sheet->names[c]) != NULL)
            return true;
    return cf_setting_find(trips->model, "amount") != NULL;
}

static bool rename_column(cf_sheet *sheet, const char *names, const char *own)
{
    size_t column;
    if (!cf_sheet_find(sheet, names, &column))
        return false;
    if (column != CF_NO_COLUMN)
        sheet->names[column] = cf_pool_text(sheet->pool, own);
    return !sheet->pool->failed;
}

/* Gives the columns of other tools' trip tables this format's names. */
static bool rename_columns(const cf_trips *trips, cf_sheet *sheet)
{
    for (const struct key *key = KEY; key < KEY + KEYS; key++) {
        const bool is_needed = key != KEY + AMOUNT || !has_amounts_elsewhere(trips, sheet),
                   is_rare = is_needed && cf_sheet_column(sheet, key->usual) == CF_NO_COLUMN;
        const size_t rare = is_rare ? cf_sheet_column(sheet, key->rare) : CF_NO_COLUMN;
        if (rare != CF_NO_COLUMN && key == KEY + AMOUNT)
            CF_TELL(sheet->pool->log, sheet->header.place, "the column '%s' is taken as the amount",
                    sheet->header.cells[rare]);
        if (is_rare && rare == CF_NO_COLUMN && !trips->is_native)
            return CF_REJECT(sheet->pool->log, sheet->header.place,
                             "the header has no column '%s'; add it", key->own);
        if (!rename_column(sheet, is_rare ? key->rare : key->usual, key->own))
            return false;
    }
    return (trips->model->tables[CF_CLASSES].rows == 0 && trips->ends == NULL) ||
           rename_column(sheet, CLASS_NAMES, "class");
}

/* In another format's table, a column such as `id` need not mean what it does in a .cfm model. */
static bool hide_other_columns(cf_model *model, cf_sheet *sheet)
{
    for (size_t c = 0; c < sheet->header.count; c++) {
        if (*sheet->names[c] == '\0' || cf_word_index("from|to|amount|class", sheet->names[c]) >= 0)
            continue;
        if (!cf_passed_over(model, sheet->header.place, sheet->names[c], "%s", ""))
            return false;
        *sheet->names[c] = '\0';
    }
    return true;
}

bool cf_read_trip_table(cf_trips *trips, cf_text text)
{
    cf_sheet sheet;
    if (!cf_sheet_open_with(&sheet, trips->model, trips->pool, text, is_header, trips,
                            trips->ends != NULL
                                ? "'o_zone_id', 'd_zone_id' and 'volume', or a matrix's corner "
                                  "cell and zones"
                                : "'from', 'to' and 'amount', or a matrix's corner cell and "
                                  "destinations"))
        return false;
    size_t origins = cf_sheet_column(&sheet, KEY[FROM].usual);
    if (origins == CF_NO_COLUMN)
        origins = cf_sheet_column(&sheet, KEY[FROM].rare);
    if (origins != CF_NO_COLUMN)
        trips->heading = sheet.names[origins];
    if (is_matrix(&sheet, trips))
        return cf_read_matrix(trips, &sheet);
    return rename_columns(trips, &sheet) &&
           (trips->ends == NULL || hide_other_columns(trips->model, &sheet)) &&
           cf_read_demand_list(trips, &sheet);
}
