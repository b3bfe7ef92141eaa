#include "core/normal_equations.h"

bool cf_normal_allocate(cf_normal_equations *system)
{
    const cf_standard_form *form = system->form;
    cf_pool *pool = form->pool;
    for (size_t i = 0; i < CF_COUNT(system->spare); i++)
        system->spare[i] = CF_NEW(pool, cf_element, system->size + CF_PIECE + 2);
    system->weight = CF_NEW(pool, double, form->columns);
    system->softness = CF_NEW(pool, double, form->rows + form->programme.blocks);
    system->heaviest = CF_NEW(pool, uint32_t, form->programme.blocks);
    system->wide_block = CF_NEW(pool, uint32_t, system->size - form->rows);
    system->error = CF_NEW(pool, double, system->plan.size);
    system->direction = CF_NEW(pool, double, system->size);
    system->other = CF_NEW(pool, double, system->plan.size);
    system->dx = CF_NEW(pool, double, form->columns);
    system->dy = CF_NEW(pool, double, form->rows + form->programme.blocks);
    for (uint32_t k = 0; !pool->failed && k < form->programme.blocks; k++)
        if (system->block_row[k] != CF_NONE)
            system->wide_block[system->block_row[k] - form->rows] = k;
    return cf_factor_create(&system->factor, system->plan, pool);
}

static double share_of(const cf_normal_equations *self, cf_block block, size_t j)
{
    return cf_coefficient(block, j) * self->weight[j] * cf_coefficient(block, j);
}

/* The closed form's projector between the rows. Taking the columns as differences from the heaviest
 * keeps its great weight from cancelling. */
static void add_narrow_block(cf_normal_equations *self, size_t k)
{
    const cf_block block = cf_form_block(self->form, k);
    const cf_form_column *column = self->form->column;
    size_t heaviest = block.begin, turn = 0;
    double denominator = 0;
    for (size_t j = block.begin; j < block.end; j++) {
        heaviest = share_of(self, block, j) > share_of(self, block, heaviest) ? j : heaviest;
        denominator += share_of(self, block, j);
    }
    self->heaviest[k] = (uint32_t)heaviest;
    cf_sparse_vector sum = {NULL, NULL};
    for (size_t j = block.begin; j < block.end; j++) {
        if (j == heaviest || self->weight[j] == 0)
            continue;
        const double a = cf_coefficient(block, j);
        const cf_sparse_vector difference = cf_sparse_combine(
            column[j].elements, column[j].sign, column[heaviest].elements,
            -column[heaviest].sign * a / cf_coefficient(block, heaviest), self->spare[2]);
        if (block.end - block.begin == 2) {
            cf_factor_add(&self->factor, difference,
                          self->weight[j] * (share_of(self, block, heaviest) / denominator));
            return;
        }
        cf_factor_add(&self->factor, difference, self->weight[j]);
        sum = cf_sparse_combine(sum, 1, difference, a * self->weight[j], self->spare[turn++ % 2]);
    }
    if (denominator > 0)
        cf_factor_add(&self->factor, sum, -1 / denominator);
}

static void add_column(const cf_normal_equations *self, size_t j, cf_element in_block,
                       uint32_t *next_tie)
{
    if (cf_is_clustered(self, j))
        return;
    cf_piece_cursor at = {self->form->column[j].elements, in_block, NULL, 0};
    at.next_tie = next_tie;
    do {
        const cf_sparse_vector piece = cf_normal_piece(self, &at, self->spare[0]);
        cf_factor_add(&self->factor, piece, (double)at.pieces * self->weight[j]);
    } while (at.rest.begin != at.rest.end);
}

static void add_wide_block(const cf_normal_equations *self, size_t k, uint32_t *next_tie)
{
    const cf_block block = cf_form_block(self->form, k);
    for (size_t j = block.begin; j < block.end; j++)
        add_column(
            self, j,
            (cf_element){self->block_row[k], cf_coefficient(block, j) * self->form->column[j].sign},
            next_tie);
}

static bool add_clusters(cf_normal_equations *self, const cf_sparse *hessian, cf_run *run)
{
    for (size_t j = 0; j < self->form->own_columns; j++)
        self->dx[j] = 1 / self->weight[j];
    return cf_clusters_factor(&self->clusters, hessian, self->dx, true, run) &&
           cf_normal_add_clusters(self, run);
}

bool cf_normal_factor(cf_normal_equations *system, const cf_sparse *hessian, cf_run *run)
{
    enum { COLUMNS_BETWEEN_POLLS = 1 << 16 };
    const cf_standard_form *form = system->form;
    uint32_t next_tie = (uint32_t)system->size;
    system->team = run->team;
    cf_factor_clear(&system->factor);
    if (system->clusters.count > 0 && !add_clusters(system, hessian, run))
        return false;
    for (size_t k = 0; k < form->programme.blocks; k++) {
        if (system->block_row[k] == CF_NONE)
            add_narrow_block(system, k);
        else
            add_wide_block(system, k, &next_tie);
        if ((k + 1) % COLUMNS_BETWEEN_POLLS == 0 && !cf_run_poll(run))
            return false;
    }
    for (size_t j = form->programme.first[form->programme.blocks]; j < form->columns; j++)
        add_column(system, j, (cf_element){CF_NONE, 0}, &next_tie);
    for (cf_element own = {0, 1}; own.row < system->size; own.row++)
        cf_factor_add(&system->factor, (cf_sparse_vector){&own, &own + 1},
                      system->softness[cf_equation_of(system, own.row)]);
    return cf_run_poll(run) &&
           cf_factor_compute(&system->factor, run->team, cf_run_keeps_going, run);
}
