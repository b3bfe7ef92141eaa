#include "solve/scenarios.h"

#include <stdatomic.h>

#include "cost/built_in.h"
#include "model/costs.h"
#include "model/schema.h"
#include "solve/optimise.h"

static bool find_worst_link(cf_problem *problem, uint32_t *worst)
{
    const cf_coupling *coupling = &problem->objective.coupling;
    double most = 0;
    for (size_t row = coupling->constraints; row < coupling->rows; row++)
        if (coupling->price[row] * coupling->upper[row] > most) {
            most = coupling->price[row] * coupling->upper[row];
            *worst = coupling->limited_link[row];
        }
    if (most > 0 || !cf_cost_has_output(problem->binding.cost, "load"))
        return true;
    double *load = CF_NEW(&problem->pool, double, problem->network.links);
    if (load == NULL || !cf_binding_output(&problem->binding, "load", load))
        return false;
    for (uint32_t link = 0; link < problem->network.links; link++)
        if (load[link] > most)
            most = load[ *worst = link];
    return true;
}

bool cf_find_outcome(cf_solver *solver, cf_outcome *outcome)
{
    cf_problem *problem = &solver->problem;
    const cf_network *network = &problem->network;
    const cf_run *run = &solver->run;
    *outcome = (cf_outcome){cf_status_of(solver),
                            NAN,
                            NAN,
                            network->account.unreachable,
                            0,
                            CF_NONE,
                            run->rows > 0 ? run->rows - 1 : 0};
    if (run->stop == CF_NO_FEASIBLE_POINT || run->violation > 0)
        return true;
    outcome->objective = cf_shown_objective(problem->model, run->value);
    outcome->gap = run->gap;
    for (size_t k = 0; k < network->bypasses; k++)
        outcome->left_out += problem->objective.links.flow[network->links + k];
    return find_worst_link(problem, &outcome->worst_link);
}

typedef struct series {
    cf_result *base;
    cf_flow_scenario *scenarios;
    size_t count;
    const char *stage;
    double began;
    cf_log *logs; /* by worker */
    atomic_size_t done;
    atomic_bool is_cancelled;
} series;

static int look_for_cancel(void *user, const cf_progress *progress)
{
    (void)progress;
    return atomic_load(&((series *)user)->is_cancelled);
}

/* Only the calling thread may use the model's callback. */
static int report_progress(void *user, const cf_progress *progress)
{
    series *self = user;
    const cf_model *model = self->base->model;
    const size_t done = atomic_load(&self->done);
    const cf_progress shown = {
        done, NAN, NAN, self->stage,
        done > 0 ? (cf_now() - self->began) * (double)(self->count - done) / (double)done : NAN};
    if (model->progress != NULL && model->progress(model->progress_user, &shown) != 0)
        atomic_store(&self->is_cancelled, true);
    return look_for_cancel(user, progress);
}

static bool make_view(cf_model *view, const cf_flow_scenario *scenario, cf_pool *pool)
{
    const cf_failure *failure = scenario->failure;
    bool *has_failed = failure != NULL ? CF_NEW(pool, bool, view->tables[CF_LINKS].rows) : NULL;
    for (size_t i = 0; has_failed != NULL && i < failure->link_count; i++)
        has_failed[failure->links[i]] = true;
    view->has_failed = has_failed;
    view->is_scenario = true;
    return !pool->failed &&
           (scenario->hour == NULL ||
            cf_table_overlay(&view->tables[CF_DEMANDS], pool, "amount", scenario->hour->values));
}

static void solve_scenario(void *context, size_t index, size_t worker)
{
    series *self = context;
    cf_flow_scenario *scenario = &self->scenarios[index];
    cf_model view = self->base->view;
    cf_pool pool = {.log = view.log = &self->logs[worker]};
    const double deadline = view.started + cf_option_number(&view.options, CF_OPTION_TIME_LIMIT);
    view.progress = worker == 0 ? report_progress : look_for_cancel;
    view.progress_user = self;
    if (scenario->is_solved || view.log->code != CF_OK)
        return;
    const bool is_cancelled = view.progress(self, NULL) != 0;
    scenario->outcome = (cf_outcome){
        is_cancelled ? CF_STATUS_INTERRUPTED : CF_STATUS_LIMIT, NAN, NAN, NAN, NAN, CF_NONE, 0};
    if (is_cancelled || cf_now() >= deadline)
        return;
    const cf_saved earlier = cf_saved_in_result(self->base, self->base);
    cf_solver solver = {0};
    if (make_view(&view, scenario, &pool) &&
        cf_solver_open_view(&solver, &view, &pool,
                            self->base->status != CF_STATUS_INFEASIBLE ? &earlier : NULL))
        scenario->is_solved = cf_optimise(&solver) && cf_find_outcome(&solver, &scenario->outcome);
    cf_solver_close(&solver);
    cf_pool_clear(&pool);
    atomic_fetch_add(&self->done, 1);
}

bool cf_solve_scenarios(cf_result *base, cf_flow_scenario *scenarios, size_t count,
                        const char *stage)
{
    const cf_model *view = &base->view;
    /* A user's cost is promised one thread at a time. */
    const bool may_share = view->cost_count == CF_COUNT(((const cf_cost *[]){CF_BUILT_IN_COSTS}));
    cf_pool pool = {.log = view->log};
    cf_team *team =
        cf_team_create(&pool, may_share ? (size_t)cf_option_threads(&view->options) : 1);
    const size_t workers = cf_team_workers(team, count);
    series self = {.base = base,
                   .scenarios = scenarios,
                   .count = count,
                   .stage = stage,
                   .began = cf_now(),
                   .logs = CF_NEW(&pool, cf_log, workers),
                   .is_cancelled = base->status == CF_STATUS_INTERRUPTED};
    if (!pool.failed)
        cf_parallel_for(team, count, solve_scenario, &self);
    cf_team_destroy(team);
    for (size_t w = 0; !pool.failed && w < workers; w++)
        if (self.logs[w].code != CF_OK)
            cf_log_error(view->log, self.logs[w].code, CF_NOWHERE, "%s", self.logs[w].error);
    cf_pool_clear(&pool);
    return cf_no_error(view);
}
