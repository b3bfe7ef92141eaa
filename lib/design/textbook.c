#include "design/textbook.h"

#include <string.h>

/* For a load that counts in circuits or in grains. */
static double circuits_for(cf_load load, double blocking)
{
    cf_equivalent fit = {0};
    cf_erlang_root root = {0};
    return load.mean > 1e-9 ? cf_size_by_ert(&fit, &root, load.mean, cf_peakedness_of(load),
                                             load.mean * blocking)
                                  .circuits
                            : 0;
}

double *cf_direct_only_design(const cf_trunks *trunks, cf_pool *pool, double *cost)
{
    double *traffic = CF_NEW(pool, double, trunks->scenarios * trunks->links),
           *blocking = cf_pool_filled(pool, trunks->scenarios * trunks->links, 1),
           *circuits = cf_pool_copy(pool, trunks->least, trunks->links, sizeof(double));
    bool exists =
        trunks->is_poisson && trunks->minute_charge == NULL && trunks->scenarios == trunks->hours;
    if (pool->failed)
        return NULL;
    for (size_t stream = 0; exists && stream < trunks->streams; stream++) {
        if (trunks->traffic[stream] == 0)
            continue;
        const size_t k = stream % trunks->demands;
        const cf_path path = cf_route_path(trunks, trunks->first_route[k]);
        for (size_t i = 0; i < path.length; i++) {
            const size_t at = stream / trunks->demands * trunks->links + path.links[i];
            traffic[at] += trunks->traffic[stream];
            blocking[at] = cf_min(trunks->target[k] / (double)path.length, blocking[at]);
        }
    }
    for (size_t at = 0; exists && at < trunks->scenarios * trunks->links; at++) {
        const size_t link = at % trunks->links;
        const double needed =
            circuits_for((cf_load){traffic[at], traffic[at], traffic[at]}, blocking[at]);
        exists &= needed <= trunks->most[link];
        circuits[link] = cf_max(cf_round_up(trunks, link, needed), circuits[link]);
    }
    *cost = exists ? cf_cost_of_circuits(trunks, circuits) : NAN;
    return circuits;
}

/* A link is final if it is on some demand's last route, and high-usage otherwise. */
typedef struct role {
    double target;     /* final: the strictest target among those demands; otherwise 0 */
    double cost_ratio; /* high-usage: its cost over that of the alternative which it spares */
} role;

static double route_cost(const cf_trunks *trunks, size_t demand, size_t route)
{
    return cf_busy_cost(trunks, demand, cf_route_path(trunks, route));
}

static role role_of(const cf_trunks *trunks, size_t link)
{
    double target = INFINITY, spared = 0, traffic = 0;
    for (size_t u = trunks->users.first[link]; u < trunks->users.first[link + 1]; u++) {
        const cf_slot *slot = cf_user(trunks, u);
        const size_t route =
            trunks->first_route[slot->demand] + (size_t)(63 - __builtin_clzll(slot->routes));
        if (route + 1 == trunks->first_route[slot->demand + 1]) {
            target = cf_min(trunks->target[slot->demand], target);
            continue;
        }
        spared += trunks->peak[slot->demand] *
                  (route_cost(trunks, slot->demand, route + 1) -
                   route_cost(trunks, slot->demand, route) + trunks->cost[link]);
        traffic += trunks->peak[slot->demand];
    }
    return (role){isinf(target) ? 0 : target,
                  spared > 0 ? trunks->cost[link] * traffic / spared : INFINITY};
}

/* The link's overflow in a scenario, if it had that many circuits and no reserve. */
static double overflow_from(cf_group_model *group, double circuits)
{
    group->circuits = circuits;
    group->reserve = 0;
    cf_find_levels(1, &group);
    return group->load.mean * cf_share_blocked(group);
}

/* The largest group whose last circuit carries at least `worth` erlangs, searched from `circuits`.
 */
static double economic_size(cf_group_model group, double worth, double circuits)
{
    double low = 0, high = ceil(group.load.mean + 8 * sqrt(group.load.variance)) + 8;
    for (int probe = 0; high - low > 1; probe++) {
        /* The last size, and then its neighbour, usually settle it. */
        circuits = probe < 2 ? cf_clamp(circuits, low + 1, high - 1) : floor((low + high) / 2);
        if (overflow_from(&group, circuits - 1) - overflow_from(&group, circuits) >= worth)
            low = circuits;
        else
            high = circuits;
    }
    return low;
}

/* gamma is what a circuit added to an alternative route carries; final groups block `share` of
 * their target. A link gets the most that any scenario asks for. */
static double size_by_rule(const cf_loss_model *traffic, size_t link, role own, double gamma,
                           double share)
{
    const cf_trunks *trunks = traffic->trunks;
    const double module = trunks->module[link], installed = trunks->installed[link];
    double size = 0;
    for (size_t scenario = 0; scenario < (own.target > 0 ? trunks->scenarios : trunks->hours);
         scenario++) {
        const cf_failure *failure = cf_failure_in(trunks, scenario);
        const double target = failure == NULL || isnan(failure->loss) ? own.target : failure->loss;
        cf_group_model group = traffic->scenarios[scenario].groups[link];
        group.load = traffic->scenarios[scenario].load[link];
        group.grain = trunks->grain[link];
        if (own.target == 0)
            size = cf_max(installed + module * round((economic_size(group, gamma * own.cost_ratio,
                                                                    traffic->circuits[link]) -
                                                      installed) /
                                                     module),
                          size);
        else if (!cf_is_down(trunks, scenario, link))
            size = cf_max(group.grain *
                              circuits_for(cf_load_in_grains(&group), cf_min(share * target, 0.9)),
                          size);
    }
    return cf_round_up(traffic->trunks, link, size);
}

/* Sizing and offering take turns, since each group's load depends on the others. A link that has
 * been offered nothing yet must not look closed to the next turn. */
static void apply_rules(cf_loss_model *traffic, const role *roles, double gamma, double share)
{
    enum { TURNS = 5 };
    const cf_trunks *trunks = traffic->trunks;
    cf_restart_traffic(traffic, 0);
    for (int turn = 1;; turn++) {
        for (size_t link = 0; link < trunks->links; link++)
            traffic->circuits[link] = size_by_rule(traffic, link, roles[link], gamma, share);
        if (turn == TURNS)
            return;
        for (size_t link = 0; link < trunks->links; link++)
            if (traffic->circuits[link] == 0 && roles[link].target > 0)
                traffic->circuits[link] = trunks->widest + traffic->reserve[link];
        cf_settle_traffic(traffic, (cf_settling){0, 1, true, NULL});
        for (const cf_scenario *own = traffic->scenarios;
             own < traffic->scenarios + trunks->scenarios; own++)
            memcpy(own->load, own->image, trunks->links * sizeof *own->load);
    }
}

/* The link that blocks most on the first of the stream's routes that has one with room; or CF_NONE.
 */
static uint32_t link_to_enlarge(const cf_loss_model *traffic, size_t stream)
{
    const cf_trunks *trunks = traffic->trunks;
    const cf_level *levels = traffic->scenarios[stream / trunks->demands].levels;
    const size_t k = stream % trunks->demands;
    uint32_t found = CF_NONE;
    for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1] && found == CF_NONE;
         j++) {
        const cf_path path = cf_route_path(trunks, j);
        const int kind = j == trunks->first_route[k] ? CF_FIRST : CF_LATER;
        double worst = trunks->target[stream] / trunks->widest / 1000;
        if (cf_path_is_down(trunks, stream / trunks->demands, path))
            continue;
        for (const uint32_t *link = path.links; link < path.links + path.length; link++) {
            const double circuits = traffic->circuits[*link],
                         odds = circuits < cf_width_of(trunks, k) && !trunks->is_poisson
                                    ? CF_CLOSED
                                    : levels[*link].odds[kind];
            if (odds > worst && circuits < trunks->most[*link]) {
                worst = odds;
                found = *link;
            }
        }
    }
    return found;
}

/* Where single modules have not done it, the steps grow. */
size_t cf_add_direct_circuits(cf_sizer *sizer)
{
    enum { SINGLE_STEPS = 8, MOST_STEPS = 400 };
    const cf_trunks *trunks = sizer->trunks;
    cf_loss_model *traffic = &sizer->traffic;
    for (size_t step = 0;; step++) {
        size_t failing = 0, added = 0;
        const size_t modules = 1 + step / SINGLE_STEPS;
        cf_measure_breach(sizer);
        for (size_t stream = 0; stream < trunks->streams; stream++) {
            failing += sizer->breach[stream] > 0;
            const uint32_t link = sizer->breach[stream] > 0 && step < MOST_STEPS
                                      ? link_to_enlarge(traffic, stream)
                                      : CF_NONE;
            if (link == CF_NONE ||
                traffic->circuits[link] != traffic->scenarios->groups[link].circuits)
                continue;
            traffic->circuits[link] = cf_round_up(
                trunks, link,
                traffic->circuits[link] +
                    (double)modules * cf_max(trunks->grain[link], trunks->module[link]));
            added++;
        }
        if (added == 0 || !cf_run_poll(sizer->run))
            return failing;
    }
}

typedef struct tuner {
    cf_sizer *sizer;
    role *roles;
    double *best, best_cost, gamma, share;
    size_t failing;
} tuner;

static void try_knobs(tuner *self, double gamma, double share)
{
    cf_loss_model *traffic = &self->sizer->traffic;
    if (self->best_cost < INFINITY && !cf_run_poll(self->sizer->run))
        return;
    apply_rules(traffic, self->roles, gamma, share);
    const size_t failing = cf_add_direct_circuits(self->sizer);
    const double cost = cf_bill(traffic);
    if (failing > self->failing || (failing == self->failing && cost >= self->best_cost))
        return;
    memcpy(self->best, traffic->circuits, traffic->trunks->links * sizeof(double));
    *self = (tuner){self->sizer, self->roles, self->best, cost, gamma, share, failing};
}

/* The four neighbours of the best point, at ever finer spacing. */
static void tune(tuner *self)
{
    enum { SPACINGS = 4 };
    try_knobs(self, 0.7, 0.5);
    for (int level = 0; level < SPACINGS; level++) {
        const double step = ldexp(1, -level), gamma = self->gamma, share = self->share;
        try_knobs(self, gamma, share * exp2(step));
        if (self->share == share)
            try_knobs(self, gamma, share / exp2(step));
        try_knobs(self, gamma + 0.2 * step, self->share);
        if (self->gamma == gamma)
            try_knobs(self, gamma - 0.2 * step, self->share);
    }
}

bool cf_textbook_design(cf_sizer *sizer, double *cost)
{
    const cf_trunks *trunks = sizer->trunks;
    cf_pool pool = {.log = trunks->model->log};
    tuner self = {sizer, CF_NEW(&pool, role, trunks->links), CF_NEW(&pool, double, trunks->links),
                  INFINITY, .failing = SIZE_MAX};
    const bool ok = !pool.failed;
    for (size_t link = 0; ok && link < trunks->links; link++)
        self.roles[link] = role_of(trunks, link);
    if (ok) {
        tune(&self);
        memcpy(sizer->traffic.circuits, self.best, trunks->links * sizeof(double));
        cf_restart_traffic(&sizer->traffic, 0);
        cf_measure_breach(sizer);
    }
    *cost = self.failing == 0 ? self.best_cost : NAN;
    cf_pool_clear(&pool);
    return ok;
}
