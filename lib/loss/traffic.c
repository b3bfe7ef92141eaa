#include "loss/traffic.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "teletraffic/erlang_batch.h"

/* A load that has changed by no more than this share has only been rounded differently. */
#define ROUNDING 1e-13
enum { ROWS_AT_A_TIME = 128, PASSES_TO_GAIN = 10 };

bool cf_loss_model_create(cf_loss_model *traffic, const cf_trunks *trunks, cf_team *team,
                          cf_pool *pool)
{
    const size_t links = trunks->links, slots = cf_most_slots(trunks);
    *traffic = (cf_loss_model){
        .trunks = trunks,
        .team = team,
        .circuits = CF_NEW(pool, double, links),
        .reserve = CF_NEW(pool, double, links),
        .scale = 1,
        .scenarios = CF_NEW(pool, cf_scenario, trunks->scenarios),
        .state = CF_NEW(pool, cf_load, cf_state_size(trunks)),
        .odds = CF_NEW(pool, double, trunks->streams),
        .loss = CF_NEW(pool, double, trunks->streams),
        .usage = CF_NEW(pool, double, trunks->streams),
        .carried = CF_NEW(pool, double, trunks->scenarios *cf_candidate_count(trunks))};
    for (size_t scenario = 0; !pool->failed && scenario < trunks->scenarios; scenario++) {
        traffic->scenarios[scenario] = (cf_scenario){
            .load = traffic->state + 2 * scenario * links,
            .groups = CF_NEW(pool, cf_group_model, links),
            .levels = CF_NEW(pool, cf_level, links),
            .implied = traffic->state + (2 * scenario + 1) * links,
            .by_circuits = CF_NEW(pool, double, links),
            .offers = CF_NEW(pool, cf_load, slots),
            .by_level = CF_NEW(pool, cf_level, slots),
            .by_misfit = trunks->narrowest < trunks->widest ? CF_NEW(pool, double, slots) : NULL,
            .image = CF_NEW(pool, cf_load, links),
            .residual = CF_NEW(pool, cf_load, links)};
        cf_anderson_create(&traffic->scenarios[scenario].mixer, 3 * links, pool);
    }
    return !pool->failed;
}

/* The work on one scenario. Where there are several, threads share those and not their parts. */
typedef struct task {
    cf_loss_model *traffic;
    cf_settling how;
    const double *price;
    size_t scenario;
    cf_scenario *own;
    cf_team *team;
} task;

static void over_range(task *self, size_t count, cf_range_task work, double *sums)
{
    cf_parallel_ranges(self->team, count, ROWS_AT_A_TIME, work, self, sums);
}

static bool has_moved(cf_load before, cf_load now)
{
    return fabs(now.mean - before.mean) + fabs(now.variance - before.variance) +
               fabs(now.first - before.first) >
           ROUNDING * now.mean;
}

static void level_links(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_loss_model *traffic = self->traffic;
    cf_group_model *batch[CF_BATCH];
    (void)sums;
    for (size_t link = begin, count = 0; link < end; link++) {
        cf_group_model *group = &self->own->groups[link];
        const bool is_new = group->fit.mean == 0 || has_moved(group->load, self->own->load[link]);
        const double circuits =
            cf_is_down(traffic->trunks, self->scenario, link) ? 0 : traffic->circuits[link];
        if (is_new || group->circuits != circuits || group->reserve != traffic->reserve[link]) {
            group->load = is_new ? self->own->load[link] : group->load;
            group->circuits = circuits;
            group->grain = traffic->trunks->grain[link];
            group->reserve = traffic->reserve[link];
            batch[count++] = group;
        }
        if (count == CF_BATCH || link + 1 == end) {
            cf_find_levels(count, batch);
            count = 0;
        }
    }
    for (size_t link = begin; link < end; link++)
        self->own->levels[link] = self->own->groups[link].level;
}

static void offer_streams(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_loss_model *traffic = self->traffic;
    const cf_trunks *trunks = traffic->trunks;
    double *carried = traffic->carried + self->scenario * cf_candidate_count(trunks);
    (void)sums;
    for (size_t k = begin, at = self->scenario * trunks->demands + k; k < end; k++, at++) {
        const cf_stream stream = cf_stream_of(traffic, self->scenario, k);
        const cf_outcome found = cf_offer_stream(&stream, self->own->offers + trunks->first_slot[k],
                                                 carried + trunks->first_route[k]);
        traffic->odds[at] = stream.calls.erlangs > 0 ? found.odds : 0;
        traffic->loss[at] = traffic->odds[at] / (1 + found.odds);
        traffic->usage[at] = found.usage;
    }
}

/* Blocking changes by about its own size when a large load moves by its root, or a small one by
 * itself. Loads below a millionth of an erlang matter to no other stream. */
static double scale_of(cf_load load)
{
    return cf_min(load.mean, sqrt(load.mean)) + 1e-6;
}

static void set_residual(const task *self, size_t link, cf_load before, double weight, double *sum)
{
    cf_load residual = {0, 0, 0};
    cf_add_load(&residual, weight, self->own->image[link]);
    cf_add_load(&residual, -weight, before);
    self->own->residual[link] = residual;
    *sum += cf_load_dot(residual, residual);
}

static void gather_offers(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_groups *users = &self->traffic->trunks->users;
    for (size_t link = begin; link < end; link++) {
        cf_load load = {0, 0, 0};
        for (size_t u = users->first[link]; u < users->first[link + 1]; u++)
            cf_add_load(&load, 1, self->own->offers[users->items[u]]);
        self->own->image[link] = load;
        set_residual(self, link, self->own->load[link], 1 / scale_of(load), &sums[0]);
        sums[1] += load.mean > 0;
    }
}

/* Returns the root mean square of the residuals. */
static double offer_scenario(task *self)
{
    double sums[CF_MAX_SUMS];
    over_range(self, self->traffic->trunks->demands, offer_streams, NULL);
    over_range(self, self->traffic->trunks->links, gather_offers, sums);
    self->own->passes++;
    return sqrt(sums[0] / (sums[1] + 1));
}

void cf_restart_traffic(cf_loss_model *traffic, double odds)
{
    const size_t links = traffic->trunks->links;
    for (size_t scenario = 0; scenario < traffic->trunks->scenarios; scenario++) {
        cf_scenario *own = &traffic->scenarios[scenario];
        for (size_t link = 0; link < links; link++) {
            const double own_odds = cf_is_down(traffic->trunks, scenario, link)
                                        ? CF_CLOSED
                                        : odds / traffic->trunks->grain[link];
            own->levels[link] = (cf_level){.odds = {own_odds, own_odds}};
        }
        offer_scenario(
            &(task){.traffic = traffic, .scenario = scenario, .own = own, .team = traffic->team});
        memcpy(own->load, own->image, links * sizeof *own->load);
    }
}

static void mix(cf_scenario *own, cf_load *next)
{
    cf_anderson_step(&own->mixer, (const double *)own->image, (const double *)own->residual,
                     (double *)next);
}

/* A mix that is far from the last image is outside the range in which the past is a guide. */
static void mix_loads(cf_scenario *own, size_t links)
{
    mix(own, own->load);
    for (size_t link = 0; link < links; link++) {
        const cf_load image = own->image[link], mixed = own->load[link];
        if (!(mixed.mean > image.mean / 2 && mixed.mean < 2 * image.mean && mixed.first >= 0 &&
              mixed.variance < 2 * image.variance))
            own->load[link] = image;
    }
}

/* Links in series can swing for ever between blocking and shielding each other. So passes that have
 * stopped gaining become plain, and then ever shorter. */
static void settle_scenario(task *self)
{
    cf_scenario *own = self->own;
    const size_t links = self->traffic->trunks->links;
    double best = INFINITY, damping = self->how.is_plain ? 1 : 2;
    own->mixer.steps = 0;
    for (size_t pass = 0, idle = 0;; pass++) {
        over_range(self, links, level_links, NULL);
        own->error = offer_scenario(self);
        if (own->error <= self->how.tolerance || pass + 1 >= self->how.most_passes)
            return;
        idle = own->error < best ? 0 : idle + 1;
        best = cf_min(own->error, best);
        if (idle == PASSES_TO_GAIN) {
            damping = cf_max(damping / 2, 1.0 / 16);
            best = INFINITY;
        }
        if (damping > 1)
            mix_loads(own, links);
        for (size_t link = 0; damping <= 1 && link < links; link++) {
            cf_add_load(&own->load[link], -damping, own->load[link]);
            cf_add_load(&own->load[link], damping, own->image[link]);
        }
    }
}

static void price_streams(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_trunks *trunks = self->traffic->trunks;
    (void)sums;
    for (size_t k = begin; k < end; k++) {
        const cf_stream stream = cf_stream_of(self->traffic, self->scenario, k);
        cf_price_stream(&stream, self->price[self->scenario * trunks->demands + k],
                        self->own->implied, self->own->by_level + trunks->first_slot[k],
                        self->own->by_misfit != NULL ? self->own->by_misfit + trunks->first_slot[k]
                                                     : NULL);
    }
}

static void gather_costs(void *context, size_t begin, size_t end, double *sums)
{
    const task *self = context;
    const cf_groups *users = &self->traffic->trunks->users;
    cf_scenario *own = self->own;
    for (size_t link = begin; link < end; link++) {
        cf_level sum = {0};
        for (size_t u = users->first[link]; u < users->first[link + 1]; u++)
            for (int kind = 0; kind < CF_KINDS_OF_ATTEMPT; kind++) {
                sum.odds[kind] += own->by_level[users->items[u]].odds[kind];
                sum.burst[kind] += own->by_level[users->items[u]].burst[kind];
            }
        double by_misfit = 0;
        for (size_t u = users->first[link]; own->by_misfit != NULL && u < users->first[link + 1];
             u++)
            by_misfit += own->by_misfit[users->items[u]];
        own->image[link] = cf_by_load(&own->groups[link], &sum);
        own->by_circuits[link] =
            cf_is_down(self->traffic->trunks, self->scenario, link)
                ? 0
                : by_misfit + cf_level_dot(&sum, &own->groups[link].by_circuits);
        const double weight = scale_of(own->load[link]);
        set_residual(self, link, own->implied[link], weight, &sums[0]);
        sums[1] += weight * weight * cf_load_dot(own->image[link], own->image[link]);
    }
}

static void price_scenario(task *self)
{
    const cf_trunks *trunks = self->traffic->trunks;
    cf_scenario *own = self->own;
    own->mixer.steps = 0;
    for (size_t pass = 0; pass < self->how.most_passes; pass++) {
        double sums[CF_MAX_SUMS];
        over_range(self, trunks->demands, price_streams, NULL);
        over_range(self, trunks->links, gather_costs, sums);
        own->passes += 2;
        own->error = sums[1] == 0 ? 0 : sqrt(sums[0] / sums[1]);
        if (own->error <= self->how.tolerance)
            break;
        mix(own, own->implied);
    }
    memcpy(own->implied, own->image, trunks->links * sizeof *own->implied);
    if (!(own->error <= self->how.tolerance)) {
        /* The costs that the streams themselves see are still a guide. */
        memset(own->implied, 0, trunks->links * sizeof *own->implied);
        over_range(self, trunks->demands, price_streams, NULL);
        over_range(self, trunks->links, gather_costs, (double[CF_MAX_SUMS]){0});
        own->error = NAN;
    }
}

static void rest_scenario(const task *self)
{
    const size_t links = self->traffic->trunks->links;
    self->own->error = 0;
    memset(self->own->implied, 0, links * sizeof *self->own->implied);
    memset(self->own->by_circuits, 0, links * sizeof *self->own->by_circuits);
}

static void work_on_scenario(void *context, size_t scenario, size_t worker)
{
    task self = *(const task *)context;
    (void)worker;
    self.scenario = scenario;
    self.own = &self.traffic->scenarios[scenario];
    if (self.how.is_resting != NULL && self.how.is_resting[scenario])
        rest_scenario(&self);
    else if (self.price == NULL)
        settle_scenario(&self);
    else
        price_scenario(&self);
}

static void work_on_scenarios(cf_loss_model *traffic, const double *price, cf_settling how)
{
    const size_t scenarios = traffic->trunks->scenarios;
    cf_parallel_for(scenarios > 1 ? traffic->team : NULL, scenarios, work_on_scenario,
                    &(task){traffic, how, price, .team = scenarios > 1 ? NULL : traffic->team});
}

bool cf_settle_traffic(cf_loss_model *traffic, cf_settling how)
{
    bool is_settled = true;
    work_on_scenarios(traffic, NULL, how);
    for (size_t scenario = 0; scenario < traffic->trunks->scenarios; scenario++)
        is_settled &= traffic->scenarios[scenario].error <= how.tolerance;
    return is_settled;
}

double cf_find_implied_costs(cf_loss_model *traffic, const double *price, cf_settling how)
{
    const cf_trunks *trunks = traffic->trunks;
    double rest = 0;
    work_on_scenarios(traffic, price, how);
    for (const cf_scenario *own = traffic->scenarios; own < traffic->scenarios + trunks->scenarios;
         own++) {
        rest = isnan(own->error) ? NAN : rest;
        if (how.is_resting != NULL && how.is_resting[own - traffic->scenarios])
            continue;
        for (size_t slot = 0; slot < trunks->first_slot[trunks->demands]; slot++)
            rest += cf_load_dot(own->implied[trunks->slots[slot].link], own->offers[slot]);
        for (size_t link = 0; link < trunks->links; link++)
            rest -= cf_load_dot(own->implied[link], own->load[link]);
    }
    return rest;
}

double cf_cost_by_circuits(const cf_loss_model *traffic, size_t link)
{
    double sum = 0;
    for (size_t scenario = 0; scenario < traffic->trunks->scenarios; scenario++)
        sum += traffic->scenarios[scenario].by_circuits[link];
    return sum;
}

double cf_cost_by_erlangs(const cf_loss_model *traffic, size_t stream)
{
    const cf_trunks *trunks = traffic->trunks;
    const cf_scenario *own = &traffic->scenarios[stream / trunks->demands];
    const size_t k = stream % trunks->demands;
    double sum = traffic->usage[stream];
    for (size_t slot = trunks->first_slot[k]; slot < trunks->first_slot[k + 1]; slot++)
        sum += cf_load_dot(own->implied[trunks->slots[slot].link], own->offers[slot]);
    return sum / trunks->traffic[stream];
}

double cf_usage_cost(const cf_loss_model *traffic)
{
    const cf_trunks *trunks = traffic->trunks;
    cf_sum usage = {0};
    for (size_t stream = 0;
         trunks->minute_charge != NULL && stream < trunks->hours * trunks->demands; stream++)
        cf_sum_add(&usage, traffic->usage[stream]);
    return cf_sum_total(usage);
}
