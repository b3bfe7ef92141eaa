/* Vector operations in the widest registers at hand, with the same result in any of them. */
#ifndef CF_BASE_VECTOR_H
#define CF_BASE_VECTOR_H

#include <stddef.h>

double cf_dot(size_t count, const double *a, const double *b);

/* y += factor x */
void cf_add_multiple(size_t count, double factor, const double *x, double *y);

#endif
