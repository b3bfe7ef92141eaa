/* A design to come back to. */
#ifndef CF_DESIGN_KEPT_H
#define CF_DESIGN_KEPT_H

#include "design/sizer.h"

typedef struct cf_kept_design {
    double *circuits, *reserve;
    cf_load *state;
    uint32_t *first_route, *candidate;
    double score; /* its cost, with a charge for any breach; infinite until one is kept */
} cf_kept_design;

bool cf_kept_design_create(cf_kept_design *kept, const cf_trunks *trunks, cf_pool *pool);

/* Each takes the design whose breaches were last measured. */
void cf_keep_design(cf_kept_design *kept, const cf_sizer *sizer);
void cf_keep_if_better(cf_kept_design *kept, const cf_sizer *sizer);

/* It measures the merit too. */
bool cf_restore_design(const cf_kept_design *kept, cf_sizer *sizer);

#endif
