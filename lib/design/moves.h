/* What a change to one link or one demand's routes does to the merit, without a new fixed point.
 *
 * The streams that it touches are evaluated exactly. The load that they move to another link counts
 * as the circuits whose loss would block as much: a *squeeze*. A real link buys those
 * back. On a whole link a squeeze changes the streams' breaches and squeezes further links,
 * by the slopes at the last fixed point. */
#ifndef CF_DESIGN_MOVES_H
#define CF_DESIGN_MOVES_H

#include "design/sizer.h"

typedef struct cf_mover cf_mover;

/* NULL on failure. */
cf_mover *cf_mover_create(cf_sizer *sizer, cf_pool *pool);

/* Takes the slopes of the merit as last measured. It must be measured again after any moves. */
bool cf_begin_moves(cf_mover *mover);

/* New circuits and a reserve for a link; or, with `candidates`, new routes for a demand. */
typedef struct cf_move {
    size_t index;
    double circuits, reserve;
    const uint32_t *candidates;
    size_t routes;
} cf_move;

/* The change in the merit; or a lower bound on that, if the bound is `enough` to dismiss the move.
 */
double cf_try_move(cf_mover *mover, const cf_move *move, double enough);

/* Lets later moves see this one. A change of routes is not made in the trunks, and must be the last
 * move to touch its demand. */
void cf_make_move(cf_mover *mover, const cf_move *move);

/* Since cf_begin_moves(). */
size_t cf_moves_made(const cf_mover *mover);

#endif
