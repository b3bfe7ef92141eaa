/* Newton's equations for a standard form with the matrix A, and the weights W:
 *
 *     dx = -W (gradient + A' dy),    A dx - D dy = residual
 *
 * D is a small diagonal that keeps prices from running off where they are not unique.
 * The closed form solves each block's own equation, which leaves a sparse system in the rows. A
 * block that reaches so many rows that this would fill the system is wide, and stays in it as a
 * row. A column that would do so is cut into pieces, which further rows tie together (Vanderbei).
 *
 * W is diagonal, but for the inverse of each cluster's metric. A cluster's blocks are wide.
 *
 * `residual` and dy are by equation: the form's rows, and then its blocks. */
#ifndef CF_CORE_NORMAL_EQUATIONS_H
#define CF_CORE_NORMAL_EQUATIONS_H

#include "core/clusters.h"
#include "core/standard_form.h"

/* One row's entries in one cluster, by slot. */
typedef struct cf_reach {
    uint32_t row;
    cf_sparse_vector slots;
} cf_reach;

typedef struct cf_normal_equations {
    const cf_standard_form *form;
    size_t size;         /* of the system, without the ties */
    uint32_t *block_row; /* by block: its row of the system if it is wide, or CF_NONE */
    cf_elimination plan;
    double work; /* of one assembly, in multiplications */
    bool cuts_columns;
    cf_clusters clusters;
    cf_reach *reach; /* cluster c has those from first_reach[c] up to first_reach[c + 1] */
    const uint32_t *first_reach;
    /* Made by cf_normal_allocate(). */
    cf_factor factor;
    /* W by column, and D by equation, for the caller to set before each factoring. A narrow block
     * has no D. In a cluster the weight is the inverse of the metric's diagonal. */
    double *weight, *softness;
    cf_team *team;        /* of the last factoring */
    uint32_t *heaviest;   /* by block: the column of most weight */
    uint32_t *wide_block; /* by row of the system after the form's */
    /* Workspace. */
    cf_element *spare[3];
    double *error, *direction, *other, *dx, *dy;
} cf_normal_equations;

/* `hessian` has the pattern of the own columns' second derivatives; or is NULL. */
bool cf_normal_plan(cf_normal_equations *system, const cf_standard_form *form,
                    const cf_sparse *hessian);
bool cf_normal_allocate(cf_normal_equations *system);

/* `hessian` has the metric off its diagonal, or is NULL. False if the run stopped meanwhile, or the
 * weights are not finite. */
bool cf_normal_factor(cf_normal_equations *system, const cf_sparse *hessian, cf_run *run);

/* dx comes as the gradient. The solution is refined while that helps, until each equation holds to
 * its `tolerance`; NULL asks for no refinement. Returns the largest error over its tolerance. */
double cf_normal_solve(const cf_normal_equations *system, const double *residual,
                       const double *tolerance, double *dx, double *dy);

/* For the files of the system. */
static inline size_t cf_equation_of(const cf_normal_equations *system, size_t row)
{
    const size_t rows = system->form->rows;
    return row < rows ? row : rows + system->wide_block[row - rows];
}

static inline bool cf_is_clustered(const cf_normal_equations *system, size_t j)
{
    return system->clusters.count > 0 && j < system->form->own_columns &&
           system->clusters.slot[j] != CF_NONE;
}

/* Adds a clique for each cluster, once the wide blocks have their rows. */
bool cf_normal_plan_clusters(cf_normal_equations *system, cf_sparse_builder *cliques);

/* The clusters must be factored. False if the run stopped meanwhile. */
bool cf_normal_add_clusters(const cf_normal_equations *system, cf_run *run);

/* Goes through a column's pieces, until nothing is left of it. */
typedef struct cf_piece_cursor {
    cf_sparse_vector rest;
    cf_element in_block; /* with the row CF_NONE unless it is in a wide block */
    uint32_t *next_tie;
    size_t pieces; /* 0 at first; each has this many times the column's weight */
} cf_piece_cursor;

/* Writes the next piece in `room`. A column that is not cut is one piece. */
cf_sparse_vector cf_normal_piece(const cf_normal_equations *system, cf_piece_cursor *at,
                                 cf_element *room);

#endif
