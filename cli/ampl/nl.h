/* An .nl file that has been read into a model. */
#ifndef CHAINFLOW_AMPL_NL_H
#define CHAINFLOW_AMPL_NL_H

#include <chainflow/cost.h>

#include "../cli.h"
#include "names.h"
#include "tasks.h"

/* An objective that is more than quadratic, as a cost. */
typedef struct nl_cost {
    cf_cost cost;
    bool is_convex; /* by the user's word; concave, if it is maximised */
    worker gradients, hessians;
    double *answer;
    size_t pairs;
    uint32_t *rows, *columns;
    double *values;
} nl_cost;

typedef struct nl_file {
    invocation *call;
    nl_job job;
    nl_header header; /* without variables until it has been read */
    nl_outline outline;
    nl_names columns, rows;
    nl_cost general;
    void **arrays; /* what nl_array() gave */
    size_t array_count;
} nl_file;

/* nl_file.c */

/* Sets call->nl, even after a failure unless the file is not there. */
cf_code read_nl(invocation *call, const char *path);
void free_nl(nl_file *file);

/* Sets the invocation's error, and returns `code`. */
cf_code nl_fail(nl_file *file, cf_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same with the reason for which a worker did not answer. */
cf_code nl_lost(nl_file *file, worker *lost);

void nl_tell(const nl_file *file, cf_severity severity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

cf_code nl_start(nl_file *file, worker *self, worker_task task);

/* Zeroed memory that lasts as long as the file, or NULL. */
void *nl_array(nl_file *file, size_t count, size_t size);

/* Such an array from a worker. Does nothing unless *code is CF_OK, and sets it on failure. */
void *nl_receive(nl_file *file, worker *from, size_t count, size_t size, cf_code *code);

/* settings.c: the first takes `objno` and `convex` from the model's settings. */
cf_code take_nl_settings(nl_file *file);
cf_code put_nl_settings(nl_file *file, const char *cost, double constant);

/* programme.c: fills the model from what survey_task() answers. */
cf_code receive_programme(nl_file *file, worker *survey);

/* objective.c: adds the cost "nl" to the model. */
cf_code add_general_cost(nl_file *file);

/* solution.c */

/* The values of AMPL's solve_result_num. */
enum {
    SOL_OPTIMAL = 0,
    SOL_STATIONARY = 1,
    SOL_INFEASIBLE = 200,
    SOL_UNBOUNDED = 300,
    SOL_LIMIT = 400,
    SOL_INTERRUPTED = 401,
    SOL_FAILED = 500
};

typedef struct nl_solution {
    int number;
    char message[1200];
    const double *values, *duals; /* or NULL */
} nl_solution;

/* `code` is what reading or else solving returned. The solution points into the result. */
void make_solution(nl_file *file, cf_code code, cf_result *result, nl_solution *solution);

/* Writes STUB.sol, or says why not; returns the exit code. */
int write_solution(const nl_file *file, const nl_solution *solution);

#endif
