/* What the workers do, and what they answer. */
#ifndef CHAINFLOW_AMPL_TASKS_H
#define CHAINFLOW_AMPL_TASKS_H

#include <stdint.h>

#include "worker.h"

enum { NL_MOST_OPTIONS = 9 };

/* A .sol file repeats this. */
typedef struct nl_header {
    size_t variables, rows, objectives;
    int option_count, options[NL_MOST_OPTIONS];
    double bound_tolerance;
} nl_header;

typedef struct nl_outline {
    size_t entries; /* of the rows */
    size_t whole;   /* variables that were relaxed */
    int objective;  /* from 1, or 0 for none */
    bool maximises;
} nl_outline;

/* The objective is the constant, a linear part and half of x'Qx. */
typedef struct nl_polynomial {
    double constant;
    size_t count; /* of the entries in one triangle of Q */
} nl_polynomial;

/* Answers with an nl_header and an nl_outline; the variables' lower and upper bounds and starts;
 * the rows' lower and upper bounds; and the rows, variables (both uint32_t) and values of the
 * entries. If the objective is at most quadratic, it goes on with an nl_polynomial, the linear
 * part, and the entries of Q likewise. */
void survey_task(const nl_job *job);

/* Answers each point with the objective and its gradient. The first is +inf outside the domain. */
void gradient_task(const nl_job *job);

/* Answers with the count (size_t), rows and columns of one triangle of the second derivatives, and
 * then each point with their values. */
void hessian_task(const nl_job *job);

#endif
