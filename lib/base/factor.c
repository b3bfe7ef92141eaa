#include "base/factor.h"

#include <math.h>
#include <string.h>

#ifdef HAVE_AMD_H
#include <ldl.h>
#else
#include <suitesparse/ldl.h>
#endif

#include "base/parallel.h"

/* A few roundings, which keeps the pivots of dependent rows positive. */
#define LEAST_BOOST 1e-15

/* The pivot of an empty row, which so gets 0 in every solution. */
#define EMPTY_PIVOT 1e300

static bool create_head(cf_factor *self, cf_pool *pool)
{
    const cf_elimination *plan = &self->plan;
    int **by_column[] = {&self->first, &self->parent, &self->counts, &self->pattern, &self->flags};
    for (size_t i = 0; i < CF_COUNT(by_column); i++)
        *by_column[i] = CF_NEW(pool, int, plan->head + 1);
    self->border = CF_NEW(pool, cf_element *, plan->head + 1);
    self->border_end = CF_NEW(pool, cf_element *, plan->head);
    if (pool->failed)
        return false;
    ldl_symbolic((int)plan->head, plan->first, plan->columns, self->first, self->parent,
                 self->counts, self->flags, NULL, NULL);
    size_t in_border = 0;
    for (size_t k = 0; k < plan->head; k++)
        in_border += (size_t)(plan->counts[k] - self->counts[k]);
    self->rows = CF_NEW(pool, int, (size_t)self->first[plan->head]);
    self->entries = CF_NEW(pool, double, (size_t)self->first[plan->head]);
    self->border[0] = CF_NEW(pool, cf_element, in_border);
    for (size_t k = 0; !pool->failed && k < plan->head; k++)
        self->border[k + 1] = self->border[k] + (plan->counts[k] - self->counts[k]);
    return !pool->failed;
}

bool cf_factor_create(cf_factor *factor, cf_elimination plan, cf_pool *pool)
{
    *factor = (cf_factor){.plan = plan,
                          .values = CF_NEW(pool, double, (size_t)plan.first[plan.size]),
                          .pivots = CF_NEW(pool, double, plan.head),
                          .panel = CF_NEW(pool, double, plan.head *CF_PANEL),
                          .permuted = CF_NEW(pool, double, plan.size + CF_PANEL),
                          .is_reached = CF_NEW(pool, bool, plan.head),
                          .sorted = CF_NEW(pool, cf_element, plan.size)};
    return create_head(factor, pool) &&
           cf_cholesky_create(&factor->tail, plan.size - plan.head, pool);
}

void cf_factor_clear(const cf_factor *factor)
{
    memset(factor->values, 0, (size_t)factor->plan.first[factor->plan.size] * sizeof(double));
    cf_cholesky_clear(&factor->tail);
}

/* The place of a column in an ascending list that has it. */
CF_INLINE const int *find_column(const int *low, const int *end, int column)
{
    for (size_t count = (size_t)(end - low); *low != column; count -= count / 2)
        low += low[count / 2] <= column ? count / 2 : 0;
    return low;
}

void cf_factor_add(const cf_factor *factor, cf_sparse_vector v, double weight)
{
    const cf_elimination *plan = &factor->plan;
    const size_t count = cf_sparse_length(v), head = plan->head;
    const cf_element *own = v.begin;
    if (plan->columns != NULL) {
        for (size_t i = 0; i < count; i++)
            factor->sorted[i] = (cf_element){plan->position[own[i].row], own[i].value};
        cf_sort_elements(factor->sorted, count);
        own = factor->sorted;
    }
    for (size_t i = 0, in_head = 0; i < count; i++) {
        const double scaled = weight * own[i].value;
        in_head += plan->columns != NULL && own[i].row < head;
        for (size_t j = 0, at = (size_t)plan->first[own[i].row]; j < in_head; j++) {
            at =
                (size_t)(find_column(plan->columns + at,
                                     plan->columns + plan->first[own[i].row + 1], (int)own[j].row) -
                         plan->columns);
            factor->values[at++] += scaled * own[j].value;
        }
        if (own[i].row < head)
            continue;
        double *row = cf_cholesky_row(&factor->tail, own[i].row - head);
        for (size_t j = in_head; j <= i; j++)
            row[(own[j].row - head) * CF_PANEL] += scaled * own[j].value;
    }
}

void cf_factor_add_entry(const cf_factor *factor, uint32_t row, uint32_t column, double value)
{
    const cf_elimination *plan = &factor->plan;
    const size_t a = plan->position[row], b = plan->position[column], i = a > b ? a : b,
                 j = a + b - i;
    if (j >= plan->head) {
        cf_cholesky_row(&factor->tail, i - plan->head)[(j - plan->head) * CF_PANEL] += value;
        return;
    }
    int low = plan->first[i], count = plan->first[i + 1] - low;
    for (; count > 1; count -= count / 2)
        low += plan->columns[low + count / 2] <= (int)j ? count / 2 : 0;
    if (count == 1 && plan->columns[low] == (int)j)
        factor->values[low] += value;
}

/* LDL cannot mend a pivot that rounding has spoilt, so then the boost grows and it starts again. */
static bool factor_head(cf_factor *self)
{
    const cf_elimination *plan = &self->plan;
    self->boost = LEAST_BOOST;
    while (self->boost < 1) {
        for (size_t k = 0; k < plan->head; k++) {
            double *diagonal = &self->values[plan->first[k + 1] - 1];
            *diagonal = *diagonal > 0 ? *diagonal * (1 + self->boost) : EMPTY_PIVOT;
        }
        size_t sound = (size_t)ldl_numeric((int)plan->head, plan->first, plan->columns,
                                           self->values, self->first, self->parent, self->counts,
                                           self->rows, self->entries, self->pivots, self->permuted,
                                           self->pattern, self->flags, NULL, NULL);
        for (size_t k = 0; k < sound; k++)
            if (!(self->pivots[k] > self->boost / 10 * self->values[plan->first[k + 1] - 1]))
                sound = k;
        if (sound == plan->head)
            return true;
        self->boost *= 30;
    }
    return false;
}

/* Solves for a panel's rows of L in the head's columns, and takes their product out of the tail. */
CF_VECTORISED static void factor_border(const cf_factor *self, size_t first_row)
{
    const cf_elimination *plan = &self->plan;
    double *tail = cf_cholesky_row(&self->tail, first_row);
    for (size_t r = 0, row = plan->head + first_row; r < CF_PANEL && row < plan->size; r++, row++)
        for (int at = plan->first[row]; at < plan->first[row + 1]; at++) {
            self->panel[(size_t)plan->columns[at] * CF_PANEL + r] = self->values[at];
            self->is_reached[plan->columns[at]] = true;
        }
    for (size_t k = 0; k < plan->head; k++) {
        if (!self->is_reached[k])
            continue;
        double own[CF_PANEL];
        memcpy(own, self->panel + k * CF_PANEL, sizeof own);
        memset(self->panel + k * CF_PANEL, 0, sizeof own);
        self->is_reached[k] = false;
        for (int at = self->first[k]; at < self->first[k + 1]; at++) {
            double *later = self->panel + (size_t)self->rows[at] * CF_PANEL;
            const double entry = self->entries[at];
            for (size_t r = 0; r < CF_PANEL; r++)
                later[r] -= entry * own[r];
            self->is_reached[self->rows[at]] = true;
        }
        for (size_t r = 0; r < CF_PANEL; r++)
            if (own[r] != 0 && self->border_end[k] != self->border[k + 1])
                *self->border_end[k]++ =
                    (cf_element){(uint32_t)(first_row + r), own[r] / self->pivots[k]};
        for (const cf_element *at = self->border[k]; at != self->border_end[k]; at++) {
            double *column = tail + at->row * (size_t)CF_PANEL;
            const double entry = at->value;
            for (size_t r = 0; r < CF_PANEL; r++)
                column[r] -= entry * own[r];
        }
    }
}

bool cf_factor_compute(cf_factor *factor, cf_team *team, bool (*keep_going)(void *watcher),
                       void *watcher)
{
    enum { ROWS_BETWEEN_POLLS = 32 * CF_PANEL };
    const cf_cholesky *tail = &factor->tail;
    if (!factor_head(factor))
        return false;
    for (size_t row = 0; row < tail->size; row++) {
        double *diagonal = cf_cholesky_row(tail, row) + row * CF_PANEL;
        tail->floor[row] = LEAST_BOOST / 5 * *diagonal;
        *diagonal *= 1 + factor->boost;
    }
    memcpy(factor->border_end, factor->border, factor->plan.head * sizeof(cf_element *));
    for (size_t row = 0; row < tail->size; row += CF_PANEL) {
        factor_border(factor, row);
        if ((row + CF_PANEL) % ROWS_BETWEEN_POLLS == 0 && !keep_going(watcher))
            return false;
    }
    return cf_cholesky_factor(tail, team, keep_going, watcher);
}

bool cf_factor_is_definite(const cf_factor *factor)
{
    return factor->boost == LEAST_BOOST && cf_cholesky_is_definite(&factor->tail);
}

void cf_factor_solve(const cf_factor *factor, double *x)
{
    const cf_elimination *plan = &factor->plan;
    double *head = factor->permuted, *tail = head + plan->head;
    for (size_t row = 0; row < plan->size; row++)
        head[plan->position[row]] = x[row];
    memset(head + plan->size, 0, CF_PANEL * sizeof *head);
    ldl_lsolve((int)plan->head, head, factor->first, factor->rows, factor->entries);
    for (size_t k = 0; k < plan->head; k++)
        cf_sparse_scatter((cf_sparse_vector){factor->border[k], factor->border_end[k]}, -head[k],
                          tail);
    cf_cholesky_solve(&factor->tail, tail);
    for (size_t k = 0; k < plan->head; k++)
        head[k] = head[k] / factor->pivots[k] -
                  cf_sparse_dot((cf_sparse_vector){factor->border[k], factor->border_end[k]}, tail);
    ldl_ltsolve((int)plan->head, head, factor->first, factor->rows, factor->entries);
    for (size_t row = 0; row < plan->size; row++)
        x[row] = head[plan->position[row]];
}
