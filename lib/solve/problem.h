/* A model lowered to a programme and an objective, with the state of one run on it. */
#ifndef CF_SOLVE_PROBLEM_H
#define CF_SOLVE_PROBLEM_H

#include "cost/objective.h"
#include "method/run.h"
#include "write/result.h"

typedef struct cf_problem {
    cf_model *model;
    cf_pool pool;
    bool is_network;
    cf_network network;
    cf_program program;
    cf_objective objective;
    cf_run run;
    cf_point point;
    const char *start; /* the name of the start used */
    double start_seconds;
} cf_problem;

/* Checks and lowers the model; run.stop shows an infeasibility that is plain already. The problem
 * must not move, and cf_problem_close() must follow whatever happens. */
bool cf_problem_open(cf_problem *problem, cf_result *result);
void cf_problem_close(cf_problem *problem);

/* Evaluates the equal split, which also fixes the unit of the gap. */
bool cf_problem_centre(cf_problem *problem);

/* Sets the point to the start that the options ask for. */
bool cf_problem_start(cf_problem *problem);

/* Starts, and runs the method that the options ask for. */
bool cf_problem_optimise(cf_problem *problem);

/* Brings the cost's state and the link flows back to the point: a method's last evaluation may
 * have been a trial that it turned down. */
bool cf_problem_revisit(cf_problem *problem);

/* Puts the problem's sizes, its account of the demand, and any infeasibility in the summary. */
void cf_summarise_problem(const cf_problem *problem, cf_result *result);

/* Adds the tables that describe the point. */
bool cf_tabulate_solution(cf_problem *problem, cf_result *result);

/* Adds the convergence table. The run's pool must be the result's. */
void cf_add_history(const cf_run *run, cf_result *result);

#endif
