/* Starts from the files of an earlier run. The model may have changed since: whatever still has the
 * same ids is taken over, and the rest starts cold. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "read/saved.h"
#include "route/restart.h"
#include "solve/problem.h"
#include "start/start.h"

const char *cf_warm_folder(const cf_problem *problem)
{
    return problem->model->options.text[CF_OPTION_WARM_START];
}

static bool load_bytes(cf_pool *pool, const char *path, cf_bytes *out)
{
    FILE *file = fopen(path, "rbe");
    struct stat status;
    if (file == NULL && errno == ENOENT)
        return CF_REJECT(pool->log, ((cf_place){path, 0}),
                         "there is no such file; a warm start needs a folder that a solve with "
                         "generated routes wrote with -o");
    if (file == NULL)
        return cf_log_errno(pool->log, CF_ERROR_IO, "open", path);
    out->size = fstat(fileno(file), &status) == 0 ? (size_t)status.st_size : 0;
    const bool ok = cf_pool_resize(pool, &out->data, out->size, 1) &&
                    (fread(out->data, 1, out->size, file) == out->size ||
                     cf_log_errno(pool->log, CF_ERROR_IO, "read", path));
    fclose(file);
    return ok;
}

bool cf_warm_routes(cf_problem *problem, size_t *missing)
{
    cf_pool pool = {.log = problem->pool.log};
    const char *path = cf_pool_join(&pool, cf_warm_folder(problem), "/", CF_RESTART_FILE);
    cf_bytes file = {0};
    const bool ok =
        path != NULL && load_bytes(&pool, path, &file) &&
        cf_objective_evaluate_flows(&problem->objective, &problem->point.value) &&
        cf_restart_decode(&problem->store, problem->model, problem->objective.links.marginal, file,
                          (cf_place){path, 0}, missing) &&
        cf_store_load_links(&problem->store, problem->objective.links.flow);
    cf_pool_clear(&pool);
    return ok;
}

/* A saved column by the model's rows, with NaN for new rows. *values stays NULL if the file or the
 * column is not there and need not be. */
static bool saved_column(cf_problem *problem, cf_table_id table, const char *column, bool required,
                         const double **values)
{
    char file[32];
    cf_sheet sheet;
    cf_format(file, sizeof file, "%s.csv", cf_table_name(table));
    *values = NULL;
    if (!required && !cf_saved_file_exists(&problem->pool, cf_warm_folder(problem), file))
        return !problem->pool.failed;
    if (!cf_open_saved_table(&sheet, problem->model, &problem->pool, cf_warm_folder(problem), file,
                             "id"))
        return false;
    if (!required && cf_sheet_column(&sheet, column) == CF_NO_COLUMN)
        return true;
    *values = cf_read_column_by_id(&sheet, problem->model, table, column, CF_FINITE, &(size_t){0});
    return *values != NULL;
}

bool cf_warm_prices(cf_problem *problem)
{
    cf_coupling *coupling = &problem->objective.coupling;
    const double *stated = NULL, *limits = NULL;
    if ((coupling->constraints > 0 &&
         !saved_column(problem, CF_CONSTRAINTS, "price", false, &stated)) ||
        (coupling->rows > coupling->constraints &&
         !saved_column(problem, CF_LINKS, "price", false, &limits)))
        return false;
    cf_coupling_set_prices(coupling, stated, limits);
    return true;
}

/* The variable that is this demand's route over these links, or CF_NONE. */
static uint32_t find_route(const cf_problem *problem, uint32_t demand, char *list, uint32_t *links)
{
    const cf_network *network = &problem->network;
    size_t length = 0;
    while (list != NULL && length < network->links)
        links[length++] =
            cf_names_find(&problem->model->tables[CF_LINKS].ids, cf_next_listed_id(&list));
    for (uint32_t j = problem->program.first[demand]; j < problem->program.first[demand + 1]; j++)
        if (network->first_link[j + 1] - network->first_link[j] == length &&
            memcmp(network->route_links + network->first_link[j], links, length * sizeof *links) ==
                0)
            return j;
    return CF_NONE;
}

static bool read_listed_flows(cf_problem *problem, double *x)
{
    cf_model *model = problem->model;
    uint32_t *links = CF_NEW(&problem->pool, uint32_t, problem->network.links);
    cf_sheet sheet;
    size_t demand_column, links_column, flow_column;
    if (links == NULL || !cf_model_name_demands(model) ||
        !cf_open_saved_table(&sheet, model, &problem->pool, cf_warm_folder(problem), "routes.csv",
                             "demand") ||
        !cf_sheet_require(&sheet, "demand", &demand_column) ||
        !cf_sheet_require(&sheet, "links", &links_column) ||
        !cf_sheet_require(&sheet, "flow", &flow_column))
        return false;
    while (cf_sheet_next(&sheet)) {
        const uint32_t demand =
            cf_names_find(&model->tables[CF_DEMANDS].ids, cf_sheet_id(&sheet, demand_column));
        const uint32_t j = demand == CF_NONE || links_column >= sheet.row.count
                               ? CF_NONE
                               : find_route(problem, demand, sheet.row.cells[links_column], links);
        double flow;
        if (!cf_sheet_number(&sheet, flow_column, &flow))
            return false;
        if (j != CF_NONE)
            x[j] += cf_clamp(flow, 0, 1e100);
    }
    return !sheet.failed;
}

/* Scales each demand's saved flows to its present total. A new demand takes its cheapest route. */
static void scale_listed_flows(const cf_problem *problem, double *x)
{
    const cf_program *program = &problem->program;
    for (size_t k = 0; k < program->blocks; k++) {
        double sum = 0;
        size_t cheapest = program->first[k];
        for (size_t j = cheapest; j < program->first[k + 1]; j++) {
            sum += x[j];
            cheapest =
                problem->point.gradient[j] < problem->point.gradient[cheapest] ? j : cheapest;
        }
        for (size_t j = program->first[k]; j < program->first[k + 1]; j++)
            x[j] = program->total[k] * (sum > 0 ? x[j] / sum : j == cheapest);
    }
}

bool cf_warm_point(cf_problem *problem)
{
    const cf_program *program = &problem->program;
    double *x = CF_NEW(&problem->pool, double, program->variables);
    const double *saved = NULL;
    if (x == NULL ||
        !(problem->is_network ? read_listed_flows(problem, x)
                              : saved_column(problem, CF_VARIABLES, "value", true, &saved)))
        return false;
    if (problem->is_network)
        scale_listed_flows(problem, x);
    for (size_t j = 0; saved != NULL && j < program->variables; j++)
        x[j] = isnan(saved[program->row[j]]) ? problem->point.x[j] : saved[program->row[j]];
    problem->start = "warm";
    return (program->plain && problem->is_network ? true
                                                  : cf_repair(program, problem->pool.log, x)) &&
           cf_problem_move_towards(problem, x);
}
