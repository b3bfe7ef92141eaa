/* How long a design is simulated, and what that shows. */
#ifndef CF_DESIGN_CONFIRM_H
#define CF_DESIGN_CONFIRM_H

#include "loss/correction.h"

typedef struct cf_tester {
    cf_simulation simulation;
    cf_correction correction;
    const cf_loss_model *traffic; /* the design, settled */
    cf_run *run;
    double holding_times; /* as the user gave them, or else 0 */
    double *need; /* by scenario: the holding times in which its errors fall to its targets */
    double seconds, steps; /* spent so far */
} cf_tester;

bool cf_tester_create(cf_tester *tester, const cf_loss_model *traffic, cf_run *run, uint64_t seed,
                      cf_pool *pool);

/* Simulates the design afresh until errors are about that share of the targets, and corrects the
 * model by it. */
bool cf_sample_design(cf_tester *tester, double precision);

/* The same until it has shown that the design keeps the promise, or that it is unlikely to. Where
 * the run cannot be long enough for either, the corrected model decides. */
bool cf_test_design(cf_tester *tester, bool *is_confirmed);

/* Whether the last simulation showed that the stream keeps the promise. */
bool cf_is_shown(const cf_tester *tester, size_t stream);

/* About how long one of those would take. */
double cf_expected_seconds(const cf_tester *tester, double precision);

/* Counts the streams that were over their targets by more than chance, and names some. */
size_t cf_name_misses(const cf_tester *tester, char *names, size_t size);

/* Warns of the streams whose loss the last test left in doubt. */
void cf_warn_of_doubts(const cf_tester *tester);

#endif
