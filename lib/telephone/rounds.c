/* The search for a design: rounds on the analytic model, with simulations between them that correct
 * it. */
#include <string.h>

#include "base/arithmetic.h"
#include "telephone/designer.h"
#include "telephone/routing.h"

/* A round of search, its share of the whole, the length of the simulation after it as a share of
 * the confirming one, and the weight that older simulations then keep. */
typedef struct stage {
    double first_heat, share, holding_times, fading;
    bool moves_routes;
} stage;

static const stage ANNEALED_STAGES[] = {{1, 0.05, 0.15, 0, false},
                                        {1, 0.45, 0.35, 0.5, false},
                                        {0.6, 0.3, 1, 0.5, false},
                                        {0.35, 0.2, 0, 0, false}},
                   RELAXED_STAGES[] = {{1, 0.16, 0.1, 0, true},
                                       {0.7, 0.22, 0.2, 0.2, true},
                                       {0.45, 0.18, 0.45, 0.4, true},
                                       {0.2, 0.14, 1, 0.6, false},
                                       {0, 0.14, 0, 0, false}};

/* At the default effort annealing takes about as long as two confirming simulations. */
static double sweep_budget(const cf_designer *self)
{
    const cf_trunks *trunks = &self->trunks;
    double work = 0;
    for (size_t k = 0; k < trunks->demands; k++)
        work += (double)(trunks->first_slot[k + 1] - trunks->first_slot[k] + 2) *
                (double)(trunks->first_branch[k + 1] - trunks->first_branch[k] + 8);
    return self->effort *
           cf_clamp(5e4 * trunks->total_traffic / ((double)trunks->hours * work), 200, 20000);
}

static bool anneal(cf_designer *self, const stage *now, double share)
{
    const double *allowed = self->correction.allowed;
    const cf_round round = {now->first_heat, 0, (size_t)ceil(share * sweep_budget(self)),
                            cf_fresh_seed(self)};
    /* The textbook design is a floor for the last round. With modules it is also often the better
     * place to search from, because it opens few small groups. */
    if (((now->holding_times == 0 && !self->chooses_routes && !self->chooses_reserves) ||
         (self->modular && now->first_heat == 1 && now->fading > 0)) &&
        !(cf_repair_design(self, CF_WHERE_CHEAPEST) && cf_try_textbook(self, false)))
        return false;
    /* The opening decides which links of a mesh are closed, and later rounds seldom undo that. */
    const size_t annealers =
        now == ANNEALED_STAGES && !self->hierarchy && !self->modular ? CF_MOST_ANNEALERS : 2;
    return cf_anneal(&self->traffic, allowed, round, annealers, &self->run) &&
           (!self->modular || cf_exchange_modules(&self->traffic, allowed, round, &self->run)) &&
           cf_record_design(self);
}

/* At the default effort all the relaxed rounds take about as long as three confirming simulations.
 */
static double work_budget(const cf_designer *self)
{
    const cf_trunks *trunks = &self->trunks;
    return self->effort *
           (5.5e4 * trunks->total_traffic + 6e4 * (double)(trunks->hours * trunks->links));
}

static bool relax_once(cf_designer *self, const stage *now, bool moves_routes)
{
    const double share = self->effort * now->share;
    const cf_relaxed_round round = {now->first_heat,           now->share * work_budget(self),
                                    (size_t)ceil(share * 400), (size_t)ceil(share * 6000),
                                    cf_fresh_seed(self),       moves_routes,
                                    self->chooses_reserves};
    return cf_relax(&self->relaxer, &self->trunks, &self->traffic, round, &self->run) &&
           cf_repair_design(self, CF_WHERE_CHEAPEST);
}

/* The search sees the light state alone. If its design is not robust, and it has the means to cure
 * that, it searches again with them. */
static bool relax(cf_designer *self, const stage *now, bool moves_routes)
{
    enum { MOST_CURES = 10 };
    for (;;) {
        bool robust = self->hierarchy || self->cures == MOST_CURES ||
                      !(self->chooses_routes || self->chooses_reserves);
        if (!relax_once(self, now, moves_routes) || (!robust && !cf_test_robustness(self, &robust)))
            return false;
        if (robust || self->run.stop != CF_GOING)
            return true;
        self->cures++;
        if (self->chooses_reserves)
            cf_raise_reserves(&self->relaxer);
        else if (!cf_limit_routes(&self->relaxer, &self->trunks))
            return false;
    }
}

/* In a hierarchy most links carry first attempts alone, and are small. Their whole sizes then
 * matter more than anything that the relaxed search could settle. */
static bool is_hierarchy(const cf_trunks *trunks)
{
    size_t used = 0, primary = 0;
    for (size_t link = 0; link < trunks->links; link++) {
        used += cf_link_is_used(trunks, link);
        primary += cf_link_is_used(trunks, link) && cf_sees_first_attempts(trunks, link, true);
    }
    return 2 * primary > used;
}

/* The rule of thumb, for links that see both first and later attempts. */
static void guess_reserves(cf_designer *self)
{
    for (size_t link = 0; link < self->trunks.links; link++)
        self->traffic.reserve[link] = cf_sees_both_attempts(&self->trunks, link)
                                          ? round(sqrt(self->traffic.circuits[link]) / 3)
                                          : 0;
}

/* The first round starts from the blocking of the optimum's real circuits. Rounding them first
 * would close every group that is smaller than half a module. */
static bool take_first_sizes(cf_designer *self)
{
    if (self->chooses_reserves)
        memset(self->traffic.reserve, 0, self->trunks.links * sizeof(double));
    if (!(self->from_textbook ? cf_try_textbook(self, true)
                              : cf_binding_output(&self->solver.problem.binding, "circuits",
                                                  self->traffic.circuits)))
        return false;
    if (self->chooses_reserves && !self->hierarchy)
        guess_reserves(self);
    cf_traffic_reset(&self->traffic);
    cf_traffic_settle(&self->traffic, 1e-3);
    return self->from_textbook || cf_record_design(self);
}

static bool open_relaxed(cf_designer *self, bool moves_routes)
{
    return take_first_sizes(self) &&
           cf_relaxer_create(&self->relaxer, &self->traffic, self->correction.allowed,
                             &self->solver.problem.pool) &&
           relax(self, RELAXED_STAGES, moves_routes) &&
           (!(self->hierarchy || self->modular) ||
            anneal(self, ANNEALED_STAGES, ANNEALED_STAGES->share));
}

/* Opens twice, and goes on with the cheaper. The chain flows find the routes that share links well,
 * but favour few large groups. The listed routes keep the design from being dearer than without a
 * choice. */
static bool open_with_choice(cf_designer *self)
{
    cf_trunks *trunks = &self->trunks;
    if (!cf_pick_first_routes(trunks, self->from_textbook ? NULL : self->solver.flows.point.x) ||
        !open_relaxed(self, true))
        return false;
    if (self->run.stop != CF_GOING)
        return true;
    const size_t failing = self->failing;
    const cf_relaxer relaxer = self->relaxer;
    cf_kept_design first;
    if (!cf_keep_design(self, &first) || !cf_pick_listed_routes(trunks) ||
        !open_relaxed(self, false))
        return false;
    if (self->failing != failing ? self->failing < failing
                                 : cf_cost_of_circuits(trunks, self->traffic.circuits) < first.cost)
        return true;
    self->relaxer = relaxer;
    return cf_restore_design(self, &first) && cf_repair_design(self, CF_WHERE_CHEAPEST);
}

/* The first round is made even if the run has been stopped, since it gives the first whole design.
 */
static bool open_search(cf_designer *self, bool wide)
{
    if (wide)
        return self->chooses_routes ? open_with_choice(self) : open_relaxed(self, false);
    if (self->chooses_routes && !cf_pick_first_routes(&self->trunks, NULL))
        return false;
    return take_first_sizes(self) &&
           (self->effort == 0 || anneal(self, ANNEALED_STAGES, ANNEALED_STAGES->share));
}

/* A late round whose rounding is unlucky must not replace a cheaper design. */
static bool relax_again(cf_designer *self, const stage *now)
{
    if (self->chooses_routes && now->moves_routes)
        return relax(self, now, true);
    cf_pool pool = {.log = self->solver.problem.pool.log};
    cf_traffic before;
    bool ok = cf_repair_design(self, CF_WHERE_CHEAPEST) &&
              cf_traffic_create(&before, &self->trunks, &pool);
    if (ok)
        cf_copy_sizes(&before, &self->traffic);
    const size_t cures = self->cures, failing = self->failing;
    ok = ok && relax(self, now, false);
    if (ok && self->cures == cures && failing <= self->failing &&
        cf_cost_of_circuits(&self->trunks, before.circuits) <
            cf_cost_of_circuits(&self->trunks, self->traffic.circuits)) {
        cf_copy_sizes(&self->traffic, &before);
        cf_traffic_reset(&self->traffic);
        ok = cf_repair_design(self, CF_WHERE_CHEAPEST);
    }
    cf_pool_clear(&pool);
    return ok;
}

/* Rounding leaves slack, which moves on the circuits themselves take up. Each costs about forty
 * sweeps of the fixed point. */
static bool polish(cf_designer *self, const stage *now)
{
    const cf_trunks *trunks = &self->trunks;
    double sweep = CF_WORK_OF_SIZING * (double)trunks->links;
    for (size_t k = 0; k < trunks->demands; k++)
        sweep += cf_work_of(cf_diagram_of(trunks, k));
    const double moves = 0.15 * work_budget(self) / (40 * (double)trunks->hours * sweep);
    const cf_round round = {0.3, 0,
                            (size_t)cf_min(moves, 10 * self->effort * (double)trunks->links),
                            cf_fresh_seed(self)};
    return anneal(self, now, 0.05) &&
           cf_exchange_modules(&self->traffic, self->correction.allowed, round, &self->run) &&
           cf_record_design(self);
}

static bool improve(cf_designer *self, const stage *now, bool relaxed)
{
    if (self->effort == 0)
        return cf_try_textbook(self, true);
    if (!relaxed)
        return anneal(self, now, now->share);
    return relax_again(self, now) && (now->moves_routes || polish(self, now));
}

bool cf_search_design(cf_designer *self)
{
    const bool wide = self->effort > 0 &&
                      (self->chooses_routes || self->trunks.reserving || self->trunks.hours > 1);
    self->hierarchy = is_hierarchy(&self->trunks);
    if (!open_search(self, wide))
        return false;
    const bool relaxed = wide && !self->hierarchy && !self->modular;
    for (const stage *now = relaxed ? RELAXED_STAGES : ANNEALED_STAGES;
         now->holding_times > 0 && self->run.stop == CF_GOING; now++) {
        if (!cf_simulate_design(self, now->holding_times))
            return false;
        if (self->run.stop != CF_GOING)
            break;
        cf_correct_model(&self->correction, &self->traffic, &self->simulation, now->fading);
        if (!improve(self, now + 1, relaxed))
            return false;
    }
    return !self->chooses_routes || (cf_drop_closed_routes(&self->trunks, &self->traffic) &&
                                     cf_repair_design(self, CF_WHERE_CHEAPEST));
}
