#include "method/sweep.h"

#include "core/closed_form.h"
#include "method/newton_line.h"

/* The fewest shifts that are worth a thread. */
enum { SHIFT_GRAIN = 500 };

CF_INLINE double curvature_of(const cf_sweeper *self, const cf_shift *shift)
{
    const cf_local_cost *local = self->local;
    double curvature = 0;
    for (const uint32_t *link = shift->links, *end = link + shift->length[0] + shift->length[1];
         link < end; link += CF_SIDE_STEP)
        curvature += (local[link[0]].slope + local[link[1]].slope) +
                     (local[link[2]].slope + local[link[3]].slope);
    if (self->shifts->repeats != NULL)
        curvature *= self->shifts->repeats[shift - self->shifts->shifts];
    if (self->terms.first != NULL) {
        const size_t *first = self->terms.first + (shift - self->shifts->shifts);
        for (const cf_element *term = self->terms.elements + first[0];
             term < self->terms.elements + first[1]; term++)
            curvature +=
                term->value * term->value * cf_row_slope(&self->objective->coupling, term->row);
    }
    return curvature;
}

/* Moves up to `wanted` off one side, and returns how much there was. */
CF_INLINE double take(cf_shift *shift, int side, double wanted)
{
    const double before = shift->moved;
    shift->moved = cf_clamp(before + (side == 0 ? wanted : -wanted), shift->least, shift->most);
    return fabs(shift->moved - before);
}

/* Takes `amount` off the links of one side and puts it on the other's. Returns how many links that
 * makes stale. */
CF_INLINE size_t apply(const cf_sweeper *self, const cf_shift *shift, int side, double amount)
{
    const double change = side == 0 ? amount : -amount;
    const uint32_t *link = shift->links, *middle = link + shift->length[0],
                   *end = middle + shift->length[1];
    cf_local_cost *restrict local = self->local;
    double *restrict marginal = self->marginal;
    size_t stale = 0;
    for (; link < end; link += CF_SIDE_STEP) {
        const double signed_change = (link < middle ? -1.0 : 1.0) * change;
        for (size_t i = 0; i < CF_SIDE_STEP; i++) {
            cf_local_cost *own = &local[link[i]];
            marginal[link[i]] += own->slope * signed_change;
            own->moved += signed_change;
            if (fabs(own->moved) > own->reach) {
                self->stale[stale++] = link[i];
                own->reach = INFINITY; /* a U-turn has a link twice, but it is listed once */
            }
        }
    }
    if (self->terms.first != NULL) {
        const size_t *first = self->terms.first + (shift - self->shifts->shifts);
        for (const cf_element *term = self->terms.elements + first[0];
             term < self->terms.elements + first[1]; term++)
            self->objective->coupling.activity[term->row] += term->value * change;
    }
    return stale;
}

/* After a long move the true costs may show that it went too far, even out of the cost's domain.
 * This brackets the balance and comes back towards it. */
static bool backtrack(cf_sweeper *self, cf_shift *shift, int side, double amount,
                      double first_difference)
{
    double low = 0, low_difference = first_difference, high = amount, high_difference = 0;
    for (int i = 0; i < CF_MAX_BACKTRACKS; i++) {
        const double difference = cf_weigh(self, shift).difference * (side == 0 ? 1 : -1);
        if (difference >= -0.7 * first_difference &&
            (i == 0 || difference <= 0.7 * first_difference))
            break;
        if (difference > 0) {
            low = amount;
            low_difference = difference;
        } else {
            high = amount;
            high_difference = difference;
        }
        const bool last = i + 1 == CF_MAX_BACKTRACKS || high - low <= 1e-14 * high;
        const double next =
            last
                ? low
                : low + (high - low) *
                            cf_clamp(low_difference / (low_difference - high_difference), 0.1, 0.9);
        const int from = next < amount ? !side : side;
        if (!cf_refresh_links(self,
                              apply(self, shift, from, take(shift, from, fabs(next - amount)))))
            return false;
        if (last)
            break;
        amount = next;
    }
    return true;
}

/* Balances one shift. *moved is how much flow that moved. */
CF_INLINE bool move(cf_sweeper *self, cf_shift *shift, cf_balance now, double relaxation,
                    double *moved)
{
    const int side = now.difference < 0;
    *moved = take(shift, side,
                  relaxation * cf_pair_shift(fabs(now.difference), curvature_of(self, shift)));
    if (*moved == 0)
        return true;
    const size_t stale = apply(self, shift, side, *moved);
    return (stale == 0 && self->terms.first == NULL) ||
           (cf_refresh_links(self, stale) &&
            backtrack(self, shift, side, *moved, fabs(now.difference)));
}

CF_INLINE bool is_balanced(cf_balance now)
{
    return !(fabs(now.difference) > 2e-16 * now.size);
}

/* The flow on the dearer side. */
CF_INLINE double movable(const cf_shift *shift, cf_balance now)
{
    return now.difference < 0 ? shift->moved - shift->least : shift->most - shift->moved;
}

/* Balances the active shifts from number `first` on. One that has run dry drops out until the next
 * survey. */
static bool sweep_active(cf_sweeper *self, size_t first, double relaxation, double *excess)
{
    enum { AHEAD = 4 };
    cf_shift *shifts = self->shifts->shifts;
    size_t kept = first, work = 0;
    *excess = 0;
    for (size_t i = first; i < self->active_count; i++) {
        if (i + 2 * (size_t)AHEAD < self->active_count) {
            __builtin_prefetch(&shifts[self->active[i + 2 * (size_t)AHEAD]]);
            __builtin_prefetch(shifts[self->active[i + AHEAD]].links);
            __builtin_prefetch(shifts[self->active[i + AHEAD]].links + 16);
        }
        cf_shift *shift = &shifts[self->active[i]];
        const cf_balance now = cf_weigh(self, shift);
        const double dearer = movable(shift, now);
        double moved;
        work += shift->length[0] + shift->length[1] + 8;
        if (dearer == 0)
            continue;
        self->active[kept++] = self->active[i];
        if (is_balanced(now))
            continue;
        *excess += dearer * fabs(now.difference);
        if (!move(self, shift, now, relaxation, &moved))
            return false;
        work += 2 * (size_t)(shift->length[0] + shift->length[1]);
    }
    self->active_count = kept;
    self->work += (double)work;
    return true;
}

typedef struct surveyor {
    const cf_sweeper *sweeper;
    size_t first;
} surveyor;

static void survey_range(void *context, size_t begin, size_t end, double *sums)
{
    const cf_sweeper *self = ((const surveyor *)context)->sweeper;
    const size_t first = ((const surveyor *)context)->first;
    double excess = 0;
    for (size_t i = first + begin; i < first + end; i++) {
        const cf_shift *shift = &self->shifts->shifts[i];
        const cf_balance now = cf_weigh(self, shift);
        const double dearer = movable(shift, now);
        self->can_move[i] = dearer > 0;
        excess += dearer > 0 && !is_balanced(now) ? dearer * fabs(now.difference) : 0;
    }
    sums[0] = excess;
}

/* Weighs those shifts on all threads, adds the ones that can move to the active ones, and returns
 * their excess. */
static double survey(cf_sweeper *self, size_t first, size_t end)
{
    double sums[CF_MAX_SUMS];
    cf_parallel_ranges(self->shifts->source.team, end - first, SHIFT_GRAIN, survey_range,
                       &(surveyor){self, first}, sums);
    for (size_t i = first; i < end; i++) {
        self->active[self->active_count] = (uint32_t)i;
        self->active_count += self->can_move[i];
    }
    return sums[0];
}

/* Most new routes stop being the cheaper once a few others have moved. So the first sweep goes in
 * batches, and a survey of each leaves those out. */
static bool sweep_first(cf_sweeper *self)
{
    const size_t batch = 4 * (size_t)SHIFT_GRAIN;
    self->active_count = 0;
    for (size_t first = 0, count = self->shifts->count; first < count; first += batch) {
        const size_t known = self->active_count;
        survey(self, first, first + batch < count ? first + batch : count);
        if (!sweep_active(self, known, 1, &(double){0}))
            return false;
    }
    return true;
}

/* Newton steps get twice the passes in every second cycle. */
static bool run_cycle(cf_sweeper *self, bool is_first, double enough, double budget)
{
    const size_t cycle = self->cycles++;
    double excess = INFINITY;
    if (!(is_first ? sweep_first(self) : sweep_active(self, 0, 1, &excess)))
        return false;
    cf_exchange_twins(&self->twins);
    if (cycle >= CF_PLAIN_CYCLES) {
        const size_t doublings = (cycle - CF_PLAIN_CYCLES) / 2;
        return cf_take_newton_step(
            self, enough / 2,
            (size_t)CF_FIRST_PASSES
                << (doublings < CF_MOST_DOUBLINGS ? doublings : CF_MOST_DOUBLINGS));
    }
    for (int i = 0; i < CF_ACTIVE_SWEEPS && excess > enough && self->work < budget; i++)
        if (!sweep_active(self, 0, CF_OVER_RELAXATION, &excess))
            return false;
    return true;
}

bool cf_sweep(cf_sweeper *sweeper, double enough, double budget, cf_run *run, double *excess)
{
    if (!cf_refresh_moved(sweeper, true))
        return false;
    bool is_first = true;
    do {
        if (!run_cycle(sweeper, is_first, enough, budget) || !cf_refresh_moved(sweeper, false))
            return false;
        is_first = false;
        cf_exchange_twins(&sweeper->twins);
        sweeper->active_count = 0;
        *excess = survey(sweeper, 0, sweeper->shifts->count);
        sweeper->work += (double)(sweeper->shifts->link_count + 8 * sweeper->shifts->count);
    } while (*excess > enough && sweeper->work < budget && cf_run_poll(run));
    return true;
}
