#include "method/newton_line.h"

#include "method/newton_step.h"

/* A Newton step as a line through the flows: `change` and `before` are by link, and after the spare
 * one by constraint. */
typedef struct line {
    double *change, *before; /* in the flow; the marginal cost at the start */
    size_t stale;            /* the sweeper's stale links are those that change */
    double length, first_slope;
} line;

static double marginal_of(const cf_sweeper *self, size_t row)
{
    const cf_coupling *coupling = &self->objective->coupling;
    const size_t constraint = row - self->objective->link_count - 1;
    return row <= self->objective->link_count
               ? self->marginal[row]
               : cf_row_price(coupling, constraint, coupling->activity[constraint]);
}

/* Moves the link flows that far along the line, and gives the slope of the cost there. */
static bool move_along(cf_sweeper *self, line *along, double length, double *slope)
{
    const cf_coupling *coupling = &self->objective->coupling;
    const size_t links = self->objective->link_count;
    for (size_t i = 0; i < along->stale; i++)
        self->local[self->stale[i]].moved +=
            (length - along->length) * along->change[self->stale[i]];
    for (size_t row = 0; row < coupling->constraints; row++)
        coupling->activity[row] += (length - along->length) * along->change[links + 1 + row];
    along->length = length;
    if (!cf_refresh_links(self, along->stale))
        return false;
    *slope = along->first_slope;
    for (size_t row = 0; row <= links + coupling->constraints; row++)
        if (along->change[row] != 0)
            *slope += (marginal_of(self, row) - along->before[row]) * along->change[row];
    return true;
}

/* Takes the whole step, unless the true costs show that it goes too far. */
static bool search_line(cf_sweeper *self, line *along)
{
    double low = 0, low_slope = along->first_slope, high = 1, high_slope = 0, length = 1, slope;
    for (int i = 0;; i++) {
        if (!move_along(self, along, length, &slope))
            return false;
        if (i == CF_MAX_BACKTRACKS ||
            (slope <= -0.2 * along->first_slope && (i == 0 || slope >= 0.5 * along->first_slope)))
            return true;
        *(slope < 0 ? &low : &high) = length;
        *(slope < 0 ? &low_slope : &high_slope) = slope;
        length =
            i + 1 == CF_MAX_BACKTRACKS
                ? low
                : low + (high - low) * cf_clamp(low_slope / (low_slope - high_slope), 0.1, 0.9);
    }
}

static bool follow_step(cf_sweeper *self, const cf_newton_step *newton, line *along)
{
    const size_t links = self->objective->link_count;
    for (size_t j = 0; j < newton->count; j++) {
        const cf_shift *shift = &self->shifts->shifts[self->active[j]];
        const double step = newton->step[j];
        along->first_slope += step != 0 ? newton->gradient[j] * step : 0;
        for (uint32_t i = 0; step != 0 && i < shift->length[0] + shift->length[1]; i++)
            along->change[shift->links[i]] += i < shift->length[0] ? -step : step;
        for (size_t t = self->terms.first != NULL ? self->terms.first[self->active[j]] : 0;
             self->terms.first != NULL && t < self->terms.first[self->active[j] + 1]; t++)
            along->change[links + 1 + self->terms.elements[t].row] +=
                self->terms.elements[t].value * step;
    }
    along->change[links] = 0;
    for (uint32_t link = 0; link < links; link++) {
        self->stale[along->stale] = link;
        along->stale += along->change[link] != 0;
    }
    if (!(along->first_slope < 0 && along->first_slope > -INFINITY))
        return true;
    if (!search_line(self, along))
        return false;
    for (size_t j = 0; j < newton->count; j++) {
        cf_shift *shift = &self->shifts->shifts[self->active[j]];
        const double step = along->length * newton->step[j];
        shift->moved = step >= shift->most - shift->moved    ? shift->most
                       : step <= shift->least - shift->moved ? shift->least
                                                             : shift->moved + step;
    }
    return true;
}

bool cf_take_newton_step(cf_sweeper *self, double enough, size_t passes)
{
    const cf_coupling *coupling = &self->objective->coupling;
    const size_t links = self->objective->link_count, rows = links + 1 + coupling->constraints;
    cf_pool pool = {.log = self->objective->log};
    double *slope = CF_NEW(&pool, double, rows),
           *gradient = CF_NEW(&pool, double, self->active_count);
    line along = {.change = CF_NEW(&pool, double, rows), .before = CF_NEW(&pool, double, rows)};
    cf_newton_step newton = {self->shifts,
                             self->terms,
                             self->active,
                             self->active_count,
                             slope,
                             rows,
                             gradient,
                             passes,
                             enough,
                             CF_NEW(&pool, double, self->active_count),
                             0};
    bool ok = !pool.failed && cf_refresh_moved(self, false);
    for (size_t row = 0; ok && row < rows; row++) {
        slope[row] =
            row <= links ? self->local[row].slope : cf_row_slope(coupling, row - links - 1);
        along.before[row] = marginal_of(self, row);
    }
    for (size_t j = 0; ok && j < self->active_count; j++)
        gradient[j] = -cf_weigh(self, &self->shifts->shifts[self->active[j]]).difference;
    ok = ok && cf_find_newton_step(&newton, pool.log) && follow_step(self, &newton, &along);
    self->work += newton.work;
    cf_pool_clear(&pool);
    return ok;
}
