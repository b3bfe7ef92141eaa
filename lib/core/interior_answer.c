/* Flows and prices from a point of the interior steps. */
#include <string.h>

#include "core/interior.h"

/* Tapia's indicator: near the answer, the one of a slack and its dual that goes to 0 falls faster.
 */
static bool is_held(const cf_interior *self, size_t b)
{
    return cf_bound_sign(self, b) * self->step.x[self->bounded[b]] / self->now.s[b] <
           self->step.z[b] / self->now.z[b];
}

static void read_flows(const cf_interior *self, bool rounded, double *x)
{
    const cf_standard_form *form = self->form;
    double *weight =
        memcpy(self->spare.x, self->system->weight, form->own_columns * sizeof(double));
    const double rest = rounded ? 1 - self->primal_length : 0;
    for (size_t j = 0; j < form->own_columns; j++) {
        const double own = self->now.x[j] + rest * self->step.x[j];
        const bool is_trace = rounded && fabs(own) < CF_LEAST_RESIDUAL * form->unit[j];
        x[j] = cf_clamp(is_trace ? 0 : own, form->lower[j], form->upper[j]);
        weight[j] = is_trace ? 0 : weight[j];
    }
    for (size_t b = 0; rounded && b < self->bounds; b++) {
        const size_t j = self->bounded[b];
        if (j < form->own_columns && is_held(self, b) && self->now.s[b] < form->unit[j] * CF_FAR) {
            x[j] = b < self->lower_bounds ? form->lower[j] : form->upper[j];
            weight[j] = 0;
        }
    }
    for (size_t k = 0; k < form->programme.blocks; k++)
        cf_meet_total(cf_form_block(form, k), form->unit, x, weight);
    for (size_t j = 0; j < form->own_columns; j++)
        x[j] = cf_clamp(x[j], form->lower[j], form->upper[j]);
}

/* A row's price is the dual of its activity's bounds. Without a curve that is the row's own y,
 * which agrees more closely with the other columns. */
static void read_prices(const cf_interior *self, bool rounded, double *price)
{
    const cf_standard_form *form = self->form;
    const double rest = rounded ? 1 - self->dual_length : 0;
    double *dual = memset(self->spare.x, 0, form->columns * sizeof(double));
    for (size_t b = 0; b < self->bounds; b++)
        if (!rounded || is_held(self, b))
            dual[self->bounded[b]] -=
                cf_bound_sign(self, b) * (self->now.z[b] + rest * self->step.z[b]);
    memset(price, 0, form->objective->coupling.rows * sizeof *price);
    for (size_t i = 0; i < form->rows; i++) {
        const cf_form_row *row = &form->row[i];
        const double own = row->link != CF_NONE ? dual[row->activity]
                           : row->activity != CF_NONE && dual[row->activity] == 0
                               ? 0
                               : self->now.y[i] + rest * self->step.y[i];
        if (row->coupled != CF_NONE &&
            !(rounded && fabs(own) * form->row_unit[i] < CF_LEAST_RESIDUAL * self->cost_unit))
            price[row->coupled] = own;
    }
}

void cf_interior_read(const cf_interior *self, bool rounded, double *x, double *price)
{
    read_flows(self, rounded, x);
    read_prices(self, rounded, price);
}
