/* The designs that a search is set beside: direct groups only, and the economic-CCS method. */
#ifndef CF_DESIGN_TEXTBOOK_H
#define CF_DESIGN_TEXTBOOK_H

#include "design/sizer.h"

/* The circuits if each demand had only its first route, with Erlang B on each link. Their cost is
 * NaN if a link cannot have so many, or the model has other calls than plain ones, minutes or
 * failures. NULL on failure. */
double *cf_direct_only_design(const cf_trunks *trunks, cf_pool *pool, double *cost);

/* The textbook's cure for a stream with a breach: more circuits on its first route that can have
 * them. Returns how many streams are left with one. */
size_t cf_add_direct_circuits(cf_sizer *sizer);

/* The economic-CCS design, so cured, with the cheapest setting of its two knobs. Its cost is NaN
 * if a breach is left. */
bool cf_textbook_design(cf_sizer *sizer, double *cost);

#endif
