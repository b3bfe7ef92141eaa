/* What may fail: the rows of [failures], and then one failure for each link or node that the
 * setting `survive` asks for. */
#ifndef CF_MODEL_FAILURES_H
#define CF_MODEL_FAILURES_H

#include "model/model.h"

typedef struct cf_failure {
    const uint32_t *links,
        *nodes; /* the links include reverses, and those at the nodes, perhaps twice */
    size_t link_count, node_count;
    double loss; /* the target meanwhile, or NaN for each demand's own */
} cf_failure;

typedef struct cf_failures {
    cf_names ids; /* a link or node whose id is taken already gets #2 after it */
    cf_failure *all;
    size_t capacity;
} cf_failures;

/* Whether the model has any; if so, *place is where it says so. */
bool cf_has_failures(const cf_model *model, cf_place *place);

bool cf_list_failures(const cf_model *view, cf_pool *pool, cf_failures *failures);

bool cf_fails_node(const cf_failure *failure, size_t node);

#endif
