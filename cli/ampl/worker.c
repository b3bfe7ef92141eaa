#include "worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EXIT_REFUSED = 90, /* what the task printed is the whole message */
    /* A worker's limits grow with the file. The time is the processor's, for each answer. */
    LEAST_SECONDS = 4,
    FILE_BYTES_PER_SECOND = 500000,
    LEAST_MEMORY = 1 << 29,
    MEMORY_PER_FILE_BYTE = 400,
    STACK_BYTES = 100 << 20
};

/* These two are set only in a worker. */
static int task_channel;
static struct itimerval allowance;

static bool write_all(int channel, const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t done = write(channel, bytes, size);
        if (done < 0 && errno != EINTR)
            return false;
        bytes += done > 0 ? done : 0;
        size -= done > 0 ? (size_t)done : 0;
    }
    return true;
}

static bool read_all(int channel, char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t done = read(channel, bytes, size);
        if (done == 0 || (done < 0 && errno != EINTR))
            return false;
        bytes += done > 0 ? done : 0;
        size -= done > 0 ? (size_t)done : 0;
    }
    return true;
}

void task_answer(const void *bytes, size_t size)
{
    if (!write_all(task_channel, bytes, size))
        _exit(EXIT_FAILURE);
    setitimer(ITIMER_PROF, &allowance, NULL);
}

void task_await(void *bytes, size_t size)
{
    if (!read_all(task_channel, bytes, size))
        _exit(EXIT_SUCCESS);
}

void *task_allocate(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (memory == NULL)
        task_refuse("out of memory");
    return memory;
}

void task_refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    _exit(EXIT_REFUSED);
}

void task_report_damage(const char *fault)
{
    fputs(fault, stderr);
    _exit(EXIT_FAILURE);
}

/* As near to the value as the hard limit lets it be. */
static void set_limit(int resource, rlim_t value, bool may_rise)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || (value > limit.rlim_cur && !may_rise))
        return;
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    setrlimit(resource, &limit);
}

/* The addresses that the process has already, or 0 if the system does not tell. */
static rlim_t mapped_bytes(void)
{
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (file == NULL)
        return 0;
    const bool is_read = fgets(pages, sizeof pages, file) != NULL;
    fclose(file);
    return is_read ? strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) : 0;
}

/* The command's own handlers and buffers are not for a worker to run and flush. */
static void leave_at_once(void)
{
    _exit(EXIT_FAILURE);
}

static _Noreturn void run_task(worker_task task, const nl_job *job, int channel, int output)
{
    task_channel = channel;
    if (dup2(output, STDOUT_FILENO) < 0 || dup2(output, STDERR_FILENO) < 0 ||
        fcntl(output, F_SETFL, O_NONBLOCK) != 0 || atexit(leave_at_once) != 0)
        _exit(EXIT_FAILURE);
    const rlim_t mapped = mapped_bytes();
    if (mapped > 0)
        set_limit(RLIMIT_AS, mapped + LEAST_MEMORY + MEMORY_PER_FILE_BYTE * (rlim_t)job->file_size,
                  false);
    set_limit(RLIMIT_STACK, STACK_BYTES, true);
    set_limit(RLIMIT_CORE, 0, false);
    signal(SIGPROF, SIG_DFL);
    signal(SIGSEGV, SIG_DFL);
    allowance.it_value.tv_sec = LEAST_SECONDS + (time_t)(job->file_size / FILE_BYTES_PER_SECOND);
    setitimer(ITIMER_PROF, &allowance, NULL);
    task(job);
    _exit(EXIT_SUCCESS);
}

bool worker_start(worker *self, worker_task task, const nl_job *job)
{
    int channel[2] = {-1, -1}, output[2] = {-1, -1};
    /* Were it ignored, as a parent may leave it, a worker's exit code would be lost. */
    signal(SIGCHLD, SIG_DFL);
    const pid_t process =
        socketpair(AF_UNIX, SOCK_STREAM, 0, channel) == 0 && pipe(output) == 0 ? fork() : -1;
    const int error = errno;
    if (process <= 0) {
        close(channel[0]);
        close(output[0]);
    }
    if (process == 0)
        run_task(task, job, channel[1], output[1]);
    close(channel[1]);
    close(output[1]);
    *self = (worker){process > 0 ? process : 0, channel[0], output[0]};
    errno = error;
    return process > 0;
}

bool worker_send(const worker *self, const void *bytes, size_t size)
{
    return self->process > 0 && write_all(self->channel, bytes, size);
}

bool worker_receive(const worker *self, void *bytes, size_t size)
{
    return self->process > 0 && read_all(self->channel, bytes, size);
}

/* Returns the status of its end, and the start of what it printed, as one line. */
static int reap(worker *self, char *printed, size_t size)
{
    int status = 0;
    *printed = '\0';
    if (self->process == 0)
        return status;
    kill(self->process, SIGKILL);
    while (waitpid(self->process, &status, 0) < 0 && errno == EINTR)
        continue;
    ssize_t length = read(self->output, printed, size - 1);
    while (length > 0 && printed[length - 1] == '\n')
        length--;
    printed[length > 0 ? length : 0] = '\0';
    for (char *at = printed; *at != '\0'; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    close(self->channel);
    close(self->output);
    self->process = 0;
    return status;
}

void worker_stop(worker *self)
{
    char unused[1];
    reap(self, unused, sizeof unused);
}

void worker_explain(worker *self, char *cause, size_t size)
{
    char printed[300];
    const int status = reap(self, printed, sizeof printed);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_REFUSED)
        snprintf(cause, size, "%s", printed);
    else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF)
        snprintf(cause, size, "the AMPL Solver Library takes too long over it; it may be damaged");
    else
        snprintf(cause, size, "the file is damaged (%s); write it again",
                 *printed != '\0' ? printed : "the AMPL Solver Library fails on it");
}
