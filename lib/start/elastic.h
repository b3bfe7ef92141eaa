/* The linear programme in which GLPK finds a first flow under coupling rows. Each row may be broken
 * at a price, so the programme always has a solution. GLPK only proposes: its flows and prices are
 * judged like any others.
 *
 * Its tolerances are absolute, so flows, costs and rows are all given to it in their units. */
#ifndef CF_START_ELASTIC_H
#define CF_START_ELASTIC_H

#include <glpk.h>

#include "base/glpk_call.h"
#include "core/coupling.h"
#include "core/run.h"

typedef struct cf_elastic cf_elastic;

/* What differs between listed and generated columns. These run on GLPK's thread. */
typedef struct cf_columns {
    bool (*build)(cf_elastic *lp);
    bool (*generate)(cf_elastic *lp, size_t *added); /* under lp->price; may be NULL */
    void (*collect)(cf_elastic *lp);
} cf_columns;

typedef struct cf_elastic_column {
    double cost, unit;
} cf_elastic_column;

struct cf_elastic {
    /* The caller sets these, and leaves the rest zeroed. */
    const cf_columns *columns;
    void *context;
    cf_coupling *coupling;
    cf_run *run;
    cf_pool pool;       /* with only its log */
    const double *base; /* by row: its activity when every column is 0; may be NULL */
    double cost_unit;   /* of a unit of a variable */
    bool to_optimum;    /* otherwise the first feasible flow is enough */
    double most_work;   /* iterations times entries */

    glp_prob *problem;
    double cost_weight; /* 0 while only feasibility counts, otherwise 1 */
    double *price;      /* by row, in the model's units */
    cf_elastic_column *column;
    size_t capacity;
    int slack_columns;
    bool feasible, is_solved;  /* the second is false once GLPK has failed, or been stopped */
    cf_sparse_builder builder; /* for the next column's rows, in the model's units */
    double *values;            /* and as GLPK's lists */
    int *rows;
};

/* Solves, and collects the columns' flows. The coupling is left with GLPK's prices if those are for
 * the optimum, or for rows that it could not meet. */
bool cf_elastic_solve(cf_elastic *lp);

/* Adds the column that has been built, and returns its number, or 0 on failure. Unless `block_row`
 * is 0, a unit of it adds `in_block` units to that row. */
int cf_elastic_add_column(cf_elastic *lp, cf_elastic_column column, double lower, double upper,
                          int block_row, double in_block);

/* Adds an empty row, whose bounds are in its unit, and returns its number. */
int cf_elastic_add_row(cf_elastic *lp, double lower, double upper);

/* A column's flow, in the model's units. */
double cf_elastic_flow(const cf_elastic *lp, int column);

/* The power of two nearest to a unit. Scaling by that rounds nothing. */
static inline double cf_exact_unit(double unit)
{
    return exp2(round(log2(unit)));
}

int cf_glpk_bound_type(double lower, double upper);

#endif
