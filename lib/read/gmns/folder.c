#include "read/gmns/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "read/text/binary.h"
#include "read/text/file.h"

typedef struct cf_folder_file file;

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const file *)a)->name, ((const file *)b)->name);
}

bool cf_folder_list(cf_folder *folder, cf_model *model, cf_pool *pool)
{
    *folder = (cf_folder){.model = model, .pool = pool};
    DIR *stream = opendir(model->path);
    if (stream == NULL)
        return cf_log_errno(model->log,
                            errno == ENOENT || errno == ENOTDIR ? CF_ERROR_INPUT : CF_ERROR_IO,
                            "open the folder", model->path);
    for (const struct dirent *entry; !pool->failed && (entry = readdir(stream)) != NULL;)
        (void)CF_APPEND(pool, folder->files, folder->count, folder->capacity,
                        ((file){cf_pool_text(pool, entry->d_name), false}));
    closedir(stream);
    if (!pool->failed && folder->files != NULL)
        qsort(folder->files, folder->count, sizeof *folder->files, compare_names);
    return !pool->failed;
}

static const char *path_of(const cf_folder *folder, const char *name)
{
    const char *path = folder->model->path;
    return cf_pool_join(folder->pool, path, path[strlen(path) - 1] == '/' ? "" : "/", name);
}

static const char *find_in_any_case(cf_folder *folder, const char *name)
{
    file *found = NULL;
    for (file *at = folder->files; at != CF_END(folder->files, folder->count); at++)
        if (cf_same_word(at->name, name) && (found == NULL || strcmp(at->name, name) == 0))
            found = at;
    if (found == NULL)
        return NULL;
    found->is_seen = true;
    return path_of(folder, found->name);
}

bool cf_folder_find(cf_folder *folder, const char *name, const char **path)
{
    char *own = cf_pool_join(folder->pool, name, CF_GZIP_SUFFIX, "");
    if (own == NULL)
        return false;
    if (strpbrk(name, "/\\") == NULL) {
        const char *plain = find_in_any_case(folder, name);
        *path = cf_file_choose(folder->pool->log, plain, find_in_any_case(folder, own));
        return !folder->pool->failed;
    }
    own[strlen(name)] = '\0';
    for (char *at = own; (at = strchr(at, '\\')) != NULL;)
        *at = '/';
    const char *whole = *own == '/' ? own : path_of(folder, own);
    *path = whole == NULL ? NULL : cf_file_find(folder->pool, whole);
    return !folder->pool->failed;
}

bool cf_folder_load(cf_folder *folder, const char *name, cf_text *text)
{
    const char *path = NULL;

    *text = (cf_text){0};
    if (!cf_folder_find(folder, name, &path))
        return false;
    const cf_place place = cf_model_place(folder->model);
    char stand_in[CF_STAND_IN_SIZE];
    if (path == NULL)
        return !cf_find_stand_in(place.file, name, false, stand_in) ||
               cf_refuse(folder->model, place, name, "the folder has no %s, and %s", name,
                         stand_in);
    if (cf_is_ignored(folder->model, place, name))
        return true;
    folder->in_hand = name;
    if (!cf_text_load_input(folder->model, folder->pool, path, text))
        return false;
    if (text->begin[strspn(text->begin, " \t\n,;\"")] != '\0')
        return true;
    *text = (cf_text){0};

    return cf_passed_over(folder->model, place, name, "empty");
}

bool cf_folder_load_required(cf_folder *folder, const char *name, cf_text *text)
{
    cf_model *model = folder->model;
    const char *path = NULL;
    char stand_in[CF_STAND_IN_SIZE];
    if (!cf_folder_find(folder, name, &path))
        return false;
    if (path != NULL)
        return cf_text_load_input(model, folder->pool, path, text);
    const bool has_other = cf_find_stand_in(model->path, name, true, stand_in);
    return CF_REJECT_MODEL(model, "the folder has no %s%s%s", name,
                           has_other ? ", and " : "; give a GMNS folder, or a model's file",
                           stand_in);
}

cf_binder cf_folder_binder(const cf_folder *folder, cf_table_id table)
{
    return (cf_binder){folder->model, folder->pool, {.table = table}, .is_in_folder = true};
}

bool cf_folder_read(cf_folder *folder, const char *name, const char *keys, cf_table_reader read,
                    void *context)
{
    cf_binder table = cf_folder_binder(folder, CF_FOLDER_TABLE);
    cf_text text;
    char prefix[CF_LABEL_SIZE];
    cf_format(prefix, sizeof prefix, "%.*s", (int)strcspn(name, ".") + 1, name);
    table.prefix = prefix;
    const bool ok = cf_folder_load(folder, name, &text) &&
                    (text.begin == NULL || (cf_binder_open(&table, text, keys) &&
                                            read(context, &table) && cf_binder_finish(&table)));
    folder->in_hand = ok ? NULL : folder->in_hand;
    return ok;
}

static const char *reason_for(const char *stem)
{
    if (cf_starts_with_word(stem, "signal_"))
        return "no delay function uses signals";
    if (cf_word_index("geometry|zone|location|curb_seg|poi", stem) >= 0)
        return "places and shapes";
    return "";
}

static void warn_if_meant(const cf_folder *folder, const char *name, const char *stem)
{
    static const char *const TABLES[] = {"config",    "movement",  "segment",        "link_tod",
                                         "use_group", "mode_type", "use_definition", "settings"};
    const cf_model *model = folder->model;
    cf_suggestion suggestion = {.typed = stem};
    for (size_t i = 0; i < CF_COUNT(TABLES); i++) {
        bool is_there = false;
        for (const file *at = folder->files; at != CF_END(folder->files, folder->count); at++)
            is_there |= at->is_seen && cf_starts_with_word(at->name, TABLES[i]);
        if (!is_there)
            cf_suggest(&suggestion, TABLES[i]);
    }
    if (suggestion.hint[0] != '\0' && suggestion.distance <= 2)
        CF_WARN_MODEL(model, "%s is not read%s", name, suggestion.hint);
    else if (cf_starts_with_word(stem, "turn") && cf_word_index("turns", stem) < 0)
        CF_WARN_MODEL(model,
                      "%s is not read; turns are those of movement.csv, or of the setting turns",
                      name);
    else if (cf_starts_with_word(stem, "demand_") && model->options.text[CF_OPTION_DEMAND] == NULL)
        CF_TELL_MODEL(model, "%s is not loaded; --demand names tables of trips", name);
}

static bool was_read(const cf_folder *folder, const char *name)
{
    const cf_model *model = folder->model;
    const char *path = path_of(folder, name);
    struct stat status;
    if (path == NULL || stat(path, &status) != 0)
        return false;
    for (const cf_input *at = model->inputs; at != CF_END(model->inputs, model->input_count); at++)
        if (at->device == status.st_dev && at->inode == status.st_ino)
            return true;
    return false;
}

bool cf_folder_finish(cf_folder *folder)
{
    const cf_place place = cf_model_place(folder->model);
    for (const file *at = folder->files; at != CF_END(folder->files, folder->count); at++) {
        char stem[256];
        const char *point = strchr(at->name, '.');
        if (point == NULL || cf_word_index(".csv|.csv.gz|.yml|.omx", point) < 0)
            continue;
        cf_format(stem, sizeof stem, "%.*s", (int)(point - at->name), at->name);
        if (was_read(folder, at->name)) {
            (void)cf_applied(folder->model, place, at->name, "%s", "");
        } else if (!at->is_seen) {
            warn_if_meant(folder, at->name, stem);
            (void)cf_passed_over(folder->model, place, at->name, "%s", reason_for(stem));
        }
    }
    return cf_no_error(folder->model);
}
