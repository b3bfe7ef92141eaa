/* Solves Newton's equations from their factor. */
#include <string.h>

#include "base/vector.h"
#include "core/normal_equations.h"

/* The closed form: turns a gradient into the step that makes up the narrow blocks' residuals, if
 * those are given, and adds the changes in their multipliers to dy. */
static void project(const cf_normal_equations *self, const double *residual, double *v, double *dy)
{
    const cf_standard_form *form = self->form;
    const double *weight = self->weight;
    const cf_clusters *clusters = &self->clusters;
    cf_clusters_solve(clusters, v, self->team);
    for (size_t k = 0; k < form->programme.blocks; k++) {
        const cf_block block = cf_form_block(form, k);
        double base = 0, multiplier = 0;
        if (self->block_row[k] == CF_NONE && block.begin < block.end) {
            double numerator = residual != NULL ? residual[form->rows + k] : 0, denominator = 0;
            base = v[self->heaviest[k]] / cf_coefficient(block, self->heaviest[k]);
            for (size_t j = block.begin; j < block.end; j++) {
                const double a = cf_coefficient(block, j);
                v[j] -= a * base;
                numerator += a * weight[j] * v[j];
                denominator += a * weight[j] * a;
            }
            multiplier = denominator > 0 ? numerator / denominator : 0;
        }
        for (size_t j = block.begin; j < block.end; j++)
            v[j] = (cf_coefficient(block, j) * multiplier - v[j]) * weight[j];
        dy[form->rows + k] -= base + multiplier;
    }
    for (size_t j = form->programme.first[form->programme.blocks]; j < form->columns; j++)
        v[j] *= -weight[j];
    for (size_t slot = 0; slot < clusters->slots; slot++)
        if (clusters->variable[slot] != CF_NONE)
            v[clusters->variable[slot]] = -clusters->room[slot];
}

/* Sets `out`, by row of the system, to A dx - D dy less the residual, which may be NULL. */
static void multiply(const cf_normal_equations *self, const double *dx, const double *dy,
                     const double *residual, double *out)
{
    const cf_standard_form *form = self->form;
    for (size_t row = 0; row < self->size; row++) {
        const size_t i = cf_equation_of(self, row);
        out[row] = -self->softness[i] * dy[i] - (residual != NULL ? residual[i] : 0);
    }
    for (size_t j = 0; j < form->columns; j++)
        cf_sparse_scatter(form->column[j].elements, form->column[j].sign * dx[j], out);
    for (size_t row = form->rows; row < self->size; row++) {
        const size_t k = self->wide_block[row - form->rows];
        const cf_block block = cf_form_block(form, k);
        for (size_t j = block.begin; j < block.end; j++)
            out[row] += cf_coefficient(block, j) * dx[j];
    }
}

/* What a change in the system's prices does to x and y. */
static void respond(const cf_normal_equations *self, const double *by_row, double *dx, double *dy)
{
    const cf_standard_form *form = self->form;
    memcpy(dy, by_row, form->rows * sizeof *dy);
    memset(dy + form->rows, 0, form->programme.blocks * sizeof *dy);
    for (size_t j = 0; j < form->columns; j++)
        dx[j] = form->column[j].sign * cf_sparse_dot(form->column[j].elements, by_row);
    for (size_t row = form->rows; row < self->size; row++) {
        const size_t k = self->wide_block[row - form->rows];
        const cf_block block = cf_form_block(form, k);
        dy[form->rows + k] = by_row[row];
        for (size_t j = block.begin; j < block.end; j++)
            dx[j] += cf_coefficient(block, j) * by_row[row];
    }
    project(self, NULL, dx, dy);
}

/* Nothing is asked of the rows that tie a column's pieces. */
static void apply_factor(const cf_normal_equations *self, double *by_row)
{
    memset(by_row + self->size, 0, (self->plan.size - self->size) * sizeof *by_row);
    cf_factor_solve(&self->factor, by_row);
}

/* The largest error over its tolerance. */
static double worst_error(const cf_normal_equations *self, const double *tolerance)
{
    double worst = 0;
    for (size_t row = 0; row < self->size; row++)
        worst = cf_max(fabs(self->error[row]) / tolerance[cf_equation_of(self, row)], worst);
    return worst;
}

/* Conjugate gradients, with the factor as the preconditioner. They stop where rounding takes over,
 * which shows as a step that would make the errors much worse. */
static double refine(const cf_normal_equations *self, const double *tolerance, double *dx,
                     double *dy)
{
    const size_t size = self->size, equations = self->form->rows + self->form->programme.blocks;
    double *error = self->error, *direction = self->direction, *other = self->other;
    double worst = worst_error(self, tolerance), least = worst, last_product = INFINITY;
    memset(direction, 0, size * sizeof *direction);
    for (int pass = 0; worst > 1 && pass < CF_MOST_REFINEMENTS; pass++) {
        apply_factor(self, memcpy(other, error, size * sizeof *other));
        const double product = cf_dot(size, error, other);
        for (size_t row = 0; row < size; row++)
            direction[row] = other[row] + product / last_product * direction[row];
        last_product = product;
        respond(self, direction, self->dx, self->dy);
        multiply(self, self->dx, self->dy, NULL, other);
        const double length = -product / cf_dot(size, direction, other);
        cf_add_multiple(size, length, other, error);
        const double next = worst_error(self, tolerance);
        if (!(length > 0 && next < CF_MOST_WORSENING * least))
            break;
        worst = next;
        least = cf_min(worst, least);
        cf_add_multiple(self->form->columns, length, self->dx, dx);
        cf_add_multiple(equations, length, self->dy, dy);
    }
    return worst;
}

double cf_normal_solve(const cf_normal_equations *system, const double *residual,
                       const double *tolerance, double *dx, double *dy)
{
    const size_t equations = system->form->rows + system->form->programme.blocks;
    memset(dy, 0, equations * sizeof *dy);
    project(system, residual, dx, dy);
    multiply(system, dx, dy, residual, system->error);
    apply_factor(system, system->error);
    respond(system, system->error, system->dx, system->dy);
    cf_add_multiple(system->form->columns, 1, system->dx, dx);
    cf_add_multiple(equations, 1, system->dy, dy);
    if (tolerance == NULL)
        return 0;
    multiply(system, dx, dy, residual, system->error);
    return refine(system, tolerance, dx, dy);
}
