#include "core/units.h"

#include "base/symmetric.h"

/* The nodes are the variables, then the rows, then the blocks. All is in logarithms, where a row's
 * unit should be each of its variables' plus that of the coefficient. */
typedef struct scaler {
    const cf_objective *objective;
    const cf_point *point;
    size_t variables, nodes;
    cf_sparse by_variable, by_row;
    double *level, *anchor; /* NaN for none */
    uint32_t *queue;
    size_t queued, visited;
} scaler;

/* A node's neighbour is `offset` plus an element's row, and lies `sign` times its value above. */
typedef struct neighbours {
    cf_sparse_vector elements;
    size_t offset;
    double sign;
} neighbours;

static neighbours neighbours_of(const scaler *self, size_t node)
{
    return node < self->variables
               ? (neighbours){cf_sparse_column(&self->by_variable, node), self->variables, 1}
               : (neighbours){cf_sparse_column(&self->by_row, node - self->variables), 0, -1};
}

static void anchor(scaler *self, size_t node, double size)
{
    if (!isnan(self->level[node]) || !(size > 0 && size < INFINITY))
        return;
    self->level[node] = self->anchor[node] = log2(size);
    self->queue[self->queued++] = (uint32_t)node;
}

/* A row is as large as its largest term so far, and a variable as small as its tightest row asks.
 * Going by any one neighbour, or by their mean, lets the levels drift along a chain of rows. */
static double first_level(const scaler *self, size_t node)
{
    const neighbours near = neighbours_of(self, node);
    double least = INFINITY;
    for (const cf_element *at = near.elements.begin; at != near.elements.end; at++)
        least = cf_min(near.sign * self->level[near.offset + at->row] - at->value, least);
    return near.sign * least;
}

static void spread(scaler *self)
{
    for (; self->visited < self->queued; self->visited++) {
        const neighbours near = neighbours_of(self, self->queue[self->visited]);
        for (const cf_element *at = near.elements.begin; at != near.elements.end; at++)
            if (isnan(self->level[near.offset + at->row])) {
                self->level[near.offset + at->row] = first_level(self, near.offset + at->row);
                self->queue[self->queued++] = (uint32_t)(near.offset + at->row);
            }
    }
}

static void bounds_of(const scaler *self, size_t node, double *lower, double *upper)
{
    const cf_programme *programme = self->objective->programme;
    const cf_coupling *coupling = &self->objective->coupling;
    const size_t row = node - self->variables;
    if (node < self->variables) {
        *lower = programme->lower[node];
        *upper = programme->upper[node];
    } else if (row < coupling->rows) {
        *lower = coupling->lower[row];
        *upper = coupling->upper[row];
    } else {
        *lower = *upper = programme->total[row - coupling->rows];
    }
}

static double slope_of(const scaler *self, size_t j)
{
    const cf_link_list links = cf_links_of(self->objective->programme, j);
    const cf_sparse *products = self->objective->products;
    double slope = products != NULL ? fabs(cf_symmetric_diagonal(products, j)) : 0;
    for (const uint32_t *link = links.begin; self->objective->costed_links > 0 && link != links.end;
         link++)
        slope += fabs(self->objective->links.slope[*link]);
    return slope;
}

/* A bound that keeps a value from 0 is never a mere stand-in for "no bound", so those come first.
 * Parts of the programme that have none go by other bounds, and by where a curved cost is least. */
static void anchor_on_bounds(scaler *self)
{
    double lower, upper;
    for (size_t node = 0; node < self->nodes; node++) {
        bounds_of(self, node, &lower, &upper);
        anchor(self, node, fabs(cf_clamp(0, lower, upper)));
    }
    spread(self);
    for (size_t node = 0; node < self->nodes; node++) {
        bounds_of(self, node, &lower, &upper);
        double size = cf_min(lower != 0 ? -lower : INFINITY, upper != 0 ? upper : INFINITY);
        if (node < self->variables && self->point->value < INFINITY) {
            const double least =
                fabs(self->point->x[node] - self->point->gradient[node] / slope_of(self, node));
            size = least > 0 ? cf_min(least, size) : size;
        }
        anchor(self, node, size);
    }
    spread(self);
}

/* What is left is free to take any scale, so a unit of it is made to cost about what others do. */
static void anchor_on_costs(scaler *self, double *unit)
{
    for (size_t j = 0; j < self->variables; j++)
        unit[j] = isnan(self->level[j]) ? 0 : exp2(self->level[j]);
    const bool has_costs = self->point->value < INFINITY;
    const double known = has_costs ? cf_cost_unit(self->variables, self->point->gradient, unit) : 0,
                 cost = known > 0 ? known : 1;
    for (size_t j = 0; has_costs && j < self->variables; j++) {
        anchor(self, j, cost / fabs(self->point->gradient[j]));
        anchor(self, j, sqrt(cost / slope_of(self, j)));
        spread(self);
    }
    for (size_t node = 0; node < self->nodes; node++) {
        anchor(self, node, 1);
        spread(self);
    }
}

static void smooth(const scaler *self, size_t node)
{
    const neighbours near = neighbours_of(self, node);
    const bool is_anchored = !isnan(self->anchor[node]);
    double sum = is_anchored ? self->anchor[node] : 0;
    for (const cf_element *at = near.elements.begin; at != near.elements.end; at++)
        sum += self->level[near.offset + at->row] - near.sign * at->value;
    self->level[node] = sum / (double)(cf_sparse_length(near.elements) + is_anchored);
}

static bool scale(scaler *self, cf_pool *pool, double *unit)
{
    const cf_coupling *coupling = &self->objective->coupling;
    if (pool->failed ||
        !cf_rows_by_variable(coupling, self->objective->programme, true, pool, &self->by_variable))
        return false;
    for (size_t i = 0; i < self->by_variable.first[self->variables]; i++)
        self->by_variable.elements[i].value = log2(fabs(self->by_variable.elements[i].value));
    if (!cf_sparse_transpose(&self->by_variable, pool, &self->by_row))
        return false;
    anchor_on_bounds(self);
    anchor_on_costs(self, unit);
    for (int pass = 0; coupling->rows > 0 && pass < CF_SCALING_PASSES; pass++)
        for (size_t node = 0; node < self->nodes; node++)
            smooth(self, node);
    for (size_t node = 0; node < self->variables + coupling->rows; node++)
        *(node < self->variables ? &unit[node] : &coupling->unit[node - self->variables]) =
            cf_clamp(exp2(self->level[node]), 1 / CF_ENDLESS, CF_ENDLESS);
    return true;
}

bool cf_find_units(cf_objective *objective, const cf_point *point, double *unit)
{
    const cf_programme *programme = objective->programme;
    const size_t nodes = programme->variables + objective->coupling.rows + programme->blocks;
    cf_pool pool = {.log = objective->log};
    scaler self = {.objective = objective,
                   .point = point,
                   .variables = programme->variables,
                   .nodes = nodes,
                   .level = cf_pool_filled(&pool, nodes, NAN),
                   .anchor = cf_pool_filled(&pool, nodes, NAN),
                   .queue = CF_NEW(&pool, uint32_t, nodes)};
    const bool ok = scale(&self, &pool, unit);
    cf_pool_clear(&pool);
    return ok;
}

double cf_cost_unit(size_t count, const double *marginal, const double *unit)
{
    double sum = 0, costly = 0;
    for (size_t j = 0; j < count; j++) {
        const double cost = fabs(marginal[j]) * unit[j];
        if (cost > 0 && cost < INFINITY) {
            sum += log2(cost);
            costly++;
        }
    }
    return costly > 0 ? exp2(sum / costly) : 0;
}
