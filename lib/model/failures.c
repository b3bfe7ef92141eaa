#include "model/failures.h"

#include <math.h>
#include <string.h>

#include "base/group.h"
#include "model/both_ways.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"

typedef struct lister {
    const cf_model *model;
    cf_pool *pool;
    cf_failures *failures;
    cf_groups leaving, entering; /* each node's links */
    cf_both_ways ways;
    double usual_loss;
} lister;

bool cf_has_failures(const cf_model *model, cf_place *place)
{
    const cf_setting *survive = cf_setting_find(model, "survive");
    const cf_table *listed = &model->tables[CF_FAILURES];
    *place = listed->rows > 0                                 ? cf_table_place(listed, 0)
             : survive != NULL && survive->place.file != NULL ? survive->place
                                                              : cf_model_place(model);
    return listed->rows > 0 || (survive != NULL && !cf_same_word(survive->value, "none"));
}

bool cf_fails_node(const cf_failure *failure, size_t node)
{
    bool fails = false;
    for (size_t i = 0; i < failure->node_count; i++)
        fails |= failure->nodes[i] == node;
    return fails;
}

/* Appends the group to `links`, unless that is NULL, and counts it. */
static void add_group(const cf_groups *groups, size_t node, uint32_t *links, size_t *count)
{
    for (size_t at = groups->first[node]; at < groups->first[node + 1]; at++, ++*count)
        if (links != NULL)
            links[*count] = groups->items[at];
}

/* The link that fails with this one, as the other direction of its row; or CF_NONE. */
static uint32_t reverse_of(const lister *self, uint32_t link)
{
    const cf_both_ways *ways = &self->ways;
    return ways->rows > 0 && ways->ab[ways->row_of[link]] == link ? ways->ba[ways->row_of[link]]
                                                                  : CF_NONE;
}

static size_t add_implied_links(const lister *self, const cf_failure *stated, uint32_t *links)
{
    size_t count = stated->link_count;
    for (size_t i = 0; i < stated->link_count; i++) {
        const uint32_t reverse = reverse_of(self, stated->links[i]);
        if (reverse != CF_NONE && links != NULL)
            links[count] = reverse;
        count += reverse != CF_NONE;
    }
    for (size_t i = 0; i < stated->node_count; i++) {
        add_group(&self->leaving, stated->nodes[i], links, &count);
        add_group(&self->entering, stated->nodes[i], links, &count);
    }
    return count;
}

static bool add_failure(const lister *self, const char *id, cf_failure stated)
{
    cf_failures *failures = self->failures;
    uint32_t *links = CF_NEW(self->pool, uint32_t, add_implied_links(self, &stated, NULL));
    while (id != NULL && cf_names_find(&failures->ids, id) != CF_NONE)
        id = cf_pool_join(self->pool, id, "#2", "");
    if (id == NULL || links == NULL ||
        !CF_GROW(self->pool, failures->all, failures->capacity, failures->ids.count + 1))
        return false;
    for (size_t i = 0; i < stated.link_count; i++)
        links[i] = stated.links[i];
    stated.link_count = add_implied_links(self, &stated, links);
    stated.links = links;
    stated.loss = isnan(stated.loss) ? self->usual_loss : stated.loss;
    failures->all[failures->ids.count] = stated;
    return cf_names_add(&failures->ids, self->pool, id);
}

/* The rows that a cell of the column `links` or `nodes` names. */
static const uint32_t *find_listed(const lister *self, size_t row, cf_table_id table, size_t *count)
{
    const cf_model *model = self->model;
    const char *text =
        cf_text_at(model, cf_text_cells(model, CF_FAILURES, cf_table_name(table)), row);
    char *list = cf_pool_text(self->pool, text != NULL ? text : "");
    uint32_t *rows = list != NULL ? CF_NEW(self->pool, uint32_t, strlen(list)) : NULL;
    for (char *id = list, *bar; rows != NULL && id != NULL; id = bar) {
        if ((bar = strchr(id, '|')) != NULL)
            *bar++ = '\0';
        id = cf_trim(id);
        if (*id != '\0' &&
            !cf_model_find_named(model, table, cf_table_place(&model->tables[CF_FAILURES], row), id,
                                 &rows[(*count)++]))
            return NULL;
    }
    return rows;
}

static bool add_listed(const lister *self, size_t row)
{
    const cf_model *model = self->model;
    const cf_table *table = &model->tables[CF_FAILURES];
    const double *losses = cf_table_values(table, "loss");
    char label[CF_LABEL_SIZE];
    cf_failure stated = {.loss = losses != NULL ? losses[row] : NAN};
    if ((stated.links = find_listed(self, row, CF_LINKS, &stated.link_count)) == NULL ||
        (stated.nodes = find_listed(self, row, CF_NODES, &stated.node_count)) == NULL)
        return false;
    cf_model_label(model, CF_FAILURES, row, label);
    if (stated.link_count + stated.node_count == 0)
        return CF_REJECT(model->log, cf_table_place(table, row),
                         "nothing fails in %s; give its links or its nodes, joined by |", label);
    if (!isnan(stated.loss) && !cf_range_holds(CF_RANGE_FRACTION, stated.loss))
        return CF_REJECT(model->log, cf_table_place(table, row),
                         "the loss of %s is %.15g; it must be %s", label, stated.loss,
                         cf_range_text(CF_RANGE_FRACTION));
    return add_failure(self, cf_model_id(model, CF_FAILURES, row), stated);
}

static bool add_each(const lister *self, cf_table_id table)
{
    const size_t count = self->model->tables[table].rows;
    uint32_t *rows = CF_NEW(self->pool, uint32_t, count);
    bool ok = rows != NULL;
    for (uint32_t row = 0; ok && row < count; row++) {
        if (table == CF_LINKS && self->ways.rows > 0 &&
            cf_naming_link(&self->ways, self->ways.row_of[row]) != row)
            continue;
        rows[row] = row;
        ok = add_failure(
            self, cf_model_id(self->model, table, row),
            (cf_failure){rows + row, rows + row, table == CF_LINKS, table == CF_NODES, NAN});
    }
    return ok;
}

bool cf_list_failures(const cf_model *view, cf_pool *pool, cf_failures *failures)
{
    const cf_table *links = &view->tables[CF_LINKS];
    const size_t nodes = view->tables[CF_NODES].rows;
    const char *survive = cf_setting_text(view, "survive", "none");
    lister self = {view, pool, failures, .usual_loss = cf_setting_number(view, "failure_loss")};
    cf_place place;
    char word[CF_LABEL_SIZE];
    bool wanted[2] = {false, false};
    *failures = (cf_failures){0};
    if (!cf_has_failures(view, &place))
        return true;
    for (const char *rest = survive;
         (rest = cf_next_word(rest, "|,", word, sizeof word)) != NULL;) {
        const int kind = cf_word_index("links|nodes|none", cf_trim(word));
        const cf_place own = cf_setting_find(view, "survive") != NULL
                                 ? cf_setting_find(view, "survive")->place
                                 : place;
        if (kind < 0)
            return CF_REJECT(
                view->log, own.file != NULL ? own : cf_model_place(view),
                "survive is '%.60s'; it must be links, nodes, links|nodes or none, and "
                "[failures] lists any others",
                survive);
        wanted[kind % 2] |= kind < 2;
    }
    bool ok = cf_find_both_ways(view, pool, &self.ways) &&
              cf_group(pool, links->from, links->rows, nodes, &self.leaving) &&
              cf_group(pool, links->to, links->rows, nodes, &self.entering);
    for (size_t row = 0; ok && row < view->tables[CF_FAILURES].rows; row++)
        ok = add_listed(&self, row);
    return ok && (!wanted[0] || add_each(&self, CF_LINKS)) &&
           (!wanted[1] || add_each(&self, CF_NODES));
}
