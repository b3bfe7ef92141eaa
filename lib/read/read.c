/* Recognises a model file's format and hands it to that format's reader. */
#include "read/formats.h"

static bool read_model(cf_model *model, cf_pool *pool, const char *path)
{
    if (path == NULL)
        return CF_REJECT(&model->log, CF_NOWHERE, "the argument 'path' is NULL");
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        if (model->tables[table].rows > 0)
            return CF_REJECT(&model->log, CF_NOWHERE,
                             "a file can be read only into an empty model");
    cf_text text;
    if (!cf_text_load_input(model, pool, path, &text))
        return false;
    model->path = text.place.file;
    model->half_read = !cf_read_cfm(model, pool, text);
    return !model->half_read;
}

cf_code cf_model_read(cf_model *model, const char *path)
{
    if (!cf_model_begin(model))
        return CF_ERROR_INPUT;
    cf_pool pool = {.log = &model->log};
    const bool ok = read_model(model, &pool, path);
    cf_pool_clear(&pool);
    return cf_model_outcome(model, ok);
}
