#include "method/newton_step.h"

#include <string.h>

#include "base/random.h"
#include "core/closed_form.h"
#include "core/constants.h"

/* Links that every shift treats alike act as one spring, whose slope is the sum of theirs. Spring 0
 * is the spare one, and links without slope have none. The constraints' springs follow it. */
typedef struct spring {
    double price; /* how far the step has raised its marginal cost */
    double slope;
} spring;

typedef struct column {
    double gradient, curvature, least, most;
    uint32_t length[2]; /* of its springs on each side, which are filled up as a shift's are */
    size_t first;
} column;

/* A change in the step, and in the prices. */
typedef struct direction {
    double *step, *price;
} direction;

typedef struct solver {
    cf_newton_step *asked;
    cf_pool pool;
    column *columns;
    uint32_t *entries;
    spring *springs;
    double *compliance; /* by spring: 1 over its slope */
    size_t spring_count;
    direction start, last, next; /* `start` is the point before the pass */
} solver;

static const cf_element *terms_of(const solver *self, size_t j, const cf_element **end)
{
    const cf_sparse *terms = &self->asked->terms;
    *end = terms->elements + terms->first[self->asked->active[j] + 1];
    return terms->elements + terms->first[self->asked->active[j]];
}

/* Sets each link's spring, but only for one link of those that share it. Links are alike if the
 * sums of a random number for each of their shifts are. */
static bool merge_links(solver *self, uint32_t *spring_of)
{
    const cf_newton_step *asked = self->asked;
    const size_t links = cf_all_links(asked->shifts->source.network),
                 constraints = asked->rows - links - 1;
    size_t mask = 15;
    while (mask < 2 * links)
        mask = 2 * mask + 1;
    uint64_t *sums = CF_NEW(&self->pool, uint64_t, links + 1);
    uint32_t *slots = CF_NEW(&self->pool, uint32_t, mask + 1); /* a link plus one, or 0 */
    self->springs = CF_NEW(&self->pool, spring, asked->rows);
    if (self->pool.failed)
        return false;
    for (size_t j = 0; j < asked->count; j++) {
        const cf_shift *shift = &asked->shifts->shifts[asked->active[j]];
        const uint64_t number = cf_substream(1, j);
        for (uint32_t i = 0; i < shift->length[0] + shift->length[1]; i++)
            sums[shift->links[i]] += i < shift->length[0] ? -number : number;
    }
    for (self->spring_count = 1; self->spring_count <= constraints; self->spring_count++)
        self->springs[self->spring_count].slope = asked->slope[links + self->spring_count];
    for (uint32_t link = 0; link < links; link++) {
        if (sums[link] == 0 || asked->slope[link] == 0)
            continue;
        sums[link] = sums[link] >> 63 ? -sums[link] : sums[link];
        size_t at = sums[link] & mask;
        while (slots[at] != 0 && sums[slots[at] - 1] != sums[link])
            at = (at + 1) & mask;
        if (slots[at] == 0) {
            slots[at] = link + 1;
            spring_of[link] = (uint32_t)self->spring_count++;
        }
        self->springs[spring_of[slots[at] - 1]].slope += asked->slope[link];
    }
    return true;
}

static void pack_column(solver *self, const uint32_t *spring_of, size_t j, size_t *used)
{
    const cf_shift *shift = &self->asked->shifts->shifts[self->asked->active[j]];
    column own = {.gradient = self->asked->gradient[j],
                  .least = shift->least - shift->moved,
                  .most = shift->most - shift->moved,
                  .first = *used};
    const uint32_t *link = shift->links;
    for (int side = 0; side < 2; side++) {
        uint32_t *out = self->entries + *used, count = 0;
        for (const uint32_t *end = link + shift->length[side]; link < end; link++) {
            own.curvature += self->springs[out[count] = spring_of[*link]].slope;
            count += out[count] != 0;
        }
        for (; count % CF_SIDE_STEP != 0; count++)
            out[count] = 0;
        *used += own.length[side] = count;
    }
    if (self->asked->shifts->repeats != NULL)
        own.curvature *= self->asked->shifts->repeats[self->asked->active[j]];
    if (self->asked->terms.first != NULL)
        for (const cf_element *end, *term = terms_of(self, j, &end); term < end; term++)
            own.curvature += term->value * term->value * self->springs[1 + term->row].slope;
    self->columns[j] = own;
}

static bool pack(solver *self)
{
    cf_newton_step *asked = self->asked;
    cf_pool *pool = &self->pool;
    size_t entries = 1, used = 0;
    for (size_t j = 0; j < asked->count; j++)
        entries += asked->shifts->shifts[asked->active[j]].length[0] +
                   asked->shifts->shifts[asked->active[j]].length[1];
    uint32_t *spring_of = CF_NEW(pool, uint32_t, asked->rows);
    self->columns = CF_NEW(pool, column, asked->count);
    if (!cf_pool_resize(pool, &self->entries, entries, sizeof(uint32_t)) || pool->failed ||
        !merge_links(self, spring_of))
        return false;
    for (size_t j = 0; j < asked->count; j++)
        pack_column(self, spring_of, j, &used);
    direction *all[] = {&self->start, &self->last, &self->next};
    for (size_t i = 0; i < CF_COUNT(all); i++)
        *all[i] = (direction){CF_NEW(pool, double, asked->count),
                              CF_NEW(pool, double, self->spring_count)};
    self->compliance = CF_NEW(pool, double, self->spring_count);
    for (size_t s = 0; !pool->failed && s < self->spring_count; s++)
        self->compliance[s] = self->springs[s].slope > 1e-200 ? 1 / self->springs[s].slope : 0;
    asked->work = (double)(3 * entries + 4 * asked->rows);
    return !pool->failed;
}

CF_INLINE double gradient_of(const solver *self, size_t j)
{
    const column *own = &self->columns[j];
    const spring *springs = self->springs;
    const uint32_t *at = self->entries + own->first, *middle = at + own->length[0],
                   *end = middle + own->length[1];
    double gradient = own->gradient;
    for (; at < end; at += CF_SIDE_STEP)
        gradient += (at < middle ? -1.0 : 1.0) * ((springs[at[0]].price + springs[at[1]].price) +
                                                  (springs[at[2]].price + springs[at[3]].price));
    if (self->asked->terms.first != NULL)
        for (const cf_element *last, *term = terms_of(self, j, &last); term < last; term++)
            gradient += term->value * springs[1 + term->row].price;
    return gradient;
}

/* Adds what a change in column j does to the prices, which are `stride` numbers apart. */
CF_INLINE void change_prices(const solver *self, size_t j, double change, double *prices,
                             size_t stride)
{
    const column *own = &self->columns[j];
    const uint32_t *at = self->entries + own->first, *middle = at + own->length[0],
                   *end = middle + own->length[1];
    const spring *springs = self->springs;
    for (; at < end; at += CF_SIDE_STEP) {
        const double signed_change = (at < middle ? -1.0 : 1.0) * change;
        for (size_t i = 0; i < CF_SIDE_STEP; i++)
            prices[stride * at[i]] += springs[at[i]].slope * signed_change;
    }
    if (self->asked->terms.first != NULL)
        for (const cf_element *last, *term = terms_of(self, j, &last); term < last; term++)
            prices[stride * (1 + term->row)] += springs[1 + term->row].slope * term->value * change;
}

/* Balances each column in turn, and returns the excess that it met. */
static double pass(const solver *self, bool backwards)
{
    const size_t count = self->asked->count;
    double *step = self->asked->step, excess = 0, work = 0;
    for (size_t n = 0; n < count; n++) {
        const size_t j = backwards ? count - 1 - n : n;
        const column *own = &self->columns[j];
        const double gradient = gradient_of(self, j), before = step[j];
        excess += cf_max(gradient * (before - own->least), gradient * (before - own->most));
        step[j] = cf_clamp(before - CF_DAMPING * cf_pair_shift(gradient, own->curvature),
                           own->least, own->most);
        if (step[j] != before)
            change_prices(self, j, step[j] - before, &self->springs->price,
                          sizeof(spring) / sizeof(double));
        work += own->length[0] + own->length[1] + 8;
    }
    self->asked->work += work;
    return excess;
}

/* The multiples of the pass and of the step before that lead to the least cost in their plane. */
static void search_plane(const solver *self, double *of_pass, double *of_last)
{
    double slope[2] = {0, 0}, pass_pass = 0, pass_last = 0, last_last = 0;
    for (size_t j = 0; j < self->asked->count; j++) {
        slope[0] += self->columns[j].gradient * (self->asked->step[j] - self->start.step[j]);
        slope[1] += self->columns[j].gradient * self->last.step[j];
    }
    for (size_t s = 0; s < self->spring_count; s++) {
        const double price = self->springs[s].price, moved = price - self->start.price[s],
                     last = self->last.price[s], compliance = self->compliance[s];
        slope[0] += price * compliance * moved;
        slope[1] += price * compliance * last;
        pass_pass += moved * compliance * moved;
        pass_last += moved * compliance * last;
        last_last += last * compliance * last;
    }
    const double determinant = pass_pass * last_last - pass_last * pass_last;
    const bool is_plane = determinant > 1e-12 * pass_pass * last_last;
    *of_pass = is_plane        ? (slope[1] * pass_last - slope[0] * last_last) / determinant
               : pass_pass > 0 ? -slope[0] / pass_pass
                               : 0;
    *of_last = is_plane ? (slope[0] * pass_last - slope[1] * pass_pass) / determinant : 0;
    /* Further than this, rounding in the prices would grow. */
    const double too_far = cf_max(cf_max(fabs(*of_pass), fabs(*of_last)) / 1000, 1);
    *of_pass /= too_far;
    *of_last /= too_far;
}

/* Goes towards that point, cut back to the bounds, for as long as the cost falls. */
static void extrapolate(const solver *self)
{
    const size_t count = self->asked->count;
    double *step = self->asked->step, of_pass, of_last, slope = 0, curvature = 0;
    search_plane(self, &of_pass, &of_last);
    for (size_t s = 0; s < self->spring_count; s++) {
        const double moved = self->springs[s].price - self->start.price[s];
        self->next.price[s] = of_pass * moved + of_last * self->last.price[s];
        self->last.price[s] = moved;
    }
    for (size_t j = 0; j < count; j++) {
        const column *own = &self->columns[j];
        const double moved = step[j] - self->start.step[j],
                     wanted = of_pass * moved + of_last * self->last.step[j];
        self->next.step[j] = cf_clamp(wanted, own->least - step[j], own->most - step[j]);
        self->last.step[j] = moved;
        slope += own->gradient * self->next.step[j];
        if (self->next.step[j] != wanted)
            change_prices(self, j, self->next.step[j] - wanted, self->next.price, 1);
    }
    for (size_t s = 0; s < self->spring_count; s++) {
        slope += self->springs[s].price * self->compliance[s] * self->next.price[s];
        curvature += self->next.price[s] * self->compliance[s] * self->next.price[s];
    }
    const double length = slope < 0 ? cf_min(-slope / curvature, 1) : 0;
    for (size_t s = 0; s < self->spring_count; s++) {
        self->last.price[s] += length * self->next.price[s];
        self->start.price[s] = self->springs[s].price += length * self->next.price[s];
    }
    for (size_t j = 0; j < count; j++) {
        self->last.step[j] += length * self->next.step[j];
        self->start.step[j] = step[j] = cf_clamp(step[j] + length * self->next.step[j],
                                                 self->columns[j].least, self->columns[j].most);
    }
    self->asked->work += 4 * (double)(count + self->spring_count);
}

bool cf_find_newton_step(cf_newton_step *newton, cf_log *log)
{
    solver self = {.asked = newton, .pool = {.log = log}};
    const bool ok = pack(&self);
    memset(newton->step, 0, newton->count * sizeof *newton->step);
    for (size_t passes = 0; ok && passes < newton->most_passes; passes += 2) {
        pass(&self, true);
        if (pass(&self, false) <= newton->enough)
            break;
        extrapolate(&self);
    }
    cf_pool_clear(&self.pool);
    return ok;
}
