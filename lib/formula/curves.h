/* A formula's travel time on each row, as a curve over the flow that is added to a preload.
 *
 * A survey cuts a curve into panels, on each of which it is smooth and one Gauss rule integrates it
 * to rounding. It finds the flows at which a branch changes by bisection, and tests every point
 * that it samples. An integral is then that of the panels before, and one rule on the last. */
#ifndef CF_FORMULA_CURVES_H
#define CF_FORMULA_CURVES_H

#include <math.h>

#include "formula/corners.h"
#include "formula/machine.h"

typedef enum cf_flaw {
    CF_NO_FLAW,
    CF_FLAW_NOT_A_NUMBER,
    CF_FLAW_NEGATIVE,
    CF_FLAW_INFINITE,
    CF_FLAW_FALLING,
    CF_FLAW_NO_SLOPE,
    CF_FLAW_IRREGULAR, /* it needs too many panels */
    /* These two leave the curve usable. */
    CF_FLAW_JUMP,
    CF_FLAW_CORNER
} cf_flaw;

typedef struct cf_finding {
    cf_flaw flaw;
    uint32_t row;
    double flow; /* with the preload */
} cf_finding;

typedef struct cf_curves {
    cf_machine *machine;
    cf_pool *pool;
    const double *preload; /* by row, as the next two */
    double *reach;         /* the flow up to which it is surveyed */
    uint32_t *last_panel;
    struct cf_panel *panels;
    size_t panel_count, panel_capacity;
    /* For the system optimum no integral is wanted. Its cost, flow times time, must be convex. */
    bool is_system, is_convex;
    /* Where the marginal cost jumps up. Once those are listed, any more are findings. */
    cf_corners corners;
    bool is_listed;
    cf_finding fault, jump, corner; /* the last fault, and the first of the others */
} cf_curves;

bool cf_curves_create(cf_curves *curves, cf_pool *pool, cf_machine *machine, const double *preload,
                      size_t rows, bool is_system);

/* Surveys a curve up to at least `flow`, in stretches that double from `first`. False after a fault
 * at or below that flow, or when out of memory. */
bool cf_curves_survey(cf_curves *curves, uint32_t row, double first, double flow);

/* The integrals from 0 to flows that are within reach. */
void cf_curves_integrate(const cf_curves *curves, size_t count, const uint32_t *rows,
                         const double *flow, double *integral);

/* Differences this small, as a share of the time and beside 0, are put down to rounding. */
#define CF_TIME_SHARE 1e-9
#define CF_TIME_FLOOR 1e-12

/* What is wrong with one point of a curve. `scale` is a flow typical of it. */
static inline cf_flaw cf_flaw_at(double time, double slope, double scale)
{
    if (time >= -CF_TIME_FLOOR && time < INFINITY)
        return slope * scale < -(CF_TIME_SHARE * time + CF_TIME_FLOOR) ? CF_FLAW_FALLING
                                                                       : CF_NO_FLAW;
    return isnan(time) ? CF_FLAW_NOT_A_NUMBER : time < 0 ? CF_FLAW_NEGATIVE : CF_FLAW_INFINITE;
}

#endif
