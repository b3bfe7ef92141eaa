/* Generated routes in the compact form of restart.bin, which doc/model-format.md describes. */
#ifndef CF_FLOWS_RESTART_H
#define CF_FLOWS_RESTART_H

#include "flows/store.h"
#include "problem/problem.h"

/* Version 2 is for models with classes, and version 3 for those with bypasses. */
#define CF_RESTART_MAGIC "chainflow restart 1\n"
#define CF_RESTART_MAGIC_2 "chainflow restart 2\n"
#define CF_RESTART_MAGIC_3 "chainflow restart 3\n"

/* Encodes the routes that carry flow. */
bool cf_restart_encode(const cf_store *store, const cf_model *model, cf_pool *pool, cf_bytes *out);

/* Fills the empty store from such a file, for a model that may have changed since. A saved route is
 * kept if it is still a way for its pair over links of finite marginal cost, and each demand's load
 * is shared as the saved flows were. *missing counts the demands that are left without a route. The
 * store's searches are prepared meanwhile. */
bool cf_restart_decode(cf_store *store, const cf_problem *problem, cf_bytes file, cf_place place,
                       size_t *missing);

#endif
