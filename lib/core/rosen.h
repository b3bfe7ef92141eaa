/* The reference projector: it writes out the active constraints and uses none of their structure.
 */
#ifndef CF_CORE_ROSEN_H
#define CF_CORE_ROSEN_H

#include "core/dense_projection.h"
#include "core/programme.h"

/* Variables plus equalities. The two matrices then take up to 400 MB. */
enum { CF_ROSEN_MAX_SIZE = 5000 };

typedef struct cf_rosen {
    const cf_programme *programme;
    size_t rows;         /* equalities beyond the blocks */
    double *row_entries; /* those, in full, for the caller to fill */
    cf_dense_projection dense;
    double *factored_for; /* the weights that the factor belongs to */
    cf_run *run; /* if the caller sets it, stopping it cuts a projection short, with no direction */
} cf_rosen;

bool cf_rosen_create(cf_rosen *rosen, cf_pool *pool, const cf_programme *programme, size_t rows);

/* The projection of a cf_projector whose state starts with a cf_rosen. */
void cf_rosen_project(void *state, const double *gradient, const double *weight, double *direction,
                      double *dual);

#endif
