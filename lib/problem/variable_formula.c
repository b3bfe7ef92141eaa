#include "problem/variable_formula.h"

#include "formula/machine.h"
#include "formula/shape.h"

typedef struct variable_formula {
    cf_cost cost;
    const cf_function *function;
    cf_pool *pool;
    const cf_bounds *ranges;
    cf_machine machine;
    cf_corners corners;
} variable_formula;

static void tell_of_doubt(const cf_function *function, const cf_shape *shape)
{
    char label[CF_LABEL_SIZE];
    CF_TELL(function->model->log, function->place,
            "%s is not shown to be %s within its bounds, so the status can be stationary at best",
            cf_label_function(function->model, function->id,
                              function->links.rows[shape->doubted_row], label),
            shape->sign > 0 ? "convex" : "concave");
}

static bool survey(variable_formula *self, cf_cost_setup *setup, const double **inputs)
{
    const cf_function *function = self->function;
    cf_shape shape = {.formula = &function->formula,
                      .inputs = inputs,
                      .sign = cf_objective_sign(function->model),
                      .pool = self->pool,
                      .corners = &self->corners};
    for (uint32_t row = 0; row < setup->links; row++)
        if (!cf_survey_shape(&shape, row, self->ranges[function->links.rows[row]]))
            return false;
    *(shape.sign > 0 ? &setup->convex : &setup->concave) = !shape.is_in_doubt;
    setup->has_jumps = shape.has_jumps;
    if (shape.is_in_doubt)
        tell_of_doubt(function, &shape);
    return cf_list_corners(&self->corners, setup, self->pool);
}

static cf_code create(cf_cost_setup *setup, void **state)
{
    variable_formula *self = *state = setup->user;
    cf_pool scratch = {.log = self->pool->log};
    const double **inputs = cf_function_inputs(self->function, &scratch);
    const bool ok = inputs != NULL &&
                    cf_machine_create(&self->machine, self->pool, &self->function->formula, inputs,
                                      setup->links) &&
                    survey(self, setup, inputs);
    cf_pool_clear(&scratch);
    return ok ? CF_OK : CF_ERROR_INPUT;
}

/* Where the formula is no number, the variable is outside its domain. */
static int evaluate(void *state, size_t count, const uint32_t *links, const double *flow,
                    double *value, double *marginal, double *slope)
{
    variable_formula *self = state;
    cf_machine *machine = &self->machine;
    const cf_lanes *result = machine->result;
    for (size_t first = 0; first < count; first += CF_LANES) {
        const size_t lanes = count - first < CF_LANES ? count - first : CF_LANES;
        for (size_t lane = 0; lane < lanes; lane++) {
            machine->row[lane] = links[first + lane];
            machine->flow[lane] =
                cf_flow_beside_corners(&self->corners, links[first + lane], flow[first + lane]);
        }
        cf_machine_run(machine, lanes, CF_BENDS);
        for (size_t lane = 0, i = first; lane < lanes; lane++, i++) {
            double own = isfinite(result->value[lane]) ? result->value[lane] : INFINITY;
            marginal[i] =
                own < INFINITY && !isnan(result->slope[lane]) ? result->slope[lane] : INFINITY;
            slope[i] = isnan(result->bend[lane]) ? INFINITY : result->bend[lane];
            cf_remove_corners(&self->corners, links[i], machine->flow[lane], &own, &marginal[i]);
            if (value != NULL)
                value[i] = own;
        }
    }
    return 0;
}

const cf_cost *cf_variable_formula(const cf_function *function, cf_pool *pool,
                                   const cf_bounds *ranges)
{
    variable_formula *self = CF_NEW(pool, variable_formula, 1);
    if (self == NULL)
        return NULL;
    *self = (variable_formula){.cost = {.version = CF_COST_VERSION,
                                        .name = function->id,
                                        .user = self,
                                        .create = create,
                                        .evaluate_links = evaluate},
                               .function = function,
                               .pool = pool,
                               .ranges = ranges};
    return &self->cost;
}
