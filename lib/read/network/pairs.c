/* The columns of a link table that has one row for both directions, as AB_Time and BA_Time. */
#include <string.h>

#include "read/network/draft.h"

static bool pair_column(cf_binder *table, char **stems[2], size_t column, size_t side)
{
    cf_sheet *sheet = &table->sheet;
    char *stem = stems[side][column];
    size_t pair[] = {CF_NO_COLUMN, CF_NO_COLUMN, cf_sheet_column(sheet, stem)};
    for (size_t way = 0; way < 2; way++)
        for (size_t c = 0; c < sheet->header.count; c++) {
            if (stems[way][c] == NULL || strcmp(stems[way][c], stem) != 0)
                continue;
            if (pair[way] != CF_NO_COLUMN)
                return CF_REJECT_HEADER(sheet, "the column '%s' is repeated; keep one",
                                        sheet->names[c]);
            pair[way] = c;
        }
    /* Alone, "base" or "about" is just a word. */
    if (pair[1 - side] == CF_NO_COLUMN && strlen(sheet->names[column]) != strlen(stem) + 3)
        return false;
    for (size_t i = 0; i < CF_COUNT(pair); i++)
        if (pair[i] != CF_NO_COLUMN) {
            table->columns[pair[i]].is_settled = pair[i] != column;
            stems[0][pair[i]] = stems[1][pair[i]] = NULL;
        }
    sheet->names[column] = stem;
    memcpy(table->columns[column].pair, pair, sizeof pair);
    return table->columns[column].is_paired = true;
}

bool cf_pair_columns(cf_binder *table, bool *has_pairs)
{
    const size_t count = table->sheet.header.count;
    char **stems[] = {CF_NEW(table->pool, char *, count), CF_NEW(table->pool, char *, count)};
    if (stems[0] == NULL || stems[1] == NULL)
        return false;
    for (size_t c = 0; c < count; c++) {
        stems[0][c] = cf_without_mark(table->pool, table->sheet.names[c], "ab");
        stems[1][c] = cf_without_mark(table->pool, table->sheet.names[c], "ba");
    }
    for (size_t c = 0; c < count; c++)
        for (size_t side = 0; side < 2; side++)
            *has_pairs |= stems[side][c] != NULL && pair_column(table, stems, c, side);
    return cf_no_error(table->model);
}
