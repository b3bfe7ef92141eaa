/* A model as an LP or MPS file. */
#include "write/flat_programme.h"
#include "write/write.h"

/* Notes on the model are left to its runs. */
static bool flatten_quietly(cf_result *result, cf_flat_programme *flat)
{
    cf_log *log = result->model->log;
    log->is_quiet = true;
    const bool ok = cf_result_view_model(result) && cf_flatten(&result->view, &result->pool, flat);
    log->is_quiet = false;
    return ok;
}

typedef struct request {
    const char *path;
    bool is_lp;
} request;

static bool write_file(cf_result *result, const void *argument)
{
    const request *asked = argument;
    cf_flat_programme flat;
    cf_output out = {0};
    const bool ok = flatten_quietly(result, &flat) &&
                    cf_output_open(&out, result->model, NULL, &result->pool, asked->path) &&
                    (asked->is_lp ? cf_put_lp : cf_put_mps)(&out, &flat, &result->pool) &&
                    cf_output_close(&out) && cf_output_publish(&out);
    cf_output_discard(&out);
    return ok;
}

bool cf_write_programme(cf_model *model, const char *path, bool is_lp)
{
    cf_result *scratch;
    const cf_code code = cf_result_produce(model, &scratch, write_file, &(request){path, is_lp});
    cf_result_free(scratch);
    return code == CF_OK;
}
