#include "problem/formula_cost.h"

#include "cost/delay.h"
#include "formula/curves.h"

/* Before a run, a link's time is tested up to this many times its capacity. */
#define FORESEEN_LOAD 8

typedef struct formula_cost {
    cf_cost cost;
    cf_parameter parameters[CF_OWN_PARAMETER + 1];
    const cf_function *function;
    cf_pool *pool;
    double most_flow;
    cf_cost_setup *setup;
    cf_machine machine;
    cf_curves curves;
    bool *is_closed;
} formula_cost;

static const char *label_of(const formula_cost *self, uint32_t row, char label[CF_LABEL_SIZE])
{
    const cf_function *function = self->function;
    return cf_label_function(function->model, function->id, function->links.rows[row], label);
}

static bool reject(const formula_cost *self, cf_finding fault)
{
    static const char *const WHAT[][2] = {
        [CF_FLAW_NOT_A_NUMBER] = {"is not a number",
                                  "guard any division, root or logarithm with if() or max()"},
        [CF_FLAW_NEGATIVE] = {"is negative", "correct the formula, or the link's numbers"},
        [CF_FLAW_INFINITE] = {"is infinite",
                              "keep it finite, and use the column 'limit' for a hard cap"},
        [CF_FLAW_FALLING] = {"falls with more flow", "it must rise or stay level"},
        [CF_FLAW_NO_SLOPE] = {"has no finite slope", "the system optimum needs one"},
        [CF_FLAW_IRREGULAR] = {"is too irregular to integrate",
                               "give the formula fewer branches, or less cancellation"}};
    char label[CF_LABEL_SIZE];
    return !self->pool->failed && CF_REJECT(self->pool->log, self->function->place,
                                            "%s gives a time that %s, at a flow of %.6g; %s",
                                            label_of(self, fault.row, label), WHAT[fault.flaw][0],
                                            fault.flow, WHAT[fault.flaw][1]);
}

/* Passes on what the surveys have found that is no fault. */
static void take_findings(formula_cost *self)
{
    const cf_curves *curves = &self->curves;
    const bool jumps = curves->jump.flaw != CF_NO_FLAW;
    const cf_finding found = jumps || !curves->is_system ? curves->jump : curves->corner;
    char label[CF_LABEL_SIZE];
    self->setup->convex = curves->is_convex;
    if (found.flaw == CF_NO_FLAW || self->setup->has_jumps)
        return;
    self->setup->has_jumps = 1;
    CF_WARN(self->pool->log, self->function->place,
            "%s %s at a flow of %.6g; if a link's flow comes to rest there, %s cannot close",
            label_of(self, found.row, label), jumps ? "jumps" : "has a corner", found.flow,
            jumps ? "the gap" : "the system optimum's gap");
}

static double first_stretch(const formula_cost *self, uint32_t row)
{
    const double capacity = self->setup->parameters[CF_CAPACITY][row],
                 most = self->most_flow > 0 ? self->most_flow : 1;
    return capacity > 0 ? cf_min(2 * capacity, most) : most;
}

/* The system optimum is proved only if the cost is convex at all the flows that a link could have.
 * A fault that far out is none yet, but leaves the proof open, unless it is mere overflow. */
static bool test_convexity(formula_cost *self, uint32_t row)
{
    cf_curves *curves = &self->curves;
    if (curves->is_convex &&
        !cf_curves_survey(curves, row, first_stretch(self, row), self->most_flow))
        curves->is_convex &= curves->fault.flaw == CF_FLAW_INFINITE;
    return !self->pool->failed;
}

static bool survey_links(formula_cost *self)
{
    for (uint32_t row = 0; row < self->setup->links; row++) {
        const double first = first_stretch(self, row),
                     foreseen = cf_min(first * FORESEEN_LOAD / 2, self->most_flow);
        if (self->is_closed[row])
            continue;
        if (!cf_curves_survey(&self->curves, row, first, foreseen))
            return reject(self, self->curves.fault);
        if (self->curves.is_system && !test_convexity(self, row))
            return false;
    }
    take_findings(self);
    self->curves.is_listed = true;
    return cf_list_corners(&self->curves.corners, self->setup, self->pool);
}

/* A link is closed if it takes for ever, both empty and with a little flow; or if it has no
 * capacity and so no time. For that a time of 0 counts as 1, lest it hide the division. */
static bool find_closed_links(formula_cost *self, cf_pool *scratch, const double **inputs)
{
    const double *const *parameters = self->setup->parameters;
    const cf_formula *formula = &self->function->formula;
    const size_t rows = self->setup->links;
    const uint32_t name = cf_names_find(&formula->names, "time");
    double *time = CF_NEW(scratch, double, rows);
    for (size_t row = 0; time != NULL && row < rows; row++)
        time[row] = parameters[CF_TIME][row] > 0 || parameters[CF_CAPACITY][row] > 0
                        ? parameters[CF_TIME][row]
                        : 1;
    if (name != CF_NONE)
        inputs[name] = time;
    cf_machine machine;
    if (time == NULL || !cf_machine_create(&machine, scratch, formula, inputs, rows))
        return false;
    for (uint32_t row = 0; row < rows; row++) {
        const double *value = machine.result->value;
        machine.row[0] = machine.row[1] = row;
        machine.flow[0] = 0;
        machine.flow[1] = 1;
        cf_machine_run(&machine, 2, CF_VALUES);
        self->is_closed[row] = time[row] == INFINITY ||
                               (value[0] == INFINITY && value[1] == INFINITY) ||
                               (parameters[CF_CAPACITY][row] == 0 && !(value[1] < INFINITY));
    }
    return true;
}

static cf_code create(cf_cost_setup *setup, void **state)
{
    formula_cost *self = *state = setup->user;
    cf_pool scratch = {.log = self->pool->log};
    self->setup = setup;
    self->is_closed = CF_NEW(self->pool, bool, setup->links);
    const double **inputs = cf_function_inputs(self->function, &scratch);
    const bool ok =
        inputs != NULL &&
        cf_machine_create(&self->machine, self->pool, &self->function->formula, inputs,
                          setup->links) &&
        find_closed_links(self, &scratch, inputs) &&
        cf_curves_create(&self->curves, self->pool, &self->machine, setup->parameters[CF_PRELOAD],
                         setup->links, *setup->parameters[CF_SYSTEM] != 0) &&
        survey_links(self);
    cf_pool_clear(&scratch);
    return ok ? CF_OK : CF_ERROR_INPUT;
}

/* Runs the machine on up to CF_LANES links, after surveying any that has more flow than ever.
 * `added` gets their flows, with 0 for a closed one. */
static bool run_links(formula_cost *self, size_t count, const uint32_t *rows, const double *flow,
                      double *added)
{
    cf_curves *curves = &self->curves;
    for (size_t i = 0; i < count; i++) {
        added[i] = self->is_closed[rows[i]]
                       ? 0
                       : cf_flow_beside_corners(&curves->corners, rows[i], cf_max(flow[i], 0));
        if (added[i] <= curves->reach[rows[i]])
            continue;
        if (!cf_curves_survey(curves, rows[i], first_stretch(self, rows[i]), added[i]))
            return reject(self, curves->fault);
        take_findings(self);
    }
    for (size_t i = 0; i < count; i++) {
        self->machine.row[i] = rows[i];
        self->machine.flow[i] = added[i] + curves->preload[rows[i]];
    }
    cf_machine_run(&self->machine, count, curves->is_system ? CF_BENDS : CF_SLOPES);
    return true;
}

/* A slope that cannot be worked out, as inf - inf at no flow, counts as infinite. */
CF_INLINE bool read_lane(const formula_cost *self, size_t lane, double added, cf_delay *delay)
{
    const cf_machine *machine = &self->machine;
    const double time = machine->result->value[lane], flow = machine->flow[lane],
                 slope = cf_min(cf_max(0, machine->result->slope[lane]), INFINITY);
    *delay = CF_CLOSED;
    if (self->is_closed[machine->row[lane]])
        return true;
    cf_flaw flaw = cf_flaw_at(time, machine->result->slope[lane], flow);
    *delay = (cf_delay){cf_max(time, 0), 0, slope, added > 0 ? added * slope : 0, slope};
    if (self->curves.is_system && added > 0) {
        delay->external_slope = cf_min(slope + added * machine->result->bend[lane], INFINITY);
        flaw = flaw == CF_NO_FLAW && slope == INFINITY ? CF_FLAW_NO_SLOPE : flaw;
    }
    return flaw == CF_NO_FLAW || reject(self, (cf_finding){flaw, machine->row[lane], flow});
}

static int evaluate(void *state, size_t count, const uint32_t *links, const double *flow,
                    double *value, double *marginal, double *slope)
{
    formula_cost *self = state;
    const cf_charges charges = cf_charges_of(self->setup);
    for (size_t first = 0; first < count; first += CF_LANES) {
        const size_t lanes = count - first < CF_LANES ? count - first : CF_LANES;
        double added[CF_LANES], integral[CF_LANES];
        if (!run_links(self, lanes, links + first, flow + first, added))
            return 1;
        for (size_t lane = 0, i = first; lane < lanes; lane++, i++) {
            cf_delay delay;
            if (!read_lane(self, lane, added[lane], &delay))
                return 1;
            cf_charge_delay(&charges, links[i], cf_max(flow[i], 0), delay, i, value, marginal,
                            slope);
            cf_remove_corners(&self->curves.corners, links[i], added[lane],
                              value != NULL ? &value[i] : NULL, &marginal[i]);
        }
        if (value == NULL || charges.is_system)
            continue;
        cf_curves_integrate(&self->curves, lanes, links + first, added, integral);
        for (size_t lane = 0; lane < lanes; lane++)
            value[first + lane] += integral[lane];
    }
    return 0;
}

static int report(void *state, size_t output, const double *flow, double *values)
{
    formula_cost *self = state;
    const size_t count = self->setup->links;
    for (size_t first = 0; first < count; first += CF_LANES) {
        const size_t lanes = count - first < CF_LANES ? count - first : CF_LANES;
        uint32_t rows[CF_LANES];
        double added[CF_LANES];
        for (size_t lane = 0; lane < lanes; lane++)
            rows[lane] = (uint32_t)(first + lane);
        if (!run_links(self, lanes, rows, flow + first, added))
            return 1;
        for (size_t lane = 0, i = first; lane < lanes; lane++, i++) {
            cf_delay delay;
            if (!read_lane(self, lane, added[lane], &delay))
                return 1;
            values[i] = cf_delay_output(self->setup, output, i, flow[i], delay);
        }
    }
    return 0;
}

const cf_cost *cf_formula_cost(const cf_function *function, cf_pool *pool, double most_flow)
{
    static const char *const OUTPUTS[] = {CF_DELAY_OUTPUTS, NULL};
    formula_cost *self = CF_NEW(pool, formula_cost, 1);
    if (self == NULL)
        return NULL;
    *self = (formula_cost){.cost = {.version = CF_COST_VERSION,
                                    .convex = 1,
                                    .name = function->id,
                                    .parameters = self->parameters,
                                    .user = self,
                                    .create = create,
                                    .evaluate_links = evaluate,
                                    .outputs = OUTPUTS,
                                    .report = report,
                                    .traits = CF_TRAIT_DELAY},
                           .parameters = {CF_DELAY_PARAMETERS},
                           .function = function,
                           .pool = pool,
                           .most_flow = most_flow};
    /* A link needs these only if its formula names them. */
    self->parameters[CF_TIME].fallback = 0;
    self->parameters[CF_CAPACITY].fallback = INFINITY;
    return &self->cost;
}
