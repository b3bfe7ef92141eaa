#include "limited_network.h"

static void *zeroed(size_t count, size_t size)
{
    void *items = calloc(count + 1, size);
    if (items == NULL)
        abort();
    return items;
}

/* Bellman and Ford's method, which has nothing in common with the library's searches. */
static void search_from(const limited_network *network, const double *cost, size_t origin,
                        double *distance, size_t *last)
{
    for (size_t node = 0; node < network->nodes; node++)
        distance[node] = node == origin ? 0 : INFINITY;
    for (bool changed = true, backwards = false; changed; backwards = !backwards) {
        changed = false;
        for (size_t n = 0; n < network->link_count; n++) {
            const size_t i = backwards ? network->link_count - 1 - n : n;
            const limited_link *link = &network->links[i];
            if (!(distance[link->from] + cost[i] < distance[link->to]))
                continue;
            distance[link->to] = distance[link->from] + cost[i];
            last[link->to] = i;
            changed = true;
        }
    }
}

double route_cheapest(const limited_network *network, const double *cost, double *flow)
{
    double *distance = zeroed(network->nodes, sizeof *distance), total = 0;
    size_t *last = zeroed(network->nodes, sizeof *last);
    for (size_t k = 0; k < network->demand_count; k++) {
        const limited_demand *demand = &network->demands[k];
        if (k == 0 || demand[-1].from != demand->from)
            search_from(network, cost, demand->from, distance, last);
        total += demand->amount * distance[demand->to];
        for (size_t node = demand->to; flow != NULL && node != demand->from;
             node = network->links[last[node]].from)
            flow[last[node]] += demand->amount;
    }
    free(distance);
    free(last);
    return total;
}

/* A grid has whole costs, and so many ties. A triangulation's are near its links' lengths. */
static void join(limited_network *network, uint64_t *seed, const double *place, size_t a, size_t b)
{
    const double length =
        100 * hypot(place[2 * a] - place[2 * b], place[2 * a + 1] - place[2 * b + 1]);
    for (int way = 0; way < 2; way++)
        network->links[network->link_count++] =
            (limited_link){.from = way ? b : a,
                           .to = way ? a : b,
                           .linear = network->is_planar ? length * uniform(seed, 0.7, 1.3)
                                                        : (double)(1 + pick(seed, 100))};
}

static void draw_links(limited_network *network, uint64_t *seed, size_t side)
{
    double *place = zeroed(2 * network->nodes, sizeof *place);
    for (size_t node = 0; side > 0 && node < network->nodes; node++) {
        const size_t row = node / side;
        place[2 * node] = (double)(node % side) + uniform(seed, -0.45, 0.45);
        place[2 * node + 1] = (double)row + uniform(seed, -0.45, 0.45);
    }
    for (size_t node = 0; side > 0 && node < network->nodes; node++) {
        const bool across = node % side + 1 < side, down = node + side < network->nodes;
        if (across)
            join(network, seed, place, node, node + 1);
        if (down)
            join(network, seed, place, node, node + side);
        const size_t other = pick(seed, 2);
        if (across && down && network->is_planar)
            join(network, seed, place, node + other, node + side + 1 - other);
    }
    free(place);
}

static void draw_demands(limited_network *network, uint64_t *seed)
{
    const double share = uniform(seed, 0.1, 1), spread = uniform(seed, 0, 3);
    const size_t most = 1 + pick(seed, 16);
    for (size_t from = 0; from < network->nodes; from++)
        for (size_t n = from == 0 || uniform(seed, 0, 1) < share ? 1 + pick(seed, most) : 0; n > 0;
             n--)
            network->demands[network->demand_count++] =
                (limited_demand){from, (from + 1 + pick(seed, network->nodes - 1)) % network->nodes,
                                 ceil(30 * exp(spread * uniform(seed, -1, 1)))};
}

/* Routes the demand in a few parts, each by other random costs. With one part and no slack, these
 * link flows are the only ones that fit under themselves. */
static void draw_flow(const limited_network *network, uint64_t *seed, double *flow)
{
    double *cost = zeroed(network->link_count, sizeof *cost);
    const size_t parts = (size_t)1 << pick(seed, 4);
    const double likeness = uniform(seed, 0, 1);
    for (size_t part = 0; part < parts; part++) {
        for (size_t i = 0; i < network->link_count; i++)
            cost[i] =
                likeness * network->links[i].linear + uniform(seed, 1, 100) +
                30 * flow[i] * (double)network->link_count / (1e3 * (double)network->demand_count);
        route_cheapest(network, cost, flow);
    }
    for (size_t i = 0; i < network->link_count; i++)
        flow[i] /= (double)parts;
    free(cost);
}

static void draw_limits(limited_network *network, uint64_t *seed)
{
    static const double SLACKS[] = {1, 0.2, 0.03, 1e-3, 1e-6, 0}, FLOORS[] = {0, 0.3, 1, 2};
    double *flow = zeroed(network->link_count, sizeof *flow), mean = 0;
    draw_flow(network, seed, flow);
    for (size_t i = 0; i < network->link_count; i++)
        mean += flow[i] / (double)network->link_count;
    network->slack = SLACKS[pick(seed, LENGTH(SLACKS))];
    const double floor = mean * FLOORS[pick(seed, LENGTH(FLOORS))],
                 bend = pow(10, uniform(seed, -4, 0)) / mean;
    for (size_t i = 0; i < network->link_count; i++) {
        limited_link *link = &network->links[i];
        link->limit = fmax(flow[i] * (1 + network->slack), floor * uniform(seed, 0.2, 1));
        link->quadratic = network->is_linear || pick(seed, 4) == 0 ? 0 : bend * link->linear;
    }
    network->constraint_count = pick(seed, 4) == 0 ? 1 + pick(seed, MOST_CONSTRAINTS) : 0;
    for (size_t c = 0; c < network->constraint_count; c++)
        for (size_t t = 0; t < TERMS; t++) {
            limited_constraint *row = &network->constraints[c];
            row->links[t] = pick(seed, network->link_count);
            row->coefficients[t] = (double)(1 + pick(seed, 8)) / 4;
            row->upper += row->coefficients[t] * flow[row->links[t]] * (1 + network->slack);
        }
    free(flow);
}

limited_network draw_limited_network(uint64_t seed, size_t side)
{
    const size_t nodes = side * side;
    limited_network network = {.nodes = nodes,
                               .links = zeroed(6 * nodes, sizeof(limited_link)),
                               .demands = zeroed(16 * nodes, sizeof(limited_demand)),
                               .is_planar = seed % 2 == 1,
                               .is_linear = seed % 3 != 2};
    draw_links(&network, &seed, side);
    draw_demands(&network, &seed);
    draw_limits(&network, &seed);
    return network;
}

void free_limited_network(limited_network *network)
{
    free(network->links);
    free(network->demands);
}

cf_model *model_of_network(const limited_network *network)
{
    cf_model *model = cf_model_create();
    assert_ok(model,
              cf_model_set_setting(model, "cost", network->is_linear ? "linear" : "quadratic"));
    for (size_t i = 0; i < network->link_count; i++) {
        const limited_link *link = &network->links[i];
        assert_ok(model, cf_model_add_link(model, text_of("%zu", i), text_of("%zu", link->from),
                                           text_of("%zu", link->to)));
        set_cell(model, "links", NULL, "linear", link->linear);
        set_cell(model, "links", NULL, "quadratic", link->quadratic);
        set_cell(model, "links", NULL, "limit", link->limit);
    }
    for (size_t k = 0; k < network->demand_count; k++) {
        const limited_demand *demand = &network->demands[k];
        assert_ok(model, cf_model_add_demand(model, text_of("%zu", k), text_of("%zu", demand->from),
                                             text_of("%zu", demand->to), demand->amount));
    }
    for (size_t c = 0; c < network->constraint_count; c++) {
        const limited_constraint *row = &network->constraints[c];
        assert_ok(model, cf_model_add_constraint(model, text_of("%zu", c), -INFINITY, row->upper));
        for (size_t t = 0; t < TERMS; t++)
            assert_ok(model,
                      cf_model_add_term(model, text_of("%zu", c), text_of("%zu", row->links[t]),
                                        row->coefficients[t]));
    }
    return model;
}
