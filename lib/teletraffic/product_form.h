/* The exact loss of calls of several kinds on one group of circuits. A kind with k calls in
 * progress arrives at the rate A / Z + k (1 - 1 / Z): Engset's for a peakedness Z below 1,
 * Poisson's at 1, and Pascal's above. The states have a product form, which is summed by
 * convolution (Iversen). */
#ifndef CF_TELETRAFFIC_PRODUCT_FORM_H
#define CF_TELETRAFFIC_PRODUCT_FORM_H

#include "base/pool.h"

typedef struct cf_call_kind {
    double erlangs, peakedness, width;
} cf_call_kind;

/* Sets loss[kind * (circuits + 1) + n] to the share of the kind's traffic that n circuits do not
 * carry; or to NaN where the group is so overloaded that the sums underflow. */
bool cf_product_form(const cf_call_kind *kinds, size_t count, size_t circuits, double *loss,
                     cf_log *log);

/* About the multiplications that this takes. */
double cf_product_form_work(const cf_call_kind *kinds, size_t count, double circuits);

#endif
