/* The public functions that add costs, from the caller or from a shared object. */
#include <dlfcn.h>
#include <string.h>

#include "model/costs.h"

static bool load(cf_model *model, const char *path)
{
    if (!cf_model_has_argument(model, path, "path"))
        return false;
    const cf_place place = {path, 0};
    /* Without a slash, dlopen() would search the system's folders and not this one. */
    const char *file = cf_pool_join(&model->pool, strchr(path, '/') == NULL ? "./" : "", "", path);
    if (file == NULL ||
        !CF_GROW(&model->pool, model->plugins, model->plugin_capacity, model->plugin_count + 1))
        return false;
    void *plugin = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if (plugin == NULL)
        return CF_REJECT(model->log, place, "cannot load the plugin: %s", dlerror());
    model->plugins[model->plugin_count++] = plugin;
    const cf_cost *const *costs = dlsym(plugin, "cf_plugin_costs");
    if (costs == NULL || *costs == NULL)
        return CF_REJECT(model->log, place,
                         "this is no chainflow plugin: it lists no cf_plugin_costs");
    for (; *costs != NULL; costs++)
        if (!cf_register_cost(model, place, *costs))
            return false;
    return true;
}

cf_code cf_model_load_plugin(cf_model *model, const char *path)
{
    return cf_model_outcome(model, cf_model_begin(model) && load(model, path));
}

cf_code cf_model_add_cost(cf_model *model, const cf_cost *cost)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) && cf_register_cost(model, CF_NOWHERE, cost));
}
