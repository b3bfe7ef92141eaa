#include "loss/switchboard.h"

#include "base/arithmetic.h"
#include "loss/diagram.h"

enum {
    MOST_ERLANGS = 1000, /* of a source, so that its unit is not coarse */
    LEAST_RATE = 16      /* of visits to a source in a holding time */
};
#define TWO_TO_32 4294967296.0

static double count_parts(cf_call_kind calls)
{
    return ceil(calls.erlangs / cf_min(calls.peakedness, 1) / MOST_ERLANGS);
}

/* Smooth traffic comes from a number of callers, and each part gets whole ones. */
static double erlangs_before(cf_call_kind calls, double part, double parts)
{
    const double erlangs = calls.erlangs * part / parts, each = 1 - calls.peakedness;
    return each > 0 && part < parts ? each * floor(erlangs / each) : erlangs;
}

/* The range has room for more calls than a part has with a chance of 1e-8, even with no loss, and
 * for the arrivals beside them. Peaked traffic has a geometric tail. */
static double unit_for(cf_call_kind calls, double parts)
{
    const double z = calls.peakedness, erlangs = calls.erlangs / parts + (z < 1 && parts > 1),
                 most = erlangs + 6 * sqrt(erlangs * z) + 4 + 18 * cf_max(z - 1, 0);
    return floor(CF_LANE_RANGE / cf_max(erlangs / z + cf_max(most * (2 - 1 / z), 1), LEAST_RATE));
}

double cf_step_rate(const cf_trunks *trunks, size_t scenario)
{
    double rate = 0;
    for (size_t k = 0; k < trunks->demands; k++) {
        const cf_call_kind calls = cf_calls_of(trunks, scenario, k, 1);
        const double parts = count_parts(calls);
        rate += parts > 0 ? parts * CF_LANE_RANGE / unit_for(calls, parts) : 0;
    }
    return rate;
}

static void add_parts(cf_switchboard *self, cf_call_source own, cf_call_kind calls, double parts)
{
    own.is_plain = cf_is_plain(calls);
    own.slope = (float)(1 - 1 / calls.peakedness);
    own.weight = (float)(parts * calls.peakedness / (calls.erlangs * own.unit));
    for (size_t part = 0; part < (size_t)parts; part++) {
        const double erlangs = erlangs_before(calls, (double)part + 1, parts) -
                               erlangs_before(calls, (double)part, parts);
        own.base = (float)(erlangs / calls.peakedness * own.unit);
        own.arrivals = (uint32_t)round(erlangs * own.unit * 65536);
        own.calls = (uint32_t)self->call_rows;
        self->call_rows += 1 + own.routes;
        self->sources[self->source_count++] = own;
        self->rate += (double)CF_LANE_RANGE / own.unit;
    }
}

/* `most_busy` is by link: more circuits than it could ever use. */
static void add_sources(cf_switchboard *self, double *most_busy)
{
    const cf_trunks *trunks = self->trunks;
    for (uint32_t k = 0, hops = 0; k < trunks->demands; k++) {
        const cf_call_kind calls = cf_calls_of(trunks, self->scenario, k, self->trial.scale);
        const double parts = count_parts(calls);
        if (parts == 0)
            continue;
        const double unit = unit_for(calls, parts);
        cf_call_source own = {k, hops, .passed = trunks->first_route[k], .unit = (int16_t)unit,
                              .width = (int16_t)calls.width};
        for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++) {
            const cf_path path = cf_route_path(trunks, j);
            if (!cf_board_is_open(self, k, j))
                continue;
            for (size_t i = 0; i < path.length; i++) {
                const uint32_t link = path.links[i];
                const double reserve = j > trunks->first_route[k] ? self->trial.reserve[link] : 0;
                self->hops[hops++] =
                    (cf_hop){link, (int16_t)cf_min(calls.width + reserve, CF_LANE_WINDOW),
                             i + 1 == path.length};
                most_busy[link] += parts * calls.width * (CF_LANE_RANGE / unit + 1);
            }
            own.routes++;
        }
        add_parts(self, own, calls, parts);
    }
}

/* `height` and `stack` are scratch, by source. The stack holds short columns at one end and tall
 * ones at the other. */
static void build_alias_table(cf_switchboard *self, double *height, uint32_t *stack)
{
    const size_t count = self->source_count;
    size_t shorts = 0, talls = count;
    for (uint32_t i = 0; i < count; i++) {
        height[i] = (double)CF_LANE_RANGE / self->sources[i].unit * (double)count / self->rate;
        self->columns[i] = (cf_alias_column){UINT32_MAX, {i, i}};
        stack[height[i] < 1 ? shorts++ : --talls] = i;
    }
    while (shorts > 0 && talls < count) {
        const uint32_t low = stack[--shorts], high = stack[talls];
        self->columns[low].threshold = (uint32_t)(cf_max(height[low], 0) * TWO_TO_32);
        self->columns[low].source[1] = high;
        height[high] -= 1 - height[low];
        if (height[high] < 1)
            stack[shorts++] = stack[talls++];
    }
}

static bool size_links(cf_switchboard *self, const double *most_busy)
{
    enum { MOST_RESERVE = CF_LANE_WINDOW - CF_LANE_HEADROOM - CF_MAX_BANDWIDTH };
    const cf_model *model = self->trunks->model;
    for (uint32_t link = 0; link < self->trunks->links; link++) {
        const double circuits = self->trial.circuits[link],
                     reserve = self->trial.reserve[link] < circuits ? self->trial.reserve[link] : 0,
                     idle = cf_min(circuits, most_busy[link] + reserve + 1);
        char label[CF_LABEL_SIZE];
        if (reserve > MOST_RESERVE || idle > INT32_MAX)
            return CF_REJECT(
                model->log, cf_table_place(&model->tables[CF_LINKS], link),
                "%s has %g circuits with a reserve of %g, and a simulation takes at most %d and %d",
                cf_model_label(model, CF_LINKS, link, label), circuits, reserve, INT32_MAX,
                MOST_RESERVE);
        self->idle[link] = (int32_t)idle;
        if (self->idle[link] > CF_LANE_WINDOW)
            self->large[self->large_count++] = link;
    }
    return true;
}

cf_switchboard *cf_switchboard_create(const cf_trunks *trunks, cf_trial trial, size_t scenario,
                                      cf_pool *pool)
{
    size_t sources = 0;
    for (size_t k = 0; k < trunks->demands; k++)
        sources += (size_t)count_parts(cf_calls_of(trunks, scenario, k, trial.scale));
    cf_switchboard *self = CF_NEW(pool, cf_switchboard, 1);
    double *most_busy = CF_NEW(pool, double, trunks->links),
           *height = CF_NEW(pool, double, sources);
    uint32_t *stack = CF_NEW(pool, uint32_t, sources);
    if (pool->failed)
        return NULL;
    *self = (cf_switchboard){trunks,
                             trial,
                             scenario,
                             CF_NEW(pool, cf_call_source, sources),
                             CF_NEW(pool, cf_alias_column, sources),
                             CF_NEW(pool, cf_hop, cf_most_slots(trunks)),
                             .idle = CF_NEW(pool, int32_t, trunks->links),
                             .large = CF_NEW(pool, uint32_t, trunks->links)};
    if (pool->failed)
        return NULL;
    add_sources(self, most_busy);
    build_alias_table(self, height, stack);
    return size_links(self, most_busy) ? self : NULL;
}
