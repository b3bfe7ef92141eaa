/* A linear or quadratic model as LP and MPS files state one: bounded columns and bounded rows. */
#ifndef CF_WRITE_FLAT_PROGRAMME_H
#define CF_WRITE_FLAT_PROGRAMME_H

#include <math.h>

#include "base/sparse.h"
#include "write/output.h"

/* A column or a row. Ids may clash, and may hold any text. */
typedef struct cf_flat_item {
    const char *id;
    double lower, upper;
} cf_flat_item;

/* The objective is linear.x + x'Qx / 2, as results show it. Solvers differ on a constant, so that
 * is the cost of a last column, fixed at 1. */
typedef struct cf_flat_programme {
    size_t column_count, row_count;
    cf_flat_item *columns, *rows;
    double *linear;
    cf_sparse matrix, quadratic; /* the second is Q's lower triangle */
    bool maximises;
} cf_flat_programme;

/* Refuses any other model. `view` is the model with all that it implies. */
bool cf_flatten(const cf_model *view, cf_pool *pool, cf_flat_programme *flat);

static inline bool cf_flat_is_free(const cf_flat_item *item)
{
    return item->lower == -INFINITY && item->upper == INFINITY;
}

static inline bool cf_flat_is_quadratic(const cf_flat_programme *flat)
{
    return flat->quadratic.first[flat->column_count] > 0;
}

/* safe_names.c. Gives each item a name that is its own and that solvers can read: its id, where
 * that will do. An item without an id gets none. NULL on failure. */
const char **cf_safe_names(cf_pool *pool, const cf_flat_item *items, size_t count, bool is_lp);

/* lp_writer.c and mps_writer.c */
bool cf_put_lp(cf_output *out, const cf_flat_programme *flat, cf_pool *pool);
bool cf_put_mps(cf_output *out, const cf_flat_programme *flat, cf_pool *pool);

#endif
