/* Messages, the progress line and Ctrl-C. */
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

static atomic_bool interrupted;

static void note_interrupt(int number)
{
    (void)number;
    interrupted = true;
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void clear_progress(invocation *call)
{
    if (call->progress_shown)
        fputs("\r\033[K", stderr);
    call->progress_shown = false;
}

static int show_progress(void *user, const cf_progress *progress)
{
    invocation *call = user;
    const double now = seconds_now();
    if (now - call->last_progress < 0.1)
        return interrupted;
    fprintf(stderr, "\riteration %zu", progress->iteration);
    if (!isnan(progress->objective))
        fprintf(stderr, "  objective %.10g", progress->objective);
    if (!isnan(progress->gap))
        fprintf(stderr, "  gap %.2e", progress->gap);
    if (progress->stage[0] != '\0')
        fprintf(stderr, "  %s", progress->stage);
    if (!isnan(progress->seconds_left))
        fprintf(stderr, "  about %.0f s left", ceil(progress->seconds_left));
    fputs("\033[K", stderr);
    call->progress_shown = true;
    call->last_progress = now;
    return interrupted;
}

void show_message(void *user, cf_severity severity, const char *text)
{
    invocation *call = user;
    if (call->quiet && severity == CF_SEVERITY_NOTE)
        return;
    clear_progress(call);
    fprintf(stderr, "%s: %s\n", severity == CF_SEVERITY_NOTE ? "note" : "warning", text);
}

void attach_terminal(invocation *call)
{
    call->last_progress = !call->quiet && isatty(STDERR_FILENO) ? 0 : INFINITY;
    cf_model_on_message(call->model, show_message, call);
    cf_model_on_progress(call->model, show_progress, call);
    if ((call->command->flags & FLAGS_RUN) == 0)
        return;
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void print_escaped(FILE *stream, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        const bool c1_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
        if (c1_control)
            fprintf(stream, "\\xc2\\x%02x", *++at);
        else if (*at < 0x20 || *at == 0x7f)
            fprintf(stream, "\\x%02x", *at);
        else
            fputc(*at, stream);
    }
}

const char *error_text(const invocation *call, cf_code code)
{
    if (code == CF_ERROR_MEMORY)
        return "chainflow: out of memory";
    return *call->error != '\0' ? call->error : cf_model_error(call->model);
}

int report_error(invocation *call, cf_code code)
{
    clear_progress(call);
    print_escaped(stderr, error_text(call, code));
    fputc('\n', stderr);
    return code == CF_ERROR_INPUT     ? EXIT_BAD_INPUT
           : code == CF_ERROR_STOPPED ? EXIT_STOPPED
                                      : EXIT_FAILED;
}
