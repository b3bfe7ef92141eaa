#include "problem/binding.h"

#include <string.h>

#include "base/parallel.h"
#include "base/symmetric.h"
#include "cost/built_in.h"
#include "model/costs.h"
#include "problem/cost_inputs.h"
#include "problem/link_functions.h"
#include "problem/mixed_cost.h"

static bool check_code(const cf_binding *binding, int code)
{
    return code == 0 || cf_cost_succeeded(binding->model, binding->cost, code);
}

/* An infinite slope, such as that of x ln x at 0, marks the edge of the domain, unless the variable
 * cannot move. */
static double steep_marginal(const cf_binding *binding, size_t row)
{
    return binding->ranges[row].low < binding->ranges[row].high ? INFINITY : 0;
}

static void adapt_to_variables(const cf_binding *binding, size_t count, const uint32_t *rows,
                               const cf_link_state *state)
{
    for (size_t i = 0; binding->sign < 0 && i < count; i++) {
        state->marginal[i] = -state->marginal[i];
        state->slope[i] = -state->slope[i];
        if (state->value != NULL)
            state->value[i] = isinf(state->value[i]) ? INFINITY : -state->value[i];
    }
    for (size_t i = 0; i < count; i++) {
        if (!isinf(state->marginal[i]))
            continue;
        state->marginal[i] = state->slope[i] = steep_marginal(binding, rows[i]);
        if (state->value != NULL && state->marginal[i] == INFINITY)
            state->value[i] = INFINITY;
    }
}

static void adapt_to_network(const cf_binding *binding, size_t count, const uint32_t *links,
                             const cf_link_state *state)
{
    const bool *has_failed = binding->model->has_failed;
    for (size_t i = 0; binding->tie_break > 0 && i < count; i++) {
        const double cost = binding->tie_break * binding->metric[links[i]];
        state->marginal[i] += cost;
        if (state->value != NULL)
            state->value[i] += cost * state->flow[i];
    }
    for (size_t i = 0; has_failed != NULL && i < count; i++)
        state->marginal[i] = has_failed[links[i]] ? INFINITY : state->marginal[i];
}

static bool evaluate_links(void *context, size_t count, const uint32_t *links,
                           const cf_link_state *state)
{
    const cf_binding *binding = context;
    const double *ceilings = binding->setup.ceilings;
    for (size_t i = 0; ceilings != NULL && i < count; i++)
        binding->below_knee[i] = cf_min(state->flow[i], binding->knee * ceilings[links[i]]);
    if (!check_code(binding,
                    binding->evaluate_links(binding->state, count, links,
                                            ceilings != NULL ? binding->below_knee : state->flow,
                                            state->value, state->marginal, state->slope)))
        return false;
    for (size_t i = 0; ceilings != NULL && i < count; i++) {
        const double beyond = state->flow[i] - binding->below_knee[i];
        if (beyond == 0)
            continue;
        if (state->value != NULL)
            state->value[i] += beyond * (state->marginal[i] + beyond * state->slope[i] / 2);
        state->marginal[i] += beyond * state->slope[i];
    }
    if (!binding->is_network)
        adapt_to_variables(binding, count, links, state);
    adapt_to_network(binding, count, links, state);
    for (size_t i = 0; i < count; i++) {
        const double value = state->value != NULL ? state->value[i] : 0;
        if (value == INFINITY || state->marginal[i] == INFINITY) {
            state->marginal[i] = state->slope[i] = INFINITY;
        } else if (!isfinite(value) || !isfinite(state->marginal[i]) || isnan(state->slope[i])) {
            char label[CF_LABEL_SIZE];
            return CF_FAIL(binding->model->log, CF_ERROR_NUMERIC,
                           "the cost '%s' gives NaN or -inf for %s at %g", binding->cost->name,
                           cf_model_label(binding->model,
                                          binding->is_network ? CF_LINKS : CF_VARIABLES, links[i],
                                          label),
                           state->flow[i]);
        }
    }
    return true;
}

CF_VECTORISED static bool all_finite(const double *values, size_t count)
{
    uint64_t bad = 0;
    for (size_t j = 0; j < count; j++)
        bad |= fabs(values[j]) < INFINITY ? 0U : 1U;
    return bad == 0;
}

static bool evaluate_point(void *context, cf_point *point)
{
    const cf_binding *binding = context;
    const cf_programme *programme = binding->objective->programme;
    /* Without a network the cost sees the variables in the model's order, not the blocks'. */
    const bool reordered = !binding->is_network;
    if (reordered)
        cf_objective_load_links(binding->objective, point->x);
    point->value = NAN;
    if (!check_code(binding,
                    binding->cost->evaluate(
                        binding->state, reordered ? binding->objective->links.flow : point->x,
                        &point->value,
                        reordered ? binding->objective->links.marginal : point->gradient)))
        return false;
    point->value = point->value == INFINITY ? INFINITY : binding->sign * point->value;
    if (point->value == INFINITY)
        return true;
    for (size_t j = 0; reordered && j < programme->variables; j++) {
        const double own = binding->objective->links.marginal[programme->row[j]];
        point->gradient[j] =
            isinf(own) ? steep_marginal(binding, programme->row[j]) : binding->sign * own;
    }
    if (isfinite(point->value) && all_finite(point->gradient, programme->variables))
        return true;
    for (size_t j = 0; j < programme->variables && isfinite(point->value); j++)
        if (isnan(point->gradient[j])) {
            char label[CF_LABEL_SIZE];
            return CF_FAIL(binding->model->log, CF_ERROR_NUMERIC,
                           "the cost '%s' gives a gradient of NaN for %s at %g",
                           binding->cost->name,
                           cf_model_label(binding->model, reordered ? CF_VARIABLES : CF_ROUTES,
                                          programme->row[j], label),
                           point->x[j]);
        }
    if (!isfinite(point->value))
        return CF_FAIL(binding->model->log, CF_ERROR_NUMERIC, "the cost '%s' gives a value of %s",
                       binding->cost->name, isnan(point->value) ? "NaN" : "-inf");
    point->value = INFINITY;
    return true;
}

static bool check_hessian(const cf_binding *binding, const cf_hessian *given, size_t size)
{
    const size_t count = given->rows != NULL ? given->count : size * size;
    bool is_sound =
        count == 0 || (given->values != NULL && (given->rows == NULL || given->columns != NULL));
    for (size_t i = 0; is_sound && given->rows != NULL && i < count; i++)
        is_sound = given->rows[i] < size && given->columns[i] < size;
    return is_sound || CF_FAIL(binding->model->log, CF_ERROR_NUMERIC,
                               "the cost '%s' gives second derivatives that lack an array, or "
                               "name a variable beyond the %zu that there are",
                               binding->cost->name, size);
}

/* One that is not finite says nothing of the cost nearby. */
static bool evaluate_hessian(void *context, const double *x, cf_pool *pool, cf_sparse *hessian)
{
    const cf_binding *binding = context;
    const size_t size = binding->objective->programme->variables;
    cf_hessian given = {0};
    if (!check_code(binding,
                    binding->cost->hessian(binding->state,
                                           binding->is_network ? x : binding->objective->links.flow,
                                           &given)) ||
        !check_hessian(binding, &given, size) ||
        !cf_symmetric_create(hessian, size,
                             (cf_triplets){given.count, given.rows, given.columns, given.values,
                                           binding->place, binding->sign, binding->sign},
                             pool))
        return false;
    for (cf_element *at = hessian->elements; at < hessian->elements + hessian->first[size]; at++)
        at->value = isfinite(at->value) ? at->value : 0;
    return true;
}

/* Replaces the model's cost if its links have functions, and gives it its inputs otherwise. */
static bool bind_cost(cf_binding *binding, cf_pool *pool)
{
    const cf_model *model = binding->model;
    cf_cost_setup *setup = &binding->setup;
    if (!cf_has_functions(model)) {
        setup->parameters =
            cf_cost_inputs(model, pool, binding->cost, (cf_rows){NULL, setup->links});
        return setup->parameters != NULL;
    }
    double total = 0;
    for (size_t k = 0; k < setup->demands; k++)
        total += setup->totals[k];
    binding->cost = cf_mixed_cost(model, pool, total, binding->ranges);
    return binding->cost != NULL;
}

/* Beside products, the squares of the quadratic cost join them, and leave a linear one. */
static bool create_term(cf_binding *binding, cf_pool *pool)
{
    const cf_cost *cost = binding->cost;
    cf_cost_setup *setup = &binding->setup;
    const bool gives_squares =
        cost == &cf_cost_quadratic && binding->model->tables[CF_PRODUCTS].rows > 0;
    const bool is_linear = gives_squares || cf_cost_has(cost, CF_TRAIT_LINEAR);
    setup->user = cost->user;
    setup->convex = cost->convex;
    binding->created = cf_cost_create(binding->model, cost, setup, &binding->state);
    if (!binding->created)
        return false;
    if (binding->sign < 0 && setup->ceilings != NULL)
        return CF_REJECT(binding->model->log, cf_model_place(binding->model),
                         "the cost '%s' has ceilings, so it has no maximum; remove 'maximise'",
                         cost->name);
    setup->convex =
        gives_squares || (binding->sign > 0 ? setup->convex : setup->concave || is_linear);
    binding->below_knee = CF_NEW(pool, double, setup->ceilings != NULL ? setup->links : 0);
    binding->evaluate_links = (gives_squares ? &cf_cost_linear : cost)->evaluate_links;
    binding->term = cost->evaluate_links != NULL
                        ? (cf_cost_term){.context = binding,
                                         .on_links = evaluate_links,
                                         .end = setup->links,
                                         .is_linear = is_linear}
                        : (cf_cost_term){.context = binding, .on_point = evaluate_point};
    if (cost->evaluate != NULL && cost->version >= 3 && cost->hessian != NULL)
        binding->term.on_hessian = evaluate_hessian;
    binding->objective->terms = &binding->term;
    binding->objective->term_count = 1;
    binding->squares = gives_squares ? setup->parameters[CF_QUADRATIC] : NULL;
    return !pool->failed;
}

static bool describe_variables(cf_binding *binding, cf_pool *pool)
{
    const cf_programme *programme = binding->objective->programme;
    const double scale = cf_setting_number(binding->model, "objective_scale");
    binding->objective->constant =
        scale != 0 ? cf_shown_objective(binding->model, 0) / (binding->sign * scale) : 0;
    binding->ranges = cf_variable_ranges(programme, pool);
    binding->place = CF_NEW(pool, uint32_t, programme->variables);
    for (uint32_t j = 0; !pool->failed && j < programme->variables; j++)
        binding->place[programme->row[j]] = j;
    return !pool->failed;
}

bool cf_binding_create(cf_binding *binding, const cf_model *model, cf_pool *pool,
                       cf_objective *objective, const cf_network *network, cf_team *team)
{
    const cf_programme *programme = objective->programme;
    *binding = (cf_binding){.model = model,
                            .cost = cf_cost_of(model),
                            .is_network = network != NULL,
                            .objective = objective,
                            .sign = cf_objective_sign(model),
                            .knee = CF_FIRST_KNEE};
    if (binding->cost == NULL || (network == NULL && !describe_variables(binding, pool)))
        return false;
    if (network != NULL && binding->sign < 0)
        return CF_REJECT(
            model->log, cf_setting_find(model, "maximise")->place,
            "'maximise' is for models with variables, and this is a network; remove it");
    const cf_sharer sharer = cf_team_sharer(team);
    cf_cost_setup *setup = &binding->setup;
    *setup = (cf_cost_setup){.variables = programme->variables,
                             .links = programme->links,
                             .threads = model->is_scenario ? 1 : cf_option_threads(&model->options),
                             .team = sharer.team,
                             .share = sharer.share};
    if (network != NULL) {
        setup->demands = network->demands;
        setup->first_route = programme->first;
        setup->first_link = network->first_link;
        setup->route_links = network->route_links;
        setup->totals = network->first_link != NULL ? programme->total : network->load;
    }
    return bind_cost(binding, pool) && create_term(binding, pool);
}

void cf_binding_destroy(cf_binding *binding)
{
    if (binding->created && binding->cost->destroy != NULL)
        binding->cost->destroy(binding->state);
    binding->created = false;
}

bool cf_binding_output(const cf_binding *binding, const char *name, double *values)
{
    const size_t index = cf_cost_output_index(binding->cost, name);
    return check_code(binding, binding->cost->report(binding->state, index,
                                                     binding->objective->links.flow, values));
}
