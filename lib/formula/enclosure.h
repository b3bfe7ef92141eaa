/* Bounds on a formula and its first two derivatives, over a stretch of its variable. */
#ifndef CF_FORMULA_ENCLOSURE_H
#define CF_FORMULA_ENCLOSURE_H

#include "formula/interval.h"

/* Intervals alone forget that two operands move together, so some forms are followed exactly. */
typedef enum cf_form {
    CF_ANY_FORM,
    CF_LINE,           /* intercept + rate x */
    CF_LINE_AND_LOG,   /* a line, plus `factor` times the logarithm of the line `argument` */
    CF_SUM_OF_SQUARES, /* of lines, whose root is convex */
    CF_LOG_CONVEX
} cf_form;

typedef struct cf_enclosure {
    cf_bounds value, slope, bend;
    cf_form form;
    double intercept, rate, factor;
    double terms; /* the magnitudes that make up the intercept */
    const struct cf_enclosure *argument;
    bool is_void; /* it is no number anywhere on the stretch */
} cf_enclosure;

/* A place at which a branch may change, or a function may leave its domain. */
typedef struct cf_doubt {
    bool exists, is_root;
    double at, width; /* for a root of a line: where it is, to within rounding */
} cf_doubt;

/* The width that rounding leaves open round a place. */
static inline double cf_sliver_width(double size)
{
    return 1e-13 * fabs(size) + 1e-100;
}

/* `steps` has an entry for each of the formula's, and those that do not vary are filled in. This
 * fills in the others, up to the first doubt. */
cf_doubt cf_enclose(const cf_formula *formula, cf_bounds x, cf_enclosure *steps);

cf_enclosure cf_constant_enclosure(double value);

#endif
