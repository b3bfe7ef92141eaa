#include "loss/lanes.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "base/random.h"
#include "loss/diagram.h"

enum {
    BATCH = 256,
    AHEAD = 8,
    CACHED_ROWS = 4096, /* about what a core's own cache holds, with the other rows */
    STEPS_BETWEEN_POLLS = 1 << 17,
    VISITS_BETWEEN_COUNTS = 1 << 14,
    FILLING = 2,          /* holding times of the warm-up in which full lanes end no call */
    SAMPLES_OF_LINKS = 8, /* in a holding time */
    HALVES = 2,
    HALF = CF_RUNS_AT_ONCE / HALVES
};

/* A mask is -1 in the lanes where it holds, and 0 elsewhere. */
typedef int16_t half __attribute__((vector_size(2 * HALF), may_alias));
typedef uint16_t unsigned_half __attribute__((vector_size(2 * HALF)));
typedef uint64_t random_half __attribute__((vector_size(2 * HALF)));
typedef union row {
    half part[HALVES];
    int16_t lane[CF_RUNS_AT_ONCE];
} row;

typedef struct real_row {
    float lane[CF_RUNS_AT_ONCE];
} real_row;

struct cf_lanes {
    const cf_switchboard *board;
    gsl_rng random;
    uint64_t seeds[2][HALVES][HALF / 4]; /* of Vigna's xorshift128+, a generator for four lanes */
    uint32_t dither;
    row *idle;         /* by link */
    row *calls;        /* by source: in all and then on each route, times its unit */
    row *passed;       /* by route: recent visits at which it and those before it were blocked */
    real_row *weighed; /* the same for calls that are not plain */
    int32_t *beyond_window; /* by large link and lane */
    uint64_t *visits;       /* by demand */
    double *lost;           /* by demand and lane: visits */
};

/* Each is one line of the cache. */
static row *new_rows(cf_pool *pool, size_t count)
{
    char *room = cf_pool_alloc(pool, count + 1, sizeof(row));
    return room != NULL ? (row *)(room + sizeof(row) - (uintptr_t)room % sizeof(row)) : NULL;
}

cf_lanes *cf_lanes_create(const cf_switchboard *board, cf_pool *pool)
{
    const cf_trunks *trunks = board->trunks;
    cf_lanes *self = CF_NEW(pool, cf_lanes, 1);
    if (self == NULL)
        return NULL;
    *self =
        (cf_lanes){board,
                   .idle = new_rows(pool, trunks->links),
                   .calls = new_rows(pool, board->call_rows),
                   .passed = new_rows(pool, trunks->first_route[trunks->demands]),
                   .weighed = CF_NEW(pool, real_row,
                                     trunks->is_poisson ? 0 : trunks->first_route[trunks->demands]),
                   .beyond_window = CF_NEW(pool, int32_t, board->large_count * CF_RUNS_AT_ONCE),
                   .visits = CF_NEW(pool, uint64_t, trunks->demands),
                   .lost = CF_NEW(pool, double, trunks->demands *CF_RUNS_AT_ONCE)};
    return cf_random_create(&self->random, pool) && !pool->failed ? self : NULL;
}

/* Moves a demand's recent counts to the totals, before their 16 bits overflow. A closed route
 * passes on all that comes to it. */
static void count_visits(const cf_lanes *self, size_t demand, double visits, cf_lane_sums *tally)
{
    const cf_switchboard *board = self->board;
    const cf_trunks *trunks = board->trunks;
    const bool plain =
        cf_is_plain(cf_calls_of(trunks, board->scenario, demand, board->trial.scale));
    real_row counts;
    for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
        counts.lane[lane] = (float)visits;
    for (size_t j = trunks->first_route[demand], next = j; j < trunks->first_route[demand + 1];
         j++) {
        if (cf_board_is_open(board, demand, j)) {
            for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
                counts.lane[lane] =
                    plain ? (float)self->passed[next].lane[lane] : self->weighed[next].lane[lane];
            if (!plain)
                self->weighed[next] = (real_row){{0}};
            memset(&self->passed[next++], 0, sizeof(row));
        }
        double sum = 0;
        for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
            sum += counts.lane[lane];
        tally->passed[j] += sum;
    }
    for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
        self->lost[demand * CF_RUNS_AT_ONCE + lane] += counts.lane[lane];
}

CF_INLINE void weigh_blocked(real_row *restrict sums, const real_row *restrict weights,
                             const half *blocked)
{
    const row mask = {.part = {blocked[0], blocked[1]}};
#pragma omp simd
    for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
        sums->lane[lane] -= (float)mask.lane[lane] * weights->lane[lane];
}

/* The routes are all tested before any is changed, since they may share links. No call ends in a
 * lane where `filling` is 2^15 - 1. Plain calls have no `weights`. */
CF_INLINE void visit(const cf_lanes *self, const cf_call_source *own, const half *draw,
                     const half *arrivals, const real_row *weights, const half *filling)
{
    const cf_hop *const hops = self->board->hops + own->first_hop, *at = hops;
    row *restrict idle = self->idle, *restrict calls = self->calls + own->calls,
                  *restrict passed = self->passed + own->passed;
    half change[CF_MAX_ALTERNATIVES][HALVES], blocked[HALVES], arrives[HALVES], left[HALVES],
        net[HALVES];
    const size_t routes = own->routes;
    const int16_t unit = own->unit, width = (int16_t)(weights != NULL ? own->width : 1);
    for (size_t h = 0; h < HALVES; h++) {
        blocked[h] = ~(half){0};
        net[h] = (half){0};
        left[h] = draw[h] | *filling;
        arrives[h] = (((int16_t)(CF_LANE_RANGE - 1) - arrivals[h] - draw[h]) &
                      ~(draw[h] - calls->part[h])) >>
                     15;
    }
    for (size_t r = 0; r < routes; r++) {
        half lacking[HALVES] = {{0}, {0}};
        do
            for (size_t h = 0; h < HALVES; h++)
                lacking[h] |= idle[at->link].part[h] - at->needed;
        while (!at++->ends_route);
        for (size_t h = 0; h < HALVES; h++) {
            const half stopped = lacking[h] >> 15, rest = left[h] - calls[1 + r].part[h],
                       ends = (rest & ~left[h]) >> 15;
            change[r][h] = (arrives[h] & blocked[h] & ~stopped) - ends; /* in calls that end */
            blocked[h] &= stopped;
            left[h] = rest;
            passed[r].part[h] -= blocked[h];
            calls[1 + r].part[h] -= change[r][h] * unit;
            net[h] += change[r][h];
            change[r][h] *= width;
        }
        if (weights != NULL)
            weigh_blocked(&self->weighed[own->passed + r], weights, blocked);
    }
    at = hops;
    for (size_t r = 0; r < routes; r++)
        do
            for (size_t h = 0; h < HALVES; h++)
                idle[at->link].part[h] += change[r][h];
        while (!at++->ends_route);
    for (size_t h = 0; h < HALVES; h++)
        calls->part[h] -= net[h] * unit;
}

/* `dither` is from 0 to 1. */
CF_INLINE void visit_any(const cf_lanes *self, const cf_call_source *own, const half *draw,
                         float dither, const half *filling)
{
    const row *calls = self->calls + own->calls;
    real_row weights;
    row arrivals;
#pragma omp simd
    for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++) {
        const float linear = own->base + own->slope * (float)calls->lane[lane],
                    rate = linear > 0 ? linear : 0;
        weights.lane[lane] = rate * own->weight;
        arrivals.lane[lane] = (int16_t)(rate + dither);
    }
    visit(self, own, draw, arrivals.part, &weights, filling);
}

/* In a large network a visit would wait for memory. So its rows are fetched some steps ahead, and
 * its first link's, which needs its hops, later. */
CF_INLINE void fetch_ahead(const cf_lanes *self, const cf_call_source *far,
                           const cf_call_source *near)
{
    __builtin_prefetch(self->board->hops + far->first_hop);
    __builtin_prefetch(self->visits + far->demand);
    __builtin_prefetch(self->calls + far->calls);
    for (size_t r = 0; r < far->routes; r++) {
        __builtin_prefetch(self->calls + far->calls + 1 + r);
        __builtin_prefetch(self->passed + far->passed + r);
    }
    if (near->routes > 0)
        __builtin_prefetch(self->idle + self->board->hops[near->first_hop].link);
}

CF_VECTORISED static void take_steps(cf_lanes *self, size_t count, bool is_filling,
                                     cf_lane_sums *tally)
{
    const cf_switchboard *board = self->board;
    const cf_call_source *chosen[BATCH];
    random_half seeds[2][HALVES];
    half filling = {0};
    uint32_t dither = self->dither;
    for (size_t lane = 1; is_filling && lane < HALF; lane += 2)
        filling[lane] = INT16_MAX;
    for (size_t i = 0; i < count; i++) {
        const uint64_t position = cf_random_bits(&self->random) * (uint64_t)board->source_count;
        const cf_alias_column *own = &board->columns[position >> 32];
        chosen[i] = &board->sources[own->source[(uint32_t)position >= own->threshold]];
        __builtin_prefetch(chosen[i]);
    }
    memcpy(seeds, self->seeds, sizeof seeds);
    for (size_t i = 0; i < count; i++) {
        const cf_call_source *own = chosen[i];
        half draw[HALVES];
        if (board->call_rows > CACHED_ROWS && i + AHEAD < count)
            fetch_ahead(self, chosen[i + AHEAD], chosen[i + AHEAD / 2]);
        for (size_t h = 0; h < HALVES; h++) {
            const random_half mixed = seeds[0][h] ^ (seeds[0][h] << 23), last = seeds[1][h];
            seeds[0][h] = last;
            seeds[1][h] = mixed ^ last ^ (mixed >> 18) ^ (last >> 5);
            draw[h] = (half)((unsigned_half)(seeds[1][h] + last) >> 2);
        }
        /* The arrivals' share is rounded up or down so that its mean is right. */
        dither += UINT32_C(0x9e3779b9);
        const half arrivals = (half){0} + (int16_t)((own->arrivals + (dither >> 16)) >> 16);
        if (own->is_plain)
            visit(self, own, draw, (const half[HALVES]){arrivals, arrivals}, NULL, &filling);
        else
            visit_any(self, own, draw, (float)(dither >> 16) * 0x1p-16F, &filling);
        if (++self->visits[own->demand] % VISITS_BETWEEN_COUNTS == 0)
            count_visits(self, own->demand, VISITS_BETWEEN_COUNTS, tally);
    }
    memcpy(self->seeds, seeds, sizeof seeds);
    self->dither = dither;
}

/* Keeps the rows of large links within the window, which the next steps cannot then leave. */
static void slide_windows(const cf_lanes *self)
{
    for (size_t i = 0; i < self->board->large_count * CF_RUNS_AT_ONCE; i++) {
        int16_t *idle =
            &self->idle[self->board->large[i / CF_RUNS_AT_ONCE]].lane[i % CF_RUNS_AT_ONCE];
        const int32_t all = *idle + self->beyond_window[i];
        *idle = (int16_t)(all < CF_LANE_WINDOW ? all : CF_LANE_WINDOW);
        self->beyond_window[i] = all - *idle;
    }
}

CF_VECTORISED static void sample_links(const row *idle, size_t links, double *congestion)
{
    for (size_t link = 0; link < links; link++) {
        int16_t full = 0;
#pragma omp simd reduction(+ : full)
        for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
            full = (int16_t)(full + (idle[link].lane[lane] <= 0));
        congestion[link] += full;
    }
}

static void forget_counts(const cf_lanes *self, cf_lane_sums *tally)
{
    const cf_trunks *trunks = self->board->trunks;
    const size_t routes = trunks->first_route[trunks->demands];
    memset(self->passed, 0, routes * sizeof(row));
    memset(self->weighed, 0, (trunks->is_poisson ? 0 : routes) * sizeof(real_row));
    memset(self->visits, 0, trunks->demands * sizeof *self->visits);
    memset(self->lost, 0, trunks->demands * CF_RUNS_AT_ONCE * sizeof *self->lost);
    memset(tally->passed, 0, routes * sizeof(double));
    memset(tally->congestion, 0, trunks->links * sizeof(double));
}

static void start(cf_lanes *self, uint64_t seed)
{
    const cf_switchboard *board = self->board;
    cf_random_seed(&self->random, seed, 0);
    self->dither = 0;
    for (size_t i = 0; i < CF_RUNS_AT_ONCE / 2; i++)
        self->seeds[i % 2][i / 2 % HALVES][i / 2 / HALVES] = cf_substream(seed, 1 + i);
    memset(self->calls, 0, board->call_rows * sizeof(row));
    for (size_t i = 0; i < board->trunks->links * CF_RUNS_AT_ONCE; i++)
        self->idle[i / CF_RUNS_AT_ONCE].lane[i % CF_RUNS_AT_ONCE] =
            (int16_t)(board->idle[i / CF_RUNS_AT_ONCE] < CF_LANE_WINDOW
                          ? board->idle[i / CF_RUNS_AT_ONCE]
                          : CF_LANE_WINDOW);
    for (size_t i = 0; i < board->large_count * CF_RUNS_AT_ONCE; i++)
        self->beyond_window[i] = board->idle[board->large[i / CF_RUNS_AT_ONCE]] - CF_LANE_WINDOW;
}

/* The weighed visits that pass a route are Z / A times the rate of the calls that do. After the
 * last route that is the loss. Before it, the rate less that of lost calls is what later routes
 * carry. */
static void undo_weights(const cf_switchboard *board, size_t demand, double *passed)
{
    const uint32_t *span = board->trunks->first_route + demand;
    const double z =
        cf_calls_of(board->trunks, board->scenario, demand, board->trial.scale).peakedness;
    bool has_opened = false;
    for (size_t j = span[0]; z != 1 && j < span[1]; j++) {
        const double lost = passed[span[1] - 1];
        has_opened |= cf_board_is_open(board, demand, j);
        passed[j] = has_opened ? cf_min(lost + (passed[j] - lost) / z, CF_RUNS_AT_ONCE) : passed[j];
    }
}

static void sum_up(const cf_lanes *self, double samples, cf_lane_sums *tally)
{
    const cf_trunks *trunks = self->board->trunks;
    for (size_t k = 0; k < trunks->demands; k++) {
        const double visits = cf_max((double)self->visits[k], 1),
                     *lost = self->lost + k * CF_RUNS_AT_ONCE;
        count_visits(self, k, (double)(self->visits[k] % VISITS_BETWEEN_COUNTS), tally);
        for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++)
            tally->passed[j] /= visits;
        undo_weights(self->board, k, tally->passed);
        tally->loss_squared[k] = 0;
        for (size_t lane = 0; lane < CF_RUNS_AT_ONCE; lane++)
            tally->loss_squared[k] += lost[lane] / visits * (lost[lane] / visits);
    }
    for (size_t link = 0; link < trunks->links; link++)
        tally->congestion[link] /= cf_max(samples, 1);
}

void cf_run_lanes(cf_lanes *lanes, uint64_t seed, cf_lane_sums *tally,
                  bool (*keep_going)(void *watcher), void *watcher)
{
    const double rate = lanes->board->rate;
    const uint64_t batches_in_sample = (uint64_t)ceil(rate / SAMPLES_OF_LINKS / BATCH),
                   filled = (uint64_t)ceil(FILLING * rate / BATCH),
                   warm = filled + (uint64_t)ceil((cf_warm_up(lanes->board->trunks) - FILLING) *
                                                  rate / BATCH),
                   end = warm + (uint64_t)ceil(cf_max(tally->holding_times, 1) * rate / BATCH);
    uint64_t batch = 0;
    double samples = 0;
    size_t stride = BATCH;
    while (lanes->board->large_count > 0 &&
           (double)stride * lanes->board->trunks->widest > CF_LANE_HEADROOM)
        stride /= 2;
    start(lanes, seed);
    forget_counts(lanes, tally);
    for (; batch < end && ((batch + 1) % (STEPS_BETWEEN_POLLS / BATCH) != 0 || keep_going(watcher));
         batch++) {
        if (batch == warm)
            forget_counts(lanes, tally);
        for (size_t done = 0; done < BATCH; done += stride) {
            take_steps(lanes, stride, batch < filled, tally);
            slide_windows(lanes);
        }
        if (batch >= warm && (batch - warm) % batches_in_sample == 0) {
            sample_links(lanes->idle, lanes->board->trunks->links, tally->congestion);
            samples++;
        }
    }
    tally->holding_times = batch > warm ? (double)(batch - warm) * BATCH / rate : 0;
    sum_up(lanes, samples, tally);
}
