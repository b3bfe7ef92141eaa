/* Chooses and finds the flows that a solve begins with. */
#ifndef CF_START_FIRST_POINT_H
#define CF_START_FIRST_POINT_H

#include "method/plan.h"
#include "start/fallback.h"

typedef struct cf_starter {
    /* The caller sets these. */
    cf_flows *flows;
    cf_run *run;
    const cf_saved *earlier; /* to start from, or NULL */
    const cf_algorithm *algorithm;

    const char *name; /* of the start that was used */
    cf_fallback fallback;
} cf_starter;

/* Gives each demand its first generated routes, or drops it if it has none. */
bool cf_start_routes(cf_starter *self);

/* After that, sets the flows to the start that the options ask for. */
bool cf_start_flows(cf_starter *self);

#endif
