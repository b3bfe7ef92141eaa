/* A child process that works on an .nl file. On a damaged one the AMPL Solver Library prints,
 * exits, crashes, loops or takes all memory, so only such a process, under limits, ever loads it.
 */
#ifndef CHAINFLOW_AMPL_WORKER_H
#define CHAINFLOW_AMPL_WORKER_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct nl_job {
    const char *path; /* ends with .nl */
    const char *stub; /* the same without that */
    size_t file_size;
    int objective; /* from 1; 0 for none; -1 for the only one */
    bool relaxes;  /* whole variables may take any value */
} nl_job;

/* Zeroed, it is stopped. */
typedef struct worker {
    pid_t process;
    int channel, output;
} worker;

typedef void (*worker_task)(const nl_job *job);

/* False, with errno, if the system refuses. */
bool worker_start(worker *self, worker_task task, const nl_job *job);

/* False if the worker has ended. */
bool worker_send(const worker *self, const void *bytes, size_t size);
bool worker_receive(const worker *self, void *bytes, size_t size);

void worker_stop(worker *self);

/* Stops a worker that did not answer as it should, and says why. */
void worker_explain(worker *self, char *cause, size_t size);

/* For the task. These do not return on failure. Each answer renews its allowance of time. */
void task_answer(const void *bytes, size_t size);
void task_await(void *bytes, size_t size);
void *task_allocate(size_t count, size_t size);
_Noreturn void task_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));
_Noreturn void task_report_damage(const char *fault);

#endif
