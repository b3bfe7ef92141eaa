/* What each failure does. */
#ifndef CF_TELEPHONE_FAILURE_TABLE_H
#define CF_TELEPHONE_FAILURE_TABLE_H

#include "loss/trunks.h"
#include "result/result.h"

/* Adds the table `failures`, if there are any, and warns of demands that they cut off. Both arrays
 * are by stream. */
bool cf_tabulate_failures(cf_result *result, const cf_trunks *trunks, const double *loss,
                          const bool *is_over_target);

#endif
