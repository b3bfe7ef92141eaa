/* A design's choice among each demand's candidate routes. A change of routes updates the diagrams,
 * so any traffic must be settled anew. */
#ifndef CF_DESIGN_ROUTING_H
#define CF_DESIGN_ROUTING_H

#include "design/moves.h"

/* Keeps the first dozen candidates in order of cost. */
bool cf_pick_routes(cf_trunks *trunks);

/* Tries a few changes to the lists of that share of the demands, and makes any that lower the
 * merit. */
bool cf_improve_routes(cf_sizer *sizer, cf_mover *mover, uint64_t seed, double share);

/* Drops the routes that no call can take, but never a demand's last, even in a failure. */
bool cf_drop_closed_routes(cf_trunks *trunks, const cf_loss_model *traffic);

#endif
