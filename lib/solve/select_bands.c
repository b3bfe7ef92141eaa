/* Where the traffic of each selected link comes from and goes: its flow on every other link. */
#include <string.h>

#include "solve/select_link.h"

typedef struct band_maker {
    const cf_network *network;
    cf_pool *pool;
    uint32_t link, reverse; /* the selected one; the second may be CF_NONE */
    double *sums;           /* in pce, by link * classes + class */
    size_t rows, capacity;
    uint32_t *selected, *on; /* by row */
    double *flows;           /* by row * classes + class */
} band_maker;

static void add_route(void *context, const cf_route *route)
{
    const band_maker *self = context;
    const cf_classes *classes = &self->network->classes;
    bool is_user = false;
    for (size_t i = 0; route->flow > 0 && !is_user && i < route->length; i++)
        is_user = route->links[i] == self->link || route->links[i] == self->reverse;
    for (size_t i = 0; is_user && i < route->length; i++)
        self->sums[route->links[i] * classes->count + cf_class_of(classes, route->demand)] +=
            route->flow;
}

static bool add_rows(band_maker *self)
{
    const size_t classes = self->network->classes.count, size = classes * sizeof(double);
    for (uint32_t link = 0; link < self->network->links; link++) {
        const double *sums = self->sums + link * classes;
        bool is_used = false;
        for (size_t class = 0; class < classes; class ++)
            is_used |= sums[class] > 0;
        if (!is_used)
            continue;
        if (self->rows == self->capacity) {
            self->capacity = 2 * self->capacity + 64;
            if (!cf_pool_resize(self->pool, &self->selected, self->capacity, sizeof(uint32_t)) ||
                !cf_pool_resize(self->pool, &self->on, self->capacity, sizeof(uint32_t)) ||
                !cf_pool_resize(self->pool, &self->flows, self->capacity, size))
                return false;
        }
        self->selected[self->rows] = self->link;
        self->on[self->rows] = link;
        memcpy(self->flows + self->rows++ * classes, sums, size);
    }
    return true;
}

/* A link goes by the id of its row in the table "links", and its ends give the direction. */
static bool add_ids(const band_maker *self, cf_result *result, cf_result_table *table)
{
    const cf_network *network = self->network;
    const cf_both_ways *ways = &network->ways;
    uint32_t *selected = cf_pool_copy(&result->pool, self->selected, self->rows, sizeof(uint32_t)),
             *id = CF_NEW(&result->pool, uint32_t, self->rows),
             *from = CF_NEW(&result->pool, uint32_t, self->rows),
             *to = CF_NEW(&result->pool, uint32_t, self->rows);
    if (result->pool.failed)
        return false;
    for (size_t row = 0; row < self->rows; row++) {
        const uint32_t link = self->on[row];
        id[row] = ways->rows > 0 ? cf_naming_link(ways, ways->row_of[link]) : link;
        from[row] = network->tail[link];
        to[row] = network->head[link];
    }
    cf_result_add_field(table, (cf_field){.name = "link", .ids = CF_LINKS, .index = selected});
    cf_result_add_field(table, (cf_field){.name = "id", .ids = CF_LINKS, .index = id});
    cf_result_add_field(table, (cf_field){.name = "from", .ids = CF_NODES, .index = from});
    cf_result_add_field(table, (cf_field){.name = "to", .ids = CF_NODES, .index = to});
    return true;
}

static bool add_flows(const band_maker *self, cf_result *result, cf_result_table *table)
{
    const cf_classes *classes = &self->network->classes;
    double *flow = cf_result_new_column(result, table, "flow");
    for (size_t class = 0; class < classes->count; class ++) {
        double *own =
            classes->listed ? cf_result_new_class_column(result, table, "flow", class) : NULL;
        if (result->pool.failed)
            return false;
        for (size_t row = 0; row < self->rows; row++) {
            flow[row] += self->flows[row * classes->count + class];
            if (own != NULL)
                own[row] = self->flows[row * classes->count + class] / classes->pce[class];
        }
    }
    return true;
}

bool cf_tabulate_bands(cf_selection selection, const cf_flows *flows, cf_result *result)
{
    if (selection.count == 0)
        return true;
    cf_problem *problem = flows->problem;
    const cf_network *network = &problem->network;
    const cf_both_ways *ways = &network->ways;
    const size_t cells = network->links * network->classes.count;
    band_maker self = {.network = network,
                       .pool = &problem->pool,
                       .sums = CF_NEW(&problem->pool, double, cells),
                       .selected = CF_NEW(&problem->pool, uint32_t, 0)};
    if (self.sums == NULL || self.selected == NULL)
        return false;
    for (size_t i = 0; i < selection.count; i++) {
        self.link = selection.links[i];
        self.reverse = ways->rows > 0 ? ways->ba[ways->row_of[self.link]] : CF_NONE;
        memset(self.sums, 0, cells * sizeof *self.sums);
        cf_visit_routes(flows, add_route, &self);
        if (!add_rows(&self))
            return false;
    }
    cf_result_table *table = cf_result_add_table(result, "select_bands", self.rows);
    return add_ids(&self, result, table) && add_flows(&self, result, table);
}
