/* Demands given as a matrix. */
#include <math.h>
#include <string.h>

#include "base/guard.h"
#include "base/input_limits.h"
#include "base/words.h"
#include "read/formats.h"

static bool is_total(const char *heading)
{
    return cf_word_index("total|sum|grand total", heading) >= 0;
}

bool cf_is_matrix_header(const cf_sheet *sheet, const cf_names *zones)
{
    size_t known = 0;
    for (size_t c = 1; c < sheet->header.count; c++) {
        char id[CF_MAX_ID_BYTES + 2];
        if (strlen(sheet->header.cells[c]) >= sizeof id)
            return false;
        stpcpy(id, sheet->header.cells[c]);
        known += cf_names_find(zones, cf_id_from_cell(id)) != CF_NONE;
    }
    return known >= 2 ? 2 * known >= sheet->header.count
                      : known == 1 && sheet->header.count == 2 && sheet->names[0][0] == '\0';
}

/* The node of a heading, or CF_NONE for a margin of totals. */
static bool read_heading(cf_model *model, cf_place place, const char *id, cf_zone_finder find_zone,
                         void *context, uint32_t *node)
{
    if (!is_total(id) || cf_names_find(&model->tables[CF_NODES].ids, id) != CF_NONE)
        return find_zone(context, place, id, node);
    CF_TELL(&model->log, place, "'%s' is taken as a margin of the matrix, not as demands", id);
    *node = CF_NONE;
    return true;
}

static bool read_origin(cf_model *model, cf_sheet *sheet, uint32_t origin,
                        const uint32_t *destinations)
{
    for (size_t c = 1; c < sheet->row.count; c++) {
        double amount;
        if (destinations[c] == CF_NONE || strcmp(cf_sheet_text(sheet, c), "-") == 0)
            continue;
        if (!cf_sheet_number(sheet, c, &amount))
            return false;
        if (isnan(amount) || amount == 0)
            continue;
        if (!cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, sheet->row.place, origin,
                              destinations[c]) ||
            !cf_model_put(model, CF_DEMANDS, "amount", amount))
            return false;
    }
    return true;
}

bool cf_read_matrix(cf_model *model, cf_sheet *sheet, cf_zone_finder find_zone, void *context)
{
    uint32_t *destinations = CF_NEW(sheet->pool, uint32_t, sheet->header.count);
    cf_names origins = {0};
    if (destinations == NULL)
        return false;
    for (size_t c = 1; c < sheet->header.count; c++)
        if (!read_heading(model, sheet->header.place, cf_id_from_cell(sheet->header.cells[c]),
                          find_zone, context, &destinations[c]))
            return false;
    while (cf_sheet_next(sheet)) {
        const char *id = cf_sheet_id(sheet, 0);
        uint32_t origin;
        if (cf_names_find(&origins, id) != CF_NONE)
            return CF_REJECT(&model->log, sheet->row.place,
                             "the origin '%s' has a row already; keep one", id);
        if (!read_heading(model, sheet->row.place, id, find_zone, context, &origin) ||
            !cf_names_add(&origins, sheet->pool, id) ||
            (origin != CF_NONE && !read_origin(model, sheet, origin, destinations)))
            return false;
    }
    return !sheet->failed;
}
