#include "base/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/path.h"
#include "base/utf8.h"

/* C0, DEL and C1: the characters that a terminal acts on. */
static bool is_control(const unsigned char *text)
{
    return text[0] < 0x20 || text[0] == 0x7f || (text[0] == 0xc2 && text[1] < 0xa0);
}

void cf_append_list(char *text, size_t size, const char *format, va_list arguments)
{
    char raw[CF_MESSAGE_SIZE];
    const cf_locale saved = cf_locale_enter();
    (void)vsnprintf(raw, sizeof raw, format, arguments);
    cf_locale_leave(saved);

    size_t used = strlen(text);
    for (const char *at = raw; *at != '\0';) {
        const size_t length = cf_utf8_length(at);
        const bool escaped = length == 0 || is_control((const unsigned char *)at);
        if (used + (escaped ? 4 : length) >= size)
            break;
        if (escaped) {
            used += (size_t)snprintf(text + used, 5, "\\x%02x", (unsigned char)*at++);
        } else {
            memcpy(text + used, at, length);
            used += length;
            at += length;
        }
    }
    text[used] = '\0';
}

void cf_format(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text[0] = '\0';
    cf_append_list(text, size, format, arguments);
    va_end(arguments);
}

void cf_append(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cf_append_list(text, size, format, arguments);
    va_end(arguments);
}

static void CF_PRINTF(3, 0)
    compose(char *text, cf_place place, const char *format, va_list arguments)
{
    text[0] = '\0';
    if (place.file != NULL && place.line > 0)
        cf_format(text, CF_MESSAGE_SIZE, "%s:%u: ", place.file, place.line);
    else if (place.file != NULL)
        cf_format(text, CF_MESSAGE_SIZE, "%s: ", place.file);
    cf_append_list(text, CF_MESSAGE_SIZE, format, arguments);
}

void cf_log_error(cf_log *log, cf_code code, cf_place place, const char *format, ...)
{
    if (log->code != CF_OK)
        return;
    log->code = code;
    va_list arguments;
    va_start(arguments, format);
    compose(log->error, place, format, arguments);
    va_end(arguments);
}

void cf_log_message(cf_log *log, cf_severity severity, cf_place place, const char *format, ...)
{
    if (log->is_quiet)
        return;
    char text[CF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(text, place, format, arguments);
    va_end(arguments);
    if (log->callback != NULL)
        log->callback(log->user, severity, text);
    if (severity != CF_SEVERITY_WARNING || log->keeper.keep == NULL)
        return;
    cf_drop_folder(text, place.file);
    log->keeper.keep(log->keeper.owner, text);
}

bool cf_log_errno(cf_log *log, cf_code code, const char *action, const char *path)
{
    const int number = errno;
    char cause[256] = "unknown error";
    (void)strerror_r(number, cause, sizeof cause);
    cf_log_error(log, number == ENOMEM ? CF_ERROR_MEMORY : code, (cf_place){path, 0},
                 "cannot %s: %s", action, cause);
    return false;
}

void cf_log_reset(cf_log *log)
{
    log->code = CF_OK;
    log->error[0] = '\0';
}
