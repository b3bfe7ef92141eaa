/* The files that the library writes. */
#ifndef CF_WRITE_WRITE_H
#define CF_WRITE_WRITE_H

#include "result/result.h"
#include "write/output.h"

/* The model in the native format, in one file. Its demands must have ids if it has routes. */
bool cf_write_model(const cf_model *model, cf_pool *pool, const char *path);
void cf_put_model(cf_output *out, const cf_model *model);

/* A linear or quadratic model as an LP file, or else as an MPS file. */
bool cf_write_programme(cf_model *model, const char *path, bool is_lp);

/* The model's demands as an OMX file. */
bool cf_write_omx_trips(const cf_model *model, cf_pool *pool, const char *path);

/* The result's table "skims" as an OMX file. */
bool cf_put_omx_skims(cf_output *out, const cf_result *result, const cf_result_table *table,
                      cf_pool *pool);

/* A result's files, in place of an earlier run's. */
bool cf_write_result(cf_result *result, const char *folder);

#endif
