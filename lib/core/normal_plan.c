/* Chooses the rows of Newton's system, and the order in which to eliminate them. */
#include "core/normal_equations.h"

typedef struct planner {
    cf_normal_equations *system;
    cf_sparse_builder cliques;
} planner;

static double squared(size_t count)
{
    return (double)count * (double)count;
}

static void add_pattern(planner *self, cf_sparse_vector elements)
{
    for (const cf_element *at = elements.begin; at != elements.end; at++)
        cf_sparse_add(&self->cliques, at->row, 1);
}

/* Long columns are cut only if they are few beside their length: many would be as dense in pieces.
 */
static size_t count_pieces(cf_normal_equations *system)
{
    const cf_standard_form *form = system->form;
    size_t count = 0, total = 0;
    for (size_t j = 0; j < form->own_columns; j++) {
        const size_t length = cf_sparse_length(form->column[j].elements);
        count += length > CF_LONG_COLUMN;
        total += length > CF_LONG_COLUMN ? length : 0;
    }
    system->cuts_columns = count > 0 && CF_MOST_FILL * count < total / count;
    return system->cuts_columns ? total / CF_PIECE + count : 0;
}

static bool is_cut(const cf_normal_equations *system, cf_sparse_vector elements)
{
    return system->cuts_columns && cf_sparse_length(elements) > CF_LONG_COLUMN;
}

cf_sparse_vector cf_normal_piece(const cf_normal_equations *system, cf_piece_cursor *at,
                                 cf_element *room)
{
    const bool is_first = at->pieces == 0;
    if (is_first)
        at->pieces =
            is_cut(system, at->rest) ? (cf_sparse_length(at->rest) + CF_PIECE - 1) / CF_PIECE : 1;
    cf_element *end = room;
    while (at->rest.begin != at->rest.end && (at->pieces == 1 || end < room + CF_PIECE))
        *end++ = *at->rest.begin++;
    if (is_first && at->in_block.row != CF_NONE)
        *end++ = at->in_block;
    if (!is_first)
        *end++ = (cf_element){*at->next_tie - 1, -1};
    if (at->rest.begin != at->rest.end)
        *end++ = (cf_element){(*at->next_tie)++, 1};
    return (cf_sparse_vector){room, end};
}

/* Eliminating a block joins all the rows that its columns have. */
static bool add_block(planner *self, size_t k)
{
    cf_normal_equations *system = self->system;
    const cf_standard_form *form = system->form;
    const uint32_t *first = form->programme.first + k;
    double apart = 0;
    bool must_stay = false;
    for (size_t j = first[0]; j < first[1]; j++) {
        add_pattern(self, form->column[j].elements);
        apart += squared(cf_sparse_length(form->column[j].elements));
        must_stay |= is_cut(system, form->column[j].elements) || cf_is_clustered(system, j);
    }
    const double joined = squared(self->cliques.count);
    const bool is_wide = must_stay || joined > CF_MOST_FILL * apart;
    system->block_row[k] = is_wide ? (uint32_t)system->size++ : CF_NONE;
    system->work += is_wide ? 0 : (apart + (first[1] - first[0] > 2 ? joined : 0)) / 2;
    for (size_t i = 0; is_wide && i < self->cliques.count; i++)
        self->cliques.pending[i].value = 0;
    return cf_sparse_end_column(&self->cliques);
}

static bool add_column(planner *self, size_t j, uint32_t block_row, uint32_t *next_tie,
                       cf_element *room)
{
    if (cf_is_clustered(self->system, j))
        return true;
    cf_piece_cursor at = {self->system->form->column[j].elements, {block_row, 1}, NULL, 0};
    at.next_tie = next_tie;
    bool ok;
    do {
        const cf_sparse_vector piece = cf_normal_piece(self->system, &at, room);
        add_pattern(self, piece);
        self->system->work += squared(cf_sparse_length(piece)) / 2;
        ok = cf_sparse_end_column(&self->cliques);
    } while (ok && at.rest.begin != at.rest.end);
    return ok;
}

static bool find_cliques(planner *self, cf_pool *pool)
{
    cf_normal_equations *system = self->system;
    const cf_programme *programme = &system->form->programme;
    const size_t pieces = count_pieces(system), blocks = programme->blocks;
    cf_element *room = CF_NEW(pool, cf_element, system->size + CF_PIECE + 2);
    bool ok =
        cf_sparse_begin(&self->cliques, system->size + blocks + pieces,
                        programme->variables + blocks + pieces + system->clusters.count, pool);
    for (size_t k = 0; ok && k < blocks; k++)
        ok = add_block(self, k);
    ok = ok && cf_normal_plan_clusters(system, &self->cliques);
    uint32_t next_tie = (uint32_t)system->size;
    for (size_t k = 0; k < blocks; k++)
        for (size_t j = programme->first[k];
             ok && system->block_row[k] != CF_NONE && j < programme->first[k + 1]; j++)
            ok = add_column(self, j, system->block_row[k], &next_tie, room);
    for (size_t j = programme->first[blocks]; ok && j < programme->variables; j++)
        ok = add_column(self, j, CF_NONE, &next_tie, room);
    self->cliques.matrix.rows = next_tie;
    return ok;
}

bool cf_normal_plan(cf_normal_equations *system, const cf_standard_form *form,
                    const cf_sparse *hessian)
{
    cf_pool scratch = {.log = form->pool->log};
    planner self = {.system = system};
    const cf_sparse *cliques = &self.cliques.matrix;
    *system =
        (cf_normal_equations){.form = form,
                              .size = form->rows,
                              .block_row = CF_NEW(form->pool, uint32_t, form->programme.blocks)};
    /* Where even a full factor costs about what the assembly does, an ordering cannot gain much. */
    const bool ok = system->block_row != NULL &&
                    (hessian == NULL || cf_clusters_create(&system->clusters, hessian, form->lower,
                                                           form->upper, form->pool)) &&
                    find_cliques(&self, &scratch) &&
                    (cf_dense_work(cliques->rows) <= CF_DENSE_ALLOWANCE * system->work
                         ? cf_plan_dense(&system->plan, cliques->rows, form->pool)
                         : cf_plan_elimination(&system->plan, cliques, form->pool));
    cf_pool_clear(&scratch);
    return ok;
}
