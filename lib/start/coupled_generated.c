/* The elastic programme by column generation. A column moves flow from a demand's main route to
 * another, so it holds only the links where the two differ, and a demand needs a row only once it
 * has two such columns. */
#include "flows/search.h"
#include "start/coupled.h"

/* A demand's columns, in the order of its pairs. */
typedef struct alternatives {
    int first, last, row;
    uint32_t count;
} alternatives;

typedef struct generated_columns {
    const cf_model *model;
    const cf_objective *objective;
    double flow_unit;
    cf_store *store;
    alternatives *demands;
    int *next; /* by column */
    size_t next_capacity;
    double *priced; /* by link */
} generated_columns;

static bool build(cf_elastic *lp)
{
    generated_columns *self = lp->context;
    self->demands = CF_NEW(&lp->pool, alternatives, self->store->network->demands);
    self->priced = CF_NEW(&lp->pool, double, self->store->network->links);
    return !lp->pool.failed;
}

static double gather_route(cf_elastic *lp, size_t origin, uint32_t tip, double sign)
{
    const generated_columns *self = lp->context;
    uint32_t *end = self->store->workspaces->links;
    double cost;
    const cf_link_list links = {cf_origin_spell(self->store, origin, tip, end, &cost), end};
    cf_add_to_rows(lp->coupling, links, sign, NULL, &lp->builder);
    for (const uint32_t *link = links.begin; link < end; link++)
        cost += self->objective->links.marginal[*link];
    return sign * cost;
}

static bool add_alternative(cf_elastic *lp, size_t origin, const cf_pair *pair)
{
    generated_columns *self = lp->context;
    const cf_part *part = &self->store->origins.parts[origin];
    alternatives *own = &self->demands[part->demands[pair->demand]];
    const double load = self->store->origins.load[part->demands[pair->demand]];
    if (own->first != 0 && own->row == 0) {
        own->row = cf_elastic_add_row(lp, -INFINITY, load / self->flow_unit);
        glp_set_mat_row(lp->problem, own->row, 1, (const int[]){0, own->first},
                        (const double[]){0, 1});
    }
    double cost = gather_route(lp, origin, pair->route, 1);
    cost += gather_route(lp, origin, part->main[pair->demand], -1);
    const int column =
        cf_elastic_add_column(lp, (cf_elastic_column){cost, self->flow_unit}, 0, load, own->row, 1);
    if (column == 0 || !CF_GROW(&lp->pool, self->next, self->next_capacity, (size_t)column + 1))
        return false;
    *(own->first == 0 ? &own->first : &self->next[own->last]) = column;
    own->last = column;
    own->count++;
    return true;
}

static bool price_links(cf_elastic *lp)
{
    const generated_columns *self = lp->context;
    cf_coupling priced = *lp->coupling;
    const double route_cost = lp->cost_unit / self->flow_unit;
    priced.price = lp->price;
    for (size_t link = 0; link < self->store->network->links; link++) {
        const double own = self->objective->links.marginal[link],
                     cost = own == INFINITY ? own
                                            : lp->cost_weight * own + cf_link_price(&priced, link);
        char label[CF_LABEL_SIZE];
        if (cost < -CF_DUAL_TOLERANCE * route_cost && lp->cost_weight == 0)
            return CF_REJECT(lp->pool.log, cf_model_place(self->model),
                             "a constraint has to draw flow onto %s, which generated routes cannot "
                             "follow; list the routes",
                             cf_model_label(self->model, CF_LINKS, link, label));
        /* The trace of a cost keeps routes short where prices are all that counts. */
        self->priced[link] =
            cf_max(cost, 0) + (lp->cost_weight == 0 ? CF_LEAST_RESIDUAL * route_cost : 0);
    }
    return true;
}

static bool generate(cf_elastic *lp, size_t *added)
{
    const generated_columns *self = lp->context;
    cf_search search = {.cost = self->priced,
                        .fixed_weight = lp->cost_weight,
                        .slice = CF_ALL_BUNDLES,
                        .margin = 1e-10};
    if (!price_links(lp) || !cf_store_search(self->store, &search))
        return false;
    *added = search.added;
    lp->most_work -= (double)search.work;
    for (size_t o = 0; o < self->store->origins.count; o++) {
        const cf_part *part = &self->store->origins.parts[o];
        for (size_t i = 0, rank = 0; i < part->pair_count; i++) {
            cf_pair *pair = &part->pairs[i];
            rank = i > 0 && pair[-1].demand == pair->demand ? rank + 1 : 0;
            pair->kept = true;
            if (rank == self->demands[part->demands[pair->demand]].count &&
                !add_alternative(lp, o, pair))
                return false;
        }
    }
    return true;
}

static void collect(cf_elastic *lp)
{
    const generated_columns *self = lp->context;
    for (size_t o = 0; o < self->store->origins.count; o++) {
        const cf_part *part = &self->store->origins.parts[o];
        int column = 0;
        double rest = 0;
        for (size_t i = 0; i < part->pair_count; i++) {
            cf_pair *pair = &part->pairs[i];
            const uint32_t k = part->demands[pair->demand];
            const bool is_first = i == 0 || pair[-1].demand != pair->demand;
            column = is_first ? self->demands[k].first : self->next[column];
            rest = is_first ? self->store->origins.load[k] : rest;
            pair->flow = cf_clamp(cf_elastic_flow(lp, column), 0, rest);
            pair->kept = false;
            rest -= pair->flow;
        }
        cf_origin_tidy(self->store, o);
    }
}

bool cf_start_generating(cf_elastic *lp, cf_flows *flows)
{
    static const cf_columns COLUMNS = {build, generate, collect};
    cf_objective *objective = &flows->problem->objective;
    cf_store *store = &flows->store;
    const cf_network *network = store->network;
    double load = 0, loaded = 0, cost = 0;
    for (size_t k = 0; k < network->demands; k++) {
        if (store->origins.load[k] == 0)
            continue;
        load += store->origins.load[k];
        cost += store->distance[k];
        loaded++;
    }
    cf_coupling_price(&objective->coupling, objective->links.flow);
    generated_columns self = {.model = flows->problem->model,
                              .objective = objective,
                              .store = store,
                              .flow_unit = load > 0 ? cf_exact_unit(load / loaded) : 1};
    lp->columns = &COLUMNS;
    lp->context = &self;
    lp->coupling = &objective->coupling;
    lp->pool.log = objective->log;
    lp->base = objective->coupling.activity;
    lp->cost_unit = self.flow_unit * (cost > 0 ? cost / loaded : 1);
    const bool ok = cf_elastic_solve(lp);
    lp->context = NULL;
    return ok;
}
