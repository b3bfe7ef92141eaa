#include "start/first_point.h"

#include <string.h>

#include "core/ray.h"
#include "model/schema.h"
#include "problem/blocks.h"
#include "start/coupled.h"
#include "start/points.h"
#include "start/start.h"
#include "start/warm.h"

static cf_start_id chosen_start(const cf_starter *self)
{
    return (cf_start_id)cf_option_number(&self->flows->problem->model->options, CF_OPTION_START);
}

static bool has_given_start(const cf_starter *self)
{
    return chosen_start(self) == CF_START_AUTO &&
           cf_column_is_given(self->flows->problem->model, CF_VARIABLES, "start");
}

static bool start_as_given(cf_starter *self)
{
    cf_problem *problem = self->flows->problem;
    double *x = cf_variable_values(problem->model, &problem->pool, CF_VARIABLES,
                                   &problem->programme, "start");
    if (x == NULL)
        return false;
    for (size_t j = 0; j < problem->programme.variables; j++)
        if (isinf(x[j]))
            x[j] = self->flows->point.x[j];
    self->name = "given";
    return cf_repair(&problem->programme, problem->pool.log, x) && cf_move_towards(self->flows, x);
}

/* The simplex method needs about an iteration for each row that the loaded flows break. */
static bool suits_glpk(const cf_starter *self, double variables, double entries)
{
    cf_objective *objective = &self->flows->problem->objective;
    cf_coupling *coupling = &objective->coupling;
    /* Where the level can rise, or demand can be left out, feasible flows are at hand. */
    if (coupling->capacity != NULL || self->flows->problem->network.bypasses > 0)
        return false;
    if (chosen_start(self) != CF_START_AUTO || self->earlier != NULL)
        return chosen_start(self) == CF_START_GLPK && self->earlier == NULL;
    double broken = 0;
    cf_coupling_price(coupling, objective->links.flow);
    for (size_t row = 0; row < coupling->rows; row++)
        broken += cf_row_excess(coupling, row) != 0;
    return variables <= CF_MOST_VARIABLES_FOR_GLPK &&
           (broken > 0 || !self->flows->problem->generated) &&
           broken * entries <= CF_EXPECTED_GLPK_WORK;
}

/* For a linear cost on listed columns GLPK may as well go on to the optimum. */
static cf_elastic task_for_glpk(const cf_starter *self)
{
    const cf_problem *problem = self->flows->problem;
    const bool is_asked_for = chosen_start(self) == CF_START_GLPK;
    return (cf_elastic){
        .run = self->run,
        .to_optimum = problem->objective.is_linear && (is_asked_for || !problem->generated),
        .most_work = is_asked_for || self->algorithm->keeps_rows ? INFINITY : CF_MOST_GLPK_WORK};
}

/* Where GLPK could not meet the rows, its prices either prove that nothing can, or are dropped. */
static bool judge_glpk(cf_starter *self, const cf_elastic *lp)
{
    cf_flows *flows = self->flows;
    double shortfall = 0;
    if (!flows->kind->load_links(flows) ||
        (lp->is_solved && !lp->feasible && !flows->kind->refute(flows, &shortfall)))
        return false;
    if (shortfall > 0)
        self->run->stop = CF_NO_FEASIBLE_POINT;
    else if (!lp->feasible)
        cf_coupling_fix_prices(&flows->problem->objective.coupling, NULL);
    self->name = lp->is_solved || lp->feasible ? "glpk" : self->name;
    return true;
}

static double count_entries(const cf_objective *objective)
{
    const cf_programme *programme = objective->programme;
    size_t entries = 2 * programme->variables + 4 * objective->coupling.rows;
    for (size_t j = 0; objective->coupling.rows > 0 && j < programme->variables; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        for (const uint32_t *link = links.begin; link != links.end; link++)
            entries += cf_sparse_length(cf_sparse_column(&objective->coupling.by_link, *link));
    }
    return (double)entries;
}

/* The cost is linearised at the equal split. */
static bool start_at_vertex(cf_starter *self)
{
    cf_flows *flows = self->flows;
    cf_problem *problem = flows->problem;
    cf_objective *objective = &problem->objective;
    const cf_programme *programme = &problem->programme;
    cf_point *point = &flows->point;
    double *x = cf_pool_copy(&problem->pool, point->x, programme->variables, sizeof(double));
    uint32_t *basic = CF_NEW(&problem->pool, uint32_t, programme->blocks);
    if (x == NULL || basic == NULL)
        return false;
    if (point->value == INFINITY)
        memset(point->gradient, 0, programme->variables * sizeof(double));
    if (!cf_start_cheapest(programme, problem->pool.log, point->gradient, x, basic))
        return false;
    if (objective->coupling.rows > 0)
        cf_objective_load_links(objective, x);
    const bool with_glpk = suits_glpk(self, (double)programme->variables, count_entries(objective)),
               is_coupled = with_glpk && objective->coupling.rows > 0;
    cf_elastic lp = task_for_glpk(self);
    self->name = with_glpk && !is_coupled ? "glpk" : "cheapest";
    const bool ok =
        (!with_glpk ||
         (is_coupled ? cf_start_coupled(&lp, objective, point->gradient, x, basic)
                     : cf_start_glpk(programme, problem->pool.log, point->gradient, x, basic))) &&
        (!with_glpk || cf_mend_totals(programme, problem->pool.log, x)) &&
        cf_move_towards(flows, x) && (!is_coupled || judge_glpk(self, &lp));
    cf_pool_release(&problem->pool, x);
    return ok;
}

static bool find_start(cf_starter *self)
{
    self->name = self->earlier != NULL ? "warm" : "equal";
    if (self->earlier != NULL)
        return cf_warm_flows(self->flows, self->earlier) &&
               cf_warm_prices(self->flows->problem, self->earlier);
    if (chosen_start(self) == CF_START_EQUAL)
        return true;
    return has_given_start(self) ? start_as_given(self) : start_at_vertex(self);
}

/* The algorithms that go from point to point would take long to show that there is no feasible
 * point or no minimum, so that is settled first. One that keeps to the rows then begins within
 * them. */
static bool settle_verdicts(cf_starter *self)
{
    cf_flows *flows = self->flows;
    cf_problem *problem = flows->problem;
    cf_objective *objective = &problem->objective;
    if (self->algorithm->on_point == NULL || self->algorithm->on_point == cf_method_interior)
        return true;
    if (objective->coupling.rows > 0 && self->fallback.activity == NULL &&
        (!cf_seek_fallback(&self->fallback, flows, self->run) ||
         (self->run->stop == CF_GOING && self->algorithm->keeps_rows &&
          !(cf_flows_measure(flows) && cf_step_inside(&self->fallback, flows, &(bool){false})))))
        return false;
    return self->run->stop != CF_GOING || !problem->binding.setup.convex ||
           (objective->coupling.rows > 0 && self->fallback.activity == NULL) ||
           (cf_find_ray(objective, &flows->point, self->run) &&
            (self->run->stop == CF_NO_MINIMUM || cf_objective_evaluate(objective, &flows->point)));
}

/* All at once on their cheapest routes, the demands of a large network overload it so far that the
 * first rounds would be the dearest. A run of no iterations asks for just that. */
static size_t count_stages(const cf_starter *self)
{
    enum { MOST_STAGES = 16, BUNDLES_IN_A_STAGE = 4, DEMANDS_IN_A_STAGE = 70000 };
    const cf_objective *objective = &self->flows->problem->objective;
    const size_t by_bundles = self->flows->store.origins.bundle_count / BUNDLES_IN_A_STAGE,
                 by_demands = self->flows->store.origins.leaders / DEMANDS_IN_A_STAGE,
                 stages = by_bundles < by_demands ? by_bundles : by_demands;
    if (stages < 2 || chosen_start(self) != CF_START_AUTO || self->run->max_iterations == 0 ||
        objective->coupling.rows > objective->coupling.constraints ||
        !self->flows->problem->binding.setup.convex ||
        self->flows->problem->binding.setup.ceilings != NULL)
        return 1;
    return stages < MOST_STAGES ? stages : MOST_STAGES;
}

bool cf_start_routes(cf_starter *self)
{
    cf_flows *flows = self->flows;
    cf_network *network = &flows->problem->network;
    const size_t stages = count_stages(self);
    self->name = self->earlier != NULL ? "warm" : stages > 1 ? "incremental" : "cheapest";
    if (!(self->earlier != NULL
              ? cf_warm_flows(flows, self->earlier)
              : cf_store_prepare_searches(&flows->store) && cf_route_demands(flows, stages)))
        return false;
    for (size_t k = 0; k < network->demands; k++) {
        if (cf_store_distance(&flows->store, k) < INFINITY)
            continue;
        if (network->load[k] > 0)
            cf_network_drop(flows->problem->model, network, k);
        flows->store.origins.load[k] = 0;
    }
    return true;
}

static bool start_generated(cf_starter *self)
{
    cf_flows *flows = self->flows;
    cf_problem *problem = flows->problem;
    const size_t rows = problem->objective.coupling.rows;
    const cf_start_id start = chosen_start(self);
    if (start == CF_START_EQUAL || (start == CF_START_GLPK && rows == 0))
        CF_TELL(problem->pool.log, cf_model_place(problem->model),
                "each demand has only its cheapest route to begin with, so that is the start");
    if (rows == 0)
        return true;
    if (self->earlier != NULL)
        return cf_warm_prices(problem, self->earlier);
    /* Each demand may need another route, which crosses its share of the rows. */
    const double demands = (double)problem->network.demands;
    cf_elastic lp = task_for_glpk(self);
    return !suits_glpk(self, demands, 4 * (double)rows + demands * (1 + sqrt((double)rows))) ||
           (cf_start_generating(&lp, flows) && judge_glpk(self, &lp));
}

bool cf_start_flows(cf_starter *self)
{
    cf_flows *flows = self->flows;
    const cf_problem *problem = flows->problem;
    if (!(problem->generated ? start_generated(self)
                             : cf_move_to_centre(flows) && find_start(self)))
        return false;
    if (self->run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    if (problem->objective.coupling.rows > 0 && !cf_remember_feasible(&self->fallback, flows))
        return false;
    if (problem->generated)
        return true;
    return flows->point.value < INFINITY
               ? settle_verdicts(self)
               : CF_FAIL(problem->pool.log, CF_ERROR_NUMERIC,
                         "the cost '%s' is infinite at every start that was tried; give a start "
                         "where it is finite",
                         problem->binding.cost->name);
}
