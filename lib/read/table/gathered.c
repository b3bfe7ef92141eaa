#include "read/table/gathered.h"

#include <string.h>

#include "base/input_limits.h"
#include "base/words.h"

bool cf_gather_row(cf_gathered *table, cf_place place)
{
    if (table->row_count == CF_MAX_ROWS)
        return CF_REJECT(table->pool->log, place, "a table may have at most %d rows", CF_MAX_ROWS);
    const struct cf_gathered_row row = {place, table->cell_count};
    return CF_APPEND(table->pool, table->rows, table->row_count, table->row_capacity, row);
}

static char *text_at(const cf_gathered *table, size_t offset)
{
    return (char *)table->text.data + offset;
}

/* Enters the heading, and keeps a trimmed copy of the text. */
static bool make_cell(cf_gathered *table, cf_place place, const char *heading, const char *text,
                      struct cf_gathered_cell *cell)
{
    const size_t *column = CF_ENTER(table->pool, table->columns, heading, SIZE_MAX);
    const size_t start = table->text.size;
    cf_append_text(table->pool, &table->text, text, strlen(text) + 1);
    if (column == NULL || table->pool->failed)
        return false;
    *cell = (struct cf_gathered_cell){(uint32_t)(column - table->columns.items),
                                      (size_t)(cf_trim(text_at(table, start)) - text_at(table, 0))};
    return cell->column < CF_MAX_ATTRIBUTES ||
           CF_REJECT(table->pool->log, place, "there are more attributes than the limit of %d",
                     CF_MAX_ATTRIBUTES);
}

bool cf_gather_cell(cf_gathered *table, cf_place place, const char *heading, const char *text)
{
    struct cf_gathered_cell cell;
    if (cf_gathered_text(table, table->row_count - 1, heading) != NULL)
        return CF_REJECT(table->pool->log, place, "'%.60s' is given twice here; keep one", heading);
    return make_cell(table, place, heading, text, &cell) &&
           CF_APPEND(table->pool, table->cells, table->cell_count, table->cell_capacity, cell);
}

bool cf_gather_default(cf_gathered *table, cf_place place, const char *heading, const char *text)
{
    struct cf_gathered_cell cell;
    if (!make_cell(table, place, heading, text, &cell))
        return false;
    size_t *usual = &table->columns.items[cell.column];
    if (*usual != SIZE_MAX && strcmp(text_at(table, *usual), text_at(table, cell.text)) != 0)
        return CF_REJECT(table->pool->log, place, "'%.60s' has two defaults; keep one", heading);
    *usual = cell.text;
    return true;
}

static size_t end_of_row(const cf_gathered *table, size_t row)
{
    return row + 1 < table->row_count ? table->rows[row + 1].first_cell : table->cell_count;
}

static struct cf_gathered_cell *find_cell(const cf_gathered *table, size_t row, const char *heading)
{
    const uint32_t column = cf_names_find(&table->columns.ids, heading);
    for (size_t at = table->rows[row].first_cell; at < end_of_row(table, row); at++)
        if (table->cells[at].column == column)
            return &table->cells[at];
    return NULL;
}

const char *cf_gathered_text(const cf_gathered *table, size_t row, const char *heading)
{
    const struct cf_gathered_cell *cell = find_cell(table, row, heading);
    return cell != NULL ? text_at(table, cell->text) : NULL;
}

void cf_change_gathered(cf_gathered *table, size_t row, const char *heading, const char *text)
{
    struct cf_gathered_cell *cell = find_cell(table, row, heading);
    if (cell != NULL)
        (void)make_cell(table, table->rows[row].place, heading, text, cell);
}

bool cf_gathered_record(const cf_gathered *table, size_t row, cf_record *record)
{
    const size_t count = table->columns.ids.count;
    record->count = 0;
    if (row >= table->row_count)
        return true;
    if (!CF_GROW(table->pool, record->cells, record->cell_capacity, count))
        return false;
    /* A NUL follows all the texts. */
    for (size_t c = 0; c < count; c++)
        record->cells[c] =
            text_at(table, table->columns.items[c] != SIZE_MAX ? table->columns.items[c]
                                                               : table->text.size);
    for (size_t at = table->rows[row].first_cell; at < end_of_row(table, row); at++)
        record->cells[table->cells[at].column] = text_at(table, table->cells[at].text);
    record->count = record->written = count;
    record->place = table->rows[row].place;
    return true;
}
