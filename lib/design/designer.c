#include "design/designer.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

#include "base/random.h"
#include "design/constants.h"
#include "design/routing.h"
#include "design/textbook.h"
#include "loss/exact.h"
#include "loss/states.h"

static bool is_going(const cf_designer *self)
{
    return self->run->stop == CF_GOING;
}

static double cost_of(const cf_designer *self)
{
    return cf_bill(&self->sizer.traffic);
}

static double precision_of(size_t stage)
{
    return ldexp(CF_FIRST_LOOK, CF_STAGES - 1 - (int)stage);
}

/* A test usually ends halfway to its last look, and the first one as often fails as not. */
static void announce(cf_designer *self, const char *stage, bool has_searched)
{
    double left = self->search_seconds * (has_searched ? 1 : 2);
    for (size_t later = self->stage; later < CF_STAGES; later++)
        left += cf_expected_seconds(&self->tester, precision_of(later)) + self->search_seconds;
    left += (self->stage <= CF_STAGES ? 1.5 : 1) *
            cf_expected_seconds(&self->tester, sqrt(CF_FIRST_LOOK * CF_LAST_LOOK));
    self->run->stage = stage;
    self->run->expected_end = isnan(left) ? 0 : cf_now() + left;
}

/* The logarithm of the change in its allowance that would bring a stream to its aim. For a test
 * that aim leaves room under the promise for that many standard deviations. */
static double wanted_change(const cf_designer *self, size_t stream, double deviations)
{
    const cf_correction *correction = &self->tester.correction;
    const double margin = cf_min(deviations * sqrt(correction->variance[stream]), 1),
                 aim = self->trunks->target[stream] *
                       (self->stage + 1 < CF_STAGES ? 1 : cf_min(CF_PROMISE * exp(-margin), 1));
    return log(aim / (1 - aim) / correction->factor[stream] / self->sizer.allowed[stream]);
}

/* The likely error of the worst stream, and one deviation for the test's own. */
static double margin_deviations(const cf_designer *self)
{
    return 1 + gsl_cdf_ugaussian_Qinv(1 / ((double)self->trunks->streams + 2));
}

/* Sets the allowances by the corrected model. Where links congest together the true loss is steeper
 * than the model's, so the change that all streams share is damped by the secant rule. After a test
 * they only tighten, so that the tests come to an end. */
static void allow(cf_designer *self)
{
    const size_t streams = self->trunks->streams;
    const double deviations = margin_deviations(self);
    double sum = 0, weight = CF_TRACE;
    for (size_t stream = 0; stream < streams; stream++) {
        sum += self->searcher.relaxed_multiplier[stream] * wanted_change(self, stream, deviations);
        weight += self->searcher.relaxed_multiplier[stream];
    }
    const double change = sum / weight, last = self->last_change;
    if (fabs(last) > 2 * CF_FIRST_LOOK)
        self->gain = change / last < 1 ? cf_clamp(self->gain * last / (last - change), 0.25, 1) : 1;
    self->last_change = change;
    for (size_t stream = 0; stream < streams; stream++) {
        const double own = wanted_change(self, stream, deviations),
                     held = self->tester.correction.is_exact[stream] ? 0 : 1 - self->gain;
        self->sizer.allowed[stream] *=
            exp(self->stage < CF_STAGES ? own - held * change : cf_min(own, 0));
    }
}

static bool open_design(cf_designer *self)
{
    cf_trunks *trunks = self->trunks;
    cf_loss_model *traffic = &self->sizer.traffic;
    if (self->chooses_routes && !cf_pick_routes(trunks))
        return false;
    if (!self->chooses_reserves)
        memcpy(traffic->reserve, self->reserve, trunks->links * sizeof(double));
    if (self->circuits == NULL)
        return cf_textbook_design(&self->sizer, &self->textbook_cost);
    for (size_t link = 0; link < trunks->links; link++)
        traffic->circuits[link] =
            cf_clamp(self->circuits[link], trunks->least[link], trunks->most[link]);
    cf_restart_traffic(traffic, 0);
    return true;
}

static size_t scaled(const cf_designer *self, size_t count)
{
    return (size_t)ceil(cf_clamp(self->effort, 0.5, 1e3) * (double)count);
}

static bool start_afresh(cf_designer *self, bool is_fine)
{
    cf_searcher *searcher = &self->searcher;
    const double work = self->sizer.work;
    size_t rounds = self->run->rows == 0 ? 2 * CF_RELAXED_ROUNDS : CF_RELAXED_ROUNDS;
    if (self->sizer.chooses_routes || self->sizer.chooses_reserves)
        rounds *= scaled(self, CF_CHOOSING);
    const bool ok =
        cf_relax_design(searcher, rounds) &&
        cf_round_design(searcher, is_fine ? CF_FINE_SHARE : CF_ROUGH_SHARE) &&
        cf_improve_design(searcher, is_fine ? scaled(self, CF_FINE_STEPS) : CF_ROUGH_STEPS,
                          CF_FIRST_STIFFNESS);
    self->start_work = self->sizer.work - work;
    return ok;
}

/* Each stage relaxes and rounds the design again. The later ones restart from kicks while their
 * work lasts, which on a large network is not once. A test's design is only improved, unless single
 * modules cannot take it far enough. */
static bool search(cf_designer *self)
{
    cf_searcher *searcher = &self->searcher;
    const size_t stage = self->stage;
    const bool is_last = stage + 1 >= CF_STAGES;
    const double end =
        self->sizer.work + self->effort * CF_RESTART_WORK(self->trunks->total_traffic);
    self->sizer.chooses_routes = stage == 0 && self->chooses_routes;
    self->sizer.chooses_reserves = stage == 0 && self->chooses_reserves;
    searcher->best.score = INFINITY;
    if (stage >= CF_STAGES || (is_last && self->repeats > 0)) {
        if (!cf_improve_design(searcher, scaled(self, CF_FINE_STEPS),
                               stage > CF_STAGES ? CF_REPAIR_STIFFNESS : CF_FIRST_STIFFNESS))
            return false;
        return (self->tester.correction.surprise < CF_OUT_OF_REACH &&
                cf_measure_breach(&self->sizer) < CF_OUT_OF_REACH / 4) ||
               start_afresh(self, true);
    }
    if (is_last) {
        cf_measure_breach(&self->sizer);
        cf_keep_design(&searcher->best, &self->sizer);
    }
    bool ok = start_afresh(self, is_last);
    while (ok && stage > 0 && self->repeats == 0 && is_going(self) &&
           self->sizer.work + self->start_work < end) {
        cf_kick_design(searcher);
        ok = start_afresh(self, true);
    }
    return ok;
}

/* Before the first test, the textbook design is made for the same allowances. */
static bool find_candidate(cf_designer *self)
{
    cf_sizer *sizer = &self->sizer;
    if (self->effort == 0 && self->stage > CF_STAGES)
        cf_add_direct_circuits(sizer);
    if (self->effort == 0)
        return self->run->rows == 0 || self->stage > CF_STAGES ||
               cf_textbook_design(sizer, &self->textbook_cost);
    if (!search(self))
        return false;
    if (self->stage == CF_STAGES) {
        if (!cf_textbook_design(sizer, &self->textbook_cost))
            return false;
        cf_keep_if_better(&self->searcher.best, sizer);
        return cf_restore_design(&self->searcher.best, sizer);
    }
    return !self->chooses_routes || self->stage + 1 != CF_STAGES || self->repeats > 0 ||
           cf_drop_closed_routes(self->trunks, &sizer->traffic);
}

/* Makes these circuits the design, and says whether a test confirms them. If not, it goes back to
 * what it was. */
static bool test_other(cf_designer *self, const double *circuits, bool *is_confirmed)
{
    cf_keep_design(&self->searcher.best, &self->sizer);
    memcpy(self->sizer.traffic.circuits, circuits, self->trunks->links * sizeof(double));
    cf_settle_from_full(&self->sizer.traffic);
    return cf_test_design(&self->tester, is_confirmed) &&
           (*is_confirmed || cf_restore_design(&self->searcher.best, &self->sizer));
}

/* Stops the run if a stream that missed its target also misses it with every link at its largest.
 */
static bool check_limits(cf_designer *self)
{
    const cf_trunks *trunks = self->trunks;
    cf_loss_model *traffic = &self->sizer.traffic;
    char names[CF_MESSAGE_SIZE / 2];
    bool is_capped = false;
    for (size_t link = 0; link < trunks->links; link++)
        is_capped |= traffic->circuits[link] >= trunks->most[link];
    if (!is_capped || cf_name_misses(&self->tester, names, sizeof names) == 0)
        return true;
    cf_keep_design(&self->searcher.best, &self->sizer);
    for (size_t link = 0; link < trunks->links; link++)
        traffic->circuits[link] =
            cf_round_up(trunks, link,
                        trunks->widest * (2 * trunks->total_traffic + 100 * trunks->most_peaked) +
                            traffic->reserve[link]);
    if (cf_measure_breach(&self->sizer) > -1) {
        if (!cf_sample_design(&self->tester, CF_FIRST_LOOK))
            return false;
        if (is_going(self) && cf_name_misses(&self->tester, names, sizeof names) > 0) {
            cf_format(self->run->message, sizeof self->run->message,
                      "max_circuits makes targets impossible: with every link at its largest, %s; "
                      "raise the limits, add routes or relax the targets",
                      names);
            self->run->stop = CF_NO_FEASIBLE_POINT;
        }
    }
    self->is_simulated = false;
    return cf_restore_design(&self->searcher.best, &self->sizer);
}

static bool needs_caution(cf_designer *self)
{
    const cf_trunks *trunks = self->trunks;
    cf_loss_model *traffic = &self->sizer.traffic;
    return self->sizer.chooses_reserves && self->repeats < CF_MOST_REPEATS &&
           ((self->searcher.caution == 0 &&
             cf_mean_loss(trunks, self->tester.simulation.loss) >
                 CF_UNSEEN_CONGESTION * cf_mean_loss(trunks, traffic->loss)) ||
            cf_find_states(traffic).congestion != CF_STEADY);
}

/* Simulates the design, and goes on to the next stage unless the model was far out. */
static bool learn(cf_designer *self)
{
    const double precision = precision_of(self->stage);
    if (!cf_sample_design(&self->tester, precision))
        return false;
    self->is_simulated = true;
    bool again = is_going(self) && needs_caution(self);
    if (again) {
        self->is_simulated = false;
        if (self->chooses_routes && !cf_pick_routes(self->trunks))
            return false;
        cf_raise_caution(&self->searcher);
    } else {
        allow(self);
        again = self->run->rows > 1 && self->repeats < CF_MOST_REPEATS &&
                self->tester.correction.surprise > 2 * precision;
    }
    self->repeats = again ? self->repeats + 1 : 0;
    self->stage += !again;
    return again || self->stage != 1 || !is_going(self) || check_limits(self);
}

/* A stream that fails a test may have had a breach, which then weighs more. Or its true loss falls
 * more slowly than the model's, so from its second failure on its allowance is cut by ever more. */
static void insist(cf_designer *self)
{
    cf_sizer *sizer = &self->sizer;
    for (size_t stream = 0; stream < self->trunks->streams; stream++) {
        if (cf_is_shown(&self->tester, stream))
            continue;
        const double change = cf_min(wanted_change(self, stream, margin_deviations(self)), 0);
        sizer->weight[stream] *= sizer->breach[stream] > 0 ? CF_INSISTENCE : 1;
        sizer->allowed[stream] *= exp(cf_max(
            change * (self->failed_tests[stream] > 0 ? ldexp(1, self->failed_tests[stream]) : 0),
            -CF_MOST_CUT));
        self->failed_tests[stream]++;
    }
}

/* Direct groups need no margin for the simulations' errors, so in a small network they may be
 * cheaper than what the search finds. They are tested once. */
static bool test(cf_designer *self, bool *has_tried_direct)
{
    const double *direct = cf_direct_only_design(self->trunks, self->pool, &self->direct_only_cost);
    bool is_confirmed = false;
    if (direct == NULL)
        return false;
    if (!*has_tried_direct && self->effort > 0 && self->direct_only_cost < cost_of(self)) {
        *has_tried_direct = true;
        if (!test_other(self, direct, &is_confirmed))
            return false;
        cf_run_correct(self->run, cost_of(self), NAN);
    }
    if (!is_confirmed && !cf_test_design(&self->tester, &is_confirmed))
        return false;
    self->is_simulated = true;
    if (is_confirmed) {
        self->run->stop = CF_CONVERGED;
    } else if (is_going(self) && self->stage + 1 == CF_STAGES + CF_MOST_TESTS) {
        char names[CF_MESSAGE_SIZE / 2];
        cf_name_misses(&self->tester, names, sizeof names);
        cf_format(self->run->message, sizeof self->run->message,
                  "no design was confirmed in %d attempts: %s", CF_MOST_TESTS, names);
        self->run->stop = CF_STALLED;
    }
    if (!is_confirmed)
        insist(self);
    allow(self);
    self->stage++;
    return true;
}

static bool find_confirmed_design(cf_designer *self)
{
    bool has_tried_direct = false;
    do {
        const double started = cf_now();
        const bool is_test = self->stage >= CF_STAGES;
        announce(self, self->stage <= CF_STAGES ? "searching" : "repairing", false);
        self->is_simulated = false;
        if (!find_candidate(self) ||
            !(self->trunks->is_poisson || cf_size_exact_groups(&self->sizer.traffic)))
            return false;
        cf_measure_breach(&self->sizer);
        if (!cf_run_record(self->run, cost_of(self), NAN))
            return false;
        self->search_seconds = cf_now() - started;
        announce(self, is_test ? "confirming" : "simulating", true);
        if (is_going(self) && !(is_test ? test(self, &has_tried_direct) : learn(self)))
            return false;
    } while (is_going(self));
    return true;
}

/* Relaxes the confirmed design once more. A stop during that costs these figures alone. */
static bool price_erlangs(cf_designer *self)
{
    cf_sizer *sizer = &self->sizer;
    cf_run run = *self->run;
    run.stop = CF_GOING;
    run.stage = "pricing erlangs";
    sizer->run = &run;
    cf_weigh_streams(sizer);
    cf_keep_design(&self->searcher.best, sizer);
    const bool ok = cf_relax_design(&self->searcher, 2 * CF_RELAXED_ROUNDS);
    for (size_t stream = 0; run.stop == CF_GOING && stream < self->trunks->streams; stream++)
        self->cost_by_erlangs[stream] = cf_cost_by_erlangs(&sizer->traffic, stream);
    if (run.stop == CF_GOING && self->effort > 0)
        self->relaxed_cost = cost_of(self);
    sizer->run = self->run;
    return ok && cf_restore_design(&self->searcher.best, sizer);
}

bool cf_find_design(cf_designer *designer)
{
    cf_trunks *trunks = designer->trunks;
    cf_sizer *sizer = &designer->sizer;
    cf_pool *pool = designer->pool;
    trunks->reserving = designer->chooses_reserves || cf_any_reserve(trunks, designer->reserve);
    designer->direct_only_cost = designer->textbook_cost = designer->relaxed_cost = NAN;
    designer->cost_by_erlangs = cf_pool_filled(pool, trunks->streams, NAN);
    designer->failed_tests = CF_NEW(pool, uint8_t, trunks->streams);
    designer->gain = 1;
    return !pool->failed && cf_trunks_add_diagrams(trunks, pool) &&
           cf_sizer_create(sizer, trunks, designer->run, pool) &&
           cf_searcher_create(&designer->searcher, sizer, cf_substream(designer->seed, 1), pool) &&
           cf_tester_create(&designer->tester, &sizer->traffic, designer->run,
                            cf_substream(designer->seed, 2), pool) &&
           open_design(designer) && find_confirmed_design(designer) &&
           (designer->run->stop != CF_CONVERGED || price_erlangs(designer));
}
