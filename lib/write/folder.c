/* Writes a result's files. All are drafted first; then, under a lock, the earlier run's files go
 * and the drafts take their names, the summary last. A folder with a summary is therefore whole. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/words.h"
#include "read/saved.h"
#include "result/designed.h"
#include "write/output.h"
#include "write/report.h"
#include "write/write.h"

/* Only these are ever removed, and only if an earlier summary lists them. */
#define RESULT_FILES                                                                               \
    "links.csv|demands.csv|routes.csv|variables.csv|blocks.csv|constraints.csv|convergence.csv|"   \
    "constraint_proof.csv|link_proof.csv|"                                                         \
    "select_link.csv|select_bands.csv|turns.csv|skims.csv|skims.omx|"                              \
    "hours.csv|failures.csv|profile.csv|overload.csv|design.cfm|report.html|links.geojson|"        \
    "restart.bin"

enum { MAX_FILES = CF_MAX_RESULT_TABLES + 5 };

typedef struct writer {
    cf_result *result;
    cf_pool pool;
    const char *folder;
    cf_output files[MAX_FILES];
    const char *names[MAX_FILES];
    size_t count;
} writer;

static bool make_folders(writer *self)
{
    char *path = cf_pool_join(&self->pool, self->folder, "/", "");
    for (char *slash = path; path != NULL && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return cf_log_errno(self->pool.log, CF_ERROR_IO, "create the folder", path);
        *slash = '/';
    }
    return path != NULL;
}

static cf_output *open_file(writer *self, const char *name, const char *extension)
{
    const char *file = cf_pool_join(&self->pool, name, ".", extension);
    const char *path = file == NULL ? NULL : cf_pool_join(&self->pool, self->folder, "/", file);
    if (path == NULL)
        return NULL;
    self->names[self->count] = file;
    cf_output *out = &self->files[self->count++];
    return cf_output_open(out, self->result->model, self->result->input, &self->pool, path) ? out
                                                                                            : NULL;
}

static void put_cell(cf_output *out, const cf_result *result, const cf_field *field, size_t row)
{
    const cf_names *ids = cf_field_names(result, field);
    if (field->numbers != NULL)
        cf_put_number(out, field->numbers[row]);
    else if (field->first != NULL)
        cf_put_ids(out, ids, field->index + field->first[row],
                   field->first[row + 1] - field->first[row]);
    else
        cf_put_ids(out, ids, &(uint32_t){cf_field_row(field, row)}, 1);
}

static bool wants_omx(const writer *self)
{
    return cf_option_number(&self->result->model->options, CF_OPTION_SKIM_FORMAT) != 0;
}

static bool draft_table(writer *self, const cf_result_table *table)
{
    cf_model *model = self->result->model;
    const bool is_omx = wants_omx(self) && strcmp(table->name, "skims") == 0;
    cf_output *out = open_file(self, table->name, is_omx ? "omx" : "csv");
    if (out == NULL)
        return false;
    if (is_omx)
        return cf_put_omx_skims(out, self->result, table, &self->pool) && cf_output_close(out);
    for (size_t c = 0; c < table->field_count; c++) {
        if (table->fields[c].ids == CF_DEMANDS && !cf_model_name_demands(model))
            return false;
        cf_put_text(out, table->fields[c].name);
        cf_put_char(out, c + 1 < table->field_count ? ',' : '\n');
    }
    for (size_t row = 0; row < table->rows && out->error == 0; row++)
        for (size_t c = 0; c < table->field_count; c++) {
            put_cell(out, self->result, &table->fields[c], row);
            cf_put_char(out, c + 1 < table->field_count ? ',' : '\n');
        }
    return cf_output_close(out);
}

static bool draft_extras(writer *self)
{
    cf_result *result = self->result;
    const bool report = cf_option_number(&result->model->options, CF_OPTION_REPORT) != 0;
    cf_output *out;
    if (result->restart.data != NULL) {
        if ((out = open_file(self, "restart", "bin")) == NULL)
            return false;
        cf_put_bytes(out, result->restart.data, result->restart.size);
        if (!cf_output_close(out))
            return false;
    }
    if (result->designed != NULL) {
        if (!cf_name_designed(result) || (out = open_file(self, "design", "cfm")) == NULL)
            return false;
        cf_put_model(out, result->designed);
        if (!cf_output_close(out))
            return false;
    }
    if (report && cf_has_map(result)) {
        if ((out = open_file(self, "links", "geojson")) == NULL)
            return false;
        cf_put_geojson(out, result);
        if (!cf_output_close(out))
            return false;
    }
    return !report || ((out = open_file(self, "report", "html")) != NULL &&
                       cf_put_report(out, result) && cf_output_close(out));
}

static bool draft_summary(writer *self)
{
    char *json = cf_summary_json(self->result, self->names, self->count);
    cf_output *out = json == NULL ? NULL : open_file(self, "summary", "json");
    if (out == NULL)
        return false;
    cf_put_text(out, json);
    cf_put_char(out, '\n');
    cf_pool_release(&self->result->pool, json);
    return cf_output_close(out);
}

/* A file that is in the way and is no earlier run's is someone's own, so it is kept. */
static bool set_aside(writer *self, const char *path)
{
    for (uint64_t attempt = 1; access(path, F_OK) == 0; attempt++) {
        char number[CF_NUMBER_SIZE];
        cf_print_whole(number, attempt);
        const char *kept = cf_pool_join(&self->pool, path, ".kept", number);
        if (kept == NULL)
            return false;
        if (access(kept, F_OK) == 0)
            continue;
        if (rename(path, kept) != 0)
            return cf_log_errno(self->pool.log, CF_ERROR_IO, "set aside", path);
        CF_WARN(self->pool.log, ((cf_place){path, 0}),
                "this file was in the way and is no earlier result, so it is now %s", kept);
    }
    return true;
}

static bool set_strangers_aside(writer *self, const cf_saved_summary *earlier)
{
    for (size_t i = 0; i < self->count; i++) {
        const bool is_earlier = i + 1 == self->count
                                    ? earlier->status[0] != '\0'
                                    : cf_names_find(&earlier->files, self->names[i]) != CF_NONE;
        if (!is_earlier && !set_aside(self, self->files[i].path))
            return false;
    }
    return true;
}

/* Nothing is allocated once the first file is gone: stopping there would leave the others behind,
 * with no summary to say whose they are. */
static bool publish(writer *self)
{
    cf_saved_summary earlier;
    if (!cf_read_saved_summary(&self->pool, self->folder, false, &earlier) ||
        !set_strangers_aside(self, &earlier))
        return false;
    const char **outdated = CF_NEW(&self->pool, const char *, earlier.files.count + 1);
    if (outdated == NULL)
        return false;
    size_t count = 0;
    outdated[count++] = cf_pool_join(&self->pool, self->folder, "/", "summary.json");
    for (size_t i = 0; i < earlier.files.count; i++)
        if (cf_word_index(RESULT_FILES, cf_names_get(&earlier.files, i)) >= 0)
            outdated[count++] =
                cf_pool_join(&self->pool, self->folder, "/", cf_names_get(&earlier.files, i));
    if (self->pool.failed)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!cf_is_input(self->result->model, self->result->input, outdated[i]) &&
            unlink(outdated[i]) != 0 && errno != ENOENT)
            return cf_log_errno(self->pool.log, CF_ERROR_IO, "replace", outdated[i]);
    for (size_t i = 0; i < self->count; i++)
        if (!cf_output_publish(&self->files[i]))
            return false;
    return true;
}

static bool spare_compared_runs(const writer *self)
{
    const cf_result *result = self->result;
    struct stat status;
    if (!result->is_difference || stat(self->folder, &status) != 0)
        return true;
    for (size_t i = 0; i < CF_COUNT(result->compared); i++)
        if (result->compared[i].device == status.st_dev &&
            result->compared[i].inode == status.st_ino)
            return CF_REJECT(self->pool.log, ((cf_place){self->folder, 0}),
                             "this folder holds one of the two runs, which would be overwritten; "
                             "write somewhere else");
    return true;
}

static bool write_folder(writer *self)
{
    if (self->folder == NULL || *self->folder == '\0')
        return CF_REJECT(self->pool.log, CF_NOWHERE, "the name of the result folder is empty");
    if (!make_folders(self) || !spare_compared_runs(self))
        return false;
    const char *summary = cf_pool_join(&self->pool, self->folder, "/", "summary.json");
    if (summary == NULL)
        return false;
    cf_clear_drafts(self->result->model, self->result->input, summary, RESULT_FILES);
    if (wants_omx(self) && self->result->model->options.text[CF_OPTION_SKIM] == NULL &&
        cf_result_find_table(self->result, "skims") == NULL)
        CF_WARN(self->pool.log, CF_NOWHERE, "there are no skims to write; name them with --skim");
    for (size_t i = 0; i < self->result->table_count; i++)
        if (!self->result->tables[i].unwritten && !draft_table(self, &self->result->tables[i]))
            return false;
    if (!draft_extras(self) || !draft_summary(self))
        return false;
    /* Where the file system has no locks, the files are still each whole. */
    const int lock = open(self->folder, O_RDONLY | O_CLOEXEC);
    if (lock >= 0)
        (void)flock(lock, LOCK_EX);
    const bool ok = publish(self);
    if (lock >= 0)
        close(lock);
    return ok;
}

bool cf_write_result(cf_result *result, const char *folder)
{
    writer self = {.result = result, .pool = {.log = result->model->log}, .folder = folder};
    const bool ok = write_folder(&self);
    for (size_t i = 0; i < self.count; i++)
        cf_output_discard(&self.files[i]);
    cf_pool_clear(&self.pool);
    return ok;
}
