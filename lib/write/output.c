#include "write/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/guard.h"
#include "base/number.h"
#include "base/words.h"

bool cf_is_input(const cf_model *model, const cf_input *also, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    for (size_t i = 0; i < model->input_count; i++)
        if (model->inputs[i].device == status.st_dev && model->inputs[i].inode == status.st_ino)
            return true;
    return also != NULL && also->device == status.st_dev && also->inode == status.st_ino;
}

static bool check_target(const cf_model *model, const cf_input *also, const char *path,
                         const char *gzipped)
{
    struct stat status;
    if (cf_is_input(model, also, path))
        return CF_REJECT(
            model->log, ((cf_place){path, 0}),
            "this file is part of the input and would be overwritten; write somewhere else");
    if (cf_is_input(model, also, gzipped))
        return CF_REJECT(model->log, ((cf_place){path, 0}),
                         "this file would be read in place of the gzipped input beside it; write "
                         "somewhere else");
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode))
        return true;
    cf_log_error(model->log, CF_ERROR_IO, (cf_place){path, 0},
                 "cannot write: it is not an ordinary file");
    return false;
}

#define DRAFT_MARK ".part"

/* Whether the path still leads to the open file. */
static bool leads_to(const char *path, int descriptor)
{
    struct stat named, opened;
    return lstat(path, &named) == 0 && fstat(descriptor, &opened) == 0 && S_ISREG(opened.st_mode) &&
           named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

/* Where the file system has no locks, nothing shows that the run is over, and the draft stays. */
static void clear_draft(const char *path)
{
    const int descriptor = open(path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 && leads_to(path, descriptor))
        unlink(path);
    close(descriptor);
}

void cf_clear_drafts(const cf_model *model, const cf_input *also, const char *path,
                     const char *others)
{
    const char *slash = strrchr(path, '/'), *own = slash != NULL ? slash + 1 : path;
    char found[PATH_MAX + NAME_MAX + 1] = "./";
    if (own - path >= PATH_MAX)
        return;
    char *name = slash != NULL ? stpncpy(found, path, (size_t)(own - path)) : found + 2;
    *name = '\0';
    DIR *entries = opendir(found);
    for (const struct dirent *entry; entries != NULL && (entry = readdir(entries)) != NULL;) {
        stpcpy(name, entry->d_name);
        char *mark = strrchr(name, '.');
        if (mark == NULL || strncmp(mark, DRAFT_MARK, strlen(DRAFT_MARK)) != 0)
            continue;
        const char *number = mark + strlen(DRAFT_MARK);
        *mark = '\0';
        const bool is_draft =
            *number != '\0' && number[strspn(number, "0123456789")] == '\0' &&
            (strcmp(name, own) == 0 || (others != NULL && cf_word_index(others, name) >= 0));
        *mark = '.';
        if (is_draft && !cf_is_input(model, also, found))
            clear_draft(found);
    }
    if (entries != NULL)
        closedir(entries);
}

/* False if another run took the new draft for a dead one before it was locked. The lock has a
 * descriptor of its own, since it must outlast the writing. */
static bool lock_draft(cf_output *out, const char *draft)
{
    const bool is_locked = flock(out->descriptor, LOCK_EX | LOCK_NB) == 0;
    if ((is_locked || errno != EWOULDBLOCK) && leads_to(draft, out->descriptor)) {
        out->lock = fcntl(out->descriptor, F_DUPFD_CLOEXEC, 0);
        return true;
    }
    close(out->descriptor);
    out->descriptor = -1;
    errno = EEXIST;
    return false;
}

bool cf_output_open(cf_output *out, const cf_model *model, const cf_input *also, cf_pool *pool,
                    const char *path)
{
    enum { MAX_ATTEMPTS = 1000 };
    *out = (cf_output){.log = model->log,
                       .path = path,
                       .descriptor = -1,
                       .buffer = CF_NEW(pool, char, CF_OUTPUT_BUFFER)};
    const char *gzipped = cf_pool_join(pool, path, ".gz", "");
    if (out->buffer == NULL || gzipped == NULL || !check_target(model, also, path, gzipped))
        return false;
    cf_clear_drafts(model, also, path, NULL);
    for (uint64_t attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        char number[CF_NUMBER_SIZE];
        cf_print_whole(number, attempt);
        char *draft = cf_pool_join(pool, path, DRAFT_MARK, number);
        if (draft == NULL)
            return false;
        out->descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (out->descriptor >= 0 && lock_draft(out, draft))
            out->draft = draft;
        if (out->descriptor >= 0 || errno != EEXIST)
            break;
    }
    return out->descriptor >= 0 || cf_log_errno(out->log, CF_ERROR_IO, "write", path);
}

static void write_all(cf_output *out, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size && out->error == 0;) {
        const ssize_t count = write(out->descriptor, bytes + done, size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            out->error = errno;
    }
}

void cf_output_flush(cf_output *out)
{
    write_all(out, out->buffer, out->used);
    out->used = 0;
}

void cf_put_bytes(cf_output *out, const void *bytes, size_t size)
{
    cf_output_flush(out);
    write_all(out, bytes, size);
}

bool cf_output_close(cf_output *out)
{
    cf_output_flush(out);
    if (close(out->descriptor) != 0 && out->error == 0)
        out->error = errno;
    out->descriptor = -1;
    errno = out->error;
    return out->error == 0 || cf_log_errno(out->log, CF_ERROR_IO, "write", out->path);
}

bool cf_output_publish(cf_output *out)
{
    if (rename(out->draft, out->path) != 0)
        return cf_log_errno(out->log, CF_ERROR_IO, "write", out->path);
    out->draft = NULL;
    if (out->lock >= 0)
        close(out->lock);
    return true;
}

void cf_output_discard(cf_output *out)
{
    if (out->draft == NULL)
        return;
    if (out->descriptor >= 0)
        close(out->descriptor);
    unlink(out->draft);
    if (out->lock >= 0)
        close(out->lock);
    out->draft = NULL;
}

void cf_put_text(cf_output *out, const char *text)
{
    for (; *text != '\0'; text++)
        cf_put_char(out, *text);
}

void cf_put_number(cf_output *out, double value)
{
    if (isnan(value))
        return;
    if (out->used + CF_NUMBER_SIZE > CF_OUTPUT_BUFFER)
        cf_output_flush(out);
    out->used += cf_print_number(out->buffer + out->used, value);
}

static bool needs_quotes(const char *id)
{
    for (; *id != '\0'; id++)
        if (*id == ',' || *id == ';' || *id == '"' || *id == '\n' || *id == '\t')
            return true;
    return false;
}

void cf_put_ids(cf_output *out, const cf_names *names, const uint32_t *index, size_t count)
{
    bool quoted = false;
    for (size_t i = 0; i < count && !quoted; i++)
        quoted = needs_quotes(cf_names_get(names, index[i]));
    if (quoted)
        cf_put_char(out, '"');
    for (size_t i = 0; i < count; i++) {
        const char *id = cf_names_get(names, index[i]);
        if (i > 0)
            cf_put_char(out, '|');
        if (cf_id_needs_guard(id) || (i == 0 && count > 1 && cf_list_needs_guard(id, true)))
            cf_put_char(out, '\'');
        for (; *id != '\0'; id++) {
            if (*id == '"')
                cf_put_char(out, '"');
            cf_put_char(out, *id);
        }
    }
    if (quoted)
        cf_put_char(out, '"');
}
