#include "problem/mixed_cost.h"

#include "cost/delay.h"
#include "model/costs.h"
#include "problem/cost_inputs.h"
#include "problem/formula_cost.h"
#include "problem/link_functions.h"
#include "problem/variable_formula.h"

/* A function, with the share of each array in `batch` that is its own. */
typedef struct part {
    cf_function function; /* if it is a formula */
    const cf_cost *cost;  /* NULL if no link has it */
    cf_cost_setup setup;
    void *state;
    size_t first, count, waiting;
    bool is_created, is_due;
} part;

typedef struct mixture {
    cf_cost cost;
    const cf_model *model;
    cf_pool *pool;
    cf_cost_setup *setup;
    part *parts;
    size_t part_count;
    uint32_t *part_of, *row_of; /* by link; the row is its number within the part */
    uint32_t *links;            /* grouped by part */
    uint32_t *due;              /* the parts that have links waiting */
    struct {
        uint32_t *row;
        size_t *origin; /* the place in the caller's arrays */
        double *flow, *value, *marginal, *slope;
    } batch;
} mixture;

static const char *const OUTPUTS[] = {CF_DELAY_OUTPUTS, NULL};

static cf_rows links_of(const mixture *self, const part *own)
{
    return (cf_rows){self->links + own->first, own->count};
}

static void destroy(void *state)
{
    const mixture *self = state;
    for (part *own = self->parts; own < self->parts + self->part_count; own++)
        if (own->cost != NULL && own->is_created && own->cost->destroy != NULL)
            own->cost->destroy(own->state);
}

/* A link's function may find during a run that it is not convex, or jumps. */
static void heed_shape(const mixture *self, const part *own)
{
    self->setup->convex = self->setup->convex && own->setup.convex;
    self->setup->concave =
        self->setup->concave && (own->setup.concave || cf_cost_has(own->cost, CF_TRAIT_LINEAR));
    self->setup->has_jumps |= own->setup.has_jumps;
}

static bool create_part(mixture *self, part *own)
{
    const cf_cost_setup *whole = self->setup;
    own->setup = (cf_cost_setup){
        .user = own->cost->user,
        .parameters = cf_cost_inputs(self->model, self->pool, own->cost, links_of(self, own)),
        .links = own->count,
        .threads = whole->threads,
        .convex = own->cost->convex,
        .team = whole->team,
        .share = whole->share};
    own->is_created = own->setup.parameters != NULL &&
                      cf_cost_create(self->model, own->cost, &own->setup, &own->state);
    heed_shape(self, own);
    return own->is_created &&
           (own->setup.ceilings == NULL ||
            CF_REJECT(self->model->log, cf_model_place(self->model),
                      "the cost '%s' has ceilings, so it cannot be a link's function",
                      own->cost->name));
}

/* Each part has its corners in the order of its own links. */
static bool gather_corners(const mixture *self)
{
    cf_cost_setup *whole = self->setup;
    size_t count = 0;
    for (const part *own = self->parts; own < self->parts + self->part_count; own++)
        count += own->setup.corner_count;
    cf_corner *corners = CF_NEW(self->pool, cf_corner, count);
    size_t *next = CF_NEW(self->pool, size_t, self->part_count);
    for (uint32_t link = 0; !self->pool->failed && link < whole->links; link++) {
        const cf_cost_setup *own = &self->parts[self->part_of[link]].setup;
        for (size_t *at = &next[self->part_of[link]];
             *at < own->corner_count && own->corners[*at].link == self->row_of[link]; ++*at)
            corners[whole->corner_count++] =
                (cf_corner){link, own->corners[*at].flow, own->corners[*at].rise};
    }
    whole->corners = corners;
    return !self->pool->failed;
}

static cf_code create(cf_cost_setup *setup, void **state)
{
    mixture *self = *state = setup->user;
    self->setup = setup;
    setup->concave = 1;
    for (part *own = self->parts; own < self->parts + self->part_count; own++)
        if (own->cost != NULL && !create_part(self, own)) {
            destroy(self);
            return CF_ERROR_INPUT;
        }
    if (gather_corners(self))
        return CF_OK;
    destroy(self);
    return CF_ERROR_MEMORY;
}

static bool evaluate_part(const mixture *self, const part *own, size_t count, const uint32_t *rows,
                          const double *flow, double *value, double *marginal, double *slope)
{
    const int code =
        own->cost->evaluate_links(own->state, count, rows, flow, value, marginal, slope);
    if (cf_model_is_network(self->model))
        heed_shape(self, own);
    return code == 0 || cf_cost_succeeded(self->model, own->cost, code);
}

static bool evaluate_waiting(const mixture *self, part *own, double *value, double *marginal,
                             double *slope)
{
    const size_t first = own->first, count = own->waiting;
    own->waiting = 0;
    if (count > 0 &&
        !evaluate_part(self, own, count, self->batch.row + first, self->batch.flow + first,
                       value != NULL ? self->batch.value + first : NULL,
                       self->batch.marginal + first, self->batch.slope + first))
        return false;
    for (size_t at = first; at < first + count; at++) {
        const size_t i = self->batch.origin[at];
        marginal[i] = self->batch.marginal[at];
        slope[i] = self->batch.slope[at];
        if (value != NULL)
            value[i] = self->batch.value[at];
    }
    return true;
}

static int evaluate(void *state, size_t count, const uint32_t *links, const double *flow,
                    double *value, double *marginal, double *slope)
{
    const mixture *self = state;
    if (count > 0 && self->parts[self->part_of[0]].count == self->setup->links)
        return !evaluate_part(self, &self->parts[self->part_of[0]], count, links, flow, value,
                              marginal, slope);
    size_t due = 0;
    for (size_t i = 0; i < count; i++) {
        part *own = &self->parts[self->part_of[links[i]]];
        /* A link may be asked for twice. */
        if (own->waiting == own->count && !evaluate_waiting(self, own, value, marginal, slope))
            return 1;
        if (!own->is_due)
            self->due[due++] = self->part_of[links[i]];
        own->is_due = true;
        const size_t at = own->first + own->waiting++;
        self->batch.row[at] = self->row_of[links[i]];
        self->batch.flow[at] = flow[i];
        self->batch.origin[at] = i;
    }
    while (due > 0) {
        part *own = &self->parts[self->due[--due]];
        own->is_due = false;
        if (!evaluate_waiting(self, own, value, marginal, slope))
            return 1;
    }
    return 0;
}

static int report(void *state, size_t output, const double *flow, double *values)
{
    const mixture *self = state;
    for (size_t at = 0; at < self->setup->links; at++)
        self->batch.flow[at] = flow[self->links[at]];
    for (const part *own = self->parts; own < self->parts + self->part_count; own++)
        if (own->cost != NULL &&
            !cf_cost_succeeded(
                self->model, own->cost,
                own->cost->report(own->state, cf_cost_output_index(own->cost, OUTPUTS[output]),
                                  self->batch.flow + own->first, self->batch.value + own->first)))
            return 1;
    for (size_t at = 0; at < self->setup->links; at++)
        values[self->links[at]] = self->batch.value[at];
    return 0;
}

static bool group_links(mixture *self)
{
    cf_pool *pool = self->pool;
    const size_t links = self->model->tables[cf_costed_table(self->model)].rows;
    self->parts = CF_NEW(pool, part, self->part_count);
    self->due = CF_NEW(pool, uint32_t, self->part_count);
    self->row_of = CF_NEW(pool, uint32_t, links);
    self->links = CF_NEW(pool, uint32_t, links);
    self->batch.row = CF_NEW(pool, uint32_t, links);
    self->batch.origin = CF_NEW(pool, size_t, links);
    self->batch.flow = CF_NEW(pool, double, links);
    self->batch.value = CF_NEW(pool, double, links);
    self->batch.marginal = CF_NEW(pool, double, links);
    self->batch.slope = CF_NEW(pool, double, links);
    if (pool->failed)
        return false;
    for (size_t link = 0; link < links; link++)
        self->row_of[link] = (uint32_t)self->parts[self->part_of[link]].count++;
    for (size_t p = 1; p < self->part_count; p++)
        self->parts[p].first = self->parts[p - 1].first + self->parts[p - 1].count;
    for (uint32_t link = 0; link < links; link++)
        self->links[self->parts[self->part_of[link]].first + self->row_of[link]] = link;
    return true;
}

/* A formula that no link has must still be well formed. */
static bool find_costs(mixture *self, double most_flow, const cf_bounds *ranges)
{
    const cf_model *model = self->model;
    const cf_table *functions = &model->tables[CF_FUNCTIONS];
    const char *noun = cf_table_noun(cf_costed_table(model));
    size_t formula_links = 0;
    for (size_t p = 0; p < self->part_count; p++) {
        part *own = &self->parts[p];
        const bool is_formula = p < functions->rows;
        if (is_formula &&
            !cf_function_parse(&own->function, model, self->pool, p, links_of(self, own)))
            return false;
        if (own->count > 0)
            own->cost = !is_formula      ? model->costs[p - functions->rows]
                        : ranges != NULL ? cf_variable_formula(&own->function, self->pool, ranges)
                                         : cf_formula_cost(&own->function, self->pool, most_flow);
        formula_links += is_formula ? own->count : 0;
    }
    if (functions->rows > 0 && formula_links == 0)
        CF_WARN(model->log, cf_table_place(functions, 0),
                "no %s has any of the [functions]; name them in the %s column 'function'", noun,
                noun);
    return !self->pool->failed;
}

/* Lists what the parts read. A column's range and default are not the same for all of them, so the
 * list leaves out the one and has 0 where there is none of the other. */
static bool list_parameters(mixture *self)
{
    cf_parameter *list = NULL;
    size_t count = 0, capacity = 0;
    for (size_t i = 2 * self->part_count; i-- > 0;) {
        const part *own = &self->parts[i / 2];
        const cf_parameter *at = own->cost == NULL ? NULL
                                 : i % 2 == 1      ? own->cost->parameters
                                                   : own->function.parameters;
        for (; at != NULL && at->name != NULL; at++) {
            if (!CF_GROW(self->pool, list, capacity, count + 2))
                return false;
            list[count++] =
                (cf_parameter){at->table, at->name, isnan(at->fallback) ? 0 : at->fallback,
                               at->range == CF_RANGE_FLAG ? at->range : CF_RANGE_ANY, at->choices};
            list[count] = (cf_parameter){0};
        }
    }
    self->cost.parameters = list;
    return true;
}

const cf_cost *cf_mixed_cost(const cf_model *model, cf_pool *pool, double most_flow,
                             const cf_bounds *ranges)
{
    mixture *self = CF_NEW(pool, mixture, 1);
    if (self == NULL)
        return NULL;
    const char *name = cf_setting_text(model, "cost", "functions");
    *self = (mixture){
        .cost = {.version = CF_COST_VERSION,
                 .convex = 1,
                 .name = cf_cost_named(model, name) != NULL ? cf_cost_of(model)->name : name,
                 .user = self,
                 .create = create,
                 .destroy = destroy,
                 .evaluate_links = evaluate,
                 .outputs = ranges == NULL ? OUTPUTS : NULL,
                 .report = report,
                 .traits = ranges == NULL ? CF_TRAIT_DELAY : 0},
        .model = model,
        .pool = pool,
        .part_count = model->tables[CF_FUNCTIONS].rows + model->cost_count,
        .part_of = cf_link_functions(model, pool)};
    return self->part_of != NULL && group_links(self) && find_costs(self, most_flow, ranges) &&
                   list_parameters(self)
               ? &self->cost
               : NULL;
}
