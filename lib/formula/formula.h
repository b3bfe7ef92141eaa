/* A formula in a flow and in named numbers, parsed into steps. It is data: each step is one piece
 * of arithmetic on earlier steps, so it ends, and can reach nothing else. */
#ifndef CF_FORMULA_FORMULA_H
#define CF_FORMULA_FORMULA_H

#include "base/names.h"

typedef enum cf_operation {
    CF_OP_FLOW,
    CF_OP_NUMBER,
    CF_OP_NAME,
    CF_OP_ADD,
    CF_OP_SUBTRACT,
    CF_OP_MULTIPLY,
    CF_OP_DIVIDE,
    CF_OP_POWER,
    CF_OP_EXP,
    CF_OP_LOG,
    CF_OP_SQRT,
    /* From here on, each chooses between two branches. */
    CF_OP_MIN,
    CF_OP_MAX,
    CF_OP_LESS,
    CF_OP_AT_MOST,
    CF_OP_EQUAL,
    CF_OP_IF
} cf_operation;

typedef struct cf_step {
    cf_operation operation;
    uint32_t operand[3]; /* earlier steps; those that it does not need repeat the first */
    double number;       /* a number's value, or a name's place among the names */
    bool varies;         /* with the flow */
} cf_step;

/* The first step is the flow, and no step is there twice. */
typedef struct cf_formula {
    cf_step *steps;
    size_t count;
    uint32_t result;
    cf_names names; /* in lower case, without the flow's */
} cf_formula;

/* An error is logged at `place`, and begins with `owner`, such as "the function 'ramp'".
 * `variable` is what the text calls the flow. */
bool cf_formula_parse(cf_formula *formula, cf_pool *pool, cf_place place, const char *owner,
                      const char *variable, const char *text);

/* Whether the text, which need not be well formed, has `name` among its named numbers. */
bool cf_formula_mentions(const char *text, const char *name);

#endif
