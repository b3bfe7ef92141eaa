#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { INTERVAL_MS = 50, PIECE = 1 << 16 };

typedef struct child {
    pid_t id;
    int pipe, status;
    bool has_ended;
} child;

void cf_child_forgo_files(void)
{
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        close(descriptor);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0});
}

_Noreturn static void be_child(const cf_child_call *call, int pipe, pid_t parent)
{
    struct sigaction action;
    for (int number = 1; number < NSIG; number++)
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    FILE *answer = fdopen(fcntl(pipe, F_DUPFD, STDERR_FILENO + 1), "w");
    if (answer != NULL && getppid() == parent) {
        call->work(call->context, answer);
        fflush(answer);
    }
    _exit(0);
}

static bool start(const cf_child_call *call, cf_log *log, child *out)
{
    int ends[2];
    if (pipe(ends) != 0)
        return cf_log_errno(log, CF_ERROR_IO, "start a process", NULL);
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t parent = getpid();
    *out = (child){.id = fork(), .pipe = ends[0]};
    if (out->id == 0) {
        close(ends[0]);
        be_child(call, ends[1], parent);
    }
    const bool ok = out->id > 0 || cf_log_errno(log, CF_ERROR_IO, "start a process", NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (!ok)
        close(ends[0]);
    return ok;
}

/* A host that ignores SIGCHLD, or waits for any child, may leave no status to collect. */
static void collect(child *self, int options)
{
    pid_t found = 0;
    while (!self->has_ended && (found = waitpid(self->id, &self->status, options)) < 0 &&
           errno == EINTR)
        continue;
    self->has_ended |= found != 0;
}

/* Reads until the pipe closes. A process that another thread has forked may hold it open, so the
 * child's own end counts too. */
static bool listen_to(child *self, cf_child_call *call, cf_pool *pool)
{
    cf_bytes *answer = &call->answer;
    for (;;) {
        const int ready = poll(&(struct pollfd){self->pipe, POLLIN, 0}, 1, INTERVAL_MS);
        if (ready <= 0) {
            if (ready == 0 && self->has_ended)
                return true;
            collect(self, WNOHANG);
            call->was_stopped = !call->keep_going(call->context);
            if (call->was_stopped)
                return true;
            continue;
        }
        if (!CF_GROW(pool, answer->data, answer->capacity, answer->size + PIECE))
            return false;
        const ssize_t count = read(self->pipe, answer->data + answer->size, PIECE);
        if (count == 0 || (count < 0 && errno != EINTR))
            return true;
        answer->size += count > 0 ? (size_t)count : 0;
    }
}

bool cf_call_child(cf_child_call *call, cf_pool *pool)
{
    child self = {0};
    if (!start(call, pool->log, &self))
        return false;
    const bool ok = listen_to(&self, call, pool);
    close(self.pipe);
    collect(&self, WNOHANG);
    if (!self.has_ended && (!ok || call->was_stopped))
        kill(self.id, SIGKILL);
    collect(&self, 0);
    call->was_stopped |= WIFSIGNALED(self.status) &&
                         (WTERMSIG(self.status) == SIGINT || WTERMSIG(self.status) == SIGTERM);
    return ok;
}
