#include "core/rosen.h"

#include <string.h>

#include "base/vector.h"
#include "core/active_set.h"

bool cf_rosen_create(cf_rosen *rosen, cf_pool *pool, const cf_programme *programme, size_t rows)
{
    const size_t size = programme->variables + programme->blocks + rows;
    if (size > CF_ROSEN_MAX_SIZE)
        return CF_REJECT(
            pool->log, CF_NOWHERE,
            "the rosen method is a dense reference and holds at most %d variables and equalities "
            "together; this model has %zu, so use the block or berry method",
            CF_ROSEN_MAX_SIZE, size);
    *rosen = (cf_rosen){.programme = programme,
                        .rows = rows,
                        .row_entries = CF_NEW(pool, double, rows * programme->variables),
                        .factored_for = cf_pool_filled(pool, programme->variables, -1)};
    return cf_dense_create(&rosen->dense, pool, size, programme->variables);
}

static double *add_row(cf_dense_projection *dense)
{
    return memset(dense->normals + dense->rows++ * dense->columns, 0,
                  dense->columns * sizeof(double));
}

/* The rows of N: every equality, then the bounds that are held. */
static void build_normals(cf_rosen *rosen, const double *weight)
{
    const cf_programme *programme = rosen->programme;
    rosen->dense.rows = 0;
    for (size_t k = 0; k < programme->blocks; k++) {
        double *row = add_row(&rosen->dense);
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            row[j] = programme->coefficient[j];
    }
    for (size_t r = 0; r < rosen->rows; r++)
        memcpy(add_row(&rosen->dense), rosen->row_entries + r * programme->variables,
               programme->variables * sizeof(double));
    for (size_t j = 0; j < programme->variables; j++)
        if (weight[j] == 0)
            add_row(&rosen->dense)[j] = 1;
}

void cf_rosen_project(void *state, const double *gradient, const double *weight, double *direction,
                      double *dual)
{
    cf_rosen *rosen = state;
    const size_t count = rosen->programme->variables;
    if (memcmp(rosen->factored_for, weight, count * sizeof *weight) != 0) {
        build_normals(rosen, weight);
        if (!cf_dense_factor(&rosen->dense, rosen->run)) {
            rosen->factored_for[0] = -1;
            memset(rosen->dense.multipliers, 0, rosen->dense.rows * sizeof(double));
            memset(direction, 0, count * sizeof *direction);
            memset(dual, 0, count * sizeof *dual);
            return;
        }
        memcpy(rosen->factored_for, weight, count * sizeof *weight);
    }
    cf_dense_apply(&rosen->dense, gradient, direction);
    const double *multiplier = rosen->dense.multipliers + rosen->programme->blocks + rosen->rows;
    for (size_t j = 0; j < count; j++)
        dual[j] = weight[j] == 0 ? *multiplier++ : 0;
}

/* Coupling rows are taken directly: each becomes an equality with a slack variable that has the
 * row's bounds. Rows are scaled to length 1. */
typedef struct with_rows {
    cf_rosen rosen;
    cf_programme programme;
    cf_point point;
    double *scale, *priced_gradient;
} with_rows;

/* Slacks follow the variables, so the gap of the longer vector counts the rows' slackness too. */
static double excess_with_rows(void *state, const cf_point *point)
{
    const with_rows *self = state;
    const size_t count = self->programme.variables;
    memcpy(self->priced_gradient, point->gradient, count * sizeof(double));
    for (size_t r = 0; r < self->rosen.rows; r++)
        cf_add_multiple(count, -self->rosen.dense.multipliers[self->programme.blocks + r],
                        self->rosen.row_entries + r * count, self->priced_gradient);
    return cf_gap_at(&self->programme, &(cf_point){point->x, self->priced_gradient, point->value},
                     NULL, NULL)
        .excess;
}

static bool write_rows(with_rows *self, const cf_objective *objective, cf_pool *pool)
{
    cf_sparse matrix;
    if (!cf_rows_by_variable(&objective->coupling, objective->programme, false, pool, &matrix))
        return false;
    for (size_t j = 0; j < matrix.columns; j++)
        for (size_t i = matrix.first[j]; i < matrix.first[j + 1]; i++)
            self->rosen.row_entries[matrix.elements[i].row * self->programme.variables + j] =
                matrix.elements[i].value;
    return true;
}

static double *lengthened(cf_pool *pool, const double *values, size_t count, size_t longer)
{
    double *copy = CF_NEW(pool, double, longer);
    return copy == NULL ? NULL : memcpy(copy, values, count * sizeof *copy);
}

static bool add_slacks(with_rows *self, const cf_objective *objective, const cf_point *point,
                       cf_pool *pool)
{
    const cf_coupling *coupling = &objective->coupling;
    const size_t own = objective->programme->variables, count = own + coupling->rows;
    double *lower = lengthened(pool, objective->programme->lower, own, count),
           *upper = lengthened(pool, objective->programme->upper, own, count),
           *unit = lengthened(pool, objective->programme->unit, own, count);
    self->programme = *objective->programme;
    self->programme.variables = count;
    self->programme.lower = lower;
    self->programme.upper = upper;
    self->programme.unit = unit;
    self->programme.plain = false;
    self->point =
        (cf_point){lengthened(pool, point->x, own, count), CF_NEW(pool, double, count), 0};
    self->scale = CF_NEW(pool, double, coupling->rows);
    self->priced_gradient = CF_NEW(pool, double, count);
    if (!cf_rosen_create(&self->rosen, pool, &self->programme, coupling->rows) ||
        !write_rows(self, objective, pool))
        return false;
    for (size_t r = 0, j = own; r < coupling->rows; r++, j++) {
        double *row = self->rosen.row_entries + r * count;
        const double length = sqrt(cf_dot(own, row, row));
        self->scale[r] = length > 0 ? 1 / length : 1;
        for (size_t i = 0; i < own; i++)
            row[i] *= self->scale[r];
        row[j] = -1;
        lower[j] = coupling->lower[r] * self->scale[r];
        upper[j] = coupling->upper[r] * self->scale[r];
        unit[j] = coupling->unit[r] * self->scale[r];
        self->point.x[j] = cf_clamp(cf_dot(own, row, point->x), lower[j], upper[j]);
    }
    return true;
}

/* The rows have no prices during the run, and afterwards those of its last projection. */
static bool solve_with_rows(cf_objective *objective, cf_point *point, cf_run *run, cf_pool *pool)
{
    cf_coupling *coupling = &objective->coupling;
    with_rows self;
    cf_coupling_fix_prices(coupling, NULL);
    if (!add_slacks(&self, objective, point, pool))
        return false;
    self.rosen.run = run;
    if (!cf_objective_evaluate(objective, &self.point) ||
        !cf_active_set_solve(
            objective, &self.point, run,
            &(cf_projector){&self.programme, &self, cf_rosen_project, excess_with_rows}))
        return false;
    for (size_t r = 0; r < coupling->rows; r++)
        coupling->price[r] =
            -self.rosen.dense.multipliers[self.programme.blocks + r] * self.scale[r];
    cf_coupling_fix_prices(coupling, coupling->price);
    memcpy(point->x, self.point.x, objective->programme->variables * sizeof(double));
    return cf_objective_evaluate(objective, point);
}

static bool solve_without_rows(cf_objective *objective, cf_point *point, cf_run *run, cf_pool *pool)
{
    cf_rosen rosen;
    if (!cf_rosen_create(&rosen, pool, objective->programme, 0))
        return false;
    rosen.run = run;
    return cf_active_set_solve(
        objective, point, run,
        &(cf_projector){objective->programme, &rosen, cf_rosen_project, NULL});
}

bool cf_method_rosen(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = objective->log};
    const bool keeps_rows = objective->coupling.rows > 0 && objective->coupling.stiffness[0] == 0;
    const bool ok =
        (keeps_rows ? solve_with_rows : solve_without_rows)(objective, point, run, &pool);
    cf_pool_clear(&pool);
    return ok;
}
