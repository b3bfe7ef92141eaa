#include "read/network/ways.h"

#include <string.h>

#include "base/guard.h"
#include "base/input_limits.h"
#include "base/words.h"
#include "model/both_ways.h"
#include "model/reading.h"
#include "model/schema.h"
#include "model/text_cells.h"

/* `shared` is a column of the same name without a mark. It fills the empty cells of both. */
typedef struct cf_column_pair {
    size_t place, shared;
    size_t columns[2];
    char *headings[2], *cells[2];
} pair;

/* A copy of the name without the mark, or NULL if it has no such mark. */
static char *without_mark(cf_pool *pool, const char *name, const char *mark)
{
    const size_t length = strlen(name);
    if (length > 3 && strncmp(name, mark, 2) == 0)
        return cf_pool_text(pool, name + (name[2] == '_' ? 3 : 2));
    char *stem = length > 3 && name[length - 3] == '_' && strcmp(name + length - 2, mark) == 0
                     ? cf_pool_text(pool, name)
                     : NULL;
    if (stem != NULL)
        stem[length - 3] = '\0';
    return stem;
}

static void pair_column(cf_link_rows *rows, char **stems[2], size_t column, size_t side)
{
    cf_sheet *sheet = rows->sheet;
    char *stem = stems[side][column];
    pair found = {.place = column, .columns = {CF_NO_COLUMN, CF_NO_COLUMN}};
    for (size_t way = 0; way < 2; way++)
        for (size_t c = column; c < sheet->header.count; c++) {
            if (stems[way][c] == NULL || strcmp(stems[way][c], stem) != 0)
                continue;
            if (found.columns[way] == CF_NO_COLUMN)
                found.columns[way] = c;
            else
                return; /* a repeated name, which is for the reader to judge */
        }
    /* Alone, "base" or "about" is just a word. */
    const char *name = sheet->names[column];
    if (found.columns[1 - side] == CF_NO_COLUMN && strlen(name) != strlen(stem) + 3)
        return;
    found.shared = cf_sheet_column(sheet, stem);
    if (found.shared != CF_NO_COLUMN)
        sheet->names[found.shared] = rows->nothing;
    for (size_t way = 0; way < 2; way++) {
        const size_t c = found.columns[way];
        found.headings[way] = sheet->header.cells[c != CF_NO_COLUMN ? c : column];
        if (c == CF_NO_COLUMN)
            continue;
        sheet->names[c] = rows->nothing;
        stems[0][c] = stems[1][c] = NULL;
    }
    sheet->names[column] = stem;
    rows->pairs[rows->pair_count++] = found;
}

bool cf_link_rows_open(cf_link_rows *rows, cf_model *model, cf_sheet *sheet)
{
    const size_t count = sheet->header.count;
    *rows = (cf_link_rows){.model = model,
                           .sheet = sheet,
                           .direction = CF_NO_COLUMN,
                           .nothing = CF_NEW(sheet->pool, char, 1),
                           .pairs = CF_NEW(sheet->pool, pair, count)};
    char **stems[] = {CF_NEW(sheet->pool, char *, count), CF_NEW(sheet->pool, char *, count)};
    if (rows->nothing == NULL || rows->pairs == NULL || stems[0] == NULL || stems[1] == NULL)
        return false;
    for (size_t c = 0; c < count; c++) {
        stems[0][c] = without_mark(sheet->pool, sheet->names[c], "ab");
        stems[1][c] = without_mark(sheet->pool, sheet->names[c], "ba");
    }
    for (size_t c = 0; c < count; c++)
        for (size_t side = 0; side < 2; side++)
            if (stems[side][c] != NULL)
                pair_column(rows, stems, c, side);
    return !sheet->pool->failed;
}

bool cf_is_paired_column(const cf_link_rows *rows, size_t column)
{
    for (size_t i = 0; i < rows->pair_count; i++)
        if (rows->pairs[i].place == column)
            return true;
    return false;
}

/* CF_WAYS_UNSTATED for anything but the three codes. */
static cf_ways ways_of(const char *code)
{
    return (cf_ways)(cf_word_index("1|-1|0", code) + 1);
}

bool cf_link_rows_use_direction(cf_link_rows *rows, bool is_strict)
{
    cf_sheet *sheet = rows->sheet;
    const size_t column = cf_sheet_column(sheet, CF_DIRECTION_NAMES);
    if (column == CF_NO_COLUMN)
        return true;
    const char *name = sheet->header.cells[column];
    bool ignored, has_codes = false;
    if (!cf_ask_ignored(rows->model, sheet->header.place, name, &ignored) || ignored)
        return ignored;
    cf_text text = sheet->body;
    cf_record row = {0};
    cf_place odd = CF_NOWHERE;
    char odd_text[40] = "";
    do {
        if (!cf_record_next(&row, sheet->pool, &text, sheet->separator))
            return false;
        const char *code = column < row.count ? cf_id_from_cell(row.cells[column]) : "";
        has_codes |= ways_of(code) != CF_WAYS_UNSTATED;
        if (ways_of(code) != CF_WAYS_UNSTATED || *code == '\0' || odd.file != NULL ||
            cf_is_missing_word(code) || cf_same_word(code, "nan"))
            continue;
        odd = row.place;
        cf_format(odd_text, sizeof odd_text, "%s", code);
    } while (row.count > 0);
    if (odd.file == NULL) {
        rows->direction = column;
        return cf_applied(rows->model, sheet->header.place, name, "0 both ways, 1 AB, -1 BA");
    }
    if (has_codes && is_strict)
        return cf_refuse(rows->model, odd, name,
                         "'%s' in the column '%s' is not 0 (both ways), 1 (A to B) or -1 (B to A)",
                         odd_text, name);
    if (has_codes)
        CF_WARN(rows->model->log, odd,
                "'%s' in the column '%s' is not 0, 1 or -1, so that column is not read", odd_text,
                name);
    return cf_passed_over(rows->model, sheet->header.place, name, "not 0, 1 and -1");
}

cf_ways cf_link_rows_direction(const cf_link_rows *rows)
{
    return ways_of(cf_sheet_id(rows->sheet, rows->direction));
}

static char *cell_of(cf_link_rows *rows, size_t column)
{
    return column < rows->sheet->row.count ? rows->sheet->row.cells[column] : rows->nothing;
}

static bool is_filled(const char *cell)
{
    return *cell != '\0' && !cf_is_missing_word(cell) && !cf_same_word(cell, "nan");
}

bool cf_link_rows_start(cf_link_rows *rows, cf_ways *ways)
{
    cf_sheet *sheet = rows->sheet;
    cf_record *row = &sheet->row;
    rows->rows++;
    if (*ways == CF_WAYS_UNSTATED)
        *ways = cf_link_rows_direction(rows);
    if (rows->pair_count == 0)
        return true;
    if (!CF_RESERVE(sheet->pool, row->cells, row->cell_capacity, sheet->header.count))
        return false;
    while (row->count < sheet->header.count)
        row->cells[row->count++] = rows->nothing;
    unsigned filled = 0;
    for (pair *at = rows->pairs; at < rows->pairs + rows->pair_count; at++)
        for (unsigned way = 0; way < 2; way++) {
            char *cell = cell_of(rows, at->columns[way]);
            at->cells[way] = is_filled(cell) ? cell : cell_of(rows, at->shared);
            /* Only a pair that is read as numbers shows the way: counts or flows do not. */
            if (!sheet->has_numbers[at->place] || strcmp(sheet->names[at->place], "count") == 0)
                continue;
            filled |= (unsigned)is_filled(cell) << way;
            cf_sheet_expect_numbers(sheet, at->columns[way]);
            cf_sheet_expect_numbers(sheet, at->shared);
        }
    if (*ways == CF_WAYS_UNSTATED)
        *ways = (cf_ways)filled;
    return true;
}

void cf_link_rows_face(cf_link_rows *rows, cf_ways way)
{
    for (size_t i = 0; i < rows->pair_count; i++) {
        const pair *at = &rows->pairs[i];
        rows->sheet->row.cells[at->place] = at->cells[way == CF_WAY_BA];
        rows->sheet->header.cells[at->place] = at->headings[way == CF_WAY_BA];
    }
}

static bool add_under_free_id(cf_link_rows *rows, const char *wanted, uint32_t from, uint32_t to)
{
    const cf_table *links = &rows->model->tables[CF_LINKS];
    const uint32_t first = cf_names_find(&links->ids, wanted);
    char id[CF_MAX_ID_BYTES + 40];
    if (!CF_RESERVE(rows->sheet->pool, rows->repeats, rows->repeat_capacity, links->rows + 1))
        return false;
    rows->repeats[links->rows] = 0;
    rows->repeated += first != CF_NONE;
    for (bool taken = first != CF_NONE; taken; taken = cf_names_find(&links->ids, id) != CF_NONE)
        cf_format(id, sizeof id, "%s#%u", wanted, ++rows->repeats[first] + 1);
    return cf_model_add(rows->model, CF_LINKS, rows->sheet->row.place,
                        first != CF_NONE ? id : wanted, from, to);
}

bool cf_link_rows_add(cf_link_rows *rows, const char *id, uint32_t a, uint32_t b, cf_ways ways,
                      cf_ways way)
{
    cf_model *model = rows->model;
    const size_t link = model->tables[CF_LINKS].rows;
    const bool is_second = ways == CF_WAYS_BOTH && way == CF_WAY_BA;
    const bool is_unnamed = id == NULL || *id == '\0';
    char made[CF_MAX_ID_BYTES + 40];
    if (is_second)
        stpcpy(stpcpy(made, cf_model_id(model, CF_LINKS, link - 1)), CF_REVERSE_SUFFIX);
    else if (is_unnamed) /* Among real ids, a bare number could be taken for one. */
        cf_format(made, sizeof made, "%s%zu", id == NULL ? "" : "row ", rows->rows);
    rows->unnamed += is_unnamed && !is_second;
    if (is_unnamed || is_second)
        id = made;
    if (way != CF_WAY_BA)
        return add_under_free_id(rows, id, a, b);
    return add_under_free_id(rows, id, b, a) &&
           cf_set_text(model, CF_LINKS, link, "reverse_of",
                       cf_model_id(model, CF_LINKS, link - is_second));
}

static bool adopt_name(cf_link_rows *rows, const char *ours, const char *theirs, bool *adopted)
{
    cf_sheet *sheet = rows->sheet;
    size_t column;
    if (cf_sheet_column(sheet, ours) != CF_NO_COLUMN)
        return true;
    if (!cf_sheet_find(sheet, theirs, &column) || column == CF_NO_COLUMN)
        return column == CF_NO_COLUMN;
    *adopted = true;
    sheet->names[column] = cf_pool_text(sheet->pool, ours);
    return sheet->names[column] != NULL &&
           cf_applied(rows->model, sheet->header.place, sheet->header.cells[column], "as %s", ours);
}

bool cf_link_rows_adopt_names(cf_link_rows *rows, bool *is_foreign)
{
    bool has_their_time = false;
    *is_foreign = rows->pair_count > 0;
    if (!adopt_name(rows, "from", CF_TAIL_NAMES, is_foreign) ||
        !adopt_name(rows, "to", CF_HEAD_NAMES, is_foreign) ||
        !adopt_name(rows, "id", "link_id", is_foreign) ||
        ((*is_foreign || cf_setting_find(rows->model, "time") == NULL) &&
         !adopt_name(rows, "time", CF_TIME_NAMES, &has_their_time)))
        return false;
    /* In a table of ours, such short names may mean anything. */
    return !(*is_foreign || has_their_time) || (adopt_name(rows, "alpha", "b", &has_their_time) &&
                                                adopt_name(rows, "beta", "power", &has_their_time));
}

void cf_link_rows_finish(const cf_link_rows *rows)
{
    const cf_place file = {rows->sheet->header.place.file, 0};
    if (rows->unnamed > 0)
        CF_TELL(rows->model->log, file, "%zu link(s) have no id, and go by the number of their row",
                rows->unnamed);
    if (rows->repeated > 0)
        CF_TELL(rows->model->log, file,
                "%zu row(s) repeat an earlier link's id; each is a link of its own, called ID#2, "
                "ID#3 and so on",
                rows->repeated);
}
