/* Demands given as a matrix. */
#include <string.h>

#include "base/guard.h"
#include "base/input_limits.h"
#include "model/schema.h"
#include "read/trips/trips.h"

static bool is_total(const char *heading)
{
    return cf_word_index("total|sum|grand total|all|summe|gesamt|gesamtergebnis|total "
                         "g\xc3\xa9n\xc3\xa9ral|total general|totale|totaal",
                         heading) >= 0;
}

typedef char id_text[CF_MAX_ID_BYTES + 2];

/* A text that is too long for an id stays too long. */
static char *copied(const char *text, id_text id)
{
    *stpncpy(id, text, strnlen(text, sizeof(id_text) - 1)) = '\0';
    return id;
}

typedef struct match {
    char *heading;
    const char *zone;
    size_t count;
} match;

/* Counts the headings after the corner that are zones. One that is another's but for its case is
 * given that one's spelling. */
static size_t count_zones(const cf_sheet *sheet, const cf_names *zones)
{
    cf_pool pool = {.log = sheet->pool->log};
    CF_MAP(match) unknown = {0};
    size_t known = 0;
    id_text id;
    for (char **at = sheet->header.cells + 1; at < sheet->header.cells + sheet->header.count; at++)
        if (cf_names_find(zones, cf_id_from_cell(copied(*at, id))) != CF_NONE)
            known++;
        else
            (void)CF_ENTER(&pool, unknown, cf_change_letters(copied(*at, id), cf_lower),
                           (match){.heading = *at});
    for (size_t zone = 0; unknown.ids.count > 0 && zone < zones->count; zone++) {
        const char *spelling = cf_names_get(zones, zone);
        match *found = CF_LOOK_UP(unknown, cf_change_letters(copied(spelling, id), cf_lower));
        if (found != NULL)
            *found = (match){found->heading, spelling, found->count + 1};
    }
    for (size_t i = 0; i < unknown.ids.count; i++)
        if (unknown.items[i].count == 1) {
            stpcpy(unknown.items[i].heading, unknown.items[i].zone);
            known++;
        }
    cf_pool_clear(&pool);
    return known;
}

/* Whether the rows are headed as the columns are, in the same order. */
static bool is_square(const cf_sheet *sheet)
{
    cf_sheet look = cf_sheet_survey(sheet);
    while (cf_sheet_next(&look))
        if (look.rows >= sheet->header.count ||
            strcmp(look.row.cells[0], sheet->header.cells[look.rows]) != 0)
            return false;
    return look.rows + 1 == sheet->header.count;
}

bool cf_match_matrix_header(const cf_sheet *sheet, const cf_names *zones)
{
    /* With a zone in the corner it is a row of data, or a header that is a cell short. */
    if (cf_names_find(zones, cf_id_from_cell(copied(sheet->header.cells[0], (id_text){""}))) !=
        CF_NONE)
        return false;
    const size_t known = count_zones(sheet, zones);
    if (known < 2 || 2 * known < sheet->header.count)
        return known == 1 && sheet->header.count == 2 && sheet->names[0][0] == '\0';
    /* With a number in the corner it could as well be a row of a list. */
    return cf_read_spelled_number(sheet->header.cells[0], CF_MARK_UNKNOWN, &(double){0}) ==
               CF_NOT_A_NUMBER ||
           is_square(sheet);
}

/* The node of a heading, or CF_NONE for a margin of totals. */
static bool read_heading(cf_trips *trips, cf_place place, const char *id, uint32_t *node)
{
    cf_model *model = trips->model;
    if (*id == '\0')
        return CF_REJECT(model->log, place,
                         "a row or column of the matrix has no heading; fill it in");
    if (!is_total(id) || cf_is_trip_end(trips, id))
        return cf_find_trip_end(trips, place, id, node);
    CF_TELL(model->log, place, "'%s' is taken as a margin of the matrix, not as demands", id);
    *node = CF_NONE;
    return true;
}

static bool read_origin(cf_model *model, cf_sheet *sheet, uint32_t origin,
                        const uint32_t *destinations)
{
    for (size_t c = 1; c < sheet->row.count; c++) {
        const char *text = cf_sheet_text(sheet, c);
        if (destinations[c] == CF_NONE || strcmp(text, "-") == 0 ||
            (destinations[c] == origin && cf_is_missing_word(text)))
            continue;
        const double amount = cf_sheet_number(sheet, c);
        if (isnan(amount) || amount == 0)
            continue;
        if (!cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, sheet->row.place, origin,
                              destinations[c]) ||
            !cf_model_put(model, CF_DEMANDS, "amount", amount))
            return false;
    }
    return true;
}

/* Marks the columns whose headings are no zones, and which are named for remarks or have no number.
 * A misspelt zone has numbers. */
static bool find_remarks(const cf_trips *trips, const cf_sheet *sheet, bool *is_remarks)
{
    size_t *unsure = CF_NEW(sheet->pool, size_t, sheet->header.count), count = 0;
    for (size_t c = 1; unsure != NULL && c < sheet->header.count; c++) {
        const char *id = cf_id_from_cell(sheet->header.cells[c]);
        is_remarks[c] = *id != '\0' && !is_total(id) && !cf_is_trip_end(trips, id);
        if (is_remarks[c] && cf_word_index("remarks|remark|notes|note|comments|comment", id) < 0)
            unsure[count++] = c;
    }
    for (cf_sheet look = cf_sheet_survey(sheet); count > 0 && cf_sheet_next(&look);)
        for (size_t i = 0; i < count; i++)
            is_remarks[unsure[i]] &=
                cf_read_spelled_number(cf_sheet_text(&look, unsure[i]), CF_MARK_UNKNOWN,
                                       &(double){0}) == CF_NOT_A_NUMBER;
    return !sheet->pool->failed;
}

static bool read_destinations(cf_trips *trips, cf_sheet *sheet, uint32_t *destinations)
{
    cf_model *model = trips->model;
    const cf_place place = sheet->header.place;
    bool *is_remarks = CF_NEW(sheet->pool, bool, sheet->header.count);
    cf_names headings = {0};
    if (is_remarks == NULL || !find_remarks(trips, sheet, is_remarks))
        return false;
    for (size_t c = 1; c < sheet->header.count; c++) {
        const char *id = cf_id_from_cell(sheet->header.cells[c]);
        if (is_remarks[c]) {
            destinations[c] = CF_NONE;
            CF_TELL(model->log, place, "the column '%.60s' is taken as remarks, not as demands",
                    id);
            (void)cf_passed_over(model, place, id, "remarks beside a matrix");
            continue;
        }
        sheet->has_numbers[c] = true;
        if (cf_names_find(&headings, id) != CF_NONE)
            return CF_REJECT_HEADER(sheet, "the destination '%s' has a column already; keep one",
                                    id);
        if (!read_heading(trips, place, id, &destinations[c]) ||
            !cf_names_add(&headings, sheet->pool, id))
            return false;
    }
    return true;
}

/* How many cells a row needs for its last destination. */
static size_t needed_cells(const cf_sheet *sheet, const uint32_t *destinations)
{
    size_t count = sheet->header.count;
    while (count > 1 && destinations[count - 1] == CF_NONE && !is_total(sheet->names[count - 1]))
        count--;
    return count;
}

static bool is_origin_name(const char *heading)
{
    return cf_rank_among(&(cf_naming){0}, cf_names_of(CF_DEMANDS, "from", false), heading) > 0;
}

bool cf_read_matrix(cf_trips *trips, cf_sheet *sheet)
{
    cf_model *model = trips->model;
    uint32_t *destinations = CF_NEW(sheet->pool, uint32_t, sheet->header.count);
    cf_names origins = {0};
    trips->has_distinct_pairs = true;
    if (destinations == NULL || !read_destinations(trips, sheet, destinations))
        return false;
    cf_doubt_unit(model, sheet->header.place, sheet->header.cells[0]);
    trips->heading = sheet->names[0];
    for (bool short_row = false; cf_sheet_next(sheet);) {
        /* pandas gives the name of the row headings a row of its own. */
        if (sheet->row.count == 1 && origins.count == 0 && is_origin_name(sheet->row.cells[0]))
            continue;
        if (!short_row && sheet->row.written < needed_cells(sheet, destinations)) {
            short_row = true;
            CF_WARN_ROW(sheet,
                        "the row has %zu cells and the header %zu; this row and any like it are "
                        "taken to lack their last ones",
                        sheet->row.written, sheet->header.count);
        }
        const char *id = cf_sheet_id(sheet, 0);
        uint32_t origin;
        if (cf_names_find(&origins, id) != CF_NONE)
            return CF_REJECT_ROW(sheet, "the origin '%s' has a row already; keep one", id);
        if (!read_heading(trips, sheet->row.place, id, &origin) ||
            !cf_names_add(&origins, sheet->pool, id) ||
            (origin != CF_NONE && !read_origin(model, sheet, origin, destinations)))
            return false;
    }
    return cf_no_error(model);
}
