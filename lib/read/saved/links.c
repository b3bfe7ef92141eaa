/* Reads a run's links.csv as it stands, whatever links the model has. */
#include <string.h>

#include "read/saved.h"
#include "result/difference.h"

typedef struct link_reader {
    cf_sheet sheet;
    size_t id, from, to, flow; /* its columns */
    size_t *compared;          /* the column of each of links->columns */
    size_t capacity;
    cf_saved_links *links;
    cf_names *nodes;
    cf_pool *node_pool;
} link_reader;

static bool find_columns(link_reader *in)
{
    cf_sheet *sheet = &in->sheet;
    cf_saved_links *links = in->links;
    in->id = cf_saved_column_of(sheet, "id", true);
    in->from = cf_saved_column_of(sheet, "from", true);
    in->to = cf_saved_column_of(sheet, "to", true);
    in->flow = cf_saved_column_of(sheet, "flow", true);
    in->compared = CF_NEW(sheet->pool, size_t, sheet->header.count);
    links->values = CF_NEW(sheet->pool, double *, sheet->header.count);
    for (size_t c = 0; !sheet->pool->failed && c < sheet->header.count; c++) {
        /* A class keeps its own spelling. */
        const char *name =
            strchr(sheet->names[c], ':') != NULL ? sheet->header.cells[c] : sheet->names[c];
        if (!cf_is_compared(name))
            continue;
        if (cf_names_find(&links->columns, name) != CF_NONE)
            return CF_REJECT_HEADER(sheet, "the column '%s' is repeated; keep one", name);
        in->compared[links->columns.count] = c;
        sheet->has_numbers[c] = true;
        if (!cf_names_add(&links->columns, sheet->pool, name))
            return false;
    }
    return !sheet->pool->failed;
}

static bool make_room(link_reader *in)
{
    cf_pool *pool = in->sheet.pool;
    cf_saved_links *links = in->links;
    if (links->ids.count < in->capacity)
        return true;
    in->capacity = 2 * in->capacity + 64;
    cf_pool_resize(pool, &links->line, in->capacity, sizeof *links->line);
    cf_pool_resize(pool, &links->from, in->capacity, sizeof *links->from);
    cf_pool_resize(pool, &links->to, in->capacity, sizeof *links->to);
    for (size_t c = 0; c < links->columns.count; c++)
        cf_pool_resize(pool, &links->values[c], in->capacity, sizeof(double));
    return !pool->failed;
}

static bool read_row(link_reader *in)
{
    cf_sheet *sheet = &in->sheet;
    cf_saved_links *links = in->links;
    const size_t row = links->ids.count;
    const char *id = cf_sheet_id(sheet, in->id);
    const uint32_t first = cf_names_find(&links->ids, id);
    if (first != CF_NONE)
        return CF_REJECT_ROW(sheet, "the link '%.100s' has a row already, on line %u; keep one", id,
                             links->line[first]);
    if (!make_room(in) || !cf_names_add(&links->ids, sheet->pool, id))
        return false;
    links->from[row] = cf_names_enter(in->nodes, in->node_pool, cf_sheet_id(sheet, in->from));
    links->to[row] = cf_names_enter(in->nodes, in->node_pool, cf_sheet_id(sheet, in->to));
    links->line[row] = sheet->row.place.line;
    for (size_t c = 0; c < links->columns.count; c++) {
        links->values[c][row] = cf_sheet_number(sheet, in->compared[c]);
        if (in->compared[c] == in->flow && !isfinite(links->values[c][row]))
            return CF_REJECT_ROW(sheet, "the flow of the link '%.100s' is not a finite number",
                                 cf_names_get(&links->ids, row));
    }
    return true;
}

/* Rows that were cut off or filtered out would pass for links that the run did not have. */
static bool check_complete(const link_reader *in)
{
    const double rows = (double)in->links->ids.count, links = in->links->summary.links;
    const bool has_both_ways = cf_sheet_column(&in->sheet, "flow_ba") != CF_NO_COLUMN;
    return !((has_both_ways ? 2 * rows : rows) < links) ||
           CF_REJECT(in->sheet.pool->log, ((cf_place){in->links->file, 0}),
                     "the table has %.0f rows, but its run had %.0f links; give the folder as the "
                     "run wrote it",
                     rows, links);
}

bool cf_read_saved_links(cf_result *run, cf_pool *pool, const char *folder, cf_names *nodes,
                         cf_saved_links *links)
{
    link_reader in = {.links = links, .nodes = nodes, .node_pool = &run->pool};
    *links = (cf_saved_links){0};
    if (!cf_read_saved_summary(pool, folder, true, &links->summary))
        return false;
    if (cf_names_find(&links->summary.files, "links.csv") == CF_NONE)
        return CF_REJECT(pool->log, ((cf_place){folder, 0}),
                         "this run, whose status is '%s', wrote no links.csv; give the folder of a "
                         "network's solve, design, evaluation or simulation",
                         links->summary.status);
    if (!cf_open_saved_table(&in.sheet, run->model, pool, folder, "links.csv", "id") ||
        !find_columns(&in))
        return false;
    links->file = in.sheet.header.place.file;
    while (cf_sheet_next(&in.sheet))
        if (!read_row(&in))
            return false;
    return cf_no_error(run->model) && check_complete(&in);
}
