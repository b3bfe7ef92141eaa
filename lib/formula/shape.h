/* The proof that a formula is convex between two bounds, and the search for its corners. The range
 * is cut into stretches, on each of which no branch changes and interval arithmetic shows the sign
 * of the second derivative. Across each cut the value must hold and the slope must not fall. */
#ifndef CF_FORMULA_SHAPE_H
#define CF_FORMULA_SHAPE_H

#include "formula/corners.h"
#include "formula/enclosure.h"

typedef struct cf_shape {
    /* The caller sets these, and zeroes the rest. */
    const cf_formula *formula;
    const double *const *inputs; /* by name, and then by row */
    double sign;                 /* -1 asks whether it is concave */
    cf_pool *pool;
    cf_corners *corners;
    /* Of the rows so far. */
    bool is_in_doubt;     /* one is not shown to be convex */
    uint32_t doubted_row; /* the first of those */
    bool has_jumps;       /* one has a jump, or a corner that bends the wrong way */
    cf_enclosure *enclosures;
    cf_jet *jets;
} cf_shape;

/* Rows must come in rising order. False when out of memory. */
bool cf_survey_shape(cf_shape *shape, uint32_t row, cf_bounds range);

#endif
