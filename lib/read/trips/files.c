/* The names of the files that hold demands and other tables. */
#include <string.h>
#include <unistd.h>

#include "base/input_limits.h"
#include "read/text/file.h"
#include "read/trips/demands.h"

typedef struct finder {
    cf_model *model;
    cf_pool *pool;
    bool is_setting;
} finder;

static bool is_there(cf_pool *pool, const char *path)
{
    const char *gzipped = path == NULL ? NULL : cf_pool_join(pool, path, CF_GZIP_SUFFIX, "");
    return gzipped != NULL && (access(path, F_OK) == 0 || access(gzipped, F_OK) == 0);
}

static const char *in_model_folder(cf_model *model, cf_pool *pool, const char *name)
{
    struct stat status;
    const bool is_folder = stat(model->path, &status) == 0 && S_ISDIR(status.st_mode);
    const char *last = strrchr(model->path, '/'), *own = last != NULL ? last + 1 : model->path,
               *folder = cf_pool_part(pool, model->path, own + (is_folder ? strlen(own) : 0)),
               *path = *name == '/' || folder == NULL
                           ? name
                           : cf_pool_join(pool, folder, is_folder && *own != '\0' ? "/" : "", name);
    /* A published network's folder is often not the user's to add to. */
    return model->translated && !is_there(pool, path) && is_there(pool, name) ? name : path;
}

const char *cf_table_file(cf_model *model, cf_pool *pool, const char *name)
{
    const char *path = cf_file_named(pool, in_model_folder(model, pool, name));
    return pool->failed ? NULL : path;
}

static bool names_file(const finder *self, const char *begin, const char *end)
{
    cf_pool pool = {.log = self->pool->log};
    const char *name = cf_pool_part(&pool, begin, end);
    const bool found =
        name != NULL && *name != '\0' &&
        is_there(&pool, self->is_setting ? in_model_folder(self->model, &pool, name) : name);
    self->pool->failed |= pool.failed;
    cf_pool_clear(&pool);
    return found;
}

/* The end of the longest name of a file that starts at `begin` and stops at a mark; or NULL. */
static const char *longest_name(const finder *self, const char *begin)
{
    enum { MOST_MARKS = 16 };
    const char *found = NULL, *end = begin;
    for (size_t marks = 0; marks <= MOST_MARKS; marks++, end++) {
        end += strcspn(end, "|#");
        if (names_file(self, begin, end))
            found = end;
        if (*end == '\0')
            break;
    }
    return found;
}

/* Takes the first item off the list, and returns where it ends. */
static const char *take_item(const finder *self, const char *item, cf_demand_file *file)
{
    cf_pool *pool = self->pool;
    const char *begin = item, *end = longest_name(self, begin);
    const char *equals = item + strcspn(item, "=/|");
    if (end == NULL && *equals == '=')
        end = longest_name(self, begin = equals + 1);
    if (end == NULL)
        end = begin + strcspn(begin, "|");
    const char *stop = end + strcspn(end, "|"), *name = cf_pool_part(pool, begin, end);
    *file = (cf_demand_file){.label = begin > item ? cf_pool_part(pool, item, begin - 1) : NULL,
                             .matrix = stop > end ? cf_pool_part(pool, end + 1, stop) : NULL};
    if (name != NULL)
        file->path = self->is_setting          ? cf_table_file(self->model, pool, name)
                     : access(name, F_OK) == 0 ? name
                                               : cf_file_named(pool, name);
    return stop;
}

bool cf_list_demand_files(cf_model *model, cf_pool *pool, const char *list, bool is_setting,
                          cf_demand_file **files, size_t *count)
{
    const finder self = {model, pool, is_setting};
    size_t capacity = 0;
    *files = NULL;
    *count = 0;
    do {
        if (*count == CF_MAX_DEMAND_FILES)
            return CF_REJECT_MODEL(model, "a model may have at most %d demand files",
                                   CF_MAX_DEMAND_FILES);
        if (!CF_GROW(pool, *files, capacity, *count + 1))
            return false;
        list = take_item(&self, list, &(*files)[(*count)++]);
    } while (*list++ != '\0');
    return !pool->failed;
}
