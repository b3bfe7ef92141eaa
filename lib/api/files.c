/* The public functions that read and write files. */
#include <string.h>

#include "api/built_links.h"
#include "base/words.h"
#include "model/hierarchy.h"
#include "model/schema.h"
#include "read/read.h"
#include "write/report.h"
#include "write/write.h"

static bool read_model(cf_model *model, const char *path, const char *content)
{
    cf_pool pool = {.log = model->log};
    cf_model_keep_warnings(model);
    const bool ok = cf_read_model(model, &pool, path, content);
    cf_pool_clear(&pool);
    return cf_model_kept_warnings(model) && ok;
}

cf_code cf_model_read(cf_model *model, const char *path)
{
    return cf_model_outcome(model, cf_model_begin(model) && read_model(model, path, NULL));
}

cf_code cf_model_read_text(cf_model *model, const char *name, const char *text)
{
    return cf_model_outcome(model, cf_model_begin(model) &&
                                       cf_model_has_argument(model, text, "text") &&
                                       read_model(model, name, text));
}

static bool has_suffix(const char *path, const char *suffixes)
{
    const char *suffix = strrchr(path, '.');
    return suffix != NULL && cf_word_index(suffixes, suffix + 1) >= 0;
}

/* A file that lists routes or demands has no use for the setting that made them. */
static bool forget_setting(cf_model *view, cf_pool *pool, const char *key)
{
    const cf_setting *setting = cf_setting_find(view, key);
    if (setting == NULL)
        return true;
    const size_t place = (size_t)(setting - view->settings);
    view->settings = cf_pool_copy(pool, view->settings, view->setting_count, sizeof *setting);
    if (view->settings == NULL)
        return false;
    memmove(view->settings + place, view->settings + place + 1,
            (--view->setting_count - place) * sizeof *setting);
    return true;
}

static bool write_model(cf_model *model, cf_model *view, cf_pool *pool, const char *path)
{
    if (model->half_read)
        return CF_REJECT(model->log, CF_NOWHERE, "the model was not read to its end");
    if (has_suffix(path, "lp|mps|qps"))
        return cf_write_programme(model, path, has_suffix(path, "lp"));
    if (has_suffix(path, "omx"))
        return cf_setting_find(model, "demand_model") == NULL
                   ? cf_write_omx_trips(model, pool, path)
                   : cf_expand_quietly(model, view) && cf_write_omx_trips(view, pool, path);
    /* A file cannot hold some built links and leave the others to be built. */
    const bool expanded =
        model->links_are_built || cf_option_number(&model->options, CF_OPTION_WRITE_BUILT) != 0;
    if (expanded && !cf_expand_quietly(model, view))
        return false;
    if (view->tables[CF_ROUTES].rows > model->tables[CF_ROUTES].rows &&
        !(forget_setting(view, pool, "alternates") && forget_setting(view, pool, "disjoint")))
        return false;
    if (view->demands_are_made)
        return forget_setting(view, pool, "demand_model") &&
               (view->tables[CF_ROUTES].rows == 0 || cf_model_name_demands(view)) &&
               cf_write_model(view, pool, path);
    const cf_model *written = expanded ? view : model;
    if ((model->has_demand_ids || written->tables[CF_ROUTES].rows > 0) &&
        !cf_model_name_demands(model))
        return false;
    view->tables[CF_DEMANDS] = model->tables[CF_DEMANDS];
    return cf_write_model(written, pool, path);
}

cf_code cf_model_write(cf_model *model, const char *path)
{
    if (!cf_model_begin(model))
        return CF_ERROR_INPUT;
    cf_pool pool = {.log = model->log};
    cf_model view = {0};
    const bool ok =
        cf_model_has_argument(model, path, "path") && write_model(model, &view, &pool, path);
    cf_pool_clear(&view.pool);
    cf_pool_clear(&pool);
    return cf_model_outcome(model, ok);
}

static bool writes_demand_ids(const cf_result *result)
{
    for (const cf_result_table *at = result->tables; at < result->tables + result->table_count;
         at++)
        for (size_t c = 0; !at->unwritten && c < at->field_count; c++)
            if (at->fields[c].ids == CF_DEMANDS)
                return true;
    return false;
}

/* A result that outlived some rows is still written as its model's present options say. */
static bool begin_writing(cf_result *result)
{
    if (result != NULL && result->model->successor != NULL)
        result->model->options = result->model->successor->options;
    return result != NULL && cf_model_begin(result->model) &&
           (!writes_demand_ids(result) || cf_result_name_demands(result));
}

cf_code cf_result_write(cf_result *result, const char *folder)
{
    if (!begin_writing(result))
        return cf_model_outcome(result != NULL ? result->model : NULL, false);
    return cf_model_outcome(result->model, cf_write_result(result, folder));
}

cf_code cf_result_write_report(cf_result *result, const char *path)
{
    if (!begin_writing(result))
        return cf_model_outcome(result != NULL ? result->model : NULL, false);
    cf_model *model = result->model;
    cf_pool pool = {.log = model->log};
    cf_output out = {0};
    const bool ok = cf_model_has_argument(model, path, "path") &&
                    cf_output_open(&out, model, result->input, &pool, path) &&
                    cf_put_report(&out, result) && cf_output_close(&out) && cf_output_publish(&out);
    cf_output_discard(&out);
    cf_pool_clear(&pool);
    return cf_model_outcome(model, ok);
}
