/* A programme as the interior steps see it: a separable cost, the blocks, equalities, and bounds.
 *
 * A row that is no equality gets a column for its activity, which has the row's bounds. So does a
 * curved link that several variables load, and where that link has a limit the two share one row.
 * An elastic row may be broken at a price, through one more column for each of its bounds. So may a
 * corner, whose column follows its activity's. */
#ifndef CF_CORE_STANDARD_FORM_H
#define CF_CORE_STANDARD_FORM_H

#include "core/closed_form.h"
#include "core/objective.h"

typedef struct cf_form_column {
    cf_sparse_vector elements;
    double sign; /* of those */
} cf_form_column;

typedef struct cf_form_row {
    uint32_t coupled;  /* its row of the coupling, or CF_NONE */
    uint32_t link;     /* the curved link whose flow it is, or CF_NONE */
    uint32_t activity; /* its column, or CF_NONE for an equality */
} cf_form_row;

typedef struct cf_standard_form {
    cf_objective *objective;
    cf_pool *pool;
    /* The blocks and bounds of all the columns. Its variables are the first `own_columns`, and only
     * those have coefficients. */
    cf_programme programme;
    size_t own_columns, columns, rows;
    cf_form_column *column;
    double *lower, *upper, *unit;
    double *cost; /* by column: its linear part */
    cf_form_row *row;
    double *right_side, *row_unit;
    /* The curved links, each with the column that is its flow. */
    size_t curves;
    uint32_t *curve_link, *curve_column;
    double least_flow; /* of a link that several variables load */
    /* While it is built: by row of the coupling, and by link, its row here or CF_NONE. */
    uint32_t *row_of, *link_row;
    double *link_cost; /* of those that are not curved */
    cf_sparse_builder builder;
} cf_standard_form;

static inline bool cf_form_has_corner(const cf_standard_form *form, size_t row)
{
    return form->row[row].coupled != CF_NONE &&
           cf_is_corner(&form->objective->coupling, form->row[row].coupled);
}

static inline cf_block cf_form_block(const cf_standard_form *form, size_t k)
{
    return cf_block_at(&form->programme, k, form->programme.plain);
}

/* The whole of the objective's programme, whose cost must be finite at x. `breaking_price` is by
 * row of the coupling, and inf for one that must hold; or NULL if all must. */
bool cf_form_of_programme(cf_standard_form *form, cf_objective *objective, const double *x,
                          const double *breaking_price, cf_pool *pool);

/* To make a form of other columns: begin it, add the links of each vector and end that in
 * `builder`, allocate and fill in the own columns and the programme's blocks, and finish it. */
typedef struct cf_form_plan {
    size_t vectors;
    const bool *is_shared; /* by link: if it is curved, it needs a row */
    const bool *is_live;   /* by row of the coupling: it is not left out. NULL keeps all */
} cf_form_plan;

/* The objective's links must be loaded. */
bool cf_form_begin(cf_standard_form *form, cf_objective *objective, cf_form_plan plan,
                   cf_pool *pool);

/* Adds `factor` units of flow over those links to the vector being built, and returns the linear
 * part of their cost. */
double cf_form_add_links(cf_standard_form *form, cf_link_list links, double factor);

bool cf_form_allocate(cf_standard_form *form, size_t own_columns);

/* For a curved link whose flow is that column. */
void cf_form_add_curve(cf_standard_form *form, uint32_t link, size_t column);

/* x is NULL if the own columns are all the flow that there is. Otherwise it has their values in the
 * loaded flows, and whatever else is loaded stays. */
bool cf_form_finish(cf_standard_form *form, const double *x, const double *breaking_price);

#endif
