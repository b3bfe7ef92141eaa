#include "core/interior.h"

#include <float.h>
#include <string.h>

#include "base/symmetric.h"
#include "base/vector.h"

bool cf_interior_evaluate(cf_interior *self, const double *dx, double length, bool *is_finite)
{
    const cf_standard_form *form = self->form;
    for (size_t c = 0; c < form->curves; c++) {
        const size_t j = form->curve_column[c];
        const double x = cf_clamp(self->now.x[j] + length * dx[j], form->lower[j], form->upper[j]);
        self->curves.flow[c] = j < form->own_columns ? x : cf_max(x, form->least_flow);
    }
    if (!cf_evaluate_link_terms(form->objective, form->curves, form->curve_link, &self->curves))
        return false;
    *is_finite = true;
    for (size_t c = 0; c < form->curves; c++)
        *is_finite &= self->curves.marginal[c] < INFINITY;
    if (self->joint.x == NULL || !*is_finite)
        return true;
    for (size_t j = 0; j < form->own_columns; j++)
        self->joint.x[j] =
            cf_clamp(self->now.x[j] + length * dx[j], form->lower[j], form->upper[j]);
    if (!cf_evaluate_joint_terms(form->objective, &self->joint))
        return false;
    *is_finite = self->joint.value < INFINITY;
    return true;
}

/* The marginal costs where the curves and the joint terms were last evaluated. */
static void sum_marginals(const cf_interior *self, double *marginal)
{
    const cf_standard_form *form = self->form;
    memcpy(marginal, form->cost, form->columns * sizeof(double));
    for (size_t c = 0; c < form->curves; c++)
        marginal[form->curve_column[c]] += self->curves.marginal[c];
    if (self->joint.x != NULL)
        cf_add_multiple(form->own_columns, 1, self->joint.gradient, marginal);
}

/* As in the verdict, a row with a bound other than 0 is measured against that. */
static double size_of_equation(const cf_interior *self, size_t i)
{
    const cf_standard_form *form = self->form;
    const size_t j = i < form->rows ? form->row[i].activity : CF_NONE;
    const double bound =
        j != CF_NONE ? fabs(cf_clamp(self->now.x[j], form->lower[j], form->upper[j])) : 0;
    return j == CF_NONE || form->lower[j] == 0 || form->upper[j] == 0
               ? self->size[i]
               : cf_min(bound + CF_CANCELLED_SHARE * self->size[i], self->size[i]);
}

static void weigh_residuals(cf_interior *self)
{
    self->primal_error = 0;
    for (size_t i = 0; i < self->equations; i++)
        self->primal_error =
            cf_max(fabs(self->residual[i]) / size_of_equation(self, i), self->primal_error);
    self->accuracy = cf_max(CF_STEP_ACCURACY * cf_min(self->primal_error, 1), CF_LEAST_RESIDUAL);
    for (size_t i = 0; i < self->equations; i++)
        self->tolerance[i] =
            self->accuracy * size_of_equation(self, i) + DBL_EPSILON * self->size[i];
}

void cf_interior_measure(cf_interior *self)
{
    const cf_standard_form *form = self->form;
    const double *x = self->now.x, *y = self->now.y;
    sum_marginals(self, self->marginal);
    memset(self->slope, 0, form->columns * sizeof(double));
    for (size_t c = 0; c < form->curves; c++) {
        const double slope = self->curves.slope[c];
        self->slope[form->curve_column[c]] += slope < INFINITY ? cf_max(slope, 0) : 0;
    }
    for (size_t row = 0; row < form->rows; row++) {
        self->residual[row] = form->right_side[row];
        self->size[row] = fabs(form->right_side[row]) + CF_FLOOR * form->row_unit[row];
    }
    for (size_t j = 0; j < form->columns; j++) {
        const cf_form_column *own = &form->column[j];
        double priced = 0;
        for (const cf_element *at = own->elements.begin; at != own->elements.end; at++) {
            priced += at->value * y[at->row];
            self->residual[at->row] -= at->value * own->sign * x[j];
            self->size[at->row] += fabs(at->value * x[j]);
        }
        self->reduced[j] = self->marginal[j] + own->sign * priced;
    }
    for (size_t k = 0, i = form->rows; k < form->programme.blocks; k++, i++) {
        const cf_block block = cf_form_block(form, k);
        self->residual[i] = block.total;
        self->size[i] = 1 / CF_ENDLESS;
        for (size_t j = block.begin; j < block.end; j++) {
            const double a = cf_coefficient(block, j);
            self->reduced[j] += a * y[i];
            self->residual[i] -= a * x[j];
            self->size[i] += fabs(a) * (fabs(x[j]) + CF_FLOOR * form->unit[j]);
        }
    }
    weigh_residuals(self);
    self->complementarity = 0;
    for (size_t b = 0; b < self->bounds; b++)
        self->complementarity += self->now.s[b] * self->now.z[b];
}

static double mean_product(const cf_interior *self, double sum)
{
    return self->bounds > 0 ? sum / (double)self->bounds : 0;
}

/* Regularisation. A column with no bound and no curvature would have an infinite weight, and a
 * price that is not unique could run off. So each is drawn to where it is, as if by a bound a long
 * way off. That changes the steps, but not where they end. */
static void set_weights(cf_interior *self)
{
    const cf_standard_form *form = self->form;
    double *curvature = memcpy(self->system->weight, self->slope, form->columns * sizeof(double));
    const double product = self->bounds > 0 ? mean_product(self, self->complementarity)
                                            : self->cost_unit * self->primal_size * self->dual_left;
    for (size_t j = 0; j < self->curvature.hessian.columns; j++)
        curvature[j] += fabs(cf_symmetric_diagonal(&self->curvature.hessian, j));
    for (size_t b = 0; b < self->bounds; b++)
        curvature[self->bounded[b]] += self->now.z[b] / self->now.s[b];
    for (size_t j = 0; j < form->columns; j++) {
        const double size = fabs(self->now.x[j]) / CF_FAR + self->primal_size * form->unit[j],
                     least = self->regularisation *
                             (product / (CF_PRIMAL_DISTANCE * CF_PRIMAL_DISTANCE) +
                              CF_LEAST_CURVATURE * self->cost_unit * self->primal_size) /
                             (size * size);
        curvature[j] = form->lower[j] == form->upper[j] ? 0 : 1 / cf_max(curvature[j], least);
    }
    const double soft = (product / (CF_DUAL_DISTANCE * CF_DUAL_DISTANCE) +
                         CF_LEAST_SOFTNESS * self->cost_unit * self->primal_size) /
                        (self->dual_size * self->dual_size);
    for (size_t row = 0; row < form->rows; row++)
        self->system->softness[row] = soft * form->row_unit[row] * form->row_unit[row];
    for (size_t k = 0; k < form->programme.blocks; k++) {
        const cf_block block = cf_form_block(form, k);
        const double unit = block.begin < block.end
                                ? cf_coefficient(block, block.begin) * form->unit[block.begin]
                                : 0;
        self->system->softness[form->rows + k] = soft * unit * unit;
    }
}

/* The Newton step that changes the products by `target`. The barrier alone would push a variable
 * with one bound away without end, so it also costs a little in proportion to mu (Waechter and
 * Biegler). Returns whether rounding has let it make up most of the residuals. */
static bool find_step(const cf_interior *self, double mu, bool refines, cf_iterate step)
{
    const cf_standard_form *form = self->form;
    const double *s = self->now.s, *z = self->now.z;
    memcpy(step.x, self->reduced, self->form->columns * sizeof(double));
    for (size_t b = 0; b < self->bounds; b++) {
        const size_t j = self->bounded[b];
        const double damping = mu / (CF_PRIMAL_DISTANCE * self->primal_size * form->unit[j]);
        step.x[j] -= cf_bound_sign(self, b) * (z[b] + self->target[b] / s[b] - damping);
    }
    const double error =
        self->accuracy * cf_normal_solve(self->system, self->residual,
                                         refines ? self->tolerance : NULL, step.x, step.y);
    for (size_t b = 0; b < self->bounds; b++)
        step.z[b] =
            (self->target[b] - z[b] * cf_bound_sign(self, b) * step.x[self->bounded[b]]) / s[b];
    return error <= cf_max(cf_min(self->primal_error, 1) * CF_SPOILT_STEP, CF_HARMLESS_ERROR);
}

static bool is_curved(const cf_interior *self)
{
    return self->form->curves > 0 || self->joint.x != NULL;
}

typedef struct lengths {
    double primal, dual;
} lengths;

static double slack_change(const cf_interior *self, cf_iterate step, size_t b)
{
    return cf_bound_sign(self, b) * step.x[self->bounded[b]];
}

/* How far the step can go before a slack or a dual reaches 0, but no more than `most`. Curvature
 * ties the duals to the variables, so then both go equally far. */
static lengths longest(const cf_interior *self, cf_iterate step, double most)
{
    double primal = 1 / most, dual = 1 / most;
    for (size_t b = 0; b < self->bounds; b++) {
        primal = cf_max(-slack_change(self, step, b) / self->now.s[b], primal);
        dual = cf_max(-step.z[b] / self->now.z[b], dual);
    }
    if (is_curved(self))
        primal = dual = cf_max(primal, dual);
    return (lengths){1 / primal, 1 / dual};
}

static double product_at(const cf_interior *self, size_t b, lengths length)
{
    return (self->now.s[b] + length.primal * slack_change(self, self->step, b)) *
           (self->now.z[b] + length.dual * self->step.z[b]);
}

/* *mu is the product that the step aims at. Returns whether the step is accurate. */
static bool predict_and_correct(cf_interior *self, double *mu)
{
    for (size_t b = 0; b < self->bounds; b++)
        self->target[b] = -self->now.s[b] * self->now.z[b];
    find_step(self, 0, false, self->step);
    const lengths predicted = longest(self, self->step, 1);
    double sum = 0;
    for (size_t b = 0; b < self->bounds; b++)
        sum += product_at(self, b, predicted);
    const double left = cf_clamp(sum / self->complementarity, 0, 1),
                 shorter = cf_min(predicted.primal, predicted.dual);
    *mu = mean_product(
        self, cf_max(left * left * left * self->complementarity, self->least_complementarity));
    /* A prediction that could hardly be followed says little about the second order. */
    const double trust = shorter < CF_SHORT_STEP ? shorter : 1;
    for (size_t b = 0; b < self->bounds; b++)
        self->target[b] += *mu - trust * slack_change(self, self->step, b) * self->step.z[b];
    return find_step(self, *mu, true, self->step);
}

/* Each of Gondzio's correctors aims at a longer step, by drawing its stray products back to mu. */
static void correct_centrality(cf_interior *self, double mu)
{
    lengths length = longest(self, self->step, 1);
    for (int n = 0; n < CF_MOST_CORRECTORS && cf_min(length.primal, length.dual) < CF_LONG_STEP;
         n++) {
        const lengths further = {cf_min(1.5 * length.primal + CF_SHORT_STEP, 1),
                                 cf_min(1.5 * length.dual + CF_SHORT_STEP, 1)};
        for (size_t b = 0; b < self->bounds; b++) {
            const double product = product_at(self, b, further);
            self->target[b] +=
                cf_max(cf_clamp(product, mu / CF_CENTRALITY, mu * CF_CENTRALITY) - product,
                       -mu * CF_CENTRALITY);
        }
        const cf_iterate other = self->spare;
        if (!find_step(self, mu, true, other))
            break;
        const lengths before = length;
        length = longest(self, other, 1);
        const double gain = length.primal + length.dual - before.primal - before.dual;
        if (!(gain > 0))
            break;
        self->spare = self->step;
        self->step = other;
        if (gain < CF_SHORT_STEP * (further.primal + further.dual - before.primal - before.dual))
            break;
    }
}

/* The step's length squared in the metric, and what second derivatives add to the cost along it.
 */
static void measure_step(const cf_interior *self, double *gain, double *bend)
{
    const double *dx = self->step.x, *weight = self->system->weight;
    const cf_sparse *hessian = &self->curvature.hessian;
    *gain = *bend = 0;
    for (size_t j = 0; j < self->form->columns; j++) {
        *gain += weight[j] > 0 ? dx[j] * dx[j] / weight[j] : 0;
        *bend += self->slope[j] * dx[j] * dx[j];
    }
    double joint = 0, diagonal = 0;
    for (size_t j = 0; j < hessian->columns; j++) {
        joint += cf_sparse_dot(cf_sparse_column(hessian, j), dx) * dx[j];
        diagonal += fabs(cf_symmetric_diagonal(hessian, j)) * dx[j] * dx[j];
    }
    *gain = cf_max(*gain - diagonal, 0) + fabs(joint);
    *bend += cf_max(joint, 0);
}

/* The step takes the costs as quadratic. It is shortened until they are finite, and have risen
 * beyond that model by no more than half of what the step should gain. */
static bool shorten_to_model(cf_interior *self, double *length)
{
    const cf_standard_form *form = self->form;
    const double *dx = self->step.x;
    double gain, bend, *beyond = self->spare.x;
    bool is_finite;
    if (form->curves == 0 && form->objective->point_terms == 0)
        return cf_interior_evaluate(self, dx, *length, &is_finite);
    measure_step(self, &gain, &bend);
    for (int halvings = 0; halvings < CF_MOST_HALVINGS; halvings++) {
        double sum = -*length * bend;
        if (!cf_interior_evaluate(self, dx, *length, &is_finite))
            return false;
        sum_marginals(self, beyond);
        for (size_t j = 0; j < form->columns; j++)
            sum += (beyond[j] - self->marginal[j]) * dx[j] -
                   CF_LEAST_RESIDUAL * fabs(self->marginal[j] * dx[j]);
        if (is_finite && sum <= gain / 2)
            return true;
        *length /= 2;
    }
    self->is_stuck = true;
    return true;
}

static bool is_sound(const cf_interior *self)
{
    double sum = 0;
    for (size_t j = 0; j < self->form->columns; j++)
        sum += fabs(self->step.x[j]) / self->form->unit[j];
    for (size_t i = 0; i < self->equations; i++)
        sum += 0 * self->step.y[i];
    for (size_t b = 0; b < self->bounds; b++)
        sum += 0 * self->step.z[b];
    return sum < CF_ENDLESS;
}

/* Weights that span more than the factor can resolve spoil the step. It is then found again with
 * more regularisation, which wears off afterwards. False if there is no step. */
static bool find_direction(cf_interior *self, cf_run *run)
{
    double mu;
    self->regularisation = cf_max(self->regularisation / CF_REGULARISATION_FALL, 1);
    for (;;) {
        set_weights(self);
        if (!cf_normal_factor(self->system, cf_interior_hessian(self), run))
            return false;
        if (predict_and_correct(self, &mu) || self->regularisation >= CF_MOST_REGULARISATION)
            break;
        self->regularisation *= CF_REGULARISATION_RISE;
    }
    correct_centrality(self, mu);
    return is_sound(self);
}

bool cf_interior_step(cf_interior *self, cf_run *run)
{
    if (!self->is_stuck && self->joint.x != NULL &&
        !cf_curvature_at(&self->curvature, self->form->objective, self->joint.x, self->form->pool,
                         run))
        return false;
    self->is_stuck = self->is_stuck || !find_direction(self, run);
    if (self->is_stuck)
        return true;
    lengths length = longest(self, self->step, 2);
    const double keep =
        cf_min(length.primal, length.dual) < CF_LONG_STEP ? CF_LONG_STEP : CF_TO_BOUNDARY;
    length = (lengths){cf_min(keep * length.primal, 1), cf_min(keep * length.dual, 1)};
    if (is_curved(self)) {
        if (!shorten_to_model(self, &length.primal))
            return false;
        length.dual = length.primal;
    }
    if (self->is_stuck)
        return true;
    for (size_t j = 0; j < self->form->columns; j++)
        self->now.x[j] += length.primal * self->step.x[j];
    for (size_t i = 0; i < self->equations; i++)
        self->now.y[i] += length.dual * self->step.y[i];
    for (size_t b = 0; b < self->bounds; b++) {
        self->now.s[b] += length.primal * slack_change(self, self->step, b);
        self->now.z[b] += length.dual * self->step.z[b];
    }
    self->primal_left *= 1 - (self->primal_length = length.primal);
    self->dual_left *= 1 - (self->dual_length = length.dual);
    self->steps++;
    cf_interior_measure(self);
    return true;
}
