#include "solve/turn_flows.h"

/* The turns off a way that is followed have cells in a row, in the order of the ways that leave its
 * head. */
typedef struct counter {
    const cf_network *network;
    cf_graph roads;
    cf_pool pool;
    cf_groups leaving;
    uint32_t *rank;       /* by way: its place among those that leave its tail */
    uint32_t *first_cell; /* by way, or CF_NONE */
    size_t cells;
    double *flow; /* by cell, then by class, in pce */
    size_t rows;
    uint32_t *in, *out; /* by row of the table */
} counter;

static size_t ways_off(const counter *self, uint32_t way)
{
    const uint32_t node = cf_way_head(&self->roads, way);
    return self->leaving.first[node + 1] - self->leaving.first[node];
}

static bool lay_out(counter *self, bool every_turn)
{
    const size_t ways = 2 * self->roads.links;
    const uint32_t *listed = self->network->turns.by_in.first;
    self->rank = CF_NEW(&self->pool, uint32_t, ways);
    self->first_cell = CF_NEW(&self->pool, uint32_t, ways);
    if (self->pool.failed || !cf_group_ways(&self->roads, &self->pool, &self->leaving))
        return false;
    for (uint32_t i = 0; i < self->leaving.first[self->roads.nodes]; i++)
        self->rank[self->leaving.items[i]] =
            i - self->leaving.first[cf_way_tail(&self->roads, self->leaving.items[i])];
    for (uint32_t way = 0; way < ways; way++) {
        const bool is_followed = (listed != NULL && listed[way] < listed[way + 1]) ||
                                 (every_turn && cf_way_exists(&self->roads, way) &&
                                  self->roads.transit[cf_way_head(&self->roads, way)] != 0);
        self->first_cell[way] = is_followed ? (uint32_t)self->cells : CF_NONE;
        self->cells += is_followed ? ways_off(self, way) : 0;
        if (self->cells > CF_MAX_ROWS)
            return CF_REJECT(self->pool.log, CF_NOWHERE,
                             "the network has more turns than the limit of %d", CF_MAX_ROWS);
    }
    self->flow = CF_NEW(&self->pool, double, self->cells * self->network->classes.count);
    self->in = CF_NEW(&self->pool, uint32_t, self->cells);
    self->out = CF_NEW(&self->pool, uint32_t, self->cells);
    return !self->pool.failed;
}

static size_t cell_of(const counter *self, uint32_t in, uint32_t out)
{
    return self->first_cell[in] + self->rank[out];
}

static void count_route(void *context, const cf_route *route)
{
    const counter *self = context;
    const size_t classes = self->network->classes.count;
    double *flow = self->flow + cf_class_of(&self->network->classes, route->demand);
    uint32_t node = self->network->origin[route->demand], first_cell = CF_NONE;
    for (size_t i = 0; route->flow > 0 && i < route->length; i++) {
        const uint32_t link = route->links[i], way = 2 * link + (self->roads.tail[link] != node);
        if (first_cell != CF_NONE)
            flow[(first_cell + self->rank[way]) * classes] += route->flow;
        first_cell = self->first_cell[way];
        node = cf_way_head(&self->roads, way);
    }
}

static double total_of(const counter *self, size_t cell)
{
    double total = 0;
    for (size_t class = 0; class < self->network->classes.count; class ++)
        total += self->flow[cell * self->network->classes.count + class];
    return total;
}

/* The listed turns come first, in the model's order. */
static bool choose_rows(counter *self, bool every_turn)
{
    const cf_turns *turns = &self->network->turns;
    bool *is_listed = CF_NEW(&self->pool, bool, self->cells);
    if (is_listed == NULL)
        return false;
    for (uint32_t row = 0; row < turns->rows; row++)
        if (turns->first[row] == row) {
            is_listed[cell_of(self, turns->in[row], turns->out[row])] = true;
            self->in[self->rows] = turns->in[row];
            self->out[self->rows++] = turns->out[row];
        }
    for (uint32_t way = 0; every_turn && way < 2 * self->roads.links; way++)
        for (size_t i = 0; self->first_cell[way] != CF_NONE && i < ways_off(self, way); i++)
            if (!is_listed[self->first_cell[way] + i] &&
                total_of(self, self->first_cell[way] + i) > 0) {
                self->in[self->rows] = way;
                self->out[self->rows++] =
                    self->leaving.items[self->leaving.first[cf_way_head(&self->roads, way)] + i];
            }
    return true;
}

static double time_in_turns(const counter *self)
{
    const cf_turns *turns = &self->network->turns;
    const cf_classes *classes = &self->network->classes;
    cf_sum time = {0};
    for (uint32_t row = 0; row < turns->rows; row++)
        for (size_t class = 0; turns->first[row] == row && class < classes->count; class ++) {
            const double flow =
                self->flow[cell_of(self, turns->in[row], turns->out[row]) * classes->count + class];
            cf_sum_add(&time, flow > 0
                                  ? flow / classes->pce[class] * cf_turn_penalty(turns, row, class)
                                  : 0);
        }
    return cf_sum_total(time);
}

static bool fill_table(const counter *self, cf_result *result)
{
    const cf_classes *classes = &self->network->classes;
    cf_result_table *table = cf_result_add_table(result, "turns", self->rows);
    uint32_t *from = CF_NEW(&result->pool, uint32_t, self->rows),
             *to = CF_NEW(&result->pool, uint32_t, self->rows),
             *node = CF_NEW(&result->pool, uint32_t, self->rows);
    cf_result_add_field(table, (cf_field){.name = "from_link", .ids = CF_LINKS, .index = from});
    cf_result_add_field(table, (cf_field){.name = "to_link", .ids = CF_LINKS, .index = to});
    cf_result_add_field(table, (cf_field){.name = "node", .ids = CF_NODES, .index = node});
    double *flow = cf_result_new_column(result, table, "flow");
    for (size_t row = 0; !result->pool.failed && row < self->rows; row++) {
        from[row] = self->in[row] / 2;
        to[row] = self->out[row] / 2;
        node[row] = cf_way_head(&self->roads, self->in[row]);
        flow[row] = total_of(self, cell_of(self, self->in[row], self->out[row]));
    }
    for (size_t class = 0; classes->listed && class < classes->count; class ++) {
        double *own = cf_result_new_class_column(result, table, "flow", class);
        for (size_t row = 0; own != NULL && row < self->rows; row++)
            own[row] =
                self->flow[cell_of(self, self->in[row], self->out[row]) * classes->count + class] /
                classes->pce[class];
    }
    return !result->pool.failed;
}

bool cf_tabulate_turns(const cf_flows *flows, cf_result *result, double *time)
{
    const cf_network *network = &flows->problem->network;
    const bool every_turn =
        cf_option_number(&flows->problem->model->options, CF_OPTION_WRITE_TURNS) != 0;
    counter self = {
        .network = network, .roads = cf_network_graph(network), .pool = {.log = result->pool.log}};
    *time = 0;
    if (network->turns.rows == 0 && !every_turn)
        return true;
    bool ok = lay_out(&self, every_turn);
    if (ok) {
        cf_visit_routes(flows, count_route, &self);
        *time = time_in_turns(&self);
    }
    ok = ok && choose_rows(&self, every_turn) && fill_table(&self, result);
    cf_pool_clear(&self.pool);
    return ok;
}
