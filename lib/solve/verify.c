/* cf_verify(): re-checks a saved solution from its files alone. */
#include <string.h>

#include "base/words.h"
#include "method/gap.h"
#include "model/schema.h"
#include "read/saved.h"
#include "solve/problem.h"
#include "solve/stored.h"

/* Saved numbers read back exactly, so this allows for the order of sums and no more. */
#define TOLERANCE 1e-9

typedef struct verifier {
    cf_problem problem;
    const char *folder;
    double violation; /* the worst relative breach of a constraint */
} verifier;

#define MISMATCH(at, ...)                                                                          \
    (cf_log_error((at)->problem.pool.log, CF_ERROR_MISMATCH, (cf_place){(at)->folder, 0},          \
                  __VA_ARGS__),                                                                    \
     false)

static bool open_table(verifier *at, cf_sheet *sheet, const char *file, const char *key)
{
    return cf_open_saved_table(sheet, at->problem.model, &at->problem.pool, at->folder, file, key);
}

static bool is_route(const cf_model *model, size_t route, const char *demand, char *list)
{
    if (strcmp(demand, cf_model_id(model, CF_DEMANDS, model->tables[CF_ROUTES].from[route])) != 0)
        return false;
    for (size_t at = model->first_link[route]; at < model->first_link[route + 1]; at++)
        if (list == NULL || strcmp(cf_next_listed_id(&list),
                                   cf_model_id(model, CF_LINKS, model->route_links[at])) != 0)
            return false;
    return list == NULL;
}

static bool read_route_flows(verifier *at, double *flows)
{
    cf_model *model = at->problem.model;
    const size_t count = at->problem.program.variables;
    cf_sheet sheet;
    size_t demand, links, flow, route = 0;
    if (!cf_model_name_demands(model) || !open_table(at, &sheet, "routes.csv", "demand") ||
        !cf_sheet_require(&sheet, "demand", &demand) ||
        !cf_sheet_require(&sheet, "links", &links) || !cf_sheet_require(&sheet, "flow", &flow))
        return false;
    for (; cf_sheet_next(&sheet); route++) {
        if (route == count || links >= sheet.row.count ||
            !is_route(model, route, cf_sheet_id(&sheet, demand), sheet.row.cells[links]))
            return MISMATCH(at, "line %u of routes.csv is not the model's route %zu",
                            sheet.row.place.line, route + 1);
        if (!cf_sheet_number(&sheet, flow, &flows[route]))
            return false;
    }
    return !sheet.failed &&
           (route == count ||
            MISMATCH(at, "routes.csv has %zu routes and the model %zu", route, count));
}

/* A saved column that must have a row for each of the model's, and no others. */
static double *read_column(verifier *at, cf_table_id table, const char *column)
{
    char file[32], label[CF_LABEL_SIZE];
    cf_format(file, sizeof file, "%s.csv", cf_table_name(table));
    cf_sheet sheet;
    size_t strangers = 0;
    double *values = open_table(at, &sheet, file, "id")
                         ? cf_read_column_by_id(&sheet, at->problem.model, table, column,
                                                CF_RANGE_ANY, &strangers)
                         : NULL;
    bool ok = values != NULL &&
              (strangers == 0 ||
               MISMATCH(at, "%s has %zu row(s) that the model does not", file, strangers));
    for (size_t row = 0; ok && row < at->problem.model->tables[table].rows; row++)
        ok = !isnan(values[row]) || MISMATCH(at, "%s lacks %s", file,
                                             cf_model_label(at->problem.model, table, row, label));
    return ok ? values : NULL;
}

static bool read_point(verifier *at)
{
    cf_problem *problem = &at->problem;
    double *by_row = problem->is_network
                         ? CF_NEW(&problem->pool, double, problem->program.variables)
                         : read_column(at, CF_VARIABLES, "value");
    if (by_row == NULL || (problem->is_network && !read_route_flows(at, by_row)))
        return false;
    for (size_t j = 0; j < problem->program.variables; j++)
        problem->point.x[j] = by_row[problem->program.row[j]];
    return true;
}

static bool check_feasibility(verifier *at)
{
    const cf_problem *problem = &at->problem;
    const cf_program *program = &problem->program;
    const double *x = problem->point.x;
    char label[CF_LABEL_SIZE];
    for (size_t j = 0; j < program->variables; j++)
        if (!(isfinite(x[j]) && x[j] >= program->lower[j] && x[j] <= program->upper[j]))
            return MISMATCH(at, "%s is %.15g, outside its bounds",
                            cf_model_label(problem->model,
                                           problem->is_network ? CF_ROUTES : CF_VARIABLES,
                                           program->row[j], label),
                            x[j]);
    for (size_t k = 0; k < program->blocks; k++) {
        double sum = 0, size = fabs(program->total[k]);
        for (size_t j = program->first[k]; j < program->first[k + 1]; j++) {
            sum += program->coefficient[j] * x[j];
            size = cf_max(size, fabs(program->coefficient[j] * x[j]));
        }
        at->violation = cf_max(size > 0 ? fabs(sum - program->total[k]) / size : 0, at->violation);
        if (at->violation > TOLERANCE)
            return MISMATCH(at, "%s totals %.15g, not %.15g",
                            cf_model_label(problem->model,
                                           problem->is_network ? CF_DEMANDS : CF_BLOCKS, k, label),
                            sum, program->total[k]);
    }
    return true;
}

/* Takes the saved prices, which the gap needs as its certificate. */
static bool read_prices(verifier *at)
{
    cf_coupling *coupling = &at->problem.objective.coupling;
    const double *stated =
        coupling->constraints > 0 ? read_column(at, CF_CONSTRAINTS, "price") : NULL;
    const double *limits =
        coupling->rows > coupling->constraints ? read_column(at, CF_LINKS, "price") : NULL;
    cf_coupling_set_prices(coupling, stated, limits);
    return at->problem.pool.log->code == CF_OK;
}

static bool check_rows(verifier *at)
{
    const cf_coupling *coupling = &at->problem.objective.coupling;
    for (size_t row = 0; row < coupling->rows; row++) {
        char label[CF_LABEL_SIZE];
        at->violation = cf_max(cf_row_violation(coupling, row), at->violation);
        if (cf_row_violation(coupling, row) > CF_ROW_TOLERANCE)
            return MISMATCH(at, "%s is at %.15g, outside its bounds by %.3g",
                            cf_row_label(coupling, at->problem.model, row, label),
                            coupling->activity[row], fabs(cf_row_excess(coupling, row)));
    }
    return true;
}

/* Without routes, all that can be checked of feasibility is that flow is conserved at each node,
 * and that none passes through a closed one. */
static bool check_conservation(verifier *at)
{
    cf_problem *problem = &at->problem;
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
            return CF_REJECT(problem->pool.log, ((cf_place){at->folder, 0}),
                             "the flow on a two-way link does not show its direction; solve with "
                             "--write-routes, and verify that");
        if (!(flow[link] >= 0 && flow[link] < INFINITY))
            return MISMATCH(at, "the flow of %s is %g",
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
        at->violation =
            cf_max(cf_max(fabs(out[node] - in[node]), passing) / largest, at->violation);
        if (at->violation > TOLERANCE)
            return MISMATCH(at,
                            "flow is not conserved at %s: %.10g arrives and %.10g leaves, beyond "
                            "its own demand",
                            cf_model_label(problem->model, CF_NODES, node, label), in[node],
                            out[node]);
    }
    return true;
}

/* The gap of link flows is their cost less that of the cheapest routes. */
static bool measure_generated(verifier *at)
{
    cf_problem *problem = &at->problem;
    cf_link_state *links = &problem->objective.links;
    if (cf_saved_file_exists(&problem->pool, at->folder, "routes.csv")) {
        if (!cf_read_saved_routes(problem, at->folder)) {
            if (problem->pool.log->code == CF_ERROR_INPUT)
                problem->pool.log->code = CF_ERROR_MISMATCH;
            return false;
        }
        return cf_lower_store(problem, &problem->pool) && check_feasibility(at) &&
               cf_store_load_links(&problem->store, links->flow) && cf_problem_measure(problem);
    }
    CF_TELL(problem->pool.log, ((cf_place){at->folder, 0}),
            "there is no routes.csv, so flow is checked node by node, not demand by demand");
    links->flow = read_column(at, CF_LINKS, "flow");
    if (links->flow == NULL || !check_conservation(at) || !cf_problem_measure(problem))
        return false;
    cf_sum cost = {0}, least = {0};
    for (size_t link = 0; link < problem->network.links; link++)
        cf_sum_add(&cost, links->flow[link] > 0 ? links->flow[link] * links->marginal[link] : 0);
    for (size_t k = 0; k < problem->network.demands; k++)
        cf_sum_add(&least, problem->network.load[k] > 0
                               ? problem->network.load[k] * problem->store.distance[k]
                               : 0);
    const double product = cf_sum_total(cost), excess = product - cf_sum_total(least);
    problem->gap = cf_gap_with_rows((cf_gap){cf_max(excess, 0), product, product},
                                    &problem->objective.coupling);
    return excess >= -1e-11 * product || MISMATCH(at, "the link flows cost less than the cheapest "
                                                      "routes, so they cannot carry the demand");
}

static bool measure(verifier *at)
{
    cf_problem *problem = &at->problem;
    if (!problem->generated && !cf_problem_centre(problem))
        return false;
    /* The saved flows must stand under the true cost, not its continuation past the ceilings. */
    problem->objective.knee = 1;
    if (!read_prices(at) || !(problem->generated ? measure_generated(at)
                                                 : read_point(at) && check_feasibility(at) &&
                                                       cf_problem_measure(problem)))
        return false;
    return check_rows(at);
}

/* Compares the recomputed flows and circuits with the saved ones. */
static bool check_table(verifier *at, const cf_result *result, cf_table_id id)
{
    const cf_result_table *table = cf_result_find_table(result, cf_table_name(id));
    for (size_t c = 0; table != NULL && c < table->field_count; c++) {
        const cf_field *field = &table->fields[c];
        if (field->numbers == NULL || cf_word_index("flow|circuits", field->name) < 0)
            continue;
        const double *saved = read_column(at, id, field->name);
        if (saved == NULL)
            return false;
        char label[CF_LABEL_SIZE];
        for (size_t row = 0; row < table->rows; row++)
            if (!(fabs(saved[row] - field->numbers[row]) <=
                  1e-7 * fabs(field->numbers[row]) + TOLERANCE))
                return MISMATCH(at, "the %s of %s is saved as %.15g, but the routes give %.15g",
                                field->name, cf_model_label(at->problem.model, id, row, label),
                                saved[row], field->numbers[row]);
    }
    return true;
}

static bool check_claims(verifier *at, const cf_saved_summary *saved, double value, double gap)
{
    if (!(fabs(value - saved->objective) <= TOLERANCE * fabs(value) + 1e-300))
        return MISMATCH(at, "the objective is saved as %.15g, but the flows cost %.15g",
                        saved->objective, value);
    /* A cost that finds roots repeats its gradient to about nine digits. */
    const double slack = cf_objective_is_separable(&at->problem.objective) ? 1e-13 : TOLERANCE;
    if (!(gap <= saved->gap * 1.001 + slack))
        return MISMATCH(at, "the gap is saved as %.6g, but the flows have a gap of %.6g",
                        saved->gap, gap);
    const cf_options *options = &at->problem.model->options;
    if (options->text[CF_OPTION_GAP] != NULL && gap > at->problem.run.target + slack)
        return MISMATCH(at, "the flows have a gap of %.6g, above the %.6g asked for", gap,
                        at->problem.run.target);
    return strcmp(saved->status, "optimal") != 0 || at->problem.objective.setup.convex ||
           MISMATCH(at, "the status is saved as optimal, but the cost is not convex");
}

static bool verify_folder(verifier *at, cf_result *result)
{
    cf_problem *problem = &at->problem;
    cf_saved_summary saved;
    if (!cf_model_has_argument(problem->model, at->folder, "folder") ||
        !cf_read_saved_summary(&problem->pool, at->folder, true, &saved))
        return false;
    if (problem->run.stop == CF_NO_FEASIBLE_POINT)
        return MISMATCH(at, "the model has no feasible flow: %s", problem->run.message);
    if (strcmp(saved.status, "feasible") == 0 || strcmp(saved.status, "done") == 0)
        return CF_REJECT(problem->pool.log, ((cf_place){at->folder, 0}),
                         "this holds whole circuits, not a solve's flows; check them with simulate "
                         "and its links.csv");
    if (isnan(saved.objective))
        return MISMATCH(at, "the summary holds no solution");
    if (!measure(at) || !cf_tabulate_solution(problem, result) ||
        !check_table(at, result, CF_LINKS))
        return false;
    const double gap = cf_gap_relative(problem->gap, problem->run.gap_unit);
    const double value = cf_shown_objective(problem->model, problem->objective.unpriced_value);
    cf_result_put_number(result, "objective", value);
    cf_result_put_number(result, "gap", gap);
    cf_result_put_number(result, "violation", at->violation);
    cf_result_put_text(result, "saved_status", saved.status);
    cf_summarise_problem(problem, result);
    return check_claims(at, &saved, value, gap);
}

static bool verify(cf_result *result, const void *folder)
{
    verifier at = {.folder = folder};
    const bool ok = cf_problem_open(&at.problem, result) && verify_folder(&at, result);
    cf_problem_close(&at.problem);
    cf_log *log = &result->model->log;
    if (log->code == CF_ERROR_MISMATCH)
        cf_append(log->error, sizeof log->error,
                  "; if the solve had --set or --cost, give the same here");
    return ok;
}

cf_code cf_verify(cf_model *model, const char *folder, cf_result **result)
{
    return cf_result_produce(model, result, verify, folder);
}
