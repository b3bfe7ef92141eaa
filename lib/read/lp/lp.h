/* A linear or quadratic programme as LP, MPS and MathProg files state it, on its way to becoming a
 * model. */
#ifndef CF_READ_LP_H
#define CF_READ_LP_H

#include "read/formats.h"

typedef struct cf_lp_variable {
    double cost, lower, upper;
    size_t last_entry;
    uint32_t line;
    bool has_lower, has_upper; /* the file gave the bound */
    bool is_whole, is_binary;
    bool is_semi; /* it is 0, or else within its bounds */
} cf_lp_variable;

/* One without finite bounds binds nothing. */
typedef struct cf_lp_row {
    double lower, upper;
    uint32_t line;
} cf_lp_row;

typedef struct cf_lp_entry {
    uint32_t row, variable;
    double value;
} cf_lp_entry;

/* A term of the objective: the value times two variables, which may be the same. */
typedef struct cf_lp_product {
    uint32_t first, second, line;
    double value;
} cf_lp_product;

/* Start with the model and a pool for scratch. */
typedef struct cf_lp {
    cf_model *model;
    cf_pool *pool;
    cf_names variable_ids, row_ids;
    cf_lp_variable *variables;
    cf_lp_row *rows;
    cf_lp_entry *entries;
    size_t variable_capacity, row_capacity, entry_count, entry_capacity;
    cf_lp_product *products;
    size_t product_count, product_capacity;
    double constant; /* of the objective */
    bool maximises, has_repeated_bound;
} cf_lp;

/* Finds a variable, or adds it with the bounds 0 and inf. */
bool cf_lp_variable_named(cf_lp *lp, cf_place place, const char *id, uint32_t *variable);

/* Adds a row without bounds, under a new id. */
bool cf_lp_add_row(cf_lp *lp, cf_place place, const char *id, uint32_t *row);

/* Adds to a coefficient. A row's entries for one variable must come before another row's. */
bool cf_lp_add_entry(cf_lp *lp, uint32_t row, uint32_t variable, double value);

/* NaN leaves a bound as it is. */
void cf_lp_bound(cf_lp *lp, cf_place place, uint32_t variable, double lower, double upper);

/* Fills the model. Equality rows that share no variable become blocks, and the other rows become
 * coupling constraints. */
bool cf_lp_finish(cf_lp *lp);

/* The part of that which adds the rows, to a model that has the variables. It counts those that
 * bind nothing. */
bool cf_lp_put_rows(const cf_lp *lp, size_t *free_rows);

/* quadratic.c */
bool cf_lp_add_product(cf_lp *lp, cf_place place, uint32_t first, uint32_t second, double value);

/* For products that were added as the entries of Q: makes them the terms of half of x'Qx. Refuses
 * entries that are not one triangle, or not both of a symmetric matrix. */
bool cf_lp_fold_matrix(cf_lp *lp, bool has_both_triangles);

/* Gives the model's variables their column `quadratic`, and the model its products. */
bool cf_lp_put_products(const cf_lp *lp, double sign);

/* mathprog_text.c. A model is a script, so the second refuses statements that would touch other
 * files; those that the user has ignored are blanked out. */
bool cf_declares_variable(const cf_text *text);
bool cf_check_mathprog(cf_model *model, cf_text text);

#endif
