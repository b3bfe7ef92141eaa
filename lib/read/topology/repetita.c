/* REPETITA's .graph files: nodes that go by their position, from 0, and directed edges. */
#include <string.h>

#include "read/text/counted.h"
#include "read/topology/outline.h"

static bool put_attributes(cf_outline *outline, const cf_counted *in, size_t first)
{
    for (size_t c = first; c < in->width; c++)
        if (!cf_outline_attribute(outline, in->place, in->headings[c], in->cells[c]))
            return false;
    return true;
}

static bool read_graph(cf_outline *outline, cf_text text)
{
    cf_counted in = {.log = outline->model->log, .rest = text, .place = text.place};
    char id[CF_NUMBER_SIZE];
    if (!cf_open_counted(&in, "NODES", "label"))
        return false;
    while (cf_next_counted(&in)) {
        cf_print_whole(id, in.rows - 1);
        if (!cf_outline_node(outline, in.place, id) || !put_attributes(outline, &in, 0))
            return false;
    }
    if (!cf_no_error(outline->model) || !cf_open_counted(&in, "EDGES", "label src dest"))
        return false;
    while (cf_next_counted(&in))
        if (!cf_outline_edge(outline, in.place, in.cells[1], in.cells[2], true) ||
            !cf_outline_attribute(outline, in.place, "id", in.cells[0]) ||
            !put_attributes(outline, &in, 3))
            return false;
    return cf_end_counted(&in);
}

/* NAME.demands, if it lies beside NAME.graph and the user has named no others. */
static const char *find_demands(const cf_outline *outline)
{
    const cf_model *model = outline->model;
    cf_pool *pool = outline->pool;
    const char *slash = strrchr(model->path, '/'),
               *ending = strstr(slash != NULL ? slash : model->path, ".graph");
    if (ending == NULL)
        return NULL;
    const char *stem = cf_pool_part(pool, model->path, ending),
               *name = stem != NULL ? cf_pool_join(pool, stem, ".demands", "") : NULL,
               *path = name != NULL ? cf_file_find(pool, name) : NULL;
    if (path == NULL || !cf_wants_own_demands(outline))
        return NULL;
    CF_TELL_MODEL(model, "the demands are those of %s; --demand overrides that", path);
    return path;
}

static bool is_repetita(const cf_text *text)
{
    return cf_starts_counted(text, "NODES");
}

static bool read_as_repetita(cf_model *model, cf_pool *pool, cf_text text)
{
    cf_outline outline = cf_begin_outline(model, pool);
    if (!read_graph(&outline, text) || !cf_read_outline(&outline))
        return false;
    const char *demands = find_demands(&outline);
    return cf_no_error(model) && cf_read_outline_demands(&outline, demands);
}

const cf_file_format cf_format_repetita = {.name = "repetita",
                                           .recognise = is_repetita,
                                           .read = read_as_repetita,
                                           .is_network = true,
                                           .suits_any_cost = true};
