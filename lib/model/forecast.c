#include "model/forecast.h"

#include "base/arithmetic.h"
#include "model/hours.h"
#include "model/reading.h"
#include "model/schema.h"

/* Totals are met to the first share. Rounded ones seldom add up exactly, so up to the second they
 * are accepted, with a note. */
#define EXACT 1e-12
#define ROUNDED 1e-3
/* The passes end when this many have not taken a hundredth off the error. */
enum { PATIENCE = 100, MOST_NAMED = 8 };

/* The origins, or the destinations. */
typedef struct side {
    const char *name;
    const uint32_t *node; /* by demand */
    double *total, *sum;  /* by node; a total that is not given is inf */
} side;

typedef struct forecast {
    const cf_model *model;
    size_t nodes, demands;
    double *amount;
    side sides[2];
} forecast;

static double shortfall(const side *own, size_t node)
{
    return isinf(own->total[node]) || own->sum[node] == own->total[node]
               ? 0
               : (own->total[node] - own->sum[node]) / cf_max(own->total[node], own->sum[node]);
}

/* Sums the side's demands, and returns the largest relative error. */
static double add_up(const forecast *self, const side *own)
{
    double error = 0;
    for (size_t node = 0; node < self->nodes; node++)
        own->sum[node] = 0;
    for (size_t k = 0; k < self->demands; k++)
        own->sum[own->node[k]] += self->amount[k];
    for (size_t node = 0; node < self->nodes; node++)
        error = cf_max(fabs(shortfall(own, node)), error);
    return error;
}

static double fit(const forecast *self, const side *own)
{
    const double error = add_up(self, own);
    for (size_t k = 0; k < self->demands; k++)
        if (self->amount[k] > 0 && !isinf(own->total[own->node[k]]))
            self->amount[k] *= own->total[own->node[k]] / own->sum[own->node[k]];
    return error;
}

/* Where no scaling meets the totals, the passes end with a set of nodes that all fall short, since
 * the nodes at the other ends of their demands are full. */
static bool check_side(const forecast *self, const side *own, const side *other)
{
    const cf_model *model = self->model;
    char names[CF_MESSAGE_SIZE / 2] = "";
    size_t count = 0, first = 0;
    double wanted = 0, possible = 0, worst = 0;
    fit(self, other);
    add_up(self, own);
    for (size_t node = 0; node < self->nodes; node++)
        worst = cf_max(shortfall(own, node), worst);
    for (size_t node = 0; worst > ROUNDED && node < self->nodes; node++) {
        if (shortfall(own, node) <= ROUNDED / 2)
            continue;
        first = count == 0 ? node : first;
        if (count++ < MOST_NAMED)
            cf_append(names, sizeof names, "%s'%.40s'", count > 1 ? ", " : "",
                      cf_model_id(model, CF_NODES, node));
        wanted += own->total[node];
        possible += own->sum[node];
    }
    return count == 0 ||
           CF_REJECT(model->log, cf_table_place(&model->tables[CF_NODES], first),
                     "the totals cannot be met: %s is %.6g at %s%s, but the demands there and the "
                     "%s totals at their other ends allow only %.6g; correct the totals, leave one "
                     "empty, or add demands",
                     own->name, wanted, names, count > MOST_NAMED ? " and others" : "", other->name,
                     possible);
}

static bool balance(const forecast *self)
{
    const side *sides = self->sides;
    double error = 1, before = INFINITY;
    for (size_t pass = 1; error > EXACT; pass++) {
        error = fit(self, &sides[0]);
        error = cf_max(fit(self, &sides[1]), error);
        if (pass % PATIENCE == 0 && error > 0.99 * before)
            break;
        before = pass % PATIENCE == 0 ? error : before;
    }
    if (!check_side(self, &sides[1], &sides[0]) || !check_side(self, &sides[0], &sides[1]))
        return false;
    if (error > 1e-6)
        CF_TELL_MODEL(self->model,
                      "the nodes' totals do not quite agree, and are met within %.2g%%",
                      100 * error);
    return true;
}

bool cf_apply_forecast(cf_model *view)
{
    cf_table *demands = &view->tables[CF_DEMANDS];
    cf_pool *pool = &view->pool;
    const cf_column *hours[CF_MAX_HOURS];
    if (!cf_column_is_given(view, CF_NODES, "originating") &&
        !cf_column_is_given(view, CF_NODES, "terminating"))
        return true;
    if (cf_list_hours(view, hours) > 1)
        return CF_REJECT_MODEL(
            view, "the nodes' originating and terminating totals are for one "
                  "hour, and the demands have several; choose one with the setting hour");
    forecast self = {view,
                     view->tables[CF_NODES].rows,
                     demands->rows,
                     cf_column_values(view, pool, CF_DEMANDS, "amount"),
                     {{.name = "originating", .node = demands->from},
                      {.name = "terminating", .node = demands->to}}};
    for (side *own = self.sides; own < self.sides + 2; own++) {
        own->total = cf_column_values(view, pool, CF_NODES, own->name);
        own->sum = CF_NEW(pool, double, self.nodes);
    }
    return cf_no_error(view) && balance(&self) &&
           cf_table_overlay(demands, pool, "amount", self.amount);
}
