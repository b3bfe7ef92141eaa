#include "problem/bypasses.h"

#include "core/constants.h"
#include "cost/built_in.h"
#include "model/costs.h"
#include "model/reading.h"
#include "model/schema.h"

/* The integral of the marginal cost over what is left out, for a reference and a load of 1. */
static double integrate(double share, double exponent)
{
    const double power = 1 - exponent;
    return power == 0 ? -log(share) : -expm1(power * log(share)) / power;
}

/* Under weights it is the objective negated, which differs from the integral by a constant. */
static double value_of(const cf_bypasses *self, size_t k, double carried)
{
    const double load = self->network->load[k];
    if (self->weight == NULL)
        return self->reference[k] * load * integrate(carried / load, self->exponent[k]);
    return self->weight[k] == 0
               ? 0
               : -self->weight[k] * (self->exponent[k] == 0 ? carried : log(carried));
}

/* What is carried is the difference of two nearly equal numbers when it is very little. So an
 * elastic demand's marginal cost rises no further once it is as good as none. */
static bool evaluate(void *context, size_t count, const uint32_t *links, const cf_link_state *state)
{
    const cf_bypasses *self = context;
    for (size_t i = 0; i < count; i++) {
        const size_t k = links[i] - self->network->links;
        const double load = self->network->load[k], left = load - state->flow[i],
                     least = self->weight == NULL ? CF_ROW_TOLERANCE * load : -INFINITY,
                     carried = cf_max(left, least), reference = self->reference[k],
                     exponent = self->exponent[k];
        const bool is_flat = exponent == 0 || load == 0 || reference == INFINITY;
        state->marginal[i] = is_flat          ? reference
                             : !(carried > 0) ? INFINITY
                             : exponent == 1  ? reference * (load / carried)
                                              : reference * pow(load / carried, exponent);
        state->slope[i] = is_flat       ? 0
                          : carried > 0 ? exponent * state->marginal[i] / carried
                                        : INFINITY;
        if (state->value != NULL)
            state->value[i] =
                state->marginal[i] == INFINITY ? (state->flow[i] > 0 ? INFINITY : 0)
                : load == 0                    ? 0
                            : value_of(self, k, carried) + (carried - left) * state->marginal[i];
    }
    return true;
}

static bool take_weights(cf_bypasses *self, const cf_model *model, const cf_cost *cost,
                         cf_pool *pool)
{
    const cf_network *network = self->network;
    self->weight = cf_parameter_values(model, pool, &cost->parameters[CF_DEMAND_WEIGHT]);
    self->reference = CF_NEW(pool, double, network->demands);
    self->exponent = CF_NEW(pool, double, network->demands);
    for (size_t k = 0; cf_no_error(model) && k < network->demands; k++) {
        const bool is_curved = cost == &cf_cost_fair && self->weight[k] > 0 && network->load[k] > 0;
        self->reference[k] = self->weight[k] / (is_curved ? network->load[k] : 1);
        self->exponent[k] = is_curved;
    }
    return cf_no_error(model);
}

/* Leaves `reference` NULL if no demand is elastic. */
static bool take_elasticities(cf_bypasses *self, const cf_model *model, const cf_cost *cost,
                              cf_pool *pool)
{
    if (!cf_column_is_given(model, CF_DEMANDS, "elasticity") ||
        cf_cost_parameter(cost, "demands", "elasticity") != NULL ||
        cf_cost_parameter(cost, "model", "elasticity") != NULL)
        return true;
    double *elasticity = cf_column_values(model, pool, CF_DEMANDS, "elasticity"),
           *reference = cf_column_values(model, pool, CF_DEMANDS, "reference_cost");
    char label[CF_LABEL_SIZE];
    for (size_t k = 0; cf_no_error(model) && k < self->network->demands; k++) {
        const cf_place place = cf_table_place(&model->tables[CF_DEMANDS], k);
        if (elasticity[k] == 0) {
            reference[k] = INFINITY;
            continue;
        }
        if (cost->evaluate_links == NULL || cf_has_goal(cost))
            return CF_REJECT(model->log, place,
                             "%s has an elasticity, which needs a cost for each link, and '%s' "
                             "gives none; remove it, or choose another cost",
                             cf_model_label(model, CF_DEMANDS, k, label), cost->name);
        if (reference[k] == INFINITY)
            return CF_REJECT(model->log, place,
                             "%s has an elasticity, so it needs a reference_cost: the cost of a "
                             "route up to which all of its amount is carried",
                             cf_model_label(model, CF_DEMANDS, k, label));
        elasticity[k] = 1 / elasticity[k];
        self->reference = reference;
        self->exponent = elasticity;
    }
    return cf_no_error(model);
}

bool cf_bypasses_create(cf_bypasses *self, const cf_model *model, const cf_cost *cost,
                        cf_network *network, cf_pool *pool)
{
    *self = (cf_bypasses){.network = network};
    if (cf_cost_parameter(cost, "demands", "weight") == NULL &&
        cf_column_is_given(model, CF_DEMANDS, "weight") && !cf_is_in_a_formula(model, "weight"))
        CF_WARN_MODEL(model,
                      "the demands' 'weight' is for the costs throughput and fair, and has no "
                      "effect under '%s'",
                      cost->name);
    if (!take_elasticities(self, model, cost, pool) ||
        (cf_is_gain(cost) && !take_weights(self, model, cost, pool)))
        return false;
    network->bypasses = self->reference != NULL ? network->demands : 0;
    self->term = (cf_cost_term){.context = self,
                                .on_links = evaluate,
                                .first = network->links,
                                .end = cf_all_links(network),
                                .is_linear = cost == &cf_cost_throughput};
    return true;
}
