/* From any circuits to whole ones that are cheap and within the allowances: relax, round, improve.
 */
#ifndef CF_DESIGN_SEARCH_H
#define CF_DESIGN_SEARCH_H

#include "design/kept.h"
#include "design/moves.h"

typedef struct cf_searcher {
    cf_sizer *sizer;
    cf_mover *mover;
    uint64_t seed, draws;
    uint32_t *order;            /* of the links */
    double *relaxed_multiplier; /* by stream */
    double caution;             /* the least reserve, over the root of a link's circuits */
    double share[2];            /* of the links, and of the demands, that a step visits */
    cf_kept_design best, before_step;
} cf_searcher;

bool cf_searcher_create(cf_searcher *searcher, cf_sizer *sizer, uint64_t seed, cf_pool *pool);

/* Makes all circuits real, and lowers the merit in that many rounds of the method of multipliers.
 * Each round also tries other routes and reserves, if the sizer chooses them. */
bool cf_relax_design(cf_searcher *searcher, size_t rounds);

/* Makes that share of the real links whole, and relaxes the rest again, until all are whole. They
 * are so even if the run stops. */
bool cf_round_design(cf_searcher *searcher, double share);

/* That many steps of the local search, under penalties that stiffen from `stiffness` on. It ends at
 * searcher->best, which it updates. */
bool cf_improve_design(cf_searcher *searcher, size_t steps, double stiffness);

/* Closes a random link or two, or opens closed ones, so that a relaxation may end elsewhere. */
void cf_kick_design(cf_searcher *searcher);

void cf_raise_caution(cf_searcher *searcher);

#endif
