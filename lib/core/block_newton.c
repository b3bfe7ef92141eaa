#include "core/block_newton.h"

#include <string.h>

#include "base/names.h"

typedef struct minimiser {
    const cf_quadratic *cost;
    cf_block block;
    cf_free_set *set;
    /* The metric has this times the square of the block's equation too. That changes no step, but
     * makes it definite wherever the cost is strictly convex within the block. */
    double square;
} minimiser;

static double *row_of(cf_free_set *set, size_t i)
{
    return set->factor + i * (i + 1) / 2;
}

static void solve_forwards(cf_free_set *set, double *v)
{
    for (size_t i = 0; i < set->count; i++) {
        const double *row = row_of(set, i);
        double sum = v[i];
        for (size_t k = 0; k < i; k++)
            sum -= row[k] * v[k];
        v[i] = sum / row[i];
    }
}

static void solve_backwards(cf_free_set *set, double *v)
{
    for (size_t i = set->count; i-- > 0;) {
        const double *row = row_of(set, i), own = v[i] /= row[i];
        for (size_t k = 0; k < i; k++)
            v[k] -= row[k] * own;
    }
}

/* A pivot that rounding has left no trace of gets a small one, which makes a long step to a bound.
 */
static void set_free(const minimiser *self, size_t j)
{
    cf_free_set *set = self->set;
    const double *a = self->block.coefficient;
    const cf_sparse_vector column = cf_sparse_column(self->cost->hessian, j);
    const double diagonal = self->cost->diagonal[j] + self->square * a[j] * a[j];
    double *row = row_of(set, set->count), *dense = self->cost->scratch, pivot = diagonal;
    cf_sparse_scatter(column, 1, dense);
    for (size_t i = 0; i < set->count; i++)
        row[i] = dense[set->variable[i]] + self->square * a[j] * a[set->variable[i]];
    cf_sparse_scatter(column, -1, dense);
    solve_forwards(set, row);
    for (size_t i = 0; i < set->count; i++)
        pivot -= row[i] * row[i];
    row[set->count] = sqrt(cf_max(pivot, CF_LEAST_RESIDUAL * diagonal));
    set->variable[set->count++] = (uint32_t)j;
}

/* Givens's rotations fold the column that goes into the later ones. */
static void hold(cf_free_set *set, size_t place)
{
    double *cosine = set->normal, *sine = set->step;
    set->count--;
    for (size_t i = place; i < set->count; i++) {
        double *row = row_of(set, i);
        const double *old = row_of(set, i + 1);
        double spare = old[place];
        memmove(row, old, place * sizeof *row);
        for (size_t k = place; k < i; k++) {
            const double entry = old[k + 1];
            row[k] = cosine[k] * entry + sine[k] * spare;
            spare = cosine[k] * spare - sine[k] * entry;
        }
        const double entry = old[i + 1], length = row[i] = sqrt(entry * entry + spare * spare);
        cosine[i] = entry / length;
        sine[i] = spare / length;
        set->variable[i] = set->variable[i + 1];
    }
}

/* The closed form in the metric M: lambda = a'M^-1 g / a'M^-1 a, and the step is M^-1 (a lambda -
 * g). Returns lambda. */
static double find_step(const minimiser *self)
{
    cf_free_set *set = self->set;
    const double *a = self->block.coefficient, *gradient = self->cost->gradient,
                 base = gradient[set->variable[0]] / a[set->variable[0]];
    double numerator = 0, denominator = 0;
    for (size_t i = 0; i < set->count; i++) {
        set->normal[i] = a[set->variable[i]];
        set->step[i] = gradient[set->variable[i]] - base * set->normal[i];
    }
    solve_forwards(set, set->normal);
    solve_forwards(set, set->step);
    for (size_t i = 0; i < set->count; i++) {
        numerator += set->normal[i] * set->step[i];
        denominator += set->normal[i] * set->normal[i];
    }
    for (size_t i = 0; i < set->count; i++)
        set->step[i] =
            set->count > 1 ? set->normal[i] * (numerator / denominator) - set->step[i] : 0;
    solve_backwards(set, set->step);
    return base + numerator / denominator;
}

/* Returns the place of the variable that a bound stopped, or CF_NONE after the whole step. */
static size_t take_step(const minimiser *self)
{
    const cf_quadratic *cost = self->cost;
    const cf_free_set *set = self->set;
    size_t stopped = CF_NONE;
    double length = 1;
    for (size_t i = 0; i < set->count; i++) {
        const size_t j = set->variable[i];
        const double room =
            (set->step[i] > 0 ? self->block.upper : self->block.lower)[j] - cost->x[j];
        if (fabs(room) < length * fabs(set->step[i])) {
            length = fabs(room / set->step[i]);
            stopped = i;
        }
    }
    for (size_t i = 0; i < set->count; i++) {
        const size_t j = set->variable[i];
        const double move = length * set->step[i], own = cost->gradient[j];
        cost->x[j] = i == stopped
                         ? (set->step[i] > 0 ? self->block.upper : self->block.lower)[j]
                         : cf_clamp(cost->x[j] + move, self->block.lower[j], self->block.upper[j]);
        cf_sparse_scatter(cf_sparse_column(cost->hessian, j), move, cost->gradient);
        cost->gradient[j] = own + cost->diagonal[j] * move;
    }
    return stopped;
}

/* The held variable whose dual promises most, or CF_NONE. */
static size_t choose_release(const minimiser *self, double multiplier)
{
    const cf_quadratic *cost = self->cost;
    const cf_block block = self->block;
    size_t best = CF_NONE;
    double most = 0;
    for (size_t i = 0; i < self->set->count; i++)
        cost->scratch[self->set->variable[i]] = 1;
    for (size_t j = block.begin; j < block.end; j++) {
        const double dual = cost->gradient[j] - block.coefficient[j] * multiplier;
        if (cost->scratch[j] == 0 && dual * dual > most * cost->diagonal[j] &&
            cost->x[j] != (dual > 0 ? block.lower : block.upper)[j] &&
            fabs(dual) > CF_LEAST_RESIDUAL * fabs(cost->gradient[j])) {
            most = dual * dual / cost->diagonal[j];
            best = j;
        }
        cost->scratch[j] = 0;
    }
    return best;
}

void cf_minimise_in_block(const cf_quadratic *cost, cf_block block, cf_free_set *set)
{
    minimiser self = {cost, block, set, 0};
    size_t inside = 0, movable = CF_NONE;
    for (size_t j = block.begin; j < block.end; j++) {
        inside += cost->x[j] > block.lower[j] && cost->x[j] < block.upper[j];
        movable = block.lower[j] < block.upper[j] ? j : movable;
    }
    if (inside > CF_MOST_FREE || movable == CF_NONE)
        return;
    for (size_t j = block.begin; j < block.end; j++)
        self.square += cost->diagonal[j] / (block.coefficient[j] * block.coefficient[j]) /
                       (double)(block.end - block.begin);
    set->count = 0;
    for (size_t j = block.begin; j < block.end; j++)
        if ((cost->x[j] > block.lower[j] && cost->x[j] < block.upper[j]) ||
            (inside == 0 && j == movable))
            set_free(&self, j);
    for (size_t changes = 0; changes < CF_CHANGES_FOR_A_VARIABLE * (block.end - block.begin);
         changes++) {
        const double multiplier = find_step(&self);
        const size_t stopped = take_step(&self);
        if (stopped != CF_NONE) {
            hold(set, stopped);
            continue;
        }
        const size_t released = choose_release(&self, multiplier);
        if (released == CF_NONE || set->count == CF_MOST_FREE)
            return;
        set_free(&self, released);
    }
}
