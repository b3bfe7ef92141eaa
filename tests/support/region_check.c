#include "region.h"

typedef struct checker {
    const region *roads;
    cf_result *result;
    double flow[MOST_LINKS], class_flow[MOST_CLASSES][MOST_LINKS], carried[MOST_DEMANDS];
    double time[MOST_LINKS], cost[MOST_LINKS]; /* the cost has the link's price, but no tolls */
    double fixed, penalties;                   /* paid by all: in pce, and in vehicles */
    double *turn_flow;                         /* by way in, then by way out */
} checker;

static double link_fixed(const region *roads, size_t link, size_t class)
{
    const region_link *own = &roads->link[link];
    return own->allowed >> class & 1 ? roads->toll_factor[class] * own->toll[class] +
                                           roads->distance_factor[class] * own->length
                                     : INFINITY;
}

static double turn_penalty(const region *roads, size_t in, size_t out, size_t class)
{
    const size_t node = way_head(roads, in);
    if (roads->closed[node])
        return INFINITY;
    if (roads->turn_at[in][out] != 0)
        return roads->turn[roads->turn_at[in][out] - 1].penalty[class];
    return (roads->bans_unlisted && roads->has_turn[node]) ||
                   (roads->bans_u_turns && way_head(roads, out) == way_tail(roads, in))
               ? INFINITY
               : 0;
}

static size_t number_in(const checker *self, const char *table, const char *column, size_t row)
{
    const char *text = cf_result_cell_text(self->result, table, column, row);
    assert_non_null(text);
    return strtoul(text + (*text == 'c'), NULL, 10);
}

static void follow_route(checker *self, size_t row)
{
    const region *roads = self->roads;
    const size_t k = number_in(self, "routes", "demand", row), class = roads->demand[k].class;
    const double vehicles = cf_result_column(self->result, "routes", "flow")[row],
                 pce = vehicles * roads->pce[class];
    assert_true(vehicles >= 0);
    if (roads->has_classes)
        assert_int_equal(number_in(self, "routes", "class", row), class);
    size_t node = roads->demand[k].from, before = SIZE_MAX;
    char *end;
    for (const char *at = cf_result_cell_text(self->result, "routes", "links", row); *at != '\0';
         at = end + (*end == '|')) {
        const size_t link = strtoul(at, &end, 10),
                     way = 2 * link + (roads->link[link].from != node);
        const double penalty = before == SIZE_MAX ? 0 : turn_penalty(roads, before, way, class);
        assert_true(way_exists(roads, way) && way_tail(roads, way) == node);
        assert_true(penalty + link_fixed(roads, link, class) < INFINITY);
        self->flow[link] += pce;
        self->class_flow[class][link] += vehicles;
        self->fixed += pce * (penalty + link_fixed(roads, link, class));
        self->penalties += vehicles * penalty;
        if (before != SIZE_MAX)
            self->turn_flow[before * 2 * roads->links + way] += pce;
        node = way_head(roads, before = way);
    }
    assert_int_equal(node, roads->demand[k].to);
    self->carried[k] += vehicles;
}

static void check_links(checker *self)
{
    const region *roads = self->roads;
    const double *price = cf_result_column(self->result, "links", "price");
    double objective = self->fixed, time = self->penalties, distance = 0;
    for (size_t link = 0; link < roads->links; link++) {
        const double flow = self->flow[link];
        const region_delay delay = delay_of(roads, link, flow);
        self->time[link] = delay.time;
        self->cost[link] = delay.time + (roads->system ? flow * delay.slope : 0) +
                           (price != NULL ? price[link] : 0);
        objective += roads->system ? flow * delay.time : delay.integral;
        assert_near(cf_result_column(self->result, "links", "flow")[link], flow, 1e-9);
        assert_near(cf_result_column(self->result, "links", "time")[link], delay.time, 1e-9);
        assert_near(cf_result_column(self->result, "links", "marginal_toll")[link],
                    flow * delay.slope, 1e-8);
        assert_near(cf_result_column(self->result, "links", "load")[link],
                    (flow + roads->link[link].preload) /
                        (roads->link[link].capacity * roads->capacity_scale),
                    1e-9);
        for (size_t c = 0; c < roads->classes; c++) {
            if (roads->has_classes)
                assert_near(cf_result_column(self->result, "links", text_of("flow:c%zu", c))[link],
                            self->class_flow[c][link], 1e-9);
            time += self->class_flow[c][link] * delay.time;
            distance += self->class_flow[c][link] * roads->link[link].length;
        }
    }
    assert_near(cf_result_number(self->result, "objective"), objective, 1e-10);
    assert_near(cf_result_number(self->result, "vehicle_time"), time, 1e-10);
    assert_near(cf_result_number(self->result, "vehicle_distance"), distance, 1e-10);
}

static void check_turns(checker *self)
{
    const region *roads = self->roads;
    size_t listed = 0;
    for (size_t row = 0; row < cf_result_rows(self->result, "turns"); row++) {
        const size_t node = number_in(self, "turns", "node", row),
                     from = number_in(self, "turns", "from_link", row),
                     to = number_in(self, "turns", "to_link", row),
                     in = 2 * from + (roads->link[from].to != node),
                     out = 2 * to + (roads->link[to].from != node);
        double *flow = &self->turn_flow[in * 2 * roads->links + out];
        assert_near(cf_result_column(self->result, "turns", "flow")[row], *flow, 1e-9);
        *flow = 0;
        listed += roads->turn_at[in][out] != 0;
    }
    assert_int_equal(listed, roads->turns);
    for (size_t cell = 0; cell < 4 * roads->links * roads->links; cell++)
        assert_true(self->turn_flow[cell] == 0);
}

typedef struct label {
    double cost, time, length;
} label;

static bool offer(const checker *self, size_t class, label from, double penalty, size_t way,
                  label *labels)
{
    const label found = {
        from.cost + penalty + self->cost[way / 2] + link_fixed(self->roads, way / 2, class),
        from.time + penalty + self->time[way / 2], from.length + self->roads->link[way / 2].length};
    const bool is_better = way_exists(self->roads, way) && found.cost < labels[way].cost;
    if (is_better)
        labels[way] = found;
    return is_better;
}

/* Labels the ways, and corrects them until none changes. */
static void search(const checker *self, size_t class, size_t origin, label *by_node)
{
    const region *roads = self->roads;
    label labels[2 * MOST_LINKS];
    bool is_due[2 * MOST_LINKS];
    for (size_t way = 0; way < 2 * roads->links; way++) {
        labels[way] = (label){INFINITY, 0, 0};
        is_due[way] =
            way_tail(roads, way) == origin && offer(self, class, (label){0, 0, 0}, 0, way, labels);
    }
    for (const bool *due; (due = memchr(is_due, true, 2 * roads->links)) != NULL;) {
        size_t in = (size_t)(due - is_due);
        for (size_t way = in; way < 2 * roads->links; way++)
            in = is_due[way] && labels[way].cost < labels[in].cost ? way : in;
        is_due[in] = false;
        for (size_t out = 0, node = way_head(roads, in); out < 2 * roads->links; out++)
            if (way_tail(roads, out) == node)
                is_due[out] |= offer(self, class, labels[in], turn_penalty(roads, in, out, class),
                                     out, labels);
    }
    for (size_t node = 0; node < roads->nodes; node++)
        by_node[node] = (label){node == origin ? 0 : INFINITY, 0, 0};
    for (size_t way = 0; way < 2 * roads->links; way++)
        if (labels[way].cost < by_node[way_head(roads, way)].cost)
            by_node[way_head(roads, way)] = labels[way];
}

/* Routes that are in balance differ in their time and length, so those are compared only where no
 * demand is loaded. */
static void check_skims(const checker *self, size_t class, size_t origin, const label *by_node,
                        size_t *row)
{
    const bool is_empty = cf_result_number(self->result, "vehicle_time") == 0;
    for (size_t node = 0; node < self->roads->nodes; *row += self->roads->is_zone[node++]) {
        if (!self->roads->is_zone[node])
            continue;
        assert_int_equal(number_in(self, "skims", "class", *row), class);
        assert_int_equal(number_in(self, "skims", "from", *row), origin);
        assert_int_equal(number_in(self, "skims", "to", *row), node);
        const double cost = cf_result_column(self->result, "skims", "cost")[*row];
        if (by_node[node].cost == INFINITY) {
            assert_true(isnan(cost));
            continue;
        }
        assert_near(cost, by_node[node].cost, 1e-9);
        if (is_empty) {
            assert_near(cf_result_column(self->result, "skims", "time")[*row], by_node[node].time,
                        1e-12);
            assert_near(cf_result_column(self->result, "skims", "length")[*row],
                        by_node[node].length, 1e-12);
        }
    }
}

/* Returns what the demands would pay on their cheapest routes. */
static double check_demands(const checker *self)
{
    const region *roads = self->roads;
    const double *amount = cf_result_column(self->result, "demands", "amount");
    double least = 0, cut_off = 0;
    size_t row = 0;
    for (size_t i = 0; i < roads->classes * roads->nodes; i++) {
        const size_t class = i / roads->nodes, origin = i % roads->nodes;
        label by_node[MOST_NODES];
        if (!roads->is_zone[origin])
            continue;
        search(self, class, origin, by_node);
        check_skims(self, class, origin, by_node, &row);
        for (size_t k = 0; k < roads->demands; k++) {
            if (roads->demand[k].class != class || roads->demand[k].from != origin)
                continue;
            const double cost = by_node[roads->demand[k].to].cost;
            assert_near(self->carried[k], cost > 0 && cost < INFINITY ? amount[k] : 0, 1e-10);
            if (self->carried[k] > 0) {
                assert_near(cf_result_column(self->result, "demands", "marginal_cost")[k], cost,
                            1e-9);
                least += amount[k] * roads->pce[class] * cost;
            }
            cut_off += cost == INFINITY ? amount[k] : 0;
        }
    }
    assert_int_equal(row, cf_result_rows(self->result, "skims"));
    assert_near(cf_result_number(self->result, "demand_unreachable"), cut_off, 1e-12);
    return least;
}

void check_region(const region *roads, cf_result *result, double gap)
{
    checker *self = calloc(1, sizeof *self);
    assert_non_null(self);
    self->roads = roads;
    self->result = result;
    self->turn_flow = calloc(4 * roads->links * roads->links + 1, sizeof(double));
    assert_non_null(self->turn_flow);
    assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
    for (size_t row = 0; row < cf_result_rows(result, "routes"); row++)
        follow_route(self, row);
    check_links(self);
    check_turns(self);
    double total = self->fixed;
    for (size_t link = 0; link < roads->links; link++)
        total += self->flow[link] * self->cost[link];
    const double excess = total - check_demands(self);
    assert_true(excess >= -1e-12 * total && excess <= (gap + 1e-13) * total);
    free(self->turn_flow);
    free(self);
}
