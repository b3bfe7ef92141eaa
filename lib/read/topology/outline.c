#include "read/topology/outline.h"

#include <string.h>

#include "base/input_limits.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "read/network/draft.h"

/* What attributes are called where none has chainflow's name. The first that is there counts. */
static const struct other_name {
    cf_table_id table;
    const char *own, *others;
} NAMES[] = {{CF_NODES, "x", "longitude|lon|lng"},
             {CF_NODES, "y", "latitude|lat"},
             {CF_LINKS, "capacity", "linkspeedraw|bw|bandwidth"},
             {CF_LINKS, "metric", "weight"}};

/* Holds an edge's own id until it is known whether all differ. */
static const char OWN_ID[] = "";

cf_outline cf_begin_outline(cf_model *model, cf_pool *pool)
{
    return (cf_outline){model, pool, .nodes = {.pool = pool}, .edges = {.pool = pool}};
}

bool cf_outline_node(cf_outline *self, cf_place place, const char *id)
{
    self->element = &self->nodes;
    if (*id == '\0')
        return CF_REJECT(self->model->log, place, "node %zu of the file has no id; give it one",
                         self->nodes.row_count + 1);
    return cf_gather_row(&self->nodes, place) && cf_gather_cell(&self->nodes, place, "id", id);
}

bool cf_outline_edge(cf_outline *self, cf_place place, const char *source, const char *target,
                     bool is_directed)
{
    cf_gathered *edges = &self->edges;
    if (*source == '\0' || *target == '\0')
        return CF_REJECT(self->model->log, place, "edge %zu of the file has no %s; give it one",
                         edges->row_count + self->loops + 1, *source == '\0' ? "source" : "target");
    if (strcmp(source, target) == 0) {
        self->first_loop = self->loops++ == 0 ? place : self->first_loop;
        self->element = NULL;
        return true;
    }
    self->element = edges;
    return cf_gather_row(edges, place) && cf_gather_cell(edges, place, "from", source) &&
           cf_gather_cell(edges, place, "to", target) && cf_gather_cell(edges, place, "id", "") &&
           cf_gather_cell(edges, place, "directed", is_directed ? "true" : "false");
}

#define OWN_DIRECTION                                                                              \
    "the graph says which edges are directed; undirected = shared makes the others two-way"

/* Whether an attribute becomes a column. The graph's structure says what a row is, so those that
 * would say so too do not. An error is only logged. */
static bool is_column(cf_outline *self, const cf_gathered *table, cf_place place, const char *name)
{
    const cf_naming naming = {.table = table == &self->nodes ? CF_NODES : CF_LINKS};
    cf_names *known = table == &self->nodes ? &self->node_columns : &self->edge_columns;
    char item[CF_LABEL_SIZE];
    if (cf_names_find(known, name) != CF_NONE)
        return true;
    cf_format(item, sizeof item, "%s", name);
    const char *own = cf_own_name(&naming, cf_change_letters(cf_trim(item), cf_fold));
    if (table == &self->edges && strcmp(own, "two_way") == 0)
        (void)cf_refuse(self->model, place, own,
                        "the edges have an attribute two_way, but " OWN_DIRECTION);
    else if (cf_word_index("id|from|to|directed|reverse_of", own) >= 0)
        (void)cf_passed_over(self->model, place, item, "as an attribute");
    else
        return *own != '\0' && cf_names_add(known, self->pool, name);
    return false;
}

static bool check_direction(const cf_outline *self, cf_place place, const char *text)
{
    const bool is_directed =
        *cf_gathered_text(&self->edges, self->edges.row_count - 1, "directed") == 't';
    double flag;
    return *text == '\0' || (cf_parse_flag(text, &flag) && (flag != 0) == is_directed) ||
           CF_REJECT(self->model->log, place,
                     "the edge is %s, and its attribute 'directed' is '%.40s'; make them agree, or "
                     "remove the attribute",
                     is_directed ? "directed" : "undirected", text);
}

bool cf_outline_attribute(cf_outline *self, cf_place place, const char *name, const char *text)
{
    cf_gathered *table = self->element;
    if (table == NULL)
        return true;
    if (table == &self->edges && strcmp(name, "id") == 0)
        return cf_gathered_text(table, table->row_count - 1, OWN_ID) != NULL ||
               cf_gather_cell(table, place, OWN_ID, text);
    if (table == &self->edges && cf_same_word(name, "directed"))
        return check_direction(self, place, text);
    return is_column(self, table, place, name) ? cf_gather_cell(table, place, name, text)
                                               : cf_no_error(self->model);
}

bool cf_outline_default(cf_outline *self, cf_gathered *table, cf_place place, const char *name,
                        const char *text)
{
    return is_column(self, table, place, name) ? cf_gather_default(table, place, name, text)
                                               : cf_no_error(self->model);
}

static bool check_ends(const cf_outline *self)
{
    const cf_gathered *edges = &self->edges;
    for (size_t row = 0; row < edges->row_count; row++) {
        const char *ends[2] = {cf_gathered_text(edges, row, "from"),
                               cf_gathered_text(edges, row, "to")};
        for (size_t i = 0; i < 2; i++)
            if (cf_names_find(&self->model->tables[CF_NODES].ids, ends[i]) == CF_NONE)
                return CF_REJECT(self->model->log, edges->rows[row].place,
                                 "the edge from '%.100s' to '%.100s' has a %s that is not among "
                                 "the nodes; correct it, or add that node",
                                 ends[0], ends[1], i == 0 ? "source" : "target");
    }
    return true;
}

/* NetworkX writes a multigraph's keys as ids, and so repeats them. */
static bool has_distinct_ids(const cf_outline *self)
{
    cf_names ids = {0};
    for (size_t row = 0; row < self->edges.row_count; row++) {
        const char *id = cf_gathered_text(&self->edges, row, OWN_ID);
        if (id == NULL || *id == '\0' || strchr(id, '|') != NULL ||
            cf_names_enter(&ids, self->pool, id) != row)
            return false;
    }
    return true;
}

/* Without ids of their own the links are FROM-TO, and parallel ones FROM-TO#2 and so on. */
static bool name_edges(cf_outline *self)
{
    cf_gathered *edges = &self->edges;
    const bool has_ids = has_distinct_ids(self);
    CF_MAP(uint32_t) taken = {0};
    for (size_t row = 0; !self->pool->failed && row < edges->row_count; row++) {
        char id[CF_MAX_ID_BYTES + 2];
        if (has_ids)
            cf_format(id, sizeof id, "%s", cf_gathered_text(edges, row, OWN_ID));
        else
            cf_format(id, CF_MAX_ID_BYTES - CF_NUMBER_SIZE, "%s-%s",
                      cf_gathered_text(edges, row, "from"), cf_gathered_text(edges, row, "to"));
        for (char *bar = id; (bar = strchr(bar, '|')) != NULL;)
            *bar = '/';
        uint32_t *count = CF_ENTER(self->pool, taken, id, 0);
        if (count != NULL && ++*count > 1)
            cf_append(id, sizeof id, "#%u", *count);
        cf_change_gathered(edges, row, "id", id);
    }
    return !self->pool->failed;
}

static void take_other_name(cf_binder *table, const struct other_name *names)
{
    const cf_sheet *sheet = &table->sheet;
    char other[CF_LABEL_SIZE];
    for (const char *rest = names->others;
         !cf_has_heading(sheet, names->table, names->own, false) &&
         (rest = cf_next_word(rest, "|", other, sizeof other)) != NULL;) {
        const size_t column = cf_sheet_column(sheet, other);
        if (column == CF_NO_COLUMN || cf_is_ignored(table->model, sheet->header.place, other))
            continue;
        char *own = cf_pool_text(table->pool, names->own);
        if (own != NULL && cf_applied(table->model, sheet->header.place, other, "as %s", own))
            sheet->names[column] = own;
    }
}

/* A line may hold the whole file, so a fault also names its node or edge. */
static void name_element(const cf_gathered *rows, cf_table_id table, size_t row)
{
    cf_log *log = rows->pool->log;
    if (table == CF_NODES)
        cf_append(log->error, sizeof log->error, " (node '%.100s')",
                  cf_gathered_text(rows, row, "id"));
    else
        cf_append(log->error, sizeof log->error, " (the edge from '%.100s' to '%.100s')",
                  cf_gathered_text(rows, row, "from"), cf_gathered_text(rows, row, "to"));
}

static bool read_table(cf_draft *draft, const cf_gathered *rows, cf_table_id id)
{
    cf_model *model = draft->model;
    cf_binder table = {model, draft->pool, .naming = {.table = id}, .is_in_folder = true};
    if (!cf_sheet_open_gathered(&table.sheet, model, rows))
        return false;
    for (const struct other_name *at = NAMES; at < NAMES + CF_COUNT(NAMES); at++)
        if (at->table == id)
            take_other_name(&table, at);
    if (cf_no_error(model) && cf_binder_start(&table) && cf_read_opened(draft, &table))
        return true;
    if (model->log->code == CF_ERROR_INPUT && table.sheet.row.count > 0)
        name_element(rows, id, table.sheet.rows - 1);
    return false;
}

bool cf_read_outline(cf_outline *self)
{
    cf_model *model = self->model;
    cf_draft draft = cf_begin_draft(model, self->pool);
    if (self->edges.row_count == 0)
        return CF_REJECT_MODEL(model, "the graph has no edges between two nodes; add some");
    if (cf_setting_find(model, "two_way") != NULL)
        return CF_REJECT_MODEL(model, "two_way is set, but " OWN_DIRECTION);
    if (self->loops > 0)
        CF_TELL(model->log, self->first_loop,
                "%zu edge(s), this the first, lead from a node to itself; no route would use "
                "them, so they are left out",
                self->loops);
    return cf_setting_imply(model, CF_NOWHERE, "cost", "utilisation") &&
           (self->loops == 0 ||
            cf_passed_over(model, self->first_loop, "self-loops", "%zu", self->loops)) &&
           (self->nodes.row_count == 0 || read_table(&draft, &self->nodes, CF_NODES)) &&
           check_ends(self) && name_edges(self) && read_table(&draft, &self->edges, CF_LINKS) &&
           cf_finish_draft(&draft);
}

bool cf_wants_own_demands(const cf_outline *self)
{
    cf_model *model = self->model;
    if (cf_is_ignored(model, cf_model_place(model), "demands"))
        return false;
    if (model->options.text[CF_OPTION_DEMAND] == NULL && cf_setting_find(model, "demands") == NULL)
        return cf_applied(model, cf_model_place(model), "demands", "%s", "");
    (void)cf_passed_over(model, cf_model_place(model), "demands", "others are given");
    return false;
}

bool cf_read_outline_demands(const cf_outline *self, const char *own_file)
{
    return cf_read_demands(
        self->model, self->pool,
        &(cf_demand_source){.files = &(cf_demand_file){.path = own_file},
                            .file_count = own_file != NULL,
                            .advice_if_none = "the network has no demands; give a file of them "
                                              "with --demand, or set demand_model = uniform or "
                                              "gravity"});
}
