/* A model lowered to what the methods need. Only the objective changes during a run. */
#ifndef CF_PROBLEM_PROBLEM_H
#define CF_PROBLEM_PROBLEM_H

#include "core/run.h"
#include "problem/binding.h"
#include "problem/bypasses.h"
#include "problem/planning.h"

typedef struct cf_problem {
    const cf_model *model;
    cf_pool pool;
    cf_team *team;
    bool is_network;
    bool generated; /* no routes are listed, and so the programme has no variables */
    cf_network network;
    cf_planning planning; /* under any but a telephone cost, only its failures */
    cf_programme programme;
    double *unit; /* the programme's */
    cf_binding binding;
    cf_bypasses bypasses;
    cf_cost_term terms[2]; /* those two's, where there are bypasses */
    cf_objective objective;
} cf_problem;

/* The model's table of what the core calls links. */
static inline cf_table_id cf_table_of_links(const cf_problem *problem)
{
    return problem->is_network ? CF_LINKS : CF_VARIABLES;
}

/* The model's hierarchy must be expanded. The problem must not move, and cf_problem_close() must
 * follow whatever happens. */
bool cf_problem_lower(cf_problem *problem, const cf_model *model);

/* The same for a run that needs no demands. */
bool cf_problem_lower_empty(cf_problem *problem, const cf_model *model);

/* A run under the model's options, whose history `pool` owns. */
cf_run cf_problem_run(const cf_problem *problem, cf_pool *pool, double started);

/* Where links cost nothing, what the gap is a share of at the flows last evaluated: the largest
 * load, the throughput, or under fairness the sum of the weights. */
double cf_size_of_goal(const cf_problem *problem);

/* A network's mean load, or 1 if it has none. */
double cf_mean_load(const cf_network *network);

void cf_problem_close(cf_problem *problem);

#endif
