#include "solve/select_link.h"

#include <string.h>

#include "solve/road_tables.h"

typedef struct users {
    cf_pool *pool;
    size_t rows, capacity;
    uint32_t *ids[4]; /* link, demand, from, to */
    double *flow;
} users;

bool cf_find_selected_links(cf_selection *selection, cf_problem *problem)
{
    const char *option = problem->model->options.text[CF_OPTION_SELECT_LINK];
    if (option == NULL)
        return true;
    char *list = cf_pool_text(&problem->pool, option), *rest;
    selection->links = CF_NEW(&problem->pool, uint32_t, strlen(option));
    if (problem->pool.failed)
        return false;
    for (const char *id = strtok_r(list, "|", &rest); id != NULL; id = strtok_r(NULL, "|", &rest)) {
        uint32_t *link = &selection->links[selection->count], *earlier = selection->links;
        *link = cf_names_find(&problem->model->tables[CF_LINKS].ids, id);
        if (*link == CF_NONE)
            return CF_REJECT(problem->pool.log, cf_model_place(problem->model),
                             "the model has no link '%.100s' to select; give each --select-link "
                             "one id from links.csv",
                             id);
        while (*earlier != *link)
            earlier++;
        selection->count += earlier == link;
    }
    return true;
}

typedef struct use {
    uint32_t link, reverse; /* the second may be CF_NONE */
    double *by_demand;
} use;

static void add_use(void *context, const cf_route *route)
{
    const use *self = context;
    for (size_t i = 0; route->flow > 0 && i < route->length; i++)
        if (route->links[i] == self->link || route->links[i] == self->reverse)
            self->by_demand[route->demand] += route->flow;
}

static bool add_row(users *self, const uint32_t ids[4], double flow)
{
    if (self->rows == self->capacity) {
        self->capacity = 2 * self->capacity + 64;
        for (size_t c = 0; c < 4; c++)
            cf_pool_resize(self->pool, &self->ids[c], self->capacity, sizeof(uint32_t));
        if (!cf_pool_resize(self->pool, &self->flow, self->capacity, sizeof(double)) ||
            self->pool->failed)
            return false;
    }
    for (size_t c = 0; c < 4; c++)
        self->ids[c][self->rows] = ids[c];
    self->flow[self->rows++] = flow;
    return true;
}

bool cf_tabulate_selected_links(cf_selection selection, const cf_flows *flows, cf_result *result)
{
    cf_problem *problem = flows->problem;
    static const cf_field FIELDS[] = {{.name = "link", .ids = CF_LINKS},
                                      {.name = "demand", .ids = CF_DEMANDS},
                                      {.name = "from", .ids = CF_NODES},
                                      {.name = "to", .ids = CF_NODES}};
    const cf_network *network = &problem->network;
    if (selection.count == 0)
        return true;
    users self = {.pool = &result->pool, .flow = CF_NEW(&result->pool, double, 1)};
    double *sums = CF_NEW(&problem->pool, double, network->demands);
    if (sums == NULL || self.flow == NULL)
        return false;
    for (const uint32_t *link = selection.links; link != CF_END(selection.links, selection.count);
         link++) {
        memset(sums, 0, network->demands * sizeof *sums);
        const cf_both_ways *ways = &network->ways;
        cf_visit_routes(
            flows, add_use,
            &(use){*link, ways->rows > 0 ? ways->ba[ways->row_of[*link]] : CF_NONE, sums});
        for (uint32_t k = 0; k < network->demands; k++)
            if (sums[k] > 0 &&
                !add_row(&self,
                         (const uint32_t[]){*link, k, network->origin[k], network->destination[k]},
                         sums[k] / cf_pce_of(&network->classes, k)))
                return false;
    }
    cf_result_table *table = cf_result_add_table(result, "select_link", self.rows);
    for (size_t c = 0; c < CF_COUNT(FIELDS); c++)
        cf_result_add_field(
            table, (cf_field){.name = FIELDS[c].name, .ids = FIELDS[c].ids, .index = self.ids[c]});
    cf_result_add_field(table, (cf_field){.name = "flow", .numbers = self.flow});
    cf_add_class_column(network, result, table, self.ids[1]);
    return true;
}
