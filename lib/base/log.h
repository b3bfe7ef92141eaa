/* Errors, warnings and notes. Internal functions return false once they have logged an error. */
#ifndef CF_BASE_LOG_H
#define CF_BASE_LOG_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#include <chainflow.h>

#define CF_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define CF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Past the last item. C allows no arithmetic on the NULL of a list that is still empty. */
#define CF_END(items, count) ((count) > 0 ? (items) + (count) : (items))

enum { CF_MESSAGE_SIZE = 2048 };

/* Where input came from. A NULL file means the caller; line 0 means the whole file. */
typedef struct cf_place {
    const char *file;
    uint32_t line;
} cf_place;

#define CF_NOWHERE ((cf_place){NULL, 0})

/* Gets each warning, without the folder of its file. Zeroed, it keeps none. */
typedef struct cf_keeper {
    void (*keep)(void *owner, const char *warning);
    void *owner;
} cf_keeper;

typedef struct cf_log {
    cf_code code;
    char error[CF_MESSAGE_SIZE];
    cf_message_callback callback;
    void *user;
    cf_keeper keeper;
    bool is_quiet; /* notes and warnings are dropped */
} cf_log;

/* Records an error, unless one is recorded already: the first cause is the one to report. */
void cf_log_error(cf_log *log, cf_code code, cf_place place, const char *format, ...)
    CF_PRINTF(4, 5);
void cf_log_message(cf_log *log, cf_severity severity, cf_place place, const char *format, ...)
    CF_PRINTF(4, 5);

/* Records `action path: the text of errno`, and returns false. */
bool cf_log_errno(cf_log *log, cf_code code, const char *action, const char *path);

/* Forgets the last error. Each public function starts with this. */
void cf_log_reset(cf_log *log);

/* snprintf in the C locale, cut at a whole character, with control characters made visible. */
void cf_format(char *text, size_t size, const char *format, ...) CF_PRINTF(3, 4);

/* The same, after the text that is there. */
void cf_append(char *text, size_t size, const char *format, ...) CF_PRINTF(3, 4);
void cf_append_list(char *text, size_t size, const char *format, va_list arguments) CF_PRINTF(3, 0);

#define CF_FAIL(log, code, ...) (cf_log_error(log, code, CF_NOWHERE, __VA_ARGS__), false)
#define CF_REJECT(log, place, ...) (cf_log_error(log, CF_ERROR_INPUT, place, __VA_ARGS__), false)
#define CF_WARN(log, place, ...) cf_log_message(log, CF_SEVERITY_WARNING, place, __VA_ARGS__)
#define CF_TELL(log, place, ...) cf_log_message(log, CF_SEVERITY_NOTE, place, __VA_ARGS__)

#endif
