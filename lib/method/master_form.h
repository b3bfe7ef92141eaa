/* The routes at hand as a standard form. Each demand with pairs is a block: its main route, which
 * has no elements, and then the others as their differences from that.
 *
 * The form has only the rows that are near their bounds, so many demands come to have the very same
 * columns. Those are alike, and make one block with the sum of their loads. */
#ifndef CF_METHOD_MASTER_FORM_H
#define CF_METHOD_MASTER_FORM_H

#include "core/standard_form.h"
#include "flows/flows.h"

typedef struct cf_master_form {
    cf_standard_form form;
    const cf_shifts *shifts;
    uint32_t *block_of; /* by demand with pairs, in their order */
    double *x;          /* by own column: the flows as they are, and last any rise of the level */
} cf_master_form;

/* `is_live` and `breaking_price` are by row. */
bool cf_master_form_create(cf_master_form *self, cf_objective *objective, const cf_shifts *shifts,
                           const bool *is_live, const double *breaking_price, cf_pool *pool);

/* Moves the pairs' flows until the columns have x, and leaves few demands split. Empty routes are
 * kept where the emptier of a pair has a dual below `keep`. It spoils self->x. */
void cf_master_form_hand_out(const cf_master_form *self, const double *x, const double *dual,
                             double keep);

#endif
