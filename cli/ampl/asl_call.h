/* The AMPL Solver Library, for workers alone. Its header defines many plain words as macros, which
 * mean fields of a variable called `asl`. */
#ifndef CHAINFLOW_AMPL_ASL_CALL_H
#define CHAINFLOW_AMPL_ASL_CALL_H

#define NO_STDIO1
#include <nlp.h>

#include "tasks.h"

#define ASL_FUNCTIONS(X)                                                                           \
    X(ASL_alloc)                                                                                   \
    X(jac0dim_ASL) X(fg_read_ASL) X(pfgh_read_ASL) X(qp_read_ASL) X(mqpcheckv_ASL)

typedef struct asl_library {
#define ASL_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
    ASL_FUNCTIONS(ASL_POINTER)
#undef ASL_POINTER
    const char *operand_kinds; /* by operator */
} asl_library;

/* Loads the library and reads the file's header, for a reader of that kind. Returns the rest. */
FILE *asl_open(const nl_job *job, int kind, asl_library *library, ASL **opened);

/* Refuses an objective, as qp_read_ASL() gave it, that is not smooth or not whole. */
void check_objective(const asl_library *library, const ASL_fg *asl, int objective);

/* Whether an expression from qp_read_ASL() is just a number, and which. */
bool is_number(const asl_library *library, const expr *node, double *value);

#endif
