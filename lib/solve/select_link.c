/* The select_link table: whose traffic uses the chosen links. */
#include <string.h>

#include "solve/problem.h"

typedef struct selection {
    cf_pool *pool;
    size_t rows, capacity;
    uint32_t *ids[4]; /* link, demand, from, to */
    double *flow;
} selection;

bool cf_find_selected_links(cf_problem *problem)
{
    const char *option = problem->model->options.text[CF_OPTION_SELECT_LINK];
    if (option == NULL)
        return true;
    char *list = cf_pool_text(&problem->pool, option), *rest;
    problem->selected = CF_NEW(&problem->pool, uint32_t, strlen(option));
    if (problem->pool.failed)
        return false;
    for (const char *id = strtok_r(list, "|", &rest); id != NULL; id = strtok_r(NULL, "|", &rest)) {
        uint32_t *link = &problem->selected[problem->selected_count], *earlier = problem->selected;
        *link = cf_names_find(&problem->model->tables[CF_LINKS].ids, id);
        if (*link == CF_NONE)
            return CF_REJECT(problem->pool.log, cf_model_place(problem->model),
                             "the model has no link '%.100s' to select; give each --select-link "
                             "one id from links.csv",
                             id);
        while (*earlier != *link)
            earlier++;
        problem->selected_count += earlier == link;
    }
    return true;
}

static double flow_over(uint32_t link, const uint32_t *links, size_t length, double flow)
{
    for (size_t i = 0; flow > 0 && i < length; i++)
        if (links[i] == link)
            return flow;
    return 0;
}

static void sum_by_demand(const cf_problem *problem, uint32_t link, double *sums)
{
    const cf_network *network = &problem->network;
    memset(sums, 0, network->demands * sizeof *sums);
    for (size_t b = 0; problem->generated && b < problem->store.bundle_count; b++)
        for (const cf_route *route = problem->store.bundles[b].routes,
                            *end = route + problem->store.bundles[b].route_count;
             route < end; route++)
            sums[route->demand] += flow_over(link, route->links, route->length, route->flow);
    for (size_t k = 0; !problem->generated && k < network->demands; k++)
        for (size_t j = problem->program.first[k]; j < problem->program.first[k + 1]; j++)
            sums[k] +=
                flow_over(link, network->route_links + network->first_link[j],
                          network->first_link[j + 1] - network->first_link[j], problem->point.x[j]);
}

static bool add_row(selection *at, const uint32_t ids[4], double flow)
{
    if (at->rows == at->capacity) {
        at->capacity = 2 * at->capacity + 64;
        for (size_t c = 0; c < 4; c++)
            cf_pool_resize(at->pool, &at->ids[c], at->capacity, sizeof(uint32_t));
        if (!cf_pool_resize(at->pool, &at->flow, at->capacity, sizeof(double)) || at->pool->failed)
            return false;
    }
    for (size_t c = 0; c < 4; c++)
        at->ids[c][at->rows] = ids[c];
    at->flow[at->rows++] = flow;
    return true;
}

bool cf_tabulate_selected_links(cf_problem *problem, cf_result *result)
{
    static const cf_field FIELDS[] = {{.name = "link", .ids = CF_LINKS},
                                      {.name = "demand", .ids = CF_DEMANDS},
                                      {.name = "from", .ids = CF_NODES},
                                      {.name = "to", .ids = CF_NODES}};
    const cf_network *network = &problem->network;
    if (problem->selected_count == 0)
        return true;
    selection at = {.pool = &result->pool, .flow = CF_NEW(&result->pool, double, 1)};
    double *sums = CF_NEW(&problem->pool, double, network->demands);
    if (sums == NULL || at.flow == NULL)
        return false;
    for (const uint32_t *link = problem->selected;
         link < problem->selected + problem->selected_count; link++) {
        sum_by_demand(problem, *link, sums);
        for (uint32_t k = 0; k < network->demands; k++)
            if (sums[k] > 0 &&
                !add_row(&at,
                         (const uint32_t[]){*link, k, network->origin[k], network->destination[k]},
                         sums[k]))
                return false;
    }
    cf_result_table *table = cf_result_add_table(result, "select_link", at.rows);
    for (size_t c = 0; c < CF_COUNT(FIELDS); c++)
        cf_result_add_field(
            table, (cf_field){.name = FIELDS[c].name, .ids = FIELDS[c].ids, .index = at.ids[c]});
    cf_result_add_field(table, (cf_field){.name = "flow", .numbers = at.flow});
    return true;
}
