#include "design/confirm.h"

#include "base/arithmetic.h"
#include "design/constants.h"
#include "model/schema.h"

/* Between two looks at a test. */
#define GROWTH 1.5
/* By default a scenario's simulation takes at most this many steps, about a minute's. A target that
 * they would not measure to a third of itself is too rare to be worth any. */
#define MOST_STEPS 4e9
#define USEFUL_PRECISION (1.0 / 3)
/* A margin costs circuits. So a look that takes fewer steps than these, a fiftieth of a second's,
 * is made longer, for up to a fifth of the error. */
#define FEW_STEPS 2e6
#define LEAST_HOLDING_TIMES 1000
/* Until a simulation has shown it. */
#define USUAL_EPISODE 0.25
/* A bound above this share of the target is worth a warning. */
#define DOUBTFUL 1.15
enum { MOST_NAMED = 6 };

static double most_time(const cf_tester *self, size_t scenario)
{
    return self->holding_times > 0 ? self->holding_times
                                   : cf_max(CF_RUNS_AT_ONCE * MOST_STEPS /
                                                cf_step_rate(self->simulation.trunks, scenario),
                                            LEAST_HOLDING_TIMES);
}

/* An error is the root of the episode times the loss over the time. Streams far below their targets
 * need less, in proportion. */
static void find_need(const cf_tester *self, size_t scenario)
{
    const cf_simulation *simulation = &self->simulation;
    const cf_trunks *trunks = simulation->trunks;
    const double most = most_time(self, scenario) * USEFUL_PRECISION * USEFUL_PRECISION,
                 time = simulation->scenarios[scenario].holding_times;
    double sum = 0, count = 0, largest = 0, rarest = 1;
    for (size_t k = 0, stream = scenario * trunks->demands; k < trunks->demands; k++, stream++) {
        if (self->correction.is_exact[stream] || trunks->traffic[stream] == 0 ||
            USUAL_EPISODE / trunks->target[stream] > most)
            continue;
        rarest = cf_min(trunks->target[stream], rarest);
        const double share =
            time > 0 ? cf_min(simulation->loss[stream] / trunks->target[stream], 1) : 0;
        sum += share * (time > 0 ? cf_episode_length(simulation, stream) : 0);
        count += share;
        largest++;
    }
    const double need = largest > 0 ? (sum + USUAL_EPISODE) / (count + 1) / rarest : 0,
                 brief = CF_RUNS_AT_ONCE * FEW_STEPS /
                         (double)(scenario < trunks->hours ? trunks->hours : trunks->scenarios) /
                         cf_step_rate(trunks, scenario);
    self->need[scenario] = cf_max(cf_min(brief * CF_FIRST_LOOK * CF_FIRST_LOOK, 25 * need), need);
}

bool cf_tester_create(cf_tester *tester, const cf_loss_model *traffic, cf_run *run, uint64_t seed,
                      cf_pool *pool)
{
    const cf_trunks *trunks = traffic->trunks;
    const cf_options *options = &trunks->model->options;
    *tester = (cf_tester){.traffic = traffic,
                          .run = run,
                          .holding_times = options->text[CF_OPTION_HOLDING_TIMES] != NULL
                                               ? cf_option_number(options, CF_OPTION_HOLDING_TIMES)
                                               : 0,
                          .need = CF_NEW(pool, double, trunks->scenarios)};
    if (!cf_simulation_create(&tester->simulation, trunks, seed, pool) ||
        !cf_correction_create(&tester->correction, trunks, pool))
        return false;
    for (size_t scenario = 0; scenario < trunks->scenarios; scenario++)
        find_need(tester, scenario);
    return true;
}

/* Where the longest run is too short for a test's first look, all are shortened in proportion. */
static double time_for(const cf_tester *self, size_t scenario, double precision)
{
    const double most = most_time(self, scenario), first = CF_FIRST_LOOK * CF_FIRST_LOOK,
                 need = self->holding_times > 0 ? most * first
                                                : cf_min(self->need[scenario], most * first);
    return cf_min(cf_max(need / (precision * precision), LEAST_HOLDING_TIMES), most);
}

/* A failure whose losses are well below their targets needs less: an error counts
 * against the room that is left under the promise. */
static double first_time(const cf_tester *self, size_t scenario, double precision)
{
    const cf_trunks *trunks = self->simulation.trunks;
    const cf_correction *correction = &self->correction;
    double highest = scenario < trunks->hours ? 1 : 0;
    for (size_t stream = scenario * trunks->demands;
         highest < 1 && stream < (scenario + 1) * trunks->demands; stream++)
        if (!correction->is_exact[stream])
            highest =
                cf_max(cf_corrected_loss(correction, self->traffic, stream) *
                           exp(2 * sqrt(correction->variance[stream])) / trunks->target[stream],
                       highest);
    const double room = cf_max((CF_PROMISE - highest) / (2 * (CF_PROMISE - 1)), 1);
    return time_for(self, scenario, precision * room);
}

static double steps_in(const cf_tester *self, size_t scenario, double holding_times)
{
    return cf_step_rate(self->simulation.trunks, scenario) *
           (holding_times / CF_RUNS_AT_ONCE + 2 * cf_warm_up(self->simulation.trunks));
}

double cf_expected_seconds(const cf_tester *tester, double precision)
{
    double steps = 0;
    for (size_t scenario = 0; scenario < tester->simulation.trunks->scenarios; scenario++)
        steps += steps_in(tester, scenario, first_time(tester, scenario, precision));
    return steps * tester->seconds / tester->steps;
}

static bool simulate(cf_tester *self, size_t scenario, double holding_times)
{
    const double started = cf_now(), before = self->simulation.scenarios[scenario].holding_times;
    const bool ok = cf_simulate_scenario(&self->simulation, scenario, holding_times, self->run);
    self->seconds += cf_now() - started;
    self->steps += steps_in(self, scenario, holding_times - before);
    return ok;
}

static bool begin_trial(cf_tester *self)
{
    cf_begin_trial(&self->simulation,
                   (cf_trial){self->traffic->circuits, self->traffic->reserve, 1});
    return cf_correct_exact_streams(&self->correction, self->traffic);
}

static void end_trial(cf_tester *self)
{
    cf_correct_model(&self->correction, self->traffic, &self->simulation);
    for (size_t scenario = 0; scenario < self->simulation.trunks->scenarios; scenario++)
        if (self->simulation.scenarios[scenario].runs > 0)
            find_need(self, scenario);
}

bool cf_sample_design(cf_tester *tester, double precision)
{
    if (!begin_trial(tester))
        return false;
    for (size_t scenario = 0; scenario < tester->simulation.trunks->scenarios &&
                              (scenario == 0 || cf_run_poll(tester->run));
         scenario++)
        if (!simulate(tester, scenario, first_time(tester, scenario, precision)))
            return false;
    end_trial(tester);
    return true;
}

static double target_of(const cf_tester *self, size_t stream)
{
    return self->simulation.trunks->target[stream];
}

static bool misses(const cf_tester *self, size_t stream)
{
    return self->correction.is_exact[stream]
               ? self->correction.exact_loss[stream] > target_of(self, stream)
               : cf_misses_target(&self->simulation, stream);
}

/* The upper limit of the loss, over its target. */
static double bound_of(const cf_tester *self, size_t stream)
{
    return (self->correction.is_exact[stream] ? self->correction.exact_loss[stream]
                                              : cf_loss_interval(&self->simulation, stream).high) /
           target_of(self, stream);
}

bool cf_is_shown(const cf_tester *tester, size_t stream)
{
    return !misses(tester, stream) && bound_of(tester, stream) <= CF_PROMISE;
}

typedef enum finding { SHOWN, OPEN, UNLIKELY } finding;

static finding look_at(const cf_tester *self, size_t scenario)
{
    const cf_simulation *simulation = &self->simulation;
    const size_t demands = simulation->trunks->demands;
    const double most = most_time(self, scenario) * USEFUL_PRECISION * USEFUL_PRECISION;
    finding found = SHOWN;
    for (size_t stream = scenario * demands; stream < (scenario + 1) * demands; stream++) {
        const double target = target_of(self, stream);
        if (misses(self, stream) ||
            (!self->correction.is_exact[stream] &&
             simulation->loss[stream] - 2 * simulation->error[stream] > CF_PROMISE * target))
            return UNLIKELY;
        if (bound_of(self, stream) > CF_PROMISE && USUAL_EPISODE / target <= most)
            found = OPEN;
    }
    return found;
}

bool cf_test_design(cf_tester *tester, bool *is_confirmed)
{
    const cf_trunks *trunks = tester->simulation.trunks;
    if (!begin_trial(tester))
        return false;
    *is_confirmed = true;
    for (size_t scenario = 0; scenario < trunks->scenarios; scenario++) {
        const double last = time_for(tester, scenario, CF_LAST_LOOK);
        finding found = OPEN;
        double done = 0;
        while (found == OPEN && done < last && cf_run_poll(tester->run)) {
            done = cf_min(cf_max(GROWTH * done, first_time(tester, scenario, CF_FIRST_LOOK)), last);
            if (!simulate(tester, scenario, done))
                return false;
            found = *is_confirmed ? look_at(tester, scenario) : UNLIKELY;
        }
        *is_confirmed &= found == SHOWN || (found == OPEN && last == most_time(tester, scenario));
    }
    *is_confirmed &= tester->run->stop == CF_GOING;
    end_trial(tester);
    return true;
}

static void name_stream(const cf_tester *self, size_t stream, bool is_first, double loss,
                        char *names, size_t size)
{
    const cf_trunks *trunks = self->simulation.trunks;
    char label[CF_LABEL_SIZE];
    cf_append(names, size, "%s%s loses %s%.3g%% against %.3g%%", is_first ? "" : ", ",
              cf_model_label(trunks->model, CF_DEMANDS, stream % trunks->demands, label),
              loss > self->simulation.loss[stream] ? "up to " : "", 100 * loss,
              100 * target_of(self, stream));
    cf_name_scenario(trunks, stream / trunks->demands, names, size);
}

size_t cf_name_misses(const cf_tester *tester, char *names, size_t size)
{
    size_t count = 0;
    names[0] = '\0';
    for (size_t stream = 0; stream < tester->simulation.trunks->streams; stream++)
        if (misses(tester, stream) && count++ < MOST_NAMED)
            name_stream(tester, stream, count == 1, tester->simulation.loss[stream], names, size);
    if (count > MOST_NAMED)
        cf_append(names, size, ", and %zu more", count - MOST_NAMED);
    return count;
}

void cf_warn_of_doubts(const cf_tester *tester)
{
    const cf_simulation *simulation = &tester->simulation;
    const cf_model *model = simulation->trunks->model;
    char names[CF_MESSAGE_SIZE / 2] = "";
    size_t count = 0;
    double needed = 0;
    for (size_t stream = 0; stream < simulation->trunks->streams; stream++) {
        const double bound = bound_of(tester, stream), target = target_of(tester, stream);
        if (bound <= DOUBTFUL)
            continue;
        if (count++ < MOST_NAMED / 2)
            name_stream(tester, stream, count == 1, bound * target, names, sizeof names);
        needed = cf_max(cf_episode_length(simulation, stream) / target, needed);
    }
    if (count > 0)
        CF_WARN(
            model->log, cf_model_place(model),
            "the simulation was too short to confirm %zu target(s): for all that it shows, %s%s. "
            "About --holding-times %.2g would confirm them",
            count, names, count > MOST_NAMED / 2 ? ", and so on" : "",
            needed / (2 * CF_LAST_LOOK * 2 * CF_LAST_LOOK));
}
