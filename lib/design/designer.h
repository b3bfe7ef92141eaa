/* A design from start to end. Searches on the analytic model alternate with ever longer simulations
 * that correct it, stream by stream, until one with fresh random numbers confirms the design. */
#ifndef CF_DESIGN_DESIGNER_H
#define CF_DESIGN_DESIGNER_H

#include "design/confirm.h"
#include "design/search.h"

typedef struct cf_designer {
    /* The owner sets these. */
    cf_trunks *trunks;
    cf_run *run; /* it ends converged if the design is confirmed */
    cf_pool *pool;
    double effort;
    uint64_t seed;
    bool chooses_routes, chooses_reserves;
    const double *reserve;  /* by link, unless it chooses them */
    const double *circuits; /* to start from; or NULL for the textbook design */

    cf_sizer sizer; /* its traffic is the design */
    cf_tester tester;
    bool is_simulated; /* the tester's simulation is of the design */
    /* Each is NaN if there is no such design. */
    double direct_only_cost, textbook_cost, relaxed_cost;
    double *cost_by_erlangs; /* by stream */

    /* The rest is the method's own. */
    cf_searcher searcher;
    uint8_t *failed_tests;             /* by stream */
    size_t stage, repeats;             /* stages from CF_STAGES on are tests */
    double gain, last_change;          /* of the allowances' common part */
    double search_seconds, start_work; /* of the last search, and of one start within it */
} cf_designer;

/* There are whole circuits in the end even if the run is stopped. */
bool cf_find_design(cf_designer *designer);

#endif
