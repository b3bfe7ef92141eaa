#include "solve/skims.h"

#include <string.h>

#include "graph/query.h"
#include "model/costs.h"
#include "model/schema.h"
#include "problem/zones.h"

enum { MOST_SKIMS = 32 };

typedef struct skim_list {
    const char *names[MOST_SKIMS];
    size_t count;
} skim_list;

typedef struct workspace {
    cf_query query;
    uint32_t *reached; /* the zones that have a route */
    double *sums;      /* by node, then by skim */
    char padding[64];
} workspace;

typedef struct skimmer {
    const cf_problem *problem;
    cf_result *result;
    cf_pool pool;
    skim_list list;
    double *columns[MOST_SKIMS];
    const uint32_t *zones;
    const cf_names *zone_ids;
    size_t zone_count, class;
    cf_topology topology;
    cf_metric metric;
    double *cost;   /* by passage, for the present class */
    double *values; /* likewise, then by skim */
    workspace *workspaces;
} skimmer;

static bool is_result_column(const cf_problem *problem, const char *name)
{
    return cf_word_index("cost|flow|marginal_cost", name) >= 0 ||
           cf_cost_has_output(problem->binding.cost, name);
}

static bool check_name(const cf_problem *problem, const char *name)
{
    const cf_model *model = problem->model;
    const cf_table *links = &model->tables[CF_LINKS];
    const cf_column *column = cf_table_find_column(links, name);
    if (cf_word_index("class|from|to", name) < 0 &&
        (is_result_column(problem, name) || (column != NULL && !column->is_text) ||
         cf_cost_parameter(problem->binding.cost, "links", name) != NULL))
        return true;
    cf_suggestion suggestion = {.typed = name};
    cf_suggest(&suggestion, "cost");
    for (size_t c = 0; c < links->column_count; c++)
        if (!links->columns[c].is_text)
            cf_suggest(&suggestion, links->columns[c].name);
    return CF_REJECT(model->log, cf_model_place(model),
                     "there is no link column of numbers '%.100s' to skim%s", name,
                     suggestion.hint[0] != '\0' ? suggestion.hint
                                                : "; name 'cost', 'time' or a column of the links");
}

static bool list_skims(const cf_problem *problem, const char *names, cf_pool *pool, skim_list *list)
{
    const cf_model *model = problem->model;
    char *text = cf_pool_text(pool, names), *rest;
    *list = (skim_list){0};
    for (char *at = text; at != NULL && *at != '\0'; at++)
        *at = cf_fold(*at);
    for (const char *name = text == NULL ? NULL : strtok_r(text, "|", &rest); name != NULL;
         name = strtok_r(NULL, "|", &rest)) {
        size_t i = 0;
        while (i < list->count && strcmp(list->names[i], name) != 0)
            i++;
        if (i == MOST_SKIMS)
            return CF_REJECT(model->log, cf_model_place(model), "a run may have at most %d skims",
                             MOST_SKIMS);
        if (!check_name(problem, name))
            return false;
        list->names[i] = name;
        list->count += i == list->count;
    }
    return text != NULL && (list->count > 0 ||
                            CF_REJECT(model->log, cf_model_place(model), "the skim has no name"));
}

bool cf_check_skims(const cf_problem *problem, const char *names)
{
    const cf_model *model = problem->model;
    if (names == NULL)
        return true;
    if (!problem->is_network || !problem->objective.is_separable)
        return CF_REJECT(model->log, cf_model_place(model),
                         "skims need a network, and a cost that is a sum over its links");
    cf_pool pool = {.log = model->log};
    const bool ok = list_skims(problem, names, &pool, &(skim_list){0});
    cf_pool_clear(&pool);
    return ok;
}

/* The skim's value on each link for the present class. An empty cell that has no default counts as
 * 0. */
static const double *link_values(const skimmer *self, const char *name, cf_pool *pool)
{
    const cf_model *model = self->problem->model;
    const cf_parameter *known = cf_cost_parameter(self->problem->binding.cost, "links", name);
    if (is_result_column(self->problem, name))
        return cf_result_column(self->result, "links", name);
    if (strcmp(name, "toll") == 0)
        return cf_class_tolls(model, pool, self->class);
    return cf_parameter_values(
        model, pool, known != NULL ? known : &(cf_parameter){"links", name, 0, CF_RANGE_ANY, NULL});
}

static bool take_up_class(skimmer *self)
{
    const cf_network *network = &self->problem->network;
    const cf_passages *passages = &network->passages;
    const size_t count = self->list.count;
    cf_price_passages(passages, network->tariffs.fixed[network->tariffs.of_class[self->class]], 1,
                      self->problem->objective.links.marginal, self->cost);
    cf_metric_set_costs(&self->metric, self->cost);
    cf_pool pool = {.log = self->pool.log};
    bool ok = true;
    for (size_t s = 0; ok && s < count; s++) {
        const char *name = self->list.names[s];
        const bool is_cost = strcmp(name, "cost") == 0,
                   has_penalties = passages->turn != NULL && strcmp(name, "time") == 0;
        const double *by_link = is_cost ? self->cost : link_values(self, name, &pool);
        ok = by_link != NULL;
        for (size_t p = 0; ok && p < passages->graph.links; p++)
            self->values[p * count + s] =
                by_link[is_cost ? p : cf_link_of(passages, p)] +
                (has_penalties && passages->turn[p] != CF_NONE
                     ? cf_turn_penalty(&network->turns, passages->turn[p], self->class)
                     : 0);
    }
    cf_pool_clear(&pool);
    return ok;
}

static void skim_origin(const skimmer *self, size_t origin, workspace *own)
{
    const size_t count = self->list.count, zones = self->zone_count,
                 row = (self->class * zones + origin) * zones;
    size_t reached = 0;
    for (size_t z = 0; z < zones; z++) {
        own->reached[reached] = self->zones[z];
        reached += z != origin && cf_query_distance(&own->query, self->zones[z]) < INFINITY;
    }
    cf_query_expect(&own->query, own->reached, reached);
    memset(own->sums + self->zones[origin] * count, 0, count * sizeof(double));
    for (size_t z = 0; z < zones; z++) {
        const bool is_reached =
            z == origin || cf_query_distance(&own->query, self->zones[z]) < INFINITY;
        const cf_stretch stretch =
            is_reached ? cf_query_extend(&own->query, self->zones[z]) : (cf_stretch){0};
        const double *sum = own->sums + stretch.from * count;
        for (const cf_arc *arc = stretch.begin; arc != stretch.end;
             sum = own->sums + arc++->head * count)
            for (size_t s = 0; s < count; s++)
                own->sums[arc->head * count + s] = sum[s] + self->values[arc->link * count + s];
        for (size_t s = 0; s < count; s++)
            self->columns[s][row + z] = is_reached ? sum[s] : NAN;
    }
}

static void skim_bundle(void *context, size_t bundle, size_t worker)
{
    const skimmer *self = context;
    workspace *own = &self->workspaces[worker];
    const size_t first = bundle * CF_LANES,
                 count = self->zone_count - first < CF_LANES ? self->zone_count - first : CF_LANES;
    cf_query_start(&own->query, &self->metric, self->zones + first, count);
    for (size_t lane = 0; lane < count; lane++) {
        cf_query_select(&own->query, lane);
        skim_origin(self, first + lane, own);
    }
}

static size_t count_bundles(const skimmer *self)
{
    return (self->zone_count + CF_LANES - 1) / CF_LANES;
}

static bool prepare_searches(skimmer *self)
{
    const cf_network *network = &self->problem->network;
    const cf_graph *graph = &network->passages.graph;
    cf_pool *pool = &self->pool;
    for (size_t link = 0; link < network->links; link++) {
        const double least = self->problem->objective.links.marginal[link] +
                             (network->tariffs.least != NULL ? network->tariffs.least[link] : 0);
        if (least < 0)
            return cf_reject_negative_link(self->problem->model, link, least);
    }
    const size_t workers = cf_team_workers(self->problem->team, count_bundles(self));
    bool *is_zone = CF_NEW(pool, bool, graph->nodes);
    self->cost = CF_NEW(pool, double, graph->links);
    self->values = CF_NEW(pool, double, graph->links * self->list.count);
    self->workspaces = CF_NEW(pool, workspace, workers);
    for (size_t z = 0; !pool->failed && z < self->zone_count; z++)
        is_zone[self->zones[z]] = true;
    bool ok = !pool->failed &&
              cf_topology_create(&self->topology, graph, self->zone_count, is_zone, pool) &&
              cf_metric_create(&self->metric, &self->topology, pool);
    for (workspace *own = self->workspaces; ok && own < self->workspaces + workers; own++) {
        own->reached = CF_NEW(pool, uint32_t, self->zone_count + 1);
        own->sums = CF_NEW(pool, double, graph->nodes * self->list.count);
        ok = cf_query_create(&own->query, &self->topology, 0, pool);
    }
    return ok;
}

static bool list_zones(skimmer *self)
{
    const cf_model *model = self->problem->model;
    cf_zone_list zones;
    if (!cf_list_zones(model, &self->result->pool, &zones))
        return false;
    self->zones = zones.nodes;
    self->zone_ids = zones.ids;
    self->zone_count = zones.ids->count;
    cf_result_put_count(self->result, "zones", self->zone_count);
    return self->zone_count > 0 ||
           CF_REJECT(
               model->log, cf_model_place(model),
               "the model has no zones to skim; give nodes a column 'zone' that is true for them");
}

static bool add_table(skimmer *self)
{
    cf_result *result = self->result;
    const cf_classes *classes = &self->problem->network.classes;
    const size_t zones = self->zone_count;
    cf_names *no_name = classes->listed ? NULL : CF_NEW(&result->pool, cf_names, 1);
    if (!classes->listed && (no_name == NULL || !cf_names_add(no_name, &result->pool, "")))
        return false;
    cf_result_table *table = cf_result_add_table(result, "skims", classes->count * zones * zones);
    cf_result_add_field(table, (cf_field){.name = "class",
                                          .ids = CF_CLASSES,
                                          .names = no_name,
                                          .stride = zones * zones,
                                          .period = classes->count});
    cf_result_add_field(table, (cf_field){.name = "from",
                                          .ids = CF_NODES,
                                          .names = self->zone_ids,
                                          .stride = zones,
                                          .period = zones});
    cf_result_add_field(
        table,
        (cf_field){
            .name = "to", .ids = CF_NODES, .names = self->zone_ids, .stride = 1, .period = zones});
    for (size_t s = 0; s < self->list.count; s++)
        self->columns[s] = cf_result_new_column(result, table, self->list.names[s]);
    return !result->pool.failed;
}

bool cf_tabulate_skims(const cf_problem *problem, const char *names, cf_result *result)
{
    if (names == NULL)
        return true;
    skimmer self = {.problem = problem, .result = result, .pool = {.log = result->pool.log}};
    bool ok = list_skims(problem, names, &result->pool, &self.list) && list_zones(&self) &&
              add_table(&self) && prepare_searches(&self);
    for (; ok && self.class < problem->network.classes.count; self.class ++)
        if ((ok = take_up_class(&self)))
            cf_parallel_for(problem->team, count_bundles(&self), skim_bundle, &self);
    cf_pool_clear(&self.pool);
    return ok;
}
