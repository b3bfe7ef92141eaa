/* Re-checks a saved solution from its files alone. */
#include <string.h>

#include "base/words.h"
#include "model/costs.h"
#include "model/hours.h"
#include "model/schema.h"
#include "problem/routes.h"
#include "problem/rows.h"
#include "solve/ceilings.h"
#include "solve/refusal.h"
#include "solve/solve.h"
#include "solve/solver.h"
#include "solve/tabulate.h"
#include "start/points.h"
#include "start/warm.h"

/* Saved numbers read back exactly, so this allows for the order of sums and no more. */
#define TOLERANCE 1e-9

typedef struct verifier {
    cf_problem *problem;
    cf_flows *flows;
    cf_run *run;
    const cf_saved *saved;
    double violation; /* the worst relative breach of a constraint */
} verifier;

#define MISMATCH(self, ...)                                                                        \
    (cf_log_error((self)->problem->pool.log, CF_ERROR_MISMATCH,                                    \
                  (cf_place){(self)->saved->folder, 0}, __VA_ARGS__),                              \
     false)

/* A saved column that must have a row for each of the model's, and no others. */
static double *read_column_of(verifier *self, const char *file, cf_table_id table, const char *name)
{
    char label[CF_LABEL_SIZE];
    cf_saved_column column = {
        .name = name, .table = table, .file = file, .range = CF_RANGE_ANY, .required = true};
    bool ok =
        self->saved->column(self->saved, &self->problem->pool, &column) &&
        (column.strangers == 0 ||
         MISMATCH(self, "%s.csv has %zu row(s) that the model does not", file, column.strangers));
    for (size_t row = 0; ok && row < self->problem->model->tables[table].rows; row++)
        ok = !isnan(column.values[row]) ||
             MISMATCH(self, "%s.csv lacks %s", file,
                      cf_model_label(self->problem->model, table, row, label));
    return ok ? column.values : NULL;
}

static double *read_column(verifier *self, cf_table_id table, const char *name)
{
    return read_column_of(self, cf_table_name(table), table, name);
}

static bool check_total(verifier *self, size_t block, double total, double sum, double violation)
{
    char label[CF_LABEL_SIZE];
    self->violation = cf_max(violation, self->violation);
    return violation <= CF_ROW_TOLERANCE ||
           MISMATCH(self, "%s totals %.15g, not %.15g",
                    cf_model_label(self->problem->model,
                                   self->problem->is_network ? CF_DEMANDS : CF_BLOCKS, block,
                                   label),
                    sum, total);
}

static bool check_point(verifier *self)
{
    const cf_problem *problem = self->problem;
    const cf_programme *programme = &problem->programme;
    const double *x = self->flows->point.x;
    char label[CF_LABEL_SIZE];
    for (size_t j = 0; j < programme->variables; j++)
        if (!(isfinite(x[j]) && x[j] >= programme->lower[j] && x[j] <= programme->upper[j]))
            return MISMATCH(self, "%s is %.15g, outside its bounds",
                            cf_model_label(problem->model,
                                           problem->is_network ? CF_ROUTES : CF_VARIABLES,
                                           programme->row[j], label),
                            x[j]);
    for (size_t k = 0; k < programme->blocks; k++) {
        double sum;
        const double violation = cf_block_violation(programme, k, x, &sum);
        if (!check_total(self, k, programme->total[k], sum, violation))
            return false;
    }
    return true;
}

static bool read_variables(verifier *self)
{
    const double *by_row = read_column(self, CF_VARIABLES, "value");
    for (size_t j = 0; by_row != NULL && j < self->problem->programme.variables; j++)
        self->flows->point.x[j] = by_row[self->problem->programme.row[j]];
    return by_row != NULL;
}

/* Listed routes must be the model's, in its order. */
static bool check_listed(verifier *self, const cf_route_list *routes)
{
    const cf_model *model = self->problem->model;
    const size_t count = model->tables[CF_ROUTES].rows;
    for (size_t r = 0; r < routes->count; r++)
        if (r == count || routes->demand[r] != model->tables[CF_ROUTES].from[r] ||
            routes->first_link[r + 1] != model->first_link[r + 1] ||
            memcmp(routes->links + routes->first_link[r], model->route_links + model->first_link[r],
                   (model->first_link[r + 1] - model->first_link[r]) * sizeof *routes->links) != 0)
            return MISMATCH(self, "line %u of routes.csv is not the model's route %zu",
                            routes->line[r], r + 1);
    return routes->count == count ||
           MISMATCH(self, "routes.csv has %zu routes and the model %zu", routes->count, count);
}

static bool check_route(const verifier *self, const cf_route_list *routes, size_t r,
                        cf_walk_checker *checker)
{
    cf_log *log = self->problem->pool.log;
    const cf_walk walk = {routes->demand[r],
                          routes->links + routes->first_link[r],
                          routes->first_link[r + 1] - routes->first_link[r],
                          {routes->file, routes->line[r]}};
    if (walk.demand == CF_NONE)
        return CF_REJECT(log, walk.place, "the model has no demand with this route's id");
    if (!(routes->flow[r] >= 0 && routes->flow[r] < INFINITY))
        return CF_REJECT(log, walk.place, "the route's flow is negative or infinite");
    for (size_t i = 0; i < walk.length; i++)
        if (walk.links[i] == CF_NONE)
            return CF_REJECT(
                log, walk.place,
                "the model has no link with the id that comes as number %zu in this route", i + 1);
    return cf_check_walk(checker, walk);
}

/* Generated routes may be any that lead where they should. */
static bool check_generated(verifier *self, const cf_route_list *routes)
{
    cf_pool *pool = &self->problem->pool;
    const cf_network *network = &self->problem->network;
    cf_walk_checker checker;
    double *sums = CF_NEW(pool, double, network->demands);
    if (!cf_walk_checker_create(&checker, self->problem->model, network, pool))
        return false;
    for (size_t r = 0; r < routes->count; r++) {
        if (!check_route(self, routes, r, &checker)) {
            pool->log->code = CF_ERROR_MISMATCH;
            return false;
        }
        sums[routes->demand[r]] += routes->flow[r];
    }
    for (size_t k = 0; k < network->demands; k++) {
        const double total = network->load[k] / cf_pce_of(&network->classes, k);
        if (cf_may_leave_out(&self->problem->bypasses, k))
            sums[k] = cf_max(total, sums[k]);
        if (!check_total(self, k, total, sums[k],
                         sums[k] == total ? 0 : fabs(sums[k] - total) / cf_max(total, sums[k])))
            return false;
    }
    return true;
}

/* Takes the saved prices, which the gap needs as its certificate. */
static bool read_prices(verifier *self, const char *of_constraints, const char *of_links)
{
    cf_coupling *coupling = &self->problem->objective.coupling;
    const double *stated = coupling->first_corner > 0
                               ? read_column_of(self, of_constraints, CF_CONSTRAINTS, "price")
                               : NULL;
    const double *limits = coupling->rows > coupling->constraints
                               ? read_column_of(self, of_links, CF_LINKS, "price")
                               : NULL;
    cf_saved_column corners = {.name = "corner_price", .table = cf_table_of_links(self->problem)};
    if (coupling->corners > 0 && strcmp(of_links, CF_LINK_PROOF) != 0 &&
        !self->saved->column(self->saved, &self->problem->pool, &corners))
        return false;
    cf_take_saved_prices(coupling, stated, limits, corners.values);
    return self->problem->pool.log->code == CF_OK;
}

static bool check_rows(verifier *self)
{
    const cf_coupling *coupling = &self->problem->objective.coupling;
    for (size_t row = 0; row < coupling->rows; row++) {
        char label[CF_LABEL_SIZE];
        self->violation = cf_max(cf_row_violation(coupling, row), self->violation);
        if (cf_row_violation(coupling, row) > CF_ROW_TOLERANCE)
            return MISMATCH(self, "%s is at %.15g, outside its bounds by %.3g",
                            cf_row_label(coupling, self->problem->model, row, label),
                            coupling->activity[row], fabs(cf_row_excess(coupling, row)));
    }
    return true;
}

/* Without routes, all that can be checked of feasibility is that flow is conserved at each node,
 * and that none passes through a closed one. */
static bool check_conservation(verifier *self)
{
    cf_problem *problem = self->problem;
    const cf_network *network = &problem->network;
    const double *flow = problem->objective.links.flow;
    /* By node: what leaves, and what enters, beyond the node's own demand. */
    double *out = CF_NEW(&problem->pool, double, network->nodes),
           *in = CF_NEW(&problem->pool, double, network->nodes), largest = 0;
    if (problem->pool.failed)
        return false;
    char label[CF_LABEL_SIZE];
    for (size_t link = 0; link < network->links; link++) {
        if (network->two_way[link] != 0)
            return CF_REJECT(problem->pool.log, ((cf_place){self->saved->folder, 0}),
                             "the flow on a two-way link does not show its direction; solve with "
                             "--write-routes, and verify that");
        if (!(flow[link] >= 0 && flow[link] < INFINITY))
            return MISMATCH(self, "the flow of %s is %g",
                            cf_model_label(problem->model, CF_LINKS, link, label), flow[link]);
        out[network->tail[link]] += flow[link];
        in[network->head[link]] += flow[link];
        largest = cf_max(flow[link], largest);
    }
    for (size_t k = 0; k < network->demands; k++) {
        out[network->origin[k]] -= network->load[k];
        in[network->destination[k]] -= network->load[k];
        largest = cf_max(network->load[k], largest);
    }
    for (size_t node = 0; node < network->nodes && largest > 0; node++) {
        const double passing = network->transit[node] == 0 ? fabs(in[node]) : -in[node];
        self->violation =
            cf_max(cf_max(fabs(out[node] - in[node]), passing) / largest, self->violation);
        if (self->violation > TOLERANCE)
            return MISMATCH(self,
                            "flow is not conserved at %s: %.10g arrives and %.10g leaves, beyond "
                            "its own demand",
                            cf_model_label(problem->model, CF_NODES, node, label), in[node],
                            out[node]);
    }
    return true;
}

/* The gap of link flows is their cost less that of the cheapest routes. */
static bool measure_link_flows(verifier *self)
{
    cf_problem *problem = self->problem;
    cf_link_state *links = &problem->objective.links;
    CF_TELL(problem->pool.log, ((cf_place){self->saved->folder, 0}),
            "there is no routes.csv, so flow is checked node by node, not demand by demand");
    links->flow = read_column(self, CF_LINKS, "flow");
    if (links->flow == NULL || !check_conservation(self) || !cf_flows_measure(self->flows))
        return false;
    cf_sum cost = {0}, least = {0};
    for (size_t link = 0; link < problem->network.links; link++)
        cf_sum_add(&cost, links->flow[link] > 0 ? links->flow[link] * links->marginal[link] : 0);
    for (size_t k = 0; k < problem->network.demands; k++)
        cf_sum_add(&least,
                   problem->network.load[k] > 0
                       ? problem->network.load[k] * cf_store_distance(&self->flows->store, k)
                       : 0);
    const double product = cf_sum_total(cost), excess = product - cf_sum_total(least);
    self->flows->gap =
        cf_gap_with_rows((cf_gap){.excess = cf_max(excess, 0), .product = product, .size = product},
                         &problem->objective.coupling);
    return excess >= -1e-11 * product ||
           MISMATCH(self, "the link flows cost less than the cheapest "
                          "routes, so they cannot carry the demand");
}

/* Link flows do not show who turns where, or who is carried, so the routes are those that a warm
 * start would take. */
static bool measure_restart(verifier *self)
{
    cf_flows *flows = self->flows;
    CF_TELL(self->problem->pool.log, ((cf_place){self->saved->folder, 0}),
            "there is no routes.csv, so the routes are those of restart.bin");
    return flows->kind->assign(flows, &(cf_route_list){0}) && flows->kind->load_links(flows) &&
           cf_warm_flows(flows, self->saved) && cf_flows_measure(flows);
}

/* A flow that was at a bound is there again, whatever the rounding. */
static void count_in_pce(const cf_problem *problem, cf_route_list *routes)
{
    const cf_classes *classes = &problem->network.classes;
    const cf_programme *programme = &problem->programme;
    for (size_t r = 0; classes->listed && r < routes->count; r++)
        routes->flow[r] *= cf_pce_of(classes, routes->demand[r]);
    for (size_t j = 0; classes->listed && j < programme->variables; j++) {
        if (programme->row[j] == CF_NONE)
            continue;
        double *flow = &routes->flow[programme->row[j]];
        const double inside = cf_clamp(*flow, programme->lower[j], programme->upper[j]);
        *flow = fabs(inside - *flow) <= 1e-15 * inside ? inside : *flow;
    }
}

/* Each takes what its demand's routes leave. */
static bool add_bypasses(cf_problem *problem, cf_route_list *routes)
{
    const cf_network *network = &problem->network;
    cf_pool *pool = &problem->pool;
    const size_t listed = routes->count, count = listed + network->bypasses;
    if (count == listed)
        return true;
    if (!cf_pool_resize(pool, &routes->demand, count, sizeof *routes->demand) ||
        !cf_pool_resize(pool, &routes->flow, count, sizeof *routes->flow) ||
        !cf_pool_resize(pool, &routes->links, routes->first_link[listed] + network->bypasses,
                        sizeof *routes->links) ||
        !cf_pool_resize(pool, &routes->first_link, count + 1, sizeof *routes->first_link))
        return false;
    double *left = memcpy(routes->flow + listed, network->load, network->demands * sizeof *left);
    for (size_t r = 0; r < listed; r++)
        left[routes->demand[r]] -= routes->flow[r];
    for (uint32_t k = 0; k < network->demands; k++) {
        left[k] = cf_may_leave_out(&problem->bypasses, k) ? cf_max(left[k], 0) : 0;
        routes->demand[listed + k] = k;
        routes->links[routes->first_link[listed + k]] = (uint32_t)network->links + k;
        routes->first_link[listed + k + 1] = routes->first_link[listed + k] + 1;
    }
    routes->count = count;
    return true;
}

static bool measure_routes(verifier *self)
{
    cf_flows *flows = self->flows;
    const bool generated = self->problem->generated;
    cf_route_list routes;
    if (!self->saved->routes(self->saved, &self->problem->pool, !generated, &routes))
        return false;
    if (routes.first_link == NULL)
        return cf_has_fixed_costs(&self->problem->network.tariffs) ||
                       self->problem->network.bypasses > 0 ||
                       cf_data_cost(self->problem->model) != NULL
                   ? measure_restart(self)
                   : measure_link_flows(self);
    if (!(generated ? check_generated(self, &routes) : check_listed(self, &routes)))
        return false;
    count_in_pce(self->problem, &routes);
    return add_bypasses(self->problem, &routes) && flows->kind->assign(flows, &routes) &&
           check_point(self) && flows->kind->load_links(flows) && cf_flows_measure(flows);
}

static bool measure(verifier *self)
{
    cf_problem *problem = self->problem;
    if (!problem->generated && !cf_move_to_centre(self->flows))
        return false;
    /* The saved flows must stand under the true cost, not its continuation past the ceilings. */
    problem->binding.knee = 1;
    self->flows->margin = 1;
    return read_prices(self, "constraints", "links") &&
           (problem->is_network
                ? measure_routes(self)
                : read_variables(self) && check_point(self) && cf_flows_measure(self->flows)) &&
           check_rows(self);
}

/* Compares the recomputed flows and circuits with the saved ones. */
static bool check_table(verifier *self, const cf_result *result, cf_table_id id)
{
    const cf_result_table *table = cf_result_find_table(result, cf_table_name(id));
    for (size_t c = 0; table != NULL && c < table->field_count; c++) {
        const cf_field *field = &table->fields[c];
        if (field->numbers == NULL || (cf_word_index("flow|circuits|carried", field->name) < 0 &&
                                       !cf_starts_with_word(field->name, "flow:")))
            continue;
        const double *saved = read_column(self, id, field->name);
        if (saved == NULL)
            return false;
        char label[CF_LABEL_SIZE];
        for (size_t row = 0; row < table->rows; row++)
            if (!(fabs(saved[row] - field->numbers[row]) <=
                  1e-7 * fabs(field->numbers[row]) + TOLERANCE))
                return MISMATCH(self, "the %s of %s is saved as %.15g, but the routes give %.15g",
                                field->name, cf_model_label(self->problem->model, id, row, label),
                                saved[row], field->numbers[row]);
    }
    return true;
}

static bool check_claims(verifier *self, const cf_saved_summary *saved, double value, double gap)
{
    if (!(fabs(value - saved->objective) <= TOLERANCE * fabs(value) + 1e-300))
        return MISMATCH(self, "the objective is saved as %.15g, but the flows cost %.15g",
                        saved->objective, value);
    /* A cost that finds roots repeats its gradient to about nine digits. */
    const double slack = self->problem->objective.is_separable ? 1e-13 : TOLERANCE;
    /* Where g.x has cancelled, releases up to 1.1.0 divided by the whole of its terms. */
    cf_gap released = self->flows->gap;
    released.unit = cf_max(released.size, released.unit);
    if (!(cf_gap_relative(released) <= saved->gap * 1.001 + slack))
        return MISMATCH(self, "the gap is saved as %.6g, but the flows have a gap of %.6g",
                        saved->gap, gap);
    const cf_options *options = &self->problem->model->options;
    if (options->text[CF_OPTION_GAP] != NULL && gap > self->run->target + slack)
        return MISMATCH(self, "the flows have a gap of %.6g, above the %.6g asked for", gap,
                        self->run->target);
    return strcmp(saved->status, "optimal") != 0 || self->problem->binding.setup.convex ||
           MISMATCH(self, "the status is saved as optimal, but the cost is not convex");
}

/* A demand without a route, or a block that cannot make its total, has been found again already. */
static bool check_infeasibility(verifier *self)
{
    cf_problem *problem = self->problem;
    cf_flows *flows = self->flows;
    if (self->run->stop == CF_NO_FEASIBLE_POINT)
        return true;
    cf_saved_column weight = {.name = "weight",
                              .table = cf_table_of_links(problem),
                              .file = CF_LINK_PROOF,
                              .range = CF_RANGE_ANY};
    double shortfall = 0;
    bool is_proof = false;
    if ((!problem->generated && !(cf_move_to_centre(flows) && flows->kind->load_links(flows))) ||
        (problem->binding.setup.ceilings != NULL &&
         !self->saved->column(self->saved, &problem->pool, &weight)))
        return false;
    if (!(weight.values != NULL ? cf_proves_overload(flows, weight.values, &is_proof)
                                : problem->objective.coupling.rows == 0 ||
                                      (read_prices(self, CF_CONSTRAINT_PROOF, CF_LINK_PROOF) &&
                                       flows->kind->refute(flows, &shortfall))))
        return false;
    return is_proof || shortfall > 0 ||
           MISMATCH(self, "the status is saved as infeasible, but the files do not prove it");
}

static bool verify(cf_solver *solver, const cf_saved *files, cf_saved_summary saved,
                   cf_result *result)
{
    cf_problem *problem = &solver->problem;
    verifier *self = &(verifier){problem, &solver->flows, &solver->run, files, 0};
    if (strcmp(saved.status, "infeasible") == 0) {
        if (!check_infeasibility(self))
            return false;
        self->run->stop = CF_GOING;
        self->run->message[0] = '\0';
        cf_result_put_text(result, "saved_status", saved.status);
        cf_summarise_problem(solver, result);
        return true;
    }
    if (self->run->stop == CF_NO_FEASIBLE_POINT)
        return MISMATCH(self, "the model has no feasible flow: %s", self->run->message);
    if (strcmp(saved.status, "feasible") == 0 || strcmp(saved.status, "done") == 0)
        return CF_REJECT(problem->pool.log, ((cf_place){self->saved->folder, 0}),
                         "this holds whole circuits, not a solve's flows; check them with simulate "
                         "and its links.csv");
    if (isnan(saved.objective))
        return MISMATCH(self, "the summary holds no solution");
    if (!measure(self) || !cf_tabulate_solution(self->flows, result) ||
        !check_table(self, result, CF_LINKS) ||
        (problem->network.bypasses > 0 && !check_table(self, result, CF_DEMANDS)))
        return false;
    const double gap = cf_gap_relative(self->flows->gap);
    const double value = cf_shown_objective(problem->model, problem->objective.unpriced_value);
    cf_result_put_number(result, "objective", value);
    cf_result_put_number(result, "gap", gap);
    cf_result_put_number(result, "violation", self->violation);
    cf_result_put_text(result, "saved_status", saved.status);
    cf_summarise_problem(solver, result);
    return check_claims(self, &saved, value, gap);
}

/* The files of a solve of several hours are those of one. */
static bool choose_hour(cf_result *result, const cf_saved_summary *summary)
{
    cf_model *view = &result->view;
    const cf_column *hours[CF_MAX_HOURS], *hour = cf_find_hour(view, summary->hour);
    return cf_list_hours(view, hours) <= 1 ||
           (hour != NULL
                ? cf_table_overlay(&view->tables[CF_DEMANDS], &view->pool, "amount", hour->values)
                : cf_require_one_hour(view));
}

bool cf_run_verify(cf_result *result, const cf_saved *saved, const cf_saved_summary *summary)
{
    cf_solver solver = {0};
    const bool ok = cf_result_view_model(result) && choose_hour(result, summary) &&
                    cf_solver_open_view(&solver, &result->view, &result->pool, NULL) &&
                    cf_refuse_planning(&solver.problem.planning, &result->view) &&
                    verify(&solver, saved, *summary, result);
    cf_solver_close(&solver);
    cf_log *log = result->model->log;
    if (log->code == CF_ERROR_MISMATCH)
        cf_append(log->error, sizeof log->error,
                  "; if the solve had --set or --cost, give the same here");
    return ok;
}
