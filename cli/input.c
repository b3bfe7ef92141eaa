/* Reads a command's model: through the library, or for an .nl file through ampl/. */
#include <string.h>
#include <sys/stat.h>

#include "ampl/nl.h"

bool names_nl(const char *path)
{
    const char *suffix = strrchr(path, '.');
    return suffix != NULL && strcmp(suffix, ".nl") == 0;
}

/* The library knows neither the file nor how to write its cost. */
static cf_code check_conversion(invocation *call)
{
    struct stat from, to;
    if (stat(call->operands[0], &from) == 0 && stat(call->operands[1], &to) == 0 &&
        from.st_dev == to.st_dev && from.st_ino == to.st_ino)
        return nl_fail(call->nl, CF_ERROR_INPUT, "it would be overwritten; name another file");
    return call->nl->general.cost.name == NULL
               ? CF_OK
               : nl_fail(call->nl, CF_ERROR_INPUT,
                         "only a linear or quadratic objective can be converted");
}

cf_code read_model(invocation *call)
{
    if (!names_nl(call->operands[0]))
        return cf_model_read(call->model, call->operands[0]);
    const cf_code code = read_nl(call, call->operands[0]);
    return code == CF_OK && call->command == &convert_command ? check_conversion(call) : code;
}

void close_model(invocation *call)
{
    cf_model_free(call->model);
    free_nl(call->nl);
}
