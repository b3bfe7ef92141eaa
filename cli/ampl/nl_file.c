/* Opens and closes an .nl file, and holds what its readers share. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "nl.h"

cf_code nl_fail(nl_file *file, cf_code code, const char *format, ...)
{
    char cause[ERROR_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    snprintf(file->call->error, ERROR_SIZE, "%.400s: %s", file->job.path, cause);
    return code;
}

cf_code nl_lost(nl_file *file, worker *lost)
{
    char cause[ERROR_SIZE / 2];
    worker_explain(lost, cause, sizeof cause);
    return nl_fail(file, CF_ERROR_INPUT, "%s", cause);
}

void nl_tell(const nl_file *file, cf_severity severity, const char *format, ...)
{
    char text[ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    show_message(file->call, severity, text);
}

cf_code nl_start(nl_file *file, worker *self, worker_task task)
{
    return worker_start(self, task, &file->job)
               ? CF_OK
               : nl_fail(file, CF_ERROR_IO, "cannot start a process to read it: %s",
                         strerror(errno));
}

void *nl_array(nl_file *file, size_t count, size_t size)
{
    void **longer = realloc(file->arrays, (file->array_count + 1) * sizeof *longer);
    if (longer == NULL)
        return NULL;
    file->arrays = longer;
    return longer[file->array_count++] = calloc(count > 0 ? count : 1, size);
}

void *nl_receive(nl_file *file, worker *from, size_t count, size_t size, cf_code *code)
{
    if (*code != CF_OK)
        return NULL;
    void *array = nl_array(file, count, size);
    if (array == NULL)
        *code = CF_ERROR_MEMORY;
    else if (!worker_receive(from, array, count * size))
        *code = nl_lost(file, from);
    return array;
}

static cf_code survey_file(nl_file *file)
{
    worker survey = {0};
    cf_code code = nl_start(file, &survey, survey_task);
    if (code == CF_OK)
        code = receive_programme(file, &survey);
    worker_stop(&survey);
    return code;
}

cf_code read_nl(invocation *call, const char *path)
{
    nl_file named = {.call = call, .job = {.path = path}};
    struct stat status;
    if (stat(path, &status) != 0)
        return nl_fail(&named, CF_ERROR_INPUT, "cannot open: %s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return nl_fail(&named, CF_ERROR_INPUT, "cannot read: it is not an ordinary file");
    nl_file *file = malloc(sizeof *file);
    if (file == NULL)
        return CF_ERROR_MEMORY;
    *file = named;
    const size_t length = strlen(path) - strlen(".nl");
    char *stub = nl_array(file, length + 1, 1);
    if (stub == NULL) {
        free_nl(file);
        return CF_ERROR_MEMORY;
    }
    file->job.stub = memcpy(stub, path, length);
    file->job.file_size = (size_t)status.st_size;
    call->nl = file;
    const cf_code code = take_nl_settings(file);
    return code == CF_OK ? survey_file(file) : code;
}

void free_nl(nl_file *file)
{
    if (file == NULL)
        return;
    worker_stop(&file->general.gradients);
    worker_stop(&file->general.hessians);
    free_names(&file->columns);
    free_names(&file->rows);
    for (size_t i = 0; i < file->array_count; i++)
        free(file->arrays[i]);
    free(file->arrays);
    free(file);
}
