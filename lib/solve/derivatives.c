#include "solve/derivatives.h"

#include "start/points.h"

#define TOLERANCE 1e-4
enum { MOST_CHECKED = 500, STEP_SIZES = 5 };

typedef struct checker {
    cf_flows *flows;
    cf_problem *problem;
    cf_point probe;
    double worst;
    size_t checked;
} checker;

/* A function of one variable or link: sets its value at `at`, which is inf outside its domain. */
typedef bool (*slice)(checker *check, uint32_t index, double at, double *value);

typedef struct claim {
    slice function;
    uint32_t index;
    double at, lower, upper, step;
    double derivative, floor; /* errors are relative to the derivative, but at least to `floor` */
} claim;

static bool vector_value(checker *check, uint32_t index, double at, double *value)
{
    const double kept = check->probe.x[index];
    check->probe.x[index] = at;
    const bool ok = cf_objective_evaluate(&check->problem->objective, &check->probe);
    check->probe.x[index] = kept;
    *value = check->probe.value;
    return ok;
}

static bool link_value(checker *check, uint32_t index, double at, double *value)
{
    return cf_objective_evaluate_links(&check->problem->objective, 1, &index,
                                       &(cf_link_state){&at, value, &(double){0}, &(double){0}});
}

static bool link_marginal(checker *check, uint32_t index, double at, double *value)
{
    return cf_objective_evaluate_links(&check->problem->objective, 1, &index,
                                       &(cf_link_state){&at, NULL, value, &(double){0}});
}

/* Tries ever smaller steps, on both sides where the bounds allow, and keeps the best agreement. At
 * a corner a derivative is that of one side, so the sides are then tried alone. */
static bool test_claim(checker *check, claim said, const char *what, cf_table_id table, size_t row)
{
    double least = INFINITY, nearest = NAN;
    for (int i = 0; i < 3 * STEP_SIZES && least > (i < STEP_SIZES ? 0.01 : 1) * TOLERANCE; i++) {
        const int sides = i / STEP_SIZES;
        const double step = said.step * pow(0.1, i % STEP_SIZES),
                     left = sides == 1 ? said.at : cf_max(said.at - step, said.lower),
                     right = sides == 2 ? said.at : cf_min(said.at + step, said.upper);
        double low, high;
        if (!said.function(check, said.index, left, &low) ||
            !said.function(check, said.index, right, &high))
            return false;
        const double difference = (high - low) / (right - left),
                     noise = 1e-15 * (fabs(low) + fabs(high)) / (right - left);
        const double error =
            fabs(difference - said.derivative) /
            (cf_max(fabs(said.derivative), said.floor) + noise / TOLERANCE + 1e-300);
        if (!(error < least))
            continue;
        least = error;
        nearest = difference;
    }
    if (isnan(nearest))
        return true;
    char label[CF_LABEL_SIZE];
    check->worst = cf_max(least, check->worst);
    check->checked++;
    return least <= TOLERANCE ||
           CF_FAIL(check->problem->pool.log, CF_ERROR_MISMATCH,
                   "the cost '%s' gives the %s %.10g for %s at %.10g, but differences give %.10g",
                   check->problem->binding.cost->name, what, said.derivative,
                   cf_model_label(check->problem->model, table, row, label), said.at, nearest);
}

static bool check_vector(checker *check)
{
    const cf_flows *flows = check->flows;
    const cf_problem *problem = check->problem;
    const cf_programme *programme = &problem->programme;
    const size_t count = programme->variables, tried = count < MOST_CHECKED ? count : MOST_CHECKED;
    double floor = 0;
    for (size_t j = 0; j < count; j++) {
        check->probe.x[j] = flows->point.x[j];
        floor += 1e-3 * fabs(flows->point.gradient[j]) / (double)count;
    }
    for (size_t i = 0; i < tried; i++) {
        const uint32_t j = (uint32_t)(i * count / tried);
        const double x = flows->point.x[j];
        const claim said = {vector_value,
                            j,
                            x,
                            programme->lower[j],
                            programme->upper[j],
                            1e-4 * (x != 0 ? fabs(x) : 1),
                            flows->point.gradient[j],
                            floor};
        if ((x != 0 || !problem->is_network) &&
            !test_claim(check, said, "gradient", problem->is_network ? CF_ROUTES : CF_VARIABLES,
                        programme->row[j]))
            return false;
    }
    return true;
}

static bool check_links(checker *check)
{
    cf_objective *objective = &check->problem->objective;
    const cf_table_id table = check->problem->is_network ? CF_LINKS : CF_VARIABLES;
    double typical = 0;
    for (size_t link = 0; link < check->problem->binding.setup.links; link++)
        typical += fabs(objective->links.flow[link]) / (double)check->problem->binding.setup.links;
    for (uint32_t link = 0; link < check->problem->binding.setup.links; link++) {
        double flow = objective->links.flow[link] != 0 || table == CF_VARIABLES
                          ? objective->links.flow[link]
                          : typical,
               marginal, slope;
        if (check->problem->binding.setup.ceilings != NULL)
            flow = cf_min(flow, 0.8 * check->problem->binding.setup.ceilings[link]);
        if (!cf_objective_evaluate_links(objective, 1, &link,
                                         &(cf_link_state){&flow, NULL, &marginal, &slope}))
            return false;
        if (flow == 0 || !isfinite(marginal))
            continue;
        const double step = 1e-3 * fabs(flow);
        if (!test_claim(check,
                        (claim){link_value, link, flow, -INFINITY, INFINITY, step, marginal, 0},
                        "marginal cost", table, link) ||
            !test_claim(check,
                        (claim){link_marginal, link, flow, -INFINITY, INFINITY, step, slope, 0},
                        "slope", table, link))
            return false;
    }
    return true;
}

/* Half way from the equal split to a random point: inside the bounds, and on no line of symmetry.
 */
static bool choose_point(checker *check)
{
    cf_flows *flows = check->flows;
    cf_problem *problem = check->problem;
    if (problem->generated)
        return true;
    if (!cf_move_to_centre(flows) || !cf_random_point(flows, 0, check->probe.x))
        return false;
    for (size_t j = 0; j < problem->programme.variables; j++)
        check->probe.x[j] = (check->probe.x[j] + flows->point.x[j]) / 2;
    return cf_move_towards(flows, check->probe.x) &&
           (flows->point.value < INFINITY ||
            CF_FAIL(problem->pool.log, CF_ERROR_NUMERIC,
                    "the cost '%s' is infinite at the point to be checked",
                    problem->binding.cost->name));
}

bool cf_check_derivatives(cf_flows *flows, cf_result *result)
{
    cf_problem *problem = flows->problem;
    checker check = {.flows = flows, .problem = problem};
    if (!cf_point_create(&check.probe, &problem->pool, problem->programme.variables) ||
        !choose_point(&check) ||
        !(problem->objective.is_separable ? check_links(&check) : check_vector(&check)))
        return false;
    cf_result_put_count(result, "derivatives_checked", check.checked);
    cf_result_put_number(result, "derivative_error", check.worst);
    return true;
}
