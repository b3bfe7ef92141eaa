#include "method/plan.h"

#include "base/words.h"

static bool is_convex_sum(const cf_problem *problem)
{
    return problem->objective.is_separable && problem->binding.setup.convex;
}

/* Whether the feasible set of the blocks and bounds has no end. */
static bool is_endless(const cf_programme *programme)
{
    for (size_t k = 0; k < programme->blocks; k++) {
        size_t falling = 0, rising = 0, either = 0;
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
            const bool down = isinf(programme->lower[j]), up = isinf(programme->upper[j]);
            falling += programme->coefficient[j] > 0 ? down : up;
            rising += programme->coefficient[j] > 0 ? up : down;
            either += down || up;
        }
        if (falling > 0 && rising > 0 && either > 1)
            return true;
    }
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++)
        if (isinf(programme->upper[j] - programme->lower[j]))
            return true;
    return false;
}

/* In a network, interior steps wait until a simpler algorithm has proved slow. */
static bool has_convex_model(const cf_problem *problem)
{
    return !problem->is_network && problem->objective.knows_curvature &&
           !problem->objective.may_be_concave;
}

static bool suits_interior(const cf_problem *problem)
{
    return has_convex_model(problem) &&
           (problem->objective.coupling.rows > 0 || is_endless(&problem->programme));
}

static bool suits_newton(const cf_problem *problem)
{
    const cf_sparse *products = problem->objective.products;
    return has_convex_model(problem) && problem->binding.setup.ceilings == NULL &&
           (products == NULL || cf_joins_no_blocks(&problem->programme, products));
}

static bool has_shifts(const cf_problem *problem)
{
    return problem->is_network && is_convex_sum(problem) &&
           (problem->generated || problem->programme.plain);
}

/* The first method is the default. A method's algorithms stand together, and its last suits all. */
static const cf_algorithm ALGORITHMS[] = {
    {.method = "block",
     .name = "interior",
     .suits = suits_interior,
     .on_point = cf_method_interior,
     .may_hand_over = true},
    {.method = "block", .name = "sweep", .suits = has_shifts, .may_hand_over = true},
    {.method = "block",
     .name = "newton",
     .suits = suits_newton,
     .on_point = cf_method_newton,
     .may_hand_over = true},
    {.method = "block",
     .name = "quasi-newton",
     .on_point = cf_method_quasi_newton,
     .may_hand_over = true},
    {.method = "berry", .name = "berry", .on_point = cf_method_berry},
    {.method = "rosen", .name = "rosen", .on_point = cf_method_rosen, .keeps_rows = true},
};

const cf_algorithm *cf_choose_algorithm(const cf_problem *problem)
{
    const char *method = problem->model->options.text[CF_OPTION_METHOD];
    const cf_algorithm *at = ALGORITHMS;
    while ((method != NULL && !cf_same_word(at->method, method)) ||
           (at->suits != NULL && !at->suits(problem)))
        at++;
    return at;
}

const cf_algorithm *cf_last_algorithm(const cf_algorithm *algorithm)
{
    while (algorithm->suits != NULL)
        algorithm++;
    return algorithm;
}

void cf_list_methods(char *names, size_t size)
{
    for (const cf_algorithm *at = ALGORITHMS; at < ALGORITHMS + CF_COUNT(ALGORITHMS); at++)
        if (at->suits == NULL)
            cf_append(names, size, "%s%s", names[0] != '\0' ? "|" : "", at->method);
}
